"""The workbench under Voila, the report, and a saved plot."""

import http.client
from urllib.parse import urlsplit

import numpy as np
import pandas as pd
import psutil
import pytest
from bokeh.io import save
from playwright.sync_api import expect

import irregularity as ir
from irregularity import cli
from irregularity.figures import catalogue

import driver
from driver import eventually
from support import assert_close, make_series


def test_the_app_takes_a_large_upload_and_keeps_names_as_text(chromium, tmp_path):
    x = make_series("noise", 400).round(3)
    name = "<img src=x onerror=window.ran=1>"
    padding = ("#" + "." * 999 + "\n") * 12_000  # past the 10 MiB at which Jupyter drops a message
    (tmp_path / "big.csv").write_text(f"{name}\n" + "\n".join(map(str, x)) + "\n" + padding)
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(250 * 10**6)
    with driver.served(tmp_path, "app", "--no-browser", "--port=18866") as address:
        connection = http.client.HTTPConnection("127.0.0.1", urlsplit(address).port)
        eventually(lambda: driver.is_listening(urlsplit(address).port))
        connection.request("GET", "/")
        assert connection.getresponse().status in (302, 403)
        page = driver.Lab(chromium.new_page(viewport={"width": 1280, "height": 1600})).page
        page.goto(address)
        chooser = page.get_by_label("Upload a file")
        chooser.set_input_files(tmp_path / "huge.csv")
        expect(page.get_by_role("alert")).to_contain_text("too big", timeout=60_000)
        chooser.set_input_files(tmp_path / "big.csv")
        preview = driver.LiveExplorer(page.locator(".irregularity-explorer").first)
        assert_close(preview.plotted("signal"), x)
        page.mouse.move(*preview.place("signal", 200, x[200]))
        page.get_by_role("button", name="Explore its entropy").click()
        cube = driver.LiveExplorer(page.locator(".irregularity-explorer").nth(1))
        cube.press("m", "ArrowLeft")
        expected = ir.apen(x, 1, window=70)
        eventually(lambda: np.allclose(cube.plotted("apen"), expected, equal_nan=True))
        assert (page.evaluate("window.ran"), page.locator("img[src=x]").count()) == (None, 0)


def test_the_app_can_stop_a_study_and_ends_its_kernel_with_its_page(chromium, tmp_path):
    (folder := tmp_path / "records").mkdir()
    for number in range(4):  # fuzzy entropy would take many minutes for these
        noise = np.random.default_rng(number).normal(size=400_000)
        np.savetxt(folder / f"{number}.txt", noise, fmt="%.4f")
    with driver.served(tmp_path, "app", "--no-browser", "--port=18866") as address:
        window = chromium.new_context(viewport={"width": 1280, "height": 720})
        page = driver.Lab(window.new_page()).page
        page.goto(address)
        page.locator(".irregularity-control-path input").fill(str(folder))
        page.keyboard.press("Enter")
        form = page.locator(".irregularity-study")
        form.locator(".irregularity-control-measure select").select_option(label="fuzzy entropy")
        readout = form.locator(".irregularity-control-n .widget-readout")
        readout.fill("2.9")
        readout.press("Enter")
        expect(readout).to_have_text("3")
        form.get_by_role("button", name="Measure and compare").click()
        form.get_by_role("button", name="Stop").click()
        expect(form.get_by_role("alert")).to_contain_text("was stopped", timeout=60_000)

        (kernel,) = (
            process
            for process in psutil.Process().children(recursive=True)
            if process.status() != psutil.STATUS_ZOMBIE
            and any("voila_" in word for word in process.cmdline())
        )
        page.close(run_before_unload=True)
        eventually(lambda: not kernel.is_running())
        window.close()


def test_the_report_and_a_live_figure_work_with_no_network(chromium, tmp_path, monkeypatch):
    figures = catalogue.figures_of("pincus1991")
    chosen = figures["pincus1991-figure1"], figures["pincus1991-table1"]
    monkeypatch.setattr(catalogue.module("pincus1991"), "FIGURES", chosen)
    monkeypatch.setattr(ir.experiments.pincus1991, "claims", lambda seed: [])
    assert cli.main(["reproduce", "pincus1991", "--output", str(tmp_path)]) == 0
    lab, requests = driver.Lab(chromium.new_page()), set()
    page = lab.page
    page.on("request", lambda request: requests.add(urlsplit(request.url).scheme))
    page.goto((tmp_path / "report.html").as_uri())
    assert page.locator("h2").first.inner_text() == "The papers' figures and tables"
    page.locator("img").first.scroll_into_view_if_needed()
    page.wait_for_function("document.images[0].naturalWidth > 2000")
    assert driver.accessibility_faults(page) == []
    page.get_by_role("link", name="Live version").first.click()
    page.wait_for_function("window.Bokeh?.documents[0]?.is_idle")
    page.get_by_role("link", name="Back to the report").click()
    expect(page.locator("#pincus1991-figure1")).to_be_in_viewport()
    assert (requests - {"data"}, lab.errors) == ({"file"}, [])
    page.close()


@pytest.mark.parametrize("m", [2, [1, 2]], ids=["one panel", "a grid"])
def test_a_saved_plot_gives_an_svg_with_its_axes_legend_and_label(chromium, tmp_path, m):
    figure = ir.plot(ir.sweep(ir.signals.mix(300, 0.5), m=m, r=[0.5, 1, 2]))
    save(figure, tmp_path / "figure.html", resources="inline", title="")
    page = chromium.new_page()
    page.goto((tmp_path / "figure.html").as_uri())
    with page.expect_download() as download:
        page.get_by_title("Save as SVG").click()
    svg = download.value.path().read_text("utf-8")
    for text in ("tolerance r<", "(simulated)<", "Simulated data", "sample entropy"):
        assert text in svg
    page.close()


def test_a_grid_with_no_heading_and_no_small_print_gives_a_png(chromium, tmp_path):
    figure = ir.plot(pd.DataFrame({"a": [1, 3, 2], "b": [2, 1, 3], "c": [3, 2, 1]}))
    save(figure, tmp_path / "figure.html", resources="inline", title="")
    page = chromium.new_page()
    page.goto((tmp_path / "figure.html").as_uri())
    page.wait_for_function("Bokeh.documents[0]?.is_idle")
    png = page.evaluate(
        "Bokeh.documents[0].views_manager.roots[0].export('png').canvas.toDataURL()"
    )
    assert png.startswith("data:image/png")
    page.close()
