"""The files that ``reproduce`` writes, for a small catalogue of figures."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from PIL import Image

import irregularity as ir
from irregularity import cli, experiments
from irregularity.commands import manifest
from irregularity.commands.site import gallery
from irregularity.commands.site.source import Repository, Source
from irregularity.figures import catalogue
from irregularity.figures.specs import Omission, PaperFigure, PaperTable
from irregularity.io import atomic
from irregularity.plots.table import Table

PAPER = catalogue.module("bollt2009")
WALK = catalogue.all_figures()["bollt2009-figure1"]
MARKUP = "<b>50% & more</b>"


def small_table(seed):
    values = pd.DataFrame({"name": ["=1+1"], "value": [-1 / 3], "seed": [seed]}).set_index("name")
    return PaperTable(
        values, Table(["Name", "Value"], [["=1+1", "−0.33"]], ["", MARKUP], 1, MARKUP)
    )


def absent_data(seed, simulated):
    raise ir.datasets.UnavailableError("The recording is absent.")


TABLE = PaperFigure(
    "table",
    "Fig. 10",
    MARKUP,
    f"It shows {MARKUP}.",
    "Ours is smaller.",
    compute=lambda seed, simulated: {"seed": seed},
    table=small_table,
)
ABSENT = PaperFigure("absent", "", "No data", "It is never drawn.", compute=absent_data)


@pytest.fixture(autouse=True)
def small_catalogue(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(PAPER, "FIGURES", (TABLE, ABSENT))
    omission = Omission(
        "Fig. 9", "A muscle", "We lack it. See bollt2009-table or jones2008-figure1."
    )
    monkeypatch.setattr(PAPER, "OMISSIONS", (omission,))
    monkeypatch.setattr(experiments.bollt2009, "claims", lambda seed: [])


def run(options=""):
    return cli.main(["reproduce", "bollt2009", "-o", ".", *options.split()])


def read(path):
    return Path(path).read_text("utf-8")


def snapshot():
    return {path.as_posix(): path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def test_a_figure_has_the_size_asked_for_and_another_process_draws_it_identically(monkeypatch):
    monkeypatch.setattr(PAPER, "FIGURES", (WALK,))
    options = "--width 127 --dpi 100 --seed 3"
    assert run(options) == 0
    stem = "figures/bollt2009-figure1"
    assert Image.open(f"{stem}.png").width == 500
    assert b"/MediaBox [ 0 0 360 " in Path(f"{stem}.pdf").read_bytes()
    assert 'width="360pt"' in read(f"{stem}.svg")
    assert WALK.full_caption in read(f"{stem}.txt")
    program = f"""
