"""Theorems 1 to 3: the limit of ApEn for long series, computed from a process's distribution."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from irregularity import signals
from irregularity.experiments.labels import NATS, simulation_attrs
from irregularity.experiments.parameter_docs import DENSITY_PARAMETERS
from irregularity.kernels import markov
from irregularity.measures.apen import apen
from irregularity.runtime import checks, progress
from irregularity.runtime.arrays import FloatArray
from irregularity.runtime.docstrings import fill_docstring
from irregularity.runtime.reliability import deliberate_settings

THREE_STATE_CHAIN = ((0, 1, 0), (0, 0, 1), (2 / 3, 0, 1 / 3))
PROCESSES = ("ar1", "mix", "chain")
LENGTHS = (30, 100, 300, 1000, 3000, 10_000)
MASS_TOLERANCE = 0.01  # How far the integral of a density may be from 1.


def mass_within(mass: FloatArray, radius: float, indices: ArrayLike | None = None) -> FloatArray:
    """Return the probability within `radius` cells of each cell's centre, along the first axis.

    A cell that is partly in range counts in proportion. `indices` selects the centres to use.
    """
    count = len(mass)
    below = np.cumsum(mass, axis=0)
    below -= mass
    centres = (np.arange(count) if indices is None else np.asarray(indices)) + 0.5

    def cumulative_mass(position: FloatArray) -> FloatArray:
        cell = position.clip(0, count - 1).astype(int)
        total = mass[cell]  # This is a copy, so it can be modified in place.
        total *= (position - cell).clip(0, 1).reshape(-1, *[1] * (mass.ndim - 1))
        total += below[cell]
        return total

    inside = cumulative_mass(centres + radius)
    inside -= cumulative_mass(centres - radius)
    return inside


def _discretise(
    density: Callable[..., ArrayLike], r: float, support: tuple[float, float], cells: int, ndim: int
) -> tuple[FloatArray, float]:
    """Return the probability of each grid cell, and the tolerance in units of cells."""
    low, high = map(float, support)
    if not (math.isfinite(high - low) and low < high and checks.non_negative("r", r) > 0):
        raise ValueError(
            "`r` must be positive, and `support` must be a finite interval (low, high) with low "
            "< high."
        )
    width = (high - low) / cells
    centres = low + width * (np.arange(cells) + 0.5)
    values = np.asarray(density(*np.meshgrid(*[centres] * ndim, indexing="ij")), float)
    mass = np.broadcast_to(values, (cells,) * ndim) * width**ndim
    if not (mass >= 0).all() or abs(mass.sum() - 1) > MASS_TOLERANCE:
        raise ValueError(
            f"`density` integrates to {mass.sum():.4g} over `support={support}`, or is negative "
            "there. Pass a probability density, and a `support` that is just wide enough to "
            "contain it."
        )
    return mass / mass.sum(), r / width


def _expected_log(mass: FloatArray, probabilities: FloatArray) -> float:
    """Return the mean of ``log(probabilities)``, weighted by `mass`."""
    # Far out in a tail, rounding can leave a probability of 0.
    positive = (mass > 0) & (probabilities > 0)
    return float((mass[positive] * np.log(probabilities[positive])).sum())


@checks.explain_keywords
@fill_docstring(DENSITY_PARAMETERS)
def theorem1(
    density: Callable[[FloatArray, FloatArray], ArrayLike],
    r: float,
    support: tuple[float, float],
    *,
    cells: int = 400,
) -> float:
    """Compute the limit of ApEn(1, r) for a stationary process (Theorem 1 of Pincus 1991).

    ApEn(1, r) is approximate entropy with the embedding dimension m = 1 and the tolerance r.

    Parameters
    ----------
    density : callable
        The joint probability density of two successive samples, as ``density(x, y)``. It must
        accept arrays.
    %(r)s
    %(support)s
    cells : int, default 400
        Resolution of the numerical integration, from 2 to 4,000. The density is treated as constant
        on each square of a `cells` × `cells` grid.

    Returns
    -------
    float
        The approximate entropy of an infinitely long series, in nats.

    Raises
    ------
    ValueError
        If the density is negative, or does not integrate to 1 over `support` to within 0.01.

    See Also
    --------
    theorem2 : The special case of independent samples.
    convergence : Compare the limit with simulations.

    Notes
    -----
    This evaluates Eq. 14 of Pincus (1991). If (X, Y) and (X', Y') are independent pairs of
    successive samples, then::

        ApEn(1, r) = -E ln P(|Y' - Y| <= r  given  |X' - X| <= r)

    References
    ----------
    Pincus (1991), PNAS 88, 2297.
    https://doi.org/10.1073/pnas.88.6.2297
    """
    mass, radius = _discretise(
        density, r, support, checks.integer_between("cells", cells, 2, 4000), 2
    )
    marginal = mass.sum(axis=1)
    joint = mass_within(mass_within(mass, radius).T, radius).T
    return _expected_log(marginal, mass_within(marginal, radius)) - _expected_log(mass, joint)


@checks.explain_keywords
@fill_docstring(DENSITY_PARAMETERS)
def theorem2(
    density: Callable[[FloatArray], ArrayLike],
    r: float,
    support: tuple[float, float],
    *,
    cells: int = 20_000,
) -> float:
    """Compute the limit of ApEn(m, r) for independent samples (Theorem 2 of Pincus 1991).

    ApEn(m, r) is approximate entropy with the embedding dimension m and the tolerance r.

    Parameters
    ----------
    density : callable
        The probability density of one sample, as ``density(x)``. It must accept an array.
    %(r)s
    %(support)s
    cells : int, default 20000
        Resolution of the numerical integration, from 2 to 10 million. The density is treated as
        constant on each of this many intervals.

    Returns
    -------
    float
        The approximate entropy of an infinitely long series, in nats. It is the same for every
        embedding dimension m.

    Raises
    ------
    ValueError
        If the density is negative, or does not integrate to 1 over `support` to within 0.01.

    See Also
    --------
    theorem1 : The limit for dependent samples.
    convergence : Compare the limit with simulations.

    Notes
    -----
    This evaluates Eq. 15 of Pincus (1991). If X and X' are independent samples, then ``ApEn(m, r) =
    -E ln P(|X' - X| <= r)``.

    References
    ----------
    Pincus (1991), PNAS 88, 2297.
    https://doi.org/10.1073/pnas.88.6.2297

    Examples
    --------
    >>> round(theorem2(lambda x: 1 / 12**0.5, 0.18, (-(3**0.5), 3**0.5)), 5)
    2.29599
    """
    mass, radius = _discretise(
        density, r, support, checks.integer_between("cells", cells, 2, 10**7), 1
    )
    return -_expected_log(mass, mass_within(mass, radius))


def theorem3(matrix: ArrayLike) -> float:
    """Compute the limit of ApEn for a Markov chain (Theorem 3 of Pincus 1991).

    Parameters
    ----------
    matrix : array_like
        The transition matrix. Entry (i, j) is the probability of moving from state i to state j.

    Returns
    -------
    float
        The approximate entropy of an infinitely long series, in nats. It equals the entropy rate of
        the chain, which is the entropy of the next state given the current one.

    Raises
    ------
    ValueError
        If the matrix is not stochastic, or has no unique stationary distribution π.

    See Also
    --------
    markov_entropy : Exact entropies of a Markov source of any order.
    convergence : Compare the limit with simulations.

    Notes
    -----
    This evaluates Eq. 16 of Pincus (1991). For any m ≥ 1, and any r below the smallest distance
    between states, ``ApEn = -Σ π(x) p(x, y) ln p(x, y)``, where p is the transition matrix and π(x)
    is the long-run probability of state x.

    References
    ----------
    Pincus (1991), PNAS 88, 2297.
    https://doi.org/10.1073/pnas.88.6.2297

    Examples
    --------
    >>> round(theorem3([[0, 1, 0], [0, 0, 1], [2 / 3, 0, 1 / 3]]), 6)
    0.272792
    """
    rows = markov.check_transition_matrix(matrix)[0]
    return 0.0 - _expected_log(markov.stationary_distribution(rows)[:, None] * rows, rows)


def _bivariate_normal(phi: float) -> Callable[[FloatArray, FloatArray], FloatArray]:
    """Return the joint density of two standard normal variables with correlation `phi`."""
    conditional_variance = 1 - phi**2
    scale = 2 * math.pi * math.sqrt(conditional_variance)
    return lambda x, y: (
        np.exp(-(x * x - 2 * phi * x * y + y * y) / (2 * conditional_variance)) / scale
    )


@deliberate_settings
@checks.explain_keywords
@fill_docstring()
def convergence(
    process: str,
    r: float = 0.18,
    *,
    phi: float = 0.6,
    matrix: ArrayLike = THREE_STATE_CHAIN,
    replicates: int = 10,
    seed: int = 0,
) -> xr.Dataset:
    """Simulate the convergence of ApEn(1, r, N) to the limits of Theorems 1 to 3 in Pincus (1991).

    ApEn(1, r, N) is the approximate entropy of N samples, with the embedding dimension m = 1 and
    the tolerance r. Each theorem states its limit as N grows, for one kind of process.

    Parameters
    ----------
    process : {'ar1', 'mix', 'chain'}
        'ar1' is a Gaussian first-order autoregressive, or AR(1), process (Theorem 1). 'mix' is
        independent uniform samples, which the paper calls MIX(1) (Theorem 2). 'chain' is a Markov
        chain (Theorem 3).
    r : float, default 0.18
        Absolute tolerance. The first two processes have a standard deviation of 1. The tolerance is
        ignored for the chain, whose states match only if they are equal.
    phi : float, default 0.6
        Coefficient of the AR(1) process, from -0.99 to 0.99.
    matrix : array_like, optional
        Transition matrix of the Markov chain. The default is the paper's three-state example.
    replicates : int, default 10
        Number of simulated series, from 2 to 1,000.
    %(seed)s

    Returns
    -------
    xarray.Dataset
        The series length ``N`` runs from 30 to 10,000.

        - ``limit``: the value that the theorem predicts, in nats.
        - ``mean``, ``sd`` (N): the mean and standard deviation of ApEn over the replicates.
        - ``example`` (time): the first 150 samples of one replicate.

    See Also
    --------
    theorem1, theorem2, theorem3

    References
    ----------
    Pincus (1991), PNAS 88, 2297.
    https://doi.org/10.1073/pnas.88.6.2297
    """
    seeds = checks.spawn_seeds(seed, checks.integer_between("replicates", replicates, 2, 1000))
    if checks.one_of("process", process, PROCESSES) == "ar1":
        limit = theorem1(_bivariate_normal(checks.between("phi", phi, -0.99, 0.99)), r, (-5, 5))
        runs = [signals.ar1(LENGTHS[-1], phi, run_seed) for run_seed in seeds]
    elif process == "mix":
        limit = theorem2(lambda _: 1 / math.sqrt(12), r, (-math.sqrt(3), math.sqrt(3)))
        runs = [signals.mix(LENGTHS[-1], 1, run_seed) for run_seed in seeds]
    else:
        limit = theorem3(matrix)
        r = 0.0
        runs = [signals.markov_chain(LENGTHS[-1], matrix, run_seed) for run_seed in seeds]
    x = np.array([run.values for run in runs])
    if process == "chain":
        x = x + 1  # The paper numbers the states from 1.
    values = np.array(
        progress.map_with_progress(LENGTHS, lambda n: apen(x[:, :n], 1, r, dim=1).values)
    )
    title = runs[0].attrs["title"]
    return xr.Dataset(
        {
            "limit": ((), limit, NATS),
            "mean": ("N", values.mean(axis=1), NATS),
            "sd": ("N", values.std(axis=1, ddof=1), NATS),
            "example": ("time", x[0, :150]),
        },
        {"N": list(LENGTHS), "m": 1, "r": r},
        simulation_attrs(title, seed, title=title, theorem=PROCESSES.index(process) + 1),
    )
