"""Checking the findings of lesson 18's project.

The student chooses the settings, the files to leave out and what to do with missing values. Their
results are compared with those that the true data give under the same choices. No hint names a
file or a correct value.
"""

from collections.abc import Callable, Iterable, Mapping
from pathlib import PureWindowsPath
from typing import Any

import numpy as np
import pandas as pd

from irregularity.course.marking import NotYetError, number, numbers, require
from irregularity.course.project import GROUPS, SimulatedStudy
from irregularity.runtime.arrays import FloatArray
from irregularity.study.groups import compare_groups
from irregularity.study.table import tabulate

KEYS = ("faulty", "left_out", "settings", "mean_rr", "effect", "conclusion")
SETTINGS = ("m", "r", "r_sd", "length")
CONCLUSIONS = ("higher", "lower", "unclear")
MIN_LENGTH = 200
MEAN_ATOL = 5  # ms
EFFECT_ATOL = 0.03
# Between these p-values, sound tests and adjustments can fall on either side of 0.05.
CLEAR_PVALUE, UNCLEAR_PVALUE = 0.01, 0.15

MISSING_VALUE_RULES: list[Callable[[FloatArray], FloatArray]] = [
    lambda values: values,
    lambda values: values[~np.isnan(values)],
    lambda values: pd.Series(values).interpolate(limit_direction="both").to_numpy(),
    lambda values: np.nan_to_num(values, nan=np.nanmedian(values)),
]


def _file_names(findings: Mapping[str, Any], key: str, study: SimulatedStudy) -> set[str]:
    """Return the files that an entry lists, without their folder or extension."""
    entry = [findings[key]] if isinstance(findings[key], str) else findings[key]
    require(isinstance(entry, Iterable), f'Give "{key}" as a list of the names of files.')
    # A Windows path may have either kind of slash.
    names = {PureWindowsPath(str(name).strip()).stem.lower() for name in entry}
    unknown = sorted(names - set(study.intervals))
    require(not unknown, f'In "{key}", these are not files of your study: {", ".join(unknown)}.')
    return names


def _check_files(faulty: set[str], left_out: set[str], study: SimulatedStudy) -> None:
    planted = study.in_seconds | study.with_code | study.duplicates
    require(
        faulty <= planted,
        '"faulty" lists a file that has nothing wrong with it. People do differ. If you changed '
        "student_id, run the project's cells again.",
    )
    missed = '"faulty" is not complete yet.'
    require(study.in_seconds <= faulty, f"{missed} Could every file be from a human heart?")
    require(study.with_code <= faulty, f"{missed} Could every value in each file be true?")
    require(study.duplicates & faulty, f"{missed} Does every file tell you something new?")
    require(left_out <= planted, '"left_out" lists a sound file. Leaving it out could bias you.')
    require(study.duplicates & left_out, 'Look at "left_out". Does each person count only once?')


def _sound_analyses(settings: Any, used: dict[str, FloatArray]) -> list[pd.DataFrame]:
    """Return a table of the true data for each sound way of treating the missing values."""
    require(isinstance(settings, Mapping), 'Give "settings" as a dictionary, like the plan.')
    chosen = {name: settings[name] for name in SETTINGS if settings.get(name) is not None}
    require(
        "m" in chosen and ("r" in chosen) != ("r_sd" in chosen),
        'In "settings", give "m", and either "r_sd" or "r".',
    )
    chosen = {name: number(value) for name, value in chosen.items()}
    chosen |= {name: int(chosen[name]) for name in ("m", "length") if name in chosen}
    require(chosen["m"] >= 1, "With m below 1, SampEn ignores the order of the intervals.")
    require(chosen.get("length", MIN_LENGTH) >= MIN_LENGTH, "That length wastes most of the data.")
    tables = []
    for rule in MISSING_VALUE_RULES:
        records = {name: rule(values) for name, values in used.items()}
        try:
            table = tabulate(records, "sampen", groups="{group}_*", client=False, **chosen)
        except ValueError as error:
            raise NotYetError(f'"settings" cannot be used. {error}') from None
        if np.isfinite(table["sampen"]).all():
            tables.append(table)
    require(tables, "With those settings, some files have no finite SampEn. Choose others.")
    tolerance = chosen.get("r_sd") or chosen["r"] / tables[0]["sd"].median()
    require(tolerance <= 1, "That tolerance is so wide that most templates match.")
    return tables


def _is_within(value: Any, candidates: Any, atol: float) -> bool:
    """Return whether a value is in the range of the candidates, give or take ``atol``."""
    low, high = np.min(candidates, axis=0), np.max(candidates, axis=0)
    return bool(np.all((low - atol <= value) & (value <= high + atol)))


def _supported_conclusions(comparisons: pd.DataFrame) -> set[str]:
    significant = comparisons["effect"][comparisons["pvalue"] < UNCLEAR_PVALUE]
    supported = {"higher" if effect > 0.5 else "lower" for effect in significant}
    if comparisons["pvalue"].max() > CLEAR_PVALUE:
        supported.add("unclear")
    return supported


def check_findings(findings: Any, study: SimulatedStudy) -> None:
    """Raise `NotYetError` unless the findings come from a sound analysis of the study."""
    require(isinstance(findings, Mapping), "Give a dictionary, with the entries in the table.")
    absent = [f'"{key}"' for key in KEYS if key not in findings]
    require(not absent, f"The dictionary still needs {', '.join(absent)}.")
    left_out = _file_names(findings, "left_out", study)
    _check_files(_file_names(findings, "faulty", study), left_out, study)

    used = {name: values for name, values in study.intervals.items() if name not in left_out}
    tables = _sound_analyses(findings["settings"], used)
    means = [table.groupby("group")["mean"].mean()[list(GROUPS)] for table in tables]
    whole_files = pd.Series({name: np.nanmean(values) for name, values in used.items()})
    means.append(whole_files.groupby(lambda name: name.partition("_")[0]).mean()[list(GROUPS)])
    require(
        _is_within(numbers(findings["mean_rr"], 2), means, MEAN_ATOL),
        '"mean_rr" does not follow from the files that you kept. Give it in ms, with the controls '
        "first. Did you repair each faulty file that you used?",
    )

    comparisons = pd.concat(
        compare_groups(table, groups=GROUPS).loc[["sampen"]] for table in tables
    )
    require(
        _is_within(number(findings["effect"]), comparisons["effect"], EFFECT_ATOL),
        '"effect" does not follow from your settings and the files that you kept. Is it the right '
        "way round, and did you measure the files after repairing them?",
    )
    conclusion = str(findings["conclusion"]).strip().lower()
    require(conclusion in CONCLUSIONS, 'Give "higher", "lower" or "unclear" as the "conclusion".')
    require(
        conclusion in _supported_conclusions(comparisons),
        'Your numbers are sound, but the "conclusion" does not follow from them. Look at the '
        "effect, its confidence interval and the p-value together.",
    )
