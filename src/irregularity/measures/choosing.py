"""Choosing a tolerance and a delay from the series itself."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Literal

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from irregularity.engine.description import Extra, Measure, Option
from irregularity.engine.evaluation import call_measure, label_result
from irregularity.engine.methods import MatchCounting, Method, Rows, counting_cost, row_by_row
from irregularity.engine.parameter_docs import measure_parameters
from irregularity.engine.registry import COMMON_DEFAULTS
from irregularity.engine.settings import (
    Align,
    Axis,
    IntOrInts,
    Length,
    LengthOrLengths,
    Settings,
)
from irregularity.kernels.request import Counts
from irregularity.kernels.templates import (
    map_row_batches,
    rescale_exactly,
)
from irregularity.measures.apen import apen_from_counts
from irregularity.runtime import checks, progress
from irregularity.runtime.arrays import FloatArray, IntArray
from irregularity.runtime.docstrings import fill_docstring
from irregularity.series.intake import Dim, NanPolicy, SeriesLike
from irregularity.series.standard_deviation import standard_deviation
from irregularity.series.ties import rounding_allowance

R_SD_GRID = np.arange(1, 101) / 100
# The indices into R_SD_GRID that are evaluated first, to rule out most of the others.
COARSE_INDICES = np.unique(np.geomspace(1, 100, 24).round().astype(np.int64)) - 1
BINS = 16  # for the mutual information


def _best_r_sd(
    values: FloatArray, sd: FloatArray, settings: Settings, advance: Callable[[], None]
) -> FloatArray:
    """Return the value in `R_SD_GRID` that has the highest ApEn, over (row, m).

    Phi never decreases as r increases. Between two tolerances, ApEn is therefore at most Phi(m) at
    the larger one minus Phi(m + 1) at the smaller one. This bound rules out most of the grid
    without changing the result. ``advance`` is called after each of the two rounds.
    """

    def apen(orders: IntArray, indices: IntArray) -> FloatArray:
        radii = np.multiply.outer(sd, R_SD_GRID[indices])
        with_orders = replace(settings, m=Axis(orders, listed=True))
        return apen_from_counts(
            MatchCounting(logs=True).compute_rows(Rows((values,), radii, with_orders))
        )

    orders = settings.m.values
    coarse_apen = apen(np.arange(orders[-1] + 1), COARSE_INDICES)
    advance()
    grid_apen = np.full((len(values), len(orders), len(R_SD_GRID)), -np.inf)
    grid_apen[..., COARSE_INDICES] = coarse_apen[:, orders]
    phi_longer = -coarse_apen.cumsum(axis=1)[:, orders]  # Phi(m + 1), since Phi(0) is 0
    bounds = (phi_longer + coarse_apen[:, orders])[..., 1:] - phi_longer[..., :-1]
    may_hold_maximum = (bounds >= grid_apen.max(axis=-1, keepdims=True) - 1e-9).any(axis=(0, 1))
    remaining = np.setdiff1d(
        np.flatnonzero(may_hold_maximum.repeat(np.diff(COARSE_INDICES))), COARSE_INDICES
    )
    if len(remaining):
        grid_apen[..., remaining] = apen(orders, remaining)
    advance()
    return np.where(np.isnan(grid_apen).any(axis=-1), np.nan, R_SD_GRID[grid_apen.argmax(axis=-1)])


def _highest_apen(rows: Rows) -> Counts:
    values, settings = rows.inputs[0], rows.settings
    sd = standard_deviation(values)
    size_per_row = 8 * len(R_SD_GRID) * (int(settings.m.values[-1]) + 1)

    def best_r_sd(part: slice) -> FloatArray:
        with progress.steps(2) as advance:
            return _best_r_sd(values[part], sd[part], settings, advance)

    r_sd = map_row_batches(len(values), size_per_row, best_r_sd)
    return {"value": (r_sd * sd[:, None])[..., None], "r_sd": r_sd[..., None]}


def _delay_by_autocorrelation(values: FloatArray) -> float:
    present = ~np.isnan(values)
    size = 2 << len(values).bit_length()
    centred = np.where(present, values - values[present].mean(), 0)

    def products(series: NDArray) -> FloatArray:
        return np.fft.irfft(np.abs(np.fft.rfft(series, size)) ** 2, size)[: len(values)]

    sums = products(centred)
    low = (sums <= sums[0] / math.e) & (present.all() or products(present) > 0.5)
    return float(low.argmax()) if low.any() else math.nan


def _delay_by_mutual_information(values: FloatArray) -> float:
    edges = np.linspace(np.nanmin(values), np.nanmax(values), BINS + 1)
    edges -= rounding_allowance(np.abs(edges).max(), edges[1] - edges[0])
    codes = np.where(np.isnan(values), BINS, edges[1:-1].searchsorted(values, "right"))
    scaled = codes * (BINS + 1)

    def entropy(counts: NDArray) -> float:
        probabilities = np.sort(counts[counts > 0]) / counts.sum()
        return -float(probabilities @ np.log(probabilities))

    def information(lag: int) -> float:
        joint = np.bincount(scaled[:-lag] + codes[lag:], minlength=(BINS + 1) ** 2)
        joint = joint.reshape(BINS + 1, -1)[:BINS, :BINS]  # drop the bin of missing samples
        return (
            entropy(joint.sum(0)) + entropy(joint.sum(1)) - entropy(joint)
            if joint.any()
            else math.nan
        )

    current = information(1)
    with progress.steps(len(values) // 4) as advance:
        for lag in range(1, len(values) // 4 + 1):
            if current <= (following := information(lag + 1)) + 1e-13:  # allow for rounding error
                return lag
            current = following
            advance()
    return math.nan


METHODS = {
    "autocorrelation": _delay_by_autocorrelation,
    "mutual_information": _delay_by_mutual_information,
}


def _estimate_delay(values: FloatArray, method: str) -> float:
    varies = np.fmax.reduce(values) > np.fmin.reduce(values)
    return METHODS[method](rescale_exactly(values)) if varies else math.nan


@checks.explain_keywords
@fill_docstring(measure_parameters())
def choose_r(
    x: SeriesLike,
    m: IntOrInts = 2,
    method: Literal["max_apen"] = "max_apen",
    *,
    window: LengthOrLengths | None = None,
    step: Length = 1,
    align: Align = "end",
    nan_policy: NanPolicy = "raise",
    dim: Dim = None,
) -> xr.DataArray:
    """Choose the tolerance r that maximises the approximate entropy of a time series.

    Below this tolerance too few templates match, and above it too many do. Series that are to be
    compared need the same rule for r, so choose it once for a whole study, and not for each series.

    Parameters
    ----------
    %(x)s
    %(m)s
    method : {'max_apen'}, default 'max_apen'
        The selection rule. 'max_apen' tries 0.01, 0.02, ..., 1 times the standard deviation of the
        series, or of each window, and selects the smallest tolerance that has the highest ApEn.
    %(window)s
    %(step)s
    %(align)s
    %(nan_policy)s
    %(dim)s

    Returns
    -------
    xarray.DataArray
        The tolerance in the units of the series, which can be passed to a measure as ``r``. The
        coordinate ``r_sd`` is the same tolerance as a fraction of the standard deviation. The
        result is 0 for a constant series, and NaN if missing values leave no complete template.

    See Also
    --------
    apen : Approximate entropy.
    choose_delay : Choose a time delay.

    Notes
    -----
    The criterion is that of Lu et al. The grid of tolerances is a choice of this library.

    References
    ----------
    S. Lu, X. Chen, J. K. Kanters, I. C. Solomon and K. H. Chon, "Automatic selection of the
    threshold value r for approximate entropy", IEEE Trans. Biomed. Eng. 55, 1966-1972 (2008).

    Examples
    --------
    >>> import numpy as np
    >>> import irregularity as ir
    >>> r = ir.choose_r(np.random.default_rng(0).standard_normal(599))
    >>> round(float(r), 6), float(r.r_sd)
    (0.249411, 0.25)
    """
    labels, arrays = call_measure(
        _TOLERANCE,
        x=x,
        m=m,
        method=method,
        window=window,
        step=step,
        align=align,
        nan_policy=nan_policy,
        dim=dim,
    )
    tolerance = label_result(_TOLERANCE, labels, arrays)
    return tolerance.assign_attrs(units=labels.tolerance(arrays["tolerance"]).attrs["units"])


@checks.explain_keywords
@fill_docstring(measure_parameters())
def choose_delay(
    x: SeriesLike,
    method: Literal["autocorrelation", "mutual_information"] = "autocorrelation",
    *,
    window: LengthOrLengths | None = None,
    step: Length = 1,
    align: Align = "end",
    nan_policy: NanPolicy = "raise",
    dim: Dim = None,
) -> xr.DataArray:
    """Choose a time delay (lag or tau) for embedding a time series.

    At this delay, successive elements of a template are no longer nearly copies of each other, as
    they are in an oversampled signal.

    Parameters
    ----------
    %(x)s
    method : {'autocorrelation', 'mutual_information'}, default 'autocorrelation'
        The selection rule: the first lag at which the autocorrelation is at most 1/e, or the first
        local minimum of the mutual information.
    %(window)s
    %(step)s
    %(align)s
    nan_policy : {'raise', 'omit'}, default 'raise'
        How to handle missing values. 'raise' raises an error. 'omit' leaves out every pair of
        samples that includes a missing value. Many missing values therefore lower the
        autocorrelation and shorten the delay.
    %(dim)s

    Returns
    -------
    xarray.DataArray
        The delay in samples, which can be passed to a measure as ``delay``. It is NaN for a
        constant series, or if no lag meets the criterion.

    See Also
    --------
    choose_r : Choose a tolerance.
    sampen : Sample entropy, which takes a ``delay``.

    Notes
    -----
    With y equal to `x` minus its mean, the autocorrelation at lag k is::

        sum(y[t] * y[t + k]) / sum(y ** 2)

    The mutual information I(k) between samples that are k apart is estimated with 16 bins of equal
    width, whereas Fraser and Swinney adapt their bins to the data. The delay is the first k, up to
    a quarter of the length, for which I(k) <= I(k + 1). For a sine wave without noise, I(k) is
    jagged and its first minimum comes far too early.

    References
    ----------
    A. M. Fraser and H. L. Swinney, "Independent coordinates for strange attractors from mutual
    information", Phys. Rev. A 33, 1134-1140 (1986). https://doi.org/10.1103/PhysRevA.33.1134

    Examples
    --------
    For a sine wave with a period of 40 samples:

    >>> import numpy as np
    >>> import irregularity as ir
    >>> float(ir.choose_delay(np.sin(2 * np.pi * np.arange(400) / 40)))
    8.0
    """
    return label_result(
        _DELAY,
        *call_measure(
            _DELAY,
            x=x,
            method=method,
            window=window,
            step=step,
            align=align,
            nan_policy=nan_policy,
            dim=dim,
        ),
    )


def _method_option(options: tuple[str, ...]) -> dict[str, Option]:
    return {
        "method": Option("the selection rule", partial(checks.one_of, options=options), options)
    }


# These use the engine for windows and channels, but are not measures, so they are not registered.
_TOLERANCE = Measure(
    "choose_r",
    choose_r,
    COMMON_DEFAULTS | {"m": 2, "method": "max_apen"},
    "tolerance of highest ApEn",
    "The tolerance",
    Method(_highest_apen, cost=counting_cost),
    options=_method_option(("max_apen",)),
    undefined="It needs at least one template with no missing value.",
    extras={"r_sd": Extra("tolerance", "SD", coordinate=True)},
)
_DELAY = Measure(
    "choose_delay",
    choose_delay,
    COMMON_DEFAULTS | {"method": "autocorrelation"},
    "delay",
    "The delay",
    row_by_row(_estimate_delay),
    units="samples",
    options=_method_option(tuple(METHODS)),
    min_samples=lambda _: 2,
    undefined=(
        "The series is constant, or no lag meets the criterion. Use more samples, or the other "
        "`method`."
    ),
)
