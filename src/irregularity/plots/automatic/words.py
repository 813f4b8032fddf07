"""Formatting the names, units and settings that a figure displays."""

import math
from collections.abc import Hashable, Iterator, Mapping
from typing import Any

import numpy as np
import xarray as xr

NO_UNITS = (None, "", "1", "absolute", "symbol")
ENTROPY_UNITS = ("nats", "bits")
SYMBOLS = ("m", "r")  # shown after their long names, because the lessons use these letters
DEFAULT_NAMES = {"m": "template length m", "r": "tolerance r", "N": "length N"}
SPELLING = {"apen": "ApEn", "sampen": "SampEn", "sd": "SD", "pvalue": "p"}
NOT_SETTINGS = ("tolerance", "rhythm", "label", "fits", "low", "high")
# Attributes that change a result, each with its default. Only other values are displayed.
DEFAULT_OPTIONS = {
    "symbols": None,
    "partition": None,
    "delay": 1,
    "theiler": 0,
    "sd": "series",
    "align": "end",
    "min_count": 0,
    "correction": "none",
    "alternative": "less",
}
FLAGS = ("strict", "composite", "refined", "weighted", "normalize")


def format_number(value: Any) -> str:
    """Format a value briefly. NaN becomes "undefined", and inf becomes "∞"."""
    value = np.asarray(value)[()]
    if isinstance(value, np.datetime64):
        return str(value.astype("M8[s]")).replace("T", " ")
    if isinstance(value, np.timedelta64) or not isinstance(value, np.integer | np.floating):
        return str(value)
    if math.isnan(value):
        return "undefined"
    text = f"{value:,.0f}" if 1000 <= abs(value) < 1e12 else f"{value + 0:.4g}"
    return text.replace("inf", "∞").replace("-", "−")


def spell_out(identifier: object) -> str:
    """Convert a variable's name to words, such as "control_entropy" to "control entropy"."""
    return " ".join(SPELLING.get(word, word) for word in str(identifier).split("_"))


def units(variable: xr.DataArray) -> str:
    """Return a variable's units, or "" if it is dimensionless."""
    text = variable.attrs.get("units")
    return "" if text in NO_UNITS else str(text)


def name(variable: xr.DataArray) -> str:
    """Return the name under which a variable is displayed."""
    short, long = str(variable.name), variable.attrs.get("long_name")
    if not long and short in DEFAULT_NAMES:
        return DEFAULT_NAMES[short]
    if long and short in SYMBOLS:
        return f"{long} {short}"
    return str(long or spell_out(short))


def label(variable: xr.DataArray) -> str:
    """Return the label "name (units)"."""
    return f"{name(variable)} ({units(variable)})" if units(variable) else name(variable)


def format_scalar(scalar: xr.DataArray) -> str:
    """Format a scalar as "name = value units", or as its text if it is a category."""
    if scalar.name == "r" and scalar.attrs.get("units") == "symbol":
        return "equal symbols match"
    if scalar.dtype.kind in "OUS":
        text = spell_out(scalar.values) if scalar.name == "measure" else str(scalar.values)
        return text if scalar.name == "variable" or len(text) > 3 else f"{scalar.name} {text}"
    symbol = "r" if scalar.name == "r_sd" else spell_out(scalar.name)  # its units say the rest
    return f"{symbol} = {format_number(scalar)} {units(scalar)}".strip()


def _changed_options(attrs: Mapping[Any, Any]) -> Iterator[str]:
    for key, default in DEFAULT_OPTIONS.items():
        if str(value := attrs.get(key, default)) != str(default):
            yield f"{key} = {value}"
    yield from (flag for flag in FLAGS if attrs.get(flag))


def format_settings(data: xr.Dataset, drawn: set[Hashable]) -> str:
    """Return the subtitle: the scalars that are not ``drawn``, and then the result's options."""
    samples = data.attrs.get("samples")
    windowed = "window" in data.coords and bool(np.any(data["window"].values != samples))
    skipped = {*drawn, *NOT_SETTINGS, *(() if windowed else ("window", "time"))}
    parts = [
        format_scalar(data[key])
        for key in (*data.data_vars, *data.coords)
        if not data[key].ndim and key not in skipped and units(data[key]) != "pairs"
    ]
    if isinstance(samples, int | np.integer):
        parts.append(f"N = {samples:,}")
    return ",  ".join([*parts, *_changed_options(data.attrs)])


def capitalise(text: str) -> str:
    """Capitalise the first word, unless it is a symbol such as rH."""
    first = text.split(" ")[0]
    return text[0].upper() + text[1:] if len(first) > 1 and first.islower() else text
