"""Turning a lesson into the source notebook of an assignment, with points and hidden tests."""

import ast
import copy
import re
from collections.abc import Collection
from typing import Any

import nbformat

from irregularity.commands.assignments import code
from irregularity.commands.assignments.code import Exercise

PYTHON_BLOCK = re.compile(r"^```python\n(.*?)^```", re.DOTALL | re.MULTILINE)
IMPORT = "from irregularity.course import hidden_tests as _hidden_tests"
SKIP_TAG = "skip-execution"  # nbgrader does not run such a cell, but JupyterLab does
POINTS_FOR_A_VALUE, POINTS_FOR_A_FUNCTION = 1, 3


def _tags(cell: Any) -> list[str]:
    return cell.metadata.get("tags", [])


def _hidden(*lines: str) -> str:
    return "\n".join(["### BEGIN HIDDEN TESTS", *lines, "### END HIDDEN TESTS"])


def _set_role(cell: Any, grade_id: str, *, solution: bool = False, **points: float) -> None:
    cell.metadata["deletable"] = False
    cell.metadata["nbgrader"] = {
        "schema_version": 3,
        "grade_id": grade_id,
        "grade": bool(points),
        "solution": solution,
        "locked": not solution,
        "task": False,
        **points,
    }


def _solution_code(cell: Any) -> str:
    if cell.cell_type == "code":
        return cell.source
    if block := PYTHON_BLOCK.search(cell.source):
        return block[1].rstrip()
    raise ValueError("a solution has no code. Put it in a block that begins with ```python")


def _exercise_cells(cells: list[Any]) -> list[tuple[Any, Any, str]]:
    """Return the exercise cell, the check cell and the solution's code of each exercise."""
    roles = ("exercise", "check", "solution")
    tagged = [(role, cell) for cell in cells for role in roles if role in _tags(cell)]
    in_order = [role for role, _ in tagged] == list(roles) * (len(tagged) // 3)
    if not in_order or any(cell.cell_type != "code" for role, cell in tagged if role != "solution"):
        raise ValueError(
            'each exercise needs a code cell tagged "exercise", a code cell tagged "check" and a '
            'cell tagged "solution", in that order'
        )
    parts = [cell for _, cell in tagged]
    return list(zip(parts[::3], parts[1::3], map(_solution_code, parts[2::3]), strict=True))


def _is_lesson_code(cell: Any) -> bool:
    others = {"exercise", "check", "solution", "answer", "parameters", SKIP_TAG}
    return cell.cell_type == "code" and not others & set(_tags(cell))


def _with_figures_skipped(cells: list[Any]) -> list[Any]:
    """Return the cells, with a tag on those that marking need not run, such as figures."""
    result: list[Any] = []
    used_later: set[str] = set()
    is_after_last_check = True
    for cell in reversed(cells):
        is_after_last_check &= "check" not in _tags(cell)
        if cell.cell_type != "code":
            if "solution" in _tags(cell):
                used_later |= code.mentioned(code.parse(_solution_code(cell)))
            result.append(cell)
            continue
        sources = code.split_off_figure(cell.source) if _is_lesson_code(cell) else [cell.source]
        for source in reversed(sources):
            part = nbformat.v4.new_code_cell(source, metadata=copy.deepcopy(cell.metadata))
            statements = code.parse(source)
            is_needless = is_after_last_check or code.only_draws(statements, used_later)
            if "own-result" in _tags(cell) or (_is_lesson_code(cell) and is_needless):
                part.metadata["tags"] = [*_tags(cell), SKIP_TAG]
            else:
                used_later |= code.mentioned(statements)
            result.append(part)
    return result[::-1]


def _protect_data(cell: Any, data: set[str]) -> None:
    """Make a lesson's cell start from unchanged data, and keep a copy of what it computes."""
    names = sorted(code.mentioned(code.parse(cell.source)) & data)
    if names and not cell.source.lstrip().startswith("%%"):
        before = _hidden(IMPORT, f"_hidden_tests.restore(globals(), {names})")
        after = _hidden(f"_hidden_tests.save(globals(), {names})")
        cell.source = "\n".join([before, cell.source, after])


def _with_hidden_test(check: str, exercise: Exercise, data: set[str], later: set[str]) -> str:
    """Return a cell in which the check that students see is an argument of the hidden test."""
    given_data = code.defined(exercise.given) & data
    arguments = {
        "answers": sorted(exercise.answers),
        "given": "\n".join(map(ast.unparse, exercise.given)),
        "given_data": sorted(given_data),
        "later_data": sorted(later & data),
        "solution": "\n".join(map(ast.unparse, exercise.solution)),
    }
    quotes = '"""' if "'''" in check else "'''"
    before = _hidden(
        IMPORT,
        "_hidden_tests.mark(",
        "    globals(),",
        *(f"    {name}={value!r}," for name, value in arguments.items()),
        f"    check=r{quotes}",
    )
    return "\n".join([before, check, _hidden(f"{quotes})")])


def has_exercises(lesson: Any) -> bool:
    """Return whether a notebook has anything to mark."""
    return any("exercise" in _tags(cell) for cell in lesson.cells)


def source_notebook(lesson: Any, removed: Collection[str]) -> Any:
    """Return a lesson as an assignment, without the cells that have a tag in ``removed``."""
    cells = _with_figures_skipped(copy.deepcopy(lesson.cells))
    parts = _exercise_cells(cells)
    exercises = [
        Exercise.from_code(start.source, check.source, text) for start, check, text in parts
    ]

    lesson_cells = list(filter(_is_lesson_code, cells))
    trusted_code = [code.parse(cell.source) for cell in lesson_cells]
    trusted_code += [exercise.given for exercise in exercises]
    data = code.data_behind(set().union(*(each.data for each in exercises)), trusted_code)
    data -= set().union(*(exercise.answers for exercise in exercises))
    for cell in cells:
        if cell.cell_type == "code" and "parameters" in _tags(cell):
            data -= code.defined(code.parse(cell.source))
    for number, cell in enumerate(lesson_cells, 1):
        _protect_data(cell, data)
        _set_role(cell, f"lesson-{number}")

    for number, ((start, check, solution), exercise) in enumerate(
        zip(parts, exercises, strict=True), 1
    ):
        later = set().union(*(each.data for each in exercises[number:]))
        default = POINTS_FOR_A_FUNCTION if exercise.is_function else POINTS_FOR_A_VALUE
        start.source += f"\n### BEGIN SOLUTION\n{solution}\n### END SOLUTION"
        check.source = _with_hidden_test(check.source, exercise, data, later)
        _set_role(start, f"exercise-{number}", solution=True)
        _set_role(check, f"check-{number}", points=start.metadata.get("points", default))

    kept = [cell for cell in cells if not set(_tags(cell)) & set(removed)]
    for number, cell in enumerate(kept):
        cell["id"] = f"c{number:02}"  # not random, so that a second run writes the same file
    return nbformat.v4.new_notebook(cells=kept, metadata=lesson.metadata)
