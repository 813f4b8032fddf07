"""Detrending, filtering and resampling, each applied separately to every stretch between gaps."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, Literal

import numpy as np
import pandas as pd
import xarray as xr

from irregularity.runtime import checks, reliability
from irregularity.runtime.arrays import FloatArray
from irregularity.runtime.messages import mark_argument
from irregularity.series.flat import flat_samples
from irregularity.series.intake import Series, SeriesLike, as_series
from irregularity.series.sampling import Grid, sampling_of

PREPROCESSING_OPTIONS = ("detrend", "bandpass", "resample")
FILTER_ORDER = 4
MIN_TO_DETREND = {"constant": 2, "linear": 3}  # with fewer samples, the residuals are all zero
ANTIALIAS_SAMPLES = 20  # the span of resample_poly's filter, at the lower of the two rates
MAX_OFFSET_SDS = 3  # a mean beyond this makes the ends of a resampled stretch outliers
Band = tuple[float | None, float | None]


def _frequency(name: str, value: Any) -> float:
    if (frequency := checks.non_negative(name, value)) == 0:
        raise ValueError(
            f"`{name}` has a frequency of 0 Hz. Pass a positive number, or leave it out with None."
        )
    return frequency


def _parse_band(bandpass: Any) -> Band:
    ends = bandpass.tolist() if isinstance(bandpass, np.ndarray) else bandpass
    if not isinstance(ends, list | tuple) or len(ends) != 2 or all(end is None for end in ends):
        raise ValueError(
            f"`bandpass={bandpass!r}` is not a band of frequencies. Pass its two ends in Hz, as in "
            "`bandpass=(1, 40)`. One of them may be None."
        )
    low, high = (None if end is None else _frequency("bandpass", end) for end in ends)
    if low and high and low >= high:
        raise ValueError(f"`bandpass={bandpass!r}` keeps nothing. Put the lower frequency first.")
    return low, high


@lru_cache(maxsize=32)  # a study designs the same filter for every channel of every record
def _butterworth(band: Band, rate: float) -> FloatArray:
    from scipy import signal  # slow to import

    low, high = band
    cutoffs = [end for end in band if end]
    if cutoffs[-1] >= rate / 2:
        raise ValueError(
            f"`bandpass` has a cut-off of {cutoffs[-1]:g} Hz, but a sampling rate of {rate:g} Hz "
            f"holds only frequencies below {rate / 2:g} Hz (the Nyquist frequency). Lower it."
        )
    if low and high:
        return signal.butter(FILTER_ORDER, cutoffs, "bandpass", fs=rate, output="sos")
    kind = "highpass" if low else "lowpass"
    return signal.butter(FILTER_ORDER, cutoffs[0], kind, fs=rate, output="sos")


def _stretches(values: FloatArray) -> list[list[int]]:
    """Return the start and the stop of each run of samples between gaps."""
    edges = np.flatnonzero(np.diff(~np.isnan(values), prepend=False, append=False))
    return edges.reshape(-1, 2).tolist()


def _resample_segment(values: FloatArray, grid: Grid) -> FloatArray:
    from scipy import signal

    result = np.full(grid.size(0, len(values)), np.nan)
    for start, stop in _stretches(values):
        stretch, first, last = values[start:stop], grid.count(start), grid.count(stop)
        if stretch.min() == stretch.max():
            result[first:last] = stretch[0]
            continue
        # resample_poly pads with zeros anyway. These put the new samples on the segment's grid.
        lead = start % grid.down
        resampled = signal.resample_poly(np.append(np.zeros(lead), stretch), grid.up, grid.down)
        result[first:last] = resampled[grid.count(lead) :]
    return result


def _resample(values: FloatArray, grid: Grid) -> FloatArray:
    result = np.concatenate([_resample_segment(values[a:b], grid) for a, b in grid.segments])
    if (missing := np.isnan(values)).any():  # a short gap could fall between two new samples
        result[grid.mask(missing)] = np.nan
    return result


@dataclass(frozen=True)
class Preprocessing:
    """The validated arguments of `preprocess`."""

    detrend: str | None
    bandpass: Band | None
    resample: float | None

    @classmethod
    def from_arguments(
        cls, detrend: Any = None, bandpass: Any = None, resample: Any = None
    ) -> Preprocessing:
        """Validate everything that does not depend on the series."""
        return cls(
            None if detrend is None else checks.one_of("detrend", detrend, MIN_TO_DETREND),
            None if bandpass is None else _parse_band(bandpass),
            None if resample is None else _frequency("resample", resample),
        )

    @property
    def steps(self) -> list[str]:
        """The names of the arguments that were given, in the order in which they apply."""
        return [name for name in PREPROCESSING_OPTIONS if getattr(self, name)]

    @property
    def _removes_mean(self) -> bool:
        return bool(self.detrend or (self.bandpass and self.bandpass[0]))

    def _filter_stretch(self, stretch: FloatArray, sos: FloatArray | None) -> FloatArray:
        from scipy import signal

        if stretch.min() == stretch.max():  # scipy would return rounding error, which looks random
            return np.zeros(len(stretch)) if self._removes_mean else stretch
        if self.detrend:
            stretch = signal.detrend(stretch, type=self.detrend)
        return stretch if sos is None else signal.sosfiltfilt(sos, stretch)

    def _filter(self, series: Series, sos: FloatArray | None, minimum: int) -> FloatArray:
        """Detrend and filter each stretch, and drop those with under ``minimum`` samples."""
        result = np.full(series.values.shape, np.nan)
        dropped = 0
        for channel, values in enumerate(series.values):
            for start, stop in _stretches(values):
                if stop - start < minimum:
                    dropped += stop - start
                else:
                    result[channel, start:stop] = self._filter_stretch(values[start:stop], sos)
        if dropped:
            reliability.warn(
                f"Preprocessing needs {minimum:,} samples in a row, so the shorter stretches "
                f"between the gaps of {mark_argument(series.argument)} became gaps too. They held "
                f"{dropped:,} of its {result.size:,} samples."
            )
        return result

    def _minimum(self, sos: FloatArray | None, grid: Grid | None) -> int:
        """Return the fewest consecutive samples that every step can process."""
        minimum = MIN_TO_DETREND[self.detrend] if self.detrend else 1
        if sos is not None:  # one more than sosfiltfilt adds at each end
            minimum = 3 * (2 * len(sos) + 1) + 1
        if grid is not None:
            minimum = max(minimum, math.ceil(ANTIALIAS_SAMPLES * max(1, grid.down / grid.up)))
        return minimum

    def _require_length(self, series: Series, minimum: int) -> None:
        if len(series) < minimum:
            raise ValueError(
                f"{mark_argument(series.argument)} is too short for `{self.steps[-1]}`, which "
                f"needs at least {minimum:,} samples. Pass a longer series."
            )

    def _warn_of_offset(self, name: str, rows: FloatArray) -> None:
        for values in () if self._removes_mean else rows:
            present = values[~np.isnan(values)]
            if len(present) and abs(present.mean()) > MAX_OFFSET_SDS * present.std() > 0:
                reliability.warn(
                    f"The mean of {mark_argument(name)} is far from zero, and `resample` takes the "
                    "signal to be zero beyond its ends and in its gaps, which distorts the samples "
                    "near them. Pass `detrend='constant'` to subtract the mean first."
                )
                return

    def apply(self, series: Series) -> Series:
        """Return the preprocessed series."""
        if not self.steps:
            return series
        if series.alphabet is not None:
            raise ValueError(
                f"`{self.steps[0]}` applies only to numbers, but {mark_argument(series.argument)} "
                "holds symbols. Remove it."
            )
        self._require_length(series, 2)
        sos = grid = None
        if self.bandpass or self.resample:
            sampling = sampling_of(series, "bandpass" if self.bandpass else "resample")
            if self.bandpass:
                sos = _butterworth(self.bandpass, sampling.rate)
            if self.resample and self.resample != sampling.rate:
                grid = Grid.for_rate(series, sampling, self.resample)
        minimum = self._minimum(sos, grid)
        self._require_length(series, minimum)
        rows = self._filter(series, sos, minimum)
        series = replace(series, values=rows, epsilon=float(np.finfo(float).eps))
        if grid is None:
            return series
        self._warn_of_offset(series.argument, rows)
        return replace(
            series,
            values=np.array([_resample(values, grid) for values in rows]),
            coords=grid.coords(series.coords),
            first=grid.count(series.first),
        )


def _warn_if_flat(series: Series) -> None:
    for channel, values in enumerate(series.values):
        if (flat := flat_samples(values)).any():
            reliability.warn(
                f"`x` is flat in {flat.sum():,} samples, starting at position {flat.argmax():,}"
                f"{series.channel_name(channel)}. Preprocessing makes them vary, so the measures "
                "can no longer warn of them. If the signal was lost or clipped there, first trim "
                "those samples or replace them with NaN."
            )
            return


@checks.explain_keywords
def preprocess(
    x: SeriesLike,
    *,
    detrend: Literal["linear", "constant"] | None = None,
    bandpass: tuple[float | None, float | None] | None = None,
    resample: float | None = None,
) -> xr.DataArray:
    """Detrend, band-pass filter and resample a signal, in that order.

    Each channel, and each stretch between gaps (NaN), is processed by itself, so no step reaches
    across a gap.

    Parameters
    ----------
    x : array_like, pandas.Series, pandas.DataFrame, xarray.DataArray, mne.io.Raw or mne.Epochs
        The signal. Several channels must be the columns of a DataFrame, be in a DataArray that has
        a dimension ``time``, or come from MNE. `bandpass` and `resample` need evenly spaced times:
        an index of dates or durations, or a ``time`` coordinate with units such as "s".
    detrend : {"linear", "constant"}, optional
        Subtract the least-squares line or the mean, with `scipy.signal.detrend`.
    bandpass : tuple of (low, high), optional
        The frequencies to keep, in Hz. ``(None, high)`` is a low-pass filter, and ``(low, None)``
        is a high-pass filter. The filter is ``scipy.signal.butter(4, ...)``, run forwards and
        backwards by `scipy.signal.sosfiltfilt`. It therefore shifts no phase, and halves the
        amplitude at each cut-off.
    resample : float, optional
        The new sampling rate in Hz. `scipy.signal.resample_poly` first removes the frequencies
        that this rate cannot hold.

    Returns
    -------
    xarray.DataArray
        The signal, with ``time`` as its last dimension, and with the coordinates and attributes of
        `x`. After resampling, every gap is still at least one sample long, and masks such as
        ``flagged`` mark the nearest new samples. Other coordinates along time are then dropped.

    Raises
    ------
    ValueError
        If `x` holds symbols or is too short; if a sampling rate is needed but is unknown or uneven;
        or if a cut-off is not below the Nyquist frequency, which is half the sampling rate.

    Warns
    -----
    ReliabilityWarning
        If a stretch between gaps is too short to process, and becomes a gap; if `x` is flat in
        places; or if a signal whose mean is far from zero is resampled.

    See Also
    --------
    mask_artefacts : Replace implausible samples with gaps.
    mark_gaps : Insert a gap at each jump in time.
    tabulate : Preprocess and measure many records.

    Notes
    -----
    An entropy depends on the band and on the sampling rate, so report both. A signal that is
    sampled far faster than it varies is predictable from one sample to the next, and has a low
    entropy.

    Examples
    --------
    >>> seconds = np.arange(1000) / 250
    >>> x = pd.Series(np.sin(2 * np.pi * 10 * seconds) + seconds, pd.to_timedelta(seconds, "s"))
    >>> y = preprocess(x, detrend="linear", bandpass=(1, 40), resample=100)
    >>> y.size, round(float(y.std()), 1)
    (400, 0.7)
    """
    preprocessing = Preprocessing.from_arguments(detrend, bandpass, resample)
    if isinstance(x, np.ndarray) and x.squeeze().ndim > 1:
        raise ValueError(
            f"`x` has {x.ndim} dimensions, and it is not clear which one is time. Pass a DataArray "
            "with a dimension named 'time', or a DataFrame with a column for each channel."
        )
    series = as_series(x, None, "omit", may_jump=bool(bandpass is not None or resample))
    result = preprocessing.apply(series)
    if preprocessing.steps:
        _warn_if_flat(series)
    return xr.DataArray(
        result.values.reshape(*result.channels.values(), -1).copy(),
        result.time_coords() | result.coords,
        (*result.channels, "time"),
        x.name if isinstance(x, xr.DataArray | pd.Series) else None,
        result.attrs,
    )
