"""Helpers for the measures that work on explicit templates: embedding, scaling and batching."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from irregularity.kernels.request import Grid
from irregularity.runtime import progress
from irregularity.runtime.arrays import FloatArray, IntArray

MAX_BATCH_VALUES = 1 << 21  # the size limit of a temporary array that covers many rows


def embed(values: NDArray, length: int, delay: int = 1) -> NDArray:
    """Return the time-delay embedding of the last axis, as a view [coordinate, ..., start]."""
    runs = sliding_window_view(values, (length - 1) * delay + 1, axis=-1)
    return np.moveaxis(runs[..., ::delay], -1, 0)


def exponents(values: FloatArray) -> NDArray[np.int32]:
    """Return, for each row, the exponent of the power of two just above its largest magnitude."""
    lowest, highest = (f.reduce(values, axis=-1, keepdims=True) for f in (np.fmin, np.fmax))
    return np.frexp(np.nan_to_num(np.maximum(-lowest, highest)))[1].clip(-1022, 1023)


def rescale_exactly(values: FloatArray) -> FloatArray:
    """Scale each row exactly, by a power of two, so its squares neither overflow nor underflow."""
    return values * np.ldexp(1.0, -exponents(values))


def map_row_batches(rows: int, values_each: int, work: Callable[[slice], NDArray]) -> NDArray:
    """Call ``work`` on slices of the rows, to limit its memory, and concatenate the results."""
    size = max(1, MAX_BATCH_VALUES // values_each)
    parts = progress.map_with_progress(
        range(0, rows, size), lambda first: work(slice(first, first + size))
    )
    return np.concatenate(parts)


def overlap(grid: Grid, times: int) -> bool:
    """Return whether a sample lies in at least ``times`` of the longest windows."""
    return grid.times >= times and grid.step * times <= grid.sizes[-1]


def map_windows(
    series: FloatArray,
    grid: Grid,
    work: Callable[[FloatArray, IntArray, int], FloatArray],
    shape: tuple[int, ...] = (),
    costs: Sequence[float] | None = None,
) -> FloatArray:
    """Return an array [*shape, window, time] of ``work(segment, starts, size)`` for each size.

    ``segment`` is the part of the series that the windows cover, and ``starts`` are relative to it.
    Windows that do not fit in the series are NaN. ``costs`` weights the progress of each size.
    """
    result = np.full((*shape, len(grid.sizes), grid.times), np.nan)
    with progress.steps(costs or len(grid.sizes)) as advance:
        for w, size in enumerate(grid.sizes.tolist()):
            if times := grid.fitting(w, len(series)):
                starts = grid.starts(w, times)
                segment = series[starts[0] : starts[-1] + size]
                result[..., w, times.start : times.stop] = work(segment, starts - starts[0], size)
            advance()
    return result
