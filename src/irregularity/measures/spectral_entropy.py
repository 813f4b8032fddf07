"""Spectral entropy."""

from __future__ import annotations

import math

import numpy as np
import xarray as xr

from irregularity.engine.evaluation import evaluate
from irregularity.engine.methods import Method, Rows
from irregularity.engine.registry import register_measure
from irregularity.engine.settings import Align, Length, LengthOrLengths
from irregularity.kernels.request import Counts
from irregularity.kernels.templates import map_row_batches, rescale_exactly
from irregularity.measures.permutation_entropy import NORMALIZE, nats_unless_normalized
from irregularity.runtime.arrays import FloatArray
from irregularity.series.intake import Dim, NanPolicy, SeriesLike


def entropy_of_weights(weights: FloatArray) -> FloatArray:
    """Return the entropy of each row after scaling it to sum to 1, or NaN if its sum is 0."""
    totals = weights.sum(axis=1, keepdims=True)
    probabilities = weights / np.where(totals > 0, totals, np.nan)
    terms = np.log(np.maximum(probabilities, np.finfo(float).tiny))  # so that 0 ln 0 is 0
    terms *= probabilities
    return np.asarray(0 - terms.sum(axis=1))


def _periodogram(values: FloatArray) -> FloatArray:
    """Return each row's one-sided periodogram above frequency 0, in arbitrary units."""
    scaled = rescale_exactly(values)
    # An offset changes only frequency 0. Removing this one makes a constant exactly 0.
    scaled -= scaled[:, :1].copy()
    spectrum = np.fft.rfft(scaled)[:, 1:]
    power = spectrum.real**2 + spectrum.imag**2
    if values.shape[1] % 2 == 0:
        power[:, -1] /= 2  # the Nyquist frequency has no negative counterpart
    return power


def _compute_rows(rows: Rows) -> Counts:
    values = rows.inputs[0]
    count, length = values.shape
    entropies = map_row_batches(
        count, length, lambda batch: entropy_of_weights(_periodogram(values[batch]))
    )
    if rows.settings.options["normalize"]:
        entropies /= math.log(length // 2 + 1)
    return {"value": entropies[:, None, None]}


@register_measure(
    "spectral entropy",
    "spectral entropy",
    method=Method(_compute_rows),
    units=nats_unless_normalized,
    min_samples=lambda _: 2,
    preserved_by=("iaaft",),
    undefined=(
        "A constant series has no spectrum, and a single missing value makes it NaN. Use windows, "
        "or a stretch that varies and has no gap."
    ),
    options={"normalize": NORMALIZE},
)
def spectral_entropy(
    x: SeriesLike,
    *,
    normalize: bool = False,
    window: LengthOrLengths | None = None,
    step: Length = 1,
    align: Align = "end",
    nan_policy: NanPolicy = "raise",
    dim: Dim = None,
) -> xr.DataArray:
    """Compute the spectral entropy of a time series.

    Spectral entropy is the Shannon entropy of the power spectrum. It is low if the power is
    concentrated at a few frequencies, and high if the spectrum is flat. The samples are taken to be
    evenly spaced, and the result does not depend on their rate.

    Parameters
    ----------
    %(x)s
    normalize : bool, default False
        If True, divide by the logarithm of the number of frequencies, ``N // 2 + 1`` for N samples,
        so that the result is from 0 to 1.
    %(window)s
    %(step)s
    %(align)s
    nan_policy : {'raise', 'omit'}, default 'raise'
        How to handle missing values. 'raise' raises an error. With 'omit', the result is NaN for
        each series or window that contains a missing value.
    %(dim)s

    Returns
    -------
    xarray.DataArray
        The spectral entropy, in nats unless it is normalised. Divide by ln 2 to convert to bits.

    Raises
    ------
    ValueError
        If an argument is invalid, or if the series or a window is too short for the settings.
    MemoryError
        If the result would not fit in memory. This is checked before any work is done, and the
        message suggests settings that would fit.

    See Also
    --------
    svd_entropy : The entropy of the singular values of the templates.
    sampen : An entropy that also responds to nonlinear structure.

    Notes
    -----
    Let p be the one-sided periodogram of `x` minus its mean, with no taper and no averaging, scaled
    to sum to 1. Then, summing over the frequencies::

        H = -sum(p ln p)

    A longer series has more frequencies, so compare only series of equal length and sampling rate,
    even if the result is normalised. The periodogram of white noise is not flat but random, so its
    entropy is about 0.42 nats below the maximum.

    The result is NaN for a constant series, and for one with a missing value. IAAFT surrogates keep
    the spectrum, so `surrogate_test` does not accept them for this measure.

    References
    ----------
    T. Inouye, K. Shinosaki, H. Sakamoto, S. Toi, S. Ukai, A. Iyama, Y. Katsuda and M. Hirano,
    "Quantification of EEG irregularity by use of the entropy of the power spectrum",
    Electroencephalogr. Clin. Neurophysiol. 79, 204-210 (1991).
    https://doi.org/10.1016/0013-4694(91)90138-T

    Examples
    --------
    Two sine waves of equal power have an entropy of ln 2:

    >>> import numpy as np
    >>> import irregularity as ir
    >>> phase = 2 * np.pi * np.arange(1000) / 1000
    >>> round(float(ir.spectral_entropy(np.sin(10 * phase) + np.sin(25 * phase))), 6)
    0.693147
    >>> noise = np.random.default_rng(0).normal(size=1000)
    >>> round(float(ir.spectral_entropy(noise, normalize=True)), 2)
    0.93
    """
    return evaluate(
        spectral_entropy,
        x=x,
        normalize=normalize,
        window=window,
        step=step,
        align=align,
        nan_policy=nan_policy,
        dim=dim,
    )
