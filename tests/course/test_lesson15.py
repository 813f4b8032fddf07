import numpy as np
import pytest

import irregularity as ir

import lessons


def patterns(values):
    ranks = np.lib.stride_tricks.sliding_window_view(values, 3).argsort().argsort()
    return ["".join("LMH"[rank] for rank in window) for window in ranks]


def test_the_patterns_by_hand(lesson):
    lesson.says("| pattern | {} |", " | ".join(patterns([3, 5, 8, 6, 7, 9, 4, 6])))
    assert lesson.printed.count(f" {ir.permutation_entropy([3, 5, 8, 6, 7, 9, 4, 6]):.2f}\n") == 3
    assert ir.permutation_entropy([1, 1, 2, 2, 3, 3]) == 0  # a tie is a rise


def test_the_weights(lesson):
    weights = np.exp(-(np.array([0.5, 1, 2]) ** 2))
    lesson.says("| 1 | {:.2f} | {:.2f} | {:.2f} |", *weights)
    lesson.says("weighs {:.2f}", weights[0])
    table = lesson.shown_by("both =")
    assert np.isnan(table.sampen[0.9])
    assert table.sampen[1] == table.sampen[1.9] != table.sampen[2]
    assert (np.diff(table.fuzzy_entropy) < 0).all()


def test_the_phrases_and_the_fluctuations(lesson):
    assert "0101010101 3 phrases\n0110100011 5 phrases" in lesson.printed
    white, walk = (line for line in lesson.printed.splitlines() if "alpha" in line)
    assert white.endswith("alpha 0.5")
    assert walk.endswith("alpha 1.5")


def test_distribution_entropy_and_a_short_memory(lesson):
    noise = lesson["noise"]
    assert ir.distribution_entropy(lesson["wave"]) > ir.distribution_entropy(noise)
    assert ir.dfa(lesson["wander"]).alpha > 1
    far = ir.dfa(ir.signals.ar1(100_000, 0.9), scales=[500, 1000, 2000, 4000])
    lesson.says("one near {:.1f} in very long boxes", far.alpha)


def test_the_scores(lesson):
    with lesson.prompt("scores") as prompt:
        (table,) = prompt.shown
        prompt.says("by {:.2f} to {:.2f}", *table.loc["sampen", ["wander", "chaos"]])
        prompt.says("by {:.2f} to {:.2f}", *table.loc["lempel_ziv", ["chaos", "wander"]])
        assert [*table.index[abs(table.chaos - table.noise) < 0.1]] == ["lempel_ziv", "dfa"]
        assert "HML" not in patterns(lesson["chaos"].values)
    lesson.says("{:.2f} against {:.2f}", *table.loc["permutation_entropy", ["wander", "noise"]])


def test_the_flaws(lesson):
    with lesson.prompt("flaws") as prompt:

        def moves(flaw):
            question = ["noise", "spikes", "drift", "rounding"].index(flaw) + 1
            results = prompt.press(question) if question > 1 else prompt.reset()
            moved = results["compared"].moved
            return moved.sel(amount=prompt.opening[flaw]).median("repeat").to_pandas()

        noise = moves("noise")
        assert prompt.opening["noise"] == 0.3
        assert noise.abs().idxmax() == "permutation_entropy"
        prompt.says("most, by {:.0f}%", noise["permutation_entropy"])
        prompt.says("only {:.0f}%", noise["dfa"])
        spikes = moves("spikes")
        prompt.says("a move of {:.0f}%", spikes["sampen"])
        assert spikes[["permutation_entropy", "lempel_ziv"]].abs().max() < 10
        drift = moves("drift")
        prompt.says("moves by {:.0f}%", drift["lempel_ziv"])
        assert abs(drift["permutation_entropy"]) < 5
        rounding = moves("rounding")
        prompt.says("to {:.0f}%", rounding["permutation_entropy"])
        assert rounding[["fuzzy_entropy", "dfa"]].abs().max() < 5
        assert all(abs(moved["distribution_entropy"]) > 150 for moved in (spikes, drift, rounding))
        compared = prompt.results["compared"]
        steps = abs(compared.shuffled / compared.clean - 1).to_pandas().sort_values()
        assert [*steps.index[:2]] == ["distribution_entropy", "permutation_entropy"]


