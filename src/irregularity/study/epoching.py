"""Selecting the samples of a record to measure: trimming, a common length, and epochs."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from irregularity.engine.windows import TIME_ROUNDING_RTOL
from irregularity.runtime import checks
from irregularity.runtime.arrays import FloatArray, IntArray
from irregularity.series import clock
from irregularity.series.intake import Series
from irregularity.series.order import DAY, find_dropouts


class Amount(NamedTuple):
    """A length, as a number of samples or of seconds."""

    size: float
    timed: bool
    calendar: bool = False  # whether the length is in days, which follow the local calendar

    def __str__(self) -> str:
        return f"{self.size:g} s" if self.timed else f"{self.size:,} samples"


class Epoch(NamedTuple):
    """The samples ``start:stop`` of a record."""

    start: int
    stop: int
    dropout: float = 0.0  # the fraction of its time in which nothing was recorded


def _parse_duration(name: str, value: Any) -> Amount:
    return Amount(clock.seconds(name, value), timed=True, calendar=clock.calendar_days(value) > 0)


def _parse_amount(name: str, value: Any) -> Amount | None:
    if value is None:
        return None
    if clock.is_duration(value):
        return _parse_duration(name, value)
    return Amount(checks.integer(name, value, 1), timed=False)


def _parse_trim_end(value: Any) -> Amount | None:
    """Parse one end of a trim, which may be 0, or negative to count from the record's end."""
    if not clock.is_duration(value):
        samples = None if value is None else checks.integer("trim", value, -(2**40))
        return None if samples is None else Amount(samples, timed=False)
    is_text = isinstance(value, str)
    if (value.strip().rstrip("dDhimns ") == "0") if is_text else not value:
        return Amount(0, timed=False)
    backward = value.lstrip().startswith("-") if is_text else value < 0 * value
    amount = _parse_duration("trim", value.strip().removeprefix("-") if is_text else abs(value))
    return amount._replace(size=-amount.size) if backward else amount


def slice_series(series: Series, first: int, stop: int) -> Series:
    """Return the samples ``first:stop`` of a series, with their times."""
    coords: Any = {
        name: coord[first:stop]
        for name, coord in series.coords.items()
        if name in ("time", "local_time", "inserted") and coord.dims == ("time",)
    }
    values = np.ascontiguousarray(series.values[:, first:stop])
    return replace(series, values=values, coords=coords, first=series.first + first)


def with_interval_times(series: Series, units: str) -> Series:
    """Return a series of intervals with their cumulative sum as its time coordinate."""
    if series.alphabet is not None:
        raise ValueError("The record holds symbols, which cannot be intervals. Remove `intervals`.")
    coords = {name: coord for name, coord in series.coords.items() if name != "local_time"}
    coords["time"] = xr.Variable("time", np.nancumsum(series.values[0]), {"units": units})
    return replace(series, coords=coords)


