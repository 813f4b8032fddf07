import re

import numpy as np
import pytest

import irregularity as ir
from irregularity.course.markers import lesson16
from irregularity.course.marking import NotYetError
from irregularity.experiments import applications

from lessons import exercises


def effect(results, measure="apen"):
    return float(results["compared"].effect.sel(measure=measure))


def in_caption(prompt):
    """Return the finding in the caption, such as "lower in 62% of pairs (54% to 69%)"."""
    return re.search(r"lower in \d+% of pairs \(.*?\)", prompt.caption)[0]


def rhythmicity(series):
    """Return the highest autocorrelation after the first negative one, a measure of rhythm."""
    values = series.values - series.values.mean()
    autocovariance = np.correlate(values, values, "full")[len(values) - 1 :][:200]
    return autocovariance[np.argmax(autocovariance < 0) :].max() / autocovariance[0]


def test_the_tiny_study(lesson):
    well, ill = (
        group.entropy.to_numpy() for _, group in lesson["tiny"].groupby("group", sort=False)
    )
    wins = ill > well[:, None]
    for value, row in zip(well, wins, strict=True):
        lesson.says("well: {} | {} |", value, " | ".join(np.where(row, "yes", "no")))
    once = lesson.shown_by("compare_groups(tiny)").iloc[0]
    lesson.says("in {} of the {} pairs, which is {}", wins.sum(), wins.size, once.effect)
    lesson.says("from {} to {}. It includes 0.5", once.low, once.high)
    lesson.says("in {:.0%} of studies", once.pvalue)
    often = lesson.shown_by("subject=every_row").iloc[0]
    lesson.says(
        "still {}, but the interval has shrunk to {} to {}, and the p-value rounds to {:.0f}.",
        *often,
    )
    assert lesson.shown_by('subject="person"').iloc[0].equals(once)


def test_what_the_eeg_shows(lesson):
    assert lesson["seizure"].std() > 4 * lesson["between"].std()
    assert rhythmicity(lesson["seizure"]) > rhythmicity(lesson["between"])
    fair = lesson.shown_by('"F", "S"')
    assert fair.high.apen < 0.5
    if lesson.simulated:
        lesson.says("effect is {:.2f} and the SD's is {:.2f}", *fair.effect)
    else:
        lesson.says("ApEn's effect is {:.2f}", fair.effect.apen)
        lesson.says(
            "p-value is only {}. The SD's effect is {:.2f}", fair.pvalue.apen, fair.effect.sd
        )
    assert lesson.shown_by('"Z", "F"').effect.apen < 0.05


def test_the_seizure(lesson):
    with lesson.prompt("seizure") as prompt:
        assert effect(prompt.results, "sd") > 0.95
        fair, unfair = 1 - effect(prompt.reset()), 1 - effect(prompt.press(1))
        assert unfair > 0.98
        prompt.says("lower in {:.0%} of pairs with F, and in {:.0%} of pairs with Z", fair, unfair)


def test_what_the_births_show(lesson):
    comparison, means = lesson.shown_by('"normal pH"').loc["apen"], lesson.shown_by('"missing"')
    assert comparison.high < 0.5
    assert comparison.pvalue < 0.05
    assert means.sd["low pH"] > means.sd["normal pH"]
    if not lesson.simulated:
        lesson.says(
            "lack {:.0%} of their samples on average, and the others {:.0%}", *means.missing
        )
        births = lesson["births"]
        assert births.group[births.missing > 0.9].values.tolist() == ["low pH"] * 2


def test_gaps_tend_to_lower_apen(lesson):
    most_complete = lesson["births"].sortby("missing").record.values[:8]
    traces = np.array(
        [applications.labour_trace(record, simulated=lesson.simulated) for record in most_complete]
    )
    gappy = np.where(np.arange(1800) % 200 < 20, traces, np.nan)
    before, after = (ir.tabulate(data, "apen", length=1800).apen for data in (traces, gappy))
    assert after.mean() < before.mean()


