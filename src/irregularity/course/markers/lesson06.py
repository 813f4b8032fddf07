"""The exercises of lesson 6, on deficits and normal numbers."""

from typing import Any

import numpy as np
import xarray as xr
from scipy.special import entr

from irregularity import binary
from irregularity.course.marking import expect, expect_function, number, require
from irregularity.course.string_marking import letters
from irregularity.runtime.arrays import FloatArray


def _final_de(digits: xr.DataArray, alphabet: int) -> float:
    return float(binary.deficits(digits, at=[len(digits)], alphabet=alphabet)["De"][0])


def counted_deficit(answer: Any) -> None:
    """Check the deficit of eight bits at order 0, computed by hand."""
    string_apen = float(binary.apen("11101111", 0))
    right = binary.max_apen(8, 0).value - string_apen
    approximation = (6 / 8) ** 2 / 2
    mistakes = {
        "That is the string's own ApEn(0). How far is it below the best?": string_apen,
        "The sign is wrong. A deficit is the best ApEn minus the string's own.": -right,
        "That is the handy rule, for nearly equal counts. Use the entropies.": approximation,
        "That is in bits. Use the natural logarithm.": right / np.log(2),
    }
    hint = "Find the entropy of its fractions of 0s and 1s. Compare it with a balanced string's."
    expect(number(answer), right, 0.007, hint, mistakes)


def decimal_de(answer: Any) -> None:
    """Check the deficit De of the first 10,000 decimal digits of e."""
    bits, decimals = (binary.digits("e", 10_000, base) for base in (2, 10))
    mistakes = {
        "That is about De in base 2. Ask for the digits in base 10.": _final_de(bits, 2),
        "Those digits are bits, judged as if they were decimal. Set base too.": _final_de(bits, 10),
    }
    hint = "Pass base=10 to digits and alphabet=10 to deficits. Then take De at N = 10,000."
    expect(number(answer, variable="De"), _final_de(decimals, 10), 0.001, hint, mistakes)


def unfair(answer: Any) -> None:
    """Check a normal number in which about 80% of the prefixes have more zeros than ones."""
    bits = letters(answer, 50_000)
    is_irregular = binary.apen(bits, 2) > np.log(2) / 2  # no finite prefix can prove normality
    require(is_irregular, "Those bits are far too regular. Build them with normal_number.")
    fraction = float((binary.running_sum(bits) < 0).mean())
    advice = "Inside a negated piece, do the 0s or the 1s lead?"
    require(abs(fraction - 0.8) <= 0.08, f"The 0s lead {fraction:.0%} of the time. {advice}")


def share_of_ones(answer: Any) -> None:
    """Check the fraction of ones in the bits of π after `binary.slowly_converging`."""
    bits = binary.digits("pi", 100_000)
    slow = binary.slowly_converging(bits, 0.25)
    changed = (bits != slow).mean()
    mistakes = {
        "That is the fraction in π itself. Use the bits that the function returns.": bits.mean(),
        "That is the fraction of the bits that were changed. How many 1s are left?": changed,
        "That is the fraction of 0s.": 1 - slow.mean(),
    }
    hint = "Use 100,000 bits and 0.25. The mean of some bits is their fraction of 1s, from 0 to 1."
    expect(number(answer), slow.mean(), 0.005, hint, mistakes)


def prefix_deficits(answer: Any) -> None:
    """Check a function that returns ln 2 minus the entropy of each prefix of a binary string."""

    def entropies(bits: Any, lengths: Any) -> FloatArray:
        ones = np.array([bits[:n].mean() for n in lengths])
        return np.asarray(entr(ones) + entr(1 - ones))

    def deficits(bits: Any, lengths: Any) -> FloatArray:
        return np.asarray(np.log(2) - entropies(bits, lengths))

    trials = {
        f"the bits {text} with lengths {lengths}": (np.array([int(bit) for bit in text]), lengths)
        for text, lengths in (("1110100100", [2, 4, 6, 10]), ("000001001011", [4, 8, 12]))
    }
    mistakes = {
        "Those are the entropies. How far is each below ln 2?": entropies,
        "The sign is wrong. Subtract the entropy from ln 2.": lambda *trial: -deficits(*trial),
        "The entropy needs a minus sign before its sum.": (
            lambda *trial: np.log(2) + entropies(*trial)
        ),
        "That is in bits. Use the natural logarithm.": lambda *trial: deficits(*trial) / np.log(2),
        "That uses all the bits every time. Use only the first n.": (
            lambda bits, lengths: deficits(bits, [len(bits)] * len(lengths))
        ),
        "That uses one bit too many. The first n bits are bits[:n].": (
            lambda bits, lengths: deficits(bits, np.add(lengths, 1))
        ),
    }
    expect_function(answer, deficits, trials, mistakes)
