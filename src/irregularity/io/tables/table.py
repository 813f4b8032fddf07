"""Building channels from rows of text cells, from either a text file or a worksheet."""

import itertools
from functools import partial

import numpy as np
import pandas as pd
import xarray as xr

from irregularity.io import headings, missing
from irregularity.io.channel import Channel, ReadOptions, SharedPass, make_series
from irregularity.io.tables import clocks, events, misreads, numbers, times, untimed
from irregularity.io.tables.columns import Column, ColumnReader, Table, read_columns, read_labels
from irregularity.io.tables.layout import (
    GAP,
    NUMBER,
    TEXT,
    Layout,
    Row,
    declared_layout,
    find_layout,
    kind_of,
)
from irregularity.runtime.arrays import FloatArray

TOP_ROWS = 1000


class _Columns:
    """A table with a known layout. If the layout was ``guessed``, it is checked for misreads."""

    def __init__(self, table: Table, layout: Layout, options: ReadOptions, guessed: bool) -> None:
        self._table, self._layout, self._options, self._guessed = table, layout, options, guessed
        self._numeric = [i for i, kind in enumerate(layout.kinds) if kind == NUMBER]
        cells = (row[i] for _, row in layout.body for i in self._numeric)
        self._marks = [options.decimal] if options.decimal else numbers.infer_decimal_marks(cells)
        self._clocks = clocks.time_columns(layout, self._marks, options.time)
        self._pass = SharedPass(self._parse)

    def channels(self) -> list[Channel]:
        layout = self._layout
        numeric = set(self._numeric)
        auxiliary = {*itertools.chain(*self._clocks), *clocks.counters(layout, self._marks)}
        likely = numeric - auxiliary or numeric
        if len(likely) > 1:  # reject a table that holds no series before asking for a column
            self._check_rows(min(likely))
        return [
            Channel(
                name or f"column {i}",
                partial(self._load, i),
                i in likely,
                layout.aliases[i],
                label=headings.split_units(name)[0],
                lacks_numbers=bool(name) and i not in auxiliary and layout.kinds[i] in (GAP, TEXT),
                reserve=partial(self._pass.reserve, i),
            )
            for i, name in enumerate(layout.names)
        ]

    def _check_rows(self, column: int) -> list[str]:
        """Return notes if the rows may not be samples. Raise an error if they clearly are not."""
        if not self._guessed or self._options.time is not None:
            return []
        misreads.check_split_text(self._layout, column)
        clock = self._clocks[column]
        named = [] if clock else misreads.check_named_rows(self._layout, column)
        return named or misreads.mixed_row_notes(self._layout, column, clock)

    def _clock_of(self, column: int) -> list[int]:
        return [] if column in self._clocks[column] else self._clocks[column]

    def _parse(self, columns: list[int]) -> list[Column]:
        reader = partial(ColumnReader, self._table, self._layout, self._options, self._marks)
        readers = [reader(self._clock_of(column), column, self._guessed) for column in columns]
        return read_columns(self._table, readers)

    def _read(self, column: int) -> Column:
        """Return the values, the times and the notes of the rows that are samples of a column."""
        table, layout, options = self._table, self._layout, self._options
        clock = self._clock_of(column)
        values, time, notes = self._pass.take(column)
        if options.missing:
            values = np.where(missing.is_code(values, options.missing), np.nan, values)
        if time is not None and self._guessed:
            labels = partial(read_labels, table, layout, options)
            if event_rows := events.find_events(values, time, layout, [column, *clock], labels):
                is_event, note = event_rows
                values, time, notes = values[~is_event], time[~is_event], [*notes, note]
        if time is None:
            is_padded = self._guessed and len(clocks.split_adjacent_tables(layout)) > 1
        else:
            is_padded = any(other != clock for other in self._clocks)
        if is_padded:  # drop the empty rows that a longer adjacent table adds
            is_empty = np.isnan(values) if time is None else np.isnan(values) & pd.isna(time.values)
            end = np.flatnonzero(~is_empty).max(initial=0) + 1
            values, time = values[:end], None if time is None else time[:end]
        return values, None if time is None else times.undo_rounding(time), notes

    def _stated_times(
        self, values: FloatArray, column: int
    ) -> tuple[xr.Variable | None, list[str]]:
        """Return the times from a rate stated above the data, or notes on why there are none."""
        layout = self._layout
        comments = [cells for line, cells in self._table.comments if line < layout.body[0][0]]
        preamble = [*layout.skipped, *map(" ".join, comments)]
        if len(layout.names) == 1:  # the last line above a single column is taken as its heading
            preamble += layout.names
        rate, note = untimed.rate_or_note(values, layout, column, preamble, self._marks[0])
        time = None if rate is None else times.from_seconds(None, np.arange(len(values)) / rate)
        return time, [note] if note else []

    def _load(self, column: int) -> xr.DataArray:
        layout, options = self._layout, self._options
        row_notes = self._check_rows(column)
        values, time, notes = self._read(column)
        if len(layout.names) == 1 and layout.skipped and options.header is None:
            notes.append(f"These lines above the data were skipped: {layout.skipped!r:.200}.")
        if self._guessed:
            notes += row_notes + misreads.value_notes(values, layout, column)
            if not self._clocks[column] and options.time is not False and options.rate is None:
                time, hints = self._stated_times(values, column)
                notes += hints
        has_name = layout.has_header or len(layout.names) > 1
        name, units = headings.split_units(
            layout.names[column] or f"column {column}" if has_name else "value"
        )
        result = make_series(values, name, units, time, notes)
        return result.assign_attrs(
            {"preamble": "\n".join(layout.skipped)} if layout.skipped else {}
        )


