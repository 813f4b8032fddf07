"""The exercises of lesson 2, on chaos."""

from collections.abc import Callable
from typing import Any

import numpy as np
import xarray as xr

from irregularity.course.marking import expect, expect_function, number, require
from irregularity.experiments.by_hand import logistic_orbit
from irregularity.measures.apen import apen
from irregularity.signals.dynamics import logistic

SEEDS = range(5)  # an answer is accepted if it is right for any of these initial values


def calm_setting(answer: Any) -> None:
    """Check a value of R that lies in a periodic window of the logistic map."""
    setting = number(answer)
    require(3.7 <= setting <= 3.8, "Give a value of R between 3.7 and 3.8.")
    entropies = [float(apen(logistic(1000, setting, seed=seed), 2, 0.025)) for seed in SEEDS]
    hint = f"ApEn is {entropies[0]:.2f} there. Look for a white gap in the bifurcation diagram."
    require(min(entropies) < 0.01, hint)


def long_enough(answer: Any, cycle: xr.DataArray) -> None:
    """Check the shortest template length at which a cycle has an ApEn below 0.1."""
    m = number(answer)
    require(m >= 1 and m.is_integer(), "Give the template length m, which is a whole number.")
    entropies = apen(cycle, range(1, 9), 1.0)
    right = int(entropies["m"][entropies < 0.1][0])
    require(m >= right, "ApEn is still above 0.1 at that m. Keep r=1.0, and try a longer template.")
    expect(m, right, 0, "That m is long enough, but a shorter template will do.")


def samples_needed(answer: Any) -> None:
    """Check a series length at which ApEn with a small tolerance is close to ln 2."""
    n = number(answer)
    require(10 <= n <= 100_000, "Give a number of samples N, from 10 to 100,000.")
    entropies = (float(apen(logistic(round(n), 4.0, seed=seed), 2, 0.002)) for seed in SEEDS)
    hint = "ApEn is still too low. With so few samples, too many of the matches are self-matches."
    require(any(abs(entropy - np.log(2)) <= 0.05 for entropy in entropies), hint)


def _from_slopes(summary: Callable[[Any], Any]) -> Callable[[float, float, int], Any]:
    """Return a function that summarises the map's slopes at an orbit's start and n later values."""
    return lambda R, start, n: summary(R * (1 - 2 * logistic_orbit(R, start, n).values))


def lyapunov(answer: Any) -> None:
    """Check a function for the Lyapunov exponent of the logistic map."""

    def logarithms(slopes: Any) -> Any:
        return np.log(np.abs(slopes[:-1]))

    # The chaotic orbits are short, so that the order of the arithmetic cannot change the result.
    trials = {
        f"R = {R}, start = {start} and n = {n}": (R, start, n)
        for R, start, n in ((3.9, 0.1, 5), (2.8, 0.3, 40), (3.7, 0.35, 25))
    }
    summaries: dict[str, Callable[[Any], Any]] = {
        "The slope can be negative, and then has no logarithm. Use abs.": lambda _: np.nan,
        "That is the sum of the logarithms. Take their mean.": lambda s: logarithms(s).sum(),
        "x never changes. Apply the map to it at each step.": lambda s: logarithms(s)[0],
        "Find the factor first, and only then move x on.": lambda s: np.log(np.abs(s[1:])).mean(),
        "Take the logarithms first, and then their mean.": lambda s: np.log(np.abs(s[:-1]).mean()),
        "Use the natural logarithm, np.log.": lambda s: logarithms(s).mean() / np.log(2),
    }
    mistakes = {hint: _from_slopes(summary) for hint, summary in summaries.items()}
    expect_function(answer, _from_slopes(lambda s: logarithms(s).mean()), trials, mistakes)
