"""The exercises of lesson 14, whose answers are the student's own functions.

Each function is tried on several inputs. If it is wrong, its results are compared with those of
the classic mistakes, so that the hint can name the one that was made.
"""

import math
import sys
from collections.abc import Callable, Mapping, Sequence
from types import FrameType
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from irregularity.course.marking import NotYetError, call_function, expect, is_near, require
from irregularity.engine.registry import MEASURES
from irregularity.engine.sweep import sweep
from irregularity.runtime.arrays import FloatArray

STRICT_HINT = "A difference of exactly r is still a match."
EUCLIDEAN_HINT = "That is the straight-line (Euclidean) distance. Compare each sample by itself."
ROUNDING_ATOL = 0.005
STRAY_LINES = 200  # the garbage collector can run a few lines at any time

# Decides whether two templates match, from their differences d and the tolerance r.
MatchRule = Callable[[FloatArray, float], Any]


class _Trial(NamedTuple):
    """The arguments of one test call, and their description for use in a hint."""

    description: str
    arguments: tuple[Any, ...]


def _series_trial(name: str, values: Any, m: int, r: float) -> _Trial:
    return _Trial(f"{name} with m = {m} and r = {r}", (np.array(values, float), m, r))


def _ordinary_trials() -> list[_Trial]:
    """Return trials in which neither count is 0. The integer series have distances of exactly r."""
    rng = np.random.default_rng(0)
    integers, decimals = rng.integers(5, size=30), rng.normal(0, 2, 40)
    return [
        _series_trial("the lesson's x", [2, 5, 8, 3, 5, 7, 1, 6, 2, 2, 4, 8], 2, 1),
        *(_series_trial("30 whole numbers", integers, m, 1) for m in (1, 2, 3, 0)),
        _series_trial("40 random decimals", decimals, 2, 1.5),
    ]


def _call_answer(function: Any, trial: _Trial, size: int, expected: str) -> FloatArray:
    """Call the student's function, and return its ``size`` numbers or raise `NotYetError`."""
    result = call_function(function, trial.description, trial.arguments)
    try:
        values = np.asarray(result, float).ravel()
    except (TypeError, ValueError):
        values = np.empty(0)
    require(values.size == size, f"Your function should return {expected}.")
    return values


def _count_lines(function: Any, length: int) -> int:
    """Return how many lines of Python a SampEn runs on a series, in any function that it calls."""
    values = np.random.default_rng(length).normal(size=length)
    count = 0

    def trace(_frame: FrameType, event: str, _argument: Any) -> Any:
        nonlocal count
        if event == "line":
            count += 1
        return trace

    previous_trace = sys.gettrace()
    sys.settrace(trace)
    try:
        # At this tolerance most pairs match, so a loop over only the matches is also noticed.
        call_function(function, f"{length} random decimals", (values, 2, 3.0))
    finally:
        sys.settrace(previous_trace)
    return count


def _compare_results(
    trials: Sequence[_Trial],
    results: Sequence[Any],
    right: Sequence[Any],
    mistakes: Mapping[str, Any],
    describe: Callable[[Any], str],
) -> None:
    """If a result is wrong, name the mistake that explains all results, or else show that one."""
    for trial, result, expected in zip(trials, results, right, strict=True):
        if not is_near(result, expected, ROUNDING_ATOL):
            hint = (
                f"On {trial.description}, your function returns {describe(result)}, "
                f"and not {describe(expected)}."
            )
            expect(results, right, ROUNDING_ATOL, hint, mistakes)


def _correct_counts(values: FloatArray, m: int, r: float) -> tuple[int, int]:
    """Return B and A, the numbers of matching pairs of templates of lengths m and m + 1."""
    result = sweep(values, "sampen", m=m, r=r)
    return result["sampen_matches"].item(), result["sampen_extended"].item()


