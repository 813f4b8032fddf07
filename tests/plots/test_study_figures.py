"""The numbers, marks and notes in the figures of studies with scales, channels and pairs."""

import re

import matplotlib.style
import numpy as np
import pytest
from plot_examples import LONG_NAMES, example, made_up_comparison, made_up_table

import irregularity as ir
from irregularity.plots import comparison_table
from irregularity.plots.automatic.study import live_figure, table_page

from print_checks import WIDTHS, drawn_texts, text_faults
from support import ROOT, needs_data

SCALES = [f"mse_scale{scale}" for scale in range(1, 21)]


def marks(panel, name):
    return [mark for mark in panel.marks if name in (mark.glyph, mark.style.get("name"))]


def asterisks(panel):
    return {
        (x, y)
        for mark in marks(panel, "significant")
        for x, y in zip(mark.columns["x"], mark.columns["y"], strict=True)
    }


def test_curves_are_the_medians_and_quartiles_of_the_subjects_that_are_tested():
    table = made_up_table(["a", "b"], scales=20)
    table.loc[0, SCALES[18:]] = np.inf
    comparison = ir.compare_groups(table, paired=True)
    page = table_page(comparison)
    panel = page.tab.panels[0]
    table.loc[table["subject"] == 0, SCALES[18:]] = np.nan
    for group, dots, band in zip("ab", marks(panel, "medians"), marks(panel, "varea"), strict=True):
        values = table.loc[table["group"] == group, SCALES]
        assert dots.legend == f"{group} (n = 11–12)"
        assert dots.columns["x"].tolist() == list(range(1, 21))
        np.testing.assert_allclose(dots.columns["y"], comparison.loc[SCALES, f"median_{group}"])
        np.testing.assert_allclose(band.columns["y1"], values.quantile(0.25))
        np.testing.assert_allclose(band.columns["y2"], values.quantile(0.75))
    assert "(2 of 240 in a; scales 19–20) and 2 unpaired values" in page.footnote
    assert comparison.attrs["comparison"]["adjustment"] in page.footnote
    assert "Wilcoxon" in page.footnote


@pytest.mark.parametrize("adjust", ["holm", "fdr", None])
def test_asterisks_follow_the_adjusted_p_value(adjust):
    comparison = made_up_comparison(["a", "b"], scales=20, adjust=adjust)
    page = table_page(comparison)
    pvalues = comparison.loc[SCALES, "pvalue_adjusted" if adjust else "pvalue"]
    expected = set(np.flatnonzero(pvalues <= 0.05) + 1)
    assert {x for x, _ in asterisks(page.tab.panels[0])} == expected
    assert 0 < len(expected) < 20
    assert f"mark {'adjusted' if adjust else 'unadjusted'} p ≤ 0.05" in page.footnote
    if adjust == "holm":
        assert len(expected) < (comparison.loc[SCALES, "pvalue"] <= 0.05).sum()


def test_a_table_has_no_asterisks_and_does_not_draw_its_factors():
    page = table_page(made_up_table(["a", "b", "c"], scales=20))
    curves, *others = page.tab.panels
    assert not asterisks(curves)
    assert [panel.title for panel in others] == ["sampen", "SD"]
    assert len({mark.style["marker"] for mark in marks(curves, "medians")}) == 3
    assert len({mark.style["line_dash"] for mark in marks(curves, "line")}) == 3


def test_each_pair_has_its_row_of_asterisks_and_its_line_in_a_title():
    comparison = example("curves, pairwise")
    curves, strip, points, _ = table_page(comparison).tab.panels
    assert strip.axes["y"].tick_texts == ["A vs B", "A vs C", "B vs C"]
    assert marks(curves, "medians")[2].legend == f"C: {LONG_NAMES[2]} (n = 12)"
    pvalues = comparison.loc[SCALES, "pvalue_adjusted"].to_numpy().reshape(20, 3)
    assert asterisks(strip) == {(scale + 1, pair) for scale, pair in np.argwhere(pvalues <= 0.05)}
    effect, pvalue = comparison.loc[("sampen", *LONG_NAMES[1:]), ["effect", "pvalue_adjusted"]]
    assert points.title.endswith(f"P(C > B) = {effect:.2f}, adj. p = {pvalue:.2g}")


def test_points_show_the_adjusted_p_value():
    comparison = made_up_comparison(["a", "b"], measures=["sampen", "apen"])
    pvalue = comparison.loc["sampen", "pvalue_adjusted"]
    assert pvalue > comparison.loc["sampen", "pvalue"]
    assert table_page(comparison).tab.panels[0].title.endswith(f"adjusted p = {pvalue:.2g}")


