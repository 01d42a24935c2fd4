"""Sphinx settings. Nothing here may load from the network when a page is opened."""

project = html_title = "topofate"
author = "the topofate authors"
copyright = "The topofate authors, MIT licence"

extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx-mathjax-offline"]

nb_execution_mode = "off"
nb_ipywidgets_js = {}  # the default loads remote scripts
nb_render_markdown_format = "myst"
myst_enable_extensions = ["amsmath", "dollarmath"]
myst_heading_anchors = 3
smartquotes = False  # they would curl the primes in 2,2',5-trichlorobiphenyl

autodoc_member_order = "bysource"
autodoc_preserve_defaults = True
autodoc_typehints = "none"
napoleon_use_ivar = True

html_theme = "sphinx_book_theme"
html_theme_options = {
    "navbar_persistent": [],  # or there are two search boxes
    "use_download_button": False,
}
html_context = {"default_mode": "light"}  # the figures have a white ground
html_copy_source = False
html_static_path = ["static"]
html_css_files = ["book.css"]
