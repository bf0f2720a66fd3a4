# Zensical reads this file. Build the site with `make docs`.
site_name: xchoke
theme:
  font: false
  features: [content.code.copy, navigation.sections]
markdown_extensions:
  - tables
  - pymdownx.superfences
  - toc: { permalink: true }
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            inherited_members: true
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            show_bases: false
            heading_level: 3
            members_order: source
exclude_docs: recipes/
nav:
  - Start: index.md
  - How do I...: howto.md
  - Gallery: gallery.md
  - Concepts and terms: concepts.md
  - Hormuz, step by step: hormuz.md
  - How it did in 2026: record_2026.md
  - Guides:
      - Cost a closure that lasts a while: impact.md
      - Count prices and real income: prices.md
      - Write a brief: brief.md
      - Use the explorer: explorer.md
      - Analyse and draw: analyses.md
      - Look at a route: lanes.md
      - Use variants and pipelines: variants.md
      - Follow a closure over time: timelines.md
      - Share out blame and give bands: lattice.md
      - Run long sweeps: sweeps.md
  - Notebooks:
      - notebooks/1_first_closure.md
      - notebooks/2_exposure_and_maps.md
      - notebooks/3_why_a_country_loses.md
      - notebooks/4_joint_closures.md
      - notebooks/5_hormuz_2026.md
      - notebooks/6_blame_and_uncertainty.md
  - Data:
      - Tables and readers: data.md
      - Every economy in 2024: world2024.md
      - The compact form: compact.md
      - The Gulf states, and adding economies: estimates.md
      - The paper's geography: geography.md
      - Routes from port to port: routes.md
      - Evidence on the parameters: evidence.md
  - Reference:
      - Options, economies, sectors and gates: lists.md
      - Command line: commands.md
      - Python: api.md
      - The mathematics: mathematics.md
      - Performance: performance.md
      - Limits: limits.md
      - Differences from the paper: differences.md
      - Development: development.md
