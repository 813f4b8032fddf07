"""The root mean square of successive differences (RMSSD)."""

from __future__ import annotations

import numpy as np
import xarray as xr

from irregularity.engine.evaluation import evaluate
from irregularity.engine.methods import Method, Rows
from irregularity.engine.registry import register_measure
from irregularity.engine.settings import Align, Length, LengthOrLengths
from irregularity.kernels.request import Counts
from irregularity.kernels.templates import exponents
from irregularity.series.intake import Dim, NanPolicy, SeriesLike


def _compute_rows(rows: Rows) -> Counts:
    values = rows.inputs[0]
    powers = exponents(values)  # scaling by them keeps the squares from overflow and underflow
    squares = np.diff(values * np.ldexp(1.0, -powers)) ** 2
    missing = np.isnan(squares)
    squares[missing] = 0
    counts = squares.shape[1] - np.count_nonzero(missing, axis=1)
    means = squares.sum(axis=1) / np.where(counts > 0, counts, np.nan)
    with np.errstate(over="ignore"):
        return {"value": np.ldexp(np.sqrt(means), powers[:, 0])[:, None, None]}


@register_measure(
    "root mean square of successive differences",
    "RMSSD",
    method=Method(_compute_rows),
    units="input",
    min_samples=lambda _: 2,
    rises_with_disorder=False,
    preserved_by=("iaaft", "increments"),
    undefined="It needs two successive samples that are both present.",
)
def rmssd(
    x: SeriesLike,
    *,
    window: LengthOrLengths | None = None,
    step: Length = 1,
    align: Align = "end",
    nan_policy: NanPolicy = "raise",
    dim: Dim = None,
) -> xr.DataArray:
    """Compute the root mean square of successive differences (RMSSD) of a time series.

    RMSSD is the usual measure of beat-to-beat heart rate variability (HRV), and the baseline with
    which an entropy of RR intervals is compared. It measures the size of the changes, and not their
    regularity.

    Parameters
    ----------
    %(x)s
    %(window)s
    %(step)s
    %(align)s
    nan_policy : {'raise', 'omit'}, default 'raise'
        How to handle missing values. 'raise' raises an error. 'omit' leaves out every difference
        that involves a missing value, and never joins the samples on either side of a gap.
    %(dim)s

    Returns
    -------
    xarray.DataArray
        The RMSSD, in the units of the series.

    Raises
    ------
    ValueError
        If an argument is invalid, or if the series or a window is too short for the settings.
    MemoryError
        If the result would not fit in memory. This is checked before any work is done, and the
        message suggests settings that would fit.

    See Also
    --------
    mask_artefacts : Replace missed and ectopic beats with gaps.
    dfa_alpha1 : The short-term scaling exponent of heart rate variability.
    control_entropy : The entropy of the successive differences.

    Notes
    -----
    The mean is over the N - 1 differences of a series or window of N samples::

        RMSSD = sqrt(mean((x[i + 1] - x[i]) ** 2))

    A few artefacts can dominate the squares, so mask them first. The result is 0 for a constant
    series, and NaN if no two successive samples are present.

    Surrogates with shuffled increments keep the RMSSD. So do IAAFT surrogates, approximately,
    because it depends on the autocovariance. `surrogate_test` accepts neither for this measure.

    References
    ----------
    Task Force of the European Society of Cardiology and the North American Society of Pacing and
    Electrophysiology, "Heart rate variability: standards of measurement, physiological
    interpretation, and clinical use", Circulation 93, 1043-1065 (1996).
    https://doi.org/10.1161/01.CIR.93.5.1043

    Examples
    --------
    >>> import irregularity as ir
    >>> float(ir.rmssd([800, 810, 740]))
    50.0
    >>> float(ir.rmssd([800, 810, float("nan"), 740], nan_policy="omit"))
    10.0
    """
    return evaluate(
        rmssd, x=x, window=window, step=step, align=align, nan_policy=nan_policy, dim=dim
    )
