"""A panel: one pair of axes, with methods that draw on it.

A figure redraws all of its content on each update. Drawing only records a description, which is
passed to the panel's bokeh plot when the drawing ends, and which matplotlib can draw as well.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal

import numpy as np
from bokeh.events import Tap
from numpy.typing import ArrayLike

from irregularity.plots import theme
from irregularity.plots.bokeh_panel import BokehPanel
from irregularity.plots.description import (
    COLUMNS_BY_AXIS,
    Axis,
    ColourScale,
    Mark,
    PanelDescription,
    Tips,
)
from irregularity.plots.layer import Columns
from irregularity.plots.ranges import SteadyRange
from irregularity.plots.theme import BLUE, INK, TOOLTIP_FORMAT
from irregularity.plots.time_axis import TimeAxis

MAX_BAND_SEGMENTS = 80  # gaps included; each segment needs a separate glyph


def _is_bars(mark: Mark) -> bool:
    return "bottom" in mark.columns and not mark.columns["bottom"].any()


class Panel(PanelDescription):
    """A pair of axes to draw on, with its legend above the data and steady ranges.

    ``x`` and ``y`` are the axis labels, and ``log`` names the logarithmic axes. ``share_x`` is a
    panel whose x range this one shares. ``pixels`` is the approximate width, which sets how far
    long lines are decimated.
    """

    def __init__(
        self,
        title: str,
        x: str,
        y: str,
        *,
        height: int = 260,
        log: Literal["", "x", "y", "xy"] = "",
        share_x: "Panel | None" = None,
        zoom: Literal["both", "width"] | None = "both",
        time: TimeAxis | None = None,
        legend_rows: int = 1,
        pixels: int = 700,
        equal_aspect: bool = False,
    ) -> None:
        super().__init__(
            title=title,
            axes={"x": Axis(x), "y": Axis(y)},
            x=share_x.x if share_x else SteadyRange("x" in log, 0.03),
            y=SteadyRange("y" in log, 0.08),
            height=height,
            legend_rows=legend_rows,
            time=time,
            colour_bar=None,
            equal_aspect=equal_aspect,
        )
        self.pixels = pixels
        self.frozen = False  # while this is true, drawing leaves the marks unchanged
        self._zoom = zoom
        self._bokeh: BokehPanel | None = None
        self._is_drawn = False

    @property
    def plot(self) -> Any:
        """The bokeh plot. It is built on first use, because a printed panel needs none."""
        if self._bokeh is None:
            self._bokeh = BokehPanel(self, self._zoom)
            if self._is_drawn:
                self._bokeh.update(self)
        return self._bokeh.plot

    def begin(self) -> None:
        """Start a drawing."""
        if not self.frozen:
            self.marks = []
        self.x.is_set = self.y.is_set = False

    def finish(self, simulated: bool = False) -> None:
        """End a drawing: fit the ranges that it did not set, and update the bokeh plot."""
        if self.frozen:
            return
        self.is_simulated = simulated
        for name, axis_range in (("x", self.x), ("y", self.y)):
            if not axis_range.is_set:
                columns = [
                    column
                    for mark in self.marks
                    for key, column in mark.columns.items()
                    if key in COLUMNS_BY_AXIS[name]
                ]
                has_bars = name == "y" and any(_is_bars(mark) for mark in self.marks)
                axis_range.fit(np.concatenate([[], *columns]), sticks_to_zero=has_bars)
        self._is_drawn = True
        if self._bokeh:
            self._bokeh.update(self)

    def label(self, title: str | None = None, x: str | None = None, y: str | None = None) -> None:
        """Change the title or the axis labels."""
        if title is not None:
            self.title = title
        for name, text in (("x", x), ("y", y)):
            if text is not None:
                self.axes[name].label = text

    def ticks(self, name: str, positions: ArrayLike, texts: Sequence[object] | None = None) -> None:
        """Put the ticks of the axis "x" or "y" at ``positions``, labelled with any ``texts``."""
        self.axes[name].ticks = np.asarray(positions).tolist()
        self.axes[name].tick_texts = None if texts is None else [str(text) for text in texts]

    def hide(self, *, axes: bool = False) -> None:
        """Hide the grid lines, and also the axes if ``axes`` is true."""
        for axis in self.axes.values():
            axis.has_grid = False
            if axes:
                axis.is_visible = False

    def add_colour_bar(self, palette: Sequence[str] = theme.SEQUENTIAL) -> ColourScale:
        """Put a colour bar beside the panel, and return its scale."""
        self.colour_bar = ColourScale(palette)
        return self.colour_bar

    def on_tap(self, callback: Callable[[float, float], None]) -> None:
        """Call ``callback(x, y)`` when the plot is clicked or tapped."""
        self.plot.on_event(Tap, lambda event: callback(event.x, event.y))

    def draw_columns(
        self, glyph: str, columns: Columns, legend: str | None, tips: Tips, **style: Any
    ) -> None:
        """Draw a glyph from columns of equal length. ``printing/marks.py`` lists the glyphs.

        ``tips`` are the rows of its tooltip. Pass ``cursor=True`` for a glyph that only marks the
        value of a control, so that exported figures leave it out.
        """
        if not self.frozen:
            is_cursor = style.pop("cursor", False)
            self.marks.append(Mark(glyph, columns, legend, tips, style, is_cursor))

    def draw(
        self,
        glyph: str,
        columns: Mapping[str, ArrayLike],
        legend: str | None = None,
        tips: Tips = (),
        **style: Any,
    ) -> None:
        """Draw a glyph like `draw_columns`, after broadcasting and flattening the columns.

        Nothing is drawn if the columns are empty.
        """
        if self.frozen:
            return
        arrays = np.broadcast_arrays(*(np.atleast_1d(np.asarray(c)) for c in columns.values()))
        if arrays[0].size:
            flat = {name: np.array(a).ravel() for name, a in zip(columns, arrays, strict=True)}
            self.draw_columns(glyph, flat, legend, tips, **style)

    def x_tip(self) -> tuple[str, str]:
        """Return the tooltip row that shows the x value."""
        return (
            self.time.tip() if self.time else (self.axes["x"].label or "x", f"@x{TOOLTIP_FORMAT}")
        )

    def _points(self, glyph: str, x: Any, y: Any, legend: str | None, style: Any) -> None:
        tips = style.pop(
            "tips", [self.x_tip(), (legend or self.axes["y"].label, f"@y{TOOLTIP_FORMAT}")]
        )
        self.draw(glyph, {"x": x, "y": np.where(np.isfinite(y), y, np.nan)}, legend, tips, **style)

    def line(
        self, x: ArrayLike, y: ArrayLike, legend: str | None = None, color: str = BLUE, **style: Any
    ) -> None:
        """Draw a line, broken where y is not finite."""
        style = {"line_width": 2, "line_join": "bevel", "color": color} | style
        self._points("line", x, y, legend, style)

    def dots(
        self, x: ArrayLike, y: ArrayLike, legend: str | None = None, color: str = BLUE, **style: Any
    ) -> None:
        """Draw markers."""
        style = {"size": 7, "fill_color": color, "line_color": color} | style
        self._points("scatter", x, y, legend, style)

    def band(
        self, x: Any, low: Any, high: Any, legend: str | None = None, color: str = BLUE
    ) -> None:
        """Shade between two curves, where both are finite."""
        x, low, high = map(np.asarray, np.broadcast_arrays(x, low, high))
        finite = np.isfinite(low) & np.isfinite(high)
        for run in np.split(np.arange(len(x)), np.flatnonzero(np.diff(finite)) + 1)[
            :MAX_BAND_SEGMENTS
        ]:
            if len(run) > 1 and finite[run[0]]:
                columns = {"x": x[run], "y1": low[run], "y2": high[run]}
                self.draw("varea", columns, legend, fill_color=color, fill_alpha=0.25)
                legend = None

    def whiskers(
        self, x: Any, low: Any, high: Any, legend: str | None = None, color: str = INK
    ) -> None:
        """Draw vertical error bars."""
        columns = {"x0": x, "x1": x, "y0": low, "y1": high}
        self.draw("segment", columns, legend, line_color=color, line_width=1.5)

    def boxes(
        self, sides: Sequence[Any], legend: str | None = None, color: str = BLUE, **style: Any
    ) -> None:
        """Draw rectangles. ``sides`` holds their left, right, bottom and top coordinates."""
        columns = dict(zip(("left", "right", "bottom", "top"), sides, strict=True))
        style = {"fill_color": color, "line_color": None} | style
        self.draw("quad", columns, legend, **style)

    def bars(
        self,
        x: ArrayLike,
        top: ArrayLike,
        legend: str | None = None,
        color: str = BLUE,
        width: float = 0.8,
        **style: Any,
    ) -> None:
        """Draw bars up from 0."""
        x = np.asarray(x)
        tips = [(legend or self.axes["y"].label, f"@top{TOOLTIP_FORMAT}")]
        self.boxes((x - width / 2, x + width / 2, 0, top), legend, color, tips=tips, **style)

    def strips(
        self, x0: Any, x1: Any, legend: str | None = None, color: str = theme.PALE, **style: Any
    ) -> None:
        """Shade the full height of the plot from each ``x0`` to ``x1``, behind the data."""
        style = {"fill_color": color, "line_color": None, "level": "underlay"} | style
        self.draw("vstrip", {"x0": x0, "x1": x1}, legend, **style)

    def vertical_line(
        self, x: Any, legend: str | None = None, color: str = INK, **style: Any
    ) -> None:
        """Draw vertical lines across the whole plot."""
        self.draw("vspan", {"x": x}, legend, line_color=color, **style)

    def horizontal_line(self, y: Any, legend: str | None = None, color: str = INK) -> None:
        """Draw dashed horizontal lines across the whole plot."""
        self.draw("hspan", {"y": y}, legend, line_color=color, line_dash="dashed", line_width=1.5)

    def text(self, x: Any, y: Any, text: Any, color: str = INK, **style: Any) -> None:
        """Draw text labels, centred on their positions."""
        style = {
            "text_align": "center",
            "text_baseline": "middle",
            "text_font_size": "13px",
        } | style
        self.draw("text", {"x": x, "y": y, "text": text}, text_color=color, **style)
