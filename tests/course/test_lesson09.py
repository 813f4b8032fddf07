import numpy as np
import pandas as pd
import pytest

import irregularity as ir
from irregularity.runtime.reliability import capture_warnings

from lessons import exercises
from support import DATA, needs_data

paper = ir.experiments.bollt2009


def roughness(line):
    return np.median(np.abs(np.diff(line[np.isfinite(line)])))


def correlation(first, second):
    return pd.Series(np.where(np.isfinite(first), first, np.nan)).corr(pd.Series(np.array(second)))


def minutes(line, is_chosen):
    return line.time.values[np.asarray(is_chosen)] / 60


def test_the_artefacts(lesson):
    rr, recorded = lesson["rr"], np.array([800, 790, 780 + 770, 760, 750])
    masked = ir.mask_artefacts(recorded, **lesson["limits"])
    assert np.isnan(np.diff(masked)).tolist() == [False, True, True, False]
    lesson.says("Leave it in | {}, {}, {}, {}", *np.diff(recorded))
    lesson.says("close up | {}, {}, {}", *np.diff(np.delete(recorded, 2)))
    assert rr.rolling(time=50).median().min() < rr[:50].median() / 2
    assert np.unique(rr.dropna("time") % 4) == [0]
    if lesson.simulated:
        assert rr.removed.count() == 0
    else:
        lesson.says("removes {} intervals", rr.removed.count())
        assert rr.time[rr.removed.notnull()].max() < 10


def test_size_alone_lowers_it(lesson):
    walk, entropy = lesson["random_walk"], lesson["entropy"].dropna("time")
    assert entropy.min() < entropy[0] / 3
    assert ir.control_entropy(4 * walk, r=8) < 0.2 < 2 < ir.control_entropy(40 * walk, r=8)
    assert ir.control_entropy(4 * walk) == ir.control_entropy(40 * walk)


def test_the_load(lesson):
    load = lesson["test"].power.rolling(time=20).mean().values[::10]

    def at_the_heaviest(tracked):
        return tracked.isel(time=np.nanargmax(np.where(tracked.fits, load, np.nan)))

    with lesson.prompt("load") as prompt:
        opening = prompt.results["tracked"]
        narrow = at_the_heaviest(prompt.press(1)["tracked"])
        assert narrow.control_entropy == narrow.rescaled
        assert 0.2 * narrow.spread < 4
        prompt.says("{} SD is itself less than {} ms", 0.2, 4)
    green, pink, spread = (opening[name] for name in ("control_entropy", "rescaled", "spread"))
    assert correlation(green, spread) > 0.9
    assert pink.median() > green.median() + 0.5
    first = green.dropna("time")[0]
    if lesson.simulated:
        lesson.says("from about {:.1f} to about {:.1f}", first, green.dropna("time")[-1])
        lesson.says("wanders about {:.0f}.", pink.median())
        return
    lesson.says("about {:.0f} ms at rest", spread.max().round(-1))
    lesson.says("to about {:.0f} ms", spread.median())
    lesson.says("from about {:.0f} to about {:.1f}", pink.max(), pink.min())
    radius = 0.2 * spread.dropna("time")
    crossings = [radius.time[radius < ms][0] for ms in (8, 4)]
    assert sorted(pink.diff("time").to_series().nlargest(3).index)[1:] == crossings
    assert green.sel(time=180, method="nearest") < 0.1
    assert len(np.unique(lesson["test"].power.sel(time=slice(1, 180)))) == 1
    assert pink.dropna("time")[-1] > 2 * pink.min()


@needs_data
def test_every_rider(monkeypatch):
    monkeypatch.setenv("IRREGULARITY_DATA", str(DATA))  # the simulated lesson may have moved it
    limits = {"low": 250, "high": 2000, "stray": 0.2}
    for subject in range(1, 19):
        test = ir.datasets.exercise_test(subject)
        tracked = paper.track(ir.mask_artefacts(test.rr, **limits), r=8, step=10)
        for line in (tracked.control_entropy, tracked.rescaled):
            assert correlation(line, test.power[::10]) < -0.2
        if subject == 11:
            assert np.ptp(minutes(tracked, tracked.fits & tracked.control_entropy.isnull())) > 2


def test_the_letters(lesson):
    power, medians = lesson["power"], lesson.shown_by("groupby")
    with lesson.prompt("letters") as prompt:
        sign, sax = (prompt.results[name].control_entropy for name in ("by_sign", "by_sax"))
        caption = prompt.caption
        assert abs(np.nanmean(np.diff(power))) < 0.1
        assert correlation(prompt.press(1)["by_sax"].control_entropy, sign) > 0.7
        assert roughness(prompt.press(2)["by_sax"].control_entropy) > roughness(sax)
        assert "Too few matches" in prompt.caption
    assert 0 < (sax > np.log(8)).mean() < 0.1
    if lesson.simulated:
        lesson.says("{:.2f} in the easier half, and {:.2f} in the harder", *medians.SAX)
        return
    lesson.says("lasts {:.0f} minutes", power.time[-1] / 60)
    lesson.says("range from {:.2f} to {:.2f}", sign.min(), sign.max())
    assert 45 < int(caption.split("Saturated: ")[1][:2]) < 55
    lesson.says("falls, from {:.2f} to {:.2f}", *medians["sign"])
    lesson.says("rises, from {:.2f} to {:.2f}", *medians.SAX)
    easier, harder = power.to_series().diff().abs().groupby(lesson["effort"]).median()
    assert harder > 1.5 * easier
    lesson.says("from minute {:.0f} to minute {:.0f},", *minutes(sax, sax < 1.5)[[0, -1]])
    lesson.says("exactly 0 for {} samples", (power.sel(time=slice(300, 360)) == 0).sum())
    without_zeros = paper.track(power.where(power > 0), symbols=8).control_entropy
    assert without_zeros.sel(time=slice(240, 420)).min() > sax.median()


