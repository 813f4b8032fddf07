"""Mark the cells that a lesson's slides show: its opening, questions, figures and summary.

    python docs/make_slides_metadata.py [NOTEBOOK ...]

With no name, it does every lesson. Run it after make_pictures.py, as it looks for the pictures.
"""

import argparse
import re
from pathlib import Path
from typing import Any

import nbformat

from irregularity.commands import lab
from irregularity.course import prompts
from irregularity.io import atomic

NEVER_SHOWN = {"exercise", "check", "solution", "answer", "own-result", "notebook-only"}
HEADING = re.compile(r"(# .*|## Summary)$", re.MULTILINE)


def slide_type(cells: Any, index: int) -> str:
    """Return "slide" if a cell has a slide of its own, and "skip" if it is left out."""
    cell = cells[index]
    tags = set(cell.metadata.get("tags", []))
    if cell.cell_type == "markdown":
        # The questions of a prompt with buttons are in the caption of its figure instead.
        has_questions = "prompt" in tags and not prompts.questions(cells, index)
        is_shown = has_questions or bool(HEADING.match(cell.source))
    else:
        formats = (name for output in cell.get("outputs", []) for name in output.get("data", {}))
        is_shown = any(name.startswith("image/") for name in formats)
    return "slide" if is_shown and not tags & NEVER_SHOWN else "skip"


def set_slide_types(notebook: Any) -> None:
    """Store each cell's slide type in its metadata."""
    for index, cell in enumerate(notebook.cells):
        cell.metadata["slideshow"] = {"slide_type": slide_type(notebook.cells, index)}


def main() -> None:
    """Update the notebooks that the command line names."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("notebooks", nargs="*", type=Path, metavar="NOTEBOOK")
    lessons = [
        path for path in lab.packaged_notebooks() if path.stem not in ("00-index", "workbench")
    ]
    for path in parser.parse_args().notebooks or lessons:
        notebook = nbformat.read(path, 4)
        set_slide_types(notebook)
        with atomic.atomic_write(path) as file:
            file.write((nbformat.writes(notebook) + "\n").encode())


if __name__ == "__main__":
    main()
