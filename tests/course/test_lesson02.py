import re

import numpy as np
import pytest

import irregularity as ir

from lessons import exercises, run_cell


def run_edited_cell(lesson, old, new):
    (source,) = (cell.source for cell in lesson.cells if cell.source.startswith("def orbit"))
    return run_cell(source.replace(old, new), dict(lesson.variables))


def period(x):
    return len(np.unique(np.asarray(x)[-200:].round(4)))


def test_fixed_point_cycle_and_chaos(lesson):
    orbit = lesson["orbit"]
    lesson.says(
        "= {0:.2f}, and the year after that 2 × {0:.2f} × 0.68 = {1:.3f}", *orbit(2, 0.2, 3)[1:]
    )
    assert orbit(2, 0.2, 50)[-1] == pytest.approx(0.5)
    assert period(orbit(3.5, 0.2, 1000)) == 4
    assert period(orbit(3.8, 0.2, 1000)) > 150


def test_the_cobweb(lesson):
    with lesson.prompt("cobweb") as prompt:
        assert prompt.results["orbit"].values == pytest.approx(lesson["orbit"](2, 0.2, 3))
        prompt.says("spiralling in to {:.3f}", prompt.press(1, 1)["orbit"][-1])
        for button in (2, 3):
            orbit = prompt.press(1, button)["orbit"]
            fixed_point = 1 - 1 / orbit.R
            assert orbit.R * (1 - 2 * fixed_point) < -1
            assert np.ptp(orbit.values[-10:]) > 0.3


def test_the_forecast(lesson):
    with lesson.prompt("forecast") as prompt:
        finer = run_edited_cell(lesson, "error = 1e-6", "error = 1e-9")[1]
        before, after = (int(re.search(r"\d+", text)[0]) for text in (prompt.printed, finer))
        prompt.says("fails in year {}, where before it failed in year {}", after, before)
        assert after - before < 20
        slopes = 3.8 * (1 - 2 * lesson["orbit"](3.8, 0.2, 1_000_000))
        prompt.says("by about {:.1f} on average", np.exp(np.log(abs(slopes)).mean()))
        assert "still good" in run_edited_cell(lesson, "R = 3.8\n", "R = 3.5\n")[1]


def test_chaos_lies_between_order_and_randomness(lesson):
    cycle, mild, wild = (ir.apen(ir.signals.logistic(1000, R), 2, 0.025) for R in (3.5, 3.6, 3.8))
    assert -0.001 < cycle < 0
    lesson.says("score {:.2f} and {:.2f}", mild, wild)
    lesson.says("far more, about {:.1f}", ir.apen(lesson["shuffled"], 2, 0.025))
    splits = {3.44: 2, 3.46: 4, 3.54: 4, 3.55: 8}
    assert {R: period(lesson["orbit"](R, 0.2, 5000)) for R in splits} == splits
    assert period(lesson["orbit"](3.568, 0.2, 5000)) < 50 < period(lesson["orbit"](3.58, 0.2, 5000))


def test_the_road_to_chaos(lesson):
    with lesson.prompt("road") as prompt:
        x = prompt.press(1)["series"].values
        assert x[1:] == pytest.approx(3.8 * x[:-1] * (1 - x[:-1]))
        assert period(prompt.press(2)["series"]) == 3
        prompt.says("ApEn is {:.0f}.", abs(prompt.results["entropy"].round(3)))

        def cycle_and_chaos(question):
            return [prompt.press(question, button)["entropy"] for button in (1, 2)]

        prompt.says("about {:.1f} for the cycle, and {:.1f} for", *cycle_and_chaos(3))
        cycle, chaos = cycle_and_chaos(4)
        assert cycle < 0.02
        prompt.says("the chaos is near {:.1f}", chaos)


