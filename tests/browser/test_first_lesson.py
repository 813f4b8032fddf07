"""Lesson 1 after Run All, at the address that ``irregularity lab`` prints."""

from urllib.parse import urlsplit

import nbformat
import numpy as np
import pytest

import irregularity as ir
from irregularity.explorers import examples

import driver
import first_lesson
from driver import eventually
from support import assert_close, needs_data


@pytest.fixture(scope="module")
def lesson(chromium, server):
    """Return JupyterLab, and the hosts that its page has asked."""
    lab, hosts = driver.Lab(chromium.new_page(viewport={"width": 1280, "height": 1400})), set()
    lab.page.on("request", lambda request: hosts.add(urlsplit(request.url).hostname))
    lab.open(server[1])
    lab.run_all()
    yield lab, hosts
    lab.page.close()


@needs_data
def test_the_first_lesson_shows_a_real_record_with_no_network(lesson, server):
    lab, hosts = lesson
    path = next(server[0].glob("01-*.ipynb"))
    assert lab.page.evaluate("jupyterapp.shell.currentWidget.context.path") == path.name
    sources = [cell.source for cell in nbformat.read(path, 4).cells]
    explorer = lab.explorer(first_lesson.record_cell(sources))
    explorer.press("m", "ArrowRight")
    rr = examples.fibrillation(simulated=False)
    expected = ir.sampen(rr, m=3, window=300).values

    def follows():
        x, y = explorer.plotted("sampen", "x"), explorer.plotted("sampen")
        values = expected[np.searchsorted(rr.time, x)]
        assert_close(y, np.where(np.isinf(values), np.nan, values))
        return len(y) > 1000

    eventually(follows)
    assert hosts <= {"localhost", "127.0.0.1", None}
    assert lab.errors == []


def test_axe_finds_no_fault_in_a_lessons_text_and_explorers(lesson):
    lab, _ = lesson
    lab.page.set_viewport_size({"width": 1280, "height": 720})
    cells = lab.page.evaluate(
        """() => [...jupyterapp.shell.currentWidget.content.model.cells]
            .map((cell) => cell.type == "code" && /^ir.explore/m.test(cell.sharedModel.source))"""
    )
    assert any(cells)
    for index in (at for at, has_explorer in enumerate(cells) if has_explorer):
        for fold in lab.explorer(index).root.locator(".irregularity-heading .jupyter-button").all():
            fold.click()
        ours = ".irregularity-explorer, .jp-RenderedMarkdown"  # the rest is JupyterLab's
        assert driver.accessibility_faults(lab.page, ours) == []


def test_a_term_leads_to_its_entry_in_the_glossary(lesson):
    first_lesson.look_up_a_term(lesson[0])
