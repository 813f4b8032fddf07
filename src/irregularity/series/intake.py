"""Conversion of any supported input to a `Series`: float64 rows with their coordinates."""

import math
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, TypeAlias

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike, NDArray

from irregularity.runtime import reliability
from irregularity.runtime.arrays import FloatArray, IntArray
from irregularity.runtime.messages import mark_argument
from irregularity.series import frames, samples
from irregularity.series.channels import from_mne, is_mne
from irregularity.series.order import (
    check_breaks,
    check_order,
    index_coords,
    index_variable,
    local_time_variable,
    local_times,
    time_level,
)

SeriesLike: TypeAlias = ArrayLike | pd.Series | pd.DataFrame | xr.DataArray
Dim: TypeAlias = Hashable | None
NanPolicy: TypeAlias = Literal["raise", "omit"]


@dataclass(frozen=True)
class Series:
    """A validated input series, with one or more channels of equal length."""

    argument: str  # its name in error messages
    values: FloatArray  # [channel, sample]; NaN is missing
    alphabet: tuple[Any, ...] | None = None  # set when the values are codes of symbols
    channels: dict[Hashable, int] = field(default_factory=dict)  # sizes of the non-time dimensions
    coords: dict[Hashable, xr.Variable] = field(default_factory=dict)  # times are under "time"
    attrs: dict[Hashable, Any] = field(default_factory=dict)
    epsilon: float = 0.0  # the machine epsilon of the input's dtype; 0 for integers
    exact: NDArray | None = None  # the original samples, if converting to float64 made some equal
    first: int = 0  # the index of its first sample, if it is a part of a longer series
    origin: str = ""  # such as "column 'a'", if it is one channel split off from several

    def __len__(self) -> int:
        return int(self.values.shape[1])

    @property
    def is_lazy(self) -> bool:
        """Whether the values are a dask array, which is validated only when it is computed."""
        return not isinstance(self.values, np.ndarray)

    def time(self, at: slice | IntArray = slice(None)) -> xr.Variable:
        """Return the time coordinate ``at`` some samples, or their positions if there is none."""
        if "time" in self.coords:
            return self.coords["time"][at]
        positions = np.arange(*at.indices(len(self))) if isinstance(at, slice) else at
        return xr.Variable("time", positions, {"long_name": "time", "units": "samples"})

    def local_time(self, at: slice | IntArray = slice(None)) -> xr.Variable | None:
        """Return the wall-clock times ``at`` some samples, or None if there is no time zone."""
        stored = self.coords.get("local_time")
        if stored is not None and stored.dims == ("time",) and stored.dtype.kind == "M":
            return stored[at]
        zoned = local_times(self.time(at)) if "time" in self.coords else None
        return None if zoned is None else local_time_variable(zoned)

    def time_coords(self, at: slice | IntArray = slice(None)) -> dict[Hashable, xr.Variable]:
        """Return ``time`` at some samples, and ``local_time`` if there is a time zone."""
        coords: dict[Hashable, xr.Variable] = {"time": self.time(at).copy(deep=False)}
        if (local := self.local_time(at)) is not None:
            coords["local_time"] = local.copy()
        return coords

    def rounded(self) -> "Series":
        """Discard `exact`, with a warning if converting to float64 has made samples equal."""
        if self.exact is None:
            return self
        reliability.warn(
            f"{mark_argument(self.argument)} has samples that differ but are equal in float64, "
            "which holds about 16 significant digits. Subtract their common offset first."
        )
        return replace(self, exact=None)

    def to_dataarray(
        self, values: NDArray, name: str | None = None, **extra_coords: NDArray
    ) -> xr.DataArray:
        """Wrap one channel's values in a DataArray with this series' coordinates and attributes.

        ``extra_coords`` are further coordinates along time.
        """
        coords = {key: coord for key, coord in self.coords.items() if coord.dims in ((), ("time",))}
        coords = self.time_coords() | coords
        coords.update((key, xr.Variable("time", data)) for key, data in extra_coords.items())
        return with_coords(xr.DataArray(values, dims="time", name=name, attrs=self.attrs), coords)

    def channel_name(self, channel: int) -> str:
        """Return a phrase for messages, such as " of lead 2", or "" for a single channel."""
        indices = np.unravel_index(channel, tuple(self.channels.values())) if self.channels else ()
        where = [f"{dim} {index}" for dim, index in zip(self.channels, indices, strict=True)]
        return f" of {', '.join(where)}" if where else ""

    def describe_position(self, flat: int) -> str:
        """Describe an index into the flattened values, as in "position 7 of lead 2"."""
        channel, sample = divmod(flat, len(self))
        return f"position {sample}{self.channel_name(channel)}"