def test_the_scales(lesson):
    def curves(results):
        return results["curve"].values, results["by_chance"].values.ravel()

    with lesson.prompt("scales") as prompt:
        series, shuffled = curves(prompt.results)
        for curve in (series, shuffled):
            prompt.says("both are near {:.1f}", curve[0])
        prompt.says("at {:.1f} against {:.1f}", series[19], shuffled[19])
        series, shuffled = curves(prompt.press(2))
        prompt.says("at {:.2f} against {:.2f}", series[19], shuffled[19])
        assert series[0] == pytest.approx(shuffled[0], abs=0.01)
        assert np.ptp(shuffled) < 0.05


def test_exercise_1(lesson):
    solution = lessons.exercises(lesson.cells)["ordinal_entropy"][1]
    with lesson.exercise("ordinal_entropy") as exercise:
        function = exercise.solved["ordinal_entropy"]
        lesson.says("you should get {:.2f}", function(np.array([3, 5, 8, 6, 7, 9, 4, 6]), 3))
        lesson.says("gives {} for 8, 6, 7", np.argsort([8, 6, 7]).tolist())
        for old, new, hint in [
            ("- m + 1", "- m", "last template"),
            ("len(values) - m + 1", "0, len(values) - m + 1, m", "overlap"),
            ("argsort", "sort", "Count orders"),
            ("np.log(", "np.log2(", "bits"),
            ("1 / p", "p", "sign"),
            ("    patterns = []", "    patterns, m = [], 3", "m = 3 only"),
        ]:
            exercise.rejects(solution.replace(old, new), hint)
        exercise.rejects("ordinal_entropy = ir.permutation_entropy", "library")
        noise, wander, chaos = (
            np.array([function(lesson[name].values, m) for m in range(2, 7)])
            for name in ("noise", "wander", "chaos")
        )
        assert (np.diff([noise - chaos, wander - chaos]) > 0).all()


def test_the_exercises_of_earlier_releases_are_still_checked():
    zigzag, long_wander = [1, 4, 2, 6, 3, 7, 5, 0], ir.signals.ar1(100_000, 0.9).values
    assert ir.course.is_solved(15, "zigzag_entropy", 1.01, zigzag=zigzag)
    assert not ir.course.is_solved(15, "zigzag_entropy", 1.46, zigzag=zigzag)
    assert ir.course.is_solved(15, "far_alpha", 0.54, long_wander=long_wander)
    assert not ir.course.is_solved(15, "far_alpha", 0.5, long_wander=long_wander)


def test_exercise_2(lesson):
    readings = np.array(lesson["readings"])
    lesson.says("the median, which is {:.0f}", np.median(readings))
    with lesson.exercise("phrases") as exercise:
        exercise.says("The string is {}", "".join(str(int(reading > 5)) for reading in readings))
        exercise.rejects("phrases = len(['0', '01', '0010011'])", "unfinished")
        exercise.rejects("phrases = len(['0', '01', '0010', '011', '11'])", "may run on")
        exercise.rejects("phrases = len(['0', '01', '00', '1', '001', '11', '1'])", "any earlier")
        exercise.rejects("phrases = ir.lempel_ziv(readings)", "normalised")


def test_exercise_3(lesson):
    values = [ir.sampen(lesson[name]) for name in ("before", "after", "recorded")]
    with lesson.exercise("choice") as exercise:
        exercise.says("from {:.2f} to {:.2f}, but it falls, to {:.2f}", *values)
        exercise.accepts("choice = 'Permutation entropy'")
        exercise.accepts("choice = ir.permutation_entropy")
        exercise.rejects("choice = 'sampen'", "the wrong way. The drift swells the SD")
        exercise.rejects("choice = 'fuzzy_entropy'", "shapes")
        exercise.rejects("choice = 'dispersion_entropy'", "bands")
        exercise.rejects("choice = 'Lempel-Ziv'", "median")
        exercise.rejects("choice = 'dfa'", "% of the true change")
        exercise.rejects("choice = 'apen'", "one of these names")
