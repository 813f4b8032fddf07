import io
import json
import zipfile

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import irregularity as ir
from irregularity.app import study_view, upload
from irregularity.io import export

from support import assert_close, make_series, words_on

RR = (800 + 30 * make_series("noise", 300)).round()
HOSTILE = "<img src=x> $$a$$ @y \"') #"


@pytest.fixture
def bench(tmp_path):
    with_artefact = np.where(np.arange(300) == 100, 30_500, RR)
    rows = [f"{i};{value:.0f};{i % 7}" for i, value in enumerate(with_artefact)]
    path = tmp_path / "it's <b>.csv"
    path.write_text("\n".join([f"time;={HOSTILE.replace(chr(34), '')};other", *rows]))
    workbench = ir.workbench(path)
    yield workbench
    workbench.close()


def test_a_record_is_trimmed_cleaned_and_explored_and_its_code_runs(bench):
    bench.preview.set(kept=(50, 249), high="2000")
    assert "removed" in words_on(bench.preview)
    assert "1 are removed" in bench.preview._caption.value
    bench.controls["explore"].click()
    expected = np.where(np.arange(300) == 100, np.nan, RR)[50:250]
    window = bench.analysis.controls["window"].value
    shown = bench.analysis.results["along_time"]
    assert_close(shown.apen.squeeze(), ir.apen(expected, window=window, nan_policy="omit"))
    pasted = {}
    exec(bench.analysis.code, pasted)
    xr.testing.assert_identical(pasted["along_time"], shown)
    bench.analysis._code_button.value = True
    assert "it&#x27;s &lt;b&gt;" in bench.analysis._listing.value
    bench.preview.set(high="")
    assert "out of date" in bench._stale.value


def test_another_column_and_the_surrogate_test(bench):
    bench.controls["column"].value = 2
    bench.controls["test"].click()
    assert bench.analysis.results["test"].pvalue == 0.01


def test_errors_are_escaped_and_can_be_fixed(bench, tmp_path):
    bench.preview.set(low="many")
    assert "not a number" in bench.preview.error
    bench.controls["path"].value = str(tmp_path / "<i>gone")
    assert (bench.preview, "not there" in bench.error) == (None, True)
    assert "<i>" not in bench._status.value
    (tmp_path / "a.txt").write_text("1,234\n1,187\n1,201\n")
    bench.controls["path"].value = str(tmp_path / "a.txt")
    assert "ambiguous" in bench.error
    bench.controls["decimal"].value = "."
    assert (bench.error, bench.preview.results["raw"][0]) == ("", 1234)


def test_an_upload_stays_in_its_folder_and_a_big_one_is_rejected(bench):
    uploader = bench.children[0]
    uploader._on_message(
        None, {"kind": "offer", "files": [{"name": "a", "size": upload.MAX_UPLOAD_BYTES + 1}]}, []
    )
    assert "too big" in bench.error
    uploader._on_message(
        None, {"kind": "offer", "files": [{"name": "../../up.txt", "size": 4}]}, []
    )
    for piece in (b"5\n", b"6\n"):
        uploader._on_message(None, {"kind": "piece", "index": 0}, [piece])
    uploader._on_message(None, {"kind": "done"}, [])
    assert bench.preview.results["raw"].values.tolist() == [5, 6]
    assert bench._file.path.resolve().is_relative_to(uploader._folder.name)
    bench.close()
    assert not bench._file.path.exists()


def test_the_trim_is_described_and_the_whole_record_value_is_shown(bench):
    bench.preview.set(kept=(101, 299))
    assert "samples 101 to 299" in bench.preview._caption.value
    bench.controls["explore"].click()
    whole, _, explorer = bench._slots["analysis"].children
    explorer.set(m=1, r=0.4)
    whole.wait()
    assert f"SampEn = {float(ir.sampen(RR[101:], 1, r_sd=0.4)):.3f}" in whole.value
    assert "whole record" in whole.value
    assert "in one window" in explorer._caption.value


def test_a_second_column_is_trimmed_alike_and_scales_have_a_button(bench):
    bench.controls["other"].value = 2
    bench.preview.set(kept=(101, 299))
    bench.controls["test"].click()
    bench.analysis.set(measure="cross_sampen", r_sd=1.0)
    exec(bench.analysis.code, pasted := {})
    assert pasted["other"].values.tolist() == [i % 7 for i in range(101, 300)]
    xr.testing.assert_identical(pasted["test"], bench.analysis.results["test"])
    bench.controls["scales"].click()
    assert any("scale" in result.dims for result in bench.analysis.results.values())


@pytest.mark.filterwarnings("ignore::irregularity.ReadingWarning")
def test_flagged_beats_are_removed_and_symbols_are_only_trimmed(bench, tmp_path):
    rows = "".join(f"{rr:.0f},{str(i == 9).lower()}\n" for i, rr in enumerate(RR))
    (tmp_path / "polar.csv").write_text(f"duration,offline\n{rows}")
    bench.controls["path"].value = str(tmp_path / "polar.csv")
    assert np.flatnonzero(bench.preview.results["cleaned"].isnull()).tolist() == [9]
    (tmp_path / "a.fa").write_text(">a\n" + "ACGTTGCANAC" * 20)
    bench.controls["path"].value = str(tmp_path / "a.fa")
    bench.preview.set(kept=(10, 199))
    bench.controls["explore"].click()
    exec(bench.analysis.code, pasted := {})
    assert len(pasted["x"]) == 190
    xr.testing.assert_identical(pasted["along_time"], bench.analysis.results["along_time"])


