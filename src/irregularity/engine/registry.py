"""The registry of measures. Each module in `irregularity.measures` registers its measure here."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any, TypeAlias, Unpack

import pandas as pd

from irregularity.engine.description import Measure, MeasureFields
from irregularity.engine.failures import Failures
from irregularity.engine.methods import row_by_row, unknown_cost
from irregularity.engine.parameter_docs import measure_parameters
from irregularity.runtime import checks
from irregularity.runtime.checks import Arguments, Result
from irregularity.runtime.docstrings import fill_docstring

MeasureLike: TypeAlias = str | Callable[..., Any]  # a registered name, or a user's function
MEASURES: dict[str, Measure] = {}
ALIASES = {"approximate_entropy": "apen", "sample_entropy": "sampen"}
# Public functions that look like measures, but return a profile over Markov orders.
PROFILE_FUNCTIONS = ("transition_entropy", "markov_entropy", "multiscale_markov")
INPUT_NAMES = ("x", "u", "v", "rr")  # the parameters that hold a measure's input series
COMMON_DEFAULTS = {"window": None, "step": 1, "align": "end", "nan_policy": "raise", "dim": None}


def register_measure(
    title: str, short_title: str, **fields: Unpack[MeasureFields]
) -> Callable[[Callable[Arguments, Result]], Callable[Arguments, Result]]:
    """Return a decorator that registers a public function as a measure.

    The function's signature determines which settings the measure takes. The decorator also fills
    in the shared parameter descriptions. ``fields`` are the remaining fields of `Measure`.
    """

    def add(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
        docs = measure_parameters(
            takes_symbols=fields.get("takes_symbols", False),
            eager=fields.get("eager", False),
            min_m=fields.get("min_m", 0),
        )
        public = checks.explain_keywords(fill_docstring(docs)(function))
        options = fields.get("options", {})
        defaults = {
            name: options[name].default
            if parameter.default is parameter.empty
            else parameter.default
            for name, parameter in inspect.signature(function).parameters.items()
            if name not in INPUT_NAMES and parameter.kind is not parameter.VAR_KEYWORD
        }
        name = function.__name__
        MEASURES[name] = Measure(name, public, defaults, title, short_title, **fields)
        return public

    return add


def _find_m_and_r(function: Callable[..., Any], name: str) -> dict[str, str]:
    """Map "m" and "r" to their names in a user's function, or to "" if they are positional-only."""
    try:
        _, *rest = inspect.signature(function).parameters.values()
    except (ValueError, TypeError):  # a built-in, or no parameters: the call reports any error
        return {}
    named = [
        parameter
        for parameter in rest
        if parameter.kind not in (parameter.VAR_KEYWORD, parameter.VAR_POSITIONAL)
    ]
    matched = {parameter.name: parameter for parameter in named if parameter.name in ("m", "r")}
    required = [
        parameter
        for parameter in named
        if parameter.default is parameter.empty and parameter.name not in matched
    ]
    unmatched = [setting for setting in ("m", "r") if setting not in matched]
    if required and len(required) != len(unmatched):
        raise ValueError(
            f"{name} needs the argument {required[0].name!r}, which is not passed to a measure. "
            f"Define it as {name}(values) or {name}(values, m, r), with a default for any other "
            "argument."
        )
    matched |= dict(zip(unmatched, required, strict=False))
    return {
        key: "" if parameter.kind is parameter.POSITIONAL_ONLY else parameter.name
        for key, parameter in matched.items()
    }


def _call_user_function(
    function: Callable[..., Any], names: dict[str, str], values: Any, **settings: Any
) -> Any:
    positional = [settings[key] for key in sorted(names) if not names[key]]
    return function(
        values, *positional, **{names[key]: settings[key] for key in names if names[key]}
    )


def _describe_user_function(
    function: Callable[..., Any], failures: Failures | None = None
) -> Measure:
    """Describe a user's function as a measure. If ``failures`` is given, errors become NaN."""
    inner = function.func if isinstance(function, functools.partial) else function
    name = getattr(inner, "__name__", type(inner).__name__)
    names = _find_m_and_r(function, name)
    call = functools.partial(_call_user_function, function, names)
    defaults: dict[str, Any] = dict(COMMON_DEFAULTS)
    if "m" in names:
        defaults["m"] = 2
    if "r" in names:
        defaults |= {"r": None, "r_sd": None, "sd": "series"}
    method = row_by_row(failures.coerce(call) if failures else call, names)
    return Measure(
        name,
        function,
        defaults,
        name,
        name,
        replace(method, cost=unknown_cost),
        units="",
        takes_symbols=True,
        depends_on_offset=True,
    )


