"""Every instruction on the site works there, or has given way to a link to the live lesson."""

import copy
import re

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output

import irregularity as ir
from irregularity import cli
from irregularity.commands import lab
from irregularity.commands.site import course, figures, front, lessons, running
from irregularity.commands.site.source import Repository, Source
from irregularity.widgets.html_export import saved_page
from irregularity.widgets.html_export.precompute import PrecomputedStates

from lessons import Prompt, plain, tagged

COMMAND = r"(?:^|[.?!:;,#] |\b(?:and|or|then|now|can|you|to) )"
IMPOSSIBLE = {
    "typing": rf"{COMMAND}(?:type|paste) |\btry typing\b",
    "tapping": rf"{COMMAND}(?:tap|click) (?:on|an?|any|each|either|one|the|to|it)\b",
    "running": r"\b(?:re)?run (?:(?:the|this|that|each|every|all) )+(?:\w+ ){0,2}(?:cell|check)s?\b"
    r"|Shift ?\+ ?Enter|Run All|▶▶|\bnew cell\b",
    "editing": rf"{COMMAND}(?:edit|change|put|set|write) [^.?!]*\b(?:the|this|that) (?:next )?cell",
    "replacing": r"\breplace [^.?!]*\.\.\.",
    "downloading": r"\bDownload (?:menu|▸)|\byou can download\b",
    "opening a menu": r"More controls",
}
LIVE_LINK = re.compile(r'<p class="needs-python">(.*?)</p>')
NOTEBOOKS = pytest.mark.parametrize("path", lab.packaged_notebooks(), ids=lambda path: path.stem)
GITHUB = "https://github.com/a/b"


def convert(lesson, folder, repository=""):
    lessons.write(Source(folder, Repository(repository)), lesson)
    return (folder / f"{lesson.page}.md").read_text("utf-8")


def impossible_instructions(page):
    """Return the kind and the words of each instruction that needs a kernel."""
    lines = [plain(re.sub(r"</(p|li|div)>", ". ", line)) for line in page.splitlines()]
    return [
        (kind, line[match.start() : match.end() + 40])
        for line in lines
        for kind, pattern in IMPOSSIBLE.items()
        for match in re.finditer(pattern, line, re.IGNORECASE)
    ]


def lesson_of(folder, *cells):
    title = new_markdown_cell("# 1. A trial")
    opening = notebook_only("To begin, click ▶▶.")
    path = folder / "01-trial.ipynb"
    nbformat.write(nbformat.v4.new_notebook(cells=[title, opening, *cells]), path)
    return course._read(path)


def notebook_only(text):
    return new_markdown_cell(text, metadata={"tags": ["notebook-only"]})


def purposes(page):
    return [plain(link).partition(",")[0] for link in LIVE_LINK.findall(page)]


@NOTEBOOKS
def test_no_page_asks_for_what_needs_a_kernel(path, tmp_path):
    assert impossible_instructions(convert(course._read(path), tmp_path)) == []


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        ("typing", "Without looking, type 20 bits into **string** above."),
        ("tapping", "**Your turn.** Tap a tile to change that bit."),
        ("running", "Then run the check below it."),
        ("running", "Open it, and choose **Run ▸ Run All Cells**."),
        ("editing", "Change `error` or `R` in the cell."),
        ("replacing", "Replace each `...` with your answer."),
        ("downloading", "Save it from the **Download** menu."),
        ("opening a menu", "Under **More controls**, raise **how many**."),
    ],
)
def test_an_instruction_is_found_unless_its_cell_is_notebook_only(kind, text, tmp_path):
    page = convert(lesson_of(tmp_path, new_markdown_cell(text)), tmp_path)
    assert [found for found, _ in impossible_instructions(page)] == [kind]
    page = convert(lesson_of(tmp_path, notebook_only(text), notebook_only(text)), tmp_path)
    assert impossible_instructions(page) == []
    assert purposes(page) == ["To try this yourself"]


@NOTEBOOKS
def test_each_exercise_has_a_link_and_a_folded_solution_but_no_check(path, tmp_path):
    lesson = course._read(path)
    cells, page = lesson.stored.cells, convert(lesson, tmp_path, GITHUB)
    found = purposes(page)
    assert found.count("To write and check your answer") == len(tagged(cells, "exercise"))
    assert found.count("To see this with your own answer") == len(tagged(cells, "own-result"))
    assert page.count("<details><summary>Solution") == len(tagged(cells, "solution"))
    assert not re.search(r"check_exercise|is_solved", page)
    assert all(f'%2F{path.name}"' in link for link in LIVE_LINK.findall(page))
    for starter in tagged(cells, "exercise"):
        assert not starter.source.startswith("def ") or starter.source.rstrip() in page
    if path.stem == "workbench":
        assert found == ["To use this part"]


