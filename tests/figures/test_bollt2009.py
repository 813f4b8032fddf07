"""The figures of Bollt, Skufca and McGregor (2009), and the layouts of its experiments."""

import numpy as np
import pandas as pd
import pytest

import irregularity as ir
from irregularity.experiments.bollt2009 import evidence, settings
from irregularity.explorers.bollt2009.recordings_figures import BandsFigure
from irregularity.figures import bollt2009, catalogue
from irregularity.figures.bollt2009 import recordings, rides, simulations
from irregularity.figures.specs import ComputedFigure
from irregularity.plots.layout import Page
from irregularity.plots.printing import files
from irregularity.plots.printing.figure import draw_page

from print_checks import WIDTHS, all_text, text_faults

paper = ir.experiments.bollt2009
WALK = np.random.default_rng(0).normal(size=600).cumsum()
DATED = pd.Series(WALK, pd.date_range("2020-01-01", periods=600, freq="min")).mask(WALK > 3)
BANDS = {"symbols": 4, "step": 10, "replicates": 5}
RESULTS = {
    "walk": (simulations.random_walk, paper.mix_walk),
    "short walk": (simulations.random_walk, lambda: paper.mix_walk([0.5] * 90, window=10, m=3)),
    "switch": (simulations.clean_and_corrupted, lambda: paper.tent_switch(step=100)),
    "switch with only spikes": (
        simulations.clean_and_corrupted,
        lambda: paper.tent_switch(baseline=0, spike_rate=1, window=10, step=500),
    ),
    "histograms": (recordings.histograms, lambda: paper.partition_study(WALK)),
    "dated histograms": (recordings.histograms, lambda: paper.partition_study(DATED, 2, "sign")),
    "tolerance": (recordings.one_window, lambda: paper.track(WALK)),
    "dated symbols": (recordings.one_window, lambda: paper.track(DATED, 50, symbols=4, step=7)),
    "constant": (recordings.one_window, lambda: paper.track(np.ones(300), 50, r=1)),
    "some windows": (recordings.one_window, lambda: paper.track(WALK).sel(time=slice(200, 300))),
    "scales": (recordings.time_scales, lambda: paper.track(WALK, [20, 100, 400], symbols=8)),
    "list of one": (recordings.time_scales, lambda: paper.track(WALK, [100])),
    "band": (recordings.one_window, lambda: paper.error_bands(WALK, 100, **BANDS)),
    "bands": (recordings.bands_by_window, lambda: paper.error_bands(DATED, [50, 200], **BANDS)),
    "replay": (recordings.streamed, lambda: paper.replay(WALK, 500)),
    "replay of less than a window": (recordings.streamed, lambda: paper.replay(WALK, 300, 400)),
}


def marks(panel, **wanted):
    return [
        mark.columns
        for mark in panel.marks
        if wanted.items() <= {"glyph": mark.glyph, "legend": mark.legend, **mark.style}.items()
    ]


def assert_traces(panel, name, x, values):
    """Check that a line's points, which may be decimated, lie on a curve."""
    (line,) = marks(panel, name=name)
    assert np.isfinite(line["y"]).sum() > 20
    np.testing.assert_array_equal(line["y"], np.asarray(values)[np.searchsorted(x, line["x"])])


@pytest.mark.parametrize("name", RESULTS)
def test_each_result_gets_its_layout_and_prints_cleanly(name):
    layout, compute = RESULTS[name]
    result = compute()
    assert next(each for each in bollt2009.RESULT_LAYOUTS if each.matches(result)).layout is layout
    tab = layout(result)
    for panel in tab.panels:
        panel.finish()
    with files.styled(files.JOURNAL_STYLE):
        assert text_faults(draw_page(Page(tab), (WIDTHS["85 mm"], None))) == []


def test_each_figure_of_the_paper_is_drawn_or_omitted():
    places = [figure.place for figure in (*bollt2009.FIGURES, *bollt2009.OMISSIONS)]
    assert sorted(places) == sorted(f"Fig. {number}" for number in range(1, 15))


