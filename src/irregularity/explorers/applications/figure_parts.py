"""Shared parts of the applications' figures: raw series above, and a dot per record below."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr

from irregularity.plots import captions, theme
from irregularity.plots.figure import Figure
from irregularity.plots.panel import Panel

RAW_HEIGHT = 178
RESULT_HEIGHT = 202
MUTED = "#A8A8A8"
EFFECT_KEY = "50% means no effect, and (a to b) is a 95% interval. Black bars are medians."
PAIRS_KEY = f"A pair is one dot from each group; {EFFECT_KEY}"
APEN_KEY = "Approximate entropy (ApEn) is lower for a more regular series."
GOLDEN_RATIO = 0.618034  # its multiples are evenly spread modulo 1, so no random jitter is needed


class ThreePanels(Figure):
    """A raw series across the top, and two results below it."""

    def __init__(self, raw: Panel, left: Panel, right: Panel, widths: Sequence[int] = ()) -> None:
        self.raw, self.left, self.right = raw, left, right
        super().__init__([raw, raw], [left, right], widths=widths)


def raw_panel(x: str, y: str, legend_rows: int = 0) -> Panel:
    """Make the panel for a raw series."""
    return Panel("", x, y, height=RAW_HEIGHT, zoom="width", legend_rows=legend_rows)


def result_panel(title: str, y: str, x: str = "", legend_rows: int = 0, **options: Any) -> Panel:
    """Make a panel for a result."""
    return Panel(title, x, y, height=RESULT_HEIGHT, zoom=None, legend_rows=legend_rows, **options)


def draw_stacked(
    panel: Panel, traces: Mapping[str, tuple[xr.DataArray, str]], seconds: float
) -> None:
    """Draw the start of each (series, colour), one above another and on one scale."""
    segments = [series.sel(time=slice(0, seconds)) for series, _ in traces.values()]
    rows = [segment.values - segment.values.mean() for segment in segments]
    half_height = 1.05 * max(np.ptp(row) for row in rows) / 2
    offsets = -2 * half_height * np.arange(len(rows))
    for segment, row, offset, (_, colour) in zip(
        segments, rows, offsets, traces.values(), strict=True
    ):
        middle = (row.max() + row.min()) / 2
        panel.line(
            segment["time"].values, row - middle + offset, None, colour, line_width=1.2, tips=()
        )
    panel.ticks("y", offsets.round(3), list(traces))
    panel.x.limit(0, seconds)
    panel.y.limit(offsets[-1] - half_height, half_height)


def draw_rings(panel: Panel, x: Any, y: Any) -> None:
    """Circle the dots whose raw series are shown."""
    panel.dots(x, y, None, theme.INK, size=13, fill_color=None, line_width=2, tips=(), cursor=True)


def group_marker(colour: str) -> str:
    """Return the marker for a group's colour, so that two groups also differ in greyscale."""
    return "triangle" if colour == theme.VERMILION else "circle"


def draw_swarm(
    panel: Panel,
    values: xr.DataArray,
    colours: Mapping[str, str],
    ringed: Sequence[Any] = (),
    *,
    names: Sequence[str] | None = None,
    first: float = 0,
) -> None:
    """Draw a column of dots and a median for each group, and join the dots of each subject.

    ``ringed`` names the records to circle, and ``first`` is the x position of the first
    column.
    """
    groups, records = (values.coords.variables[name].values for name in ("group", "record"))
    y = values.values
    x = np.full(len(y), np.nan)
    paired = "subject" in values.coords
    for column, group in enumerate(colours):
        in_group = groups == group
        x[in_group] = first + column
        if not paired:
            x[in_group] += 0.5 * (np.arange(in_group.sum()) * GOLDEN_RATIO % 1 - 0.5)
    if paired:
        subjects = values["subject"].values
        start, end = np.nonzero((subjects[:, None] == subjects) & (x[:, None] + 1 == x))
        ends = {"x0": x[start], "x1": x[end], "y0": y[start], "y1": y[end]}
        panel.draw("segment", ends, line_color="#BBBBBB")
    for column, (group, colour) in enumerate(colours.items()):
        in_group = (groups == group) & np.isfinite(y)
        panel.draw(
            "scatter",
            {"x": x[in_group], "y": y[in_group], "record": records[in_group].astype(str)},
            tips=[("record", "@record"), ("value", f"@y{theme.TOOLTIP_FORMAT}")],
            color=colour,
            marker=group_marker(colour),
            size=4 if len(y) > 100 else 7,
            alpha=0.7,
        )
        if in_group.any():
            median = np.median(y[in_group])
            centre = first + column
            bar = {"x0": centre - 0.32, "x1": centre + 0.32, "y0": median, "y1": median}
            panel.draw("segment", bar, line_color=theme.INK, line_width=2)
    is_ringed = np.isin(records, ringed)
    draw_rings(panel, x[is_ringed], y[is_ringed])
    if not first:
        _label_columns(panel, names or list(colours))


def _label_columns(panel: Panel, names: Sequence[str]) -> None:
    """Label the columns of dots on the x axis."""
    panel.ticks("x", np.arange(len(names)), names)
    panel.x.limit(-0.6, len(names) - 0.4)
    panel.axes["x"].has_grid = False


def describe_effect(compared: xr.Dataset, measure: str, name: str, unit: str = "pairs") -> str:
    """Say how often the second group is higher, or lower if that is more common."""
    row = compared.get_index("measure").get_loc(measure)
    columns = compared.variables
    effect, low, high = (float(columns[key].values[row]) for key in ("effect", "low", "high"))
    if np.isnan(effect):
        return f"{name} cannot be compared"
    direction = "lower" if effect < 0.5 else "higher"
    if effect < 0.5:
        effect, low, high = 1 - effect, 1 - high, 1 - low
    return f"{name} is {direction} in {effect:.0%} of {unit} ({low:.0%} to {high:.0%})"


def finding_caption(source: Any, finding: str, detail: str, caveat: str, *keys: str) -> str:
    """Build a caption that opens with the finding, and explains its terms with ``keys``.

    Simulated data get a different caveat.
    """
    if "simulated" in source.attrs:
        caveat = "A simulation shows only its assumptions, and is no evidence about living things."
    return captions.join(
        captions.paragraph(captions.bold(finding), " ", detail),
        captions.note(" ".join([*keys, caveat]).strip()),
    )
