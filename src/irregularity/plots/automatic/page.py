"""Arranging the panels of a result on a page, between a heading and a footnote."""

from collections.abc import Mapping, Sequence
from typing import Any

import xarray as xr

from irregularity.plots import traces
from irregularity.plots.automatic import charts, words
from irregularity.plots.automatic.charts import Chart
from irregularity.plots.layout import Page, Tab
from irregularity.plots.panel import Panel

MAX_AXIS_LABEL = 24  # characters; among several panels, a longer name becomes the title
TWO_LEVEL_HEIGHT = 170  # pixels
SERIES_KINDS = ("signal", "letters", "raster", "episodes")
SELF_SIZED_KINDS = ("numbers", "letters", "raster", "episodes")


def heading(quantity: str, attrs: Mapping[Any, Any]) -> str:
    """Return a heading that names the quantity and the data, and says if they are simulated."""
    text = ": ".join(filter(None, (words.capitalise(quantity), str(attrs.get("title", "")))))
    if "simulated" in attrs:
        return f"{text} (simulated)" if text else "Simulated data"
    return text


def footnote(attrs: Mapping[Any, Any], notes: Sequence[str] = ()) -> str:
    """Return the notes, any caution about the result, and the origin of the data."""
    parts = [*dict.fromkeys(notes), str(attrs.get("caution", ""))]
    if "simulated" in attrs:
        parts.append(f"Simulated data: {attrs['simulated']}.")
    if "credit" in attrs:
        parts.append(f"Data: {attrs['credit']}")
    return " ".join(filter(None, parts))


def grid(panels: Sequence[Panel], columns: int) -> Tab:
    """Finish the panels, and arrange them in rows."""
    for panel in panels:
        panel.finish()
    return Tab("", *(panels[first : first + columns] for first in range(0, len(panels), columns)))


def row_height(count: int, columns: int) -> int:
    """Return the height in pixels of each of ``count`` panels."""
    return {1: 360, 2: 250}.get(-(-count // columns), 210)


def _quantity(data: xr.Dataset, panel_charts: list[Chart]) -> str:
    """Return the name of what is drawn, or "" if the axes say enough."""
    kind = panel_charts[0].kind
    if kind == "histogram":
        return f"{words.name(data['observed'])} against surrogates"
    values = panel_charts[0].values
    are_signals = kind == "map" and values.dims[-1] == "time" and charts.is_signal(values)
    if "title" in data.attrs and (are_signals or kind in SERIES_KINDS):
        return ""
    names = dict.fromkeys(
        words.name(data[name]) for chart in panel_charts for name in chart.variables
    )
    return " and ".join(names) if len(names) <= 2 and list(names) != ["value"] else ""


def _column_count(panel_charts: list[Chart]) -> int:
    timed = any(set(chart.values.dims) & set(charts.SEQUENCE_DIMS) for chart in panel_charts)
    signals = all(chart.kind == "signal" for chart in panel_charts)
    return 1 if len(panel_charts) == 1 or signals or (timed and len(panel_charts) <= 3) else 2


def _set_heights(panel_charts: list[Chart], panels: list[Panel], columns: int) -> None:
    height = row_height(len(panels), columns)
    if all(chart.kind == "signal" for chart in panel_charts):
        height = min(360, max(130, 480 // len(panels)))
    for chart, panel in zip(panel_charts, panels, strict=True):
        panel.height = min(panel.height, height) if chart.kind in SELF_SIZED_KINDS else height
        if chart.kind == "lines" and charts.is_true_or_false(chart.values):
            panel.height = min(height, TWO_LEVEL_HEIGHT)
        if height < 200:
            panel.axes["y"].tick_count = 3


def _fits_its_axis(chart: Chart) -> bool:
    """Return whether a variable has a name of its own that is short enough for a small axis."""
    return "long_name" in chart.values.attrs and len(words.label(chart.values)) <= MAX_AXIS_LABEL


def _label_panels(panel_charts: list[Chart], panels: list[Panel]) -> None:
    """Name what each of several panels shows, on its axis if there is room or else in a title."""
    pairs = list(zip(panel_charts, panels, strict=True))
    several_names = len({chart.variables for chart in panel_charts}) > 1
    axes_suffice = all(
        _fits_its_axis(chart) and panel.axes["y"].label == words.label(chart.values)
        for chart, panel in pairs
    )
    for chart, panel in pairs:
        is_named = several_names and not axes_suffice and len(chart.variables) == 1
        name = words.name(chart.values) if is_named else ""
        panel.label(words.capitalise(", ".join(filter(None, (name, chart.facet)))))
        units = words.units(chart.values)
        if not is_named or (_fits_its_axis(chart) and units not in words.ENTROPY_UNITS):
            continue
        quantity = "entropy" if units in words.ENTROPY_UNITS else "value"
        short_label = f"{quantity} ({units})" if units else quantity
        if panel.axes["y"].label == words.label(chart.values):
            panel.label(y=short_label)
        if panel.colour_bar:
            panel.colour_bar.title = short_label


def _link_time_axes(panels: list[Panel], columns: int) -> None:
    """Share one range among panels over the same time. In one column, label only the last."""
    first = panels[0]
    for panel in panels[1:]:
        if panel.time and first.time and panel.time.label == first.time.label:
            ends = [*first.x.limits, *panel.x.limits]
            first.x.limit(min(ends), max(ends))
            panel.x = first.x
    if columns == 1 and all(panel.x is first.x for panel in panels):
        traces.stack(*panels)
        for panel in panels[:-1]:
            panel.height -= 18
        panels[-1].height += 24


def assemble(
    data: xr.Dataset, panel_charts: list[Chart], panels: list[Panel], notes: list[str]
) -> Page:
    """Label the panels, and combine them into a page."""
    columns = _column_count(panel_charts)
    _set_heights(panel_charts, panels, columns)
    if len(panels) > 1:
        _label_panels(panel_charts, panels)
        _link_time_axes(panels, columns)
    drawn = {name for chart in panel_charts for name in chart.variables}
    return Page(
        grid(panels, columns),
        heading(_quantity(data, panel_charts), data.attrs),
        words.format_settings(data, drawn),
        footnote(data.attrs, notes),
    )
