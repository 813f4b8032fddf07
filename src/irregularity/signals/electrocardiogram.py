"""A simulated electrocardiogram (ECG) whose beats have given RR intervals."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from irregularity.runtime import checks
from irregularity.runtime.arrays import FloatArray
from irregularity.runtime.docstrings import fill_docstring

SAMPLING_RATE = 250  # Hz
MARGIN = 0.5  # seconds before the first R peak and after the last; no wave lies further from one
MAX_DURATION = 3600  # seconds
MIN_MEDIAN_INTERVAL = 100  # ms; shorter intervals are probably in seconds


class Wave(NamedTuple):
    """A bell-shaped deflection of the ECG. Its times are in seconds."""

    delay: float  # from the R peak
    rise: float  # the SD of the half before the wave's peak
    fall: float  # the SD of the half after it
    millivolts: float

    def at(self, times: FloatArray) -> FloatArray:
        """Return the wave's voltage at times that are measured from the R peak."""
        width = np.where(times < self.delay, self.rise, self.fall)
        return self.millivolts * np.exp(-0.5 * ((times - self.delay) / width) ** 2)


P_WAVE = Wave(-0.15, 0.022, 0.02, 0.15)
NARROW_QRS = (
    Wave(-0.026, 0.007, 0.007, -0.1),
    Wave(0.0, 0.01, 0.01, 1.1),
    Wave(0.028, 0.008, 0.009, -0.25),
)
VENTRICULAR_BEAT = (
    Wave(0.0, 0.03, 0.034, 1.3),
    Wave(0.11, 0.028, 0.04, -0.25),
    Wave(0.26, 0.075, 0.045, -0.5),
)


def beat_times(rr: ArrayLike) -> FloatArray:
    """Validate RR intervals in ms, and return the time of each beat in seconds, from 0."""
    try:
        intervals = np.asarray(rr, float)
    except (TypeError, ValueError):
        intervals = np.empty(0)
    if intervals.ndim != 1 or not intervals.size or not np.isfinite(intervals).all():
        raise ValueError("`rr` must be one series of RR intervals in ms, with no missing values.")
    if intervals.min() <= 0 or np.median(intervals) < MIN_MEDIAN_INTERVAL:
        raise ValueError(
            "`rr` must hold positive intervals in ms, such as 850. If yours are in seconds, "
            "multiply them by 1000."
        )
    return np.append(0, np.cumsum(intervals)) / 1000


def _is_annotated(rr: ArrayLike, coordinate: str, value: str) -> np.ndarray:
    """Return whether each interval's ``coordinate``, if there is one, equals ``value``."""
    return np.broadcast_to(getattr(rr, "coords", {}).get(coordinate, "") == value, np.shape(rr))


def _waves(previous_interval: float, is_ventricular: bool, in_fibrillation: bool) -> list[Wave]:
    """Return the waves of one beat."""
    if is_ventricular:
        return list(VENTRICULAR_BEAT)
    scale = np.sqrt(np.clip(previous_interval, 0.3, 1.0))
    t_wave = Wave(0.27 * scale, 0.055 * scale, 0.038 * scale, 0.3)
    return [*NARROW_QRS, t_wave] if in_fibrillation else [P_WAVE, *NARROW_QRS, t_wave]


def _fibrillatory_waves(times: FloatArray, rng: np.random.Generator) -> FloatArray:
    """Return an oscillation whose frequency and amplitude change at random every 0.1 s."""
    knots = np.arange(times[0], times[-1] + 0.1, 0.1)
    hertz = np.interp(times, knots, rng.uniform(5, 9, len(knots)))
    millivolts = np.interp(times, knots, rng.uniform(0.015, 0.055, len(knots)))
    return millivolts * np.sin(2 * np.pi * np.cumsum(hertz) / SAMPLING_RATE)


@checks.explain_keywords
@fill_docstring()
def ecg(rr: ArrayLike, *, seed: int = 0) -> xr.DataArray:
    """Simulate an electrocardiogram (ECG) whose R peaks are separated by given RR intervals.

    This is a schematic trace that resembles lead II, for teaching. It is not fitted to any
    patient's data.

    Parameters
    ----------
    rr : array_like or xarray.DataArray
        RR intervals in ms, which last at most an hour in total. If they have the coordinates
        ``label`` and ``rhythm``, as those from `holter` do, the label "V" makes the beat that ends
        an interval ventricular, and the rhythm "AFIB" is drawn as atrial fibrillation. All other
        beats are drawn as normal.
    %(seed)s

    Returns
    -------
    xarray.DataArray
        The voltage in mV, sampled at 250 Hz along ``time`` in seconds. The first R peak is at time
        0, and the trace extends 0.5 s beyond the first and the last.

    See Also
    --------
    holter : Simulate the RR intervals of several heart rhythms.

    Notes
    -----
    Each beat is a sum of bell-shaped waves. A normal beat has a P wave, a narrow QRS complex and
    an upright T wave, whose delay grows as the square root of the previous interval. A ventricular
    beat has no P wave, a wide QRS complex and an inverted T wave. In atrial fibrillation, random
    fibrillatory waves of 5 to 9 Hz replace the P waves.

    Examples
    --------
    >>> ecg([800, 840]).sel(time=[0, 0.8, 1.64], method="nearest").values.round(1)
    array([1.1, 1.1, 1.1])
    """
    peaks = beat_times(rr)
    if peaks[-1] > MAX_DURATION:
        raise ValueError(f"`rr` lasts more than {MAX_DURATION} seconds. Pass a part of it.")
    rng = checks.random_generator(seed)
    first, last = (round(SAMPLING_RATE * time) for time in (-MARGIN, peaks[-1] + MARGIN))
    times = np.arange(first, last + 1) / SAMPLING_RATE

    # The first beat ends no interval, so it takes the rhythm and the rate of the second.
    is_ventricular = np.append(False, _is_annotated(rr, "label", "V"))
    in_fibrillation = np.pad(_is_annotated(rr, "rhythm", "AFIB"), (1, 0), "edge")
    previous_intervals = np.pad(np.diff(peaks), (1, 0), "edge")

    voltage = np.interp(times, peaks, in_fibrillation) * _fibrillatory_waves(times, rng)
    for beat, peak in enumerate(peaks):
        nearby = slice(*np.searchsorted(times, [peak - MARGIN, peak + MARGIN]))
        for wave in _waves(previous_intervals[beat], is_ventricular[beat], in_fibrillation[beat]):
            voltage[nearby] += wave.at(times[nearby] - peak)
    coords = {"time": ("time", times, {"long_name": "time", "units": "s"})}
    attrs = {
        "long_name": "ECG",
        "units": "mV",
        "title": "Electrocardiogram",
        "simulated": f"ECG from RR intervals, seed {seed}",
    }
    return xr.DataArray(voltage, coords, "time", "ecg", attrs)
