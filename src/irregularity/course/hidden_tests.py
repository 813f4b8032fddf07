"""What the hidden parts of an nbgrader assignment call, in the kernel that marks a submission.

A student's cells share their variables with the lesson's cells. This module keeps a copy of the
lesson's data, so that each answer is checked against data that the student has not changed.
Teachers' course folders call these functions by name, so the names must never change.
"""

import copy
import linecache
import os
import sys
import tempfile
from collections.abc import Iterable
from contextlib import redirect_stderr, suppress
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from irregularity.course.checking import raise_if_wrong

Variables = dict[str, Any]

MUTABLE_DATA = (
    list,
    tuple,
    dict,
    set,
    np.ndarray,
    pd.Series,
    pd.DataFrame,
    xr.DataArray,
    xr.Dataset,
)

_lesson_data: Variables = {}
_original_environment: dict[str, str] = {}


def _copies(variables: Variables, names: Iterable[str]) -> Variables:
    copies = {name: variables[name] for name in names if name in variables}
    for name, value in copies.items():
        if isinstance(value, MUTABLE_DATA):
            with suppress(TypeError):  # a list may hold something that cannot be copied
                copies[name] = copy.deepcopy(value)
    return copies


def save(variables: Variables, names: Iterable[str]) -> None:
    """Keep copies of the named variables, which a cell of the lesson has just computed."""
    _lesson_data.update(_copies(variables, names))


def restore(variables: Variables, names: Iterable[str]) -> None:
    """Undo any change that the student has made to the named variables."""
    variables.update(_copies(_lesson_data, names))


def _run(code: str, variables: Variables) -> None:
    file = f"<hidden test {hash(code)}>"
    linecache.cache[file] = (len(code), None, code.splitlines(keepends=True), file)
    exec(compile(code, file, "exec"), variables)


def mark(
    variables: Variables,
    *,
    answers: list[str],
    given: str,
    given_data: list[str],
    later_data: list[str],
    solution: str,
    check: str,
) -> None:
    """Run an exercise's check on the lesson's own data, and raise unless the answer is right.

    ``given`` is the exercise's starter code, which defines ``given_data``. So that a mistake costs
    only this exercise, wrong ``answers`` are then replaced by those of the ``solution``, and the
    ``later_data``, which later exercises need, are restored.
    """
    trusted = dict(variables)
    restore(trusted, list(_lesson_data))
    # nbgrader gives no marks to a cell that writes to stderr, as a harmless warning would.
    with redirect_stderr(sys.stdout):
        try:
            _run(given, trusted)
            save(trusted, given_data)
            with raise_if_wrong():
                _run(check, trusted)
        except BaseException:  # nbgrader stops an endless loop with KeyboardInterrupt
            with suppress(Exception):  # the student must see the check's error, and not this one
                _run(solution, trusted)
                variables.update({name: trusted[name] for name in answers})
            raise
        finally:
            restore(variables, later_data)


def hide_recordings() -> None:
    """Make every recording unavailable, so that the lesson uses its simulated data."""
    _original_environment.update(os.environ)
    with tempfile.TemporaryDirectory() as absent:
        os.environ.update(
            IRREGULARITY_OFFLINE="1", IRREGULARITY_DATA=absent, IRREGULARITY_CACHE=absent
        )


def show_recordings() -> None:
    """Undo `hide_recordings`."""
    for name in ("IRREGULARITY_OFFLINE", "IRREGULARITY_DATA", "IRREGULARITY_CACHE"):
        os.environ[name] = _original_environment.get(name, "")
