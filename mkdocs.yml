# `mkdocs serve` shows the manual as a site. The hooks add its menu and its API pages.
site_name: crackband
site_description: Nonlinear finite elements for reinforced concrete
copyright: GPL, version 3 or later
use_directory_urls: false # The built site then opens from a disk, without a server.
exclude_docs: /scripts/
hooks: [docs/scripts/site_hooks.py]
watch: [README.md, fem, materials, meshes]

theme:
  name: material
  font: false # Nothing is fetched from another host.
  palette: { primary: blue grey }
  features: [content.code.copy, navigation.footer, navigation.sections, search.highlight]
extra_css: [site.css]

validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - sane_lists
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      toc_depth: 3
      slugify: !!python/object/apply:pymdownx.slugs.slugify { kwds: { case: lower } } # As GitHub.

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            filters: ["!^_"]
            line_length: 80
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_root_full_path: false
            show_root_heading: true
            show_signature_annotations: true
            show_source: false
            show_symbol_type_heading: true
            docstring_options: { warn_missing_types: false, warn_unknown_params: false }
