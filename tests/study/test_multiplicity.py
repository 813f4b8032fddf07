import itertools

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import irregularity as ir
from irregularity.study.methods_paragraph import methods_paragraph
from irregularity.study.multiplicity import adjust_pvalues

from support import assert_close

GROUPS = ["young", "old", "ill"]


def table_of(*names, seed=0, size=10):
    rng = np.random.default_rng(seed)
    labels = {"group": np.repeat(GROUPS, size), "subject": np.tile(np.arange(size), 3)}
    shift = np.repeat([0, 1, 2], size)
    return pd.DataFrame(labels | {name: rng.normal(shift) for name in names})


def test_holm_by_hand():
    adjusted = adjust_pvalues(np.array([0.04, np.nan, 0.01, 0.03, 0.6, 0.7]), "holm")
    assert_close(adjusted, [0.12, np.nan, 0.05, 0.12, 1, 1])


def test_the_family_leaves_out_the_sd_and_the_tests_that_were_not_run():
    table = table_of("a", "b", "c", "sd").assign(empty=np.nan)
    result = ir.compare_groups(table, paired=True, adjust="fdr")
    tested = result.loc[["a", "b", "c"]]
    assert_close(tested["pvalue_adjusted"], stats.false_discovery_control(tested["pvalue"]))
    assert set(tested["adjustment"]) == {"Benjamini-Hochberg over 3 tests of the measures"}
    assert result.loc["sd", "pvalue_adjusted"] == result.loc["sd", "pvalue"]
    assert np.isnan(result.loc["empty", "pvalue_adjusted"])
    assert "(4 measures, less 1 that could not be run)" in result.attrs["comparison"]["adjustment"]
    named = ir.compare_groups(table, paired=True, measures=["a", "sd"])
    assert named["pvalue_adjusted"].min() == 2 * named["pvalue"].min()
    assert "pvalue_adjusted" not in ir.compare_groups(table, paired=True, adjust=None)
    with pytest.raises(ValueError, match="'holm', 'fdr'"):
        ir.compare_groups(table, paired=True, adjust="bonferroni")


@pytest.mark.parametrize("paired", [False, True])
def test_each_pair_has_the_test_and_the_interval_for_two_groups(paired):
    table = table_of("a", "sd").drop(index=3)
    table = table if paired else table.drop(columns="subject")
    result = ir.compare_groups(table, paired=paired, pairwise=True)
    assert result.index.names == ["measure", "group1", "group2"]
    assert len(result) == 6
    for pair in itertools.combinations(GROUPS, 2):
        two = ir.compare_groups(table, paired=paired, groups=pair, adjust=None)
        for measure, row in two.iterrows():
            assert result.loc[(measure, *pair), row.index].to_dict() == row.to_dict()
    old, ill = (table.loc[table["group"] == name, "a"] for name in GROUPS[1:])
    test = stats.wilcoxon if paired else stats.mannwhitneyu
    assert result.loc[("a", "old", "ill"), "pvalue"] == pytest.approx(test(old, ill).pvalue)
    assert result.loc["a", "pvalue_adjusted"].min() == 3 * result.loc["a", "pvalue"].min()


def test_the_methods_paragraph_states_the_family():
    noise = np.random.default_rng(0).normal(size=(9, 300))
    records = {f"{GROUPS[index % 3]}_{index}": x for index, x in enumerate(noise)}
    table = ir.tabulate(records, "multiscale_entropy", scales=2, groups="{group}_*")
    text = methods_paragraph(table, ir.compare_groups(table, pairwise=True))
    assert "compared in pairs" in text
    assert "two-sided Mann-Whitney" in text
    assert "over 9 tests (3 pairs of groups × 3 measures, counting each scale and each mean" in text
    assert "adjusted separately over 3 tests" in text
    assert "furthest apart" not in text
    assert "not adjusted" in methods_paragraph(table, ir.compare_groups(table, adjust=None))


def test_the_family_wise_error_rate_is_at_most_nominal():
    trials, rng = 150, np.random.default_rng(0)
    table = pd.DataFrame({"group": np.repeat(GROUPS, 45), "channel": np.tile([*"xyz"], 45)})
    errors = np.zeros(2)
    for _ in range(trials):
        result = ir.compare_groups(table.assign(a=rng.normal(size=135)), pairwise=True)
        errors += result[["pvalue", "pvalue_adjusted"]].to_numpy().min(axis=0) <= 0.05
    limit = stats.binom.ppf(0.999, trials, 0.05)
    assert errors[1] <= limit < errors[0]
