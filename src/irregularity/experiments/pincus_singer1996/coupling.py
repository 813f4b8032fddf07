"""Cross-ApEn (Definition 5) of two real-valued chaotic series, one driven by the other."""

from __future__ import annotations

from functools import lru_cache

import numpy as np
import xarray as xr

from irregularity import signals
from irregularity.experiments.labels import NATS, simulation_attrs
from irregularity.experiments.parameter_docs import MEASURE_SETTINGS
from irregularity.measures.apen import apen
from irregularity.measures.cross_apen import cross_apen
from irregularity.measures.cross_sampen import cross_sampen
from irregularity.runtime import checks
from irregularity.runtime.arrays import FloatArray
from irregularity.runtime.docstrings import fill_docstring
from irregularity.runtime.reliability import deliberate_settings

COUPLINGS = np.linspace(0, 1, 21).round(2)
DRIVER_R = 3.7
FOLLOWER_R = 4.0
TRANSIENT = 100  # The number of initial samples to discard.


@lru_cache(maxsize=1)
def _orbits(n: int, seed: int) -> tuple[FloatArray, FloatArray]:
    """Return the driving series, and the driven series at each coupling."""
    driver_seed, follower_seed = checks.spawn_seeds(seed, 2)
    u = signals.logistic(n + TRANSIENT, DRIVER_R, seed=driver_seed).values
    v = np.empty((len(u), len(COUPLINGS)))
    v[0] = checks.random_generator(follower_seed).uniform(0.1, 0.9)
    for t in range(1, len(u)):
        v[t] = (1 - COUPLINGS) * FOLLOWER_R * v[t - 1] * (1 - v[t - 1]) + COUPLINGS * u[t]
    return u[TRANSIENT:], v[TRANSIENT:].T


@deliberate_settings
@checks.explain_keywords
@fill_docstring(MEASURE_SETTINGS)
def coupled_maps(
    m: int = 1, r: float = 0.05, n: int = 1000, *, as_bits: bool = False, seed: int = 0
) -> xr.Dataset:
    """Compute cross-ApEn and cross-SampEn of two logistic maps as their coupling increases.

    Cross approximate entropy (cross-ApEn) is low if the templates (runs of m samples) of one series
    are common in the other, and continue there in the same way. Cross-SampEn is the counterpart for
    sample entropy. This illustrates the extension of Definition 5 in Pincus and Singer (1996) to
    real-valued series. The pair of maps is our own example.

    Parameters
    ----------
    %(m)s
    %(r)s
    n : int, default 1000
        Number of samples in each series, from 10 to 100,000.
    as_bits : bool, default False
        Convert each sample to a bit first, which is 1 above 0.7. Templates then match only if they
        are equal, and `r` is ignored.
    %(seed)s

    Returns
    -------
    xarray.Dataset
        ``coupling`` holds 21 values of the coupling strength c from 0 to 1. The entropies are in
        nats.

        - ``u`` (time): the driving series.
        - ``v`` (coupling, time): the driven series.
        - ``unmatched`` (coupling): the number of templates of u that have no match in v.
        - ``cross_apen`` (coupling): cross-ApEn, which is NaN if any template is unmatched.
        - ``floored`` (coupling): cross-ApEn with ``correction="floor"``, which counts a template
          that has no match as having one, so it is always defined.
        - ``cross_sampen`` (coupling): cross-SampEn.
        - ``apen``: ApEn of u alone.

    See Also
    --------
    cross_apen, cross_sampen

    Notes
    -----
    u is the logistic map at R = 3.7, and ``v[t] = (1 - c) 4 v[t-1] (1 - v[t-1]) + c u[t]``. A
    template can match at any time in the other series. These measures therefore show whether two
    series contain the same patterns, and not whether the patterns are simultaneous.

    References
    ----------
    Pincus and Singer (1996), PNAS 93, 2083.
    https://doi.org/10.1073/pnas.93.5.2083
    """
    m = checks.integer("m", m, 0)
    r = checks.non_negative("r", r)
    u, v = _orbits(checks.integer_between("n", n, 10, 100_000), checks.integer("seed", seed, 0))
    if checks.boolean("as_bits", as_bits):
        u = (u > 0.7).astype(float)
        v = (v > 0.7).astype(float)
        r = 0.5
    floored = cross_apen(u, v, m, r, dim=-1, correction="floor")
    unmatched = floored["unmatched"].values
    return xr.Dataset(
        {
            "u": ("time", u.copy()),
            "v": (("coupling", "time"), v.copy()),
            "cross_apen": ("coupling", np.where(unmatched > 0, np.nan, floored), NATS),
            "floored": ("coupling", floored.values, NATS),
            "unmatched": ("coupling", unmatched),
            "cross_sampen": ("coupling", cross_sampen(u, v, m, r, dim=-1).values, NATS),
            "apen": ((), float(apen(u, m, r)), NATS),
        },
        {"coupling": COUPLINGS, "m": m, "r": r},
        simulation_attrs("coupled logistic maps", seed),
    )
