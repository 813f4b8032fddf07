"""Controls of one size and style, which flow into as many columns as fit."""

from collections.abc import Iterable, Mapping
from typing import Any

import ipywidgets as widgets

from irregularity.runtime import checks


def _look(label: str, hint: str) -> dict[str, Any]:
    return {
        "description": label,
        "tooltip": hint or label,
        "style": {"description_width": "92px"},
        "layout": {"width": "auto"},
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


def among(label: str, value: Any, options: Iterable[Any], hint: str = "", digits: int = 4) -> Any:
    """Make a slider over the given numbers."""
    named = [
        (f"{option:,.{digits}g}" if option % 1 else f"{option:,.0f}", option) for option in options
    ]
    return widgets.SelectionSlider(options=named, value=value, **_look(label, hint))


def stretch(label: str, low: int, high: int, hint: str = "") -> Any:
    """Make a slider with two ends."""
    return widgets.IntRangeSlider(
        value=(low, high), min=low, max=high, readout=False, **_look(label, hint)
    )


def choice(label: str, value: Any, options: Iterable[Any], hint: str = "") -> Any:
    """Make a menu of values, or of a mapping's values and their texts."""
    texts = options if isinstance(options, Mapping) else {option: option for option in options}
    named = [(str(text), option) for option, text in texts.items()]
    return widgets.Dropdown(options=named, value=value, **_look(label, hint))


def template_length(value: int = 2, low: int = 1, high: int = 4) -> Any:
    """Make the slider for m."""
    return whole("m", value, low, high, hint="Template length")


def seed(value: int) -> Any:
    """Make the slider that draws other random numbers."""
    value = checks.whole_number("seed", value, 0)
    return whole("seed", value, 0, max(20, value), hint="Another seed draws other random numbers")


def text(label: str, value: str, hint: str = "") -> Any:
    """Make a box to type in, as wide as the explorer."""
    return widgets.Textarea(value, rows=1, **_look(label, hint)).add_class("irregularity-wide")


def entry(label: str, hint: str, wide: bool = False) -> Any:
    """Make a line to type in, which counts once it is entered."""
    box = widgets.Text(placeholder=hint, continuous_update=False, **_look(label, hint))
    if wide:
        box.layout.grid_area = "auto / span 2"
    return box


def player(slider: Any) -> Any:
    """Make a play button that advances a slider."""
    play = widgets.Play(
        slider.value, slider.min, slider.max, slider.step, interval=200, show_repeat=False
    )
    widgets.link((play, "value"), (slider, "value"))
    return play


def only_when(chooser: Any, values: Iterable[Any], *dependants: Any) -> None:
    """Show some controls only while another has one of ``values``."""
    wanted = list(values)

    def follow(_change: Any = None) -> None:
        for control in dependants:
            control.layout.display = None if chooser.value in wanted else "none"

    chooser.observe(follow, "value")
    follow()


def arrange(controls: Iterable[Any]) -> Any:
    """Lay controls out in columns."""
    layout = {
        "grid_template_columns": "repeat(auto-fill, minmax(270px, 1fr))",
        "overflow": "visible",
        "align_items": "center",
    }
    return widgets.GridBox(list(controls), layout=layout)
