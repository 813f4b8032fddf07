import io
import json
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import irregularity as ir
from irregularity import cli
from irregularity.io import export

FILES = [f"rr/{group}_{subject}.txt" for group in ("rest", "run") for subject in "abcd"]
FLAGS = (
    "--measure sampen --r-sd 0.3 --trim 10:-10 --high 900 --epoch 100 --groups {group}_{subject}"
)
ARGUMENTS = {
    "r_sd": 0.3,
    "trim": (10, -10),
    "high": 900,
    "epoch": 100,
    "groups": "{group}_{subject}",
}


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("rr").mkdir()
    for name, x in zip(FILES, np.random.default_rng(0).normal(800, 40, (8, 330)), strict=True):
        np.savetxt(name, x, fmt="%.0f")


def compute(text):
    return cli.main(["compute", *text.split()])


def test_options_a_recipe_and_the_library_agree(capsys):
    table = ir.tabulate(FILES, **ARGUMENTS)
    assert compute(f"rr {FLAGS} --paired --save-recipe r.json -o typed.csv") == 0
    assert "Wilcoxon" in capsys.readouterr().out
    with zipfile.ZipFile("all.zip", "w") as archive:
        for name in [*FILES, "__MACOSX/rr/._rest_a.txt"]:
            archive.write(name if name in FILES else FILES[0], name)
    assert compute("all.zip --recipe r.json -o saved.csv") == 0
    for name in ("typed.csv", "saved.csv"):
        assert Path(name).read_bytes() == export.table_to_csv(table)
    assert compute("rr --recipe r.json --r 9 -o changed.csv") == 0
    changed = ir.tabulate(FILES, **ARGUMENTS | {"r_sd": None, "r": 9})
    assert Path("changed.csv").read_bytes() == export.table_to_csv(changed)


def test_the_zip_has_code_that_reproduces_its_table_and_a_methods_paragraph():
    assert compute(f"rr {FLAGS} --paired -o study.zip") == 0
    with zipfile.ZipFile("study.zip") as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    exec(parts["analysis.py"], namespace := {})
    assert parts["table.csv"] == export.table_to_csv(namespace["table"])
    saved = pd.read_csv(io.BytesIO(parts["comparison.csv"]))
    assert saved["pvalue"].tolist() == pytest.approx(namespace["comparison"]["pvalue"].tolist())
    assert b"rest" in parts["figure.html"]
    facts = ("m = 2; r = 0.3 SD", "above 900", "N was 100", ir.__version__, "rest (4 subjects)")
    assert [fact for fact in facts if fact not in parts["methods.txt"].decode()] == []


def test_a_sheet_is_kept_inside_the_recipe_and_a_failed_record_keeps_its_row(capsys):
    Path("g.csv").write_text("file,group\n" + "".join(f"{n},{n[-5] < 'c'}\n" for n in FILES))
    assert compute("rr rr/gone.txt --groups g.csv --save-recipe r.json -o t.csv") == 1
    assert "1 of 9 records" in capsys.readouterr().err
    assert pd.read_csv("t.csv")["group"].tolist()[:3] == [True, True, False]
    assert json.loads(Path("r.json").read_text())["tabulate"]["groups"][FILES[0]] == "True"


def test_a_failed_comparison_does_not_lose_the_table(capsys):
    assert compute("rr --groups {group}_{subject} -o t.csv") == 1
    assert "Pass --paired," in capsys.readouterr().err
    assert len(pd.read_csv("t.csv")) == 8


def test_the_first_format_of_recipe_is_read():
    text = '{"irregularity_recipe": 1, "tabulate": {"measures": {"apen": {"m": 1}}, "length": 99}}'
    Path("r.json").write_text(text, encoding="utf-16")
    assert compute("rr/run_a.txt --recipe r.json -o t.csv") == 0
    expected = ir.apen(np.loadtxt("rr/run_a.txt")[:99], 1)
    assert pd.read_csv("t.csv")["apen"][0] == pytest.approx(float(expected))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("import os", "is not a recipe"),
        ({"irregularity_recipe": 3}, "Upgrade"),
        ({"tabulte": {}}, "Did you mean 'tabulate'"),
        ({"tabulate": []}, "named settings"),
        ({"tabulate": {"measures": ["os.getcwd"]}}, "not a valid option"),
        ({"tabulate": {"groups": "g.csv"}}, "must be a pattern"),
        ({"tabulate": {"other": ["rr"]}}, "of a column"),
        ({"tabulate": {"client": "x"}}, "no argument 'client'"),
        ({"tabulate": {"delimiter": 3}}, "cannot be used"),
        ({"compare_groups": {"by": "n"}}, "no argument 'by'"),
    ],
)
def test_a_bad_recipe_is_rejected(content, message, capsys):
    text = content if isinstance(content, str) else json.dumps({"irregularity_recipe": 1} | content)
    Path("r.json").write_text(text)
    assert compute("rr --recipe r.json") == 2
    assert message in capsys.readouterr().err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--epoch 50 --window 9", "--window is for sliding windows"),
        ("--epoch 50 -o t.nc", ".csv or .zip"),
        ("--epoch 500 --length 5", "--epoch 500 does not fit in --length 5"),
        ("--paired", "Add --groups"),
        ("--groups x,y", "--groups matches none"),
    ],
)
def test_bad_options(options, message, capsys):
    assert compute(f"rr {options}") == 2
    assert message in capsys.readouterr().err


@pytest.mark.parametrize("groups", [("+drug", "-drug"), ("'+a", "'b"), ("=1", "@home")])
def test_an_output_table_serves_as_the_sheet_of_groups(groups):
    records = {f"{groups[n % 2]}{n}": np.loadtxt(file) for n, file in enumerate(FILES)}
    labels = {name: (groups[n % 2], f"-{n}") for n, name in enumerate(records)}
    table = ir.tabulate(records, groups=labels)
    Path("table.csv").write_bytes(export.table_to_csv(table))
    for sheet in ("table.csv", pd.read_csv("table.csv")):
        pd.testing.assert_frame_equal(ir.tabulate(records, groups=sheet), table)