def with_coords(array: xr.DataArray, coords: Mapping[Hashable, xr.Variable]) -> xr.DataArray:
    """Return an array with copies of the coordinates, except that it shares the index of times.

    An index is immutable, so the constructor's deep copy of it would only waste memory.
    """
    copies = {name: coord.copy(deep=name != "time") for name, coord in coords.items()}
    return array.assign_coords(copies)


def _time_axis(name: str, dims: tuple[Hashable, ...], shape: tuple[int, ...], dim: Dim) -> int:
    """Return the number of the time axis, which ``dim`` names or which must be inferred."""
    if dim is None:
        if "time" in dims:
            return dims.index("time")
        if sum(size != 1 for size in shape) <= 1:
            return int(np.argmax([size != 1 for size in shape]))
        cause = (
            f"{mark_argument(name)} has {len(dims)} dimensions, and it is not clear which one is "
            "time."
        )
    elif dim in dims:
        return dims.index(dim)
    elif isinstance(dim, int | np.integer) and -len(dims) <= dim < len(dims):
        return int(dim) % len(dims)
    else:
        cause = f"`dim={dim!r}` is not a dimension of {mark_argument(name)}."
    raise ValueError(f"{cause} Set `dim` to an axis number, or to one of {list(dims)}.")


def _has_time_zone(coord: xr.Variable) -> bool:
    """Tell whether times have a zone, in a pandas dtype or, with older xarray, as objects."""
    if coord.dtype == object and coord.ndim == 1 and coord.size:
        return getattr(coord.to_index()[0], "tzinfo", None) is not None
    return not isinstance(coord.dtype, np.dtype)


def _array_coords(
    argument: str, x: xr.DataArray, time_dim: Hashable
) -> dict[Hashable, xr.Variable]:
    """Return the coordinates of a DataArray, with the dimension ``time_dim`` renamed to "time"."""
    coords = {}
    for name, coord in x.coords.variables.items():
        dims = ["time" if dim == time_dim else dim for dim in coord.dims]
        is_numeric = isinstance(coord.dtype, np.dtype) and coord.dtype.kind in "biufm"
        is_zoned_time = name == "time" and _has_time_zone(coord)
        if (name == time_dim and not is_numeric) or (is_zoned_time and coord.dims == (time_dim,)):
            index = x.get_index(time_dim) if name == time_dim else coord.to_index().rename(name)
            converted = index_coords(time_level(argument, index))
            coords[name] = converted.pop("time")
            coords[name].attrs.update(coord.attrs)
            coords = converted | coords
        else:
            coords[name] = xr.Variable(dims, coord.data, coord.attrs)
    if "time" in coords and coords["time"].dims != ("time",):
        del coords["time"]
    if "time" not in coords and time_dim in coords:
        coords["time"] = coords.pop(time_dim)
    return coords


def _is_float_vector(x: NDArray) -> bool:
    """Return whether an array can be used as a series without any conversion."""
    return x.ndim == 1 and x.size > 0 and x.dtype == np.float64 and x.flags.carray


