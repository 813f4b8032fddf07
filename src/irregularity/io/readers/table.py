"""Channels from rows of text cells, whether a text file or a worksheet holds them."""

import itertools
import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from irregularity.io.readers import headings, numbers, times
from irregularity.io.readers.channel import (
    MOST_SAMPLES,
    Channel,
    Options,
    find,
    labelled,
    require_size,
)
from irregularity.io.readers.layout import (
    CLOCK,
    DATE,
    GAP,
    NUMBER,
    TEXT,
    Layout,
    Row,
    find_layout,
    kind_of,
)

TOP_ROWS = 1000
PIECE_ROWS = 5000  # with more alive at once, the garbage collector takes most of the time
SUMMARY = re.compile(r"(grand )?(total|sum|mean|average)s?:?", re.IGNORECASE)


class Table(NamedTuple):
    """Rows that can be gone through more than once, and what their format implies."""

    rows: Callable[[], Iterator[Row]]  # an empty row has no cells; comments are left out
    usual_mark: str | None = "."
    aligned: bool = False  # cells are told apart by spaces, so none can be empty
    comment: list[str] | None = None
    notes: tuple[str, ...] = ()


def _rises(layout: Layout, column: int, marks: list[str], evenly: bool) -> bool:
    cells = [own[column] for _, own in layout.body if numbers.marks_that_read(own[column])]
    for mark in marks if len(cells) > 1 else ():
        steps = np.diff([numbers.value_of(cell, mark) for cell in cells])
        even = steps.min() > 0 and np.ptp(steps) <= 0.1 * steps.min()
        if even or (not evenly and (steps >= 0).mean() > 0.9 and steps.max() > 0):
            return True
    return False


def _time_columns(layout: Layout, marks: list[str], wanted: Any) -> list[int]:
    """Give the time's column, or a date's and a clock's, or none."""
    kinds, names = layout.kinds, layout.names
    if wanted is False:
        return []
    if wanted is not None and wanted is not True:
        return [find("time", wanted, names)]
    if DATE in kinds:
        date = kinds.index(DATE)
        has_clock = any(":" in cells[date] for _, cells in layout.body)
        return [date] if has_clock or CLOCK not in kinds else [date, kinds.index(CLOCK)]
    if CLOCK in kinds:
        return [kinds.index(CLOCK)]
    numeric = [i for i, kind in enumerate(kinds) if kind == NUMBER]
    if len(numeric) < 2:
        return []
    named = [
        i for i in numeric if headings.names_a_clock(names[i]) and _rises(layout, i, marks, False)
    ]
    unnamed = (
        not layout.has_header and len(layout.body) > 2 and _rises(layout, numeric[0], marks, True)
    )
    return named[:1] or numeric[:1] * unnamed


def _pieces(
    table: Table, layout: Layout, options: Options, notes: list[str]
) -> Iterator[list[Row]]:
    """Give the rows of data in pieces, all as wide as the table."""
    width, first = len(layout.names), layout.first_line
    piece: list[Row] = []
    empty: list[int] = []
    count = skipped = 0
    for line, cells in table.rows():
        if line < first:
            continue
        if not cells:
            empty.append(line)
            continue
        if empty:
            if options.empty_rows == "gap":
                piece += [(own, [""] * width) for own in empty]
            elif width == 1 and not skipped:
                notes.append(
                    f"Empty lines were skipped, the first being line {empty[0]}. If they are "
                    "missing samples, pass empty_rows='gap'."
                )
            skipped, empty = True, []
        if len(cells) != width:
            if any(map(str.strip, cells[width:])) or (table.aligned and len(cells) < width):
                raise ValueError(
                    f"Line {line} has {len(cells)} cells, where the table has {width}. Correct it, "
                    "or pass the file's delimiter or decimal mark."
                )
            if any(
                kind_of(cell.strip()) == TEXT != kind
                for cell, kind in zip(cells, layout.kinds, strict=False)
            ):
                raise ValueError(
                    f"Line {line} has {cells[0]!r:.40}, which is no row of data. Remove it."
                )
            cells = cells + [""] * width
        piece.append((line, cells))
        if len(piece) >= PIECE_ROWS:
            require_size(count := count + len(piece), MOST_SAMPLES, "rows or more")
            yield piece
            piece = []
    if piece:
        yield piece


