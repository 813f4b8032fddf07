"""Activities in TCX and GPX."""

import re
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from defusedxml import DefusedXmlException, ElementTree

from irregularity.io import fit, marks
from irregularity.io.channel import Channel, ReadOptions, make_series
from irregularity.io.source import Source
from irregularity.series.order import JUMP_FACTOR

ROOT = re.compile(r"(?:<[?!][^<]*+|\s)*<(?:\w+:)?(gpx|TrainingCenterDatabase)\b")
POINTS, SEGMENTS = ("trackpoint", "trkpt"), ("track", "trkseg")
NAMES = {
    **dict.fromkeys(("watts", "power", "powerinwatts"), "power"),
    **dict.fromkeys(("heartratebpm", "hr", "heartrate"), "heart_rate"),
    **dict.fromkeys(("cadence", "runcadence", "cad"), "cadence"),
    **dict.fromkeys(("altitudemeters", "ele"), "altitude"),
    **dict.fromkeys(("distancemeters", "distance"), "distance"),
    **dict.fromkeys(("atemp", "temp"), "temperature"),
    "speed": "speed",
    "time": "time",
}
ENTITIES_MESSAGE = (
    "The file's XML declares entities, which are not expanded for security reasons. Export it "
    "again without them."
)


def recognises(source: Source) -> bool:
    """Return whether the file is XML with a GPX or TCX root element."""
    return source.first.startswith("<") and bool(ROOT.match(" ".join(source.top[:100])))


def _tag(element: Any) -> str:
    return element.tag.rpartition("}")[2].lower()


def _points(source: Source) -> Iterator[dict[str, str] | None]:
    """Yield the fields of each point, and None at the end of each track or segment."""
    try:
        with source.open() as file:
            start = re.match(r"[\s\ufeff]*", file.read(1000))  # Strava's files start with spaces
            file.seek(0)
            file.read(start.end() if start else 0)
            for _, element in ElementTree.iterparse(file):
                if _tag(element) in POINTS:
                    parts = (child for child in element.iter() if _tag(child) in NAMES)
                    yield {NAMES[_tag(child)]: "".join(child.itertext()).strip() for child in parts}
                    element.clear()
                elif _tag(element) in SEGMENTS:
                    yield None
    except DefusedXmlException:
        raise ValueError(ENTITIES_MESSAGE) from None
    except ElementTree.ParseError as error:
        raise ValueError(
            f"The file's XML is cut short or malformed ({error}). Export it again."
        ) from None


def _clock(cells: pd.Series) -> xr.Variable:
    dates = pd.to_datetime(cells, format="ISO8601", errors="coerce", utc=True).dt.tz_convert(None)
    return xr.Variable("time", dates.to_numpy(), {"timezone": "UTC"})


def _series(points: pd.DataFrame, starts: list[int], name: str, units: str) -> xr.DataArray:
    try:
        values = (
            points[name].mask(points[name] == "").to_numpy(object, na_value=np.nan).astype(float)
        )
    except ValueError as error:
        raise ValueError(
            f"The {name} of a track point is not a number ({error}). Correct it."
        ) from None
    time = _clock(points["time"]) if "time" in points else None
    if time is not None and len(time) > 2:  # a new track may be only a new lap, not a pause
        steps = np.diff(time.values) / np.timedelta64(1, "s")
        within = np.delete(steps, [start - 1 for start in starts])
        typical_step = np.nanquantile(within, 0.95) if np.isfinite(within).any() else np.inf
        starts = [
            start for start in starts if not 0 <= steps[start - 1] <= JUMP_FACTOR * typical_step
        ]
    series = make_series(values, name, units, time).assign_attrs(long_name=name.replace("_", " "))
    return marks.insert_breaks(
        marks.flag_zero_heart_rate(series) if name == "heart_rate" else series, starts
    )


def channels(source: Source, _options: ReadOptions) -> list[Channel]:
    """List the quantities that the track points recorded."""
    rows: list[dict[str, str]] = []
    ends = set()
    for point in _points(source):
        if point is None:
            ends.add(len(rows))
        elif point.keys() - {"time"}:  # a point with only a time marks a start or a stop
            rows.append(point)
    points = pd.DataFrame(rows, dtype=object)
    starts = sorted(ends - {0, len(rows)})
    units = {name: unit for name, unit in (fit.FIELDS | fit.MORE_FIELDS).items() if name in points}
    if not units:
        raise ValueError(
            "The track points hold only positions and times. Export the activity with its sensor "
            "data."
        )
    varied = [name for name in units if points[name].nunique() > 1] or list(units)
    likely = [name for name in varied if name in fit.FIELDS] or varied
    return [
        Channel(
            name, partial(_series, points, starts, name, unit), name in likely, is_secondary=True
        )
        for name, unit in units.items()
    ]
