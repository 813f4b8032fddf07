"""The bokeh plot of a panel.

It keeps the layers of the previous drawing, and reuses those of the same glyph and style, so that
only the changes are sent to the browser.
"""

from collections import Counter
from dataclasses import replace
from typing import Any

import numpy as np
from bokeh import models
from bokeh.plotting import figure

from irregularity.plots import theme
from irregularity.plots.description import (
    COLUMNS_BY_AXIS,
    Axis,
    ColourScale,
    Mark,
    PanelDescription,
)
from irregularity.plots.layer import Columns, Layer, assign

GEOMETRY = (*COLUMNS_BY_AXIS["x"], *COLUMNS_BY_AXIS["y"], "text", "image", "dw", "dh")
SKIP_NAN_JS = "export default (args, tool, { value }) => !Number.isNaN(value)"


def _escaped(columns: Columns) -> Columns:
    """Return the columns with any text protected from being read as TeX."""
    if "text" not in columns:
        return columns
    return {**columns, "text": np.array([theme.escape_tex(str(text)) for text in columns["text"]])}


class BokehPanel:
    """A bokeh plot in the library's style, with its legend above the data."""

    def __init__(self, panel: PanelDescription, zoom: Any) -> None:
        x_type = "log" if panel.x.is_logarithmic else "linear"
        self.plot: Any = figure(
            height=panel.height,
            sizing_mode="stretch_width",
            x_range=panel.x.model,
            y_range=panel.y.model,
            x_axis_type="datetime" if panel.time and panel.time.dates else x_type,
            y_axis_type="log" if panel.y.is_logarithmic else "linear",
            tools="reset",
            outline_line_color=None,
            lod_threshold=None,  # see painting.js
            min_border_right=16,
            min_border_top=22 + 20 * panel.legend_rows,  # reserves room for the legend
        )
        if zoom:  # there is no wheel zoom, because the wheel must scroll the notebook
            self.plot.add_tools(models.BoxZoomTool(dimensions=zoom))
        self.plot.toolbar.logo = None
        self.plot.title.update(**theme.TITLE)
        self._axes = {"x": self.plot.xaxis[0], "y": self.plot.yaxis[0]}
        self._grids = {"x": self.plot.xgrid[0], "y": self.plot.ygrid[0]}
        for axis in self._axes.values():
            axis.update(**theme.AXIS)
            if isinstance(axis.formatter, models.BasicTickFormatter):
                axis.formatter.update(power_limit_low=-6, power_limit_high=7)
        self._axes["y"].ticker.desired_num_ticks = min(6, max(3, panel.height // 50))
        self.plot.grid.grid_line_color = "#EFEFEF"
        self._legend = models.Legend(items=[], nrows=max(panel.legend_rows, 1), **theme.LEGEND)
        self.plot.add_layout(self._legend, "above")
        self._formatters = panel.time.format_axis(self.plot) if panel.time else {}
        self._mappers: dict[ColourScale, Any] = {}
        self._colour_bar: Any = None
        self._shown_axes: dict[str, Axis] = {}
        self.layers: dict[tuple[str, int], Layer] = {}

    def update(self, panel: PanelDescription) -> None:
        """Change the plot to match a description."""
        self._update_layers(panel.marks)
        self._update_colours(panel.colour_bar)
        for name, axis in panel.axes.items():
            if axis != self._shown_axes.get(name):
                self._update_axis(name, axis)
                self._shown_axes[name] = replace(axis)
        assign(self.plot.title, text=theme.escape_tex(panel.full_title))

    def _update_layers(self, marks: list[Mark]) -> None:
        counts: Counter[str] = Counter()
        for mark in marks:
            style = {
                name: id(value) if name == "scale" else value for name, value in mark.style.items()
            }
            kind = repr((mark.glyph, mark.legend is None, not mark.tips, mark.is_cursor, style))
            key = kind, counts[kind]
            counts[kind] += 1
            if key not in self.layers:
                self.layers[key] = self._new_layer(mark)
            legend = mark.legend and theme.escape_tex(mark.legend)
            self.layers[key].show(_escaped(mark.columns), legend, list(mark.tips))
        for (kind, number), layer in self.layers.items():
            if number >= counts[kind]:
                layer.hide()

    def _new_layer(self, mark: Mark) -> Layer:
        style = dict(mark.style)
        if "scale" in style:
            style["color_mapper"] = self._mapper(style.pop("scale"))
        add_glyph = getattr(self.plot, mark.glyph)
        geometry = {name: name for name in mark.columns if name in GEOMETRY}
        source = models.ColumnDataSource({name: [] for name in mark.columns})
        renderer = add_glyph(source=source, **geometry, **style)
        renderer.tags = ["cursor"] if mark.is_cursor else []
        item = hover = None
        if mark.legend is not None:
            # A legend rebuilds itself whenever its renderers' data change, so it refers to a
            # placeholder renderer that has no data.
            blank = models.ColumnDataSource({name: [np.nan] for name in geometry})
            style.pop("name", None)
            placeholder = add_glyph(source=blank, visible=False, **geometry, **style)
            item = models.LegendItem(renderers=[placeholder], tags=list(renderer.tags))
            self._legend.items.append(item)
        if mark.tips:
            hover = models.HoverTool(renderers=[renderer], formatters=self._formatters)
            hover.update(line_policy="nearest", limit=1, visible=False)
            if "image" in mark.columns:
                hover.filters = {"@image": models.CustomJS(code=SKIP_NAN_JS)}
            self.plot.add_tools(hover)
        return Layer(renderer, item, hover)

    def _mapper(self, scale: ColourScale) -> Any:
        if scale not in self._mappers:
            self._mappers[scale] = models.LinearColorMapper(
                palette=list(scale.palette), low=scale.low, high=scale.high, nan_color=(0, 0, 0, 0)
            )
        return self._mappers[scale]

    def _update_colours(self, bar_scale: ColourScale | None) -> None:
        if bar_scale:
            if self._colour_bar is None:
                mapper = self._mapper(bar_scale)
                self._colour_bar = models.ColorBar(color_mapper=mapper, **theme.COLOUR_BAR)
                self.plot.add_layout(self._colour_bar, "right")
            assign(self._colour_bar, title=theme.escape_tex(bar_scale.title))
        for scale, mapper in self._mappers.items():
            assign(mapper, low=scale.low, high=scale.high)

    def _update_axis(self, name: str, axis: Axis) -> None:
        model, grid = self._axes[name], self._grids[name]
        assign(model, axis_label=theme.escape_tex(axis.label), visible=axis.is_visible)
        assign(grid, visible=axis.has_grid)
        if not axis.has_tick_labels:
            assign(model, major_label_text_font_size="0px")
        if axis.ticks is None:
            if axis.tick_count:
                assign(model.ticker, desired_num_ticks=axis.tick_count)
            return
        if not isinstance(model.ticker, models.FixedTicker):
            model.ticker = grid.ticker = models.FixedTicker()
        assign(model.ticker, ticks=list(axis.ticks))
        texts = {}
        if axis.tick_texts is not None:
            texts = dict(zip(axis.ticks, map(theme.escape_tex, axis.tick_texts), strict=True))
        assign(model, major_label_overrides=texts)
