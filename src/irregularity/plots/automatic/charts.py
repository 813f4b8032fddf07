"""Choosing the charts for a Dataset, from its dimensions and units and not from the measure."""

import itertools
import math
from collections.abc import Hashable
from dataclasses import dataclass, field

import numpy as np
import xarray as xr

from irregularity.plots import theme
from irregularity.plots.automatic import words

MAX_PANELS = 6
MAX_LINES = len(theme.COLOURS)
MAX_OVERLAPPING_LINES = 4  # with more rows that are likely to overlap, a heat map is drawn
MAX_SYMBOLS = 12
MAX_STEP_LEVELS = 8
MAX_NUMBERS = 20
SEQUENCE_DIMS = ("time", "sample", "place", "bin")
PREFERRED_X_DIMS = (*SEQUENCE_DIMS, "scale", "r", "N")  # in order of preference
# These, and counts of pairs, are drawn only if the result has no other numbers.
AUXILIARY_VARIABLES = ("tolerance", "standard_error", "low", "high")
ENTROPIES_BY_ORDER = ("H", "tH", "rH", "rH_max", "coverage")  # from `transition_entropy`


@dataclass(frozen=True)
class Chart:
    """The content of one panel. Its values have the dimensions (rows, x), (x,) or none."""

    kind: str
    values: xr.DataArray
    variables: tuple[Hashable, ...]  # the names of the variables that it shows
    context: xr.Dataset  # the whole result, at this panel's coordinates
    facet: str = ""  # those coordinates as text, for the title
    siblings: list[xr.DataArray] = field(default_factory=list)  # values with the same scale


def is_categorical(coordinate: xr.DataArray) -> bool:
    """Return whether a coordinate holds categories."""
    return coordinate.dtype.kind in "OUSb"


def is_geometric(coordinate: xr.DataArray) -> bool:
    """Return whether a coordinate's values are spaced more evenly on a logarithmic axis."""
    x = coordinate.values
    if x.dtype.kind not in "iuf" or len(x) < 4 or x[0] <= 0 or not x[-1] >= 8 * x[0]:
        return False
    steps, log_steps = np.diff(x), np.diff(np.log(x))
    return bool(log_steps.std() / log_steps.mean() < steps.std() / steps.mean())


def is_power_law(values: xr.DataArray, x: xr.DataArray) -> bool:
    """Return whether both axes should be logarithmic. An entropy is already a logarithm."""
    if words.units(values) in words.ENTROPY_UNITS or not is_geometric(x) or (values < 0).any():
        return False
    ends = values.isel({x.dims[0]: [0, -1]}).transpose(x.dims[0], ...).values
    return bool((ends[1] > 2 * ends[0]).all())


def is_signal(values: xr.DataArray) -> bool:
    """Return whether the values are samples of a signal, and not a measure computed from it."""
    sampled = "window" not in values.coords or "sample" in values.dims
    return sampled and words.units(values) not in words.ENTROPY_UNITS


def is_whole(values: np.ndarray) -> bool:
    """Return whether all the finite values are whole numbers."""
    finite = values[np.isfinite(values)]
    return bool((finite == np.round(finite)).all())


