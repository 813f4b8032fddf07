"""The text and the tables in which the workbench describes a study and its results."""

from collections.abc import Callable
from typing import Any

from irregularity.plots import captions
from irregularity.plots.comparison_table import comparison_table
from irregularity.study.membership import FIELDS, group_labels
from irregularity.study.runner import Study

MAX_LINES = 8  # in a list of groups or notes
MAX_ROWS = 200  # in the table on screen
MAX_CHANNELS = 32  # in the list of their names

Reword = Callable[[str], str]


def list_some(names: list[Any], max_count: int = 2) -> str:
    """List the first few names, and count the rest."""
    listed = ", ".join(map(str, names[:max_count]))
    return f"{listed} and {len(names) - max_count:,} more" if len(names) > max_count else listed


def describe_groups(names: list[str], grouping: Any, reword: Reword) -> captions.Html:
    """Summarise which records are in which group, before anything is computed."""
    if grouping is None:
        return captions.join(
            f"{len(names):,} records are not yet in groups: {list_some(names, 3)}."
        )
    try:
        design = group_labels(names, grouping)
    except ValueError as error:
        return captions.message(reword(str(error)))
    labels = design["group"]
    members = {
        group: [names[i] for i in labels.index[labels == group]]
        for group in labels.dropna().unique()[:MAX_LINES]
    }
    parts = [
        captions.join(captions.bold(f"{group}: {len(records)}"), f" ({list_some(records, 1)}). ")
        for group, records in members.items()
    ]
    if (count := labels.nunique()) > MAX_LINES:
        parts = [
            captions.join(
                f"That makes {count:,} groups: {list_some([*labels.dropna().unique()], 3)}. "
            )
        ]
    if "subject" in design:
        parts.append(captions.join(f"Subjects: {design['subject'].nunique():,}. "))
    if factors := [name for name in design if name not in FIELDS]:
        parts.append(captions.join(f"Also in the table: {list_some(factors, MAX_LINES)}. "))
    if ungrouped := [names[i] for i in labels.index[labels.isna()]]:
        parts.append(captions.bold(f"⚠ In no group: {list_some(ungrouped)}."))
    return captions.join(*parts)


def _test_name(key: Any) -> str:
    """Name a row of a comparison by its measure, and by any channel and pair of groups."""
    return " ".join(map(str, key)) if isinstance(key, tuple) else str(key)


def summary(study: Study, reword: Reword) -> captions.Html:
    """Return the comparison of the groups, followed by the study's warnings and notes."""

    def note_on(names: str, text: str) -> captions.Html:
        return captions.note(f"{names}: ", captions.message(reword(text)))

    comparison, notes = study.comparison, study.notes()
    parts: list[object] = [captions.alert(reword(study.failure))]
    if comparison is not None:
        parts.append(comparison_table(comparison))
        comparison_notes = comparison["note"][comparison["note"] != ""]
        parts += [
            note_on(list_some([*map(_test_name, rows.index)], 3), text)
            for text, rows in comparison_notes.groupby(comparison_notes, sort=False)
        ]
    parts.append(captions.warning(reword(study.warning)))
    if study.records_without_value:
        names = list_some(study.records_without_value, 5)
        parts.append(captions.warning(captions.escape(f"These records have no value: {names}.")))
    failed = set(study.records_without_value)
    top_notes = sorted(notes.items(), key=lambda note: failed.isdisjoint(note[1]))[:MAX_LINES]
    parts += [note_on(list_some(records), text) for text, records in top_notes]
    if len(notes) > MAX_LINES:
        parts.append(captions.note("The table has more notes."))
    return captions.join(*parts)


def table_html(study: Study) -> captions.Html:
    """Return the first rows of the table, and say if there are more."""
    table = study.table.head(MAX_ROWS).drop(columns="note").astype(object)
    cells = [
        [f"{cell:.5g}" if isinstance(cell, float) else cell for cell in row]
        for row in table.to_numpy()
    ]
    more = f"The download has all {len(study.table):,} rows." if len(study.table) > MAX_ROWS else ""
    return captions.join(captions.table(list(table), cells), captions.note(more))
