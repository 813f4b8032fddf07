"""No command replaces a file that it did not write, and a failed write loses no result."""

import errno
import io
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import irregularity as ir
from irregularity import cli, experiments
from irregularity.commands import compute as compute_command
from irregularity.commands import ownership
from irregularity.commands.site import publishing
from irregularity.figures import catalogue
from irregularity.io import atomic, export

import lessons
from support import ROOT, assert_close, make_series

SERIES = {name: make_series("noise", 120, seed) for seed, name in enumerate("abc")}


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, values in SERIES.items():
        np.savetxt(f"{name}.csv", values)


def run(text):
    return cli.main(text.split())


def snapshot():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def zip_of_notes():
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("table.csv", "mine")
    return packed.getvalue()


@pytest.mark.parametrize("study", ["", "--length 100"])
def test_a_forgotten_output_name_does_not_overwrite_the_first_recording(study, capsys):
    before = snapshot()
    assert run(f"compute {study} --output a.csv b.csv c.csv") == 2
    assert "--force" in capsys.readouterr().err
    assert snapshot() == before


@pytest.mark.parametrize(
    ("options", "name", "content"),
    [
        ("-o", "out.csv", lambda: "\ufeffrecord,group\na,rest\n".encode()),
        ("-o", "out.csv", lambda: b"file,samples,column\na,1,2\n"),
        ("-o", "out.csv", lambda: export.to_csv(ir.sweep(SERIES["a"]))),
        ("-o", "out.nc", lambda: export.to_netcdf(ir.sweep(SERIES["a"]))),
        ("-o", "out.nc", lambda: b"CDF\1 and no more"),
        ("--length 100 -o", "out.zip", zip_of_notes),
        ("--save-recipe", "package.json", lambda: b'{"name": "mine"}'),
        ("--save-recipe", "typed.json", lambda: b'{"irregularity_recipe": 1}'),
    ],
)
def test_only_force_replaces_a_users_file_and_then_it_is_ours(options, name, content):
    Path(name).write_bytes(content())
    before = snapshot()
    assert run(f"compute a.csv {options} {name}") == 2
    assert snapshot() == before
    assert run(f"compute a.csv {options} {name} --force") == 0
    forced = Path(name).read_bytes()
    assert run(f"compute a.csv --m 1 {options} {name}") == 0
    assert len({before[Path(name)], forced, Path(name).read_bytes()}) == 3
    assert snapshot().keys() == before.keys()


@pytest.mark.parametrize("options", ["", "--window 50", "--measure dfa", "--groups a,b"])
def test_an_empty_file_and_each_kind_of_table_are_replaced(options):
    Path("out.csv").touch()
    assert run(f"compute a.csv b.csv {options} -o out.csv") in (0, 1)
    assert run("compute c.csv -o out.csv") == 0
    assert pd.read_csv("out.csv")["file"].tolist() == ["c.csv"]


@pytest.mark.parametrize("name", ["compute.csv", "compute.nc"])
def test_the_output_of_a_release_is_replaced(name):
    shutil.copyfile(ROOT / "tests/released/e5dd3fe" / name, name)
    assert run(f"compute a.csv -o {name}") == 0
    assert Path(name).read_bytes() != (ROOT / "tests/released/e5dd3fe" / name).read_bytes()


@pytest.mark.parametrize("inputs", ["a.csv b.csv", ".", ". --length 99", "b.csv --groups a.csv"])
def test_force_never_replaces_an_input(inputs, capsys):
    Path("a.csv").write_text("record,group\nb,rest\n")
    before = snapshot()
    assert run(f"compute {inputs} -o a.csv --force") == 2
    assert "one of the input files" in capsys.readouterr().err
    assert snapshot() == before


def test_an_impossible_name_is_rejected_before_any_work(capsys):
    assert run(f"compute a.csv -o {'x' * 300}/out.csv") == 2
    assert "cannot be written" in capsys.readouterr().err


def during_the_work(monkeypatch, action):
    attempt = compute_command._attempt
    monkeypatch.setattr(
        compute_command, "_attempt", lambda *a, **k: (action(), attempt(*a, **k))[1]
    )


def assert_has_the_result(file):
    assert_close(pd.read_csv(file)["sampen (nats)"], [ir.sampen(SERIES["a"])])


def test_a_file_that_appears_during_the_work_is_kept(monkeypatch, capsys):
    during_the_work(monkeypatch, lambda: Path("out.csv").write_text("mine"))
    assert run("compute a.csv -o out.csv") == 1
    assert "The result is in out-2.csv" in capsys.readouterr().err
    assert Path("out.csv").read_text() == "mine"
    assert_has_the_result("out-2.csv")


