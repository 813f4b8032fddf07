"""Counting template matches in a whole series, by orthogonal range counting.

`rank_space` turns the templates into points and boxes. The points in each box are then counted by
`rank_bitsets` or by `rank_tree`, whichever is estimated to be faster.
"""

import numpy as np

from irregularity.kernels import rank_bitsets, rank_tree
from irregularity.kernels.rank_space import BoxCounts, Ranks, matching_boxes, sort_series
from irregularity.runtime.arrays import FloatArray

MIN_TREE_TARGETS = 16 * rank_bitsets.BLOCK  # the tree cannot win on fewer, so no estimate is made
SORT_COST = 10  # nanoseconds for one coordinate of one template
TYPICAL_WIDTH = 0.05  # the fraction of a series that ranks above a sample and matches it, at 0.2 SD
PROBE_BOXES = 256  # the size of the subsample from which the boxes' mean width is taken


def cost(n_boxes: int, n_targets: int, width: float, longest: int) -> float:
    """Estimate the nanoseconds of a count in which a sample matches ``width`` others on average."""
    kernels = rank_bitsets, rank_tree
    counting = min(kernel.cost(n_boxes, n_targets, width, longest) for kernel in kernels)
    return counting + SORT_COST * longest * max(n_boxes, n_targets)


def typical_cost(samples: int, longest: int) -> float:
    """Estimate the nanoseconds of a count in one series of noise, at the default tolerance."""
    return cost(samples, samples, TYPICAL_WIDTH * samples, longest)


def _is_tree_faster(boxes: Ranks, targets: Ranks) -> bool:
    if len(targets) < MIN_TREE_TARGETS or not len(boxes):
        return False
    lows, highs = boxes[:: len(boxes) // PROBE_BOXES + 1, 0].T
    problem = len(boxes), len(targets), float((highs - lows).mean()), targets.shape[1]
    return rank_tree.cost(*problem) < rank_bitsets.cost(*problem)


class RankedSeries:
    """Two series that are sorted once, so that matches can be counted for any number of radii."""

    def __init__(self, u: FloatArray, v: FloatArray, longest: int, delay: int) -> None:
        self._u = sort_series(u, longest, delay)
        self._v = self._u if v is u else sort_series(v, longest, delay)

    def count(self, radius: float, once: bool = False) -> BoxCounts:
        """Count the matches of each template, at every length. The templates are reordered.

        ``radius`` must not be negative. With ``once``, a template of a single series is compared
        only with those that rank above it, which finds each pair once and takes less time.
        """
        boxes = matching_boxes(self._u, self._v.values, radius)
        if once:
            boxes[:, 0, 0] = np.arange(1, len(boxes) + 1)
        kernel = rank_tree if _is_tree_faster(boxes, self._v.ranks) else rank_bitsets
        return kernel.count(boxes, self._v.ranks)
