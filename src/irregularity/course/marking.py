"""Helpers for the functions in `markers`, which check the answers to exercises."""

import copy
import inspect
import sys
from collections.abc import Callable, Collection, Mapping
from pathlib import Path
from types import CodeType, FrameType
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

COURSE_FOLDER = str(Path(__file__).parent)
PACKAGE_FOLDER = str(Path(__file__).parents[1])


class NotYetError(Exception):
    """The answer is wrong. The message is the hint."""


def require(condition: Any, hint: str) -> None:
    """Raise `NotYetError` with the hint unless the condition is true."""
    if not condition:
        raise NotYetError(hint)


def numbers(answer: Any, count: int | None = None, *, variable: str = "") -> NDArray[np.float64]:
    """Convert an answer to a 1-D float array, or raise `NotYetError` with the reason.

    If ``count`` is given, the answer must have that many numbers. If the answer is a Dataset, its
    ``variable`` is used.
    """
    if isinstance(answer, xr.Dataset):
        require(variable in answer, "That is a whole Dataset. Pick one of its variables.")
        answer = answer[variable]
    if isinstance(answer, list | tuple) and any(isinstance(part, xr.DataArray) for part in answer):
        answer = np.concatenate([np.ravel(part) for part in answer])
    if count is None:
        expected = "numbers"
    elif count == 1:
        expected = "one number"
    else:
        expected = f"{count:,} numbers"
    require(
        answer is not None,
        f"Give {expected}. That is None, which comes from print or from a missing return.",
    )
    require(not isinstance(answer, str), f"Give {expected}, with no quotation marks.")
    try:
        values = np.asarray(answer, float).ravel()
    except (TypeError, ValueError):
        raise NotYetError(f"Give {expected}, and not a {type(answer).__name__}.") from None
    require(values.size, f"Give {expected}. That is empty.")
    require(count in (None, values.size), f"Give {expected}. That has {values.size:,}.")
    return values


def number(answer: Any, *, variable: str = "") -> float:
    """Convert an answer to one float, or raise `NotYetError` with the reason."""
    return float(numbers(answer, 1, variable=variable)[0])


def is_near(values: Any, expected: Any, atol: float) -> bool:
    """Return whether two arrays have the same size and agree to within ``atol``. NaNs are equal."""
    actual = np.asarray(values, float).ravel()
    desired = np.asarray(expected, float).ravel()
    return actual.size == desired.size and np.allclose(
        actual, desired, rtol=0, atol=atol + 1e-12, equal_nan=True
    )


def expect(
    values: Any, correct: Any, atol: float, hint: str, mistakes: Mapping[str, Any] | None = None
) -> None:
    """Raise `NotYetError` unless ``values`` are within ``atol`` of ``correct``.

    ``mistakes`` maps a specific hint to the wrong values that a common mistake produces. The first
    one that matches is used, and ``hint`` is used if none does.
    """
    if not is_near(values, correct, atol):
        matching_hints = (
            message for message, wrong in (mistakes or {}).items() if is_near(values, wrong, atol)
        )
        raise NotYetError(next(matching_hints, hint))


def _advice_for_error(error: Exception) -> str:
    """Return advice on the likely cause of an exception in the student's function."""
    if "ellipsis" in str(error):
        return "It uses an earlier exercise that is still blank. Do that one, and run its cell."
    if "ambiguous" in str(error):
        return "Comparing arrays gives an answer for each element. Combine them into one."
    if isinstance(error, ZeroDivisionError):
        return "Look at the counts before you divide."
    if isinstance(error, IndexError) or "broadcast" in str(error):
        return "Does an index or a slice run off the end?"
    return ""


