"""Time from a key press on a slider to the repainted figure, in JupyterLab in Chromium.

Name some explorers to time only those: python benchmarks/repaint.py explore replay
"""

import json
import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

from playwright.sync_api import sync_playwright
from verdict import with_verdict

from irregularity.explorers import registry

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
import driver

MOVES = 12
TARGET = 40  # ms beyond those of an idle explorer
HEADINGS = (
    "Explorer", "Slider", "Median (ms)", "Computing", "Drawing in the kernel", "The rest",
    "Worst", "Idle", "Beyond idle",
)  # fmt: skip
# Notes the ms of each move's library calls, and of those with the drawing and the sending.
STOPWATCH = """
import json, pathlib, time
from irregularity.widgets.calls import Runner
from irregularity.widgets.scene import Scene
laps, last = {"run": [], "draw": []}, {}
def timed(method):
    def lap(*args):
        if method.__name__ == "draw":  # the tabs out of sight follow later, at the same values
            last.update(is_move=last.get("values") != vars(args[1]), values=vars(args[1]))
        started = time.perf_counter()
        result = method(*args)
        if last.get("is_move"):
            laps[method.__name__].append(1000 * (time.perf_counter() - started))
        return result
    return lap
Runner.run, Scene.draw = timed(Runner.run), timed(Scene.draw)
"""
# One panel and a line of three points: what is left is the cost of messages and of painting.
IDLE = """
from irregularity.explorers import Explorer
from irregularity.widgets import controls
from irregularity.widgets.scene import Scene
from irregularity.plots.figure import Figure
from irregularity.plots.panel import Panel
class Idle(Figure):
    def __init__(self):
        self.panel = Panel("Nothing", "x", "y", height=370)
        super().__init__([self.panel])
    def draw(self, y):
        self.panel.line([0, 1, 2], [0, y, 9])
        return f"y = {y}"
Explorer(Scene(Idle(), {"y": controls.int_slider("y", 4, 0, 9)}, lambda _: {}, view=vars))
"""
# The figure is drawn by the time bokeh's views are ready and the next frame has gone out.
TIME_ONE_MOVE = """async (handle, key) => {
    const figure = handle.closest(".irregularity-explorer").querySelector(".irregularity-figure")
    const patched = new Promise((done) => figure.addEventListener("patched", done, { once: true }))
    const start = performance.now()
    handle.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }))
    await patched
    const doc = figure.bokehDocument
    const ready = [...doc.views_manager.all_views()].map((view) => view.ready)
    await Promise.race([Promise.all(ready), new Promise((done) => setTimeout(done, 3000))])
    await new Promise((done) => requestAnimationFrame(() => setTimeout(done)))
    return performance.now() - start
}"""


class Move(NamedTuple):
    """The ms of one move, and their three parts."""

    whole: float
    computing: float  # the library's calls
    drawing: float  # filling bokeh's models, and sending what changed
    rest: float  # the messages' way through the server, and all that the browser does


def _moves(lab: driver.Lab, handle: Any, notes: Path) -> list[Move]:
    times = []
    for key in ["ArrowRight", "ArrowLeft"] * (MOVES // 2 + 1):
        lab.page.wait_for_timeout(60)
        times.append(handle.evaluate(TIME_ONE_MOVE, key))
    lab.run_as_first_cell(f"pathlib.Path({str(notes)!r}).write_text(json.dumps(laps));")
    laps = json.loads(notes.read_text())
    notes.unlink()
    last = zip(*(series[-MOVES:] for series in (times, laps["run"], laps["draw"])), strict=True)
    return [Move(whole, run, draw - run, whole - draw) for whole, run, draw in last]


def _row(moves: list[Move], idle: list[Move]) -> list[str]:
    medians = Move(*map(median, zip(*moves, strict=True)))
    usual = median(move.whole for move in idle)
    beyond = medians.whole - usual
    times = (*medians, max(moves).whole, usual)
    return [*(f"{ms:.0f}" for ms in times), with_verdict(f"{beyond:.0f}", missed=beyond > TARGET)]


def repaints(*wanted: str) -> Iterator[tuple[str, ...]]:
    """Return a row for each explorer. Each part is a median, so they need not add up exactly.

    The machine's speed drifts, so the idle explorer is timed again before every few.
    """
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        home = Path(scratch)
        chromium = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=driver.CHROMIUM_FLAGS
        )
        with driver.served(home, "lab", scratch, "--no-browser", *driver.LAB_OFFLINE) as address:
            driver.write_notebook(home / "case.ipynb", "")
            lab = driver.Lab(chromium.new_page(viewport={"width": 1280, "height": 720}))
            lab.open(address, "case.ipynb")
            lab.run_as_first_cell(STOPWATCH)
            listed, notes = registry.explorers(), home / "laps.json"
            for place, name in enumerate(wanted or listed):
                if place % 6 == 0:
                    lab.run_as_first_cell(IDLE)
                    idle = _moves(lab, lab.explorer(0).root.locator(".noUi-handle"), notes)
                moves = _moves(lab, driver.show_example(lab, name)[1], notes)
                yield f"`{name}`", listed[name].slider, *_row(moves, idle)


if __name__ == "__main__":
    print(*HEADINGS, sep=" | ")
    for row in repaints(*sys.argv[1:]):
        print(*row, sep=" | ", flush=True)
