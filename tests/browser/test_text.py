"""No text that bokeh paints is clipped or overlaps. test_on_a_laptop.py checks the explorers."""

import json

import pytest
from bokeh import models
from bokeh.document import Document
from bokeh.layouts import gridplot
from bokeh.plotting import figure
from figures import (
    test_applications,
    test_bollt2009,
    test_jones2008,
    test_pincus1991,
    test_pincus_singer1996,
)
from plot_examples import LONG_NAMES, MANY_NAMES, NAMES, example, group_sweep, heart, table

import irregularity as ir
from irregularity.plots import groups
from irregularity.plots.automatic.study import live_figure
from irregularity.plots.browser import html

from .text_checks import NOTEBOOK_WIDTH, text_faults

REPLACE_FIGURE = """async (element, item) => {
    element.bokehDocument?.clear()
    const views = await Bokeh.embed.embed_item(JSON.parse(item), element)
    element.bokehDocument = views.roots[0].model.document
}"""
GROUP_NAMES = {
    "two long": LONG_NAMES[:2],
    "three long": LONG_NAMES,
    "four short": ["rest", "walking", "jogging", "cycling"],
    "many": MANY_NAMES,
    "many long": [f"{LONG_NAMES[0]}, {name}" for name in MANY_NAMES[:6]],
}


def one_experiment_per_layout():
    """Return the first of the experiments that each layout is tested with in print."""
    cases = [
        *test_applications.RESULTS.items(),
        *((name, case[::-1]) for name, case in test_bollt2009.RESULTS.items()),
        *test_jones2008.EXPERIMENTS.items(),
        *test_pincus1991.EXPERIMENTS.items(),
        *test_pincus_singer1996.RESULTS.items(),
    ]
    chosen = {}
    for name, (compute, layout) in cases:
        chosen.setdefault(layout, pytest.param(compute, id=name))
    return list(chosen.values())


@pytest.fixture(scope="module")
def faults_of(chromium):
    """Return a function that shows a bokeh figure at a notebook's width, and lists its faults."""
    page = chromium.new_page(viewport={"width": 1280, "height": 720})
    page.set_content(f'<div id="figure" style="width: {NOTEBOOK_WIDTH}px"></div>')
    page.add_script_tag(path=html.LIBRARY)
    element = page.locator("#figure")

    def show(root):
        document = Document()  # `json_item` would walk the models several more times
        document.add_root(root)
        item = {"doc": document.to_json(deferred=False), "root_id": root.id}
        element.evaluate(REPLACE_FIGURE, json.dumps(item))
        return text_faults(element)

    yield show
    page.close()


def test_the_measurement_finds_each_kind_of_fault(faults_of):
    left, right = (
        figure(width=NOTEBOOK_WIDTH // 2 + 100, height=200, x_range=(0, 1), y_range=(0, 1))
        for _ in range(2)
    )
    left.title = "a long title " * 20
    left.yaxis.axis_label = "a long label " * 9
    left.text([0.99, 0.3, 0.31, 5], 0.5, ["at the edge", "first", "second", "out of view"])
    left.text([0.1], [0.1], ["on its own"])
    for text, alignment in (("HH", "right"), ("HHH", "left")):
        left.text([0.7], [0.1], [text], text_align=alignment, text_font_size="8px")
    item = models.LegendItem(label="a long legend " * 20, renderers=left.renderers[:1])
    left.add_layout(models.Legend(items=[item], location="left"), "below")
    right.axis.visible = False
    right.text([0.9], [0.5], ["beyond the page"], text_align="right")
    faults = faults_of(gridplot([[left, right]], toolbar_location=None))
    assert sorted(fault[:43] for fault in faults) == [
        "clipped by its canvas: 'a long label a long",
        "clipped by its canvas: 'a long legend a lon",
        "clipped by its canvas: 'a long title a long",
        "clipped by its container: 'beyond the page'",
        "clipped by its frame: 'at the edge'",
        "overlap: 'HH' and 'HHH'",
        "overlap: 'first' and 'second'",
    ]


@pytest.mark.parametrize(("shift", "faults"), [(0, []), (200, ["overlap: 'upper' and 'lower'"])])
def test_the_measurement_finds_text_of_one_panel_on_that_of_another(faults_of, shift, faults):
    upper, lower = (figure(title=title, width=300, height=200) for title in ("upper", "lower"))
    for plot in (upper, lower):
        plot.line([0, 1], [0, 1])
        plot.axis.visible = False
        plot.toolbar_location = None
    lower.styles = {"top": f"{-shift}px"}
    assert faults_of(models.Column(upper, lower)) == faults


@pytest.mark.parametrize("name", NAMES)
def test_each_kind_of_result(faults_of, name):
    assert faults_of(ir.plot(example(name))) == []


@pytest.mark.parametrize("compute", one_experiment_per_layout())
def test_each_experiment_with_a_layout(faults_of, compute):
    assert faults_of(ir.plot(compute())) == []


def test_the_detection_of_fibrillation(faults_of, monkeypatch):
    monkeypatch.setattr(ir.datasets, "rr", lambda *_, **__: heart())
    assert faults_of(ir.plot(ir.experiments.lake2011.detection("simulated"))) == []


@pytest.mark.parametrize("names", GROUP_NAMES.values(), ids=GROUP_NAMES)
def test_the_figure_of_between_groups(faults_of, names):
    drawn = groups.EffectFigure()
    effects = group_sweep(names, m=[1, 2, 3, 4], r_sd=[0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5])
    drawn.show(effects=effects, m=2, r=0.2)
    assert faults_of(drawn.layout) == []


@pytest.mark.parametrize("names", ["three long", "many", "many long"])
def test_the_figure_of_a_study_in_the_workbench(faults_of, names):
    comparison = ir.compare_groups(table(GROUP_NAMES[names], ["permutation_entropy"]))
    assert faults_of(live_figure(comparison)) == []
