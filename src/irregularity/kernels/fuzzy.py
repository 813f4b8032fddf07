"""Sums of the similarity exp(-(d / r) ** n) over pairs of templates, for fuzzy entropy.

Here d is the Chebyshev distance, and the similarity of a pair is called its weight. As a window
slides, each template accumulates its weights with the later templates that have entered, and the
window's total is the sum over the templates inside it. Nothing is ever subtracted, so a tiny total
suffers no cancellation error.
"""

import math
from typing import NamedTuple

import numpy as np

from irregularity.kernels.distances import distances_from
from irregularity.kernels.jit import kernel
from irregularity.runtime import threads
from irregularity.runtime.arrays import FloatArray, IntArray

TILE = 256  # templates processed together; fixed, so no sum depends on the number of threads
MANY_TILES = 2000  # with more than this, one tile can take a good part of a second
UNDERFLOW = 745.1332191019412  # exp(-x) is 0 in float64 for x at or above this
SCALE_EXPONENT = 128  # weights are scaled by 2**128, so that the smallest are not subnormal
# The low 21 bits of LN2_HIGH are zero, so multiplying it by a small integer is exact.
LN2_HIGH, LN2_LOW = 0.6931471803691238, 1.9082149292705877e-10  # ln 2 = LN2_HIGH + LN2_LOW
ROUNDER = 1.5 * 2.0**52  # adding it leaves the nearest integer in a float's lowest bits
TAYLOR = np.array([1 / math.factorial(k) for k in range(13)])


class Windows(NamedTuple):
    """Ranges of template indices, in ascending order. Overlapping ones must share a radius."""

    low: IntArray
    high: IntArray
    radii: FloatArray


@kernel
def _add_exponentials(arguments: FloatArray, sums: FloatArray) -> None:
    """Add ``exp(-x) * 2**SCALE_EXPONENT`` to ``sums`` for each x in ``arguments``.

    It uses range reduction by ln 2 and a Taylor polynomial. Unlike the C library's ``exp``, this
    compiles to vector instructions.
    """
    for i in range(len(arguments)):
        x = arguments[i] if arguments[i] < UNDERFLOW else UNDERFLOW
        rounded = ROUNDER - x * (1 / math.log(2))
        halvings = ROUNDER - rounded
        remainder = (halvings * LN2_HIGH - x) + halvings * LN2_LOW
        square = remainder * remainder
        series = TAYLOR[12]
        for k in range(8, -1, -4):  # groups of four terms shorten the dependency chain
            terms = (
                TAYLOR[k]
                + TAYLOR[k + 1] * remainder
                + (TAYLOR[k + 2] + TAYLOR[k + 3] * remainder) * square
            )
            series = series * (square * square) + terms
        biased_exponent = np.float64(rounded).view(np.int64) + 1023 + SCALE_EXPONENT
        power = np.int64(biased_exponent << 52).view(np.float64)
        sums[i] += series * power if x < UNDERFLOW else 0.0


@kernel
def _sum_tile(templates: FloatArray, first: int, windows: Windows, n: float) -> FloatArray:
    """Return each window's total weight of the pairs whose earlier template is in one tile."""
    sums = np.zeros(TILE)
    buffer = np.empty(TILE)
    out = np.zeros(len(windows.low))
    next_partner = first
    for w, radius in enumerate(windows.radii):
        low = max(windows.low[w], first)
        high = windows.high[w]
        for j in range(max(next_partner, low + 1), high):
            distances = buffer[: min(j, first + TILE) - low]
            distances_from(templates, j, low, distances)
            for i in range(len(distances)):
                ratio = distances[i] / radius if distances[i] > 0 else 0.0
                distances[i] = ratio * ratio if n == 2 else ratio
            if n != 1 and n != 2:
                for i in range(len(distances)):
                    distances[i] **= n
            _add_exponentials(distances, sums[low - first :])
        next_partner = max(next_partner, high)
        for total in sums[low - first : max(low, high) - first]:
            out[w] += total
    return out


def pair_cost(n: float) -> float:
    """Estimate the nanoseconds for the weight of one pair."""
    return 1.5 if n in (1, 2) else 15


def weights(templates: FloatArray, windows: Windows, n: float) -> FloatArray:
    """Return each window's total weight, multiplied by the constant ``2**SCALE_EXPONENT``.

    ``templates`` has the axes [coordinate, start].
    """
    tiles = np.arange(0, templates.shape[1], TILE)
    if len(tiles) > MANY_TILES:  # the last are the quickest, so they give an early estimate
        tiles = tiles[::-1]
    total = np.zeros(len(windows.low))
    begin = np.searchsorted(windows.high, tiles, side="right")
    end = np.searchsorted(windows.low, tiles + TILE)
    parts = [slice(*bounds) for bounds in zip(begin.tolist(), end.tolist(), strict=True)]

    def work(task: range) -> list[FloatArray]:
        return [
            _sum_tile(templates, tiles[t], Windows._make(field[parts[t]] for field in windows), n)
            for t in task
        ]

    def collect(task: range, results: list[FloatArray]) -> None:
        for t, result in zip(task, results, strict=True):
            total[parts[t]] += result

    tasks = threads.split(len(tiles), TILE * (windows.high - windows.low).max() * pair_cost(n))
    partners = np.maximum(windows.high[np.maximum(end - 1, 0)] - tiles, 0) + TILE
    threads.run(work, tasks, collect, [partners[task.start : task.stop].sum() for task in tasks])
    return total
