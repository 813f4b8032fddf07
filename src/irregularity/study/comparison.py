"""The rows of a comparison of groups, and their layout as a table."""

import itertools
from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from irregularity.runtime.arrays import BoolArray, FloatArray
from irregularity.series.ties import merge_ties
from irregularity.study import multiplicity, rank_tests
from irregularity.study.subjects import Pooled, label_codes


def _comparison_row(
    values: FloatArray,
    subject_labels: list[Hashable],
    members: Mapping[Any, BoolArray],
    paired: bool,
    level: float,
) -> tuple[dict[str, Any], list[FloatArray]]:
    """Return one measure's row without its p-value, and the samples that are to be tested."""
    from irregularity.study import effects  # scipy.stats is slow to load

    notes = []
    order = list(members)
    defined: BoolArray = ~np.isnan(values)
    usable = defined
    if undefined := int((~defined).sum()):
        notes.append(f"{undefined} of {len(values)} values are undefined and were excluded.")
    if paired:
        subjects = label_codes(subject_labels)
        usable = defined & (np.bincount(subjects, defined)[subjects] == len(order))
        if incomplete := len(set(subjects[~usable])):
            notes.append(
                f"{incomplete} of {subjects.max() + 1} subjects lack a value in some group and "
                "were excluded."
            )
    by_subject = np.argsort(subjects if paired else np.arange(len(values)), kind="stable")
    samples = [
        values[by_subject][(is_member & usable)[by_subject]] for is_member in members.values()
    ]
    row: dict[str, Any] = {}
    for name, sample in zip(order, samples, strict=True):
        row |= {
            f"n_{name}": len(sample),
            f"median_{name}": np.median(sample) if len(sample) else np.nan,
        }
    row |= {"contrast": ""} | dict.fromkeys(("effect", "low", "high", "pvalue"), np.nan)
    if all(map(len, samples)):
        first, second, row["effect"], row["low"], row["high"] = effects.effect(
            samples, paired, level
        )
        row["contrast"] = f"{order[second]} > {order[first]}"
        if effects.smaller_group_is_wider(samples):
            notes.append(
                "A smaller group is much more spread out than a larger one, so the p-value may "
                "be too small."
            )
    else:
        notes.append("At least one group has no values, so no test was run.")
    row["test"] = rank_tests.name_of_test(paired, len(order))
    for name, is_member in members.items():
        row[f"undefined_{name}"] = int((is_member & ~defined).sum())
    return row | {"note": notes}, samples


def comparison_rows(
    pooled: Pooled,
    rtols: list[float],
    designs: list[list[Hashable]],
    paired: bool,
    level: float,
) -> list[dict[str, Any]]:
    """Return a row for each measure, channel and design, which is a list of groups to compare."""
    rows, comparisons, row_rtols = [], [], []
    selections = []
    for order in designs:
        points = [index for index, label in enumerate(pooled.groups) if label in order]
        members = {
            name: np.array([pooled.groups[i] == name for i in points], bool) for name in order
        }
        selections.append((points, [pooled.subjects[index] for index in points], members))
    for by_channel, channel_notes, rtol in zip(pooled.values, pooled.notes, rtols, strict=True):
        for values, notes in zip(by_channel, channel_notes, strict=True):
            merged = merge_ties(values, rtol * np.abs(values))
            for points, subjects, members in selections:
                row, samples = _comparison_row(merged[points], subjects, members, paired, level)
                row["note"] += notes
                rows.append(row)
                comparisons.append(samples)
                row_rtols.append(rtol)
    for row, test in zip(rows, rank_tests.rank_tests(comparisons, paired, row_rtols), strict=True):
        row["pvalue"] = test.pvalue
        row["test"] = rank_tests.label(row["test"], [test.method])
    return rows


