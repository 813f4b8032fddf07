"""Further labels of the records, such as age or trial, which pass into the table untested."""

import re
from collections.abc import Collection, Iterable
from typing import Any

import pandas as pd

# A code such as 007 is text, and so is one with more digits than a float holds.
NUMBER = re.compile(r"-?(0|[1-9]\d{0,14})([.,]\d+)?")
THOUSANDS = re.compile(r"-?[1-9]\d{0,2},\d{3}")
MISSING = ("na", "n/a", "nan", "#n/a", "-")


def require_free_names(factors: Iterable[str], taken: Collection[str]) -> None:
    """Raise an error if a factor has the name of another column of the table."""
    for name in factors:
        if name in taken:
            raise ValueError(
                f"`groups` has a column or field named {name!r}, but the table uses that name for "
                "a column of its own. Rename it."
            )


def with_numbers(labels: list[Any]) -> pd.Series:
    """Return a factor's labels, as numbers if every one is plainly a number or is missing."""
    column = pd.Series(labels, dtype=object)
    if not all(isinstance(label, str) for label in column.dropna()):
        return column.infer_objects()
    present = [label for label in column.dropna() if label.casefold() not in MISSING]
    with_comma = [label for label in present if "," in label]
    is_ambiguous = with_comma and all(map(THOUSANDS.fullmatch, with_comma))
    if not present or is_ambiguous or not all(map(NUMBER.fullmatch, present)):
        return column.infer_objects()
    numbers = pd.to_numeric(column.str.replace(",", "."), errors="coerce")
    # Trials 1.1 and 1.10 are different labels, but would be the same number.
    return numbers if numbers.nunique() == len(set(present)) else column.infer_objects()
