"""The MIX(p) process: Fig. 1, and the counterexample to the correlation dimension."""

from __future__ import annotations

import numpy as np
import xarray as xr

from irregularity.engine.sweep import sweep
from irregularity.experiments.labels import NATS, provenance_attrs, simulation_attrs
from irregularity.experiments.parameter_docs import MEASURE_SETTINGS
from irregularity.measures.apen import apen
from irregularity.runtime import checks, progress
from irregularity.runtime.docstrings import fill_docstring
from irregularity.runtime.reliability import deliberate_settings
from irregularity.series.intake import SeriesLike
from irregularity.signals import mix

FIGURE_1_SETTINGS = ((0.1, 1000), (0.18, 300), (0.18, 1000), (0.18, 3000))  # (r, N)
SCALING_TOLERANCES = 2.0 ** np.arange(-10, 1.1, 0.5)  # In standard deviations.
MIN_MEAN_MATCHES = 10  # Per template.


@deliberate_settings
@checks.explain_keywords
@fill_docstring()
def figure1(seed: int = 0) -> xr.Dataset:
    """Reproduce Fig. 1 of Pincus (1991): approximate entropy of the MIX(p) process against p.

    MIX(p) is a sinusoid in which each sample is replaced by noise with probability p. One
    realisation of 3,000 samples is simulated at each of 100 values of p from 0 to 1.

    Parameters
    ----------
    %(seed)s

    Returns
    -------
    xarray.Dataset
        The dimension ``setting`` holds the figure's four combinations of tolerance and series
        length, which are also the coordinates ``r`` and ``N``.

        - ``apen`` (setting, p): approximate entropy in nats, with m = 2 and the tolerance r, of the
          first N samples.
        - ``mean``, ``sd`` (p): the mean and standard deviation of each realisation.

    See Also
    --------
    signals.mix : The MIX(p) process.
    apen : Approximate entropy.

    References
    ----------
    Pincus (1991), PNAS 88, 2297.
    https://doi.org/10.1073/pnas.88.6.2297
    """
    probabilities = np.linspace(0, 1, 100)
    seeds = checks.spawn_seeds(seed, len(probabilities))
    x = np.array(
        [mix(3000, p, run_seed).values for p, run_seed in zip(probabilities, seeds, strict=True)]
    )

    def apen_at(setting: tuple[float, int]) -> np.ndarray:
        r, n = setting
        return apen(x[:, :n], 2, r, dim=1).values

    values = progress.map_with_progress(FIGURE_1_SETTINGS, apen_at)
    return xr.Dataset(
        {
            "apen": (("setting", "p"), values, NATS),
            "mean": ("p", x.mean(axis=1)),
            "sd": ("p", x.std(axis=1)),
        },
        {
            "p": probabilities,
            "setting": [f"r = {r}, N = {n}" for r, n in FIGURE_1_SETTINGS],
            "r": ("setting", [r for r, _ in FIGURE_1_SETTINGS]),
            "N": ("setting", [n for _, n in FIGURE_1_SETTINGS]),
        },
        simulation_attrs("MIX(p)", seed),
    )


@deliberate_settings
@checks.explain_keywords
@fill_docstring(MEASURE_SETTINGS)
def scaling(x: SeriesLike, max_m: int = 4) -> xr.Dataset:
    """Compute the correlation sum and approximate entropy (ApEn) as the tolerance shrinks.

    The correlation sum C is the fraction of the pairs of templates (runs of m samples) that match
    within the tolerance r. The correlation dimension is the slope of ln C against ln r as r tends
    to 0. Here r runs from about 0.001 to 2 standard deviations of the series. Applied to MIX(p),
    this reproduces the counterexample in Pincus (1991): a random process whose correlation
    dimension is 0. MIX(p) is a sine wave in which each sample is replaced by noise with probability
    p.

    Parameters
    ----------
    %(x)s
    max_m : int, default 4
        Highest embedding dimension m, from 1 to 10.

    Returns
    -------
    xarray.Dataset
        Every variable has the dimensions (m, r).

        - ``correlation_sum``: C, the fraction of the pairs of templates that match.
        - ``slope``: d ln C / d ln r, the local estimate of the correlation dimension. It is NaN
          next to a tolerance at which no pair matches.
        - ``apen``: ApEn in nats.
        - ``enough``: whether a template of length m + 1 has at least 10 matches on average.

    See Also
    --------
    correlation_sum : The correlation sum at any tolerance.

    Notes
    -----
    Eq. 3 of the paper counts the match of each template with itself, but the correlation sum here
    does not. Such self-matches keep C above 1/N, so that every process, and not only MIX(p), would
    reach a slope of 0.

    References
    ----------
    Pincus (1991), PNAS 88, 2297.
    https://doi.org/10.1073/pnas.88.6.2297
    """
    orders = np.arange(checks.integer_between("max_m", max_m, 1, 10) + 1)
    cube = sweep(x, m=orders, r_sd=SCALING_TOLERANCES).squeeze(("window", "time"), drop=True)
    if cube["apen"].ndim > 2:
        raise ValueError("`x` has several channels. Pass one series.")
    # SampEn's count of extended matches at order m - 1 is the count of matches of length m.
    pairs = cube["sampen_extended"].values
    templates = cube.attrs["samples"] - orders[:, None]
    sums = (pairs / (templates * (templates - 1) / 2))[:-1]
    slopes = np.gradient(
        np.log(np.where(sums > 0, sums, np.nan)), np.log(SCALING_TOLERANCES), axis=1
    )
    dims = ("m", "r")
    return xr.Dataset(
        {
            "correlation_sum": (dims, sums),
            "slope": (dims, slopes),
            "apen": (dims, cube["apen"].values[1:], NATS),
            "enough": (dims, (2 * pairs / templates >= MIN_MEAN_MATCHES)[1:]),
        },
        {"m": orders[1:], "r": cube["r"].variable},
        provenance_attrs(x, samples=cube.attrs["samples"]),
    )