def _mistaken_counts(values: FloatArray, m: int, r: float) -> dict[str, tuple[int, int]]:
    """Map the hint for each common mistake to the counts B and A that it produces."""
    n = len(values) - m

    def count_matches(length: int, count: int = n, radius: float = r, norm: float = np.inf) -> int:
        indices = np.arange(count)[:, None] + np.arange(length)
        differences = np.abs(values[indices][:, None] - values[indices])
        distances = (
            np.linalg.norm(differences, norm, axis=-1) if length else np.zeros((count, count))
        )
        return int(np.triu(distances <= radius, 1).sum())

    def count_b_and_a(**changed: Any) -> tuple[int, int]:
        return count_matches(m, **changed), count_matches(m + 1, **changed)

    b, a = count_b_and_a()
    with_scaled_r = count_b_and_a(radius=r * values.std())
    return {
        "Each template is being matched with itself. Start j after i.": (b + n, a + n),
        "Self-matches are being counted, and each pair twice.": (2 * b + n, 2 * a + n),
        "B has one template too many. The last has no next sample.": (count_matches(m, n + 1), a),
        "There is one template too few. Use the first N - m.": count_b_and_a(count=n - 1),
        STRICT_HINT: count_b_and_a(radius=np.nextafter(r, 0)),
        EUCLIDEAN_HINT: count_b_and_a(norm=2),
        "Here r is already in the data's units. Do not scale it.": with_scaled_r,
    }


def _counts_by_mistake(trials: Sequence[_Trial]) -> dict[str, FloatArray]:
    per_trial = [_mistaken_counts(*trial.arguments) for trial in trials]
    return {hint: np.array([counts[hint] for counts in per_trial], float) for hint in per_trial[0]}


def _sampen_from_counts(counts: Any) -> FloatArray:
    with np.errstate(all="ignore"):
        return np.asarray(np.log(np.divide(*np.transpose(counts))))


def is_match(answer: Any) -> None:
    """Check a function that returns whether two templates match."""
    cases = [
        ((2, 5), (2, 5), 1), ((2, 5), (2, 2), 1), ((2, 5), (7, 5), 1), ((2, 5), (5, 8), 1),
        ((5, 8), (2, 5), 1), ((2, 5), (3, 5), 1), ((2, 5), (1, 6), 1), ((2, 5), (2.8, 5.8), 1),
        ((2, 5), (2, 6.5), 1), ((4,), (6,), 2.5), ((1, 2, 3), (1, 2, 3.4), 0.3),
        ((2, 5), (2.6, 5.6), 1),
    ]  # fmt: skip
    trials = [
        _Trial(f"{list(a)} and {list(b)} with r = {r}", (np.array(a, float), np.array(b, float), r))
        for a, b, r in cases
    ]

    def apply_rule(rule: MatchRule) -> list[bool]:
        return [bool(rule(np.subtract(a, b), r)) for a, b, r in cases]

    wrong_rules: dict[str, MatchRule] = {
        STRICT_HINT: lambda d, r: all(abs(d) < r),
        EUCLIDEAN_HINT: lambda d, r: math.hypot(*d) <= r,
        "One close sample is not enough. All must be close.": lambda d, r: any(abs(d) <= r),
        "Do not add up the differences. Compare each with r.": lambda d, r: sum(abs(d)) <= r,
        "A small mean can hide one large difference.": lambda d, r: abs(d).mean() <= r,
        "A difference can be large and negative. Take its absolute value.": lambda d, r: all(
            d <= r
        ),
    }
    mistakes = {hint: apply_rule(rule) for hint, rule in wrong_rules.items()}
    right = apply_rule(lambda d, r: all(abs(d) <= r))
    results = [_call_answer(answer, trial, 1, "one True or False")[0] for trial in trials]
    require(set(results) <= {0, 1}, "Return True or False, and not the distance.")
    _compare_results(trials, results, right, mistakes, lambda flag: str(bool(flag)))
    empty = _Trial("two empty templates", (np.empty(0), np.empty(0), 1))
    try:
        is_empty_match = _call_answer(answer, empty, 1, "one True or False")[0]
    except NotYetError as reason:
        raise NotYetError(
            f"{reason} Empty templates have no largest difference. Ask whether all are small."
        ) from None
    require(is_empty_match, "Two empty templates should match.")


