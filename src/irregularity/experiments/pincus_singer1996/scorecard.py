"""The claims of the paper and the talk, each computed."""

from collections.abc import Iterator

import numpy as np

from irregularity import binary
from irregularity.binary.strings import as_strings, spell
from irregularity.experiments.claims import Claim, bounded, near, scored
from irregularity.experiments.pincus_singer1996 import applications, strings
from irregularity.experiments.pincus_singer1996.coupling import coupled_maps

NESTED = (
    "Read literally, Definition 3 has no solution at N = 6 or 12. We maximise one order after "
    "another."
)
OURS = "The construction is our own."


def _chaitin(_seed: int) -> Iterator[Claim]:
    pair = [strings.CHAITIN_A, strings.CHAITIN_B]
    yield near(
        "Talk, Chaitin example",
        "ApEn(1) of strings A and B",
        [0, 0.6774],
        binary.apen(pair, form="conditional").values,
        1e-4,
        basis="corrected",
        note="The printed values are conditional entropies. Definition 1 gives "
        + " and ".join(f"{value:.6f}" for value in binary.apen(pair).values)
        + ".",
    )


def _short_strings(_seed: int) -> Iterator[Claim]:
    where = "Example after Definition 3"
    values = [binary.max_apen(5, 0).value, binary.max_apen(5, 1).value, float(binary.apen("10110"))]
    yield near(
        where, "N = 5: the two maxima, and ApEn(1) of 10110", [0.673, 0.7133, 0.3667], values, 5e-5
    )
    five = binary.maximally_irregular(5)
    printed, ours = "00110 01100 10011 11001", " ".join(map(spell, five))
    yield Claim(where, "The 5-random strings", printed, ours, "the same", printed == ours)
    counts = [len(binary.maximally_irregular(5, m=0)), len(binary.generators(five))]
    yield near(where, "N = 5: {0, 5}-random strings, and generators", [20, 1], counts, 0)
    counts = [len(binary.maximally_irregular(6, m=m)) for m in (0, 1)]
    yield near(
        where,
        "N = 6: {0, 6}- and 6-random strings",
        [20, 12],
        counts,
        0,
        basis="corrected",
        note=NESTED,
    )
    array, six = as_strings(strings.ARRAY, 2), binary.maximally_irregular(6).tolist()
    yield near(
        "The 6 × 6 array",
        "Rows and columns that are 6-random",
        [6, 6],
        [sum(line in six for line in side.tolist()) for side in (array, array.T)],
        0,
        basis="corrected",
        note=NESTED,
    )
    even = strings.census().sel(N=slice(6, None, 2))
    yield bounded(
        "After Definition 4",
        "The share of N-random strings is below 1/√(πn), for N = 2n",
        "share over bound, N = 6 to 20",
        even["share"].sel(rule="nested") / even["bound"],
        below=1,
        printed="< 1",
        basis="corrected",
        note=NESTED,
    )
    pairs = {
        tuple(sorted(binary.block_counts(s, 2).values)) for s in binary.maximally_irregular(12)
    }
    yield near(
        "Application iv",
        "The counts of the four pairs in any 12-random string",
        [[2, 3, 3, 3]],
        sorted(pairs),
        0,
        basis="corrected",
        note=NESTED,
    )


def _sequences(_seed: int) -> Iterator[Claim]:
    n = 2**18
    yield near(
        "Theorem 1",
        "No sequence has only maximally irregular prefixes: survivors at N = 20",
        0,
        strings.maximal_prefixes()["survivors"].values[-1],
        0,
    )
    slow = binary.deficits(binary.slowly_converging(binary.digits("pi", n), 0.5)).sel(
        N=slice(1000, None)
    )
    yield bounded(
        "Theorem 3",
        "The construction keeps De above g(N) = N^−1/2",
        "De / g from N = 1,000, starting from π",
        slow["De"] * slow["N"] ** 0.5,
        above=1,
        printed="> 1",
        note="That π is normal is believed, and not proved.",
    )
    for growth, statement, bounds in (
        ("linear", "Blocks that grow slowly give a normal number", (-np.inf, 1e-4)),
        ("exponential", "Exponential growth allows toxic excursions", (1e-3, np.inf)),
    ):
        late = binary.deficits(binary.normal_number(n, growth, blocks="front-loaded"))
        yield bounded(
            "Talk, recipe",
            statement,
            "largest def_0 from N = 2^17 to 2^18",
            late["deficit"].sel(m=0, N=slice(n // 2, None)).max(),
            above=bounds[0],
            below=bounds[1],
            basis="other data",
            note="The front-loaded blocks are our own.",
        )


def _applications(seed: int) -> Iterator[Claim]:
    medians = np.array(
        [applications.sources(n, seed=seed)["De"].median("replicate") for n in (25, 50, 100)]
    )
    ratios = medians / medians[:, :1]
    where = "Application iii"
    yield bounded(
        where,
        "Good congruential generators are as irregular as a coin at N = 25, 50 and 100",
        "median De over a coin's",
        ratios[:, 1:3],
        above=0.8,
        below=1.25,
        basis="other data",
    )
    yield bounded(
        where,
        "ApEn exposes a bad one at the same lengths",
        "median De over a coin's, multiplier 3",
        ratios[:, 3],
        above=1.25,
        basis="other data",
    )
    deck = applications.riffles(seed=seed)
    yield bounded(
        "Application iv",
        "Well-shuffled decks should have 12-random ups and downs",
        "share of perfectly shuffled decks",
        deck["uniform_maximal"],
        above=0.5,
        disputed=True,
        note="The paper sets it as a requirement. Most uniform shuffles fail it, as ups and downs "
        "tend to alternate.",
    )
    square = applications.latin_square(5, "knight's move")
    yield near(
        "Talk, arrays",
        "ApEn exposes a systematic Latin square: 0 in all four directions",
        [0] * 4,
        square["apen"].values,
        1e-12,
        basis="other data",
        note=OURS,
    )
    pair = coupled_maps(seed=seed)
    yield bounded(
        "Definition 5",
        "Cross-ApEn extends to real series, and falls as two signals lock",
        "uncoupled less locked",
        pair["floored"][0] - pair["floored"][-1],
        above=0,
        basis="other data",
        note=OURS,
    )


def _chi_square(seed: int) -> Iterator[Claim]:
    where = "Talk, χ² limit"
    results = [binary.nist_test("0100110101", 3), binary.nist_test(binary.digits("pi", 100), 2)]
    results += [binary.nist_test(binary.digits(name, 10**6), 10) for name in ("pi", "e")]
    yield near(
        where,
        "The four p-values of NIST SP 800-22, as third parties quote them",
        [0.261961, 0.235301, 0.361595, 0.700073],
        [result.pvalue for result in results],
        5e-7,
    )
    notes = ("The runs test is built for this flaw.", "", "The runs test ignores a bias by design.")
    for flaw, note in zip(applications.FLAWS, notes, strict=True):
        caught = applications.power(50, 2, flaw, seed=seed)["power"].sel(chance=0.7).values
        yield bounded(
            "Talk, power",
            f"On 50 bits ApEn beats the runs test, if the coin {flaw} 70% of the time",
            "ApEn's power less the runs test's",
            caught[0] - caught[1],
            above=0,
            basis="other data",
            disputed=flaw == applications.FLAWS[0],
            note=note,
        )


def claims(seed: int = 0) -> list[Claim]:
    """Compute each claim of the paper and the talk, and compare it with what is printed."""
    return scored([_chaitin, _short_strings, _sequences, _applications, _chi_square], seed)
