import re

import numpy as np
import pytest

import irregularity as ir
from irregularity.course.markers import lesson13
from irregularity.course.marking import NotYetError
from irregularity.experiments.conventions import compare

from lessons import exercises


def printed(lesson, pattern):
    return np.array(re.findall(pattern, lesson.printed, re.M), float).ravel()


def test_the_two_answers(lesson):
    rr = lesson["rr"]
    loose, strict = printed(lesson, r"^(\d\.\d\d)$")
    lesson.says("You get {:.2f}, and your colleague gets {:.2f}", loose, strict)
    lesson.says("gives {:.2f} for these beats, and the library antropy gives {:.2f}", loose, strict)
    lesson.says(
        "on {} intervals recorded in steps of {:.0f} ms", len(rr), np.diff(np.unique(rr)).min()
    )
    assert ir.sampen(rr, r=4) == ir.sampen(rr, r=7.9) == ir.sampen(rr, r=8, strict=True)


@pytest.mark.parametrize(
    "pattern",
    [
        r"^difference . 2: SampEn (\S+)",
        r"^quiet half: SampEn (\S+) by the whole SD, (\S+)",
    ],
    ids=["ties", "own SD"],
)
def test_each_convention_changes_the_printed_number(lesson, pattern):
    assert np.diff(sorted(printed(lesson, pattern))).min() > 0.05


def test_the_counts_by_hand(lesson):
    x = lesson["x"]
    counts = ir.sweep(x, m=2, r=[1, 2]).squeeze(drop=True)
    short, long = counts.sampen_matches.values, counts.sampen_extended.values
    lesson.says("{} pairs match and {} still match", short[1], long[1])
    lesson.says("we get ln({}/{})", short[0], long[0])
    every_short, every_long = ir.correlation_sum(x, m=[2, 3], r=1).values * [55, 45]
    lesson.says("rises from {} to {:.0f}", short[0], every_short)
    lesson.says("is still {:.0f}", every_long)
    lesson.says("ln(8/3) = {:.2f}", np.log(every_short / every_long))
    lesson.says("ln(6/3) = {:.2f}", ir.sampen(x, r=1))


def test_the_units(lesson):
    rr = lesson["rr"]
    with pytest.warns(UserWarning, match="rounding error"):
        lesson.says("the same tolerance give {:.2f}", ir.sampen(rr / 1000, r=0.008))
    for r in (6, 10):
        assert ir.sampen(rr / 1000, r=r / 1000) == ir.sampen(rr, r=r, strict=True)


def test_the_ties(lesson):
    with lesson.prompt("ties") as prompt:
        prompt.says("exactly {:.2f} ms", 0.2 * lesson["rr"].std())
        for values in prompt.press(1)["compared"].values():
            assert (values[0] == values[1]).all()
        narrow = prompt.press(2, 1)["compared"].by_scale[:, 0]
        wide = prompt.press(2, 2)["compared"].by_scale[:, 0]
        prompt.says("goes from {:.2f} to {:.2f}", *narrow)
        prompt.says("only from {:.2f} to {:.2f}", *wide)


def test_the_noise(lesson):
    quiet, quiet_by_half, loud, loud_by_half = printed(lesson, r"(\S+) by (?:the whole SD|its own)")
    assert loud - quiet > 0.4 > 0.2 > abs(loud_by_half - quiet_by_half)
    with lesson.prompt("noise") as prompt:
        per_part = prompt.press(1)["compared"].by_scale
        prompt.says("rises from {:.2f} to {:.2f}", *per_part[:, -1])
    for seed in range(4):
        noise = np.random.default_rng(seed).normal(size=1200) * np.repeat([1, 2], 600)
        curves = compare(noise, own_sd=True).by_scale
        fixed, per_part = (curves[:, 0] - curves[:, -1]).values
        assert fixed > 3 * abs(per_part)


