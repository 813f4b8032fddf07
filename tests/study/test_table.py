import threading
import warnings
import weakref
from collections.abc import Mapping

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import irregularity as ir
from irregularity.engine.registry import MEASURES
from irregularity.runtime import progress

RNG = np.random.default_rng(0)
A, B = RNG.normal(800, 40, (2, 400)).round()


def write(folder, **records):
    folder.mkdir(exist_ok=True)
    for name, values in records.items():
        np.savetxt(folder / f"{name}.txt", values, fmt="%g")
    return [folder / f"{name}.txt" for name in records]


def test_a_row_is_its_record_measured_alone(tmp_path):
    table = ir.tabulate({"b": B, "a": A}, ["sampen", "apen"], m=1, r_sd=0.3)
    assert " ".join(table) == "record epoch start n mean sd sampen apen dropped note"
    for row, x in zip(table.itertuples(), (B, A), strict=True):
        assert (row.n, row.mean, row.sd, row.dropped, row.note) == (400, x.mean(), x.std(), 0, "")
        assert (row.sampen, row.apen) == (ir.sampen(x, 1, r_sd=0.3), ir.apen(x, 1, r_sd=0.3))
    files = ir.tabulate(write(tmp_path, b=B, a=A), ["sampen", "apen"], m=1, r_sd=0.3)
    pd.testing.assert_frame_equal(files, table)


@pytest.mark.parametrize("name", sorted(MEASURES))
def test_each_measure_keeps_its_defaults(name):
    measure, x = MEASURES[name], 100 * np.sin(np.arange(400)) + A
    second = {} if measure.inputs == "one" else {"other": {"a": np.roll(x, 7)}}
    symbols = {"symbols": 4} if measure.needs_symbols else {}
    row = ir.tabulate({"a": x}, [name, "sampen"], **second, **symbols).iloc[0]
    needed = {key: measure.defaults[key] for key in measure.options} | symbols
    inputs = {
        "one": [x],
        "pair": [x, np.roll(x, 7)],
        "channels": [pd.DataFrame({0: x, 1: np.roll(x, 7)})],
    }
    with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
        expected = measure.function(*inputs[measure.inputs], **needed)
    value = expected if isinstance(expected, xr.DataArray) else expected["alpha"]
    np.testing.assert_allclose(row[name], value.values.mean(), rtol=1e-12)


def test_per_measure_settings_lists_scales_and_a_custom_function():
    def span(values):
        return np.ptp(values)

    measures = {"apen": {"m": [1, 2], "r": 9}, "multiscale_entropy": {"scales": 2}, span: {}}
    row = ir.tabulate({"a": A}, measures, r_sd=0.4).iloc[0]
    curve = ir.multiscale_entropy(A, 2, r_sd=0.4).values
    assert row["apen_m1":"span"].to_dict() == {
        "apen_m1": ir.apen(A, 1, 9),
        "apen_m2": ir.apen(A, 2, 9),
        "multiscale_entropy": curve.mean(),
        "multiscale_entropy_scale1": curve[0],
        "multiscale_entropy_scale2": curve[1],
        "span": np.ptp(A),
    }
    grid = ir.tabulate({"a": A}, m=[2, 1], r_sd=[0.5, 0.25]).iloc[0]
    assert grid["sampen_m1_r0.5"] == ir.sampen(A, 1, r_sd=0.5)


def test_a_measure_that_wraps_another():
    options = {"scales": 2, "measure": "permutation_entropy"}
    row = ir.tabulate({"a": A}, "multiscale_entropy", **options).iloc[0]
    assert row["multiscale_entropy_scale2"] == ir.multiscale_entropy(A, **options)[1]


def test_warnings_become_notes():
    with warnings.catch_warnings(action="error"):
        assert "pass `r_sd=0.2`" in ir.tabulate({"a": A}, r=0.2)["note"][0]


def test_trim_then_artefacts_then_length_then_epochs():
    x = A.copy()
    x[[5, 60, 61]] = 5000
    table = ir.tabulate({"x": x}, "apen", trim=(50, -20), high=2000, length=250, epoch=100)
    assert table[["epoch", "start", "n"]].to_numpy().tolist() == [[0, 50, 98], [1, 150, 100]]
    assert table["dropped"].tolist() == pytest.approx([0.02, 0])
    first = ir.mask_artefacts(x[50:150], high=2000)
    assert table["apen"].tolist() == [ir.apen(first, nan_policy="omit"), ir.apen(x[150:250])]


def test_epochs_in_time_are_those_of_pandas():
    beats = pd.Series(A, pd.to_timedelta(A.cumsum() - A[0], unit="ms"))
    expected = [epoch for _, epoch in beats.resample("1min")][:-1]
    for table in (
        ir.tabulate({"a": beats}, "apen", epoch="1min"),
        ir.tabulate({"a": A}, "apen", epoch="1min", intervals="ms"),
    ):
        assert table["n"].tolist() == [len(epoch) for epoch in expected]
        assert table["apen"].tolist() == [ir.apen(epoch) for epoch in expected]
    assert "intervals='ms'" in ir.tabulate({"a": A}, epoch="1min")["note"][0]


def test_an_evenly_sampled_record_keeps_its_last_epoch_and_trims_from_the_end():
    x = pd.Series(A, pd.to_timedelta(np.arange(400) / 4, unit="s"))
    assert ir.tabulate({"x": x}, epoch="25s")["start"].tolist() == [0, 100, 200, 300]
    assert ir.tabulate({"x": x}, epoch="25s", length="60s")["start"].tolist() == [0, 100]
    row = ir.tabulate({"x": x}, trim=("-30s", None)).iloc[0]
    assert (row["start"], row["n"]) == (280, 120)


