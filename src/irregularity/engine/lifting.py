"""Applying a measure's method for whole series to every channel and sliding window.

The results are arrays over (channel, m, r, window, time).
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from irregularity.engine.analysis import Analysis
from irregularity.engine.description import Measure
from irregularity.engine.methods import MatchCounting, Method, RowError, Rows
from irregularity.kernels.request import Counts
from irregularity.kernels.templates import MAX_BATCH_VALUES
from irregularity.runtime import progress

TOLERANCE = "tolerance"


class Layout(NamedTuple):
    """The shape and dtype of one array in a result."""

    shape: tuple[int, ...]
    dtype: type


def layouts(analysis: Analysis, measures: Sequence[Measure]) -> dict[str, Layout]:
    """Return the layout of each array that `compute` returns, without computing it.

    A measure's values are stored under its name, and each extra under "<name>_<extra>". The
    absolute tolerance has length 1 along the axes on which it does not vary.
    """
    cube = analysis.shape
    cube_by_scale = (*cube, np.size(analysis.settings.options.get("scales", 0)))
    window_axes = cube[3:] if analysis.per_window_sd else (1, 1)
    by_name = {TOLERANCE: Layout((cube[0], 1, cube[2], *window_axes), float)}
    for measure in measures:
        by_name[measure.name] = Layout(cube_by_scale if measure.by_scale else cube, float)
        for name, extra in measure.extras.items():
            dtype = np.int64 if extra.is_count else float
            by_name[f"{measure.name}_{name}"] = Layout(
                cube_by_scale if extra.by_scale else cube, dtype
            )
    return by_name


def _shared_method(measures: Sequence[Measure]) -> Method | MatchCounting:
    """Return a single method that computes all the measures of one pass."""
    if len(measures) == 1:
        return measures[0].method
    methods: list[Any] = [measure.method for measure in measures]
    return MatchCounting(
        any(method.pairs for method in methods), any(method.logs for method in methods)
    )


def _reported_arrays(measures: Sequence[Measure], counts: Counts, rows: Rows) -> Counts:
    """Convert a method's raw counts to each measure's values and extras."""
    arrays: Counts = {}
    for measure in measures:
        arrays[measure.name] = measure.value(counts, rows)
        arrays |= {f"{measure.name}_{name}": counts[name] for name in measure.extras}
    return arrays


def _located_error(error: RowError, measure: Measure, where: str) -> ValueError:
    """Build the error for a failure in a measure's function, with its location and settings."""
    cause = error.__cause__
    settings = ", ".join(f"`{name}={value!r}`" for name, value in error.settings.items())
    if settings:
        where += f", with {settings}"
    return ValueError(f"{measure.name} failed on {where}. {type(cause).__name__}: {cause}")


def _compute_whole_series(analysis: Analysis, measures: Sequence[Measure], rows: Rows) -> Counts:
    """Compute long channels a few at a time, as a method's temporary arrays cover all its rows."""
    method = _shared_method(measures)
    channels = len(rows.tolerance)
    batch_size = max(1, MAX_BATCH_VALUES // rows.inputs[0].shape[1])

    def compute_batch(first: int) -> Counts:
        batch = rows if channels <= batch_size else rows.select(slice(first, first + batch_size))
        try:
            return _reported_arrays(measures, method.compute_rows(batch), batch)
        except RowError as error:
            where = "the whole series" + analysis.series.channel_name(first + error.row)
            raise _located_error(error, measures[0], where) from error.__cause__

    if channels <= batch_size:
        arrays = compute_batch(0)
    else:
        starts = range(0, channels, batch_size)
        sizes = [min(batch_size, channels - first) for first in starts]
        parts = progress.map_with_progress(starts, compute_batch, sizes)
        arrays = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    arrays[TOLERANCE] = rows.tolerance[:, None]
    return {name: array[:, :, :, None, None] for name, array in arrays.items()}


def _compute_windows(
    analysis: Analysis, measures: Sequence[Measure], all_rows: Rows, channel: int
) -> Counts:
    """Compute one channel's arrays over (m, r, window, time), by sliding if that is faster."""
    windows = analysis.windows
    method = _shared_method(measures)
    assert windows is not None
    channel_rows = all_rows.select(slice(channel, channel + 1))
    fixed_tolerance = (
        {} if analysis.per_window_sd else {TOLERANCE: channel_rows.tolerance[..., None, None]}
    )
    counts = None
    if windows.grid and fixed_tolerance and method.sliding:
        counts = method.sliding(channel_rows, windows.grid)
    elif windows.grid and isinstance(method, MatchCounting):
        counts = method.per_window_sd(channel_rows, analysis.r.values, windows.grid)
    if counts:
        first_row = {name: values[None] for name, values in counts.items()}
        reported = {
            name: array[0]
            for name, array in _reported_arrays(measures, first_row, channel_rows).items()
        }
        return reported | (fixed_tolerance or {TOLERANCE: counts[TOLERANCE]})

    arrays: Counts = {
        name: np.full(shape[1:], np.nan if dtype is float else 0, dtype)
        for name, (shape, dtype) in layouts(analysis, measures).items()
    }
    batches = windows.batches(max(measure.min_samples(all_rows.settings) for measure in measures))
    costs = [
        len(times) * (method.cost(size, all_rows.settings) or size) for _, times, _, size in batches
    ]
    with progress.steps(costs) as advance:
        for window_index, times, starts, size in batches:
            inputs = tuple(
                sliding_window_view(samples[0], size)[starts] for samples in channel_rows.inputs
            )
            if fixed_tolerance:
                tolerance = channel_rows.tolerance.repeat(len(times), 0)
            else:
                tolerance = analysis.tolerances(inputs)
            rows = Rows(inputs, tolerance, all_rows.settings)
            try:
                batch_arrays = _reported_arrays(measures, method.compute_rows(rows), rows)
            except RowError as error:
                first = analysis.series.first + starts[error.row]
                where = f"the window of {size} samples from {first} to {first + size - 1}"
                where += analysis.series.channel_name(channel)
                raise _located_error(error, measures[0], where) from error.__cause__
            if not fixed_tolerance:
                batch_arrays[TOLERANCE] = tolerance[:, None]
            for name, values in batch_arrays.items():
                arrays[name][:, :, window_index][:, :, times] = np.moveaxis(values, 0, 2)
            advance()
    return arrays | fixed_tolerance


def _restore_axis_order(analysis: Analysis, values: NDArray) -> NDArray:
    """Put the axes m and window, which were sorted, back in the order that the user passed."""
    for position, axis in ((1, analysis.settings.m), (3, analysis.settings.window)):
        if axis and values.shape[position] > 1 and (np.diff(axis.values) < 0).any():
            values = values.take(np.argsort(np.argsort(axis.values)), axis=position)
    return values


def compute(analysis: Analysis, measures: Sequence[Measure], rows: Rows) -> Counts:
    """Compute the arrays that `layouts` lists, from the analysis's ``rows``."""
    rows = measures[0].preprocess(rows) if measures[0].preprocess else rows
    if analysis.windows is None:
        arrays = _compute_whole_series(analysis, measures, rows)
    else:
        channels = range(len(rows.tolerance))
        parts = progress.map_with_progress(
            channels, lambda channel: _compute_windows(analysis, measures, rows, channel)
        )
        arrays = {
            name: array[None] if len(parts) == 1 else np.stack([part[name] for part in parts])
            for name, array in parts[0].items()
        }
    return {name: _restore_axis_order(analysis, array) for name, array in arrays.items()}
