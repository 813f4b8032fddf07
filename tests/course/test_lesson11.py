import numpy as np
import pytest

import irregularity as ir

from lessons import exercises


def test_the_tiny_cases(lesson):
    lesson.says("becomes {:.0f}, {:.0f}, {:.0f}, {:.0f}", *lesson.shown_by("reshape(-1, 2)"))
    assert "LRHRL" in lesson.printed
    lesson.says("here {:.1f}, is called", lesson["tiny"].distortion)
    values = np.array([1, 2, 3, 7, 8, 9])
    first = ir.coarsen(values, 1, [(1,), (2,)]).string.values
    lesson.says("now {:g} and {:g}", *(values[first == letter].mean() for letter in (0, 1)))
    lesson.says("move to {:g} and {:g}", *ir.coarsen(values, 1, 2).motif.values.ravel())


def test_the_noises(lesson):
    white, pink = (
        np.array([lesson[name].reshape(-1, scale).mean(axis=1).std() for scale in (1, 4, 16)])
        for name in ("white", "pink")
    )
    assert white == pytest.approx([1, 0.5, 0.25], abs=0.02)
    assert pink.min() > 0.8
    assert lesson.shown_by("ir.multiscale_entropy").is_monotonic_decreasing
    with lesson.prompt("noises") as prompt:
        white, pink = (prompt.results[name] for name in ("of_white", "of_pink"))
        prompt.says("flat, at about {:.1f}", pink.mean())
        assert np.ptp(pink.values) < 0.25
        crossing = (white < pink).idxmax()
        prompt.says(
            "at {:.1f}, drops below it at scale {}, and ends at {:.1f}",
            white[0],
            crossing,
            white[-1],
        )
        plain = dict(prompt.press(2))
        jumps = np.abs(np.diff(plain["of_pink"]))
        assert jumps[10:].mean() > 2 * jumps[:9].mean()
        composite = prompt.set(composite=True)
        for name in ("of_white", "of_pink"):
            rough, smooth = (np.diff(results[name][:15], 2).std() for results in (plain, composite))
            assert smooth < rough / 2


def test_the_levels(lesson):
    fit = lesson["fit"]
    gains = fit.rH.sel(m=1)
    assert gains.min() > 0.5
    lesson.says("at most {:.2f} bits", np.log2(10))
    lesson.says("{} for all five levels", fit.parameters)
    if lesson.simulated:
        lesson.says("at level {:g}, with {:.2f} bits", gains.idxmax(), gains.max())
    else:
        lesson.says("from {:.2f} bits at level 0 to {:.2f} at level 4", gains[0], gains[4])


def test_the_motifs(lesson):
    with lesson.prompt("motifs") as prompt:
        opening = dict(prompt.press(1))
        motifs, letters = opening["coded"].motif.values, opening["coded"].string.values
        assert motifs.mean(axis=1).std() > 3 * motifs.std(axis=1).mean()
        assert (np.abs(np.diff(letters)) <= 2).mean() > 0.75
        low, high = (prompt.press(2, button)["coded"].distortion for button in (1, 2))
        assert low < opening["coded"].distortion < high


