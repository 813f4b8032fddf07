import numpy as np
import pytest

import irregularity as ir
from irregularity.course.markers import lesson12
from irregularity.course.marking import NotYetError
from irregularity.experiments import jones2008

from lessons import exercises
from support import DATA, needs_data


def test_the_nine_shuffles(lesson):
    counts = []
    for line in lesson.printed.splitlines()[:2]:  # as the student counts them
        observed, shuffles = line.split("scores ")[1].split(". Its shuffles: ")
        counts.append(
            sum(float(score) <= float(observed) for score in shuffles.strip("[]").split())
        )
    assert counts[0] == 0
    lesson.says("For B there are {}.", counts[1])
    lesson.says("would happen {} times in 10", counts[1] + 1)
    lesson.says("p is {} for A, and {} for B", *((k + 1) / 10 for k in counts))
    assert ir.surrogate_test(lesson["a"], count=999).pvalue < 0.01
    assert lesson["test"].pvalue > 0.1


def test_the_copies(lesson):
    copies = lesson["copies"]
    assert not np.ptp(np.sort(copies, axis=0), axis=1).any()
    assert abs(copies.corr().loc["AR(1)", "IAAFT"]) < 0.3
    original, shuffled, iaaft = (copies[name].autocorr() for name in copies)
    assert iaaft == pytest.approx(original, abs=0.02)
    assert abs(shuffled) < 0.15 < original


def test_linear_memory(lesson):
    with lesson.prompt("linear") as prompt:
        shuffled = prompt.results["test"]
        assert shuffled.observed < shuffled.surrogates.min() - 0.1
        iaaft = prompt.press(1)["test"]
        middles = (test.surrogates.median() for test in (shuffled, iaaft))
        prompt.says("from around {:.1f} to around {:.1f}", *middles)
        assert iaaft.surrogates.min() < iaaft.observed < iaaft.surrogates.max()
        assert iaaft.pvalue > 0.5
        prompt.says("is over {}", 0.5)


def test_chaos(lesson):
    with lesson.prompt("chaotic") as prompt:
        test = prompt.press(1)["test"]
        assert test.observed < test.surrogates.min() - 0.3
        assert test.surrogates.median() == pytest.approx(2.1, abs=0.15)
        prompt.says("stay near {}", 2.1)
        prompt.says("is still {:.2f}", test.pvalue)


def test_the_false_alarms(lesson):
    assert 2 <= (lesson["pvalues"] <= 0.05).sum() <= 9


@needs_data
def test_the_chosen_record(lesson, monkeypatch):
    monkeypatch.setenv("IRREGULARITY_DATA", str(DATA))  # The story is the same for every student.
    present = jones2008.survey().present
    [chosen] = present.record[present.all("feature")].values
    assert chosen == jones2008.scorecard.RECORD
    lesson.says("We looked at {} records", len(present))
    lesson.says("in {}, {}, {} and {} of the {} records", *present.sum("record"), len(present))
    coverage = jones2008.coarsened(ir.datasets.beats("sddb", chosen)).coverage
    lesson.says("misses them, with {:.0%} and {:.0%}", *coverage[4:])


def test_the_interval(lesson):
    interval, runs = lesson["found"], lesson["runs"]
    lesson.says("by about {:.1f} to either side", np.ptp(runs) / 2)
    assert interval.low < lesson["long_run"] < interval.high
    assert (interval.high - interval.sampen) / interval.standard_error == pytest.approx(2, abs=0.2)
    lesson.says("about {:.0f} samples", 5 * round(500 / interval.blocks / 5))
    with pytest.warns(ir.ReliabilityWarning, match="too narrow"):
        ir.sampen_interval(lesson["linear"] + np.linspace(0, 10, 500))


def test_exercise_1(lesson):
    with lesson.exercise("p_by_hand") as exercise:
        exercise.says("p is {:.1f}", exercise.solved["p_by_hand"])
        exercise.rejects("p_by_hand = 0.2", "a tie")
        exercise.rejects("p_by_hand = 0.22", "add 1")
        exercise.rejects("p_by_hand = 0.9", "higher scores")


def test_exercise_2(lesson):
    solution = exercises(lesson.cells)["shuffle_test"][1]
    with lesson.exercise("shuffle_test") as exercise:
        curve = exercise.own_result["curve"].values
        assert np.ptp(curve[:5]) == 0
        exercise.says("p stays at {:.3f}", curve[0])
        assert curve[-2:].min() > 0.05
        exercise.accepts(solution.replace("permutation(values)", "permuted(values[::-1])"))
        for right, wrong, hint in (
            ("<=", "<", "A tie"),
            ("<=", ">=", "higher scores"),
            ("(k + 1) / (count + 1)", "k / count", "numerator and denominator"),
            ("(count + 1)", "count", "denominator too"),
            ("(k + 1)", "k", "numerator too"),
            ("permutation(values)", "choice(values, len(values))", "exactly once"),
            ("rng.permutation(values)", "values", "new shuffle"),
            ("score(values)", "values.mean()", "its own order"),
        ):
            exercise.rejects(solution.replace(right, wrong), hint)


def test_the_retired_exercise_on_the_standard_error():
    series = ir.signals.noise(500), ir.signals.noise(2000)
    short, long = (float(ir.sampen_interval(values).standard_error) for values in series)
    lesson12.narrower(round(short / long, 1), *series)
    for answer, hint in ((long / short, "upside down"), (2, "for a mean")):
        with pytest.raises(NotYetError, match=hint):
            lesson12.narrower(answer, *series)


def test_exercise_3(lesson):
    with lesson.exercise("fooled") as exercise:
        assert ir.surrogate_test(exercise.solved["fooled"], method="iaaft", count=19).pvalue == 0.05
        exercise.accepts("fooled = ir.signals.noise(1000, seed=3) * np.linspace(0, 5, 1000)")
        exercise.rejects("fooled = ir.signals.noise(1000)", "same SD")
        exercise.rejects("fooled = np.sort(ir.signals.noise(1000))", "Neighbours")
        exercise.rejects("fooled = ir.signals.noise(1000) + 1", "mean must be 0")


def test_the_retired_exercise_on_a_custom_score(lesson):
    chaotic = lesson["chaotic"]
    options = {"measure": lambda x: np.mean(np.diff(x) ** 3), "method": "iaaft", "count": 19}
    result = ir.surrogate_test(chaotic, **options, alternative="two-sided")
    lesson12.custom(result, chaotic)
    for answer, hint in (
        (result.pvalue, "whole result"),
        (ir.surrogate_test(chaotic, count=19), "another score"),
        (ir.surrogate_test(chaotic, **options | {"method": "shuffle"}), "not IAAFT"),
        (ir.surrogate_test(chaotic, **options), "one-sided"),
    ):
        with pytest.raises(NotYetError, match=hint):
            lesson12.custom(answer, chaotic)
