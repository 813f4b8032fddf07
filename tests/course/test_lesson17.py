import numpy as np
import pytest

import irregularity as ir
from irregularity.course.markers import lesson17
from irregularity.course.marking import NotYetError
from irregularity.experiments.claims import rank_correlation

from lessons import exercises


def effect(results, measure="apen"):
    return float(results["compared"].effect.sel(measure=measure))


def test_the_hormone(lesson):
    with lesson.prompt("hormone") as prompt:
        shuffles, smooth = prompt.results["tested"], prompt.press(1)["tested"]
        assert smooth.observed < smooth.surrogates.mean() < shuffles.surrogates.mean()
        assert prompt.press(2, 1)["tested"].pvalue == smooth.pvalue
        doubled = prompt.press(2, 2)["tested"]
        wider = [float(prompt.set(r_sd=r_sd)["tested"].pvalue) for r_sd in prompt.stops("r_sd")[1:]]
        assert max(shuffles.pvalue, *wider) < 0.05 < smooth.pvalue
        prompt.says("are {:.3f}, {:.3f} and {:.3f}", shuffles.pvalue, smooth.pvalue, doubled.pvalue)


def test_cross_apen_by_hand(lesson):
    u, v, w = (lesson[name] for name in "uvw")
    for name in "uvw":
        lesson.says("{} | {} |", name, " ".join(lesson[name]))
    lesson.says("matches {} of the {} samples of w", w.count("0"), len(w))
    lesson.says("matches only {} of the {} neighbouring", w.count("01"), len(w) - 1)
    lesson.says('matches {} of 9, and "0 1" matches {} of 8', v.count("0"), v.count("01"))
    assert ir.cross_apen(u, w, m=1) == pytest.approx(np.log(2), abs=0.03)
    assert ir.cross_apen(u, v, m=1) == pytest.approx(0, abs=0.03)
    assert np.corrcoef([*map(int, u)], [*map(int, v)])[0, 1] == pytest.approx(-1)


def test_the_coupled_hormones(lesson):
    with lesson.prompt("coupled") as prompt:
        first = prompt.results
        assert effect(first) == effect(first, "cross_apen") == 1
        calm, loose = prompt.press(1, 1), prompt.press(1, 2)
        for name in ("mean", "sd"):
            assert np.allclose(first["measured"][name], calm["measured"][name])
        assert all(0.25 < effect(calm, name) < 0.75 for name in ("apen", "cross_apen"))
        assert np.allclose(loose["measured"].apen, calm["measured"].apen)
        prompt.says("higher in {:.0%} of pairs", effect(loose, "cross_apen"))


def test_a_weaker_link_matters_less_than_a_changed_shape():
    def cross(first, second):
        pair = first["driver"].values, second["follower"].values
        standardised = ((series - series.mean()) / series.std() for series in pair)
        return float(ir.cross_apen(*standardised, m=1, r=0.2, correction="floor"))

    orderly = [ir.signals.hormone_pair(seed=seed) for seed in range(12)]
    bursting = [ir.signals.hormone_pair(coupling=0.7, seed=seed) for seed in range(12)]
    partner, loose, stranger = (
        np.median(list(map(cross, orderly, followers)))
        for followers in (orderly, bursting, orderly[1:] + orderly[:1])
    )
    assert stranger - partner < (loose - partner) / 3


def test_the_breath(lesson):
    with lesson.prompt("breath") as prompt:
        for button in (1, 2, 3):
            correlation = prompt.press(1, button)["shifted"].correlation
        swing = correlation.sel(shift=slice(0, 5)).values
        assert np.count_nonzero(np.diff(np.sign(np.diff(swing)))) >= 2
        assert np.ptp(prompt.results["shifted"].cross_apen.values) < 0.02


def test_the_wrong_partners(lesson):
    medians = lesson.shown_by('"correlation"]]')
    entropy, correlation = medians.cross_apen, medians.correlation
    assert max(entropy["rotated"], entropy["another block"]) <= entropy["own"]
    assert entropy["shuffled"] > entropy["own"] + 0.5
    assert correlation["own"] > 3 * correlation.drop("own").max()
    partner, rotated = lesson["night"].correlation.values.reshape(4, -1)[:2]
    lesson.says("than the rotated one in all {} blocks", (partner > rotated).sum())


