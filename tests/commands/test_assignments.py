"""Tests of `irregularity handouts --nbgrader`, with the real nbgrader.

Set IRREGULARITY_MARK_ALL=1 to mark every lesson, and not only two quick ones.
"""

import csv
import os
import re
import runpy
import shutil
import subprocess
import sys

import nbformat
import pytest
from nbformat import v4

from irregularity import cli
from irregularity.commands import lab, links

import lessons
from lessons import has_tag, tagged
from support import ROOT, needs_data

LESSONS = [
    path for path in lab.packaged_notebooks() if tagged(nbformat.read(path, 4).cells, "check")
]
QUICK = [lessons.path_of("01"), lessons.path_of("14")]
MARKED = LESSONS if os.environ.get("IRREGULARITY_MARK_ALL") else QUICK
SECRET = re.compile(r"### BEGIN (SOLUTION|HIDDEN TESTS).*?### END \1", re.DOTALL)


def write(folder, *arguments):
    return cli.main(["handouts", "--nbgrader", "--output", str(folder), *map(str, arguments)])


@pytest.fixture(scope="module")
def nbgrader():
    """Return a function that runs nbgrader. Its extensions must stay out of our JupyterLab."""
    environment = ROOT / ".uv" / "nbgrader"
    uv = runpy.run_path(str(ROOT / "run.py"))["find_uv"]()
    subprocess.run(
        [uv, "sync", "--quiet", "--frozen", "--no-dev", "--group=nbgrader", "--compile-bytecode"],
        cwd=ROOT,
        env=os.environ | {"UV_PROJECT_ENVIRONMENT": str(environment)},
        check=True,
    )
    programs = environment / ("Scripts" if sys.platform == "win32" else "bin")

    def run(folder, *arguments, fails=False, **variables):
        variables["PATH"] = f"{programs}{os.pathsep}{os.environ['PATH']}"
        done = subprocess.run(
            [programs / "nbgrader", *arguments],
            cwd=folder,
            env=os.environ | variables,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
        )
        assert bool(done.returncode) == fails, done.stderr
        return done.stderr

    return run


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    folder = tmp_path_factory.mktemp("course")
    assert write(folder) == 0
    return folder


def submit(course, name, student, answers, edit=lambda cells: None):
    """Hand in the released notebook, with each exercise's cell continued by an answer."""
    folder = course / "submitted" / student / name
    shutil.copytree(course / "release" / name, folder)
    notebook = nbformat.read(folder / f"{name}.ipynb", 4)
    for cell, answer in zip(tagged(notebook.cells, "exercise"), answers, strict=True):
        cell.source += f"\n{answer}"
    edit(notebook.cells)
    nbformat.write(notebook, folder / f"{name}.ipynb")


def marks(nbgrader, course):
    """Return the exported score and maximum of each student in each assignment."""
    nbgrader(course, "export")
    with (course / "grades.csv").open(encoding="utf-8") as file:
        return {
            (row["assignment"], row["student_id"]): (float(row["score"]), float(row["max_score"]))
            for row in csv.DictReader(file)
        }


@pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
def test_each_lesson_becomes_an_assignment(course, path):
    original = nbformat.read(path, 4).cells
    folder = course / "source" / path.stem
    notebook = nbformat.read(folder / path.name, 4)
    nbformat.validate(notebook)
    cells = notebook.cells
    assert not tagged(cells, "solution") + tagged(cells, "answer")
    for tag in ("exercise", "check"):
        visible = [SECRET.sub("", cell.source).strip() for cell in tagged(cells, tag)]
        assert visible == [cell.source.strip() for cell in tagged(original, tag)]
    assert all(cell.metadata.nbgrader.points > 0 for cell in tagged(cells, "check"))
    assert all(cell.metadata.nbgrader.solution for cell in tagged(cells, "exercise"))
    for cell in cells:
        if re.search(r"^ir\.(plot|explore)", cell.source, re.M) and not has_tag(cell, "exercise"):
            assert has_tag(cell, "skip-execution"), cell.source

    def follow(target, _fragment):
        assert (page.parent / target).is_file(), (page, target)

    for page in [folder / path.name, *folder.glob("docs/*.md")]:
        prose = [cell.source for cell in cells if cell.cell_type == "markdown"]
        text = page.read_text("utf-8") if page.suffix == ".md" else "\n".join(prose)
        links.rewrite_links(text, follow)


