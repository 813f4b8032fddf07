"""Counting the points in boxes of ranks with bitsets, for templates of any length.

The targets are split into blocks of BLOCK templates. For each coordinate, a block has a table of
prefix bitsets: row p has one bit set for each of the p templates that rank lowest in that
coordinate. The templates in a range of ranks are then the XOR of two rows. ANDing these sets over
successive coordinates leaves the matches of length 1, 2, 3 and so on, which are counted with
popcount.

A box is compared only with the blocks that its first range overlaps, and is called a visitor of
those blocks. The number of visits grows with the square of the length of the series.
"""

from typing import NamedTuple

import numpy as np

from irregularity.kernels.bits import (
    ALL,
    NONE,
    ONE,
    ROW_WORDS,
    WORD,
    aligned_empty,
    bits_below,
    intersect,
    popcount,
    word_of,
)
from irregularity.kernels.jit import is_ready, njit_internal, njit_no_alloc
from irregularity.kernels.rank_space import MISSING, BoxCounts, Ranks
from irregularity.runtime import threads
from irregularity.runtime.arrays import IntArray, WordArray

BLOCK = ROW_WORDS * WORD
# The rows of `_Block.rows`: one with all bits set, the matches so far, and then the tables.
ALL_ROW, MATCHING_ROW, FIRST_TABLE = range(3)
VISIT_COST = 5  # nanoseconds for one coordinate of one box in one block
WORD_COST = 0.5  # nanoseconds to clear and scan one word of `_Block.occupied`


class _Block(NamedTuple):
    """Scratch space for the prefix bitsets of one block of templates."""

    occupied: WordArray  # [coordinate, word]: a bitset of the ranks that occur in the block
    prefix_rows: Ranks  # [coordinate, word]: the table row for all ranks in earlier words
    rows: WordArray  # [row, word]
    table_bounds: IntArray  # [coordinate]: the first and last rows of its table
    template_at: IntArray  # [row]: the template that the next row adds


@njit_internal
def _row_below(occupied: WordArray, prefix_rows: Ranks, k: int, rank: int) -> int:
    """Return the table row for the block's templates that rank below ``rank`` in coordinate k."""
    word = word_of(rank)
    return prefix_rows[k, word] + popcount(occupied[k, word] & bits_below(rank))


@njit_internal
def _index_block(ranks: Ranks, k: int, block: _Block) -> None:
    """Build the prefix bitsets of coordinate k. Those of coordinate 0 are the same in any block."""
    occupied, prefix_rows, rows, table_bounds, template_at = block
    row = first = FIRST_TABLE + k * (len(rows) - FIRST_TABLE) // ranks.shape[1]
    for word in range(occupied.shape[1]):
        occupied[k, word] = NONE
    for template in range(len(ranks)):
        rank = ranks[template, k]
        if rank != MISSING:
            occupied[k, word_of(rank)] |= bits_below(rank) + ONE
    for word in range(occupied.shape[1]):
        prefix_rows[k, word] = row
        row += popcount(occupied[k, word])
    for template in range(len(ranks)):
        rank = ranks[template, k]
        if rank != MISSING:
            template_at[_row_below(occupied, prefix_rows, k, rank)] = template
    intersect(rows, first, ALL_ROW, ALL_ROW, ALL_ROW)  # clears the row
    for p in range(first, row):  # row p + 1 holds one template more than row p
        intersect(rows, p + 1, ALL_ROW, first, p)
        rows[p + 1, word_of(template_at[p])] |= bits_below(template_at[p]) + ONE
    table_bounds[k, 0], table_bounds[k, 1] = first, row


@njit_internal
def _count_in_block(
    boxes: Ranks, start: int, block: _Block, match_counts: Ranks, extendable: IntArray
) -> None:
    """Add each visitor's matches among the templates of the block that begins at ``start``."""
    occupied, prefix_rows, rows, bounds, _ = block
    longest = boxes.shape[1]
    size = bounds[0, 1] - bounds[0, 0]
    for box in range(len(boxes)):
        low = max(boxes[box, 0, 0] - start, 0)
        high = min(boxes[box, 0, 1] - start, size)
        candidates = ALL_ROW
        count = high - low
        if count < size:
            candidates = MATCHING_ROW
            intersect(rows, MATCHING_ROW, ALL_ROW, FIRST_TABLE + low, FIRST_TABLE + high)
        match_counts[box, 0] += count
        for k in range(1, longest):
            if count == 0 or boxes[box, k, 0] == MISSING:
                break
            if bounds[k, 1] - bounds[k, 0] < bounds[k - 1, 1] - bounds[k - 1, 0]:
                # Some partners end before this coordinate, at a gap or at the end of the series.
                count = intersect(rows, MATCHING_ROW, candidates, bounds[k, 0], bounds[k, 1])
            extendable[k - 1] += count
            low = _row_below(occupied, prefix_rows, k, boxes[box, k, 0])
            high = _row_below(occupied, prefix_rows, k, boxes[box, k, 1])
            count = intersect(rows, MATCHING_ROW, candidates, low, high)
            candidates = MATCHING_ROW
            match_counts[box, k] += count


