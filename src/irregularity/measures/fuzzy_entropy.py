"""Fuzzy entropy."""

from __future__ import annotations

from functools import partial

import numpy as np
import xarray as xr

from irregularity.engine.budget import require_memory_for
from irregularity.engine.description import Option
from irregularity.engine.evaluation import evaluate
from irregularity.engine.methods import Method, Rows
from irregularity.engine.registry import register_measure
from irregularity.engine.settings import (
    Align,
    FloatOrFloats,
    IntOrInts,
    Length,
    LengthOrLengths,
    SdScope,
    Settings,
)
from irregularity.kernels import fuzzy
from irregularity.kernels.request import Counts, Grid, complete_templates
from irregularity.kernels.templates import (
    embed,
    map_windows,
    overlap,
)
from irregularity.measures.sampen import min_samples_for_pair
from irregularity.runtime import checks, progress
from irregularity.runtime.arrays import FloatArray, IntArray
from irregularity.series.intake import Dim, NanPolicy, SeriesLike

SUMS = ("matches", "extended")  # these replace SampEn's counts B and A, and share their names


def _check_power(name: str, value: object) -> float:
    if not (power := checks.non_negative(name, value)):
        raise ValueError(
            f"`{name}=0` would give every pair the same weight. Pass a number above 0."
        )
    return power


def _subtract_template_means(templates: FloatArray) -> FloatArray:
    # Subtracting the first sample first keeps templates of the same shape exactly equal.
    shapes = templates - templates[0]
    return np.ascontiguousarray(shapes - shapes.mean(axis=0))


def _weight_sums(
    values: FloatArray, starts: IntArray, size: int, radii: FloatArray, m: int, rows: Rows
) -> FloatArray:
    """Return the sums B and A over (r, window) for one series, given ``radii[window, r]``."""
    delay, power = rows.settings.delay, rows.settings.options["n"]
    remedy = "Pass a shorter series, a smaller `m`, or windows that do not overlap."
    require_memory_for(4 * (m + 1) + 3, len(values), remedy=remedy)  # four copies of the templates
    complete = complete_templates(values, m + 1, delay)
    templates = embed(values, m + 1, delay)[:, complete]
    complete_before = np.append(0, np.cumsum(complete))
    low, high = complete_before[starts], complete_before[starts + size - m * delay]

    def sums_for_length(length: int) -> list[FloatArray]:
        shapes = _subtract_template_means(templates[:length])
        columns = [column.copy() for column in radii.T]
        return progress.map_with_progress(
            columns, lambda r: fuzzy.weights(shapes, fuzzy.Windows(low, high, r), power)
        )

    return np.array(progress.map_with_progress((m, m + 1), sums_for_length))


def _compute_rows(rows: Rows) -> Counts:
    count, size = rows.inputs[0].shape
    radii = rows.radii()
    # Join the rows with NaN between them, so that no template spans two rows.
    joined = np.hstack([rows.inputs[0], np.full((count, rows.settings.delay), np.nan)])
    starts = joined.shape[1] * np.arange(count)
    sums = progress.map_with_progress(
        rows.settings.m.values.tolist(),
        lambda m: _weight_sums(joined.ravel(), starts, size, radii, m, rows),
    )
    return dict(zip(SUMS, np.array(sums).transpose(1, 3, 0, 2), strict=True))


def _compute_sliding(rows: Rows, grid: Grid) -> Counts | None:
    def slide(m: int, series: FloatArray, starts: IntArray, size: int) -> FloatArray:
        return _weight_sums(series, starts, size, rows.radii().repeat(len(starts), axis=0), m, rows)

    if not overlap(grid, 2):
        return None
    series = rows.inputs[0][0]
    shape = (2, rows.tolerance.shape[1])
    sums = progress.map_with_progress(
        rows.settings.m.values.tolist(),
        lambda m: map_windows(series, grid, partial(slide, m), shape, costs=grid.sizes.tolist()),
    )
    return dict(zip(SUMS, np.array(sums).swapaxes(0, 1), strict=True))


def _cost(samples: int, settings: Settings) -> float:
    return fuzzy.pair_cost(settings.options["n"]) * samples**2  # half the pairs, at two lengths


