"""Detrended fluctuation analysis."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial

import numpy as np
import xarray as xr

from irregularity.engine.analysis import Analysis
from irregularity.engine.description import Extra, MeasureFields, Option
from irregularity.engine.evaluation import call_measure
from irregularity.engine.methods import Method, Rows
from irregularity.engine.registry import MEASURES, register_measure
from irregularity.engine.settings import (
    Align,
    IntOrInts,
    Length,
    LengthOrLengths,
    Settings,
    integer_axis,
)
from irregularity.kernels import detrending
from irregularity.kernels.request import Counts
from irregularity.kernels.templates import (
    exponents,
)
from irregularity.runtime import checks, reliability
from irregularity.runtime.arrays import FloatArray, IntArray
from irregularity.series.intake import Dim, NanPolicy, SeriesLike

# The default scales are a geometric sequence, which stops while this many boxes still fit.
SMALLEST_SCALE = 4
SCALE_RATIO = 1.2
MIN_BOXES = 10
MIN_RELIABLE_BOXES = 4  # with fewer, F(s) is too uncertain to anchor the slope
MAX_ORDER = 10


def _default_scales(samples: int, order: int) -> IntArray:
    sizes = SMALLEST_SCALE * SCALE_RATIO ** np.arange(150)
    distinct = np.unique(sizes[sizes <= samples / MIN_BOXES].astype(np.int64))
    return distinct[distinct >= order + 2]


def _check_scales(name: str, scales: IntOrInts | None) -> IntArray | None:
    if scales is None:
        return None
    if len(sizes := integer_axis(name, scales, 1).values) < 2:
        raise ValueError(
            f"`{name}={scales!r}` is only one scale, but a slope needs two. "
            "Pass a list of box sizes, such as [4, 8, 16]."
        )
    return sizes


def _min_samples(settings: Settings) -> int:
    options = settings.options
    if options["scales"] is not None and not options.get("default_scales"):
        return int(options["scales"].max())
    second_scale = _default_scales(10**4, options["order"])[1]
    sizes = SMALLEST_SCALE * SCALE_RATIO ** np.arange(20)
    return math.ceil(MIN_BOXES * sizes[sizes >= second_scale][0])


def _unpadded_lengths(values: FloatArray) -> IntArray:
    """Return the length of each row from its first sample that is present to its last."""
    present = ~np.isnan(values)
    return np.asarray(values.shape[1] - present.argmax(axis=1) - present[:, ::-1].argmax(axis=1))


def _shortest_length(analysis: Analysis) -> int:
    """Return the number of samples in the shortest series or window."""
    if analysis.windows is None and not analysis.is_lazy:
        return int(_unpadded_lengths(analysis.series.values).min())
    # For windows of a fixed duration, use the largest, as a dropout may leave a few nearly empty.
    return analysis.lengths[1 if analysis.settings.window_in_seconds else 0]


def _warn_of_few_boxes(analysis: Analysis, largest: int) -> None:
    if 0 < (samples := _shortest_length(analysis)) < MIN_RELIABLE_BOXES * largest:
        reliability.warn(
            f"`scales` goes up to {largest}, and {samples:,} samples hold fewer than "
            f"{MIN_RELIABLE_BOXES} boxes of that size, so the DFA exponent is unreliable. Pass "
            f"`scales` up to {samples // MIN_RELIABLE_BOXES}, or use at least "
            f"{MIN_RELIABLE_BOXES * largest:,} samples.",
            about_settings=True,
        )


def _validate(analysis: Analysis) -> Analysis:
    options = dict(analysis.settings.options)
    if options["scales"] is None:
        longest = max(analysis.lengths[1], _min_samples(analysis.settings))
        options |= {"scales": _default_scales(longest, options["order"]), "default_scales": True}
    elif (smallest := options["scales"].min()) < options["order"] + 2:
        raise ValueError(
            f"`scales` includes {smallest}, but a polynomial of order {options['order']} fits so "
            f"few samples exactly. Pass `scales` of {options['order'] + 2} or more."
        )
    else:
        _warn_of_few_boxes(analysis, int(options["scales"].max()))
    return replace(analysis, settings=replace(analysis.settings, options=options))


def _fit(values: FloatArray, scales: IntArray, order: int) -> tuple[FloatArray, FloatArray]:
    """Return each row's exponent, and its fluctuation at each scale."""
    powers = exponents(values)
    scaled = np.ascontiguousarray(values * np.ldexp(1.0, -powers))
    fluctuations = detrending.fluctuations(scaled, scales, order)
    log_scales = np.log(scales) - np.log(scales).mean()
    logs = np.log(np.where(fluctuations > 0, fluctuations, np.nan))
    alpha = ((logs - logs[:, :1]) * log_scales).sum(axis=1) / (log_scales @ log_scales)
    return alpha, np.ldexp(fluctuations, powers)


