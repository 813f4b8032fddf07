import itertools
import math

import numpy as np
import pytest

import irregularity as ir
from irregularity.experiments import pincus_singer1996 as paper
from irregularity.experiments.pincus_singer1996 import applications

from support import assert_close, failures


@pytest.mark.parametrize("seed", range(3))
def test_the_claims(seed):
    claims = paper.claims(seed)
    assert failures(claims) == [
        "On short binary strings, the ApEn test has more power than the runs test"
    ]
    assert [test.holds for test in claims[-1].evidence] == [False, True, True, None]
    undecided = [claim for claim in claims if claim.verdict == "inconclusive"]
    assert [claim.agrees for claim in undecided] == [True, True, True, None, True]


@pytest.mark.parametrize("cards", [5, 7, 8])
def test_the_fraction_of_maximal_decks_agrees_with_enumerating_permutations(cards):
    ups = np.diff(list(itertools.permutations(range(cards)))) > 0
    passing = set(map(tuple, ir.binary.maximally_irregular(cards - 1).tolist()))
    fraction = np.mean([tuple(row) in passing for row in ups.tolist()])
    assert_close(paper.riffles(cards, decks=1).uniform_maximal, fraction)


def test_one_13_card_deck_in_fourteen_is_maximally_irregular():
    assert paper.riffles(decks=1).uniform_maximal == pytest.approx(0.0714, abs=5e-5)


def test_a_riffle_at_most_doubles_the_rising_sequences():
    for riffles, deck in enumerate(paper.riffles().example.values):
        assert sorted(deck) == list(range(1, 14))
        assert 1 + (np.diff(np.argsort(deck)) < 0).sum() <= 2**riffles


@pytest.mark.parametrize("kind", applications.SQUARES)
def test_the_squares_are_latin(kind):
    square = paper.latin_square(9, kind).square.values
    assert all(sorted(line) == list(range(9)) for line in [*square, *square.T])


@pytest.mark.parametrize("flaw", applications.FLAWS)
def test_both_tests_reject_a_fair_coin_one_time_in_twenty(flaw):
    power = paper.power(20, flaw=flaw, replicates=20_000).power
    np.testing.assert_allclose(power.sel(chance=0.5), 0.05, atol=0.008)  # four standard errors


def test_cross_apen_of_fully_coupled_maps_equals_the_drivers_apen():
    pair = paper.coupled_maps()
    assert_close(pair.cross_apen.sel(coupling=1), pair.apen)


def test_maximal_prefixes_end_at_length_16_where_triples_start_to_count():
    survivors = paper.maximal_prefixes().survivors
    assert (survivors > 0).values.tolist() == [True] * 15 + [False] * 5


def test_a_repeating_string_beats_a_coin_at_one_order_only():
    explorer = ir.explorers.beat_a_coin("0011" * 5)
    verdict = explorer.results["verdict"]
    assert round(float(verdict.beats.sel(m=1)), 3) == 0.906
    assert verdict.beats.sel(m=2) < 0.001
    assert verdict.beats_overall < 0.001
    for m in (1, 2):
        explorer.set(m=m)
        assert "orders 0 to 2" in explorer._caption.value
        assert "beats a fair coin under 0.1% of the time" in explorer._caption.value


@pytest.mark.parametrize(
    ("string", "alphabet"), [("0110100", "01"), ("011", "01"), ("2011", "012")]
)
def test_against_a_coin_agrees_with_enumerating_every_string(string, alphabet):
    def deficits_of(text):
        result = ir.binary.deficits(text, at=[len(text)], alphabet=alphabet)
        return [*result.deficit.values[:, 0], result.De.item()]

    rivals = ["".join(letters) for letters in itertools.product(alphabet, repeat=len(string))]
    margins = (np.array([deficits_of(rival) for rival in rivals]) - deficits_of(string)).round(9)
    verdict = paper.against_a_coin(string, alphabet=alphabet)
    assert (verdict.exact, verdict.rivals) == (1, len(rivals))
    assert_close([*verdict.beats.values, verdict.beats_overall.item()], (margins > 0).mean(axis=0))
    assert_close([*verdict.ties.values, verdict.ties_overall.item()], (margins == 0).mean(axis=0))


def test_a_long_string_is_compared_with_a_random_sample():
    verdict = paper.against_a_coin("0011" * 10)
    assert (verdict.exact, verdict.rivals) == (0, 50_000)
    assert abs(verdict.ties.sel(m=0) - math.comb(40, 20) / 2**40) < 0.006  # 4 standard errors
    assert verdict.beats_overall < 0.001 < 0.9 < verdict.beats.sel(m=1)


def test_an_invalid_character_is_escaped_in_the_error():
    explorer = ir.explorers.beat_a_coin()
    explorer.set(string="01 <1")
    assert "'<' at position 3" in explorer.error
    assert "&lt;" in explorer._alert.value


def test_deficits_of_many_blocks_carry_their_counts_from_batch_to_batch():
    bits = ir.binary.digits("e", 600)
    ends = [40, 90, 200, 350, 600]
    actual = ir.binary.deficits(bits, 15, at=ends).apen.sel(m=15)  # two prefixes to a batch
    assert_close(actual, [float(ir.binary.apen(bits[:end], 15)) for end in ends])