class _Ruler:
    """The positions of a record's samples, in the units of an amount: samples or clock ticks."""

    def __init__(self, series: Series, name: str, amount: Amount) -> None:
        self._series, self._name, self._amount = series, name, amount
        if not amount.timed:
            self.positions, self.end, self._slack = np.arange(len(series)), len(series), 0
            self.size = abs(int(amount.size))
            return
        try:
            self._clock = clock.clock_of(series, name, calendar=amount.calendar)
        except clock.NoClockError:
            raise ValueError(
                f"`{name}` is a length of time, but the record has no time coordinate. Pass "
                f"`{name}` in samples or, if the values are the times between beats, pass "
                "`intervals='ms'` or `intervals='s'`."
            ) from None
        self.positions, self.end = self._clock.elapsed, self._clock.end
        self.size = self._clock.ticks(abs(amount.size))
        self._slack = int(
            (self.end - self.positions[-1]) * TIME_ROUNDING_RTOL
        )  # for rounding in the times

    def trim_position(self) -> int:
        """Return the position at which the amount trims the record."""
        return self.end - self._slack - self.size if self._amount.size < 0 else self.size

    def borders(self, max_count: int = 2**62) -> IntArray:
        """Return the borders of the complete epochs that fit end to end in the record."""
        count = min(max_count, (self.end + self._slack) // self.size)
        if not count:
            size = self.end * self._clock.tick / clock.SECOND if self._amount.timed else self.end
            raise ValueError(
                f"The record is too short: it has {self._amount._replace(size=size)}, but "
                f"`{self._name}` is {self._amount}."
            )
        if count > len(self._series):
            raise ValueError(
                f"`{self._name}` is {self._amount}, which is less than one sample. Increase it."
            )
        return self.size * np.arange(count + 1)

    def samples_at(self, positions: Any) -> Any:
        """Return the first sample at or after each position."""
        return np.searchsorted(self.positions, positions).tolist()

    def dropouts(self, borders: IntArray, mark_gaps: bool) -> FloatArray:
        """Return the fraction of the time between successive borders that has no samples."""
        no_dropouts = np.zeros(len(borders) - 1)
        if not self._amount.timed or self._clock.is_even:
            return no_dropouts
        times = self._series.time().values
        if times.dtype.kind not in "mM":  # in seconds, whatever their units
            times = self.positions * (self._clock.tick / clock.SECOND)
        max_step = np.inf if mark_gaps else DAY
        before = np.flatnonzero(find_dropouts(self._series.values[0], times, max_step=max_step))
        if not len(before):
            return no_dropouts
        stops = self.positions[before + 1]
        starts = np.minimum(self.positions[before] + int(self._clock.median_step), stops)
        totals = np.append(0, np.cumsum(stops - starts))
        begun = np.searchsorted(starts, borders)
        unfinished = np.where(begun > 0, np.maximum(stops[begun - 1] - borders, 0), 0)
        return np.asarray(np.diff(totals[begun] - unfinished) / np.diff(borders))

    def epochs(self, borders: IntArray, mark_gaps: bool) -> list[Epoch]:
        """Return the epochs between successive borders."""
        ranges = pairwise(self.samples_at(borders))
        dropouts = self.dropouts(borders, mark_gaps).tolist()
        return [
            Epoch(start, stop, dropout if stop > start else 1.0)
            for (start, stop), dropout in zip(ranges, dropouts, strict=True)
        ]


@dataclass(frozen=True)
class Epoching:
    """The validated ``trim``, ``length`` and ``epoch`` of `irregularity.tabulate`."""

    start: Amount | None
    stop: Amount | None
    length: Amount | None
    epoch: Amount | None

    @classmethod
    def from_arguments(cls, trim: Any, length: Any, epoch: Any) -> "Epoching":
        """Validate and parse the arguments."""
        if trim is not None and not (isinstance(trim, list | tuple) and len(trim) == 2):
            raise ValueError(
                f"`trim={trim!r}` is not a start and a stop. Pass a pair, such as (100, None) or "
                "('5min', '-1min')."
            )
        start, stop = map(_parse_trim_end, trim or (None, None))
        record_size, epoch_size = _parse_amount("length", length), _parse_amount("epoch", epoch)
        comparable = start and stop and (start.timed, start.size < 0) == (stop.timed, stop.size < 0)
        if stop and (stop.size == 0 or (comparable and start and start.size >= stop.size)):
            raise ValueError(f"`trim={trim!r}` keeps nothing. The start must be before the stop.")
        if (
            record_size
            and epoch_size
            and record_size.timed == epoch_size.timed
            and record_size.size < epoch_size.size
        ):
            raise ValueError(
                f"`epoch={epoch!r}` does not fit in `length={length!r}`. Use a shorter epoch."
            )
        return cls(start, stop, record_size, epoch_size)

    def trimmed(self, series: Series) -> tuple[int, int]:
        """Return the start and the stop of the range of samples that the trim keeps."""
        ends = [0, len(series)]
        for index, offset in enumerate((self.start, self.stop)):
            if offset is not None:
                ruler = _Ruler(series, "trim", offset)
                ends[index] = ruler.samples_at(ruler.trim_position())
        if ends[0] >= ends[1]:
            raise ValueError(f"`trim` keeps none of the record's {len(series):,} samples.")
        return ends[0], ends[1]

    def trim_dropout(self, series: Series, mark_gaps: bool) -> float:
        """Return the fraction of the trimmed record's time in which there are no samples."""
        offsets = (self.start, self.stop)
        timed = next((offset for offset in offsets if offset and offset.timed), None)
        if timed is None:
            return 0.0
        ruler = _Ruler(series, "trim", timed)
        borders = np.append(ruler.positions, ruler.end)[list(self.trimmed(series))]
        for index, offset in enumerate(offsets):
            if offset and offset.timed:
                on_same_clock = _Ruler(series, "trim", offset._replace(calendar=timed.calendar))
                borders[index] = min(max(on_same_clock.trim_position(), 0), ruler.end)
        return float(ruler.dropouts(borders, mark_gaps)[0]) if borders[1] > borders[0] else 0.0

    def epochs(self, series: Series, mark_gaps: bool = False) -> list[Epoch]:
        """Return the complete epochs of a trimmed series.

        With ``mark_gaps``, every jump in time counts as a dropout, even a weekend in daily data.
        """
        if self.length:
            ruler = _Ruler(series, "length", self.length)
            borders = ruler.borders(max_count=1)
            if self.epoch is None:
                return ruler.epochs(borders, mark_gaps)
            if self.epoch.timed and self.length.timed:  # the same number for every record
                ruler = _Ruler(series, "epoch", self.epoch)
                count = int(round(self.length.size / self.epoch.size, 9))
                return ruler.epochs(ruler.borders(count), mark_gaps)
            series = slice_series(series, *ruler.samples_at(borders))
        if self.epoch is None:
            return [Epoch(0, len(series))]
        ruler = _Ruler(series, "epoch", self.epoch)
        return ruler.epochs(ruler.borders(), mark_gaps)
