"""Dimensions, coordinates and attributes for results."""

from collections.abc import Hashable
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from irregularity.engine.analysis import Analysis
from irregularity.engine.description import Measure
from irregularity.engine.settings import Axis, Settings
from irregularity.runtime.messages import mark_argument
from irregularity.series.intake import Series
from irregularity.series.provenance import FORMAT_VERSION, PROVENANCE

CUBE = ("m", "r", "window", "time")
RESERVED = (*CUBE, "tolerance", "unmatched")


def _units(series: Series, settings: Settings) -> str:
    """Return the units of the values that are compared."""
    coded = series.alphabet is not None or settings.symbols is not None
    return "symbol" if coded else str(series.attrs.get("units") or "absolute")


def axis_attrs(series: Series, settings: Settings) -> dict[str, dict[str, str]]:
    """Return the attributes of the coordinates m, r and window."""
    units = _units(series, settings)
    relative = settings.relative and series.alphabet is None and settings.symbols is None
    return {
        "m": {"long_name": "template length"},
        "r": {"long_name": "tolerance", "units": "SD" if relative else units},
        "window": {
            "long_name": "window",
            "units": "s" if settings.window_in_seconds else "samples",
        },
    }


class Labels:
    """Turns a measure's arrays over (channel, m, r, window, time) into xarray variables.

    A setting that was passed as a sequence becomes a dimension, and a scalar becomes a scalar
    coordinate. With ``all_dims``, as in a sweep, every setting that applies is a dimension.
    """

    def __init__(self, analysis: Analysis, measure: Measure, *, all_dims: bool = False) -> None:
        self._analysis, self._measure = analysis, measure
        series, settings = analysis.series, analysis.settings
        reserved = (*RESERVED, "scale") if measure.takes("scales") else RESERVED
        if clashing := [dim for dim in series.channels if dim in reserved]:
            raise ValueError(
                f"{mark_argument(series.argument)} has a dimension named {clashing[0]!r}, but "
                "that name is reserved in the result. Rename the dimension first."
            )
        window = settings.window or Axis(np.array([len(series)]), listed=False)
        self._axes = {"m": settings.m, "r": analysis.r, "window": window}
        self._has_time = all_dims or settings.window is not None
        self._dims = [
            dim
            for dim, axis in self._axes.items()
            if (all_dims or axis.listed) and measure.takes(dim)
        ]
        if self._has_time:
            self._dims.append("time")
        self._units = _units(series, settings)

    def variable(
        self, values: NDArray, attrs: dict[str, Any], varies: tuple[str, ...] = CUBE
    ) -> xr.Variable:
        """Label ``values``, which differ only along the channels, ``varies`` and any scales."""
        sizes = self._analysis.series.channels | {
            dim: size
            for dim, size in zip((*CUBE, "scale"), values.shape[1:], strict=False)
            if dim == "scale" or (dim in self._dims and dim in varies)
        }
        return xr.Variable(
            tuple(sizes), values.reshape(tuple(sizes.values())), attrs, fastpath=True
        )

    def value(self, values: NDArray) -> xr.Variable:
        """Label the measure's values."""
        measure, settings = self._measure, self._analysis.settings
        series_units = str(self._analysis.series.attrs.get("units") or "")
        attrs = {"long_name": measure.title, "units": measure.units_with(settings, series_units)}
        attrs = {name: text for name, text in attrs.items() if text} | self.parameters()
        theiler = {"theiler": settings.theiler} if measure.takes("theiler") else {}
        return self.variable(values, attrs | theiler)

    def extra(self, name: str, values: NDArray) -> xr.Variable:
        """Label one of the measure's extras. Its units may be "input", for those of the series."""
        meaning, units, *_ = self._measure.extras[name]
        units_attr = {"units": self._units if units == "input" else units} if units else {}
        return self.variable(values, {"long_name": meaning} | units_attr)

    def tolerance(self, values: NDArray) -> xr.Variable:
        """Label the absolute tolerances used."""
        varies = CUBE[1:] if self._analysis.settings.sd == "window" else ("r",)
        attrs = {"long_name": "absolute tolerance", "units": self._units}
        return self.variable(values, attrs, varies)

    def coords(self) -> dict[Hashable, xr.Variable]:
        """Return the coordinates of the settings, and those of the input that still apply."""
        analysis, settings = self._analysis, self._analysis.settings
        coords: dict[Hashable, xr.Variable] = {}
        for name, coord in analysis.series.coords.items():
            if name not in CUBE and (self._has_time or "time" not in coord.dims):
                coords[name] = coord.isel(time=analysis.label_indices, missing_dims="ignore").copy()
        attrs = axis_attrs(analysis.series, settings)
        for dim, axis in self._axes.items():
            if dim in self._dims:
                coords[dim] = xr.Variable(dim, axis.values, attrs[dim])
            elif self._has_time if dim == "window" else self._measure.takes(dim):
                coords[dim] = xr.Variable((), axis.values.reshape(()), attrs[dim], fastpath=True)
        if self._has_time:
            for name, coord in analysis.series.time_coords(analysis.label_indices).items():
                coords.setdefault(name, coord)
        if self._measure.takes("scales"):
            scale = {"long_name": "scale", "units": "samples"}
            coords["scale"] = xr.Variable("scale", settings.options["scales"], scale)
        return coords

    def parameters(self) -> dict[str, Any]:
        """Return the settings that are not coordinates, as attributes that netCDF can store."""
        analysis, settings = self._analysis, self._analysis.settings
        shared = {"delay": settings.delay, "strict": int(settings.strict), "sd": settings.sd}
        attrs: dict[str, Any] = {
            "irregularity_format": FORMAT_VERSION,
            "samples": len(analysis.series),
            **{name: value for name, value in shared.items() if self._measure.takes(name)},
            "nan_policy": settings.nan_policy,
        }
        if self._has_time:
            attrs |= {"step": settings.step_as_given, "align": settings.align}
        if settings.symbols:
            attrs |= {"symbols": settings.symbols, "partition": str(settings.partition)}
        for name in PROVENANCE:
            sources = [series.attrs for series in analysis.inputs if name in series.attrs]
            if texts := dict.fromkeys(str(source[name]) for source in sources):
                attrs[name] = "; ".join(texts)
        for name, value in settings.options.items():
            if isinstance(value, str | int | float):
                attrs[name] = int(value) if isinstance(value, bool) else value
        return attrs
