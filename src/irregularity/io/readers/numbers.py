"""Numbers as people write them, with a decimal point or a decimal comma."""

import math
import re
from collections.abc import Iterable, Sequence

import numpy as np

from irregularity.runtime.arrays import Floats

MARKS = (".", ",")
GAPS = frozenset({"", "na", "n/a", "#n/a", "nan", "null", "none", "-", "–", "—", "--", "."})
SPACES = "' \u2019\u00a0\u202f\u2009"
PLAIN = re.compile(r"[0-9eE+\-.\n \t]*")


def _pattern(mark: str, other: str) -> re.Pattern[str]:
    group = f"[{other}{SPACES}]"
    grouped = rf"[1-9]\d{{0,2}}(?:{group}\d{{3}})+|[1-9]\d?(?:{group}\d\d)+{group}\d{{3}}"
    plain = rf"(?:\d+(?:[{mark}]\d*)?|[{mark}]\d+)(?:e[+−-]?\d+)?"
    return re.compile(
        rf"[+−-]?(?:{plain}|(?:{grouped})(?:[{mark}]\d*)?|inf)", re.IGNORECASE | re.ASCII
    )


PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
TO_PLAIN = {
    mark: str.maketrans({mark: ".", other: None, "−": "-"} | dict.fromkeys(SPACES))
    for mark, other in (MARKS, MARKS[::-1])
}


def is_gap(cell: str) -> bool:
    """Say whether a trimmed cell stands for a missing value."""
    return cell.lower() in GAPS


def marks_that_read(cell: str) -> list[str]:
    """Give the decimal marks under which a trimmed cell is a number."""
    return [mark for mark in MARKS if PATTERNS[mark].fullmatch(cell)]


def value_of(cell: str, preferred: str) -> float:
    """Read a cell that is a number under some mark."""
    marks = marks_that_read(cell)
    return float(cell.translate(TO_PLAIN[preferred if preferred in marks else marks[0]]))


def favoured_marks(cells: Iterable[str]) -> list[str]:
    """Give the one decimal mark that some cells prove and none contradicts, or else both."""
    proved = {marks[0] for cell in cells if len(marks := marks_that_read(cell)) == 1}
    return [*proved] if len(proved) == 1 else [*MARKS]


def _read(cells: Sequence[str], joined: str, mark: str) -> Floats | int:
    """Give the values, or the place of the first cell that is no number."""
    if mark == "." or "." not in joined:
        text = joined.replace(",", ".") if mark == "," else joined
        if PLAIN.fullmatch(text) and len(parts := text.split("\n")) == len(cells):
            try:
                return np.array([part or "nan" for part in parts], float)
            except ValueError:
                pass
    values = np.empty(len(cells))
    for place, cell in enumerate(map(str.strip, cells)):
        if PATTERNS[mark].fullmatch(cell):
            values[place] = float(cell.translate(TO_PLAIN[mark]))
        elif is_gap(cell):
            values[place] = math.nan
        else:
            return place
    return values


class NumberColumn:
    """Reads a column in pieces, under each decimal mark that it has not yet ruled out."""

    def __init__(self, name: str, marks: Sequence[str], usual_mark: str | None) -> None:
        """``usual_mark`` is taken if the cells allow both, and give no hint."""
        self._name, self._usual = name, usual_mark
        self._pieces: dict[str, list[Floats]] = {mark: [] for mark in marks}
        self._example: tuple[int, str] | None = None  # a cell that the marks read differently
        self.notes: list[str] = []

    def add(self, cells: Sequence[str], lines: Sequence[int]) -> None:
        """Take the next cells, which stand on ``lines``."""
        joined, first = "\n".join(cells), next(iter(self._pieces))
        read = {first: _read(cells, joined, first)}
        for mark in [*self._pieces][1:]:
            read[mark] = (
                _read(cells, joined, mark) if "." in joined or "," in joined else read[first]
            )
        good = {mark: values for mark, values in read.items() if not isinstance(values, int)}
        if not good:
            place = max(place for place in read.values() if isinstance(place, int))
            cell = cells[place].strip()
            fault = "has another decimal mark" if marks_that_read(cell) else "is no number"
            raise ValueError(
                f"Line {lines[place]} has {cell!r:.40} in column {self._name!r:.50}, which "
                f"{fault}. Correct it, or empty it to make a gap. If it is a heading, pass its "
                "line as header."
            )
        self._pieces = {mark: [*self._pieces[mark], values] for mark, values in good.items()}
        if (
            len(good) == 2
            and not self._example
            and len(differ := np.flatnonzero(abs(good["."]) != abs(good[","])))
        ):
            differ = differ[~np.isnan(good["."][differ])]
            self._example = (lines[differ[0]], cells[differ[0]].strip()) if len(differ) else None

    def values(self) -> Floats:
        """Give all that was read."""
        readings = {mark: np.concatenate(pieces) for mark, pieces in self._pieces.items()}
        if len(readings) == 1 or not self._example:
            return next(iter(readings.values()))
        (line, cell), (point, comma) = self._example, (np.abs(readings[mark]) for mark in MARKS)
        written, other = MARKS if "." in cell else MARKS[::-1]
        # Beside whole numbers in the hundreds, 1,114 is a little larger and not 1000 times smaller.
        plain, small = (
            point[point == comma],
            np.fmin(point, comma)[(point > comma) | (point < comma)],
        )
        if len(plain) and np.median(plain) >= max(100, math.sqrt(1000) * np.median(small)):
            self.notes.append(
                f"{cell!r} on line {line} was read with a thousands separator, to suit the other "
                f"values. If it is a decimal mark, pass decimal={written!r}."
            )
            return readings[other]
        if self._usual == written:
            return readings[written]
        raise ValueError(
            f"Line {line} has {cell!r}, which is ambiguous: {written!r} may be a decimal mark, or "
            "may "
            f"separate thousands. Pass decimal={written!r} for the first, or decimal={other!r} for "
            "the second."
        )
