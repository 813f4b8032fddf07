"""Adjusting p-values for multiple comparisons."""

from typing import Any

import numpy as np

from irregularity.runtime import checks
from irregularity.runtime.arrays import BoolArray, FloatArray

METHODS = {
    "holm": "Holm's method, which controls the family-wise error rate",
    "fdr": "the Benjamini-Hochberg method, which controls the false discovery rate",
}
SHORT_NAMES = {"holm": "Holm", "fdr": "Benjamini-Hochberg"}


def check_method(adjust: Any) -> None:
    """Validate the argument ``adjust``."""
    if adjust is not None:
        checks.one_of("adjust", adjust, METHODS)


def _holm(pvalues: FloatArray) -> FloatArray:
    order = np.argsort(pvalues)
    adjusted = np.empty(len(pvalues))
    adjusted[order] = np.maximum.accumulate(pvalues[order] * np.arange(len(pvalues), 0, -1))
    return np.minimum(adjusted, 1)


def adjust_pvalues(pvalues: FloatArray, method: str) -> FloatArray:
    """Adjust a family of p-values. NaN stands for a test that was not run, and is not counted."""
    from scipy import stats  # slow to import

    tested = ~np.isnan(pvalues)
    adjusted = np.full(len(pvalues), np.nan)
    if tested.any():
        adjust = _holm if method == "holm" else stats.false_discovery_control
        adjusted[tested] = adjust(pvalues[tested])
    return adjusted


def _count_tests(pvalues: FloatArray) -> str:
    count = np.count_nonzero(~np.isnan(pvalues))
    return "1 test" if count == 1 else f"{count:,} tests"


def adjust_by_family(
    pvalues: FloatArray, is_control: BoolArray, method: str
) -> tuple[FloatArray, list[str]]:
    """Return the adjusted p-values, and the name of each one's family.

    The tests of the SD are a control and not a hypothesis, so they form a family of their own.
    """
    adjusted, families = np.empty(len(pvalues)), np.empty(len(pvalues), object)
    for members, tested in ((~is_control, "the measures"), (is_control, "the SD")):
        adjusted[members] = adjust_pvalues(pvalues[members], method)
        count = _count_tests(pvalues[members])
        families[members] = f"{SHORT_NAMES[method]} over {count} of {tested}"
    return adjusted, families.tolist()


def describe_families(
    pvalues: FloatArray, is_control: BoolArray, method: str | None, factors: dict[str, int]
) -> str:
    """Say how the p-values were adjusted. ``factors`` counts what the family of tests spans."""
    family = pvalues[~is_control]
    if method is None:
        return "The p-values were not adjusted for multiple comparisons."
    if len(family) == 1 and len(pvalues) <= 2:
        return "Only one measure was tested, so its p-value needed no adjustment."
    spans = " × ".join(f"{count:,} {noun}" for noun, count in factors.items() if count > 1)
    if untested := int(np.isnan(family).sum()):
        spans += f", less {untested:,} that could not be run"
    sentence = f"The p-values were adjusted by {METHODS[method]}, over {_count_tests(family)}"
    sentence += f" ({spans.removeprefix(', ')})." if spans else "."
    if is_control.sum() == 1:
        sentence += " The test of the standard deviation was a control, outside that family."
    elif is_control.any():
        sentence += (
            " The standard deviation was a control, and was adjusted separately over "
            f"{_count_tests(pvalues[is_control])}."
        )
    return sentence
