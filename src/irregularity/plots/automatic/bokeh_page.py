"""Laying out a page as one bokeh object of fixed size, which a notebook can display."""

import base64
from functools import partial
from typing import Any

import numpy as np
from bokeh import models
from bokeh.layouts import gridplot

from irregularity.plots import theme
from irregularity.plots.automatic import bokeh_text
from irregularity.plots.automatic.bokeh_table import table_plot
from irregularity.plots.automatic.bokeh_text import FittedPanel
from irregularity.plots.browser import html
from irregularity.plots.layout import FigureSize, Page

WIDTH = 800  # fits JupyterLab's pane on a laptop
PIXELS_PER_INCH = 96
MIN_ROW_HEIGHT = 60
TOOLBAR_LENGTH = 130
TOOLBAR_THICKNESS = 30
TEXT_INDENT = 8
PLAIN_TEXT = {"text_font_style": "normal", "text_color": theme.GREY, "standoff": 4}
SVG_ICON = "data:image/svg+xml;base64," + base64.b64encode(
    b'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24">'
    b'<text y="16" font-size="11" font-family="sans-serif" fill="#555">SVG</text></svg>'
).decode("ascii")
SAVE_SVG = """export default (args, tool) => {
    const svg = tool.document.views_manager.roots[0].export("svg").ctx.get_serialized_svg(true)
    const href = URL.createObjectURL(new Blob([svg], { type: "image/svg+xml" }))
    Object.assign(document.createElement("a"), { href, download: "figure.svg" }).click()
}"""


def _page_titles(page: Page, room: float) -> list[Any]:
    """Return the heading, the settings and the footnote, wrapped to ``room`` pixels."""
    note = page.tab.table.note if page.tab.table else ""
    return [
        models.Title(
            text=bokeh_text.wrap(text, room, font, bold=style is theme.TITLE),
            name=name,
            **style | {"text_font_size": f"{font}px"},
        )
        for name, text, font, style in (
            ("heading", page.heading, 16, theme.TITLE),
            ("settings", page.settings, 13, PLAIN_TEXT),
            ("small print", f"{note} {page.footnote}".strip(), 11, PLAIN_TEXT),
        )
    ]


def _height_of(*titles: Any) -> int:
    return sum(
        round(bokeh_text.text_height(title.text, int(title.text_font_size.removesuffix("px")))) + 6
        for title in titles
        if title.text
    )


def _add_titles(plot: Any, heading: Any, settings: Any, footnote: Any) -> Any:
    """Put a page's text on its only plot, whose ``title`` becomes the heading."""
    if plot.title.text:
        plot.add_layout(plot.title, "above")
    plot.update(title=heading, height=plot.height + _height_of(heading, settings, footnote))
    plot.add_layout(settings, "above")
    plot.add_layout(footnote, "below")
    return plot


def _single_plot(page: Page, width: int, height: float | None) -> Any:
    ((panel, title),) = page.titles().items()
    fitted = FittedPanel(panel, title)
    fitted.set_width(width, fitted.left)
    titles = _page_titles(page, fitted.title_width)
    panel_height = fitted.top + fitted.frame_height + fitted.bottom
    # Beside a low frame, the toolbar's buttons would be hidden, so it goes above.
    toolbar_height = TOOLBAR_THICKNESS if fitted.frame_height < TOOLBAR_LENGTH else 0
    if height:
        panel_height = max(height - _height_of(*titles) - toolbar_height, MIN_ROW_HEIGHT)
    fitted.set_height(panel_height, fitted.top, fitted.bottom)
    if fitted.frame_size:  # the page's text adds to the borders, and must not squeeze the frame
        fitted.plot.frame_width, fitted.plot.frame_height = fitted.frame_size
        fitted.plot.min_border_bottom = 0
    if toolbar_height:
        fitted.plot.update(toolbar_location="above", toolbar_sticky=False)
        fitted.plot.height += toolbar_height
    return _add_titles(fitted.plot, *titles)


