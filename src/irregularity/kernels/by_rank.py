"""Matches in a whole series, counted with bitsets.

After one sort, the samples within a radius of any sample are a range of ranks. The
templates of ``v``, ordered by first sample, are cut into blocks. For each coordinate, row p
of a block's table has a bit for each of the p templates that rank lowest there, so those in
a range are the XOR of two rows. AND over the coordinates leaves the matches of length 1, 2,
3 and so on, a block at a time. A template visits only the blocks that its first range meets.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from irregularity.kernels.bits import (
    ALL,
    NONE,
    ONE,
    ROW_WORDS,
    WORD,
    bits_below,
    intersect,
    popcount,
    word_of,
)
from irregularity.kernels.jit import kernel
from irregularity.runtime import threads
from irregularity.runtime.arrays import Floats, Ints, Words

BLOCK = ROW_WORDS * WORD
EVERYONE, ALIVE, FIRST_TABLE = range(3)  # rows: all bits set, the matches so far, the tables
MISSING = -1
VISIT_COST = 5  # nanoseconds for one coordinate of one template in one block

Ranks = NDArray[np.int32]


class _Sorted(NamedTuple):
    values: Floats  # ascending, without the missing
    ranks: Ranks  # [template, coordinate], by first sample; MISSING from the first gap on


class _Block(NamedTuple):
    marks: Words  # [coordinate, word]: the ranks that occur in the block
    before: Ranks  # [coordinate, word]: the row of the templates ranked in earlier words
    rows: Words  # [row, word]
    full: Ints  # [coordinate]: the first and last rows of its table


@kernel
def _template_ranks(order: Ints, samples: int, longest: int, delay: int) -> Ranks:
    rank_of = np.full(samples, MISSING, np.int32)
    for rank in range(len(order)):
        rank_of[order[rank]] = rank
    ranks = np.full((len(order), longest), MISSING, np.int32)
    for template in range(len(order)):
        for k in range(longest):
            sample = order[template] + k * delay
            if sample >= samples or rank_of[sample] == MISSING:
                break
            ranks[template, k] = rank_of[sample]
    return ranks


def _sort(series: Floats, longest: int, delay: int) -> _Sorted:
    present = np.flatnonzero(~np.isnan(series))
    order = present[np.argsort(series[present])]
    return _Sorted(series[order], _template_ranks(order, len(series), longest, delay))


@kernel
def _rank_ranges(u: _Sorted, targets: Floats, radius: float) -> Ranks:
    """Give [template, coordinate, (low, high)]: the ranks in ``targets`` that match there."""
    # Rounded subtraction is monotonic, so both ends only ever move up, and the test is
    # the definition's own: a difference of exactly the radius falls on the right side.
    of_sample = np.empty((len(u.values), 2), np.int32)
    low = high = 0
    for rank, value in enumerate(u.values):
        while low < len(targets) and value - targets[low] > max(radius, 0.0):
            low += 1
        high = max(high, low)
        while high < len(targets) and abs(targets[high] - value) <= radius:
            high += 1
        of_sample[rank, 0], of_sample[rank, 1] = low, high
    ranges = np.empty((len(u.values), u.ranks.shape[1], 2), np.int32)
    for template in range(len(ranges)):
        for k in range(ranges.shape[1]):
            rank = u.ranks[template, k]
            for end in range(2):
                ranges[template, k, end] = MISSING if rank == MISSING else of_sample[rank, end]
    return ranges


@kernel
def _row_below(marks: Words, before: Ranks, k: int, rank: int) -> int:
    """Give the row that holds the block's templates ranked below ``rank`` at coordinate k."""
    word = word_of(rank)
    return before[k, word] + popcount(marks[k, word] & bits_below(rank))


@kernel
def _index_block(ranks: Ranks, block: _Block) -> None:
    marks, before, rows, full = block
    template_at = np.empty(len(rows), np.int64)
    row = FIRST_TABLE
    for k in range(ranks.shape[1]):
        first = row
        marks[k] = NONE
        for rank in ranks[:, k]:
            if rank != MISSING:
                marks[k, word_of(rank)] |= bits_below(rank) + ONE
        for word in range(marks.shape[1]):
            before[k, word] = row
            row += popcount(marks[k, word])
        for template, rank in enumerate(ranks[:, k]):
            if rank != MISSING:
                template_at[_row_below(marks, before, k, rank)] = template
        rows[first] = NONE
        for p in range(first, row):
            intersect(rows, p + 1, EVERYONE, first, p)  # copies row p
            rows[p + 1, word_of(template_at[p])] |= bits_below(template_at[p]) + ONE
        full[k, 0], full[k, 1] = first, row
        row += 1