def _compute_rows(rows: Rows) -> Counts:
    values, options = rows.inputs[0], rows.settings.options
    scales, order = options["scales"], options["order"]
    if scales is not None and not options.get("default_scales"):
        alpha, fluctuation = _fit(values, scales, order)
    else:
        # A shorter window, or a column that is padded with NaN, has only the first default scales.
        columns = len(_default_scales(values.shape[1], order) if scales is None else scales)
        alpha, fluctuation = np.full(len(values), np.nan), np.full((len(values), columns), np.nan)
        lengths = _unpadded_lengths(values)
        for length in np.unique(lengths):
            row_scales = _default_scales(length, order)
            selected = lengths == length
            if len(row_scales) > 1:
                alpha[selected], fluctuation[selected, : len(row_scales)] = _fit(
                    values[selected], row_scales, order
                )
    return {"value": alpha[:, None, None], "fluctuation": fluctuation[:, None, None]}


def fields_for_box_sizes(smallest: int, largest: int) -> MeasureFields:
    """Describe the measure that is the exponent over every box size in a fixed range."""
    scales = np.arange(smallest, largest + 1)

    def compute_rows(rows: Rows) -> Counts:
        return {"value": _fit(rows.inputs[0], scales, 1)[0][:, None, None]}

    def validate(analysis: Analysis) -> Analysis:
        if 0 < (samples := _shortest_length(analysis)) < MIN_RELIABLE_BOXES * largest:
            reliability.warn(
                f"{samples:,} samples hold fewer than {MIN_RELIABLE_BOXES} boxes of {largest}, so "
                f"the DFA exponent over box sizes {smallest} to {largest} is unreliable. Use at "
                f"least {MIN_RELIABLE_BOXES * largest:,} samples.",
                about_settings=True,
            )
        return analysis

    return {
        "method": Method(compute_rows),
        "units": "1",
        "rises_with_disorder": False,
        "min_samples": lambda _: largest,
        "validate": validate,
        "undefined": (
            f"At some box size from {smallest} to {largest}, either the series is constant in "
            "every box, or every box contains a missing value."
        ),
    }


