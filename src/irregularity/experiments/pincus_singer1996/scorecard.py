"""The scorecard of Pincus and Singer (1996) and of Pincus's talk: each claim, tested."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from irregularity import binary
from irregularity.binary.strings import as_strings, codes_to_text
from irregularity.experiments.claims import (
    Claim,
    as_illustrated,
    claim_bounded,
    claim_close,
    claim_from_tests,
    claim_observation,
    run_sections,
)
from irregularity.experiments.pincus_singer1996 import applications, limit_claims, strings
from irregularity.experiments.pincus_singer1996.coupling import coupled_maps
from irregularity.runtime.docstrings import fill_docstring

NESTED_NOTE = (
    "Read literally, Definition 3 has no solution at most even N. We maximise one order after "
    "another."
)
OUR_CONSTRUCTION_NOTE = "The construction is our own."
PROPOSED_NOTE = "The paper proposes such a test, and gives no result."
EXAMPLE = "Example after Definition 3"


def _chaitin_claims(_seed: int) -> Iterator[Claim]:
    pair = [strings.CHAITIN_A, strings.CHAITIN_B]
    yield claim_close(
        "Talk, Chaitin example",
        "ApEn(1) is 0 for the alternating string A, and 0.6774 for the irregular string B",
        [0, 0.6774],
        binary.apen(pair, form="conditional").values,
        1e-4,
        basis="corrected",
        note="The printed values are conditional entropies. Definition 1 gives "
        + " and ".join(f"{value:.6f}" for value in binary.apen(pair).values)
        + ".",
    )


def _five_bit_claim() -> Claim:
    values = [binary.max_apen(5, 0).value, binary.max_apen(5, 1).value, float(binary.apen("10110"))]
    maximal = binary.maximally_irregular(5)
    printed = "00110 01100 10011 11001"
    ours = " ".join(map(codes_to_text, maximal))
    tests = [
        claim_close(
            EXAMPLE,
            "The maxima of ApEn(0) and ApEn(1), and ApEn(1) of 10110, have the printed values",
            [0.673, 0.7133, 0.3667],
            values,
            5e-5,
        ),
        Claim(EXAMPLE, "The four strings are as listed", printed, ours, "exact", printed == ours),
        claim_close(
            EXAMPLE,
            "Twenty strings are {0, 5}-random, and one string generates all the 5-random ones",
            [20, 1],
            [len(binary.maximally_irregular(5, m=0)), len(binary.generators(maximal))],
            0,
        ),
    ]
    return claim_from_tests(EXAMPLE, "Four of the 32 strings of five bits are 5-random", tests)


def _short_string_claims(_seed: int) -> Iterator[Claim]:
    yield _five_bit_claim()
    nested: dict[str, Any] = {"basis": "corrected", "note": NESTED_NOTE}
    yield claim_close(
        EXAMPLE,
        "Of the strings of six bits, 20 are {0, 6}-random and 12 are 6-random",
        [20, 12],
        [len(binary.maximally_irregular(6, m=m)) for m in (0, 1)],
        0,
        **nested,
    )
    array = as_strings(strings.ARRAY, 2)
    maximal_6 = binary.maximally_irregular(6).tolist()
    yield claim_close(
        "The 6 × 6 array",
        "All six rows and all six columns of the array are 6-random",
        [6, 6],
        [sum(line in maximal_6 for line in lines.tolist()) for lines in (array, array.T)],
        0,
        **nested,
    )
    even = strings.census().sel(N=slice(6, None, 2))
    yield claim_bounded(
        "After Definition 4",
        "For N = 2n, the fraction of strings that are N-random is below 1/√(πn)",
        "fraction divided by the bound, for N = 6 to 20",
        even["share"].sel(rule="nested") / even["bound"],
        below=1,
        printed="< 1",
        **nested,
    )
    pairs = {
        tuple(sorted(binary.block_counts(string, 2).values))
        for string in binary.maximally_irregular(12)
    }
    yield claim_close(
        "Application iv",
        "In a 12-random string, one pair of bits occurs twice and the others three times each",
        [[2, 3, 3, 3]],
        sorted(pairs),
        0,
        **nested,
    )


def _prefix_claims(_seed: int) -> Iterator[Claim]:
    yield claim_close(
        "Theorem 1",
        "No infinite sequence has only maximally irregular prefixes",
        0,
        strings.maximal_prefixes()["survivors"].values[-1],
        0,
        basis="corrected",
        note="We count the strings of 20 bits whose prefixes are all maximally irregular. If "
        f"there are none, that proves the theorem. {NESTED_NOTE}",
    )


def _application_claims(seed: int) -> Iterator[Claim]:
    medians = np.array(
        [applications.sources(n, seed=seed)["De"].median("replicate") for n in (25, 50, 100)]
    )
    ratios = medians / medians[:, :1]
    where = "Application iii"
    yield claim_bounded(
        where,
        "Good congruential generators are as irregular as a coin at N = 25, 50 and 100",
        "median deficit De, divided by that of a coin",
        ratios[:, 1:3],
        above=0.8,
        below=1.25,
        extra=True,
        note=PROPOSED_NOTE,
    )
    yield claim_bounded(
        where,
        "A congruential generator with the multiplier 3 is less irregular at those lengths",
        "median deficit De, divided by that of a coin",
        ratios[:, 3],
        above=1.25,
        extra=True,
        note=PROPOSED_NOTE,
    )
    yield claim_observation(
        "Application iv",
        "The rises and falls of a maximally shuffled suit must form a 12-random string",
        "exact fraction of the 13! orders that do",
        applications.riffles(decks=1)["uniform_maximal"],
        note="The paper proposes this as a requirement, and does not say how many decks meet it.",
    )
    square = applications.latin_square(5, "knight's move")
    yield claim_close(
        "Talk, arrays",
        "ApEn of a systematic Latin square is 0 in all four directions",
        [0] * 4,
        square["apen"].values,
        1e-12,
        extra=True,
        note=OUR_CONSTRUCTION_NOTE,
    )
    pair = coupled_maps(seed=seed)
    yield claim_bounded(
        "Definition 5",
        "Cross-ApEn of two real-valued series falls as they synchronise",
        "cross-ApEn of the uncoupled pair, minus that of the synchronised pair",
        pair["floored"][0] - pair["floored"][-1],
        above=0,
        extra=True,
        note=OUR_CONSTRUCTION_NOTE,
    )


def _nist_claims(_seed: int) -> Iterator[Claim]:
    where = "Talk, χ² limit"
    results = [binary.nist_test("0100110101", 3), binary.nist_test(binary.digits("pi", 100), 2)]
    results += [binary.nist_test(binary.digits(name, 10**6), 10) for name in ("pi", "e")]
    yield claim_close(
        where,
        "The ApEn test gives the four p-values of NIST SP 800-22, as third parties quote them",
        [0.261961, 0.235301, 0.361595, 0.700073],
        [result.pvalue for result in results],
        5e-7,
        extra=True,
    )


def _power_test(flaw: str, m: int, note: str, seed: int) -> Claim:
    apen_power, runs_power = (
        applications.power(50, m, flaw, seed=seed)["power"].sel(chance=0.7).values
    )
    return Claim(
        "Talk, power",
        f"At m = {m}, it has more power against a coin that {flaw} 70% of the time",
        "in words",
        f"power of the ApEn test: {apen_power:.2f}; of the runs test: {runs_power:.2f}",
        "higher for ApEn",
        bool(apen_power > runs_power),
        "other data",
        note,
        disputed=flaw == applications.FLAWS[0],
        our_settings=True,
    )


def _power_claims(seed: int) -> Iterator[Claim]:
    notes = (
        "The runs test is designed for this flaw.",
        "The runs test sees only neighbouring bits.",
        "The runs test ignores a bias by design.",
    )
    tests = [
        _power_test(flaw, 2, note, seed)
        for flaw, note in zip(applications.FLAWS, notes, strict=True)
    ]
    retried = _power_test(
        applications.FLAWS[0], 1, "We tried this order, which suits the flaw, afterwards.", seed
    )
    passing = sum(bool(test.holds) for test in (tests[0], retried))
    yield claim_from_tests(
        "Talk, power",
        "On short binary strings, the ApEn test has more power than the runs test",
        [*tests, as_illustrated(retried, f"{passing} of 2 values of m")],
        note="The talk names no alternative to a fair coin, no m and no length. We use three "
        "flawed coins and strings of 50 bits.",
    )


SECTIONS = (
    _chaitin_claims,
    _short_string_claims,
    _prefix_claims,
    limit_claims.normal_number_claims,
    _application_claims,
    limit_claims.limit_law_claims,
    limit_claims.kolmogorov_sinai_claims,
    _nist_claims,
    _power_claims,
)


@fill_docstring()
def claims(seed: int = 0) -> list[Claim]:
    """Test the claims of Pincus and Singer (1996) and of Pincus's talk against computed values.

    This covers the worked examples, Theorems 1 to 3 and the proposed applications of Pincus and
    Singer (1996), and the example strings, limiting distributions and statistical tests of Pincus's
    talk "Randomness and serial irregularity".

    Parameters
    ----------
    %(seed)s

    Returns
    -------
    list of Claim
        One row for each claim, with the published value, the computed value, the rule that compares
        them, and the verdict.

    See Also
    --------
    experiments.Claim : The fields of a row.

    References
    ----------
    Pincus and Singer (1996), PNAS 93, 2083.
    https://doi.org/10.1073/pnas.93.5.2083

    Pincus, "Randomness and serial irregularity", slides of a talk.
    """
    return run_sections(SECTIONS, seed)
