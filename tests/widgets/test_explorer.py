import _thread
import gc
import subprocess
import sys
import threading
import weakref

import ipywidgets as widgets
import pytest

import irregularity as ir
from irregularity.plots.browser import kernel
from irregularity.plots.figure import Figure
from irregularity.plots.panel import Panel
from irregularity.runtime import progress
from irregularity.widgets import controls, notebook
from irregularity.widgets.calls import Call, Ref
from irregularity.widgets.explorer import Explorer
from irregularity.widgets.scene import Scene

from driver import eventually
from support import S, crashed


def make_explorer(draw_caption, low=0):
    class Blank(Figure):
        def draw(self, entropy):
            return draw_caption(int(entropy.m))

    scene = Scene(
        Blank([Panel("", "", "")]),
        {"m": controls.int_slider("m", 1, low, 9)},
        lambda values: {"entropy": Call(ir.apen, Ref("x"), m=values.m)},
        {"x": S},
    )
    return Explorer(scene)


def texts(explorer):
    parts = (explorer._alert, explorer._busy, explorer._caption)
    return " ".join(part.value for part in parts)


def test_only_the_latest_value_is_computed_and_the_wait_is_shown():
    drawn, blocked, release = [], threading.Event(), threading.Event()

    def draw(m):
        drawn.append(m)
        if m == 2:
            blocked.set()
            release.wait()
        return ""

    explorer = make_explorer(draw)
    explorer.controls["m"].value = 2
    blocked.wait()
    for m in (3, 4, 5):
        explorer.controls["m"].value = m
    eventually(lambda: "Working" in texts(explorer))
    release.set()
    explorer.set()
    assert drawn == [1, 2, 5]
    assert "Working" not in texts(explorer)
    assert explorer.results["entropy"] == ir.apen(S, m=5)


def test_an_error_is_shown_until_it_is_fixed():
    explorer = make_explorer(lambda *_: "", low=-1)
    explorer.set(m=-1)
    assert "<code>m=-1</code> is too small" in texts(explorer)
    assert not crashed(explorer)
    explorer.set(m=2)
    assert (explorer.error, texts(explorer).strip()) == ("", "")


def test_an_unexpected_exception_is_shown_and_escaped():
    explorer = make_explorer(lambda m: {1: ""}[m if m == 1 else "<i>"])
    explorer.set(m=2)
    assert crashed(explorer)
    assert "KeyError" in texts(explorer)
    assert "<i>" not in texts(explorer)


def test_a_misspelt_control_name_raises():
    with pytest.raises(ValueError, match="Did you mean 'm'"):
        make_explorer(lambda *_: "").set(M=2)


def test_closing_leaves_no_widget_behind():
    registry = widgets.widgets.widget._instances
    before = set(registry)
    ir.explore(S * 10).close()
    assert set(registry) == before


def test_controls_follow_those_that_they_depend_on():
    explorer = ir.explorers.template_matching(S, m=2)
    explorer.set(m=1, template=len(S) - 1)
    assert explorer.controls["template"].value == len(S) - 1
    explorer.set(m=3)
    assert explorer.controls["template"].value == len(S) - 3
    explorer = ir.explorers.conventions(S * 20)
    for relative, hidden in ((True, {"r"}), (False, {"r_sd", "ddof_one", "own_sd"})):
        explorer.set(relative=relative)
        assert {
            name for name, widget in explorer.controls.items() if widget.layout.display
        } == hidden


def test_a_rerun_frees_the_series_and_the_figure_and_keeps_the_results(monkeypatch):
    def run_the_cell(run):
        request = {"metadata": {"cellId": "a cell"}, "header": {"msg_id": run}}
        monkeypatch.setattr(kernel, "current_request", lambda: request)
        x = ir.signals.tent(900)
        explorer = ir.explore(x)
        return explorer, [weakref.ref(x), weakref.ref(explorer._scene.figure)]

    monkeypatch.setattr(notebook, "_closers_by_cell", {})
    old, references = run_the_cell("first")
    new, _ = run_the_cell("second")
    gc.collect()
    assert [reference() for reference in references] == [None, None]
    assert old.results["by_m_r"].identical(new.results["by_m_r"])
    assert old.code == new.code
    with pytest.raises(ValueError, match="its cell ran again"):
        old.set(m=1)


def test_an_interrupt_stops_the_job_that_set_is_waiting_for():
    def draw(m):
        if m == 2:
            eventually(lambda: explorer._worker._awaited)
            _thread.interrupt_main()
            while True:
                progress.check_in()
        return ""

    explorer = make_explorer(draw)
    with pytest.raises(KeyboardInterrupt):
        explorer.set(m=2)
    eventually(lambda: "was stopped" in explorer.error)


def test_a_script_that_ends_with_an_explorer_open_prints_no_error():
    program = "import irregularity as ir; explorer = ir.explore(ir.signals.tent(300))"
    finished = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (finished.returncode, finished.stderr) == (0, "")
