"""Every explorer comes alive on a busy computer, also in a cell that was out of view.

After a change to how a figure reaches the page, set LOAD_ROUNDS=20. That also runs more lessons at
once, on a slower processor, and takes 20 minutes or more.
"""

import os
import shutil
from importlib.resources import files

import nbformat
import pytest
from playwright.sync_api import expect

import driver
from driver import eventually

IS_FULL_TEST = "LOAD_ROUNDS" in os.environ
ROUNDS = int(os.environ.get("LOAD_ROUNDS", "1"))
LESSONS = ("10", "14", "01") if IS_FULL_TEST else ("14", "01")
SLOWDOWN = 4 if IS_FULL_TEST else 2
WAIT = {"timeout": driver.PATIENCE * 1000}
NOTEBOOK = "jupyterapp.shell.currentWidget.content.model"
EXPLORE = "import irregularity as ir\nir.explore(ir.signals.tent(900))"
# anywidget's limit on loading a script runs out at once, as it does on a very busy computer.
NO_TIME_TO_LOAD = """{
    const timeout = AbortSignal.timeout
    AbortSignal.timeout = (ms) => timeout.call(AbortSignal, ms == 2000 ? 0 : ms)
}"""


@pytest.fixture
def open_notebook(chromium, server):
    """Return a function that opens a notebook in a page of its own, on a laptop's screen."""
    labs = []

    def open_page(name, script=""):
        labs.append(driver.Lab(chromium.new_page(viewport={"width": 1280, "height": 720})))
        labs[-1].page.add_init_script(script)
        labs[-1].open(server[1], name)
        return labs[-1]

    yield open_page
    for lab in labs:
        lab.page.evaluate("jupyterapp.shell.currentWidget.sessionContext.shutdown()")
        lab.page.close()
    assert [error for lab in labs for error in lab.errors] == []


def cells_with_an_explorer(lab):
    script = f"""[...{NOTEBOOK}.cells].flatMap((cell, index) =>
        JSON.stringify(cell.outputs?.toJSON() ?? []).includes("-rescue") ? [index] : [])"""
    return lab.page.evaluate(script)


def assert_alive(lab, index):
    """Scroll to a cell, and check that it shows its explorer, which answers, and no picture."""
    cell = lab.cell(index)
    expect(cell.locator(".irregularity-explorer")).to_be_visible(**WAIT)
    explorer = lab.explorer(index)
    expect(cell.locator("img:visible")).to_have_count(0)
    expect(cell.get_by_text("Run the notebook to move the controls")).to_be_hidden()
    explorer.figure.evaluate("(el) => el.addEventListener('patched', () => (el.changed = true))")
    slider = explorer.root.locator(".noUi-handle:visible")
    if slider.count():
        at_the_end = slider.first.evaluate("(el) => el.ariaValueNow == el.ariaValueMax")
        slider.first.press("ArrowLeft" if at_the_end else "ArrowRight")
    else:
        menu = explorer.root.locator(".widget-dropdown select:visible").first
        menu.select_option(index=int(menu.evaluate("(el) => el.selectedIndex == 0")))
    eventually(lambda: explorer.figure.evaluate("(el) => el.changed"))


@pytest.mark.parametrize("attempt", range(ROUNDS))
def test_lessons_that_run_at_once_on_a_slow_processor_all_come_alive(
    open_notebook, server, attempt
):
    folder, _ = server
    labs, expected = [], []
    for number in LESSONS:
        (lesson,) = folder.glob(f"{number}-*.ipynb")
        copy = shutil.copy(lesson, folder / f"busy-{number}-{attempt}.ipynb")
        cells = nbformat.read(copy, 4).cells
        expected.append([i for i, cell in enumerate(cells) if "a still picture" in str(cell)])
        labs.append(open_notebook(copy.name))
    for lab in labs:
        session = lab.page.context.new_cdp_session(lab.page)
        session.send("Emulation.setCPUThrottlingRate", {"rate": SLOWDOWN})
        lab.page.evaluate(
            "void (window.run = jupyterapp.commands.execute('notebook:run-all-cells'))"
        )
    for lab, indices in zip(labs, expected, strict=True):
        lab.page.evaluate("window.run")
        assert cells_with_an_explorer(lab) == indices != []
        for index in indices:
            assert_alive(lab, index)


def test_an_explorer_out_of_view_survives_a_script_that_loads_too_slowly(open_notebook, server):
    folder, _ = server
    filler = ["\n" * 30] * 6
    driver.write_notebook(folder / "slow.ipynb", *filler, EXPLORE, *filler)
    lab = open_notebook("slow.ipynb", NO_TIME_TO_LOAD)
    lab.run_all()
    outputs = f"JSON.stringify({NOTEBOOK}.cells.get({len(filler)}).outputs.toJSON())"
    lab.page.wait_for_function(f"{outputs}.includes('image/png')", polling=200)
    script = (files("anywidget") / "nbextension/index.js").read_text("utf-8")
    has_limit = driver.TOO_SLOW in script  # the oldest versions that we allow have none
    assert bool(lab.slow_loads) == has_limit
    assert_alive(lab, len(filler))
    saved = lab.explorer(len(filler)).download("along time, as CSV")
    assert "sampen" in saved.read_text("utf-8")
