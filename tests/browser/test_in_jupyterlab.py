import http.client
from urllib.parse import urlsplit

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from playwright.sync_api import expect

import irregularity as ir

import driver
from driver import eventually
from support import assert_close

WALK = "np.random.default_rng(0).normal(size=1500).cumsum()"
X = eval(WALK, {"np": np})


def expect_sampen(explorer, **settings):
    expected = ir.sampen(X, **{"window": 300} | settings)
    eventually(lambda: assert_close(explorer.plotted("sampen"), expected) is None)


@pytest.fixture
def explorer(lab):
    lab.run_as_first_cell(f"import numpy as np, irregularity as ir\nir.explore({WALK})")
    return lab.explorer(0)


def test_the_server_wants_its_token(server):
    connection = http.client.HTTPConnection("127.0.0.1", urlsplit(server[1]).port)
    connection.request("GET", "/api/contents")
    assert connection.getresponse().status == 403


def test_a_slider_works_also_after_a_reload_and_a_rerun(lab, explorer):
    expect_sampen(explorer)
    explorer.press("m", "ArrowLeft")
    expect_sampen(explorer, m=1)
    lab.command("docmanager:save")
    lab.page.reload()
    lab.wait_for_kernel()
    explorer = lab.explorer(0)
    expect_sampen(explorer, m=1)
    explorer.press("r (SD)", "ArrowRight", times=2)
    expect_sampen(explorer, m=1, r_sd=0.3)
    lab.run_all()
    explorer = lab.explorer(0)
    explorer.press("window", "ArrowLeft")
    expect_sampen(explorer, window=200)
    eventually(lambda: lab.page.evaluate("Bokeh.documents.length") == 1)


def test_a_tap_on_a_map_moves_the_controls(explorer):
    explorer.page.mouse.click(*explorer.place("by_m_r", 1, 7))
    explorer.expect_readout("m", "1")
    explorer.expect_readout("r (SD)", "0.4")
    expect_sampen(explorer, m=1, r_sd=0.4)
    explorer.open_tab("Every window")
    explorer.page.mouse.click(*explorer.place("by_window", 900, 0))
    explorer.expect_readout("window", "30")


def test_a_drag_zooms_and_recomputes(explorer):
    explorer.drag("sampen", (600, 0.1), (900, 0.1))
    explorer.page.mouse.up()
    eventually(lambda: 280 < len(explorer.plotted("signal")) < 320)
    assert_close(explorer.plotted("signal"), X[explorer.plotted("signal", "x").astype(int)])


def test_results_and_the_tab_that_is_showing_can_be_downloaded(explorer):
    expected = ir.sampen(X, window=300)
    along_time = "along time, as"
    assert_close(pd.read_csv(explorer.download(f"{along_time} CSV"))["sampen (nats)"], expected)
    saved = xr.load_dataset(explorer.download(f"{along_time} netCDF"))
    assert_close(saved.sampen.squeeze(), expected)
    assert xr.load_dataset(explorer.download("The map over m and r, as netCDF")).sizes["r"] == 16
    assert ">entropy (nats)</text>" in explorer.download("as SVG").read_text("utf-8")
    assert explorer.download("as PNG").read_bytes().startswith(b"\x89PNG")
    explorer.open_tab("Every window")
    assert "SampEn by window" in explorer.download("as SVG").read_text("utf-8")


def test_the_menu_of_downloads_works_by_keyboard(explorer):
    keyboard, menu = explorer.page.keyboard, explorer.root.locator(".irregularity-download-menu")
    toggle = explorer.root.get_by_role("button", name="Download")
    toggle.press("Enter")
    expect(toggle).to_have_attribute("aria-expanded", "true")
    assert driver.accessibility_faults(explorer.page, ".irregularity-downloads") == []
    keyboard.press("Tab")
    keyboard.press("ArrowDown")
    expect(menu.get_by_role("button", name="as SVG")).to_be_focused()
    keyboard.press("Escape")
    expect(menu).to_be_hidden()
    keyboard.press("ArrowDown")
    with explorer.page.expect_download() as download:
        keyboard.press("Enter")
    assert download.value.suggested_filename == "figure.pdf"
    assert download.value.path().read_bytes().startswith(b"%PDF")
    expect(toggle).to_be_focused()
    toggle.click()
    explorer.root.locator(".irregularity-question").click()
    expect(menu).to_be_hidden()


def test_sliders_have_names_and_a_stale_figure_is_dimmed(lab, explorer):
    expect(explorer.root.get_by_role("slider", name="r (SD)")).to_have_attribute(
        "aria-valuetext", "0.2"
    )
    explorer.control("measure").locator("select").select_option(label="multiscale entropy")
    expect(explorer.root.get_by_role("slider", name="zoom, end")).to_be_visible()
    explorer.press("scales", "End")
    explorer.press("window", "Home")
    expect(explorer.root.get_by_role("alert")).to_contain_text("too short", timeout=60_000)
    expect(explorer.figure).to_have_css("opacity", "0.35")
    explorer.control("measure").locator("select").select_option(label="ApEn")
    expect(explorer.figure).to_have_css("opacity", "1", timeout=60_000)


def test_a_tap_changes_a_letter_and_play_advances_a_replay(lab):
    lab.run_as_first_cell("import irregularity as ir\nir.explorers.beat_a_coin('0000')")
    explorer = lab.explorer(0)
    explorer.page.mouse.click(*explorer.place("letters", 2, 0))
    expect(explorer.root.locator("textarea")).to_have_value("0010", timeout=60_000)
    lab.run_as_first_cell("ir.explorers.replay(ir.signals.tent(1200))")
    explorer = lab.explorer(0)
    before = explorer.plotted("signal", "x").max()
    explorer.root.locator(".widget-play button").first.click()
    eventually(lambda: explorer.plotted("signal", "x").max() > before + 20)


def test_a_legend_entry_that_comes_later_is_not_hidden_by_the_plot(lab):
    lab.run_as_first_cell("import irregularity as ir\nir.explorers.digit_deficits()")
    explorer = lab.explorer(0)
    explorer.control("Theorem 3").locator("select").select_option(index=1)
    explorer.figure.get_by_text("g(N)").hover(timeout=30_000)  # waits until nothing covers it
    assert explorer.figure.get_by_text("g(N)").is_visible()


def test_a_plot_shows_itself_with_no_network_and_again_with_no_kernel(chromium, server):
    folder, address = server
    driver.write_notebook(
        folder / "plots.ipynb",
        f"import numpy as np, irregularity as ir\nir.plot(ir.sampen({WALK}, window=300))",
        f"ir.explore({WALK})",
    )
    lab, hosts = driver.Lab(chromium.new_page(viewport={"width": 1280, "height": 720})), set()
    lab.page.on("request", lambda request: hosts.add(urlsplit(request.url).hostname))
    lab.open(address, "plots.ipynb")
    lab.run_all()
    expect_sampen(lab.explorer(1))

    def plotted():
        script = """(el) => el.bokehDocument?.is_idle &&
            [...el.bokehDocument.get_model_by_name("values").data_source.get_column("y")]"""
        return eventually(lambda: lab.cell(0).locator(".irregularity-plot").evaluate(script))

    assert_close(plotted(), ir.sampen(X, window=300))
    lab.command("docmanager:save")
    lab.page.evaluate("jupyterapp.shell.currentWidget.sessionContext.shutdown()")
    lab.page.reload()
    lab.page.wait_for_selector(".irregularity-plot")
    assert_close(plotted(), ir.sampen(X, window=300))
    assert hosts <= {"localhost", "127.0.0.1", None}
    lab.page.close()
