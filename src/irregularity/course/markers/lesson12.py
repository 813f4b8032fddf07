"""The exercises of lesson 12, on surrogates and intervals."""

from typing import Any

import numpy as np
import xarray as xr

from irregularity.course.marking import call_function, expect, is_near, number, numbers, require
from irregularity.inference.interval import sampen_interval
from irregularity.inference.surrogate_test import surrogate_test

MAX_CORRELATION = 0.2  # between successive samples; independent samples have about 0.05
MAX_STANDARD_ERRORS = 4  # how far the mean may be from 0


def p_by_hand(answer: Any) -> None:
    """Check a p-value computed by hand from nine surrogates."""
    observed = 1.52
    surrogates = np.array([1.71, 1.48, 1.66, 1.90, 1.52, 1.83, 1.59, 1.77, 1.62])
    lower = (surrogates <= observed).sum()
    higher = (surrogates >= observed).sum()
    total = len(surrogates) + 1
    mistakes = {
        "Count a tie as being as low, and count the series itself too.": lower / total,
        "The series counts too: add 1 to the numerator and denominator.": lower / len(surrogates),
        "That counts the higher scores. Count the low ones.": (higher + 1) / total,
    }
    hint = "Count the k surrogates that score 1.52 or less, and use the formula for p."
    expect(number(answer), (lower + 1) / total, 0.005, hint, mistakes)


def narrower(answer: Any, short: Any, long: Any) -> None:
    """Check the ratio of the standard errors of SampEn at two lengths."""
    first, second = (float(sampen_interval(series)["standard_error"]) for series in (short, long))
    mistakes = {
        "That is upside down. Divide the short series' error by the long one's.": second / first,
        "That is the factor for a mean. Measure it for SampEn.": 2,
    }
    hint = "Call ir.sampen_interval on each series, and divide one standard_error by the other."
    expect(number(answer), first / second, 0.05, hint, mistakes)


def fooled(answer: Any) -> None:
    """Check a series of independent samples for which the shuffle test is still significant."""
    values = numbers(answer, 1000)
    require(np.isfinite(values).all() and np.ptp(values), "Give finite numbers that vary.")
    require(
        abs(np.corrcoef(values[1:], values[:-1])[0, 1]) < MAX_CORRELATION,
        "Neighbours are related there. Draw every sample afresh, with a mean of 0.",
    )
    centred = abs(values.mean()) < MAX_STANDARD_ERRORS * values.std() / np.sqrt(len(values))
    require(centred, "The mean must be 0.")
    pvalue = float(surrogate_test(values)["pvalue"])
    require(pvalue <= 0.01, f"p is {pvalue:.3f}. Must all the samples have the same SD?")


def custom(answer: Any, chaotic: Any) -> None:
    """Check a two-sided IAAFT surrogate test of a user-defined measure."""
    is_test = isinstance(answer, xr.Dataset) and {"observed", "pvalue"} <= set(answer)
    require(is_test, "Give the whole result of ir.surrogate_test, and not just a part of it.")
    uses_custom_score = is_near(answer["observed"], np.mean(np.diff(chaotic) ** 3), 0.005)
    require(
        uses_custom_score,
        "That tests another score or series. Pass chaotic, and measure=lopsidedness.",
    )
    require(answer.attrs.get("method") == "iaaft", "Those surrogates are not IAAFT. Set method.")
    require(
        answer.attrs.get("alternative") == "two-sided", "That test is one-sided. Set alternative."
    )


def _check_shuffle_test(answer: Any, values: Any, count: int) -> None:
    """Check one p-value against the shuffles that the student's function itself has scored."""
    scores: dict[tuple[float, ...], int] = {}

    def count_rises(series: Any) -> int:
        """Return a whole number as the score, so that many shuffles tie with the series."""
        scores[tuple(series)] = rises = int((np.diff(series) > 0).sum())
        return rises

    description = f"{len(values)} numbers with {count} shuffles"
    pvalue = number(call_function(answer, description, (values, count_rises, count)))
    require(tuple(values) in scores, "Call score on the series in its own order, for `observed`.")
    observed = scores.pop(tuple(values))
    require(
        all(sorted(series) == sorted(values) for series in scores),
        "A shuffle must use each value exactly once. Use rng.permutation(values).",
    )
    require(
        len(scores) == count,
        f"Score a new shuffle on each pass of the loop. Your function scored {len(scores)} "
        f"when `count` was {count}.",
    )
    shuffled = np.array(list(scores.values()))
    k, total = (shuffled <= observed).sum(), count + 1
    mistakes = {
        "A tie counts as being as low. Use <=.": ((shuffled < observed).sum() + 1) / total,
        "That counts the higher scores. Count the low ones.": (
            ((shuffled >= observed).sum() + 1) / total
        ),
        "The series counts too: add 1 to the numerator and denominator.": k / count,
        "Add 1 to the denominator too. There are count + 1 scores in all.": (k + 1) / count,
        "Add 1 to the numerator too. The series scores as low as itself.": k / total,
    }
    hint = f"On {description}, {k} of them scored as low or lower, so p is not {pvalue:.3f}."
    expect(pvalue, (k + 1) / total, 1e-6, hint, mistakes)


def shuffle_test(answer: Any) -> None:
    """Check a function that returns the p-value of a shuffle test, for any way of shuffling."""
    rng = np.random.default_rng(12)
    for length, count in ((20, 199), (30, 19)):
        _check_shuffle_test(answer, rng.normal(size=length), count)