def as_series(
    x: SeriesLike,
    dim: Dim,
    nan_policy: str,
    name: str = "x",
    *,
    lazy: bool = False,
    exact: bool = False,
    may_jump: bool = False,
) -> Series:
    """Convert and validate ``x``, which error messages refer to as ``name``.

    With ``lazy``, a dask array is not computed. With ``exact``, `Series.exact` is kept for the
    caller to handle. With ``may_jump``, jumps in time cause no warning.
    """
    if dim is None and type(x) is np.ndarray and _is_float_vector(x):
        series = Series(name, x[None], epsilon=samples.epsilon_of(x.dtype))
        require_finite(series, nan_policy)
        return series
    if is_mne(x):
        x = from_mne(x)
    if dim in (None, 0, "time"):  # along its other axis, a polars frame is just an array
        x = frames.from_polars(x)
    if isinstance(x, pd.DataFrame) and x.shape[1] == 1:
        x = x.iloc[:, 0]
    elif isinstance(x, pd.DataFrame):
        frames.require_no_dates(name, x)
    raw: Any = x.data if isinstance(x, xr.DataArray) else x
    lazy = lazy and samples.is_dask(raw) and raw.dtype.kind in "biuf"
    if not lazy:
        raw = samples.as_array(name, x)
    dims: tuple[Hashable, ...] = tuple(f"dim_{axis}" for axis in range(raw.ndim))
    if isinstance(x, xr.DataArray):
        dims = x.dims
    elif isinstance(x, pd.Series | pd.DataFrame) or raw.ndim == 1:
        dims = ("time",) if raw.ndim == 1 else ("time", "column")
    if raw.size == 0:
        raise ValueError(f"{mark_argument(name)} is empty. Pass a series that has samples.")
    axis = _time_axis(name, dims, raw.shape, dim)
    channels = {d: size for d, size in zip(dims, raw.shape, strict=True) if d != dims[axis]}
    if "time" in channels:
        raise ValueError(
            f"`dim={dim!r}` selects the time axis, but {mark_argument(name)} has another "
            "dimension named 'time'. Rename that dimension, or transpose the table."
        )

    coords: dict[Hashable, xr.Variable] = {}
    attrs: dict[Hashable, Any] = {}
    if isinstance(x, xr.DataArray):
        coords = _array_coords(name, x, dims[axis])
        attrs = dict(x.attrs)
    elif isinstance(x, pd.Series | pd.DataFrame):
        coords = index_coords(time_level(name, x.index))
        if isinstance(x, pd.DataFrame):
            coords["column"] = index_variable("column", x.columns)
    elif math.prod(channels.values()) == 1:
        channels = {}  # an unlabelled single column or row is one series
    if isinstance(x, xr.DataArray | pd.Series) and x.name is not None:
        attrs.setdefault("long_name", str(x.name))

    if "time" in coords and not samples.is_dask(coords["time"].data):
        check_order(name, coords["time"].values)

    epsilon = samples.epsilon_of(raw.dtype)
    if lazy:  # before any reshaping, which could lose a mask
        raw = raw.map_blocks(samples.block_as_floats, meta=np.empty((0,) * raw.ndim))
    rows = raw[None] if raw.ndim == 1 else np.moveaxis(raw, axis, -1).reshape(-1, raw.shape[axis])
    if lazy:
        return Series(name, rows, None, channels, coords, attrs, epsilon)
    values, alphabet, exact_values = samples.encode(name, rows, samples.is_categorical(x))
    # Use one memory layout for all input, so that each kernel is compiled once.
    values = values if values.flags.carray else values.copy()
    series = Series(name, values, alphabet, channels, coords, attrs, epsilon, exact_values)
    require_finite(series, nan_policy)
    # DataArrays are not checked: one with jumps comes from a reader, which has already warned.
    if (
        isinstance(x, pd.Series | pd.DataFrame)
        and coords["time"].dtype.kind in "mM"
        and not may_jump
    ):
        check_breaks(name, values[0], coords["time"].values)
    return series if exact else series.rounded()


def require_finite(series: Series, nan_policy: str) -> None:
    """Raise ValueError for infinite values, and for NaN if ``nan_policy`` is "raise"."""
    if np.isfinite(series.values).all():
        return
    if len(infinite := np.flatnonzero(np.isinf(series.values))):
        position = series.describe_position(int(infinite[0]))
        raise ValueError(
            f"{mark_argument(series.argument)} is infinite at {position}, "
            "so its distance to other samples is undefined. Replace it with NaN, and pass "
            "`nan_policy='omit'`."
        )
    if nan_policy == "raise":
        missing = np.flatnonzero(np.isnan(series.values))
        position = series.describe_position(int(missing[0]))
        raise ValueError(
            f"{mark_argument(series.argument)} has a missing value (NaN) at "
            f"{position} ({len(missing)} in total). Pass `nan_policy='omit'` "
            "to skip the templates that contain one."
        )


def as_single_numeric(
    x: SeriesLike, nan_policy: str = "omit", name: str = "x", *, may_jump: bool = False
) -> Series:
    """Convert and validate ``x``, which must be a single series of numbers."""
    series = as_series(x, None, nan_policy, name, may_jump=may_jump)
    if series.alphabet is not None or len(series.values) > 1:
        raise ValueError(
            f"{mark_argument(name)} holds symbols or several channels. Pass a single series of "
            "numbers."
        )
    return series
