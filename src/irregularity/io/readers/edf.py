"""EDF and BDF recordings, including EDF+ and BDF+ with annotations and breaks."""

import re
import warnings
from functools import partial
from typing import Any

import numpy as np
import xarray as xr

from irregularity.io import marks
from irregularity.io.channel import Channel, ReadOptions, make_series, require_samples
from irregularity.io.source import Source
from irregularity.runtime.arrays import FloatArray

HEADER = re.compile(rb"(0[ \0]{7}|\xffBIOSEMI)[^\n]{176}[ \d\0]{8}[^\n]{60}[ \d\0]{4}")
FIELD_BYTES, BEFORE_COUNTS = 256, 216  # header bytes per signal: in all, and before the counts
ONSET = re.compile(rb"[+-]\d+(\.\d*)?")


def recognises(source: Source) -> bool:
    """Return whether the file starts with an EDF or BDF version and numeric header fields."""
    return bool(HEADER.match(source.opening))


def _record_starts(source: Source, records: int) -> FloatArray | None:
    """Read each data record's start time from the first annotation signal, as edfio does not."""
    count = int(source.opening[252:256])
    width = 3 if source.opening[0] == 0xFF else 2
    with source.path.open("rb") as file:
        header = file.read(FIELD_BYTES * (count + 1))[FIELD_BYTES:]
        counts = header[BEFORE_COUNTS * count :]
        sizes = [width * int(counts[8 * i : 8 * i + 8]) for i in range(count)]
        labels = [header[16 * i + 3 : 16 * i + 15] for i in range(count)]
        if b" Annotations" not in labels or records < 2:
            return None
        index = labels.index(b" Annotations")
        starts = np.empty(records)
        for record in range(records):
            file.seek(FIELD_BYTES * (count + 1) + record * sum(sizes) + sum(sizes[:index]))
            if not (onset := ONSET.match(file.read(sizes[index]))):
                raise ValueError(
                    f"Data record {record} has no start time. Export the recording again."
                )
            starts[record] = float(onset[0])
    return starts - starts[0]


def channels(source: Source, _options: ReadOptions) -> list[Channel]:
    """List the signals of the recording."""
    import edfio

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        read: Any = edfio.read_bdf if source.opening[0] == 0xFF else edfio.read_edf
        recording = read(source.path, header_encoding="latin-1")
    notes = [str(warning.message) for warning in caught]
    starts = _record_starts(source, recording.num_data_records)

    def load(signal: Any) -> xr.DataArray:
        per_record, rate = signal.samples_per_data_record, signal.sampling_frequency
        require_samples(per_record * recording.num_data_records)
        values = np.array(signal.data)
        times = np.arange(len(values)) / rate
        breaks = np.zeros(0, int)
        if starts is not None:  # a delay below half a sample is only rounding in the stored times
            delays = np.diff(starts) - recording.data_record_duration
            breaks = per_record * (1 + np.flatnonzero(abs(delays) > 0.5 / rate))
            if len(breaks):
                times = (starts[:, None] + np.arange(per_record) / rate).ravel()
        series = make_series(values, signal.label, signal.physical_dimension, times, notes)
        return marks.insert_breaks(series, breaks)

    # A standard label such as "EEG Fz" is the type of the signal, followed by its sensor.
    return [
        Channel(signal.label, partial(load, signal), aliases=tuple(signal.label.split(None, 1)[1:]))
        for signal in recording.signals
    ]
