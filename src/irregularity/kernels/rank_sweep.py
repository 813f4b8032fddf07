"""Counting the points in rectangles of ranks, with a sweep line. `rank_tree` calls this.

Here y and z are the second and third coordinates, and every box covers all the targets in the
first. Taken in the order of their ranges of y, the boxes only move upward. One sweep can therefore
keep the set of the z of the targets in the current range, and count the members in a range of z.

The set is a bitset, under levels of prefix sums that each gather LANES entries of the level below.
Adding a member takes one vector addition on each level, and a count takes one look-up on each.

The sweep moves by whole groups of LANES targets, so that its branches are predictable. The targets
in the part of a group at either end of a range are counted with one vector comparison.
"""

from typing import NamedTuple

import numpy as np

from irregularity.kernels.bits import (
    LANE_BITS,
    LANES,
    ONE,
    WORD,
    add_to_later_lanes,
    aligned_empty,
    bits_below,
    lanes_between,
    popcount,
    word_of,
)
from irregularity.kernels.jit import njit_internal, njit_no_alloc
from irregularity.kernels.rank_space import MISSING, BoxCounts, Ranks
from irregularity.runtime.arrays import IntArray, WordArray

Y_LOW, Y_HIGH, Z_LOW, Z_HIGH, BOX = range(5)  # the columns of the sorted rectangles
_LANE_SHIFT = np.uint64(LANE_BITS)


class _RankSet(NamedTuple):
    """A set of ranks that can count its members below any rank."""

    words: WordArray
    sums: Ranks  # for each entry of each level, the members under the earlier entries of its group
    level_starts: WordArray  # the index in ``sums`` of each level's first entry


@njit_internal
def _toggle_group(members: _RankSet, z_by_y: Ranks, group: int, sign: int) -> None:
    """Add (``sign=1``) or remove (-1) one group of targets."""
    for y in range(group * LANES, (group + 1) * LANES):
        z = z_by_y[np.uint64(y)]
        if z != MISSING:
            entry = word_of(z)
            members.words[entry] ^= bits_below(z) + ONE
            for level in range(len(members.level_starts)):
                add_to_later_lanes(members.sums, members.level_starts[level] + entry, sign)
                entry >>= _LANE_SHIFT


@njit_internal
def _members_between(members: _RankSet, low: int, high: int) -> int:
    """Return the number of members in ``range(low, high)``."""
    low_entry, high_entry = word_of(low), word_of(high)
    total = popcount(members.words[high_entry] & bits_below(high))
    total -= popcount(members.words[low_entry] & bits_below(low))
    for level in range(len(members.level_starts)):
        start = members.level_starts[level]
        total += members.sums[start + high_entry] - members.sums[start + low_entry]
        low_entry >>= _LANE_SHIFT
        high_entry >>= _LANE_SHIFT
    return total


@njit_internal
def _in_partial_group(z_by_y: Ranks, y: int, low: int, high: int) -> int:
    """Count the targets below ``y`` in its group whose z is in ``range(low, high)``."""
    lane = y & (LANES - 1)
    return popcount(lanes_between(z_by_y, y - lane, low, high) & bits_below(lane))


@njit_internal
def _step_of(boxes: Ranks, box: int) -> np.uint64:
    """Return the number of groups that the sweep has added or removed when it reaches a box."""
    return np.uint64((boxes[box, 1, 0] >> LANE_BITS) + (boxes[box, 1, 1] >> LANE_BITS))


@njit_no_alloc
def _count_by_y(boxes: Ranks, targets: Ranks, match_counts: Ranks, extendable: IntArray) -> None:
    """Add the matches of one and of two samples, which are differences of ranks."""
    for box in range(len(boxes)):
        match_counts[box, 0] += len(targets)
    if targets.shape[1] == 1:
        return
    boxes_with_y = targets_with_y = 0
    for box in range(len(boxes)):
        boxes_with_y += boxes[box, 1, 0] != MISSING
        match_counts[box, 1] += boxes[box, 1, 1] - boxes[box, 1, 0]
    for target in range(len(targets)):
        targets_with_y += targets[target, 1] != MISSING
    extendable[0] += boxes_with_y * targets_with_y


