"""The subjects' values and the tests of a study, arranged for drawing."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from irregularity.plots.group_panels import Points
from irregularity.runtime.arrays import FloatArray
from irregularity.study import group_table, rank_tests
from irregularity.study.subjects import pool_rows

SIGNIFICANCE_LEVEL = 0.05
SCALE_COLUMN = re.compile(r"(?P<measure>.+)_scale(?P<scale>\d+)")

Pair = tuple[str, ...]  # two groups, or none for a test of all the groups


class Outcome(NamedTuple):
    """The result of one test. ``pvalue`` is adjusted if the comparison has adjusted p-values."""

    contrast: str = ""
    effect: float = np.nan
    pvalue: float = np.nan
    is_adjusted: bool = False  # false also for the only test of a family
    interval: tuple[float, float] = (np.nan, np.nan)  # of the effect


class Curve(NamedTuple):
    """The columns of a multiscale measure, in order of scale."""

    attrs: dict[str, str]  # its long_name and units
    scales: list[int]
    columns: list[str]


@dataclass
class StudyValues:
    """A table or a comparison. Without channels, the only channel is ""."""

    attrs: Mapping[Any, Any]
    values: dict[str, dict[str, FloatArray]]  # by column and channel, with one for each point
    channels: list[str]
    groups: list[str]  # of each point
    subjects: list[str]  # of each point
    order: list[str]
    paired: bool = False
    pairs: list[Pair] = field(default_factory=list)  # a table has none
    outcomes: dict[tuple[str, str, Pair], Outcome] = field(default_factory=dict)
    test: str = ""
    is_adjusted: bool = False

    @property
    def is_pairwise(self) -> bool:
        """Whether there are several groups, which were tested two at a time."""
        return len(self.order) > 2 and any(self.pairs)

    @property
    def has_one_contrast(self) -> bool:
        """Whether this is a comparison of exactly two groups."""
        return len(self.order) == 2 and bool(self.pairs)

    def points(self, column: str, channel: str) -> Points:
        """Return the values of one column and channel."""
        return Points(
            self.values[column][channel],
            self.groups,
            self.subjects,
            self.order,
            self.paired,
            quantity_attrs(self.attrs, column, channel if len(self.channels) == 1 else ""),
            is_pairwise=self.is_pairwise,
        )

    def outcome(self, column: str, channel: str, pair: Pair) -> Outcome:
        """Return the result of a test, which is empty if the comparison does not have it."""
        return self.outcomes.get((column, channel, pair), Outcome())

    def curves(self) -> dict[str, Curve]:
        """Return each measure that has columns for several scales."""
        by_measure: dict[str, dict[int, str]] = {}
        for column in self.values:
            if match := SCALE_COLUMN.fullmatch(str(column)):
                by_measure.setdefault(match["measure"], {})[int(match["scale"])] = column
        curves = {}
        for measure, columns in by_measure.items():
            if len(scales := sorted(columns)) > 1:
                attrs = quantity_attrs(self.attrs, columns[scales[0]])
                attrs["long_name"] = re.sub(r"(, scale |_scale)\d+$", "", attrs["long_name"])
                curves[measure] = Curve(attrs, scales, [columns[scale] for scale in scales])
        return curves


def quantity_attrs(attrs: Mapping[Any, Any], name: str, channel: str = "") -> dict[str, str]:
    """Return the long name and the units of a table's column."""
    column = attrs.get("columns", {}).get(name, {"label": name})
    if name == "sd":
        by_channel = attrs.get("channel_units", {})
        mixed = "each channel's units" if len(set(by_channel.values())) > 1 else ""
        column = {"label": "SD", "units": by_channel.get(channel, attrs.get("units") or mixed)}
    return {"long_name": str(column["label"]), "units": column.get("units") or ""}


