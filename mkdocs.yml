# `make docs` builds the manual as a site in build/manual/. Its contents come from docs/README.md.
site_name: equisam
site_dir: build/manual
use_directory_urls: false # so that it can be read from a folder, with no server
strict: true
theme:
  name: readthedocs
  highlightjs: false # it would be fetched from the network
extra_css: [scripts/manual.css]
exclude_docs: scripts/*.py
hooks: [docs/scripts/site_hooks.py]
validation: {anchors: warn}
