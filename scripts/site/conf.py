"""Sphinx's settings. build.py gathers the pages, and runs Sphinx."""

import numex_dsl

project = "numex-dsl"
release = numex_dsl.__version__
extensions = ["myst_parser", "sphinx_copybutton"]
exclude_patterns = ["files"]

myst_heading_anchors = 4  # The anchors that a view of the repository makes.
myst_enable_extensions = ["attrs_inline"]
# `site:PATH` links to a file of the site that Sphinx did not make.
myst_url_schemes = {"http": None, "https": None, "mailto": None, "site": "{{path}}"}
myst_url_schemes["example"] = "../playground/index.html#example={{path}}"
suppress_warnings = ["misc.highlighting_failure"]  # An example may show a syntax error.
smartquotes = False
highlight_language = "text"
add_module_names = False
maximum_signature_line_length = 88
copybutton_exclude = ".linenos, .gp, .go"  # Prompts and output.

html_theme = "furo"
html_title = project
html_favicon = "../../docs/playground/icon.svg"
html_static_path = ["static"]
html_css_files = ["manual.css"]
html_show_copyright = False
html_copy_source = False
templates_path = ["templates"]
html_sidebars = {
    "**": [
        "sidebar/brand.html",
        "playground_button.html",
        "sidebar/search.html",
        "sidebar/scroll-start.html",
        "sidebar/navigation.html",
        "sidebar/scroll-end.html",
    ]
}
html_theme_options = {
    "light_css_variables": {
        "color-brand-visited": "var(--color-brand-content)",
        "color-api-name": "var(--color-brand-content)",
        "code-font-size": "87.5%",
        "font-size--small--2": "87.5%",
    },
    "dark_css_variables": {"color-brand-visited": "var(--color-brand-content)"},
}
