"""The claims about infinite sequences and limits, in Pincus and Singer (1996) and the talk.

A finite run can test a limit that names a value or a distribution for a stationary process. It
cannot decide a property of the tail of an infinite sequence, or a limit whose rate is left open.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np
import xarray as xr

from irregularity import binary, signals
from irregularity.binary.strings import StringLike
from irregularity.experiments.claims import (
    Claim,
    as_inconclusive,
    claim_bounded,
    claim_close,
    format_numbers,
)
from irregularity.experiments.pincus_singer1996 import limits
from irregularity.measures.apen import apen
from irregularity.runtime.arrays import LetterArray

DIGITS = 2**18
TAIL_NOTE = "No finite prefix can decide whether a number is normal."
LIMIT_LAWS = "Talk, limit laws"


def _second_half_deficits(digits: StringLike) -> xr.Dataset:
    """Return the deficits of 65 prefixes, from half of `DIGITS` digits to all of them."""
    return binary.deficits(digits, at=np.linspace(DIGITS // 2, DIGITS, 65).astype(int))


def _zero_square_positions(digits: LetterArray) -> LetterArray:
    """Set to 0 each digit whose position, counted from 1, is a perfect square."""
    return np.where(np.sqrt(np.arange(1, len(digits) + 1)) % 1 == 0, 0, digits)


def _normality_claim(where: str, statement: str, digits: StringLike, note: str) -> Claim:
    return as_inconclusive(
        claim_bounded(
            where,
            statement,
            "largest deficit De from N = 2^17 to 2^18",
            _second_half_deficits(digits)["De"].max(),
            below=1e-4,
            our_settings=True,
            note=f"{note} De covers blocks of 1 to 5 bits. {TAIL_NOTE}",
        )
    )


def normal_number_claims(_seed: int) -> Iterator[Claim]:
    """Test the constructions of normal numbers, on their first `DIGITS` digits."""
    normal = binary.normal_number(DIGITS, "linear")
    yield _normality_claim(
        "Talk, recipe",
        "Concatenating maximally irregular blocks of slowly growing length gives a normal number",
        normal,
        "The blocks are de Bruijn sequences, and the i-th has up to i bits.",
    )
    yield _normality_claim(
        "Theorem 2",
        "Changing a vanishing fraction of its digits leaves a normal number normal",
        _zero_square_positions(normal.values),
        "In the number from the talk's recipe, we set to 0 each digit whose position is a square.",
    )
    slow = binary.deficits(binary.slowly_converging(binary.digits("pi", DIGITS), 0.5))
    slow = slow.sel(N=slice(1000, None))
    yield as_inconclusive(
        claim_bounded(
            "Theorem 3",
            "The construction gives a normal number whose deficit De exceeds g(N) = 1/√N for "
            "arbitrarily large N",
            "De divided by g, from N = 1,000 to 2^18",
            slow["De"] * slow["N"] ** 0.5,
            above=1,
            below=16,
            printed="> 1",
            our_settings=True,
            note="We start from π, which is believed but not proved to be normal. The changed "
            "digits add about 8 g, and the upper bound of twice that checks that De falls. "
            f"{TAIL_NOTE}",
        )
    )
    front_loaded = _second_half_deficits(
        binary.normal_number(DIGITS, "exponential", blocks="front-loaded")
    )
    yield claim_bounded(
        "Talk, recipe",
        "If the blocks grow exponentially, the deficit can be large in the middle of a block",
        "largest deficit at m = 0, from N = 2^17 to 2^18",
        front_loaded["deficit"].sel(m=0).max(),
        above=1e-3,
        extra=True,
        note="We designed the blocks to show this, by placing their imbalance at the start.",
    )


def limit_law_claims(seed: int) -> Iterator[Claim]:
    """Test the limiting distributions of wrapped ApEn on simulated coins."""
    from scipy import stats  # Imported here because it is slow to import.

    fair = limits.limit_laws(0.5, 2, seed=seed)
    biased = limits.limit_laws(0.7, seed=seed)
    critical = round(float(stats.kstwo.isf(0.001, fair.sizes["replicate"])), 3)
    for statement, tosses, law, note in (
        (
            "On a finite alphabet, wrapped ApEn has a limiting χ² distribution",
            fair,
            stats.chi2(4),
            "We use a fair coin and m = 2, which gives 4 degrees of freedom.",
        ),
        (
            "Wrapped ApEn is asymptotically normal",
            biased,
            stats.norm(),
            "We use a coin that gives 70% ones, and m = 1. A fair coin has the χ² limit instead.",
        ),
    ):
        yield claim_bounded(
            LIMIT_LAWS,
            statement,
            "Kolmogorov-Smirnov distance",
            stats.kstest(tosses["scaled"].values[-1], law.cdf).statistic,
            below=critical,
            basis="other data",
            our_settings=True,
            note=f"The talk names no process. {note} The bound is the critical value at 0.1%, "
            "for 1,000 strings of 8,192 bits.",
        )
    gaps = abs(biased["apen"] - biased["wrapped"]).max("replicate").values
    yield claim_bounded(
        LIMIT_LAWS,
        "The difference between ApEn and its wrapped form vanishes as N grows",
        "factor by which the largest difference changes when N is multiplied by 8",
        gaps[1:] / gaps[:-1],
        below=0.25,
        basis="other data",
        our_settings=True,
        note="We use the biased coin, from N = 128. A difference proportional to 1/N gives 0.125.",
    )
    envelope = np.sqrt(2 * np.log(np.log(biased["N"])))
    inside = (abs(biased["scaled"]) < envelope).mean("replicate")
    yield Claim(
        LIMIT_LAWS,
        "Wrapped ApEn obeys the law of the iterated logarithm",
        "in words",
        "fraction of strings inside the envelope at N = 128, 1,024 and 8,192: "
        + format_numbers(inside, 3),
        "",
        None,
        "other data",
        "The law concerns the tail of an infinite sequence, so no finite run can test it.",
        withheld="inconclusive",
    )


def kolmogorov_sinai_claims(seed: int) -> Iterator[Claim]:
    """Compare ApEn of the logistic map with its Kolmogorov-Sinai entropy."""
    yield as_inconclusive(
        claim_close(
            LIMIT_LAWS,
            "For a deterministic system, ApEn tends to the Kolmogorov-Sinai entropy",
            math.log(2),
            apen(signals.logistic(50_000, 4.0, seed=seed), 4, 0.02),
            0.03,
            basis="other data",
            our_settings=True,
            note="We compare ApEn(4, 0.02, 50,000) of the logistic map at R = 4 with ln 2. The "
            "talk leaves open how m and r must change with N, so no one setting can decide it.",
        )
    )
