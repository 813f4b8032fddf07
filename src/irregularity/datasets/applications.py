"""Recordings for the applications that the papers mention. Each has a simulated substitute."""

from __future__ import annotations

from typing import Any

import numpy as np
import xarray as xr

from irregularity.datasets import parsers, stand_ins
from irregularity.datasets.lookup import SIMULATION_PARAMETERS, Record
from irregularity.runtime import checks
from irregularity.runtime.docstrings import fill_docstring

EEG_SETS = {
    "Z": "healthy, eyes open",
    "O": "healthy, eyes closed",
    "N": "between seizures, opposite side",
    "F": "between seizures, seizure zone",
    "S": "seizure",
}
MOODS = ("cheerful", "relaxed", "sad", "fearful", "worried")
PERIODS = ("before", "after")
ACTIVITIES = ("walking", "jogging")
ROWS_PER_DAY = 11  # a mood diary has ten prompts a day, and one row for the night


def _series(values: Any, name: str, units: str, step: float, clock: str = "s") -> xr.DataArray:
    time = ("time", np.arange(len(values)) * step, {"long_name": "time", "units": clock})
    attrs = {"long_name": name} | ({"units": units} if units else {})
    return xr.DataArray(np.array(values), {"time": time}, "time", name.replace(" ", "_"), attrs)


@fill_docstring(SIMULATION_PARAMETERS)
def eeg(group: str, segment: int = 1, *, simulated: bool = False, seed: int = 0) -> xr.DataArray:
    """Load a 23.6-second segment of single-channel EEG from the Bonn epilepsy database.

    The database may be used for research and education only.

    Parameters
    ----------
    group : {"Z", "O", "N", "F", "S"}
        The set of segments. Z and O are scalp recordings of healthy people with their eyes open
        and closed. The others are intracranial recordings of five patients: between seizures in
        the opposite hemisphere (N), between seizures in the seizure zone (F), and during a
        seizure (S).
    segment : int, default 1
        The number of the segment, from 1 to 100. Several segments come from each person, and the
        assignment was not published, so they must not be treated as independent.
    %(simulated)s
    %(seed)s

    Returns
    -------
    xarray.DataArray
        4,097 samples at 173.61 Hz, along ``time`` in seconds. The attribute ``state`` describes
        the group.

    Raises
    ------
    UnavailableError
        If a file is not on disk and cannot be downloaded.

    See Also
    --------
    credit : The citation for the database, "bonn-eeg".
    terms : Its terms of use.

    References
    ----------
    Andrzejak et al., Phys. Rev. E 64, 061907 (2001).
    https://doi.org/10.1103/PhysRevE.64.061907

    Examples
    --------
    >>> import irregularity as ir
    >>> x = ir.datasets.eeg("S", simulated=True)
    >>> len(x), x.state
    (4097, 'seizure')
    """
    record = Record("bonn-eeg", group, simulated, seed, "group")
    segment = checks.integer_between("segment", segment, 1, 100)
    if simulated:
        rows = stand_ins.eeg_segments(group, seed)
    else:
        rows = parsers.eeg_segments(record.paths()[0])
    series = _series(rows[segment - 1], "EEG", "", 1 / 173.61)
    series.attrs["state"] = EEG_SETS[group]
    return record.label(series, f"Bonn EEG {group}{segment:03}")


@fill_docstring(SIMULATION_PARAMETERS)
def fetal_heart(record: str | int, *, simulated: bool = False, seed: int = 0) -> xr.Dataset:
    """Load a fetal heart rate recording during labour, with the umbilical cord pH at birth.

    Parameters
    ----------
    record : str or int
        The name of the record, from ``records("ctu-uhb-ctgdb")``. There are 30: the 15 with the
        lowest pH in the CTU-UHB database, and 15 drawn from those with a pH of 7.20 or more.
    %(simulated)s
    %(seed)s

    Returns
    -------
    xarray.Dataset
        ``heart_rate`` (bpm) and uterine ``contractions`` at 4 Hz, along ``time`` in seconds. The
        heart rate is NaN where there was no signal. The attribute ``ph`` is the cord pH. The
        attribute ``second_stage`` is the time in seconds at which the second stage of labour
        began, or NaN if the record has no second stage.

    Raises
    ------
    UnavailableError
        If a file is not on disk and cannot be downloaded.

    See Also
    --------
    credit : The citation for the database, "ctu-uhb-ctgdb".
    terms : Its terms of use.

    References
    ----------
    Chudáček et al., BMC Pregnancy Childbirth 14, 16 (2014).
    https://doi.org/10.1186/1471-2393-14-16
    """
    recording = Record("ctu-uhb-ctgdb", record, simulated, seed)
    rate, contractions, ph, second_stage = (
        stand_ins.labour(recording.database.records.index(recording.name), seed)
        if simulated
        else parsers.labour(recording.paths()[0])
    )
    channels = {
        "heart_rate": _series(np.where(rate > 0, rate, np.nan), "fetal heart rate", "bpm", 0.25),
        "contractions": _series(contractions, "contractions", "", 0.25),
    }
    attrs = {"ph": ph, "second_stage": second_stage / 4 if second_stage > 0 else np.nan}
    return recording.label(xr.Dataset(channels, attrs=attrs), f"CTU-UHB {recording.name}")


