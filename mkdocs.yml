site_name: scaling-regions
use_directory_urls: false
theme:
  name: material
  font: false
  features: [content.code.copy, navigation.footer]
exclude_docs: "*.py"
nav:
  - Start: index.md
  - guide.md
  - method.md
  - api.md
  - command-line.md
  - dynamics.md
  - models.md
  - embedding.md
  - performance.md
  - accuracy.md
  - paper.md
  - architecture.md
  - changelog.md
validation:
  links: { anchors: warn }
markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - pymdownx.snippets: { check_paths: true }
  - toc: { permalink: true, toc_depth: 3 }
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [python]
          options:
            docstring_style: numpy
            docstring_section_style: list
            docstring_options: { warnings: false }
            extensions: [docs/api_page.py]
            filters: ["!^_"]
            heading_level: 3
            inherited_members: [to_dict, plot]
            members_order: source
            separate_signature: true
            show_bases: false
            show_labels: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false
