import numpy as np
import pandas as pd
import pytest
import xarray as xr

import irregularity as ir
from irregularity import cli
from irregularity.io import atomic

from support import S, assert_close, make_series

LONG = make_series("noise", 60)


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "s.txt").write_text("\n".join(map(str, S)))
    pd.DataFrame({"time (s)": np.arange(60) / 2, "v (mV)": LONG}).to_csv("=long.csv", index=False)
    (tmp_path / "bad.txt").write_text("1\n2\n\x1b[31mx\n3\n")


def test_a_table_by_default(capsys):
    assert cli.main(["compute", "--m", "1", "2", "s.txt", "--r", "2"]) == 0
    heading, _, last = capsys.readouterr().out.splitlines()
    assert "sampen (nats)" in heading
    assert {"s.txt", "0.4946962", "41", "25"} <= set(last.split())


def test_one_bad_file_loses_no_other_result(capsys):
    assert cli.main(["compute", "s.txt", "bad.txt", "gone.txt", "=long.csv", "-o", "out.CSV"]) == 1
    errors = capsys.readouterr().err
    assert all(text in errors for text in ("bad.txt: Line 3", "gone.txt is not there", "2 of 4"))
    assert "\x1b" not in errors
    table = pd.read_csv("out.CSV")
    assert table["file"].tolist() == ["s.txt", "'=long.csv"]
    assert_close(table["apen (nats)"], [ir.apen(S), ir.apen(LONG)])


def test_windows_of_files_with_different_times_as_netcdf():
    options = ["--measure", "control-entropy", "--window", "12", "--step", "2", "--r-sd", "0.5,1"]
    assert cli.main(["compute", "s.txt", *options, "=long.csv", "--output", "out.nc"]) == 0
    saved = xr.load_dataset("out.nc").squeeze(("m", "window"))
    for name, x in (("s.txt", S), ("=long.csv", LONG)):
        expected = ir.control_entropy(x, r_sd=[0.5, 1], window=12, step=2)
        assert_close(saved.control_entropy.sel(file=name, time=expected.time), expected)
    assert saved.clock.sel(file="=long.csv", time=58) == 29
    assert saved.samples.values.tolist() == [17, 60]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--output", "=long.csv"], "one of the input files"),
        (["--output", "out.xlsx"], "end in .csv or .nc"),
        (["--output", "nowhere/out.csv"], "folder that exists"),
        (["--r", "1", "--r-sd", "1"], "both given"),
    ],
)
def test_bad_options_stop_it_before_any_work(options, message, capsys):
    assert cli.main(["compute", "=long.csv", *options]) == 2
    assert message in capsys.readouterr().err


def test_a_remedy_is_given_as_an_option(tmp_path, capsys):
    (tmp_path / "two.csv").write_text("a,b\n" + "".join(f"{v},{v % 3 or ''}\n" for v in S))
    for options, remedy in (([], "--column"), (["--column", "b"], "--nan-policy")):
        assert cli.main(["compute", "two.csv", *options]) == 1
        assert remedy in capsys.readouterr().err
    assert cli.main(["compute", "two.csv", "--column", "1", "--nan-policy", "omit"]) == 0


def test_a_failed_write_leaves_the_old_file(tmp_path):
    def fail():
        with atomic.replacing(tmp_path / "s.txt") as file:
            file.write(b"half")
            raise OSError("disk full")

    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    with pytest.raises(OSError, match="disk full"):
        fail()
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
