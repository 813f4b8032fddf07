"""Reading several channels of a file in one pass."""

from __future__ import annotations

import os
import warnings
from collections import Counter
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any, NoReturn

import numpy as np
import pandas as pd
import xarray as xr

from irregularity.io.channel import Channel, ReadOptions, add_notes
from irregularity.io.read import (
    ReadingWarning,
    check_options,
    find_channel,
    load_channel,
    open_channels,
)
from irregularity.runtime import checks
from irregularity.series.channels import label_channels
from irregularity.series.order import time_steps

ALL = "all"
MAX_LISTED = 4  # channels in a message
Selection = list[str | int] | None  # names or indices; None selects every signal


def parse_selection(channels: Any) -> Selection:
    """Validate the argument ``channels``."""
    if channels is None or (isinstance(channels, str) and channels == ALL):
        return None
    keys = list(channels) if pd.api.types.is_list_like(channels, allow_sets=False) else [channels]
    if not keys or not all(isinstance(key, str) or pd.api.types.is_integer(key) for key in keys):
        raise ValueError(
            f"`channels={channels!r:.80}` does not name any channels. Pass `channels='all'`, or a "
            "list of names or of indices from 0."
        )
    return list(dict.fromkeys(str(key) if isinstance(key, str) else int(key) for key in keys))


def is_name(key: str | int) -> bool:
    """Return whether a key is a name, and not an index. The command line passes both as text."""
    return not str(key).removeprefix("-").isdecimal()


def _fail(message: str) -> NoReturn:
    raise ValueError(message)


def _with_unique_names(channels: list[Channel]) -> list[Channel]:
    """Name the channels without their units, and add the index to a name that is repeated."""
    labels = [channel.label or channel.name for channel in channels]
    counts = Counter(labels)
    return [
        channel._replace(label=label if counts[label] == 1 else f"{label} #{index}")
        for index, (channel, label) in enumerate(zip(channels, labels, strict=True))
    ]


def _find(channels: list[Channel], key: str | int) -> Channel:
    """Return the channel for a name or an index. If there is none, loading it raises the error."""
    try:
        labelled = (channel for channel in channels if channel.label == key)
        channel = next(labelled, None) or find_channel(channels, key, "channels")
    except ValueError as error:
        return Channel(str(key), partial(_fail, str(error)), label=str(key))
    # The requested spelling is the same in every file of a study, unlike "FZ" and "EEG Fz".
    return channel._replace(label=str(key)) if is_name(key) else channel


def select_channels(channels: list[Channel], selection: Selection) -> dict[str, Channel]:
    """Return the selected channels by name, and reserve them so that they are read together."""
    channels = _with_unique_names(channels)
    if selection is None:
        selected = [channel for channel in channels if channel.likely or channel.is_secondary]
        if omitted := [channel.name for channel in channels if channel.lacks_numbers]:
            note = (
                "These columns were left out, because their first rows hold no numbers: "
                f"{_list_names(omitted)}."
            )
            selected = [channel.then(lambda x: add_notes(x, note)) for channel in selected]
    else:
        selected = [_find(channels, key) for key in selection]
    if not selected:
        raise ValueError("No channel holds a series of numbers. Check that it is the right record.")
    for channel in selected:
        channel.reserve()
    return {channel.label: channel for channel in selected}


def file_channels(path: Path, selection: Selection, options: ReadOptions) -> dict[str, Channel]:
    """Select channels of a file. Each loads as it would with `read_series`, but without warning."""
    return {
        name: channel._replace(load=partial(load_channel, path, channel, options))
        for name, channel in select_channels(open_channels(path, options), selection).items()
    }


def _list_names(names: list[str]) -> str:
    listed = ", ".join(f"{name!r:.50}" for name in names[:MAX_LISTED])
    return f"{listed} and {len(names) - MAX_LISTED} more" if len(names) > MAX_LISTED else listed


def _describe_times(series: xr.DataArray) -> str:
    time = series["time"]
    step = time_steps(time.values)[1]
    in_seconds = time.dtype.kind in "mM" or time.attrs.get("units") == "s"
    rate = f" at {1 / step:.6g} Hz" if step and in_seconds else ""
    return f"{len(series):,} samples{rate}"


