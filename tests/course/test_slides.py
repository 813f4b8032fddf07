"""Tests that each lesson exports as a deck of its figures, questions and summary."""

import runpy

import nbformat
import pytest
from bs4 import BeautifulSoup
from nbconvert import SlidesExporter

from irregularity.course import prompts

from lessons import tagged
from support import ROOT

SCRIPT = runpy.run_path(str(ROOT / "docs/make_slides_metadata.py"))
COURSE = sorted(path for path in ROOT.glob("notebooks/[0-9]*.ipynb") if path.stem != "00-index")


@pytest.fixture(scope="module")
def exporter():
    return SlidesExporter(exclude_input=True)


@pytest.mark.parametrize("path", COURSE, ids=lambda path: path.stem)
def test_the_stored_slide_metadata_is_up_to_date(path):
    stored, updated = (nbformat.read(path, 4) for _ in range(2))
    SCRIPT["set_slide_types"](updated)
    assert stored == updated, "Run python docs/make_slides_metadata.py"


@pytest.mark.parametrize("path", COURSE, ids=lambda path: path.stem)
def test_a_deck_has_the_figures_questions_and_summary_but_no_answers(exporter, path):
    notebook = nbformat.read(path, 4)
    SCRIPT["set_slide_types"](notebook)
    deck = BeautifulSoup(exporter.from_notebook_node(notebook)[0], "html.parser").find("main")
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    pictures = sum("image/png" in output.get("data", {}) for output in outputs)
    assert len(deck.select(".jp-OutputArea img")) == pictures > 0
    cells = notebook.cells
    asked = [prompts.questions(cells, cells.index(cell)) for cell in tagged(cells, "prompt")]
    texts = [question.partition(" (Try ")[0] for questions in asked for question in questions]
    assert all(text in deck.text for text in texts)
    assert deck.text.count("Predict, then try") >= len(asked)
    assert deck.find("h1")
    assert deck.find("h2", id="Summary")
    assert not {"Answer", "Solution"} & {summary.text for summary in deck.find_all("summary")}
