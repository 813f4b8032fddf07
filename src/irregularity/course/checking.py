"""Checking a student's answer, and printing the verdict."""

from __future__ import annotations

import ast
import importlib
import inspect
import pkgutil
import textwrap
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from typing import Any

from irregularity.course import markers
from irregularity.course.marking import NotYetError, require
from irregularity.runtime import checks, reliability

RIGHT = "✓ Right."
BLANK = "Replace ... with your answer, then run both cells again."

_is_raising = ContextVar("is_raising", default=False)


def has_placeholder(code: ast.AST) -> bool:
    """Return whether code has a ``...`` that is not numpy's ellipsis, as in ``x[..., 0]``."""
    if isinstance(code, ast.Subscript) and isinstance(code.slice, ast.Tuple):
        indices = [index for index in code.slice.elts if not isinstance(index, ast.Constant)]
        return any(map(has_placeholder, [code.value, *indices]))
    if isinstance(code, ast.Constant):
        return code.value is ...
    return any(map(has_placeholder, ast.iter_child_nodes(code)))


def _is_blank(answer: Any) -> bool:
    """Return whether the answer is, or contains, the placeholder ``...``."""
    if isinstance(answer, dict):
        return any(part is ... for part in answer.values())
    if isinstance(answer, list | tuple):
        return any(part is ... for part in answer)
    if inspect.isfunction(answer):
        try:
            return has_placeholder(ast.parse(textwrap.dedent(inspect.getsource(answer))))
        except (OSError, SyntaxError):  # code that was run with exec has no source
            return ... in answer.__code__.co_consts
    return answer is ...


def _verdict(answer: Any, mark: Callable[[Any], None], hint: str = "") -> str:
    """Run ``mark`` on the answer, and return a message that it is right or why it is not."""
    try:
        if _is_blank(answer):
            return BLANK
        mark(answer)
    except NotYetError as reason:
        return f"✗ Not yet. {reason}"
    except Exception as error:  # an answer of the wrong type must not stop the notebook
        return f"✗ Not yet: that is not the kind of answer asked for ({error}). {hint}".rstrip()
    return RIGHT


def _report(verdict: str) -> None:
    if verdict != RIGHT and _is_raising.get():
        raise AssertionError(verdict)
    try:
        print(verdict)
    except UnicodeEncodeError:  # on Windows, redirected output may be unable to encode ✓ and ✗
        print(verdict[2:].encode("ascii", "backslashreplace").decode())


def check(answer: Any, is_right: Callable[[Any], Any], hint: str) -> None:
    """Print whether a student's answer to a custom exercise is right.

    Use this function to add exercises to a notebook. A wrong answer never raises an exception, so
    the following cells still run.

    Parameters
    ----------
    answer : object
        The student's answer. If it is the placeholder ``...``, or a list, tuple, dict or function
        that contains the placeholder, the student is asked to fill it in.
    is_right : callable
        A function that takes the answer and returns a true value if it is right. If the function
        raises an exception, the answer counts as wrong.
    hint : str
        Text to print if the answer is wrong.

    See Also
    --------
    check_exercise : Check an exercise of the built-in course.

    Examples
    --------
    >>> check(3, lambda count: count == 4, "Count the template itself.")
    ✗ Not yet. Count the template itself.
    """
    _report(_verdict(answer, lambda attempt: require(is_right(attempt), hint), hint))


def _find_marker(lesson: int, name: str) -> Callable[..., None]:
    """Return the function in `markers` that checks an exercise."""
    modules = {
        str(int(info.name[-2:])): info.name for info in pkgutil.iter_modules(markers.__path__)
    }
    module_name = modules[checks.one_of("lesson", str(lesson), modules)]
    module = importlib.import_module(f"{markers.__name__}.{module_name}")
    exercises = {
        key: function
        for key, function in inspect.getmembers(module, inspect.isfunction)
        if function.__module__ == module.__name__ and not key.startswith("_")
    }
    return exercises[checks.one_of("name", name, exercises)]


def _exercise_verdict(lesson: int, name: str, answer: Any, data: dict[str, Any]) -> str:
    marker = _find_marker(lesson, name)
    # Wrong data arguments are a bug in the lesson, so they raise instead of failing the answer.
    inspect.signature(marker).bind(answer, **data)
    # The student has already seen any warnings when computing the answer.
    with reliability.capture_warnings():
        return _verdict(answer, partial(marker, **data))


def check_exercise(lesson: int, name: str, answer: Any, /, **data: Any) -> None:
    """Print whether the answer to an exercise of the course is right, with a hint if it is not.

    Numbers may be rounded, and may be in a list, a tuple, or a NumPy, pandas or xarray object.
    Common mistakes get specific hints. A wrong answer never raises an exception, so the following
    cells still run.

    Parameters
    ----------
    lesson : int
        Number of the lesson.
    name : str
        Name of the exercise, which is also the name of the variable that the student fills in.
    answer : object
        The student's answer, or the placeholder ``...`` if there is none yet.
    **data
        The variables of the lesson that the exercise refers to, such as ``rr=rr``. The right
        answer is computed from them.

    Raises
    ------
    ValueError
        If there is no such lesson or exercise.
    TypeError
        If `data` lacks a variable that the exercise needs, or has one that it does not take.

    See Also
    --------
    check : Check a custom exercise.

    Examples
    --------
    >>> check_exercise(1, "longer_matches", 2, x=[2, 5, 8, 3, 5, 7, 1, 6, 2, 2, 4, 8])
    ✗ Not yet. Nearly: the template matches itself, and that counts too.
    """
    _report(_exercise_verdict(lesson, name, answer, data))


def is_solved(lesson: int, name: str, answer: Any, /, **data: Any) -> bool:
    """Return whether the answer to an exercise of the course is right, and print nothing.

    A cell that uses a student's function, for example to plot its result, tests this first, so that
    the notebook still runs while the exercise is blank or wrong.

    Parameters
    ----------
    lesson : int
        Number of the lesson.
    name : str
        Name of the exercise.
    answer : object
        The student's answer.
    **data
        The variables of the lesson that the exercise refers to, such as ``rr=rr``.

    Returns
    -------
    bool
        True if `check_exercise` would accept the answer.

    See Also
    --------
    check_exercise : Print the verdict, with a hint.

    Examples
    --------
    >>> is_solved(1, "longer_matches", ..., x=[2, 5, 8, 3, 5, 7, 1, 6, 2, 2, 4, 8])
    False
    """
    return _exercise_verdict(lesson, name, answer, data) == RIGHT


@contextmanager
def raise_if_wrong() -> Iterator[None]:
    """Make the checks inside a ``with`` block raise an exception unless the answer is right.

    Use this in the tests of an automatic grader, such as nbgrader, which gives marks to a cell that
    does not raise. Outside the block, checks only print their verdict.

    Yields
    ------
    None
        The block needs no ``as`` clause.

    Raises
    ------
    AssertionError
        If `check` or `check_exercise` is given a wrong or blank answer. The message is the hint.

    See Also
    --------
    check : Check a custom exercise.
    check_exercise : Check an exercise of the built-in course.

    Examples
    --------
    >>> with raise_if_wrong():
    ...     check(3, lambda count: count == 4, "Count the template itself.")
    Traceback (most recent call last):
    AssertionError: ✗ Not yet. Count the template itself.
    """
    token = _is_raising.set(True)
    try:
        yield
    finally:
        _is_raising.reset(token)
