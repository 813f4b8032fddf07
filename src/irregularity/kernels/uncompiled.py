"""Counting matches in a short series with plain numpy, before any kernel has been compiled.

Compiling takes seconds, whereas this takes milliseconds. It uses the prefix bitsets of
`rank_bitsets`, with all the templates in a single block.
"""

import numpy as np
from numpy.typing import NDArray

from irregularity.kernels.bits import WORD
from irregularity.runtime.arrays import FloatArray, IntArray

MAX_SAMPLES = 8000  # the size of the tables is quadratic in the number of samples
TIME_BUDGET = 0.5  # total estimated seconds, after which compiling is worth the wait
_spent = 0.0


def _cost(samples: int, longest: int) -> float:
    return 1e-3 + 2.5e-10 * longest * samples**2


def within_budget(samples: int, longest: int) -> bool:
    """Return whether the series is short enough, and enough of the time budget is left."""
    return samples <= MAX_SAMPLES and _spent + _cost(samples, longest) <= TIME_BUDGET


def matching_ranks(
    values: FloatArray, ordered: FloatArray, radius: float
) -> tuple[IntArray, IntArray]:
    """Return the range of indices of ``ordered`` within ``radius`` of each value; empty for NaN.

    The binary search tests the difference, as the definition does, because ``value + radius`` would
    be rounded.
    """
    padded = np.append(ordered, np.inf)
    low, high = np.zeros((2, len(values)), np.int64)
    with np.errstate(over="ignore"):
        for stride in 1 << np.arange(len(ordered).bit_length())[::-1]:
            low += stride * (values - padded.take(low + stride - 1, mode="clip") > radius)
            high += stride * (padded.take(high + stride - 1, mode="clip") - values <= radius)
    return low, high


def count(
    u: FloatArray, v: FloatArray, longest: int, delay: int, radius: float
) -> tuple[NDArray[np.int32], IntArray]:
    """Return the same two arrays as `RankedSeries.count` does."""
    global _spent
    _spent += _cost(max(len(u), len(v)), longest)
    order = np.argsort(v)[: np.count_nonzero(~np.isnan(v))]
    low, high = matching_ranks(u, v[order], radius)
    match_counts = np.zeros((len(u), longest), np.int32)
    extendable = np.zeros(longest, np.int64)
    matching = np.full((len(u), len(v) // WORD + 1), ~np.uint64(0))
    for k in range(longest):
        shift = k * delay
        partners = order[order >= shift] - shift
        rows = np.flatnonzero(order >= shift) + 1
        table = np.zeros((len(order) + 1, matching.shape[1]), np.uint64)
        table[rows, partners // WORD] = np.uint64(1) << (partners % WORD).astype(np.uint64)
        np.bitwise_or.accumulate(table, out=table)
        matching = matching[: max(0, len(u) - shift)]
        if k:
            extendable[k - 1] = np.bitwise_count(matching[~np.isnan(u[shift:])] & table[-1]).sum()
        matching &= table[low[shift:]] ^ table[high[shift:]]
        match_counts[: len(matching), k] = np.bitwise_count(matching).sum(axis=1)
    return match_counts, extendable
