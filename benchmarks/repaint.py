"""Time from a key press on a slider to the repainted figure, in JupyterLab in Chromium."""

import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from playwright.sync_api import sync_playwright

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
import driver

MOVES = 30
AFDB = 'ir.datasets.rr("afdb", "08215").sel(time=slice(0, 4 * 3600))'
CASES = [
    ("ir.explorers.template_matching([2, 5, 8, 3, 5, 7, 1, 6, 2, 2, 4, 8])", "template"),
    (f"ir.explore({AFDB})", "r (SD)"),
    ('ir.explore(ir.datasets.rr("nsrdb", 16265))', "r (SD)"),
]
# The figure is drawn by the time bokeh's views are ready and the next frame has gone out.
TIME_ONE_MOVE = """async (handle, key) => {
    const figure = handle.closest(".irregularity-explorer").querySelector(".irregularity-figure")
    const patched = new Promise((done) => figure.addEventListener("patched", done, { once: true }))
    const start = performance.now()
    handle.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }))
    await patched
    const doc = figure.bokehDocument
    await Promise.all([...doc.views_manager.all_views()].map((view) => view.ready))
    await new Promise((done) => requestAnimationFrame(() => setTimeout(done)))
    return performance.now() - start
}"""


def repaint_times(wanted: str = "") -> Iterator[tuple[str, str, float, float]]:
    """Give each case's call, slider, median and 95th percentile in milliseconds."""
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        home = Path(scratch)
        chromium = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=driver.CHROMIUM_FLAGS
        )
        with driver.served(home, "lab", scratch, "--no-browser", *driver.LAB_OFFLINE) as address:
            driver.write_notebook(home / "case.ipynb", "")
            lab = driver.Lab(chromium.new_page(viewport={"width": 1280, "height": 1100}))
            lab.open(address, "case.ipynb")
            for call, slider in (case for case in CASES if wanted in case[0]):
                lab.run_as_first_cell(f"import irregularity as ir\n{call}")
                handle = lab.explorer(0).control(slider).locator(".noUi-handle").first
                times = []
                for key in ["ArrowRight", "ArrowLeft"] * (MOVES // 2 + 1):
                    lab.page.wait_for_timeout(150)
                    times.append(handle.evaluate(TIME_ONE_MOVE, key))
                yield call, slider, *np.percentile(times[2:], [50, 95]).tolist()


if __name__ == "__main__":
    for call, slider, median, slow in repaint_times(*sys.argv[1:]):
        print(f"{median:5.0f} ms median, {slow:4.0f} ms at the 95th percentile: {slider} in {call}")
