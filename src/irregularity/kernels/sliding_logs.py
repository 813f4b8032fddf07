"""Sums of log match counts in sliding windows, for ApEn.

Each template's matches at all lags are found once, as a row of bits. Its count in any
window is then the difference of two prefix counts. Logarithms come from a fixed-point
table: sums of integers do not depend on how the work was split between threads.
"""

from typing import NamedTuple

import numpy as np

from irregularity.kernels import lags
from irregularity.kernels.bits import ALL, WORD, bits_below, popcount, word_of
from irregularity.kernels.jit import kernel
from irregularity.kernels.lags import TILE, Span, compare, narrow
from irregularity.kernels.request import Counts, Grid, Request, complete, fixed_logs, log_unit
from irregularity.runtime.arrays import Floats, Ints, Words

LOOKUP_COST = 1.5  # nanoseconds for one template in one window
TILE_BYTES = 4 << 20  # long windows get fewer templates a tile, to keep its rows this small


class _Plan(NamedTuple):
    lengths: Ints
    delay: int
    grid: Grid
    logarithms: Ints
    tile: int


@kernel
def _match_rows(
    u: Floats, v: Floats, radii: Floats, start: int, first_lag: int, plan: _Plan, out: Words
) -> None:
    """Fill ``out[length, r, word, t]`` for the templates from ``start`` on."""
    lengths, delay = plan.lengths, plan.delay
    alive = np.empty(out.shape[-1], np.uint64)
    words = np.empty((len(radii), len(alive) + (lengths[-1] - 1) * delay), np.uint64)
    for word in range(out.shape[2]):
        compare(u, v, start, first_lag + word * WORD, radii, words)
        for r in range(len(radii)):
            alive[:] = ALL
            length = 0
            for i, wanted in enumerate(lengths):
                while length < wanted:
                    narrow(alive, words[r, length * delay :])
                    length += 1
                for t in range(len(alive)):
                    out[i, r, word, t] = alive[t]


@kernel
def _prefix_counts(rows: Words, before: Ints) -> None:
    before[0] = 0
    for word in range(1, len(rows)):
        for t in range(rows.shape[1]):
            before[word, t] = before[word - 1, t] + popcount(rows[word - 1, t])


@kernel
def _sum_window(
    rows: Words, before: Ints, first: int, count: int, first_lag: int, logarithms: Ints
) -> tuple[int, int]:
    """Sum the logs, and count the matched, for a window of ``count`` templates from ``first``."""
    total = matched = 0
    for signed in range(max(first, 0), min(first + count, rows.shape[1])):
        t = np.uint64(signed)
        low = first - signed - first_lag
        high = low + count
        found = before[word_of(high), t] + popcount(rows[word_of(high), t] & bits_below(high))
        found -= before[word_of(low), t] + popcount(rows[word_of(low), t] & bits_below(low))
        total += logarithms[np.uint64(found)]
        matched += found > 0
    return total, matched


@kernel
def _add_sums(u: Floats, v: Floats, radii: Floats, plan: _Plan, span: Span, out: Ints) -> None:
    """Add to ``out[row, length, r, window, (log sum, matched), time]``."""
    sizes, origins, step, _ = plan.grid
    samples = u.shape[1] - 2 * WORD
    for row in range(len(out)):
        for start in range(span.start, span.stop, plan.tile):
            size = min(plan.tile, span.stop - start)
            first_lag = -min(sizes[-1], start + size)
            words = (min(sizes[-1], samples - start) - first_lag) // WORD + 1
            rows = np.empty((len(plan.lengths), radii.shape[1], words, size), np.uint64)
            before = np.empty((words, size), np.int64)
            _match_rows(u[row], v[row], radii[row], start, first_lag, plan, rows)
            for i, r in np.ndindex(rows.shape[:2]):
                bits = rows[i, r]
                _prefix_counts(bits, before)
                for w in range(len(sizes)):
                    count = sizes[w] - (plan.lengths[i] - 1) * plan.delay
                    origin = origins[w] + span.first_time * step
                    lowest = max(0, start - count + 1) - origin
                    highest = min(start + size - 1, samples - sizes[w]) - origin
                    stop = min(out.shape[-1], highest // step + 1)
                    for time in range(max(0, -(-lowest // step)), stop):
                        first = origin + time * step - start
                        sums = _sum_window(bits, before, first, count, first_lag, plan.logarithms)
                        out[row, i, r, w, 0, time] += sums[0]
                        out[row, i, r, w, 1, time] += sums[1]


def _templates_seen(batch: Floats, length: int, delay: int) -> Ints:
    """Give [row, i]: the number of complete templates that start before sample i."""
    whole = complete(batch, length, delay)
    seen = np.zeros((len(batch), whole.shape[1] + 1), np.int64)
    np.cumsum(whole, axis=1, out=seen[:, 1:])
    return seen


def _log_sums(u: Floats, v: Floats, radii: Floats, plan: _Plan) -> Ints:
    templates = lags.padded(u)
    targets = templates if v is u else lags.padded(v)

    def add(rows: slice, span: Span, out: Ints) -> None:
        _add_sums(templates[rows], targets[rows], radii[rows], plan, span, out)

    grid = plan.grid
    shape = (len(plan.lengths), radii.shape[1], len(grid.sizes), 2)
    lookups = shape[0] * shape[1] * np.minimum(grid.sizes / grid.step, grid.times).sum()
    words = 2 * grid.sizes[-1] / WORD + 1
    cost = words * lags.word_cost(shape[1], int(plan.lengths[-1])) + lookups * LOOKUP_COST
    return lags.accumulate(add, u, shape, grid, cost)


def count(u: Floats, v: Floats, radii: Floats, request: Request, grid: Grid) -> Counts:
    """Give Phi(m) - Phi(m + 1) and the unmatched templates, over (row, m, r, window, time)."""
    longest, lengths, delay = int(grid.sizes[-1]), request.lengths(), request.delay
    unit = log_unit(longest)
    logarithms = fixed_logs(np.arange(longest + 1), unit)
    row_bytes = len(lengths) * radii.shape[1] * (longest // 4 + 8)
    tile = min(TILE, max(TILE // 8, TILE_BYTES // row_bytes))
    sums = _log_sums(u, v, radii, _Plan(np.array(lengths), delay, grid, logarithms, tile))

    shape = (len(u), len(request.orders), radii.shape[1], len(grid.sizes), grid.times)
    phi_drop, unmatched = np.zeros(shape), np.zeros(shape, np.int64)
    for i, length in enumerate(lengths):
        seen_u = _templates_seen(u, length, delay)
        seen_v = seen_u if v is u else _templates_seen(v, length, delay)
        for w, size in enumerate(grid.sizes):
            fitting = grid.fitting(w, u.shape[1])
            times, starts = slice(fitting.start, fitting.stop), grid.starts(w, fitting)
            ends = starts + size - (length - 1) * delay
            own, sought = (s[:, None, ends] - s[:, None, starts] for s in (seen_u, seen_v))
            divisor = np.where((own > 0) & (sought > 0), own, np.nan)
            phi = (sums[:, i, :, w, 0, times] - own * logarithms[sought]) * unit / divisor
            for j in np.flatnonzero((request.orders == length) | (request.orders == length - 1)):
                phi_drop[:, j, :, w, times] += phi if request.orders[j] == length else -phi
                unmatched[:, j, :, w, times] += own - sums[:, i, :, w, 1, times]
            phi_drop[..., w, : fitting.start] = phi_drop[..., w, fitting.stop :] = np.nan
    return {"phi_drop": phi_drop, "unmatched": unmatched}
