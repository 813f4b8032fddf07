"""Finding the groups, subjects and measures in a table that is to be compared or plotted."""

import re
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from irregularity.study.columns import BOOKKEEPING, leading_labels
from irregularity.study.membership import group_labels, is_pattern

SUBJECT_NAME = re.compile(
    r"(subject|subj|record|participant|patient|person|animal)([ _.]?(id|no|number|name))?|id",
    re.IGNORECASE,
)
# What pandas calls an index that was reset, or written to CSV and read back.
ROW_NUMBER_NAME = re.compile(r"index|level_\d+|Unnamed: \d+")
# The coordinates of a result, which become columns of its table. A CSV file adds their units.
SETTING_NAME = re.compile(r"(m|r|r_sd|delay|theiler|symbols|window|step|scale)( \(.*\))?")
DERIVED_NAME = re.compile(r"((.*_)?tolerance|time|samples)( \(.*\))?")
CHANNEL_NAME = re.compile(r"(ch|chan|channel|electrode|lead|sensor|column)s?([ _.]?name)?", re.I)


def as_pandas(table: Any) -> pd.DataFrame:
    """Return a pandas DataFrame as it is, and convert one from polars."""
    if isinstance(table, pd.DataFrame):
        return table
    if hasattr(table, "get_columns"):
        return pd.DataFrame({column.name: column.to_numpy() for column in table.get_columns()})
    raise ValueError(
        f"`table` is a {type(table).__name__}. Pass a pandas or polars DataFrame, such as the "
        "result of `tabulate`."
    )


def with_index_columns(table: pd.DataFrame) -> pd.DataFrame:
    """Return a shallow copy without attrs, in which each named index level is also a column."""
    table = table.copy(deep=False)
    table.attrs = {}  # pandas would copy them at every step
    for level, name in enumerate(table.index.names):
        if name is not None and name not in table.columns:
            table[name] = table.index.get_level_values(level)
    return table


def numeric_columns(table: pd.DataFrame) -> list[Any]:
    """Return the names of the columns that hold real numbers."""
    return [name for name, dtype in table.dtypes.items() if dtype.kind in "fiu"]


def column_names(specifications: Iterable[Any]) -> list[str]:
    """Return the columns that arguments such as ``by`` refer to, by name or as a Series."""
    names = [getattr(specification, "name", specification) for specification in specifications]
    return [name for name in names if isinstance(name, str)]


def _factor_columns(table: pd.DataFrame) -> list[Any]:
    """Return the labels from `tabulate`. After a CSV file, only their position identifies them."""
    if "columns" in table.attrs:
        return list(table.attrs.get("factors", ()))
    return leading_labels(list(table.columns)) or []


def measure_columns(table: pd.DataFrame, labels: Iterable[Any] = ()) -> list[Any]:
    """Return the numeric columns that are not bookkeeping, settings, labels or among ``labels``."""
    excluded = {*BOOKKEEPING, *_factor_columns(table), *column_names(labels)}
    patterns = (SUBJECT_NAME, ROW_NUMBER_NAME, SETTING_NAME, DERIVED_NAME, CHANNEL_NAME)
    excluded |= {
        name
        for name in table
        if name not in table.attrs.get("columns", ())
        and any(pattern.fullmatch(str(name)) for pattern in patterns)
    }
    return [name for name in numeric_columns(table) if name not in excluded]


def unpoolable_columns(table: pd.DataFrame) -> list[Any]:
    """Return the columns that seem to name a setting or a channel."""
    patterns = (SETTING_NAME, CHANNEL_NAME)
    return [name for name in table if any(pattern.fullmatch(str(name)) for pattern in patterns)]


def row_channels(table: pd.DataFrame, labels: Iterable[Any], declared: bool) -> pd.Series | None:
    """Return each row's channel, unless the table has only one or ``labels`` already use it.

    If `tabulate` was given channels, they are ``declared``, and even a single one is returned.
    """
    name = next((name for name in ("channel", "Channel") if name in table), None)
    if name is None or name in column_names(labels):
        return None
    return table[name] if table[name].nunique() > (0 if declared else 1) else None


def row_labels(table: pd.DataFrame, argument: str, specification: Any) -> pd.Series:
    """Return each row's group or subject, as specified by the argument ``by`` or ``subject``."""
    if isinstance(specification, Hashable) and specification in table.columns:
        return table[specification]
    if isinstance(specification, pd.Series):
        if specification.index.equals(table.index):
            return specification
    elif pd.api.types.is_list_like(specification, allow_sets=False) and not isinstance(
        specification, Mapping
    ):
        per_row = (
            specification
            if isinstance(specification, np.ndarray | pd.Categorical)
            else list(specification)
        )
        if len(per_row) == len(table):
            return pd.Series(per_row, index=table.index)
    by_record = (
        isinstance(specification, Mapping | pd.Series)
        or callable(specification)
        or is_pattern(specification)
    )
    if not by_record or "record" not in table:
        kind = "group" if argument == "by" else argument
        raise ValueError(
            f"`{argument}={specification!r:.60}` is not a column of the table. Pass one of "
            f"{list(table.columns)[:12]}, a dict from record to {kind}, or a label for each row."
        )
    records = list(table["record"].unique())
    labels = group_labels(records, specification)
    field = labels["subject" if argument == "subject" and "subject" in labels else "group"]
    by_name = dict(zip(records, field, strict=True))
    return pd.Series([by_name[record] for record in table["record"]], index=table.index)


def evidence_of_repeated_subjects(table: pd.DataFrame, group: pd.Series) -> str | None:
    """Describe any evidence that several rows of a group belong to one subject."""
    if "epoch" in table and table["epoch"].nunique() > 1:
        return "the table has several epochs"
    candidates = {
        f"the values of {name!r}": table[name]
        for name in table.columns
        if SUBJECT_NAME.fullmatch(str(name))
    }
    # Unnamed row numbers repeat after any pd.concat, which says nothing about the subjects.
    index = table.index
    if index.nlevels == 1 and (index.name is not None or index.dtype.kind == "O"):
        candidates["the labels of the index"] = index
    for description, labels in candidates.items():
        pairs = set(zip(group, labels, strict=True))
        if group.nunique(dropna=False) < len(pairs) < len(table):
            return f"{description} repeat within a group"
    return None
