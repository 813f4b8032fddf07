"""Reading one series from a file in any supported format."""

from __future__ import annotations

import codecs
import os
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd
import xarray as xr

from irregularity.io import marks
from irregularity.io.channel import Channel, ReadOptions, add_notes, find_by_name, format_choices
from irregularity.io.headings import split_units
from irregularity.io.missing import check_codes, code_notes, mask_codes
from irregularity.io.readers import formats
from irregularity.io.source import Source
from irregularity.runtime import checks
from irregularity.series.order import EVEN_RTOL, JUMP_FACTOR, are_intervals, time_steps


class ReadingWarning(UserWarning):
    """Warning that a file was read, but has a possible problem such as uneven sampling."""


@contextmanager
def _name_file_in_errors(path: Path) -> Iterator[None]:
    """Prefix any error with the file name, and convert it to a ValueError.

    The libraries that parse the formats may raise any exception for a damaged file.
    """
    try:
        yield
    except (FileNotFoundError, PermissionError, MemoryError):
        raise
    except ValueError as error:
        raise ValueError(f"{path.name}: {error}") from None
    except Exception as error:
        cause = f"{type(error).__name__}: {error}"
        raise ValueError(
            f"{path.name}: The file is damaged, or is in an unexpected format ({cause}). Export it "
            "again, or save it as CSV."
        ) from error


def open_channels(path: Path, options: ReadOptions) -> list[Channel]:
    """List the channels of a file, without loading their samples if they are long."""
    if not path.is_file():
        raise FileNotFoundError(
            f"{path} is {'not a file' if path.exists() else 'not there'}. Check the path."
        )
    with _name_file_in_errors(path):
        return formats.channels(Source(path, options.encoding), options)


def find_channel(channels: list[Channel], column: str | int, argument: str = "column") -> Channel:
    """Return the channel with this name or index, or else the only one with this alias."""
    try:
        return channels[find_by_name(argument, column, [channel.name for channel in channels])]
    except ValueError:
        query = str(column).strip().casefold()
        matches = [
            channel
            for channel in channels
            if any(
                query in (name.casefold(), split_units(name)[0].casefold())
                for name in channel.aliases
            )
        ]
        if len(matches) != 1:
            raise
        return matches[0]


def _select_channel(channels: list[Channel], column: str | int | None) -> Channel:
    """Return the requested channel, or by default the only one that is likely to be the series."""
    if column is not None:
        return find_channel(channels, column)
    names = [channel.name for channel in channels]
    likely = [index for index, channel in enumerate(channels) if channel.likely]
    if not likely:
        raise ValueError("The file holds no series of numbers. Check that it is the right file.")
    if len(likely) > 1:
        raise ValueError(
            "The file has several numeric columns. Set `column` to one of "
            f"{format_choices(names, likely)}."
        )
    return channels[likely[0]]


def _close_breaks(series: xr.DataArray) -> tuple[np.ndarray, np.ndarray]:
    """Return the times and values with the breaks removed, since those have a separate note."""
    times, values = series["time"].values, series.values
    if "inserted" not in series.coords or times.dtype.kind not in "fmM":
        return times, values
    inserted = series["inserted"].values.astype(bool)
    keep = np.append(True, ~(inserted[1:] | inserted[:-1]))
    return times[0] + np.cumsum(np.diff(times, prepend=times[:1])[keep]), values[keep]


def _has_no_times(series: xr.DataArray) -> bool:
    return series["time"].attrs.get("units") == "samples" and series["time"].dtype.kind == "i"


def _order_oldest_first(series: xr.DataArray) -> xr.DataArray:
    """Reverse a series whose times run backward."""
    times = series["time"].values
    is_time = times.dtype.kind in "mM" or series["time"].attrs.get("long_name") == "time"
    if not is_time or times.dtype.kind not in "iufmM" or len(times) < 2:
        return series
    if times[0] < times[-1]:
        return series
    times = times[~pd.isna(times)]
    backward, forward = (times[1:] < times[:-1]).sum(), (times[1:] > times[:-1]).sum()
    # A few steps may go the other way, as when daylight saving time ends.
    if backward <= 9 * forward or (forward == 0 and backward == 1 and len(times) > 2):
        return series
    return add_notes(
        series.isel(time=slice(None, None, -1)).copy(),
        "The file lists the newest sample first, so the series was reversed to run forward in "
        "time. To keep the order of the file, pass `time=False`.",
    )


