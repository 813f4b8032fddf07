"""Moving a control redraws the visible tab at once, and the others when the controls are idle."""

import pytest

import irregularity as ir
from irregularity.widgets import explorer as explorer_module

from driver import eventually
from support import make_series


def plotted(figure):
    """Return the data that each tab shows."""
    return [
        [
            {name: repr(column.tolist()) for name, column in layer.columns.items()}
            for panel in tab.panels
            for layer in panel._bokeh.layers.values()
            if layer._visible
        ]
        for tab in figure.tabs
    ]


def send_from_browser(explorer, **message):
    explorer._view._receive(None, {"view": "a browser"} | message, [])


@pytest.fixture
def pair(monkeypatch):
    """Yield an explorer in a browser that is never idle, and one that is not displayed."""
    monkeypatch.setattr(explorer_module, "IDLE_SECONDS", 600)
    in_browser, reference = (ir.explore(make_series("noise", 600)) for _ in range(2))
    send_from_browser(in_browser, kind="open")
    yield in_browser, reference
    for explorer in (in_browser, reference):
        explorer.set()
        explorer.close()


def test_the_first_tab_is_drawn_first_and_partial_results_are_not_published(pair):
    in_browser, reference = pair
    before, results = plotted(in_browser._scene.figure), in_browser.results
    reference.set(m=1)
    after = plotted(reference._scene.figure)
    assert before[1] != after[1]
    in_browser.controls["m"].value = 1
    eventually(lambda: in_browser._caption.value == reference._caption.value)
    assert plotted(in_browser._scene.figure) == [after[0], before[1]]
    assert in_browser.results is results
    in_browser.set()
    assert plotted(in_browser._scene.figure) == after
    assert all(
        in_browser.results[name].identical(result) for name, result in reference.results.items()
    )


def test_another_tab_is_drawn_at_once_if_it_is_visible(pair):
    in_browser, reference = pair
    send_from_browser(in_browser, kind="tab", tab=1)
    reference.set(m=1)
    in_browser.controls["m"].value = 1
    eventually(lambda: in_browser._caption.value == reference._caption.value)
    assert plotted(in_browser._scene.figure) == plotted(reference._scene.figure)


def test_the_hidden_tabs_are_drawn_once_the_controls_are_idle(pair, monkeypatch):
    in_browser, reference = pair
    monkeypatch.setattr(explorer_module, "IDLE_SECONDS", 0.01)
    reference.set(m=1)
    in_browser.controls["m"].value = 1
    eventually(lambda: in_browser._snapshot.values.m == 1)
    assert plotted(in_browser._scene.figure) == plotted(reference._scene.figure)
