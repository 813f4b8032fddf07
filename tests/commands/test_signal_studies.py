"""Preprocessing, channels, adjusted p-values and factors, on the command line and in recipes."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import irregularity as ir
from irregularity import cli
from irregularity.study import protocol
from irregularity.study.recipe import Recipe

NAMES = [f"{group}_{number}" for group in ("rest", "run", "walk") for number in range(3)]
STUDY = "eeg --measure sampen --channels Fz,Cz --detrend linear --bandpass 1:20 --resample 50"
STEPS = {"detrend": "linear", "bandpass": (1, 20), "resample": 50}


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("eeg").mkdir()
    for name, x in zip(NAMES, np.random.default_rng(0).normal(size=(9, 400, 3)), strict=True):
        table = pd.DataFrame(x, pd.Index(np.arange(400) / 100, name="time (s)"), ["Fz", "Cz", "Pz"])
        table.to_csv(f"eeg/{name}.csv")
    groups = [name.partition("_")[0] for name in NAMES]
    sheet = pd.DataFrame({"record": NAMES, "group": groups, "age": range(20, 29)})
    sheet.to_csv("groups.csv", index=False)


def compute(options):
    return cli.main(["compute", *options.split()])


def assert_is_the_study(path):
    expected = ir.tabulate("eeg", channels=["Fz", "Cz"], groups="groups.csv", **STEPS)
    pd.testing.assert_frame_equal(pd.read_csv(path).iloc[:, :-1], expected.iloc[:, :-1])


def test_the_flags_and_their_recipe_give_the_table_of_the_library(capsys):
    options = "--groups groups.csv --adjust fdr --pairwise --save-recipe recipe.json"
    assert compute(f"{STUDY} {options} -o first.csv") == 0
    printed = capsys.readouterr().out
    assert "pvalue_adjusted" in printed
    assert "false discovery rate, over 6 tests (2 channels × 3 pairs of groups)" in printed
    assert_is_the_study("first.csv")
    Path("groups.csv").rename("moved.csv")
    assert compute("eeg --recipe recipe.json -o second.csv") == 0
    assert capsys.readouterr().out == printed
    assert Path("second.csv").read_bytes() == Path("first.csv").read_bytes()
    assert compute("eeg --recipe recipe.json --column Pz --adjust none --no-pairwise") == 0
    printed = capsys.readouterr().out
    assert "not adjusted" in printed
    assert "channel" not in printed


def test_channels_and_factors_survive_an_interruption(monkeypatch):
    monkeypatch.setenv("IRREGULARITY_THREADS", "1")
    opened, file_channels = [], protocol.file_channels

    def interrupt_once(path, *arguments):
        opened.append(path.stem)
        if len(opened) == 5:
            raise KeyboardInterrupt
        return file_channels(path, *arguments)

    monkeypatch.setattr(protocol, "file_channels", interrupt_once)
    assert compute(f"{STUDY} --groups groups.csv -o out.csv") == 130
    assert compute(f"{STUDY} --groups groups.csv -o out.csv --resume") == 0
    assert opened[5:] == NAMES[4:]
    assert_is_the_study("out.csv")


def test_sliding_windows_are_preprocessed():
    options = "--measure sampen --column Cz --bandpass :20 --resample 50 --window 2s --step 1s"
    assert compute(f"eeg/run_0.csv {options} -o out.csv") == 0
    x = ir.preprocess(ir.read_series("eeg/run_0.csv", "Cz"), bandpass=(None, 20), resample=50)
    values = pd.read_csv("out.csv").filter(regex=r"^sampen( \(|$)").squeeze()
    np.testing.assert_allclose(values, ir.sampen(x, window="2s", step="1s"))


def test_errors_name_the_flags(capsys):
    assert compute("eeg/run_0.csv --column Cz --bandpass 1:50") == 1
    assert "--bandpass has a cut-off of 50 Hz" in capsys.readouterr().err
    assert compute("eeg --channels all --bandpass 9:2") == 2
    assert "--bandpass 9.0,2.0 keeps nothing" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("tabulate", "compare_groups", "version"),
    [
        ({"groups": "{subject}-{group}", "bandpass": None}, {"adjust": "holm"}, 1),
        ({"groups": {"a": ["rest", "s1"]}}, {"pairwise": False}, 1),
        ({"groups": "{group}-{trial}"}, {}, 2),
        ({"groups": {"a": {"group": "rest", "age": "21"}}}, {}, 2),
        ({"resample": 100}, {}, 2),
        ({"channels": "all"}, {}, 2),
        ({}, {"adjust": None}, 2),
        ({}, {"pairwise": True}, 2),
    ],
)
def test_a_recipe_declares_the_oldest_format_that_holds_it(tabulate, compare_groups, version):
    stored = json.loads(Recipe(tabulate, compare_groups).validated().to_bytes())
    assert stored["irregularity_recipe"] == version
    if version == 1:
        assert (list(stored["tabulate"]), stored["compare_groups"]) == (["groups"], {})
    else:
        assert (stored["tabulate"], stored["compare_groups"]) == (tabulate, compare_groups)
