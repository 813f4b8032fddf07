"""Recordings with named channels: their labels, and the conversion of MNE's Raw and Epochs."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr

from irregularity.runtime.arrays import BoolArray

MNE_CLASSES = ("BaseRaw", "BaseEpochs")
FIFF_UNITS = {6: "mol", 107: "V", 110: "S", 112: "T", 114: "°C", 201: "T/m"}  # by MNE's codes
# MNE's filters stop at annotations that begin with "edge", and its epochs avoid those with "bad".
BAD_ANNOTATIONS = ("bad", "edge")


def label_channels(array: xr.DataArray, names: Sequence[str], units: Sequence[str]) -> xr.DataArray:
    """Name the channels. Their units are an attribute if they agree, and otherwise a coordinate."""
    array = array.assign_coords(channel=np.array(names, str))
    if len(set(units)) > 1:
        return array.assign_coords(channel_units=("channel", np.array(units, str)))
    return array.assign_attrs(units=units[0]) if units[0] else array


def is_mne(x: Any) -> bool:
    """Return whether ``x`` is a Raw or an Epochs of MNE, without importing MNE."""
    return any(
        kind.__name__ in MNE_CLASSES and kind.__module__.startswith("mne.")
        for kind in type(x).__mro__
    )


def mne_signals(recording: Any) -> list[str]:
    """List the channels that hold signals, which are all but the trigger channels."""
    kinds = recording.get_channel_types()
    return [name for name, kind in zip(recording.ch_names, kinds, strict=True) if kind != "stim"]


def _annotated_as_bad(raw: Any) -> BoolArray:
    """Mark the samples of each bad span, and one sample where two recordings were joined."""
    bad = np.zeros(len(raw.times), bool)
    for annotation in raw.annotations:
        if annotation["description"].lower().startswith(BAD_ANNOTATIONS):
            onset = annotation["onset"] - raw.first_time
            start = max(round(onset * raw.info["sfreq"]), 0)
            stop = round((onset + annotation["duration"]) * raw.info["sfreq"])
            bad[start : max(stop, start + 1)] = True
    return bad


def from_mne(
    recording: Any, names: Sequence[str] | None = None, *, keep_flagged: bool = False
) -> xr.DataArray:
    """Convert a Raw to an array over (channel, time), or Epochs to (epoch, channel, time).

    ``names`` defaults to the signals that are not marked as bad. The spans of a Raw that are
    annotated as bad become gaps, unless ``keep_flagged`` is true.
    """
    if names is None:
        names = [name for name in mne_signals(recording) if name not in recording.info["bads"]]
    if not names:
        raise ValueError("The recording has no signal that is not marked as bad. Use another.")
    picks = [recording.ch_names.index(name) for name in names]
    values = recording.get_data(picks=picks, verbose="error")
    time = xr.Variable("time", np.array(recording.times), {"long_name": "time", "units": "s"})
    coords: dict[str, Any] = {"time": time}
    if values.ndim == 3:
        coords["epoch"] = np.arange(len(values))
    elif (bad := _annotated_as_bad(recording)).any():
        coords["flagged"] = ("time", bad)
        values = values if keep_flagged else np.where(bad, np.nan, values)
    array = xr.DataArray(values, coords, ("epoch", "channel", "time")[-values.ndim :])
    units = [FIFF_UNITS.get(int(recording.info["chs"][pick]["unit"]), "") for pick in picks]
    return label_channels(array, names, units)


def parse_channels(text: str) -> str | list[str]:
    """Parse the word all, or names that are separated by commas."""
    names = [name.strip() for name in text.split(",") if name.strip()]
    return "all" if [name.casefold() for name in names] == ["all"] else names
