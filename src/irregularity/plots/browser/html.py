"""Embedding figures in HTML that needs no server and no network."""

import base64
import functools
import gzip
import json
import uuid
from pathlib import Path
from typing import Any

import bokeh
from bokeh.embed import json_item

LIBRARY = Path(bokeh.__file__).parent / "server/static/js/bokeh.min.js"
FOLDER = Path(__file__).parent
SHARED_SCRIPT = FOLDER / "shared.js"
TAB_STYLE = FOLDER / "tabs.css"
TAB_SCRIPT = FOLDER / "tabs.js"
FIGURE_SCRIPTS = (SHARED_SCRIPT, FOLDER / "painting.js", TAB_SCRIPT)


def as_json(root: Any) -> str:
    """Return a figure as JSON for ``Bokeh.embed.embed_item``, escaped for use in a script tag."""
    return json.dumps(json_item(root), separators=(",", ":")).replace("<", "\\u003c")


@functools.cache
def packed_library() -> str:
    """Return the source code of BokehJS, compressed with gzip and encoded as base64."""
    return base64.b64encode(gzip.compress(LIBRARY.read_bytes(), 6, mtime=0)).decode()


def description(root: Any) -> str:
    """Return the alternative text of a plot, for readers who cannot see it."""
    headings = [title.text for title in root.select({"name": "heading"})]
    return " ".join(" ".join(headings).split()) or "A plot"


def as_html(root: Any) -> str:
    """Return self-contained HTML that draws a figure, even in a saved and reopened notebook."""
    element_id = f"figure-{uuid.uuid4()}"
    draw = (FOLDER / "html.js").read_text("utf-8")
    arguments = f'"{element_id}", "{bokeh.__version__}", {as_json(root)}, "{packed_library()}"'
    return (
        f'<div id="{element_id}" class="irregularity-plot" style="overflow-x:auto">'
        "If no figure appears, run this cell again, or trust the notebook.</div>"
        f"<script>({draw})(document.currentScript, {arguments})</script>"
    )
