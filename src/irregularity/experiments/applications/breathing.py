"""Cross-ApEn of heart rate and breathing, as Pincus and Singer (1996) propose."""

from __future__ import annotations

import numpy as np
import xarray as xr

from irregularity import datasets
from irregularity.experiments.applications.groups import (
    collection_attrs,
    records_dataset,
    standardise,
)
from irregularity.experiments.parameter_docs import (
    BREATHING_PARAMETERS,
    SHUFFLE_SEED,
    SIMULATED_DATA_SEED,
)
from irregularity.measures.cross_apen import cross_apen
from irregularity.runtime import checks
from irregularity.runtime.arrays import FloatArray
from irregularity.runtime.docstrings import fill_docstring
from irregularity.runtime.reliability import deliberate_settings

BLOCK_COUNT = 28
BLOCK_SAMPLES = 1200
SAMPLING_RATE = 2  # In Hz.
MIN_HEART_RATE = 30  # In bpm. A lower value means that the monitor has lost the beat.
MAX_LAG_SECONDS = 5  # The peak correlation is sought within this lag.
MAX_SHIFT_SECONDS = 15  # The largest shift in `shifted_breathing`, in seconds.


def _standardised_blocks(night: xr.Dataset) -> tuple[FloatArray, FloatArray]:
    rate, chest = (
        night[name].values[: BLOCK_COUNT * BLOCK_SAMPLES].reshape(BLOCK_COUNT, BLOCK_SAMPLES)
        for name in ("heart_rate", "chest")
    )
    return standardise(np.where(rate < MIN_HEART_RATE, np.nan, rate)), standardise(chest)


def _circular_shifts(chest: FloatArray, seconds: int) -> FloatArray:
    return np.stack(
        [
            np.roll(chest, shift, -1)
            for shift in range(-SAMPLING_RATE * seconds, SAMPLING_RATE * seconds + 1)
        ]
    )


def _cross_apen(rate: FloatArray, chest: FloatArray, m: int, r: float) -> xr.DataArray:
    broadcast = map(np.array, np.broadcast_arrays(rate, chest))
    pair = (xr.DataArray(rows, dims=("record", "time")) for rows in broadcast)
    m = checks.integer("m", m, 0)
    r = checks.non_negative("r", r)
    return cross_apen(*pair, m=m, r=r, dim="time", nan_policy="omit", correction="floor")  # type: ignore[misc]


@fill_docstring(SIMULATED_DATA_SEED)
def breathing_block(block: int = 1, *, simulated: bool = False, seed: int = 0) -> xr.Dataset:
    """Load ten minutes of a sleeping patient's heart rate and chest volume, standardised.

    Parameters
    ----------
    block : int, default 1
        Which ten-minute block of the night to load, from 1 to 28.
    %(simulated)s
    %(seed)s

    Returns
    -------
    xarray.Dataset
        Both series are sampled at 2 Hz, and are scaled to mean 0 and standard deviation 1.

        - ``heart_rate`` (time): the heart rate. Rates below 30 bpm are artefacts, and are NaN.
        - ``chest`` (time): the chest volume.

    Raises
    ------
    irregularity.datasets.UnavailableError
        If a recording is not on disk and cannot be downloaded.

    See Also
    --------
    shifted_breathing, breathing_entropies, datasets.heart_and_breathing
    """
    row = checks.integer_between("block", block, 1, BLOCK_COUNT) - 1
    night = datasets.heart_and_breathing(simulated=simulated, seed=seed)
    part = night[["heart_rate", "chest"]].isel(
        time=slice(row * BLOCK_SAMPLES, (row + 1) * BLOCK_SAMPLES)
    )
    for name, rows in zip(("heart_rate", "chest"), _standardised_blocks(night), strict=True):
        part[name] = part[name].copy(data=rows[row]).assign_attrs(units="SD")
    return part.assign_attrs(title=f"{night.title}, block {block}")


