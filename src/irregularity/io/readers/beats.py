"""WFDB beat annotations, binary or as ``rdann`` prints them, as RR intervals."""

import re
import shutil
import tempfile
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from irregularity.io import annotations
from irregularity.io.readers import times
from irregularity.io.readers.channel import Channel, Options

RDANN = re.compile(
    r"\s*\[?(\d[\d:.]*)(?: [\d/]+)?\]?\s+(\d+)\s+(\S)\s+-?\d+\s+\d+\s+-?\d+(?:\s+(.*?))?\s*"
)


def _channels(found: annotations.Annotations, rate: float) -> list[Channel]:
    if len(found.beat_samples) < 2:
        raise ValueError("It marks fewer than two beats. Pass the record's file of beats.")
    intervals = annotations.intervals(annotations.labelled_beats(found, found, rate))
    return [Channel("RR interval", lambda: intervals)]


def header_beside(path: Path) -> Path | None:
    """Find a record's ``.hea`` file, in any letter case."""
    names = (path.with_suffix(suffix) for suffix in (".hea", ".HEA", ".Hea"))
    return next((name for name in names if name.is_file()), None)


def wfdb_channels(path: Path, options: Options) -> list[Channel]:
    """Read a binary annotation file."""
    # wfdb takes a name for a pattern or an address, and wants the header's in lower case.
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(shutil.copyfile(path, Path(folder) / "record.atr"))
        try:
            found = annotations.read_annotations(copy)
            rate = options.rate or found.rate
            if rate is None and (header := header_beside(path)):
                rate = annotations.read_header(
                    Path(shutil.copyfile(header, copy.with_suffix(".hea")))
                ).rate
        except ValueError as error:
            raise ValueError(str(error).replace(str(copy), "It").replace(folder, "")) from None
    if rate is None:
        raise ValueError(
            f"Its sampling rate is in {path.with_suffix('.hea').name}, which is not beside it. "
            "Put it there, or pass rate."
        )
    return _channels(found._replace(rate=rate), rate)


def is_rdann(sample: list[str]) -> bool:
    """Say whether lines are the output of ``rdann``."""
    found = [own for line in sample if (own := RDANN.fullmatch(line)) and not own[3].isdigit()]
    return 2 * len(found) > len(sample) and all(":" in own[1] for own in found)


def rdann_channels(lines: Iterable[str], options: Options) -> list[Channel]:
    """Read the output of ``rdann``. Its times are rounded, so the sample numbers are used."""
    rows = []
    for number, line in enumerate(lines, 1):
        if (found := RDANN.fullmatch(line)) and (
            seconds := times.clock_seconds(found[1])
        ) is not None:
            rows.append((seconds, int(found[2]), found[3], found[4] or ""))
        elif line.strip() and (rows or re.match(r"\s*\[?\d+:", line)) and not line.startswith("#"):
            raise ValueError(f"Line {number} is not an rdann line like the others. Correct it.")
    clock, samples, labels, notes = map(np.array, zip(*rows, strict=True))
    span = np.ptp(times.past_midnight(clock))
    rate = options.rate or np.ptp(samples) / (span or np.nan)
    if not options.rate and abs(np.ptp(samples) / np.rint(rate) - span) <= 0.002:
        rate = np.rint(rate)
    beats, changes = (
        np.isin(labels, annotations.BEAT_LABELS),
        (labels == "+") & np.char.startswith(notes, "("),
    )
    names = np.char.strip(notes[changes], "(")
    return _channels(
        annotations.Annotations(samples[beats], labels[beats], samples[changes], names, rate), rate
    )
