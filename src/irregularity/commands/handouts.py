"""``irregularity handouts``: write the lessons without solutions, and the answers separately."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import nbformat

from irregularity.commands import lab, links, ownership
from irregularity.commands.assignments.folder import course_files
from irregularity.commands.assignments.notebook import has_exercises
from irregularity.commands.output import is_among
from irregularity.course import prompts
from irregularity.io import atomic

DETAILS_ELEMENT = re.compile(
    r"\A<details>\s*<summary>.*?</summary>\s*(.*?)\s*</details>\s*\Z", re.DOTALL
)
QUESTION = re.compile(r"^\*\*(Exercise|Predict, then try)", re.MULTILINE)


def _has_tag(cell: Any, tags: Collection[str]) -> bool:
    return any(tag in tags for tag in cell.metadata.get("tags", []))


def _read(path: Path) -> Any:
    if not path.is_file():
        raise OSError(f"The notebook {path} does not exist.")
    try:
        notebook = nbformat.reads(lab.student_copy(path).decode(), 4)
        nbformat.validate(notebook)
    except Exception:  # the type of nbformat's error depends on what the file holds
        raise ValueError(f"{path} is not a Jupyter notebook. Pass an .ipynb file.") from None
    return notebook


def _without_tagged_cells(notebook: Any, tags: Collection[str]) -> bytes:
    cells = [cell for cell in notebook.cells if not _has_tag(cell, tags)]
    return (nbformat.writes(nbformat.from_dict({**notebook, "cells": cells})) + "\n").encode()


def _questions_and_answers(cells: Sequence[Any]) -> Iterator[str]:
    question = ""
    for index, cell in enumerate(cells):
        if _has_tag(cell, ("answer", "solution")):
            is_code = cell.cell_type == "code"
            text = (
                f"```python\n{cell.source}\n```"
                if is_code
                else DETAILS_ELEMENT.sub(r"\1", cell.source)
            )
            yield f"{question}\n\n**Answer.**\n\n{text}".lstrip()
            question = ""
        elif cell.cell_type == "markdown" and (match := QUESTION.search(cell.source)):
            question = prompts.with_questions(cells, index)[match.start() :]


def _answer_page(notebook: Any, name: str) -> bytes | None:
    if not (parts := list(_questions_and_answers(notebook.cells))):
        return None
    heading = re.match(r"# (.*)", notebook.cells[0].source)
    page = "\n\n---\n\n".join([f"# Answers to {heading[1] if heading else name}", *parts])
    return (
        links.rewrite_links(page, lambda path, part: f"../students/{path}{part}") + "\n"
    ).encode()


def _read_all(paths: Sequence[Path]) -> dict[Path, Any]:
    notebooks: dict[Path, Any] = {}
    for path in dict.fromkeys(paths):
        if any(other.name == path.name for other in notebooks):
            raise ValueError(f"Two of the notebooks are called {path.name}. Rename one.")
        notebooks[path] = _read(path)
    return notebooks


def _hand_in_files() -> dict[str, bytes]:
    """Return each hand-in's brief for the students, and its whole page for the teacher."""
    files = {}
    for page in sorted((lab.packaged_docs()[0].parent / "hand-ins").glob("*.md")):
        text = page.read_text("utf-8")
        files[f"students/hand-ins/{page.name}"] = text.partition("\n## Rubric\n")[0].encode()
        files[f"answers/hand-ins/{page.name}"] = text.encode()
    return files


def _handout_files(notebooks: Mapping[Path, Any], removed: Collection[str]) -> dict[str, bytes]:
    files = {f"students/docs/{page.name}": lab.student_copy(page) for page in lab.packaged_docs()}
    for path, notebook in notebooks.items():
        files[f"students/{path.name}"] = _without_tagged_cells(notebook, removed)
        if answers := _answer_page(notebook, path.stem):
            files[f"answers/{path.stem}.md"] = answers
    return files


def _check_target(file: Path, content: bytes, inputs: Sequence[Path], force: bool) -> None:
    is_same = ownership.has_content(content)
    if ownership.may_replace(file, is_same):
        return
    if is_among(file, inputs):
        raise ValueError(f"{file} is one of the input files. Choose another folder.")
    if not force:
        raise ValueError(
            f"{file} already exists with different content. Choose another folder, or add --force "
            "to replace it."
        )
    ownership.require_replaceable(file, is_same, force)


def _write(
    files: Mapping[str, bytes], output: Path, notebooks: Sequence[Path], force: bool
) -> None:
    for name, content in files.items():
        _check_target(output / name, content, [*notebooks, *lab.packaged_docs()], force)
    try:
        for name, content in files.items():
            (output / name).parent.mkdir(parents=True, exist_ok=True)
            with atomic.atomic_write(output / name) as copy:
                copy.write(content)
    except OSError as error:
        reason = error.strerror or error
        raise OSError(f"{output} cannot be written: {reason}. Choose another folder.") from None


def _write_course(
    notebooks: Sequence[Path], output: Path, removed: Collection[str], force: bool
) -> None:
    lessons = _read_all(notebooks or lab.packaged_notebooks())
    for path in notebooks:
        if not has_exercises(lessons[path]):
            raise ValueError(f'{path} has no cell with the tag "exercise", so it cannot be marked.')
    marked = {path: lesson for path, lesson in lessons.items() if has_exercises(lesson)}
    _write(course_files(marked, removed), output, list(lessons), force)
    print(f"The assignments, with their solutions, are in {output / 'source'}.")
    print(f"To make the students' version, run `nbgrader generate_assignment NAME` in {output}.")


def handouts(
    notebooks: Sequence[Path],
    output: Path,
    keep_predictions: bool,
    force: bool = False,
    nbgrader: bool = False,
) -> int:
    """Write handouts or an nbgrader course. Only ``force`` replaces a changed file."""
    removed = ("solution",) if keep_predictions else ("solution", "answer")
    if nbgrader:
        _write_course(notebooks, output, removed, force)
        return 0
    lessons = _read_all(notebooks or lab.packaged_notebooks())
    files = _handout_files(lessons, removed)
    if not notebooks:
        files |= _hand_in_files()
    _write(files, output, list(lessons), force)
    print(f"The handouts for students are in {output / 'students'}.")
    if any(name.startswith("answers/") for name in files):
        print(f"The answers are in {output / 'answers'}.")
    else:
        print('Nothing was removed, because no cell has the tag "solution" or "answer".')
    return 0
