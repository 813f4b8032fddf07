"""The files of an nbgrader course folder."""

from collections.abc import Collection, Mapping
from pathlib import Path, PurePosixPath
from typing import Any
from urllib.parse import quote, unquote

import nbformat

from irregularity.commands import lab, links
from irregularity.commands.assignments.notebook import source_notebook

CONFIG = '''"""The settings that these assignments need. Keep them if you add your own."""

c = get_config()  # noqa: F821

c.CourseDirectory.course_id = "irregularity"

# Each exercise has its own starter code, and a blank one must not stop Run All.
c.ClearSolutions.code_stub = {"python": ""}
# Hidden lines in the lesson's own cells keep a copy of the data for the tests.
c.ClearHiddenTests.enforce_metadata = False
# Students may experiment in the lesson's cells, which are restored before marking.
c.LockCells.lock_readonly_cells = False
c.OverwriteCells.add_missing_cells = True
c.Execute.timeout = 180  # seconds for one cell

# Mark each student on the data that they had, whether recorded or simulated.
recordings = "irregularity.commands.assignments.recordings"
c.Autograde.sanitize_preprocessors.prepend([f"{recordings}.UseStudentsData"])
c.Autograde.autograde_preprocessors.insert(1, f"{recordings}.RequireStudentsData")
'''


def _docs() -> dict[str, bytes]:
    """Return the docs, without their links to files that an assignment does not have."""
    pages = {page.name: page for page in lab.packaged_docs()}

    def link(path: str, fragment: str) -> str | None:
        return lab.link_in_jupyter(path, fragment) if path in pages else None

    def content(page: Path) -> bytes:
        if page.suffix == ".md":
            return links.rewrite_links(page.read_text("utf-8"), link).encode()
        return page.read_bytes()

    return {f"docs/{name}": content(page) for name, page in pages.items()}


def _gather_linked_files(notebook: Any, folder: Path, files: dict[str, bytes]) -> None:
    """Add the files that a notebook links to. Unlink other lessons, which may not be released."""

    def link(path: str, fragment: str) -> str | None:
        name = PurePosixPath(unquote(path))
        file = folder / name
        if str(name) not in files:
            if name.suffix == ".ipynb" or name.is_absolute() or not file.is_file():
                return None
            name = PurePosixPath(*("up" if part == ".." else part for part in name.parts))
            files[str(name)] = file.read_bytes()
        return quote(str(name)) + fragment

    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = links.rewrite_links(cell.source, link)


def course_files(lessons: Mapping[Path, Any], removed: Collection[str]) -> dict[str, bytes]:
    """Return the content of each file of the course, given the notebook at each path."""
    course, docs = {"nbgrader_config.py": CONFIG.encode()}, _docs()
    for path, lesson in lessons.items():
        try:
            notebook = source_notebook(lesson, removed)
        except SyntaxError as error:
            line = (error.text or "").strip()
            raise ValueError(f"In {path}, {line!r} is not valid Python. Correct it.") from None
        except ValueError as error:
            raise ValueError(f"In {path}, {error}.") from None
        files = dict(docs)
        _gather_linked_files(notebook, path.parent, files)
        files[path.name] = (nbformat.writes(notebook) + "\n").encode()
        course |= {f"source/{path.stem}/{name}": content for name, content in files.items()}
    return course
