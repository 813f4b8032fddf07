"""A row of a table accounts for what its record lacks: dropouts, artefacts and padding."""

import numpy as np
import pandas as pd
import polars as pl
import pytest

import irregularity as ir

from support import assert_close, make_series

X = make_series("noise", 1000)


@pytest.mark.parametrize(
    "options",
    [
        {"epoch": "50s"},
        {"epoch": "50s", "mark_gaps": True},
        {"epoch": "50s", "length": "200s"},
        {"length": "110s"},
        {"trim": ("40s", "120s")},
        {"trim": ("100s", None)},
    ],
)
def test_absent_rows_count_as_missing_values_do(options):
    x = pd.Series(X.copy(), pd.date_range("2020", periods=1000, freq="250ms"))
    x.iloc[np.r_[30, 390:620, 700:703]] = np.nan
    absent, missing = (ir.tabulate({"x": y}, "apen", **options) for y in (x.dropna(), x))
    assert absent["n"].tolist() == missing["n"].tolist()
    assert_close(absent["dropped"], missing["dropped"])
    assert ["No samples were recorded" in note for note in absent["note"]] == [
        dropped > 0 for dropped in missing["dropped"]
    ]


def test_a_dropout_among_heartbeats():
    rr = 800 + 60 * X
    rr[100] = 40_000
    table = ir.tabulate({"x": rr}, "apen", epoch="1min", intervals="ms", high=2000)
    assert table["dropped"][1:3].sum() == pytest.approx(40 / 60, abs=0.05)
    assert not table["dropped"].drop([1, 2]).any()


def test_a_missing_month_is_a_dropout_but_weekends_are_not():
    x = pd.Series(X[:200], pd.bdate_range("2024-01-01", periods=200))
    assert not ir.tabulate({"x": x}, "apen", epoch="70D")["dropped"].any()
    table = ir.tabulate({"x": x.drop(x.index[60:85])}, "apen", epoch="70D")
    assert table["dropped"].tolist() == pytest.approx([0, 0.5, 0], abs=0.04)


def test_only_epochs_with_many_artefacts_get_a_note():
    x = np.where(np.arange(1000) < 300, X + 9, X)
    notes = ir.tabulate({"x": x}, "apen", epoch=500, high=5)["note"]
    assert "removed 60% of the samples (300 of 500)" in notes[0]
    assert notes[1] == ""
    assert "pass `stray=0.25`" in ir.tabulate({"x": 800 + X}, stray=25)["note"][0]


@pytest.mark.parametrize("options", [{}, {"epoch": 200}, {"length": 600}, {"trim": (-200, None)}])
@pytest.mark.parametrize("start", [0, 333])
def test_padding_does_not_change_the_result_of_a_column(options, start):
    short = pd.Series(X[:450], start + np.arange(450))
    padded, alone = (
        ir.tabulate(records, ["dfa", "multiscale_entropy"], **options)
        .query("record == 'short'")
        .drop(columns="start")
        for records in (pd.DataFrame({"short": short, "long": pd.Series(X)}), {"short": short})
    )
    pd.testing.assert_frame_equal(padded, alone)


def test_a_gap_at_the_end_of_a_column_with_gaps_is_not_padding():
    x = X.copy()
    x[[0, 400, 401, 999]] = np.nan
    table = ir.tabulate(pd.DataFrame({"x": x}), "apen", epoch=500)
    assert table[["start", "n"]].to_numpy().tolist() == [[0, 497], [500, 499]]


def test_padding_does_not_lengthen_the_default_scales_of_dfa():
    wide = pd.DataFrame({length: pd.Series(X[:length]) for length in (120, 1000, 30)})
    expected = [ir.dfa(X[:120]).alpha, ir.dfa(X).alpha, np.nan]
    assert_close(ir.dfa(wide, nan_policy="omit").alpha, expected)


def test_the_columns_of_a_polars_frame_are_named_records():
    table = ir.tabulate(pl.DataFrame({"a": X, "b": [*X[:900], *[None] * 100]}), epoch=500)
    assert table["record"].tolist() == ["a", "a", "b"]
