"""The Sphinx extensions that make the site. `_config.yml` lists them."""