def test_the_table(lesson):
    values = lesson["values"]
    assert 0 < 0.478 - values.mean() < 2 * values.std()
    with lesson.prompt("table") as prompt:
        for button in (1, 2):
            table = prompt.press(1, button)["table"]
        entropies = table.published.size
        lesson.says("makes {} entropies", entropies)
        lesson.says("has {} values in all", entropies + table.moment_published.size)
        assert "64 of 64" in prompt.caption
        lesson.says("it prints {}", table.published.sel(row="Henon 1.0", r_choice="wide", N=300))
        mean = table["mean"].drop_sel(row="Logistic 3.5")
        worst = mean[(mean.sel(N=3000) - mean.sel(N=300)).argmax(...)]
        assert (worst.row, worst.r_choice) == ("Rossler 0.9", "narrow")
        assert worst.max() == mean.max()
        prompt.says("from about {:.2f} to {:.2f}", *worst.sel(N=[3000, 300]))
        assert all((system.diff("row") > 0).all() for _, system in table["mean"].groupby("system"))
        assert abs(mean.sel(N=1000) / mean.sel(N=3000) - 1).max() < 0.05
        prompt.says("Rössler {} with", worst.R)


def test_a_cycle_can_score_above_zero(lesson):
    cycle = lesson["cycle"]
    entropy = ir.apen(cycle, 2, 1.0)
    lesson.says("its ApEn is {:.2f}, which is well above", entropy)
    bump = ir.signals.logistic(1000, 3.55)
    assert period(bump) == 8
    assert ir.apen(bump, 2, 0.025) > 0.1
    x = cycle.values
    peaks = x[1:-1][(x[1:-1] > x[:-2]) & (x[1:-1] > x[2:])]
    assert (np.diff(peaks > peaks.mean())).all()  # big and small take turns
    lesson.says("about {:.0f} times a lap", len(x) / len(peaks))
    with pytest.raises(ValueError, match="diverges"):
        ir.signals.rossler(1000, 0.7, as_printed=True)


def test_exercise_1(lesson):
    with lesson.exercise("lyapunov") as exercise:
        solved = exercise.solved["lyapunov"]
        assert solved(4, 0.2, 20_000) == pytest.approx(np.log(2), abs=0.01)
        exercise.says(
            "about {:.2f}, and ApEn was {:.2f}",
            solved(3.8, 0.2, 100_000),
            ir.apen(lesson["x"], 2, 0.025),
        )
        exponent, entropy = exercise.own_result["curves"].values.T
        assert np.median(abs(exponent - entropy)[exponent > 0.05]) < 0.05
        assert exponent.min() < -0.5 < -0.01 < entropy.min()
        solution = exercises(lesson.cells)["lyapunov"][1]
        for old, new, hint in (
            ("abs(", "(", "negative"),
            ("np.mean", "np.sum", "the sum"),
            ("x = R * x * (1 - x)", "pass", "never changes"),
            ("x = start", "x = R * start * (1 - start)", "factor first"),
            ("np.log(", "np.log2(", "natural"),
        ):
            exercise.rejects(solution.replace(old, new), hint)


def test_exercise_2(lesson):
    with lesson.exercise("long_enough") as exercise:
        cycle, chaos = ir.apen(lesson["cycle"], 4, 1.0), ir.apen(lesson["x"], 4, 0.025)
        exercise.says(
            "down to {:.2f}, but the chaotic orbit still scores about {:.1f}", cycle, chaos
        )
        exercise.accepts("long_enough = (ir.apen(cycle, m=range(1, 9), r=1.0) < 0.1).idxmax()")
        exercise.rejects("long_enough = 3", "still above")
        exercise.rejects("long_enough = 8", "shorter template")
        exercise.rejects("long_enough = 0.05", "whole number")


def test_exercise_3(lesson):
    short, long = (ir.apen(ir.signals.logistic(n, 4.0), 2, 0.002) for n in (1000, 10_000))
    lesson.says("gives only about {:.1f}", short)
    with lesson.exercise("samples_needed") as exercise:
        exercise.says("give about {:.2f}", long)
        exercise.accepts("samples_needed = 5000")
        exercise.accepts("samples_needed = 1e5")
        exercise.rejects("samples_needed = 2000", "self-matches")
        exercise.rejects("samples_needed = 0.69", "number of samples")


@pytest.mark.parametrize(
    ("name", "answer", "verdict"),
    [
        ("calm_setting", 3.74, "Right"),
        ("calm_setting", 3.702, "Right"),
        ("calm_setting", 3.835, "between 3.7 and 3.8"),
        ("calm_setting", 3.78, "white gap"),
    ],
)
def test_older_copies_can_still_check_their_exercises(name, answer, verdict, capsys):
    ir.course.check_exercise(2, name, answer)
    assert verdict in capsys.readouterr().out
