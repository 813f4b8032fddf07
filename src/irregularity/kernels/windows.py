"""Counts in windows: slide where the windows overlap enough, else take each on its own."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from irregularity.kernels import by_equality, lags, sliding_logs, sliding_pairs, whole
from irregularity.kernels.bits import WORD
from irregularity.kernels.request import Counts, Grid, Request
from irregularity.runtime import progress
from irregularity.runtime.arrays import Floats

LONGEST_UNSORTED = 2000  # a lone window longer than this is faster by rank
BATCH_SAMPLES = 1 << 20  # lone windows are copied out this many samples at a time


def batches(grid: Grid, samples: int) -> list[tuple[int, range]]:
    """List the windows that fit, as (window, times), in batches small enough to copy."""
    found = []
    for w, size in enumerate(grid.sizes.tolist()):
        fitting, batch = grid.fitting(w, samples), max(1, BATCH_SAMPLES // max(size, 4 * WORD))
        found += [(w, fitting[i : i + batch]) for i in range(0, len(fitting), batch)]
    return found


def cut_out(series: Floats, grid: Grid, w: int, times: range) -> Floats:
    """Copy window ``w`` at each of ``times`` into the rows of a matrix."""
    return sliding_window_view(series, int(grid.sizes[w]))[grid.starts(w, times)]


def _by_lags(u: Floats, v: Floats, radii: Floats, request: Request, grid: Grid) -> Counts:
    counts: Counts = {}
    kernels = [sliding_pairs.count] * request.pairs + [sliding_logs.count] * request.logs
    with progress.steps(len(kernels)) as advance:
        for count_with in kernels:
            counts |= count_with(u, v, np.ascontiguousarray(radii), request, grid)
            advance()
    return counts


def _by_rank(u: Floats, v: Floats, radii: Floats, request: Request) -> Counts:
    def count_row(row: int) -> Counts:
        templates = u[row]
        return whole.count(templates, templates if v is u else v[row], radii[row], request)

    parts = progress.over(range(len(u)), count_row)
    return {name: np.array([part[name] for part in parts]) for name in parts[0]}


def count_rows(u: Floats, v: Floats, radii: Floats, request: Request) -> Counts:
    """Count over (row, m, r) in many whole series of one length, given ``radii[row, r]``."""
    if u.shape[1] > LONGEST_UNSORTED or u.shape != v.shape or len(u) == 1:
        return _by_rank(u, v, radii, request)
    counts = _by_lags(u, v, radii, request, Grid.single(u.shape[1]))
    return {name: values[..., 0, 0] for name, values in counts.items()}


def count_sliding(u: Floats, v: Floats, radii: Floats, request: Request, grid: Grid) -> Counts:
    """Count over (m, r, window, time), comparing each pair of samples for all windows at once."""
    first = max(0, int(grid.origins.min()))
    last = int((grid.origins + grid.sizes).max()) + (grid.times - 1) * grid.step
    covered = slice(first, max(first + 1, last))
    row = u[None, covered]
    shifted = grid._replace(origins=grid.origins - first)
    counts = _by_lags(row, row if v is u else v[None, covered], radii[None], request, shifted)
    return {name: values[0] for name, values in counts.items()}


def count_separately(u: Floats, v: Floats, radii: Floats, request: Request, grid: Grid) -> Counts:
    """Count over (m, r, window, time), each window alone, with ``radii[r, window, time]``."""
    counts = request.blank(*radii.shape)
    work = batches(grid, len(u))
    with progress.steps(len(work)) as advance:
        for w, times in work:
            at = slice(times.start, times.stop)
            templates = cut_out(u, grid, w, times)
            targets = templates if v is u else cut_out(v, grid, w, times)
            part = count_rows(templates, targets, radii[:, w, at].T, request)
            for name, values in part.items():
                counts[name][:, :, w, at] = np.moveaxis(values, 0, -1)
            advance()
    return counts


def sliding_pays(radii: int, request: Request, grid: Grid) -> bool:
    """Say whether sliding should beat taking each window alone, by rough nanosecond costs."""
    longest = int(request.orders[-1]) + 1
    per_lag = lags.word_cost(radii, longest) / WORD
    covered = int(grid.sizes[-1]) + (grid.times - 1) * grid.step
    sliding = covered * (2 * grid.sizes[-1] + WORD) * per_lag
    alone = sum(
        size * (size + 4 * WORD) * per_lag
        if size <= LONGEST_UNSORTED
        else radii * (1e5 + size * longest * (15 + size / 4000))
        for size in grid.sizes.tolist()
    )
    return bool(sliding < alone * grid.times)


def count(u: Floats, v: Floats, radii: Floats, request: Request, grid: Grid) -> Counts:
    """Count over (m, r, window, time), given ``radii[r]`` or ``radii[r, window, time]``."""
    if radii.ndim == 1:
        plain_pairs = request.pairs and not (request.logs or request.cross or request.theiler)
        if plain_pairs and radii.tolist() == [0] and grid.step < grid.sizes[-1]:
            return by_equality.pairs_in_windows(u, request, grid)
        if sliding_pays(len(radii), request, grid):
            return count_sliding(u, v, radii, request, grid)
        radii = np.broadcast_to(radii[:, None, None], (len(radii), len(grid.sizes), grid.times))
    return count_separately(u, v, radii, request, grid)
