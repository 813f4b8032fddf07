"""The exercises of lesson 3, on MIX(p) and the limits of ApEn."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from irregularity.course.marking import expect, expect_function, is_near, number, numbers, require
from irregularity.signals import mix


def three_values(answer: Any) -> None:
    """Check the limit of ApEn for three equally likely values whose neighbours match."""
    values = np.arange(3)
    probabilities = (np.abs(values[:, None] - values) <= 1).mean(axis=1)
    right = -np.log(probabilities).mean()
    sampen_limit = -np.log(probabilities.mean())
    mistakes = {
        "That is for equal values only. A difference of exactly r is still a match.": np.log(3),
        "That is SampEn's limit. For ApEn, take logarithms first, and then the mean.": sampen_limit,
        "That is in bits. Use the natural logarithm.": right / np.log(2),
        "Check the sign: the surprise is ln(1 / q).": -right,
        "That is the sum of the three surprises. Take their mean.": 3 * right,
    }
    hint = "For each value, count how many of the three lie within 1 of it, itself included."
    expect(number(answer), right, 0.006, hint, mistakes)


def busiest(answer: Any) -> None:
    """Check the transition matrix of the three-state chain with the highest entropy rate."""
    rows = numbers(answer, 9).reshape(3, 3)
    is_stochastic = (rows >= 0).all() and is_near(rows.sum(axis=1), np.ones(3), 0.021)
    require(is_stochastic, "Each row holds probabilities, and must add up to 1.")
    require(rows.max() < 0.99, "A row with a 1 in it brings no surprise, however much it moves.")
    require(rows.min() > 0, "A 0 rules out a next state, which helps a forecaster. Allow them all.")
    hint = "Some row still has a favourite state. Which three probabilities have the most entropy?"
    expect(rows, np.full(9, 1 / 3), 0.01, hint)


def smallest_gap(answer: Any) -> None:
    """Check the smallest gap between two distinct values of the sinusoid in MIX(p)."""
    value = number(answer)
    gaps = np.diff(np.unique(mix(12, 0)))
    mistakes = {
        "Some values come twice in a cycle. Round them, and keep only one of each.": 0,
        "That is the largest gap. Give the smallest.": gaps.max(),
        "That is the tolerance. The gap is a little wider.": 0.18,
    }
    require(value > -0.005, "A gap cannot be negative. Sort the values before np.diff.")
    hint = "Put the different values in order, and take the differences of neighbours."
    expect(value, gaps.min(), 0.005, hint, mistakes)


def _limit_by_steps(
    values: Any,
    probabilities: Any,
    r: float,
    *,
    is_close: Callable[[Any, float], Any] = lambda differences, r: np.abs(differences) <= r,
    probability_of: Callable[[Any, Any], Any] = np.matmul,
    average: Callable[[Any, Any], Any] = lambda q, weights: -np.log(q) @ weights,
) -> float:
    """Compute the limit in Theorem 2. Each keyword replaces one step, to imitate a mistake."""
    matches = is_close(values - values[:, None], r)
    return float(average(probability_of(matches, probabilities), probabilities))


def apen_limit(answer: Any) -> None:
    """Check a function for the limit of ApEn of independent samples from a list of values."""
    trials = {
        f"the values {values} with the probabilities {probabilities} and r = {r}": (
            np.array(values),
            np.array(probabilities),
            r,
        )
        for values, probabilities, r in (
            ([0, 1, 2, 4], [0.1, 0.2, 0.3, 0.4], 1),
            ([3, 7], [0.9, 0.1], 0.5),
            ([2.5, -1, 0, 0.5, 6], [0.05, 0.4, 0.15, 0.3, 0.1], 2),
        )
    }
    wrong_steps: dict[str, dict[str, Any]] = {
        "A difference of exactly r is still a match. Use <= and not <.": {
            "is_close": lambda differences, r: np.abs(differences) < r
        },
        "A difference can be negative. Take np.abs before you compare it with r.": {
            "is_close": np.less_equal
        },
        "The values are not equally likely. For q, add the probabilities of the close ones.": {
            "probability_of": lambda matches, _: matches.mean(axis=1)
        },
        "The surprises are only added. Multiply each by the probability of y.": {
            "average": lambda q, _: -np.log(q).sum()
        },
        "Weight each surprise by the probability of y itself, and not by q.": {
            "average": lambda q, _: -np.log(q) @ q
        },
        "Check the sign: the surprise is ln(1 / q).": {
            "average": lambda q, weights: np.log(q) @ weights
        },
        "That is in bits. Use the natural logarithm.": {
            "average": lambda q, weights: -np.log2(q) @ weights
        },
    }
    mistakes = {hint: partial(_limit_by_steps, **step) for hint, step in wrong_steps.items()}
    expect_function(answer, _limit_by_steps, trials, mistakes)
