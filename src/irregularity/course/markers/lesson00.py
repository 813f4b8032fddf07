"""The exercises of the primer, on entropy and Markov chains."""

from collections.abc import Callable
from typing import Any

import numpy as np
import xarray as xr

from irregularity.course.marking import expect, expect_function, number, require
from irregularity.measures.transition_entropy import markov_entropy, transition_entropy
from irregularity.signals import markov_chain

NATS_HINT = "That is in nats. For bits, use logarithms to base 2."


def _entropy(probabilities: list[float]) -> float:
    return float(markov_entropy([probabilities] * len(probabilities), 0)["tH"][0])


def dna_bits(answer: Any) -> None:
    """Check the entropy, in bits, of four letters with unequal probabilities."""
    probabilities = [0.4, 0.4, 0.1, 0.1]
    right = _entropy(probabilities)
    surprises = -np.log2(probabilities)
    mistakes = {
        NATS_HINT: right * np.log(2),
        "Mind the sign: a surprise is the logarithm of 1 / p.": -right,
        "Weight each surprise by its probability: common letters count more.": surprises.mean(),
        "Those surprises are only added. Multiply each by its probability first.": surprises.sum(),
        "There are four letters, and so four terms in the sum.": right / 2,
    }
    expect(number(answer), right, 0.01, "Average the surprises of the four letters.", mistakes)


def during_move(answer: Any, sliding: xr.DataArray) -> None:
    """Check the mean of a sliding entropy at m = 1 over a slice of time."""
    moving = sliding.sel(time=slice(3100, 3400))
    mistakes = {
        "That is the entropy with no past known. Which m uses today?": moving.sel(m=0).mean(),
        "That is the mean over both values of m. Select one of them.": moving.mean(),
        "That is the mean over all the windows. Select a slice of time.": sliding.sel(m=1).mean(),
    }
    hint = "Use sel for one m and a slice of time, and then take the mean."
    expect(number(answer), moving.sel(m=1).mean(), 0.006, hint, mistakes)


def valley_rate(answer: Any) -> None:
    """Check the entropy rate of a Markov chain that favours one state."""
    matrix = [[0.9, 0.1], [0.5, 0.5]]
    unconditional, right = markov_entropy(matrix, 1)["tH"].values
    dry, wet = map(_entropy, matrix)
    mistakes = {
        NATS_HINT: right * np.log(2),
        "That is the entropy when today is not known. Use the rows of the matrix.": unconditional,
        "The rows are not used equally often. Weight them.": (dry + wet) / 2,
        "The weights are the wrong way round. The first row is for a dry day.": dry + wet - right,
    }
    hint = "Find the entropy of each row, and weight it by the fraction of days in that state."
    expect(number(answer), right, 0.015, hint, mistakes)  # wide enough for a long simulation


def days_needed(answer: Any) -> None:
    """Check the shortest context that predicts a periodic string with certainty."""
    days = number(answer)
    entropies = transition_entropy("DDWDDDW" * 200, 8)["tH"].values
    require(days >= 0 and days.is_integer(), "Give a whole number of days.")
    right = np.flatnonzero(entropies < 1e-9)[0]
    require(days >= right, "Some uncertainty is still left. Try a longer past, until tH is 0.")
    require(days == right, "That many days are enough, but fewer will do.")


def _weighted_rows(
    weights: Callable[[Any], Any], entropy: Callable[[Any], float] = _entropy
) -> Callable[[Any], float]:
    """Return a function that sums the entropies of a diary's rows, with these weights."""

    def total(days: Any) -> float:
        rows = np.bincount(2 * days[:-1] + days[1:], minlength=4).reshape(2, 2)
        entropies = [entropy(row / row.sum()) for row in rows]
        return float(np.dot(weights(rows.sum(axis=1)), entropies))

    return total


def conditional_entropy(answer: Any) -> None:
    """Check a function for the entropy of tomorrow given today, in a series of 0s and 1s."""
    right = _weighted_rows(lambda counts: counts / counts.sum())
    trials = {
        "the diary 0 0 0 1 0 0 1 1": (np.array([0, 0, 0, 1, 0, 0, 1, 1]),),
        "200 mostly wet days": (markov_chain(200, [[0.4, 0.6], [0.1, 0.9]], seed=0).values,),
        "a diary in which rain never lasts": (np.tile([0, 0, 1, 0, 1], 6),),
    }
    mistakes: dict[str, Callable[[Any], float]] = {
        NATS_HINT: lambda days: right(days) * np.log(2),
        "The rows are only added. Multiply each by its weight.": _weighted_rows(np.ones_like),
        "The rows are not used equally often, so their weights are not both 1/2.": _weighted_rows(
            lambda _: [0.5, 0.5]
        ),
        "Each weight is a count. Divide it by the number of pairs.": _weighted_rows(np.asarray),
        "The last day has no tomorrow. Divide by len(today), and not len(days).": _weighted_rows(
            lambda counts: counts / (counts.sum() + 1)
        ),
        "That ignores today. Keep only the tomorrows at which today == state.": lambda days: (
            _entropy([1 - days[1:].mean(), days[1:].mean()])
        ),
        "Give entropy both probabilities of the row, dry as well as wet.": _weighted_rows(
            lambda counts: counts / counts.sum(), lambda row: -row[1] * np.log2(row[1] or 1)
        ),
        "Each row comes out as certain. Select from tomorrow, by a test of today.": lambda _: 0,
    }
    expect_function(answer, right, trials, mistakes)
