"""Choosing the x axis of a chart, and marking the values that cannot be placed on its y axis."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr

from irregularity.plots import decimation, theme
from irregularity.plots.automatic import charts, words
from irregularity.plots.panel import Panel
from irregularity.plots.time_axis import TimeAxis
from irregularity.runtime.arrays import BoolArray, FloatArray

DECIMATION_BUCKETS = 2500  # more than the panel has pixels, so that zooming shows detail
MAX_WHOLE_TICKS = 12
MAX_CATEGORY_TICKS = 200  # each back end thins them further, to what fits


def set_category_ticks(panel: Panel, axis: str, coordinate: xr.DataArray) -> None:
    """Label the positions 0, 1, 2 and so on with a coordinate's values."""
    step = -(-len(coordinate) // MAX_CATEGORY_TICKS)
    values = coordinate.values[::step]
    texts = [words.format_number(value) for value in values]
    if coordinate.dtype.kind == "f":
        rounded = [f"{value:.3g}" for value in values]
        if len(set(rounded)) == len(rounded):
            texts = [words.format_number(float(text)) for text in rounded]
    elif coordinate.name == "measure":
        texts = [words.spell_out(text) for text in texts]
    panel.ticks(axis, np.arange(0, len(coordinate), step), texts)


def set_whole_ticks(panel: Panel, axis: str, values: Any) -> None:
    """Put ticks only at whole numbers, if the values are whole and a back end might not."""
    finite = np.asarray(values, float)[np.isfinite(values)]
    if finite.size and charts.is_whole(finite) and np.ptp(finite) <= MAX_WHOLE_TICKS:
        positions = np.arange(finite.min(), finite.max() + 1)
        panel.ticks(axis, positions, [words.format_number(value) for value in positions])


def make_panel(
    values: xr.DataArray, y: str, *, cells: bool = False, log_y: bool = False
) -> tuple[Panel, FloatArray]:
    """Return a panel whose x axis is the last dimension of ``values``, and the x positions.

    ``y`` is the label of the y axis. If ``cells`` is true, the values of any dimension but time are
    spaced evenly.
    """
    x = values[values.dims[-1]]
    if x.name == "sample" and "sample_time" in values.coords:
        x = values["sample_time"]
    if x.name in ("time", "sample_time"):
        axis = TimeAxis(x)
        panel = Panel("", axis.label, y, time=axis, zoom="width", pixels=DECIMATION_BUCKETS)
        panel.x.limit(axis.positions[0], axis.positions[-1])
        positions = axis.positions
        if axis.counts_samples:
            set_whole_ticks(panel, "x", positions)
    elif cells or x.dtype.kind not in "iuf":
        x_label = "" if x.name == "variable" else words.label(x)
        panel = Panel("", x_label, y, pixels=DECIMATION_BUCKETS)
        set_category_ticks(panel, "x", x)
        panel.axes["x"].has_grid = False
        panel.x.limit(-0.5, len(x) - 0.5)
        positions = np.arange(len(x), dtype=float)
    else:
        log: Any = "xy" if log_y else "x" if charts.is_geometric(x) else ""
        panel = Panel("", words.label(x), y, log=log, pixels=DECIMATION_BUCKETS)
        positions = x.values.astype(float)
        if x.dtype.kind in "iu" and len(x) <= 12:
            panel.ticks("x", x.values, [words.format_number(value) for value in x.values])
        elif log:
            set_log_ticks(panel, "x", positions)
    return panel, positions


def set_log_ticks(panel: Panel, axis: str, values: FloatArray) -> None:
    """Label a logarithmic axis with plain numbers, if it spans at most four decades.

    An axis of fewer than two and a half decades also gets ticks at 2 and 5.
    """
    low, high = np.log10([np.nanmin(values), np.nanmax(values)])
    if high - low <= 4:
        powers = 10.0 ** np.arange(np.floor(low), np.ceil(high) + 1)
        positions = np.outer(powers, [1, 2, 5] if high - low < 2.5 else [1]).ravel()
        panel.ticks(axis, positions, [words.format_number(value) for value in positions])


def _leading_padding(missing: BoolArray, expected: Any) -> BoolArray:
    """Mask the first ``expected`` values of a leading run of NaN, or all if it has one more."""
    run = np.logical_and.accumulate(missing, axis=-1)
    # A measure of the increments starts one sample later.
    is_all_padding = run.sum(axis=-1, keepdims=True) <= expected + 1
    return np.asarray(run & (is_all_padding | (np.arange(run.shape[-1]) < expected)))


def _padding_lengths(values: xr.DataArray, centred: bool) -> tuple[Any, Any]:
    """Return how many values at the start and at the end of each row have no complete window."""
    window, step = values.coords.get("window"), values.attrs.get("step", 1)
    if window is not None and window.dtype.kind in "iuf":
        sizes = window.broadcast_like(values).transpose(*values.dims).values[..., :1]
        if window.attrs.get("units") == "s" and "time" in values.dims:
            axis = TimeAxis(values["time"])
            seconds = axis.positions / (1000 if axis.dates else 1)
            extent = sizes / 2 if centred else sizes
            first, last = np.searchsorted(seconds, [seconds[0] + extent, seconds[-1] - extent])
            return first, len(seconds) - last
        if not isinstance(step, str):
            after = (sizes - 1) // 2 if centred else np.zeros_like(sizes)
            return np.ceil((sizes - 1 - after) / step), after // step
    unknown = np.where(np.isnan(values.values).all(axis=-1, keepdims=True), 0, np.inf)
    return unknown, unknown


def edge_padding_mask(values: xr.DataArray) -> BoolArray:
    """Mask the NaN at the ends of the time axis, where the window extends beyond the series."""
    if "fits" in values.coords:
        return ~values["fits"].broadcast_like(values).transpose(*values.dims).values.astype(bool)
    missing = np.isnan(values.values)
    if values.dims[-1] not in charts.SEQUENCE_DIMS or charts.is_signal(values):
        return np.zeros_like(missing)
    centred = values.attrs.get("align", "end") != "end"
    before, after = _padding_lengths(values, centred)
    padding = _leading_padding(missing, before)
    if centred:
        padding = padding | _leading_padding(missing[..., ::-1], after)[..., ::-1]
    return padding


def mark_undefined(
    panel: Panel,
    x: FloatArray,
    rows: FloatArray,
    colours: Sequence[str],
    skipped: BoolArray,
    log: bool = False,
) -> None:
    """Mark each row's inf at the top of the panel and its NaN at the bottom, in its colour."""
    rows, skipped = np.atleast_2d(rows, skipped)
    if not np.isfinite(rows).any():
        panel.ticks("y", [])
        panel.label(y="no value is finite")
    kinds = [
        (np.isposinf(rows), "∞", "triangle", "top"),
        (np.isneginf(rows), "−∞", "inverted_triangle", "bottom"),
        ((rows == 0) & log, "0", "inverted_triangle", "bottom"),
        (np.isnan(rows) & ~skipped, "undefined", "x", "bottom"),
    ]
    scale, unscale = (np.log10, lambda power: 10.0**power) if log else (float, float)
    low, high = map(scale, panel.y.limits)
    step = 0.045 * (high - low)
    lanes = {"top": 0, "bottom": 0}  # each row's marks get a lane, so that they do not overlap
    for row, colour in enumerate(colours):
        for edge in lanes:
            present = [
                (mask, legend, marker)
                for mask, legend, marker, marker_edge in kinds
                if marker_edge == edge and mask[row].any()
            ]
            if present:
                lanes[edge] += 1
            offset = step * (lanes[edge] - 0.7)
            y = unscale(high + offset if edge == "top" else low - offset)
            for mask, legend, marker in present:
                positions = x[decimation.thin_indices(np.flatnonzero(mask[row]), len(x))]
                tips = [panel.x_tip(), ("value", legend)]
                panel.dots(
                    positions, y, None, colour, marker=marker, tips=tips, name=legend, size=8
                )
    for mask, legend, marker, _ in kinds:
        if mask.any():
            panel.dots(x[0], np.nan, legend, theme.GREY, marker=marker, tips=(), size=8)
    panel.y.limit(unscale(low - step * lanes["bottom"]), unscale(high + step * lanes["top"]))
