"""Further labels of the records, such as age or trial, which pass into the table untested."""

import re
from collections.abc import Collection
from typing import Any

import pandas as pd

# A code such as 007 is text, and so is one with more digits than a float holds.
NUMBER = re.compile(r"-?(0|[1-9]\d{0,14})([.,]\d+)?")
THOUSANDS = re.compile(r"-?[1-9]\d{0,2},\d{3}")
MISSING = ("na", "n/a", "nan", "#n/a", "-")


def free_name(name: str, taken: Collection[str]) -> str:
    """Append "_label" to a name until it is not taken."""
    while name in taken:
        name = f"{name}_label"
    return name


def with_free_names(factors: pd.DataFrame, taken: Collection[str]) -> pd.DataFrame:
    """Rename each factor whose name is in ``taken``, the columns of the table of results."""
    renamed = {name: free_name(name, [*taken, *factors]) for name in factors if name in taken}
    return factors.rename(columns=renamed)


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
