"""The page with the live version of a figure of the report, which can be zoomed."""

from irregularity.commands import report
from irregularity.figures.specs import PaperFigure
from irregularity.plots import captions
from irregularity.plots.browser import html
from irregularity.plots.captions import escape
from irregularity.widgets import calls
from irregularity.widgets.scene import Drawn, Scene

FOLDER = "live"
LIBRARY_PATH = f"{FOLDER}/{html.LIBRARY.name}"


def path(key: str) -> str:
    """Return the path of a figure's page, relative to the report."""
    return f"{FOLDER}/{key}.html"


def page(key: str, spec: PaperFigure, scene: Scene, drawn: Drawn) -> str:
    """Return the HTML of the page. It loads the copy of BokehJS that lies beside it."""
    explorer = f"<code>ir.explorers.{spec.explorer.__name__}</code>"
    code = calls.script(drawn.calls, dict.fromkeys(scene.inputs))
    figure = html.as_json(scene.figure.layout)
    return report.document(
        spec.heading,
        f'<p><a href="../{report.PATH}#{key}">Back to the report</a></p>',
        f"<p>This is the figure of the explorer {explorer}, with all its tabs, so its panels may "
        "differ from the printed ones. You can zoom here. To use its sliders, open the "
        "explorer in a notebook.</p>",
        '<div id="figure"><noscript>This figure needs JavaScript.</noscript></div>',
        captions.without_live_only(drawn.caption),
        f'<h2>The code for this view</h2><pre tabindex="0">{escape(code)}</pre>',
        f'<script src="{html.LIBRARY.name}"></script>',
        f'<script>Bokeh.embed.embed_item({figure}, "figure")</script>',
    )
