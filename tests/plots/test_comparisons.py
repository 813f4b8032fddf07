"""The titles, labels and markers of figures that compare groups."""

import numpy as np
import pandas as pd
import pytest
from bokeh.models import GlyphRenderer, LinearAxis, Title

import irregularity as ir
from irregularity.plots import group_panels, groups
from irregularity.plots.comparison_table import comparison_table
from irregularity.plots.panel import Panel
from irregularity.plots.study_values import is_study, study_values

LONG = ["Congestive heart failure, class III", "Congestive heart failure, class IV", "controls"]


def table_of(names):
    rank = np.arange(12.0)
    return pd.DataFrame(
        {
            "group": np.repeat(names, 12),
            "falls": np.concatenate([rank + 40, rank + 20, rank]),
            "peaks": np.concatenate([rank, rank + 2, rank - 11]),
        }
    )


def titles(figure):
    return [title.text for title in figure.select({"type": Title})]


def test_each_panel_names_its_own_contrast():
    shown = titles(ir.plot(ir.compare_groups(table_of(["a", "b", "c"]))))
    assert any(text.startswith("falls\nP(b > a) = 0.00") for text in shown)
    assert any(text.startswith("peaks\nP(c > b) = 0.00") for text in shown)


def test_a_single_panel_shows_its_effect_and_p_value():
    comparison = ir.compare_groups(table_of(["a", "b", "c"]), measures="falls")
    expected = f"P(b > a) = 0.00, overall p = {comparison['pvalue'].item():.2g}"
    assert expected in titles(ir.plot(comparison))


def test_long_names_are_whole_in_a_plot_and_are_letters_with_a_key_in_the_table():
    comparison = ir.compare_groups(table_of(LONG))
    text = " ".join(titles(ir.plot(comparison))).replace("\n", " ")
    assert f"P(controls > {LONG[1]}) = 0.00" in text
    assert f"A is {LONG[0]}; B is {LONG[1]}; C is controls." in comparison_table(comparison)


@pytest.mark.parametrize("width", [190, 228, 400, 800])
@pytest.mark.parametrize("names", [LONG, ["baseline", "fibrillation", "x > y"]])
def test_titles_fit_their_panel_and_keep_the_p_value_whole(names, width):
    comparison = ir.compare_groups(table_of(names))
    for name, row in comparison.iterrows():
        difference = group_panels.GroupDifference(*row[["contrast", "effect", "pvalue"]])
        points = study_values(comparison).points(name, "")._replace(difference=difference)
        title = group_panels.panel_title(points, width)
        longest = max(map(len, title.splitlines()))
        assert longest * group_panels.TITLE_CHARACTER_WIDTH <= width - group_panels.AXIS_WIDTH
        assert title.endswith(f"p = {comparison.loc[name, 'pvalue']:.2g}")


@pytest.mark.parametrize(
    ("width", "ticks", "label"),
    [
        (400, ["rest\nn = 11\n1 undefined", "work\nn = 12", "sleep\nn = 12"], ""),
        (200, ["rest\n11\n(1)", "work\n12", "sleep\n12"], "group, n (left out)"),
        (100, ["A", "B", "C"], "group"),
    ],
)
def test_the_ticks_of_a_live_panel_say_as_much_as_fits(width, ticks, label):
    table = table_of(["rest", "work", "sleep"])
    values = table["falls"].mask(table.index == 0).to_numpy()
    order = ["rest", "work", "sleep"]
    points = group_panels.Points(values, table["group"], table.index, order, False, {})
    panel = Panel("", "", "")
    group_panels.draw_points(panel, points, width)
    assert (panel.axes["x"].tick_texts, panel.axes["x"].label) == (ticks, label)


def test_a_paired_figure_counts_and_summarises_only_the_pairs():
    table = pd.DataFrame(
        {"group": [*"aaaabbb"], "subject": [1, 2, 3, 4, 1, 2, 3], "value": [1, 2, 3, 90, 4, 5, 6]}
    )
    figure = ir.plot(ir.compare_groups(table, paired=True))
    (ticks,) = filter(None, (a.major_label_overrides for a in figure.select({"type": LinearAxis})))
    assert list(ticks.values()) == ["a\nn = 3\n1 unpaired", "b\nn = 3"]
    sources = [renderer.data_source.data for renderer in figure.select({"type": GlyphRenderer})]
    assert sorted(data["y0"][0] for data in sources if "y0" in data) == [2, 5]


def test_the_map_names_the_contrast_of_each_cell_if_they_differ():
    records = {
        f"{name}/{seed}": ir.signals.ar1(200, phi, seed)
        for name, phi in {"a": 0, "b": 0.9, "c": 0.5}.items()
        for seed in range(4)
    }
    effects = ir.sweep_groups(records, "{group}/*", "apen", m=[1, 4], r_sd=[0.2, 0.3])
    effects["contrast"][0, 0] = "c > b"
    figure = groups.EffectFigure()
    figure.show(effects=effects, m=1, r=0.2)
    sources = [renderer.data_source.data for renderer in figure.map.plot.renderers]
    (texts,) = [data["text"] for data in sources if "text" in data]
    cells = zip(effects.contrast.values.T.ravel(), effects.effect.values.T.ravel(), strict=True)
    assert list(texts) == [f"{contrast}\n{effect:.2f}" for contrast, effect in cells]


def test_a_table_indexed_by_record_has_one_point_for_each():
    records = {f"{name}/{seed}": ir.signals.ar1(200, 0.5, seed) for name in "ab" for seed in (0, 1)}
    table = ir.tabulate(records, "apen", epoch=100, groups="{group}/*").set_index("record")
    assert is_study(table)
    assert study_values(table).subjects == list(records)


def test_the_histogram_of_a_tiny_statistic_spans_its_values():
    test = ir.surrogate_test(ir.signals.ar1(200, 0.5) * 1e-12, lambda x: np.diff(x).std(), count=39)
    bars = ir.plot(test).select_one({"name": "values"}).data_source.data
    assert bars["right"][-1] == pytest.approx(float(test.surrogates.max()), rel=1e-6, abs=0)
