"""Counting matches in batches of series of equal length, and in sliding windows.

These functions choose a kernel from the lengths of the series and from estimates of the run time.
The sliding kernels compare each pair of samples once for all windows, which is faster than counting
each window separately if the windows overlap enough.
"""

from collections.abc import Callable

import numpy as np

from irregularity.kernels import (
    by_equality,
    by_rank,
    lags,
    one_sampen,
    per_window_tolerance,
    rank_bitsets,
    short_pairs,
    short_ranks,
    sliding_logs,
    sliding_pairs,
    uncompiled,
    whole,
)
from irregularity.kernels.bits import WORD
from irregularity.kernels.request import Counts, Grid, Request
from irregularity.runtime import progress
from irregularity.runtime.arrays import FloatArray

MAX_UNSORTED_SAMPLES = 2000  # for a single window longer than this, `by_rank` is faster


def _count_by_lags(
    u: FloatArray, v: FloatArray, radii: FloatArray, request: Request, grid: Grid
) -> Counts:
    counts: Counts = {}
    kernels: list[Callable[..., Counts]] = []
    if request.pairs:
        kernels.append(sliding_pairs.count)
    if request.logs:
        kernels.append(sliding_logs.count)
    with progress.steps(len(kernels)) as advance:
        for count_with in kernels:
            counts |= count_with(u, v, np.ascontiguousarray(radii), request, grid)
            advance()
    return counts


def _count_by_rank(u: FloatArray, v: FloatArray, radii: FloatArray, request: Request) -> Counts:
    def count_row(row: int) -> Counts:
        templates = u[row]
        return whole.count(templates, templates if v is u else v[row], radii[row], request)

    parts = progress.map_with_progress(range(len(u)), count_row)
    return {name: np.array([part[name] for part in parts]) for name in parts[0]}


def _uses_uncompiled(u: FloatArray, request: Request) -> bool:
    """Return whether nothing is compiled yet, so `whole` would count this series with numpy."""
    kernels = short_ranks, short_pairs, rank_bitsets
    if len(u) > 1 or any(module.is_compiled() for module in kernels):
        return False
    return uncompiled.within_budget(u.shape[1], int(request.orders[-1]) + 1)


def count_rows(u: FloatArray, v: FloatArray, radii: FloatArray, request: Request) -> Counts:
    """Return counts [row, m, r] for whole series of equal length, given ``radii[row, r]``."""
    radii = np.ascontiguousarray(radii)  # one memory layout, so that each kernel is compiled once
    short = short_ranks if short_ranks.supports(u, request) else short_pairs
    is_short_sampen = u.shape[1] <= short.MAX_SAMPLES and one_sampen.is_single_sampen(
        u, radii, request
    )
    if is_short_sampen and not _uses_uncompiled(u, request):
        return short.count(u, radii, request)
    if u.shape[1] > MAX_UNSORTED_SAMPLES or u.shape != v.shape or len(u) == 1:
        return _count_by_rank(u, v, radii, request)
    counts = _count_by_lags(u, v, radii, request, Grid.single(u.shape[1]))
    return {name: values[..., 0, 0] for name, values in counts.items()}


def count_sliding(
    u: FloatArray, v: FloatArray, radii: FloatArray, request: Request, grid: Grid
) -> Counts:
    """Return counts [m, r, window, time], comparing each pair of samples once for all windows."""
    first = max(0, int(grid.origins.min()))
    last = int((grid.origins + grid.sizes).max()) + (grid.times - 1) * grid.step
    covered = slice(first, max(first + 1, last))
    row = u[None, covered]
    shifted = grid._replace(origins=grid.origins - first)
    counts = _count_by_lags(row, row if v is u else v[None, covered], radii[None], request, shifted)
    return {name: values[0] for name, values in counts.items()}


def is_sliding_faster(radii: int, request: Request, grid: Grid) -> bool:
    """Return whether sliding is estimated to be faster than counting each window separately."""
    longest = int(request.orders[-1]) + 1
    per_lag = lags.word_cost(radii, longest) / WORD
    covered = int(grid.sizes[-1]) + (grid.times - 1) * grid.step
    sliding = covered * (2 * grid.sizes[-1] + WORD) * per_lag
    separate = sum(
        size * (size + 4 * WORD) * per_lag
        if size <= MAX_UNSORTED_SAMPLES
        else radii * (1e5 + by_rank.typical_cost(size, longest))
        for size in grid.sizes.tolist()
    )
    return bool(sliding < separate * grid.times)


def count_sliding_if_faster(
    u: FloatArray, v: FloatArray, radii: FloatArray, request: Request, grid: Grid
) -> Counts | None:
    """Return counts [m, r, window, time], or None if counting each window separately is faster."""
    only_self_pairs = request.pairs and not (request.logs or request.cross or request.theiler)
    if only_self_pairs and radii.tolist() == [0] and grid.step < grid.sizes[-1]:
        return by_equality.pairs_in_windows(u, request, grid)
    if is_sliding_faster(len(radii), request, grid):
        return count_sliding(u, v, radii, request, grid)
    return None


def count_sliding_with_window_tolerance(
    u: FloatArray, radii: FloatArray, request: Request, grid: Grid
) -> Counts:
    """Return counts [m, r, window, time] for one series, given ``radii[r, window, time]``."""
    counts = request.empty_counts(*radii.shape)

    def add(cell: tuple[int, ...]) -> None:
        r, w = cell
        if times := grid.fitting(w, len(u)):
            time_slice = slice(times.start, times.stop)
            size = int(grid.sizes[w])
            starts = grid.starts(w, times)
            covered = u[starts[0] : starts[-1] + size]
            window_radii = radii[r, w, time_slice]
            part = per_window_tolerance.count(covered, window_radii, request, size, grid.step)
            for name, values in part.items():
                counts[name][:, r, w, time_slice] = values

    progress.map_with_progress(list(np.ndindex(radii.shape[:2])), add)
    return counts
