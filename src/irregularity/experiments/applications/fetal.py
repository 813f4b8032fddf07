"""Fetal heart rate in labour, compared with the pH of the umbilical cord blood at birth."""

from __future__ import annotations

import numpy as np
import xarray as xr

from irregularity import datasets
from irregularity.experiments.applications.groups import measure_records
from irregularity.experiments.parameter_docs import MEASURE_SETTINGS, SIMULATED_DATA_SEED
from irregularity.runtime import checks
from irregularity.runtime.docstrings import fill_docstring
from irregularity.runtime.reliability import deliberate_settings

TRACE_SECONDS = 1800
PLAUSIBLE_BPM = (50, 210)
MAX_LOW_PH = 7.05  # No record has a pH between 7 and 7.2.


@fill_docstring(SIMULATED_DATA_SEED)
def labour_trace(record: str | int, *, simulated: bool = False, seed: int = 0) -> xr.DataArray:
    """Load the fetal heart rate in the last half hour of the first stage of labour.

    Parameters
    ----------
    record : str or int
        A name from ``irregularity.datasets.records("ctu-uhb-ctgdb")``.
    %(simulated)s
    %(seed)s

    Returns
    -------
    xarray.DataArray
        The heart rate in bpm at 1 Hz, which is every fourth sample of the recording. Rates outside
        50 to 210 bpm are NaN. If the record has no second stage of labour, its last half hour is
        used. The attribute ``ph`` is the pH of the umbilical cord blood at birth.

    Raises
    ------
    irregularity.datasets.UnavailableError
        If a recording is not on disk and cannot be downloaded.

    See Also
    --------
    fetal_entropies, datasets.fetal_heart
    """
    labour = datasets.fetal_heart(record, simulated=simulated, seed=seed)
    end = labour.sizes["time"] if np.isnan(labour.second_stage) else int(4 * labour.second_stage)
    trace = labour["heart_rate"][end - 4 * TRACE_SECONDS : end : 4]
    trace.values[(trace.values < PLAUSIBLE_BPM[0]) | (trace.values > PLAUSIBLE_BPM[1])] = np.nan
    return trace.assign_attrs(ph=labour.ph)


@deliberate_settings
@fill_docstring(MEASURE_SETTINGS, SIMULATED_DATA_SEED)
def fetal_entropies(
    m: int = 2,
    r: float | None = None,
    *,
    r_sd: float | None = None,
    most_missing: float = 1.0,
    simulated: bool = False,
    seed: int = 0,
) -> xr.Dataset:
    """Compute ApEn of fetal heart rate for 15 births with low cord pH and 15 with normal pH.

    Fetal distress is an application of approximate entropy (ApEn) that Pincus's talk "Randomness
    and serial irregularity" mentions. A low pH of the umbilical cord blood at birth is a sign of
    distress. Each series is half an hour of heart rate during labour, from `labour_trace`.

    Parameters
    ----------
    %(m)s
    r : float, optional
        Tolerance in beats per minute. Pass either `r` or `r_sd`.
    r_sd : float, optional
        Tolerance as a fraction of each trace's standard deviation. If neither is given,
        ``r_sd=0.2`` is used. A trace with large temporary falls in heart rate then has a wider
        tolerance, and so a lower ApEn.
    most_missing : float, default 1.0
        Maximum fraction of missing samples. The results for a trace with more are NaN. ApEn is
        biased low when few samples remain.
    %(simulated)s
    %(seed)s

    Returns
    -------
    xarray.Dataset
        There is one ``record`` for each birth, in order of increasing pH.

        - ``apen`` (record): ApEn in nats.
        - ``sd`` (record): the standard deviation of the heart rate.

        The coordinates are ``ph``, ``group`` ("low pH" or "normal pH"), ``missing`` (the fraction
        of missing samples) and ``n`` (the number of samples).

    Raises
    ------
    irregularity.datasets.UnavailableError
        If a recording is not on disk and cannot be downloaded.

    See Also
    --------
    contrast, labour_trace

    References
    ----------
    Pincus, "Randomness and serial irregularity", slides of a talk.
    """
    most_missing = checks.probability("most_missing", most_missing)
    names = datasets.records("ctu-uhb-ctgdb")
    loaded = {name: labour_trace(name, simulated=simulated, seed=seed) for name in names}
    traces = dict(sorted(loaded.items(), key=lambda entry: entry[1].ph))
    ph = [trace.ph for trace in traces.values()]
    coords = {
        "group": ["low pH" if cord_ph <= MAX_LOW_PH else "normal pH" for cord_ph in ph],
        "ph": ph,
        "missing": [np.isnan(trace.values).mean() for trace in traces.values()],
    }
    measured = measure_records(traces, "apen", coords, m=m, r=r, r_sd=r_sd)
    for values in measured.data_vars.values():
        values.values[measured["missing"].values > most_missing] = np.nan
    return measured.assign_attrs(most_missing=most_missing)