@njit_no_alloc
def _order_targets(targets: Ranks, z_by_y: Ranks, complete_below: Ranks) -> None:
    """List the targets' z in the order of y, and count those below each y that have a z."""
    for target in range(len(targets)):
        if targets[target, 1] != MISSING:
            z_by_y[np.uint64(targets[target, 1])] = targets[target, 2]
    total = 0
    for y in range(len(complete_below)):
        complete_below[y] = total
        total += z_by_y[y] != MISSING


@njit_no_alloc
def _order_boxes(boxes: Ranks, steps: Ranks, rectangles: Ranks) -> int:
    """Sort the boxes that have a z into ``rectangles``, by counting. Return how many there are.

    The ranges are copied, because reading them in scattered order would stall the sweep.
    """
    for box in range(len(boxes)):
        if boxes[box, 2, 0] != MISSING:
            steps[_step_of(boxes, box)] += 1
    total = 0
    for i in range(len(steps)):
        steps[i], total = total, total + steps[i]
    for box in range(len(boxes)):
        if boxes[box, 2, 0] != MISSING:
            step = _step_of(boxes, box)
            row = np.uint64(steps[step])
            steps[step] += 1
            rectangles[row, Y_LOW], rectangles[row, Y_HIGH] = boxes[box, 1, 0], boxes[box, 1, 1]
            rectangles[row, Z_LOW], rectangles[row, Z_HIGH] = boxes[box, 2, 0], boxes[box, 2, 1]
            rectangles[row, BOX] = box
    return total


@njit_no_alloc
def _sweep(
    rectangles: Ranks, z_by_y: Ranks, complete_below: Ranks, members: _RankSet, found: Ranks
) -> int:
    """Set ``found[box]`` to its matches of three samples. Return the extendable pairs of two."""
    added = removed = extendable = 0
    for row in range(len(rectangles)):
        y_low, y_high = rectangles[row, Y_LOW], rectangles[row, Y_HIGH]
        z_low, z_high = rectangles[row, Z_LOW], rectangles[row, Z_HIGH]
        while added < y_high >> LANE_BITS:
            _toggle_group(members, z_by_y, added, 1)
            added += 1
        while removed < y_low >> LANE_BITS:
            _toggle_group(members, z_by_y, removed, -1)
            removed += 1
        found[np.uint64(rectangles[row, BOX])] = (
            _members_between(members, z_low, z_high)
            + _in_partial_group(z_by_y, y_high, z_low, z_high)
            - _in_partial_group(z_by_y, y_low, z_low, z_high)
        )
        extendable += complete_below[np.uint64(y_high)] - complete_below[np.uint64(y_low)]
    return extendable


def _empty_set(size: int) -> _RankSet:
    """Return an empty set for the ranks from 0 to ``size``."""
    words = entries = size // WORD + 1
    level_starts = [0]
    while entries > 1:
        entries = -(-entries // LANES)
        level_starts.append(level_starts[-1] + entries * LANES)
    sums = aligned_empty(level_starts.pop(), np.int32)
    sums[:] = 0
    return _RankSet(np.zeros(words, np.uint64), sums, np.array(level_starts, np.uint64))


def add_counts(boxes: Ranks, targets: Ranks, counts: BoxCounts) -> None:
    """Add the targets in each box to ``counts``. All ranks must be those among ``targets``."""
    _count_by_y(boxes, targets, *counts)
    if targets.shape[1] < 3:
        return
    groups = len(targets) // LANES + 1
    z_by_y = np.full(groups * LANES, MISSING, np.int32)
    complete_below = np.empty(len(targets) + 1, np.int32)
    _order_targets(targets, z_by_y, complete_below)
    rectangles = np.empty((len(boxes), 5), np.int32)
    rectangles = rectangles[: _order_boxes(boxes, np.zeros(2 * groups, np.int32), rectangles)]
    found = np.zeros(len(boxes), np.int32)
    members = _empty_set(len(targets))
    counts.extendable[1] += _sweep(rectangles, z_by_y, complete_below, members, found)
    counts.match_counts[: len(boxes), 2] += found
