"""Reducing a table to one value for each subject, group, measure and channel."""

from collections.abc import Hashable, Iterable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from irregularity.runtime import reliability
from irregularity.runtime.arrays import BoolArray, FloatArray, IntArray
from irregularity.study import group_table


class Pooled(NamedTuple):
    """The values of each subject in each group, which together are called a point."""

    groups: list[Hashable]  # of each point
    subjects: list[Hashable]  # of each point
    channels: list[Hashable] | None
    values: FloatArray  # [measure, channel, point]; without channels, that axis has one entry
    notes: list[list[list[str]]]  # [measure][channel], on the rows that were left out


def as_python(labels: Iterable[Hashable]) -> list[Hashable]:
    """Convert numpy's scalars to those of Python."""
    scalars = np.number | np.bool_ | np.str_
    return [label.item() if isinstance(label, scalars) else label for label in labels]


def label_codes(labels: Iterable[Hashable]) -> IntArray:
    """Number labels in the order of their first appearance."""
    seen: dict[Hashable, int] = {}
    return np.array([seen.setdefault(label, len(seen)) for label in labels], np.int64)


def row_subjects(
    table: pd.DataFrame, subject: Any, group: pd.Series, channel: pd.Series | None
) -> pd.Series:
    """Return each row's subject. Warn if each row counts as a subject but seems not to be one."""
    if subject is None:
        subject = next((name for name in ("subject", "record") if name in table), None)
    if subject is None:
        cell, subject = group, np.arange(len(table))
        if channel is not None:  # the nth rows of a group's channels count as one subject
            cell = pd.Series(label_codes(zip(group, channel, strict=True)))
            subject = label_codes(zip(group, cell.groupby(cell).cumcount(), strict=True))
        if evidence := group_table.evidence_of_repeated_subjects(table, cell):
            reliability.warn(
                f"Each row is counted as a subject, but {evidence}. If several rows belong to one "
                "subject, the p-values are too small. Pass `subject` as a column name or as a "
                "label for each row."
            )
    return group_table.row_labels(table, "subject", subject)


def _warn_if_unlike_rows_are_pooled(labels: pd.DataFrame, cells: IntArray) -> None:
    """Warn if the rows of one cell differ in a setting, or in what seems to be a channel."""
    for name, column in labels.items():
        if pd.Series(column.to_numpy()).groupby(cells).nunique().max() > 1:
            reliability.warn(
                f"Rows that differ in {name!r} were pooled into one value for each subject. "
                "Select the rows that have one value of it or, to test each value separately, "
                "rename that column to 'channel'."
            )


def pool_rows(
    table: pd.DataFrame,
    columns: list[str],
    group: pd.Series,
    subject: pd.Series,
    channel: pd.Series | None,
    included: BoolArray,
    pool: str,
) -> Pooled:
    """Pool the included rows. ``group``, ``subject`` and ``channel`` label every row."""
    values = np.array([table[name].to_numpy(float, na_value=np.nan)[included] for name in columns])
    values[~np.isfinite(values)] = np.nan
    row_points = list(
        zip(group.to_numpy(object)[included], subject.to_numpy(object)[included], strict=True)
    )
    points = list(dict.fromkeys(row_points))
    channel_codes, channels = np.zeros(len(row_points), int), None
    if channel is not None:  # a record that could not be opened has no channel, and the code -1
        channel_codes, names = pd.factorize(channel[included])
        channels = as_python(names)
    width = len(channels) if channels else 1
    used = channel_codes >= 0
    cells = (channel_codes * len(points) + label_codes(row_points))[used]
    values, channel_codes = values[:, used], channel_codes[used]
    pooled = np.full((len(columns), width * len(points)), np.nan)
    notes: list[list[list[str]]] = [[[] for _ in range(width)] for _ in columns]
    if len(np.unique(cells)) == len(cells):
        pooled[:, cells] = values
    else:
        by_cell = pd.DataFrame(values.T).groupby(cells).agg(pool)
        pooled[:, by_cell.index] = by_cell.to_numpy().T
        suspects = [name for name in group_table.unpoolable_columns(table) if name not in columns]
        _warn_if_unlike_rows_are_pooled(table.loc[included, suspects][used], cells)
        row_counts = np.bincount(channel_codes, minlength=width)
        for measure_notes, unpooled in zip(notes, values, strict=True):
            undefined = np.bincount(channel_codes[np.isnan(unpooled)], minlength=width)
            for index in np.flatnonzero(undefined):
                measure_notes[index].append(
                    f"{undefined[index]} of {row_counts[index]} rows were undefined before pooling."
                )
    return Pooled(
        [label for label, _ in points],
        [label for _, label in points],
        channels or None,
        pooled.reshape(len(columns), width, len(points)),
        notes,
    )
