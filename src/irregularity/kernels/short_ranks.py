"""Counting matching pairs for one m and one r, in a few hundred to a few thousand samples.

After one sort, the matches of a sample form a range of ranks. Partners are processed in groups of
64 consecutive samples. Word k of a table of prefix bitsets has one bit set for each sample of the
group that ranks below k, so a sample's matches are the XOR of two words. A template's matches are
the AND of the words of its samples, each shifted right by its offset in the template. This is the
method of `rank_bitsets`, without its support for long series and missing samples.
"""

import numpy as np

from irregularity.kernels.bits import ALL, NONE, ONE, WORD, popcount
from irregularity.kernels.jit import is_ready, njit_internal, njit_no_alloc
from irregularity.kernels.one_sampen import Plan, count_with
from irregularity.kernels.request import Counts, Request
from irregularity.runtime.arrays import FloatArray, IntArray, WordArray

MIN_SAMPLES, MAX_SAMPLES = 300, 3000
MAX_REACH = 16  # the largest m * delay; consecutive groups of partners overlap by m * delay
LOWS, HIGHS, RANKS, MARKS, TABLE, WORDS, MATCHING = SCRATCH_ROWS = range(7)


@njit_internal
def _find_ranges(x: FloatArray, order: WordArray, radius: float, scratch: WordArray) -> None:
    """Store each sample's rank, and the range of ranks that match it. Leave the marks zeroed."""
    lows, highs, ranks, marks = scratch[LOWS], scratch[HIGHS], scratch[RANKS], scratch[MARKS]
    low = high = NONE
    samples = np.uint64(len(x))
    for rank in range(samples + ONE):
        marks[rank] = NONE
    for rank in range(samples):
        sample = order[rank]
        # Test the difference, as the definition does, so that exactly the radius is a match.
        while high < samples and x[order[high]] - x[sample] <= radius:
            high += ONE
        ranks[sample], highs[sample] = rank, high
        marks[high] += ONE
    # Matching is symmetric, so a sample's range starts after all the samples whose ranges end
    # before it.
    for rank in range(samples):
        low += marks[rank]
        lows[order[rank]], marks[rank] = min(low, highs[order[rank]]), NONE


@njit_internal
def _fill_table(first: int, samples: int, scratch: WordArray) -> None:
    """Set a bit in word k for each of the 64 samples from ``first`` that ranks below k."""
    ranks, marks, table = scratch[RANKS], scratch[MARKS], scratch[TABLE]
    for bit in range(min(WORD, samples - first)):
        marks[ranks[first + bit]] = ONE << np.uint64(bit)
    table[0] = below = NONE
    for rank in range(np.uint64(samples)):
        below |= marks[rank]
        table[rank + ONE] = below
    for bit in range(min(WORD, samples - first)):
        marks[ranks[first + bit]] = NONE


@njit_no_alloc
def _count(
    rows: FloatArray,
    orders: WordArray,
    radii: FloatArray,
    m: int,
    delay: int,
    theiler: int,
    scratch: WordArray,
    out: IntArray,
) -> None:
    """Fill ``out[row, (matches, extended)]``, comparing each template with later partners."""
    lows, highs, table = scratch[LOWS], scratch[HIGHS], scratch[TABLE]
    words = scratch[WORDS]
    matching = scratch[MATCHING]
    reach = m * delay
    starts = rows.shape[1] - reach
    for row in range(len(rows)):
        matches = extended = 0
        _find_ranges(rows[row], orders[row], radii[row, 0], scratch)
        for first in range(theiler + 1, starts, WORD - reach):
            partners = min(WORD - reach, starts - first)
            templates = first + partners - 1 - theiler
            _fill_table(first, rows.shape[1], scratch)
            for t in range(np.uint64(templates + reach)):
                words[t] = table[lows[t]] ^ table[highs[t]]
            for t in range(np.uint64(templates)):
                matching[t] = words[t] & ALL >> np.uint64(WORD - partners)
            # For the last templates, only some of the group's partners are late enough.
            for too_near in range(1, partners):
                matching[templates - partners + too_near] &= ALL << np.uint64(too_near)
            for k in range(1, m):
                shift = np.uint64(k * delay)
                for t in range(np.uint64(templates)):
                    matching[t] &= words[t + shift] >> shift
            for t in range(np.uint64(templates)):
                matches += popcount(matching[t])
                extended += popcount(matching[t] & words[t + np.uint64(reach)] >> np.uint64(reach))
        out[row, 0], out[row, 1] = matches, extended


def is_compiled() -> bool:
    """Return whether `count` can run without first being compiled."""
    return is_ready(_count)


def supports(rows: FloatArray, request: Request) -> bool:
    """Return whether the lengths of the series and of the templates are in range for `count`."""
    return (
        MIN_SAMPLES <= rows.shape[1] <= MAX_SAMPLES
        and int(request.orders[0]) * request.delay <= MAX_REACH
    )


def _fill(rows: FloatArray, radii: FloatArray, plan: Plan, out: IntArray) -> None:
    scratch = np.empty((len(SCRATCH_ROWS), rows.shape[1] + 1), np.uint64)
    values = rows.copy()  # always contiguous and writable, so numba compiles one version
    _count(values, values.argsort().view(np.uint64), radii, *plan, scratch, out)


def count(rows: FloatArray, radii: FloatArray, request: Request) -> Counts:
    """Return counts [row, 1, 1] for series with no gaps, given ``radii[row, 1]``."""
    samples = rows.shape[1]
    return count_with(_fill, rows, radii, request, samples * (30 + samples / 30))
