"""Validation of arguments. Every error names the argument, the problem and the fix."""

import difflib
import functools
import inspect
import math
import re
from collections.abc import Callable, Collection, Iterable
from numbers import Real
from typing import ParamSpec, TypeVar

import numpy as np

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

TOO_LARGE = 2**40  # far longer than any series; a product of two such numbers overflows int64
INTEGER_TYPES = (int, np.bool_, np.integer)
# The names that other libraries use for the arguments of a frequency filter.
FILTERING = re.compile(
    r"(low|high|band|lo|hi)[_-]?(pass|cut|stop)|cut[_-]?off|notch|filter|freq|hz$"
    r"|^(band|[lhb]pf?|f_?(min|max|low|high))$",
    re.IGNORECASE,
)
# The keywords of antropy, EntropyHub, NeuroKit2, nolds and scipy for the same things as ours.
OTHER_LIBRARIES_KEYWORDS = {
    ("m", "embedding dimension"): ("dimension", "emb_dim", "embedding_dimension", "order"),
    ("delay", "time delay"): ("tau", "lag", "time_delay"),
    ("r", "tolerance"): ("tolerance", "radius", "tol", "epsilon"),
    ("x", "time series"): ("signal", "sig", "data", "time_series"),
    ("dim", "axis of time"): ("axis",),
    ("normalize", "option to normalise the result"): ("norm", "normalise", "normalized"),
    ("classes", "number of classes"): ("c",),
    ("scales", "list of scales"): ("nvals",),
    ("seed", "seed of the random numbers"): ("random_state", "rng"),
}


def _suggest(misspelt: object, options: Collection[str]) -> str:
    """Return a "Did you mean" sentence for the closest option, or "" if none is close."""
    close_matches = difflib.get_close_matches(str(misspelt).lower(), options, n=1)
    return f"Did you mean {close_matches[0]!r}? " if close_matches else ""


def one_of(name: str, value: object, options: Collection[str]) -> str:
    """Return ``value`` if it is among ``options``."""
    if isinstance(value, str) and value in options:
        return value
    raise ValueError(
        f"`{name}={value!r}` is not a valid option. {_suggest(value, options)}"
        f"Use one of {', '.join(map(repr, options))}."
    )


def _is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


def _as_scalar(value: object) -> object:
    """Convert a numpy scalar or a 0-d array to a Python scalar."""
    return np.asarray(value).item() if getattr(value, "ndim", None) == 0 else value


def integer(name: str, value: object, minimum: int) -> int:
    """Return ``value`` as an int if it is a whole number that is at least ``minimum``."""
    if type(value) is int and minimum <= value < TOO_LARGE:  # fast path for the usual case
        return value
    value = _as_scalar(value)
    remedy = f"Pass a whole number, {minimum} or more."
    if not isinstance(value, int | float) or not _is_number(value) or value % 1 != 0:
        raise ValueError(f"`{name}={value!r}` is not a whole number. {remedy}")
    if value < minimum:
        raise ValueError(f"`{name}={value!r}` is too small. {remedy}")
    if value >= TOO_LARGE:
        raise ValueError(f"`{name}={value!r}` is too large. Pass a much smaller number.")
    return int(value)


def non_negative(name: str, value: object) -> float:
    """Return ``value`` as a float if it is finite and not negative."""
    value = _as_scalar(value)
    remedy = "Pass a finite number, 0 or more."
    if not isinstance(value, Real) or not _is_number(value) or not math.isfinite(value):
        raise ValueError(f"`{name}={value!r}` is not a finite number. {remedy}")
    if value < 0:
        raise ValueError(f"`{name}={value!r}` is negative. {remedy}")
    return float(value)


def between(name: str, value: object, low: float, high: float) -> float:
    """Return ``value`` as a float if it is from ``low`` to ``high``."""
    value = _as_scalar(value)
    if not isinstance(value, Real) or not _is_number(value) or not low <= float(value) <= high:
        raise ValueError(f"`{name}={value!r}` is out of range. Pass a number from {low} to {high}.")
    return float(value)


def integer_between(name: str, value: object, minimum: int, maximum: int) -> int:
    """Return ``value`` as an int if it is a whole number from ``minimum`` to ``maximum``."""
    if (number := integer(name, value, minimum)) > maximum:
        raise ValueError(f"`{name}={number:,}` is above the limit. Pass at most {maximum:,}.")
    return number


def probability(name: str, value: object) -> float:
    """Return ``value`` as a float if it is from 0 to 1."""
    if (number := non_negative(name, value)) > 1:
        raise ValueError(f"`{name}={value!r}` is not a probability. Pass a number from 0 to 1.")
    return number


def random_generator(seed: object) -> np.random.Generator:
    """Return a random number generator with the given seed."""
    return np.random.default_rng(integer("seed", seed, 0))


def spawn_seeds(seed: object, count: int) -> list[int]:
    """Return independent seeds, one for each replicate of an experiment."""
    return [int(child) for child in random_generator(seed).integers(2**32, size=count)]


def boolean(name: str, value: object) -> bool:
    """Return ``value`` as a bool. Strings are rejected, since even 'False' is truthy."""
    if not isinstance(value, INTEGER_TYPES) or value not in (0, 1):
        raise ValueError(f"`{name}={value!r}` is neither true nor false. Pass True or False.")
    return bool(value)


def _filtering_hint(known: Collection[str]) -> str:
    """Return advice for a user who passed a keyword that asks for a frequency filter."""
    hint = "To remove frequencies, filter the series first, with ir.preprocess. "
    if "bandpass" in known:
        hint = "To remove frequencies, pass `bandpass=(low, high)`, in Hz. "
    if "low" in known:
        return f"`low` and `high` are limits on the values of samples, and not frequencies. {hint}"
    return hint


def _keyword_hint(name: str, known: Collection[str]) -> str:
    if FILTERING.search(name):
        return _filtering_hint(known)
    for (ours, meaning), theirs in OTHER_LIBRARIES_KEYWORDS.items():
        if name.lower() in theirs and ours in known:
            if ours == "r" and "r_sd" in known:
                return "The tolerance is `r` in the units of the series, or `r_sd` in SDs. "
            return f"The {meaning} is called `{ours}` here. "
    return _suggest(name, known)


def keywords(function: str, passed: Iterable[str], known: Collection[str]) -> None:
    """Raise TypeError for a keyword that ``function`` does not take, and suggest the right one."""
    for name in passed:
        if name not in known:
            raise TypeError(
                f"{function}() has no argument {name!r}. {_keyword_hint(name, known)}"
                f"Its arguments are {', '.join(known)}."
            )


def explain_keywords(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Decorate a function so that the error for a misspelt keyword suggests the right one."""
    known = inspect.signature(function).parameters
    if any(parameter.kind is parameter.VAR_KEYWORD for parameter in known.values()):
        return function  # only the function itself knows which keywords it accepts

    @functools.wraps(function)
    def checked(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        keywords(function.__name__, kwargs, known)
        return function(*args, **kwargs)

    return checked
