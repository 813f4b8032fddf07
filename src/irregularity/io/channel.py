"""The types and helpers that every reader uses."""

import importlib
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np
import xarray as xr

from irregularity.io.headings import split_units

MAX_BYTES = 2 * 10**9
MAX_SAMPLES = 10**8  # a day at 250 Hz is 21.6 million
Loaded = TypeVar("Loaded")


class ReadOptions(NamedTuple):
    """The options that resolve an ambiguous file. See `irregularity.read_series`."""

    time: str | int | bool | None = None
    header: int | None = None
    delimiter: str | None = None
    decimal: str | None = None
    dayfirst: bool | None = None
    encoding: str | None = None
    empty_rows: str = "skip"
    sheet: str | int | None = None
    rate: float | None = None
    member: str | int | None = None
    flagged: str = "keep"
    missing: Sequence[float | str] | None = None


class Channel(NamedTuple):
    """One column or signal of a file, whose samples are loaded on demand."""

    name: str
    load: Callable[[], xr.DataArray]
    likely: bool = (
        True  # whether it is a candidate for the default: numeric, and not a time or index
    )
    aliases: tuple[str, ...] = ()  # other names by which it can be selected
    label: str = ""  # the name without its units, if the name includes them
    is_secondary: bool = False  # whether it is a signal, although it is not a likely default
    lacks_numbers: bool = False  # whether it is a named column that starts with text or is empty
    reserve: Callable[[], None] = lambda: None  # announces a load; see `SharedPass`

    def then(self, change: Callable[[xr.DataArray], xr.DataArray]) -> "Channel":
        """Return a channel that applies ``change`` to the series when it is loaded."""
        return self._replace(load=lambda: change(self.load()))


class SharedPass(Generic[Loaded]):
    """Reads all the reserved channels of a file together, when the first of them is needed.

    ``read`` takes the indices of some channels, and returns their contents in the same order.
    """

    def __init__(self, read: Callable[[list[int]], list[Loaded]]) -> None:
        self._read = read
        self._reserved: set[int] = set()
        self._loaded: dict[int, Loaded] = {}

    def reserve(self, index: int) -> None:
        """Include a channel in the next pass."""
        self._reserved.add(index)

    def take(self, index: int) -> Loaded:
        """Return the content of a channel, and forget it."""
        indices, self._reserved = sorted({index, *self._reserved}), set()
        if len(indices) > 1:
            with suppress(ValueError):  # reading each by itself shows which channel is at fault
                self._loaded = dict(zip(indices, self._read(indices), strict=True))
        return self._loaded.pop(index) if index in self._loaded else self._read([index])[0]


def channels_of_one_pass(
    names: Iterable[str], read: Callable[[list[int]], list[xr.DataArray]]
) -> list[Channel]:
    """List the channels of a file whose reader can load several of them at once."""
    shared = SharedPass(read)
    return [
        Channel(name, partial(shared.take, index), reserve=partial(shared.reserve, index))
        for index, name in enumerate(names)
    ]


def _require_size(count: int, limit: int, unit: str) -> None:
    if count > limit:
        raise ValueError(
            f"The file is too big: {count:,} {unit}, and the limit is {limit:,}. Split it into "
            "smaller files."
        )


def require_bytes(count: int, unit: str = "bytes") -> None:
    """Raise a ValueError if a size in bytes exceeds the limit."""
    _require_size(count, MAX_BYTES, unit)


def require_samples(count: int, unit: str = "samples") -> None:
    """Raise a ValueError if a number of samples exceeds the limit."""
    _require_size(count, MAX_SAMPLES, unit)


def import_optional(module: str, format_name: str) -> Any:
    """Import an optional dependency from the ``formats`` extra, or say how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError:
        raise ValueError(
            f"The file is {format_name}, and reading it requires {module.partition('.')[0]}. "
            'Install it with: pip install "irregularity[formats]"'
        ) from None


def format_count(count: int, noun: str) -> str:
    """Format a count with its noun, as in "1 break" or "2 breaks"."""
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def add_notes(series: xr.DataArray, *notes: str) -> xr.DataArray:
    """Append to the attribute ``notes``, whose lines `read_series` emits as warnings."""
    lines = [*str(series.attrs.get("notes", "")).splitlines(), *notes]
    return series.assign_attrs(notes="\n".join(lines)) if notes else series


def with_units(series: xr.DataArray, units: str) -> xr.DataArray:
    """Set the units of a series, unless ``units`` is empty."""
    return series.assign_attrs(units=units) if units else series


def make_series(
    values: Any, name: str, units: str = "", time: Any = None, notes: Iterable[str] = ()
) -> xr.DataArray:
    """Build a labelled series. ``time`` is in seconds, or is a ready-made coordinate."""
    samples = np.asarray(values, float)
    if time is None:
        time = xr.Variable(
            "time", np.arange(len(samples)), {"long_name": "time", "units": "samples"}
        )
    elif not isinstance(time, xr.Variable):
        time = xr.Variable("time", time, {"long_name": "time", "units": "s"})
    attrs = {"long_name": name, "units": units, "notes": "\n".join(notes)}
    return xr.DataArray(
        samples, {"time": time}, "time", name, {k: v for k, v in attrs.items() if v}
    )


def rr_series(milliseconds: Any) -> xr.DataArray:
    """Build a series of RR intervals, in which the time of each interval is its end."""
    return make_series(milliseconds, "RR interval", "ms", np.nancumsum(milliseconds) / 1000)


def find_by_name(argument: str, key: object, names: Sequence[str]) -> int:
    """Return the index that ``key`` selects among ``names``.

    ``key`` is an index, or a name in any letter case and with or without its units. ``argument`` is
    the name of the argument to mention in an error.
    """
    text = str(key).strip()
    normalisers: list[Callable[[str], str]] = [
        str,
        str.casefold,
        lambda n: split_units(n)[0].casefold(),
    ]
    for normalise in normalisers if isinstance(key, str) else ():
        spellings = (text,) if normalise is str else (text, text.casefold())
        matches = [i for i, name in enumerate(names) if normalise(name) in spellings]
        if len(matches) > 1:
            raise ValueError(
                f"`{argument}={key!r}` matches more than one name. Pass an index instead, one of "
                f"{matches}."
            )
        if matches:
            return matches[0]
    text = text.removeprefix("column ")  # a column with no heading is listed as "column 2"
    if text.removeprefix("-").isdecimal() and -len(names) <= int(text) < len(names):
        return int(text) % len(names)
    raise ValueError(
        f"`{argument}={key!r}` is not there. Pass one of these names or indices: "
        f"{format_choices(names)}."
    )


def format_choices(names: Sequence[str], indices: Sequence[int] | None = None) -> str:
    """Format up to 20 names with their indices, for an error message."""
    indices = range(len(names)) if indices is None else indices
    text = ", ".join(f"{names[i]!r:.50} ({i})" for i in indices[:20])
    return f"{text}, …" if len(indices) > 20 else text
