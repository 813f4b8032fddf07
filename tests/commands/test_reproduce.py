import re
import runpy
import subprocess
import sys

import pytest
import xarray as xr

import irregularity as ir
from irregularity import cli
from irregularity.binary import entropy
from irregularity.figures import catalogue

from support import ROOT


def verdicts(folder):
    return re.findall(
        r'<tr class="claim">.*?<td class="(?:holds|fails|absent|undecided)">([^<]*)',
        (folder / "report.html").read_text("utf-8"),
    )


def test_a_seed_is_reproducible_and_absent_data_are_not_a_failure(tmp_path, monkeypatch):
    monkeypatch.setenv("IRREGULARITY_DATA", str(tmp_path))
    figures = catalogue.figures_of("bollt2009")
    chosen = figures["bollt2009-figure1"], figures["bollt2009-figure8"]
    monkeypatch.setattr(catalogue.module("bollt2009"), "FIGURES", chosen)
    for name in ("first", "second"):
        assert (
            cli.main(["reproduce", "bollt2009", "--output", str(tmp_path / name), "--seed", "4"])
            == 0
        )
    absent = [claim.verdict for claim in ir.experiments.bollt2009.claims(4)]
    assert "not run, because the data were absent" in absent
    assert sorted(verdicts(tmp_path / "first")) == sorted(absent)
    page = (tmp_path / "first/report.html").read_text("utf-8")
    assert page.count("This figure was not drawn.") == 1
    first, second = (
        xr.load_dataset(tmp_path / name / "bollt2009/figure1-walk.nc")
        for name in ("first", "second")
    )
    xr.testing.assert_identical(first, second)
    xr.testing.assert_equal(first, ir.experiments.bollt2009.mix_walk(seed=4))


def test_a_wrong_result_changes_its_verdict_and_the_exit_status(tmp_path, monkeypatch):
    monkeypatch.setattr(catalogue, "figures_of", lambda _: {})
    command = ["reproduce", "pincus_singer1996", "--output", str(tmp_path)]
    assert cli.main(command) == 0
    assert verdicts(tmp_path)[0] == "reproduced after a stated correction"
    original = entropy.apen_of_rows
    monkeypatch.setattr(entropy, "apen_of_rows", lambda *args: original(*args) * 1.001)
    assert cli.main(command) == 1
    assert verdicts(tmp_path)[0] == "not reproduced"


def test_each_of_bollts_figures_has_a_counterpart_or_a_reason():
    paper = catalogue.module("bollt2009")
    places = {spec.place for spec in paper.FIGURES if spec.differences}
    places |= {omission.place for omission in paper.OMISSIONS if omission.reason}
    assert {f"Fig. {number}" for number in range(1, 15)} <= places


def test_the_error_for_an_unknown_paper_lists_the_known_ones(capsys):
    with pytest.raises(SystemExit):
        cli.main(["reproduce", "pincus", "--output", "x"])
    assert "pincus1991" in capsys.readouterr().err


def test_the_help_needs_no_bokeh():
    program = """
import contextlib, sys
from irregularity import cli
with contextlib.suppress(SystemExit):
    cli.main(["reproduce", "--help"])
assert not {"bokeh", "matplotlib"} & set(sys.modules)
"""
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0


def test_the_readme_shows_the_figures_that_its_script_draws():
    drawn = set(runpy.run_path(str(ROOT / "docs/make_gallery.py"))["FIGURES"])
    assert drawn <= catalogue.all_figures().keys()
    readme = (ROOT / "README.md").read_text("utf-8")
    assert set(re.findall(r"docs/gallery-(\S+)\.png", readme)) == drawn