class _LibraryCalls:
    """A profiler that records, for each call into the library, all the code that the call runs."""

    def __init__(self) -> None:
        self.calls: list[set[CodeType]] = []
        self._running: set[CodeType] = set()
        self._outermost: FrameType | None = None

    def __call__(self, frame: FrameType, event: str, _argument: Any) -> None:
        code = frame.f_code
        if event == "return" and frame is self._outermost:
            self._outermost = None
        elif event == "call" and self._outermost is not None:
            self._running.add(code)
        elif event == "call" and code.co_filename.startswith(PACKAGE_FOLDER):
            self._outermost, self._running = frame, {code}
            # A lazy import does not count, and nor does a function that the marker supplied.
            if code.co_name != "<module>" and not code.co_filename.startswith(COURSE_FOLDER):
                self.calls.append(self._running)


def call_function(
    answer: Any,
    description: str,
    arguments: tuple[Any, ...],
    may_call: Collection[Callable[..., Any]] = (),
) -> Any:
    """Return the result of a student's function on copies of ``arguments``.

    Raise `NotYetError` if it fails, returns None, or uses any function of this library that is not
    in ``may_call``. The ``description`` of the arguments follows "On" in a hint.
    """
    require(callable(answer), "Give the function itself: write it with def, under this name.")
    arguments = copy.deepcopy(arguments)
    library, previous_profiler = _LibraryCalls(), sys.getprofile()
    sys.setprofile(library)
    try:
        with np.errstate(all="ignore"):
            result = answer(*arguments)
    except Exception as error:
        raise NotYetError(
            f"On {description}, your function stops with {type(error).__name__}: "
            f"{str(error).strip().rstrip('.')}. {_advice_for_error(error)}".rstrip()
        ) from None
    finally:
        sys.setprofile(previous_profiler)
    allowed = {inspect.unwrap(function).__code__ for function in may_call}
    require(
        all(call & allowed for call in library.calls),
        "That lets the library do the work. Write the steps yourself.",
    )
    require(
        result is not None,
        f"On {description}, your function returns None. It needs a return statement.",
    )
    return result


def _is_same_result(result: Any, expected: Any, atol: float) -> bool:
    """Compare numbers to within ``atol``, and text, or a sequence of strings, exactly."""
    try:
        if np.asarray(expected).dtype.kind == "U":
            return list(result) == list(expected)
        return is_near(result, expected, atol)
    except (TypeError, ValueError):
        return False


def _describe_result(result: Any) -> str:
    try:
        values = np.asarray(result)
    except ValueError:
        return "parts of different lengths"
    text = np.array2string(values, precision=3, threshold=12, separator=", ", max_line_width=200)
    return f"{values.size:,} values, {text}" if values.size > 12 else text


def expect_function(
    answer: Any,
    correct: Callable[..., Any],
    trials: Mapping[str, tuple[Any, ...]],
    mistakes: Mapping[str, Callable[..., Any]] | None = None,
    *,
    atol: float = 0.005,
    may_call: Collection[Callable[..., Any]] = (),
) -> None:
    """Raise `NotYetError` unless a student's function agrees with ``correct`` in every trial.

    ``trials`` maps a description, such as "30 whole numbers with m = 2", to the arguments of one
    call. ``mistakes`` maps a hint to a typical wrong implementation. The hint is that of the first
    one that agrees with the student's function in every trial, or else it shows the first wrong
    result. A result is a number, an array, a string or a sequence of strings. The student's
    function may use only those functions of this library that are in ``may_call``.
    """
    results = {name: call_function(answer, name, trials[name], may_call) for name in trials}

    def first_difference(function: Callable[..., Any]) -> str | None:
        for name, result in results.items():
            with np.errstate(all="ignore"):
                expected = function(*copy.deepcopy(trials[name]))
            if not _is_same_result(result, expected, atol):
                return (
                    f"On {name}, your function returns {_describe_result(result)}, "
                    f"and not {_describe_result(expected)}."
                )
        return None

    if difference := first_difference(correct):
        hints = (hint for hint, wrong in (mistakes or {}).items() if not first_difference(wrong))
        raise NotYetError(next(hints, difference))
