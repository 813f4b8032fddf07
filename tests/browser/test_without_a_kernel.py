"""Saved pages, and the pictures that a saved notebook keeps."""

import base64
import io
import shutil
from urllib.parse import urlsplit
from xml.etree import ElementTree

import nbformat
import numpy as np
import pytest
import xarray as xr
from nbconvert import HTMLExporter
from PIL import Image
from playwright.sync_api import expect

import irregularity as ir

import driver
from driver import eventually

WALK = "np.random.default_rng(0).normal(size=400).cumsum()"
X = eval(WALK)
WAIT = {"timeout": driver.PATIENCE * 1000}
ON_SHOW = """(el) => [...el.bokehDocument.all_models]
    .filter((model) => model.type == "GlyphRenderer" && model.visible)
    .map((model) => model.data_source)
    .map((source) => source.columns().map((name) => source.get_column(name).length))
    .map(String).sort()"""


def opened(chromium, path):
    lab, requests = driver.Lab(chromium.new_page()), []
    lab.page.on("request", lambda request: requests.append(request.url))
    lab.page.goto(path.as_uri())
    return lab, requests


def test_a_saved_page_shows_the_librarys_numbers_and_keeps_names_as_text(chromium, tmp_path):
    name = "</script><img src=x onerror=window.ran=1>"
    x = xr.DataArray(X, dims="sample", attrs={"title": name, "units": name, "credit": name})
    explorer = ir.explore(x, r=0.4, window=50)
    path = explorer.save(tmp_path / "figure.html", {"r": [0.1, 0.5], "m": [4]})
    lab, requests = opened(chromium, path)
    figure = driver.LiveExplorer(lab.page.locator(".irregularity-saved"))
    moves = [("r", "End", 2, 0.5), ("m", "End", 4, 0.5), ("r", "Home", 4, 0.1)]
    for control, key, m, r in [*moves, ("m", "Home", 2, 0.1), ("r", "ArrowRight", 2, 0.4)]:
        figure.root.locator(f"input[name={control}]").press(key)
        expect(figure.root.locator(".saved-controls b")).to_have_text([str(m), str(r)], **WAIT)
        expected = ir.sampen(X, m, r, window=50).values
        expected = np.where(np.isinf(expected), np.nan, expected)
        np.testing.assert_allclose(figure.plotted("sampen"), expected, rtol=1e-6)
        explorer.set(m=m, r=r)  # marks of undefined values come and go, as they do live
        live = [model for model in explorer._view.document.models if hasattr(model, "data_source")]
        lengths = [model.data_source.data.values() for model in live if model.visible]
        assert figure.figure.evaluate(ON_SHOW) == sorted(
            ",".join(str(len(column)) for column in columns) for columns in lengths
        )
    expect(figure.root.locator(".saved-fixed")).to_contain_text("Fixed on this page: window = 50")
    expect(figure.root.locator(".saved-caption")).to_contain_text(name)
    with lab.page.expect_download() as download:
        figure.root.get_by_text("Save SVG").click()
    texts = {part.text for part in ElementTree.parse(download.value.path()).iter()}
    assert f"Data: {name}" in texts
    assert "window" not in texts  # the legend of a cursor
    assert (lab.page.evaluate("window.ran"), lab.page.locator("img[src=x]").count()) == (None, 0)
    assert [url for url in requests if urlsplit(url).scheme not in ("data", "blob")] == [
        path.as_uri()
    ]
    assert lab.errors == []
    lab.page.close()


def test_the_button_saves_a_page(chromium, lab, tmp_path):
    lab.run_as_first_cell("import irregularity as ir\nir.explorers.flip_flop()")
    shutil.copy(lab.explorer(0).download("as HTML"), tmp_path / "figure.html")
    page = opened(chromium, tmp_path / "figure.html")[0].page
    figure = driver.LiveExplorer(page.locator(".irregularity-saved"))
    before = figure.everything_plotted()
    page.get_by_role("slider").first.press("End")
    eventually(lambda: figure.everything_plotted() != before)
    page.close()


@pytest.fixture(scope="module")
def homework(chromium, server):
    """Return JupyterLab with a notebook that has been run, moved and saved, and the saved file."""
    folder, address = server
    driver.write_notebook(
        folder / "homework.ipynb",
        f"import numpy as np, irregularity as ir\nir.explore({WALK})",
        *["\n" * 30] * 6,
        f"ir.explore({WALK}, m=3)",  # far out of view
        f"ir.plot(ir.sampen({WALK}, window=100))",
    )
    lab = driver.Lab(chromium.new_page(viewport={"width": 1280, "height": 720}))
    lab.open(address, "homework.ipynb")
    lab.run_all()
    lab.explorer(0).press("m", "ArrowLeft")

    def saved():
        lab.page.wait_for_timeout(1000)
        lab.command("docmanager:save")
        text = (folder / "homework.ipynb").read_text("utf-8")
        return "still picture (m: 1" in text and text.count('"image/png": "') == 3

    eventually(saved)
    yield lab, nbformat.read(folder / "homework.ipynb", 4)
    assert lab.errors == []
    lab.page.close()


def test_a_saved_notebook_has_a_small_picture_of_each_figure(homework):
    lab, notebook = homework
    for cell in (notebook.cells[0], *notebook.cells[-2:]):
        png = base64.b64decode(cell.outputs[-2].data["image/png"])
        image = Image.open(io.BytesIO(png))
        assert (image.mode, len(png) < 60_000, image.width > 700) == ("P", True, True)
        red, _, blue = np.asarray(image.convert("RGB"), int).T
        assert (blue - red > 100).sum() > 300  # the line is there
    for index in (0, 7, 8):  # and is hidden while the figure is live
        figure = lab.cell(index).locator(".irregularity-explorer, .irregularity-plot > *")
        expect(figure.last).to_be_visible(**WAIT)
        expect(lab.cell(index).locator("img")).to_be_hidden()


def test_an_export_shows_the_pictures(homework, chromium, tmp_path):
    html, _ = HTMLExporter(mathjax_url="", require_js_url="").from_notebook_node(homework[1])
    (tmp_path / "homework.html").write_text(html, "utf-8")
    page = chromium.new_page(offline=True)
    page.goto((tmp_path / "homework.html").as_uri())
    page.wait_for_selector(".irregularity-plot > *")  # the plot draws itself
    expect(page.locator("img:visible")).to_have_count(2)
    expect(page.get_by_text("still picture (m: 1")).to_be_visible()
    # With a network, the page rebuilds any widgets whose state the notebook has stored.
    page.locator(".jp-OutputArea-child").first.evaluate(
        """(el) => el.insertAdjacentHTML("beforeend", `<div class="irregularity-explorer"></div>
            <script type="application/vnd.jupyter.widget-view+json"></script>`)"""
    )
    expect(page.locator("img:visible")).to_have_count(2)
    page.close()


def test_reopened_with_a_new_kernel_it_shows_the_picture_and_no_error(homework):
    lab = homework[0]
    lab.page.evaluate("jupyterapp.shell.currentWidget.sessionContext.shutdown()")
    lab.page.reload()
    lab.wait_for_kernel()
    expect(lab.cell(0).locator("img")).to_be_visible(**WAIT)
    lab.cell(0).get_by_text("model not found").last.wait_for(state="attached")
    expect(lab.cell(0).locator(".jp-OutputArea")).not_to_contain_text(
        "widget", use_inner_text=True, **WAIT
    )