@deliberate_settings
@fill_docstring(BREATHING_PARAMETERS)
def shifted_breathing(block: xr.Dataset, m: int = 1, r: float = 0.2) -> xr.Dataset:
    """Compute cross-ApEn and correlation of heart rate with time-shifted breathing.

    Cross approximate entropy (cross-ApEn) is low if the templates (runs of m samples) of one series
    are common in the other, and continue there in the same way. This function examines the use of
    cross-ApEn that Pincus and Singer (1996) propose. A template can match at any time in the other
    series, so cross-ApEn compares patterns and not timing, and a shift hardly changes it.
    Correlation does depend on timing.

    Parameters
    ----------
    block : xarray.Dataset
        The variables ``heart_rate`` and ``chest`` at 2 Hz, as returned by `breathing_block`.
    %(m)s
    %(r)s

    Returns
    -------
    xarray.Dataset
        ``shift`` is the delay of the breathing, from -15 to 15 s. The shift is circular: samples
        that leave one end return at the other.

        - ``cross_apen`` (shift): cross-ApEn in nats, with templates from the heart rate and
          ``correction="floor"``, which counts a template that has no match as having one.
        - ``correlation`` (shift): the correlation of the two series.

    See Also
    --------
    breathing_block, cross_apen

    References
    ----------
    Pincus and Singer (1996), PNAS 93, 2083.
    https://doi.org/10.1073/pnas.93.5.2083
    """
    if not isinstance(block, xr.Dataset) or not {"heart_rate", "chest"} <= set(block):
        raise ValueError(
            "`block` must have the variables 'heart_rate' and 'chest'. Pass the result of "
            "breathing_block()."
        )
    rate, chest = (standardise(block[name]) for name in ("heart_rate", "chest"))
    shifted = _circular_shifts(chest, MAX_SHIFT_SECONDS)
    values = {
        "cross_apen": ("shift", _cross_apen(rate, shifted, m, r).values, {"units": "nats"}),
        "correlation": ("shift", np.nanmean(rate * shifted, axis=1)),
    }
    shift = (
        "shift",
        np.linspace(-MAX_SHIFT_SECONDS, MAX_SHIFT_SECONDS, len(shifted)),
        {"units": "s"},
    )
    return xr.Dataset(values, {"shift": shift}, collection_attrs(block, m=m, r=r))


@deliberate_settings
@fill_docstring(BREATHING_PARAMETERS, SHUFFLE_SEED)
def breathing_entropies(
    m: int = 1, r: float = 0.2, *, simulated: bool = False, seed: int = 0
) -> xr.Dataset:
    """Compute cross-ApEn of heart rate with the simultaneous breathing and with three controls.

    Cross approximate entropy (cross-ApEn) is low if the templates (runs of m samples) of one series
    are common in the other, and continue there in the same way. This function examines the use of
    cross-ApEn that Pincus and Singer (1996) propose, in 28 ten-minute blocks. All blocks come from
    one patient, so they are not independent. The controls are three versions of the breathing that
    are not simultaneous with the heart rate.

    Parameters
    ----------
    %(m)s
    %(r)s
    %(simulated)s
    %(seed)s

    Returns
    -------
    xarray.Dataset
        There is one ``record`` for each block and each version of the breathing.

        - ``cross_apen`` (record): cross-ApEn in nats, with templates from the heart rate and
          ``correction="floor"``, which counts a template that has no match as having one.
        - ``correlation`` (record): the largest absolute correlation at any lag up to 5 s.

        The coordinate ``subject`` is the number of the block, and ``unmatched`` counts the
        templates with no match. ``group`` is the version of the breathing: "own" (simultaneous),
        "rotated" (shifted circularly by five minutes), "another block" (half the night away) or
        "shuffled".

    Raises
    ------
    irregularity.datasets.UnavailableError
        If a recording is not on disk and cannot be downloaded.

    See Also
    --------
    contrast, breathing_block, cross_apen

    References
    ----------
    Pincus and Singer (1996), PNAS 93, 2083.
    https://doi.org/10.1073/pnas.93.5.2083
    """
    night = datasets.heart_and_breathing(simulated=simulated, seed=seed)
    rate, chest = _standardised_blocks(night)
    partners = {
        "own": chest,
        "rotated": np.roll(chest, BLOCK_SAMPLES // 2, axis=1),
        "another block": np.roll(chest, BLOCK_COUNT // 2, axis=0),
        "shuffled": checks.random_generator(seed).permuted(chest, axis=1),
    }
    rates = np.tile(rate, (len(partners), 1))
    chests = np.vstack(list(partners.values()))
    entropy = _cross_apen(rates, chests, m, r)
    peak = np.abs(np.nanmean(rates * _circular_shifts(chests, MAX_LAG_SECONDS), axis=-1)).max(
        axis=0
    )
    cases = [(name, block) for name in partners for block in range(1, BLOCK_COUNT + 1)]
    coords = {
        "record": [f"{name} {block}" for name, block in cases],
        "group": [name for name, _ in cases],
        "subject": [block for _, block in cases],
        "unmatched": entropy["unmatched"].values,
    }
    result = records_dataset(
        {"cross_apen": entropy, "correlation": peak}, coords, collection_attrs(night, m=m, r=r)
    )
    result["correlation"].attrs["long_name"] = "largest absolute correlation"
    return result