def test_the_bands(lesson):
    def width(bands, window=201):
        return (bands.high - bands.low).sel(window=window).median().item()

    assert np.ptp([float(line) for line in lesson.printed.split("\n") if len(line) == 4]) > 0.1
    with lesson.prompt("bands") as prompt:
        bands = prompt.results["bands"]
        assert width(bands, 401) / width(bands) == pytest.approx(0.5, abs=0.07)
        worse = prompt.press(1)["bands"]
        prompt.says("still about {:.1f} wide", width(worse))
        prompt.says("the width is {:.0f}.", width(exact := prompt.press(2)["bands"]))
        assert (exact.high - exact.low).max() == 0
        rounded = None if lesson.simulated else prompt.set(noise=0.025)["bands"].sel(window=201)
    band = bands.sel(window=201)
    line = band.control_entropy.dropna("time")
    assert (abs(line - line.median()) < width(bands) / 2).mean() > 0.75
    lesson.says("for {:.0%} of", band.inside)
    if not lesson.simulated:
        lesson.says("only {:.0%} at 1,601", bands.inside[-1])
        below = minutes(band, band.control_entropy < band.low)
        lesson.says("From minute {:.0f} to minute {:.0f} it runs", below[0], below[-1])
        lesson.says("rises to {:.0%}", rounded.inside)


def test_the_monitor(lesson):
    with lesson.prompt("monitor") as prompt:
        start = prompt.results["arrived"].control_entropy
        assert prompt.press(1)["arrived"].control_entropy.isnull().all()
        assert "CE = undefined" in prompt.caption
        whole = prompt.press(2)["arrived"].control_entropy
        np.testing.assert_array_equal(whole[: len(start)], start)
    odd = lesson["power"].copy()
    odd[600:605] = 0
    changed = np.flatnonzero(abs(paper.replay(odd, len(odd)).control_entropy - whole) > 0)
    assert changed[[0, -1]] == pytest.approx([600, 800], abs=6)


def test_exercise_1(lesson):
    with lesson.exercise("runs_left") as exercise:
        exercise.rejects("runs_left = 17", "no gap")
        exercise.rejects("runs_left = 14", "two increments")
        exercise.rejects("runs_left = 15", "runs of two")
        exercise.rejects("runs_left = 4", "are lost")


def test_exercise_3(lesson):
    with lesson.exercise("shrinking") as exercise:
        walk = exercise.solved["shrinking"]
        by_sax = paper.track(walk, 1000, symbols=8).control_entropy.dropna("time")
        exercise.says("falls by about {:.0f} nat", by_sax[0] - by_sax[-1])
        steps = "np.random.default_rng(5).uniform(-1, 1, 4000)"
        exercise.accepts(f"shrinking = np.cumsum({steps} * np.repeat([2, 0.2], 2000))")
        exercise.rejects(f"shrinking = np.cumsum({steps})", "CE goes from")
        exercise.rejects(f"shrinking = {steps} * np.repeat([2, 0.2], 2000)", "cumsum")
        exercise.rejects(f"shrinking = np.cumsum({steps} * np.repeat([2, 0], 2000))", "be random")


def test_exercise_2(lesson):
    with lesson.exercise("error_band") as exercise:
        low, high = exercise.own_result["band"].values.T
        assert 0 < (high - low)[-1] < (high - low)[0] / 2
        solution = exercises(lesson.cells)["error_band"][1]
        exercise.accepts(solution.replace("sampen(np.diff(replicate)", "control_entropy(replicate"))
        exercise.rejects(solution.replace("2.5", "5").replace("97.5", "95"), "middle 90%")
        exercise.rejects(solution.replace("2.5", "0").replace("97.5", "100"), "whole range")
        exercise.rejects(solution.replace("np.diff(replicate)", "replicate"), "increments")
        exercise.rejects(solution.replace(" - row", ""), "is the same")
        exercise.rejects(solution.replace("- row", "+ row"), "adding")


def test_the_checks_of_earlier_editions(lesson):
    paused = pd.Series([5, 6, 5, 6, 5, 90, 91, 90], index=[0, 1, 2, 3, 4, 60, 61, 62])
    assert ir.course.is_solved(9, "marked", ir.mark_gaps(paused), paused=paused)
    for wrong in (paused, paused.reindex(range(63)).interpolate()):
        assert not ir.course.is_solved(9, "marked", wrong, paused=paused)
    power = lesson["power"]
    for cuts, is_right in (({"partition": lesson["stream"].cuts}, True), ({"symbols": 8}, False)):
        with capture_warnings():
            batch = ir.control_entropy(power[:1000], window=200, nan_policy="omit", **cuts)
        assert ir.course.is_solved(9, "batch", batch, power=power) == is_right
