site_name: funbialign
site_dir: results/site
use_directory_urls: false # so that the pages open without a server
theme: {name: mkdocs, highlightjs: false}
validation: {anchors: warn, omitted_files: warn, unrecognized_links: warn}
nav:
  - Start: index.md
  - The workflow:
      - configuration.md
      - experiments.md
      - reproduction.md
      - cluster.md
  - Tutorials:
      - first-analysis.md
      - case-study.md
      - correcting.md
      - cycles.md
      - panel.md
      - groups.md
  - Using it:
      - terms.md
      - choosing.md
      - data.md
      - formats.md
      - samples.md
      - preparing.md
      - faostat.md
      - examples.md
      - outputs.md
      - api.md
  - Methods:
      - search.md
      - statistics.md
      - method.md
      - accuracy.md
      - sources.md
      - performance.md
  - The code:
      - architecture.md
      - engine.md
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_style: numpy
            inherited_members: true
            docstring_options: {warn_unknown_params: false}
            docstring_section_style: list
            show_root_heading: true
            show_source: false
            separate_signature: true
            merge_init_into_class: true
            filters: ["!^_"]
