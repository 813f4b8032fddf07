"""Creating the ipywidgets for controls, in one style, and laying them out."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import ipywidgets as widgets

from irregularity.widgets.controls import Control, Values

WIDGET_TYPES: dict[str, tuple[Any, dict[str, Any]]] = {
    "int_slider": (widgets.IntSlider, {}),
    "float_slider": (widgets.FloatSlider, {}),
    "selection_slider": (widgets.SelectionSlider, {}),
    "range_slider": (widgets.IntRangeSlider, {"readout": False}),
    "dropdown": (widgets.Dropdown, {}),
    "text_area": (widgets.Textarea, {"rows": 1}),
    "text_input": (widgets.Text, {"continuous_update": False}),
}
MANY_STEPS = 30  # a slider with more steps gets a longer track
MAX_DECIMALS = 6  # in the step of a slider
ROUNDING_ERROR = 1e-13


def _count_steps(control: Control) -> float:
    if control.kind == "selection_slider":
        return len(control.options)
    if control.span:
        low, high, step = control.span
        return float((high - low) / step)
    return 0


def _make_widget(name: str, control: Control) -> Any:
    traits = {"value": control.value} | dict(
        zip(("min", "max", "step"), control.span, strict=False)
    )
    if control.kind == "play_button":
        interval = 200 if _count_steps(control) > MANY_STEPS else 1500  # milliseconds
        return widgets.Play(**traits, interval=interval, show_repeat=False)
    if control.kind in ("selection_slider", "dropdown"):
        traits["options"] = [(text, option) for option, text in control.options.items()]
    elif control.kind == "float_slider":
        decimals = len(f"{traits['step']:f}".rstrip("0").partition(".")[2])
        traits["readout_format"] = f".{decimals}f"
    elif control.kind == "text_input":
        traits["placeholder"] = control.hint
    widget_type, fixed_traits = WIDGET_TYPES[control.kind]
    widget = widget_type(
        **traits | fixed_traits,
        description=control.label,
        tooltip=control.hint or control.label,
        style={"description_width": "92px"},
        layout={"width": "auto"},
    )
    # sliders.js finds a slider's model by the second class.
    classes = [f"irregularity-control-{name}", f"irregularity-model-{widget.model_id}"]
    if control.kind == "text_area":
        classes.append("irregularity-wide")
    if _count_steps(control) > MANY_STEPS:
        classes.append("irregularity-fine")
    widget._dom_classes = classes
    return widget


def _value_of(widget: Any) -> Any:
    """Return a widget's value, without the rounding error that the browser adds to a slider's."""
    if isinstance(widget, widgets.FloatSlider):
        rounded = round(widget.value, MAX_DECIMALS)
        if math.isclose(rounded, widget.value, rel_tol=ROUNDING_ERROR, abs_tol=ROUNDING_ERROR):
            return rounded or 0.0  # never -0.0
    return widget.value


def current_values(widgets_by_name: Mapping[str, Any]) -> Values:
    """Return the current value of each widget."""
    return Values(**{name: _value_of(widget) for name, widget in widgets_by_name.items()})


def make_widgets(controls: Mapping[str, Control]) -> dict[str, Any]:
    """Create the widgets, and keep their visibility and limits in step with each other."""
    widgets_by_name = {name: _make_widget(name, control) for name, control in controls.items()}

    def synchronise(_change: Any = None) -> None:
        values = current_values(widgets_by_name)
        for name, control in controls.items():
            widgets_by_name[name].layout.display = None if control.is_visible(values) else "none"
            if control.maximum:
                widgets_by_name[name].max = control.maximum(values)

    synchronise()
    for name, control in controls.items():
        widgets_by_name[name].observe(synchronise, "value")
        if control.drives:
            widgets.link(
                (widgets_by_name[name], "value"), (widgets_by_name[control.drives], "value")
            )
    return widgets_by_name


def arrange(children: Iterable[Any]) -> Any:
    """Lay out widgets in as many columns as fit."""
    layout = {
        "grid_template_columns": "repeat(auto-fill, minmax(260px, 1fr))",
        "overflow": "visible",
        "align_items": "center",
    }
    return widgets.GridBox(list(children), layout=layout).add_class("irregularity-controls")


def arrange_in_a_row(children: Iterable[Any]) -> Any:
    """Lay out a few widgets side by side. Sliders with many steps get the most room."""
    row = widgets.HBox(list(children))
    return row.add_class("irregularity-controls").add_class("irregularity-row")


def fold_button(label: str, content: Any) -> Any:
    """Hide a widget, and return a toggle button that shows it."""
    button = widgets.ToggleButton(description=label, icon="caret-right", layout={"width": "auto"})
    content.add_class("irregularity-fold")

    def synchronise(_change: Any = None) -> None:
        content.layout.display = None if button.value else "none"
        button.icon = "caret-down" if button.value else "caret-right"

    button.observe(synchronise, "value")
    synchronise()
    return button
