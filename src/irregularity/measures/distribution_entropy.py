"""Distribution entropy."""

from __future__ import annotations

import math
from functools import partial

import numpy as np
import xarray as xr

from irregularity.engine.description import Option
from irregularity.engine.evaluation import evaluate
from irregularity.engine.methods import Method, Rows
from irregularity.engine.registry import register_measure
from irregularity.engine.settings import (
    Align,
    IntOrInts,
    Length,
    LengthOrLengths,
)
from irregularity.kernels import distances, patterns
from irregularity.kernels.request import Counts
from irregularity.kernels.templates import (
    embed,
    map_row_batches,
    rescale_exactly,
)
from irregularity.measures.broken_ties import check_quantisation
from irregularity.measures.permutation_entropy import min_samples_for_pattern
from irregularity.runtime import checks, progress
from irregularity.runtime.arrays import FloatArray
from irregularity.series.intake import Dim, NanPolicy, SeriesLike
from irregularity.series.standard_deviation import max_magnitude
from irregularity.series.ties import resolution, rounding_allowance

MAX_BINS = 1_000_000
PAIR_COST = 1.5  # nanoseconds


def _compute_rows(rows: Rows) -> Counts:
    values = rescale_exactly(rows.inputs[0])
    settings = rows.settings
    bins = settings.options["bins"]
    orders = settings.m.values.tolist()
    allowance = rounding_allowance(max_magnitude(values), resolution(values))

    def entropies(m: int, part: slice) -> FloatArray:
        ranked = distances.sort(embed(values[part], m, settings.delay))
        counts = distances.histogram(ranked, bins, allowance[part])
        occupied = np.nonzero(counts)
        entropy = patterns.shannon(counts[occupied], occupied[0].astype(np.int64), len(counts))
        return entropy / math.log(bins)

    size_per_row = orders[-1] * values.shape[1] + bins
    by_m = progress.map_with_progress(
        orders, lambda m: map_row_batches(len(values), size_per_row, partial(entropies, m))
    )
    return {"value": np.stack(by_m, axis=1)[..., None]}


@register_measure(
    "distribution entropy",
    "distribution entropy",
    method=Method(_compute_rows, cost=lambda samples, _: PAIR_COST * samples**2 / 2),
    units="1",
    rises_with_disorder=False,
    min_samples=lambda settings: min_samples_for_pattern(settings) + 1,
    min_m=1,
    validate=check_quantisation,
    undefined="It needs at least two templates with no missing value.",
    options={
        "bins": Option(
            "the number of bins in the histogram of distances",
            partial(checks.integer_between, minimum=2, maximum=MAX_BINS),
            (16, 32, 64, 128, 256, 512, 1024),
        )
    },
)
def distribution_entropy(
    x: SeriesLike,
    m: IntOrInts = 2,
    *,
    bins: int = 512,
    delay: int = 1,
    window: LengthOrLengths | None = None,
    step: Length = 1,
    align: Align = "end",
    nan_policy: NanPolicy = "raise",
    dim: Dim = None,
) -> xr.DataArray:
    """Compute the distribution entropy (DistEn) of a time series.

    Distribution entropy is the normalised Shannon entropy of the histogram of the distances between
    all pairs of templates. It needs no tolerance, and was designed for short series of heartbeat
    intervals. A higher value does not necessarily mean a more random series.

    Parameters
    ----------
    %(x)s
    %(m)s
    bins : int, default 512
        Number of bins in the histogram, 2 or more. They divide the range from the smallest distance
        to the largest equally, as in `numpy.histogram`. Each window has its own range.
    %(delay)s
    %(window)s
    %(step)s
    %(align)s
    %(nan_policy)s
    %(dim)s

    Returns
    -------
    xarray.DataArray
        The distribution entropy, from 0 to 1.

    Raises
    ------
    ValueError
        If an argument is invalid, or if the series or a window is too short for the settings.
    MemoryError
        If the result would not fit in memory. This is checked before any work is done, and the
        message suggests settings that would fit.

    See Also
    --------
    sampen : Sample entropy, which counts only the distances within a tolerance.
    correlation_sum : The cumulative distribution of the same distances.

    Notes
    -----
    The distance between two templates is the Chebyshev distance, the largest absolute difference
    between corresponding samples. Let p be the fraction of all pairs whose distance falls in a
    given bin. Then, summing over the bins that are not empty::

        DistEn = -sum(p ln p) / ln(bins)

    A distance that lies on an edge belongs to the bin above it. The result is 0 if all distances
    are equal, and NaN if missing values leave no pair of templates.

    Coarsely rounded data leave most bins empty, and a single spike widens all the bins. Both lower
    the result.

    References
    ----------
    P. Li, C. Liu, K. Li, D. Zheng, C. Liu and Y. Hou, "Assessing the complexity of short-term
    heartbeat interval series by distribution entropy", Med. Biol. Eng. Comput. 53, 77-87 (2015).
    https://doi.org/10.1007/s11517-014-1216-0

    Examples
    --------
    >>> import irregularity as ir
    >>> x = [1, 2, 3, 5, 3, 1, 2, 4, 5, 7, 3, 2, 6, 2, 4, 8, 2]
    >>> round(float(ir.distribution_entropy(x)), 6)
    0.301696
    """
    return evaluate(
        distribution_entropy,
        x=x,
        m=m,
        bins=bins,
        delay=delay,
        window=window,
        step=step,
        align=align,
        nan_policy=nan_policy,
        dim=dim,
    )