def is_study(result: Any) -> bool:
    """Return whether ``result`` is a table from `tabulate` or `compare_groups`."""
    if not isinstance(result, pd.DataFrame) or result.empty:
        return False
    compared = "points" in result.attrs and {"effect", "pvalue"} <= set(result)
    return compared or {"record", "epoch", "sd"} <= {*result, *result.index.names}


def _as_text(labels: Sequence[Any]) -> list[str]:
    return [str(label) for label in labels]


def comparison_rows(comparison: pd.DataFrame) -> list[dict[Any, Any]]:
    """Return the rows of a comparison, each with its "measure", "channel" and "pair"."""
    design = comparison.attrs["comparison"]
    table = group_table.with_index_columns(comparison)
    levels = ["measure", "channel"] if design.get("channels") else ["measure"]
    pair_levels = ["group1", "group2"] if design.get("pairwise") else []
    if missing := [level for level in levels + pair_levels if level not in table]:
        raise ValueError(
            f"This selection from a comparison has lost the index level {missing[0]!r}. Select "
            "with a list, as in `comparison.loc[['sampen']]`, or pass `drop_level=False` to `xs`."
        )
    return [
        row
        | {
            "channel": str(row.get("channel", "")),
            "pair": tuple(str(row[level]) for level in pair_levels),
        }
        for row in table.to_dict("records")
    ]


def _from_comparison(comparison: pd.DataFrame) -> StudyValues:
    points, design = comparison.attrs["points"], comparison.attrs["comparison"]
    rows = comparison_rows(comparison)
    columns, channels, pairs = (
        list(dict.fromkeys(row[key] for row in rows)) for key in ("measure", "channel", "pair")
    )
    values = {}
    for column in columns:
        stored = points["values"][column]
        by_channel = stored if design.get("channels") else {"": stored}
        values[column] = {str(name): np.array(row, float) for name, row in by_channel.items()}
    outcomes = {
        (row["measure"], row["channel"], row["pair"]): Outcome(
            row["contrast"],
            row["effect"],
            row.get("pvalue_adjusted", row["pvalue"]),
            "pvalue_adjusted" in row and " over 1 test " not in row.get("adjustment", ""),
            (row["low"], row["high"]),
        )
        for row in rows
    }
    return StudyValues(
        comparison.attrs,
        values,
        channels,
        _as_text(points["group"]),
        _as_text(points["subject"]),
        _as_text(design["groups"]),
        design["paired"],
        pairs,
        outcomes,
        rank_tests.common_label(row["test"] for row in rows),
        "pvalue_adjusted" in comparison,
    )


def _from_table(result: pd.DataFrame) -> StudyValues:
    """Return one point for each record, which is the median of its epochs."""
    columns = [*group_table.measure_columns(result), "sd"]
    table = group_table.with_index_columns(result)
    group = pd.Series("records", table.index)
    if "group" in table:
        group = table["group"].astype(object).fillna("no group")
    channel = group_table.row_channels(table, (), "channels" in result.attrs.get("steps", ()))
    every_row = np.ones(len(table), bool)
    pooled = pool_rows(table, columns, group, table["record"], channel, every_row, "median")
    channels, groups = _as_text(pooled.channels or [""]), _as_text(pooled.groups)
    values = {
        column: dict(zip(channels, by_channel, strict=True))
        for column, by_channel in zip(columns, pooled.values, strict=True)
    }
    order = list(dict.fromkeys(groups))
    return StudyValues(result.attrs, values, channels, groups, _as_text(pooled.subjects), order)


def study_values(result: pd.DataFrame) -> StudyValues:
    """Arrange the result of `tabulate` or of `compare_groups`."""
    is_table = "record" in [*result, *result.index.names]
    study = _from_table(result) if is_table else _from_comparison(result)
    sds = study.values.get("sd")
    if sds and len(study.values) > 1 and np.isnan(list(sds.values())).all():
        del study.values["sd"]  # a series of symbols has no standard deviation
    return study
