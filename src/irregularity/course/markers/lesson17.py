"""The exercises of lesson 17, on telling order from composition."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from irregularity.course.marking import expect, expect_function, number
from irregularity.experiments.claims import rank_correlation
from irregularity.measures.apen import apen
from irregularity.measures.cross_apen import cross_apen
from irregularity.study.groups import compare_groups


def composition_by_hand(answer: Any) -> None:
    """Check ApEn at m = 0, computed by hand."""
    letters = "AAAATTCG"
    right = float(apen(letters, m=0))
    fractions = np.unique(list(letters), return_counts=True)[1] / len(letters)
    mistakes = {
        "That is the mean of the logarithms. ApEn is minus that.": -right,
        "That is in bits. Use the natural logarithm, ln.": right / np.log(2),
        "That uses logarithms to base 10. Use the natural logarithm, ln.": right / np.log(10),
        "Average over all eight letters, so that A counts four times.": -np.log(fractions).mean(),
        "That is the sum. Divide it by the number of letters.": right * len(letters),
        "That would be so if the four letters were equally common.": np.log(len(fractions)),
    }
    hint = "For each of the eight letters, find the fraction of the string that matches it."
    expect(number(answer), right, 0.015, hint, mistakes)


def link_left(answer: Any, fear: pd.DataFrame) -> None:
    """Check the rank correlation between neuroticism and the ApEn of the shuffled diaries."""
    shuffled, original, trait = fear["shuffled"], fear["apen"], fear["neuroticism"]
    mistakes = {
        'That is the link before shuffling. Use "shuffled".': rank_correlation(original, trait),
        'That compares the two ApEns. Use "neuroticism".': rank_correlation(original, shuffled),
        "That is the plain correlation. Rank both columns first.": shuffled.corr(trait),
    }
    hint = "You need two columns: the ApEn of the shuffles, and the score."
    expect(number(answer), rank_correlation(shuffled, trait), 0.006, hint, mistakes)


def order_alone(answer: Any, dna: pd.DataFrame) -> None:
    """Check the effect that separates coding from non-coding DNA in ApEn(0) - ApEn(1)."""
    table = dna[["group", "apen", "composition"]].assign(drop=dna["composition"] - dna["apen"])
    effect = compare_groups(table, groups=["non-coding", "protein"])["effect"]
    swapped_hint = (
        'That is the other way round. Use "composition" minus "apen", and "protein" second.'
    )
    mistakes = {
        swapped_hint: 1 - effect["drop"],
        "That is the effect of ApEn itself. Take the row of your new column.": effect["apen"],
        "That is the effect of composition. Take the row of the drop.": effect["composition"],
    }
    hint = 'Subtract one column from the other, and give that row\'s "effect".'
    expect(number(answer), effect["drop"], 0.006, hint, mistakes)


def _templates(string: str, length: int) -> list[str]:
    return [string[i : i + length] for i in range(len(string) - length + 1)]


def my_cross_apen(answer: Any) -> None:
    """Check a function that returns the cross-ApEn of two strings."""

    def correct(first: str, second: str, m: int) -> float:
        return float(cross_apen(first, second, m=m))

    def miscounted(first: str, second: str, m: int, fraction: Callable[..., float]) -> float:
        """Return cross-ApEn with a wrong ``fraction(template, candidates, templates)``."""
        means = []
        for length in (m, m + 1):
            templates, candidates = _templates(first, length), _templates(second, length)
            fractions = [fraction(template, candidates, templates) for template in templates]
            means.append(np.log(fractions).mean())
        return float(means[0] - means[1])

    # Every template of each first string occurs in the second.
    cases = (("ABAABABBA", "AABBBABAAABBABBBB", 1), ("xyxxyxyyxyx", "xxxyyyxyxxyyxyyyxxyxy", 2))
    trials = {
        f"'{first}' and '{second}' with m = {m}": (first, second, m) for first, second, m in cases
    }
    mistakes: dict[str, Callable[..., float]] = {
        "The sign is wrong. Subtract the mean at length m + 1 from the mean at length m.": (
            lambda first, second, m: -correct(first, second, m)
        ),
        "That is in bits. Use the natural logarithm, np.log.": (
            lambda first, second, m: correct(first, second, m) / np.log(2)
        ),
        "That is the ApEn of the first string. Take the candidates from the second.": (
            lambda first, _second, m: float(apen(first, m=m))
        ),
        "The last candidate is missing. There are len(second) - length + 1 of them.": (
            lambda first, second, m: correct(first, second[:-1], m)
        ),
        "Divide each count by the number of candidates of that length.": partial(
            miscounted, fraction=lambda template, candidates, _: candidates.count(template)
        ),
        "Divide by the number of candidates, and not by the number of templates.": partial(
            miscounted,
            fraction=lambda template, candidates, templates: (
                candidates.count(template) / len(templates)
            ),
        ),
    }
    expect_function(answer, correct, trials, mistakes, atol=0.001)
