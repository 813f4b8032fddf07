"""Monte Carlo studies of the choice of m, r and N, which the paper leaves open."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from typing import Any

import numpy as np
import xarray as xr

from irregularity import signals
from irregularity.engine.sweep import sweep_parts
from irregularity.experiments.labels import NATS, simulation_attrs
from irregularity.experiments.parameter_docs import MEASURE_SETTINGS, PROCESS_PARAMETERS
from irregularity.experiments.pincus1991.theorems import mass_within
from irregularity.measures.apen import apen
from irregularity.runtime import checks, progress
from irregularity.runtime.arrays import FloatArray
from irregularity.runtime.docstrings import fill_docstring
from irregularity.runtime.reliability import deliberate_settings

PROCESSES: dict[str, Callable[[int, int], xr.DataArray]] = {
    "white noise": lambda n, seed: signals.noise(n, "white", seed),
    "AR(1), 0.5": lambda n, seed: signals.ar1(n, 0.5, seed),
    "AR(1), 0.9": lambda n, seed: signals.ar1(n, 0.9, seed),
    "MIX(0.1)": lambda n, seed: signals.mix(n, 0.1, seed),
    "MIX(0.4)": lambda n, seed: signals.mix(n, 0.4, seed),
    "MIX(0.9)": lambda n, seed: signals.mix(n, 0.9, seed),
    "logistic, 3.8": lambda n, seed: signals.logistic(n, 3.8, seed=seed),
    "Henon, 1.0": lambda n, seed: signals.henon(n, 1.0, seed=seed),
}
MEASURES = ["apen", "sampen"]
LENGTHS = (60, 100, 200, 300, 500, 1000)
SPREAD_SAMPLES = 450_000  # One series this long is split into runs of each length.
LONG_RUN_SAMPLES = 50_000
MAP_ORDERS = (0, 1, 2, 3, 4)
MAP_TOLERANCES = (0.01, 0.02, 0.03, 0.05, 0.07, 0.1, 0.15, 0.2, 0.3, 0.5, 0.7, 1.0)
COMB_CELLS = 2**18
COMB_TOLERANCES = 2.0 ** np.arange(-17.5, -0.9, 0.5)
COMB_SAMPLES = 30_000


@lru_cache(maxsize=3)  # It holds an ensemble, its smaller preview, and the long run.
def _realisations(process: str, n: int, replicates: int, seed: int) -> FloatArray:
    seeds = checks.spawn_seeds(seed, replicates)
    return np.array([PROCESSES[process](n, run_seed).values for run_seed in seeds])


@deliberate_settings
@checks.explain_keywords
@fill_docstring(MEASURE_SETTINGS, PROCESS_PARAMETERS)
def estimator_spread(
    process: str = "white noise",
    m: int = 2,
    r_sd: float = 0.2,
    *,
    replicates: int = 100,
    seed: int = 0,
) -> xr.Dataset:
    """Estimate the bias and standard deviation of ApEn and SampEn by Monte Carlo simulation.

    The section "Future Direction" of Pincus (1991) suggests such error estimates, but reports none.

    Parameters
    ----------
    %(process)s
    %(m)s
    %(r_sd)s
    replicates : int, default 100
        Number of simulated series, from 2 to 10,000.
    %(seed)s

    Returns
    -------
    xarray.Dataset
        ``measure`` is "apen" or "sampen", and the series length ``N`` runs from 60 to 1,000.

        - ``mean``, ``sd`` (measure, N): the mean and standard deviation of the finite values, in
          nats.
        - ``long_run`` (measure): the value for one series of 50,000 samples. For ApEn with a large
          m or a small r, even this value is biased low.
        - ``bias`` (measure, N): ``mean - long_run``.
        - ``undefined`` (measure, N): the fraction of the replicates whose value is inf or NaN.

    See Also
    --------
    convergence : Compare ApEn with its exact limit.

    References
    ----------
    Pincus (1991), PNAS 88, 2297.
    https://doi.org/10.1073/pnas.88.6.2297
    """
    m = checks.integer("m", m, 0)
    r_sd = checks.non_negative("r_sd", r_sd)
    ensemble_seed, long_run_seed = checks.spawn_seeds(seed, 2)
    replicates = checks.integer_between("replicates", replicates, 2, 10_000)
    x = _realisations(
        checks.one_of("process", process, PROCESSES), LENGTHS[-1], replicates, ensemble_seed
    )

    def measure_rows(rows: FloatArray) -> FloatArray:
        cube = sweep_parts(rows, MEASURES, m=m, r_sd=r_sd, dim=1).variables
        return np.array([cube[name].values.ravel() for name in MEASURES])

    values = np.ma.masked_invalid(
        progress.map_with_progress(LENGTHS, lambda n: measure_rows(x[:, :n]))
    )
    mean, sd = (
        statistic.filled(np.nan).T for statistic in (values.mean(-1), values.std(-1, ddof=1))
    )
    long_run = measure_rows(_realisations(process, LONG_RUN_SAMPLES, 1, long_run_seed))
    dims = ("measure", "N")
    return xr.Dataset(
        {
            "mean": (dims, mean, NATS),
            "sd": (dims, sd, NATS),
            "bias": (dims, mean - long_run, NATS),
            "undefined": (dims, np.ma.getmaskarray(values).mean(axis=-1).T),
            "long_run": ("measure", long_run[:, 0], NATS),
        },
        {"measure": MEASURES, "N": list(LENGTHS), "m": m, "r": ((), r_sd, {"units": "SD"})},
        simulation_attrs(f"{replicates} runs of {process}", seed, title=process),
    )


def sd_of_apen(
    process: str, seed: int, lengths: Sequence[int] = LENGTHS, sd: str = "process"
) -> FloatArray:
    """Return the standard deviation of ApEn(2, r) over runs of each length.

    r is 0.2 times the standard deviation of the whole process if `sd` is "process", and of each run
    if it is "sample".
    """
    x = PROCESSES[process](SPREAD_SAMPLES, seed).values
    tolerance: dict[str, Any] = {"r": 0.2 * x.std()} if sd == "process" else {"r_sd": 0.2}
    return np.array(
        [apen(x.reshape(-1, n), 2, **tolerance, dim=1).values.std(ddof=1) for n in lengths]
    )


@deliberate_settings
@checks.explain_keywords
@fill_docstring(PROCESS_PARAMETERS)
def relative_consistency(
    first: str = "MIX(0.1)",
    second: str = "MIX(0.9)",
    n: int = 1000,
    *,
    replicates: int = 5,
    seed: int = 0,
) -> xr.Dataset:
    """Compare the ApEn and SampEn of two processes over a grid of m and r.

    Two processes are relatively consistent over a range of embedding dimensions m and tolerances r
    if the same process has the higher entropy throughout that range. The term is from application
    (vii) of Pincus and Singer (1996).

    Parameters
    ----------
    %(first)s
    %(second)s
    n : int, default 1000
        Number of samples in each series, from 10 to 100,000.
    replicates : int, default 5
        Number of simulated series of each process, from 1 to 1,000.
    %(seed)s

    Returns
    -------
    xarray.Dataset
        The embedding dimension ``m`` runs from 0 to 4, and the tolerance ``r`` from 0.01 to 1
        standard deviation.

        - ``mean`` (measure, process, m, r): the mean over the replicates, in nats.
        - ``difference`` (measure, m, r): the mean of `second` minus that of `first`. It is NaN
          where SampEn is not finite in some replicate.

    See Also
    --------
    flip_flop : Two processes whose order keeps changing.

    References
    ----------
    Pincus and Singer (1996), PNAS 93, 2083.
    https://doi.org/10.1073/pnas.93.5.2083
    """
    n = checks.integer_between("n", n, 10, 100_000)
    replicates = checks.integer_between("replicates", replicates, 1, 1000)
    names = [checks.one_of("first", first, PROCESSES), checks.one_of("second", second, PROCESSES)]
    seeds = checks.spawn_seeds(seed, 2)
    x = np.array([_realisations(name, n, replicates, seeds[i]) for i, name in enumerate(names)])
    cube, axes, _ = sweep_parts(x, MEASURES, m=MAP_ORDERS, r_sd=MAP_TOLERANCES, dim=2)
    mean = np.array([cube[name].values.mean(axis=1)[..., 0, 0] for name in MEASURES])
    finite = np.where(np.isfinite(mean), mean, np.nan)
    return xr.Dataset(
        {
            "mean": (("measure", "process", "m", "r"), mean, NATS),
            "difference": (("measure", "m", "r"), finite[:, 1] - finite[:, 0], NATS),
        },
        {"m": axes["m"], "r": axes["r"], "measure": MEASURES, "process": names, "N": n},
        simulation_attrs(f"{replicates} runs of each process", seed),
    )


@cache
def _comb_densities() -> tuple[FloatArray, FloatArray]:
    """Return the two densities' cell probabilities on [0, 1], and their exact ApEn at each r."""
    x = (np.arange(COMB_CELLS) + 0.5) / COMB_CELLS
    # Each stage keeps a quarter of the support, and is 16 times finer than the stage before.
    # The stages are applied to the two densities alternately.
    teeth = [x * 4 * 16**stage % 1 < 0.25 for stage in range(4)]
    supports = np.array([teeth[0] & teeth[2], (x < 0.5) & teeth[1] & teeth[3]])
    masses = supports / supports.sum(axis=1, keepdims=True)
    limits = [
        [
            -np.log(mass_within(mass, r * COMB_CELLS, np.flatnonzero(mass))).mean()
            for r in COMB_TOLERANCES
        ]
        for mass in masses
    ]
    return masses, np.array(limits)


