"""The pictures that the kernel stores in a notebook, and when it draws them."""

import base64
import io
import runpy
import threading

import nbformat
import numpy as np
import pytest
from PIL import Image

import irregularity as ir
from irregularity.commands.site import running
from irregularity.plots.browser import idle_queue, kernel, picture
from irregularity.runtime import progress

import driver
from support import ROOT

CELLS = (
    "import irregularity as ir\nx = ir.signals.mix(300, 0.3)\nprint('ready')",
    "explorer = ir.explore(x)\nexplorer.controls['m'].value = 1\nexplorer",
    "ir.plot(ir.sampen(x, window=100))",
)


@pytest.fixture(scope="module")
def executed(tmp_path_factory):
    """Return the path of a notebook, and a copy that nbclient has run."""
    driver.write_notebook(path := tmp_path_factory.mktemp("pictures") / "trial.ipynb", *CELLS)
    return path, running.run(nbformat.read(path, 4), path.name, None)


def test_a_notebook_that_a_program_runs_has_its_pictures(executed):
    _, explorer, plot = executed[1].cells
    assert running.WIDGET in explorer.outputs[0].data
    assert "m: 1" in explorer.outputs[2].data["text/html"]
    for cell in (explorer, plot):
        image = Image.open(io.BytesIO(base64.b64decode(cell.outputs[1].data["image/png"])))
        red, _, blue = np.asarray(image.convert("RGB"), int).T
        assert (blue - red > 100).sum() > 300  # the line is there


def test_a_shipped_lesson_keeps_only_pictures_and_text(executed, monkeypatch):
    path, notebook = executed
    monkeypatch.setattr(running, "run", lambda *_: nbformat.from_dict(notebook))
    runpy.run_path(str(ROOT / "docs/make_pictures.py"))["illustrate"](path)
    nbformat.validate(shipped := nbformat.read(path, 4))
    kinds = [[min(output.get("data", "-")) for output in cell.outputs] for cell in shipped.cells]
    assert kinds == [["-"], ["image/png", "text/html"], ["image/png"]]
    caption = shipped.cells[1].outputs[1].data["text/html"]
    assert ("still picture" in caption, "<style" in caption) == (True, False)


def test_a_plots_picture_has_the_labels_that_were_set_afterwards(monkeypatch):
    contents = []
    monkeypatch.setattr(kernel, "is_running", lambda: True)
    monkeypatch.setattr(picture, "display", lambda *_, **__: None)
    monkeypatch.setattr(picture, "StoredPicture", lambda content: contents.append(content()))
    figure = ir.plot(ir.apen(ir.signals.mix(200, 0.3), r_sd=[0.1, 0.2]))
    figure.title.text, figure.yaxis.axis_label = "Mine", "my axis"
    figure._ipython_display_()
    ((page, _, _),) = contents
    labels = [axis.label for axis in page.tab.panels[0].axes.values()]
    assert (page.heading, labels) == ("Mine", ["tolerance r (SD)", "my axis"])


@pytest.fixture
def queue(monkeypatch):
    monkeypatch.setattr(idle_queue, "REST_SECONDS", 0.01)
    return idle_queue.IdleQueue(is_cell_running=True)


def test_only_the_latest_job_runs_and_only_after_the_cell(queue):
    replaced, latest = threading.Event(), threading.Event()
    queue.submit("failing", lambda: 1 / 0)
    queue.submit("picture", replaced.set)
    queue.submit("picture", latest.set)
    assert not latest.wait(0.1)
    queue.after_cell()
    assert latest.wait(driver.PATIENCE)
    assert not replaced.is_set()


def test_a_job_gives_way_to_a_cell_and_then_starts_again(queue):
    events = []

    def job():
        events.append("started")
        try:
            while len(events) == 1:
                progress.check_in()
        finally:
            events.append("ended")

    queue.submit("picture", job)
    queue.after_cell()
    driver.eventually(lambda: events)
    queue.before_cell()
    assert events == ["started", "ended"]
    queue.after_cell()
    driver.eventually(lambda: events == ["started", "ended"] * 2)