@kernel
def _count_in_block(ranges: Ranks, block: _Block, found: Ranks, extendable: Ints) -> None:
    marks, before, rows, full = block
    longest = ranges.shape[1]
    for template in range(len(ranges)):
        among = EVERYONE
        for k in range(longest):
            low = _row_below(marks, before, k, ranges[template, k, 0])
            high = _row_below(marks, before, k, ranges[template, k, 1])
            count = intersect(rows, ALIVE, among, low, high)
            among = ALIVE
            found[template, k] += count
            if count == 0 or k + 1 == longest or ranges[template, k + 1, 0] == MISSING:
                break
            if full[k + 1, 1] - full[k + 1, 0] < full[k, 1] - full[k, 0]:
                # Some partners end here, at a gap or at the end of the series.
                count = intersect(rows, ALIVE, ALIVE, full[k + 1, 0], full[k + 1, 1])
            extendable[k] += count


@kernel
def _aligned_rows(count: int) -> Words:
    """Allocate rows that start on a 64-byte cache line, so that no vector straddles two."""
    spare = np.empty(count * ROW_WORDS + 8, np.uint64)
    skip = -np.int64(spare.ctypes.data) % 64 // 8
    return spare[skip : skip + count * ROW_WORDS].reshape((count, ROW_WORDS))


@kernel
def _count_in_blocks(
    ranges: Ranks, targets: Ranks, blocks: Ints, visitors: Ints
) -> tuple[Ranks, Ints]:
    longest, words = targets.shape[1], len(targets) // WORD + 1
    block = _Block(
        np.empty((longest, words), np.uint64),
        np.empty((longest, words), np.int32),
        _aligned_rows(FIRST_TABLE + longest * (min(BLOCK, len(targets)) + 1)),
        np.empty((longest, 2), np.int64),
    )
    block.rows[EVERYONE] = ALL
    origin = visitors[0, 0]
    found = np.zeros((visitors[-1, 1] - origin, longest), np.int32)
    extendable = np.zeros(longest, np.int64)
    for b in range(len(blocks)):
        first, last = visitors[b, 0], visitors[b, 1]
        _index_block(targets[blocks[b] : blocks[b] + BLOCK], block)
        _count_in_block(ranges[first:last], block, found[first - origin :], extendable)
    return found, extendable


class RankedSeries:
    """Two series, sorted once for any number of radii."""

    def __init__(self, u: Floats, v: Floats, longest: int, delay: int) -> None:
        self._u = _sort(u, longest, delay)
        self._v = self._u if v is u else _sort(v, longest, delay)

    def count(self, radius: float) -> tuple[Ranks, Ints]:
        """Count matches for each length k + 1 up to the longest.

        Returns
        -------
        found : array [template, k]
            Each template's matches, in no promised order of templates.
        extendable : array [k]
            Ordered matching pairs in which both templates have a further sample.
        """
        targets = self._v.ranks
        ranges = _rank_ranges(self._u, self._v.values, radius)
        found = np.zeros(ranges.shape[:2], np.int32)
        extendable = np.zeros(ranges.shape[1], np.int64)
        blocks = np.arange(0, len(targets), BLOCK)
        visitors = np.empty((len(blocks), 2), np.int64)
        visitors[:, 0] = np.searchsorted(ranges[:, 0, 1], blocks, side="right")
        visitors[:, 1] = np.searchsorted(ranges[:, 0, 0], blocks + BLOCK)

        def work(task: range) -> tuple[Ranks, Ints]:
            part = slice(task.start, task.stop)
            return _count_in_blocks(ranges, targets, blocks[part], visitors[part])

        def collect(task: range, result: tuple[Ranks, Ints]) -> None:
            found[visitors[task.start, 0] :][: len(result[0])] += result[0]
            extendable[:] += result[1]

        busiest = int((visitors[:, 1] - visitors[:, 0]).max(initial=0))
        cost = (busiest + BLOCK) * len(extendable) * VISIT_COST
        threads.run(work, threads.split(len(blocks), cost), collect)
        return found, extendable