def test_every_one_of_64_channels_has_its_medians_effect_and_asterisk():
    comparison = made_up_comparison(["a", "b"], 64)
    panels = table_page(comparison).tab.panels
    seen = []
    for values, effects in zip(panels[0:6:2], panels[1:6:2], strict=True):
        seen += (channels := effects.axes["x"].tick_texts)
        rows = comparison.loc["sampen"].loc[channels]
        np.testing.assert_allclose(marks(values, "medians")[1].columns["y"], rows["median_b"])
        np.testing.assert_allclose(marks(effects, "effects")[0].columns["y"], rows["effect"])
        interval = marks(effects, "segment")[0].columns
        np.testing.assert_allclose([interval["y0"], interval["y1"]], rows[["low", "high"]].T)
        expected = set(np.flatnonzero(rows["pvalue_adjusted"] <= 0.05))
        assert {x for x, _ in asterisks(values)} == expected
    assert seen == [f"EEG {number}" for number in range(64)]


def test_a_map_has_the_effect_and_asterisk_of_each_channel_and_scale():
    comparison = example("channels and scales")
    panel = table_page(comparison).tab.panels[0]
    effects, pvalues = (
        comparison.loc[SCALES[:6], name].to_numpy().reshape(6, 21)
        for name in ("effect", "pvalue_adjusted")
    )
    np.testing.assert_allclose(marks(panel, "map")[0].columns["image"][0], effects)
    assert asterisks(panel) == {(x, y) for y, x in np.argwhere(pvalues <= 0.05)} != set()


@pytest.mark.parametrize(
    "name", ["21 channels", "21 channels, pairwise", "64 channels", "channels and scales"]
)
def test_every_channel_is_named_in_one_column(name):
    with matplotlib.style.context("irregularity.journal"):
        figure = ir.plot(example(name), backend="matplotlib", figsize=(WIDTHS["85 mm"], None))
    texts = {text.get_text() for text in drawn_texts(figure)}
    assert texts >= {f"EEG {number}" for number in range(64 if "64" in name else 21)}


def test_21_channels_fit_a_laptop_screen():
    figure = live_figure(made_up_comparison(["rest", "task"], 21, paired=True))
    assert figure.sizing_mode == "stretch_width"
    assert sum(plot.height for plot, *_ in figure.children) <= 720


def test_the_footnote_names_the_measures_that_are_not_drawn():
    page = table_page(made_up_table(["a", "b"], scales=3, measures=list("uvwxyz")))
    assert "Not drawn: y, z." in page.footnote
    assert page.tab.panels[-1].title == "SD"


def test_a_selection_is_drawn_unless_it_has_lost_a_level():
    comparison = example("21 channels")
    page = table_page(comparison.xs("EEG 3", level="channel", drop_level=False))
    assert "in channel EEG 3" in page.heading
    with pytest.raises(ValueError, match="lost the index level 'measure'"):
        ir.plot(comparison.loc["sampen"])


def test_the_html_table_has_each_channel_pair_and_adjusted_p_value(monkeypatch):
    def rows(comparison):
        lines = comparison_table.comparison_table(comparison).split("<tr>")[1:]
        return [re.findall(r'<t[dh] style="[^"]*">(?:<b>)?([^<]*)', line) for line in lines]

    comparison = made_up_comparison(["a", "b", "<c>"], 21, pairwise=True)
    headings, *body = rows(comparison)
    assert (headings[1:3], headings[-2]) == (["channel", "pair"], "adjusted p")
    assert body[4][:3] == ["sampen", "EEG 1", "a vs &lt;c&gt;"]
    assert [row[-2] for row in body] == [f"{p:.2g}" for p in comparison["pvalue_adjusted"]]
    monkeypatch.setattr(comparison_table, "MAX_ROWS", 10)
    assert len(rows(comparison)) == 11
    assert "Of 126 rows, the 10 with" in comparison_table.comparison_table(comparison)


@needs_data
def test_the_documented_curves_of_three_groups_of_hearts(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    manual = (ROOT / "docs/plotting.md").read_text("utf-8")
    (code,) = re.findall(r"^```py\n(.*?)^```", manual, re.DOTALL | re.MULTILINE)
    exec(code, variables := {})
    assert (tmp_path / "hearts.pdf").read_bytes().startswith(b"%PDF")
    comparison = variables["comparison"]
    healthy, failing, fibrillating = (
        mark.columns["y"] for mark in marks(table_page(comparison).tab.panels[0], "medians")
    )
    # Fibrillation is the most irregular from beat to beat, but not over many beats.
    assert fibrillating[0] > healthy[0]
    assert healthy[-1] > max(failing[-1], fibrillating[-1])
    assert text_faults(ir.plot(comparison, backend="matplotlib", figsize=(9, None))) == []
