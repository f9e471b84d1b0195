title: HIV Dynamics and Optimal Control
author: the book's contributors
copyright: "2026"
logo: book/_static/logo.svg
only_build_toc_files: true
exclude_patterns:
  [".*", "**/.*", _build, book/slides, dist, hivcourse, hivlib, notebooks, tests, tools, venv,
   README.md, book/README.md]

# The stored outputs are shown; `make test` checks that running the notebooks reproduces them.
execute:
  execute_notebooks: "off"

bibtex_bibfiles: [book/references.bib]

parse:
  myst_enable_extensions: [amsmath, colon_fence, deflist, dollarmath]

html:
  # The site's public address, once it has one. Handouts then install hivlib from it, and an address
  # on GitHub Pages, https://OWNER.github.io/REPOSITORY/, turns on the Colab and Binder buttons.
  baseurl: ""
  favicon: book/_static/logo.svg

latex:
  use_jupyterbook_latex: false # the PDF is printed from the site, by tools/pdf

sphinx:
  local_extensions:
    tools.site.textbook: . # this puts the checkout on the import path, for all of tools.site
  config:
    # The whole list, in place of Jupyter Book's own, whose Thebe raises an error on every page.
    extensions:
      - myst_nb
      - jupyter_book
      - sphinx_book_theme
      - sphinx_comments
      - sphinx_copybutton
      - sphinx_design
      - sphinx_exercise
      - sphinx_external_toc
      - sphinx_proof
      - sphinxcontrib.bibtex
      - sphinx.ext.autodoc
      - sphinx.ext.githubpages
      - sphinx.ext.napoleon
      - sphinx.ext.viewcode
      - tools.site.answer_boxes
      - tools.site.downloads
      - tools.site.explorers
      - tools.site.light_pictures
      - tools.site.moved
      - tools.site.offline_mathjax
      - tools.site.offline_search
      - tools.site.reference
      - tools.site.slides
      - tools.site.sources
      - tools.site.textbook
    language: en_GB

    templates_path: [book/_templates]
    html_static_path: [book/_static]
    html_css_files: [book.css]
    html_js_files: [book.js]
    html_context: { default_mode: auto }
    html_copy_source: false
    html_domain_indices: false
    html_use_index: false
    html_theme_options:
      home_page_in_toc: true
      navbar_persistent: []
      logo: { text: HIV Dynamics and Optimal Control, alt_text: Front page }
      pygments_light_style: a11y-high-contrast-light
      pygments_dark_style: a11y-high-contrast-dark
      search_bar_text: Search this book
      use_download_button: false # tools/site/downloads.py offers the handouts in its place
    numfig_format: { figure: Figure %s }

    mathjax_path: mathjax/tex-chtml.js
    mathjax3_config:
      options:
        enableMenu: false # its other renderers are not on the site
        menuOptions: { settings: { inTabOrder: false } }

    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
    nb_ipywidgets_js: {}
    nb_merge_streams: true
    nb_mime_priority_overrides: [[html, application/vnd.jupyter.widget-view+json, null]]

    bibtex_default_style: plain
    bibtex_reference_style: author_year_round # defined in tools/site/textbook.py

    autodoc_member_order: bysource
    autodoc_typehints: none
    default_role: py:obj
    napoleon_google_docstring: false
    napoleon_use_ivar: true
    napoleon_use_rtype: false
    toc_object_entries_show_parents: hide