def test_the_result_is_rescued_if_its_folder_disappears(monkeypatch, capsys):
    Path("stick").mkdir()
    during_the_work(monkeypatch, Path("stick").rmdir)
    assert run("compute a.csv -o stick/out.csv") == 1
    assert "The result is in out.csv" in capsys.readouterr().err
    assert_has_the_result("out.csv")


def test_a_result_that_cannot_be_encoded_is_rescued_as_a_table(monkeypatch, capsys):
    monkeypatch.setattr(export, "to_netcdf", lambda _: 1 / 0)
    assert run("compute a.csv -o b.nc") == 1
    assert "The table is in b-2.csv" in capsys.readouterr().err
    assert_has_the_result("b-2.csv")


def test_a_study_whose_write_fails_is_rescued_and_can_be_resumed(monkeypatch, capsys):
    replacing = atomic.atomic_write

    def failing(path):
        if path.name == "out.csv":
            raise OSError(errno.EIO, "Input/output error")
        return replacing(path)

    command = "compute a.csv b.csv --length 100 --save-recipe r.json -o out.csv"
    with monkeypatch.context() as patch:
        patch.setattr(atomic, "atomic_write", failing)
        assert run(command) == 1
    Path("out.csv").rename("rescued.csv")
    assert ownership.is_saved_recipe(Path("r.json"))
    assert run(f"{command} --resume") == 0
    assert "2 of 2 records are already done" in capsys.readouterr().err
    assert Path("out.csv").read_bytes() == Path("rescued.csv").read_bytes()


if os.name == "posix":  # Windows has no limit on the size of a process's files

    def test_with_no_room_anywhere_netcdf_does_not_crash_and_the_table_is_printed():
        program = (
            "import resource, sys; from irregularity import cli;"
            "resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)); sys.exit(cli.main())"
        )
        before = snapshot()
        command = [sys.executable, "-B", "-c", program, "compute", "a.csv", "-o", "out.nc"]
        done = subprocess.run(command, capture_output=True, text=True)
        assert (done.returncode, "Traceback" in done.stderr) == (1, False)
        assert_has_the_result(io.StringIO(done.stdout))
        assert Path("out.nc") not in snapshot()
        assert snapshot().items() >= before.items()


@pytest.mark.parametrize("name", ["report.html", "bollt2009/figure1-walk.nc"])
def test_reproduce_keeps_a_users_file_and_replaces_its_own(name, monkeypatch):
    first_figure = catalogue.module("bollt2009").FIGURES[:1]
    monkeypatch.setattr(catalogue.module("bollt2009"), "FIGURES", first_figure)
    monkeypatch.setattr(experiments.bollt2009, "claims", lambda seed: [])
    Path("bollt2009").mkdir()
    for users_file in (name, "bollt2009/figure1-mine.nc"):
        Path(users_file).write_text("mine")
    before = snapshot()
    assert run("reproduce bollt2009 -o .") == 2
    assert snapshot() == before
    assert run("reproduce bollt2009 -o . --force") == 0
    assert run("reproduce bollt2009 -o . --seed 5") == 0
    assert "seed 5." in Path("report.html").read_text("utf-8")
    walk = xr.load_dataset("bollt2009/figure1-walk.nc")
    xr.testing.assert_equal(walk, experiments.bollt2009.mix_walk(seed=5))
    assert Path("bollt2009/figure1-mine.nc").read_text() == "mine"


def test_handouts_replace_an_empty_file_or_with_force_but_never_their_input():
    source = lessons.path_of("01")
    target = Path("out/students", source.name)
    command = ["handouts", "-o", "out", str(source)]
    assert cli.main(command) == 0
    handout = target.read_bytes()
    for content, options in ((b"", []), (b"mine", ["--force"])):
        target.write_bytes(content)
        assert cli.main([*command, *options]) == 0
        assert target.read_bytes() == handout
    shutil.copyfile(source, target)
    assert cli.main(["handouts", "-o", "out", str(target), "--force"]) == 2
    assert target.read_bytes() == source.read_bytes()


def test_a_new_page_of_the_site_does_not_replace_a_users_page():
    built, site = Path("built"), Path("site")
    built.mkdir()
    (built / "index.html").write_text("first")
    publishing.check(site)
    publishing.publish(built, site)
    (site / "about.html").write_text("mine")
    for name in ("index.html", "about.html"):
        (built / name).write_text("second")
    for _ in range(2):  # the file that was kept must not be listed as the site's
        with pytest.raises(OSError, match=r"lacks about\.html.*--force"):
            publishing.publish(built, site)
        assert [(site / n).read_text() for n in ("index.html", "about.html")] == ["second", "mine"]
    publishing.publish(built, site, force=True)
    assert (site / "about.html").read_text() == "second"


def test_force_builds_the_site_among_other_files():
    with pytest.raises(ValueError, match="--force"):
        publishing.check(Path())
    before = snapshot()
    publishing.check(Path(), force=True)
    assert snapshot() == before
