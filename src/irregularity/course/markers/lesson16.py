"""The exercises of lesson 16, on comparing groups."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from irregularity.course.marking import expect, expect_function, number, numbers
from irregularity.experiments.applications import contrast
from irregularity.study.groups import compare_groups


def effect_by_hand(answer: Any, first: list[float], second: list[float]) -> None:
    """Check the fraction of pairs in which the second group has the higher value."""
    groups = ["first"] * len(first) + ["second"] * len(second)
    table = pd.DataFrame({"group": groups, "value": np.array([*first, *second], float)})
    right = compare_groups(table)["effect"].iloc[0]
    ties = np.equal.outer(first, second)
    mistakes = {
        "That is how often treated is the lower. Turn the question round.": 1 - right,
        "Some pairs are ties, and you have counted them as nothing.": right - ties.mean() / 2,
        "A tie is not a whole win. Count it as half.": right + ties.mean() / 2,
        "That is the count of pairs. Divide it by the number of all pairs.": right * ties.size,
        "That is a percentage. Give it as a fraction, between 0 and 1.": 100 * right,
    }
    hint = "Draw a table with a cell for each pair, as in the lesson, and count the wins."
    expect(number(answer), right, 0.013, hint, mistakes)


def eyes_shut(answer: Any, brain: xr.Dataset) -> None:
    """Check the effect of closed eyes on the ApEn of healthy people's EEG, with its interval."""
    values = numbers(answer, 3)
    compared = contrast(brain, "Z", "O")[["effect", "low", "high"]].to_dataframe()
    effect, low, high = right = compared.loc["apen"].to_numpy()
    swapped = 1 - np.array([effect, high, low])
    mistakes = {
        "That is the other way round. The set with the eyes shut must come second.": swapped,
        "That is the row of the SD. Take that of ApEn.": compared.loc["sd"],
        "The right numbers, but put the effect first.": [low, effect, high],
    }
    hint = "Find two sets that differ only in the eyes, in the table at the top of the lesson."
    expect(values, right, 0.006, hint, mistakes)


def false_alarms(answer: Any, pretend: pd.DataFrame) -> None:
    """Check the numbers of false positives when the unit is the segment and the person."""
    values = numbers(answer, 2)
    subjects = (pretend.index, "person")
    pvalues = np.array([compare_groups(pretend, subject=subject)["pvalue"] for subject in subjects])
    right = (pvalues < 0.05).sum(axis=1)
    mistakes = {
        "Give the count by segment first.": right[::-1],
        "Both of those count segments. Name the people's column with subject=.": right[[0, 0]],
        "Those are fractions of the trials. Give the counts.": right / pvalues.shape[1],
        "A false alarm is a p below 0.05, and not above it.": pvalues.shape[1] - right,
    }
    hint = 'Count the rows of each comparison whose "pvalue" is below 0.05.'
    expect(values, right, 0.01, hint, mistakes)


def effect_size(answer: Any) -> None:
    """Check a function that returns the probability that the second group has the higher value."""

    def effect(first: Any, second: Any, tie: float = 0.5) -> float:
        differences = np.subtract.outer(second, first)
        return float((differences > 0).mean() + tie * (differences == 0).mean())

    rng = np.random.default_rng(16)
    trials = {
        f"groups of {n} and {k} whole numbers": (rng.integers(0, 5, n), rng.integers(1, 7, k))
        for n, k in ((6, 9), (12, 7))
    }
    mistakes: dict[str, Callable[..., float]] = {
        "That is how often the second group is the lower. Reverse the comparison.": (
            lambda first, second: effect(second, first)
        ),
        "Your function counts a tie as nothing. Count it as half.": partial(effect, tie=0),
        "Your function counts a tie as a whole win. Count it as half.": partial(effect, tie=1),
        "That is the number of wins. Divide it by the number of pairs.": (
            lambda first, second: effect(first, second) * len(first) * len(second)
        ),
        "Each value is paired with every value of the other group, so multiply the two sizes.": (
            lambda first, second: effect(first, second) / (1 / len(first) + 1 / len(second))
        ),
    }
    expect_function(answer, effect, trials, mistakes)
