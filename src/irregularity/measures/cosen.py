"""The coefficient of sample entropy."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np
import xarray as xr

from irregularity.engine.description import Extra, Option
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
)
from irregularity.kernels import distances
from irregularity.kernels.request import Counts
from irregularity.kernels.templates import (
    embed,
    map_row_batches,
)
from irregularity.measures.broken_ties import check_quantisation
from irregularity.measures.quadratic_sampen import add_log_width
from irregularity.measures.sampen import min_samples_for_pair, sampen_from_counts
from irregularity.runtime import checks, progress
from irregularity.runtime.arrays import FloatArray
from irregularity.series.intake import Dim, NanPolicy, SeriesLike
from irregularity.series.standard_deviation import max_magnitude
from irregularity.series.ties import rounding_allowance

MAX_MIN_MATCHES = 1000


def _row_means(values: FloatArray) -> FloatArray:
    present = np.count_nonzero(values == values, axis=1)
    return np.nansum(values, axis=1) / np.where(present > 0, present, np.nan)


def _check_units(rows: Rows) -> Rows:
    for mean, radius in zip(_row_means(rows.inputs[0]), rows.tolerance.max(axis=1), strict=True):
        if mean <= 0:
            raise ValueError(
                f"`rr` has a mean of {mean:.4g}, but COSEn is for the intervals between beats, "
                "which are positive. Pass the intervals, or use quadratic_sampen."
            )
        if radius > mean:
            raise ValueError(
                f"`r={radius:g}` is above the mean of `rr`, {mean:.4g}, so the intervals are "
                "probably in seconds. Convert them to milliseconds, or pass the tolerance in "
                "seconds, such as `r=0.03`."
            )
    return rows


def _compute_rows(rows: Rows) -> Counts:
    values = rows.inputs[0]
    min_matches = rows.settings.options["min_matches"]

    def entropy_and_radii(m: int) -> tuple[FloatArray, FloatArray]:
        def smallest_radii(part: slice) -> FloatArray:
            return distances.kth_smallest(distances.sort(embed(values[part], m + 1)), min_matches)

        settings = replace(rows.settings, m=Axis(np.array([m]), listed=False))
        with progress.steps(2) as advance:
            min_radii = map_row_batches(
                len(values), (m + 1) * values.shape[1] + min_matches, smallest_radii
            )
            advance()
            radii = np.maximum(rows.tolerance, min_radii[:, None])
            # An increased tolerance equals some distance, and every pair that far apart must match.
            widened = radii + rounding_allowance(max_magnitude(values)[:, None], radii)
            counts = MatchCounting(pairs=True).compute_rows(Rows(rows.inputs, widened, settings))
            advance()
        return np.where(np.isnan(radii), np.nan, sampen_from_counts(counts)[:, 0]), radii

    by_m = progress.map_with_progress(rows.settings.m.values.tolist(), entropy_and_radii)
    entropy, radii = np.array(by_m).transpose(1, 2, 0, 3)
    means = _row_means(values)
    log_means = np.log(np.where(means > 0, means, np.nan))[:, None, None]
    return {"value": add_log_width(entropy, radii) - log_means, "tolerance": radii}


@register_measure(
    "coefficient of sample entropy",
    "COSEn",
    method=Method(_compute_rows, cost=counting_cost),
    min_samples=min_samples_for_pair,
    undefined=(
        "It needs at least `min_matches` pairs of templates, a positive mean and a tolerance above "
        "0. Use more beats, or a smaller `m` or `min_matches`."
    ),
    depends_on_offset=True,
    for_intervals=True,
    validate=check_quantisation,
    preprocess=_check_units,
    options={
        "min_matches": Option(
            "increase the tolerance until this many pairs of templates match",
            partial(checks.integer_between, minimum=1, maximum=MAX_MIN_MATCHES),
            (1, 2, 3, 5, 7, 10, 20),
        )
    },
    extras={"tolerance": Extra("absolute tolerance", "input", coordinate=True)},
)
def cosen(
    rr: SeriesLike,
    m: IntOrInts = 1,
    r: FloatOrFloats = 30,
    *,
    min_matches: int = 5,
    window: LengthOrLengths | None = None,
    step: Length = 1,
    align: Align = "end",
    nan_policy: NanPolicy = "raise",
    dim: Dim = None,
) -> xr.DataArray:
    """Compute the coefficient of sample entropy (COSEn) of a series of heartbeat intervals.

    COSEn adapts sample entropy to very short series. It was designed to detect atrial fibrillation
    in as few as 12 beats.

    Parameters
    ----------
    rr : array_like, pandas.Series, pandas.DataFrame or xarray.DataArray
        The intervals between heartbeats (RR intervals). The default `r` assumes milliseconds.
    %(m)s
    r : float or sequence of float, default 30
        The smallest tolerance to use, in the units of `rr`. Two templates match if their Chebyshev
        distance is at most the tolerance. A sequence adds the dimension ``r`` to the result.
    min_matches : int, default 5
        The tolerance is increased until at least this many pairs of templates match for m + 1
        samples. The limit is 1,000.
    %(window)s
    %(step)s
    %(align)s
    %(nan_policy)s
    %(dim)s

    Returns
    -------
    xarray.DataArray
        COSEn, in nats. Higher values are more typical of atrial fibrillation. The coordinate
        ``tolerance`` is the tolerance after any increase.

    Raises
    ------
    ValueError
        If the mean interval is not positive, or if `r` exceeds it, which suggests that the
        intervals are in seconds. Also if an argument is invalid, or the series is too short.

    See Also
    --------
    quadratic_sampen : The same correction for the tolerance, with a fixed tolerance.
    sampen : Sample entropy.
    experiments.lake2011.detection : Score COSEn as a detector on annotated recordings.

    Notes
    -----
    Let r' be the smallest tolerance, no less than r, at which `min_matches` pairs of templates
    match for m + 1 samples. Then::

        COSEn = SampEn(r') + ln(2 r') - ln(mean of rr)

    Each window has its own mean and its own r'. The result is NaN if there are fewer than
    `min_matches` pairs of templates in all.

    References
    ----------
    D. E. Lake and J. R. Moorman, "Accurate estimation of entropy in very short physiological time
    series: the problem of atrial fibrillation detection in implanted ventricular devices",
    Am. J. Physiol. Heart Circ. Physiol. 300, H319-H325 (2011).
    https://doi.org/10.1152/ajpheart.00561.2010

    Examples
    --------
    In these 12 intervals, the tolerance has to increase from 30 ms to 40 ms:

    >>> import irregularity as ir
    >>> result = ir.cosen([640, 680, 720, 800, 720, 640, 680, 760, 800, 880, 720, 680])
    >>> round(float(result), 6), float(result.tolerance)
    (-1.24136, 40.0)
    """
    return evaluate(
        cosen,
        rr=rr,
        m=m,
        r=r,
        min_matches=min_matches,
        window=window,
        step=step,
        align=align,
        nan_policy=nan_policy,
        dim=dim,
    )