@njit_no_alloc
def _count_in_blocks(
    boxes: Ranks,
    targets: Ranks,
    blocks: IntArray,
    visitors: IntArray,
    block: _Block,
    match_counts: Ranks,
    extendable: IntArray,
) -> None:
    """Index each of the ``blocks`` in turn, and count the matches of its visitors."""
    for b in range(len(blocks)):
        first = visitors[b, 0]
        last = visitors[b, 1]
        ranks = targets[blocks[b] : blocks[b] + BLOCK]
        for k in range(0 if b == 0 else 1, targets.shape[1]):
            _index_block(ranks, k, block)
        block.table_bounds[0, 1] = FIRST_TABLE + len(ranks)
        visitor_counts = match_counts[first - visitors[0, 0] :]
        _count_in_block(boxes[first:last], blocks[b], block, visitor_counts, extendable)


def _empty_block(targets: Ranks) -> _Block:
    longest = targets.shape[1]
    words = len(targets) // WORD + 1
    count = FIRST_TABLE + longest * (min(BLOCK, len(targets)) + 1)
    rows = aligned_empty(count * ROW_WORDS, np.uint64).reshape(count, ROW_WORDS)
    rows[ALL_ROW] = ALL
    occupied = np.empty((longest, words), np.uint64)
    prefix_rows = np.empty((longest, words), np.int32)
    return _Block(
        occupied, prefix_rows, rows, np.empty((longest, 2), np.int64), np.empty(count, np.int64)
    )


def is_compiled() -> bool:
    """Return whether `count` can run without first being compiled."""
    return is_ready(_count_in_blocks)


def cost(n_boxes: int, n_targets: int, width: float, longest: int) -> float:
    """Estimate the nanoseconds of `count`, given the mean ``width`` of the boxes' first ranges."""
    visits = n_boxes * (1 + width / BLOCK)
    words = n_targets / BLOCK * n_targets / WORD
    return longest * ((visits + n_targets) * VISIT_COST + words * WORD_COST)


def _blocks_and_visitors(boxes: Ranks, targets: Ranks) -> tuple[IntArray, IntArray]:
    """Return the first target of each block, and its visitors as [block, (first, last)]."""
    blocks = np.arange(0, len(targets), BLOCK)
    visitors = np.empty((len(blocks), 2), np.int64)
    visitors[:, 0] = boxes[:, 0, 1].searchsorted(blocks.astype(np.int32), side="right")
    visitors[:, 1] = boxes[:, 0, 0].searchsorted(blocks.astype(np.int32) + BLOCK)
    return blocks, visitors


def add_counts(boxes: Ranks, targets: Ranks, counts: BoxCounts) -> None:
    """Add the targets in each box to ``counts``, on the calling thread."""
    blocks, visitors = _blocks_and_visitors(boxes, targets)
    visitor_counts = counts.from_box(visitors[0, 0])
    _count_in_blocks(boxes, targets, blocks, visitors, _empty_block(targets), *visitor_counts)


def count(boxes: Ranks, targets: Ranks) -> BoxCounts:
    """Count the targets in each box, on all the threads."""
    longest = targets.shape[1]
    counts = BoxCounts.zeros(len(boxes), longest)
    blocks, visitors = _blocks_and_visitors(boxes, targets)

    def work(task: range) -> BoxCounts:
        part = slice(task.start, task.stop)
        found = BoxCounts.zeros(visitors[task.stop - 1, 1] - visitors[task.start, 0], longest)
        block = _empty_block(targets)
        _count_in_blocks(boxes, targets, blocks[part], visitors[part], block, *found)
        return found

    def collect(task: range, found: BoxCounts) -> None:
        counts.from_box(visitors[task.start, 0]).add(found)

    visits = visitors[:, 1] - visitors[:, 0] + BLOCK
    tasks = threads.split(len(blocks), int(visits.max(initial=0)) * longest * VISIT_COST)
    costs = [visits[task.start : task.stop].sum() for task in tasks] if len(tasks) > 1 else None
    threads.run(work, tasks, collect, costs)
    return counts