def count_pairs(answer: Any) -> None:
    """Check a function that counts the matching pairs of templates of lengths m and m + 1."""
    trials = _ordinary_trials()
    results = [_call_answer(answer, trial, 2, "two numbers, B and then A") for trial in trials]
    right = np.array([_correct_counts(*trial.arguments) for trial in trials])
    mistakes = _counts_by_mistake(trials) | {
        "Each pair is being counted twice, as (i, j) and as (j, i).": 2 * right,
        "Those are the right counts, in the wrong order. B comes first.": right[:, ::-1],
    }
    _compare_results(
        trials,
        results,
        list(right),
        mistakes,
        lambda counts: f"B = {counts[0]:g} and A = {counts[1]:g}",
    )


def plain_sampen(answer: Any) -> None:
    """Check a function that computes SampEn, on series where it is finite."""
    trials = _ordinary_trials()
    results = [_call_answer(answer, trial, 1, "one number")[0] for trial in trials]
    right = _sampen_from_counts([_correct_counts(*trial.arguments) for trial in trials])
    mistakes = {
        hint: _sampen_from_counts(counts) for hint, counts in _counts_by_mistake(trials).items()
    } | {
        "The sign is wrong: that is ln(A / B). Which count is the greater?": -right,
        "That is in bits. Use the natural logarithm.": right / math.log(2),
        "That is the logarithm to base 10. Use the natural one.": right / math.log(10),
        "That is B / A. Take its logarithm.": np.exp(right),
        "That is A / B, the fraction that survive. Invert it, and take ln.": np.exp(-right),
    }
    _compare_results(trials, results, list(right), mistakes, "{:.3f}".format)


def my_sampen(answer: Any) -> None:
    """Check a function that computes SampEn, including the infinite and undefined cases."""
    plain_sampen(answer)
    edge_cases = [
        ([1, 2, 5, 1, 2, 9], "Some pairs match but none survives, so SampEn is infinite."),
        ([1, 2, 3, 4, 5, 6], "No pair matches at all, so SampEn is undefined. Test B first."),
        ([3, 3, 3, 3, 3, 3], "Every pair survives, so SampEn is ln 1."),
    ]
    for values, reason in edge_cases:
        trial = _series_trial(str(values), values, 2, 0.5)
        result = _call_answer(answer, trial, 1, "one number")[0]
        hint = f"On {trial.description}, your function returns {result:.3g}. {reason}"
        expect(result, _sampen_from_counts(_correct_counts(*trial.arguments)), ROUNDING_ATOL, hint)


def quick_sampen(answer: Any) -> None:
    """Check a vectorised SampEn. Lines are counted, because a time would depend on the computer."""
    my_sampen(answer)
    short, medium, long = (_count_lines(answer, length) for length in (40, 80, 160))
    # The increase doubles with a loop over the samples, and quadruples with one over the pairs.
    require(
        long - medium <= 3 * abs(medium - short) + STRAY_LINES,
        f"The values are right, but Python still visits the pairs one by one: it ran {short:,} "
        f"lines for 40 samples, and {long:,} for 160. Let numpy compare whole arrays.",
    )


def side_by_side(answer: Any, noise: Any) -> None:
    """Check a sweep of both the library's SampEn and the student's."""
    require(isinstance(answer, xr.Dataset), "Give the whole Dataset that ir.sweep returns.")
    require("sampen" in answer, 'List the library\'s "sampen" among the measures too.')
    right = sweep(noise, "sampen", m=[1, 2], r_sd=[0.2, 0.5])["sampen"].squeeze(drop=True)
    built_in = ("tolerance", "sampen_matches", "sampen_extended", *MEASURES)
    custom_names = [name for name in map(str, answer.data_vars) if name not in built_in]
    require(custom_names, "Add your own function to the measures, with no quotation marks.")

    def agrees(name: str) -> bool:
        values = answer[name].squeeze(drop=True)
        return set(values.dims) == set(right.dims) and is_near(
            values.sortby(list(right.dims)).transpose(*right.dims), right, ROUNDING_ATOL
        )

    require(agrees("sampen"), "Sweep noise, with m=[1, 2] and r_sd=[0.2, 0.5], and no window.")
    require(
        any(map(agrees, custom_names)),
        f"{custom_names[0]} differs from the library. Is it your SampEn?",
    )
