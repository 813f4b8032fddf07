"""Assigning records to groups, by a pattern or a word in their names or by a spreadsheet."""

import csv
import io
import os
import re
from collections.abc import Hashable, Mapping, Sequence
from pathlib import Path, PurePosixPath
from typing import Any

import pandas as pd

from irregularity.io import encodings
from irregularity.io.export import unescape
from irregularity.runtime import reliability
from irregularity.study.columns import BOOKKEEPING, leading_labels
from irregularity.study.factors import free_name, with_free_names, with_numbers

FIELDS = ("group", "subject")
HEADINGS = {
    "record": ("record", "file", "filename", "file name", "name", "recording"),
    "group": ("group", "condition", "class", "diagnosis"),
    "subject": ("subject", "participant", "person", "patient"),
}
MAX_WILDCARDS = 4  # matching takes time that grows with a name's length to this power
FIELD = r"\{[^\W\d]\w*\}"
Labels = dict[str, Any]  # a record's group and, optionally, its subject and further factors


def pattern_fields(text: str) -> list[str]:
    """List the names of a pattern's fields, such as group and trial."""
    return [field[1:-1] for field in re.findall(FIELD, text)]


def _compile_pattern(text: str) -> re.Pattern[str]:
    parts = re.split(rf"({FIELD}|\*+)", text)
    wildcards, fields = parts[1::2], pattern_fields(text)
    if (
        "group" not in fields
        or len(set(fields)) < len(fields)
        or not all(map(str.isidentifier, fields))
        or len(wildcards) > MAX_WILDCARDS
    ):
        raise ValueError(
            f"`groups={text!r}` is not a valid pattern. Write {{group}} once where the group "
            "appears in the record names, and * for any other text, as in '{group}_*' or "
            f"'{{subject}}-{{group}}-{{trial}}'. It may have up to {MAX_WILDCARDS} fields and "
            "stars, and no field twice."
        )
    parts[::2] = map(re.escape, parts[::2])
    parts[1::2] = (".*" if part[0] == "*" else f"(?P<{part[1:-1]}>[^/]+?)" for part in wildcards)
    return re.compile("".join(parts), re.IGNORECASE)


def _labels_by_pattern(names: Sequence[Hashable], text: str) -> list[Labels]:
    pattern = _compile_pattern(text)
    # A pattern may omit the folders, or include the file extension that record names lack.
    without_suffix = _compile_pattern(re.sub(r"\.\w+$", "", text))
    assignments = []
    for name in map(str, names):
        forms = (name, name.rpartition("/")[2])
        hits = (regex.fullmatch(form) for form in forms for regex in (pattern, without_suffix))
        match = next(filter(None, hits), None)
        assignments.append(match.groupdict() if match else {})
    return assignments


def _labels_by_words(names: Sequence[Hashable], words: Sequence[Any]) -> list[Labels]:
    if not all(isinstance(word, str) and word for word in words):
        raise ValueError(
            "`groups` must list words that occur in the record names, such as 'rest' and 'run'."
        )
    assignments: list[Labels] = []
    for name in names:
        contained = [word for word in words if word.casefold() in str(name).casefold()]
        longest = max(contained, key=len, default="")  # "abnormal" contains "normal"
        unambiguous = contained and all(word.casefold() in longest.casefold() for word in contained)
        assignments.append({"group": longest} if unambiguous else {})
    return assignments


def _read_cells(path: Path) -> list[list[str]]:
    if path.suffix.lower() in (".xlsx", ".xls"):
        table = pd.read_excel(path, header=None, dtype=str, keep_default_na=False)
        return table.fillna("").to_numpy().tolist()
    text = path.read_text(encoding=encodings.detect(path) or "utf-8").lstrip("\ufeff")
    text = re.sub(r"^sep=.\n", "", text)
    delimiter = max(",;\t", key=text.strip().partition("\n")[0].count)
    return list(csv.reader(io.StringIO(text), delimiter=delimiter))


def _labels_from_rows(rows: list[list[str]], title: str) -> dict[str, Labels]:
    rows = [
        [unescape(cell.strip()).strip() for cell in row] for row in rows if "".join(row).strip()
    ]
    first_row = [cell.casefold() for cell in rows[0]] if rows else []
    column_of = {
        field: next(first_row.index(word) for word in words if word in first_row)
        for field, words in HEADINGS.items()
        if set(words) & set(first_row)
    }
    headings = rows.pop(0) if column_of else []
    if "record" not in column_of:
        column_of["record"] = column_of.pop("subject", int(column_of.get("group") == 0))
    if len(first_row) == 2:
        column_of.setdefault("group", 1 - column_of["record"])
    if "group" not in column_of or len(first_row) < 2:
        raise ValueError(f"{title} needs two columns, with the headings 'record' and 'group'.")
    if earlier := leading_labels(headings):  # the sheet is the table of an earlier study
        headings = [name if name != "channel" else "" for name in earlier]
    for index, heading in enumerate(headings):
        if heading and index not in column_of.values():
            column_of[free_name(heading, column_of)] = index
    assignments: dict[str, Labels] = {}
    varying: dict[str, None] = {}  # an ordered set
    for row in rows:
        cells = {
            field: row[index] if index < len(row) else "" for field, index in column_of.items()
        }
        labels = {field: cell or None for field, cell in cells.items() if field != "record"}
        if not cells["record"]:
            continue
        earlier_labels = assignments.setdefault(cells["record"], labels)
        differing = [field for field in labels if labels[field] != earlier_labels[field]]
        for field in differing:  # a factor that varies within a record does not describe it
            earlier_labels[field] = None
            varying[field] = None
        if set(differing) & set(FIELDS):
            raise ValueError(
                f"{title} lists {cells['record']!r} twice, with different labels. Remove one of "
                "the rows."
            )
    if varying:
        reliability.warn(
            f"{title} lists some records several times, with different values of "
            f"{', '.join(map(repr, varying))}. Those values are left out of the table."
        )
    return assignments


