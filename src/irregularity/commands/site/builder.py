"""Running Sphinx, which converts the folder of Markdown to HTML."""

import sys
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.util.docutils import docutils_namespace, patch_docutils

from irregularity import __version__
from irregularity.commands import figure_html
from irregularity.commands.site.source import Source
from irregularity.plots.browser import html
from irregularity.widgets.html_export import saved_page

HERE = Path(__file__).parent


def _colours(brand: str, muted: str) -> dict[str, str]:
    brands = ("color-brand-primary", "color-brand-content", "color-brand-visited")
    return dict.fromkeys(brands, brand) | {"color-foreground-muted": muted}


SETTINGS: dict[str, Any] = {
    "project": "irregularity",
    "release": __version__,
    "extensions": [
        "myst_parser",
        "sphinx.ext.autodoc",
        "sphinx.ext.napoleon",
        f"{__package__}.mathml",
    ],
    "exclude_patterns": ["_published"],
    "myst_enable_extensions": ["deflist", "dollarmath"],
    "myst_dmath_double_inline": True,
    "myst_heading_anchors": 6,
    "suppress_warnings": ["myst.header"],
    "smartquotes": False,  # it would turn --flag into a dash
    "default_role": "code",
    "add_module_names": False,
    "autodoc_typehints": "none",
    "napoleon_use_ivar": True,
    "napoleon_use_rtype": False,
    "pygments_style": "a11y-high-contrast-light",
    "pygments_dark_style": "a11y-high-contrast-dark",
    "html_theme": "furo",
    "html_title": "irregularity",
    "html_logo": "_static/logo.svg",
    "html_favicon": "_static/logo.svg",
    "html_theme_options": {
        "light_css_variables": _colours("#005f96", "#565b66"),
        "dark_css_variables": _colours("#6cc0f0", "#a3a9b3"),
        "top_of_page_buttons": [],
    },
    "html_math_renderer": "mathml",
    "html_static_path": ["_static"],
    "html_extra_path": ["_published"],
    "html_css_files": ["figures.css", "site.css"],
    "html_js_files": [(name, {"defer": "defer"}) for name in ("figures.js", "site.js")],
    "html_copy_source": False,
    "html_show_copyright": False,
    "html_use_index": False,
    "html_domain_indices": False,
}


def build(source: Source, output: Path) -> None:
    """Write the HTML. Sphinx's warnings, such as broken links, go to standard error."""
    source.write("conf.py", "".join(f"{name} = {value!r}\n" for name, value in SETTINGS.items()))
    source.write("_published/.nojekyll", "")  # or GitHub Pages drops folders that begin with _
    source.write("_static/figures.js", saved_page.script())
    source.write("_static/figures.css", saved_page.style() + figure_html.STYLE)
    source.write("_static/bokeh.min.js", html.LIBRARY.read_bytes())
    for name in ("site.css", "site.js", "logo.svg"):
        source.write(f"_static/{name}", (HERE / name).read_bytes())
    folder, trees = source.folder, output.with_name("trees")
    with patch_docutils(folder), docutils_namespace():
        Sphinx(folder, folder, output, trees, "html", status=None, warning=sys.stderr).build()
