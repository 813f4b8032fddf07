"""Parsing dates and clock times in their common written forms."""

import re
import warnings
from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd
import xarray as xr
from pandas.tseries.api import guess_datetime_format

from irregularity.io.headings import DATE_WORDS, SECONDS_IN, split_units
from irregularity.io.tables.numbers import is_gap
from irregularity.runtime.arrays import FloatArray
from irregularity.series.order import EVEN_RTOL

CLOCK = re.compile(
    r"(-?)(?:(\d+):)?(\d+):(\d\d(?:[.,]\d*)?)(?:\s*([ap])\.?m\.?)?", re.IGNORECASE | re.ASCII
)
SIMPLE_CLOCK = re.compile(r"(?:(\d{1,6}):)?(\d{1,6}):(\d\d(?:[.,]\d{1,9})?)", re.ASCII)
MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
DATE = re.compile(
    rf"(?:[a-z]+,?\s)?(?:\d{{1,4}}([-/.])\d\d?\1\d{{1,4}}|\d\d?(?:st|nd|rd|th|\.)?[-\s]?{MONTH}[-,\s]*\d{{2,4}}"
    rf"|{MONTH}[-\s]\d\d?(?:st|nd|rd|th)?[-,\s]+\d{{2,4}}|\d{{8}}(?=T))(?:[T,\s]+\d[\d:.,]*[\w\s:+.-]{{0,12}})?",
    re.IGNORECASE,
)
AMBIGUOUS_DATE = re.compile(r"\d\d?([-/])\d\d?\1\d{2,4}")
MIDNIGHT = re.compile(r"[T ]+(?:0?0:00(?::00(?:\.0+)?)?|12:00(?::00)? ?AM)$", re.IGNORECASE)
HOUR_24 = re.compile(r"(?<=[T ])24(?=:00(?::00(?:\.0+)?)?(?![\d:.]))")
# A time of day that is written like a date: on the first day of a calendar, or with dots.
DAY_ZERO = re.compile(r"^(?:1899-12-3[01]|1900-01-01|1904-01-01|1970-01-01)[T ]")
DOTTED_CLOCK = re.compile(r"(?:[01]?\d|2[0-4])\.[0-5]\d\.[0-5]\d")
DAY = 86_400
COMMON_LOGGER_STEPS = (5, 10, 15, 20, 30, 60, 120, 300, 600, 900, 1200, 1800, 3600)  # seconds
EPOCH_UNITS = {"s": 1e9, "ms": 1e12, "us": 1e15, "ns": 1e18}  # the Unix time in 2001, in each unit


def _clock_fields(cell: str) -> tuple[float, float, float] | None:
    """Split [h:]m:s, or h:m[:s] with AM or PM, into signed hours, minutes and seconds."""
    if not (match := CLOCK.fullmatch(cell)):
        return None
    sign, hours, minutes, seconds, am_or_pm = match.groups()
    parts = [float(part.replace(",", ".")) for part in (hours or "0", minutes, seconds)]
    if am_or_pm:
        parts = parts if hours else [*parts[1:], 0]
        parts[0] = parts[0] % 12 + (12 if am_or_pm.lower() == "p" else 0)
    factor = -1 if sign else 1
    return factor * parts[0], factor * parts[1], factor * parts[2]


def clock_seconds(cell: str) -> float | None:
    """Convert [h:]m:s, or h:m[:s] with AM or PM, to seconds. Return None for any other text."""
    fields = _clock_fields(cell)
    return None if fields is None else 3600 * fields[0] + 60 * fields[1] + fields[2]


def unwrap_midnight(seconds: FloatArray) -> FloatArray:
    """Add a day each time that the times pass midnight, in either row order. Works in place."""
    known = np.flatnonzero(~np.isnan(seconds))
    steps = np.diff(seconds[known])
    if len(steps) > 1 and (steps < 0).sum() > 2 * (steps > 0).sum():
        known, steps = known[::-1], -steps[::-1]
    seconds[known[1:]] += DAY * np.cumsum(steps < -DAY / 2)
    return seconds


