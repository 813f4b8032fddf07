"""The sensitivity of each measure to noise, spikes, drift, rounding and short recordings."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np
import xarray as xr

from irregularity.engine.description import Measure
from irregularity.engine.evaluation import compute_arrays, prepare_analysis
from irregularity.engine.registry import MeasureLike, resolve_measures
from irregularity.experiments.labels import provenance_attrs
from irregularity.experiments.parameter_docs import FLAW_PARAMETERS
from irregularity.runtime import checks, progress
from irregularity.runtime.arrays import FloatArray
from irregularity.runtime.docstrings import fill_docstring
from irregularity.runtime.reliability import deliberate_settings
from irregularity.series.intake import Series, SeriesLike, as_single_numeric
from irregularity.series.standard_deviation import standard_deviation

__all__ = ["compare", "spoil"]

DEFAULT_MEASURES = (
    "sampen", "apen", "fuzzy_entropy", "permutation_entropy", "dispersion_entropy",
    "distribution_entropy", "lempel_ziv", "dfa",
)  # fmt: skip
MIN_SAMPLES = 100
SHUFFLE_COUNT = 12
SPIKE_SD = 8  # The height of a spike, in standard deviations of the series.
# A measure distinguishes a series from its shuffled copies if it differs from their mean by more
# than this many of their standard deviations.
MIN_SEPARATION_SD = (
    4  # SDs of the shuffled copies' values, by which the series must differ from them
)


class Flaw(NamedTuple):
    """A recording artefact, the amounts of it to try, and the function that simulates it."""

    long_name: str  # What the amount measures.
    units: str
    amounts: tuple[float, ...]
    apply: Callable[[FloatArray, float, np.random.Generator], FloatArray]


def _add_noise(x: FloatArray, amount: float, rng: np.random.Generator) -> FloatArray:
    return x + amount * standard_deviation(x) * rng.normal(size=len(x))


def _add_spikes(x: FloatArray, amount: float, rng: np.random.Generator) -> FloatArray:
    has_spike = rng.permutation(len(x)) < np.ceil(amount * len(x) / 100)
    return x + has_spike * SPIKE_SD * standard_deviation(x) * rng.choice([-1, 1], len(x))


def _add_drift(x: FloatArray, amount: float, rng: np.random.Generator) -> FloatArray:
    wave = np.sin(2 * np.pi * (np.arange(len(x)) / len(x) + rng.random()))
    return x + amount * standard_deviation(x) * wave


def _quantise(x: FloatArray, amount: float, rng: np.random.Generator) -> FloatArray:
    if not (step := amount * standard_deviation(x)):
        return x
    origin = x[0] + step * rng.random()
    return origin + step * np.round((x - origin) / step)


def _shorten(x: FloatArray, amount: float, rng: np.random.Generator) -> FloatArray:
    """Keep one run of samples at a random position, and replace the rest with NaN."""
    length = max(1, round(len(x) * (1 - amount / 100)))
    start = int(rng.random() * (len(x) - length + 1))
    return np.where(np.isin(np.arange(len(x)), range(start, start + length)), x, np.nan)


FLAWS = {
    "noise": Flaw("added noise", "SD", (0, 0.05, 0.1, 0.2, 0.3, 0.5, 1), _add_noise),
    "spikes": Flaw("samples with a spike", "%", (0, 0.1, 0.2, 0.5, 1, 2, 5), _add_spikes),
    "drift": Flaw("height of the drift", "SD", (0, 0.25, 0.5, 1, 2, 4, 8), _add_drift),
    "rounding": Flaw("step of the rounding", "SD", (0, 0.05, 0.1, 0.15, 0.3, 0.5, 1), _quantise),
    "shortening": Flaw("samples cut off", "%", (0, 25, 50, 70, 80, 90, 95), _shorten),
}


def _longest_stretch(series: Series, samples: int) -> slice:
    """Return the slice of the longest stretch without gaps, cut to at most `samples` samples."""
    samples = checks.integer("samples", samples, MIN_SAMPLES)
    gaps = np.flatnonzero(np.isnan(np.pad(series.values[0], 1, constant_values=np.nan)))
    longest = np.diff(gaps).argmax()
    start = int(gaps[longest])
    stop = int(gaps[longest + 1]) - 1
    if stop - start < MIN_SAMPLES:
        raise ValueError(
            f"`x` has at most {stop - start} consecutive samples without a gap, which is too few "
            f"to compare the measures. Pass a series with at least {MIN_SAMPLES}."
        )
    return slice(start, min(stop, start + samples))


@checks.explain_keywords
@fill_docstring(FLAW_PARAMETERS)
def spoil(
    x: SeriesLike, flaw: str, amount: float, *, samples: int = 2000, seed: int = 0
) -> xr.Dataset:
    """Corrupt a time series with a simulated recording artefact.

    Parameters
    ----------
    %(x)s
    %(flaw)s
    amount : float
        Size of the artefact, from 0 to 100. For three flaws it is in standard deviations (SD) of
        the part of `x` that is used: the SD of the 'noise', the amplitude of one slow cycle of
        'drift', or the step of the 'rounding'. For 'spikes' it is the percentage of samples that
        are moved up or down by 8 SD. For 'shortening' it is the percentage of samples removed from
        the two ends.
    %(samples)s
    %(seed)s

    Returns
    -------
    xarray.Dataset
        The coordinate ``sample`` is the position in `x`.

        - ``clean`` (sample): the original stretch.
        - ``spoilt`` (sample): the stretch with the artefact. Removed samples are NaN.

    See Also
    --------
    compare : Measure the effect of an artefact on several measures.

    Examples
    --------
    >>> int(spoil(range(200), "shortening", 75).spoilt.count())
    50
    """
    series = as_single_numeric(x)
    definition = FLAWS[checks.one_of("flaw", flaw, FLAWS)]
    stretch = _longest_stretch(series, samples)
    amount = checks.between("amount", amount, 0, 100)
    clean = series.values[0, stretch].copy()
    corrupted = definition.apply(clean, amount, checks.random_generator(seed))
    labels = {key: series.attrs[key] for key in ("long_name", "units") if key in series.attrs}
    return xr.Dataset(
        {"clean": ("sample", clean, labels), "spoilt": ("sample", corrupted, labels)},
        {"sample": np.arange(stretch.start, stretch.stop)},
        provenance_attrs(x, flaw=flaw, amount=amount, seed=seed),
    )


def _measure_rows(measures: list[Measure], rows: FloatArray) -> FloatArray:
    """Compute each measure's default value for each row, or NaN if the rows are too short."""
    series = Series("x", np.ascontiguousarray(rows), channels={"row": len(rows)})

    def compute(measure: Measure) -> FloatArray:
        settings = measure.parse({})
        if len(series) - measure.differenced < measure.min_samples(settings):
            return np.full(len(rows), np.nan)
        arrays = compute_arrays(prepare_analysis(measure, settings, series), [measure])
        return arrays[measure.name].ravel()

    return np.array(progress.map_with_progress(measures, compute))


