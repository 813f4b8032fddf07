import re
import subprocess
import sys

import pytest
import xarray as xr

import irregularity as ir
from irregularity import cli
from irregularity.binary import entropy
from irregularity.experiments.exhibits import EXHIBITS
from irregularity.figures import catalogue


def verdicts(folder):
    return re.findall(
        r'<tr class="claim">.*?<td class="(?:holds|fails|absent|undecided)">([^<]*)',
        (folder / "report.html").read_text("utf-8"),
    )


def test_a_seed_is_reproducible_and_absent_data_are_not_a_failure(tmp_path, monkeypatch):
    monkeypatch.setenv("IRREGULARITY_DATA", str(tmp_path))
    for name in ("first", "second"):
        assert (
            cli.main(["reproduce", "bollt2009", "--output", str(tmp_path / name), "--seed", "4"])
            == 0
        )
    absent = [claim.verdict for claim in ir.experiments.bollt2009.claims(4)]
    assert "not run, because the data were absent" in absent
    assert sorted(verdicts(tmp_path / "first")) == sorted(absent)
    page = (tmp_path / "first/report.html").read_text("utf-8")
    links = set(re.findall(r'href="#([^"]+)"', page))
    assert "bollt2009-figure3" in links
    assert links <= set(re.findall(r'<h3 id="([^"]+)"', page))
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


def test_each_figure_of_the_papers_has_a_counterpart_or_a_reason():
    papers = ir.experiments.PAPERS
    drawn = set(catalogue.all_figures())
    for exhibit in (exhibit for paper in EXHIBITS.values() for exhibit in paper):
        assert exhibit.figure_keys or exhibit.note
        named = {key for key in exhibit.figure_keys if key.partition("-")[0] in papers}
        assert named <= drawn | {"bollt2009-figure3"}, exhibit
    assert [exhibit.place for exhibit in EXHIBITS["bollt2009"]] == [
        f"Fig. {i}" for i in range(1, 15)
    ]


def test_the_error_for_an_unknown_paper_lists_the_known_ones(capsys):
    with pytest.raises(SystemExit):
        cli.main(["reproduce", "pincus", "--output", "x"])
    assert "pincus1991" in capsys.readouterr().err


def test_the_report_needs_no_widgets_and_the_help_no_bokeh(tmp_path):
    program = """
import contextlib, sys
from irregularity import cli, experiments
with contextlib.suppress(SystemExit):
    cli.main(["reproduce", "--help"])
assert "bokeh" not in sys.modules
experiments.bollt2009.claims = lambda seed: []
assert cli.main(["reproduce", "bollt2009", "--output", "."]) == 0
assert not {"ipywidgets", "anywidget"} & set(sys.modules)
"""
    assert subprocess.run([sys.executable, "-c", program], cwd=tmp_path).returncode == 0
    assert ">Fig. 1: The MIX walk</h3><div" in (tmp_path / "report.html").read_text("utf-8")