def join_dates_and_clocks(dates: Sequence[str], clocks: Sequence[str]) -> list[str]:
    """Join a column of dates, which may end in 00:00, with a column of times of day."""
    days = {cell: MIDNIGHT.sub("", cell.strip()) for cell in set(dates)}
    hours = [cell.strip() for cell in clocks]
    example = next((hour for hour in hours if not is_gap(hour)), "")
    if DAY_ZERO.match(example):
        hours = [DAY_ZERO.sub("", hour) for hour in hours]
    elif DOTTED_CLOCK.fullmatch(example):
        hours = [hour.replace(".", ":") for hour in hours]
    return [f"{days[date]} {hour}" for date, hour in zip(dates, hours, strict=True)]


def are_serial_dates(values: FloatArray, heading: str) -> bool:
    """Return whether numbers are spreadsheet serial dates, which count the days since 1900."""
    name, units = split_units(heading)
    low, high = np.fmin.reduce(values), np.fmax.reduce(values)
    if DATE_WORDS.search(name):
        return bool(low > 2e4 and high < 8e4)
    if re.match(r"[dmy]{1,4}[-/.][dmy]", units, re.IGNORECASE):  # a format, such as YYYY-MM-DD
        units = ""
    if units or not (low > 3e4 and high < 6e4) or len(known := values[~np.isnan(values)]) < 3:
        return False
    # They might be seconds since midnight, so require a step that is plausible only in days.
    step = abs(np.median(np.diff(known))) * DAY
    return bool(0 < step < 4 or np.isclose(step, COMMON_LOGGER_STEPS, rtol=0.01).any())


def from_numbers(values: FloatArray, heading: str) -> xr.Variable:
    """Build a time coordinate. Unix times and spreadsheet serial dates become dates."""
    name, units = split_units(heading)
    if are_serial_dates(values, heading):
        dates = pd.to_datetime(values, unit="D", origin="1899-12-30").round("ms")
        return xr.Variable("time", dates)
    low, high = np.fmin.reduce(values), np.fmax.reduce(values)
    for unit, count in EPOCH_UNITS.items():
        if count / 2 < low and high < 4 * count:
            dates = pd.to_datetime(np.rint(values * (1e15 / count)), unit="us")
            return xr.Variable("time", dates, {"timezone": "UTC", "read_as": f"{unit} since 1970"})
    if not units and name.casefold() in SECONDS_IN:
        values, units = values * SECONDS_IN[name.casefold()], "s"
    units = "s" if (units or name).lower() in ("s", "sec", "secs", "seconds") else units
    return xr.Variable("time", values, {"long_name": "time"} | ({"units": units} if units else {}))


def from_seconds(start: pd.Timestamp | None, seconds: FloatArray) -> xr.Variable:
    """Build a time coordinate: dates if ``start`` is known, and otherwise seconds."""
    if start is None or pd.isna(start):
        return xr.Variable("time", seconds, {"long_name": "time", "units": "s"})
    zone = {} if start.tz is None else {"timezone": "UTC"}
    origin = (start.tz_convert(None) if zone else start).as_unit("ns").to_datetime64()
    return xr.Variable("time", origin + np.rint(seconds * 1e9).astype("m8[ns]"), zone)


def _even_grid(times: FloatArray) -> FloatArray | None:
    """Return evenly spaced times that round to ``times``, if rounding made those uneven."""
    steps = np.diff(times)
    short, long = steps.min(), steps.max()
    if not (short > 0 and long - short > EVEN_RTOL * short):
        return None
    resolution = 10.0 ** np.rint(np.log10(long - short))
    longer = np.rint((steps - short) / resolution).sum()
    # If the step is below twice the resolution, a few lost samples would look like rounding.
    min_count = 3 if short > 1.5 * resolution else 10
    if (
        abs(long - short - resolution) > resolution / 100
        or min(longer, len(steps) - longer) < min_count
    ):
        return None
    if long - short <= EVEN_RTOL * np.median(steps):
        return None
    indices = np.arange(len(times))
    fitted = np.polynomial.polynomial.polyfit(indices, times, 1)[1]
    for step in (1 / max(1, round(1 / fitted)), fitted):  # try an integer rate first
        starts = times - step * indices
        if np.ptp(starts) <= 1.05 * resolution:
            exact = abs(starts - times[0]).max() <= 1.05 * resolution
            return (times[0] if exact else starts.mean()) + step * indices
    return None


