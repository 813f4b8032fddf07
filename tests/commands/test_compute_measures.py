"""Options and units that are particular to one measure, on the command line."""

import zipfile

import numpy as np
import pandas as pd
import pytest

import irregularity as ir
from irregularity import cli

from support import assert_close, make_series

RR = (800 + 30 * make_series("noise", 300)).round()


@pytest.fixture
def record(tmp_path):
    np.savetxt(path := tmp_path / "rr.csv", RR, fmt="%d", header="RR (ms)", comments="")
    return str(path)


def test_dfa_takes_a_list_of_box_sizes(record, tmp_path):
    options = ["--measure", "dfa", "--scales", "4,8,16", "--output", str(tmp_path / "out.csv")]
    assert cli.main(["compute", record, *options]) == 0
    table = pd.read_csv(tmp_path / "out.csv")
    assert table["scale (samples)"].tolist() == [4, 8, 16]
    assert_close(table["dfa (1)"][0], ir.dfa(RR, [4, 8, 16])["alpha"])


def test_rmssd_has_the_units_of_the_records(record, tmp_path):
    assert ir.tabulate([record], "rmssd").attrs["columns"]["rmssd"]["units"] == "ms"
    options = ["--measure", "rmssd", "--length", "200", "--output", str(tmp_path / "out.zip")]
    assert cli.main(["compute", record, *options]) == 0
    with zipfile.ZipFile(tmp_path / "out.zip") as archive:
        assert "in ms" in archive.read("methods.txt").decode()