def test_the_odd_values(lesson):
    infinite, undefined, negative = printed(lesson, r"repeat: +(\S+)")
    assert infinite == np.inf
    assert np.isnan(undefined)
    assert negative == pytest.approx(np.log(10 / 11), abs=0.001)
    lesson.says("would report +{:.3f}", -negative)
    lesson.says("always {:.2f} times", 1 / np.log(2))


def test_exercise_1(lesson):
    solution = exercises(lesson.cells)["safe_tolerance"][1]
    with lesson.exercise("safe_tolerance") as exercise:
        safe_tolerance = exercise.solved["safe_tolerance"]
        examples = (safe_tolerance(lesson["rr"].values, 12, strict) for strict in (True, False))
        lesson.says("return {:.0f} if they were strict, and {:.0f} if", *examples)
        same_r, safe_r = exercise.own_result["gaps"].values
        is_on_a_tick = exercise.own_result["tolerances"] % 4 == 0
        assert ((same_r > 1e-9) == is_on_a_tick).all()
        assert same_r.argmax() == is_on_a_tick.argmax()
        assert safe_r == pytest.approx(0)
        for right, wrong, hint in (
            ("strict and ticks * tick == r", "False", "one tick is lost"),
            ("strict and ", "", "only under the strict rule"),
            (" and ticks * tick == r", "", "exactly a whole number"),
            ("(ticks + 0.5)", "ticks", "Add half a tick"),
            ("r // tick", "round(r / tick)", "down"),
            ("(ticks + 0.5) * tick", "ticks + 0.5", "Multiply"),
            ("(ticks + 0.5) * tick", "ticks * tick + 0.5", "half of one unit"),
            ("np.diff(levels).min()", "4", "ticks of 5"),
        ):
            exercise.rejects(solution.replace(right, wrong), hint)


def test_the_retired_exercise_on_one_safe_tolerance(lesson):
    for r in (10, 11.9):
        lesson13.safe_r(r, lesson["rr"])
    for r, hint in ((8, "exactly 8"), (12, "exactly 12"), (14, "less than 12"), (0.01, "in ms")):
        with pytest.raises(NotYetError, match=hint):
            lesson13.safe_r(r, lesson["rr"])


def test_exercise_2(lesson):
    with lesson.exercise("home_made") as exercise:
        assert ir.correlation_sum(lesson["x"], [2, 3], 7).min() == 1
        exercise.says("it prints {:.2f}", exercise.solved["home_made"])
        exercise.accepts("home_made = 0.2")
        exercise.rejects("home_made = 0", "divides the counts")
        exercise.rejects("home_made = np.log(11 / 10)", "Count the pairs")
        exercise.rejects("home_made = 55 / 45", "logarithm")
        exercise.rejects("home_made = -0.2", "upside down")


def test_exercise_3(lesson):
    with lesson.exercise("predicted") as exercise:
        assert ir.sampen(lesson["x"], r=2, strict=True) / np.log(2) == pytest.approx(1)
        exercise.says("will print {:.2f}", exercise.solved["predicted"])
        exercise.accepts("predicted = 1.85 * 1.44")
        exercise.rejects("predicted = 1.40", "this library's value")
        exercise.rejects("predicted = 1.85", "look at the units")
        in_bits = float(ir.sampen(lesson["x"], r=2)) / np.log(2)
        exercise.rejects("predicted = ir.sampen(rr, r=8) / np.log(2)", f"gives {in_bits:.2f} for x")
        exercise.rejects("predicted = 1.85 * np.log(2)", "divide by ln 2")


def test_the_retired_exercise_on_a_negative_apen():
    lesson13.very_negative([1, 2, 3])
    mistakes = {"shorter one": [1, 2, 3, 4], "only itself": [1, 1, 1], "too short": [1, 2]}
    for hint, answer in mistakes.items():
        with pytest.raises(NotYetError, match=hint):
            lesson13.very_negative(answer)
