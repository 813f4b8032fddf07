from collections import Counter
from itertools import pairwise

import numpy as np
import pytest

import irregularity as ir

from lessons import exercises, run_cell


def run_edited_cell(lesson, old, new):
    """Run the cell that contains ``old``, with that code replaced by ``new``."""
    (source,) = (
        cell.source for cell in lesson.cells if cell.cell_type == "code" and old in cell.source
    )
    return run_cell(source.replace(old, new), dict(lesson.variables))


def test_the_three_places(lesson):
    weather = lesson["weather"]
    assert weather.mean().tolist() == pytest.approx([0.1, 0.5, 0.5], abs=0.04)
    unchanged = (weather.diff() == 0).mean()
    assert unchanged[["coast", "hills"]].tolist() == pytest.approx([0.5, 0.9], abs=0.02)
    dry, wet, rate = -np.log2(0.9), -np.log2(0.1), lesson["entropy"]([0.9, 0.1])
    lesson.says("only {:.2f} bits, but a wet one is worth {:.2f} bits", dry, wet)
    lesson.says("0.9 × {:.2f} + 0.1 × {:.2f}, or {:.2f} bits a day", dry, wet, rate)
    lesson.says("ln 2 = {:.3f} nats", np.log(2))
    hills = ir.markov_entropy([[0.9, 0.1], [0.1, 0.9]], 1).tH[1]
    lesson.says("of the hills is {:.2f} bits", hills)


def test_the_entropy_of_edited_probabilities(lesson):
    def entropy_of(probabilities):
        return run_edited_cell(lesson, "entropy([0.9, 0.1])", f"entropy({probabilities})")[0]

    with lesson.prompt("probabilities") as prompt:
        assert entropy_of([0.99, 0.01]) < prompt.shown[0]
        prompt.says("lower, at {:.2f} bits", entropy_of([0.99, 0.01]))
        prompt.says("worth {:.2f} bits", -np.log2(0.01))
        prompt.says("It is {:g} bits", entropy_of([0.25] * 4))
        prompt.says("No, that gives {:.2f} bits", entropy_of([0.4, 0.3, 0.2, 0.1]))
        assert entropy_of([1, 0]) == 0


def test_the_diary(lesson):
    diary = "DDDDDWWWWDDDD"
    lesson.says(" ".join(diary))
    pairs = Counter(pairwise(diary))
    rows = np.array([[pairs[today, tomorrow] for tomorrow in "DW"] for today in "DW"])
    fractions = ("7/8 and 1/8", "1/4 and 3/4", "8/12 and 4/12")
    for row, probabilities in zip([*rows, rows.sum(axis=0)], fractions, strict=True):
        entropy = lesson["entropy"](row / row.sum())
        lesson.says("| {} | {} | {} | {:.2f} bits", *row, probabilities, entropy)
    lesson.says("from {:.2f} to {:.2f} bits", *ir.transition_entropy(diary, 1).tH)
    lesson.says("to {:.2f} bits. The uncertainty", lesson.shown_by("8 / 12"))


def test_the_spells(lesson):
    with lesson.prompt("spells") as prompt:
        prompt.says("the rate is {:g} bit a day", prompt.press(1)["entropy"].tH[1].round(6))
        flipping = prompt.press(2)
        assert np.mean(np.diff(flipping["sample"]) != 0) > 0.8
        prompt.says("the rate is {:.2f} bits, the same", flipping["entropy"].tH[1])


def test_what_the_results_show(lesson):
    assert lesson["uncertainty"].values == pytest.approx([1, 0.47, 0.47, 0.47], abs=0.01)
    sliding = lesson["sliding"]
    assert sliding.sel(m=0).min() > 0.9
    assert sliding.sel(m=1, time=slice(0, 3000)).min() > 0.98
    assert sliding.sel(m=1, time=slice(3500, 6000)).values == pytest.approx(0.5, abs=0.12)
    assert sliding.sel(time=slice(0, 498)).isnull().all()
    (table,) = (cell.source for cell in lesson.cells if "| To get |" in cell.source)
    for code in table.split("`")[1::2]:
        if "plot" not in code:
            run_cell(code, dict(lesson.variables))