@fill_docstring(SIMULATION_PARAMETERS)
def luteinizing_hormone(*, simulated: bool = False, seed: int = 0) -> xr.DataArray:
    """Load eight hours of luteinizing hormone (LH) concentrations in one woman's blood.

    Parameters
    ----------
    %(simulated)s
    %(seed)s

    Returns
    -------
    xarray.DataArray
        48 samples, taken 10 minutes apart and rounded to 0.1, along ``time`` in seconds.

    Raises
    ------
    UnavailableError
        If a file is not on disk and cannot be downloaded.

    See Also
    --------
    credit : The citation for the database, "lh".
    terms : Its terms of use.

    References
    ----------
    Diggle, Time Series: A Biostatistical Introduction (1990), table A.1, series 3.
    """
    record = Record("lh", "lh", simulated, seed)
    values = stand_ins.hormone(seed) if simulated else parsers.hormone(record.paths()[0])
    return record.label(_series(values, "LH", "", 600.0), "luteinizing hormone")


@fill_docstring(SIMULATION_PARAMETERS)
def mood(
    person: str | int, period: str = "before", *, simulated: bool = False, seed: int = 0
) -> xr.Dataset:
    """Load the mood diary of a person with residual symptoms of depression.

    Parameters
    ----------
    person : str or int
        The code of the participant, from ``records("mood")``.
    period : {"before", "after"}, default "before"
        Whether to load the diary from before or after the mindfulness therapy. For the control
        group, this is before or after the same time on a waiting list.
    %(simulated)s
    %(seed)s

    Returns
    -------
    xarray.Dataset
        The ratings ``cheerful``, ``relaxed``, ``sad``, ``fearful`` and ``worried``, from 1 to 7.
        ``time`` counts the prompts. Each day has ten prompts and one row for the night, and most
        diaries cover six days. Nights and missed prompts are NaN, except for five ratings in the
        whole database that the source stores in a night's row.

        The attributes are ``neuroticism`` and ``therapy`` (1 for therapy, 0 for the waiting
        list), which are NaN if unknown. ``therapy`` is our interpretation of the source's column
        "informat04".

    Raises
    ------
    UnavailableError
        If a file is not on disk and cannot be downloaded.

    See Also
    --------
    credit : The citation for the database, "mood".
    terms : Its terms of use.

    References
    ----------
    Bringmann et al., PLoS ONE 8, e60188 (2013).
    https://doi.org/10.1371/journal.pone.0060188
    """
    record = Record("mood", person, simulated, seed, "person")
    code = int(record.name)
    period_index = PERIODS.index(checks.one_of("period", period, PERIODS))
    if simulated:
        columns = stand_ins.diary(code, period_index, seed)
    else:
        columns = parsers.diaries(record.paths()[0])[code, period_index]
    rated = np.flatnonzero(np.isfinite([columns[name] for name in MOODS]).any(axis=0))
    end = max(6, rated.max(initial=0) // ROWS_PER_DAY + 1) * ROWS_PER_DAY  # the rest is padding
    diary = xr.Dataset(
        {name: ("time", columns[name][:end].copy(), {"long_name": name}) for name in MOODS},
        {"time": ("time", np.arange(end), {"long_name": "time", "units": "prompts"})},
        {name: float(np.fmax.reduce(columns[name])) for name in ("neuroticism", "therapy")},
    )
    return record.label(diary, f"diary {code}, {period}")


@fill_docstring(SIMULATION_PARAMETERS)
def chloroplast(*, simulated: bool = False, seed: int = 0) -> xr.DataArray:
    """Load the DNA sequence of the chloroplast genome of Arabidopsis thaliana.

    Parameters
    ----------
    %(simulated)s
    %(seed)s

    Returns
    -------
    xarray.DataArray
        154,478 letters along ``time``, which counts the bases from 0. The coordinate ``region``
        is "protein" or "RNA" within an exon of such a gene on either strand, and "non-coding"
        elsewhere. The genome contains a long inverted repeat, so one region occurs twice.

    Raises
    ------
    UnavailableError
        If a file is not on disk and cannot be downloaded.

    See Also
    --------
    credit : The citation for the database, "chloroplast".
    terms : Its terms of use.

    References
    ----------
    Sato et al., DNA Res. 6, 283 (1999). https://doi.org/10.1093/dnares/6.5.283
    """
    record = Record("chloroplast", "NC_000932", simulated, seed)
    bases, region = stand_ins.genome(seed) if simulated else parsers.genome(record.paths()[0])
    series = _series(bases, "base", "", 1, "bases").assign_coords(region=("time", region.copy()))
    return record.label(series, "Arabidopsis chloroplast")


@fill_docstring(SIMULATION_PARAMETERS)
def acceleration(
    person: int | str, activity: str = "walking", *, simulated: bool = False, seed: int = 0
) -> xr.DataArray:
    """Load the acceleration of a phone in a trouser pocket during walking or jogging.

    Parameters
    ----------
    person : int or str
        The number of the participant in the MotionSense database, from 1 to 12.
    activity : {"walking", "jogging"}, default "walking"
        The activity during the recording.
    %(simulated)s
    %(seed)s

    Returns
    -------
    xarray.DataArray
        The magnitude of the acceleration in g, including gravity, along ``time`` in seconds. The
        recordings last 15 to 126 s, and are sampled at 50 Hz.

    Raises
    ------
    UnavailableError
        If a file is not on disk and cannot be downloaded.

    See Also
    --------
    credit : The citation for the database, "motionsense".
    terms : Its terms of use.

    References
    ----------
    Malekzadeh et al., "Mobile sensor data anonymization", IoTDI 2019.
    https://doi.org/10.1145/3302505.3310068
    """
    record = Record("motionsense", person, simulated, seed, "person")
    jogging = checks.one_of("activity", activity, ACTIVITIES) == "jogging"
    if simulated:
        values = stand_ins.acceleration(int(record.name), jogging, seed)
    else:
        values = parsers.acceleration(record.paths()[ACTIVITIES.index(activity)])
    series = _series(values, "acceleration", "g", 0.02)
    return record.label(series, f"person {record.name}, {activity}")


@fill_docstring(SIMULATION_PARAMETERS)
def heart_and_breathing(*, simulated: bool = False, seed: int = 0) -> xr.Dataset:
    """Load 4.7 hours of heart rate and breathing from a sleep laboratory (Santa Fe set B).

    Parameters
    ----------
    %(simulated)s
    %(seed)s

    Returns
    -------
    xarray.Dataset
        One patient's ``heart_rate`` (bpm), ``chest`` volume and blood ``oxygen`` at 2 Hz, along
        ``time`` in seconds. The chest volume and the oxygen are uncalibrated, and they drift.
        Artefacts are not removed: 500 of the heart rates are below 30 bpm.

    Raises
    ------
    UnavailableError
        If a file is not on disk and cannot be downloaded.

    See Also
    --------
    credit : The citation for the database, "santa-fe".
    terms : Its terms of use.

    References
    ----------
    Rigney et al., in Time Series Prediction (1993).
    """
    record = Record("santa-fe", "b", simulated, seed)
    rate, chest, oxygen = (
        stand_ins.sleep(seed)
        if simulated
        else np.hstack([parsers.sleep(path) for path in record.paths()])
    )
    channels = {
        "heart_rate": _series(rate, "heart rate", "bpm", 0.5),
        "chest": _series(chest, "chest volume", "", 0.5),
        "oxygen": _series(oxygen, "blood oxygen", "", 0.5),
    }
    return record.label(xr.Dataset(channels), "Santa Fe set B")
