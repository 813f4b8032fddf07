"""Choosing which controls of a saved page can move, and the grid of values for each."""

import bisect
from collections.abc import Iterable, Mapping
from typing import Any

from irregularity.runtime import checks
from irregularity.widgets.controls import Control
from irregularity.widgets.scene import Scene

MOVABLE_KINDS = ("int_slider", "float_slider", "selection_slider", "dropdown")
MIN_GRID_SIZE = 21  # a slider keeps at least this many values, or all that it has
DEFAULT_CONTROL_COUNT = 3  # the number that move if a scene has no primary controls
ControlSelection = str | Iterable[str] | Mapping[str, Iterable[Any] | None] | None


def _all_values(control: Control) -> Any:
    if control.options:
        return list(control.options)
    low, high, step = control.span
    if control.kind == "int_slider":
        return range(low, high + 1, step)
    return [round(low + i * step, 10) for i in range(int((high - low) / step + 1e-9) + 1)]


def _default_grid(control: Control, current: Any) -> list[Any]:
    """Return evenly spaced values from one end of a control to the other, and ``current``."""
    candidates = _all_values(control)
    if control.kind == "dropdown":
        return list(candidates)
    nearest = (
        candidates.index(current)
        if current in candidates
        else bisect.bisect(candidates, current - 1e-9)
    )
    stride = max(1, (len(candidates) - 1) // (MIN_GRID_SIZE - 1))
    grid = {candidates[0], *candidates[nearest % stride :: stride], candidates[-1]}
    return sorted(
        {value for value in grid if abs(value - current) > 1e-10 * abs(current)} | {current}
    )


def check_value(name: str, control: Control, value: Any) -> None:
    """Raise an error unless a value is among a control's options, or in a slider's range."""
    if control.options:
        if value not in (options := list(control.options)):
            raise ValueError(f"`{name}={value!r}` is not an option. Use one of {options}.")
        return
    low, high, _ = control.span
    is_integer = control.kind != "float_slider"
    if not isinstance(value, int | float) or not low <= value <= high or (is_integer and value % 1):
        kind = "whole numbers" if is_integer else "numbers"
        raise ValueError(
            f"`{name}={value!r}` is not on its slider. Pass {kind} from {low} to {high}."
        )


def _requested_grid(name: str, control: Control, current: Any, requested: Any) -> list[Any]:
    """Validate the values that the user asked for, and return them in order with ``current``."""
    if isinstance(requested, str) or not isinstance(requested, Iterable):
        raise TypeError(
            f"The entry {name!r} of `controls` must be a list of values, or None for the default."
        )
    requested = [value.item() if hasattr(value, "item") else value for value in requested]
    for value in requested:
        check_value(name, control, value)
    if control.options:
        return [value for value in control.options if value in requested or value == current]
    return sorted({current, *map(int if control.kind == "int_slider" else float, requested)})


def _default_controls(scene: Scene, current: Any) -> list[str]:
    """Return the names of the controls that move by default, the most important first."""
    movable = [
        name
        for name, control in scene.controls.items()
        if control.kind in MOVABLE_KINDS and control.is_visible(current)
    ]
    if scene.primary_controls:
        names = [name for name in scene.primary_controls if name in movable]
    else:  # sliders come before menus, and a seed comes last
        names = sorted(
            movable, key=lambda name: (name == "seed", scene.controls[name].kind == "dropdown")
        )
    if scene.main_slider in movable:
        names = [scene.main_slider, *(name for name in names if name != scene.main_slider)]
    return (names if scene.primary_controls else names[:DEFAULT_CONTROL_COUNT]) or movable[:1]


def choose(scene: Scene, current: Any, selection: ControlSelection) -> dict[str, list[Any]]:
    """Return the grid of values of each control that is to move, the most important first."""
    if selection is None:
        selection = _default_controls(scene, current)
    if not isinstance(selection, Iterable):
        raise TypeError(
            f"`controls` must be a list of names, such as {_default_controls(scene, current)}."
        )
    names = [selection] if isinstance(selection, str) else list(selection)
    grids = {}
    for name in names:
        control = scene.controls[checks.one_of("control", name, scene.controls)]
        if control.kind not in MOVABLE_KINDS:
            movable = [key for key in scene.controls if scene.controls[key].kind in MOVABLE_KINDS]
            raise ValueError(
                f"The control {name!r} cannot move in a saved page. Choose from {movable}."
            )
        requested, value = (
            selection[name] if isinstance(selection, Mapping) else None,
            getattr(current, name),
        )
        grids[name] = (
            _default_grid(control, value)
            if requested is None
            else _requested_grid(name, control, value, requested)
        )
    return grids


def including(
    grids: dict[str, list[Any]], scene: Scene, current: Any, settings: Iterable[Mapping[str, Any]]
) -> dict[str, list[Any]]:
    """Return the grids with every value in ``settings``. Any further controls come last."""
    grids = dict(grids)
    for setting in settings:
        for name, value in setting.items():
            control, grid = scene.controls[name], grids.get(name, [getattr(current, name)])
            if value not in grid:
                order = list(control.options).index if control.options else None
                grids[name] = sorted([*grid, value], key=order)
    return grids


def format_value(control: Control, value: Any) -> str:
    """Format a value as its control displays it."""
    if control.options:
        return control.options[value]
    if control.kind == "range_slider":
        return f"{value[0]:,} to {value[1]:,}"
    if control.kind == "float_slider":
        decimals = len(f"{control.span[2]:f}".rstrip("0").partition(".")[2])
        text = f"{value:.{decimals}f}"
        return text if abs(float(text) - value) < 1e-9 else f"{value:g}"
    return f"{value:,}" if isinstance(value, int) else str(value)


def visible_settings(
    scene: Scene, values: Any, exclude: Iterable[str] = ()
) -> list[tuple[str, str]]:
    """Return the label and the formatted value of each visible control not in ``exclude``."""
    return [
        (control.label, text)
        for name, control in scene.controls.items()
        if name not in exclude and control.kind != "play_button" and control.is_visible(values)
        if (text := format_value(control, getattr(values, name)))
    ]
