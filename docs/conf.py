"""Sphinx's settings for the manual. Build it with ``make docs``."""

import radar_widget

project = "radar-widget"
release = radar_widget.__version__
html_title = f"{project} {release}"
html_show_copyright = False

# None of these makes the site, or its build, ask another server for anything.
extensions = ["myst_parser", "numpydoc", "sphinx.ext.autodoc", "sphinx.ext.autosummary"]
html_theme = "furo"
html_static_path = ["_static"]
html_css_files = ["manual.css"]
templates_path = ["_templates"]
exclude_patterns = ["_build"]

myst_heading_anchors = 3
smartquotes = False  # it would turn --flags into dashes

default_role = "py:obj"
autodoc_typehints = "none"
numpydoc_show_class_members = False
