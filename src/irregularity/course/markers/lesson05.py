"""The exercises of lesson 5, on short strings."""

from collections import Counter
from typing import Any

import numpy as np
from scipy.special import entr

from irregularity import binary
from irregularity.course.marking import expect, expect_function, number, require
from irregularity.course.string_marking import letters


def counted_apen(answer: Any) -> None:
    """Check ApEn(1) of seven bits, computed by hand."""
    string = "0001001"
    order_0, right = binary.apen(string, [0, 1]).values
    conditional = binary.apen(string, form="conditional")
    mistakes = {
        "That is the entropy of the pairs. There is one more step.": order_0 + right,
        "The sign is wrong. Which entropy is subtracted from which?": -right,
        "That is the entropy of the symbols, or ApEn in bits. Use pairs too, and ln.": order_0,
        "That is the conditional form. The definition counts all seven symbols.": conditional,
    }
    hint = "The pairs overlap, so there are six. Find their entropy, and that of the seven symbols."
    expect(number(answer), right, 0.006, hint, mistakes)


def twelve_random(answer: Any) -> None:
    """Check a string of 12 bits, which must be maximally irregular."""
    bits = letters(answer, 12)
    require(bits.sum() == 6, f"It loses at order 0, as {bits.sum()} of its 12 bits are 1s.")
    counts = binary.block_counts(bits, 2).to_series()
    listing = ", ".join(f"{block}: {count}" for block, count in counts.items())
    hint = f"It is balanced, but its pairs could be more even. Their counts are {listing}."
    require(binary.compare(bits, binary.maximally_irregular(12)[0]) == "equal", hint)


def rivals(answer: Any) -> None:
    """Check two strings, each of which must have the higher ApEn at some order."""
    is_pair = isinstance(answer, list | tuple | set | np.ndarray) and len(answer) == 2
    require(is_pair, "Give a list of two strings.")
    first, second = (letters(string, 8) for string in answer)
    verdict = binary.compare(first, second)
    require(verdict != "equal", "Those tie at both orders. Each must win at one.")
    winner = "first" if verdict == "more" else "second"
    hint = f"The {winner} is more random: it loses at no order. Can a balanced string be dull?"
    require(verdict == "incomparable", hint)


def gene(answer: Any) -> None:
    """Check a DNA string, which must contain each pair of letters exactly once."""
    counts = binary.block_counts(letters(answer, 17, "ACGT"), 2, alphabet="ACGT").to_series()
    repeated, missing = (", ".join(counts.index[mask]) for mask in (counts > 1, counts == 0))
    require(not missing, f"Used more than once: {repeated}. Never used: {missing}.")


def block_entropy(answer: Any) -> None:
    """Check a function that returns the Shannon entropy of a string's overlapping blocks."""

    def entropy(
        string: str, length: int, stop: int | None = None, step: int = 1, total: int | None = None
    ) -> float:
        starts = range(0, len(string) - length + 1 if stop is None else stop, step)
        counts = np.array([*Counter(string[start : start + length] for start in starts).values()])
        return float(entr(counts / (total or len(starts))).sum())

    trials = {
        f'"{string}" with length {length}': (string, length)
        for string, length in (("0010111", 1), ("110100011", 2), ("GATTACATTAG", 3))
    }
    mistakes = {
        "The last block is missing. Five symbols have four pairs.": lambda string, length: entropy(
            string, length, stop=len(string) - length
        ),
        "The last blocks run off the end, and are too short. Stop sooner.": (
            lambda string, length: entropy(string, length, stop=len(string))
        ),
        "The blocks overlap, so move along by one symbol at a time.": (
            lambda string, length: entropy(string, length, step=length)
        ),
        "Divide by the number of blocks, and not by the number of symbols.": (
            lambda string, length: entropy(string, length, total=len(string))
        ),
        "The sign is wrong. An entropy is never negative.": lambda *trial: -entropy(*trial),
        "That is in bits. Use the natural logarithm.": lambda *trial: entropy(*trial) / np.log(2),
    }
    expect_function(answer, entropy, trials, mistakes)
