"""Recorders' own formats: EDF, FIT and Polar's hrm."""

import warnings
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from irregularity.io import fit
from irregularity.io.readers import encodings, numbers
from irregularity.io.readers.channel import (
    MOST_SAMPLES,
    Channel,
    Options,
    labelled,
    require_size,
    rr_channel,
)
from irregularity.io.readers.text import lines_of

EACH_BEAT = "238"  # what an hrm file gives as its Interval when it holds RR intervals
HRM_COLUMNS = (("speed", ""), ("cadence", "rev/min"), ("altitude", ""), ("power", "W"))


def edf_channels(path: Path, _options: Options) -> list[Channel]:
    """List the signals of an EDF or BDF file."""
    import edfio

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        read: Any = edfio.read_bdf if path.suffix.lower() == ".bdf" else edfio.read_edf
        recording = read(path, header_encoding="latin-1")
    notes = [str(warning.message) for warning in caught]
    if not recording.is_continuous:
        notes.append(
            "The recording has breaks. Its parts are joined, and later times are too early."
        )

    def load(signal: Any) -> xr.DataArray:
        count = signal.samples_per_data_record * recording.num_data_records
        require_size(count, MOST_SAMPLES, "samples")
        values = np.array(signal.data)
        times = np.arange(len(values)) / signal.sampling_frequency
        return labelled(values, signal.label, signal.physical_dimension, times, notes)

    return [Channel(signal.label, partial(load, signal)) for signal in recording.signals]


def fit_channels(path: Path, _options: Options) -> list[Channel]:
    """List what a FIT file recorded, of power, heart rate, cadence and RR intervals."""
    records, intervals = fit.read_activity(path)
    found = [Channel(str(name), own.copy) for name, own in records.items() if own.notnull().any()]
    return found + [rr_channel(intervals)._replace(name="rr")] * (len(intervals) > 0)


def hrm_channels(path: Path, options: Options) -> list[Channel]:
    """List what a Polar hrm file recorded: RR intervals, or heart rate and more."""
    section, settings, rows = "", {}, []
    for number, line in enumerate(lines_of(path, options.encoding or encodings.detect(path)), 1):
        if (text := line.strip().lower()).startswith("["):
            section = text
        elif section == "[params]":
            settings[text.partition("=")[0].strip()] = text.partition("=")[2].strip()
        elif section == "[hrdata]" and text:
            rows.append((number, text.split()))
    if not rows or not settings.get("interval", "").isdecimal():
        raise ValueError("It lacks the Interval or the [HRData] of a Polar hrm file.")

    def column(place: int, name: str) -> np.ndarray:
        read = numbers.NumberColumn(name, ["."], ".")
        read.add([[*cells, *[""] * place][place] for _, cells in rows], [line for line, _ in rows])
        return read.values()

    def load(place: int, name: str, units: str) -> xr.DataArray:
        values = column(place, name) / (10 if name == "speed" else 1)  # stored in tenths
        return labelled(values, name, units, np.arange(len(rows)) * float(settings["interval"]))

    if settings["interval"] == EACH_BEAT:
        return [rr_channel(column(0, "RR interval"))._replace(name="rr")]
    recorded = [
        own for own, on in zip(HRM_COLUMNS, settings.get("smode", ""), strict=False) if on == "1"
    ]
    return [
        Channel(name, partial(load, place, name, units))
        for place, (name, units) in enumerate([("heart_rate", "beats/min"), *recorded])
    ]
