"""Parsing what is typed into the workbench, and the controls that its two views share."""

import math
import re
from dataclasses import replace
from typing import Any

from irregularity.widgets import controls
from irregularity.widgets.controls import Values

STRAY_OPTIONS = {0: "keep all"} | {
    fraction: f"beyond {fraction:.0%}" for fraction in (0.5, 0.3, 0.2, 0.1)
}
ARTEFACT_CONTROLS = {
    "low": controls.text_input("lowest", "no limit"),
    "high": controls.text_input("highest", "no limit"),
    "stray": controls.dropdown(
        "strays",
        0,
        STRAY_OPTIONS,
        "Remove samples that differ from the local median by more than this percentage",
    ),
}
PREPROCESSING_CONTROLS = {
    "detrend": controls.dropdown(
        "detrend", "", {"": "no", "constant": "subtract the mean", "linear": "subtract a line"}
    ),
    "band_low": controls.text_input("band from", "Hz, e.g. 1"),
    "band_high": controls.text_input("band to", "Hz, e.g. 40"),
    "resample": controls.text_input("resample to", "Hz, e.g. 100"),
}
BAND_CONTROLS = ("band_low", "band_high")
# The control that sets each argument of `preprocess`. "band" stands for both of its text boxes.
PREPROCESSING_ARGUMENTS = {
    "detrend": PREPROCESSING_CONTROLS["detrend"],
    "bandpass": replace(PREPROCESSING_CONTROLS["band_low"], label="band"),
    "resample": PREPROCESSING_CONTROLS["resample"],
}


def parse_number(label: str, text: str) -> float | None:
    """Parse a number with a decimal point or comma. Return None if the text is blank."""
    try:
        value = float(text.replace(",", ".").replace("−", "-")) if text.strip() else None
    except ValueError:
        value = math.nan
    if value is not None and not math.isfinite(value):
        raise ValueError(
            f"“{label}” is {text!r}, which is not a number. Type a number, or leave it empty."
        )
    return int(value) if value is not None and value.is_integer() and abs(value) < 2**53 else value


def parse_length(text: str) -> int | str | None:
    """Parse a number of samples, such as 1,000. Return other text unchanged, as a duration."""
    text = text.strip().replace("−", "-")
    if re.fullmatch(r"-?(\d+|\d{1,3}([, ]\d{3})+)", text):
        return int(re.sub("[, ]", "", text))
    return text or None


def artefact_keywords(values: Values) -> dict[str, Any]:
    """Return the keywords for `mask_artefacts` from the values of `ARTEFACT_CONTROLS`."""
    limits = {
        "low": parse_number("lowest", values.low),
        "high": parse_number("highest", values.high),
        "stray": values.stray or None,
    }
    return {name: limit for name, limit in limits.items() if limit is not None}


def _parse_frequency(name: str, values: Values) -> float | None:
    label = PREPROCESSING_CONTROLS[name].label
    frequency = parse_number(label, re.sub(r"(?i)(?<=\d)\s*hz\s*$", "", getattr(values, name)))
    if frequency is not None and frequency <= 0:
        raise ValueError(
            f"“{label}” is {frequency:g} Hz. Type a positive frequency, or leave it empty."
        )
    return frequency


def preprocessing_keywords(values: Values) -> dict[str, Any]:
    """Return the keywords for `preprocess` from the values of `PREPROCESSING_CONTROLS`."""
    low, high = (_parse_frequency(name, values) for name in BAND_CONTROLS)
    if low and high and low >= high:
        raise ValueError(
            f"“band from” is {low:g} Hz and “band to” is {high:g} Hz, which keeps nothing. Put the "
            "lower frequency first."
        )
    steps = {
        "detrend": values.detrend or None,
        "bandpass": [low, high] if low or high else None,
        "resample": _parse_frequency("resample", values),
    }
    return {name: step for name, step in steps.items() if step is not None}
