"""The exercises of lesson 15, on other measures and the choice among them."""

import math
from collections import Counter
from collections.abc import Callable
from typing import Any

import numpy as np

from irregularity.course.marking import expect, expect_function, number, require
from irregularity.measures.dfa import dfa
from irregularity.measures.dispersion_entropy import dispersion_entropy
from irregularity.measures.fuzzy_entropy import fuzzy_entropy
from irregularity.measures.lempel_ziv import lempel_ziv
from irregularity.measures.permutation_entropy import permutation_entropy
from irregularity.measures.sampen import sampen
from irregularity.runtime.arrays import FloatArray

WIDER_R_HINT = "The drift swells the SD, and with it r, so matches come more easily."
CANDIDATES: dict[str, tuple[Callable[..., Any], str]] = {  # each with the effect of drift
    "sampen": (sampen, WIDER_R_HINT),
    "fuzzy_entropy": (fuzzy_entropy, f"It compares shapes, but still within r. {WIDER_R_HINT}"),
    "dispersion_entropy": (dispersion_entropy, "The drift widens the bands."),
    "permutation_entropy": (permutation_entropy, "The drift changes the order of neighbours."),
    "lempel_ziv": (lempel_ziv, "The drift holds the series on one side of its median."),
    "dfa": (lambda values: dfa(values)["alpha"], "The drift looks like memory in long boxes."),
}


def zigzag_entropy(answer: Any, zigzag: Any) -> None:
    """Check a permutation entropy computed by hand."""
    right = float(permutation_entropy(zigzag, 3))
    mistakes = {
        "That is in bits. Use the natural logarithm.": right / math.log(2),
        "That is with logarithms to base 10. Use the natural one.": right / math.log(10),
        "The sign is wrong. Each term is p ln(1/p), which is positive.": -right,
        "That has been divided by ln 6. Give it in nats.": right / math.log(6),
        "That is for m = 2. Use templates of three samples.": permutation_entropy(zigzag, 2),
        "You have missed the last template.": permutation_entropy(zigzag[:-1], 3),
        "The patterns are not equally common. Use the frequency of each.": math.log(3),
    }
    hint = "Write L, M and H under each of the six templates, and find each pattern's frequency."
    expect(number(answer), right, 0.015, hint, mistakes)


def _pattern_entropy(
    values: FloatArray, m: int, step: int = 1, pattern: Callable[..., Any] = np.argsort
) -> float:
    """Return the permutation entropy. Any other ``step`` or ``pattern`` is a mistake."""
    starts = range(0, len(values) - m + 1, step)
    counts = Counter(tuple(pattern(values[start : start + m])) for start in starts)
    return sum(count * math.log(len(starts) / count) for count in counts.values()) / len(starts)


def ordinal_entropy(answer: Any) -> None:
    """Check a function that computes permutation entropy, on series without ties."""
    values = np.random.default_rng(0).normal(size=60).cumsum()
    trials = {
        f"{n} random numbers with m = {m}": (values[:n], m) for n, m in ((12, 3), (25, 2), (60, 4))
    }
    right = _pattern_entropy
    mistakes: dict[str, Callable[[FloatArray, int], Any]] = {
        "You have missed the last template. There are N - m + 1.": lambda x, m: right(x[:-1], m),
        "Templates overlap: one starts at every sample.": lambda x, m: right(x, m, step=m),
        "Every template has a pattern of its own. Count orders, and not values.": lambda x, m: (
            right(x, m, pattern=np.sort)
        ),
        "That is in bits. Use the natural logarithm.": lambda x, m: right(x, m) / math.log(2),
        "The sign is wrong. Each term is p ln(1/p), which is positive.": lambda x, m: -right(x, m),
        "That is right for m = 3 only. Use the argument m.": lambda x, _: right(x, 3),
    }
    expect_function(answer, permutation_entropy, trials, mistakes)


def phrases(answer: Any, readings: Any) -> None:
    """Check the number of Lempel-Ziv phrases, counted by hand."""
    right = float(lempel_ziv(readings, normalize=False))
    mistakes = {
        "The last phrase counts, even if it is unfinished.": right - 1,
        "Too many. A copy may run on into the phrase itself.": right + 1,
        "Too many. A phrase may copy any earlier stretch, not just an earlier phrase.": right + 3,
        "That is the normalised value. Give the count itself.": lempel_ziv(readings),
    }
    hint = "Write 1 for each reading above 5. End a phrase at the first symbol that makes it new."
    expect(number(answer), right, 0.01, hint, mistakes)


def far_alpha(answer: Any, long_wander: Any) -> None:
    """Check the DFA exponent of a short-memory process at long scales."""
    mistakes = {
        "That is at the default scales. Pass the four long ones.": dfa(long_wander)["alpha"],
        "That is the value in theory. Now measure it, to two decimals.": 0.5,
    }
    right = dfa(long_wander, [500, 1000, 2000, 4000])["alpha"]
    hint = "Give long_wander and the four scales to ir.dfa, and take alpha from the result."
    expect(number(answer, variable="alpha"), right, 0.01, hint, mistakes)


def choice(answer: Any, before: Any, after: Any, recorded: Any) -> None:
    """Check the name of a measure that shows a change to within 25%, in spite of drift."""
    name = str(getattr(answer, "__name__", answer)).strip().lower().replace("-", " ")
    name = name.replace(" ", "_")
    require(name in CANDIDATES, f"Give one of these names: {', '.join(CANDIDATES)}.")
    measure, reason = CANDIDATES[name]
    start, without_drift, with_drift = (
        float(measure(np.asarray(series))) for series in (before, after, recorded)
    )
    fraction_shown = (with_drift - start) / (without_drift - start)
    verdict = "the wrong way" if fraction_shown < 0 else f"{fraction_shown:.0%} of the true change"
    require(
        abs(fraction_shown - 1) <= 0.25,
        f"It should go from {start:.2f} to {without_drift:.2f}, "
        f"but goes to {with_drift:.2f}: {verdict}. {reason}",
    )
