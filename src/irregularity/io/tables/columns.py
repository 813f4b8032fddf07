"""Reading one column of a table, and its times, from blocks of rows."""

import re
from collections import ChainMap
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple, Protocol

import numpy as np
import pandas as pd
import xarray as xr

from irregularity.io import missing
from irregularity.io.channel import ReadOptions, require_samples
from irregularity.io.tables import numbers, times
from irregularity.io.tables.layout import CLOCK, DATE, NUMBER, TEXT, Layout, Row, check_row, kind_of
from irregularity.runtime.arrays import FloatArray

BLOCK_ROWS = 5000  # with larger blocks, the garbage collector takes most of the time
SUMMARY = re.compile(
    r"(grand )?(total|sum|mean|average|avg|median|sd|std|stdev|sem|m(in|ax)imum)s?:?", re.IGNORECASE
)


Column = tuple[FloatArray, xr.Variable | None, list[str]]  # the values, times and notes


class Request(NamedTuple):
    """The columns to parse from the body of a table."""

    layout: Layout
    empty_rows: str
    numeric: Mapping[int, Sequence[str]]  # the extra missing-value codes of each column
    textual: Sequence[int]
    iso_dates: bool = False  # the textual column is expected to hold ISO 8601 dates
    mark: str | None = None  # the decimal mark, if it is known


class Block(Protocol):
    """Consecutive rows of a table. `blocks.TextBlock` documents the methods."""

    mark: str  # the decimal mark with which its numbers were parsed
    has_marks: bool  # whether that mark occurs in it
    skipped_empty_rows: bool

    def __len__(self) -> int: ...
    def numbers(self, column: int) -> np.ndarray | None: ...  # noqa: D102
    def dates(self, column: int) -> pd.Series | None: ...  # noqa: D102
    def cells(self, column: int) -> list[str]: ...  # noqa: D102
    def line_of(self, row: int) -> int: ...  # noqa: D102
    def first_empty_line(self) -> int: ...  # noqa: D102
    def last_label(self) -> str: ...  # noqa: D102


class Table(NamedTuple):
    """A source of rows that can be iterated repeatedly, with the properties of its format."""

    rows: Callable[[], Iterator[Row]]  # an empty row has no cells; comments are left out
    default_mark: str | None = "."
    aligned: bool = False  # cells are separated by spaces, so none can be empty
    comments: Sequence[Row] = ()  # the comments near the top, split into cells
    notes: tuple[str, ...] = ()
    parse: Callable[[Request], Iterator[Block]] | None = None  # for the body of a text file


class _SplitBlock:
    """A block whose rows are already split into cells, as a worksheet's are."""

    mark, has_marks = ".", True

    def __init__(self, rows: list[Row], request: Request) -> None:
        self._empty_lines = [line for line, cells in rows if not cells]
        self._rows = [row for row in rows if row[1] or request.empty_rows == "gap"]
        self.skipped_empty_rows = len(self._rows) < len(rows)
        for line, cells in rows:
            if cells and len(cells) != len(request.layout.names):
                check_row((line, cells), request.layout, aligned=False)

    def __len__(self) -> int:
        return len(self._rows)

    def numbers(self, column: int) -> None:
        return None

    def dates(self, column: int) -> None:
        return None

    def cells(self, column: int) -> list[str]:
        return [cells[column] if column < len(cells) else "" for _, cells in self._rows]

    def line_of(self, row: int) -> int:
        return self._rows[row][0]

    def first_empty_line(self) -> int:
        return self._empty_lines[0]

    def last_label(self) -> str:
        return self._rows[-1][1][0]


def _split_blocks(rows: Iterable[Row], request: Request) -> Iterator[Block]:
    """Group rows into blocks. Empty rows at the end of the table are dropped."""
    pending: list[Row] = []
    for row in rows:
        if row[0] >= request.layout.first_line:
            pending.append(row)
        if len(pending) >= BLOCK_ROWS and row[1]:
            yield _SplitBlock(pending, request)
            pending = []
    while pending and not pending[-1][1]:
        pending.pop()
    if pending:
        yield _SplitBlock(pending, request)


def _blocks(table: Table, request: Request) -> Iterator[Block]:
    count = 0
    for block in table.parse(request) if table.parse else _split_blocks(table.rows(), request):
        count += len(block)
        require_samples(count, "rows or more")
        yield block


def read_labels(
    table: Table, layout: Layout, options: ReadOptions, columns: list[int]
) -> dict[int, pd.Categorical]:
    """Read some columns as categories, with an entry for each row that `ColumnReader` reads."""
    cells: dict[int, list[pd.Categorical]] = {column: [] for column in columns}
    for block in _blocks(table, Request(layout, options.empty_rows, {}, columns)):
        for column in columns:
            labels = pd.Index([cell.strip() for cell in block.cells(column)], dtype=object)
            cells[column].append(pd.Categorical(labels))
    return {column: pd.api.types.union_categoricals(parts) for column, parts in cells.items()}


def _time_cells(columns: list[list[str]]) -> list[str]:
    """Return the text of each time, from one column or from a date and a time-of-day column."""
    if len(columns) == 1:
        return columns[0]
    return times.join_dates_and_clocks(*columns)


