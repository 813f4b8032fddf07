"""A student's first minutes, which must go well in every environment."""

import numpy as np
from playwright.sync_api import expect

import irregularity as ir
from irregularity.explorers import examples

import driver
from support import assert_close


def record_cell(sources):
    """Return the index of the cell that explores the record."""
    return next(at for at, source in enumerate(sources) if source.startswith("ir.explore(rr)"))


def follow(lab, simulated=False):
    """Run lesson 1, open in ``lab``, and check its record's figure as three sliders move."""
    lab.run_all()
    cells = lab.page.evaluate("jupyterapp.shell.currentWidget.content.model.toJSON().cells")
    sources = ["".join(cell["source"]) for cell in cells]
    explorer = lab.explorer(record_cell(sources))
    rr = examples.fibrillation(simulated)
    settings = {"m": 2, "r_sd": 0.2, "window": 300}

    def shows_the_settings():
        x, y = explorer.plotted("sampen", "x"), explorer.plotted("sampen")
        values = expected[np.searchsorted(rr.time, x)]
        assert_close(y, np.where(np.isinf(values), np.nan, values))
        return len(y) > 1000

    for label, key, moved in (
        ("m", "ArrowRight", {"m": 3}),
        ("r (SD)", "ArrowRight", {"r_sd": 0.25}),
        ("window", "ArrowLeft", {"window": 200}),
    ):
        explorer.press(label, key)
        settings |= moved
        expected = ir.sampen(rr, **settings).values
        driver.eventually(shows_the_settings)
    assert lab.errors == [], lab.errors
    return explorer


def look_up_a_term(lab):
    """Follow a link from lesson 1, open in ``lab``, to its entry far down the glossary."""
    cells = lab.page.evaluate("jupyterapp.shell.currentWidget.content.model.toJSON().cells")
    place = next(
        at for at, cell in enumerate(cells) if "[**tolerance**]" in "".join(cell["source"])
    )
    lesson = lab.page.evaluate_handle("jupyterapp.shell.currentWidget")
    lab.cell(place).get_by_role("link", name="tolerance", exact=True).click()
    entry = lab.page.locator(".jp-MarkdownViewer h2", has_text="Tolerance (r)")
    expect(entry).to_be_in_viewport(timeout=driver.PATIENCE * 1000)
    lesson.evaluate("(widget) => jupyterapp.shell.activateById(widget.id)")
    lab.page.wait_for_function("(widget) => jupyterapp.shell.currentWidget == widget", arg=lesson)
