"""Recordings of exercise on a bicycle."""

from __future__ import annotations

import numpy as np
import xarray as xr

from irregularity.datasets import actes, fetch, parsers, registry, stand_ins
from irregularity.datasets.lookup import SIMULATION_PARAMETERS, Record, add_credit, locate_record
from irregularity.datasets.registry import CYCLING_POWER, EXERCISE, RIDE_FILE, RIDES
from irregularity.io import fit
from irregularity.io.annotations import SECONDS
from irregularity.runtime.docstrings import fill_docstring
from irregularity.series.cleaning import mark_gaps

RIDE_TITLES = {
    "graded": "graded test",
    "intervals": "ride with long efforts",
    "hard": "hard road ride",
    "long": "long road ride",
}


def exercise_test(subject: int | str) -> xr.Dataset:
    """Load a graded exercise test on a cycle ergometer, from the ACTES database.

    Parameters
    ----------
    subject : int or str
        The number of the subject, from 1 to 18.

    Returns
    -------
    xarray.Dataset
        The RR interval ``rr`` (ms), oxygen uptake ``vo2`` (L/min) and ``power`` (W) at each beat.
        ``time`` is in seconds from the start of the effort. Missing intervals are NaN, and
        outliers are not removed.

    Raises
    ------
    UnavailableError
        If a file is not on disk and cannot be downloaded.

    See Also
    --------
    indoor_ride : A ride with power, heart rate and cadence.
    credit : The citation for the database, "actes-cycloergometer-exercise".
    """
    database = registry.find(EXERCISE)
    name = registry.record_name(database, subject, "subject")
    test = actes.read_subject(locate_record(database, name)[0], int(name))
    return add_credit(test, database, f"ACTES subject {name}")


def indoor_ride() -> xr.Dataset:
    """Load a 38-minute ride on an indoor trainer, with two ten-minute efforts.

    Returns
    -------
    xarray.Dataset
        ``power`` (W), ``heart_rate`` (beats/min) and ``cadence`` (rev/min) at 1 Hz, along
        ``time`` in seconds. A value that was not recorded is NaN.

    Raises
    ------
    UnavailableError
        If a file is not on disk and cannot be downloaded.

    See Also
    --------
    exercise_test : A graded exercise test with RR intervals.
    cycling_power : Four more rides, of up to several hours.
    read_series : Read your own FIT file.
    credit : The citation for the database, "rides".
    """
    database = registry.find(RIDES)
    ride = fit.read_ride(fetch.locate(database, RIDE_FILE))
    seconds = (ride.time.values - ride.time.values[0]) / np.timedelta64(1, "s")
    ride = ride.assign_coords(time=seconds).reindex(time=np.arange(seconds[-1] + 1))
    ride.time.attrs.update(SECONDS)
    return add_credit(ride, database, "indoor ride")


@fill_docstring(SIMULATION_PARAMETERS)
def cycling_power(ride: str, *, simulated: bool = False, seed: int = 0) -> xr.Dataset:
    """Load one of four bicycle rides that were recorded with a power meter.

    Parameters
    ----------
    ride : {"graded", "intervals", "hard", "long"}
        Which ride to load.

        - "graded": a 37-minute graded test, in which the power rises from 80 W to 320 W by 20 W
          every three minutes. It has no cadence.
        - "intervals": 139 minutes outdoors, with several long efforts and recoveries.
        - "hard": 78 minutes on the road, at a mean power of 275 W.
        - "long": 225 minutes of easy riding on the road, with 55 pauses.
    %(simulated)s
    %(seed)s

    Returns
    -------
    xarray.Dataset
        ``power`` (W), ``heart_rate`` (beats/min) and ``cadence`` (rev/min) at 1 Hz, along
        ``time`` in seconds from the start. A value that was not recorded is NaN, and a power of 0
        means that the rider was not pedalling. Each pause is a jump in time with one NaN in its
        middle, which the coordinate ``inserted`` marks. With ``nan_policy="omit"``, no template
        spans a pause, and the length of a window counts riding time.

    Raises
    ------
    UnavailableError
        If a file is not on disk and cannot be downloaded.

    See Also
    --------
    indoor_ride : A short ride on an indoor trainer.
    mark_gaps : Mark the pauses of your own recording in the same way.
    credit : The citation for the database, "cycling-power".
    terms : The licence of each ride.

    Examples
    --------
    >>> import irregularity as ir
    >>> ride = ir.datasets.cycling_power("long", simulated=True)
    >>> ride.sizes["time"], int(ride["inserted"].sum())
    (13526, 55)
    """
    record = Record(CYCLING_POWER, ride, simulated, seed, "ride")
    seconds, *channels = (
        stand_ins.ride(record.name, seed) if simulated else parsers.ride(record.paths()[0])
    )
    variables = {
        name: ("time", values, {"long_name": name.replace("_", " "), "units": units})
        for (name, units), values in zip(fit.FIELDS.items(), channels, strict=True)
    }
    recorded = xr.Dataset(variables, {"time": ("time", seconds, SECONDS)})
    marked = mark_gaps(recorded["power"])
    with_pauses = recorded.reindex(time=marked["time"].values).assign_coords(marked.coords)
    return record.label(with_pauses.copy(deep=True), RIDE_TITLES[record.name])