def is_stepped(values: xr.DataArray) -> bool:
    """Return whether a series jumps between a few whole numbers, as tosses of a coin do."""
    if words.units(values) in words.ENTROPY_UNITS or not is_whole(values.values):
        return False
    levels = np.unique(values.values[np.isfinite(values.values)])
    return 1 < len(levels) <= min(MAX_STEP_LEVELS, values.shape[-1] // 2)


def is_true_or_false(values: xr.DataArray) -> bool:
    """Return whether the values are Booleans, or zeros and ones that stand for them."""
    if values.dtype.kind not in "biuf" or words.units(values):
        return False
    return values.dtype.kind == "b" or set(np.unique(values.fillna(0))) == {0, 1}


def _group_dim(values: xr.DataArray) -> Hashable | None:
    """Return the dimension along which the coordinate ``group`` assigns groups, or None."""
    group = values.coords.get("group")
    if group is None or group.ndim != 1 or "group" in values.dims or not is_categorical(group):
        return None
    is_numeric = values.dtype.kind in "iuf"
    return group.dims[0] if is_numeric and group.dims[0] not in SEQUENCE_DIMS else None


def _is_symbols(values: xr.DataArray) -> bool:
    if values.dtype.kind in "OUSb":
        return True
    coded = values.dtype == np.uint8 or values.attrs.get("units") == "symbol"
    coded |= values.name in ("letter", "string")
    return coded and len(np.unique(values)) <= MAX_SYMBOLS + 1


def _main_variables(data: xr.Dataset) -> list[Hashable]:
    """Return the names of the variables to draw, leaving out the auxiliary ones."""
    if "rH" in data:
        return ["rH"]
    numeric = [name for name in data if data[name].dtype.kind in "iuf"]
    main = [
        name
        for name in numeric
        if name not in AUXILIARY_VARIABLES and words.units(data[name]) != "pairs"
    ]
    main = main or numeric or list(data)
    return [name for name in main if data[name].ndim] or main


def _group_by_axes(data: xr.Dataset, names: list[Hashable]) -> list[list[Hashable]]:
    """Group the variables that can share a pair of axes."""
    groups: dict[object, list[Hashable]] = {}
    for name in names:
        variable, units = data[name], words.units(data[name])
        can_overlay = variable.ndim < 2 and units in words.ENTROPY_UNITS
        groups.setdefault((variable.dims, units) if can_overlay else name, []).append(name)
    return [
        group[first : first + MAX_LINES]
        for group in groups.values()
        for first in range(0, len(group), MAX_LINES)
    ]


def _stack_variables(data: xr.Dataset, names: list[Hashable]) -> xr.DataArray:
    """Stack variables along the new dimension ``variable``, or return the only one."""
    windows = {key: data.attrs[key] for key in ("step", "align") if key in data.attrs}
    if len(names) == 1:
        return data[names[0]].assign_attrs(windows)
    texts = [words.name(data[name]) for name in names]
    texts = texts if len(set(texts)) == len(texts) else [str(name) for name in names]
    joined = data[names].to_dataarray(name="entropy").assign_coords(variable=texts)
    joined.attrs = windows | {"units": data[names[0]].attrs["units"]}
    return joined


def _dims_by_role(values: xr.DataArray) -> list[Hashable]:
    """Order the dimensions: first the x axis, then the rows, then those that select panels."""

    def rank(dim: Hashable) -> tuple[bool, int, bool, int]:
        preference = (
            PREFERRED_X_DIMS.index(dim) if dim in PREFERRED_X_DIMS else len(PREFERRED_X_DIMS)
        )
        unlabelled = dim not in values.coords and dim not in SEQUENCE_DIMS
        size = 0 if is_categorical(values[dim]) else values.sizes[dim]
        return dim == "variable", preference, unlabelled, -size

    last_first = values.dims[::-1]  # in a tie, the last dimension is x, as in a matrix
    x, *rest = sorted(last_first, key=rank)
    return [x, *sorted(rest, key=lambda dim: -values.sizes[dim])]


def _is_clock(time: xr.DataArray) -> bool:
    """Return whether a coordinate holds real times, and does not count samples or letters."""
    units = time.attrs.get("units")
    return units != "samples" and (time.dtype.kind in "mMf" or units in ("ms", "s", "min", "h"))


def _choose_kind(values: xr.DataArray, requested_kind: str) -> str:
    """Choose the kind of chart for values with the dimensions (rows, x), (x,) or none."""
    if values.ndim == 1 and _group_dim(values):
        return "groups"
    is_matrix = values.ndim == 2 and values.dims[-1] not in SEQUENCE_DIMS
    if is_matrix and requested_kind != "lines" and is_true_or_false(values):
        return "map"
    if _is_symbols(values):
        return "raster" if values.dims == ("time",) and _is_clock(values["time"]) else "letters"
    if not values.ndim:
        return "numbers"
    x = values[values.dims[-1]]
    if values.ndim == 1:
        if x.name in SEQUENCE_DIMS:
            return "signal" if is_signal(values) else "lines"
        counted = values.name in ("count", "share", "strings") and len(x) < 1000
        if counted or (values.name in ENTROPIES_BY_ORDER and x.name == "m"):
            return "bars"
        return "numbers" if is_categorical(x) and len(x) <= MAX_NUMBERS else "lines"
    rows = values[values.dims[0]]
    if requested_kind != "auto":
        return requested_kind
    if rows.name not in values.coords and x.name in values.coords and x.name not in SEQUENCE_DIMS:
        return "cloud"
    separable = is_categorical(rows) or is_power_law(values, x)
    return "lines" if len(rows) <= (MAX_LINES if separable else MAX_OVERLAPPING_LINES) else "map"


def _split_dims(values: xr.DataArray, requested_kind: str) -> tuple[list[Hashable], list[Hashable]]:
    """Return the dimensions within one panel, with x last, and those that select a panel."""
    if not values.ndim:
        return [], []
    if subjects := _group_dim(values):
        return [subjects], [dim for dim in values.dims if dim != subjects]
    x, *rest = _dims_by_role(values)
    stacked = x in SEQUENCE_DIMS and is_signal(values) and requested_kind == "auto"
    if stacked and not _is_symbols(values) and values.size <= MAX_PANELS * values.sizes[x]:
        return [x], rest  # overlapping signals are unreadable, so each gets a panel
    return [*rest[:1], x], rest[1:]


def _special_chart(data: xr.Dataset) -> Chart | None:
    """Return the chart of a surrogate test or of rhythm episodes, or None for other results."""
    if {"observed", "surrogates"} <= set(data) and not data["observed"].ndim:
        return Chart("histogram", data["surrogates"].compute(), ("observed", "surrogates"), data)
    if {"rhythm", "start", "stop"} <= set(data):
        return Chart("episodes", data["rhythm"], ("rhythm", "start", "stop"), data)
    return None


def _share_a_scale(chart: Chart, other: Chart) -> bool:
    units = {words.units(chart.values), words.units(other.values)}
    entropy_maps = chart.kind == other.kind == "map" and units in ({"nats"}, {"bits"})
    return entropy_maps or chart.variables == other.variables


def choose(data: xr.Dataset, requested_kind: str) -> tuple[xr.Dataset, list[Chart], list[str]]:
    """Return the part of a result that is drawn, its charts, and notes on what is left out."""
    if special := _special_chart(data):
        return data, [special], []
    groups = _group_by_axes(data, _main_variables(data))
    notes = []
    if omitted := [str(name) for group in groups[MAX_PANELS:] for name in group]:
        groups = groups[:MAX_PANELS]
        notes.append(f"Not drawn: {', '.join(omitted)}.")
    if "rH" in data and "m" in data["rH"].dims and data["m"][0] == 0:
        data = data.isel(m=slice(1, None)).squeeze()  # rH is undefined at order 0

    def facets(group: list[Hashable]) -> list[Hashable]:
        return _split_dims(_stack_variables(data, group), requested_kind)[1]

    while sum(math.prod(data.sizes[dim] for dim in facets(group)) for group in groups) > MAX_PANELS:
        dim = max((dim for group in groups for dim in facets(group)), key=data.sizes.__getitem__)
        size = data.sizes[dim]
        data = data.assign_coords({dim: data[dim]}).isel({dim: size // 2})
        notes.append(f"Only {words.format_scalar(data[dim])} is drawn, out of {size:,} values.")
    # Compute all the lazy variables together, so that they share their intermediate results.
    data = data.assign(data[[name for group in groups for name in group]].compute().data_vars)
    charts = []
    for group in groups:
        values = _stack_variables(data, group)
        panel_dims, facet_dims = _split_dims(values, requested_kind)
        for indices in itertools.product(*(range(values.sizes[dim]) for dim in facet_dims)):
            indexers = dict(zip(facet_dims, indices, strict=True))
            part = values.isel(indexers).transpose(*panel_dims)
            facet = ", ".join(
                words.format_scalar(values[dim][index]) for dim, index in indexers.items()
            )
            charts.append(
                Chart(
                    _choose_kind(part, requested_kind),
                    part,
                    tuple(group),
                    data.isel(indexers),
                    facet,
                )
            )
    for chart in charts:
        chart.siblings.extend(other.values for other in charts if _share_a_scale(chart, other))
    return data, charts, notes
