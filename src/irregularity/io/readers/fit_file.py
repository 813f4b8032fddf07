"""FIT files."""

import numpy as np
import xarray as xr

from irregularity.io import fit, marks
from irregularity.io.channel import Channel, ReadOptions, add_notes, make_series, rr_series
from irregularity.io.source import Source

TRUNCATED_NOTE = "The file is cut short, so only its complete records were read."


def recognises(source: Source) -> bool:
    """Return whether the header has the FIT signature."""
    return source.opening[8:12] == b".FIT" and source.opening[0] < 32


def _intervals(activity: fit.Activity) -> xr.DataArray:
    series = rr_series(activity.intervals)
    times = series["time"].values.copy()
    for index, lost in activity.resumed_intervals.items():
        times[index:] += lost if index else 0
    timed = series.assign_coords(time=series["time"].variable.copy(data=times))
    return marks.insert_breaks(timed, list(activity.resumed_intervals))


def _strap(activity: fit.Activity, name: str) -> xr.DataArray:
    timestamps, rates = np.array(activity.strap).T
    return marks.flag_zero_heart_rate(
        make_series(rates.copy(), name, "beats/min", fit.clock(timestamps))
    )


def activity_channels(activity: fit.Activity) -> list[Channel]:
    """List the quantities that an activity recorded."""
    records = activity.records()

    def field_channels(names: dict[str, str], likely: bool) -> list[Channel]:
        return [
            Channel(name, records[name].copy, likely, is_secondary=True).then(add_marks)
            for name in names
            if records[name].notnull().any()
        ]

    def add_marks(series: xr.DataArray) -> xr.DataArray:
        series = marks.flag_zero_heart_rate(series) if series.name == "heart_rate" else series
        steps = np.diff([np.nan, *(np.nan if row[0] is None else row[0] for row in activity.rows)])
        # Some devices keep recording while the timer is paused.
        jumps = [
            row for row in activity.resumed_rows if (steps[row : row + 1] >= fit.MIN_PAUSE).any()
        ]
        return marks.insert_breaks(series, jumps)

    available = field_channels(fit.FIELDS, True)
    if activity.intervals:
        available.append(Channel("rr", lambda: _intervals(activity)))
    if activity.strap:
        name = "strap_heart_rate" if records["heart_rate"].notnull().any() else "heart_rate"
        available.append(Channel(name, lambda: _strap(activity, name), not available))
    available += field_channels(fit.MORE_FIELDS, not available)
    if not available:
        raise ValueError("The FIT file has no records. Pass the FIT file of an activity instead.")
    return available


def channels(source: Source, _options: ReadOptions) -> list[Channel]:
    """List the quantities that the activity recorded."""
    try:
        activity, is_complete = fit.read_activity(source.path)
    except ValueError as error:
        raise ValueError(str(error).replace(str(source.path), "The file")) from None
    available = activity_channels(activity)
    return (
        available
        if is_complete
        else [
            channel.then(lambda series: add_notes(series, TRUNCATED_NOTE)) for channel in available
        ]
    )
