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
  - Ask a question: ask.md
  - See how it did in 2026: record_2026.md
  - Change the assumptions: assumptions.md
  - Use your own table: own_table.md
  - The paper:
      - Reproduce the paper: paper.md
      - Its analyses: analyses.md
  - What it cannot answer: limits.md
  - Notebooks:
      - notebooks/1_ask_a_question.md
      - notebooks/2_how_it_did_in_2026.md
      - notebooks/3_change_the_assumptions.md
      - notebooks/4_use_your_own_table.md
      - notebooks/5_reproduce_the_paper.md
  - Look it up:
      - How it works: methods.md
      - The mathematics: mathematics.md
      - Routes from port to port: routes.md
      - The shipped tables and events: tables.md
      - Gallery: gallery.md
      - Options, gates, sectors and economies: lists.md
      - Command line: commands.md
      - Python: api.md
      - Speed and long runs: performance.md
      - Development: development.md