def _sampling_notes(series: xr.DataArray) -> list[str]:
    """Return a note if some times are missing or the sampling is uneven."""
    times = series["time"].values
    if _has_no_times(series):
        return []
    if n_untimed := int(pd.isna(times).sum()):
        return [
            f"The time is missing for {n_untimed:,} of the samples. Correct the file, or pass "
            "`time=False` to ignore the times."
        ]
    times, values = _close_breaks(series)
    if times.dtype.kind in "iufmM" and len(times) > 1:  # a quick test that avoids a median
        shortest, longest = np.diff(times).min(), np.diff(times).max()
        if longest - shortest < EVEN_RTOL * shortest:
            return []
    steps, typical_step = time_steps(times)
    if not len(steps) or are_intervals(values, steps):
        return []
    if typical_step is None:
        if (steps == 1).all():
            return []
        backward = int((steps < 0).sum())
        reversals = f", and {backward:,} of them go backward" if backward else ""
        return [
            f"Sampling is uneven: the time steps range from {steps.min():.6g} to "
            f"{steps.max():.6g}{reversals}. The measures ignore the times, and treat the samples "
            "as evenly spaced."
        ]
    n_uneven = (np.abs(steps - typical_step) > EVEN_RTOL * typical_step).sum()
    if not n_uneven:
        return []
    note = (
        f"Sampling is uneven: the time step differs from the usual {typical_step:.6g} in "
        f"{n_uneven:,} places."
    )
    if (steps > JUMP_FACTOR * typical_step).any():
        note += (
            f" The longest is {steps.max():.6g}. Use `mark_gaps` to keep templates from "
            "spanning such jumps."
        )
    return [note]


@checks.explain_keywords
def read_series(
    path: str | os.PathLike[str],
    column: str | int | None = None,
    *,
    time: str | int | bool | None = None,
    header: int | None = None,
    delimiter: str | None = None,
    decimal: Literal[".", ","] | None = None,
    dayfirst: bool | None = None,
    encoding: str | None = None,
    empty_rows: Literal["skip", "gap"] = "skip",
    sheet: str | int | None = None,
    rate: float | None = None,
    member: str | int | None = None,
    flagged: Literal["keep", "gap"] = "keep",
    missing: float | str | Sequence[float | str] | None = None,
) -> xr.DataArray:
    r"""Read one time series from a file, with its times and units.

    The supported formats include text and CSV tables, Excel workbooks, NumPy and MATLAB arrays,
    netCDF, Parquet, EDF, WFDB, FIT, the exports of many recording devices, and FASTA and GenBank
    sequences. Any of them may be compressed or in a zip archive. ``docs/formats.md`` has the full
    list. The format is detected from the content of the file, not from its name.

    The keyword arguments are needed only if the file is ambiguous. The error message then says
    which one to pass.

    Parameters
    ----------
    path : str or path-like
        The file to read. It may hold up to 2 GB after decompression, and 100 million samples.
    column : str or int, optional
        The column, channel or variable to read, by name or by index from 0. A name may be in any
        letter case, with or without its units. It is required if the file holds several series.
    time : str, int or False, optional
        The column that holds the times, by name or by index from 0. By default, this is a column
        of dates or clock times, or an ordered column with a heading such as "time". If False, no
        column is used for the times, and every row is kept in the order of the file.
    header : int, optional
        The line number of the column headings, counted from 1, or 0 if there are no headings. By
        default it is detected. If it is passed, the file is read as a plain table even if it has
        the layout of a known device.
    delimiter : str, optional
        The character that separates the columns, where " " means any run of spaces. By default
        it is detected.
    decimal : {".", ","}, optional
        The decimal mark. The other character is then read as a thousands separator. By default
        it is detected.
    dayfirst : bool, optional
        Whether the day comes before the month, so that 01/02/2024 is 1 February. It is required
        only if every date in the file is valid in both orders.
    encoding : str, optional
        The text encoding, such as "utf-8" or "cp1252". By default it is detected.
    empty_rows : {"skip", "gap"}, default "skip"
        Whether an empty row is skipped, or is read as a missing sample (NaN).
    sheet : str or int, optional
        The sheet of a workbook, by name or by index from 0. It is required if several sheets
        contain numbers.
    rate : float, optional
        The sampling rate in Hz, for a file that contains no times, or for WFDB annotations that
        have no header file. It overrides a rate that is stated in the comments of a table, or in
        a MATLAB or npz file.
    member : str or int, optional
        The file to read from a zip archive, by name or by index from 0. It is required if the
        archive holds several recordings.
    flagged : {"keep", "gap"}, default "keep"
        Whether samples that the file itself marks as bad, such as Polar's blocked beats, are kept
        or replaced with NaN. In both cases a warning counts them, and the coordinate ``flagged``
        is true at each.
    missing : float, str or sequence of these, optional
        Additional codes for a missing sample, such as ``[-200, "High"]``. Samples that equal one
        of them become NaN, without a warning. Numbers apply to every format, and are compared
        with the values as they are returned, in physical units. Text applies to the cells of a
        table and to the letters of a sequence, in any letter case.

    Returns
    -------
    xarray.DataArray
        The samples as floats along the dimension ``time``, oldest first. Empty cells and cells
        such as "NA" are NaN. Text among numbers, such as "High", is also NaN, with a warning. Beat
        annotations are returned as RR intervals in ms with their beat labels, and a DNA or
        protein sequence as letters. Wherever the file says that the recording was interrupted,
        one NaN is inserted, and the coordinate ``inserted`` is true there.

    Raises
    ------
    FileNotFoundError
        If `path` is not an existing file.
    ValueError
        If the file is ambiguous, too large, damaged or in an unsupported format, or if it holds
        no series. The message for an invalid cell includes its line number.

    Warns
    -----
    ReadingWarning
        If the series has uneven sampling, breaks, flagged samples or likely missing-value codes,
        if rows were left out or reversed, if a likely time column was not used, or if the file
        may have been misread or needed a guess that could be wrong. The same text is stored in
        the attribute ``notes``.

    See Also
    --------
    mark_gaps : Insert a gap wherever the times of a series jump.
    mask_artefacts : Replace artefacts with NaN.
    tabulate : Read many files and compute measures for each.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import irregularity as ir
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "pulse.csv")
    ...     _ = path.write_text("time (s),pulse (bpm)\n0,71\n1,74\n2,72\n")
    ...     x = ir.read_series(path)
    >>> x.values.tolist(), x.units
    ([71.0, 74.0, 72.0], 'bpm')
    """
    options = check_options(
        time,
        header,
        delimiter,
        decimal,
        dayfirst,
        encoding,
        empty_rows,
        sheet,
        rate,
        member,
        flagged,
        missing,
    )
    series = read_quietly(Path(path).expanduser(), column, options)
    for note in series.attrs.get("notes", "").splitlines():
        warnings.warn(f"{series.title}: {note}", ReadingWarning, stacklevel=3)
    return series


