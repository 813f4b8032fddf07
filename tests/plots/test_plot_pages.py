"""What `ir.plot` chooses to draw, and how bokeh lays a page out."""

import numpy as np
import pytest
from bokeh import models
from bokeh.core.validation import check_integrity
from plot_examples import LONG_NAMES, NAMES, example

import irregularity as ir
from irregularity.figures.experiment_layouts import result_layouts
from irregularity.plots.automatic import bokeh_page, generic_page
from irregularity.plots.layout import Page, Tab
from irregularity.plots.panel import Panel
from irregularity.plots.printing import files
from irregularity.plots.table import Table
from irregularity.series.provenance import summarise_simulations

from print_checks import WIDTHS, all_text, text_faults


def page_of(name):
    return generic_page(example(name), "auto")


def titles(figure):
    return " ".join(title.text for title in figure.select({"type": models.Title}))


@pytest.mark.parametrize("name", NAMES)
def test_every_example_is_a_valid_bokeh_figure_with_labelled_axes(name):
    parts = ir.plot(example(name)).references()
    issues = check_integrity(parts)
    assert (issues.error, issues.warning) == ([], [])
    for plot in (part for part in parts if part.name == "panel"):
        for axis in (*plot.xaxis, *plot.yaxis):
            is_hidden = not axis.visible or axis.major_label_text_font_size == "0px"
            is_self_explanatory = isinstance(axis.ticker, models.FixedTicker)
            assert axis.axis_label or is_hidden or is_self_explanatory


def test_tosses_are_steps_with_ticks_at_0_and_1():
    for panel in page_of("tosses").tab.panels:
        line = panel.marks[0].columns
        assert not (np.diff(line["x"]) * np.diff(line["y"])).any()
        assert panel.axes["y"].ticks == [0, 1]


@pytest.mark.parametrize("dtype", [bool, float])
def test_a_true_or_false_matrix_has_square_cells_and_two_colours(dtype):
    matrix = example("true or false").astype(dtype)
    (panel,) = generic_page(matrix, "auto").tab.panels
    (image,) = [mark for mark in panel.marks if mark.glyph == "image"]
    np.testing.assert_array_equal(image.columns["image"][0], matrix)
    assert (panel.colour_bar, len(image.style["scale"].palette)) == (None, 2)
    figure = ir.plot(matrix)
    assert figure.frame_width == figure.frame_height > 200


@pytest.mark.parametrize("name", ["group sweep", "points of a group sweep"])
def test_the_groups_of_a_sweep_have_their_own_colours_and_no_lines(name):
    panel = page_of(name).tab.panels[1]
    effects = example(name)
    values = effects["points"].sel(m=2, r=0.2) if name == "group sweep" else effects.sel(m=2)
    points = [mark for mark in panel.marks if mark.glyph == "scatter"]
    assert len({mark.style["color"] for mark in points}) == 2
    assert "line" not in [mark.glyph for mark in panel.marks]
    np.testing.assert_array_equal(
        np.ravel([mark.columns["y"] for mark in points]), values.squeeze()
    )


@pytest.mark.parametrize(("selection", "count"), [({"m": 3}, 3), ({"m": 3, "r": 0.2}, 2)])
def test_a_selection_from_a_sweep_of_groups_shows_its_own_cell(selection, count):
    panels = generic_page(example("group sweep").sel(selection), "auto").tab.panels
    effect = example("group sweep")["effect"].sel(m=3, r=0.2).item()
    assert len(panels) == count
    assert f"m = 3, r = 0.2 SD\nP(old > young) = {effect:.2f}" in panels[-2].title


def test_a_study_of_simulations_has_a_short_heading_and_lists_no_seeds():
    page = page_of("many names")
    assert page.heading == "Comparison of groups (simulated)"
    assert page.footnote.endswith("φ = 0.09, seeds 5 to 9; and 8 other models.")


@pytest.mark.parametrize(
    ("descriptions", "expected"),
    [
        (["a, seed 3"], "a, seed 3"),
        (["a, seed 2", "b", "a, seed 1", "a, seed 2"], "a, seeds 1 to 2; b"),
        (["a, seed 1", "a, seed 5", "a, seed 9"], "a, 3 seeds"),
    ],
)
def test_simulations_are_summarised(descriptions, expected):
    assert summarise_simulations(descriptions) == expected


