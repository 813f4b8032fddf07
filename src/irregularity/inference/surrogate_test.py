"""The surrogate data test, which compares a measure of a series with that of its surrogates."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from dataclasses import replace
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from irregularity.engine import costs
from irregularity.engine.evaluation import (
    compute_arrays,
    label_result,
    prepare_analysis,
    run_analysis,
)
from irregularity.engine.registry import MeasureLike, lookup_measure, resolve_measure
from irregularity.inference.surrogates import (
    METHODS,
    Method,
    generation_cost,
    label_surrogates,
    map_batches,
)
from irregularity.runtime import checks, progress, reliability
from irregularity.runtime.arrays import FloatArray
from irregularity.runtime.docstrings import fill_docstring
from irregularity.series.intake import Series, SeriesLike
from irregularity.series.letters import as_single_series
from irregularity.series.provenance import result_attrs
from irregularity.series.standard_deviation import max_magnitude

TIE_RTOL = 1e-12
ADVICE = "It would be faster with a smaller `count`, or with a shorter series."


class _Statistic(NamedTuple):
    """The series under test, and the functions that measure it and its surrogates."""

    series: Series
    observe: Callable[[], Any]
    measure_rows: Callable[[FloatArray], FloatArray]
    cost: float = 0.0  # the estimated nanoseconds for one series, or 0 if that is unknown
    advice: Callable[[], str] = lambda: ""  # says what would make the measure faster


def _accepts_settings(function: MeasureLike, settings: dict[str, Any]) -> bool:
    """Return whether a user's function can be called directly with these keywords."""
    if not callable(function) or lookup_measure(function):
        return False
    try:
        inspect.signature(function).bind(None, **settings)
    except TypeError:
        return False
    except ValueError:  # it is built in, and has no signature
        pass
    return True


def _reject_preserved_measure(requested: MeasureLike, method: Method) -> None:
    """Raise ValueError if the surrogates are built to have the series' value of the measure."""
    measure = lookup_measure(requested)
    if measure and method in measure.preserved_by:
        others = [f"`method={name!r}`" for name in METHODS if name not in measure.preserved_by]
        raise ValueError(
            f"Surrogates made with `method={method!r}` keep the {measure.title} of the series, so "
            "a p-value would be meaningless. Pass another `measure`, such as 'sampen', or test a "
            f"series of numbers against another null hypothesis with {' or '.join(others)}."
        )


def _measure_directly(x: SeriesLike, function: Any, settings: dict[str, Any]) -> _Statistic:
    """Measure by calling a user's function once for each series."""
    series = as_single_series(x, settings.get("nan_policy", "omit"), "x")
    textual = all(isinstance(letter, str | bytes) for letter in series.alphabet or ())

    def measure_row(row: np.ndarray) -> float:
        return float(
            np.asarray(function(row if textual else pd.Categorical(row), **settings)).item()
        )

    def measure_rows(rows: FloatArray) -> FloatArray:
        return np.array(
            progress.map_with_progress(list(label_surrogates(series, rows).values), measure_row)
        )

    return _Statistic(series, lambda: function(x, **settings), measure_rows)


def _measure_with_engine(
    x: SeriesLike, requested: MeasureLike, arguments: dict[str, Any]
) -> _Statistic:
    """Measure through the engine, which computes a batch of surrogates as channels."""
    measure = resolve_measure(requested)
    known = list(measure.defaults)
    if measure.takes("r"):
        known.append("r_sd")
    if measure.inputs != "one":
        known.append("other")
    checks.keywords(measure.name, arguments, known)
    settings = measure.parse(arguments)
    series = as_single_series(x, settings.nan_policy, "x")
    other = arguments.get("other")
    others = [] if other is None else [as_single_series(other, settings.nan_policy, "other")]

    def measure_rows(rows: FloatArray) -> FloatArray:
        batch = replace(series, values=rows, channels={"surrogate": len(rows)})
        analysis = prepare_analysis(measure, settings, batch, *others)
        return compute_arrays(analysis, [measure])[measure.name].ravel()

    analysis = prepare_analysis(measure, settings, series, *others)
    return _Statistic(
        series,
        lambda: label_result(measure, *run_analysis(measure, analysis)),
        measure_rows,
        costs.expected_cost(analysis, measure),
        lambda: costs.growth_advice(analysis, measure),
    )


def _observe_and_simulate(
    statistic: _Statistic, method: str, count: int, seed: int
) -> tuple[Any, FloatArray]:
    """Return the measure of the series, and those of its surrogates."""
    weights = costs.step_weights([generation_cost(statistic.series, method), statistic.cost])

    def advice() -> str:
        return f"{ADVICE} {statistic.advice()}"

    with progress.estimating(advice), progress.steps([weights[1], count * sum(weights)]) as advance:
        observed = statistic.observe()
        advance()
        if np.size(observed) != 1:
            raise ValueError(
                f"`measure` returns {np.size(observed)} values. Pass settings for which it returns "
                "one."
            )
        with reliability.capture_warnings():  # any that matter were already issued for x itself
            surrogate_values = map_batches(
                statistic.series, count, method, seed, statistic.measure_rows, weights
            )
        advance()
    return observed, surrogate_values


