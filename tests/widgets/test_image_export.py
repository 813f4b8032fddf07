"""Saving an explorer as PDF, SVG or PNG."""

import io
from xml.etree import ElementTree

import matplotlib as mpl
import numpy as np
import pytest
import xarray as xr
from PIL import Image

import irregularity as ir
from irregularity.plots.printing import files
from irregularity.widgets import explorer as explorer_module

from support import S, make_series

CREDIT = "Ann <b> & $Bo$"


def make_explorer(**settings):
    x = xr.DataArray(np.asarray(make_series("noise", 600)), dims="time", attrs={"credit": CREDIT})
    return ir.explore(x, **settings)


@pytest.fixture
def explorer():
    yield (explorer := make_explorer())
    explorer.close()


def send_from_browser(explorer, **message):
    explorer._view._receive(None, {"view": "a browser"} | message, [])


def words(path):
    return " ".join(" ".join(ElementTree.parse(path).getroot().itertext()).split())


def test_each_format_is_written_180_mm_wide_with_the_credit_and_no_cursor(explorer, tmp_path):
    assert b"/MediaBox [ 0 0 510.2" in explorer.save(tmp_path / "a.PDF").read_bytes()
    png = explorer.save(tmp_path / "a.png").read_bytes()
    assert Image.open(io.BytesIO(png)).width == int(180 / 25.4 * 300)
    svg = explorer.save(tmp_path / "a.svg")
    assert f"Data: {CREDIT}" in words(svg)
    assert ">window<" not in svg.read_text("utf-8")


@pytest.mark.parametrize(
    ("options", "size"),
    [
        ({"figsize": (4, 5), "dpi": 50}, (200, 250)),
        ({"style": {"figure.figsize": (9, 8), "savefig.dpi": 40}}, (360, 320)),
        ({"style": None}, (300, 270)),
    ],
)
def test_the_size_follows_the_arguments_and_the_style(explorer, tmp_path, options, size):
    with mpl.rc_context({"figure.figsize": (10, 9), "savefig.dpi": 30}):
        png = explorer.save(tmp_path / "a.png", **options).read_bytes()
        assert mpl.rcParams["savefig.dpi"] == 30
    assert Image.open(io.BytesIO(png)).size == size


def test_the_default_tab_is_the_one_that_is_showing(explorer, tmp_path):
    def saved(**options):
        return explorer.save(tmp_path / "a.svg", **options).read_bytes()

    first, second = saved(), saved(tab="Every window")
    assert (b"by window" in first, b"by window" in second) == (False, True)
    send_from_browser(explorer, kind="tab", tab=1)
    assert (saved(), saved(tab=0)) == (second, first)
    send_from_browser(explorer, kind="open")  # a reloaded page starts on the first tab
    assert saved() == first


def test_a_hidden_tab_is_brought_up_to_date_first(explorer, tmp_path, monkeypatch):
    monkeypatch.setattr(explorer_module, "IDLE_SECONDS", 600)
    send_from_browser(explorer, kind="open")
    explorer.controls["m"].value = 1
    saved = explorer.save(tmp_path / "a.svg", tab=1).read_bytes()
    assert saved == make_explorer(m=1).save(tmp_path / "b.svg", tab=1).read_bytes()


def test_the_ranges_are_refitted_and_the_live_figure_is_unchanged(tmp_path):
    moved, fresh = (ir.explorers.template_matching(S, r=r) for r in (2, 1))
    moved.set(r=1)
    assert moved._scene.figure.series.y.limits != fresh._scene.figure.series.y.limits
    before = moved._view.document.to_json(deferred=False)
    saved = moved.save(tmp_path / "a.svg").read_bytes()
    assert saved == fresh.save(tmp_path / "b.svg").read_bytes()
    assert moved._view.document.to_json(deferred=False) == before


def test_a_stale_figure_is_not_saved(explorer, tmp_path):
    explorer.set(measure="multiscale_entropy", scales=20, window=30)
    with pytest.raises(ValueError, match=r"last update failed.*too short"):
        explorer.save(tmp_path / "a.pdf")
    explorer.set(measure="sampen")
    assert "window 30" in words(explorer.save(tmp_path / "a.svg"))


def test_a_failure_leaves_the_old_file(explorer, tmp_path, monkeypatch):
    (path := tmp_path / "a.pdf").write_bytes(b"old")
    monkeypatch.setattr(files, "encode", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        explorer.save(path)
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"old"]


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("a.pdf", {"controls": ["m"]}, "`controls` applies only to HTML"),
        ("a.png", {"seconds": 0}, "`seconds` applies only to HTML"),
        ("a.html", {"tab": 0}, "`tab` applies only to PDF"),
        ("a.html", {"figsize": (4, 3)}, "`figsize` applies only to PDF"),
        ("a.html", {"dpi": 100}, "`dpi` applies only to PDF"),
        ("a.html", {"style": None}, "`style` applies only to PDF"),
        ("a.pdf", {"tab": "Every windows"}, "Did you mean 'Every window'"),
        ("a.pdf", {"tab": 2}, "`tab=2`"),
        ("a.pdf", {"figsize": 7}, "`figsize=7`"),
        ("a.png", {"dpi": 0}, "`dpi=0`"),
        ("a.png", {"style": "nothing"}, "`style='nothing'`"),
    ],
)
def test_bad_arguments_are_explained(explorer, tmp_path, name, options, message):
    with pytest.raises(ValueError, match=message):
        explorer.save(tmp_path / name, **options)
    assert not [*tmp_path.iterdir()]