@pytest.mark.parametrize("backend", ["bokeh", "matplotlib"])
def test_an_experiment_gets_its_papers_figure_unless_a_kind_is_given(backend):
    result = ir.experiments.bollt2009.tent_switch(window=200, step=100)
    read = titles if backend == "bokeh" else all_text
    text = read(ir.plot(result, backend=backend))
    assert ("(a) Clean" in text, "Simulated data" in text) == (True, True)
    assert "(a)" not in read(ir.plot(result, kind="lines", backend=backend))


def test_the_applications_get_their_figures_although_they_record_the_format():
    applications = ir.experiments.applications
    hormones = applications.hormone_entropies(subjects=3)
    contrast = applications.contrast(hormones, *np.unique(hormones["group"]))
    shifted = applications.shifted_breathing(applications.breathing_block(simulated=True))
    for result in (hormones, contrast, shifted):
        layout = next(layout for layout in result_layouts() if layout.matches(result))
        heading = ir.plot(result).select_one({"name": "heading"}).text
        assert " ".join(heading.split()).startswith(layout.heading)


@pytest.mark.parametrize("selection", [{"rules": "ours"}, {"rules": ["ours"]}])
def test_a_selection_that_no_longer_suits_its_layout_is_drawn_generically(selection):
    assert "(a) Coarse-grained" in titles(ir.plot(example("conventions")))
    text = titles(ir.plot(example("conventions").sel(selection)))
    assert ("By scale" in text, "(a)" in text) == (True, False)


@pytest.mark.parametrize("width", WIDTHS.values())
def test_the_detection_of_fibrillation_is_drawn_as_a_roc_curve(monkeypatch, width):
    rr = ir.signals.holter([("N", 300), ("AFIB", 300)])
    monkeypatch.setattr(ir.datasets, "rr", lambda *_, **__: rr)
    result = ir.experiments.lake2011.detection("simulated")
    with files.styled("irregularity.journal"):
        figure = ir.plot(result, backend="matplotlib", figsize=(width, None))
    np.testing.assert_array_equal(figure.axes[1].lines[0].get_ydata(), result["sensitivity"])
    assert text_faults(figure) == []


@pytest.mark.parametrize("name", ["multiscale", "sweep of maps"])
def test_title_and_figsize_apply_to_bokeh(name):
    figure = ir.plot(example(name), title="Mine", figsize=(6, 5))
    assert figure.select_one({"name": "heading"}).text == "Mine"
    cells = getattr(figure, "children", [(figure, 0, 0)])
    assert sum(plot.width for plot, row, *_ in cells if row == cells[0][1]) == 576
    assert sum(plot.height for plot, _, column, *_ in cells if column == 0) == pytest.approx(
        480, abs=1
    )


def test_fitting_text_to_bokeh_leaves_the_page_unchanged():
    page = page_of("long names")
    figure = bokeh_page.draw_page(page, (4, None))
    panel = page.tab.panels[0]
    assert all(
        name in text for name, text in zip(LONG_NAMES, panel.axes["y"].tick_texts, strict=True)
    )
    assert panel.plot.title.text.count("\n") > panel.title.count("\n")
    assert panel.plot in list(figure.select({"name": "panel"}))


def test_bokeh_lays_out_spans_widths_and_letters():
    tall, upper, lower = (Panel(title, "x", "y") for title in ("Tall", "Upper", "Lower"))
    tab = Tab("", [tall, upper], [tall, lower], widths=(3, 1))
    figure = bokeh_page.draw_page(Page(tab, is_lettered=True))
    assert (tall.plot, 1, 0, 2, 1) in figure.children
    assert (tall.plot.width, lower.plot.width, lower.plot.title.text) == (600, 200, "(c) Lower")
    assert tall.plot.height == upper.plot.height + lower.plot.height


def test_bokeh_draws_a_table():
    table = Table(["name", "a"], [["one", "1.5"]], ["", "group"], note="A note.")
    figure = bokeh_page.draw_page(Page(Tab("", table=table), "Heading"))
    assert list(figure.renderers[0].data_source.data["text"]) == [
        "group",
        "name",
        "a",
        "one",
        "1.5",
    ]
    assert (figure.title.text, "A note." in titles(figure)) == ("Heading", True)
