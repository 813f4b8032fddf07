"""Controls of one size and style, which flow into as many columns as fit."""

from collections.abc import Iterable, Mapping
from typing import Any

import ipywidgets as widgets


def _look(label: str, hint: str, wide: bool = False) -> dict[str, Any]:
    return {
        "description": label,
        "tooltip": hint or label,
        "style": {"description_width": "92px"},
        "layout": {"width": "auto", "grid_column": "1 / -1" if wide else "auto"},
    }


def whole(label: str, value: int, low: int, high: int, step: int = 1, hint: str = "") -> Any:
    """Make a slider over whole numbers."""
    return widgets.IntSlider(value, low, high, step, **_look(label, hint))


def real(label: str, value: float, low: float, high: float, step: float, hint: str = "") -> Any:
    """Make a slider over real numbers."""
    places = len(f"{step:f}".rstrip("0").partition(".")[2])
    return widgets.FloatSlider(
        value=value,
        min=low,
        max=high,
        step=step,
        readout_format=f".{places}f",
        **_look(label, hint),
    )


def among(label: str, value: Any, options: Iterable[Any], hint: str = "") -> Any:
    """Make a slider over the given numbers."""
    named = [(f"{option:,.6g}" if option % 1 else f"{option:,.0f}", option) for option in options]
    return widgets.SelectionSlider(options=named, value=value, **_look(label, hint))


def stretch(label: str, low: int, high: int, hint: str = "") -> Any:
    """Make a slider with two ends."""
    return widgets.IntRangeSlider(
        value=(low, high), min=low, max=high, readout=False, **_look(label, hint)
    )


def choice(label: str, value: Any, options: Mapping[Any, str], hint: str = "") -> Any:
    """Make a menu, given each value's text."""
    named = [(text, option) for option, text in options.items()]
    return widgets.Dropdown(options=named, value=value, **_look(label, hint))


def arrange(controls: Iterable[Any]) -> Any:
    """Lay controls out in columns."""
    layout = {
        "grid_template_columns": "repeat(auto-fill, minmax(270px, 1fr))",
        "overflow": "visible",
    }
    return widgets.GridBox(list(controls), layout=layout)