@deliberate_settings
@checks.explain_keywords
@fill_docstring(FLAW_PARAMETERS)
def compare(
    x: SeriesLike,
    flaw: str,
    measures: MeasureLike | Iterable[MeasureLike] = DEFAULT_MEASURES,
    *,
    samples: int = 2000,
    repeats: int = 5,
    seed: int = 0,
) -> xr.Dataset:
    """Measure how much increasing amounts of a recording artefact change each measure.

    The measures have different units. Each change is therefore expressed as a percentage of the
    change that shuffling the series causes, because the measures are meant to detect the order that
    shuffling destroys. This reproduces no published figure.

    Parameters
    ----------
    %(x)s
    %(flaw)s
    measures : str, callable or iterable of either, optional
        Measures that return one number for one series. Each uses its own default settings, so a
        tolerance is 0.2 times the standard deviation of the corrupted series. The default is the
        eight measures in the signature.
    %(samples)s
    repeats : int, default 5
        Number of random realisations of the artefact, from 1 to 1,000. The first realisation is the
        one that `spoil` returns for the same seed.
    %(seed)s

    Returns
    -------
    xarray.Dataset
        The coordinate ``amount`` holds seven sizes of the artefact, from 0, in the units that
        `spoil` describes.

        - ``value`` (measure, amount, repeat): the measure of the corrupted series.
        - ``clean`` (measure): the measure of the original series.
        - ``shuffled`` (measure): its mean over 12 shuffled copies of the original series.
        - ``tells`` (measure): whether the measure distinguishes the series from those copies, by
          more than 4 standard deviations of the copies' values.
        - ``moved`` (measure, amount, repeat): ``100 * (value - clean) / (shuffled - clean)``. It is
          NaN where ``tells`` is False.

    See Also
    --------
    spoil : Return the corrupted series itself.
    """
    resolved = resolve_measures(measures)
    definition = FLAWS[checks.one_of("flaw", flaw, FLAWS)]
    if unsupported := [
        measure.name for measure in resolved if measure.by_scale or measure.inputs != "one"
    ]:
        raise ValueError(
            f"{unsupported[0]!r} does not return one number for one series. Remove it from "
            "`measures`."
        )
    series = as_single_numeric(x)
    stretch = series.values[0, _longest_stretch(series, samples)]
    repeats = checks.integer_between("repeats", repeats, 1, 1000)
    shuffle_seed, *other_seeds = checks.spawn_seeds(seed, repeats)

    def measure_with_flaw(amount: float) -> FloatArray:
        if not amount:
            return _measure_rows(resolved, stretch[None]).repeat(1 + len(other_seeds), axis=1)
        rows = [
            definition.apply(stretch, amount, checks.random_generator(repeat_seed))
            for repeat_seed in (seed, *other_seeds)
        ]
        return _measure_rows(resolved, np.array([row[~np.isnan(row)] for row in rows]))

    with progress.steps(2) as advance:
        values = np.stack(progress.map_with_progress(definition.amounts, measure_with_flaw), axis=1)
        advance()
        copies = checks.random_generator(shuffle_seed).permuted(
            np.tile(stretch, (SHUFFLE_COUNT, 1)), axis=1
        )
        shuffled = _measure_rows(resolved, copies)
        clean = values[:, 0, 0]
        advance()
    with np.errstate(invalid="ignore"):  # A measure can be inf.
        distance = shuffled.mean(axis=1) - clean
        rounding_error = 1e-9 * np.abs(shuffled).max(axis=1)
        min_distance = MIN_SEPARATION_SD * shuffled.std(axis=1, ddof=1) + rounding_error
        distinguishes = np.isfinite(distance) & (np.abs(distance) > min_distance)
        scale = np.where(distinguishes, distance, np.nan)
        moved = 100 * (values - clean[:, None, None]) / scale[:, None, None]
    dims = ("measure", "amount", "repeat")
    amounts = np.array(definition.amounts, float)
    return xr.Dataset(
        {
            "value": (dims, values),
            "moved": (dims, moved, {"long_name": "way to the shuffled series", "units": "%"}),
            "clean": ("measure", clean),
            "shuffled": ("measure", shuffled.mean(axis=1)),
            "tells": ("measure", distinguishes),
        },
        {
            "measure": [measure.name for measure in resolved],
            "amount": (
                "amount",
                amounts,
                {"long_name": definition.long_name, "units": definition.units},
            ),
        },
        provenance_attrs(x, flaw=flaw, samples=len(stretch), seed=seed),
    )
