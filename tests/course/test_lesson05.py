import numpy as np
import pytest
from scipy import stats

import irregularity as ir
from irregularity.binary import apen, block_counts, maximally_irregular

import lessons


def test_the_counts_by_hand(lesson):
    first, second = (stats.entropy(block_counts("10110", length).values) for length in (1, 2))
    lesson.says("= {:.3f}.", first)
    lesson.says("H_2 = {:.3f}", second)
    lesson.says("holds {:.3f} nats of uncertainty", second)
    lesson.says("The other {:.3f}", apen("10110"))
    assert lesson.printed.count(f"= {second - first:.3f}") == 2
    lesson.says("ApEn(1) is {:.3f}", apen("11001"))
    assert lesson["a"].count("1") == 10
    regular, irregular = lesson.shown_by("apen([a, b]")
    assert -0.01 < regular < 0
    assert irregular == pytest.approx(np.log(2), abs=0.03)
    lengths = (4, 15, 16, 255, 256, 65_535, 65_536)
    assert [ir.binary.m_crit(n) for n in lengths] == [1, 1, 2, 2, 3, 3, 4]


def test_beating_a_coin(lesson):
    with lesson.prompt("coin") as prompt:
        assert prompt.opening["string"] == lesson["b"]
        results = prompt.press(1)
        prompt.says("it beats only {:.1%}", results["verdict"].beats_overall)
        assert results["profile"]["count"].sel(block=["00", "11"]).values.tolist() == [2, 2]
        assert results["profile"]["letter"].sum() == 10
        results = prompt.press(2)
        beats, ties = results["verdict"].beats, results["verdict"].ties
        prompt.says("beats {:.1%} of strings at order 0, and ties with the rest", beats[0])
        assert beats[0] + ties[0] == 1
        prompt.says("beats {:.1%} at order 1. At order 2 it collapses to {:.1%}", *beats[1:])
        assert (results["profile"]["count"] > 0).sum() == 4


def test_the_winners_of_five_and_six_bits(lesson):
    lesson.says("the {} that have three of one symbol", len(maximally_irregular(5, m=0)))
    winners = lesson.shown_by("maximally_irregular")
    assert len(winners) == 4
    assert ir.binary.generators(winners).tolist() == [[0, 0, 1, 1, 0]]
    lesson.says(
        "it scores {:.3f}, and the unbalanced 000110 scores {:.3f}", *apen(["001101", "000110"])
    )
    lesson.says("it finds {} strings of six bits", len(maximally_irregular(6)))
    assert len(maximally_irregular(6, "literal")) == 0


def test_the_maximal_strings(lesson):
    with lesson.prompt("maximal") as prompt:
        before, after = (int(prompt.press(1, button)["strings"]["count"]) for button in (1, 2))
        prompt.says("from {:,} to {:,}", before, after)
        prompt.says("from {:.0%} to {:.0%}", before / 2**15, after / 2**16)
        survivors = prompt.results["prefixes"].survivors
        prompt.says("no string of {} bits", survivors.N[survivors > 0][-1] + 1)
        even = prompt.results["census"].sel(N=slice(None, None, 2))
        assert (even.balanced.diff("N") < 0).all()
        assert (even.share <= even.balanced).all()


def test_cross_apen_by_hand(lesson):
    short, long = np.log(np.array([2, 2, 3, 3, 2]) / 5).mean(), np.log(1 / 4)
    assert block_counts("00110", 2).values.tolist() == [1] * 4
    lesson.says("logarithms is {:.3f}", short)
    lesson.says("ln(1/4), or {:.3f}", long)
    lesson.says("to the second is {:.3f}", short - long)
    assert lesson.shown_by("ir.cross_apen") == round(short - long, 3)


def test_the_coupled_signals(lesson):
    with lesson.prompt("coupling") as prompt:
        copy = prompt.press(1)["pair"].sel(coupling=1)
        assert float(copy.cross_apen) == pytest.approx(float(copy.apen))
        prompt.says("it is about {:.1f}", copy.cross_apen)
        pair = prompt.press(2)["pair"]
        prompt.says("from about {} up", pair.cross_apen.dropna("coupling").coupling[0])
        assert pair.unmatched[0] == 998 + 997
        prompt.says("the value is {:.2f}", abs(pair.floored[0]))


def test_exercise_1(lesson):
    with lesson.exercise("counted_apen") as exercise:
        worked = [exercise.solved[name] for name in ("h2", "h1", "counted_apen")]
        exercise.says("{:.3f} - {:.3f} = {:.3f}", *worked)
        exercise.accepts("counted_apen = 0.41")
        exercise.accepts("counted_apen = ir.binary.apen('0001001')")
        exercise.rejects("counted_apen = 1.01", "one more step")
        exercise.rejects("counted_apen = -0.41", "sign")
        exercise.rejects("counted_apen = 0.413 / np.log(2)", "in bits")
        exercise.rejects("counted_apen = 0.56", "conditional")


def test_exercise_2(lesson):
    with lesson.exercise("twelve_random") as exercise:
        winners = maximally_irregular(12)
        exercise.says("There are {} such strings", len(winners))
        for generator in ir.binary.generators(winners):
            assert sorted(block_counts(generator, 2).values) == [2, 3, 3, 3]
        exercise.accepts("twelve_random = '0000 1010 1111'")
        exercise.accepts("twelve_random = [1, 1, 0, 0] * 3")
        exercise.rejects("twelve_random = '01' * 6", "00: 0, 01: 6")
        exercise.rejects("twelve_random = '001100110010'", "order 0")
        exercise.rejects("twelve_random = 110011001100", "quotation marks")
        exercise.rejects("twelve_random = '0011'", "That has 4")


def test_exercise_3(lesson):
    with lesson.exercise("block_entropy") as exercise:
        solution = lessons.exercises(lesson.cells)["block_entropy"][1]
        exercise.accepts(solution.replace("totals.sum()", "(len(string) - length + 1)"))
        for right, wrong, hint in (
            ("length + 1", "length", "last block is missing"),
            (" - length + 1", "", "run off the end"),
            ("len(string) - length + 1", "0, len(string) - length + 1, length", "overlap"),
            ("totals.sum()", "len(string)", "number of blocks"),
            ("-np.sum", "np.sum", "sign"),
            ("np.log", "np.log2", "in bits"),
        ):
            exercise.rejects(solution.replace(right, wrong), hint)
        five, six = (exercise.solved["block_entropy"](lesson["b"], length) for length in (5, 6))
        exercise.says("falls to {:.2f} at order 5", six - five)
        assert six - five == pytest.approx(float(apen(lesson["b"], 5)))
        tosses = np.random.default_rng(0).integers(2, size=(500, 20))
        exercise.says("only about {:.1f} there", np.median(apen(tosses, 5)))


def test_the_check_of_rivals_still_works_in_older_copies(capsys):
    for answer, verdict in [
        (["01010101", "00010000"], "Right"),
        (["00001111", "11110000"], "tie"),
        (["00000000", "00110101"], "The second"),
        ("01010101", "two strings"),
    ]:
        ir.course.check_exercise(5, "rivals", answer)
        assert verdict in capsys.readouterr().out


def test_the_check_of_gene_still_works_in_older_copies(capsys):
    for answer, verdict in [
        ("ATTGTCTAGGCGACCAA", "Right"),
        ("aacagatccgctggtta", "Right"),
        ("AACAGATCCGCTGGTTT", "more than once: TT. Never used: TA"),
        ("ACGT" * 4, "That has 16"),
    ]:
        ir.course.check_exercise(5, "gene", answer)
        assert verdict in capsys.readouterr().out
