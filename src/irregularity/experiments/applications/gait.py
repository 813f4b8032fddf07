"""Control entropy of acceleration in walking and jogging (after Bollt et al. 2009, Fig. 10)."""

from __future__ import annotations

import numpy as np
import xarray as xr

from irregularity import datasets
from irregularity.datasets.applications import ACTIVITIES
from irregularity.experiments.applications.groups import measure_records
from irregularity.experiments.parameter_docs import (
    GAIT_PARAMETERS,
    MEASURE_SETTINGS,
    SIMULATED_DATA_SEED,
)
from irregularity.runtime import checks
from irregularity.runtime.arrays import FloatArray
from irregularity.runtime.docstrings import fill_docstring
from irregularity.runtime.reliability import deliberate_settings

STRETCH_SAMPLES = 750  # The shortest recording has 765 samples.
SAMPLING_RATE = 50  # In Hz.
STEP_FREQUENCY_RANGE = (1.25, 3.5)  # In steps per second.


def _samples_per_step(values: FloatArray) -> float:
    """Return the period, in samples, of the highest spectral peak in `STEP_FREQUENCY_RANGE`."""
    power = np.abs(np.fft.rfft(values - values.mean(), 8192))
    hertz = np.fft.rfftfreq(8192, 1 / SAMPLING_RATE)
    return float(
        SAMPLING_RATE / hertz[np.argmax(power * (hertz == hertz.clip(*STEP_FREQUENCY_RANGE)))]
    )


@fill_docstring(GAIT_PARAMETERS, SIMULATED_DATA_SEED)
def gait_stretch(
    person: int | str,
    activity: str = "walking",
    *,
    per_step: int | None = None,
    simulated: bool = False,
    seed: int = 0,
) -> xr.DataArray:
    """Load the middle 15 s of a person's acceleration while walking or jogging.

    Parameters
    ----------
    person : int or str
        The number of the participant, from 1 to 12.
    activity : {'walking', 'jogging'}, default 'walking'
        The activity during which the acceleration was recorded.
    %(per_step)s
    %(simulated)s
    %(seed)s

    Returns
    -------
    xarray.DataArray
        The magnitude of the acceleration in g, over ``time`` in seconds. The attribute ``per_step``
        is the number of samples in one step.

    Raises
    ------
    irregularity.datasets.UnavailableError
        If a recording is not on disk and cannot be downloaded.

    See Also
    --------
    gait_entropies, datasets.acceleration
    """
    recording = datasets.acceleration(person, activity, simulated=simulated, seed=seed)
    values = recording.values[(len(recording) - STRETCH_SAMPLES) // 2 :][:STRETCH_SAMPLES]
    recorded_per_step = _samples_per_step(values)
    if per_step is not None:
        from scipy.signal import resample  # Imported here because it is slow to import.

        steps = STRETCH_SAMPLES / recorded_per_step
        values = resample(
            values, round(checks.integer_between("per_step", per_step, 4, 100) * steps)
        )
    time = (
        "time",
        np.arange(len(values)) * STRETCH_SAMPLES / SAMPLING_RATE / len(values),
        recording["time"].attrs,
    )
    attrs = recording.attrs | {"per_step": recorded_per_step * len(values) / STRETCH_SAMPLES}
    return xr.DataArray(values, {"time": time}, "time", recording.name, attrs)


@deliberate_settings
@fill_docstring(MEASURE_SETTINGS, GAIT_PARAMETERS, SIMULATED_DATA_SEED)
def gait_entropies(
    m: int = 2,
    symbols: int = 8,
    *,
    per_step: int | None = None,
    simulated: bool = False,
    seed: int = 0,
) -> xr.Dataset:
    """Compute the control entropy of acceleration for 12 people, both walking and jogging.

    Control entropy is the sample entropy of the increments, which are the differences between
    successive samples. Fig. 10 of Bollt et al. (2009) shows that control entropy rises with walking
    speed, and falls from the start of running until exhaustion. These participants walked and
    jogged at one pace each, so neither trend can be tested here. Each series is 15 s of
    acceleration, from `gait_stretch`.

    Parameters
    ----------
    %(m)s
    symbols : int, default 8
        Number of symbols to which the increments are converted, by bins that are equally probable
        under a normal distribution.
    %(per_step)s
    %(simulated)s
    %(seed)s

    Returns
    -------
    xarray.Dataset
        There is one ``record`` for each person and activity.

        - ``control_entropy`` (record): control entropy in nats.
        - ``sd`` (record): the standard deviation of the acceleration.

        The coordinates are ``subject``, ``group`` ("walking" or "jogging"), ``per_step`` (the
        number of samples in one step) and ``n`` (the number of samples).

    Raises
    ------
    irregularity.datasets.UnavailableError
        If a recording is not on disk and cannot be downloaded.

    See Also
    --------
    contrast, gait_stretch, control_entropy

    References
    ----------
    Bollt, Skufca and McGregor (2009), Math. Biosci. Eng. 6, 1.
    https://doi.org/10.3934/mbe.2009.6.1
    """
    cases = [
        (person, activity) for activity in ACTIVITIES for person in datasets.records("motionsense")
    ]
    stretches = {
        f"{activity} {person}": gait_stretch(
            person, activity, per_step=per_step, simulated=simulated, seed=seed
        )
        for person, activity in cases
    }
    coords = {
        "subject": [person for person, _ in cases],
        "group": [activity for _, activity in cases],
        "per_step": [stretch.per_step for stretch in stretches.values()],
    }
    return measure_records(stretches, "control_entropy", coords, m=m, symbols=symbols)
