"""Counting the points in boxes of ranks in near-linear time, for templates of up to 3 samples.

The targets are halved recursively, as in a segment tree over the first coordinate. If a box's first
range covers a whole node, only its other two ranges are left to test, and `rank_sweep` does that
for all such boxes at once. The two ends of the range pass down the tree, and `rank_bitsets` counts
what is left of it in a leaf. A box thus meets at most two nodes on each level.

The boxes that a node must count are consecutive, because both ends of their first ranges are
ascending. Nodes are therefore independent, and no list of boxes has to be kept for any of them.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from irregularity.kernels import rank_bitsets, rank_sweep
from irregularity.kernels.bits import NONE, ONE, WORD, bits_below, popcount, word_of
from irregularity.kernels.jit import njit_internal, njit_no_alloc
from irregularity.kernels.rank_bitsets import BLOCK
from irregularity.kernels.rank_space import MISSING, BoxCounts, Ranks
from irregularity.runtime import threads
from irregularity.runtime.arrays import WordArray

MAX_TEMPLATE_LENGTH = 3
LEAF_SIZE = 4 * BLOCK
TASK_SIZE = 128 * BLOCK  # one thread counts a subtree of this many targets
LEAF_COST, LEVEL_COST = 150, 50  # nanoseconds for one box and one target


class _Part(NamedTuple):
    """The targets of one node, and consecutive boxes that must be compared with them."""

    targets: range
    boxes: range
    is_covered: bool  # whether every box's first range includes all these targets

    def cost(self) -> float:
        """Estimate the nanoseconds to count this part."""
        size = (len(self.boxes) + len(self.targets)) / 2
        if self.is_covered:
            return size * LEVEL_COST
        return size * (LEAF_COST + LEVEL_COST * math.log2(TASK_SIZE / LEAF_SIZE)) / 2


def _parts(boxes: Ranks, node: range, candidates: range, leaf_size: int) -> Iterator[_Part]:
    """Split the work of comparing ``candidates`` with a node, down to nodes of ``leaf_size``."""
    lows, highs = boxes[candidates.start : candidates.stop, 0].T
    # Keys of another type would make numpy convert the whole array.
    keys = np.array([node.start + 1, node.stop], np.int32)
    overlap_start, cover_start = highs.searchsorted(keys).tolist()
    cover_stop, overlap_stop = lows.searchsorted(keys).tolist()
    if covering := candidates[cover_start:cover_stop]:
        yield _Part(node, covering, is_covered=True)
        remaining = [candidates[overlap_start:cover_start], candidates[cover_stop:overlap_stop]]
    else:
        remaining = [candidates[overlap_start:overlap_stop]]
    for overlapping in filter(None, remaining):
        if len(node) <= leaf_size:
            yield _Part(node, overlapping, is_covered=False)
        else:
            middle = 1 << (len(node) - 1).bit_length() - 1  # a power of two, so blocks are full
            yield from _parts(boxes, node[:middle], overlapping, leaf_size)
            yield from _parts(boxes, node[middle:], overlapping, leaf_size)


@njit_internal
def _count_below(occupied: WordArray, rank: int) -> int:
    """Return the number of occupied ranks below ``rank``, or MISSING if ``rank`` is."""
    if rank == MISSING:
        return MISSING
    word = word_of(rank)
    return np.int64(occupied[word, 1]) + popcount(occupied[word, 0] & bits_below(rank))


@njit_no_alloc
def _rerank(
    boxes: Ranks, targets: Ranks, start: int, occupied: WordArray, new_boxes: Ranks, new: Ranks
) -> None:
    """Express the boxes and the targets, whose first is at ``start``, in the targets' own ranks.

    ``occupied[word]`` is scratch space for a word of a bitset, and the number of bits before it.
    """
    for target in range(len(targets)):
        new[target, 0] = target
    for box in range(len(boxes)):
        new_boxes[box, 0, 0] = boxes[box, 0, 0] - start
        new_boxes[box, 0, 1] = boxes[box, 0, 1] - start
    for k in range(1, targets.shape[1]):
        for word in range(len(occupied)):
            occupied[word, 0] = NONE
        for target in range(len(targets)):
            rank = targets[target, k]
            if rank != MISSING:
                occupied[word_of(rank), 0] |= bits_below(rank) + ONE
        total = 0
        for word in range(len(occupied)):
            occupied[word, 1] = total
            total += popcount(occupied[word, 0])
        for target in range(len(targets)):
            new[target, k] = _count_below(occupied, targets[target, k])
        for box in range(len(boxes)):
            new_boxes[box, k, 0] = _count_below(occupied, boxes[box, k, 0])
            new_boxes[box, k, 1] = _count_below(occupied, boxes[box, k, 1])


def _restrict(boxes: Ranks, targets: Ranks, part: _Part) -> tuple[Ranks, Ranks]:
    """Return a part's boxes and targets as a smaller problem of the same kind."""
    occupied = np.empty((len(targets) // WORD + 1, 2), np.uint64)
    boxes = boxes[part.boxes.start : part.boxes.stop]
    targets = targets[part.targets.start : part.targets.stop]
    restricted = np.empty_like(boxes), np.empty_like(targets)
    _rerank(boxes, targets, part.targets.start, occupied, *restricted)
    return restricted


def _add_counts(boxes: Ranks, targets: Ranks, part: _Part, counts: BoxCounts) -> None:
    """Count one part. ``counts`` begins with the first of its boxes."""
    boxes, targets = _restrict(boxes, targets, part)
    if part.is_covered:
        rank_sweep.add_counts(boxes, targets, counts)
    elif len(targets) <= LEAF_SIZE:
        rank_bitsets.add_counts(boxes, targets, counts)
    else:
        for inner in _parts(boxes, range(len(targets)), range(len(boxes)), LEAF_SIZE):
            _add_counts(boxes, targets, inner, counts.from_box(inner.boxes.start))


def _tasks(boxes: Ranks, targets: Ranks) -> Iterator[_Part]:
    """Yield parts of limited size. Many boxes can end in one node, if many samples are equal."""
    for part in _parts(boxes, range(len(targets)), range(len(boxes)), TASK_SIZE):
        limit = 2 * max(len(part.targets), TASK_SIZE)
        for first in range(0, len(part.boxes), limit):
            yield part._replace(boxes=part.boxes[first : first + limit])


def cost(n_boxes: int, n_targets: int, width: float, longest: int) -> float:
    """Estimate the nanoseconds of `count`, given the mean ``width`` of the boxes' first ranges."""
    if longest > MAX_TEMPLATE_LENGTH:
        return math.inf
    levels = math.log2(1 + 2 * width / LEAF_SIZE)
    return (n_boxes + n_targets) / 2 * (LEAF_COST + LEVEL_COST * levels) * longest / 3


def count(boxes: Ranks, targets: Ranks) -> BoxCounts:
    """Count the targets in each box, on all the threads."""
    longest = targets.shape[1]
    counts = BoxCounts.zeros(len(boxes), longest)

    def work(part: _Part) -> BoxCounts:
        found = BoxCounts.zeros(len(part.boxes), longest)
        _add_counts(boxes, targets, part, found)
        return found

    def collect(part: _Part, found: BoxCounts) -> None:
        counts.from_box(part.boxes.start).add(found)

    parts = list(_tasks(boxes, targets))
    threads.run(work, parts, collect, [part.cost() for part in parts])
    return counts