def undo_rounding(time: xr.Variable) -> xr.Variable:
    """Restore evenly spaced times that were written with too few digits, such as 360 Hz in ms."""
    values = time.values
    if len(values) < 3:
        return time
    if values[0] > values[-1]:
        return undo_rounding(time[::-1])[::-1]
    dated = values.dtype.kind == "M"
    grid = _even_grid((values - values[0]) / np.timedelta64(1, "s") if dated else values)
    if grid is None:
        return time
    return xr.Variable(
        "time", from_seconds(pd.Timestamp(values[0]), grid) if dated else grid, time.attrs
    )


def _fixed_width_clock_fields(cells: np.ndarray) -> FloatArray | None:
    """Parse clock times of equal length at once, or return None if their punctuation differs."""
    match = SIMPLE_CLOCK.fullmatch(first := str(cells[0]))
    if not match:
        return None
    letters = cells.view(np.uint32).reshape(len(cells), -1)[:, : len(first)]
    digits = letters - ord("0")
    numeric = np.array([letter.isdigit() for letter in first])
    if (digits[:, numeric] > 9).any() or (letters[:, ~numeric] != letters[0, ~numeric]).any():
        return None

    def read_field(group: int) -> np.ndarray:
        positions = [i for i in range(*match.span(group)) if numeric[i]]
        return digits[:, positions] @ 10 ** np.arange(len(positions), dtype=np.int64)[::-1]

    hours, minutes, seconds = read_field(1), read_field(2), read_field(3)
    return np.column_stack([hours, minutes, seconds / 10 ** len(match[3][3:])])


def _bad_time_error(line: int, cell: str) -> ValueError:
    return ValueError(
        f"Line {line} has {cell!r:.40} as its time, which is not in the format of the other times. "
        "Correct it, or pass `time=False` to ignore the times."
    )


def _simple_clock_fields(cells: Sequence[str]) -> FloatArray | None:
    """Parse clock times quickly, or return None unless those of each length have one format."""
    lengths = np.fromiter(map(len, cells), int, len(cells))
    if lengths.max() > 30:
        return None
    text = np.array(cells, f"U{lengths.max() or 1}")
    fields = np.empty((len(cells), 3))
    for length in np.flatnonzero(np.bincount(lengths)):
        if (parsed := _fixed_width_clock_fields(text[lengths == length])) is None:
            return None
        fields[lengths == length] = parsed
    return fields


def _count_reversals(seconds: FloatArray) -> int:
    """Count the steps that go against the usual direction."""
    steps = np.diff(seconds)
    return int(min((steps < 0).sum(), (steps > 0).sum()))


class ClockColumn:
    """An incremental parser for a column of clock times."""

    def __init__(self) -> None:
        self._pieces: list[FloatArray] = []  # each has a column for each of the three fields

    def add(self, cells: Sequence[str], line_of: Callable[[int], int]) -> None:
        """Parse the next cells. ``line_of`` returns the line number of a cell from its index."""
        fields = _simple_clock_fields(cells)
        if fields is None:
            gap = (np.nan, np.nan, np.nan)
            rows = [gap if is_gap(cell) else _clock_fields(cell) for cell in map(str.strip, cells)]
            if None in rows:
                raise _bad_time_error(line_of(rows.index(None)), cells[rows.index(None)])
            fields = np.array(rows, float)
        self._pieces.append(fields)

    def time(self) -> xr.Variable:
        """Return the time coordinate, in seconds."""
        first, second, last = np.concatenate(self._pieces).T
        seconds = 3600 * first + 60 * second + last
        if (last >= 60).any() and not (last % 1 > 0).any():
            # The fields are minutes, seconds and hundredths if that puts the times in order.
            with_hundredths = 60 * first + second + last / 100
            if _count_reversals(with_hundredths) < _count_reversals(seconds):
                seconds = with_hundredths
        return xr.Variable("time", unwrap_midnight(seconds), {"long_name": "time", "units": "s"})


