"""Multivariate sample entropy."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import replace
from functools import partial

import numpy as np
import xarray as xr

from irregularity.engine.analysis import Analysis
from irregularity.engine.budget import require_memory_for
from irregularity.engine.description import Option
from irregularity.engine.evaluation import evaluate
from irregularity.engine.methods import MatchCounting, Method, Rows
from irregularity.engine.registry import register_measure
from irregularity.engine.settings import (
    DEFAULT_R_SD,
    Align,
    FloatOrFloats,
    IntOrInts,
    Length,
    LengthOrLengths,
)
from irregularity.kernels import distances
from irregularity.kernels.request import Counts
from irregularity.kernels.templates import (
    embed,
    map_row_batches,
    rescale_exactly,
)
from irregularity.measures.sampen import min_samples_for_pair, sampen_from_counts
from irregularity.runtime import progress
from irregularity.runtime.arrays import FloatArray
from irregularity.series.intake import Dim, NanPolicy, SeriesLike
from irregularity.series.standard_deviation import standard_deviation

PAIR_COST = 0.4  # nanoseconds, for two channels


def _validate(analysis: Analysis) -> Analysis:
    channels = len(analysis.inputs)
    m = int(analysis.settings.m.values.max())
    remedy = "Pass fewer channels, a smaller `m`, or a shorter series or window."
    require_memory_for(3 * channels * (channels * m + 1), analysis.lengths[1], remedy=remedy)
    if channels == 1 or not analysis.settings.relative:
        return analysis
    first, *rest = analysis.inputs  # the tolerance is labelled with the units of the first
    return replace(analysis, inputs=(replace(first, attrs=first.attrs | {"units": "SD"}), *rest))


def _z_scores(values: FloatArray) -> FloatArray:
    scaled = rescale_exactly(values)
    scaled -= np.fmin.reduce(scaled, axis=1, keepdims=True)  # a constant is now exactly 0
    present = np.maximum(np.count_nonzero(values == values, axis=1), 1)
    sd = standard_deviation(scaled)
    centred = scaled - (np.nansum(scaled, axis=1) / present)[:, None]
    return centred / np.where(sd > 0, sd, 1)[:, None]


def _standardise(rows: Rows) -> Rows:
    settings = rows.settings
    if len(rows.inputs) == 1 or not settings.relative:
        return rows
    r_sd = settings.r.values if settings.r else [DEFAULT_R_SD]
    tolerance = np.tile(r_sd, (len(rows.tolerance), 1))
    return Rows(tuple(map(_z_scores, rows.inputs)), tolerance, settings)


def _compute_rows(rows: Rows) -> Counts:
    channels = len(rows.inputs)
    radii = rows.radii()
    if channels == 1:
        return MatchCounting(pairs=True).compute_rows(rows)

    def match_fraction(vectors: FloatArray, part: slice) -> FloatArray:
        ranked = distances.sort(vectors)
        return distances.count_within(ranked, radii[part]) / np.maximum(ranked.pairs, 1)[:, None]

    def match_fractions(m: int, part: slice) -> FloatArray:
        longer = np.array([embed(values[part], m + 1) for values in rows.inputs])
        longer[:, :, np.isnan(longer).any(axis=(0, 1))] = np.nan
        joined = longer[:, :m].reshape(channels * m, *longer.shape[2:])
        pooled = [np.insert(joined, (c + 1) * m, longer[c, m], axis=0) for c in range(channels)]
        vector_sets = (joined if m else longer[0] * 0, np.concatenate(pooled, axis=-1))
        return np.stack(
            progress.map_with_progress(
                vector_sets,
                lambda vectors: match_fraction(vectors, part),
                costs=[vectors.shape[-1] ** 2 for vectors in vector_sets],
            ),
            axis=-1,
        )

    orders = rows.settings.m.values.tolist()
    count, size = rows.inputs[0].shape
    size_per_row = size * channels * (channels * orders[-1] + 1)
    fractions = np.stack(
        progress.map_with_progress(
            orders, lambda m: map_row_batches(count, size_per_row, partial(match_fractions, m))
        ),
        1,
    )
    # Pooled vectors can match where no joined ones do, and B = 0 must still give NaN.
    return {"matches": fractions[..., 0], "extended": fractions[..., 1] * (fractions[..., 0] > 0)}


@register_measure(
    "multivariate sample entropy",
    "multivariate SampEn",
    method=Method(_compute_rows, cost=lambda samples, _: PAIR_COST * samples**2 / 2),
    value=sampen_from_counts,
    min_samples=min_samples_for_pair,
    inputs="channels",
    validate=_validate,
    undefined=(
        "Too few templates match in all channels at once. Use a wider tolerance, a smaller `m`, "
        "fewer channels or more samples."
    ),
    preprocess=_standardise,
    options={"channel": Option("the dimension that holds the channels", lambda _, dim: dim, ())},
)
def multivariate_sampen(
    x: SeriesLike,
    m: IntOrInts = 2,
    r: FloatOrFloats | None = None,
    *,
    r_sd: FloatOrFloats | None = None,
    channel: Hashable | None = None,
    window: LengthOrLengths | None = None,
    step: Length = 1,
    align: Align = "end",
    nan_policy: NanPolicy = "raise",
    dim: Dim = None,
) -> xr.DataArray:
    """Compute the multivariate sample entropy of several simultaneously recorded channels.

    The result is one value for all the channels together. To compute a separate value for each
    channel, use `sampen`.

    Parameters
    ----------
    x : pandas.DataFrame, xarray.DataArray or array_like
        Numeric data over time and channels. Every column of a DataFrame is a channel, so put any
        times in its index.
    m : int or sequence of int, default 2
        Embedding dimension (template length) of each channel, 0 or more. A sequence adds the
        dimension ``m`` to the result.
    r : float or sequence of float, optional
        Tolerance, in the units of the channels, which are then compared without being standardised.
        Two vectors match if their Chebyshev distance is at most `r`. Pass either `r` or `r_sd`. A
        sequence adds the dimension ``r`` to the result.
    r_sd : float or sequence of float, optional
        Tolerance after each whole channel has been standardised to mean 0 and standard deviation 1.
        A constant channel becomes all zeros. If neither `r` nor `r_sd` is given, ``r_sd=0.2`` is
        used. Matches become rare as channels are added, so more channels need a larger tolerance.
        A sequence adds the dimension ``r`` to the result.
    channel : str, optional
        The dimension that holds the channels. It is needed only if `x` has several dimensions
        besides time. The remaining ones are kept in the result.
    %(window)s
    %(step)s
    %(align)s
    nan_policy : {'raise', 'omit'}, default 'raise'
        How to handle missing values. 'raise' raises an error. 'omit' leaves out every starting
        position at which the m + 1 samples of any channel include a missing value.
    dim : str or int, optional
        The dimension or axis along which time runs. It is needed only for an array that has no
        dimension named "time".

    Returns
    -------
    xarray.DataArray
        The multivariate sample entropy, in nats. For a single channel it equals `sampen`.

    Raises
    ------
    ValueError
        If an argument is invalid, or if the series or a window is too short for the settings.
    MemoryError
        If the result would not fit in memory. This is checked before any work is done, and the
        message suggests settings that would fit.

    See Also
    --------
    sampen : Sample entropy of each channel separately.
    cross_sampen : Sample entropy between two series.
    multiscale_entropy : With ``measure="multivariate_sampen"``, the same at several time scales.

    Notes
    -----
    At each starting position, concatenate the templates of the p channels into one vector, and let
    B be the fraction of the pairs of these vectors that match. Then extend the template of one
    channel by its next sample, for each channel in turn, and pool the p sets of longer vectors. Let
    A be the fraction of their pairs that match. This is the "full" method of the paper::

        MSampEn = ln(B / A)

    The result is inf if A = 0, and NaN if B = 0.

    Pooling compares samples of different channels. The order of the channels therefore matters, and
    regular channels whose levels are far apart have a value of about ln p instead of 0.

    References
    ----------
    M. U. Ahmed and D. P. Mandic, "Multivariate multiscale entropy: a tool for complexity analysis
    of multichannel data", Phys. Rev. E 84, 061918 (2011).
    https://doi.org/10.1103/PhysRevE.84.061918

    Examples
    --------
    >>> import pandas as pd
    >>> import irregularity as ir
    >>> x = [1, 2, 3, 5, 3, 1, 2, 4, 5, 7, 3, 2, 6, 2, 4, 8, 2]
    >>> channels = pd.DataFrame({"forwards": x, "backwards": x[::-1]})
    >>> round(float(ir.multivariate_sampen(channels, r=2)), 6)
    0.155719
    """
    return evaluate(
        multivariate_sampen,
        x=x,
        m=m,
        r=r,
        r_sd=r_sd,
        channel=channel,
        window=window,
        step=step,
        align=align,
        nan_policy=nan_policy,
        dim=dim,
    )
