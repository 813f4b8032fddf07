"""The correlation sum."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import xarray as xr

from irregularity.engine.evaluation import evaluate
from irregularity.engine.methods import MatchCounting, Method, Rows, counting_cost
from irregularity.engine.registry import register_measure
from irregularity.engine.settings import (
    Align,
    Axis,
    FloatOrFloats,
    IntOrInts,
    Length,
    LengthOrLengths,
    SdScope,
    Settings,
)
from irregularity.kernels.request import Counts, possible_pairs
from irregularity.series.intake import Dim, NanPolicy, SeriesLike
from irregularity.series.symbols import Partition


def _compute_rows(rows: Rows) -> Counts:
    # The pairs that match for m samples are SampEn's "extended" pairs of order m - 1.
    settings, lengths = rows.settings, rows.settings.m.values
    orders, order_index = np.unique(np.maximum(lengths - 1, 0), return_inverse=True)
    shorter = rows._replace(settings=replace(settings, m=Axis(orders, listed=True)))
    possible = [
        [possible_pairs(row, k + 1, settings.delay, settings.theiler) or np.nan for k in orders]
        for row in rows.inputs[0]
    ]
    matching = MatchCounting(pairs=True).compute_rows(shorter)["extended"]
    fractions = (matching / np.array(possible)[..., None])[:, order_index]
    fractions[:, lengths == 0] = 1.0
    return {"value": fractions}


def _min_samples(settings: Settings) -> int:
    return max(int(settings.m.values.max()) - 1, 0) * settings.delay + settings.theiler + 2


@register_measure(
    "correlation sum",
    "correlation sum",
    method=Method(_compute_rows, cost=counting_cost),
    units="1",
    rises_with_disorder=False,
    min_samples=_min_samples,
    takes_symbols=True,
    eager=True,
)
def correlation_sum(
    x: SeriesLike,
    m: IntOrInts = 2,
    r: FloatOrFloats | None = None,
    *,
    r_sd: FloatOrFloats | None = None,
    window: LengthOrLengths | None = None,
    step: Length = 1,
    align: Align = "end",
    sd: SdScope = "series",
    delay: int = 1,
    strict: bool = False,
    symbols: int | None = None,
    partition: Partition = "sax",
    theiler: int = 0,
    nan_policy: NanPolicy = "raise",
    dim: Dim = None,
) -> xr.DataArray:
    """Compute the correlation sum of a time series: the fraction of template pairs that match.

    The correlation sum, or correlation integral, is the quantity behind sample entropy and the
    correlation dimension.

    Parameters
    ----------
    %(x)s
    %(m)s
    %(r)s
    %(r_sd)s
    %(window)s
    %(step)s
    %(align)s
    %(sd)s
    %(delay)s
    %(strict)s
    %(symbols)s
    %(partition)s
    %(theiler)s
    %(nan_policy)s
    %(dim)s

    Returns
    -------
    xarray.DataArray
        The correlation sum, from 0 to 1. The coordinate ``tolerance`` is the tolerance in the units
        of the series.

    Raises
    ------
    ValueError
        If an argument is invalid, or if the series or a window is too short for the settings.
    MemoryError
        If the result would not fit in memory. This is checked before any work is done, and the
        message suggests settings that would fit.

    See Also
    --------
    sampen : Sample entropy, which compares such counts for m and m + 1.
    control_entropy : Sample entropy of the increments.

    Notes
    -----
    Two templates match if their Chebyshev distance is at most r. Over all n templates of m samples,
    with the Theiler window T::

        C(m, r) = (number of pairs with i - j > T that match) / (number of pairs with i - j > T)

    This is Eq. 10 of Bollt et al., which prints w where T is meant. If no sample is missing, the
    denominator is (n - T)(n - T - 1) / 2. The result is 1 for m = 0. For larger m, it is NaN if
    missing values leave no pair of templates.

    ln(C(m) / C(m + 1)) differs slightly from sample entropy, which leaves out the last templates of
    length m. Pincus's C^m(r) also differs, because it includes self-matches.

    References
    ----------
    P. Grassberger and I. Procaccia, "Characterization of strange attractors", Phys. Rev. Lett. 50,
    346-349 (1983). https://doi.org/10.1103/PhysRevLett.50.346

    E. M. Bollt, J. D. Skufca and S. J. McGregor, "Control entropy: a complexity measure for
    nonstationary signals", Math. Biosci. Eng. 6, 1-25 (2009).
    https://doi.org/10.3934/mbe.2009.6.1

    Examples
    --------
    Of the 10 pairs of samples here, 4 are equal:

    >>> import irregularity as ir
    >>> float(ir.correlation_sum([0, 1, 0, 1, 0], m=1, r=0.5))
    0.4
    """
    return evaluate(
        correlation_sum,
        x=x,
        m=m,
        r=r,
        r_sd=r_sd,
        window=window,
        step=step,
        align=align,
        sd=sd,
        delay=delay,
        strict=strict,
        symbols=symbols,
        partition=partition,
        theiler=theiler,
        nan_policy=nan_policy,
        dim=dim,
    )
