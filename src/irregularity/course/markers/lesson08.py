"""The exercises of lesson 8, on control entropy."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import xarray as xr
from scipy.stats import norm

from irregularity.course.marking import expect, expect_function, is_near, number, numbers, require
from irregularity.measures.control_entropy import control_entropy
from irregularity.measures.sampen import sampen
from irregularity.series.symbols import symbolise


def spelt(answer: Any) -> None:
    """Check the symbols of a few increments, assigned by hand."""
    steps = np.diff([10, 13, 12, 12, 17, 11, 12])
    cuts = [-2, 0, 2]
    right = symbolise(steps, partition=cuts).values
    mistakes = {
        "Those are the increments. Now give each its symbol.": steps,
        "The symbols are numbered from 0.": right + 1,
        "A step that lies on a cut takes the symbol above it.": np.searchsorted(cuts, steps),
        "An increment is the later value minus the earlier.": symbolise(-steps, partition=cuts),
    }
    hint = "Subtract each value from the next. A step's symbol counts the cuts at or below it."
    expect(numbers(answer, len(steps)), right, 0, hint, mistakes)


def tilted(answer: Any, clean: Any) -> None:
    """Check a tent map series with an added linear trend, which must bring SampEn below 0.2."""
    values = numbers(answer, len(clean))
    added = values - np.asarray(clean)
    time = np.arange(len(clean))
    require(np.isfinite(added).all(), "Every value must be a finite number.")
    is_line = is_near(added, np.polyval(np.polyfit(time, added, 1), time), 0.02)
    require(is_line, "That is not clean plus a straight line. np.linspace makes one.")
    require(np.ptp(added) > 0.02, "A level line moves the cuts with it. Give yours a slope.")
    entropy = float(sampen(values, symbols=8))
    require(entropy < 0.2, f"SampEn is still {entropy:.2f}. Make the line steeper.")


def wrong_way(answer: Any, walk: xr.DataArray) -> None:
    """Check the SampEn that results from symbolising first and taking increments second."""
    letters = symbolise(walk, 8).values
    mistakes = {
        "That is CE itself. Make the letters first.": control_entropy(walk, symbols=8),
        "That is the letters' SampEn. Take their increments too.": sampen(letters, r=0),
    }
    hint = "Use ir.symbolise, then np.diff, then ir.sampen with r=0."
    expect(number(answer), sampen(np.diff(letters), r=0), 0.01, hint, mistakes)


def coin_walk_entropy(answer: Any) -> None:
    """Check the control entropy of a random walk with steps of ±1."""
    mistakes = {
        "That is the ceiling. How many of the 8 symbols does this walk use?": math.log(8),
        "That would mean that the next toss can be predicted.": 0,
        "That is the fraction of matches that survive. Turn it into an entropy.": 0.5,
        "That is in bits. Use the natural logarithm.": 1,
    }
    hint = "Two templates of steps match. How likely are their next steps to match too?"
    expect(number(answer), math.log(2), 0.03, hint, mistakes)


def step_symbols(answer: Any) -> None:
    """Check a function that returns the SAX symbols of the increments of a series."""

    def correct(x: Any, k: int) -> Any:
        return symbolise(np.diff(x), k).values

    def with_normal_cuts(values: Any, k: int) -> Any:
        return np.digitize(values, norm.ppf(np.arange(1, k) / k))

    def without_centring(x: Any, k: int) -> Any:
        return with_normal_cuts(np.diff(x) / np.diff(x).std(), k)

    def without_scaling(x: Any, k: int) -> Any:
        return with_normal_cuts(np.diff(x) - np.diff(x).mean(), k)

    def by_the_statistics_of_x(x: Any, k: int) -> Any:
        return with_normal_cuts((np.diff(x) - x.mean()) / x.std(), k)

    walk = np.random.default_rng(8).normal(2, 3, size=60).cumsum()
    trials = {
        f"a climbing walk of {n} samples, k = {k}": (walk[:n], k) for n, k in ((12, 4), (60, 7))
    }
    mistakes: dict[str, Callable[..., Any]] = {
        "Those are the symbols of the values. Take the increments first.": symbolise,
        "Subtract the mean of the steps. A drift makes it differ from 0.": without_centring,
        "Divide by the SD of the steps, because the cuts are in SDs.": without_scaling,
        "Use the mean and SD of the steps, and not those of x.": by_the_statistics_of_x,
        "The order is reversed. The lowest steps must get the symbol 0.": (
            lambda x, k: k - 1 - correct(x, k)
        ),
    }
    expect_function(answer, correct, trials, mistakes)
