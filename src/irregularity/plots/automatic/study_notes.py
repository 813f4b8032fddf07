"""The footnotes that explain the figure of a study."""

from collections.abc import Mapping, Sequence

import numpy as np

from irregularity.plots.group_profiles import Cell, summarise, with_size
from irregularity.plots.study_values import SIGNIFICANCE_LEVEL, Curve, StudyValues

MAX_LISTED = 6


def list_some(names: Sequence[str]) -> str:
    """List the first few names, and count the rest."""
    more = f" and {len(names) - MAX_LISTED} more" if len(names) > MAX_LISTED else ""
    return ", ".join(names[:MAX_LISTED]) + more


def effect_note(paired: bool) -> str:
    """Define the effect size."""
    if paired:
        return "P(x > y) is the proportion of subjects who are higher in x than in y."
    return "P(x > y) is the probability that a subject in x is higher than one in y."


def points_notes(paired: bool, names_one_pair: bool) -> list[str]:
    """Explain the titles and the lines of the panels that have a point for each subject."""
    notes = [effect_note(paired)]
    if paired:
        notes.append(
            "Lines join each subject's points. Any hollow points are unpaired, and are left out "
            "of the test."
        )
    if names_one_pair:
        notes.append("Each panel of points names the two groups that are furthest apart in it.")
    return notes


def criterion(study: StudyValues) -> str:
    """Return the condition under which a test is marked as significant."""
    return f"{'adjusted' if study.is_adjusted else 'unadjusted'} p ≤ {SIGNIFICANCE_LEVEL}"


def asterisks_note(study: StudyValues, cells: Sequence[Cell]) -> str:
    """Say what the asterisks mean, or that there are none."""
    if not any(
        study.outcome(*cell, pair).pvalue <= SIGNIFICANCE_LEVEL
        for cell in cells
        for pair in study.pairs
    ):
        return f"There are no asterisks, which would mark {criterion(study)}."
    scope = ""
    if len(study.order) > 2:
        scope = " for a pair of groups" if study.is_pairwise else " for all the groups together"
    return f"Asterisks mark {criterion(study)}{scope}."


def sizes_note(study: StudyValues, cells: Sequence[Cell]) -> str:
    """State the size of each group, for panels that have no legend."""
    counts = summarise(study, cells).counts
    return f"Groups: {', '.join(map(with_size, study.order, counts))}."


def _scale_ranges(scales: Sequence[int]) -> str:
    runs = np.split(np.asarray(scales), np.flatnonzero(np.diff(scales) > 1) + 1)
    ranges = [f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]
    return f"{'scales' if len(scales) > 1 else 'scale'} {', '.join(ranges)}"


def left_out_note(study: StudyValues, quantity: Curve, names: Mapping[str, str]) -> str:
    """Say how many values of a quantity are not in its summaries, why, and where."""
    points = [[study.points(c, channel) for channel in study.channels] for c in quantity.columns]
    undefined = np.array([[np.isnan(cell.values) for cell in row] for row in points])
    unpaired = ~undefined & ~np.array([[cell.is_used() for cell in row] for row in points])
    groups = np.array(study.groups)
    parts = []
    if undefined.any():
        counts = [
            f"{in_group.sum():,} of {in_group.size:,} in {names[name]}"
            for name in study.order
            if (in_group := undefined[..., groups == name]).any()
        ]
        places = []
        if quantity.scales:
            affected = np.array(quantity.scales)[undefined.any(axis=(1, 2))]
            places.append(_scale_ranges(affected.tolist()))
        if len(study.channels) > 1:
            places.append(list_some(np.array(study.channels)[undefined.any(axis=(0, 2))].tolist()))
        details = "; ".join([", ".join(counts), *places])
        parts.append(f"missing, undefined or infinite values ({details})")
    if count := unpaired.sum():
        parts.append(f"{count:,} unpaired {'values' if count > 1 else 'value'}")
    return f"Left out of {quantity.attrs['long_name']}: {' and '.join(parts)}." if parts else ""


def test_notes(study: StudyValues) -> list[str]:
    """Name the test, the adjustment and its family."""
    notes = [f"Test: {study.test}."]
    if study.paired and study.is_pairwise:
        notes.append("Each pair's test uses the subjects that have a value in both groups.")
    if study.is_adjusted:
        return [*notes, study.attrs["comparison"]["adjustment"]]
    return [*notes, "The p-values are not adjusted for multiple comparisons."]
