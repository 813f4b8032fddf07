"""The long-term exponent of detrended fluctuation analysis."""

from __future__ import annotations

import xarray as xr

from irregularity.engine.evaluation import evaluate
from irregularity.engine.registry import register_measure
from irregularity.engine.settings import Align, Length, LengthOrLengths
from irregularity.measures.dfa import fields_for_box_sizes
from irregularity.series.intake import Dim, NanPolicy, SeriesLike


@register_measure("long-term DFA exponent α2", "DFA α2", **fields_for_box_sizes(16, 64))
def dfa_alpha2(
    x: SeriesLike,
    *,
    window: LengthOrLengths | None = None,
    step: Length = 1,
    align: Align = "end",
    nan_policy: NanPolicy = "raise",
    dim: Dim = None,
) -> xr.DataArray:
    """Compute the long-term exponent α2 of detrended fluctuation analysis (DFA).

    In studies of heart rate variability, α2 describes the correlation of RR intervals over 16 to
    64 beats.

    Parameters
    ----------
    %(x)s
    %(window)s
    %(step)s
    %(align)s
    nan_policy : {'raise', 'omit'}, default 'raise'
        How to handle missing values. 'raise' raises an error. 'omit' leaves out every box that
        contains a missing value.
    %(dim)s

    Returns
    -------
    xarray.DataArray
        The exponent.

    Raises
    ------
    ValueError
        If an argument is invalid, or if the series or a window has fewer than 64 samples.
    MemoryError
        If the result would not fit in memory. This is checked before any work is done, and the
        message suggests settings that would fit.

    Warns
    -----
    ReliabilityWarning
        If the series or a window has fewer than 256 samples, which is four of the largest boxes.

    See Also
    --------
    dfa_alpha1 : The short-term exponent, over box sizes from 4 to 16.
    dfa : The exponent over any box sizes, with the fluctuation function.

    Notes
    -----
    With the fluctuation function F of `dfa`, for boxes that do not overlap and a linear trend, α2
    is the least-squares slope over every box size s from 16 to 64 in::

        ln F(s) = α2 ln s + constant

    The exponent is about 0.5 for white noise, 1 for 1/f noise and 1.5 for a random walk. Studies
    differ in their range of box sizes; pass any other range to `dfa`.

    The result is NaN if F(s) is 0 at some size, as for a constant series, or if every box of some
    size contains a missing value.

    References
    ----------
    C.-K. Peng, S. Havlin, H. E. Stanley and A. L. Goldberger, "Quantification of scaling exponents
    and crossover phenomena in nonstationary heartbeat time series", Chaos 5, 82-87 (1995).
    https://doi.org/10.1063/1.166141

    Examples
    --------
    >>> import numpy as np
    >>> import irregularity as ir
    >>> noise = np.random.default_rng(0).normal(size=10_000)
    >>> round(float(ir.dfa_alpha2(noise)), 2), round(float(ir.dfa_alpha2(noise.cumsum())), 2)
    (0.51, 1.53)
    """
    return evaluate(
        dfa_alpha2, x=x, window=window, step=step, align=align, nan_policy=nan_policy, dim=dim
    )
