"""The figures and the table of Pincus 1991."""

import numpy as np
import pytest

import irregularity as ir
from irregularity.explorers.pincus1991.table_figures import TableFigure
from irregularity.figures import pincus1991 as figures
from irregularity.figures.pincus1991 import layouts, tables
from irregularity.plots.printing import files

from print_checks import WIDTHS, all_text, text_faults

paper = ir.experiments.pincus1991
EXPERIMENTS = {
    "table1": (lambda: paper.table1(starts=2), tables.chart),
    "figure1": (paper.figure1, layouts.mix_entropies),
    "bifurcation": (lambda: paper.bifurcation("henon", 50, 0), layouts.bifurcation),
    "scaling": (lambda: paper.scaling(np.sin(np.arange(200.0) ** 2), 10), layouts.scaling),
    "convergence": (lambda: paper.convergence("chain", replicates=2), layouts.convergence),
    "estimator_spread": (
        lambda: paper.estimator_spread(m=5, r_sd=0.01, replicates=2),
        layouts.bias_and_spread,
    ),
    "relative_consistency": (
        lambda: paper.relative_consistency("white noise", "logistic, 3.8", 10, replicates=1),
        layouts.consistency,
    ),
    "flip_flop": (paper.flip_flop, layouts.flip_flop),
}


@pytest.fixture(scope="module")
def table():
    return paper.table1(starts=3)


@pytest.mark.parametrize(("compute", "layout"), EXPERIMENTS.values(), ids=EXPERIMENTS)
def test_each_experiment_is_plotted_with_its_layout(compute, layout):
    result = compute()
    (match,) = [entry for entry in figures.RESULT_LAYOUTS if entry.matches(result)]
    assert match.layout is layout
    for width in WIDTHS.values():
        with files.styled(files.JOURNAL_STYLE):
            figure = ir.plot(result, backend="matplotlib", figsize=(width, None))
        assert match.heading in all_text(figure)
        assert text_faults(figure) == []


def test_table1_has_our_value_under_each_printed_one(table):
    text = tables.table1(table).text
    row = text.rows[2]
    assert [cell.split("\n")[0].lstrip("*") for cell in row] == [
        "Rossler", "0.9", "paper", "0.1", "−1.027", "4.762",
        "0.5", "0.508", "0.608", "0.624", "1.0", "0.511", "0.505", "0.508",
    ]  # fmt: skip
    cell = table.sel(row="Rossler 0.9", r_choice="wide", N=1000)
    assert text.headings[-2] == "N = 1000"
    assert row[-2].endswith(f"\n{cell['mean']:.3f}({1000 * cell['sd']:.0f})")


def test_table1_stars_only_the_values_that_disagree(table):
    agreeing = table.assign({name: table[name] | True for name in ("agrees", "moment_agrees")})
    assert "star" not in tables.table1(agreeing).text.note
    agreeing["agrees"][0, 0, 0] = False
    text = tables.table1(agreeing).text
    assert [cell[:6] for row in text.rows for cell in row if "*" in cell] == ["*0.207"]
    assert "star" in text.note


def test_the_tidy_table_has_a_row_for_each_printed_value(table):
    values = tables.table1(table).values
    assert values["quantity"].value_counts().to_dict() == {"apen": 48, "mean": 8, "sd": 8}
    (row,) = values.query("system == 'henon' and R == 1 and r == 0.1 and N == 300").itertuples()
    assert row.printed == 0.478
    assert row.our_mean == table["mean"].sel(row="Henon 1.0", r_choice="wide", N=300)


def test_the_explorer_prints_its_second_tab_as_the_table(table):
    figure = TableFigure()
    figure.show(table=table, length=1000)
    assert figure.page(1).tab.table == tables.table1(table).text


def test_figure1_has_a_distinct_marker_on_the_curve_of_each_setting():
    result = paper.figure1()
    (panel,) = layouts.mix_entropies(result).panels
    marks = [mark for mark in panel.marks if mark.legend]
    assert len({mark.style["marker"] for mark in marks}) == 4
    for mark in marks:
        expected = result["apen"].sel(setting=mark.legend, p=mark.columns["x"])
        np.testing.assert_array_equal(mark.columns["y"], expected)
