"""The mean absolute steps from which Higuchi's method finds the length of a curve.

The steps at lag k are summed separately for each of the k offsets. They are added into a row of
running sums whose width is a multiple of k, so that each sum belongs to one offset, and the loop
over the row compiles to vector instructions.
"""

import numpy as np

from irregularity.kernels.jit import njit_internal, njit_no_alloc
from irregularity.runtime import threads
from irregularity.runtime.arrays import FloatArray

MIN_WIDTH = 64  # the number of running sums, before it is rounded up to a multiple of the lag


@njit_internal
def _mean_step(series: FloatArray, lag: int, sums: FloatArray) -> float:
    """Return the mean step at one lag, or NaN if a step has a missing end."""
    width, steps = len(sums), len(series) - lag
    for i in range(width):
        sums[i] = 0.0
    for start in range(0, steps, width):
        earlier, later = series[start:], series[start + lag :]
        for i in range(min(width, steps - start)):
            sums[i] += abs(later[i] - earlier[i])
    sum_of_means = 0.0
    for offset in range(lag):
        total = 0.0
        for i in range(offset, width, lag):
            total += sums[i]
        sum_of_means += total / ((len(series) - 1 - offset) // lag)
    return sum_of_means / lag


@njit_internal
def _mean_step_with_gaps(series: FloatArray, lag: int) -> float:
    sum_of_means = offsets = 0.0
    for offset in range(lag):
        total = count = 0.0
        for t in range(offset + lag, len(series), lag):
            step = abs(series[t] - series[t - lag])
            if not np.isnan(step):
                total += step
                count += 1
        if count:
            sum_of_means += total / count
            offsets += 1
    return sum_of_means / offsets


@njit_no_alloc
def _mean_steps(rows: FloatArray, lag: int, sums: FloatArray, out: FloatArray) -> None:
    for row in range(len(rows)):
        out[row] = _mean_step(rows[row], lag, sums)
        if np.isnan(out[row]):
            out[row] = _mean_step_with_gaps(rows[row], lag)


def mean_steps(rows: FloatArray, max_lag: int) -> FloatArray:
    """Return the mean over offsets of the mean absolute step, as [row, lag - 1].

    A step with a missing end is left out, and so is an offset that has no step left.
    """
    rows = np.require(rows, requirements=["C", "W", "A"])
    by_lag = np.empty((max_lag, len(rows)))

    def fill(task: range) -> None:
        for index in task:
            lag = index + 1
            width = MIN_WIDTH + -MIN_WIDTH % lag
            _mean_steps(rows, lag, np.empty(width), by_lag[index])

    threads.run(fill, threads.split(max_lag, rows.size / 4), lambda *_: None)
    return np.ascontiguousarray(by_lag.T)
