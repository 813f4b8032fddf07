"""Templates as points in rank space, where the matches of a template are the points in a box.

After the samples are sorted once, those within the radius of any sample form a contiguous range of
ranks. Each template of ``v`` becomes a target: the point whose coordinates are the ranks of its
samples. Each template of ``u`` becomes a box, with one range of ranks for each coordinate.

Targets and boxes are both in the order of their first sample. A target's first coordinate is
therefore its index, and both ends of the boxes' first ranges are ascending.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from irregularity.kernels.bits import bits_below
from irregularity.kernels.jit import njit_no_alloc
from irregularity.runtime.arrays import FloatArray, IntArray, WordArray

MISSING = -1
STRIDE = 4
PADDING = np.full(STRIDE, np.inf)

Ranks = NDArray[np.int32]


class SortedSeries(NamedTuple):
    """The samples of a series in ascending order, and its templates as ranks in that order."""

    values: FloatArray  # ascending, without the missing samples
    ranks: Ranks  # [template, coordinate], sorted by first sample; MISSING from the first gap on


class BoxCounts(NamedTuple):
    """The numbers of matches at every template length k + 1, up to the longest."""

    match_counts: Ranks  # [box, k]
    extendable: IntArray  # [k]: the matching pairs in which both templates have a further sample

    @classmethod
    def zeros(cls, n_boxes: int, longest: int) -> "BoxCounts":
        """Return the counts of boxes that hold no targets."""
        return cls(np.zeros((n_boxes, longest), np.int32), np.zeros(longest, np.int64))

    def from_box(self, first: int) -> "BoxCounts":
        """Return a view of the counts that leaves out the boxes before ``first``."""
        return BoxCounts(self.match_counts[first:], self.extendable)

    def add(self, other: "BoxCounts") -> None:
        """Add other counts, in place, to those of the first boxes."""
        self.match_counts[: len(other.match_counts)] += other.match_counts
        self.extendable[:] += other.extendable


@njit_no_alloc
def _template_ranks(order: IntArray, delay: int, rank_of: Ranks, ranks: Ranks) -> None:
    """Fill ``ranks[template, coordinate]``, given the indices that sort the samples."""
    for rank in range(len(order)):
        rank_of[order[rank]] = rank
    for template in range(len(order)):
        for k in range(ranks.shape[1]):
            sample = order[template] + k * delay
            if sample >= len(rank_of) or rank_of[sample] == MISSING:
                break
            ranks[template, k] = rank_of[sample]


@njit_no_alloc
def _sort_keys(series: FloatArray, bits: IntArray, index_bits: int, keys: WordArray) -> int:
    """Write an integer sort key for each non-missing sample, and return the number of keys.

    The high bits of a key are the float's leading bits, transformed so that they sort in the same
    order as the floats. The low bits are the sample's index.
    """
    count = 0
    for i in range(len(series)):
        ordered = np.uint64(bits[i] ^ (bits[i] >> 63 | 1 << 63))
        keys[count] = ordered & ~bits_below(index_bits) | np.uint64(i)
        count += series[i] == series[i]
    return count


def sorting_order(series: FloatArray) -> tuple[IntArray, FloatArray]:
    """Return the indices that sort the non-missing samples, and the sorted samples."""
    # Sorting integers is several times faster than argsort, and misorders only near-ties.
    series, index_bits = np.ascontiguousarray(series), len(series).bit_length()
    keys = np.empty(len(series), np.uint64)
    keys = keys[: _sort_keys(series, series.view(np.int64), index_bits, keys)]
    keys.sort()
    order = keys.view(np.int64) & (1 << index_bits) - 1
    values = series[order]
    if (values[1:] < values[:-1]).any():
        order = order[np.argsort(values, kind="stable")]
        values = series[order]
    return order, values


def sort_series(series: FloatArray, longest: int, delay: int) -> SortedSeries:
    """Sort the samples, and find the ranks of each template of ``longest`` samples."""
    order, values = sorting_order(series)
    ranks = np.full((len(order), longest), MISSING, np.int32)
    _template_ranks(order, delay, np.full(len(series), MISSING, np.int32), ranks)
    return SortedSeries(values, ranks)


@njit_no_alloc
def _find_ranges(
    u: SortedSeries, padded: FloatArray, radius: float, range_of_rank: IntArray, out: IntArray
) -> None:
    """Fill ``out[template, coordinate]`` with the matching ranks, by a two-pointer scan."""
    # Floating-point subtraction is monotonic, so both ends only move up. Testing the difference,
    # as the definition does, correctly classifies a difference of exactly the radius.
    low = high = 0
    for rank in range(len(u.values)):
        passed = reached = STRIDE
        while passed == STRIDE or reached == STRIDE:
            passed = reached = 0
            for ahead in range(STRIDE):  # testing several at once avoids mispredicted branches
                passed += u.values[rank] - padded[np.uint64(low + ahead)] > radius
                reached += padded[np.uint64(high + ahead)] - u.values[rank] <= radius
            low, high = low + passed, high + reached
        range_of_rank[rank] = low | high << 32  # packed, and later viewed as two int32
    range_of_rank[-1] = MISSING
    for template in range(len(out)):
        for k in range(out.shape[1]):
            out[template, k] = range_of_rank[u.ranks[template, k]]


def matching_boxes(u: SortedSeries, targets: FloatArray, radius: float) -> Ranks:
    """Return the range of matching ranks in ``targets``, as [template, coordinate, (low, high)]."""
    ranges = np.empty(u.ranks.shape, np.int64)
    padded = np.concatenate([targets, PADDING])
    _find_ranges(u, padded, radius, np.empty(len(u.values) + 1, np.int64), ranges)
    return ranges.view(np.int32).reshape(*ranges.shape, 2)
