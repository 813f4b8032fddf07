"""Finding the headings and the first row of data, from the top of a table."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from irregularity.io.readers import headings, numbers, times

Row = tuple[int, list[str]]  # its line, counted from 1, and its cells
NUMBER, DATE, CLOCK, TEXT, GAP = "number", "date", "clock", "text", "gap"
ERROR_VALUE = re.compile(r"#[A-Z/0]+[!?]")


class Layout(NamedTuple):
    """A table's columns."""

    names: list[str]  # "" where there is no heading
    kinds: list[str]
    body: list[Row]  # the first rows of data, trimmed and padded
    first_line: int  # from here on, every line is data or empty
    has_header: bool
    skipped: list[str]  # the lines above the data that are no headings


def kind_of(cell: str) -> str:
    """Say what a trimmed cell holds."""
    if numbers.is_gap(cell):
        return GAP
    if len(cell) > 400:
        return TEXT
    if numbers.marks_that_read(cell):
        return NUMBER
    return CLOCK if times.CLOCK.fullmatch(cell) else DATE if times.DATE.fullmatch(cell) else TEXT


def _trimmed(cells: list[str]) -> list[str]:
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _column_kinds(rows: Sequence[list[str]]) -> list[str]:
    tallies: list[Counter[str]] = [Counter() for _ in range(max(map(len, rows), default=0))]
    for cells in rows:
        for tally, cell in zip(tallies, cells, strict=False):
            tally[kind_of(cell)] += 1
    order = (NUMBER, DATE, CLOCK, TEXT)  # the first wins a tie
    return [max(order, key=t.__getitem__) if t.total() > t[GAP] else GAP for t in tallies]


def _is_wording(cell: str) -> bool:
    """Tell a heading or a title from a mistyped number, or a spreadsheet's error."""
    if kind_of(cell) != TEXT:
        return kind_of(cell) == DATE
    return bool(re.match(r"[^\d+−.,-]|.*[^\W\d]{3}", cell)) and not ERROR_VALUE.fullmatch(cell)


class _Body:
    """What the rows of data look like, to tell other rows from them."""

    def __init__(self, kinds: list[str], aligned: bool) -> None:
        self._most_names = len(kinds) if aligned else math.inf  # more words make a title
        self._typed = {i: kind for i, kind in enumerate(kinds) if kind in (NUMBER, DATE, CLOCK)}

    def _filled(self, cells: list[str]) -> dict[int, str]:
        return {i: cells[i] for i in self._typed if i < len(cells) and not numbers.is_gap(cells[i])}

    def fits(self, cells: list[str]) -> list[bool]:
        return [kind_of(cell) == self._typed[i] for i, cell in self._filled(cells).items()]

    def is_data(self, cells: list[str]) -> bool:
        return all(fits := self.fits(cells)) and 2 * len(fits) > len(self._typed)

    def is_heading(self, cells: list[str]) -> bool:
        filled = self._filled(cells).values()
        wide = 2 * len(filled) >= len(self._typed) and len(cells) >= min(len(self._typed), 2)
        wide &= len(cells) <= self._most_names
        return wide and all(kind_of(cell) == TEXT and _is_wording(cell) for cell in filled)

    def is_title(self, cells: list[str]) -> bool:
        return not any(self.fits(cells)) and any(map(_is_wording, cells))


def _is_units_row(cells: list[str]) -> bool:
    return all(map(headings.is_units, cells)) and cells != ["-"]


def _find_start(rows: list[list[str]], body: _Body) -> tuple[int | None, int]:
    """Give the places of the header, if any, and of the first row of data."""
    if len(rows[0]) > 1 and rows[0] == ["", *map(str, range(len(rows[0]) - 1))]:
        return 0, 1  # as pandas heads a table with no names
    first = next((at for at, cells in enumerate(rows) if body.is_data(cells)), len(rows))
    found = [at for at in range(first) if body.is_heading(rows[at])]
    if not found:
        return None, max((at + 1 for at in range(first) if body.is_title(rows[at])), default=0)
    header = found[-1]
    # Below other headings, "ms" is units, and "about 812" is a bad cell.
    if header - 1 in found and (
        _is_units_row(rows[header]) or re.search(r"\s[\d.,]{2,}$", rows[header][0])
    ):
        header -= 1
    return header, header + 1 + (header + 1 < first and _is_units_row(rows[header + 1]))


def _with_units(names: list[str], units: list[str]) -> list[str]:
    bare = [cell.strip("()[]-") for cell in units] + [""] * len(names)
    return [
        f"{name} ({unit})" if unit and not headings.split_units(name)[1] else name
        for name, unit in zip(names, bare, strict=False)
    ]


def _width(names: list[str], body: list[Row]) -> int:
    """Count the columns. A rare longer row is a fault, to be reported with its line."""
    widths = Counter(len(cells) for _, cells in body)
    common = min(len(body) / 4, max(widths.values()))
    return max(len(names), *(width for width, count in widths.items() if count >= common))


def find_layout(
    top: Sequence[Row], header_line: int | None, comment: list[str] | None, aligned: bool
) -> Layout:
    """Work out the layout. ``comment`` is the last comment above the data, split into cells."""
    rows = [(line, _trimmed(cells)) for line, cells in top]
    below = [cells for line, cells in rows if line > (header_line or 0)]
    with_numbers = [cells for cells in below if NUMBER in map(kind_of, cells)]
    kinds = _column_kinds(with_numbers[len(with_numbers) // 4 :][-300:])
    if NUMBER not in kinds:
        raise ValueError(
            "It holds no column of numbers. If it should, pass its delimiter or encoding."
        )
    header, start = None, len(rows) - len(below)
    if header_line is None:
        header, start = _find_start([cells for _, cells in rows], _Body(kinds, aligned))
        if header is None and not all(_Body(kinds, aligned).fits(rows[start][1])):
            raise ValueError(
                f"Line {rows[start][0]} has {' '.join(rows[start][1])!r:.60}, which is neither "
                f"data nor plainly headings. Correct it, or pass header={rows[start][0]}."
            )
    elif header_line:
        if header_line not in dict(rows):
            raise ValueError(
                f"header={header_line} is an empty line. Pass the line of the headings, or 0."
            )
        header = start - 1
    names = [] if header is None else rows[header][1]
    if header is not None and start == header + 2:
        names = _with_units(names, rows[header + 1][1])
    elif header is None and header_line is None and comment and len(comment) == len(kinds) > 1:
        names = comment if all(kind_of(cell) == TEXT for cell in comment) else []
    width = _width(names, rows[start:])
    body = [(line, (cells + [""] * width)[:width]) for line, cells in rows[start:]]
    return Layout(
        names=(names + [""] * width)[:width],
        kinds=_column_kinds([cells for _, cells in body]),
        body=body,
        first_line=body[0][0] if header is None else rows[start - 1][0] + 1,
        has_header=bool(names),
        skipped=[" ".join(cells) for _, cells in rows[: start if header is None else header]],
    )
