"""The exercises of lesson 18, on a whole study."""

from collections.abc import Callable
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from irregularity.course.marking import expect, expect_function, number, numbers
from irregularity.course.project import simulate_study
from irregularity.course.project_marking import check_findings
from irregularity.runtime.arrays import FloatArray
from irregularity.study.groups import compare_groups
from irregularity.study.table import tabulate

FILE_PATTERN = "{subject}-{group}"
SWAPPED_HINT = "Give the baseline first."


@lru_cache(maxsize=4)
def _cached_table(files: Path, _mtimes: tuple[int, ...], **plan: Any) -> pd.DataFrame:
    return tabulate(files, groups=FILE_PATTERN, **plan)


def _table(files: Path, plan: dict[str, Any], **changes: Any) -> pd.DataFrame:
    """Tabulate the files, reusing the table of an earlier attempt if they have not changed."""
    mtimes = tuple(path.stat().st_mtime_ns for path in sorted(Path(files).iterdir()))
    return _cached_table(Path(files).resolve(), mtimes, **plan | changes)


def lost(answer: Any, files: Path, plan: dict[str, Any]) -> None:
    """Check the mean fraction of samples that a strict filter removes from each group."""
    values = numbers(answer, 2)
    tables = _table(files, plan), _table(files, plan, stray=0.2)
    planned, strict = (table.groupby("group")["dropped"] for table in tables)
    right = strict.mean()
    mistakes = {
        SWAPPED_HINT: right[::-1],
        'That is with the plan as it was. Add "stray", and make a new table.': planned.mean(),
        "Those are the medians. Give the means.": strict.median(),
        "Those are percentages. Give fractions, between 0 and 1.": 100 * right,
    }
    hint = 'Group the new table by "group", and take the mean of "dropped".'
    expect(values, right, 0.006, hint, mistakes)


def one_tolerance(answer: Any, files: Path, plan: dict[str, Any]) -> None:
    """Check the median SampEn of each rhythm with one absolute tolerance."""
    values = numbers(answer, 2)

    def medians(table: pd.DataFrame) -> pd.Series:
        paired = compare_groups(table, paired=True)
        return paired.loc["sampen", ["median_baseline", "median_fibrillation"]]

    planned, fixed = _table(files, plan), _table(files, plan, r_sd=None, r=20)
    right, unpaired = medians(fixed), fixed.groupby("group")["sampen"].median()
    mistakes = {
        SWAPPED_HINT: right[::-1],
        "Those still have r = 0.2 SD. Make a new table, with r=20.": medians(planned),
        "Those include patients with only one value. Compare with paired=True.": unpaired,
    }
    hint = 'Make the table with r=20, compare the groups, and read the row "sampen".'
    expect(values, right, 0.006, hint, mistakes)


def fair_effect(answer: Any, sent: dict[str, Any]) -> None:
    """Check the effect of ApEn after all records are cut to the length of the shortest."""
    value = number(answer)
    shortest = min(map(len, sent.values()))
    full_length, equal_length = (
        compare_groups(tabulate(sent, ["apen", "sampen"], groups="{group}_*", length=length))[
            "effect"
        ]
        for length in (None, shortest)
    )
    mistakes = {
        "That is still your colleague's result. Compare the groups' \"n\".": full_length["apen"],
        "That is the other way round. Keep the controls first.": 1 - equal_length["apen"],
        "That is SampEn. Stay with ApEn, and shorten the records.": full_length["sampen"],
        "The right length, but that is SampEn. Give the effect of ApEn.": equal_length["sampen"],
    }
    hint = "Cut every record to the length of the shortest, and no shorter, with length=."
    expect(value, equal_length["apen"], 0.006, hint, mistakes)


def _step_down(
    pvalues: FloatArray, offset: int = 0, cap: float = 1, is_monotonic: bool = True
) -> FloatArray:
    """Return Holm's adjusted p-values. Any other arguments than the defaults are a mistake."""
    order = np.argsort(pvalues)
    products = pvalues[order] * (np.arange(len(pvalues), 0, -1) + offset)
    adjusted = np.maximum.accumulate(products) if is_monotonic else products
    return np.minimum(adjusted, cap)[np.argsort(order)]


def holm(answer: Any) -> None:
    """Check a function that adjusts p-values by Holm's method."""
    cases = [[0.04, 0.002, 0.3, 0.011], [0.021, 0.5, 0.02, 0.001, 0.022], [0.7, 0.01, 0.6], [0.03]]
    trials = {f"the p-values {case}": (np.array(case),) for case in cases}
    mistakes: dict[str, Callable[[FloatArray], Any]] = {
        "That is Bonferroni's method. The multiplier should fall by 1 at each step.": lambda p: (
            np.minimum(p * len(p), 1)
        ),
        "Each multiplier is 1 too small. The last should be 1.": partial(_step_down, offset=-1),
        "Each multiplier is 1 too large. The last should be 1.": partial(_step_down, offset=1),
        "A probability cannot be above 1.": partial(_step_down, cap=np.inf),
        "An adjusted value must not be below that of the step before.": partial(
            _step_down, is_monotonic=False
        ),
        "Those are sorted. Put each in the place of its own p-value.": lambda p: np.sort(
            _step_down(p)
        ),
    }
    expect_function(answer, _step_down, trials, mistakes, atol=0.0005)


def findings(answer: Any, student_id: str | int) -> None:
    """Check the findings of the project, on a new simulation of the student's own study."""
    check_findings(answer, simulate_study(student_id))
