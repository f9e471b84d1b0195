name: Book

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  # Together, these jobs run what .ci/run does, and the libraries' tests on all that is newest.
  check:
    name: ${{ matrix.targets }}
    runs-on: ubuntu-latest
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        include:
          - { targets: lint lint-js, python: "3.11" }
          - { targets: test, python: "3.11" }
          - { targets: test-floors, python: "3.11" }
          - { targets: test-newest, python: "3.x" }
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: ${{ matrix.python }}
          check-latest: true
          cache: pip
      - run: make ${{ matrix.targets }}

  site:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
          cache: pip
      - run: make book pdf
      - uses: actions/upload-pages-artifact@v5
        with:
          path: _build/html
      - run: tar --create --file built.tar _build
      - uses: actions/upload-artifact@v4
        with:
          name: built
          path: built.tar

  check-site:
    name: ${{ matrix.target }}
    needs: site
    runs-on: ubuntu-latest
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        target: [test-site, test-commands]
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
          cache: pip
      - uses: actions/download-artifact@v4
        with:
          name: built
      - run: |
          tar --extract --file built.tar
          source .ci/install
          make ${{ matrix.target }}

  # To publish, set the source of Pages to "GitHub Actions" and the variable PUBLISH_PAGES to true.
  publish:
    if: github.ref == 'refs/heads/main' && vars.PUBLISH_PAGES == 'true'
    needs: [check, check-site]
    runs-on: ubuntu-latest
    concurrency: pages
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v5

  # The Colab and Binder buttons open this branch. They appear once _config.yml has html.baseurl.
  notebooks:
    needs: publish
    runs-on: ubuntu-latest
    concurrency: notebooks
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v7
      - uses: actions/download-artifact@v4
        with:
          name: built
      - run: |
          tar --extract --file built.tar
          git config user.name "$GITHUB_ACTOR"
          git config user.email "$GITHUB_ACTOR@users.noreply.github.com"
          bash .ci/push-notebooks _build/html origin
