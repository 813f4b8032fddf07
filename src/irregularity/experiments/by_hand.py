"""Entropies and orbits computed step by step, as one would by hand."""

from __future__ import annotations

import numpy as np
import xarray as xr

from irregularity.experiments.parameter_docs import MEASURE_SETTINGS
from irregularity.runtime import checks
from irregularity.runtime.docstrings import fill_docstring
from irregularity.series.intake import SeriesLike, as_series

__all__ = ["logistic_orbit", "matching_pairs", "template_matches"]

MAX_SAMPLES = 200  # The result lists every pair of templates.
MAX_STEPS = 100_000


@checks.explain_keywords
@fill_docstring(MEASURE_SETTINGS)
def template_matches(x: SeriesLike, m: int, r: float) -> xr.Dataset:
    """Compute the approximate entropy (ApEn) of a short series, with every intermediate step.

    Parameters
    ----------
    x : array_like, pandas.Series or xarray.DataArray
        One numeric time series of m + 1 to 200 samples, with no missing values.
    m : int
        Embedding dimension (template length), at least 1.
    %(r)s

    Returns
    -------
    xarray.Dataset
        The dimension ``length`` holds the two template lengths, m and m + 1. ``template`` and
        ``other`` number the templates by their first sample, from 0.

        - ``x`` (sample): the series.
        - ``match`` (length, template, other): whether the two templates match.
        - ``matches`` (length, template): the number of matches, including the template itself.
        - ``share`` (length, template): the fraction C(i) of the templates that match. It is NaN for
          the last template of length m + 1, which would run past the end of the series.
        - ``phi`` (length): Φ, the mean of ln C(i).
        - ``apen``: Φ(m) - Φ(m + 1), in nats.

    See Also
    --------
    apen : The same value for a series of any length, computed much faster.

    Notes
    -----
    The calculation follows the definition of ApEn in Pincus (1991) literally.

    References
    ----------
    Pincus (1991), PNAS 88, 2297.
    https://doi.org/10.1073/pnas.88.6.2297

    Examples
    --------
    >>> template_matches([1, 2, 1, 2, 5], m=1, r=0.5).matches.values
    array([[2, 2, 2, 2, 1],
           [2, 1, 2, 1, 0]])
    """
    m = checks.integer("m", m, 1)
    r = checks.non_negative("r", r)
    series = as_series(x, None, "raise")
    if series.alphabet is not None or len(series.values) > 1 or not m < len(series) <= MAX_SAMPLES:
        raise ValueError(
            f"With `m={m}`, `x` must be one series of {m + 1} to {MAX_SAMPLES} numbers for every "
            "step to be shown. Pass such a series, or use ir.apen or ir.sampen."
        )
    values = series.values[0]
    templates = np.lib.stride_tricks.sliding_window_view(np.append(values, np.nan), m + 1)
    close = np.abs(templates[:, None] - templates[None, :]) <= r
    match = np.stack([close[..., :m].all(axis=-1), close.all(axis=-1)])
    counts = match.sum(axis=-1)
    fractions = np.where(
        counts > 0, counts / np.array([[len(templates)], [len(templates) - 1]]), np.nan
    )
    phi = np.nanmean(np.log(fractions), axis=1)
    dims = ("length", "template")
    return xr.Dataset(
        {
            "x": ("sample", values.copy()),
            "match": ((*dims, "other"), match),
            "matches": (dims, counts),
            "share": (dims, fractions),
            "phi": ("length", phi, {"units": "nats"}),
            "apen": ((), phi[0] - phi[1], {"units": "nats"}),
        },
        {"length": [m, m + 1], "m": m, "r": r},
    )


@checks.explain_keywords
@fill_docstring(MEASURE_SETTINGS)
def matching_pairs(x: SeriesLike, m: int, r: float) -> xr.Dataset:
    """Compute the sample entropy (SampEn) of a short series, with every intermediate step.

    Parameters
    ----------
    x : array_like, pandas.Series or xarray.DataArray
        One numeric time series of m + 1 to 200 samples, with no missing values.
    m : int
        Embedding dimension (template length), at least 1.
    %(r)s

    Returns
    -------
    xarray.Dataset
        The dimension ``length`` holds the two template lengths, m and m + 1. ``template`` and
        ``other`` number the N - m templates that have a next sample, from 0.

        - ``x`` (sample): the series.
        - ``match`` (length, template, other): whether the two templates match.
        - ``B`` (template): the running total of the pairs that match at length m, after each
          template up to this one has been compared with all later ones.
        - ``A`` (template): the same total at length m + 1.
        - ``sampen``: ln(B / A) of the final totals, in nats. It is NaN if B is 0, and otherwise
          infinite if A is 0.

    See Also
    --------
    sampen : The same value for a series of any length, computed much faster.
    template_matches : The steps of approximate entropy.

    References
    ----------
    Richman and Moorman (2000), Am. J. Physiol. Heart Circ. Physiol. 278, H2039.
    https://doi.org/10.1152/ajpheart.2000.278.6.H2039

    Examples
    --------
    >>> pairs = matching_pairs([1, 2, 1, 2, 1, 5], m=1, r=0.5)
    >>> pairs.B.values, pairs.A.values
    (array([2, 3, 4, 4, 4]), array([1, 2, 2, 2, 2]))
    """
    has_next_sample = slice(None, -1)
    steps = template_matches(x, m, r)[["x", "match"]]
    steps = steps.isel(template=has_next_sample, other=has_next_sample)
    total_b, total_a = np.triu(steps["match"].values, 1).sum(axis=-1).cumsum(axis=-1)
    with np.errstate(divide="ignore", invalid="ignore"):
        entropy = np.log(total_b[-1] / total_a[-1])
    return steps.assign(
        B=("template", total_b), A=("template", total_a), sampen=((), entropy, {"units": "nats"})
    )


@checks.explain_keywords
def logistic_orbit(R: float, start: float, steps: int) -> xr.DataArray:
    """Iterate the logistic map x -> R x (1 - x) from a given initial value.

    Parameters
    ----------
    R : float
        The control parameter, from 0 to 4.
    start : float
        The initial value, from 0 to 1.
    steps : int
        The number of iterations, from 1 to 100,000.

    Returns
    -------
    xarray.DataArray
        The initial value and the value after each iteration, along the dimension ``step``.

    See Also
    --------
    irregularity.signals.logistic : An orbit from a random start, without its transient.

    Examples
    --------
    >>> logistic_orbit(2, 0.2, 2).values.round(4)
    array([0.2   , 0.32  , 0.4352])
    """
    growth = checks.between("R", R, 0, 4)
    orbit = [checks.between("start", start, 0, 1)]
    for _ in range(checks.integer_between("steps", steps, 1, MAX_STEPS)):
        orbit.append(growth * orbit[-1] * (1 - orbit[-1]))
    attrs = {"R": growth, "simulated": f"logistic map from x = {orbit[0]:g}"}
    return xr.DataArray(orbit, {"step": np.arange(len(orbit))}, "step", "x", attrs)
