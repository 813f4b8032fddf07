"""The size of each explorer's saved page, and the time from a move to its repainted figure."""

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from playwright.sync_api import sync_playwright
from verdict import with_verdict

from irregularity.explorers import Explorer, registry

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
import driver

HEADINGS = ("Saved page", "MB", "Median (ms)", "95th percentile (ms)")
TARGET = 50  # ms
MOVES = 20
TIME_ONE_MOVE = """async (input) => {
    const figure = document.querySelector(".irregularity-figure")
    const patched = new Promise((done) => figure.addEventListener("patched", done, { once: true }))
    const start = performance.now()
    input.value = (Number(input.value) + 1) % (input.length ?? Number(input.max) + 1)
    input.dispatchEvent(new Event("input", { bubbles: true }))
    await patched
    const ready = [...figure.bokehDocument.views_manager.all_views()].map((view) => view.ready)
    await Promise.race([Promise.all(ready), new Promise((done) => setTimeout(done, 3000))])
    await new Promise((done) => requestAnimationFrame(() => setTimeout(done)))
    return performance.now() - start
}"""


def repaints(*wanted: str) -> Iterator[tuple[str, ...]]:
    """Return a row for each explorer, saved with the defaults."""
    listed = registry.explorers()
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        page = driver.launch_browser(playwright).new_page(viewport={"width": 1280, "height": 720})
        for name in wanted or listed:
            explorer = Explorer(listed[name].example())
            path = explorer.save(Path(scratch, f"{name}.html"))
            explorer.close()
            page.goto(path.as_uri())
            driver.LiveExplorer(page.locator(".irregularity-saved"))
            main = page.locator(f".saved-controls [name={listed[name].slider}]")
            control = main if main.count() else page.locator(".saved-controls [name]").first
            times = []
            for _ in range(MOVES + 2):
                page.wait_for_timeout(100)
                times.append(control.evaluate(TIME_ONE_MOVE))
            median, slow = np.percentile(times[2:], [50, 95])
            verdict = with_verdict(f"{median:.0f}", missed=median > TARGET)
            yield f"`{name}`", f"{path.stat().st_size / 1e6:.1f}", verdict, f"{slow:.0f}"


if __name__ == "__main__":
    for row in repaints(*sys.argv[1:]):
        print(*row, flush=True)
