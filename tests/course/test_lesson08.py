import numpy as np
import pytest

import irregularity as ir

from lessons import exercises


def test_the_climb(lesson):
    plain = [lesson["wave"], lesson["shuffled"]]
    lesson.says("was {:.2f} and {:.2f}", *(ir.sampen(series) for series in plain))
    for flat, climbing in zip(plain, lesson["series"].values(), strict=True):
        assert ir.sampen(climbing) < 0.4
        assert climbing.std() / flat.std() == pytest.approx(10, abs=0.5)
        assert 0.2 * climbing.std() > np.ptp(flat) / 2
        assert ir.sweep(climbing, r=0.2 * flat.std()).sampen_matches.item() < 15
        assert ir.control_entropy(climbing) == pytest.approx(ir.control_entropy(flat).item())
    assert ir.control_entropy(plain[0]) == 0
    assert ir.control_entropy(plain[1]) > 1.5


def test_the_letters_and_their_ceiling(lesson):
    signs = ir.symbolise([3, -1, 0, 5, -6], partition="sign")
    lesson.says("become {:.0f}, {:.0f}, {:.0f}, {:.0f}, {:.0f}", *signs.values)
    steps = lesson["steps"]
    lesson.says("and {:.2f} SD", (lesson["symbols"].cuts[2] - steps.mean()) / steps.std())
    for b in (2, 4, 8):
        assert ir.sampen(steps, symbols=b) == pytest.approx(np.log(b), abs=0.02)


def test_the_partitions(lesson):
    with lesson.prompt("letters") as prompt:
        study = prompt.press(1)["study"]
        assert (study.histogram > 0.04).sum() == 7
        assert study.by_window.std("time").max() < study.value_by_window.std("time").max() / 2
        assert study.share[[0, -1]].min() > 0.2
        assert (study.share < 0.05).sum() == 3
        prompt.says("over {:.0%} of the steps each", 0.2)
        prompt.says("under {:.0%}", 0.05)
        assert 0.01 < prompt.press(1, 2)["study"].share.std() < study.share.std()
        for window in (300, 200, 150):
            prompt.set(partition="sax", symbols=16, window=window)
            assert "⚠" not in prompt.caption
        assert prompt.press(2)["study"].control_entropy.median() == pytest.approx(1, abs=0.2)
        assert "⚠" not in prompt.caption
        prompt.press(2, 2)
        assert "Saturated" not in prompt.caption
        fraction = prompt.caption.split("Too few matches: ")[1].split()[0]
        prompt.says("it says that {} of the values", fraction)
        prompt.says("ln 16 = {:.2f}", np.log(16))


def test_the_hidden_parameter(lesson):
    with lesson.prompt("hidden") as prompt:
        opening = prompt.results["walk"]
        prompt.says("correlation of {:.2f}", prompt.press(1)["walk"].correlation[1])
        flat = prompt.press(1, 2)["walk"]
        for line in ("control_entropy", "realised"):
            assert flat[line].std() < opening[line].std() / 5
        two = prompt.press(2)["walk"]
        assert "Saturated" in prompt.caption
        assert two.control_entropy[two.p > 0.6].median() == pytest.approx(np.log(2), abs=0.02)
        prompt.says("ln 2 = {:.2f}", np.log(2))
        others = [prompt.press(3, button)["walk"] for button in (1, 2)]
        by_sampen, by_control = np.transpose([result.correlation for result in (opening, *others)])
        prompt.says("is {:.2f} or more", by_control.min())
        prompt.says("from {:.2f} to {:.2f} and then {:.2f}", *by_sampen)


def test_the_tent_map(lesson):
    paths = np.array([[0.11, 0.12]])
    for _ in range(6):
        paths = np.vstack([paths, 2 * np.minimum(paths[-1], 1 - paths[-1])])
    assert np.abs(np.diff(paths)).ravel() == pytest.approx(0.01 * 2 ** np.arange(7))


