"""Biopac's AcqKnowledge files."""

import struct
from functools import partial
from typing import Any

import numpy as np
import xarray as xr

from irregularity.io import marks
from irregularity.io.channel import (
    Channel,
    ReadOptions,
    channels_of_one_pass,
    import_optional,
    make_series,
    require_samples,
)
from irregularity.io.readers import packing
from irregularity.io.source import Source

NAME = "a Biopac AcqKnowledge file (acq)"


def recognises(source: Source) -> bool:
    """Return whether the header has a plausible version, channel count and sampling interval."""
    for order in "<>" if len(source.opening) > 24 else "":
        version, length, count, step = struct.unpack_from(f"{order}2xiih4xd", source.opening)
        if 30 <= version < 300 and 0 < length < source.size and count > 0 and 1e-6 < step < 1e7:
            return True
    return False


def _resumptions(recording: Any, channel: Any) -> list[int]:
    """Return the sample indices at which a segment was appended to the recording."""
    appended = [marker for marker in recording.event_markers or () if marker.type_code == "apnd"]
    return [-(-marker.sample_index // channel.frequency_divider) for marker in appended]


def _signals(source: Source, indices: list[int]) -> list[xr.DataArray]:
    bioread = import_optional("bioread", NAME)
    try:
        with source.path.open("rb") as file:
            recording = bioread.read(file, indices)
    except ValueError as error:
        raise ValueError(
            f"The file is {NAME}, but is cut short or damaged ({error}). Copy or export it again."
        ) from None
    return [_signal(recording, recording.channels[index]) for index in indices]


def _signal(recording: Any, channel: Any) -> xr.DataArray:
    times = np.arange(len(channel.data)) / channel.samples_per_second
    series = make_series(np.array(channel.data, float), channel.name, channel.units, times)
    return marks.insert_breaks(series, _resumptions(recording, channel))


def channels(source: Source, _options: ReadOptions) -> list[Channel]:
    """List the channels, in their physical units."""
    with source.path.open("rb") as file:
        reader = import_optional("bioread.reader", NAME).Reader.read_headers(file)
    if reader.datafile is None:
        raise ValueError(f"The file is {NAME} whose headers cannot be read. Export it as text.")
    recorded = reader.datafile.channels
    require_samples(max(channel.point_count for channel in recorded))
    offsets = (header.compressed_data_offset for header in reader.channel_compression_headers)
    packing.require_small_streams(source.path, offsets)
    return channels_of_one_pass((channel.name for channel in recorded), partial(_signals, source))
