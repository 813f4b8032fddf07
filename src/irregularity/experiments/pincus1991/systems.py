"""The Rossler, logistic and Henon systems: Table 1, and ApEn against the control parameter."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np
import xarray as xr

from irregularity.experiments.labels import NATS, simulation_attrs
from irregularity.experiments.parameter_docs import MEASURE_SETTINGS, SYSTEM_PARAMETERS
from irregularity.measures.apen import apen
from irregularity.runtime import checks, progress
from irregularity.runtime.arrays import FloatArray
from irregularity.runtime.docstrings import fill_docstring
from irregularity.runtime.reliability import deliberate_settings
from irregularity.signals.dynamics import SYSTEMS, simulate_orbits


class TableRow(NamedTuple):
    """A row of Table 1, as published."""

    system: str
    R: float  # The control parameter.
    moments: tuple[float, float]  # The mean and standard deviation of the series.
    narrow: tuple[float, float, float]  # ApEn with the smaller tolerance, at each of LENGTHS.
    wide: tuple[float, float, float]  # The same with the larger tolerance.


LENGTHS = (300, 1000, 3000)
NOISE = {"rossler": 0.1, "logistic": 0.0, "henon": 0.0}
# The table's two tolerances for each system.
TABLE_TOLERANCES = {"rossler": (0.5, 1.0), "logistic": (0.025, 0.05), "henon": (0.05, 0.1)}
PUBLISHED_TABLE = (
    TableRow("rossler", 0.7, (-1.278, 5.266), (0.207, 0.236, 0.238), (0.254, 0.281, 0.276)),
    TableRow("rossler", 0.8, (-1.128, 4.963), (0.398, 0.445, 0.459), (0.429, 0.449, 0.448)),
    TableRow("rossler", 0.9, (-1.027, 4.762), (0.508, 0.608, 0.624), (0.511, 0.505, 0.508)),
    TableRow("logistic", 3.5, (0.647, 0.210), (0.0, 0.0, 0.0), (0.0, 0.0, 0.0)),
    TableRow("logistic", 3.6, (0.646, 0.221), (0.229, 0.229, 0.230), (0.205, 0.206, 0.204)),
    TableRow("logistic", 3.8, (0.643, 0.246), (0.425, 0.429, 0.445), (0.424, 0.427, 0.442)),
    TableRow("henon", 0.8, (0.352, 0.622), (0.337, 0.385, 0.394), (0.357, 0.376, 0.385)),
    TableRow("henon", 1.0, (0.254, 0.723), (0.386, 0.449, 0.459), (0.478, 0.483, 0.486)),
)
# A published value agrees if it is within this many SDs of the ensemble's mean, plus
# ROUNDING_ERROR.
MAX_ERROR_SD = 3
ROUNDING_ERROR = 0.005
PARAMETER_RANGES = {"rossler": (0.5, 1.0), "logistic": (3.4, 4.0), "henon": (0.0, 1.0)}
PARAMETER_COUNT = 101
DIAGRAM_POINTS = 400
DIAGRAM_COLUMNS = 451  # The figure has just over one pixel for each cell of the diagram.
DIAGRAM_ROWS = 160
DIAGRAM_SAMPLES = 2000


def _compare_with_ensemble(
    prefix: str, dims: tuple[str, ...], printed: FloatArray, ensemble: FloatArray
) -> xr.Dataset:
    """Compare published values with an ensemble, whose last axis is the initial condition."""
    mean = ensemble.mean(axis=-1)
    sd = ensemble.std(axis=-1, ddof=1)
    agrees = np.abs(printed - mean) <= MAX_ERROR_SD * sd + ROUNDING_ERROR
    units = {} if prefix else NATS
    values = {"published": printed, "mean": mean, "sd": sd}
    variables = {prefix + name: xr.Variable(dims, array, units) for name, array in values.items()}
    return xr.Dataset(variables | {f"{prefix}agrees": xr.Variable(dims, agrees)})


@deliberate_settings
@checks.explain_keywords
@fill_docstring()
def table1(seed: int = 0, *, starts: int = 100) -> xr.Dataset:
    """Reproduce Table 1 of Pincus (1991): ApEn of the Rossler, logistic and Henon systems.

    The table lists the approximate entropy (ApEn), the mean and the standard deviation (SD) of
    eight series. ApEn uses m = 2, two tolerances r and three series lengths N. The paper omits the
    initial conditions, so each published value is compared with an ensemble of series that start
    from random ones.

    Parameters
    ----------
    %(seed)s
    starts : int, default 100
        Number of random initial conditions for each row, from 2 to 10,000.

    Returns
    -------
    xarray.Dataset
        Each ``row`` has the coordinates ``system`` and ``R``, the control parameter. ``r_choice``
        is "narrow" or "wide", and the coordinate ``r`` holds those two tolerances for each row.

        - ``published`` (row, r_choice, N): ApEn as printed, in nats.
        - ``mean``, ``sd`` (row, r_choice, N): the mean and SD of ApEn over the ensemble.
        - ``agrees`` (row, r_choice, N): whether the published value is within 3 SD + 0.005 of the
          ensemble's mean.
        - ``moment_published``, ``moment_mean``, ``moment_sd``, ``moment_agrees`` (row, moment): the
          same four variables for the mean and the SD of the 3,000 samples.
        - ``difference``, ``difference_sd`` (r_choice, N): the ensemble's mean and SD of
          ``abs(ApEn(N) / ApEn(3000) - 1)``, averaged over the rows. The row of the periodic
          logistic map (R = 3.5), whose ApEn is about 0, contributes 0 to that average.

    See Also
    --------
    bifurcation : ApEn over the whole range of the control parameter.

    Notes
    -----
    The Rossler equations diverge as printed, so those rows use the corrected equations of
    `irregularity.signals.rossler`.

    References
    ----------
    Pincus (1991), PNAS 88, 2297.
    https://doi.org/10.1073/pnas.88.6.2297
    """
    starts = checks.integer_between("starts", starts, 2, 10_000)

    def simulate_row(job: tuple[TableRow, int]) -> tuple[FloatArray, FloatArray]:
        row, row_seed = job
        x = simulate_orbits(
            row.system, LENGTHS[-1], np.full(starts, row.R), NOISE[row.system], row_seed
        )
        values = progress.map_with_progress(
            LENGTHS, lambda n: apen(x[:, :n], 2, TABLE_TOLERANCES[row.system], dim=1).values
        )
        return np.transpose(values, (2, 0, 1)), np.array([x.mean(axis=1), x.std(axis=1, ddof=1)])

    jobs = list(zip(PUBLISHED_TABLE, checks.spawn_seeds(seed, len(PUBLISHED_TABLE)), strict=True))
    results = progress.map_with_progress(jobs, simulate_row)
    entropies, moments = map(np.array, zip(*results, strict=True))
    printed = np.array([(row.narrow, row.wide) for row in PUBLISHED_TABLE])
    table = _compare_with_ensemble("", ("row", "r_choice", "N"), printed, entropies)
    printed = np.array([row.moments for row in PUBLISHED_TABLE])
    table.update(_compare_with_ensemble("moment_", ("row", "moment"), printed, moments))
    relative_differences = np.abs(entropies / entropies[:, :, -1:] - 1)
    # A relative difference is meaningless for the periodic row, whose ApEn is about 0.
    relative_differences[np.abs(entropies[:, :, -1]).max(axis=(1, 2)) < ROUNDING_ERROR] = 0
    table["difference"] = ("r_choice", "N"), relative_differences.mean(axis=0).mean(axis=-1)
    table["difference_sd"] = (
        ("r_choice", "N"),
        relative_differences.mean(axis=0).std(axis=-1, ddof=1),
    )
    return table.assign_coords(
        row=[f"{SYSTEMS[row.system][0]} {row.R}" for row in PUBLISHED_TABLE],
        system=("row", [row.system for row in PUBLISHED_TABLE]),
        R=("row", [row.R for row in PUBLISHED_TABLE]),
        r=(("row", "r_choice"), [TABLE_TOLERANCES[row.system] for row in PUBLISHED_TABLE]),
        r_choice=["narrow", "wide"],
        N=list(LENGTHS),
        moment=["mean", "sd"],
    ).assign_attrs(simulation_attrs(f"{starts} starts for each system", seed, starts=starts))


@lru_cache(maxsize=1)  # Changing m or r does not need new orbits.
def _orbits_over_range(
    system: str, n: int, noise: float, seed: int
) -> tuple[FloatArray, FloatArray]:
    parameters = np.linspace(*PARAMETER_RANGES[system], PARAMETER_COUNT).round(6)
    return parameters, simulate_orbits(system, n, parameters, noise, seed)


def _peak_heights(row: FloatArray) -> FloatArray:
    """Return the heights of the local maxima above the mean, refined by parabolic interpolation.

    The result is cut, or padded with NaN, to `DIAGRAM_POINTS` values.
    """
    before = row[:-2]
    centre = row[1:-1]
    after = row[2:]
    is_peak = (centre > before) & (centre >= after) & (centre > row.mean())
    before = before[is_peak]
    centre = centre[is_peak]
    after = after[is_peak]
    heights = centre - (after - before) ** 2 / (8 * (before - 2 * centre + after))
    return np.append(heights, np.full(DIAGRAM_POINTS, np.nan))[:DIAGRAM_POINTS]


@deliberate_settings
@checks.explain_keywords
@fill_docstring(MEASURE_SETTINGS, SYSTEM_PARAMETERS)
def bifurcation(
    system: str, n: int = 1000, m: int = 2, r: float = 0.05, *, noise: float = 0.0, seed: int = 0
) -> xr.Dataset:
    """Compute approximate entropy (ApEn) against the control parameter of a dynamical system.

    This extends Table 1 of Pincus (1991) from two or three values of the control parameter R to
    101.

    Parameters
    ----------
    %(system)s
    n : int, default 1000
        Number of samples at each value of R, from 10 to 100,000.
    %(m)s
    %(r)s
    %(noise)s
    %(seed)s

    Returns
    -------
    xarray.Dataset
        The entropy, and the points of a bifurcation diagram, which shows the values that the system
        visits at each R.

        - ``apen`` (R): ApEn in nats.
        - ``visited`` (R, point): up to 400 samples of a map, or peak heights of the Rossler
          system's y variable, padded with NaN.

    See Also
    --------
    bifurcation_diagram : A finer diagram, as an image.
    table1 : The published values.

    References
    ----------
    Pincus (1991), PNAS 88, 2297.
    https://doi.org/10.1073/pnas.88.6.2297
    """
    checks.one_of("system", system, PARAMETER_RANGES)
    n = checks.integer_between("n", n, 10, 100_000)
    noise = checks.non_negative("noise", noise)
    parameters, rows = _orbits_over_range(system, n, noise, checks.integer("seed", seed, 0))
    visited = (
        np.array([_peak_heights(row) for row in rows])
        if system == "rossler"
        else rows[:, :DIAGRAM_POINTS]
    )
    entropy = apen(rows, checks.integer("m", m, 0), checks.non_negative("r", r), dim=1)
    long_name = "peaks of y" if system == "rossler" else "x"
    return xr.Dataset(
        {
            "apen": ("R", entropy.values, NATS),
            "visited": (("R", "point"), visited.copy(), {"long_name": long_name}),
        },
        {"R": parameters.copy(), "m": m, "r": r, "N": n},
        simulation_attrs(SYSTEMS[system][0], seed, noise=noise),
    )


@checks.explain_keywords
@fill_docstring(SYSTEM_PARAMETERS)
def bifurcation_diagram(system: str, *, noise: float = 0.0, seed: int = 0) -> xr.DataArray:
    """Compute the bifurcation diagram of a dynamical system as a two-dimensional histogram.

    A bifurcation diagram shows the values that a system visits at each value of its control
    parameter R. The systems are those of Table 1 in Pincus (1991). The paper itself has no such
    diagram.

    Parameters
    ----------
    %(system)s
    %(noise)s
    %(seed)s

    Returns
    -------
    xarray.DataArray
        Counts with the dimensions (value, R), of size 160 by 451. Each column is the histogram of
        2,000 samples of a map, or of the peak heights in 2,000 samples of the Rossler system's y
        variable. The column of an orbit that diverges is all zeros.

    See Also
    --------
    bifurcation : Approximate entropy over the same range of R.

    References
    ----------
    Pincus (1991), PNAS 88, 2297.
    https://doi.org/10.1073/pnas.88.6.2297
    """
    checks.one_of("system", system, PARAMETER_RANGES)
    parameters = np.linspace(*PARAMETER_RANGES[system], DIAGRAM_COLUMNS)
    rows = simulate_orbits(system, DIAGRAM_SAMPLES, parameters, noise, seed)
    visited = np.array([_peak_heights(row) for row in rows]) if system == "rossler" else rows
    low = np.nanmin(visited)
    high = np.nanmax(visited)
    span = low - 0.02 * (high - low), high + 0.02 * (high - low)
    counts = [np.histogram(row[np.isfinite(row)], DIAGRAM_ROWS, span)[0] for row in visited]
    centres = np.linspace(*span, 2 * DIAGRAM_ROWS + 1)[1::2]
    long_name = "peaks of y" if system == "rossler" else "x"
    return xr.DataArray(
        np.transpose(counts).astype(np.int32),
        {"value": ("value", centres, {"long_name": long_name}), "R": parameters},
        ("value", "R"),
        "visits",
        simulation_attrs(SYSTEMS[system][0], seed, noise=noise),
    )