def _tie_tolerance(
    series: Series,
    observed: float,
    surrogate_values: FloatArray,
    measure_rows: Callable[[FloatArray], FloatArray],
) -> float:
    """Return the difference from the observed statistic that may be only rounding error."""
    finite = surrogate_values[np.isfinite(surrogate_values)]
    if not len(finite) or not np.isfinite(observed):
        return 0.0
    tolerance = TIE_RTOL * max(abs(observed), float(np.median(np.abs(finite))))
    max_difference = float(np.abs(finite - observed).max())
    shift = TIE_RTOL * float(max_magnitude(series.values[0]))
    # A statistic that cancels to zero, such as the mean of centred data, consists of rounding
    # error, so a relative tolerance fails. It is recognised by changing more when the data are
    # shifted by a tiny amount than when they are shuffled.
    if series.alphabet is None and tolerance < max_difference < shift:
        response = abs(measure_rows(series.values + shift)[0] - observed)
        if max_difference < response <= 2 * len(series) * shift:
            return max_difference
    return tolerance


@fill_docstring()
def surrogate_test(
    x: SeriesLike,
    measure: MeasureLike = "sampen",
    *,
    method: Method = "shuffle",
    count: int = 199,
    alternative: Literal["less", "greater", "two-sided"] = "less",
    seed: int = 0,
    **settings: Any,
) -> xr.Dataset:
    """Test whether a measure of a time series differs from that of its surrogate data.

    Parameters
    ----------
    x : array_like, pandas.Series, xarray.DataArray or str
        A single time series, of numbers or of symbols.
    measure : str or callable, default 'sampen'
        The test statistic: a name from `list_measures`, or a function of your own, ``f(values)`` or
        ``f(values, m, r)``, that returns one number. A function whose signature accepts `settings`
        as they are is called with exactly those keywords.
    method : {'shuffle', 'iaaft', 'increments'}, default 'shuffle'
        How the surrogates are generated (see `surrogates`), which determines the null hypothesis.

        'shuffle'
            The samples are independent and identically distributed.
        'iaaft'
            The series is a stationary linear Gaussian process, observed through an increasing
            function.
        'increments'
            The series is a random walk. This hypothesis suits control entropy.
    count : int, default 199
        Number of surrogates. The smallest possible one-sided p-value is ``1 / (count + 1)``.
    alternative : {'less', 'greater', 'two-sided'}, default 'less'
        The alternative hypothesis. 'less' tests whether the measure is lower for `x` than for its
        surrogates, which for an entropy means that `x` is more regular.
    %(seed)s
    **settings
        Arguments of the measure, such as ``m``, ``r_sd`` or ``nan_policy``. They must produce a
        single value. A measure that compares two series needs the second as ``other``, which is
        not randomised.

    Returns
    -------
    xarray.Dataset
        The measure of `x` (``observed``), the measure of each surrogate (``surrogates``), and the
        ``pvalue``. The p-value is NaN if the observed value is NaN.

    Raises
    ------
    ValueError
        If an argument is invalid, if the measure returns more than one value, or if `method`
        preserves the measure, as shuffling does Shannon entropy and IAAFT does spectral entropy.

    See Also
    --------
    surrogates : Generate the surrogate series.
    sampen_interval : A confidence interval for sample entropy.
    compare_groups : Compare a measure between groups of recordings.

    Notes
    -----
    If k surrogates are at least as extreme as `x`, the one-sided p-value is::

        p = (k + 1) / (count + 1)

    The two-sided p-value is twice the smaller one-sided p-value, up to 1. A surrogate counts
    towards k if its value equals the observed one to 12 significant digits, or is NaN.

    A small p-value shows that the null hypothesis is wrong, but not why. Drift alone can cause it.

    References
    ----------
    J. Theiler, S. Eubank, A. Longtin, B. Galdrikian and J. D. Farmer, "Testing for nonlinearity in
    time series: the method of surrogate data", Physica D 58, 77-94 (1992).
    https://doi.org/10.1016/0167-2789(92)90102-S

    T. Schreiber and A. Schmitz, "Improved surrogate data for nonlinearity tests", Phys. Rev. Lett.
    77, 635-638 (1996). https://doi.org/10.1103/PhysRevLett.77.635

    Examples
    --------
    A periodic series is more regular than each of 19 shuffled copies:

    >>> import irregularity as ir
    >>> float(ir.surrogate_test([0, 1, 2] * 30, count=19).pvalue)
    0.05
    """
    checks.one_of("alternative", alternative, ("less", "greater", "two-sided"))
    count = checks.integer_between("count", count, 1, 10**6)
    _reject_preserved_measure(measure, method)
    prepare = _measure_directly if _accepts_settings(measure, settings) else _measure_with_engine
    prepared = prepare(x, measure, settings)
    series = prepared.series
    observed, surrogate_values = _observe_and_simulate(prepared, method, count, seed)
    statistic = float(np.asarray(observed).item())
    with reliability.capture_warnings():
        tolerance = _tie_tolerance(series, statistic, surrogate_values, prepared.measure_rows)
    tied = np.isclose(surrogate_values, statistic, rtol=0, atol=tolerance) | np.isnan(
        surrogate_values
    )
    less, greater = (
        ((beyond | tied).sum() + 1) / (count + 1)
        for beyond in (surrogate_values < statistic, surrogate_values > statistic)
    )
    pvalues = {"less": less, "greater": greater, "two-sided": min(1, 2 * min(less, greater))}
    labels = {
        key: text
        for key, text in getattr(observed, "attrs", {}).items()
        if key in ("long_name", "units")
    }
    return xr.Dataset(
        {
            "observed": ((), statistic, labels),
            "surrogates": ("surrogate", surrogate_values, labels),
            "pvalue": np.nan if np.isnan(statistic) else pvalues[alternative],
        },
        attrs=result_attrs(series.attrs, method=method, alternative=alternative, seed=seed),
    )