class ColumnReader:
    """A reader for one column and its times.

    ``clock`` holds the index of the time column, or those of a date and a time-of-day column. With
    ``allow_text``, a cell such as "High" among the numbers is a gap, and not an error.
    """

    def __init__(
        self,
        table: Table,
        layout: Layout,
        options: ReadOptions,
        marks: list[str],
        clock: list[int],
        column: int,
        allow_text: bool,
    ) -> None:
        self._table, self._layout, self._options = table, layout, options
        self._marks, self._clock, self._column = marks, clock, column
        self._notes = list(table.notes)
        self._has_skipped_lines = False
        heading = layout.names[column] or f"column {column}"

        def is_placeholder(cell: str) -> bool:
            # A heading or a total starts another table, whose numbers are not samples.
            is_label = cell == heading or bool(SUMMARY.fullmatch(cell))
            return allow_text and numbers.is_placeholder(cell) and not is_label

        self._codes = missing.text_codes(options.missing)
        self._numbers = {
            column: numbers.NumberColumn(
                heading, marks, table.default_mark, self._codes, is_placeholder
            )
        }
        self._stamps: times.DateColumn | times.ClockColumn | None = None
        kind = layout.kinds[clock[0]] if clock else None
        if kind in (DATE, TEXT):
            known = next(cells for _, cells in layout.body if kind_of(cells[clock[0]]) == kind)
            [example] = _time_cells([[known[index]] for index in clock])
            self._stamps = times.DateColumn(options.dayfirst, example)
        elif kind == CLOCK:
            self._stamps = times.ClockColumn()
        elif clock:
            name = layout.names[clock[0]]
            self._numbers[clock[0]] = numbers.NumberColumn(name, marks, table.default_mark)

    def request(self) -> Request:
        """Return the columns that must be parsed for this reader."""
        stamps = self._stamps
        return Request(
            self._layout,
            self._options.empty_rows,
            dict.fromkeys(self._numbers, ()) | {self._column: sorted(self._codes)},
            self._clock if stamps else [],
            isinstance(stamps, times.DateColumn) and stamps.iso and len(self._clock) == 1,
            self._marks[0] if len(self._marks) == 1 else None,
        )

    def _check_for_headings(self, block: Block, placeholders: dict[int, str]) -> None:
        """Reject a row with different words in two numeric columns, which starts another table."""
        words = {row: cell for row, cell in placeholders.items() if cell[0].isalpha()}
        numeric = [index for index, kind in enumerate(self._layout.kinds) if kind == NUMBER]
        others = [index for index in numeric if index != self._column]
        if self._clock or not words or not others or self._column not in numeric:
            return  # if there is a time column, parsing it already fails on such a row
        neighbours = block.cells(others[0])
        for row, word in words.items():
            neighbour = neighbours[row].strip()
            if neighbour != word and neighbour[:1].isalpha() and kind_of(neighbour) == TEXT:
                raise ValueError(
                    f"Line {block.line_of(row)} has {neighbour!r:.40} and {word!r:.40}, which look "
                    "like the headings of another table. Save each table in its own file, or pass "
                    f"`missing={word[:40]!r}` if that marks a missing sample."
                )

    def add(self, block: Block) -> None:
        """Read the next block of rows."""
        is_single_column = len(self._layout.names) == 1
        if is_single_column and block.skipped_empty_rows and not self._has_skipped_lines:
            self._has_skipped_lines = True
            self._notes.append(
                f"Empty lines were skipped, starting with line {block.first_empty_line()}. If they "
                "are missing samples, pass `empty_rows='gap'`."
            )
        for index, column in self._numbers.items():
            parsed = block.numbers(index)
            if parsed is None or not column.add_parsed(parsed, block.mark, block.has_marks):
                column.add(block.cells(index), block.line_of)
                self._check_for_headings(block, column.last_placeholders)
        if self._stamps is None:
            return
        dates = block.dates(self._clock[0])
        if dates is not None and isinstance(self._stamps, times.DateColumn):
            self._stamps.add_parsed(dates)
        else:
            cells = _time_cells([block.cells(index) for index in self._clock])
            self._stamps.add(cells, block.line_of)

    def result(self) -> Column:
        """Return the values, the times and the notes."""
        column = self._numbers[self._column]
        values = column.values()
        time = None
        if self._stamps:
            time = self._stamps.time()
        elif self._clock:
            index = self._clock[0]
            time = times.from_numbers(self._numbers[index].values(), self._layout.names[index])
        return values, time, self._notes + column.notes


def read_columns(table: Table, readers: Sequence[ColumnReader]) -> list[Column]:
    """Read several columns in one pass over the table."""
    requests = [reader.request() for reader in readers]
    textual = sorted({column for request in requests for column in request.textual})
    merged = requests[0]._replace(
        numeric=dict(ChainMap(*(dict(request.numeric) for request in requests))),
        textual=textual,
        iso_dates=len(textual) == 1 and any(request.iso_dates for request in requests),
    )
    block = None
    for block in _blocks(table, merged):
        for reader in readers:
            reader.add(block)
    if block is None:
        raise ValueError("The file has a header, but no samples. Export it again with its data.")
    if len(merged.layout.names) > 1 and SUMMARY.fullmatch(block.last_label().strip()):
        line = block.line_of(len(block) - 1)
        raise ValueError(
            f"Line {line} is a summary, such as a total, and not a sample. Remove the line."
        )
    return [reader.result() for reader in readers]
