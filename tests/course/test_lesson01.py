import numpy as np
import pytest

import irregularity as ir

from lessons import exercises


def during(result, rhythm):
    result = result.squeeze(drop=True)
    return result.where(result.rhythm == rhythm, drop=True)


def test_the_counts_by_hand(lesson):
    x = lesson["x"]
    assert lesson.shown_by("flatnonzero") == [0, 3, 6, 9]
    lesson.says("go on to {}, {} and {}", *x[[5, 8, 11]])
    assert ir.sampen(lesson["wave"]) < 0.05 < 1 < ir.sampen(lesson["shuffled"])


def test_the_tolerance(lesson):
    with lesson.prompt("tolerance") as prompt:
        widest = prompt.press(1)["working"]
        assert widest.share.min() == 1
        prompt.says("ApEn is {:.0f}.", widest.apen)
        assert prompt.set(r=6.9)["working"].share.min() < 1
        narrow = prompt.press(2)["working"]
        assert narrow.matches.max() == 1
        prompt.says("ApEn is {:.3f}", narrow.apen)


def test_the_pairs(lesson):
    with lesson.prompt("pairs") as prompt:
        pairs = prompt.press(1)["pairs"]
        prompt.says(
            "B = {} and A = {}, SampEn is ln 2 = {:.3f}", pairs.B[-1], pairs.A[-1], pairs.sampen
        )
        assert f"{float(pairs.sampen):.3f}" in prompt.caption
        assert pairs.sampen > ir.apen(lesson["x"], 2, 1)


def test_the_rhythms(lesson):
    def prediction_error(rr):
        """Return the error of the best straight-line forecast from the previous interval."""
        return rr.std() * np.sqrt(1 - np.corrcoef(rr[:-1], rr[1:])[0, 1] ** 2)

    with lesson.prompt("rhythms") as prompt:
        shown = prompt.results, prompt.press(1, 1), prompt.press(1, 2)
        normal, fibrillation, bigeminy = (results["rr"].values for results in shown)
        assert normal.std() < fibrillation.std() < bigeminy.std()
        assert prediction_error(fibrillation) > 2 * max(map(prediction_error, (normal, bigeminy)))


def test_the_heart(lesson):
    rr = lesson["rr"]
    onset = float(during(rr, "AFIB").time[0])
    with lesson.prompt("heart") as prompt:
        roughness, delay = [], []
        for results in (prompt.press(1, 1), prompt.reset(), prompt.press(1, 2)):
            line = during(results["along_time"].sampen, "AFIB")
            line = line[np.isfinite(line)]
            roughness.append(np.median(np.abs(np.diff(line))))
            delay.append(line.time[line > 0.9 * line.median()][0] - onset)
        assert roughness == sorted(roughness, reverse=True)
        assert delay == sorted(delay)
        lines = prompt.press(2)["along_time"]
        assert np.isfinite(during(lines.sampen, "AFIB")).mean() < 0.5
        prompt.says("ApEn falls to {:.2f}", abs(during(lines.apen, "AFIB").median()))
        assert during(lines.apen, "AFIB").median() < during(lines.apen, "N").median()


def test_what_the_record_shows(lesson):
    rr, medians = lesson["rr"], lesson.shown_by("groupby")
    assert float(during(rr, "AFIB").time[0]) == pytest.approx(7200, abs=180)
    assert during(rr, "AFIB").std() > 2 * during(rr, "N").std()
    if lesson.simulated:
        lesson.says("from about {:.2f} to {:.2f}", medians["N"], medians["AFIB"])
        return
    assert medians["N"] < 0.1 < 2 < medians["AFIB"]
    normal = during(rr, "N").to_series()
    off = (normal / normal.rolling(21, center=True).median() - 1).to_numpy()
    early, late = off < -0.15, off > 0.15
    assert 0.01 < (early | late).mean() < 0.05
    assert 2 * (early[:-1] & late[1:]).sum() > 0.5 * (early | late).sum()
    flutter = during(rr, "AFL")
    lesson.says("from {} beats", len(flutter))
    assert 3.5 * 3600 < flutter.time[0] < flutter.time[-1] < flutter.time[0] + 60
    after = ir.sampen(rr, window=300).sel(time=slice(3.5 * 3600, None))
    assert 200 < (after < 1).sum() < 400


def test_exercise_1(lesson):
    with lesson.exercise("my_apen") as exercise:
        solved = exercise.solved["my_apen"]
        exercise.says("is {:.2f}, as we found", solved(lesson["x"], 2, 1))
        shuffled = lesson["shuffled"]
        assert solved(shuffled, 3, 0.4) == pytest.approx(float(ir.apen(shuffled, 3, 0.4)))
        curve = exercise.own_result["curve"]
        assert curve.loc[2.1:].median() > curve.loc[:1.9].quantile(0.9)
        exercise.rejects("my_apen = lambda values, m, r: float(ir.apen(values, m, r))", "yourself")
        solution = exercises(lesson.cells)["my_apen"][1]
        for old, new, hint in (
            ("<= r", "< r", "exactly r"),
            ("np.abs(", "(", "negative"),
            ("- template)", "- templates[0])", "template 0"),
            (".max(", ".sum(", "largest difference"),
            ("np.mean(distances", "np.sum(distances", "counts of matches"),
            ("np.mean(np.log(", "np.log(np.mean(", "logarithms first"),
            ("np.log(", "np.log2(", "bits"),
            ("phi[m] - phi[m + 1]", "phi[m + 1] - phi[m]", "sign"),
        ):
            exercise.rejects(solution.replace(old, new), hint)


def test_exercise_2(lesson):
    with lesson.exercise("reordered") as exercise:
        exercise.accepts("reordered = sorted(rr.values[-1000:], reverse=True)")
        exercise.rejects("reordered = rr.values[-1000:][::-1]", "SampEn is still")
        exercise.rejects("reordered = np.sort(rr.values[:1000])", "other values")


def test_exercise_3(lesson):
    with lesson.exercise("own_sd") as exercise:
        medians = exercise.solved["own_sd"].groupby("rhythm").median().to_pandas()
        exercise.says("from {:.2f} to {:.2f}", medians["N"], medians["AFIB"])
        same = "rr, window=300, step=100, sd='window'"
        exercise.accepts(f"own_sd = ir.sweep({same})")
        exercise.accepts(f"own_sd = ir.sweep({same}).sampen")
        exercise.accepts(f"own_sd = ir.sampen({same}).dropna('time').values.round(2)")
        exercise.rejects("own_sd = entropy", "one r for the whole record")
        exercise.rejects(f"own_sd = ir.apen({same})", "That is ApEn")
        exercise.rejects(f"own_sd = ir.sampen({same}).groupby('rhythm').median()", "medians")


@pytest.mark.parametrize(
    ("answer", "verdict"), [(np.array([3.0]), "Right"), (2, "matches itself"), (1, "exactly r")]
)
def test_older_copies_can_still_check_their_exercise(answer, verdict, capsys):
    ir.course.check_exercise(1, "longer_matches", answer, x=[2, 5, 8, 3, 5, 7, 1, 6, 2, 2, 4, 8])
    assert verdict in capsys.readouterr().out