def _require_same_times(title: str, loaded: dict[str, xr.DataArray]) -> None:
    groups: list[list[str]] = []
    for name, series in loaded.items():
        time = series["time"].variable
        same = (group for group in groups if time.equals(loaded[group[0]]["time"].variable))
        if (group := next(same, None)) is None:
            groups.append([name])
        else:
            group.append(name)
    if len(groups) > 1:
        kinds = (f"{_list_names(group)}: {_describe_times(loaded[group[0]])}" for group in groups)
        raise ValueError(
            f"{title}: The channels were sampled at different times, so one array cannot hold them "
            f"({'; '.join(kinds):.600}). Set `channels` to some that were sampled together. "
            "tabulate() accepts channels with different rates."
        )


def _merged_notes(loaded: dict[str, xr.DataArray]) -> list[str]:
    """Return each distinct note once, with its channels unless it applies to all of them."""
    by_note: dict[str, list[str]] = {}
    for name, series in loaded.items():
        empty = ["There are no values."] if pd.isna(series.values).all() else []
        for note in [*series.attrs.get("notes", "").splitlines(), *empty]:
            by_note.setdefault(note, []).append(name)
    return [
        note if len(names) >= len(loaded) else f"{_list_names(names)}: {note}"
        for note, names in by_note.items()
    ]


def _stack(loaded: dict[str, xr.DataArray]) -> xr.DataArray:
    rows = list(loaded.values())
    coords: dict[Any, Any] = {
        name: coord
        for name, coord in rows[0].coords.variables.items()
        if name != "flagged"
        and all(name in row.coords and coord.equals(row[name].variable) for row in rows)
    }
    if any("flagged" in row.coords for row in rows):
        unflagged = np.zeros(len(rows[0]), bool)
        flags = [np.asarray(row.coords.get("flagged", unflagged)) for row in rows]
        coords["flagged"] = (("channel", "time"), np.array(flags))
    attrs = {
        name: value
        for name, value in rows[0].attrs.items()
        if name not in ("long_name", "units", "notes")
        and all(name in row.attrs and np.array_equal(row.attrs[name], value) for row in rows)
    }
    if notes := _merged_notes(loaded):
        attrs["notes"] = "\n".join(notes)
    array = xr.DataArray(np.stack([row.values for row in rows]), coords, ("channel", "time"))
    units = [row.attrs.get("units", "") for row in rows]
    return label_channels(array.assign_attrs(attrs), list(loaded), units)


def read_channels(
    path: str | os.PathLike[str],
    channels: str | int | Sequence[str | int] | None = None,
    **options: Any,
) -> xr.DataArray:
    r"""Read several channels of a file in one pass, with their names, times and units.

    Parameters
    ----------
    path : str or path-like
        The file to read, in any format that `read_series` supports.
    channels : list of str or int, optional
        The channels or columns to read, in order, by name or by index from 0. A name may be in any
        letter case, and with or without its units. In an EDF file, "Fz" also finds "EEG Fz". By
        default, or with "all", every signal is read, but no column of times, counters or text.
    **options
        The keyword arguments of `read_series` that resolve an ambiguous file, such as ``rate``,
        ``time``, ``decimal``, ``missing`` and ``flagged``.

    Returns
    -------
    xarray.DataArray
        The samples, over the dimensions ``channel`` and ``time``. A channel that was selected by
        name is labelled as you wrote it. If the channels have the same units, those are the
        attribute ``units``. Otherwise they are the coordinate ``channel_units``.

    Raises
    ------
    FileNotFoundError
        If `path` is not an existing file.
    ValueError
        If the file cannot be read, if it lacks one of the channels, or if the channels differ in
        their sampling rates or their times.

    Warns
    -----
    ReadingWarning
        For the same reasons as `read_series`, if a channel has no values, and if a named column is
        left out because it is empty or holds text. The same text is stored in the attribute
        ``notes``.

    See Also
    --------
    read_series : Read one channel.
    preprocess : Detrend, filter and resample each channel.
    tabulate : Compute measures for each channel of many files.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "eeg.csv")
    ...     _ = path.write_text("time (s),Fz (mV),Cz (mV)\n0,3,7\n0.5,1,8\n1,4,6\n")
    ...     x = read_channels(path)
    >>> x.channel.values.tolist(), x.shape, x.units
    (['Fz', 'Cz'], (2, 3), 'mV')
    """
    checks.keywords("read_channels", options, ("channels", *ReadOptions._fields))
    path = Path(path).expanduser()
    reading = check_options(*ReadOptions(**options))
    selected = file_channels(path, parse_selection(channels), reading)
    loaded = {name: channel.load() for name, channel in selected.items()}
    _require_same_times(path.name, loaded)
    array = _stack(loaded)
    for note in array.attrs.get("notes", "").splitlines():
        warnings.warn(f"{array.title}: {note}", ReadingWarning, stacklevel=2)
    return array
