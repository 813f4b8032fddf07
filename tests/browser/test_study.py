import zipfile

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

import irregularity as ir
from irregularity import cli
from irregularity.io import export

import driver
from eeg_reference import EEGMAT, reference_pvalues, reference_table
from support import DATA, assert_close, needs_inputs

SETTINGS = {
    "low": 300,
    "high": 2000,
    "stray": 0.2,
    "trim": (100, None),
    "length": 1500,
    "epoch": 500,
}


def rr_files(folder):
    """Write 2,000 beats of each healthy and each failing heart, or of simulated stand-ins."""
    for group, rhythm in (("nsr", "N"), ("chf", "AFIB")):
        real = (DATA / f"{group}db").is_dir()
        for seed, record in enumerate(ir.datasets.records(f"{group}db")):
            rr = (
                ir.datasets.rr(f"{group}db", record)
                if real
                else ir.signals.holter([(rhythm, 2400)], seed=seed)
            )
            np.savetxt(folder / f"{group}_{record}.txt", rr[:2000], fmt="%.3f")
    return sorted(folder.glob("*.txt"))


def fill_in(form, **texts):
    for name, text in texts.items():
        form.locator(f".irregularity-control-{name} input").fill(text)
        form.page.keyboard.press("Enter")


def measure_and_download(form, folder):
    """Run the study, unpack its archive into a folder, and return its figure."""
    form.get_by_role("button", name="Measure and compare").click()
    shown = driver.LiveExplorer(form)
    with form.page.expect_download() as download:
        form.get_by_role("button", name="Download all").click()
    with zipfile.ZipFile(download.value.path()) as archive:
        archive.extractall(folder)
    return shown


def test_from_uploaded_records_to_the_table_of_the_library_and_of_the_recipe(lab, tmp_path):
    files, page = rr_files(tmp_path), lab.page
    lab.run_as_first_cell("import irregularity as ir\nir.workbench()")
    page.get_by_label("Upload a file").set_input_files(files)
    form = page.locator(".irregularity-study")
    typed = {
        "groups": "{group}_*",
        "low": "300",
        "high": "2000",
        "start": "100",
        "length": "1,500",
        "epoch": "500",
    }
    fill_in(form, **typed)
    form.locator(".irregularity-control-stray select").select_option(label="beyond 20%")
    form.locator(".irregularity-control-beside select").select_option(label="ApEn")
    expect(form).to_contain_text("nsr: 18", timeout=60_000)
    shown = measure_and_download(form, saved := tmp_path / "saved")

    table = ir.tabulate(files, ["sampen", "apen"], groups="{group}_*", **SETTINGS)
    assert table.groupby("group").size().to_dict() == {"chf": 45, "nsr": 54}
    assert (saved / "table.csv").read_bytes() == export.table_to_csv(table)
    again = ["--recipe", str(saved / "recipe.json"), "--output", str(saved / "again.csv")]
    assert cli.main(["compute", str(tmp_path / "*.txt"), *again]) == 0
    assert (saved / "again.csv").read_bytes() == (saved / "table.csv").read_bytes()
    compared = ir.compare_groups(table)
    assert pd.read_csv(saved / "comparison.csv")["pvalue"].tolist() == pytest.approx(
        [*compared["pvalue"]]
    )
    adjusted = compared.loc["sampen", "pvalue_adjusted"]
    assert f"p = {adjusted:.2g}" in (saved / "figure.svg").read_text("utf-8")
    assert (saved / "figure.pdf").read_bytes().startswith(b"%PDF")
    assert shown.figure.is_visible()


@needs_inputs
def test_from_a_folder_of_eeg_to_the_comparison_of_mne_and_scipy(lab, tmp_path):
    expected, page = reference_table(), lab.page
    lab.run_as_first_cell("import irregularity as ir\nir.workbench()")
    fill_in(page.locator(".jp-Notebook"), path=str(EEGMAT))
    form = page.locator(".irregularity-study")
    expect(form).to_contain_text("16 records", timeout=60_000)
    form.get_by_label("Or upload a sheet of groups").set_input_files(EEGMAT / "groups.csv")
    expect(form).to_contain_text("Also in the table: age, sex", timeout=60_000)
    form.locator(".irregularity-control-paired select").select_option(label="of the same subjects")
    form.get_by_role("button", name="Channels and filtering").click()
    fill_in(form, channels="all", band_low="1", band_high="40", resample="100")
    fill_in(form, length="10s", epoch="5s")
    assert measure_and_download(form, tmp_path).figure.is_visible()

    table = pd.read_csv(tmp_path / "table.csv")
    pd.testing.assert_frame_equal(table[list(expected)], expected, rtol=1e-9)
    comparison = pd.read_csv(tmp_path / "comparison.csv").query("measure == 'sampen'")
    pvalues, holm = reference_pvalues(expected)
    assert_close(comparison["pvalue"], pvalues)
    assert_close(comparison["pvalue_adjusted"], holm)
    for channel in expected["channel"].unique():
        expect(form.locator("table").first).to_contain_text(channel)
