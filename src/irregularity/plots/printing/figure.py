"""Laying out a page as a matplotlib figure, or on axes that the user provides.

Text is wrapped to the size of its axes, and that size depends on the text, so the two are adjusted
in turn until the layout settles. No function here uses pyplot or leaves ``rcParams`` changed.
"""

import io
import math
from functools import partial
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from irregularity.plots.layout import FigureSize, Page, Tab, checked_size
from irregularity.plots.panel import Panel
from irregularity.plots.printing import files, text
from irregularity.plots.printing.axes import PrintedPanel
from irregularity.plots.printing.table import TableDrawer
from irregularity.plots.printing.text import POINTS_PER_INCH
from irregularity.plots.table import Table
from irregularity.runtime import progress

MAX_PASSES = 6
WITHOUT_TEX: Any = {"text.usetex": False}  # TeX would reject our symbols, and parse users' text
FOOTNOTE_ID = "irregularity-footnote"
# These lengths are multiples of the font size.
MIN_COLUMN_WIDTH = 15.2  # a grid with narrower columns is rearranged
MAX_PAGE_HEIGHT = 80  # 226 mm at 8 points; panels are flattened to fit, as far as they can be
PADDING = 0.45
FOOTNOTE_SIZE = 0.75


def _rearranged(tab: Tab, width: float) -> Tab:
    """Return the tab with fewer columns, if they would be too narrow in ``width`` points."""
    count = max(1, int(width / (MIN_COLUMN_WIDTH * mpl.rcParams["font.size"])))
    if len(tab.widths) <= count:
        return tab
    # Panels that share an x axis stay together, because only the last may have tick labels.
    stacks: dict[int, list[Panel]] = {}
    for panel in tab.panels:
        stacks.setdefault(id(panel.x), []).append(panel)
    panels = [panel for stack in stacks.values() for panel in stack]
    if not all(panel.axes["x"].has_tick_labels for panel in panels):
        count = 1
    panels += [panels[-1]] * (-len(panels) % count)
    return Tab(tab.title, *(panels[i : i + count] for i in range(0, len(panels), count)))


def _join_lines(*lines: str) -> str:
    return "\n".join(line for line in lines if line)


def _titles_under_heading(page: Page) -> dict[Panel, str]:
    """Return the panels' titles, with the page's heading above the first."""
    titles = page.titles()
    first = page.tab.panels[0]
    titles[first] = _join_lines(page.heading, page.settings, titles[first])
    return titles


def _footnote_look() -> dict[str, Any]:
    size = FOOTNOTE_SIZE * mpl.rcParams["font.size"]
    return {"fontsize": size, "fontweight": "normal", "alpha": 0.75, "gid": FOOTNOTE_ID}


def _add_page_text(figure: Figure, heading: str, footnote: str) -> None:
    width = figure.get_figwidth() * POINTS_PER_INCH
    margin = PADDING * mpl.rcParams["font.size"]
    left: dict[str, Any] = {"x": margin / width, "horizontalalignment": "left"}
    if heading:
        text.set_wrapped(figure.suptitle("", **left), heading, width - 2 * margin)
    if footnote:
        artist = figure.supxlabel("", **left, **_footnote_look())
        text.set_wrapped(artist, footnote, width - 2 * margin)