def read_sheet(path: Path) -> dict[str, Labels]:
    """Read a CSV file or a workbook with the columns record and group, and any further labels."""
    if not path.is_file():
        raise FileNotFoundError(
            f"The spreadsheet of groups, {path}, does not exist. Pass the path of a spreadsheet, "
            "or a pattern of the record names such as '{group}_*'."
        )
    try:
        rows = _read_cells(path)
    except Exception as error:  # the parsers raise many kinds of error for a damaged file
        raise ValueError(
            f"{path.name} cannot be read as a spreadsheet of groups ({error}). Save it as CSV."
        ) from error
    return _labels_from_rows(rows, path.name)


def _as_labels(value: Any) -> Labels:
    """Convert a group, a pair of a group and a subject, or a mapping of labels by name."""
    if isinstance(value, Mapping):
        return {str(name): label for name, label in value.items()}
    return dict(zip(FIELDS, value if type(value) in (list, tuple) else [value], strict=False))


def _labels_by_lookup(names: Sequence[Hashable], labels_by_name: Mapping[Any, Any]) -> list[Labels]:
    """Look up each name exactly or, failing that, ignoring letter case, folders and extension."""

    def forms(name: Any) -> list[str]:
        path = PurePosixPath(str(name).replace("\\", "/").casefold())
        return [str(path), str(path.parent / path.stem), path.name, path.stem]

    exact = {key: _as_labels(labels) for key, labels in labels_by_name.items()}
    by_any_form: dict[str, list[Labels]] = {}
    for key, labels in exact.items():
        for form in forms(key):
            by_any_form.setdefault(form, []).append(labels)
    by_full_path = {forms(key)[0]: [labels] for key, labels in exact.items()}
    assignments = []
    for name in names:
        full_path, without_suffix, file_name, _ = forms(name)
        candidates = (
            by_full_path.get(full_path)
            or by_any_form.get(full_path)
            or by_full_path.get(without_suffix)
            or by_any_form.get(file_name)
            or [{}]
        )
        unambiguous = all(labels == candidates[0] for labels in candidates)
        assignments.append(exact.get(name, candidates[0] if unambiguous else {}))
    return assignments


def is_pattern(groups: Any) -> bool:
    """Return whether ``groups`` is a pattern of record names, and not the path of a spreadsheet."""
    return isinstance(groups, str) and bool(re.search(r"[{*]", groups))


def group_labels(names: Sequence[Hashable], groups: Any) -> pd.DataFrame:
    """Return each record's ``group`` and any ``subject`` and factors. A missing one is None."""
    if is_pattern(groups):
        assignments = _labels_by_pattern(names, groups)
    elif isinstance(groups, str | os.PathLike):
        assignments = _labels_by_lookup(names, read_sheet(Path(groups).expanduser()))
    elif isinstance(groups, pd.DataFrame):
        cells = groups.astype(object).where(groups.notna(), "").astype(str).to_numpy().tolist()
        headings = [str(name) for name in groups]
        assignments = _labels_by_lookup(names, _labels_from_rows([headings, *cells], "`groups`"))
    elif isinstance(groups, Mapping | pd.Series):
        assignments = _labels_by_lookup(names, dict(groups.items()))
    elif callable(groups):
        assignments = [{"group": groups(name)} for name in names]
    else:
        assignments = _labels_by_words(
            names, groups if isinstance(groups, list | tuple) else [groups]
        )
    if all(pd.isna(labels.get("group")) for labels in assignments):
        examples = ", ".join(repr(name) for name in names[:3])
        raise ValueError(
            f"`groups` matches none of the records, which have names such as {examples}."
        )
    given = dict.fromkeys(name for labels in assignments for name in labels)
    columns = {name: [labels.get(name) for labels in assignments] for name in given}
    design = {
        name: pd.Series(columns.pop(name), dtype=object) for name in FIELDS if name in columns
    }
    factors = pd.DataFrame({name: with_numbers(labels) for name, labels in columns.items()})
    return pd.DataFrame({name: labels.infer_objects() for name, labels in design.items()}).join(
        with_free_names(factors, BOOKKEEPING)
    )
