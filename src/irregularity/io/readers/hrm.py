"""Polar hrm files, versions 1.02 to 1.07."""

from functools import partial

import numpy as np
import xarray as xr

from irregularity.io import marks
from irregularity.io.channel import Channel, ReadOptions, make_series, rr_series
from irregularity.io.source import Source
from irregularity.io.tables import numbers
from irregularity.io.tables.layout import Row

EACH_BEAT, LAPS_ONLY = 238, 204  # special values of Interval, which is otherwise in seconds
UNITS = {  # metric, and US
    "heart_rate": ("beats/min", "beats/min"),
    "speed": ("km/h", "mph"),
    "cadence": ("rev/min", "rev/min"),
    "altitude": ("m", "ft"),
    "power": ("W", "W"),
}


def recognises(source: Source) -> bool:
    """Return whether the file starts with Polar's [Params] section."""
    keys = {line.partition("=")[0].strip().lower() for _, line in source.nonblank_lines[:40]}
    return "[params]" in keys and bool(keys & {"smode", "mode", "monitor", "[hrdata]", "interval"})


def _sections(source: Source) -> tuple[dict[str, str], list[Row]]:
    section = ""
    settings, rows = {}, []
    for number, line in enumerate(source.lines(), 1):
        if (text := line.strip().lower()).startswith("["):
            section = text
        elif section == "[params]":
            settings[text.partition("=")[0].strip()] = text.partition("=")[2].strip()
        elif section == "[hrdata]" and text:
            rows.append((number, text.split()))
    return settings, rows


def _recorded_columns(settings: dict[str, str]) -> tuple[list[str], bool]:
    """Return the names of the columns after heart rate, and whether they are in US units."""
    if flags := settings.get("smode"):
        names = [name for name, on in zip(list(UNITS)[1:], flags, strict=False) if on == "1"]
        return names, flags[7:8] == "1"
    # Up to version 1.05, the digits of Mode select the third column, cycling data and US units.
    third, cycling, us = list(settings.get("mode", "").ljust(3, "0")[:3])
    names = ["speed", *{"0": ["cadence"], "1": ["altitude"]}.get(third, [])]
    return (names if cycling == "1" else []), us == "1"


def channels(source: Source, _options: ReadOptions) -> list[Channel]:
    """List the RR intervals, or else the heart rate and any other recorded quantities."""
    settings, rows = _sections(source)
    interval = (
        int(interval_text) if (interval_text := settings.get("interval", "")).isdecimal() else 0
    )
    if interval == LAPS_ONLY:
        raise ValueError(
            "This Polar hrm file has only lap times (Interval=204), so it holds no series. Set "
            "the watch to record at a fixed interval."
        )
    if not rows or not interval:
        raise ValueError(
            "This Polar hrm file lacks its Interval setting or its [HRData] section. Export it "
            "again."
        )

    def read_column(index: int, name: str) -> np.ndarray:
        reader = numbers.NumberColumn(name, ["."], ".")
        reader.add(
            [cells[index] if index < len(cells) else "" for _, cells in rows],
            lambda row: rows[row][0],
        )
        return reader.values()

    if interval == EACH_BEAT:
        return [Channel("rr", lambda: rr_series(read_column(0, "RR interval")))]
    names, uses_us_units = _recorded_columns(settings)

    def load(index: int, name: str) -> xr.DataArray:
        values = read_column(index, name) / (10 if name == "speed" else 1)  # stored in tenths
        if name == "altitude" and settings.get("version") == "102":  # stored in tens
            values *= 10
        metric_units, us_units = UNITS[name]
        series = make_series(
            values,
            name,
            us_units if uses_us_units else metric_units,
            np.arange(len(rows)) * float(interval),
        )
        return series if index else marks.flag_zero_heart_rate(series)

    # In the older versions, heart rate is the column to read unless another is asked for.
    return [
        Channel(
            name, partial(load, index, name), not index or "smode" in settings, is_secondary=True
        )
        for index, name in enumerate(["heart_rate", *names])
    ]