def own_lesson(path, setup, exercises):
    """Write a teacher's lesson. Its points are powers of 2, so a score shows what was right."""
    cells = [v4.new_markdown_cell("![A picture](picture.png), and [more](other.ipynb).")]
    cells += [v4.new_code_cell(source, metadata={"tags": tags}) for source, tags in setup]
    for number, (starter, solution, is_right) in enumerate(exercises):
        name = solution.removeprefix("def ")[0]
        check = f"ir.course.check({name}, lambda {name}: {is_right}, 'No.')"
        cells += [
            v4.new_code_cell(starter, metadata={"tags": ["exercise"], "points": 2**number}),
            v4.new_code_cell(check, metadata={"tags": ["check"]}),
            v4.new_code_cell(solution, metadata={"tags": ["solution"]}),
        ]
    kernel = {"name": "python3", "language": "python", "display_name": "Python 3"}
    nbformat.write(v4.new_notebook(cells=cells, metadata={"kernelspec": kernel}), path)
    path.with_name("picture.png").write_bytes(b"picture")
    return path


def mistakes_lesson(folder):
    setup = [("import irregularity as ir", []), ("seed = 1", ["parameters"]), ("x = [seed, 5]", [])]
    exercises = [
        ("def f(v):\n    return ...", "def f(v):\n    return 2 * v", "f(3) == 6"),
        ("a = ...", "a = f(x[0])", "a == 2 * x[0]"),
        ("b = ...", "b = sum(x)", "b == sum(x)"),
        ("c = ...", "c = x[1]", "c == x[1]"),
        ("y = [1, 2]\nd = ...", "d = sum(y)", "d == sum(y)"),
        ("e = ...", "e = 7", "e == 7"),
        ("def g():\n    ...", "def g():\n    return 1", "g() == 1"),
    ]
    return own_lesson(folder / "mistakes.ipynb", setup, exercises)


ATTEMPTS = [
    ("def f(v):\n    return v", False),
    ("a = f(x[0])", True),  # builds on the wrong f
    ("x[1] = 0\nb = sum(x)", False),  # changes the lesson's data
    ("c = x[1] if x[0] == 4 else 0", True),  # needs those data, and the student's own seed
    ("y = []\nd = 0", False),  # changes the exercise's data
    ("ir = None\ne = 1 / 0", False),
    ("import warnings\ndef g():\n    warnings.warn('Harmless.')\n    return 1", True),
]
LOAD = """import irregularity as ir
try:
    n = len(ir.datasets.luteinizing_hormone())
except ir.datasets.UnavailableError as reason:
    ir.course.announce_simulation("lh", reason)
    n = 5"""


def solutions_of(path):
    return [code for _, code in lessons.exercises(nbformat.read(path, 4).cells).values()]


def without_data(folder):
    return dict.fromkeys(("IRREGULARITY_DATA", "IRREGULARITY_CACHE"), str(folder / "absent"))


def submit_typed_number(course, student, variables):
    """Run the cell that loads the data, and hand in its output and the number that it found."""
    computed = {}
    with pytest.MonkeyPatch.context() as patch:
        for name, value in variables.items():
            patch.setenv(name, value)
        _, printed = lessons.run_cell(LOAD, computed)
    ran = {"execution_count": 1, "outputs": [v4.new_output("stream", text=printed)]}
    submit(course, "data", student, [f"a = {computed['n']}"], lambda cells: cells[1].update(ran))


