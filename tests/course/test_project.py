"""Tests of the simulated study of lesson 18's project, and of the check of its findings.

Set IRREGULARITY_PROJECT_SEEDS to try more students than the default.
"""

import os
import re

import nbformat
import numpy as np
import pandas as pd
import pytest

import irregularity as ir
from irregularity.course.project import simulate_study

import lessons

STUDENTS = range(int(os.environ.get("IRREGULARITY_PROJECT_SEEDS", "3")))
LIMITS = {"low": 250, "high": 2000}
USUAL = {"m": 2, "r_sd": 0.2}


def read(folder):
    return {path.stem: pd.read_csv(path).iloc[:, 0] for path in sorted(folder.iterdir())}


def in_ms(records):
    return {name: x * 1000 if x.median() < 10 else x for name, x in records.items()}


def analyse(records, faulty, left_out, settings):
    used = {name: x.to_numpy() for name, x in records.items() if name not in left_out}
    table = ir.tabulate(used, groups="{group}_*", **settings)
    result = ir.compare_groups(table).loc["sampen"]
    direction = "higher" if result.effect > 0.5 else "lower"
    return {
        "faulty": [f"{name}.csv" for name in faulty],
        "left_out": left_out,
        "settings": settings,
        "mean_rr": table.groupby("group")["mean"].mean().round().tolist(),
        "effect": round(result.effect, 2),
        "conclusion": direction if result.pvalue < 0.05 else "unclear",
    }


def verdict(findings, student):
    variables = {"ir": ir, "findings": findings, "student": student}
    code = 'ir.course.check_exercise(18, "findings", findings, student_id=student)'
    return lessons.run_cell(code, variables)[1]


@pytest.fixture(scope="module", params=STUDENTS)
def project(request, tmp_path_factory):
    """Return a student, their folder, all their faulty files, and the later of the duplicates."""
    student = request.param
    folder = ir.course.write_simulated_study(student, tmp_path_factory.mktemp("project"))
    study = simulate_study(student)
    faulty = sorted(study.in_seconds | study.with_code | study.duplicates)
    return student, folder, faulty, [max(study.duplicates)]


def test_a_table_of_summaries_reveals_exactly_the_planted_problems():
    shifts, positions = set(), set()
    for student in range(100):
        study = simulate_study(student)
        files = {
            name: np.array(study.file_text(name).split("\n")[1:-1], float)
            for name in study.intervals
        }
        summaries = {name: (x.min(), x.mean(), x.max()) for name, x in files.items()}
        rows = list(summaries.values())
        seconds = {name for name, (_, _, high) in summaries.items() if high < 10}
        outside = {name for name, (low, _, high) in summaries.items() if low < 400 or high > 1400}
        assert seconds == study.in_seconds
        assert outside - seconds == study.with_code
        assert {name for name in files if rows.count(summaries[name]) > 1} == study.duplicates
        shifts.add(study.shift)
        positions.add((study.in_seconds, study.with_code, study.duplicates))
    assert len(shifts) == len(positions) == 100
    assert min(shifts) < -0.2 < 0.2 < max(shifts)


def test_the_model_solution_passes(project):
    student, folder, _, _ = project
    cells = nbformat.read(lessons.path_of("18"), 4).cells
    variables = {"np": np, "pd": pd, "ir": ir, "project": folder}
    lessons.run_cell(lessons.exercises(cells)["findings"][1], variables)
    assert verdict(variables["findings"], student) == "✓ Right.\n"
    medians = variables["measured"].groupby("group")["sampen"].median()
    assert medians.treated - medians.control == pytest.approx(
        simulate_study(student).shift, abs=0.2
    )