def test_the_birth(lesson):
    with lesson.prompt("birth") as prompt:
        first, opening = prompt.results["compared"].sel(measure="apen"), in_caption(prompt)
        fixed = prompt.press(1)["compared"].sel(measure="apen")
        assert first.effect < fixed.effect < 0.5 < fixed.high
        prompt.says("ApEn was {}, and is now {}", opening, in_caption(prompt))
        whole = prompt.press(2)["compared"].sel(measure="apen")
        prompt.says("ApEn is {}", in_caption(prompt))
        if lesson.simulated:
            assert whole["count"].sum() == 29
        else:
            prompt.says("only {} births are left", whole["count"].sum())
            assert whole.high - whole.low > first.high - first.low


def test_what_the_gaits_show(lesson):
    comparison = lesson.shown_by('"walking", "jogging"').effect
    lesson.says("{:.0f} of the 12", 12 * comparison.control_entropy)
    lesson.says("The SD is higher in all {:.0f}", 12 * comparison.sd)
    if not lesson.simulated:
        lesson.says("the effect of {:.2f}", comparison.control_entropy)
    walking, jogging = lesson["gait"].per_step.values.reshape(2, -1)
    assert (jogging < walking).all()


def test_the_gait(lesson):
    with lesson.prompt("gait") as prompt:
        first = prompt.results
        resampled = prompt.press(1)
        assert effect(resampled, "control_entropy") == effect(first, "control_entropy")


def test_exercise_1(lesson):
    solution = exercises(lesson.cells)["effect_size"][1]
    with lesson.exercise("effect_size") as exercise:
        effect_size, tiny = exercise.solved["effect_size"], lesson["tiny"]
        library = ir.compare_groups(tiny).effect.entropy
        assert effect_size(tiny.entropy[:3], tiny.entropy[3:]) == pytest.approx(library)
        furthest = abs(exercise.own_result["effects"].values - 0.5).max(axis=0)
        assert furthest[0] >= 0.2 > furthest[-1]
        exercise.says("by {} or more", 0.2)
        for right, wrong, hint in (
            ("b > a", "a > b", "Reverse"),
            ("+= 0.5", "+= 0", "as nothing"),
            ("b > a", "b >= a", "whole win"),
            ("wins / pairs", "wins", "Divide"),
            ("len(first) * len", "len(first) + len", "multiply"),
        ):
            exercise.rejects(solution.replace(right, wrong), hint)


def test_the_retired_exercise_on_an_effect_by_hand():
    groups = [1.2, 1.5, 1.5, 1.9], [1.5, 1.7, 2.0, 2.2]
    lesson16.effect_by_hand(0.81, *groups)
    for wins, hint in ((3, "Turn the question"), (12, "as nothing"), (14, "as half")):
        with pytest.raises(NotYetError, match=hint):
            lesson16.effect_by_hand(wins / 16, *groups)


def test_exercise_2(lesson):
    with lesson.exercise("eyes_shut") as exercise:
        right = exercise.solved["eyes_shut"]
        exercise.says("The effect is {:.2f}", right.effect)
        assert right.high < 0.5
        if not lesson.simulated:
            assert right.effect < lesson.shown_by('"F", "S"').effect.apen
        exercise.accepts(f"eyes_shut = {right.round(2).tolist()}")
        exercise.rejects("eyes_shut = compare(brain, 'O', 'Z').iloc[0, :3]", "other way round")
        exercise.rejects("eyes_shut = compare(brain, 'Z', 'O').iloc[1, :3]", "row of the SD")
        exercise.rejects("eyes_shut = compare(brain, 'F', 'O').iloc[0, :3]", "only in the eyes")


def test_exercise_3(lesson):
    with lesson.exercise("false_alarms") as exercise:
        many, few = exercise.solved["false_alarms"]
        exercise.says("{} false alarms in 40 trials, and counting people gives {}.", many, few)
        exercise.accepts(f"false_alarms = {many}, {few}")
        exercise.rejects(f"false_alarms = {few}, {many}", "by segment first")
        exercise.rejects(f"false_alarms = {many}, {many}", "subject=")
