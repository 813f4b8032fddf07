"""Randomised copies of a series, which keep some of its properties and lose the rest."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, Literal

import numpy as np
import xarray as xr

from irregularity.engine.budget import require_memory_for
from irregularity.kernels import ranking
from irregularity.runtime import checks, progress, threads
from irregularity.runtime.arrays import FloatArray
from irregularity.runtime.docstrings import fill_docstring
from irregularity.series import rounding, ties
from irregularity.series.intake import NanPolicy, Series, SeriesLike, with_coords
from irregularity.series.letters import as_single_series
from irregularity.series.standard_deviation import max_magnitude

Method = Literal["shuffle", "iaaft", "increments"]
METHODS = {"shuffle": "shuffled", "iaaft": "IAAFT", "increments": "shuffled increments"}
SAMPLE_COSTS = {"shuffle": 20, "iaaft": 2000, "increments": 200}  # nanoseconds
MAX_ITERATIONS = 100
BATCH_SAMPLES = 400_000
CACHED_SAMPLES = 50_000  # rows are iterated a few at a time, so that they stay in the CPU cache


def _iaaft(values: FloatArray, rows: FloatArray) -> FloatArray:
    """Impose the spectrum and the values of ``values`` on shuffled ``rows``, until convergence."""
    amplitudes, ordered = np.abs(np.fft.rfft(values)), np.sort(values)

    def iterate(part: range) -> None:
        unconverged, current = np.array(part), rows[part.start : part.stop].copy()
        for _ in range(MAX_ITERATIONS):
            progress.check_in()  # one long surrogate can take a minute
            spectra = np.fft.rfft(current)
            magnitudes = np.abs(spectra)
            magnitudes[magnitudes == 0] = 1
            spectra *= np.divide(amplitudes, magnitudes, out=magnitudes)
            shaped = np.fft.irfft(spectra, len(values))
            ranking.assign_by_rank(shaped, ordered)
            changed = (shaped != current).any(axis=1)
            if not changed.all():
                rows[unconverged] = shaped
                unconverged, shaped = unconverged[changed], shaped[changed]
            if not len(current := shaped):
                break
        rows[unconverged] = current

    rows_per_part = max(1, CACHED_SAMPLES // len(values))
    parts = [
        range(len(rows))[first : first + rows_per_part]
        for first in range(0, len(rows), rows_per_part)
    ]
    threads.run(iterate, parts, lambda *_: None)
    return rows


def _shuffled_increments(series: Series, count: int, rng: np.random.Generator) -> FloatArray:
    """Return walks with the increments permuted. Each stretch between gaps keeps its start."""
    values = series.values[0]
    steps = np.diff(values, prepend=np.nan)
    present = ~np.isnan(values)
    has_step = ~np.isnan(steps)
    rows = np.zeros((count, len(values)))
    steps = steps[has_step]
    # Quantised steps are added as whole numbers, so that a walk returns to a level exactly.
    error = max(rounding.rounding_error(series)[0], 2 * ties.inherited_error(values))
    unit = ties.common_step(steps, float(error))
    if unit:
        steps = np.rint(steps / unit)
    rows[:, has_step] = rng.permuted(np.tile(steps, (count, 1)), axis=1)
    stretch_starts = np.maximum.accumulate(np.where(present & ~has_step, np.arange(len(values)), 0))
    walks = rows.cumsum(axis=1)
    walks = np.where(
        present, values[stretch_starts] + (unit or 1) * (walks - walks[:, stretch_starts]), np.nan
    )
    typical_step = np.median(np.abs(steps)) * (unit or 1) if len(steps) else 0
    return ties.merge_ties(
        walks, ties.rounding_allowance(max_magnitude(walks), typical_step)[:, None]
    )


def generation_cost(series: Series, method: str) -> float:
    """Estimate the nanoseconds to generate one surrogate."""
    return SAMPLE_COSTS[checks.one_of("method", method, METHODS)] * len(series)


def map_batches(
    series: Series,
    count: int,
    method: str,
    seed: int,
    function: Callable[[FloatArray], Any],
    costs: Sequence[float],
) -> np.ndarray:
    """Generate surrogates in batches, and concatenate the results of ``function`` on each.

    ``costs`` holds the relative costs of generating a surrogate, and of ``function``.
    """
    values = series.values[0]
    rng = checks.random_generator(seed)
    present = ~np.isnan(values)
    method = checks.one_of("method", method, METHODS)
    if method == "iaaft" and (series.alphabet is not None or not present.all()):
        raise ValueError(
            "`method='iaaft'` needs a power spectrum, but `x` has symbols or gaps. Pass a numeric "
            "stretch with no missing values, or use `method='shuffle'`."
        )
    if method == "increments" and series.alphabet is not None:
        raise ValueError("`x` holds symbols, which have no increments. Use `method='shuffle'`.")

    def generate(n_rows: int) -> FloatArray:
        if method == "increments":
            return _shuffled_increments(series, n_rows, rng)
        rows = np.tile(values, (n_rows, 1))
        rows[:, present] = rng.permuted(rows[:, present], axis=1)
        return _iaaft(values, rows) if method == "iaaft" else rows

    def batch(indices: np.ndarray) -> Any:
        with progress.steps(costs) as advance:
            rows = generate(len(indices))
            advance()
            result = function(rows)
            advance()
        return result

    batches = np.array_split(np.arange(count), min(count, 1 + count * len(values) // BATCH_SAMPLES))
    return np.concatenate(progress.map_with_progress(batches, batch))


def label_surrogates(series: Series, rows: FloatArray, **attrs: Any) -> xr.DataArray:
    """Return surrogates as a DataArray. Symbols are decoded, and marked as categorical."""
    values: np.ndarray = rows
    if series.alphabet is not None:
        values = np.array([*series.alphabet, None], object)[np.nan_to_num(rows, nan=-1).astype(int)]
        attrs["categorical"] = 1
    dims = "surrogate", "time"
    array = xr.DataArray(values, dims=dims, name="surrogates", attrs=series.attrs | attrs)
    return with_coords(array, series.time_coords())


@checks.explain_keywords
@fill_docstring()
def surrogates(
    x: SeriesLike,
    count: int = 199,
    method: Method = "shuffle",
    *,
    seed: int = 0,
    nan_policy: NanPolicy = "raise",
) -> xr.DataArray:
    """Generate surrogate data: random series that keep chosen properties of a time series.

    Parameters
    ----------
    x : array_like, pandas.Series, xarray.DataArray or str
        A single time series, of numbers or of symbols.
    count : int, default 199
        Number of surrogates.
    method : {'shuffle', 'iaaft', 'increments'}, default 'shuffle'
        How the surrogates are generated.

        'shuffle'
            Permute the samples at random. This keeps their distribution, and destroys all temporal
            structure.
        'iaaft'
            Use the iterative amplitude-adjusted Fourier transform. Starting from a shuffle, it
            imposes the power spectrum and the values of `x` in turn, until nothing changes or for
            100 iterations. The values are kept exactly, and the spectrum approximately. The series
            must be numeric, with no missing values.
        'increments'
            Permute the differences between successive samples, and sum them again. This is the
            appropriate null model for control entropy, because shuffled samples would have
            different and larger increments. The series must be numeric.
    %(seed)s
    nan_policy : {'raise', 'omit'}, default 'raise'
        How to handle missing values. 'raise' raises an error. With 'omit', missing values stay in
        place, and the rest of the series is permuted around them.

    Returns
    -------
    xarray.DataArray
        The surrogates, with the dimensions ``surrogate`` and ``time``.

    Raises
    ------
    ValueError
        If an argument is invalid, or if `method` cannot be applied to the series.
    MemoryError
        If the surrogates would not fit in memory.

    See Also
    --------
    surrogate_test : Compare a measure of a series with that of its surrogates.

    References
    ----------
    J. Theiler, S. Eubank, A. Longtin, B. Galdrikian and J. D. Farmer, "Testing for nonlinearity in
    time series: the method of surrogate data", Physica D 58, 77-94 (1992).
    https://doi.org/10.1016/0167-2789(92)90102-S

    T. Schreiber and A. Schmitz, "Improved surrogate data for nonlinearity tests", Phys. Rev. Lett.
    77, 635-638 (1996). https://doi.org/10.1103/PhysRevLett.77.635

    Examples
    --------
    >>> import irregularity as ir
    >>> shuffled = ir.surrogates([3, 1, 2], count=5)
    >>> dict(shuffled.sizes)
    {'surrogate': 5, 'time': 3}
    >>> sorted(shuffled.values[0].tolist())
    [1.0, 2.0, 3.0]
    """
    series = as_single_series(x, nan_policy, "x")
    count = checks.integer("count", count, 1)
    remedy = "Pass a smaller `count`, or use surrogate_test, which keeps only a few at a time."
    require_memory_for(2 * count, len(series), remedy=remedy)
    with progress.estimating(lambda: "It would be faster with a smaller `count`."):
        rows = map_batches(series, count, method, seed, lambda batch: batch, costs=(1, 0))
    return label_surrogates(series, rows, simulated=f"{method} surrogates, seed {seed}")
