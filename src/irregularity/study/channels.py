"""Splitting a record into its channels, whether it is a file or is already in memory."""

from collections.abc import Iterator
from functools import cache, partial
from typing import Any

import pandas as pd
import xarray as xr

from irregularity.io.channel import Channel
from irregularity.io.headings import is_plain_time_heading
from irregularity.io.multichannel import Selection, select_channels
from irregularity.series import frames
from irregularity.series.channels import from_mne, is_mne, mne_signals


def _channel_of_array(array: xr.DataArray, dim: Any, index: int) -> xr.DataArray:
    channel = array.isel({dim: index})
    if "channel_units" in channel.coords:
        channel = channel.assign_attrs(units=channel["channel_units"].item())
    return channel.drop_vars([name for name, coord in channel.coords.items() if not coord.ndim])


def _array_channels(array: xr.DataArray) -> list[Channel]:
    dims = [dim for dim in array.dims if dim not in ("time", "epoch")]
    if len(dims) != 1:
        raise ValueError(
            f"The record has the dimensions {list(array.dims)}. With `channels`, pass one that has "
            "the dimension 'time', one dimension of channels and, optionally, 'epoch'."
        )
    return [
        Channel(str(name), partial(_channel_of_array, array, dims[0], index))
        for index, name in enumerate(array[dims[0]].values)
    ]


def _mne_channels(recording: Any, keep_flagged: bool) -> list[Channel]:
    names, signals = recording.ch_names, mne_signals(recording)
    array = cache(partial(from_mne, recording, names, keep_flagged=keep_flagged))

    def load(index: int) -> xr.DataArray:
        if names[index] in recording.info["bads"] and not keep_flagged:
            raise ValueError(
                "The channel is marked as bad. To measure it anyway, pass `flagged='keep'`."
            )
        return _channel_of_array(array(), "channel", index)

    return [Channel(name, partial(load, i), name in signals) for i, name in enumerate(names)]


def _frame_channels(frame: pd.DataFrame) -> list[Channel]:
    def is_signal(name: str, column: Any) -> bool:
        return column.dtype.kind in "biuf" and not is_plain_time_heading(name)

    columns = [(str(name), column) for name, column in frame.items()]
    return [Channel(name, column.copy, is_signal(name, column)) for name, column in columns]


def channels_in_memory(record: Any, selection: Selection, keep_flagged: bool) -> dict[str, Channel]:
    """Select channels of MNE's Raw or Epochs, of a DataArray or of a DataFrame."""
    record = frames.from_polars(record)
    if is_mne(record):
        available = _mne_channels(record, keep_flagged)
    elif isinstance(record, xr.DataArray) and record.ndim > 1:
        available = _array_channels(record)
    elif isinstance(record, pd.DataFrame):
        available = _frame_channels(record)
    else:
        raise ValueError(
            "The record has no named channels. With `channels`, pass a file, a DataFrame, a "
            "DataArray over (channel, time), or MNE's Raw or Epochs."
        )
    return select_channels(available, selection)


def has_epochs(channel: Any) -> bool:
    """Return whether a channel is already split into epochs, as those of MNE's Epochs are."""
    return isinstance(channel, xr.DataArray) and "epoch" in channel.dims


def epochs_of(channel: xr.DataArray) -> Iterator[xr.DataArray]:
    """Yield each epoch of a channel that `has_epochs`."""
    for index in range(channel.sizes["epoch"]):
        yield channel.isel(epoch=index, drop=True)