def note_where_sd_does_as_well(rows: list[dict[str, Any]], columns: list[str]) -> None:
    """Compare each row's effect with that of the SD, in the same channel and pair of groups."""
    if "sd" not in columns:
        return
    distances = np.abs([row["effect"] - 0.5 for row in rows]).reshape(len(columns), -1)
    does_as_well = distances[columns.index("sd")] >= distances - 1e-12
    does_as_well[columns.index("sd")] = False
    for index in np.flatnonzero(does_as_well):
        rows[index]["note"].append(
            "The standard deviation alone separates the groups at least as well."
        )


def result_index(
    columns: list[str], channels: list[Hashable] | None, pairs: list[list[Hashable]] | None
) -> pd.Index:
    """Return the index of `comparison_rows`, without the levels that do not apply."""
    if not channels and not pairs:
        return pd.Index(columns, name="measure")
    levels: dict[tuple[str, ...], list[Any]] = {("measure",): [[name] for name in columns]}
    if channels:
        levels["channel",] = [[name] for name in channels]
    if pairs:
        levels["group1", "group2"] = pairs
    keys = [tuple(itertools.chain(*parts)) for parts in itertools.product(*levels.values())]
    # With levels in the order of appearance, pandas regards the index as sorted.
    codes, labels = zip(
        *(pd.factorize(pd.Series(level)) for level in zip(*keys, strict=True)), strict=True
    )
    return pd.MultiIndex(labels, codes, names=list(itertools.chain(*levels)))


def result_table(
    rows: list[dict[str, Any]], index: pd.Index, order: list[Hashable]
) -> pd.DataFrame:
    """Tabulate the rows. That of a pair of groups is empty in the columns of the other groups."""
    names = [f"{kind}_{group}" for group in order for kind in ("n", "median")]
    names += ["contrast", "effect", "low", "high", "pvalue", "test"]
    names += [*(f"undefined_{group}" for group in order), "note"]
    result = pd.DataFrame(rows, index, list(dict.fromkeys(names)))
    counts = [f"{kind}_{group}" for group in order for kind in ("n", "undefined")]
    result = result.astype({name: "Int64" for name in counts if result[name].hasnans})
    return result.assign(note=[" ".join(row["note"]) for row in rows])


def add_adjusted(
    result: pd.DataFrame, adjust: str | None, sd_is_control: bool, factors: dict[str, int]
) -> str:
    """Add the adjusted p-values to a comparison, and return a description of the adjustment."""
    pvalues = result["pvalue"].to_numpy(float)
    measures = result.index.get_level_values("measure")
    is_control = (measures == "sd") & sd_is_control
    if adjust is not None:
        adjusted, families = multiplicity.adjust_by_family(pvalues, is_control, adjust)
        result.insert(result.columns.get_loc("pvalue") + 1, "pvalue_adjusted", adjusted)
        result.insert(result.columns.get_loc("test") + 1, "adjustment", families)
    return multiplicity.describe_families(pvalues, is_control, adjust, factors)


def family_factors(
    hypotheses: list[str], attrs: Mapping[Any, Any], pooled: Pooled, designs: list[list[Hashable]]
) -> dict[str, int]:
    """Count what the family of tests spans, under the words that describe it."""
    by_scale = any("scale" in attrs.get("columns", {}).get(name, ()) for name in hypotheses)
    noun = "measures, counting each scale and each mean over scales" if by_scale else "measures"
    return {
        "channels": len(pooled.channels or ()),
        "pairs of groups": len(designs),
        noun: len(hypotheses),
    }


def points_attr(pooled: Pooled, columns: list[str]) -> dict[str, Any]:
    """Return each subject's values as built-in types, by measure and then by any channel."""
    values = [
        dict(zip(pooled.channels, rows, strict=True)) if pooled.channels else rows[0]
        for rows in pooled.values.tolist()
    ]
    return {
        "group": pooled.groups,
        "subject": pooled.subjects,
        "values": dict(zip(columns, values, strict=True)),
    }
