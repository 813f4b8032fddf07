"""The exercises of lesson 10, on transition entropy."""

import math
from collections import Counter
from typing import Any

import numpy as np
import xarray as xr

from irregularity.course.marking import expect, expect_function, number, require
from irregularity.course.string_marking import letters
from irregularity.measures.transition_entropy import transition_entropy


def march_doubt(answer: Any) -> None:
    """Check the transition entropy tH at order 1 of a repeating pattern of four drum strokes."""
    unconditional, right = transition_entropy("BTTT" * 100 + "B", 1)["tH"].values
    after_tap = right / 0.75
    mistakes = {
        "That is the entropy after a T alone. Sometimes you hear a B.": after_tap,
        "You do not hear B and T equally often. Weight the two entropies.": after_tap / 2,
        "That is the entropy when you have heard nothing.": unconditional,
        "That is rH, the gain from one stroke. Give the entropy that is left.": unconditional
        - right,
        "That is in nats. Use logarithms to base 2.": right * math.log(2),
    }
    hint = "Find the entropy after a B and after a T. Weight each by how often you hear it."
    expect(number(answer), right, 0.01, hint, mistakes)


def total_gain(answer: Any, gains: xr.Dataset) -> None:
    """Check the sum of the information gains rH from order 11 to order 35."""
    entropies = gains["tH"].values
    value = number(answer)
    right = entropies[10] - entropies[35]
    mistakes = {
        "A gain is positive. Which context leaves more uncertainty?": -right,
        "That includes the gain of the 10th bin, which you already knew.": entropies[9]
        - entropies[35],
        "That is the gain of the 35th bin alone.": gains["rH"][35],
        "That compares two gains. Compare two values of tH.": gains["rH"][35] - gains["rH"][10],
    }
    if value != round(right, 2):  # one bin's gain is too small for a wider tolerance
        expect(value, right, 0.0005, "How much uncertainty does each context leave?", mistakes)


def false_order(answer: Any, coins: Any) -> None:
    """Check the order at which the spurious information gain of coin tosses is largest."""
    gains = transition_entropy(coins, 20)["rH"]
    right = float(gains.idxmax())
    mistakes = {
        "That is the height of the peak. Give its order, with idxmax.": gains.max(),
        "That is where tH is highest. Look at rH.": 0,
        "One too low. Positions count from 0, so ask for the label, with idxmax.": right - 1,
    }
    hint = "Compute the transition entropies up to order 20, and see where rH peaks."
    expect(number(answer), right, 0.01, hint, mistakes)


def late(answer: Any) -> None:
    """Check a string whose past carries no information until order 3."""
    result = transition_entropy(letters(answer, 1000), 3)
    first, second, third = result["rH"].values[1:]
    require(
        result["tH"][0] > 0.9, "There is too little uncertainty at order 0. Use 0 and 1 equally."
    )
    require(first < 0.01, f"One letter is worth {first:.2f} bits. It should be no help.")
    require(
        second < 0.01,
        f"The second letter is worth {second:.2f} bits. Each pair must be followed by 0 and by 1.",
    )
    require(
        third > 0.9,
        f"The third letter is worth only {third:.2f} bits. Each triple must decide what follows.",
    )


def context_entropy(answer: Any) -> None:
    """Check a function that returns the transition entropy tH of a string at one order."""

    def correct(string: str, m: int) -> float:
        return float(transition_entropy(string, m)["tH"][m])

    def block_entropy(string: str, m: int) -> float:
        blocks = Counter(string[i - m : i + 1] for i in range(m, len(string)))
        fractions = np.array(list(blocks.values())) / blocks.total()
        return float(-(fractions * np.log2(fractions)).sum())

    rng = np.random.default_rng(10)
    trials = {
        f"a string of {n} letters with m = {m}": ("".join(rng.choice(list(alphabet), n)), m)
        for alphabet, n, m in (("AAB", 30, 1), ("ABC", 60, 2), ("AB", 50, 3))
    }
    mistakes = {
        "That is in nats. Use np.log2.": lambda string, m: correct(string, m) * math.log(2),
        "The sign is wrong. The surprise is minus the logarithm.": (
            lambda string, m: -correct(string, m)
        ),
        "That is the entropy of whole blocks. For the probability, divide by the count of the "
        "context.": block_entropy,
        "The first m letters have no context, so only len(string) - m positions are counted.": (
            lambda string, m: correct(string, m) * (1 - m / len(string))
        ),
        "That is always 0. Does your context include string[i], the letter to be predicted?": (
            lambda _string, _m: 0
        ),
    }
    expect_function(answer, correct, trials, mistakes)
