import numpy as np
import pytest

import irregularity as ir

from lessons import exercises

paper = ir.experiments.jones2008


def test_the_drummers(lesson):
    entropy, gain = lesson["waltz"].tH.values, lesson["waltz"].rH.values
    lesson.says("1/3 and 2/3, which is {:.2f} bits", entropy[0])
    lesson.says("{:.2f} − {:.2f} = {:.2f} bits", entropy[0], entropy[1], gain[1])
    lesson.says("the other {:.2f}", gain[2])
    steady, sloppy, shuffled = (column.to_numpy() for column in lesson["uncertainty"].values())
    assert [sloppy[0], shuffled[0]] == pytest.approx([steady[0]] * 2, abs=0.01)
    assert steady[2:] == pytest.approx(0)
    assert np.ptp(shuffled) < 0.01
    assert (np.diff(sloppy)[:6] < -0.01).all()
    assert sloppy[-1] > 0.4


def test_the_chain(lesson):
    with lesson.prompt("chain") as prompt:
        chain = prompt.press(1)
        assert chain["entropy"].tH.values == pytest.approx(lesson["waltz"].tH[:2], abs=0.001)
        prompt.says("leaves {:.2f} bits", chain["entropy"].tH[1])
        taps = np.diff(np.flatnonzero(chain["sample"] == 0)) - 1
        assert {1, 2, 3} <= set(taps)
        alternating = prompt.press(1, 2)
        assert np.diff(alternating["sample"]).all()
        assert alternating["entropy"].tH[1] == 0


def test_the_ecg(lesson):
    with lesson.prompt("ecg") as prompt:
        normal = prompt.press(1)["rr"].mean().item()
        paired = prompt.press(1, 2)["rr"]
        assert normal == pytest.approx((paired.min() + paired.max()).item() / 2, rel=0.05)
        assert paired[paired.label == "V"].max() < normal < paired[paired.label == "N"].min()


def test_the_four_letters(lesson):
    exact = lesson["exact"]
    assert exact.rH[1:].values == pytest.approx([0, 0.125, 0])
    lesson.says("entropy is {:.1f} bits", 2 - exact.rH_max[2])
    lesson.says("makes {:.3f} bits on average", exact.rH[2])
    with lesson.prompt("four_letters") as prompt:
        assert prompt.results["source"].information.max() < 0.001
        false = prompt.press(1)["source"].rH
        prompt.says("about {:.1f} bits", false[3])
        assert false[4] > 0.14
        assert prompt.press(1, 2)["source"].rH.max() < 0.002


def test_low_coverage_warns_of_false_gains(lesson):
    table = lesson["by_chance"].sel(m=slice(1, None))
    assert set(table.coverage.values.round(2)) == {0, 1}
    assert table.rH[table.coverage > 0.5].max() < 0.05 < table.rH[table.coverage < 0.5].min()


def test_the_toy_strings(lesson):
    normal, paired = (
        next(line for line in lesson.printed.splitlines() if line.startswith(name)).split()[1]
        for name in ("normal", "bigeminy")
    )
    assert {len(gap) for gap in normal.split("N")[1:-1]} == {7, 8}
    assert paired.replace("∅", "").startswith("VNVNV")
    gaps = [len(gap) for gap in paired.replace("V", "N").split("N")[1:-1]]
    assert max(gaps[1::2]) < min(gaps[::2])
    assert (lesson["string"] == "∅").mean() > 0.95


def test_the_shuffle(lesson):
    with lesson.prompt("shuffle") as prompt:
        near = prompt.results["fine"]
        assert near.shuffled.sum() > 0.8 * near.rH.sum()
        far = prompt.press(2)["fine"]
        hump = far.where(far.seconds > 1.2, drop=True).swap_dims(m="seconds")
        assert hump.rH.idxmax() == pytest.approx(1.6, abs=0.1)
        prompt.says("at about {:.1f} s", 1.6)
        assert hump.shuffled.max() < 0.2 * hump.rH.max()
        bias = (far.shuffled - far.renewal).values
        assert bias[-5:].mean() > 5 * abs(bias[30:35].mean())
        prompt.says("gives {:.4f} of the {:.4f} bits", near.renewal.sum(), near.rH.sum())
        prompt.says(
            "from {:.4f} to {:.4f}",
            *((result.rH - result.shuffled).sum() for result in (near, far)),
        )
        prompt.says("from {:.1%} to {:.1%}", near.coverage[-1], far.coverage[-1])
        usual, paired = near.intervals.idxmax("interval").values
        assert 0.8 < usual < 0.92
        lesson.says("before that, at {:.1f} s", 0.032 * near.rH.idxmax())
        lesson.says("Panel d peaks near {:.1f} s", paired)
        if lesson.simulated:
            other = prompt.set(order=35, record="bigeminy")["fine"]
            assert other.ventricular > 2 * near.ventricular


def test_the_ridge_of_a_sliding_window_is_lower_when_the_heart_is_faster(lesson):
    times = lesson["beats"].time.values
    ridge = ir.explorers.arrhythmia_in_time(lesson["beats"]).results["moving"].rH.idxmax("m")
    shorter = [np.quantile(np.diff(times[abs(times - t) < 900]), 0.25) for t in ridge.time.values]
    is_fast = shorter < np.median(shorter)
    assert ridge[is_fast].mean() < ridge[~is_fast].mean()


def test_exercise_1(lesson):
    with lesson.exercise("march_doubt") as exercise:
        exercise.says("average is {:.2f} bits", ir.transition_entropy("BTTT" * 999, 1).tH[1])
        exercise.accepts("march_doubt = 0.69")
        exercise.rejects("march_doubt = 0.92", "after a T alone")
        exercise.rejects("march_doubt = 0.46", "equally often")
        exercise.rejects("march_doubt = 0.12", "That is rH")
        exercise.rejects("march_doubt = 0.48", "nats")


def test_exercise_2(lesson):
    with lesson.exercise("context_entropy") as exercise:
        estimates = exercise.own_result["estimates"]
        exercise.says("near order {:.0f}, where", estimates.diff("order").idxmin())
        assert estimates[0] > 0.99
        assert estimates[-1] < 0.01
        solution = exercises(lesson.cells)["context_entropy"][1]
        exercise.rejects(solution.replace("log2", "log"), "nats")
        exercise.rejects(solution.replace("-weight", "weight"), "sign")
        exercise.rejects(solution.replace("/ contexts[context]", "/ (len(string) - m)"), "blocks")
        exercise.rejects(solution.replace("(len(string) - m)", "len(string)"), "no context")
        exercise.rejects(solution.replace("m : i]", "m : i + 1]"), "always 0")


def test_exercise_3(lesson):
    with lesson.exercise("late") as exercise:
        exercise.accepts("late = [0, 0, 0, 1, 0, 1, 1, 1] * 125")
        exercise.rejects("late = '01' * 500", "One letter")
        exercise.rejects("late = '0011' * 250", "second letter")
        exercise.rejects("late = '0' * 1000", "too little uncertainty")
        exercise.rejects("late = '0000100110101111' * 62 + '00001001'", "third letter")


def test_the_checks_of_earlier_editions(lesson):
    gains, coins = lesson["gains"], ir.binary.digits("random", 2000)
    assert ir.course.is_solved(10, "total_gain", gains.rH[11:].sum(), gains=gains)
    assert not ir.course.is_solved(10, "total_gain", gains.rH[10:].sum(), gains=gains)
    assert ir.course.is_solved(10, "false_order", 11, coins=coins)
    assert not ir.course.is_solved(10, "false_order", 10, coins=coins)