def _load(
    table: Table, layout: Layout, options: Options, marks: list[str], clock: list[int], column: int
) -> xr.DataArray:
    heading = layout.names[column] or f"column {column}"
    values, notes = numbers.NumberColumn(heading, marks, table.usual_mark), list(table.notes)
    clock = [] if column in clock else clock
    stamps: Any = None
    if clock and layout.kinds[clock[0]] == DATE:
        known = (cells for _, cells in layout.body if kind_of(cells[clock[0]]) == DATE)
        stamps = times.DateColumn(options.dayfirst, " ".join(map(next(known).__getitem__, clock)))
    elif clock and layout.kinds[clock[0]] == CLOCK:
        stamps = times.ClockColumn()
    elif clock:
        stamps = numbers.NumberColumn(layout.names[clock[0]], marks, table.usual_mark)
    for piece in _pieces(table, layout, options, notes):
        lines = [line for line, _ in piece]
        values.add([cells[column] for _, cells in piece], lines)
        if len(clock) == 2:
            stamps.add(
                [f"{cells[clock[0]].strip()} {cells[clock[1]].strip()}" for _, cells in piece],
                lines,
            )
        elif clock:
            stamps.add([cells[clock[0]] for _, cells in piece], lines)
    if len(layout.names) > 1 and SUMMARY.fullmatch((last := piece[-1])[1][0].strip()):
        raise ValueError(f"Line {last[0]} is a summary, and no sample. Remove it.")
    if len(layout.names) == 1 and len(layout.skipped) > 0:
        notes.append(f"These lines above the data were skipped: {layout.skipped!r:.200}.")
    samples, time = values.values(), None
    if isinstance(stamps, numbers.NumberColumn):
        time = times.from_numbers(stamps.values(), layout.names[clock[0]])
    elif stamps:
        time = stamps.time()
    name, units = headings.split_units(
        heading if layout.has_header or len(layout.names) > 1 else "value"
    )
    result = labelled(samples, name, units, time, notes + values.notes)
    return result.assign_attrs({"preamble": "\n".join(layout.skipped)} if layout.skipped else {})


def _stood_upright(table: Table, top: list[Row]) -> Table | None:
    """Turn one long row of numbers, perhaps after a name, into a column."""
    (line, cells), above = top[-1], top[:-1]
    cells = cells[: max(i for i, cell in enumerate(cells) if cell.strip()) + 1]
    numeric = sum(kind_of(cell.strip()) == NUMBER for cell in cells[:100])
    if (
        len(cells) < 3
        or numeric < 2
        or any(
            2 * sum(map(bool, own)) > len(cells) or NUMBER in map(kind_of, own) for _, own in above
        )
    ):
        return None
    named = kind_of(cells[0].strip()) not in (NUMBER, GAP)
    return table._replace(
        rows=lambda: ((line + (i >= named) - 1, [cell]) for i, cell in enumerate(cells)),
        aligned=False,
        comment=None,
    )


def channels(table: Table, options: Options) -> list[Channel]:
    """List a table's columns."""
    top = list(
        itertools.islice((row for row in table.rows() if any(map(str.strip, row[1]))), TOP_ROWS)
    )
    if not top:
        raise ValueError("It is empty.")
    if options.header is None and (upright := _stood_upright(table, top)):
        table, top = upright, list(itertools.islice(upright.rows(), TOP_ROWS))
    layout = find_layout(top, options.header, table.comment, table.aligned)
    numeric = [i for i, kind in enumerate(layout.kinds) if kind == NUMBER]
    marks = (
        [options.decimal]
        if options.decimal
        else numbers.favoured_marks(cells[i] for _, cells in layout.body for i in numeric)
    )
    clock = _time_columns(layout, marks, options.time)
    counters = [
        i
        for i in numeric
        if layout.has_header
        and headings.names_a_counter(layout.names[i])
        and _rises(layout, i, marks, True)
    ]
    likely = {*numeric} - {*clock, *counters} or {*numeric}
    return [
        Channel(
            name or f"column {i}",
            partial(_load, table, layout, options, marks, clock, i),
            i in likely,
        )
        for i, name in enumerate(layout.names)
    ]