import runpy, sys
from irregularity import cli, experiments
from irregularity.figures import bollt2009
runpy.run_path("{stem}.py")
bollt2009.FIGURES = [spec for spec in bollt2009.FIGURES if spec.name == "figure1"]
experiments.bollt2009.claims = lambda seed: []
assert cli.main("reproduce bollt2009 -o again {options}".split()) == 0
assert not {{"ipywidgets", "anywidget"}} & set(sys.modules)
"""
    subprocess.run(
        [sys.executable, "-c", program], check=True, env=os.environ | {"PYTHONHASHSEED": "1"}
    )
    redrawn = Image.open("bollt2009-figure1-redrawn.png")
    np.testing.assert_array_equal(redrawn, Image.open(f"{stem}.png"))
    for suffix in ("pdf", "svg", "png", "txt", "py"):
        assert Path(f"again/{stem}.{suffix}").read_bytes() == Path(f"{stem}.{suffix}").read_bytes()


def test_the_report_is_static_and_links_to_every_file(monkeypatch):
    monkeypatch.setattr(PAPER, "FIGURES", (WALK, TABLE))
    assert run("--dpi 50") == 0
    page = read("report.html")
    assert "<script" not in page
    targets = set(re.findall(r'(?:href|src)="(?!data:|#)([^"]+)"', page))
    assert snapshot().keys() - targets == {"report.html", "live/bokeh.min.js", manifest.MANIFEST}
    assert targets <= snapshot().keys()
    assert set(re.findall(r'href="#([^"]+)"', page)) <= set(re.findall(r' id="([^"]+)"', page))
    (image,) = re.findall(
        r'<img src="(\S+)" width="(\d+)" height="(\d+)" loading="lazy" alt="\w', page
    )
    width, height = Image.open(image[0]).size
    assert int(image[1]) / int(image[2]) == pytest.approx(width / height, rel=0.02)
    live = read("live/bollt2009-figure1.html")
    assert "ir.explorers.mix_walk" in live
    assert "ir.experiments.bollt2009.mix_walk(" in live


def test_a_table_is_text_in_the_report_and_numbers_in_its_csv():
    assert run() == 0
    page = read("report.html")
    assert "<td>−0.33</td>" in page
    assert "<img" not in page
    assert "<b>50%" not in page
    assert "&lt;b&gt;50% &amp; more" in page
    table = pd.read_csv("tables/bollt2009-table.csv")
    assert table.to_dict("records") == [{"name": "'=1+1", "value": -1 / 3, "seed": 0}]
    source = read("tables/bollt2009-table.tex")
    assert source.isascii()
    assert source.count(r"50\% \& more") == 4  # in the title, caption, upper heading and note
    assert "Ours is smaller." in source


def test_the_index_comes_first_and_has_each_omission_in_its_place():
    assert run() == 0
    page = read("report.html")
    texts = ("Fig. 9", "We lack it.", "Fig. 10", "Ours is smaller.", "No data", "<h2>Scorecard")
    positions = [page.index(text) for text in texts]
    assert positions == sorted(positions)
    assert 'See <a href="#bollt2009-table">bollt2009-table</a> or jones2008-figure1.' in page


def test_absent_data_are_reported_and_are_not_a_failure(capsys):
    assert run() == 0
    assert "bollt2009-absent was not drawn. The recording is absent." in capsys.readouterr().err
    assert "not drawn. The recording is absent." in read("report.html")
    assert not any("absent" in name for name in snapshot())


@pytest.mark.parametrize(
    "options", ["--width 7", "--width nan", "--dpi 0", "--width 600 --dpi 1200", "--seed -1"]
)
def test_a_bad_option_is_named_before_any_work(options, capsys):
    assert run(options) == 2
    assert options.split()[0] in capsys.readouterr().err
    assert list(Path().iterdir()) == []


def test_edited_files_are_all_named_before_any_work_and_only_force_replaces_them(
    monkeypatch, capsys
):
    assert run() == 0
    original = snapshot()
    edited = [name for name in original if name != manifest.MANIFEST]
    for name in edited:
        Path(name).write_bytes(original[name] + b"\n")
    before = snapshot()
    with monkeypatch.context() as patch:
        patch.setattr(experiments.bollt2009, "claims", lambda seed: pytest.fail("It began."))
        assert run() == 2
    message = capsys.readouterr().err
    assert all(name in message for name in (*edited, "--force"))
    assert snapshot() == before
    assert run("--force") == 0
    assert snapshot() == original


def test_a_file_that_is_edited_during_the_work_is_kept(monkeypatch, capsys):
    assert run() == 0
    script = Path("figures/bollt2009-table.py")
    with monkeypatch.context() as patch:
        patch.setattr(experiments.bollt2009, "claims", lambda _: script.write_text("mine") * [])
        assert run() == 1
    assert "bollt2009-table-2.py instead" in capsys.readouterr().err
    assert run() == 2
    assert script.read_text() == "mine"


def test_the_files_of_an_interrupted_run_are_recognised(monkeypatch):
    assert run() == 0
    write = atomic.atomic_write

    def interrupted(path):
        if path.suffix == ".csv":
            raise KeyboardInterrupt
        return write(path)

    with monkeypatch.context() as patch:
        patch.setattr(atomic, "atomic_write", interrupted)
        assert (run("--seed 1"), run("--seed 2")) == (130, 130)
    assert "seed=2" in read("figures/bollt2009-table.py")
    assert run("--seed 3") == 0


def test_the_report_of_an_earlier_release_is_replaced():
    Path("report.html").write_bytes(
        b'<!DOCTYPE html>\n<html lang="en"><head></head><body>\n'
        b"<h1>Reproduction report</h1><p>irregularity 0.1.0, seed 9.</p>"
    )
    assert run() == 0
    assert "seed 0." in read("report.html")


@pytest.mark.parametrize("content", ["mine", "[]", '{"format": 2, "sha256": {}}'])
def test_a_manifest_in_another_format_is_replaced_only_by_force(content):
    Path(manifest.MANIFEST).write_text(content)
    assert run() == 2
    assert read(manifest.MANIFEST) == content
    assert run("--force") == 0
    assert json.loads(read(manifest.MANIFEST))["format"] == 1


def test_the_sites_gallery_has_the_chosen_figures_and_their_files():
    gallery.write(Source(Path(), Repository()), {"bollt2009-table", "bollt2009-absent"})
    page = read("gallery.md")
    assert all(text in page for text in ("Ours is smaller.", "data were absent", "leaves out"))
    links = {f"_published/{link}" for link in re.findall(r'href="([^"]+)"', page)}
    assert links == snapshot().keys() - {"gallery.md"}
    assert len(links) == 7
