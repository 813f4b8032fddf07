"""One pair of axes, and the layers drawn on it."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal

import numpy as np
from bokeh import models
from bokeh.events import Tap
from bokeh.layouts import gridplot
from bokeh.plotting import figure
from numpy.typing import ArrayLike

from irregularity.plots import theme

Limits = tuple[float, float]
Tips = Sequence[tuple[str, str]]
NUMBER = "{0,0.[0000]}"
ALONG = {"x": ("x", "x0", "x1", "left", "right"), "y": ("y", "y0", "y1", "y2", "bottom", "top")}
GEOMETRY = (*ALONG["x"], *ALONG["y"], "text", "image", "dw", "dh")


def _same(old: Any, new: np.ndarray) -> bool:
    return bool(
        np.array_equal(old, new, equal_nan=new.dtype.kind == "f" == np.asarray(old).dtype.kind)
    )


class Layer:
    """One glyph and its columns of data."""

    def __init__(self, renderer: Any, item: models.LegendItem | None) -> None:
        self.renderer, self._item = renderer, item

    @property
    def data(self) -> dict[str, Any]:
        """The columns on show."""
        return dict(self.renderer.data_source.data)

    def show(self, **columns: ArrayLike) -> None:
        """Replace the columns. A scalar fills its column, and an empty layer leaves the legend."""
        arrays = np.broadcast_arrays(*map(np.atleast_1d, columns.values()))
        self.replace({name: np.array(a).ravel() for name, a in zip(columns, arrays, strict=True)})
        if self._item is not None:
            self._item.visible = arrays[0].size > 0

    def replace(self, new: Mapping[str, np.ndarray]) -> None:
        """Send columns to the browser, unless it has them already."""
        old = self.data
        if old.keys() != new.keys() or not all(_same(old[name], new[name]) for name in new):
            self.renderer.data_source.data = {
                name: list(column) if column.ndim > 1 else column for name, column in new.items()
            }

    def clear(self) -> None:
        """Draw nothing."""
        self.show(**{name: [] for name in self.data})

    def rename(self, legend: str) -> None:
        """Change the legend's text."""
        if self._item is not None:
            self._item.label = {"value": legend}


def _settle(axis: Any, low: float, high: float) -> None:
    axis.update(start=low, end=high, reset_start=low, reset_end=high)


