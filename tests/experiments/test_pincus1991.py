import numpy as np
import pytest
from scipy import integrate, stats

import irregularity as ir
from irregularity.experiments import pincus1991 as paper

import naive
from support import assert_close, failures, make_series


@pytest.mark.parametrize("seed", [1, 2])
def test_the_claims(seed):
    claims = paper.claims(seed)
    [statement] = failures(claims)
    assert statement.startswith("The SD of ApEn(2, 0.2 SD) is at most 0.06")
    assert [claim.verdict for claim in claims if claim.holds is False] == ["partly reproduced"]
    assert [claim.agrees for claim in claims if claim.withheld] == [True, True]
    assert [len(claim.evidence) for claim in claims if claim.where == "Table 1"] == [8]


def test_table_1_compares_48_cells_and_16_moments():
    table = paper.table1(seed=0)
    assert (table.published.size, table.moment_published.size) == (48, 16)
    assert (abs(table.published - table["mean"]) <= 3 * table.sd + 0.005).all()
    measured = [[-1.271, 5.269], [-1.123, 4.961], [-1.022, 4.760]]
    np.testing.assert_allclose(table.moment_mean[:3], measured, atol=0.005)
    assert (table["mean"].sel(row="Logistic 3.5") < 0).all()


def test_figure_1_has_the_independently_measured_means():
    runs = np.mean([paper.figure1(seed).apen.interp(p=[0.2, 0.5, 1]) for seed in range(6)], axis=0)
    measured = [[0.82, 1.26, 1.21], [0.65, 1.07, 1.08], [0.91, 1.56, 1.78], [1.05, 1.85, 2.13]]
    np.testing.assert_allclose(runs, measured, atol=0.06)


def test_theorem_2_is_its_integral_and_theorem_1_reduces_to_it():
    def term(y):
        return -stats.norm.pdf(y) * np.log(
            stats.norm.sf(abs(y) - 0.3) - stats.norm.sf(abs(y) + 0.3)
        )

    exact = integrate.quad(term, -8, 8)[0]
    assert paper.theorem2(stats.norm.pdf, 0.3, (-8, 8)) == pytest.approx(exact, abs=1e-6)
    joint = paper.theorem1(lambda x, y: stats.norm.pdf(x) * stats.norm.pdf(y), 0.3, (-6, 6))
    assert joint == pytest.approx(exact, abs=1e-3)
    with pytest.raises(ValueError, match="integrates to 0.68"):
        paper.theorem2(stats.norm.pdf, 0.3, (-1, 1))


def test_scaling_returns_the_correlation_sums():
    x = make_series("noise", 80)
    curves = paper.scaling(x, 2)
    assert_close(
        curves.correlation_sum.sel(r=0.5),
        [naive.correlation_sum(x, m, x.std() / 2) for m in (1, 2)],
    )


def test_the_explorers_explain_what_cannot_be_computed():
    systems = ir.explorers.dynamical_systems()
    theorems = ir.explorers.limit_theorems()
    systems.set(system="printed")
    assert "diverges" in systems.error
    theorems.set(process="chain", matrix="0.5 0.6; 1 0")
    assert "row 1 of 2 sums to 1.1" in theorems.error
    theorems.set(matrix="1/2, 1/2\n1/2, 1/2")
    assert_close(theorems.results["runs"].limit, np.log(2))


def test_the_bifurcation_diagram_has_the_logistic_maps_cycles():
    visits = paper.bifurcation_diagram("logistic")
    assert (visits.sum("value") == 2000).all()
    for parameter, period in ((3.4, 2), (3.5, 4), (3.832, 3)):
        assert np.count_nonzero(visits.sel(R=parameter, method="nearest")) == period
    cycle = (4.4 + np.array([-1, 1]) * np.sqrt(4.4 * 0.4)) / 6.8  # solves f(f(x)) = x at R = 3.4
    visited = visits.value.values[visits.values[:, 0] > 0]
    assert np.abs(visited - cycle).max() <= np.diff(visits.value)[0] / 2
