"""The description of a measure, which the engine and all the tools built on it read."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Required, TypedDict

from irregularity.engine.methods import MatchCounting, Method, Rows
from irregularity.engine.settings import SHARED_DEFAULTS, Settings, parse_settings
from irregularity.kernels.request import Counts
from irregularity.runtime.arrays import FloatArray

if TYPE_CHECKING:
    from irregularity.engine.analysis import Analysis


class Option(NamedTuple):
    """A setting that is specific to one measure, such as the number of classes."""

    meaning: str  # the help text of its control and of its command-line flag
    check: Callable[[str, Any], Any]  # takes its name and the user's value; returns a valid value
    choices: tuple[Any, ...]  # what an explorer offers; their type is also the type of the flag
    default: Any = None  # used by `sweep` if the measure's function has no default
    alias: str = ""  # the name of its control and its flag, if its own name is already in use


class Extra(NamedTuple):
    """An additional array that a measure reports with its values, such as a count of matches."""

    meaning: str  # stored as the attribute long_name
    units: str | None = None  # "input" stands for the units of the series
    is_count: bool = False  # it holds integers, and is 0 instead of NaN where a window does not fit
    by_scale: bool = False  # it has the dimension "scale"
    coordinate: bool = False  # the measure's function returns it as a coordinate


def _default_value(counts: Counts, _rows: Rows) -> FloatArray:
    return counts["value"]


def _min_samples_for_template(settings: Settings) -> int:
    return settings.highest_m * settings.delay + 1


class MeasureFields(TypedDict, total=False):
    """The keywords of `registry.register_measure`. `Measure` explains each and has its default."""

    method: Required[Method | MatchCounting]
    value: Callable[[Counts, Rows], FloatArray]
    units: str | Callable[[Settings], str]
    options: Mapping[str, Option]
    extras: Mapping[str, Extra]
    min_samples: Callable[[Settings], int]
    min_m: int
    inputs: Literal["one", "pair", "channels"]
    takes_symbols: bool
    needs_symbols: bool
    differenced: bool
    eager: bool
    depends_on_offset: bool
    for_intervals: bool
    rises_with_disorder: bool
    preserved_by: tuple[str, ...]
    by_scale: bool
    validate: "Callable[[Analysis], Analysis] | None"
    preprocess: Callable[[Rows], Rows] | None
    variant: "Callable[[Mapping[str, Any]], Measure] | None"
    undefined: str
    check_result: Callable[[Counts, Settings], list[str]] | None


@dataclass(frozen=True, eq=False)
class Measure:
    """Everything that is known about a measure. `registry.register_measure` creates these."""

    name: str
    function: Callable[..., Any]
    defaults: Mapping[str, Any]  # the settings that it takes, with their defaults
    title: str
    short_title: str  # for a legend or a menu
    method: Method | MatchCounting
    value: Callable[[Counts, Rows], FloatArray] = _default_value  # converts the method's output
    units: str | Callable[[Settings], str] = "nats"  # "1" if it has none; "input" as in `Extra`
    options: Mapping[str, Option] = field(default_factory=dict)
    extras: Mapping[str, Extra] = field(default_factory=dict)
    min_samples: Callable[[Settings], int] = _min_samples_for_template
    min_m: int = 0
    inputs: Literal["one", "pair", "channels"] = "one"
    takes_symbols: bool = False
    needs_symbols: bool = False  # numbers must be converted, with `symbols` or `partition`
    differenced: bool = False  # it is computed from the increments of the series
    eager: bool = False  # its function computes a dask array immediately; `sweep` is still lazy
    depends_on_offset: bool = False  # adding a constant to the series would change it
    for_intervals: bool = False  # it is meant for a series that has no negative value
    rises_with_disorder: bool = True  # a lower value can be described as more regular
    preserved_by: tuple[str, ...] = ()  # the surrogate methods that keep it, so it cannot test them
    by_scale: bool = False  # its value is a curve over the option "scales"
    # Checks the settings against the series, and may complete them.
    validate: "Callable[[Analysis], Analysis] | None" = None
    # Checks or rescales whole channels before they are split into windows, also in dask blocks.
    preprocess: Callable[[Rows], Rows] | None = None
    # Returns the description to use instead, for a measure whose other fields depend on an option.
    variant: "Callable[[Mapping[str, Any]], Measure] | None" = None
    undefined: str = ""  # for a warning: why its value may be NaN or inf, and what would help
    # Returns warnings about a result, given its extras.
    check_result: Callable[[Counts, Settings], list[str]] | None = None

    def for_options(self, options: Mapping[str, Any]) -> "Measure":
        """Return the description that applies with these options."""
        return self.variant(options) if self.variant else self

    def takes(self, setting: str) -> bool:
        """Return whether a setting applies. Every measure that takes ``r`` also takes ``r_sd``."""
        return ("r" if setting == "r_sd" else setting) in self.defaults

    def parse(self, arguments: Mapping[str, Any]) -> Settings:
        """Validate the arguments that apply to this measure, and use its defaults for the rest."""
        applicable = {name: arguments.get(name, default) for name, default in self.defaults.items()}
        if "r_sd" not in applicable and "r" in applicable and arguments.get("r_sd") is not None:
            # An explicit r_sd replaces the measure's default r.
            applicable |= {"r": arguments.get("r"), "r_sd": arguments["r_sd"]}
        applicable |= {name: arguments[name] for name in ("start", "stop") if name in arguments}
        options = {
            name: option.check(name, applicable[name]) for name, option in self.options.items()
        }
        settings = parse_settings(
            **{name: applicable[name] for name in applicable if name in SHARED_DEFAULTS}, **options
        )
        if self.min_m and (m := settings.m.values.min()) < self.min_m:
            raise ValueError(f"`m={m}` is too small for {self.title}. Pass {self.min_m} or more.")
        return settings

    def units_with(self, settings: Settings, series_units: str = "") -> str:
        """Return the units of the measure's values, given the settings and the series' units."""
        units = self.units if isinstance(self.units, str) else self.units(settings)
        return series_units if units == "input" else units
