"""The workbench filters signals, measures several channels, and adjusts its comparisons."""

import io
import json
import zipfile
from contextlib import closing

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import irregularity as ir
from irregularity.io import export

from support import assert_close, words_on

NOISE = np.random.default_rng(0).normal(size=(3, 4, 500, 3))
FILTER = {"detrend": "linear", "band_low": "1", "band_high": "20 Hz", "resample": "50"}
STEPS = {"detrend": "linear", "bandpass": (1, 20), "resample": 50}


def fill_in(view, **values):
    for name, value in values.items():
        view.controls[name].value = value


@pytest.fixture
def bench(tmp_path):
    """Open records of three channels without times, in a folder that starts with a README."""
    folder = tmp_path / "records"
    folder.mkdir()
    (folder / "README.txt").write_text("Simulated records\nof three channels\n")
    for group, records in zip("abc", NOISE, strict=True):
        for subject, values in enumerate(records):
            frame = pd.DataFrame(values, columns=["Fz", "Cz", "Pz"])
            frame.to_csv(folder / f"{group}_s{subject}_1.csv", index=False)
    with closing(ir.workbench(folder)) as workbench:
        yield workbench


def test_one_record_is_filtered_for_the_explorers_and_their_code(bench):
    assert (bench.controls["record"].value, bench.error) == ("a_s0_1", "")
    assert "band_low" not in bench.preview.controls
    bench.preview.set(kept=(100, 499))
    bench.controls["preprocess"].value = True
    assert bench.preview.controls["kept"].value == (100, 499)
    bench.preview.set(**FILTER)
    assert "“rate” (under “How to read the file”)" in bench.preview.error
    fill_in(bench, rate="100", other=1)  # the filter stays
    assert "After preprocessing: 250 samples" in " ".join(words_on(bench.preview))
    bench.controls["test"].click()
    bench.analysis.set(measure="cross_sampen")
    exec(bench.analysis.code, pasted := {})
    xr.testing.assert_identical(pasted["test"], bench.analysis.results["test"])
    times = pd.to_timedelta(np.arange(500) / 100, "s")
    for column, name in enumerate(("x", "other")):
        expected = ir.preprocess(pd.Series(NOISE[0, 0, :, column], times), **STEPS)
        np.testing.assert_allclose(pasted[name], expected, atol=1e-9)
    bench.controls["preprocess"].value = False
    assert "preprocessed" not in bench.preview.results


def test_the_preview_shows_the_warnings_of_preprocessing(bench):
    fill_in(bench, rate="100", preprocess=True)
    bench.preview.set(high="1.5", band_high="20")  # some stretches between gaps are then too short
    assert "became gaps too" in bench.preview._caption.value


def test_all_channels_are_measured_without_groups_but_are_not_mapped(bench):
    fill_in(bench.study, channels="All")
    bench.study.controls["run"].click()
    assert bench.error == ""
    assert bench.study.result.table["sampen"].count() == 12 * 3
    fill_in(bench.study, groups="{group}_s*")
    bench.study.controls["map"].click()
    assert "Replace “channels” with “column”" in (bench.error or bench.study.explorer.error)


def test_a_study_of_channels_and_pairs_is_reproduced_by_its_download(bench, tmp_path):
    study, pattern = bench.study, "{group}_{subject}_{trial}"
    bench.controls["rate"].value = "100"
    fill_in(study, groups=pattern, channels="Pz, Fz", paired=True, adjust="fdr", pairwise=True)
    fill_in(study, **FILTER)
    assert "Also in the table: trial" in study._readout.value
    assert bench.controls["column"].layout.display == "none"
    study.controls["run"].click()
    assert bench.error == ""
    table = ir.tabulate(
        tmp_path / "records", channels=["Pz", "Fz"], rate=100, groups=pattern, **STEPS
    )
    comparison = ir.compare_groups(table, paired=True, adjust="fdr", pairwise=True)
    pd.testing.assert_frame_equal(study.result.table, table)
    pd.testing.assert_frame_equal(study.result.comparison, comparison)
    with zipfile.ZipFile(io.BytesIO(study._file("all")[1])) as archive:
        archive.extractall(tmp_path)
    exec((tmp_path / "analysis.py").read_text("utf-8"), pasted := {})
    assert (tmp_path / "table.csv").read_bytes() == export.table_to_csv(pasted["table"])
    assert_close(pasted["comparison"]["pvalue_adjusted"], comparison["pvalue_adjusted"])
    for phrase in ("from 1 to 20 Hz", "to 50 Hz", "Benjamini"):
        assert phrase in (tmp_path / "methods.txt").read_text("utf-8")

    with closing(ir.workbench(tmp_path / "records")) as fresh:
        fresh.study.load_recipe(tmp_path / "recipe.json")
        for name, control in study._form.controls.items():
            assert fresh.study.controls[name].value == (
                "20" if name == "band_high" else control.value
            )
        assert fresh.study._form.hidden_settings() == {}
        for button in fresh.study._fold_buttons.values():
            assert button.value
            assert button.description.endswith("(in use)")


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ({"band_high": "60"}, "“band” has a cut-off of 60 Hz"),
        ({"band_low": "9", "band_high": "3"}, "“band from” is 9 Hz and “band to” is 3 Hz"),
        ({"resample": "0"}, "“resample to” is 0 Hz"),
        ({"band_low": "slow"}, "“band from” is 'slow'"),
        ({"resample": "4", "intervals": "ms"}, "“resample to” needs even sampling"),
        ({"channels": "all", "measure": "cross_sampen"}, "Clear “channels”"),
    ],
)
def test_errors_name_the_fields(bench, values, expected):
    bench.controls["rate"].value = "100"
    fill_in(bench.study, **values)
    bench.study.controls["run"].click()
    assert expected in bench.error


@pytest.mark.parametrize(
    ("settings", "comparison", "hidden"),
    [
        ({"measures": ["apen"], "bandpass": [None, 4.5], "channels": "all"}, {"adjust": None}, []),
        ({"measures": ["apen"], "channels": ["a, b", 2]}, {"pairwise": True}, ["channels"]),
        ({"measures": ["shannon_entropy"], "symbols": 6}, {}, []),
        ({"measures": {"sampen": {}, "shannon_entropy": {"symbols": 6}}}, {}, []),
        ({"measures": ["sampen", "shannon_entropy"], "symbols": 6}, {}, ["symbols"]),
    ],
)
def test_a_recipe_fills_in_the_fields_that_can_hold_it(
    bench, tmp_path, settings, comparison, hidden
):
    recipe = {"irregularity_recipe": 2, "tabulate": settings, "compare_groups": comparison}
    (tmp_path / "r.json").write_text(json.dumps(recipe))
    bench.study.load_recipe(tmp_path / "r.json")
    saved = json.loads(bench.study._file("recipe")[1])
    assert ("column" in saved["tabulate"]) == ("channels" not in settings)
    saved["tabulate"].pop("column", None)
    assert (saved["tabulate"], saved["compare_groups"]) == (settings, comparison)
    assert list(bench.study._form.hidden_settings()) == hidden


def test_the_symbols_are_asked_for_and_used_only_by_shannon_entropy(bench):
    study = bench.study
    assert study.controls["symbols"].layout.display == "none"
    fill_in(study, beside="shannon_entropy", symbols="6")
    assert study.controls["symbols"].layout.display is None
    study.controls["run"].click()
    row, x = study.result.table.set_index("record").loc["a_s0_1"], NOISE[0, 0, :, 0]
    assert_close(row["sampen"], ir.sampen(x))
    assert_close(row["shannon_entropy"], ir.shannon_entropy(x, symbols=6))
