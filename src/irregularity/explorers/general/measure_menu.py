"""A menu of the measures that apply to a series, with controls for each measure's options."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from irregularity.engine.description import Measure, Option
from irregularity.engine.registry import MEASURES, MeasureLike, lookup_measure, resolve_measure
from irregularity.runtime import checks
from irregularity.series.intake import Series
from irregularity.widgets import controls
from irregularity.widgets.calls import Ref
from irregularity.widgets.controls import Control, Values

LEADING_MEASURES = ("apen", "sampen", "control_entropy")  # these come first in the menu


def _option_control(name: str, option: Option, initial: Any) -> Control:
    label = (option.alias or name).replace("_", " ")
    hint = option.meaning[0].upper() + option.meaning[1:]
    if isinstance(initial, bool):
        return controls.dropdown(label, initial, {False: "no", True: "yes"}, hint)
    if isinstance(initial, str):
        choices = option.choices if initial in option.choices else (*option.choices, initial)
        return controls.dropdown(label, initial, choices, hint)
    return controls.selection_slider(label, initial, sorted({*option.choices, initial}), hint)


class MeasureMenu:
    """The measures that are offered for a series, including any function of the user's.

    ``first`` is the measure that is selected initially. ``fixed`` holds settings that are
    passed to every measure that accepts them; if one of them has a control, it is that
    control's initial value. ``paired`` says that there is a second series. The options named
    in ``without`` get no control. ``can_symbolise`` says that the caller has a control for
    ``symbols``.
    """

    def __init__(
        self,
        series: Series,
        first: MeasureLike,
        fixed: Mapping[str, Any],
        paired: bool = False,
        without: Collection[str] = (),
        can_symbolise: bool = False,
    ) -> None:
        non_negative = not (series.values < 0).any()  # COSEn is meant for intervals
        has_symbols = can_symbolise or series.alphabet is not None

        def is_applicable(measure: Measure) -> bool:
            symbolised = fixed.get("symbols") or fixed.get("partition")
            return (
                (paired or measure.inputs == "one")
                and (series.alphabet is None or measure.takes_symbols)
                and (not symbolised or measure.takes("symbols"))
                and (has_symbols or bool(symbolised) or not measure.needs_symbols)
                and (not measure.for_intervals or measure is lookup_measure(first) or non_negative)
            )

        ordered = [*LEADING_MEASURES, *sorted(MEASURES.keys() - set(LEADING_MEASURES))]
        self.measures = {name: MEASURES[name] for name in ordered if is_applicable(MEASURES[name])}
        self.first = resolve_measure(first)
        self.fixed = fixed
        self._without = without
        self.inputs: dict[str, Any] = {}  # holds the user's function, so a `Ref` can name it
        if not lookup_measure(first):
            self.measures[self.first.name] = self.first  # replaces any built-in of that name
            name_is_free = self.first.name.isidentifier() and self.first.name not in (
                "x",
                "other",
                "ir",
            )
            self.inputs = {self.first.name if name_is_free else "measure": first}
        elif self.first.inputs != "one" and not paired:
            raise ValueError(f"{self.first.name} compares two series. Pass the second as `other`.")
        checks.one_of("measure", self.first.name, self.measures)

    def selected_measure(self, values: Values) -> Measure:
        """Return the selected measure, configured with the current values of its options."""
        measure = self.measures[values.measure]
        return measure.for_options({**self.fixed, **self._option_values(values, measure)})

    def call_argument(self, measure: Measure) -> str | Ref:
        """Return a measure's name, or a reference to the user's function, for use in a `Call`."""
        return Ref(*self.inputs) if self.inputs and measure is self.first else measure.name

    def dropdown(self, label: str) -> Control:
        """Return the dropdown that selects the measure."""
        texts = {name: measure.short_title for name, measure in self.measures.items()}
        return controls.dropdown(label, self.first.name, texts)

    def show_if_used(self, setting: str, control: Control) -> Control:
        """Return a copy of a control that is visible only if the selected measure has a setting."""
        return replace(
            control, is_visible=lambda values: self.selected_measure(values).takes(setting)
        )

    def option_controls(self) -> dict[str, Control]:
        """Return a control for each option of each measure, visible only while it applies."""
        control_specs: dict[str, Control] = {}
        for measure in (self.first, *self.measures.values()):
            for name, option in measure.options.items():
                if (
                    self._is_adjustable(measure, name)
                    and (key := option.alias or name) not in control_specs
                ):
                    initial = self.fixed.get(name, measure.defaults[name])
                    control_specs[key] = replace(
                        _option_control(name, option, initial),
                        is_visible=partial(self._applies, key),
                    )
        return control_specs

    def _applies(self, key: str, values: Values) -> bool:
        measure = self.selected_measure(values)
        return any(
            (option.alias or name) == key and self._is_adjustable(measure, name)
            for name, option in measure.options.items()
        )

    def _option_values(self, values: Values, measure: Measure) -> dict[str, Any]:
        return {
            name: getattr(values, option.alias or name)
            for name, option in measure.options.items()
            if self._is_adjustable(measure, name)
        }

    def _is_adjustable(self, measure: Measure, name: str) -> bool:
        is_scalar = np.ndim(self.fixed.get(name, 0)) == 0 and not callable(self.fixed.get(name))
        return name not in self._without and bool(measure.options[name].choices) and is_scalar

    def settings(self, values: Values, *measures: Measure) -> dict[str, Any]:
        """Return the keywords for calling these measures, other than m, r and the windows."""
        keywords = {
            name: value
            for name, value in self.fixed.items()
            if any(measure.takes(name) for measure in measures)
        }
        for measure in measures:
            for name, value in self._option_values(values, measure).items():
                # A list selects that one scale, where an integer would select all scales up to it.
                keywords[name] = [value] if name == "scales" else value
            if measure.inputs != "one":
                keywords["other"] = Ref("other")
        return keywords
