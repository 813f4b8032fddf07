"""Singular value decomposition (SVD) entropy."""

from __future__ import annotations

import math

import numpy as np
import xarray as xr

from irregularity.engine.analysis import Analysis
from irregularity.engine.budget import require_memory_for
from irregularity.engine.evaluation import evaluate
from irregularity.engine.methods import Method, Rows
from irregularity.engine.registry import register_measure
from irregularity.engine.settings import Align, IntOrInts, Length, LengthOrLengths
from irregularity.kernels.request import Counts, complete_templates
from irregularity.kernels.templates import embed, map_row_batches, rescale_exactly
from irregularity.measures.permutation_entropy import (
    NORMALIZE,
    min_samples_for_pattern,
    nats_unless_normalized,
)
from irregularity.measures.spectral_entropy import entropy_of_weights
from irregularity.runtime import progress
from irregularity.runtime.arrays import FloatArray
from irregularity.series.intake import Dim, NanPolicy, SeriesLike

# Two thresholds for a singular value, as fractions of the largest.
MIN_SQUARABLE = 1e-3  # above this, finding it from its square loses few digits
ROUNDING_ERROR = 1e-14  # below this, it counts as 0


def _validate(analysis: Analysis) -> Analysis:
    m = analysis.settings.highest_m
    remedy = "Pass a smaller `m`, or a shorter series or window."
    require_memory_for(3 * m, analysis.lengths[1] + m, remedy=remedy)
    return analysis


def _singular_values(values: FloatArray, m: int, delay: int) -> FloatArray:
    """Return the m singular values of each row's matrix of complete templates, largest first."""
    matrices = np.moveaxis(embed(rescale_exactly(values), m, delay), 0, 1).copy()
    if np.isnan(values).any():  # a template of zeros changes no singular value
        matrices = np.where(complete_templates(values, m, delay)[:, None], matrices, 0)
    # The eigenvalues of the m × m Gram matrix are the squares, and are far quicker to find.
    squares = np.linalg.eigvalsh(matrices @ matrices.transpose(0, 2, 1))[:, ::-1]
    singular = np.sqrt(squares.clip(min=0))
    if (inaccurate := singular[:, -1] < MIN_SQUARABLE * singular[:, 0]).any():
        direct = np.linalg.svd(matrices[inaccurate].transpose(0, 2, 1), compute_uv=False)
        singular[inaccurate] = 0
        singular[inaccurate, : direct.shape[1]] = direct
    return np.where(singular > ROUNDING_ERROR * singular[:, :1], singular, 0)


def _compute_rows(rows: Rows) -> Counts:
    values, settings = rows.inputs[0], rows.settings
    count, length = values.shape

    def entropy_for_m(m: int) -> FloatArray:
        singular = map_row_batches(
            count, m * length, lambda batch: _singular_values(values[batch], m, settings.delay)
        )
        entropies = entropy_of_weights(singular)
        return entropies / math.log(m) if settings.options["normalize"] else entropies

    by_m = progress.map_with_progress(settings.m.values.tolist(), entropy_for_m)
    return {"value": np.stack(by_m, axis=1)[..., None]}


@register_measure(
    "SVD entropy",
    "SVD entropy",
    method=Method(_compute_rows),
    units=nats_unless_normalized,
    min_samples=min_samples_for_pattern,
    min_m=2,
    depends_on_offset=True,
    preserved_by=("iaaft",),
    validate=_validate,
    undefined="It is undefined if every template consists of zeros.",
    options={"normalize": NORMALIZE},
)
def svd_entropy(
    x: SeriesLike,
    m: IntOrInts = 3,
    *,
    delay: int = 1,
    normalize: bool = False,
    window: LengthOrLengths | None = None,
    step: Length = 1,
    align: Align = "end",
    nan_policy: NanPolicy = "raise",
    dim: Dim = None,
) -> xr.DataArray:
    """Compute the singular value decomposition (SVD) entropy of a time series.

    SVD entropy measures how evenly the templates spread over the m dimensions of the embedding
    space. It is low for a smooth signal, and highest for white noise with a mean of 0.

    Parameters
    ----------
    %(x)s
    %(m)s
    %(delay)s
    normalize : bool, default False
        If True, divide by the maximum, ln m, so that the result is from 0 to 1.
    %(window)s
    %(step)s
    %(align)s
    %(nan_policy)s
    %(dim)s

    Returns
    -------
    xarray.DataArray
        The SVD entropy, in nats unless it is normalised. Divide by ln 2 to convert to bits.

    Raises
    ------
    ValueError
        If an argument is invalid, or if the series or a window is too short for the settings.
    MemoryError
        If the result would not fit in memory. This is checked before any work is done, and the
        message suggests settings that would fit.

    See Also
    --------
    spectral_entropy : The entropy of the power spectrum.
    choose_delay : Estimate a time delay from the series.

    Notes
    -----
    Let p be the singular values of the matrix whose rows are the templates, scaled to sum to 1.
    Then::

        H = -sum(p ln p)

    The mean is not removed. A series far from 0, such as one of RR intervals, therefore has a low
    entropy whatever its dynamics. Subtract the mean first to measure only the fluctuations.

    The result is 0 for a constant other than 0, and for a single template. It is NaN if every
    template consists of zeros, or if missing values leave no complete template.

    Apart from the ends of the series, the singular values depend only on its mean and
    autocovariance. IAAFT surrogates keep those, so `surrogate_test` does not accept them for this
    measure.

    References
    ----------
    S. J. Roberts, W. Penny and I. Rezek, "Temporal and spatial complexity measures for
    electroencephalogram based brain-computer interfacing", Med. Biol. Eng. Comput. 37, 93-98
    (1999). https://doi.org/10.1007/BF02513272

    Examples
    --------
    >>> import numpy as np
    >>> import irregularity as ir
    >>> noise = np.random.default_rng(0).normal(size=1000)
    >>> round(float(ir.svd_entropy(noise, normalize=True)), 2)
    1.0

    An offset lowers it:

    >>> round(float(ir.svd_entropy(noise + 20, normalize=True)), 2)
    0.22
    """
    return evaluate(
        svd_entropy,
        x=x,
        m=m,
        delay=delay,
        normalize=normalize,
        window=window,
        step=step,
        align=align,
        nan_policy=nan_policy,
        dim=dim,
    )
