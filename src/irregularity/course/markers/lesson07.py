"""The exercises of lesson 7, on shuffles and tests."""

import itertools
import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from irregularity import binary
from irregularity.course.marking import expect, expect_function, number, require
from irregularity.course.string_marking import letters
from irregularity.experiments.pincus_singer1996 import power
from irregularity.runtime.arrays import FloatArray


def _as_fraction(answer: Any) -> float:
    fraction = number(answer)
    require(0 <= fraction <= 1, "Give a fraction from 0 to 1, and not a count or a percentage.")
    return fraction


def lopsided_p(answer: Any) -> None:
    """Check the two-sided p-value of seven ones in eight tosses of a fair coin."""
    seven, eight = (math.comb(8, ones) / 2**8 for ones in (7, 8))
    mistakes = {
        "That is one direction only. Too many 0s would be just as lopsided.": seven + eight,
        "That is for just this split. Count those that are more lopsided too.": 2 * seven,
        "That is for exactly seven 1s. What else is at least as lopsided?": seven,
    }
    hint = "There are 256 strings. In how many does the rarer symbol occur once, or not at all?"
    expect(_as_fraction(answer), 2 * (seven + eight), 0.002, hint, mistakes)


def zigzag_chance(answer: Any) -> None:
    """Check the probability that four shuffled cards go up, down and up."""
    rises = np.diff(list(itertools.permutations(range(4)))) > 0
    right = (rises == [True, False, True]).all(axis=1).mean()
    mistakes = {
        "That is what a coin would give. The steps of a deck are not independent.": 1 / 8,
        "That counts down, up, down as well.": 2 * right,
    }
    hint = "The second card must be higher than both its neighbours, and the third lower."
    expect(_as_fraction(answer), right, 0.02, hint, mistakes)  # 5 SDs of a simulation of 10,000


def sneaky(answer: Any) -> None:
    """Check a string that has as many runs as fair coin tosses, but fails the ApEn test."""
    bits = letters(answer, 64)
    runs = 1 + np.count_nonzero(bits[1:] != bits[:-1])
    require(30 <= runs <= 35, f"That has {runs} runs. How long must a run be, on average?")
    pvalue = binary.nist_test(bits, 2).pvalue
    hint = f"The runs are right, but p is {pvalue:.2g}. Make two bits determine the next one."
    require(pvalue < 0.001, hint)


def false_alarms(answer: Any) -> None:
    """Check the false positive rate of the ApEn test on strings that are too short for it."""
    fraction = _as_fraction(answer)
    right = float(power(20, 5)["false_alarms"].sel(test="ApEn"))
    require(abs(fraction - 0.05) > 0.03, "That is about what a sound test gives. Try it with m=5.")
    mistakes = {"That is the fraction that pass. Count the p-values below 0.05.": 1 - right}
    hint = "Use strings of 20 bits and m=5, and compare each result's pvalue with 0.05."
    expect(fraction, right, 0.002, hint, mistakes)


def estimate_power(answer: Any) -> None:
    """Check a function that returns the fraction of scores whose simulated p-value is small."""

    def rejected(
        null: FloatArray, flawed: FloatArray, level: float, is_extreme: Any = np.greater_equal
    ) -> float:
        pvalues = is_extreme(null, flawed[:, None]).mean(axis=1)
        return float(np.mean(pvalues < level))

    # Whole numbers give ties. With 199 null scores, no p-value is exactly equal to a level.
    rng = np.random.default_rng(7)
    null, flawed = rng.poisson(4, 199), rng.poisson(7, 80)
    trials = {
        f"199 null scores and 80 flawed scores, with level={level}": (null, flawed, level)
        for level in (0.05, 0.3)
    }
    mistakes: dict[str, Callable[..., float]] = {
        "A tie counts as at least as high, so compare the scores with >=.": partial(
            rejected, is_extreme=np.greater
        ),
        "A high score is suspicious. Count the null scores that are at least as high.": partial(
            rejected, is_extreme=np.less_equal
        ),
        "That is the fraction that pass. The test rejects a small p-value.": (
            lambda *trial: 1 - rejected(*trial)
        ),
        "That is a count. Divide it by the number of flawed scores.": (
            lambda *trial: rejected(*trial) * len(flawed)
        ),
        "Divide by the number of flawed scores, and not of null scores.": (
            lambda *trial: rejected(*trial) * len(flawed) / len(null)
        ),
        "Compare each p-value with level, which is not always 0.05.": (
            lambda null, flawed, _level: rejected(null, flawed, 0.05)
        ),
    }
    expect_function(answer, rejected, trials, mistakes)
