"""FIT files, as sports watches and bicycle computers write them."""

from pathlib import Path

import fitdecode
import numpy as np
import pandas as pd
import xarray as xr

FIELDS = {"power": "W", "heart_rate": "beats/min", "cadence": "rev/min"}


def read_records(path: Path) -> xr.Dataset:
    """Read power, heart rate and cadence over time; NaN where a record lacks one."""
    try:
        with fitdecode.FitReader(str(path), check_crc=fitdecode.CrcCheck.RAISE) as frames:
            rows = [
                [frame.get_value(name, fallback=None) for name in ("timestamp", *FIELDS)]
                for frame in frames
                if frame.frame_type == fitdecode.FIT_FRAME_DATA and frame.name == "record"
            ]
    except fitdecode.FitError as error:
        raise ValueError(
            f"{path} is not a readable FIT file: {error}. Replace it with a good copy."
        ) from None
    if not rows:
        raise ValueError(f"{path} holds no records. Pass the FIT file of an activity.")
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
