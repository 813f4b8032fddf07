"""The sampling rate of a series, and the positions of its samples at another rate."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from irregularity.runtime.arrays import BoolArray, IntArray
from irregularity.runtime.messages import mark_argument
from irregularity.series import clock
from irregularity.series.intake import Series
from irregularity.series.order import EVEN_RTOL, MIN_EVEN_FRACTION, are_intervals

RATE_DIGITS = 8  # further digits come from the rounding of the times
MAX_FACTOR = 20_000  # for up- and downsampling; from 173.61 Hz to 100 Hz needs 17,361
MAX_RESAMPLED = 10**8  # samples in one channel


class Sampling(NamedTuple):
    """The rate of an evenly sampled series, and the samples at which its clock resumes."""

    rate: float  # in Hz
    resumptions: IntArray


def with_rate(series: Series, rate: float) -> Series:
    """Add a clock in seconds to a series, if its samples are only numbered."""
    time = series.time()
    if time.dtype.kind not in "iu" or time.attrs.get("units", "samples") != "samples":
        return series
    seconds = xr.Variable("time", time.values / rate, {"long_name": "time", "units": "s"})
    return replace(series, coords=series.coords | {"time": seconds})


def _clock_for(series: Series, argument: str) -> clock.Clock:
    name = mark_argument(series.argument)
    try:
        return clock.clock_of(series, argument)
    except clock.NoClockError:
        advice = "When you read a file or run a study, pass `rate`."
        if "title" not in series.attrs:  # a series from a file has one
            advice += (
                " To give an array x a rate of 250 Hz, use "
                "pd.Series(x, pd.to_timedelta(np.arange(len(x)) / 250, unit='s'))."
            )
        raise ValueError(
            f"`{argument}` is in Hz, but the sampling rate of {name} is unknown. {advice}"
        ) from None
    except ValueError:
        raise ValueError(
            f"`{argument}` needs even sampling, but some times of {name} are missing or run "
            "backwards. Correct the times, or sort the series by time."
        ) from None


def sampling_of(series: Series, argument: str) -> Sampling:
    """Return the sampling of a series, whose times may jump only at a gap.

    ``argument`` names the option that needs the rate, for errors.
    """
    times = _clock_for(series, argument)
    steps = times.steps
    tick = times.tick / clock.SECOND
    regular = np.ones(len(steps), bool)
    if not times.is_even:
        regular = np.abs(steps - times.median_step) < EVEN_RTOL * times.median_step
        missing = np.asarray(np.isnan(series.values).all(axis=0))
        unmarked = np.flatnonzero(~(regular | missing[1:] | missing[:-1]))
        cause = f"`{argument}` needs even sampling, but"
        name = mark_argument(series.argument)
        seconds = steps.astype(np.float64) * tick
        if regular.mean() < MIN_EVEN_FRACTION or are_intervals(series.values[0], seconds):
            raise ValueError(
                f"{cause} the time steps of {name} range from {seconds.min():.4g} s to "
                f"{seconds.max():.4g} s. Interpolate it at evenly spaced times first."
            )
        if len(unmarked):
            raise ValueError(
                f"{cause} {name} has a time step of {seconds[unmarked[0]]:.4g} s at position "
                f"{series.first + unmarked[0] + 1:,}, and the usual step is "
                f"{times.median_step * tick:.4g} s. If the recording was interrupted there, use "
                "`mark_gaps`. Otherwise interpolate it at evenly spaced times first."
            )
    rate = 1 / (steps.mean(where=regular) * tick)
    return Sampling(float(f"{rate:.{RATE_DIGITS}g}"), np.flatnonzero(~regular) + 1)


@dataclass(frozen=True)
class Grid:
    """The samples of a series at ``up / down`` times its rate.

    Each segment is a range of old samples in which the clock runs evenly. Its new samples start at
    its first old one, as those of `scipy.signal.resample_poly` do.
    """

    up: int
    down: int
    old_rate: float
    segments: list[tuple[int, int]]

    @classmethod
    def for_rate(cls, series: Series, sampling: Sampling, rate: float) -> "Grid":
        """Return the grid whose rate is closest to ``rate``."""
        ratio = rate / sampling.rate
        if not 1 / MAX_FACTOR <= ratio <= min(MAX_FACTOR, max(1, MAX_RESAMPLED / len(series))):
            raise ValueError(
                f"`resample={rate:g}` is too far from the sampling rate, {sampling.rate:g} Hz. "
                "Pass the new rate in Hz."
            )
        fraction = Fraction(min(ratio, 1 / ratio)).limit_denominator(MAX_FACTOR)
        up, down = (fraction if ratio < 1 else 1 / fraction).as_integer_ratio()
        inserted = series.coords.get("inserted")
        # A sample that stands for a break is a segment by itself, and so stays one sample.
        breaks = np.flatnonzero(inserted.values) if inserted is not None else np.zeros(0, int)
        borders = np.unique([0, *sampling.resumptions, *breaks, *(breaks + 1), len(series)])
        segments = list(zip(borders[:-1].tolist(), borders[1:].tolist(), strict=True))
        return cls(up, down, sampling.rate, segments)

    def count(self, old_count: int) -> int:
        """Return the number of new samples within the first ``old_count`` of a segment."""
        return -(-old_count * self.up // self.down)

    def size(self, start: int, stop: int) -> int:
        """Return the number of new samples in a segment."""
        return 1 if stop - start == 1 else self.count(stop - start)

    def mask(self, old: BoolArray) -> BoolArray:
        """Mark each new sample that falls on a marked old one, or is the nearest to one."""
        parts = []
        for start, stop in self.segments:
            marked = old[start:stop]
            new = marked[np.arange(self.size(start, stop)) * self.down // self.up]
            nearest = np.rint(np.flatnonzero(marked) * self.up / self.down).astype(int)
            new[np.minimum(nearest, len(new) - 1)] = True
            parts.append(new)
        return np.concatenate(parts)

    def _times(self, time: xr.Variable) -> NDArray:
        old, parts = time.values, []
        for start, stop in self.segments:
            seconds = np.arange(self.size(start, stop)) / (self.old_rate * self.up / self.down)
            if old.dtype.kind in "mM":
                parts.append(old[start] + np.rint(seconds * clock.SECOND).astype("m8[ns]"))
            else:
                parts.append(old[start] + seconds / clock.unit_seconds(time))
        return np.concatenate(parts)

    def coords(self, old: dict[Hashable, xr.Variable]) -> dict[Hashable, xr.Variable]:
        """Convert times and masks. Other coordinates along time have no value at the new times."""
        new = {}
        for name, coord in old.items():
            if "time" not in coord.dims:
                new[name] = coord
            elif name in ("time", "local_time"):
                new[name] = xr.Variable("time", self._times(coord), coord.attrs)
            elif coord.dtype == bool:
                mask = np.apply_along_axis(self.mask, coord.dims.index("time"), coord.values)
                new[name] = xr.Variable(coord.dims, mask, coord.attrs)
        return new
