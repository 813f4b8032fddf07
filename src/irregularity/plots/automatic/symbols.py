"""Charts of symbolic data: strings, heartbeat labels and heart rhythms."""

import math
from typing import Any

import numpy as np
import xarray as xr
from bokeh.colors import RGB
from bokeh.palettes import interp_palette

from irregularity.plots import decimation, theme, traces
from irregularity.plots.automatic import axes, charts, words
from irregularity.plots.automatic.charts import Chart
from irregularity.plots.panel import Panel

CELL_PIXELS = 36
MAX_LETTERS = 10_000
MAX_LABELLED_LETTERS = 133  # with more cells than this, the letters are not written in them
# Neighbours in this order differ in lightness, so that a small alphabet survives greyscale.
LETTER_COLOURS = (
    theme.PALE, theme.BLUE, theme.ORANGE, theme.INK, theme.SKY, theme.GREEN, theme.PURPLE,
)  # fmt: skip


def grid_shape(shape: tuple[int, ...]) -> tuple[int, int]:
    """Return the numbers of rows and columns in which letters are drawn."""
    if len(shape) == 2:
        return min(shape[0], 50), min(shape[1], 200)
    count = min(math.prod(shape), MAX_LETTERS)
    columns = min(count, next(width for width in (20, 50, 100, 200) if count <= width**2 // 3))
    return -(-count // columns), columns


def _alphabet(values: xr.DataArray) -> tuple[list[str], np.ndarray]:
    """Return the names of the distinct symbols, and each sample's index into those names."""
    samples = values.values
    symbols, codes = np.unique(
        samples.astype(str) if samples.dtype.kind == "O" else samples, return_inverse=True
    )
    names = [words.format_number(symbol).replace("undefined", "missing") for symbol in symbols]
    return names, codes.reshape(samples.shape)


def letters(chart: Chart, notes: list[str]) -> Panel:
    """Draw a string as coloured cells that wrap like text, or several strings, one per row."""
    values = chart.values
    row_count, column_count = grid_shape(values.shape)
    values = (
        values[:row_count, :column_count]
        if values.ndim == 2
        else values[(slice(row_count * column_count),) * values.ndim]
    )
    if values.size < chart.values.size:
        notes.append(f"Only {values.size:,} of the {chart.values.size:,} letters are drawn.")
    names, codes = _alphabet(values)
    row, column = np.divmod(np.arange(codes.size), column_count)
    panel = Panel("", "place in the row", "", equal_aspect=True)
    palette: Any = LETTER_COLOURS
    if len(names) == 2:  # make the rarer symbol stand out
        palette = (theme.BLUE, theme.PALE) if codes.mean() > 0.8 else (theme.PALE, theme.BLUE)
    elif len(names) > len(palette):
        palette = interp_palette(theme.SEQUENTIAL[60:], len(names))
    is_labelled = codes.size <= MAX_LABELLED_LETTERS and max(map(len, names)) < 3
    has_legend = len(names) <= charts.MAX_SYMBOLS and not is_labelled
    for code, (name, colour) in enumerate(zip(names, palette, strict=False)):
        i, j = row[codes.ravel() == code], column[codes.ravel() == code]
        legend = name if has_legend else None
        border = "white" if column_count <= 50 else None
        panel.boxes(
            (j - 0.5, j + 0.5, i - 0.5, i + 0.5), legend, colour, line_color=border, name=name
        )
        if is_labelled:
            ink = "white" if RGB.from_hex_string(colour).brightness < 0.5 else theme.INK
            panel.text(j, i, name, ink)
    panel.hide()
    if codes.ndim == 2:
        panel.label(y=words.label(values[values.dims[0]]))
        axes.set_category_ticks(panel, "y", values[values.dims[0]])
    elif row_count > 1:
        panel.label(y="row start")
        starts = column_count * np.arange(row_count)
        axes.set_category_ticks(panel, "y", xr.DataArray(starts))
    else:
        panel.axes["y"].is_visible = False
    panel.ticks("x", np.arange(0, column_count, max(1, column_count // 10)))
    panel.x.limit(-0.5, column_count - 0.5)
    panel.y.limit(row_count - 0.5, -0.5)
    panel.height = min(360, 90 + CELL_PIXELS * row_count)
    return panel


def _lanes_height(count: int) -> int:
    return min(360, 110 + CELL_PIXELS * count)


def raster(chart: Chart, notes: list[str]) -> Panel:
    """Draw one row per symbol, with a tick wherever that symbol occurs."""
    names, codes = _alphabet(chart.values)
    panel, x = axes.make_panel(chart.values, words.name(chart.values))
    for code in range(len(names)):
        positions = x[
            decimation.thin_indices(np.flatnonzero(codes == code), len(x), axes.DECIMATION_BUCKETS)
        ]
        strokes: dict[str, Any] = {
            "x0": positions,
            "x1": positions,
            "y0": code - 0.35,
            "y1": code + 0.35,
        }
        panel.draw("segment", strokes, line_color=theme.BLUE)
    axes.set_category_ticks(panel, "y", xr.DataArray(names))
    panel.y.limit(-0.5, len(names) - 0.5)
    panel.height = _lanes_height(len(names))
    return panel


def episodes(chart: Chart, notes: list[str]) -> Panel:
    """Draw one row per heart rhythm, with a bar for each of its episodes."""
    names, codes = _alphabet(chart.values)
    start, stop = chart.context["start"], chart.context["stop"]
    ends = xr.DataArray(
        [0, 0], {"time": ("time", [float(start.min()), float(stop.max())], start.attrs)}
    )
    panel, _ = axes.make_panel(ends, "rhythm")
    panel.boxes((start, stop, codes - 0.35, codes + 0.35), line_color=theme.BLUE, name="values")
    full_names = traces.RHYTHM_NAMES | {"N": "normal"}
    panel.ticks("y", range(len(names)), [full_names.get(name, name) for name in names])
    panel.y.limit(-0.5, len(names) - 0.5)
    panel.height = _lanes_height(len(names))
    return panel
