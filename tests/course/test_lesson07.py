import itertools
import re

import numpy as np
import pytest
from scipy import stats

import irregularity as ir

import lessons


def test_the_generators(lesson):
    toy = lesson["generate"](36, 2, 13, 1)
    lesson.says("gives {}, {}, {}, and then {}", *toy[:4])
    lesson.says("after {} steps they start", len(set(toy)))
    assert (toy[12:] == toy[:-12]).all()
    large, small = map(float, re.findall(r"De = (\S+)", lesson.printed))
    assert large < small


def test_the_sources(lesson):
    with lesson.prompt("sources") as prompt:
        short = prompt.results["graded"]
        assert short.De.sel(source="fair coin").quantile(0.25) > 0.02
        before, after = (
            100 * graded.nearly.to_series() for graded in (short, prompt.press(1)["graded"])
        )
        coin, bad = after["fair coin"], ["multiplier 3", "multiplier 2"]
        prompt.says("{:.1f}% are now", coin)
        prompt.says("only {:.1f}% and {:.1f}%", *after[bad])
        assert (coin - after[bad] > before["fair coin"] - before[bad]).all()
        alike = after[["multiplier 48271", "multiplier 16807", "bootstrap"]]
        assert abs(alike - coin).max() < 4 < after["shuffle"] - coin
        prompt.says("wins, with {:.1f}%", after["shuffle"])
        prompt.says("bootstrap, at {:.1f}%", after["bootstrap"])
    by_three, by_two = (lesson["generate_bits"](5000, multiplier) for multiplier in (3, 2))
    assert (np.diff(by_three) == 0).mean() == pytest.approx(2 / 3, abs=0.02)
    assert (by_two[31:] == by_two[:-31]).all()


def test_the_cards(lesson):
    lesson.says("11, 3, 8, 5 gives {}{}{}", *(np.diff([11, 3, 8, 5]) > 0).astype(int))
    with lesson.prompt("riffles") as prompt:
        for button, percent in enumerate((0, 7, 7), 1):
            prompt.press(1, button)
            passing = re.search(r"([\d.]+)% of decks are", prompt.caption)[1]
            assert float(passing) == pytest.approx(percent, abs=1.5)
        for seed in (2, 1, 0):
            decks = prompt.set(riffles=1, seed=seed)["decks"]
            assert decks.maximal[1] == 0
            assert abs(decks.maximal[4:] - decks.uniform_maximal).max() < 0.015
            assert decks.maximal[3] < decks.uniform_maximal - 0.01
        prompt.says("After two riffles {:.1%} pass", decks.maximal[2])
        lesson.says("random decks, {:.0%} fail", 1 - decks.uniform_maximal)
        assert decks.uniform_maximal < len(ir.binary.maximally_irregular(12)) / 4096 < 0.1


def test_the_squares(lesson):
    assert lesson.shown_by("lattice_apen") == 0
    with lesson.prompt("squares") as prompt:
        knight = prompt.press(1)["square"]
        assert abs(knight.apen).max() < 1e-12
        cells = knight.square.values
        assert (cells[1:, 1:] != cells[:-1, :-1]).all()
        assert (cells[1:, :-1] != cells[:-1, 1:]).all()
        for seed in range(5):
            assert 0 < prompt.set(kind="shuffled", seed=seed)["square"].apen.max() < np.log(6)
        prompt.says("ln 7 = {:.2f}", np.log(7))


def test_six_tosses(lesson):
    pvalue = stats.binomtest(6, 6).pvalue
    lesson.says("2/64, or {:.3f}", pvalue)
    assert stats.binomtest(5, 6).pvalue > 0.05
    lesson.says("the probability of that is just {:.0%}", stats.binom.pmf([0, 6], 6, 0.7).sum())


def test_the_apen_test(lesson):
    assert lesson["fair_scores"].mean() == pytest.approx(4, abs=0.2)
    good, bad = np.array(re.findall(r"p = (\S+) by simulation, (\S+)", lesson.printed), float)
    assert good == pytest.approx(1 / 4, abs=0.03)
    assert 0.02 < bad.min() <= bad.max() < 0.05
    assert max(np.ptp(good), np.ptp(bad)) < 0.02


def test_the_power(lesson):
    with lesson.prompt("power") as prompt:

        def power(results):
            curves = results["power"].power
            assert curves.sel(chance=0.5).values == pytest.approx(0.05, abs=0.015)
            return curves.sel(chance=0.7).values

        best = power(prompt.results)[0]
        for button in (1, 2):
            worse = power(prompt.press(1, button))[0]
            prompt.says("from about {:.1f} to about {:.1f}", best, worse)
        prompt.says("about {1:.1f} against {0:.1f}", *power(prompt.press(2)))


def test_exercise_1(lesson):
    with lesson.exercise("lopsided_p") as exercise:
        exercise.says("That makes {:.3f}", stats.binomtest(7, 8).pvalue)
        exercise.accepts("lopsided_p = 0.07")
        exercise.rejects("lopsided_p = 0.035", "one direction")
        exercise.rejects("lopsided_p = 16 / 256", "more lopsided")
        exercise.rejects("lopsided_p = 8 / 256", "exactly seven")
        exercise.rejects("lopsided_p = 7.0", "percentage")


def test_exercise_2(lesson):
    with lesson.exercise("estimate_power") as exercise:
        solution = lessons.exercises(lesson.cells)["estimate_power"][1]
        exercise.accepts(solution.replace("< level", "<= level"))
        for right, wrong, hint in (
            (">=", ">", "A tie"),
            (">=", "<=", "high score"),
            ("< level", "> level", "that pass"),
            (" / len(flawed_scores)", "", "a count"),
            ("len(flawed_scores)", "len(null_scores)", "not of null"),
            ("< level", "< 0.05", "not always"),
        ):
            exercise.rejects(solution.replace(right, wrong), hint)
        draws = np.random.default_rng(1).random((1000, 100))
        fair, low, high = (
            exercise.solved["estimate_power"](
                lesson["fair_scores"], lesson["score"]((draws < heads).astype(int)), 0.05
            )
            for heads in (0.5, 0.6, 0.65)
        )
        assert fair == pytest.approx(0.05, abs=0.015)
        assert low < 0.5 < high


def test_the_check_of_zigzag_chance_still_works_in_older_copies(capsys):
    for answer, verdict in [
        (0.21, "Right"),
        (0.125, "a coin"),
        (0.417, "as well"),
        (0.167, "second card"),
    ]:
        ir.course.check_exercise(7, "zigzag_chance", answer)
        assert verdict in capsys.readouterr().out


def test_exercise_3(lesson):
    with lesson.exercise("sneaky") as exercise:
        exercise.says("It has {} runs", len([*itertools.groupby(exercise.solved["sneaky"])]))
        exercise.accepts("sneaky = [0, 0, 0, 1] * 16")
        exercise.rejects("sneaky = '01' * 32", "64 runs")
        exercise.rejects("sneaky = ir.binary.de_bruijn(6)", "The runs are right")


def test_the_check_of_false_alarms_still_works_in_older_copies(capsys):
    for answer, verdict in [
        (0.0, "Right"),
        (0.05, "sound test"),
        (1.0, "fraction that pass"),
    ]:
        ir.course.check_exercise(7, "false_alarms", answer)
        assert verdict in capsys.readouterr().out