def test_the_groups(lesson):
    with lesson.prompt("groups") as prompt:
        groups = prompt.results["cohorts"]
        prompt.press(2)
        gains, curves = groups.rH_mean, groups.multiscale_entropy_mean
        prompt.says("under {:.1f} bits", np.ceil(10 * gains.sel(cohort="fibrillation").max()) / 10)
        assert curves.sel(scale=1).idxmax() == curves.sel(scale=20).idxmin() == "fibrillation"
        first = groups.rH[groups.group == groups.cohort[0]]
        for button in (1, 2):
            prompt.press(3, button)
            assert first.member[button].item() in prompt.caption
        assert (abs(first - gains[0]) > groups.rH_error[0]).mean() > 0.5
    table = lesson.shown_by("level_2")
    assert curves[0].sel(scale=12) > curves.sel(scale=12, cohort="fibrillation")
    if lesson.simulated:
        ordered = table.sort_values("mean")
        assert (ordered["min"].to_numpy()[1:] > ordered["max"].to_numpy()[:-1]).all()
        return
    healthy, failing = table.loc["healthy"], table.loc["heart failure"]
    lesson.says("is {:.2f} bits, against {:.2f}", failing["mean"], healthy["mean"])
    lesson.says("from {:.2f} to {:.2f}", failing["min"], failing["max"])
    assert table.loc["fibrillation", "max"] < failing["min"] < healthy["min"] < 0.8
    assert 0.8 < healthy["max"] < failing["max"]
    assert (np.diff(gains[0]) < 0).all()
    assert (np.diff(gains[1, :3]) > 0).all()
    assert curves[0].values == pytest.approx(1.5, abs=0.12)
    assert (curves[0] > curves[1:3]).sel(scale=slice(12, None)).all()
    databases = ("nsrdb", "chfdb", "afdb")
    lesson.says(
        "downloads {} records", sum(len(ir.datasets.records(database)) for database in databases)
    )


def test_exercise_1(lesson):
    with lesson.exercise("coarse") as exercise:
        exercise.accepts("coarse = np.reshape(short[:9], (3, 3)).mean(axis=1)")
        exercise.rejects("coarse = [7, 2, 6, 4]", "dropped")
        exercise.rejects("coarse = [21, 6, 18]", "sums")
        exercise.rejects("coarse = pd.Series(short).rolling(3).mean().dropna()", "moving average")


def test_exercise_2(lesson):
    with lesson.exercise("my_multiscale") as exercise:
        heart, shuffled = exercise.own_result["curves"].values
        library = ir.multiscale_entropy(exercise.own_result["intervals"], 20, r_sd=0.15)
        assert heart == pytest.approx(library.values)
        assert shuffled[0] > heart[0]
        assert shuffled[-1] < heart[-1]
        solution = exercises(lesson.cells)["my_multiscale"][1]
        exercise.accepts(solution.replace("std()", "std(ddof=1)"))
        exercise.rejects(solution.replace("r=r", "r_sd=0.15"), "shrinks with the means")
        exercise.rejects(solution.replace(", r=r", ""), "default tolerance")
        exercise.rejects(solution.replace(" * values.std()", ""), "0.15 itself")
        exercise.rejects(solution.replace(".mean(", ".sum("), "sums")
        columns = solution.replace("(blocks, scale).mean(axis=1)", "(scale, blocks).mean(axis=0)")
        exercise.rejects(columns, "neighbours")
        exercise.rejects(solution.replace("values[: blocks * scale]", "values"), "cannot reshape")


def test_exercise_3(lesson):
    with lesson.exercise("flat") as exercise:
        exercise.says("about {:.1f}, nearly as high", exercise.solved["flat"])
        fixed = lesson.shown_by("ir.multiscale_entropy")
        assert exercise.solved["flat"] == pytest.approx(fixed[1], abs=0.15)
        exercise.accepts("flat = ir.sampen(white.reshape(-1, 16).mean(1), r_sd=0.15).round(2)")
        exercise.rejects(f"flat = {fixed[16]}", "original series' r")
        exercise.rejects("flat = ir.sampen(white.reshape(-1, 16).mean(1))", "default tolerance")


def test_the_checks_of_earlier_editions():
    assert [ir.course.is_solved(11, "letters_needed", k) for k in (2, 3, 4)] == [False, True, False]
    walk = ir.signals.noise(4000, "brown")
    gains = ir.multiscale_markov(walk, max_order=2).rH
    assert ir.course.is_solved(11, "second_block", gains.sel(m=2), walk=walk)
    assert not ir.course.is_solved(11, "second_block", gains.sel(m=1), walk=walk)
