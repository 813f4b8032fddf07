from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import irregularity as ir

import lessons


def test_the_plan_matches_the_text(lesson):
    plan = lesson["plan"]
    lesson.says("below {low} ms or above {high:,} ms".format(**plan))
    lesson.says("The first {length:,} intervals".format(**plan))
    lesson.says("SampEn, with m = {m} and r = {r_sd} SD".format(**plan))


def test_running_it_again_overwrites_nothing(lesson):
    study = lesson["study"]
    assert set(Path().iterdir()) == {study, lesson["project"]}
    before = {path: path.stat().st_mtime_ns for path in study.rglob("*.*")}
    variables = dict(lesson.variables)
    for cell in lesson.cells:
        if cell.cell_type == "code" and "new_folder(study" in cell.source:
            lessons.run_cell(cell.source, variables)
    assert {path: path.stat().st_mtime_ns for path in before} == before
    assert len([*study.rglob("*.*")]) == 2 * len(before)
    assert lesson["new_folder"]("heart-study") != study


def test_what_the_files_show(lesson):
    baseline, fibrillation = (record.to_series() for record in lesson["pair"].values())
    bands = [series.quantile(0.75) - series.quantile(0.25) for series in (baseline, fibrillation)]
    assert 2 * bands[0] < bands[1]
    assert 0 < (baseline < 0.75 * baseline.median()).mean() < 0.03
    counts = lesson.shown_by("most_dropped")
    assert counts.most_dropped.max() < 0.02
    short = counts.files - counts.measured
    assert short["fibrillation"] > 3 * short["baseline"]
    table = lesson["table"]
    assert table.note[table.sampen.isna()].str.contains("too short").all()


def test_the_comparison(lesson):
    comparison = lesson["comparison"]
    count, effect = comparison.n_baseline.sampen, comparison.effect
    lesson.says("in all {} patients who have both values", count)
    lesson.says("an effect of {:g}, but {} people", effect.sampen, count)
    lesson.says("as low as {:.2f}", comparison.low.sampen)
    shorter, larger = count * (1 - effect["mean"]), count * effect["sd"]
    lesson.says("shorter in {:.0f} of them, and the SD is larger in {:.0f}.", shorter, larger)


def test_the_settings(lesson):
    with lesson.prompt("settings") as prompt:
        effects = prompt.press(1)["effects"]
        assert np.allclose(effects.effect, lesson["swept"].effect)
        planned, corner = (
            np.isfinite(effects.points.sel(m=m, r=r)).groupby("group").sum().to_pandas()
            for m, r in ((2, 0.2), (4, 0.1))
        )
        assert corner["baseline"] == planned["baseline"]
        assert corner["fibrillation"] < planned["fibrillation"]
        effect_sizes = effects.effect.to_series()
        assert effect_sizes.idxmin() == (4, 0.1)
        assert effect_sizes.drop((4, 0.1)).min() >= 14 / 15
        biased = prompt.press(2)["effects"].sel(m=4, r=0.1)
        assert biased.effect == 0
        assert biased.pvalue < 0.001
        assert biased.points[biased.group == "fibrillation"].median() < 0.05


def test_the_shuffles(lesson):
    control, series = lesson["control"], [*lesson["pair"].values()][1].values
    assert ir.sampen(2 * series + 100) == pytest.approx(float(ir.sampen(series)))
    assert control.high.rise < 0.5 < control.low.shuffled
    assert control.median_baseline.rise > 0.6
    assert abs(control.median_fibrillation.rise) < 0.15