class Panel:
    """A themed plot. Its ranges move only when told to, and its legend is outside the data."""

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
        dates: bool = False,
    ) -> None:
        self._log = log
        self._layers: list[Layer] = []
        self._fitted: set[str] = set()
        self.figure: Any = figure(
            height=height,
            sizing_mode="stretch_width",
            x_range=share_x.figure.x_range if share_x else models.Range1d(1, 2),
            y_range=models.Range1d(1, 2),
            x_axis_type="datetime" if dates else "log" if "x" in log else "linear",
            y_axis_type="log" if "y" in log else "linear",
            tools="reset,save",
            outline_line_color=None,
            min_border_right=14,
        )
        if zoom:  # no wheel tool: the wheel must go on scrolling the notebook
            self.figure.add_tools(models.BoxZoomTool(dimensions=zoom))
        self.figure.toolbar.logo = None
        self.figure.title.update(**theme.TITLE)
        for axis in self.figure.axis:
            axis.update(**theme.AXIS)
        self.figure.grid.grid_line_color = "#EFEFEF"
        self._legend = models.Legend(items=[], visible=False, **theme.LEGEND)
        self.figure.add_layout(self._legend, "above")
        self._title, self._simulated = title, False
        self.label(title, x, y)

    def label(self, title: str | None = None, x: str | None = None, y: str | None = None) -> None:
        """Change the title or the axes' labels."""
        self._title = self._title if title is None else title
        self.figure.title.text = theme.plain(self._title + " (simulated)" * self._simulated)
        for axis, text in ((self.figure.xaxis, x), (self.figure.yaxis, y)):
            if text is not None:
                axis.axis_label = theme.plain(text)

    def mark_simulated(self, simulated: bool = True) -> None:
        """Say in the title, whatever it becomes, that the data are simulated."""
        self._simulated = simulated
        self.label()

    def add(
        self, glyph: str, columns: Sequence[str], legend: str | None, tips: Tips, **style: Any
    ) -> Layer:
        """Add any of bokeh's glyphs. ``tips`` are the hover's labels and templates."""
        source = models.ColumnDataSource({name: np.empty(0) for name in columns})
        accepted = {name: name for name in columns if name in GEOMETRY}
        renderer = getattr(self.figure, glyph)(source=source, **accepted, **style)
        item = None
        if legend is not None:
            item = models.LegendItem(label={"value": legend}, renderers=[renderer], visible=False)
            self._legend.items.append(item)
            self._legend.visible = True
        if tips:
            hover = models.HoverTool(renderers=[renderer], tooltips=list(tips), visible=False)
            hover.update(line_policy="nearest", limit=1)
            self.figure.add_tools(hover)
        self._layers.append(Layer(renderer, item))
        return self._layers[-1]

    def _tips(self, legend: str | None) -> Tips:
        x, y = (str(axis[0].axis_label) for axis in (self.figure.xaxis, self.figure.yaxis))
        return [(x or "x", f"@x{NUMBER}"), (legend or y, f"@y{NUMBER}")]

    def line(
        self,
        legend: str | None = None,
        color: str = theme.BLUE,
        tips: Tips | None = None,
        **style: Any,
    ) -> Layer:
        """Add a line through the columns x and y."""
        style = {"line_width": 2, "line_join": "bevel", "color": color} | style
        return self.add(
            "line", ("x", "y"), legend, self._tips(legend) if tips is None else tips, **style
        )

    def dots(
        self,
        legend: str | None = None,
        color: str = theme.BLUE,
        tips: Tips | None = None,
        **style: Any,
    ) -> Layer:
        """Add markers at the columns x and y."""
        style = {"size": 7, "color": color} | style
        return self.add(
            "scatter", ("x", "y"), legend, self._tips(legend) if tips is None else tips, **style
        )

    def boxes(
        self, legend: str | None = None, color: str = theme.BLUE, tips: Tips = (), **style: Any
    ) -> Layer:
        """Add rectangles, with the columns left, right, bottom and top."""
        style = {"fill_color": color, "line_color": None} | style
        return self.add("quad", ("left", "right", "bottom", "top"), legend, tips, **style)

    def strips(self, legend: str | None = None, color: str = theme.PALE, **style: Any) -> Layer:
        """Add full-height bands behind the data, from the column x0 to x1."""
        style = {"fill_color": color, "line_color": None, "level": "underlay"} | style
        return self.add("vstrip", ("x0", "x1"), legend, (), **style)

    def uprights(self, legend: str | None = None, color: str = theme.INK, **style: Any) -> Layer:
        """Add full-height lines at the column x."""
        return self.add("vspan", ("x",), legend, (), **{"line_color": color} | style)

    def limit(self, x: Limits | None = None, y: Limits | None = None) -> None:
        """Set the ranges."""
        for axis, limits in ((self.figure.x_range, x), (self.figure.y_range, y)):
            if limits is not None:
                low, high = map(float, limits)
                _settle(axis, *((low, high) if low != high else (low - 0.5, high + 0.5)))

    def fit(self, axes: str = "xy", *, include: Sequence[float] = ()) -> None:
        """Make ranges hold the layers and ``include``; keep one that already does so snugly."""
        for name in axes:
            columns = [
                np.asarray(values, float)
                for layer in self._layers
                for column, values in layer.data.items()
                if column in ALONG[name]
            ]
            self.fit_to(name, np.concatenate([*columns, np.asarray(include, float)]))

    def fit_to(self, name: str, values: ArrayLike) -> None:
        """Make the range "x" or "y" hold ``values``, moving it as seldom as possible."""
        axis, logarithmic = getattr(self.figure, f"{name}_range"), name in self._log
        with np.errstate(divide="ignore", invalid="ignore"):
            scaled = np.log10(values) if logarithmic else np.asarray(values, float)
            start, end = np.log10([axis.start, axis.end]) if logarithmic else (axis.start, axis.end)
        if not (scaled := scaled[np.isfinite(scaled)]).size:
            return
        low, high = float(scaled.min()), float(scaled.max())
        if (
            name in self._fitted
            and start <= low
            and high <= end
            and high - low > 0.6 * (end - start)
        ):
            return
        self._fitted.add(name)
        margin = (0.03 if name == "x" else 0.08) * (high - low) or 0.5
        low, high = low - margin, high + margin
        _settle(axis, *((10**low, 10**high) if logarithmic else (low, high)))

    def frame(self) -> Limits:
        """Give two heights just inside the y range, for marks that have no value."""
        start, end = self.figure.y_range.start, self.figure.y_range.end
        return start + 0.035 * (end - start), end - 0.035 * (end - start)

    def ticks(self, name: str, places: ArrayLike, texts: Sequence[str] | None = None) -> None:
        """Put the ticks of the axis "x" or "y" at ``places``, and perhaps name them."""
        axis, places = getattr(self.figure, f"{name}axis")[0], np.asarray(places).tolist()
        if not isinstance(axis.ticker, models.FixedTicker):
            axis.ticker = models.FixedTicker()
        axis.ticker.ticks = places
        if texts is not None:
            axis.major_label_overrides = dict(zip(places, map(theme.plain, texts), strict=True))

    def on_tap(self, react: Callable[[float, float], None]) -> None:
        """Call ``react(x, y)`` when the plot is tapped."""
        self.figure.on_event(Tap, lambda event: react(event.x, event.y))


def grid(
    *cells: tuple[Panel, int, int] | tuple[Panel, int, int, int, int], widths: Sequence[str] = ()
) -> Any:
    """Arrange panels, each at (row, column[, rows, columns]), under one toolbar."""
    layout = gridplot([[cell[0].figure] for cell in cells], toolbar_location="right")
    layout.children = [(cell[0].figure, *cell[1:]) for cell in cells]
    columns = max(cell[2] for cell in cells) + 1
    layout.update(
        sizing_mode="stretch_width",
        cols=[f"minmax(0, {width})" for width in widths or ["1fr"] * columns],
    )
    layout.styles = {"background": "white"}
    return layout