class _Grid:
    """The printed panels of a page, and the heights of their rows."""

    def __init__(self, figure: Figure, page: Page, tab: Tab, titles: dict[Panel, str]) -> None:
        self._figure = figure
        self._tab = tab
        self.row_count = tab.row_count
        self._grid = figure.add_gridspec(tab.row_count, len(tab.widths), width_ratios=tab.widths)
        self.panels = {}
        for panel in tab.panels:
            progress.check_in()
            row, column, rows, columns = tab.cells[panel]
            ax = figure.add_subplot(self._grid[row : row + rows, column : column + columns])
            self.panels[panel] = PrintedPanel(ax, panel, titles[panel], page.shows_cursors)

    def _by_row(self, heights: dict[Panel, float]) -> np.ndarray:
        rows = np.zeros(self._tab.row_count)
        for panel, (row, _, row_span, _) in self._tab.cells.items():
            spanned = slice(row, row + row_span)
            rows[spanned] = np.maximum(rows[spanned], heights[panel] / row_span)
        return rows

    def align_titles(self) -> None:
        """Put the titles of each row at one height, whichever of its panels have legends."""
        cells = self._tab.cells
        for row in range(self.row_count):
            members = [drawn for panel, drawn in self.panels.items() if cells[panel].row == row]
            for drawn in members:
                drawn.place_title(max(member.legend_height for member in members))

    def text_height(self) -> float:
        """Return the part of the figure's height, in points, that is outside the axes."""
        panel = min(self.panels, key=lambda panel: self._tab.cells[panel].row_span)
        row, _, row_span, _ = self._tab.cells[panel]
        ratios = np.asarray(self._grid.get_height_ratios())
        axes_height = self.panels[panel].size()[1] * ratios.sum() / ratios[row:][:row_span].sum()
        return float(self._figure.get_figheight() * POINTS_PER_INCH - axes_height)

    def set_rows(self, low: float, high: float) -> tuple[float, dict[Panel, float]]:
        """Divide between ``low`` and ``high`` points among the rows, as near their wish as can be.

        Return the total, and the height that each panel's axes will have.
        """
        least = self._by_row({panel: drawn.min_height() for panel, drawn in self.panels.items()})
        wishes = {
            panel: drawn.preferred_height(drawn.size()[0]) for panel, drawn in self.panels.items()
        }
        rows = np.maximum(self._by_row(wishes), least)
        if rows.sum() > high:
            spare = max(rows.sum() - least.sum(), 1e-9)
            rows = least + (rows - least) * np.clip((high - least.sum()) / spare, 0, 1)
        rows *= max(1.0, low / rows.sum())
        self._grid.set_height_ratios(rows)
        cells = self._tab.cells.items()
        return rows.sum(), {panel: rows[cell.row :][: cell.row_span].sum() for panel, cell in cells}


def _settle(figure: Figure, grid: _Grid, min_height: float, max_height: float | None) -> None:
    """Fit the text and the figure's height to each other. The heights are in points.

    If ``max_height`` is None, the figure may grow as tall as its labels need.
    """
    font_size = mpl.rcParams["font.size"]
    engine: Any = figure.get_layout_engine()
    # The first layout has plenty of height, so that it can measure the text without collapsing.
    text_height = (40 * grid.row_count + 80) * font_size
    axes_height, heights = grid.set_rows(0, math.inf)
    # It also underestimates the widths, because a legend wider than its axes would squeeze them.
    widths = {panel: 0.6 * drawn.size()[0] for panel, drawn in grid.panels.items()}
    for number in range(MAX_PASSES):
        for panel, drawn in grid.panels.items():
            progress.check_in()  # a picture that is drawn in the background gives way here
            drawn.fit(widths[panel], heights[panel])
        grid.align_titles()
        height = axes_height + text_height
        if number and max_height:
            height = max_height
        figure.set_figheight(height / POINTS_PER_INCH)
        engine.execute(figure)
        sizes = {panel: drawn.size() for panel, drawn in grid.panels.items()}
        previous_text_height, text_height = text_height, grid.text_height()
        is_settled = (
            number > 0
            and abs(text_height - previous_text_height) < 1
            and all(
                width > widths[panel] - 1 and height > heights[panel] - 1
                for panel, (width, height) in sizes.items()
            )
        )
        if is_settled:
            break
        # After the first estimate a width is never raised, so that the layout cannot oscillate.
        widths = {
            panel: min(size[0], widths[panel]) if number > 1 else size[0]
            for panel, size in sizes.items()
        }
        room = (max_height or max(min_height, MAX_PAGE_HEIGHT * font_size)) - text_height
        axes_height, heights = grid.set_rows(min_height - text_height, room)
        if max_height and axes_height > room > 0:
            heights = {panel: height * room / axes_height for panel, height in heights.items()}


def _as_png(figure: Figure) -> bytes:
    figure.savefig(content := io.BytesIO(), format="png", dpi="figure")
    return content.getvalue()


def new_figure(width: float, height: float) -> Figure:
    """Return an empty figure that pyplot does not manage, and that a notebook can display."""
    padding = PADDING * mpl.rcParams["font.size"] / POINTS_PER_INCH
    engine = ConstrainedLayoutEngine(w_pad=padding, h_pad=padding, wspace=0, hspace=0)
    figure = Figure(figsize=(width, height), layout=engine)
    FigureCanvasAgg(figure)
    # IPython displays a figure by itself only after pyplot has been imported.
    vars(figure)["_repr_png_"] = partial(_as_png, figure)
    if settings := files.saving_settings():
        vars(figure)["savefig"] = partial(files.save_with, figure, settings)
    return figure


