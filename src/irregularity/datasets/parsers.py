"""Parsers that turn the files of the public recordings into plain arrays.

Each result is cached until its file changes, so copy an array before modifying it.
"""

import csv
import functools
import re
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from irregularity.io import fit
from irregularity.io.annotations import read_header
from irregularity.io.read import read_series
from irregularity.runtime.arrays import FloatArray

Parsed = TypeVar("Parsed")
EEG_MEMBER = re.compile(r"(?:^|/)[ZONFS]\d{3}\.txt$", re.IGNORECASE)
FEATURE = re.compile(r"^ {5}(CDS|tRNA|rRNA) +(\S+(?:\n {21}[^/\s]\S*)*)", re.MULTILINE)
# A WFDB signal of 16-bit samples with a baseline of 0. The groups are its gain and its name.
SIGNAL_LINE = re.compile(r"^\S+\.dat 16 (\d+)(?:\(0\))?/\S+ \d+ 0 .* (\w+)\s*$", re.MULTILINE)
INVALID_SAMPLE = -32768
MOOD_COLUMNS = {
    "subjno": "person",
    "st_period": "period",
    "informat04": "therapy",
    "neur": "neuroticism",
    "opgewkt_": "cheerful",
    "ontspann": "relaxed",
    "somber__": "sad",
    "angstig_": "fearful",
    "pieker": "worried",
}


def _cache_by_file(parse: Callable[[Path], Parsed]) -> Callable[[Path], Parsed]:
    """Cache a parser by path, modification time and size, and name the file in its errors."""

    @functools.lru_cache(32)
    def cached_parse(path: Path, *_version: int) -> Parsed:
        try:
            return parse(path)
        except (ValueError, LookupError, zipfile.BadZipFile) as error:
            raise ValueError(
                f"{path} differs from the published file ({error}). Delete it, and it will be "
                "downloaded again."
            ) from None

    return lambda path: cached_parse(path, path.stat().st_mtime_ns, path.stat().st_size)


@_cache_by_file
def eeg_segments(path: Path) -> FloatArray:
    """Return one row for each segment in a zip archive, faster than 100 `read_series` calls."""
    with zipfile.ZipFile(path) as archive:
        names = sorted(filter(EEG_MEMBER.search, archive.namelist()))
        return np.stack([np.array(archive.read(name).split(), float) for name in names])


@_cache_by_file
def labour(header: Path) -> tuple[FloatArray, FloatArray, float, float]:
    """Return the heart rate, the contractions, the cord pH, and the second stage's start.

    The start is a sample index, or -1 if the record has no second stage of labour.
    """
    text = header.read_text("utf-8")
    notes = dict(re.findall(r"^#(\S.*?) +(\S+)\s*$", text, re.MULTILINE))
    gains = {name: float(gain) for gain, name in SIGNAL_LINE.findall(text)}
    if list(gains) != ["FHR", "UC"]:
        raise ValueError("it does not describe the signals FHR and UC")
    # read_series could read this, but it would import wfdb, which the lessons do not need.
    samples = np.fromfile(header.with_suffix(".dat"), "<i2")
    if len(samples) != len(gains) * read_header(header).samples:
        raise ValueError("its signal file does not have the stated length")
    frames = np.where(samples == INVALID_SAMPLE, np.nan, samples).reshape(-1, len(gains))
    rate, contractions = (frames / list(gains.values())).T
    return rate, contractions, float(notes["pH"]), float(notes["Pos. II.st."])


@_cache_by_file
def hormone(path: Path) -> FloatArray:
    """Return the hormone concentrations."""
    return pd.read_csv(path)["value"].to_numpy(float)


@_cache_by_file
def diaries(path: Path) -> dict[tuple[int, int], dict[str, FloatArray]]:
    """Return the columns of each diary, keyed by person and period."""
    table = pd.read_csv(path)[list(MOOD_COLUMNS)]
    rows, names = table.to_numpy(float), MOOD_COLUMNS.values()
    return {
        (int(person), int(period)): dict(zip(names, rows[indices].T, strict=True))
        for (person, period), indices in table.groupby(["subjno", "st_period"]).indices.items()
    }


@_cache_by_file
def genome(path: Path) -> tuple[NDArray, NDArray]:
    """Return the bases of a GenBank record, and the kind of region that each lies in."""
    bases = read_series(path).values
    region = np.full(len(bases), "non-coding")
    features = FEATURE.findall(path.read_text("utf-8"))
    # Protein-coding features come last, so that they take priority where features overlap.
    for kind, location in sorted(features, key=lambda feature: feature[0] == "CDS"):
        for first, last in re.findall(r"(\d+)\.\.>?(\d+)", location):
            region[int(first) - 1 : int(last)] = "protein" if kind == "CDS" else "RNA"
    return bases, region


@_cache_by_file
def acceleration(path: Path) -> FloatArray:
    """Return the magnitude of the total acceleration. The phone stores gravity separately."""
    table = pd.read_csv(path)
    axes = [table[f"gravity.{axis}"] + table[f"userAcceleration.{axis}"] for axis in "xyz"]
    return np.linalg.norm(axes, axis=0)


@_cache_by_file
def sleep(path: Path) -> FloatArray:
    """Return the heart rate, chest volume and blood oxygen as three rows."""
    return np.loadtxt(path, usecols=(0, 1, 2), encoding="utf-8").T


def _fit_csv_records(path: Path) -> pd.DataFrame:
    """Read the records of a FIT file that was converted to CSV, with a row for each message."""
    with path.open(encoding="utf-8", newline="") as file:
        rows = [row for row in csv.reader(file) if row[:1] == ["Data"] and row[2] == "record"]
    # After three leading cells, each field of a message has a name, a value and a unit.
    records = pd.DataFrame([dict(zip(row[3::3], row[4::3], strict=False)) for row in rows])
    return records.set_index("timestamp").reindex(columns=list(fit.FIELDS)).apply(pd.to_numeric)


@_cache_by_file
def ride(path: Path) -> FloatArray:
    """Return four rows: the seconds since the start, the power, the heart rate and the cadence."""
    if path.suffix == ".csv":
        records = _fit_csv_records(path)
        seconds = records.index.to_numpy(float)
    else:
        records = fit.read_ride(path).to_dataframe()
        seconds = (records.index - records.index[0]).total_seconds().to_numpy()
    return np.vstack([seconds - seconds[0], records.to_numpy(float).T])