@deliberate_settings
@checks.explain_keywords
@fill_docstring()
def flip_flop(seed: int = 0) -> xr.Dataset:
    """Simulate two i.i.d. processes whose order by ApEn reverses repeatedly as r shrinks.

    Each process draws independent and identically distributed (i.i.d.) samples, and which of the
    two has the higher approximate entropy (ApEn) depends on the tolerance r. Application (vii) of
    Pincus and Singer (1996) describes such a "flip-flop pair" without constructing it. This
    construction is our own.

    Parameters
    ----------
    %(seed)s

    Returns
    -------
    xarray.Dataset
        ``process`` is "A" or "B", and ``r`` is the absolute tolerance.

        - ``limit`` (process, r): the exact ApEn from `theorem2`, in nats.
        - ``apen`` (process, r): ApEn of 30,000 samples, with m = 0.
        - ``left``, ``right`` (process, tooth): the ends of the intervals on which each density is
          uniform. The shorter list is padded with NaN.

    See Also
    --------
    relative_consistency : The same comparison for ordinary processes.

    Notes
    -----
    Each density is a comb of intervals ("teeth"), and each tooth is a finer comb. Once r is small
    enough to resolve a comb, matches are four times as probable as they would otherwise be, so the
    ApEn of that process is lower by ln 4. The ApEn of process A starts ln 2 above that of B, and
    their combs are resolved alternately, so the order reverses at each of four stages. With
    infinitely many stages it would reverse infinitely often.

    References
    ----------
    Pincus and Singer (1996), PNAS 93, 2083.
    https://doi.org/10.1073/pnas.93.5.2083
    """
    masses, limits = _comb_densities()
    rng = checks.random_generator(seed)
    samples = []
    tooth_edges = np.full((2, 2, COMB_CELLS // 128), np.nan)
    for process, mass in enumerate(masses):
        drawn = rng.choice(np.flatnonzero(mass), COMB_SAMPLES)
        samples.append((drawn + rng.random(COMB_SAMPLES)) / COMB_CELLS)
        changes = np.flatnonzero(np.diff(mass > 0, prepend=False, append=False)) / COMB_CELLS
        tooth_edges[:, process, : len(changes) // 2] = changes[::2], changes[1::2]
    dims = ("process", "r")
    tooth_dims = ("process", "tooth")
    return xr.Dataset(
        {
            "limit": (dims, limits.copy(), NATS),
            "apen": (dims, apen(np.array(samples), 0, COMB_TOLERANCES, dim=1).values, NATS),
            "left": (tooth_dims, tooth_edges[0]),
            "right": (tooth_dims, tooth_edges[1]),
        },
        {"process": ["A", "B"], "r": COMB_TOLERANCES},
        simulation_attrs("two combs", seed),
    )