def canonical_name(name: Any) -> Any:
    """Return the name under which a measure is registered, if ``name`` is an alias of it."""
    return ALIASES.get(name, name) if isinstance(name, str) else name


def lookup_measure(measure: MeasureLike) -> Measure | None:
    """Return the registered measure that has this name or function, or None."""
    if isinstance(measure, str):
        return MEASURES.get(canonical_name(measure))
    return next((entry for entry in MEASURES.values() if entry.function is measure), None)


def _reject_profile_function(measure: MeasureLike) -> None:
    """Raise ValueError for one of `PROFILE_FUNCTIONS`, whether by name or as a function."""
    is_ours = str(getattr(measure, "__module__", "")).startswith("irregularity.")
    name = getattr(measure, "__name__", None) if is_ours else measure
    if isinstance(name, str) and name in PROFILE_FUNCTIONS:
        raise ValueError(
            f"{name} cannot be used as a measure, because it returns a profile over Markov orders "
            f"instead of one number. Call the function irregularity.{name} itself."
        )


def resolve_measure(measure: MeasureLike, argument: str = "measure") -> Measure:
    """Return the description of a registered measure, or build one for a user's function."""
    _reject_profile_function(measure)
    if callable(measure):
        return lookup_measure(measure) or _describe_user_function(measure)
    return MEASURES[checks.one_of(argument, canonical_name(measure), MEASURES)]


def resolve_measures(measures: MeasureLike | Iterable[MeasureLike]) -> list[Measure]:
    """Return the descriptions of one or more measures, without duplicates."""
    single = isinstance(measures, str) or not isinstance(measures, Iterable)
    requested: Any = [measures] if single else measures
    by_name: dict[str, Measure] = {}
    for measure in (resolve_measure(entry, "measures") for entry in requested):
        if by_name.setdefault(measure.name, measure).function is not measure.function:
            raise ValueError(
                f"`measures` has two functions named {measure.name!r}, but each result needs a "
                "distinct name. Define your function with def, under another name."
            )
    if not by_name:
        raise ValueError(f"`measures` is empty. Pass one or more of {', '.join(MEASURES)}.")
    return list(by_name.values())


def coercing_errors(measure: Measure, failures: Failures) -> Measure:
    """Make a user's function return NaN where it raises. A registered measure is unchanged."""
    return (
        measure
        if lookup_measure(measure.function)
        else _describe_user_function(measure.function, failures)
    )


def option_names() -> list[str]:
    """List the names of all the measure-specific options."""
    return list(dict.fromkeys(name for measure in MEASURES.values() for name in measure.options))


def list_measures() -> pd.DataFrame:
    """List the measures that `sweep`, `explore` and the other tools accept by name.

    Each measure is also a function of the same name, whose help has its formula and references.
    "sample_entropy" and "approximate_entropy" are accepted as aliases of "sampen" and "apen".
    Wherever a measure is named, you can also pass a function of your own; see `sweep`.

    Returns
    -------
    pandas.DataFrame
        One row for each measure, indexed by its name, with these columns:

        ``title``
            The full name of the measure.
        ``units``
            Its units at the default settings, or "1" if it is dimensionless.
        ``input``
            "one series", "two series", "several channels", or "symbols" for one series that must
            hold symbols or be converted to them.
        ``settings``
            Its arguments, apart from ``window``, ``step``, ``align``, ``nan_policy`` and ``dim``,
            which every measure takes.

    See Also
    --------
    sweep : Compute several measures over a grid of settings.
    tabulate : Compute measures for many recordings.
    transition_entropy : Entropies over Markov orders, which are not in this list.

    Examples
    --------
    >>> import irregularity as ir
    >>> ir.list_measures().loc["cross_apen", "input"]
    'two series'
    """
    inputs = {"one": "one series", "pair": "two series", "channels": "several channels"}
    rows = {
        name: {
            "title": measure.title,
            "units": measure.units_with(measure.parse({}), "those of the series"),
            "input": "symbols" if measure.needs_symbols else inputs[measure.inputs],
            "settings": ", ".join(key for key in measure.defaults if key not in COMMON_DEFAULTS),
        }
        for name, measure in sorted(MEASURES.items())
    }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("name")