def test_the_saved_table_reproduces_the_report(lesson):
    table = pd.read_csv(lesson["results"] / "table.csv")
    comparison = ir.compare_groups(table, paired=True, measures=["sampen", "mean"]).loc["sampen"]
    report = lessons.Text((lesson["study"] / "report-1/report.txt").read_text("utf-8"), False)
    report.says("{} patients had a value in both rhythms", comparison.n_baseline)
    report.says(
        "{:.2f} at baseline and {:.2f}", comparison.median_baseline, comparison.median_fibrillation
    )
    report.says(
        "interval {:.0%} to {:.0%}; adjusted p = {:.1g}",
        comparison.low,
        comparison.high,
        comparison.pvalue_adjusted,
    )
    assert ("simulated" in report.text) == lesson.simulated
    assert "nan" not in report.text
    assert (lesson["results"] / "figure.html").stat().st_size


def test_the_workbench_agrees(lesson):
    bench = ir.workbench()
    try:
        path = lesson["files"].as_posix()
        bench.controls["path"].value = path
        controls = bench.study.controls
        controls["groups"].value, controls["paired"].value = lesson["naming"], True
        for name in ("low", "high", "length"):
            controls[name].value = str(lesson["plan"][name])
        controls["run"].click()
        theirs, ours = bench.study.result.comparison, lesson["comparison"]
        columns = lesson["columns"]
        assert theirs.loc["sampen", columns].tolist() == ours.loc["sampen", columns].tolist()
    finally:
        bench.close()


def test_exercise_1(lesson):
    with lesson.exercise("lost") as exercise:
        right = exercise.solved["lost"]
        exercise.says("removes {:.0%} of the baseline, and {:.0%} of fibrillation", *right)
        exercise.accepts(f"lost = {right.round(2).tolist()}")
        exercise.rejects(f"lost = {right.tolist()[::-1]}", "baseline first")
        exercise.rejects("lost = table.groupby('group').dropped.mean()", "plan as it was")


def test_exercise_2(lesson):
    solution = lessons.exercises(lesson.cells)["holm"][1]
    with lesson.exercise("holm") as exercise:
        holm, comparison = exercise.solved["holm"], lesson["comparison"]
        lesson.says("raised to {:.2f}", holm([0.01, 0.03, 0.04])[-1])
        measures = comparison.loc[["sampen", "mean"]]
        assert holm(measures.pvalue.to_numpy()) == pytest.approx(measures.pvalue_adjusted)
        assert comparison.pvalue_adjusted.sd == comparison.pvalue.sd
        for old, new, hint in [
            ("(k - step)", "k", "Bonferroni"),
            ("k - step", "k - step - 1", "too small"),
            ("k - step", "k - step + 1", "too large"),
            ("min(max(product, previous), 1)", "max(product, previous)", "above 1"),
            ("max(product, previous)", "product", "step before"),
            ("adjusted[position]", "adjusted[step]", "sorted"),
        ]:
            exercise.rejects(solution.replace(old, new), hint)


def test_the_project(lesson):
    solution = lessons.exercises(lesson.cells)["findings"][1]
    with lesson.exercise("findings") as exercise:
        exercise.rejects(solution.replace("1000 * values", "values"), '"mean_rr"')
        exercise.rejects(solution.replace("left_out.append(path.stem)", ""), "only once")
        assert not ir.course.is_solved(
            18, "findings", exercise.solved["findings"], student_id="another student"
        )


def test_the_exercises_of_earlier_releases_are_still_checked(lesson):
    data = {"files": lesson["files"], "plan": lesson["plan"]}
    medians = [0.74, 2.38] if lesson.simulated else [0.28, 1.95]
    assert ir.course.is_solved(18, "one_tolerance", medians, **data)
    assert not ir.course.is_solved(18, "one_tolerance", medians[::-1], **data)
    sent = {f"control_{i}": ir.signals.ar1(900 + 20 * i, 0.7, seed=i) for i in range(12)}
    sent |= {f"patient_{i}": ir.signals.ar1(300 + 20 * i, 0.7, seed=12 + i) for i in range(12)}
    assert ir.course.is_solved(18, "fair_effect", 0.42, sent=sent)
    assert not ir.course.is_solved(18, "fair_effect", 0, sent=sent)