@pytest.fixture(scope="module")
def marked(nbgrader, tmp_path_factory):
    """Return a course in which all the submissions are marked at once, and the exported marks."""
    folder = tmp_path_factory.mktemp("marked")
    course = folder / "course"
    data_lesson = own_lesson(folder / "data.ipynb", [(LOAD, [])], [("a = ...", "a = n", "a == n")])
    assert write(course, *MARKED, mistakes_lesson(folder), data_lesson) == 0
    nbgrader(course, "generate_assignment", "*")
    for path in MARKED:
        solutions = solutions_of(path)
        submit(course, path.stem, "solved", solutions)
        submit(course, path.stem, "blank", [""] * len(solutions))

    def choose_seed(cells):
        tagged(cells, "parameters")[0].source = "seed = 4"

    submit(course, "mistakes", "student", [code for code, _ in ATTEMPTS], choose_seed)
    submit_typed_number(course, "recorded", {})
    submit_typed_number(course, "simulated", without_data(folder))
    nbgrader(course, "autograde", "*")
    return course, marks(nbgrader, course)


@pytest.mark.parametrize("path", MARKED, ids=lambda path: path.stem)
def test_solutions_get_full_marks_and_blank_copies_get_none(marked, path):
    _, results = marked
    score, maximum = results[path.stem, "solved"]
    assert score == maximum >= 3
    assert results[path.stem, "blank"] == (0, maximum)


@pytest.mark.parametrize("path", MARKED, ids=lambda path: path.stem)
def test_the_release_has_the_starter_code_but_no_solutions(marked, path):
    course, _ = marked
    released = nbformat.read(course / "release" / path.stem / path.name, 4)
    text = "\n".join(cell.source for cell in released.cells)
    for secret in ("<summary>Solution", "<summary>Answer", "hidden_tests", *solutions_of(path)):
        assert secret.strip() not in text
    original = nbformat.read(path, 4).cells
    for cell in tagged(original, "exercise") + tagged(original, "check"):
        assert cell.source.strip() in text


def test_a_mistake_loses_only_its_own_points(marked):
    _, results = marked
    expected = sum(2**number for number, (_, right) in enumerate(ATTEMPTS) if right)
    assert results["mistakes", "student"] == (expected, 127)


def test_a_teachers_picture_is_released(marked):
    course, _ = marked
    assert (course / "release/mistakes/picture.png").read_bytes() == b"picture"


@needs_data
def test_a_student_is_marked_on_the_data_that_they_had(nbgrader, marked):
    course, results = marked
    assert results["data", "recorded"] == results["data", "simulated"] == (1, 1)
    again = ("autograde", "data", "--student=recorded", "--force")
    assert "not available here" in nbgrader(course, *again, fails=True, **without_data(course))


def test_an_edited_file_is_replaced_only_by_force(tmp_path, capsys):
    assert write(tmp_path, QUICK[0]) == write(tmp_path, QUICK[0]) == 0
    config = tmp_path / "nbgrader_config.py"
    config.write_text("mine")
    assert write(tmp_path, QUICK[0]) == 2
    assert "--force" in capsys.readouterr().err
    assert config.read_text() == "mine"
    assert write(tmp_path, QUICK[0], "--force") == 0
    assert "get_config" in config.read_text()


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({}, "cannot be marked"),
        ({"exercise": "a = ...", "solution": "a = 1"}, "in that order"),
        ({"exercise": "a = = 1", "check": "a", "solution": "a = 1"}, "not valid Python"),
    ],
)
def test_a_lesson_that_cannot_be_marked_is_rejected(tmp_path, capsys, cells, message):
    cells = [v4.new_code_cell(code, metadata={"tags": [tag]}) for tag, code in cells.items()]
    nbformat.write(v4.new_notebook(cells=cells), tmp_path / "own.ipynb")
    assert write(tmp_path / "course", tmp_path / "own.ipynb") == 2
    assert message in capsys.readouterr().err
    assert not (tmp_path / "course").exists()