def _text_plot(width: int, *titles: Any) -> Any:
    """Return a plot that holds only text. Unlike a Div, it is included in exported images."""
    strip = models.Plot(width=width, frame_height=0, height_policy="min", outline_line_color=None)
    strip.update(above=[*reversed(titles)], min_border=0, toolbar_location=None, title=None)
    strip.update(frame_align=False, min_border_left=TEXT_INDENT)
    strip.min_border_bottom = 1  # bokeh cannot export a grid with a plot of zero height
    strip.add_layout(models.Label(x=0, y=0, text=""))  # bokeh warns about an empty plot
    strip.update(x_range=models.Range1d(), y_range=models.Range1d(), height=_height_of(*titles) + 2)
    return strip


def _grid(page: Page, width: int, height: float | None) -> Any:
    """Arrange several panels between the heading and the footnote."""
    tab, titles = page.tab, page.titles()
    heading, settings, footnote = _page_titles(page, width - TEXT_INDENT)
    above, below = _text_plot(width, heading, settings), _text_plot(width, footnote)
    columns = width * np.array(tab.widths) // sum(tab.widths)
    fitted = {cell: FittedPanel(panel, titles[panel]) for panel, cell in tab.cells.items()}
    lefts = np.zeros(len(columns))
    for cell, panel in fitted.items():
        lefts[cell.column] = max(lefts[cell.column], panel.left)
    tops, frames, bottoms = np.zeros((3, tab.row_count))
    for (row, column, row_span, column_span), panel in fitted.items():
        panel.set_width(int(columns[column : column + column_span].sum()), lefts[column])
        last = row + row_span - 1
        tops[row], bottoms[last] = max(tops[row], panel.top), max(bottoms[last], panel.bottom)
        frames[row : last + 1] = np.maximum(frames[row : last + 1], panel.frame_height / row_span)
    if height:
        frames *= (height - above.height - below.height - np.sum([tops, bottoms])) / frames.sum()
    rows = np.maximum(tops + frames + bottoms, MIN_ROW_HEIGHT).round()
    children = []
    for (row, column, row_span, column_span), panel in fitted.items():
        panel.set_height(rows[row : row + row_span].sum(), tops[row], bottoms[row + row_span - 1])
        children.append((panel.plot, row + 1, column, row_span, column_span))
    grid = gridplot([[panel.plot] for panel in tab.panels], toolbar_location="right")
    grid.toolbar.logo = None
    grid.children = [
        *children,
        (above, 0, 0, 1, len(columns)),
        (below, len(rows) + 1, 0, 1, len(columns)),
    ]
    grid.styles = {"background": "white"}
    return grid


def _show(root: Any, *, page: Page) -> None:
    from irregularity.plots.browser import picture  # loads IPython

    picture.show_plot(root, page)


def draw_page(page: Page, figsize: FigureSize | None = None) -> Any:
    """Return a page as a bokeh figure, or as a grid if it has several panels.

    ``figsize`` is in inches, and leaves out the toolbar of a grid.
    """
    width = round(figsize[0] * PIXELS_PER_INCH) if figsize else WIDTH
    height = figsize[1] * PIXELS_PER_INCH if figsize and figsize[1] else None
    for panel in page.tab.panels:
        panel.plot.add_tools(models.SaveTool())
        for model in (*panel.plot.renderers, *panel.plot.legend[0].items):
            if "cursor" in model.tags:
                model.visible = model.visible and page.shows_cursors
    if page.tab.table:
        plot = table_plot(page.tab.table, width)
        root = _add_titles(plot, *_page_titles(page, plot.frame_width))
    elif len(page.tab.panels) == 1:
        root = _single_plot(page, width, height)
    else:
        root = _grid(page, width, height)
    save = models.CustomJS(code=SAVE_SVG)
    root.toolbar.tools.append(
        models.CustomAction(icon=SVG_ICON, description="Save as SVG", callback=save)
    )
    root._repr_html_ = partial(html.as_html, root)
    root._ipython_display_ = partial(_show, root, page=page)
    return root
