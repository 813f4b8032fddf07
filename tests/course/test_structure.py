"""Tests that every lesson has the required parts, in the required order."""

import ast
import itertools
import re

import nbformat
import pytest

from irregularity.commands import lab, links
from irregularity.course import prompts

import lessons
from lessons import has_tag, tagged
from support import ROOT

NOTEBOOKS = lab.packaged_notebooks()
COURSE = [path for path in NOTEBOOKS if path.stem not in ("00-index", "workbench")]
EACH_LESSON = pytest.mark.parametrize("path", COURSE, ids=lambda path: path.stem)
FIGURE = re.compile(r"^ir\.(explore|explorers\.\w+|plot)\(", re.M)
HOW_TO_START = (
    "To begin, click **▶▶** in the toolbar above (*Restart the kernel and run all cells*), and "
    "then **Restart**. In a few seconds the pictures become live figures, and you can read on from "
    "here. Do the same if a cell ever reports that a name is not defined."
)


def cells_of(path):
    return nbformat.read(path, 4).cells


def prose_of(path):
    if path.suffix == ".md":
        return path.read_text("utf-8")
    return "\n\n".join(cell.source for cell in cells_of(path) if cell.cell_type == "markdown")


@EACH_LESSON
def test_a_lesson_opens_with_its_prerequisites_and_a_picture(path):
    cells = cells_of(path)
    assert cells[0].source.startswith(f"# {int(path.name[:2])}. ")
    assert cells[0].source.split("\n\n")[1].count("?")
    for part in ("**Time:**", "**Before this:**", "By the end you can"):
        assert part in cells[0].source
    assert any("image/png" in str(cell.get("outputs")) for cell in cells[:8])


@EACH_LESSON
def test_a_lesson_says_how_to_start_without_scrolling_away(path):
    cell = cells_of(path)[1]
    assert has_tag(cell, "notebook-only")
    assert cell.source == HOW_TO_START


@EACH_LESSON
def test_a_lesson_ends_with_a_summary_further_reading_and_a_link(path):
    assert re.findall(r"^## (.*)", prose_of(path), re.M)[-2:] == ["Summary", "Further reading"]
    following = NOTEBOOKS[NOTEBOOKS.index(path) + 1]
    assert f"({following.name})" in cells_of(path)[-1].source


@EACH_LESSON
def test_the_index_lists_each_lesson_with_its_duration(path):
    minutes = re.search(r"\*\*Time:\*\* about (\d+) minutes", cells_of(path)[0].source)[1]
    assert re.search(rf"^\| .*\({path.name}\).*\| {minutes} \|", prose_of(NOTEBOOKS[0]), re.M)


@EACH_LESSON
def test_each_figure_is_introduced_and_each_prompt_answered(path):
    cells, prompt_is_open = cells_of(path), False
    for before, cell in itertools.pairwise(cells):
        assert has_tag(cell, "prompt") == ("**Predict, then try" in cell.source), cell.source
        if has_tag(cell, "prompt") or has_tag(cell, "answer"):
            assert prompt_is_open == has_tag(cell, "answer"), cell.source
            prompt_is_open = not prompt_is_open
        if cell.cell_type == "code" and (figure := FIGURE.search(cell.source)):
            assert before.cell_type == "markdown", cell.source
            assert prompt_is_open or figure[1] == "plot", cell.source
    assert not prompt_is_open
    for cell in tagged(cells, "answer") + tagged(cells, "solution"):
        assert re.fullmatch(r"<details><summary>.*</details>", cell.source, re.DOTALL)


@EACH_LESSON
def test_each_question_is_short_literal_text_in_a_prompt(path):
    cells = cells_of(path)
    code = [cell.source for cell in cells if cell.cell_type == "code"]
    calls = [call for source in code for call in prompts.question_calls(source)]
    assert all(len(ast.literal_eval(call.args[0])) <= 240 for call in calls)
    starts = [index for index, cell in enumerate(cells) if has_tag(cell, "prompt")]
    counts = {start: len(prompts.questions(cells, start)) for start in starts}
    assert sum(counts.values()) == len(calls)
    for start in filter(counts.get, starts):
        assert not re.search(r"^\d\. ", cells[start].source, re.M), "Write each question once."


@EACH_LESSON
def test_a_check_cell_passes_only_variables(path):
    cells = cells_of(path)
    indices = [index for index, cell in enumerate(cells) if has_tag(cell, "exercise")]
    assert len(indices) == len(tagged(cells, "check")) >= 3
    for index in indices:
        assert has_tag(cells[index + 1], "check")
        assert has_tag(cells[index + 2], "solution")
        (line,) = ast.parse(cells[index + 1].source).body
        lesson, name, *arguments = (
            *line.value.args,
            *(keyword.value for keyword in line.value.keywords),
        )
        assert (lesson.value, name.value) == (int(path.name[:2]), arguments[0].id)
        assert all(isinstance(argument, ast.Name) for argument in arguments)


@EACH_LESSON
def test_each_prompt_and_exercise_has_its_test(path):
    cells, tests = cells_of(path), ROOT / f"tests/course/test_lesson{path.name[:2]}.py"
    expected = {("prompt", cell.metadata.name) for cell in tagged(cells, "prompt")}
    expected |= {("exercise", name) for name in lessons.exercises(cells)}
    tested = re.findall(r'lesson\.(prompt|exercise)\(\s*"(\w+)"', tests.read_text("utf-8"))
    assert set(tested) == expected


@EACH_LESSON
def test_each_passage_on_a_recording_has_one_on_the_simulation(path):
    announced = set(re.findall(r'announce_simulation\(\\"([\w-]+)', path.read_text("utf-8")))
    for cell in cells_of(path):
        names = lessons.RECORDED.findall(cell.source)
        assert names == lessons.SIMULATED.findall(cell.source), cell.source
    assert set(lessons.RECORDED.findall(prose_of(path))) == announced


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_no_link_is_broken(path):
    broken = []

    def follow(target, fragment):
        file = path.parent / target
        if not file.is_file() or fragment not in ("", *links.jupyter_anchors(prose_of(file))):
            broken.append(target + fragment)

    links.rewrite_links(prose_of(path), follow)
    assert broken == []