def test_the_cell_for_a_students_own_result_shows_only_its_plot(tmp_path):
    code = "if solved(\n    1\n):\n    # Draw it.\n    display(x)\nelse:\n    print('Not yet')"
    reminder = new_output("stream", text="Not yet")
    cell = new_code_cell(code, metadata={"tags": ["own-result"]}, outputs=[reminder])
    page = convert(lesson_of(tmp_path, cell), tmp_path)
    assert "```python\n# Draw it.\ndisplay(x)\n```" in page
    assert "Not yet" not in page


def test_without_a_repository_the_link_is_to_the_published_notebook(tmp_path):
    widget = new_output("display_data", {running.WIDGET: {}, "text/plain": "IntSlider()"})
    lesson = lesson_of(tmp_path, new_code_cell("slider", outputs=[widget]))
    (link,) = LIVE_LINK.findall(convert(lesson, tmp_path))
    assert re.findall(r'href="(.*?)"', link) == ["01-trial.ipynb", "../docs/installing.html"]
    assert (tmp_path / "_published/notebooks/01-trial.ipynb").is_file()


def test_the_front_page_mentions_a_slider_only_if_it_has_one(tmp_path):
    source = Source(tmp_path, Repository())
    front.write_home(source, [lesson_of(tmp_path, new_code_cell("ir.explore(x)"))], {})
    page = (tmp_path / "index.md").read_text("utf-8")
    assert "slider" not in page
    assert impossible_instructions(page) == []


def test_no_doc_asks_the_reader_to_use_a_figure_on_its_own_page():
    """The docs describe the notebooks' controls, but have no live figures themselves."""
    pointing = re.compile(r"\b(?:Move|Drag|Tap|Press|Click) [^.]*\b(?:above|below|here)\b")
    assert pointing.search("Drag the slider below.")
    docs = [path for path in lab.packaged_docs() if path.suffix == ".md"]
    assert [path.name for path in docs if pointing.search(path.read_text("utf-8"))] == []


@pytest.fixture(scope="module")
def source():
    explorer = ir.explorers.beat_a_coin().add_question("Is it random?", {"string": "0011 0011 01"})
    yield explorer._export_source()
    explorer.close()


def test_a_mentioned_control_moves_or_is_given_a_link(source, tmp_path):
    text = "The slider **m** is the order, **symbols** is the alphabet, and **string** is a box."
    lesson = lesson_of(tmp_path, new_markdown_cell(text), new_code_cell("explorer"))
    mentioned = lesson.mentioned_labels
    controls = figures.controls_to_move(source, mentioned)
    assert [source.scene.controls[name].label for name in controls] == ["m", "symbols"]
    packs = saved_page.precompute_figure(source, controls, 0)  # there is time only for the first
    fixed = figures.fixed_labels(source, packs, mentioned)
    assert sorted(fixed) == ["string", "symbols"]
    data = {running.EXPLORER: packs._asdict(), running.FIXED_CONTROLS: {"labels": fixed}}
    lesson.executed.cells[-1].outputs = [new_output("display_data", data)]
    expected = f"To use the {fixed[0]} control or the {fixed[1]} control"
    assert purposes(convert(lesson, tmp_path)) == [expected]
    assert figures.buttons_without_states(packs) == []


@pytest.mark.parametrize(
    ("is_displayed", "message"),
    [(True, "no stored state for the buttons ['string = 0011 0011 01']"), (False, "not display")],
)
def test_a_build_fails_if_a_button_has_no_state(
    source, tmp_path, monkeypatch, capsys, is_displayed, message
):
    def run(notebook, *_):
        executed = copy.deepcopy(notebook)
        if is_displayed:
            packs = saved_page.precompute_figure(source, [], 0)._asdict()
            executed.cells[-1].outputs = [new_output("display_data", {running.EXPLORER: packs})]
        return executed

    lesson = lesson_of(tmp_path, new_code_cell('explorer.add_question("Is it random?", {})'))
    monkeypatch.setattr(lab, "packaged_notebooks", lambda: [lesson.file])
    monkeypatch.setattr(running, "run", run)
    monkeypatch.setattr(PrecomputedStates, "positions", lambda self: [self.start])
    assert cli.main(["site", "--output", str(tmp_path / "site"), "--only", "01"]) == 2
    error = capsys.readouterr().err
    assert "Cell 3 of notebooks/01-trial" in error
    assert message in error
    assert not (tmp_path / "site/index.html").exists()


def test_a_lessons_test_fails_if_the_site_would_lack_a_buttons_state(monkeypatch):
    explorer = ir.explorers.beat_a_coin().add_question("And at order 0?", {"m": 0})
    prompt = Prompt("", False, [explorer], "")
    prompt.press(1)
    prompt.reset()
    monkeypatch.setattr(PrecomputedStates, "positions", lambda self: [self.start])
    with pytest.raises(AssertionError, match="no stored state"):
        Prompt("", False, [explorer], "").press(1)
    explorer.close()
