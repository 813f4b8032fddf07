"""Every explorer in JupyterLab on a screen of 1280 x 720."""

import pytest
from playwright.sync_api import expect

from irregularity.explorers import registry

import driver
from .text_checks import text_faults
from driver import eventually
from support import HAS_DATA


@pytest.mark.parametrize("name", registry.explorers())
def test_it_fits_the_pane_and_redraws_when_a_slider_moves(lab, name):
    lab.page.set_viewport_size({"width": 1280, "height": 720})
    explorer, handle = driver.show_example(lab, name, simulated=not HAS_DATA)
    before = explorer.everything_plotted()
    for _ in range(2):  # one step along time may stay within the same window
        handle.press("ArrowRight")
    eventually(lambda: explorer.everything_plotted() != before)
    for tab in [None, *explorer.root.get_by_role("tab").all_inner_texts()[1:]]:
        if tab:
            explorer.open_tab(tab)
        assert 200 < explorer.root.bounding_box()["height"] <= lab.pane_height(), tab
        assert text_faults(explorer.figure) == [], tab
    expect(explorer.root.get_by_role("alert")).to_have_count(0)
    expect(explorer.root.locator("[role=slider]:not([aria-label])")).to_have_count(0)
    assert "could not be drawn" not in explorer.figure.inner_text()
    assert lab.errors == []