def _value(counts: Counts, _rows: Rows) -> FloatArray:
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        ratio = counts["matches"] / counts["extended"]
        log_difference = np.log(counts["matches"]) - np.log(counts["extended"])
        return np.where((ratio > 1e-300) & (ratio < 1e300), np.log(ratio), log_difference)


@register_measure(
    "fuzzy entropy",
    "fuzzy entropy",
    method=Method(_compute_rows, _compute_sliding, _cost),
    value=_value,
    min_samples=min_samples_for_pair,
    min_m=1,
    undefined="Every weight is 0 if the tolerance is far below all distances. Use a wider one.",
    options={
        "n": Option(
            "the exponent that sets how sharply the weight of a pair falls near the tolerance",
            _check_power,
            (1.0, 2.0, 3.0, 4.0),
        )
    },
)
def fuzzy_entropy(
    x: SeriesLike,
    m: IntOrInts = 2,
    r: FloatOrFloats | None = None,
    *,
    r_sd: FloatOrFloats | None = None,
    n: float = 2,
    delay: int = 1,
    sd: SdScope = "series",
    window: LengthOrLengths | None = None,
    step: Length = 1,
    align: Align = "end",
    nan_policy: NanPolicy = "raise",
    dim: Dim = None,
) -> xr.DataArray:
    """Compute the fuzzy entropy (FuzzyEn) of a time series.

    Fuzzy entropy is a variant of sample entropy. It compares the shapes of the templates, and
    replaces the all-or-nothing match with a weight that decreases smoothly with distance. It is
    therefore less sensitive to the tolerance, and is rarely undefined on short series.

    Parameters
    ----------
    %(x)s
    %(m)s
    r : float or sequence of float, optional
        Tolerance, in the units of the series: the distance at which the weight of a pair of
        templates has fallen to 1/e. Pass either `r` or `r_sd`. A sequence adds the dimension ``r``
        to the result.
    %(r_sd)s
    n : float, default 2
        Exponent of the weight (membership) function, above 0. The larger it is, the more sharply
        the weight falls near `r`. The values 1 and 2 are the fastest to compute.
    %(delay)s
    %(sd)s
    %(window)s
    %(step)s
    %(align)s
    %(nan_policy)s
    %(dim)s

    Returns
    -------
    xarray.DataArray
        The fuzzy entropy, in nats. The coordinate ``tolerance`` is the tolerance in the units of
        the series.

    Raises
    ------
    ValueError
        If an argument is invalid, or if the series or a window is too short for the settings.
    MemoryError
        If the result would not fit in memory. This is checked before any work is done, and the
        message suggests settings that would fit.

    See Also
    --------
    sampen : Sample entropy, in which a pair either matches or does not.
    multiscale_entropy : With ``measure="fuzzy_entropy"``, fuzzy entropy at several time scales.

    Notes
    -----
    Take the templates of m + 1 samples, and the shorter templates that consist of their first m
    samples. Subtract from each template its own mean. A pair of templates at a Chebyshev distance d
    has the weight exp(-(d / r) ** n). Let B be the sum of the weights at length m, and A the sum at
    length m + 1. Then::

        FuzzyEn = ln(B / A)

    At r = 0, a pair has the weight 1 if d = 0, and otherwise 0. The result is inf if A = 0, which
    happens only if r is far below every distance, and NaN if B = 0 too.

    The paper uses the weight exp(-d ** n / r), which makes the result depend on the units of the
    data. To reproduce it for a tolerance t, pass ``r = t ** (1 / n)``.

    References
    ----------
    W. Chen, Z. Wang, H. Xie and W. Yu, "Characterization of surface EMG signal based on fuzzy
    entropy", IEEE Trans. Neural Syst. Rehabil. Eng. 15, 266-272 (2007).
    https://doi.org/10.1109/TNSRE.2007.897025

    Examples
    --------
    >>> import irregularity as ir
    >>> x = [1, 2, 3, 5, 3, 1, 2, 4, 5, 7, 3, 2, 6, 2, 4, 8, 2]
    >>> round(float(ir.fuzzy_entropy(x, r=2)), 6)
    0.827579
    """
    return evaluate(
        fuzzy_entropy,
        x=x,
        m=m,
        r=r,
        r_sd=r_sd,
        n=n,
        delay=delay,
        sd=sd,
        window=window,
        step=step,
        align=align,
        nan_policy=nan_policy,
        dim=dim,
    )
