site_name: xchoke
theme:
  name: material
  font: false
  features: [content.code.copy, navigation.sections]
validation:
  omitted_files: warn
  anchors: warn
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
            show_source: false
            show_bases: false
            heading_level: 3
            members_order: source
nav:
  - Start: index.md
  - Concepts and terms: concepts.md
  - Hormuz, step by step: hormuz.md
  - The mathematics: mathematics.md
  - Data:
      - Tables and readers: data.md
      - The Gulf states, and adding economies: estimates.md
      - The paper's geography: geography.md
      - Routes from port to port: routes.md
      - Evidence on the parameters: evidence.md
  - How to:
      - Cost a closure that lasts a while: impact.md
      - Analyse and draw: analyses.md
      - Look at a route: lanes.md
      - Use variants and pipelines: variants.md
      - Follow a closure over time: timelines.md
      - Share out blame and give bands: lattice.md
      - Run long sweeps: sweeps.md
      - Use the explorer: explorer.md
  - Reference:
      - Command line: commands.md
      - Python: api.md
      - Performance: performance.md
      - Limits: limits.md
      - Differences from the paper: differences.md
      - Development: development.md
