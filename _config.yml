title: HIV Dynamics and Optimal Control
author: the book's contributors
copyright: "2026"
only_build_toc_files: true
exclude_patterns:
  [".*", "**/.*", _build, dist, hivlib, node_modules, tests, tools, venv, README.md, CONTRIBUTING.md]

# The stored outputs are shown; `make test` checks that running the notebooks reproduces them.
execute:
  execute_notebooks: "off"

bibtex_bibfiles: [book/references.bib]

parse:
  myst_enable_extensions: [amsmath, colon_fence, deflist, dollarmath]

sphinx:
  extra_extensions:
    - sphinx.ext.autodoc
    - sphinx.ext.napoleon
    - sphinx.ext.viewcode
    - sphinx_proof
    - sphinx_exercise
    - sphinx-mathjax-offline
  config:
    bibtex_reference_style: author_year
    html_static_path: [book/_static]
    nb_ipywidgets_js: {}
    nb_merge_streams: true
    nb_mime_priority_overrides: [[html, application/vnd.jupyter.widget-view+json, null]]
