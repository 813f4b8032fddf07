"""The analyses of Figs. 2 and 5 to 13, for any recording. No template spans a gap."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from statistics import NormalDist
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike

from irregularity.engine.sweep import sweep_parts
from irregularity.experiments.bollt2009.traces import compute_trace, dataset_with_signal
from irregularity.experiments.labels import NATS
from irregularity.experiments.parameter_docs import CONTROL_ENTROPY_PARAMETERS
from irregularity.runtime import checks, progress
from irregularity.runtime.arrays import FloatArray, IntArray
from irregularity.runtime.docstrings import fill_docstring
from irregularity.runtime.reliability import deliberate_settings
from irregularity.series.cleaning import mark_gaps
from irregularity.series.intake import SeriesLike
from irregularity.series.symbols import Partition, symbolise

Noise = Callable[[FloatArray, np.random.Generator], ArrayLike]
BIN_COUNT = 41
WINDOW_COUNT = 80  # The approximate number of windows in `partition_study`.
BATCH_SAMPLES = 100_000  # `error_bands` simulates about this many samples at a time.
MAX_BAND_VALUES = 10**8  # It keeps at most this many entropy values in memory.


def _bin_fractions(bins: FloatArray, count: int) -> FloatArray:
    """Return the fraction of the finite bin indices that equal each of 0 to ``count - 1``."""
    counts = np.bincount(bins[np.isfinite(bins)].astype(int), minlength=count)
    return np.asarray(counts / max(counts.sum(), 1))


def _histograms(
    x: FloatArray, low: float, high: float, starts: IntArray, window: int
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Return the bin centres, and the fractions in each bin for all of `x` and for each window."""
    centre = (low + high) / 2
    width = (high - low) / (BIN_COUNT - 1) or 1.0
    if (x[np.isfinite(x)] % 1 == 0).all():
        # Each bin must span equally many integers, or the histogram would look like a comb.
        centre = np.rint(centre)
        width = 2 * np.ceil((width - 1) / 2) + 1
    bins = np.rint((x - centre) / width).clip(-(BIN_COUNT // 2), BIN_COUNT // 2) + BIN_COUNT // 2
    # Gaps go into one extra bin, which is dropped below.
    indices = np.nan_to_num(bins, nan=BIN_COUNT).astype(int)
    windows = (indices[max(start, 0) : start + window] for start in starts.tolist())
    counts = np.transpose(
        [np.bincount(window_bins, minlength=BIN_COUNT)[:BIN_COUNT] for window_bins in windows]
    )
    centres = centre + (np.arange(BIN_COUNT) - BIN_COUNT // 2) * width
    return centres, _bin_fractions(bins, BIN_COUNT), counts / counts.sum(axis=0).clip(1)


def _normal_fractions(x: FloatArray, centres: FloatArray) -> FloatArray:
    """Return the probability of each bin under a normal distribution fitted to `x`."""
    if not (sd := np.nanstd(x)):
        return np.full(BIN_COUNT, np.nan)
    normal = NormalDist(float(np.nanmean(x)), float(sd))
    return np.diff([0, *map(normal.cdf, (centres[1:] + centres[:-1]) / 2), 1])


@deliberate_settings
@checks.explain_keywords
@fill_docstring(CONTROL_ENTROPY_PARAMETERS)
def partition_study(
    x: SeriesLike, symbols: int | None = 8, partition: Partition = "sax", *, window: int = 300
) -> xr.Dataset:
    """Compute histograms of a series and of its increments, overall and in sliding windows.

    This is the analysis of Fig. 2 in Bollt et al. (2009). Control entropy is the sample entropy of
    the increments, which are the differences between successive samples. A partition is a set of
    bins that converts each increment to a symbol, and the histograms show whether one partition
    suits the whole recording.

    Parameters
    ----------
    %(x)s
    %(symbols)s
    %(partition)s
    window : int, default 300
        Length of the centred sliding window, in samples.

    Returns
    -------
    xarray.Dataset
        Each histogram holds fractions in 41 bins, and its two outer bins include everything beyond
        them. ``time`` holds the centres of about 80 windows.

        - ``signal`` (sample): the series, with a NaN inserted at each jump in time. Its times are
          the coordinate ``sample_time``.
        - ``cuts`` (cut): the bin edges of the partition.
        - ``share`` (letter): the fraction of the increments that each symbol receives.
        - ``histogram`` (increment): the histogram of all the increments.
        - ``by_window`` (increment, time): their histogram in each window.
        - ``value_histogram``, ``value_by_window``: the same two histograms for the values
          themselves, over ``value``.
        - ``normal`` (value): the histogram expected of a normal distribution with the mean and
          standard deviation of the values.
        - ``control_entropy`` (time): control entropy with m = 2, in nats. Its attribute ``caution``
          holds any warning that the entropy is near its largest possible value, or is based on few
          matches.

    See Also
    --------
    symbolise : Convert a series to symbols.

    Notes
    -----
    The paper plots histograms of the values. Those of the increments are added here, because the
    increments are what is converted to symbols.

    References
    ----------
    Bollt, Skufca and McGregor (2009), Math. Biosci. Eng. 6, 1.
    https://doi.org/10.3934/mbe.2009.6.1
    """
    x = mark_gaps(x)
    step = max(1, len(x) // WINDOW_COUNT)
    entropy = compute_trace(
        x,
        "control_entropy",
        symbols=symbols,
        partition=partition,
        window=window,
        step=step,
        align="center",
    )
    increments = np.diff(x.values, prepend=np.nan)
    finite = increments[np.isfinite(increments)]
    letters = symbolise(increments, symbols, partition)
    if not len(finite):
        raise ValueError(
            "`x` has no two consecutive samples without a gap. Pass a series with fewer gaps."
        )
    cuts = letters.attrs["cuts"]
    limit = max(np.quantile(np.abs(finite), 0.98), 1.1 * np.abs(cuts).max()) or 1.0
    starts = np.arange(0, len(x), step) - window // 2
    increment_centres, histogram, by_window = _histograms(increments, -limit, limit, starts, window)
    low, high = np.nanquantile(x.values, [0.002, 0.998])
    value_centres, value_histogram, values_by_window = _histograms(
        x.values, low, high, starts, window
    )
    variables = {
        "cuts": ("cut", cuts),
        "share": ("letter", _bin_fractions(letters.values, len(cuts) + 1)),
        "histogram": ("increment", histogram),
        "by_window": (("increment", "time"), by_window),
        "value_histogram": ("value", value_histogram),
        "value_by_window": (("value", "time"), values_by_window),
        "normal": ("value", _normal_fractions(x.values, value_centres)),
        **entropy.as_variables("control_entropy"),
    }
    return dataset_with_signal(
        x, variables, entropy.coords | {"increment": increment_centres, "value": value_centres}
    )


@deliberate_settings
@checks.explain_keywords
@fill_docstring(CONTROL_ENTROPY_PARAMETERS)
def track(
    x: SeriesLike,
    window: int | Iterable[int] = 200,
    m: int = 2,
    r: float | None = None,
    *,
    symbols: int | None = None,
    partition: Partition = "sax",
    step: int = 1,
) -> xr.Dataset:
    """Compute control entropy in a window that slides along a recording.

    This is the analysis of Figs. 5 to 11 in Bollt et al. (2009). With several window lengths, it is
    the analysis of Fig. 13. Control entropy is the sample entropy of the increments, which are the
    differences between successive samples.

    Parameters
    ----------
    %(x)s
    %(window)s
    %(m)s
    %(r)s
    %(symbols)s
    %(partition)s
    %(step)s

    Returns
    -------
    xarray.Dataset
        ``time`` holds the centres of the windows. The coordinate ``fits`` is False where a window
        extends past an end of the series.

        - ``signal`` (sample): the series, with a NaN inserted at each jump in time. Its times are
          the coordinate ``sample_time``.
        - ``control_entropy`` (time): control entropy in nats. Its attribute ``caution`` holds any
          warning that the entropy is near its largest possible value, or is based on few matches.
        - ``spread`` (time): the standard deviation of the increments in each window.
        - ``rescaled`` (time): control entropy with a tolerance of 0.2 times ``spread``.

        The last two are present only for a single window length without symbols. They are useful
        because, with a fixed tolerance, control entropy falls whenever the increments merely become
        smaller.

        The attributes ``missing``, ``removed`` and ``time_jumps`` count the missing samples, the
        samples that `mask_artefacts` removed from `x` beforehand, and the jumps in time.

    See Also
    --------
    control_entropy : The measure itself.
    error_bands : The uncertainty that measurement noise causes.

    References
    ----------
    Bollt, Skufca and McGregor (2009), Math. Biosci. Eng. 6, 1.
    https://doi.org/10.3934/mbe.2009.6.1
    """
    x = mark_gaps(x)
    settings: dict[str, Any] = {"m": m, "window": window, "step": step, "align": "center"}
    entropy = compute_trace(
        x, "control_entropy", r=r, symbols=symbols, partition=partition, **settings
    )
    variables = entropy.as_variables("control_entropy")
    if isinstance(window, int | np.integer) and "symbols" not in entropy.variable.attrs:
        variables["rescaled"] = compute_trace(
            x, "control_entropy", sd="window", **settings
        ).variable
        spread = (
            pd.Series(x.values)
            .diff()
            .rolling(window, min_periods=2, center=True)
            .std(ddof=0)
            .to_numpy()[::step]
        )
        variables["spread"] = "time", np.where(entropy.coords["fits"].values, spread, np.nan)
    return dataset_with_signal(x, variables, entropy.coords)


@deliberate_settings
@checks.explain_keywords
@fill_docstring(CONTROL_ENTROPY_PARAMETERS)
def error_bands(
    x: SeriesLike,
    window: int | Iterable[int] = 200,
    m: int = 2,
    r: float | None = None,
    *,
    symbols: int | None = None,
    partition: Partition = "sax",
    step: int = 1,
    noise: float | Noise = 0.025,
    rounded: bool = False,
    replicates: int = 250,
    seed: int = 0,
) -> xr.Dataset:
    """Estimate the effect of measurement noise on control entropy by Monte Carlo simulation.

    This is the method of section 4 and Fig. 12 in Bollt et al. (2009). Control entropy is the
    sample entropy of the increments, which are the differences between successive samples. Each
    replicate is a copy of the recording with simulated measurement errors added.

    Parameters
    ----------
    %(x)s
    %(window)s
    %(m)s
    %(r)s
    %(symbols)s
    %(partition)s
    %(step)s
    noise : float or callable, default 0.025
        The error model. A number selects Eq. 25 of the paper: Gaussian error whose standard
        deviation is this fraction of each value, plus rounding error that is uniform on ±0.5. A
        callable ``noise(values, rng)`` must return one error for each sample.
    rounded : bool, default False
        Round each replicate to integers, as a cycling power meter does. The paper does not.
    replicates : int, default 250
        Number of replicates, at least 2.
    %(seed)s

    Returns
    -------
    xarray.Dataset
        The coordinates and attributes include those that `track` describes.

        - ``signal`` (sample): the series, with a NaN inserted at each jump in time. Its times are
          the coordinate ``sample_time``.
        - ``control_entropy`` (time): control entropy of the recording as measured, in nats.
        - ``low``, ``high`` (time): the 2.5% and 97.5% quantiles over the replicates.
        - ``inside``: the fraction of the measured values that lie between ``low`` and ``high``.

    See Also
    --------
    track : Control entropy without the bands.

    Notes
    -----
    A recording of integers, such as power in whole watts, has many equal increments, which all
    receive the same symbol. The simulated error makes those increments unequal, and spreads them
    over several symbols wherever a bin edge is near. With the default partition and an even number
    of symbols, there is an edge at about 0, so this affects every stretch in which the recording is
    constant. The replicates are then more irregular than the recording, and the band from ``low``
    to ``high`` lies above the measured value. ``rounded=True`` makes such increments equal again.

    References
    ----------
    Bollt, Skufca and McGregor (2009), Math. Biosci. Eng. 6, 1.
    https://doi.org/10.3934/mbe.2009.6.1
    """
    x = mark_gaps(x)
    rng = checks.random_generator(seed)
    settings: dict[str, Any] = {"m": m, "r": r, "symbols": symbols, "partition": partition}
    settings |= {"window": window, "step": step, "align": "center"}
    entropy = compute_trace(x, "control_entropy", **settings)
    measured = entropy.variable
    values = x.values
    replicates = checks.integer_between(
        "replicates", replicates, 2, max(2, MAX_BAND_VALUES // measured.size)
    )
    rounded = checks.boolean("rounded", rounded)
    if not callable(noise):
        sd = checks.non_negative("noise", noise) * np.abs(np.nan_to_num(values))

    def draw_replicate() -> FloatArray:
        errors = (
            noise(values.copy(), rng)
            if callable(noise)
            else sd * rng.normal(size=len(sd)) + rng.uniform(-0.5, 0.5, len(sd))
        )
        if np.shape(errors) != values.shape:
            raise ValueError(
                f"`noise` returned an array of shape {np.shape(errors)}. It must return one error "
                "for each sample."
            )
        replicate = values - np.asarray(errors, float)
        return replicate.round() if rounded else replicate

    def measure_batch(indices: np.ndarray) -> FloatArray:
        rows = np.array([draw_replicate() for _ in indices])
        cube = sweep_parts(rows, "control_entropy", nan_policy="omit", dim=1, **settings)
        return cube.variables["control_entropy"].values.reshape(-1, *measured.shape)

    batches = np.array_split(
        np.arange(replicates), min(replicates, 1 + replicates * len(x) // BATCH_SAMPLES)
    )
    low, high = np.quantile(
        np.concatenate(progress.map_with_progress(batches, measure_batch)),
        [0.025, 0.975],
        0,
        method="inverted_cdf",
    )
    defined = ~np.isnan(measured.values + low)
    in_band = (low <= measured.values) & (measured.values <= high)
    inside = in_band.sum(axis=-1) / np.maximum(defined.sum(axis=-1), 1)
    variables = {
        **entropy.as_variables("control_entropy"),
        "low": (measured.dims, low, NATS),
        "high": (measured.dims, high, NATS),
        "inside": (measured.dims[:-1], inside),
    }
    return dataset_with_signal(
        x, variables, entropy.coords, replicates=replicates, rounded=int(rounded), seed=seed
    )