def test_jumps_in_time_become_gaps_on_request():
    x = pd.Series(A, np.r_[:200, 900:1100])
    row = ir.tabulate({"x": x}, "apen", mark_gaps=True).iloc[0]
    assert (row["n"], row["dropped"]) == (400, 0)
    assert row["apen"] == ir.apen(ir.mark_gaps(x), nan_policy="omit") != ir.apen(x)


def test_failures_keep_their_rows(tmp_path):
    (tmp_path / "bad.txt").write_text("1\n2\nabc1\n4\n")
    records = {
        "good": A.round(-2), "absent": str(tmp_path / "no.txt"), "bad": tmp_path / "bad.txt",
        "short": A[:50], "unmatched": np.arange(400.0), "void": np.full(400, np.nan),
        "loader": lambda: 1 / 0,
    }  # fmt: skip
    table = ir.tabulate(records, r=0.5, length=400).set_index("record")
    assert list(table.index) == list(records)
    assert table["sampen"].notna().tolist() == [True] + [False] * 6
    causes = ("not there", "abc", "too short", "match", "are missing", "ZeroDivisionError")
    for note, cause in zip(table["note"][1:], causes, strict=True):
        assert cause in note


def test_a_note_about_the_record_begins_with_a_capital():
    note = ir.tabulate({"a": [1.0, np.inf, 2.0]})["note"][0]
    assert note.startswith("The record is infinite")


def test_unequal_lengths_warn_once():
    with pytest.warns(ir.ReliabilityWarning, match="length=200") as caught:
        ir.tabulate({"a": A, "b": B[:200]}, "apen")
    assert len(caught) == 1
    assert ir.tabulate({"a": A, "b": B[:200]}, length=200)["n"].tolist() == [200, 200]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"epoch": "300"}, "not a valid length of time"),
        ({"trim": 5}, "start and a stop"),
        ({"trim": (9, 3)}, "keeps nothing"),
        ({"epoch": 9, "length": 5}, "does not fit"),
        ({"window": 9}, "Use `epoch`"),
        ({"epochs": 9}, "Did you mean 'epoch'"),
        ({"scales": 3}, "does not apply"),
        ({"low": 5, "high": 1}, "high=1"),
        ({"decimal": ";"}, "decimal"),
        ({"measures": "cross_apen"}, "other"),
        ({"groups": "{group}_*"}, "matches none"),
    ],
)
def test_bad_arguments_are_rejected_before_any_work(options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        ir.tabulate({"a": lambda: pytest.fail("loaded")}, **options)


def test_names_of_files_in_folders(tmp_path):
    paths = [*write(tmp_path / "ill", a=A), *write(tmp_path / "well", a=B)]
    (tmp_path / ".DS_Store").write_bytes(b"\0")
    for records in (paths, tmp_path):
        table = ir.tabulate(records, groups="{group}/*")
        assert table[["record", "group"]].to_numpy().tolist() == [
            ["ill/a", "ill"],
            ["well/a", "well"],
        ]


def test_a_second_column_is_trimmed_like_the_first(tmp_path):
    pd.DataFrame({"u": A, "v": B}).to_csv(tmp_path / "a.csv", index=False)
    table = ir.tabulate(tmp_path / "a.csv", "cross_sampen", column="u", other="v", trim=(99, None))
    assert table["cross_sampen"][0] == ir.cross_sampen(A[99:], B[99:])


def test_a_groupby_and_symbols():
    long = pd.DataFrame({"who": ["a"] * 400 + ["b"] * 400, "rr": np.r_[A, B]})
    expected = [ir.sampen(A), ir.sampen(B)]
    assert ir.tabulate(long.groupby("who")["rr"])["sampen"].tolist() == expected
    row = ir.tabulate({"dna": "ACGTTGCA" * 20}, m=1).iloc[0]
    assert row["sampen"] == ir.sampen("ACGTTGCA" * 20, 1)
    assert np.isnan(row["sd"])


def test_few_records_are_in_memory_at_once_and_progress_is_reported(monkeypatch):
    monkeypatch.setenv("IRREGULARITY_THREADS", "2")
    loaded, held, threads, reported = [], [], set(), []

    class Lazy(Mapping):
        def __len__(self):
            return 40

        def __iter__(self):
            return iter(range(40))

        def __getitem__(self, name):
            loaded.append(weakref.ref(x := np.roll(A, name)))
            held.append(sum(reference() is not None for reference in loaded))
            threads.add(threading.current_thread())
            return x

    with progress.report_to(reported.append):
        table = ir.tabulate(Lazy())
    assert table["sampen"].tolist() == [ir.sampen(np.roll(A, k)) for k in range(40)]
    assert max(held) <= 4
    assert threading.current_thread() not in threads
    assert reported == sorted(reported)
    assert np.diff([0, *reported]).max() < 6 / 40  # at most four records are under way
    assert reported[-1] == pytest.approx(1)


def test_it_runs_on_a_dask_client(tmp_path):
    from distributed import Client, get_worker

    def on_worker(values):
        return get_worker() is not None

    paths = write(tmp_path, a=A, b=B)
    local = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": "127.0.0.1:0"}
    with Client(processes=False, n_workers=1, **local):
        table = ir.tabulate(paths, ["sampen", on_worker], epoch=200)
    assert table["on_worker"].tolist() == [1] * 4
    pd.testing.assert_frame_equal(table.drop(columns="on_worker"), ir.tabulate(paths, epoch=200))
