"""The exercises of lesson 9, on gaps, the size of steps, error bands and streams."""

from functools import partial
from typing import Any

import numpy as np
import xarray as xr

from irregularity.course.marking import expect, expect_function, is_near, number, numbers, require
from irregularity.measures.control_entropy import control_entropy
from irregularity.measures.sampen import sampen
from irregularity.measures.stream import ControlEntropyStream

MAX_CORRELATION = 0.2  # between successive steps; independent steps have about 0.03


def runs_left(answer: Any) -> None:
    """Check the number of runs of three increments that remain around one missing sample."""

    def count_runs(values: Any, length: int = 3) -> int:
        runs = np.lib.stride_tricks.sliding_window_view(values, length)
        return int(np.isfinite(runs).all(axis=1).sum())

    samples = np.where(np.arange(20) == 10, np.nan, 0)
    steps = np.diff(samples)
    without_gap = count_runs(np.zeros(19))
    mistakes = {
        "That is the count with no gap. Leave out the runs that touch it.": without_gap,
        "A missing sample spoils two increments, and not one.": count_runs(samples[1:]),
        "That counts runs of two. Count runs of three increments.": count_runs(steps, 2),
        "That is how many are lost. How many are left?": len(steps) - 2 - count_runs(steps),
    }
    hint = "Write out the 19 increments, cross out the unknown ones, and count on each side."
    expect(number(answer), count_runs(steps), 0, hint, mistakes)


def marked(answer: Any, paused: Any) -> None:
    """Check a series in which NaN must mark the place where the recorder paused."""
    values = numbers(answer)
    readings = np.asarray(paused, float)
    has_all_readings = is_near(values[~np.isnan(values)], readings, 0)
    require(
        has_all_readings,
        "Keep the eight readings as they are, and make up no others. They are all valid.",
    )
    steps = np.diff(values)
    steps = steps[~np.isnan(steps)]
    jump = np.diff(readings).max()
    require(jump not in steps, "5 and 90 are still neighbours. Something must go between them.")
    require(len(steps) == len(readings) - 2, "Put a gap only at the pause.")


def shrinking(answer: Any) -> None:
    """Check a random walk whose control entropy falls only because its steps shrink."""
    values = numbers(answer)
    require(len(values) in (4000, 4001), f"Give 4,000 positions. That has {len(values):,}.")
    require(np.isfinite(values).all(), "Every position must be a finite number.")
    ends = values[:1000], values[-1000:]
    for steps in map(np.diff, ends):
        require(steps.std() > 1e-9, "The steps must still be random, at both ends of the walk.")
        require(
            abs(np.corrcoef(steps[1:], steps[:-1])[0, 1]) < MAX_CORRELATION,
            "Each step depends on the last. Draw random steps, and add them up with cumsum.",
        )
    first, last = (float(control_entropy(end, r=0.2)) for end in ends)
    require(np.isfinite(first), "The first steps are too large for any to match. Try an SD of 1.")
    hint = f"CE goes from {first:.2f} to {last:.2f}. What would make more of the late steps match?"
    require(first - last > 1, hint)


def batch(answer: Any, power: xr.DataArray) -> None:
    """Check a single call of `control_entropy` that reproduces the values of a stream."""

    def drop_nan(result: Any) -> Any:
        values = numbers(result, variable="control_entropy")
        return values[~np.isnan(values)]  # the answer may keep or drop the leading NaNs

    stream = ControlEntropyStream(200, symbols=8, calibration=power[:300], nan_policy="omit")
    with_refitted_cuts = control_entropy(power[:1000], window=200, symbols=8, nan_policy="omit")
    require(
        len(drop_nan(answer)) != 1, "That is one value. Pass the same window as the stream has."
    )
    mistakes = {
        "Those cuts come from all 1,000 samples. Use the stream's.": drop_nan(with_refitted_cuts)
    }
    hint = "Use power[:1000], with the stream's window, cuts and nan_policy."
    expect(drop_nan(answer), drop_nan(stream.feed(power[:1000])), 0.01, hint, mistakes)


def error_band(answer: Any) -> None:
    """Check a function that returns the middle 95% of the control entropies of replicates."""

    def band(
        readings: Any, errors: Any, tail: float = 2.5, sign: int = 1, difference: int = 1
    ) -> Any:
        replicates = np.diff(readings - sign * errors, difference)
        entropies = [float(sampen(replicate, symbols=8)) for replicate in replicates]
        return np.percentile(entropies, [tail, 100 - tail])

    rng = np.random.default_rng(9)
    trials = {
        f"{n} readings and {rows} rows of errors": (
            200 + rng.normal(0, 5, n).cumsum(),
            rng.normal(0, 4, (rows, n)),
        )
        for n, rows in ((200, 12), (300, 8))
    }
    mistakes = {
        "That is the middle 90%. Leave out 2.5% at each end.": partial(band, tail=5),
        "That is the whole range. Use percentiles to keep the middle 95%.": partial(band, tail=0),
        "That is the SampEn of the values. CE needs their increments.": partial(band, difference=0),
        "Every replicate is the same. Subtract a row of errors from each.": partial(band, sign=0),
        "Subtract the errors from the readings, instead of adding them.": partial(band, sign=-1),
    }
    expect_function(answer, band, trials, mistakes, atol=0.001, may_call=[sampen, control_entropy])
