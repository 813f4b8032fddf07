"""FIT files, as sports watches and bicycle computers write them."""

from pathlib import Path
from typing import Any

import fitdecode
import numpy as np
import pandas as pd
import xarray as xr

from irregularity.runtime.arrays import Floats

INVALID_INTERVAL = 65.535  # seconds
FIELDS = {"power": "W", "heart_rate": "beats/min", "cadence": "rev/min"}


def _intervals(frame: Any) -> list[float]:
    """Give an hrv message's milliseconds. It has five places, and the spare ones are invalid."""
    seconds = frame.get_value("time", fallback=None)
    return [
        round(1000 * s) for s in np.atleast_1d(seconds) if s is not None and s < INVALID_INTERVAL
    ]


def read_activity(path: Path) -> tuple[xr.Dataset, Floats]:
    """Read power, heart rate and cadence over time (NaN if not recorded), and RR intervals."""
    rows, intervals = [], []
    try:
        with fitdecode.FitReader(str(path), check_crc=fitdecode.CrcCheck.RAISE) as frames:
            for frame in frames:
                kind = frame.name if frame.frame_type == fitdecode.FIT_FRAME_DATA else None
                if kind == "record":
                    rows.append(
                        [frame.get_value(name, fallback=None) for name in ("timestamp", *FIELDS)]
                    )
                elif kind == "hrv":
                    intervals += _intervals(frame)
    except fitdecode.FitError as error:
        raise ValueError(
            f"{path} is not a readable FIT file: {error}. Replace it with a good copy."
        ) from None
    if not rows and not intervals:
        raise ValueError(f"{path} holds no records. Pass the FIT file of an activity.")
    return _records(rows) if rows else xr.Dataset(), np.array(intervals, float)


def _records(rows: list[list[Any]]) -> xr.Dataset:
    times, *columns = zip(*rows, strict=True)
    variables = {
        name: (
            "time",
            np.array(column, float),
            {"long_name": name.replace("_", " "), "units": unit},
        )
        for (name, unit), column in zip(FIELDS.items(), columns, strict=True)
    }
    clock = pd.to_datetime(list(times), utc=True).tz_convert(None)
    return xr.Dataset(variables, {"time": ("time", clock, {"timezone": "UTC"})})
