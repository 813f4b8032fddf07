"""Matching pairs in sliding windows, for SampEn.

A pair enters the window with its later template and leaves with its earlier one. So each
template's matches behind it and ahead of it are counted once, and every window's total is
a running sum.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from irregularity.kernels import lags
from irregularity.kernels.bits import ALL, NONE, WORD, bits_below, popcount
from irregularity.kernels.jit import kernel
from irregularity.kernels.lags import TILE, Span, compare, narrow
from irregularity.kernels.request import Counts, Grid, Request
from irregularity.runtime import progress
from irregularity.runtime.arrays import Floats, Ints, Words

Tallies = NDArray[np.int32]


class _Plan(NamedTuple):
    orders: Ints
    delay: int
    # [m, w] to [m, w + 1]: the lags that fit window w but no smaller one. Counting by
    # bands lets the larger windows reuse the counts of the smaller.
    bands: Ints
    grid: Grid


@kernel
def _band_mask(low: int, high: int, ahead: bool) -> np.uint64:
    low, high = max(low, 0), min(high, WORD)
    if low >= high:
        return NONE
    if not ahead:  # looking back, the longest lag is the lowest bit
        low, high = WORD - high, WORD - low
    return (ALL if high == WORD else bits_below(high)) & ~bits_below(low)


@kernel
def _tally(alive: Words, present: Words, close: Words, mask: np.uint64, out: Tallies) -> None:
    for t in range(len(alive)):
        partners = alive[t] & present[t] & mask
        out[0, t] += popcount(partners)
        out[1, t] += popcount(partners & close[t])


@kernel
def _count_tile(
    u: Floats, v: Floats, radii: Floats, start: int, ahead: bool, plan: _Plan, out: Tallies
) -> None:
    """Fill ``out[m, r, band, (matches, extended), t]`` for the templates from ``start`` on."""
    orders, delay, bands, _ = plan
    size = out.shape[-1]
    alive = np.empty(size, np.uint64)
    # The last row says which partners exist; only an extra, infinite radius overwrites it.
    words = np.full((out.shape[1] + 1, size + orders[-1] * delay), ALL)
    room = len(u) - 2 * WORD - start if ahead else start + size
    for lag in range(bands[0, 0], min(bands[0, -1], room), WORD):
        compare(u, v, start, lag if ahead else 1 - WORD - lag, radii, words)
        for r in range(out.shape[1]):
            alive[:] = ALL
            length = 0
            for i, m in enumerate(orders):
                while length < m:
                    narrow(alive, words[r, length * delay :])
                    length += 1
                for w in range(out.shape[2]):
                    mask = _band_mask(bands[i, w] - lag, bands[i, w + 1] - lag, ahead)
                    if mask != NONE:
                        last = m * delay
                        _tally(alive, words[-1, last:], words[r, last:], mask, out[i, r, w])


@kernel
def _book(counts: Tallies, sign: int, past_edge: int, step: int, changes: Ints) -> None:
    """Add each template's counts at the first time when a window's edge has reached it."""
    time = max(0, -(-past_edge // step))
    reached = time * step - past_edge
    for t in range(counts.shape[1]):
        if t > reached:
            time += 1
            reached += step
        if time >= changes.shape[1]:
            break
        changes[0, np.uint64(time)] += sign * counts[0, t]
        changes[1, np.uint64(time)] += sign * counts[1, t]


@kernel
def _add_changes(
    earlier: Floats, later: Floats, radii: Floats, plan: _Plan, span: Span, out: Ints
) -> None:
    """Add to ``out[row, m, r, window, (matches, extended), time]`` the pairs that come and go."""
    sizes, origins, step, times = plan.grid
    last_start = origins.max() + (times - 1) * step
    for row in range(len(out)):
        for start in range(span.start, span.stop, TILE):
            for side in range(2 if start < last_start else 1):
                ahead = side == 1
                u, v = (earlier[row], later[row]) if ahead else (later[row], earlier[row])
                counts = np.zeros((*out.shape[1:5], min(TILE, span.stop - start)), np.int32)
                _count_tile(u, v, radii[row], start, ahead, plan, counts)
                for i, r, w in np.ndindex(counts.shape[:3]):
                    if w > 0:
                        for kind in range(2):
                            for t in range(counts.shape[-1]):
                                counts[i, r, w, kind, t] += counts[i, r, w - 1, kind, t]
                    edge = int(origins[w]) + span.first_time * step - 1
                    if not ahead:
                        edge += int(sizes[w] - plan.orders[i] * plan.delay)
                    _book(counts[i, r, w], 1 - 2 * side, start - edge, step, out[row, i, r, w])


def count_at_lags(
    earlier: Floats, later: Floats, radii: Floats, request: Request, grid: Grid, between: range
) -> Counts:
    """Count, over (row, m, r, window, time), the pairs whose lag is in ``between``."""
    orders, delay = request.orders, request.delay
    bands = np.full((len(orders), len(grid.sizes) + 1), between.start, np.int64)
    bands[:, 1:] = np.clip(grid.sizes - delay * orders[:, None], between.start, between.stop)
    plan = _Plan(orders, delay, bands, grid)
    shape = (len(orders), radii.shape[1], len(grid.sizes), 2)
    if orders[0] == 0 or np.isnan(earlier).any() or np.isnan(later).any():
        radii = np.hstack([radii, np.full((len(radii), 1), np.inf)])
    u = lags.padded(earlier)
    v = u if later is earlier else lags.padded(later)

    def add(rows: slice, span: Span, out: Ints) -> None:
        _add_changes(u[rows], v[rows], radii[rows], plan, span, out)

    words = 2 * (bands[0, -1] - between.start) / WORD + 1
    cost = words * lags.word_cost(radii.shape[1], int(orders[-1]) + 1) + 2 * np.prod(shape)
    totals = lags.accumulate(add, earlier, shape, grid, cost)
    np.cumsum(totals, axis=-1, out=totals)
    for w in range(len(grid.sizes)):
        fitting = grid.fitting(w, earlier.shape[1])
        totals[..., w, :, : fitting.start] = totals[..., w, :, fitting.stop :] = 0
    return {"matches": totals[..., 0, :], "extended": totals[..., 1, :]}


def count(u: Floats, v: Floats, radii: Floats, request: Request, grid: Grid) -> Counts:
    """Count the matching pairs in every window, over (row, m, r, window, time)."""
    longest = int(grid.sizes[-1])
    if not request.cross:
        return count_at_lags(u, u, radii, request, grid, range(request.theiler + 1, longest + 1))
    with progress.steps(2) as advance:
        counts = count_at_lags(u, v, radii, request, grid, range(longest + 1))
        advance()
        for name, more in count_at_lags(v, u, radii, request, grid, range(1, longest + 1)).items():
            counts[name] += more
        advance()
    return counts
