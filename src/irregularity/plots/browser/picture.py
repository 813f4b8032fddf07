"""A static picture of a figure, which a saved notebook shows if it has no kernel or no scripts.

The picture is a pair of outputs that follow the live figure's: a PNG and a caption. They start
empty, and are filled when matplotlib has drawn the picture. CSS rules show either the figure or
the picture. The rules test only whether the first output holds a live figure, so they do not depend
on when a script runs, and a live figure is never hidden.
"""

import base64
import io
import warnings
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

from IPython.display import display
from PIL import Image

from irregularity.plots.browser import html, idle_queue, kernel
from irregularity.plots.layout import Page
from irregularity.runtime import progress

PALETTE_SIZE = 256
WIDTH = 800  # on the page, in CSS pixels
SHARPNESS = 1.5  # the PNG's pixels to each of those
BLANK = {"text/plain": ""}
OUTPUT = ".jp-OutputArea-child"
ANY_OUTPUT = f":is({OUTPUT}, .output_container)"  # the second is VS Code's
# nbconvert's pages can rebuild an explorer's widgets from a script tag, but not its figure.
LIVE_EXPLORER = f'{ANY_OUTPUT}:has(.irregularity-explorer):not(:has(script[type*="widget-view"]))'
# Notebooks that earlier releases saved have other rules, for the class "irregularity-still".
CAPTION = "irregularity-picture-caption"
LIVE_PLOT = "irregularity-pictured"


def _style_that_hides(*selectors: str) -> str:
    return f"<style>{', '.join(selectors)} {{ display: none !important }}</style>"


PLOT_STYLE = _style_that_hides(
    f"{ANY_OUTPUT}:has(.{LIVE_PLOT} > .irregularity-plot > *) + {ANY_OUTPUT}"
)
EXPLORER_STYLE = _style_that_hides(
    # A live explorer hides its picture and the picture's caption.
    f"{LIVE_EXPLORER} + {ANY_OUTPUT}:has(+ {ANY_OUTPUT} .{CAPTION})",
    f"{LIVE_EXPLORER} + {ANY_OUTPUT} + {ANY_OUTPUT}:has(.{CAPTION})",
    # Without a kernel, an explorer's output says only "model not found". So does a progress bar's.
    f"{OUTPUT}:not(:has(.irregularity-explorer)):has(+ {OUTPUT} + {OUTPUT} .{CAPTION})",
    f".jp-OutputArea:has(.{CAPTION}) .jp-OutputArea-output.jupyter-widgets",
)


class Content(NamedTuple):
    """What a picture shows."""

    page: Page
    description: str  # for readers who cannot see it
    caption: str = ""  # HTML


def draw_png(page: Page) -> bytes:
    """Draw a page with its cursors, as a PNG with a palette, which makes the file much smaller."""
    from irregularity.plots.printing import files  # matplotlib is slow to import
    from irregularity.plots.printing.figure import draw_page

    progress.check_in()
    with files.styled(files.JOURNAL_STYLE), warnings.catch_warnings():
        # The live figure has the browser's fonts, so this warning would only puzzle its user.
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        figure = draw_page(replace(page, shows_cursors=True), (files.PAGE_WIDTH, None))
        progress.check_in()
        png = files.encode(figure, "png", SHARPNESS * WIDTH / files.PAGE_WIDTH)
    with Image.open(io.BytesIO(png), formats=["PNG"]) as image:
        # An octree would tint the white, and a median cut loses the colours of thin lines.
        reduced = image.convert("RGB").quantize(PALETTE_SIZE, Image.Quantize.MAXCOVERAGE)
    reduced.save(content := io.BytesIO(), "PNG", optimize=True)
    return content.getvalue()


class StoredPicture:
    """Two outputs in the running cell, for a PNG and its caption. The second holds ``note``.

    ``content`` returns what to show at present, or None if there is no longer anything.
    """

    def __init__(self, content: Callable[[], Content | None], note: str = "") -> None:
        self._content = content
        self._note = note
        self._picture = display(BLANK, raw=True, display_id=True)
        self._caption = display(BLANK | {"text/html": note}, raw=True, display_id=True)
        # A program that runs a notebook ignores what arrives after the cell has ended.
        self._is_final = kernel.is_unattended()
        if self._is_final:
            self._fill()
        else:
            self.refresh()

    def refresh(self) -> None:
        """Draw the picture again when the notebook is next at rest."""
        if not self._is_final:
            idle_queue.shared().submit(self, self._fill)

    def _fill(self) -> None:
        if (content := self._content()) is None:
            return
        png = base64.b64encode(draw_png(content.page)).decode()
        if content.caption:  # it goes first, because its CSS rules keep the picture hidden
            caption = f'<div class="{CAPTION}">{content.caption}</div>{self._note}{EXPLORER_STYLE}'
            self._caption.update(BLANK | {"text/html": caption}, raw=True)
        self._picture.update(
            {"image/png": png, "text/plain": content.description},
            metadata={"image/png": {"width": WIDTH, "alt": content.description}},
            raw=True,
        )


def _edited(original: str, shown: str | None) -> str:
    """Return the text that bokeh shows if the user has changed it, and otherwise the original."""
    shown = (shown or "").replace("\u2060", "")  # see theme.escape_tex
    is_only_wrapped = "".join(shown.split()) == "".join(original.split())
    return original if is_only_wrapped else shown


def _with_edited_labels(page: Page, root: Any) -> Page:
    """Copy to a page any heading and axis labels that the user has since set on its bokeh plot."""
    for panel in page.tab.panels:
        for name, model in (("x", panel.plot.xaxis[0]), ("y", panel.plot.yaxis[0])):
            panel.axes[name].label = _edited(panel.axes[name].label, model.axis_label)
    heading = root.select_one({"name": "heading"})
    return replace(page, heading=_edited(page.heading, heading.text)) if heading else page


def show_plot(root: Any, page: Page) -> None:
    """Display a finished bokeh plot, and store a picture of the same ``page`` after it."""
    if not kernel.is_running():
        display({"text/plain": repr(root)}, raw=True)
        return
    description = html.description(root)
    live = f'<div class="{LIVE_PLOT}">{html.as_html(root)}</div>'
    display({"text/html": live + PLOT_STYLE, "text/plain": description}, raw=True)
    if kernel.has_notebook():
        content = Content(_with_edited_labels(page, root), description)
        StoredPicture(lambda: content)