@pytest.fixture
def study(bench, tmp_path):
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        for i in range(6):
            archive.writestr(f"<i>{'ab'[i % 2]}_{i // 2}.txt", "\n".join(map(str, RR[20 * i :])))
    bench.controls["path"].value = str(tmp_path / "all.zip")
    return bench.study


def test_a_zip_is_grouped_by_a_sheet_measured_and_mapped(bench, study, tmp_path):
    assert len(bench.controls["record"].options) == 6
    groups = {name: name[3] for name in bench.controls["record"].options[:-1]}
    pd.Series(groups, name="group").rename_axis("record").to_csv(tmp_path / "groups.csv")
    study.load_sheet(tmp_path / "groups.csv")
    assert "In no group: &lt;i&gt;b_2" in study._readout.value
    study.controls["epoch"].value = "1min"
    study.controls["run"].click()
    assert "“values are: RR intervals in ms”" in bench.error
    study.controls["epoch"].value, study.controls["measure"].value = "", "apen"
    study.controls["run"].click()
    assert "differ in length" in study._results.children[1].value
    assert "“cut all to: 200”" in study._results.children[1].value
    study.controls["length"].value = "200"
    assert "earlier settings" in study._stale.value
    study.controls["run"].click()
    expected = ir.tabulate(tmp_path / "all.zip", "apen", length=200, groups=groups)
    pd.testing.assert_frame_equal(study.result.table, expected)
    with zipfile.ZipFile(io.BytesIO(study._file("all")[1])) as archive:
        exec(archive.read("analysis.py"), pasted := {})
        assert archive.read("table.csv") == export.table_to_csv(pasted["table"])
    study.controls["map"].click()
    exec(study.explorer.code, pasted)
    effect = study.result.comparison.loc["apen", "effect"]
    assert pasted["effects"].effect.sel(m=2, r=0.2) == effect


def test_the_messages_of_a_study_name_its_controls(study):
    study.controls["groups"].value = "{<i>}"
    assert "“groups = {&lt;i&gt;}”" in study._readout.value
    study.controls["groups"].value = "<i>{group}_*"
    study.controls["measure"].value = "apen"
    study.controls["map"].click()
    assert "“cut all to: 200”" in study.explorer._caption.value
    study.controls["r"].value = "-1"
    study.controls["run"].click()
    assert "“r = -1” (a fraction of the SD)" in study.status.error
    study.controls["r"].value = ""
    study.controls["start"].value = "200"
    study.controls["stop"].value = "100"
    study.controls["run"].click()
    assert "<code>trim=[200, 100]</code>" in study.status.value


def test_the_messages_about_one_record_name_its_controls(bench, tmp_path):
    bench.preview.set(low="900", high="800")
    assert "“highest = 800”" in bench.preview.error
    (tmp_path / "a.txt").write_text("1,234\n1,187\n1,201\n")
    bench.controls["path"].value = str(tmp_path / "a.txt")
    assert "“decimal = comma: 1.234,5”" in bench.error
    (tmp_path / "b.txt").write_text("value\n1\n\n2\n3\n4\n")
    bench.controls["path"].value = str(tmp_path / "b.txt")
    assert "“empty_rows = gap”" in bench.preview._caption.value


@pytest.mark.parametrize(
    "settings",
    [
        {"measures": ["multiscale_entropy", "apen"], "scales": 3, "r": 9.5, "trim": [5, None]},
        {"measures": {"apen": {"m": 1}}, "delay": 2, "stray": 0.15, "groups": {"x": "y"}},
        {"measures": ["sampen"], "m": [1, 2], "decimal": ".", "flagged": "keep", "groups": ["a_"]},
        {"measures": ["apen"], "epoch": "1min", "intervals": "ms", "mark_gaps": True, "low": 0},
    ],
)
def test_a_recipe_survives_a_round_trip_through_the_form(study, settings, tmp_path):
    study.controls["high"].value = "900"
    recipe = {"irregularity_recipe": 1, "tabulate": settings, "compare_groups": {"pool": "mean"}}
    (tmp_path / "r.json").write_text(json.dumps(recipe))
    study.load_recipe(tmp_path / "r.json")
    assert recipe.items() <= json.loads(study._file("recipe")[1]).items()


def test_results_are_marked_if_the_form_was_edited_while_they_were_computed(study, monkeypatch):
    def edit_meanwhile(*arguments):
        study.controls["length"].value = "100"
        return run_study(*arguments)

    run_study = study_view.run_study
    monkeypatch.setattr(study_view, "run_study", edit_meanwhile)
    study.controls["run"].click()
    assert study.result.table["n"].min() == 200
    assert "earlier settings" in study._stale.value