def _parse_dates(cells: pd.Series, dayfirst: bool) -> pd.Series:
    """Parse dates with the day and month in the given order. An invalid cell becomes NaT."""
    ends_day = None
    if "24:00" in "\n".join(cells.tolist()):  # pandas does not accept hour 24
        rewritten = cells.str.replace(HOUR_24, "00", regex=True)
        ends_day, cells = rewritten != cells, rewritten
    known = cells[cells != ""]
    first = known.iloc[0] if len(known) else ""
    if re.match(r"\d{4}", first):
        dayfirst = False
    with warnings.catch_warnings(action="ignore"):
        date_format = (
            "ISO8601"
            if re.match(r"\d{4}-", first)
            else guess_datetime_format(first, dayfirst=dayfirst)
        )
        dates = pd.to_datetime(
            cells, format=date_format or "mixed", dayfirst=dayfirst, errors="coerce", utc=True
        )
        unparsed = dates.isna() & (cells != "")
        if unparsed.any():
            unparsed &= cells.str.fullmatch(DATE)
            dates = dates.dt.as_unit("us")
            dates[unparsed] = pd.to_datetime(
                cells[unparsed], format="mixed", dayfirst=dayfirst, errors="coerce", utc=True
            ).dt.as_unit("us")
    if AMBIGUOUS_DATE.match(first):  # pandas swaps day and month if the order is impossible
        codes, starts = pd.factorize(cells.str[:5])
        month_field = 1 if dayfirst else 0
        months = pd.to_numeric(starts.str.extract(r"^(\d+)\D(\d+)")[month_field])
        dates = dates.mask((months > 12).to_numpy()[codes])
    if ends_day is not None:
        dates = dates.mask(ends_day, dates + np.timedelta64(1, "D"))
    return dates.dt.tz_convert(None)


def can_read_dates(cells: Sequence[str]) -> bool:
    """Return whether trimmed cells can all be read as dates, with the day or the month first."""
    text = pd.Series(cells, dtype=object)
    return any(not _parse_dates(text, dayfirst).hasnans for dayfirst in (True, False))


class DateColumn:
    """An incremental parser for dates, which tries both orders of day and month until one fails."""

    def __init__(self, dayfirst: bool | None, example: str) -> None:
        if dayfirst is not None:
            orders = [dayfirst]
        else:
            orders = [True, False] if AMBIGUOUS_DATE.match(example) else [True]
        self._pieces: dict[bool, list[np.ndarray]] = {order: [] for order in orders}
        self._example = example
        self.iso = bool(re.match(r"\d{4}-", example))

    def add(self, cells: Sequence[str], line_of: Callable[[int], int]) -> None:
        """Parse the next cells. ``line_of`` returns the line number of a cell from its index."""
        if self.iso:
            parsed = pd.to_datetime(
                pd.Series(cells, dtype=object),
                format="ISO8601",
                errors="coerce",
                utc=True,
                cache=False,
            )
            if not parsed.hasnans:
                self.add_parsed(parsed)
                return
        # The example comes first, so that a faulty cell at the start of a block sets no format.
        stripped = map(str.strip, [self._example, *cells])
        text = pd.Series(["" if is_gap(cell) else cell for cell in stripped], dtype=object)
        failures = []
        for order in list(self._pieces):
            dates = _parse_dates(text, order).iloc[1:]
            if len(bad := np.flatnonzero(dates.isna() & (text.iloc[1:] != ""))):
                failures.append(bad[0])
                del self._pieces[order]
            else:
                self._pieces[order].append(dates.to_numpy())
        if not self._pieces:
            raise _bad_time_error(line_of(max(failures)), cells[max(failures)])

    def add_parsed(self, dates: pd.Series) -> None:
        """Append dates that were already parsed as ISO 8601."""
        if dates.dt.tz is not None:
            dates = dates.dt.tz_convert(None)
        for pieces in self._pieces.values():
            pieces.append(dates.to_numpy())

    def time(self) -> xr.Variable:
        """Return the time coordinate. Times with a time zone are converted to UTC."""
        readings = [np.concatenate(pieces) for pieces in self._pieces.values()]
        if not np.array_equal(readings[0], readings[-1], equal_nan=True):
            raise ValueError(
                f"Dates such as {self._example!r:.40} are ambiguous: the day or the month may come "
                "first. Pass `dayfirst=True` or `dayfirst=False`."
            )
        zoned = re.search(r":\d\d(\.\d+)?\s*(Z|UTC|[+-]\d\d:?(\d\d)?)$", self._example)
        return xr.Variable("time", readings[0], {"timezone": "UTC"} if zoned else {})
