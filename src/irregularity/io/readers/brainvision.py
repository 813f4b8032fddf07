"""BrainVision recordings: a header, with files of samples and of markers beside it."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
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
from irregularity.io.source import Source, stage_files

OPENING = re.compile(r"Brain ?Vision .*(Header|Marker) File", re.IGNORECASE)
SEGMENT = re.compile(r"Mk\d+=New Segment,[^,]*,(\d+)(?:,[^,]*,[^,]*,(\d{20}))?")


def _kind(source: Source) -> str:
    return match[1].lower() if (match := OPENING.match(source.first)) else ""


def _setting(header: Source, key: str) -> str:
    lines = (line for line in header.top if line.lower().startswith(f"{key.lower()}="))
    return next(lines, "").partition("=")[2].strip().replace("$b", header.path.stem)


def _header(source: Source) -> Source | None:
    if _kind(source) == "header":
        return source
    header = Source(path) if (path := source.find_companion(".vhdr")) else None
    if header is None or _kind(header) != "header":
        return None
    named = (_setting(header, key).lower() for key in ("DataFile", "MarkerFile"))
    return (
        header if any(name.endswith(source.path.suffix.lower() or "/") for name in named) else None
    )


def recognises(source: Source) -> bool:
    """Return whether the file is the header, the samples or the markers of a recording."""
    return bool(_kind(source) or _header(source))


def _find_named_file(header: Source, key: str) -> Source | None:
    """Find a file that the header names, even if all three files have since been renamed."""
    name = _setting(header, key)
    suffix = re.search(r"\.\w+$", name)
    path = header.find_sibling(name) or (
        header.find_companion(suffix[0].lower()) if suffix else None
    )
    return Source(path) if path else None


@contextmanager
def _open_recording(header: Source) -> Iterator[Any]:
    mne = import_optional("mne", "a BrainVision recording")
    if (samples := _find_named_file(header, "DataFile")) is None:
        raise ValueError(
            f"The BrainVision header refers to the data file {_setting(header, 'DataFile')!r}, "
            "which is not in the same folder. Put it there."
        )
    # Rewrite the header, so that mne opens only the staged files, whatever the original names.
    text = re.sub(
        r"(?im)^\s*(Marker|Data)File\s*[=:].*\n|^Codepage=.*\n", "", "".join(header.lines())
    )
    names = "Codepage=UTF-8\nDataFile=staged.eeg\nMarkerFile=staged.vmrk\n"
    text = re.sub(r"(?im)^\[Common Infos\].*\n", lambda line: line[0] + names, text)
    with stage_files({"staged.eeg": samples.path}) as folder:
        (folder / "staged.vhdr").write_text(text, "utf-8")
        (folder / "staged.vmrk").write_text(
            "Brain Vision Data Exchange Marker File, Version 1.0\n", "ascii"
        )
        yield mne.io.read_raw_brainvision(folder / "staged.vhdr", verbose="error")


def _segments(header: Source) -> list[tuple[int, str]]:
    """Return the first sample of each segment, and its timestamp if that is known."""
    markers = _find_named_file(header, "MarkerFile")
    matches = map(SEGMENT.match, markers.lines() if markers else ())
    return sorted((int(match[1]) - 1, match[2] or "") for match in matches if match)


def _signals(header: Source, indices: list[int]) -> list[xr.DataArray]:
    with _open_recording(header) as recording:
        require_samples(recording.n_times)
        volts = recording.get_data(indices, verbose="error")
    return [_signal(header, recording, *channel) for channel in zip(indices, volts, strict=True)]


def _signal(header: Source, recording: Any, index: int, volts: np.ndarray) -> xr.DataArray:
    info, rate = recording.info["chs"][index], recording.info["sfreq"]
    # Converting back from volts through the stored integers avoids rounding errors.
    stored = volts / info["range"] / info["cal"]
    if recording.orig_format in ("short", "int"):
        stored = np.rint(stored)
    values = stored * info["cal"]
    fields = _setting(header, f"Ch{index + 1}").split(",")
    units = (fields[3].strip() if len(fields) > 3 else "") or "µV"
    times = np.arange(len(values)) / rate
    segments = _segments(header)
    starts = pd.to_datetime(
        [stamp for _, stamp in segments], format="%Y%m%d%H%M%S%f", errors="coerce"
    )
    for (first, _), start in zip(segments, starts, strict=True):
        if (
            0 < first < len(times)
            and (delay := (start - starts[0]).total_seconds() - times[first]) > 0
        ):
            times[first:] += delay
    series = make_series(values, info["ch_name"], units, times)
    return marks.insert_breaks(series, [first for first, _ in segments])


def channels(source: Source, _options: ReadOptions) -> list[Channel]:
    """List the channels, in the units that the header states."""
    if (header := _header(source)) is None:
        raise ValueError(
            "The file holds only BrainVision markers. Pass the recording's .vhdr file instead."
        )
    with _open_recording(header) as recording:
        names = recording.ch_names
    return channels_of_one_pass(names, partial(_signals, header))
