"""Entropy of the EEG during and between epileptic seizures."""

from __future__ import annotations

import xarray as xr

from irregularity import datasets
from irregularity.experiments.applications.groups import measure_records
from irregularity.experiments.parameter_docs import MEASURE_SETTINGS, SIMULATED_DATA_SEED
from irregularity.runtime.docstrings import fill_docstring
from irregularity.runtime.reliability import deliberate_settings


@deliberate_settings
@fill_docstring(MEASURE_SETTINGS, SIMULATED_DATA_SEED)
def eeg_entropies(
    measure: str = "apen", m: int = 2, r_sd: float = 0.2, *, simulated: bool = False, seed: int = 0
) -> xr.Dataset:
    """Compute an entropy of each of the 500 segments in the Bonn EEG data set.

    This tests the statement in Pincus's talk "Randomness and serial irregularity" that approximate
    entropy falls during a seizure.

    Parameters
    ----------
    measure : str, default 'apen'
        The name of any measure that accepts `m` and `r_sd`, such as 'apen' or 'sampen'.
    %(m)s
    %(r_sd)s
    %(simulated)s
    %(seed)s

    Returns
    -------
    xarray.Dataset
        There is one ``record`` for each segment. One variable is named after `measure`, and ``sd``
        is the standard deviation. The coordinate ``n`` is the number of samples, and ``group`` is
        the segment's set: "Z" or "O" (healthy, with eyes open or shut), "F" or "N" (between
        seizures, in the zone where they start or on the opposite side of the brain), or "S" (during
        a seizure).

    Raises
    ------
    irregularity.datasets.UnavailableError
        If a recording is not on disk and cannot be downloaded.

    See Also
    --------
    contrast, datasets.eeg

    Notes
    -----
    The fair comparison is between "F" (the seizure zone between seizures) and "S" (during a
    seizure). "Z" and "O" were recorded on the scalp, and the other sets inside the skull. Each set
    pools five people, so its segments are not independent, and confidence intervals and p-values
    overstate the evidence.

    References
    ----------
    Pincus, "Randomness and serial irregularity", slides of a talk.
    """
    segments = {
        f"{group}{number:03}": datasets.eeg(group, number, simulated=simulated, seed=seed)
        for group in datasets.records("bonn-eeg")
        for number in range(1, 101)
    }
    return measure_records(
        segments, measure, {"group": [name[0] for name in segments]}, m=m, r_sd=r_sd
    )