def test_other_sound_analyses_pass(project):
    student, folder, faulty, copy = project
    records = in_ms(read(folder))
    deleted = {name: x[x.between(300, 1500)] for name, x in records.items()}
    filled = {name: x.where(x.between(300, 1500)).ffill().bfill() for name, x in records.items()}
    for findings in (
        analyse(records, faulty, faulty, {"m": 1, "r_sd": 0.15}),
        analyse(records, faulty, copy, LIMITS | {"m": 2, "r": 12, "stray": 0.2}),
        analyse(deleted, faulty, copy, {"m": 2, "r_sd": 0.25, "length": 500}),
        analyse(filled, faulty, copy, USUAL),
    ):
        assert verdict(findings, student) == "✓ Right.\n", findings["settings"]


def test_each_problem_changes_the_result_and_no_hint_reveals_it(project):
    student, folder, faulty, copy = project
    raw, study = read(folder), simulate_study(student)
    right = analyse(in_ms(raw), faulty, copy, LIMITS | USUAL)
    with_codes = analyse(in_ms(raw), faulty, copy, USUAL)
    with_seconds = analyse(raw, faulty, [*copy, *study.with_code], USUAL)
    with_copy = analyse(in_ms(raw), faulty, [], LIMITS | USUAL)
    opposite = "lower" if right["effect"] > 0.5 else "higher"
    for findings, hint in [
        (right | {"effect": with_codes["effect"]}, '"effect" does not follow'),
        (with_seconds, '"mean_rr" does not follow'),
        (with_copy, "only once"),
        (right | {"conclusion": opposite}, '"conclusion" does not follow'),
        (right | {"faulty": list(raw)}, "nothing wrong"),
        (right | {"left_out": list(raw)}, "a sound file"),
        (right | {"faulty": set(faulty) - {min(study.in_seconds)}}, "human heart"),
        (right | {"faulty": set(faulty) - {min(study.with_code)}}, "every value"),
        (right | {"faulty": set(faulty) - study.duplicates}, "something new"),
    ]:
        printed = verdict(findings, student)
        assert hint in printed
        assert not re.search(r"\d|higher|lower|unclear", printed)


@pytest.mark.parametrize(
    ("change", "hint"),
    [
        ({"faulty": ["control_99"]}, "not files of your study: control_99"),
        ({"left_out": 1}, "a list"),
        ({"settings": {"m": 2}}, 'either "r_sd" or "r"'),
        ({"settings": {"m": 2, "r": 0.02}}, "no finite SampEn"),
        ({"settings": {"m": 2, "r_sd": 20}}, "so wide"),
        ({"settings": USUAL | {"length": 50}}, "wastes"),
    ],
)
def test_unsound_entries_get_a_hint(change, hint):
    study = simulate_study(0)
    faulty = study.in_seconds | study.with_code | study.duplicates
    findings = {"faulty": faulty, "left_out": faulty, "settings": USUAL}
    assert 'needs "mean_rr", "effect", "conclusion"' in verdict(findings, 0)
    findings |= {"mean_rr": [850, 850], "effect": 0.5, "conclusion": "unclear"}
    assert hint in verdict(findings | change, 0)


def test_files_are_labelled_reused_and_never_overwritten(tmp_path):
    folder = ir.course.write_simulated_study("Student É", tmp_path)
    assert folder.name.startswith("simulated")
    assert all(path.read_text().startswith("simulated") for path in folder.iterdir())
    assert ir.course.write_simulated_study(" student  e\u0301 ", tmp_path) == folder
    edited = folder / "control_01.csv"
    original = edited.read_bytes()
    edited.write_text("mine")
    fresh = ir.course.write_simulated_study("Student É", tmp_path)
    assert edited.read_text() == "mine"
    assert (fresh / edited.name).read_bytes() == original


def test_a_number_is_the_same_seed_as_its_text():
    assert simulate_study(20481).shift == simulate_study("20481").shift


@pytest.mark.parametrize("student", [" ", -1, None, ...])
def test_an_invalid_student_writes_nothing(student, tmp_path):
    with pytest.raises((TypeError, ValueError), match="`student"):
        ir.course.write_simulated_study(student, tmp_path)
    assert not list(tmp_path.iterdir())