def _transpose_single_row(table: Table, top: list[Row]) -> Table | None:
    """Turn a single row of numbers, which may start with a name, into a column."""
    *above, (line, cells) = top
    cells = cells[: max(i for i, cell in enumerate(cells) if cell.strip()) + 1]
    numeric = sum(kind_of(cell.strip()) == NUMBER for cell in cells[:100])
    if (
        len(cells) < 3
        or numeric < 2
        or any(
            2 * sum(map(bool, row)) > len(cells) or NUMBER in map(kind_of, row) for _, row in above
        )
    ):
        return None
    has_name = kind_of(cells[0].strip()) not in (NUMBER, GAP)
    return table._replace(
        # A name is numbered as the line above the values, so that it is read as their heading.
        rows=lambda: (
            (line - 1 if has_name and i == 0 else line, [cell]) for i, cell in enumerate(cells)
        ),
        aligned=False,
        comments=(),
        parse=None,
    )


def _first_rows(table: Table) -> list[Row]:
    nonblank = (row for row in table.rows() if any(map(str.strip, row[1])))
    return list(itertools.islice(nonblank, TOP_ROWS))


def _replace_text_codes(top: list[Row], options: ReadOptions) -> list[Row]:
    """Replace the text codes in ``missing`` with "NA", so that they are not taken for headings."""
    codes = {code for code in missing.text_codes(options.missing) if kind_of(code) == TEXT}
    if not codes:
        return top
    return [
        (line, ["NA" if cell.strip().casefold() in codes else cell for cell in cells])
        if line != options.header
        else (line, cells)
        for line, cells in top
    ]


def channels(table: Table, options: ReadOptions) -> list[Channel]:
    """List a table's columns."""
    if not (top := _first_rows(table)):
        raise ValueError("The file is empty. Check that it was saved correctly.")
    if options.header is None and (transposed := _transpose_single_row(table, top)):
        table, top = transposed, list(itertools.islice(transposed.rows(), TOP_ROWS))
    layout = find_layout(
        _replace_text_codes(top, options), options.header, table.comments, table.aligned
    )
    return _Columns(table, layout, options, guessed=True).channels()


def declared_channels(table: Table, names: list[str], options: ReadOptions) -> list[Channel]:
    """List the columns of a table that has only data rows, and whose headings are known."""
    if not (top := _first_rows(table)):
        raise ValueError("The file has a header, but no samples. Export it again with its data.")
    layout = declared_layout(_replace_text_codes(top, options), names)
    return _Columns(table, layout, options, guessed=False).channels()