def check_options(*values: Any) -> ReadOptions:
    """Validate the options of `read_series`, passed in the order of `ReadOptions`."""
    options = ReadOptions(*values)
    checks.one_of("empty_rows", options.empty_rows, ("skip", "gap"))
    checks.one_of("flagged", options.flagged, ("keep", "gap"))
    if options.decimal is not None:
        checks.one_of("decimal", options.decimal, (".", ","))
    if options.header is not None:
        checks.integer_between("header", options.header, 0, 900)
    if options.dayfirst is not None:
        checks.boolean("dayfirst", options.dayfirst)
    if options.rate is not None:
        checks.between("rate", options.rate, 1e-9, 1e7)
    if options.delimiter is not None and len(options.delimiter) != 1:
        raise ValueError(
            f"`delimiter={options.delimiter!r}` is not a single character. Pass one character, "
            "such as ';'."
        )
    try:
        codecs.lookup(options.encoding or "utf-8")
    except LookupError:
        raise ValueError(
            f"`encoding={options.encoding!r}` is not a known encoding. Pass one such as 'cp1252'."
        ) from None
    return options._replace(missing=check_codes(options.missing))


def read_quietly(path: Path, column: str | int | None, options: ReadOptions) -> xr.DataArray:
    """Read a series without warning. The notes are stored in its attribute ``notes``."""
    channels = open_channels(path, options)
    with _name_file_in_errors(path):
        channel = _select_channel(channels, column)
    series = load_channel(path, channel, options)
    if pd.isna(series.values).all():
        raise ValueError(
            f"{path.name}: Column {series.name!r:.50} has no values. Set `column` to another "
            "column."
        )
    return series


def load_channel(path: Path, channel: Channel, options: ReadOptions) -> xr.DataArray:
    """Load one channel of the file at ``path``, with its notes in the attribute ``notes``."""
    with _name_file_in_errors(path):
        series = mask_codes(channel.load(), options.missing)
    if options.time is not False:
        series = _order_oldest_first(series)
        if options.rate is not None and _has_no_times(series):
            series = marks.assign_times(series, options.rate)
    series = marks.apply_flag_policy(add_notes(series, *_sampling_notes(series)), options.flagged)
    series = add_notes(series, *code_notes(series.values))
    return series.assign_attrs(title=os.fsencode(path.name).decode(errors="replace"))
