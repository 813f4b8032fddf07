"""WFDB records: a header, and the files of samples that it describes."""

import re
from functools import partial
from pathlib import Path

import numpy as np
import xarray as xr

from irregularity.io.channel import (
    Channel,
    ReadOptions,
    channels_of_one_pass,
    make_series,
    require_samples,
)
from irregularity.io.source import Source, stage_files

RECORD = re.compile(r"[-\w]+(/\d+)?\s+\d+(\s+[\d.][-\d.e/()]*(\s+\d+(\s+[\d:.]+(\s+[\d/]+)?)?)?)?")
SIGNAL = re.compile(r"([-\w]+\.[A-Za-z]\w*|~)\s+\d+(x\d+)?(:\d+)?(\+\d+)?(\s.*)?")
SEGMENT = re.compile(r"([-\w]+|~)\s+\d+")
MIN_BYTES_PER_SAMPLE = 4 / 3  # in any uncompressed WFDB format


def _named_files(header: Source) -> list[str]:
    """Return the files that a header names: its signal files, or the headers of its segments."""
    lines = [line for line in header.top if line and not line.startswith("#")]
    if len(lines) < 2 or not (record := RECORD.fullmatch(lines[0])):
        return []
    count = int(record[1][1:] if record[1] else lines[0].split()[1])
    if record[1] and count >= len(lines):  # the header continues beyond Source.top
        lines = [
            line for line in map(str.strip, header.lines()) if line and not line.startswith("#")
        ]
    matches = [(SEGMENT if record[1] else SIGNAL).fullmatch(line) for line in lines[1:]]
    if not all(matches) or count != len(matches):
        return []
    suffix = ".hea" if record[1] else ""
    return [match[1] + suffix for match in matches if match and match[1] != "~"]


def _header(source: Source) -> Source | None:
    if not source.opening.startswith(b"PK\3\4") and _named_files(source):
        return source
    header = Source(path) if (path := source.find_companion(".hea")) else None
    file_name = source.path.name.lower()
    return header if header and file_name in map(str.lower, _named_files(header)) else None


def recognises(source: Source) -> bool:
    """Return whether the file is a header, or is described by a header in the same folder."""
    return _header(source) is not None


def _files(header: Source, follow_segments: bool = True) -> dict[str, Path]:
    files = {}
    for name in _named_files(header):
        if (path := header.find_sibling(name)) is None:
            raise ValueError(
                f"The WFDB record needs the file {name}, which is not in the same folder. Put it "
                "there. For RR intervals, pass the record's annotation file instead."
            )
        files[name] = path
        if name.endswith(".hea") and follow_segments:
            files |= _files(Source(path), follow_segments=False)
    return files


def _signals(files: dict[str, Path], names: list[str], indices: list[int]) -> list[xr.DataArray]:
    import wfdb

    with stage_files(files) as folder:
        try:
            record = wfdb.rdrecord(str(folder / "=record"), channels=indices, smooth_frames=False)
        except ValueError as error:
            raise ValueError(
                "The samples do not match the WFDB header, so the signal file may be cut short "
                f"({error}). Download or copy it again."
            ) from None
    signals = zip(indices, record.e_p_signal, record.units, record.samps_per_frame, strict=True)
    return [
        make_series(values, names[index], units, np.arange(len(values)) / (record.fs * per_frame))
        for index, values, units, per_frame in signals
    ]


def channels(source: Source, _options: ReadOptions) -> list[Channel]:
    """List the signals, in their physical units."""
    import wfdb  # slow to import

    header = _header(source) or source
    files = _files(header) | {"=record.hea": header.path}  # no header can name such a file
    with stage_files(files) as folder:
        record = wfdb.rdheader(str(folder / "=record"), rd_segments=True)
    max_samples = (
        sum(path.stat().st_size for path in files.values()) / MIN_BYTES_PER_SAMPLE / record.n_sig
    )
    frames = getattr(record, "samps_per_frame", None) or [1]
    require_samples(int(record.sig_len or max_samples) * max(frames))
    stated_names = record.sig_name or [None] * record.n_sig
    names = [name or f"signal {index}" for index, name in enumerate(stated_names)]
    return channels_of_one_pass(names, partial(_signals, files, names))
