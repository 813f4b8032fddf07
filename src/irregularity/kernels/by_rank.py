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
STRIDE = 4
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


@kernel
def _sort_keys(series: Floats, index_bits: int) -> Words:
    """Give each present sample's leading bits, in a form that sorts as it does, over its index."""
    keys, bits, count = np.empty(len(series), np.uint64), series.view(np.int64), 0
    for i, value in enumerate(series):
        ordered = np.uint64(bits[i] ^ (bits[i] >> 63 | 1 << 63))
        keys[count] = ordered & ~bits_below(index_bits) | np.uint64(i)
        count += value == value
    return keys[:count]


def _sort(series: Floats, longest: int, delay: int) -> _Sorted:
    # Sorting integers is several times faster than argsort, and leaves only near-ties to mend.
    index_bits = len(series).bit_length()
    keys = _sort_keys(np.ascontiguousarray(series), index_bits)
    keys.sort()
    order = keys.view(np.int64) & (1 << index_bits) - 1
    values = series[order]
    if (values[1:] < values[:-1]).any():
        order = order[np.argsort(values, kind="stable")]
        values = series[order]
    return _Sorted(values, _template_ranks(order, len(series), longest, delay))


@kernel
def _rank_ranges(u: _Sorted, targets: Floats, radius: float) -> Ranks:
    """Give [template, coordinate, (low, high)]: the ranks in ``targets`` that match there."""
    # Rounded subtraction is monotonic, so both ends only ever move up, and the test is
    # the definition's own: a difference of exactly the radius falls on the right side.
    padded = np.append(targets, np.full(STRIDE, np.inf))
    of_sample = np.full((len(u.values) + 1, 2), MISSING, np.int32)  # the last is for MISSING
    low = high = 0
    for rank, value in enumerate(u.values):
        passed = reached = STRIDE
        while passed == STRIDE or reached == STRIDE:
            passed = reached = 0
            for ahead in range(STRIDE):  # counting a few at once spares unforeseeable branches
                passed += value - padded[np.uint64(low + ahead)] > radius
                reached += padded[np.uint64(high + ahead)] - value <= radius
            low, high = low + passed, high + reached
        of_sample[rank, 0], of_sample[rank, 1] = low, high
    ranges = np.empty((*u.ranks.shape, 2), np.int32)
    pairs, of_rank = ranges.reshape(-1).view(np.int64), of_sample.reshape(-1).view(np.int64)
    for i, own in enumerate(u.ranks.reshape(-1)):  # both ends in one move
        pairs[i] = of_rank[own]
    return ranges


@kernel
def _row_below(marks: Words, before: Ranks, k: int, rank: int) -> int:
    """Give the row that holds the block's templates ranked below ``rank`` at coordinate k."""
    word = word_of(rank)
    return before[k, word] + popcount(marks[k, word] & bits_below(rank))


@kernel
def _fill_table(rows: Words, first: int, templates: Ints) -> None:
    """Make row ``first + p`` hold the first p of ``templates``."""
    rows[first] = NONE
    for p, template in enumerate(templates):
        intersect(rows, first + p + 1, EVERYONE, first, first + p)  # copies the row before
        rows[first + p + 1, word_of(template)] |= bits_below(template) + ONE


@kernel
def _index_block(ranks: Ranks, block: _Block) -> None:
    """Build the tables of every coordinate but the first, whose table all blocks share."""
    marks, before, rows, full = block
    template_at = np.empty(len(rows), np.int64)
    full[0, 0], full[0, 1] = FIRST_TABLE, FIRST_TABLE + len(ranks)
    for k in range(1, ranks.shape[1]):
        row = first = FIRST_TABLE + k * (len(rows) - FIRST_TABLE) // ranks.shape[1]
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
        _fill_table(rows, first, template_at[first:row])
        full[k, 0], full[k, 1] = first, row


@kernel
def _count_in_block(
    ranges: Ranks, start: int, block: _Block, found: Ranks, extendable: Ints
) -> None:
    marks, before, rows, full = block
    longest, size = ranges.shape[1], full[0, 1] - full[0, 0]
    for template in range(len(ranges)):
        low = max(ranges[template, 0, 0] - start, 0)
        high = min(ranges[template, 0, 1] - start, size)
        among, count = EVERYONE, high - low
        if count < size:
            among = ALIVE
            intersect(rows, ALIVE, EVERYONE, FIRST_TABLE + low, FIRST_TABLE + high)
        found[template, 0] += count
        for k in range(1, longest):
            if count == 0 or ranges[template, k, 0] == MISSING:
                break
            if full[k, 1] - full[k, 0] < full[k - 1, 1] - full[k - 1, 0]:
                # Some partners end before this coordinate, at a gap or at the end of the series.
                count = intersect(rows, ALIVE, among, full[k, 0], full[k, 1])
            extendable[k - 1] += count
            low = _row_below(marks, before, k, ranges[template, k, 0])
            high = _row_below(marks, before, k, ranges[template, k, 1])
            count, among = intersect(rows, ALIVE, among, low, high), ALIVE
            found[template, k] += count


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
    _fill_table(block.rows, FIRST_TABLE, np.arange(min(BLOCK, len(targets))))
    origin = visitors[0, 0]
    found = np.zeros((visitors[-1, 1] - origin, longest), np.int32)
    extendable = np.zeros(longest, np.int64)
    for b in range(len(blocks)):
        first, last = visitors[b, 0], visitors[b, 1]
        _index_block(targets[blocks[b] : blocks[b] + BLOCK], block)
        _count_in_block(ranges[first:last], blocks[b], block, found[first - origin :], extendable)
    return found, extendable


@kernel
def _find_visitors(ranges: Ranks, blocks: Ints, out: Ints) -> None:
    """Give each block the stretch of templates whose first range meets it."""
    for b, start in enumerate(blocks):
        out[b, 0] = np.searchsorted(ranges[:, 0, 1], start, side="right")
        out[b, 1] = np.searchsorted(ranges[:, 0, 0], start + BLOCK)


class RankedSeries:
    """Two series, sorted once for any number of radii."""

    def __init__(self, u: Floats, v: Floats, longest: int, delay: int) -> None:
        self._u = _sort(u, longest, delay)
        self._v = self._u if v is u else _sort(v, longest, delay)

    def count(self, radius: float, once: bool = False) -> tuple[Ranks, Ints]:
        """Count matches for each length k + 1 up to the longest; ``radius`` is not negative.

        With ``once``, a template of a single series is matched only with those ranked above
        it. That finds each pair once, in half the time.

        Returns
        -------
        found : array [template, k]
            Each template's matches, in no promised order of templates.
        extendable : array [k]
            Ordered matching pairs in which both templates have a further sample.
        """
        targets = self._v.ranks
        ranges = _rank_ranges(self._u, self._v.values, radius)
        if once:
            ranges[:, 0, 0] = np.arange(1, len(ranges) + 1)
        found = np.zeros(ranges.shape[:2], np.int32)
        extendable = np.zeros(ranges.shape[1], np.int64)
        blocks = np.arange(0, len(targets), BLOCK)
        visitors = np.empty((len(blocks), 2), np.int64)
        _find_visitors(ranges, blocks, visitors)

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
