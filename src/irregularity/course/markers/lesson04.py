"""The exercises of lesson 4, on bias, spread and the choice of m, r and N."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import xarray as xr

from irregularity.course.marking import expect, expect_function, is_near, number, numbers, require
from irregularity.measures.apen import apen
from irregularity.measures.sampen import sampen
from irregularity.runtime.arrays import FloatArray

ONE_DECIMAL = 0.05


def fair_pair(answer: Any, long: xr.DataArray, short: xr.DataArray) -> None:
    """Check the ApEn of two series, both computed at the length of the shorter."""
    pair = numbers(answer, 2)

    def pair_contains(value: Any) -> bool:
        return any(is_near(member, value, ONE_DECIMAL) for member in pair)

    require(
        not pair_contains(sampen(short)),
        "That looks like SampEn, which avoids this bias. Here, use ApEn.",
    )
    require(
        not pair_contains(apen(long)), "One of those is for all of long. The bias depends on N."
    )
    short_apen = apen(short)
    require(
        pair_contains(short_apen),
        "One value should be the ApEn of all of short, with m=2 and r_sd=0.2.",
    )
    window_apens = apen(long, window=short.size, sd="window")  # any of them is a fair choice
    other = pair[np.abs(pair - float(short_apen)).argmax()]
    require(
        window_apens.min() - ONE_DECIMAL <= other <= window_apens.max() + ONE_DECIMAL,
        "The value for short is right. Cut long to just as many samples as short has.",
    )


def pilot_error(answer: Any, estimates: FloatArray) -> None:
    """Check the standard error of the mean of 16 values."""

    def spread(values: FloatArray) -> float:
        return float(values.std() + values.std(ddof=1)) / 2  # accept ddof=0 and ddof=1

    value = number(answer)
    sd = spread(estimates[:16])
    require(
        not is_near(value, sd, 0.01), "That is the SD of single values. Their mean varies less."
    )
    error_of_all = spread(estimates) / estimates.size**0.5
    mistakes = {
        "That is for all the values. Use only the first 16.": error_of_all,
        "Divide by the square root of 16, and not by 16.": sd / 16,
    }
    hint = "Take the SD of estimates[:16], and divide it by the square root of their number."
    if value not in [round(estimates[:16].std(ddof=ddof) / 4, 2) for ddof in (0, 1)]:
        expect(value, sd / 4, 0.001, hint, mistakes)


def peak_r(answer: Any, runs: FloatArray) -> None:
    """Check the tolerance at which ApEn is highest."""
    value = number(answer)
    curve = apen(runs[0], r_sd=np.arange(5, 101) / 100)
    require(
        not is_near(value, curve.max(), ONE_DECIMAL),
        "That is the highest ApEn. Give the r_sd at which it is reached.",
    )
    require(0 < value <= 1, "Give an r_sd from 0.05 to 1, and not its place in the list.")
    is_near_peak = apen(runs[0], r_sd=value) > curve.max() - 0.025  # the peak is broad and noisy
    direction = "wider" if value < curve.idxmax() else "narrower"
    require(is_near_peak, f"ApEn is higher at a {direction} tolerance. Use runs[0], and m=2.")


def share_lost(answer: Any, runs: FloatArray) -> None:
    """Check the fraction of short series whose SampEn is not finite."""
    value = number(answer)
    values = sampen(runs[:, :50], dim=1).values
    right = 1 - np.isfinite(values).mean()
    if is_near(value, 100 * right, 0.5):  # as a percentage
        return
    mistakes = {
        "That is the fraction in which it is finite. Give the rest.": 1 - right,
        "That is the number of runs. Divide it by the number of all runs.": right * len(runs),
        "Count inf as well as NaN, and cut each run short with runs[:, :50].": 0,
    }
    expect(value, right, 0.005, "Start from ir.sampen(runs[:, :50], dim=1).", mistakes)


def summarise_errors(answer: Any) -> None:
    """Check a function that returns a measure's bias, SD and standard error over many runs."""

    def summary(
        measure: Callable[[FloatArray], float],
        runs: FloatArray,
        true_value: float,
        *,
        bias: Callable[[FloatArray], Any] = np.mean,
        spread: Callable[[FloatArray], Any] = np.std,
        divisor: Callable[[FloatArray], float] = lambda runs: len(runs) ** 0.5,
    ) -> tuple[float, float, float]:
        errors = np.array([measure(run) for run in runs]) - true_value
        return bias(errors), spread(errors), spread(errors) / divisor(runs)

    # With so many runs, an SD with ddof=1 is within the tolerance too.
    runs = np.random.default_rng(4).exponential(size=(400, 6))
    trials = {
        "400 runs with measure=np.median and true_value=2": (np.median, runs, 2.0),
        "300 runs with measure=np.max and true_value=1": (np.max, runs[:300], 1.0),
    }
    mistakes = {
        "The bias has the wrong sign. Subtract the true value from the mean.": partial(
            summary, bias=lambda errors: -errors.mean()
        ),
        "Keep the sign of the bias, which says whether the values are too low.": partial(
            summary, bias=lambda errors: abs(errors.mean())
        ),
        "That spread is the variance. Use the SD.": partial(summary, spread=np.var),
        "Divide the SD by the square root of the number of runs.": partial(summary, divisor=len),
        "The standard error depends on the number of runs, and not on their length.": partial(
            summary, divisor=lambda runs: runs.shape[1] ** 0.5
        ),
    }
    expect_function(answer, summary, trials, mistakes)