def _draw_table(figure: Figure, page: Page, table: Table, fixed_height: float | None) -> None:
    _add_page_text(figure, page.heading, f"{table.note} {page.footnote}".strip())
    ax = figure.add_subplot()
    width = figure.get_figwidth() * POINTS_PER_INCH - 2 * PADDING * mpl.rcParams["font.size"]
    drawer = TableDrawer(ax, table, width)
    drawer.draw()
    figure.draw_without_rendering()
    text_height = figure.get_figheight() * (1 - ax.get_position().height)
    figure.set_figheight(fixed_height or text_height + drawer.height / POINTS_PER_INCH)


@mpl.rc_context(WITHOUT_TEX)
def draw_page(page: Page, figsize: FigureSize | None = None) -> Figure:
    """Draw a page on a new figure.

    By default it has the size in ``rcParams``, and grows taller if its panels need that.
    """
    if figsize is None:
        width, min_height = mpl.rcParams["figure.figsize"]
        max_height = None
    else:
        width, max_height = checked_size(figsize)
        min_height = max_height or 0
    figure = new_figure(width, 2 * width)
    if page.tab.table:
        _draw_table(figure, page, page.tab.table, max_height)
        return figure
    tab = _rearranged(page.tab, width * POINTS_PER_INCH)
    if len(tab.panels) == 1:
        titles, heading = _titles_under_heading(page), ""
    else:
        titles, heading = page.titles(), _join_lines(page.heading, page.settings)
    _add_page_text(figure, heading, page.footnote)
    grid = _Grid(figure, page, tab, titles)
    # Long names on one y axis would push the labels of the others far from their panels.
    figure.align_ylabels([drawn.ax for drawn in grid.panels.values() if not drawn.has_y_names])
    _settle(figure, grid, min_height * POINTS_PER_INCH, max_height and max_height * POINTS_PER_INCH)
    for drawn in grid.panels.values():
        drawn.shrink_labels()
    return figure


def _add_axes_footnote(ax: Axes, footnote: str, width: float) -> None:
    """Write a footnote under the x label, after any that an earlier drawing left there."""
    artist = next((artist for artist in ax.texts if artist.get_gid() == FOOTNOTE_ID), None)
    if artist is None:
        artist = ax.annotate(
            "",
            (0, 0),
            (0, -PADDING * mpl.rcParams["font.size"]),
            xycoords=("axes fraction", ax.xaxis.label),
            textcoords="offset points",
            verticalalignment="top",
            **_footnote_look(),
        )
    if "".join(footnote.split()) not in "".join(artist.get_text().split()):
        text.set_wrapped(artist, _join_lines(artist.get_text(), footnote), width)


def _keep_inside_figure(ax: Axes) -> None:
    """Shrink axes whose text reaches beyond a figure that has no layout engine to move them."""
    figure: Any = ax.figure
    if figure.get_layout_engine() is not None:
        return
    figure.draw_without_rendering()  # this places the x label, on which the footnote depends
    to_fractions = figure.transFigure.inverted()
    left, bottom, right, top = ax.get_tightbbox().transformed(to_fractions).extents  # type: ignore[union-attr]
    margin = 0.01
    overhangs = np.maximum([margin - left, margin - bottom, right - 1, top + margin - 1], 0)
    if overhangs.any():
        x0, y0, x1, y1 = ax.get_position().extents + overhangs * [1, 1, -1, -1]
        ax.set_position((x0, y0, x1 - x0, y1 - y0))
        ax.set_in_layout(True)  # set_position would exclude them from a later layout


@mpl.rc_context(WITHOUT_TEX)
def draw_page_on(page: Page, axes: Any) -> Figure:
    """Draw a page on the user's axes, one for each panel, and return their figure."""
    targets = list(np.ravel(np.asarray(axes, object)))
    if not all(isinstance(ax, Axes) for ax in targets):
        raise ValueError("`ax` must be matplotlib Axes, or a sequence of them.")
    panels = page.tab.panels
    if len(targets) != len(panels):
        raise ValueError(
            f"The number of panels in this figure is {len(panels)}, but the number of axes in `ax` "
            f"is {len(targets)}. Pass one for each panel, or select one variable of the result."
        )
    titles = _titles_under_heading(page)
    for panel, ax in zip(panels, targets, strict=True):
        earlier = len({line.get_color() for line in ax.lines if len(line.get_xdata())})
        drawn = PrintedPanel(ax, panel, titles[panel], page.shows_cursors, earlier)
        drawn.fit(*drawn.size())
        if page.footnote and ax is targets[-1]:
            _add_axes_footnote(ax, page.footnote, drawn.size()[0])
        _keep_inside_figure(ax)
        drawn.fit(*drawn.size())
        drawn.shrink_labels()
    figure = targets[0].figure
    while not isinstance(figure, Figure):  # a subfigure
        figure = figure.figure
    return figure