def test_the_switch(lesson):
    with lesson.prompt("tent") as prompt:
        opening = prompt.results["switch"].sel(condition="corrupted")
        is_low = (opening.entropy.sel(measure="sampen").dropna("time") < 0.2).values
        plunges = is_low[0] + (is_low[1:] & ~is_low[:-1]).sum()
        assert plunges == 5
        lesson.says("SE plunges five times")
        without_drift = prompt.press(1)["switch"]
        level = without_drift.fall.sel(condition="corrupted")
        prompt.says("SE falls by {:.1f} pooled SDs", level[0])
        assert f"SE falls by {level[0].item():.1f}" in prompt.caption
        prompt.says("fall of {:.1f} in the clean", without_drift.fall.sel(condition="clean")[0])
        clean, with_spikes = without_drift.signal.values
        assert with_spikes.std() > clean.std()
        cuts = ir.symbolise(with_spikes, 8).cuts
        entropy = ir.sampen(clean, partition=cuts, window=1000, step=50).to_pandas()
        before, after = entropy.loc[:12_499], entropy.loc[13_500:]
        pooled_sd = np.sqrt((before.var(ddof=0) + after.var(ddof=0)) / 2)
        prompt.says("would fall by {:.1f}", (before.mean() - after.mean()) / pooled_sd)
        assert level[0] == pytest.approx(level[1].item(), rel=0.2)
        spiky = prompt.press(2)["switch"].fall.sel(condition="corrupted")
        prompt.says("from about {:.0f} pooled SDs to about {:.0f}", opening.fall[1], spiky[1])


def test_exercise_1(lesson):
    with lesson.exercise("spelt") as exercise:
        exercise.accepts("spelt = ir.symbolise([3, -1, 0, 5, -6, 1], partition=[-2, 0, 2])")
        exercise.rejects("spelt = [3, -1, 0, 5, -6, 1]", "Those are the increments")
        exercise.rejects("spelt = [4, 2, 3, 4, 1, 3]", "from 0")
        exercise.rejects("spelt = [3, 1, 1, 3, 0, 2]", "on a cut")
        exercise.rejects("spelt = [0, 2, 2, 0, 3, 1]", "later value")


def test_exercise_2(lesson):
    with lesson.exercise("step_symbols") as exercise:
        curve = exercise.own_result["my_entropy"].dropna("time")
        assert np.corrcoef(curve.time, curve)[0, 1] > 0.95
        assert (np.diff(ir.symbolise(exercise.own_result["changing"], 8)) == 0).mean() > 0.5
        solution = exercises(lesson.cells)["step_symbols"][1]
        exercise.accepts(solution.replace(">=", ">"))
        exercise.rejects(solution.replace("np.diff(x)", "x"), "increments first")
        exercise.rejects(solution.replace(" - steps.mean()", ""), "Subtract the mean")
        exercise.rejects(solution.replace(" / steps.std()", ""), "Divide by")
        exercise.rejects(solution.replace("steps.", "x."), "not those of x")
        exercise.rejects(solution.replace(">=", "<="), "reversed")


def test_exercise_3(lesson):
    with lesson.exercise("coin_walk_entropy") as exercise:
        exercise.says("ln 2 = {:.2f}", exercise.solved["coin_walk_entropy"])
        exercise.accepts("coin_walk_entropy = 0.7")
        exercise.rejects("coin_walk_entropy = np.log(8)", "the ceiling")
        exercise.rejects("coin_walk_entropy = 0.5", "fraction of matches")
        exercise.rejects("coin_walk_entropy = 1", "bits")


def test_the_checks_of_earlier_editions(lesson):
    walk = lesson["walk"]
    symbols_first = ir.sampen(np.diff(ir.symbolise(walk, 8)), r=0)
    assert ir.course.is_solved(8, "wrong_way", symbols_first, walk=walk)
    assert not ir.course.is_solved(8, "wrong_way", ir.control_entropy(walk, symbols=8), walk=walk)
    clean, line = ir.signals.tent(5000).values, np.linspace(0, 500, 5000)
    assert ir.course.is_solved(8, "tilted", clean + line, clean=clean)
    for wrong in (clean + 500, clean + line / 500, line):
        assert not ir.course.is_solved(8, "tilted", wrong, clean=clean)
