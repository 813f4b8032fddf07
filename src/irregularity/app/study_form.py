"""The form that sets up a study, and its conversion to and from a recipe."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
from traitlets import TraitError

from irregularity.app import entries
from irregularity.app.reading import READ_ARGUMENTS, READ_QUALIFIERS
from irregularity.app.wording import Wording
from irregularity.explorers.general.measure_menu import MeasureMenu
from irregularity.series.channels import parse_channels
from irregularity.series.intake import Series
from irregularity.study.recipe import Recipe, parse_groups
from irregularity.widgets import controls
from irregularity.widgets.control_widgets import current_values, make_widgets
from irregularity.widgets.controls import Values

LENGTH_HINT = "samples, or 5min"
INTERVAL_OPTIONS = {"": "any samples", "ms": "RR intervals in ms", "s": "RR intervals in s"}
ADJUSTMENTS = {"holm": "by Holm's method", "fdr": "by false discovery rate", "": "not at all"}
SAME_NAME_SETTINGS = (
    "m",
    "length",
    "epoch",
    "low",
    "high",
    "stray",
    "intervals",
    "mark_gaps",
    "detrend",
    "resample",
)
COMPARISON_CONTROLS = ("paired", "adjust", "pairwise")
RANGE_SETTINGS = {"trim": ("start", "stop"), "bandpass": entries.BAND_CONTROLS}
FOLDS = {  # the controls that most studies do not need, by the title that reveals them
    "Channels and filtering": ("channels", *entries.PREPROCESSING_CONTROLS),
    "Several comparisons": ("adjust", "pairwise"),
}


def _measure_names(values: Values) -> list[str]:
    return [*dict.fromkeys(filter(None, (values.measure, values.beside)))]


class StudyForm:
    """The controls of a study.

    The settings of a loaded recipe that no control can show are kept in ``overrides``, and take
    precedence over the controls.
    """

    def __init__(self) -> None:
        self._menu = menu = MeasureMenu(
            Series("", np.empty((1, 0))), "sampen", {}, paired=True, can_symbolise=True
        )
        names = {"": "no other"} | dict(menu.dropdown("").options)
        self._options = menu.option_controls()
        self._control_specs = {
            "groups": controls.text_input(
                "groups",
                "Words in the file names (rest, run), or a pattern: {subject}_{group}",
            ),
            "paired": controls.dropdown(
                "groups are", False, {False: "of different subjects", True: "of the same subjects"}
            ),
            "measure": menu.dropdown("measure"),
            "beside": controls.dropdown("and also", "", names),
            "m": controls.text_input("m", "the measure's default"),
            "r": controls.text_input("r", "the measure's default"),
            "r_is": controls.dropdown(
                "r is", "r_sd", {"r_sd": "a fraction of the SD", "r": "in the data's units"}
            ),
            "symbols": replace(
                controls.text_input("symbols", "bins for Shannon entropy, e.g. 6"),
                is_visible=lambda values: any(map(self._needs_symbols, _measure_names(values))),
            ),
            "intervals": controls.dropdown(
                "values are",
                "",
                INTERVAL_OPTIONS,
                "If a file has no time column, its times are the running sum of the RR intervals",
            ),
            "start": controls.text_input("trim from", LENGTH_HINT),
            "stop": controls.text_input("trim to", "e.g. 900, or -1min"),
            "mark_gaps": controls.dropdown(
                "jumps in time", True, {True: "are gaps", False: "are ignored"}
            ),
            **entries.ARTEFACT_CONTROLS,
            "length": controls.text_input("cut all to", LENGTH_HINT),
            "epoch": controls.text_input("epochs of", LENGTH_HINT),
            **self._options,
            "channels": controls.text_input("channels", "all, or names: Fz, Cz"),
            **entries.PREPROCESSING_CONTROLS,
            "adjust": controls.dropdown(
                "adjust p",
                "holm",
                ADJUSTMENTS,
                "Allow for all the measures, scales, channels and pairs that are tested",
            ),
            "pairwise": controls.dropdown(
                "compare", False, {False: "all groups together", True: "every pair of groups"}
            ),
        }
        self.controls = make_widgets(self._control_specs)
        self.controls["groups"].layout.grid_area = "auto / span 2"
        self.controls["groups"].continuous_update = True  # the readout follows the typing
        self.overrides: dict[str, Any] = {}
        self._comparison_options: dict[str, Any] = {}
        settings_by_control = {
            "groups": ["groups"],
            "measure": ["measures"],
            "beside": ["measures"],
            "r": ["r", "r_sd"],
            "symbols": ["symbols", "measures"],
            "channels": ["channels"],
            **{end: [name] for name, ends in RANGE_SETTINGS.items() for end in ends},
        } | {name: [name] for name in SAME_NAME_SETTINGS}
        for name, settings in settings_by_control.items():
            self.controls[name].observe(
                lambda _, settings=settings: self.drop_overrides(*settings), "value"
            )

    def is_in_use(self, names: Iterable[str]) -> bool:
        """Return whether any of these controls differs from its default."""
        return any(self.controls[name].value != self._control_specs[name].value for name in names)

    def _needs_symbols(self, name: str) -> bool:
        return name in self._menu.measures and self._menu.measures[name].needs_symbols

    def _measure_settings(self, names: list[str], symbols: Any) -> dict[str, Any]:
        """Return the setting ``measures``, and ``symbols`` only for the measures that need it."""
        needing = [name for name in names if self._needs_symbols(name)]
        if symbols is None or not needing:
            return {"measures": names}
        if needing == names:
            return {"measures": names, "symbols": symbols}
        return {
            "measures": {name: {"symbols": symbols} if name in needing else {} for name in names}
        }

    def drop_overrides(self, *names: str) -> None:
        """Drop the overrides of these settings, so that the controls apply again."""
        self.overrides = {
            name: value for name, value in self.overrides.items() if name not in names
        }

    def groups(self) -> Any:
        """Return the ``groups`` argument for `tabulate`, or None."""
        return self.overrides.get("groups") or parse_groups(self.controls["groups"].value) or None

    def _measure_options(self) -> dict[str, str]:
        """Map each option of the first measure to the name of its control."""
        options = self._menu.measures[self.controls["measure"].value].options
        keys = {name: option.alias or name for name, option in options.items()}
        return {name: key for name, key in keys.items() if key in self._options}

    def wording(self) -> Wording:
        """Return the form's names for the arguments, with those of the controls for reading."""
        specs = self._control_specs
        by_argument = {
            **READ_ARGUMENTS,
            **entries.PREPROCESSING_ARGUMENTS,
            **{name: specs[name] for name in (*SAME_NAME_SETTINGS, *COMPARISON_CONTROLS)},
            **{name: specs[name] for name in ("groups", "r", "symbols", "channels")},
            "r_sd": specs["r"],
            "measure": specs["measure"],
            "measures": specs["measure"],
            "trim": replace(specs["start"], label="trim"),  # stands for both of its text boxes
            **{name: specs[key] for name, key in self._measure_options().items()},
        }
        return Wording(by_argument, qualifiers={**specs["r_is"].options, **READ_QUALIFIERS})

    def recipe(self, read_options: dict[str, Any]) -> Recipe:
        """Return the recipe for the controls' values and the options for reading the files."""
        values = current_values(self.controls)
        symbols = entries.parse_number("symbols", values.symbols)
        defaults = self._menu.selected_measure(values).defaults
        trim = (values.start, values.stop)
        options = {name: getattr(values, key) for name, key in self._measure_options().items()}
        settings = {
            **self._measure_settings(_measure_names(values), symbols),
            "m": entries.parse_number("m", values.m),
            values.r_is: entries.parse_number("r", values.r),
            **{name: value for name, value in options.items() if value != defaults[name]},
            "trim": [entries.parse_length(end) for end in trim] if "".join(trim).strip() else None,
            **entries.artefact_keywords(values),
            **entries.preprocessing_keywords(values),
            "channels": parse_channels(values.channels) or None,
            "mark_gaps": values.mark_gaps or None,
            "intervals": values.intervals or None,
            "length": entries.parse_length(values.length),
            "epoch": entries.parse_length(values.epoch),
            "groups": self.groups(),
            **read_options,
        }
        if settings["channels"] or "channels" in self.overrides:  # these replace the column
            settings |= {"column": None, "other": None}
        settings |= self.overrides
        if all(self._menu.measures[name].inputs == "one" for name in settings["measures"]):
            settings.pop("other", None)
        elif settings.get("channels"):
            raise ValueError(
                "This measure compares two columns. Clear `channels`, and choose them above."
            )
        elif "other" not in settings:
            raise ValueError("This measure compares two series. Choose a second column, above.")
        comparison_options = self._comparison_options | {
            name: getattr(values, name) or None  # an `adjust` of None is shown as ""
            for name in COMPARISON_CONTROLS
            if self.is_in_use([name])
        }
        return Recipe(
            {k: v for k, v in settings.items() if v is not None}, comparison_options
        ).validated()

    def _try_set(self, name: str, value: Any) -> bool:
        """Set a control if it can hold the value, and return whether it could."""
        is_text = self._control_specs[name].kind == "text_input"
        if not isinstance(value, str | int | float | None):
            return False
        with suppress(TraitError):
            self.controls[name].value = ("" if value is None else str(value)) if is_text else value
            return True
        return False

    def _load_symbols(self, settings: Mapping[str, Any], names: list[str]) -> list[str]:
        """Set the control ``symbols``, and return the settings that the measures' controls show."""
        measures = settings["measures"]
        scopes = [settings, *(measures.values() if isinstance(measures, dict) else ())]
        symbols = next((scope["symbols"] for scope in scopes if "symbols" in (scope or {})), None)
        shown = self._measure_settings(names, symbols)
        if shown.items() <= settings.items() and (
            shown == {"measures": names} or self._try_set("symbols", symbols)
        ):
            return [*shown]
        return [] if isinstance(measures, dict) else ["measures"]

    def load(self, recipe: Recipe) -> None:
        """Set the controls from a recipe."""
        for name, control in self._control_specs.items():
            self.controls[name].value = control.value
        settings = {name: value for name, value in recipe.tabulate.items() if value is not None}
        measures = settings.setdefault("measures", ["sampen"])
        names = [measures] if isinstance(measures, str) else [*measures]
        self._try_set("measure", names[0])
        self._try_set("beside", names[1] if names[1:] else "")
        settings["measures"] = measures if isinstance(measures, dict) else names
        displayed = self._load_symbols(settings, names) if len(names) < 3 else []
        settings.setdefault("mark_gaps", False)
        keys = (
            {name: name for name in SAME_NAME_SETTINGS}
            | self._measure_options()
            | {"r": "r", "r_sd": "r"}
        )
        displayed += [
            name
            for name, key in keys.items()
            if name in settings and self._try_set(key, settings[name])
        ]
        self._try_set("r_is", "r" if "r" in settings else "r_sd")
        for name in RANGE_SETTINGS.keys() & settings.keys():
            ends = zip(RANGE_SETTINGS[name], settings[name], strict=False)
            accepted = [self._try_set(key, end) for key, end in ends]
            if all(accepted):
                displayed.append(name)
        for name, parse in (("groups", parse_groups), ("channels", parse_channels)):
            value = settings.get(name)
            text = ", ".join(map(str, value)) if isinstance(value, list) else value
            if isinstance(text, str) and parse(text) == value and self._try_set(name, text):
                displayed.append(name)
        self._comparison_options = dict(recipe.compare_groups)
        for name in self._comparison_options.keys() & set(COMPARISON_CONTROLS):
            value = self._comparison_options.pop(name)
            self._try_set(name, "" if value is None else value)
        self.overrides = {name: value for name, value in settings.items() if name not in displayed}

    def hidden_settings(self) -> dict[str, Any]:
        """Return the settings that apply but that no control shows, except a sheet of groups."""
        return {k: v for k, v in self.overrides.items() if k != "groups"} | self._comparison_options