def test_a_short_record(lesson):
    with lesson.prompt("short") as prompt:
        assert prompt.shown[0] == pytest.approx(1, abs=0.03)
        entropy = run_edited_cell(lesson, "coast[:10_000]", "coast[:100]")[0]
        assert (np.diff(entropy) <= 0).all()
        prompt.says("to {:.2f} bits at m = 8", entropy[8])
    pasts = Counter(tuple(lesson["coast"].values[day - 8 : day]) for day in range(8, 100))
    assert np.mean([count == 1 for count in pasts.values()]) > 0.5


def test_exercise_1(lesson):
    with lesson.exercise("conditional_entropy") as exercise:
        solved = exercise.solved["conditional_entropy"]
        hills = lesson["hills"].values
        assert solved(hills) == pytest.approx(float(ir.transition_entropy(hills, 1).tH[1]))
        curve = exercise.own_result["curve"].values
        assert curve.argmax() == len(curve) // 2
        assert curve == pytest.approx(curve[::-1], abs=0.06)
        exercise.says("highest, at {:.0f} bit", curve.max())
        solution = exercises(lesson.cells)["conditional_entropy"][1]
        for old, new, hint in (
            ("weight * ", "", "only added"),
            ("len(following) / len(today)", "0.5", "equally often"),
            (" / len(today)", "", "is a count"),
            ("len(today)", "len(days)", "no tomorrow"),
            ("wet = following", "wet = tomorrow", "ignores today"),
            ("tomorrow[today ==", "today[today ==", "as certain"),
            ("[1 - wet, wet]", "[wet]", "both probabilities"),
            ("return total", "return total * np.log(2)", "nats"),
        ):
            exercise.rejects(solution.replace(old, new), hint)


def test_exercise_2(lesson):
    with lesson.exercise("during_move") as exercise:
        mean = exercise.solved["during_move"]
        exercise.says("It is {:.2f} bits", mean)
        moving = "during_move = sliding.sel(time=slice(3100, 3400))"
        exercise.accepts(f"during_move = {mean:.2f}")
        exercise.accepts(f"{moving}.mean('time').isel(m=1)")
        exercise.rejects(f"{moving}.sel(m=0).mean()", "no past")
        exercise.rejects(f"{moving}.mean()", "both values")
        exercise.rejects(f"{moving}.mean('time')", "one number")
        exercise.rejects("during_move = sliding.sel(m=1).mean()", "all the windows")


def test_exercise_3(lesson):
    with lesson.exercise("days_needed") as exercise:
        diary = "DDWDDDW" * 200
        for entropy in ir.transition_entropy(diary, 8).tH.sel(m=[3, 4, 5]):
            exercise.says("stays at {:.2f} bits", entropy)
        assert "DDWDDD" in diary
        assert "DDWDDW" in diary
        exercise.rejects("days_needed = 3", "still left")
        exercise.rejects("days_needed = 7", "fewer will do")
        exercise.rejects("days_needed = 0.29", "whole number")


@pytest.mark.parametrize(
    ("name", "answer", "verdict"),
    [
        ("dna_bits", 1.72, "Right"),
        ("dna_bits", 1.19, "nats"),
        ("dna_bits", -1.72, "sign"),
        ("dna_bits", 2.32, "Weight each"),
        ("dna_bits", 9.29, "only added"),
        ("dna_bits", 0.86, "four terms"),
        ("valley_rate", 0.56, "Right"),
        ("valley_rate", 0.735, "equally often"),
        ("valley_rate", 0.65, "today is not known"),
        ("valley_rate", 0.91, "wrong way round"),
        ("valley_rate", 0.39, "nats"),
    ],
)
def test_older_copies_can_still_check_their_exercises(name, answer, verdict, capsys):
    ir.course.check_exercise(0, name, answer)
    assert verdict in capsys.readouterr().out
