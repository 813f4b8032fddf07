"""Durations such as "5min", and the clock of a series: the elapsed time at each sample."""

import datetime
import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from irregularity.runtime.arrays import IntArray
from irregularity.runtime.messages import mark_argument
from irregularity.series.intake import Series
from irregularity.series.order import DAY

SECOND = 10**9  # in nanoseconds
TICKS = {"ns": 1, "us": 10**3, "ms": 10**6, "s": SECOND}
MIN_EVEN_TICKS = 100  # in a shorter step, a difference of two ticks is more than rounding
MAX_TICKS = 2**61  # leaves room in int64 to add a window to a time
UNITS = {
    "ms": 1e-3, "millisecond": 1e-3, "s": 1, "sec": 1, "second": 1, "min": 60, "minute": 60,
    "h": 3600, "hr": 3600, "hour": 3600, "d": DAY, "day": DAY,
}  # fmt: skip
WHOLE_DAYS = re.compile(r"\s*P?(?P<count>\d{1,12})\s*(?:d|days?|(?P<weeks>w))\s*", re.IGNORECASE)


class NoClockError(ValueError):
    """A duration was passed for a series whose samples have no times."""


def is_duration(value: object) -> bool:
    """Return whether an argument is meant as a duration, and not as a number of samples."""
    return isinstance(value, str | datetime.timedelta | np.timedelta64)


def calendar_days(value: object) -> int:
    """Return the number of days in text such as "14D" or "2W", and 0 for any other value.

    As in pandas, "24h" and a timedelta are fixed lengths of time, and not calendar days.
    """
    match = WHOLE_DAYS.fullmatch(value) if isinstance(value, str) else None
    if match is None:
        return 0
    return int(match["count"]) * (7 if match["weeks"] else 1)


def seconds(name: str, value: object) -> float:
    """Return a positive duration in seconds, counting a day as 24 hours."""
    if days := calendar_days(value):
        return float(days * DAY)
    # pandas would interpret "300" as nanoseconds.
    lacks_unit = isinstance(value, str) and not any(c.isalpha() or c == ":" for c in value)
    try:
        length = pd.Timedelta(value) if is_duration(value) and not lacks_unit else pd.NaT
    except (ValueError, OverflowError):
        length = pd.NaT
    if length is pd.NaT or length <= pd.Timedelta(0):
        raise ValueError(
            f"`{name}={value!r}` is not a valid length of time. Pass a positive duration such as "
            "'30s', '5min' or '2h', or a whole number of samples. A list must not mix the two."
        )
    return float(length.to_timedelta64() / np.timedelta64(1, "s"))


@dataclass(frozen=True)
class Clock:
    """The time of each sample since the first.

    Times are integer numbers of ticks, so that rounding never determines which side of a window's
    edge a sample is on. A tick is a nanosecond, unless the series is too long for that.
    """

    readings: IntArray  # local time goes backwards when daylight saving ends
    tick: int  # in nanoseconds

    @cached_property
    def elapsed(self) -> IntArray:
        """The readings made non-decreasing: they pause while a local hour is repeated."""
        return self.readings if self.is_even else np.maximum.accumulate(self.readings)

    @cached_property
    def steps(self) -> IntArray:
        """The differences between successive readings."""
        return np.diff(self.readings)

    @cached_property
    def is_even(self) -> bool:
        """Whether the readings rise in equal steps, apart from their rounding to whole ticks."""
        return len(self.steps) > 0 and self.steps.min() >= max(self.steps.max() - 2, MIN_EVEN_TICKS)

    @cached_property
    def median_step(self) -> float:
        """The median step between distinct times, or 0 if all the times are equal."""
        if self.is_even and self.steps.min() == self.steps.max():
            return float(self.steps[0])
        steps = np.diff(self.elapsed)
        steps = steps[steps > 0]
        return float(np.median(steps)) if len(steps) else 0.0

    @cached_property
    def end(self) -> int:
        """The time at which the recording ends, which is one step after its last sample."""
        step = self.median_step
        if self.is_even:
            return int(self.readings[-1]) + int(step)
        counts = np.diff(np.flatnonzero(np.diff(self.elapsed, prepend=-1, append=-1)))
        if len(counts) > 2:
            # Where several samples share each time stamp, the last stamp may lack some of them.
            step *= min(1, counts[-1] / counts[1:-1].min())
        return int(self.elapsed[-1]) + int(step)

    def ticks(self, duration: float) -> int:
        """Convert a positive duration in seconds to ticks."""
        return min(max(1, round(duration * (SECOND / self.tick))), 2 * MAX_TICKS)


def _from_dates(times: NDArray) -> Clock:
    """Return the clock of datetime64 or timedelta64 values."""
    native_unit: Any = np.datetime_data(times.dtype)
    native_tick = np.timedelta64(1, native_unit) / np.timedelta64(1, "ns")
    counts = times.view(np.int64)
    span = (int(counts.max()) - int(counts.min())) * native_tick
    unit = next((unit for unit, tick in TICKS.items() if span / tick < MAX_TICKS), "s")
    tick = TICKS[unit]
    if tick > native_tick:  # convert first, as the differences could overflow
        times = times.astype(f"{times.dtype.kind}8[{unit}]")
    return Clock((times - times[0]).astype(f"m8[{unit}]").view(np.int64), tick)


def _from_numbers(times: NDArray, unit: float) -> Clock:
    """Return the clock of numbers in units of ``unit`` seconds."""
    times = times.astype(float)
    # A tick must exceed the floats' rounding error, which is near a microsecond for Unix times.
    tick = 1000 if abs(times[0]) * unit > 1e6 else 1
    while np.abs(times).max() * unit > 4e6 * tick:
        tick *= 1000
    return Clock(np.rint((times - times[0]) * (unit * SECOND / tick)).astype(np.int64), tick)


def unit_seconds(time: xr.Variable) -> float:
    """Return the seconds in one unit of a numeric time coordinate, or 0 if that is unknown."""
    units = str(time.attrs.get("units", "")).lower()
    return UNITS.get(units, UNITS.get(units.removesuffix("s"), 0))


def clock_of(series: Series, argument: str, *, calendar: bool = False) -> Clock:
    """Return the clock of a series. ``argument`` names the option that needs it, for errors.

    With ``calendar``, a series that has a time zone is timed by the local wall clock, on which
    every calendar day has the same length.
    """
    time = series.time()
    times = time.values
    unit = unit_seconds(time)
    holds_dates = times.dtype.kind in "mM"
    if not holds_dates and not (times.dtype.kind in "iuf" and unit):
        raise NoClockError(
            f"`{argument}` is a length of time, but {mark_argument(series.argument)} has no time "
            "stamps. Add an index of dates or durations, or a time coordinate with units such as "
            f"'s'. Otherwise pass `{argument}` as a number of samples."
        )
    invalid = ~np.isfinite(times)
    if not invalid.any():
        clock = _from_dates(times) if holds_dates else _from_numbers(times, unit)
        invalid[1:] = clock.steps < 0
    if invalid.any():
        raise ValueError(
            f"`{argument}` is a length of time, but the time index of "
            f"{mark_argument(series.argument)} is missing or runs backwards at position "
            f"{invalid.argmax()}. Sort the series by time, or pass `{argument}` as a number of "
            "samples."
        )
    # Samples exactly 24 hours apart are one a day, although their local hour shifts in summer.
    if calendar and (clock.readings % clock.ticks(DAY)).any():
        local = series.local_time()
        if local is not None:
            return _from_dates(local.values)
    return clock