def test_the_mood(lesson):
    with lesson.prompt("mood") as prompt:
        cheer = prompt.results["measured"]
        assert (cheer.apen < cheer.shuffled).mean() > 0.6
        assert 45 < cheer.n.median() < 55
        fear = prompt.press(1)["measured"]
        traits = [rank_correlation(table.apen, table.neuroticism) for table in (cheer, fear)]
        prompt.says("from {:.2f} to {:.2f}", *traits)
        prompt.says("with the SD is {:.2f}", rank_correlation(fear.apen, fear.sd))
        if not lesson.simulated:
            assert fear.apen[fear.sd == 0].max() == pytest.approx(0)


def test_composition_by_hand(lesson):
    lesson.says("= {:.2f}.", ir.apen("AAAC", m=0))
    lesson.says("ln 4 = {:.2f}", ir.apen("ACGT", m=0))
    letters = list("ACGT" * 75)
    lesson.says("drops from {:.2f} to {:.0f},", *abs(ir.apen(letters, m=[0, 1]).values))
    assert np.ptp(ir.apen(np.random.default_rng(0).permutation(letters), m=[0, 1]).values) < 0.05


def test_the_dna(lesson):
    with lesson.prompt("dna") as prompt:
        first, shuffled = prompt.results, prompt.press(1)
        lesson.says(
            "in {:.0%} of pairs, but it is still higher in {:.0%}", effect(first), effect(shuffled)
        )
        fractions = first["measured"].at_share.groupby("group").mean().values
        lesson.says("with {:.0%} against {:.0%}", *fractions)


def test_exercise_1(lesson):
    solution = exercises(lesson.cells)["my_cross_apen"][1]
    with lesson.exercise("my_cross_apen") as exercise:
        in_step, delayed = exercise.own_result["curves"].values
        assert delayed == pytest.approx(in_step, abs=0.02)
        assert in_step[0] == pytest.approx(0, abs=0.01)
        assert in_step[-1] == pytest.approx(np.log(2), abs=0.1)
        for right, wrong, hint in (
            ("means[0] - means[1]", "means[1] - means[0]", "sign"),
            ("np.log(", "np.log2(", "in bits"),
            ("    means = []", "    means, second = [], first", "ApEn of the first"),
            ("len(second) - length + 1", "len(second) - length", "last candidate"),
            (" / len(candidates)", "", "each count"),
            ("len(candidates)", "len(second)", "number of candidates"),
            ("len(candidates)", "len(templates)", "not by the number of templates"),
        ):
            exercise.rejects(solution.replace(right, wrong), hint)


def test_the_retired_exercise_on_composition():
    lesson17.composition_by_hand(1.21)
    unweighted = np.log([2, 4, 8, 8]).mean()
    for answer, hint in ((-1.21, "minus that"), (1.75, "in bits"), (unweighted, "all eight")):
        with pytest.raises(NotYetError, match=hint):
            lesson17.composition_by_hand(answer)


def test_exercise_2(lesson):
    fear = lesson["fear"]
    with lesson.exercise("link_left") as exercise:
        right, before = exercise.solved["link_left"], rank_correlation(fear.apen, fear.neuroticism)
        exercise.says("It is {:.2f}, against {:.2f}", right, before)
        exercise.accepts(f"link_left = {right:.2f}")
        exercise.rejects("link_left = fear.shuffled.rank().corr(fear.apen.rank())", "two ApEns")
        exercise.rejects("link_left = fear.shuffled.mean()", "two columns")
        if not lesson.simulated:
            exercise.rejects(f"link_left = {before}", "before shuffling")
            assert rank_correlation(fear.sd, fear.neuroticism) > 0.4


def test_exercise_3(lesson):
    with lesson.exercise("order_alone") as exercise:
        compared = exercise.solved["compared"]
        right, low, high = compared.loc["drop", ["effect", "low", "high"]]
        exercise.says("is {:.2f}, with an interval from {:.2f} to {:.2f}", right, low, high)
        assert low < 0.5 < high
        exercise.accepts(f"order_alone = {right:.2f}")
        exercise.rejects(f"order_alone = {1 - right}", "other way round")
        exercise.rejects(f"order_alone = {compared.effect.apen}", "ApEn itself")
