"""Two simulated groups whose hormones differ in pattern, and not in mean or SD."""

from __future__ import annotations

from functools import lru_cache

import numpy as np
import xarray as xr

from irregularity.experiments.applications.groups import records_dataset, standardise
from irregularity.experiments.labels import simulation_attrs
from irregularity.measures.apen import apen
from irregularity.measures.cross_apen import cross_apen
from irregularity.runtime import checks
from irregularity.runtime.arrays import FloatArray
from irregularity.runtime.docstrings import fill_docstring
from irregularity.runtime.reliability import deliberate_settings
from irregularity.series.provenance import result_attrs
from irregularity.signals.hormones import hormone_levels

SAMPLES_PER_DAY = 144


@lru_cache(maxsize=8)  # The orderly group does not change with the altered group's settings.
def _simulate_group(disorder: float, coupling: float, seeds: tuple[int, ...]) -> FloatArray:
    """Return the hormone levels, with the axes (subject, hormone, time)."""
    return np.array(
        [
            hormone_levels(SAMPLES_PER_DAY, disorder, coupling, checks.random_generator(seed))
            for seed in seeds
        ]
    )


@deliberate_settings
@fill_docstring()
def hormone_entropies(
    disorder: float = 0.2, coupling: float = 1.0, *, subjects: int = 12, seed: int = 0
) -> xr.Dataset:
    """Compute ApEn and cross-ApEn of two simulated hormones in an orderly and an altered group.

    Hormone secretion is an application of approximate entropy (ApEn) that Pincus's talk "Randomness
    and serial irregularity" describes. One hormone (the driver) stimulates the other (the
    follower), and both are sampled every 10 minutes for a day. The groups are designed to differ in
    ApEn and cross-ApEn but not in mean or standard deviation, so the result is not evidence about
    real hormones.

    Cross approximate entropy (cross-ApEn) is low if the templates (runs of m samples) of one series
    are common in the other, and continue there in the same way.

    Parameters
    ----------
    disorder : float, default 0.2
        Irregularity of the driver in the altered group, from 0 (nearly even pulses) to 1 (only
        random bursts). It is 0 in the orderly group.
    coupling : float, default 1.0
        How closely the follower responds to the driver in the altered group, from 0 (not at all) to
        1 (fully). It is 1 in the orderly group.
    subjects : int, default 12
        Number of subjects in each group, from 2 to 1,000. No subject is in both groups.
    %(seed)s

    Returns
    -------
    xarray.Dataset
        There is one ``record`` for each subject. The entropies are in nats, with m = 1 and a
        tolerance of 0.2 standard deviations.

        - ``apen``, ``mean``, ``sd`` (record): ApEn, the mean and the standard deviation of the
          driver.
        - ``follower_apen``, ``follower_mean``, ``follower_sd`` (record): the same for the follower.
        - ``cross_apen`` (record): cross-ApEn of the standardised pair, with templates from the
          driver and ``correction="floor"``, which counts a template that has no match as having
          one.

        The coordinate ``group`` is "orderly" or "altered". Pass a subject's coordinate ``seed`` to
        `irregularity.signals.hormone_pair` to simulate that subject's series.

    See Also
    --------
    contrast, signals.hormone_pair

    References
    ----------
    Pincus, "Randomness and serial irregularity", slides of a talk.
    """
    subjects = checks.integer_between("subjects", subjects, 2, 1000)
    seeds = checks.spawn_seeds(seed, 2 * subjects)
    alteration = checks.probability("disorder", disorder), checks.probability("coupling", coupling)
    orderly_seeds = tuple(seeds[:subjects])
    altered_seeds = tuple(seeds[subjects:])
    pairs = np.concatenate(
        [_simulate_group(0.0, 1.0, orderly_seeds), _simulate_group(*alteration, altered_seeds)]
    )
    values = {}
    scaled = []
    for hormone, prefix in enumerate(("", "follower_")):
        rows = pairs[:, hormone]
        scaled.append(xr.DataArray(standardise(rows), dims=("record", "time")))
        values[f"{prefix}apen"] = apen(scaled[-1], 1, 0.2, dim="time")
        values |= {f"{prefix}mean": rows.mean(axis=1), f"{prefix}sd": rows.std(axis=1)}
    values["cross_apen"] = cross_apen(scaled[0], scaled[1], 1, 0.2, dim="time", correction="floor")
    coords = {
        "record": np.arange(1, 2 * subjects + 1),
        "group": np.repeat(["orderly", "altered"], subjects),
        "seed": seeds,
    }
    attrs = result_attrs({}, disorder=disorder, coupling=coupling)
    return records_dataset(values, coords, attrs | simulation_attrs("a toy pair of hormones", seed))