@register_measure(
    "DFA exponent",
    "DFA",
    method=Method(_compute_rows),
    units="1",
    rises_with_disorder=False,
    min_samples=_min_samples,
    validate=_validate,
    undefined=(
        "At some scale, either the polynomials fit exactly, as for a constant series, or every box "
        "contains a missing value. Use other `scales`, or a lower `order`."
    ),
    options={
        "scales": Option("the sizes of the boxes, in samples", _check_scales, ()),
        "order": Option(
            "the degree of the polynomial trend that is removed from each box",
            partial(checks.integer_between, minimum=1, maximum=MAX_ORDER),
            (1, 2, 3),
        ),
    },
    extras={"fluctuation": Extra("fluctuation", "input", by_scale=True)},
)
def dfa(
    x: SeriesLike,
    scales: IntOrInts | None = None,
    *,
    order: int = 1,
    window: LengthOrLengths | None = None,
    step: Length = 1,
    align: Align = "end",
    nan_policy: NanPolicy = "raise",
    dim: Dim = None,
) -> xr.Dataset:
    """Compute the scaling exponent of a time series by detrended fluctuation analysis (DFA).

    DFA measures long-range correlation: how the fluctuations of the integrated series grow with the
    time scale. The exponent alpha is about 0.5 for white noise, 1 for 1/f noise and 1.5 for a
    random walk.

    Parameters
    ----------
    %(x)s
    scales : sequence of int, optional
        Two or more box sizes, in samples, from ``order + 2`` to the length of the series. The
        default is the distinct integer parts of 4 × 1.2 ** k, up to a tenth of the length of the
        series or window, which then needs at least 58 samples. Missing samples at either end do not
        count towards that length.
    order : int, default 1
        Degree of the polynomial trend that is removed from each box, from 1 to 10.
    %(window)s
    %(step)s
    %(align)s
    nan_policy : {'raise', 'omit'}, default 'raise'
        How to handle missing values. 'raise' raises an error. 'omit' leaves out every box that
        contains a missing value.
    %(dim)s

    Returns
    -------
    xarray.Dataset
        The exponent ``alpha``, and the fluctuation function ``fluctuation``, which has the
        dimension ``scale`` and the units of the series. `sweep` names these variables ``dfa`` and
        ``dfa_fluctuation``.

    Raises
    ------
    ValueError
        If an argument is invalid, or if the series or a window is too short for the settings.
    MemoryError
        If the result would not fit in memory. This is checked before any work is done, and the
        message suggests settings that would fit.

    Warns
    -----
    ReliabilityWarning
        If the largest scale is more than a quarter of the length of the series or window.

    See Also
    --------
    dfa_alpha1, dfa_alpha2 : The short-term and long-term exponents of heart rate variability.
    multiscale_entropy : Entropy as a function of the time scale.
    plot : Plot the fluctuation function.

    Notes
    -----
    The profile is the cumulative sum of `x` minus its mean. At each scale s, the profile is split
    into non-overlapping boxes of s samples, beginning at the start, and any remainder is dropped.
    A least-squares polynomial is subtracted from each box, and F(s) is the root mean square of the
    residuals. The exponent is the least-squares slope in::

        ln F(s) = alpha ln s + constant

    Plot ln F against ln s. If the plot bends, no single exponent describes the series.

    The exponent is NaN if F(s) is 0 at some scale, as for a constant series, or if every box of
    some scale contains a missing value.

    References
    ----------
    C.-K. Peng, S. V. Buldyrev, S. Havlin, M. Simons, H. E. Stanley and A. L. Goldberger, "Mosaic
    organization of DNA nucleotides", Phys. Rev. E 49, 1685-1689 (1994).
    https://doi.org/10.1103/PhysRevE.49.1685

    Examples
    --------
    >>> import numpy as np
    >>> import irregularity as ir
    >>> noise = np.random.default_rng(0).normal(size=1000)
    >>> round(float(ir.dfa(noise).alpha), 2), round(float(ir.dfa(noise.cumsum()).alpha), 2)
    (0.53, 1.45)
    >>> ir.dfa(noise, scales=[4, 16, 64]).fluctuation.values.round(2)
    array([0.43, 1.02, 2.02])
    """
    labels, arrays = call_measure(
        MEASURES["dfa"],
        x=x,
        scales=scales,
        order=order,
        window=window,
        step=step,
        align=align,
        nan_policy=nan_policy,
        dim=dim,
    )
    alpha = labels.value(arrays["dfa"])
    fluctuation = labels.extra("fluctuation", arrays["dfa_fluctuation"])
    return xr.Dataset(
        {"alpha": alpha, "fluctuation": fluctuation}, labels.coords(), labels.parameters()
    )
