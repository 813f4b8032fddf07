"""Numerical tests for the four features that the paper describes in its Fig. 1."""

from __future__ import annotations

import numpy as np
import xarray as xr

from irregularity import datasets
from irregularity.experiments.jones2008 import arrhythmia
from irregularity.runtime import checks, progress
from irregularity.runtime.reliability import deliberate_settings

# A feature is present if its value lies strictly between these bounds.
BOUNDS = {
    "peak": (0.6, 0.8),
    "coverage": (0.99, np.inf),
    "hidden peak": (1, np.inf),
    "second scale": (1, np.inf),
}


def measure_features(beats: xr.DataArray) -> list[float]:
    """Return the value of each feature for one record, in the order of `BOUNDS`."""
    fine = arrhythmia.entropies_at_paper_settings(beats).swap_dims(m="seconds")
    coarse = arrhythmia.coarsened(beats)["rH"]
    before, during, after = (
        fine["rH_max"].sel(seconds=slice(*ends)) for ends in ((0, 0.2), (0.2, 0.4), (0.4, 0.5))
    )
    return [
        round(float(fine["rH"].idxmax()), 6),
        float(fine["coverage"][-1]),
        float(during.max() / np.maximum(before.min(), after.min())),
        float(coarse[4] / coarse[3]),
    ]


@deliberate_settings
@checks.explain_keywords
def survey() -> xr.Dataset:
    """Look for the four features of Fig. 1 of Jones (2008) in each available record.

    The paper shows one unnamed record of the Sudden Cardiac Death Holter Database ("sddb"). This
    survey shows how typical its features are.

    Each record becomes a string of symbols, with one letter for each time bin of 32 ms: no beat, a
    normal beat or a ventricular beat. A context is the run of letters from which the next letter is
    predicted. The relative transition entropy rH is the information about the next letter that is
    gained by making the context one letter longer. It is an average over all contexts, and
    ``rH_max`` is the largest gain for any one context that occurs more than 300 times.

    Returns
    -------
    xarray.Dataset
        The attribute ``absent`` names the records that were unavailable.

        - ``value`` (record, feature): the number by which each feature is judged.
        - ``present`` (record, feature): whether that number meets the rule in the Notes.

    Raises
    ------
    irregularity.datasets.UnavailableError
        If no record is available.

    See Also
    --------
    figure1, coarsened

    Notes
    -----
    The paper describes the features only in words, so these rules are ours. Each time below is the
    duration of the context.

    - "peak": rH is highest between 0.6 and 0.8 s.
    - "coverage": at more than 99% of the positions in the string, the previous 35 letters form a
      context that occurs more than 300 times.
    - "hidden peak": the highest ``rH_max`` from 0.2 to 0.4 s exceeds the minima on both sides,
      which are taken before 0.2 s and from 0.4 to 0.5 s. The value is its ratio to the higher
      minimum.
    - "second scale": when each block of 12 letters is replaced with one letter (see `coarsened`),
      rH is higher at 1.54 s (four blocks) than at 1.15 s (three blocks). The value is their ratio.

    References
    ----------
    Jones (2008), Phys. Rev. Lett. 100, 208702.
    https://doi.org/10.1103/PhysRevLett.100.208702
    """
    absent: dict[str, datasets.UnavailableError] = {}

    def try_record(name: str) -> list[float]:
        try:
            return measure_features(datasets.beats("sddb", name))
        except datasets.UnavailableError as reason:
            absent[name] = reason
            return []

    names = datasets.records("sddb")
    values = np.array([row for row in progress.map_with_progress(names, try_record) if row])
    if not len(values):
        raise absent[names[0]]
    low, high = np.transpose(list(BOUNDS.values()))
    dims = ("record", "feature")
    return xr.Dataset(
        {"value": (dims, values), "present": (dims, (low < values) & (values < high))},
        {"record": [name for name in names if name not in absent], "feature": list(BOUNDS)},
        {"credit": datasets.credit("sddb"), "absent": " ".join(sorted(absent))},
    )
