"""The "predict, then try" questions of an explorer, as plain data. `question_bar` shows them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from irregularity.plots import captions
from irregularity.runtime import checks
from irregularity.widgets import image_export
from irregularity.widgets.controls import Control, Values
from irregularity.widgets.html_export import value_grid
from irregularity.widgets.scene import Scene


class Button(NamedTuple):
    """A button that tries a question."""

    label: str
    setting: int  # an index into `Questions.settings`


class Question(NamedTuple):
    """A question, with the buttons that try it and the position of the tab that they show."""

    text: str
    buttons: list[Button]
    tab: int


def _checked_option(name: str, control: Control, value: Any) -> Any:
    """Return the option that is ``value``, or the number that a slider displays as ``value``."""
    if control.kind == "selection_slider" and isinstance(value, float):
        for option, text in control.options.items():
            if value not in control.options and text == f"{value:,g}":
                return option
    value_grid.check_value(name, control, value)
    return next(option for option in control.options if option == value)


def _checked_number(name: str, control: Control, value: Any) -> float:
    value_grid.check_value(name, control, value)
    low, _, step = control.span
    steps = (value - low) / step
    if value != control.value and not math.isclose(steps, round(steps), abs_tol=1e-6):
        raise ValueError(
            f"`{name}={value!r}` is not on its slider, which moves from {low} in steps of {step}."
        )
    return float(value) if control.kind == "float_slider" else int(value)


def _checked(name: str, control: Control, value: Any) -> Any:
    """Return a value as its control holds it, or raise an error if a user could not choose it."""
    if control.kind in ("text_area", "text_input"):
        if not isinstance(value, str):
            raise TypeError(f"`{name}={value!r}` is not text. Pass a string.")
        return value
    if control.kind == "range_slider":
        if not isinstance(value, tuple | list) or len(value) != 2:
            raise TypeError(f"`{name}={value!r}` is not a range. Pass its two ends, as a tuple.")
        return tuple(sorted(_checked_number(name, control, end) for end in value))
    value = value.item() if isinstance(value, np.generic) else value
    return (_checked_option if control.options else _checked_number)(name, control, value)


class Questions:
    """The questions about a scene, which opens at the values ``opening``.

    Each of ``settings`` has a value for every control, so a button always gives the same figure.
    The first is the opening values.
    """

    def __init__(self, scene: Scene, opening: Values) -> None:
        self._figure = scene.figure
        # A slider must be set after the controls that decide its maximum.
        in_order = sorted(scene.controls.items(), key=lambda item: bool(item[1].maximum))
        self._controls = {
            name: control for name, control in in_order if control.kind != "play_button"
        }
        self._opening = opening
        self.settings = [self._complete({})]
        self.items: list[Question] = []

    def _checked_changes(self, changes: Any) -> dict[str, Any]:
        if not isinstance(changes, Mapping):
            raise TypeError(
                "Each of `settings` must be a dict of the controls' values, such as "
                f"{{'m': 3}}, but one is {changes!r}."
            )
        for name in changes:
            checks.one_of("control", name, self._controls)
        checked: dict[str, Any] = {}
        for name, control in self._controls.items():
            if name in changes:
                if control.maximum:
                    low, _, step = control.span
                    control = replace(control, span=(low, control.maximum(self._at(checked)), step))
                checked[name] = _checked(name, control, changes[name])
        for name in changes:
            if not self._controls[name].is_visible(self._at(checked)):
                raise ValueError(f"The control {name!r} is hidden at {changes}. Leave it out.")
        return {name: checked[name] for name in changes}

    def _at(self, changes: dict[str, Any]) -> Values:
        return Values(**vars(self._opening) | changes)

    def _complete(self, changes: dict[str, Any]) -> dict[str, Any]:
        """Return every control's value, as its widget would hold it after the changes."""
        values = self._at(changes)
        setting = {name: getattr(values, name) for name in self._controls}
        for name, control in self._controls.items():
            if control.maximum:
                setting[name] = min(setting[name], control.maximum(values))
        return setting

    def _label(self, changes: dict[str, Any], tab: int) -> str:
        if not changes:
            return f"Show “{self._figure.tabs[tab].title}”" if tab else "The opening values"
        controls = {name: self._controls[name] for name in changes}
        return ", ".join(
            f"{control.label} = {value_grid.format_value(control, changes[name])}"
            for name, control in controls.items()
        )

    def add(self, text: str, settings: Sequence[Any], tab: str | int | None) -> None:
        """Add a question, unless one of its arguments is invalid."""
        if not isinstance(text, str) or not text.strip():
            raise TypeError(f"`text` must be the question, as a string, but it is {text!r}.")
        position = 0 if tab is None else image_export.tab_position(self._figure, tab)
        if position and not settings:
            settings = [{}]
        all_changes = [self._checked_changes(changes) for changes in settings]
        buttons = []
        for changes in all_changes:
            if (setting := self._complete(changes)) not in self.settings:
                self.settings.append(setting)
            buttons.append(Button(self._label(changes, position), self.settings.index(setting)))
        self.items.append(Question(text, buttons, position))

    def index_of(self, values: Values) -> int | None:
        """Return the index of the setting that has these values, if there is one."""
        setting = {name: getattr(values, name) for name in self._controls}
        return self.settings.index(setting) if setting in self.settings else None

    def as_json(self) -> list[dict[str, Any]]:
        """Return the questions in the form that questions.js reads."""
        return [
            question._asdict() | {"buttons": [button._asdict() for button in question.buttons]}
            for question in self.items
        ]

    def as_html(self) -> captions.Html:
        """Return a numbered list of the questions, for a reader who has no buttons."""
        items = []
        for text, buttons, _ in self.items:
            labels = "; then ".join(button.label for button in buttons if button.setting)
            to_try = f" (Try {labels}.)" if labels else ""
            items.append(f"<li>{captions.escape(text + to_try)}</li>")
        heading = captions.paragraph(captions.bold("Predict, then try."))
        return captions.join(heading, captions.Html(f"<ol>{''.join(items)}</ol>"))
