"""Dates and clock readings as people write them."""

import re
import warnings
from collections.abc import Sequence

import numpy as np
import pandas as pd
import xarray as xr
from pandas.tseries.api import guess_datetime_format

from irregularity.io.readers.headings import split_units
from irregularity.io.readers.numbers import is_gap
from irregularity.runtime.arrays import Floats

CLOCK = re.compile(
    r"(-?)(?:(\d+):)?(\d+):(\d\d(?:[.,]\d*)?)(?:\s*([ap])\.?m\.?)?", re.IGNORECASE | re.ASCII
)
MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
DATE = re.compile(
    rf"(?:[a-z]+,?\s)?(?:\d{{1,4}}([-/.])\d\d?\1\d{{1,4}}|\d\d?(?:st|nd|rd|th|\.)?[-\s]?{MONTH}[-,\s]*\d{{2,4}}"
    rf"|{MONTH}[-\s]\d\d?(?:st|nd|rd|th)?[-,\s]+\d{{2,4}}|\d{{8}}(?=T))(?:[T,\s]+\d[\d:.,]*[\w\s:+.-]{{0,12}})?",
    re.IGNORECASE,
)
EITHER_WAY = re.compile(r"\d\d?([-/])\d\d?\1\d{2,4}")
DAY = 86_400
EPOCH_UNITS = {"s": 1e9, "ms": 1e12, "us": 1e15, "ns": 1e18}  # each one's count in 2001


def clock_seconds(cell: str) -> float | None:
    """Read [h:]m:s, or h:m[:s] with AM or PM; None if it is neither."""
    if not (found := CLOCK.fullmatch(cell)):
        return None
    sign, hours, minutes, seconds, half = found.groups()
    parts = [float(part.replace(",", ".")) for part in (hours or "0", minutes, seconds)]
    if half:
        parts = parts if hours else [*parts[1:], 0]
        parts[0] = parts[0] % 12 + 12 * (half.lower() == "p")
    return (-1 if sign else 1) * (3600 * parts[0] + 60 * parts[1] + parts[2])


def past_midnight(seconds: Floats) -> Floats:
    """Add a day each time that a time of day starts again."""
    known = np.flatnonzero(~np.isnan(seconds))
    seconds[known[1:]] += DAY * np.cumsum(np.diff(seconds[known]) < -DAY / 2)
    return seconds


def from_numbers(values: Floats, heading: str) -> xr.Variable:
    """Label a numeric time column. Counts since 1970, and a spreadsheet's days, become dates."""
    name, units = split_units(heading)
    if "date" in name.lower() and np.fmin.reduce(values) > 2e4 and np.fmax.reduce(values) < 8e4:
        return xr.Variable(
            "time", pd.to_datetime(values, unit="D", origin="1899-12-30").round("ms")
        )
    for unit, count in EPOCH_UNITS.items():
        if count / 2 < np.fmin.reduce(values) and np.fmax.reduce(values) < 4 * count:
            dates = pd.to_datetime(np.rint(values * (1e15 / count)), unit="us")
            return xr.Variable("time", dates, {"timezone": "UTC", "read_as": f"{unit} since 1970"})
    units = "s" if (units or name).lower() in ("s", "sec", "secs", "seconds") else units
    return xr.Variable("time", values, {"long_name": "time"} | ({"units": units} if units else {}))


def _bad(line: int, cell: str) -> ValueError:
    return ValueError(
        f"Line {line} has {cell!r:.40} as its time, which cannot be read like the others. "
        "Correct it, or pass time=False to go without times."
    )


class ClockColumn:
    """Reads a column of clock readings, in pieces."""

    def __init__(self) -> None:
        self._pieces: list[Floats] = []

    def add(self, cells: Sequence[str], lines: Sequence[int]) -> None:
        """Take the next cells, which stand on ``lines``."""
        seconds = [
            np.nan if is_gap(cell) else clock_seconds(cell) for cell in map(str.strip, cells)
        ]
        if None in seconds:
            raise _bad(lines[seconds.index(None)], cells[seconds.index(None)])
        self._pieces.append(np.array(seconds, float))

    def time(self) -> xr.Variable:
        """Give all that was read, in seconds."""
        return xr.Variable(
            "time", past_midnight(np.concatenate(self._pieces)), {"long_name": "time", "units": "s"}
        )


def _dates(cells: pd.Series, dayfirst: bool) -> pd.Series:
    """Give NaT for a cell that is no date, with day and month in that order."""
    known = cells[cells != ""]
    first = known.iloc[0] if len(known) else ""
    if re.match(r"\d{4}", first):
        dayfirst = False
    with warnings.catch_warnings(action="ignore"):
        layout = (
            "ISO8601"
            if re.match(r"\d{4}-", first)
            else guess_datetime_format(first, dayfirst=dayfirst)
        )
        dates = pd.to_datetime(
            cells, format=layout or "mixed", dayfirst=dayfirst, errors="coerce", utc=True
        )
        odd = dates.isna() & (cells != "")
        if odd.any():
            odd &= cells.str.fullmatch(DATE)
            dates = dates.dt.as_unit("us")
            dates[odd] = pd.to_datetime(
                cells[odd], format="mixed", dayfirst=dayfirst, errors="coerce", utc=True
            ).dt.as_unit("us")
    if EITHER_WAY.match(first):  # pandas swaps the two when the order asked for is impossible
        dates = dates.mask(pd.to_numeric(cells.str.extract(r"^(\d+)\D(\d+)")[int(dayfirst)]) > 12)
    return dates.dt.tz_convert(None)


class DateColumn:
    """Reads a column of dates in pieces, with day and month each way round until one fails."""

    def __init__(self, dayfirst: bool | None, example: str) -> None:
        orders = (
            [dayfirst]
            if dayfirst is not None
            else [True, False][: 1 + bool(EITHER_WAY.match(example))]
        )
        self._pieces: dict[bool, list[np.ndarray]] = {order: [] for order in orders}
        self._example = example

    def add(self, cells: Sequence[str], lines: Sequence[int]) -> None:
        """Take the next cells, which stand on ``lines``."""
        text = pd.Series(
            ["" if is_gap(cell) else cell for cell in map(str.strip, cells)], dtype=object
        )
        failures = []
        for order in [*self._pieces]:
            dates = _dates(text, order)
            if len(bad := np.flatnonzero(dates.isna() & (text != ""))):
                failures.append(bad[0])
                del self._pieces[order]
            else:
                self._pieces[order].append(dates.to_numpy())
        if not self._pieces:
            raise _bad(lines[max(failures)], cells[max(failures)])

    def time(self) -> xr.Variable:
        """Give all that was read. Times with a zone become UTC."""
        readings = [np.concatenate(pieces) for pieces in self._pieces.values()]
        if not np.array_equal(readings[0], readings[-1], equal_nan=True):
            raise ValueError(
                f"Dates such as {self._example!r:.40} are ambiguous: the day or the month may come "
                "first. Pass dayfirst=True or dayfirst=False."
            )
        zoned = re.search(r":\d\d(\.\d+)?\s*(Z|UTC|[+-]\d\d:?(\d\d)?)$", self._example)
        return xr.Variable("time", readings[0], {"timezone": "UTC"} if zoned else {})
