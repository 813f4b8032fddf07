import numpy as np
import pandas as pd
import pytest
from scipy import stats

import irregularity as ir
from irregularity.study import effects
from irregularity.study.membership import group_labels

X, Y, Z = np.random.default_rng(0).normal([[0], [1], [0.3]], size=(3, 12))


def table_of(**groups):
    return pd.concat(
        pd.DataFrame(
            {"record": [f"{g}{i}" for i in range(len(v))], "group": g, "sampen": v, "sd": 1.0}
        )
        for g, v in groups.items()
    )


def test_two_groups():
    result = ir.compare_groups(table_of(x=X, y=Y[:9]), "group")
    row = result.loc["sampen"]
    assert list(result.index) == ["sampen", "sd"]
    assert (row.n_x, row.n_y, row.median_x, row.contrast) == (12, 9, np.median(X), "y > x")
    assert row.effect == pytest.approx((Y[:9, None] > X).mean())
    assert row.pvalue == stats.mannwhitneyu(X, Y[:9], alternative="two-sided").pvalue
    assert result.loc["sd", ["effect", "pvalue"]].tolist() == [0.5, 1]
    swapped = ir.compare_groups(table_of(x=X, y=Y[:9]), groups=["y", "x"], measures="sampen")
    assert swapped.loc["sampen", "low"] == pytest.approx(1 - row.high)
    assert "sd" in swapped.index


def test_epochs_are_pooled_and_never_counted_as_subjects():
    epochs = pd.concat(table_of(x=X + shift, y=Y + shift) for shift in (-1, 0, 5))
    pd.testing.assert_frame_equal(ir.compare_groups(epochs), ir.compare_groups(table_of(x=X, y=Y)))
    assert ir.compare_groups(epochs, pool="mean")["median_x"].iloc[0] == pytest.approx(
        np.median(X) + 4 / 3
    )


def test_excluded_values_and_records_are_counted():
    table = table_of(x=[*X, np.inf, np.nan], y=Y, z=[1.0]).replace({"group": {"z": None}})
    row = ir.compare_groups(table).loc["sampen"]
    assert (row.n_x, row.undefined_x, row.undefined_y) == (12, 2, 0)
    assert row.note == (
        "2 of 26 values are undefined and were excluded. Records excluded because they have no "
        "group or subject: 1."
    )
    empty = ir.compare_groups(table_of(x=X, y=[np.nan])).loc["sampen"]
    assert np.isnan(empty.pvalue)
    assert "no test" in empty.note


def test_a_note_says_when_the_sd_separates_the_groups_as_well():
    table = table_of(x=X, y=Y).assign(sd=np.arange(24.0))
    assert "standard deviation alone" in ir.compare_groups(table).loc["sampen", "note"]


def test_a_small_group_with_a_large_spread_gets_a_note():
    for small, large, is_noted in ((9 * X[:6], Y, True), (X[:6], 9 * Y, False)):
        assert (
            "spread out" in ir.compare_groups(table_of(x=small, y=large))["note"].iloc[0]
        ) == is_noted


def test_pairs_are_matched_by_subject_and_not_by_order():
    table = table_of(x=X, y=Y[:-1]).sample(frac=1, random_state=1)
    options = {"subject": lambda name: name[1:], "groups": ["x", "y"]}
    row = ir.compare_groups(table, paired=True, **options).loc["sampen"]
    assert row.pvalue == stats.wilcoxon(X[:-1], Y[:-1]).pvalue
    wilson = stats.binomtest(int((Y > X)[:-1].sum()), 11).proportion_ci(method="wilson")
    assert (row.low, row.high) == pytest.approx(wilson)
    assert "1 of 12 subjects" in row.note
    with pytest.raises(ValueError, match="not independent"):
        ir.compare_groups(table, **options)
    with pytest.raises(ValueError, match="none is"):
        ir.compare_groups(table, paired=True)


def test_more_groups():
    table = table_of(x=X, y=Y, z=Z)
    row = ir.compare_groups(table).loc["sampen"]
    two = ir.compare_groups(table, groups=["x", "y"], level=1 - 0.05 / 3).loc["sampen"]
    assert row.pvalue == stats.kruskal(X, Y, Z).pvalue
    assert row["contrast":"high"].tolist() == two["contrast":"high"].tolist()


@pytest.mark.parametrize("shift", [0, 1, 2.5])
def test_the_interval_covers_the_true_effect(shift):
    draws = np.random.default_rng(0).normal(size=(400, 2, 12))
    estimates = [effects.effect([x, y + shift], False, 0.95) for x, y in draws]
    true = stats.norm.cdf(shift / np.sqrt(2))
    covered = np.mean([estimate.low <= true <= estimate.high for estimate in estimates])
    assert 0.95 - 3 * np.sqrt(0.95 * 0.05 / 400) < covered < 1


NAMES = ["a/normal_01", "a/abnormal_01", "b/Normal_02", "notes"]


@pytest.mark.parametrize(
    ("groups", "expected"),
    [
        ("{group}/*", ["a", "a", "b", ""]),
        ("{group}_*.txt", ["normal", "abnormal", "Normal", ""]),
        (["normal", "abnormal"], ["normal", "abnormal", "normal", ""]),
        ({"NORMAL_01.txt": "x", "b\\Normal_02.csv": "y"}, ["x", "", "y", ""]),
    ],
)
def test_groups_from_names(groups, expected):
    assert group_labels(NAMES, groups)["group"].fillna("").tolist() == expected


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_groups_from_a_sheet(tmp_path, encoding):
    text = "Age;Group;File;Subject\r\n3; Témoin ;007.txt;01\r\n\r\n4;NA;8.txt;02\r\n"
    (sheet := tmp_path / "groups.csv").write_bytes(text.encode(encoding))
    labels = group_labels(["8", "007"], sheet)
    assert labels.to_numpy().tolist() == [["NA", "02", 4], ["Témoin", "01", 3]]
    pd.DataFrame([[8, "ill"], [9, "well"]]).to_excel(tmp_path / "g.xlsx", header=False, index=False)
    assert group_labels(["8", "9"], tmp_path / "g.xlsx")["group"].tolist() == ["ill", "well"]