def test_figure_14_has_the_clean_signal_on_the_left_and_one_entropy_scale():
    switch = paper.tent_switch(step=100)
    tab = simulations.clean_and_corrupted(switch)
    at = {(cell.row, cell.column): panel for panel, cell in tab.cells.items()}
    for column, condition in enumerate(["clean", "corrupted"]):
        shown = switch.sel(condition=condition)
        np.testing.assert_array_equal(marks(at[0, column], glyph="scatter")[0]["y"], shown.signal)
        for row, measure in enumerate(["sampen", "control_entropy"], 1):
            assert_traces(at[row, column], measure, shown.time, shown.entropy.sel(measure=measure))
    assert len({panel.y.limits for (row, _), panel in at.items() if row}) == 1


def test_figure_14_draws_the_baseline_that_was_added():
    corrupted = simulations.clean_and_corrupted(paper.tent_switch(baseline=2, step=500)).panels[3]
    (line,) = marks(corrupted, legend="baseline")
    without_spikes = paper.tent_switch(baseline=2, spike_rate=0, step=500).signal.values
    added = without_spikes[1] - without_spikes[0]
    drawn = np.isfinite(line["y"])
    assert drawn.mean() > 0.99
    np.testing.assert_allclose(line["y"][drawn], added[line["x"][drawn]], atol=0.01 * np.ptp(added))


@pytest.mark.parametrize(
    ("compute", "name", "figure"),
    [
        (rides.figure5, "by_sax", settings.FIGURE_5),
        (rides.figure11, "by_sax", settings.FIGURE_11),
        (rides.figure12, "bands", settings.FIGURE_12),
        (rides.figure13, "tracked", settings.FIGURE_13),
    ],
)
def test_the_rides_have_the_scorecards_curves(compute, name, figure, monkeypatch):
    monkeypatch.setattr(settings, "REPLICATES", 2)
    power = ir.datasets.cycling_power(figure.ride, simulated=True)["power"]
    assert compute(0, True)[name]["control_entropy"].equals(evidence.entropy_of(power, figure))


def test_figure_11_has_the_sign_on_the_left_and_sax_with_its_band_on_the_right():
    computed = ComputedFigure(catalogue.figures_of("bollt2009")["bollt2009-figure11"], 0, True)
    page = computed.page()
    _, left, right = page.tab.panels
    for panel, name, symbols in ((left, "by_sign", 2), (right, "by_sax", 8)):
        entropy = computed.results[name]["control_entropy"]
        assert (entropy.window, entropy.symbols) == (401, symbols)
        assert_traces(panel, "control_entropy", entropy.time, entropy)
    assert marks(right, glyph="varea")
    assert page.footnote.startswith("Simulated")


def test_each_window_of_the_bands_fills_its_panel_and_its_lane():
    bands = paper.error_bands(WALK, [20, 400], **BANDS)
    for panel, window in zip(recordings.bands_by_window(bands).panels[1:], (20, 400), strict=True):
        curves = bands.sel(window=window)[["low", "high", "control_entropy"]].to_array().values
        assert np.ptp(curves[np.isfinite(curves)]) > 0.8 * np.ptp(panel.y.limits)
    figure = BandsFigure(ir.mark_gaps(WALK))
    figure.show(bands=bands, window=20)
    (lanes,) = figure.tabs[1].panels
    band, line = marks(lanes, glyph="varea")[-1], marks(lanes, glyph="line")[-1]
    heights = np.concatenate([band["y1"], band["y2"], line["y"]])
    assert 0.8 < np.nanmax(heights) - np.nanmin(heights) < 1


def test_the_control_loop_is_legible_in_one_column():
    figure = ir.paper_figure("bollt2009-figure3", figsize=(WIDTHS["85 mm"], None))
    assert text_faults(figure, min_size=7) == []
    assert {"e(t)", "u(t)", "Controller", "System"} <= set(all_text(figure).split())
