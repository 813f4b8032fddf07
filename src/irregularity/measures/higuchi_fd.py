"""Higuchi's fractal dimension."""

from __future__ import annotations

from functools import partial

import numpy as np
import xarray as xr

from irregularity.engine.description import Option
from irregularity.engine.evaluation import evaluate
from irregularity.engine.methods import Method, Rows
from irregularity.engine.registry import register_measure
from irregularity.engine.settings import Align, Length, LengthOrLengths
from irregularity.kernels import curve_lengths
from irregularity.kernels.request import Counts
from irregularity.kernels.templates import rescale_exactly
from irregularity.runtime import checks
from irregularity.series.intake import Dim, NanPolicy, SeriesLike

ROUNDING_STEP = 1e-9  # a mean step below this fraction of the largest counts as 0


def _compute_rows(rows: Rows) -> Counts:
    values, kmax = rows.inputs[0], rows.settings.options["kmax"]
    steps = curve_lengths.mean_steps(values, kmax)
    if np.isinf(steps).any():  # a sum has overflowed
        steps = curve_lengths.mean_steps(rescale_exactly(values), kmax)
    largest = steps.max(axis=1, keepdims=True)
    logs = np.log(np.where(steps > ROUNDING_STEP * largest, steps, np.nan) / largest)
    log_lags = np.log(np.arange(1, kmax + 1))
    log_lags -= log_lags.mean()
    slope = (logs * log_lags).sum(axis=1) / (log_lags @ log_lags)
    # L(k) is proportional to the mean step divided by k².
    return {"value": (2 - slope)[:, None, None]}


@register_measure(
    "Higuchi fractal dimension",
    "Higuchi dimension",
    method=Method(_compute_rows),
    units="1",
    min_samples=lambda settings: 2 * settings.options["kmax"],
    undefined=(
        "The curve has no length at some lag if the series is constant, or repeats exactly with a "
        "period of at most `kmax`."
    ),
    options={
        "kmax": Option(
            "the largest lag at which the curve's length is measured, in samples",
            partial(checks.integer, minimum=2),
            (2, 4, 6, 8, 10, 16, 24, 32, 50),
        )
    },
)
def higuchi_fd(
    x: SeriesLike,
    *,
    kmax: int = 10,
    window: LengthOrLengths | None = None,
    step: Length = 1,
    align: Align = "end",
    nan_policy: NanPolicy = "raise",
    dim: Dim = None,
) -> xr.DataArray:
    """Compute the Higuchi fractal dimension (HFD) of a time series.

    The dimension measures the roughness of the series' graph, by how quickly its length falls when
    only every k-th sample is kept. It is about 1 for a smooth curve, 1.5 for a random walk and 2
    for white noise.

    Parameters
    ----------
    %(x)s
    kmax : int, default 10
        The largest lag k, in samples, 2 or more. The series or window needs at least ``2 * kmax``
        samples.
    %(window)s
    %(step)s
    %(align)s
    nan_policy : {'raise', 'omit'}, default 'raise'
        How to handle missing values. 'raise' raises an error. 'omit' leaves out every step that
        starts or ends at a missing value, and every offset that has no step left.
    %(dim)s

    Returns
    -------
    xarray.DataArray
        The fractal dimension.

    Raises
    ------
    ValueError
        If an argument is invalid, or if the series or a window is too short for the settings.
    MemoryError
        If the result would not fit in memory. This is checked before any work is done, and the
        message suggests settings that would fit.

    See Also
    --------
    dfa : Another scaling exponent, for longer time scales.

    Notes
    -----
    For N samples, each lag k from 1 to `kmax` and each offset j below k, the length of the curve
    is::

        L(k, j) = mean(abs(diff(x[j::k]))) * (N - 1) / k**2

    L(k) is the mean of these lengths over j. The dimension D is found by least squares from::

        ln L(k) = -D ln k + constant

    D depends on `kmax` and on the sampling rate, so compare only results that share both. It is not
    confined to the range from 1 to 2, and an oscillation with a period near or below `kmax` can
    take it above 2.

    The result is NaN if some L(k) is 0 apart from rounding error, as for a series that is constant
    or has a period of k, or if missing values leave no step at some lag.

    References
    ----------
    T. Higuchi, "Approach to an irregular time series on the basis of the fractal theory", Physica D
    31, 277-283 (1988). https://doi.org/10.1016/0167-2789(88)90081-4

    Examples
    --------
    >>> import numpy as np
    >>> import irregularity as ir
    >>> noise = np.random.default_rng(0).normal(size=1000)
    >>> round(float(ir.higuchi_fd(noise)), 1), round(float(ir.higuchi_fd(noise.cumsum())), 1)
    (2.0, 1.5)
    """
    return evaluate(
        higuchi_fd,
        x=x,
        kmax=kmax,
        window=window,
        step=step,
        align=align,
        nan_policy=nan_policy,
        dim=dim,
    )
