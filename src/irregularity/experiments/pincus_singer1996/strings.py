"""Short strings: the ApEn of one string, and counts of the maximally irregular ones."""

from __future__ import annotations

import math

import numpy as np
import xarray as xr

from irregularity import binary
from irregularity.binary.entropy import FORMS
from irregularity.binary.maximal import RULES, Rule
from irregularity.binary.strings import (
    Alphabet,
    StringLike,
    alphabet_letters,
    as_string,
    codes_to_text,
)
from irregularity.experiments.labels import NATS
from irregularity.experiments.parameter_docs import STRING_PARAMETERS
from irregularity.runtime import checks, progress
from irregularity.runtime.docstrings import fill_docstring
from irregularity.runtime.reliability import deliberate_settings

# Chaitin's example of a regular and an irregular string, which the talk uses.
CHAITIN_A = "01010101010101010101"
CHAITIN_B = "01101100110111100010"
# The paper's 6 × 6 array, whose rows and columns are all maximally irregular.
ARRAY = ("110010", "011001", "101100", "100110", "010011", "001101")
DEFAULT_MAX_M = 3


@deliberate_settings
@checks.explain_keywords
@fill_docstring(STRING_PARAMETERS)
def profile(string: StringLike, m: int = 1, *, alphabet: Alphabet = 2) -> xr.Dataset:
    """Compute the block counts of one string, and its approximate entropy (ApEn) at each order.

    A block is a run of successive letters, and the order is the template length m. With the regular
    string `CHAITIN_A` and the irregular string `CHAITIN_B`, this reproduces the example in Pincus's
    talk "Randomness and serial irregularity". The highest values of ApEn are those of Definition 2
    in Pincus and Singer (1996).

    Parameters
    ----------
    %(string)s
    m : int, default 1
        Embedding dimension (order). Blocks of m + 1 letters are counted.
    %(alphabet)s

    Returns
    -------
    xarray.Dataset
        The dimension ``m`` runs from 0 to the larger of 3 and the argument `m`, as far as the
        length of the string allows.

        - ``letter`` (place): the string's letter codes.
        - ``count`` (block): how often each block of m + 1 letters occurs.
        - ``apen`` (form, m): ApEn in nats, in each of the three forms of
          `irregularity.binary.apen`, which differ in how they treat the end of the string.
        - ``highest`` (m): the highest ApEn of any string of this length, or NaN if that is not
          known exactly.
        - ``m_crit``: the highest order that Pincus and Singer use to compare strings of this
          length.

    See Also
    --------
    binary.apen, binary.block_counts, binary.max_apen

    References
    ----------
    Pincus and Singer (1996), PNAS 93, 2083.
    https://doi.org/10.1073/pnas.93.5.2083

    Pincus, "Randomness and serial irregularity", slides of a talk.
    """
    codes = as_string(string, alphabet)
    m = checks.integer("m", m, 0)
    counts = binary.block_counts(codes, m + 1, alphabet=alphabet)
    orders = list(range(min(max(DEFAULT_MAX_M, m), len(codes) - 1) + 1))
    values = [binary.apen(codes, orders, form=form, alphabet=alphabet).values for form in FORMS]
    maxima = [binary.max_apen(len(codes), order, alphabet=alphabet) for order in orders]
    return xr.Dataset(
        {
            "letter": ("place", codes),
            "count": counts,
            "apen": (("form", "m"), values, NATS),
            "highest": ("m", [value if exact else np.nan for value, exact in maxima], NATS),
            "m_crit": binary.m_crit(len(codes), alphabet=alphabet),
        },
        {"form": list(FORMS), "m": orders},
        {"alphabet": alphabet_letters(alphabet)},
    )


@deliberate_settings
@checks.explain_keywords
@fill_docstring(STRING_PARAMETERS)
def maximal_strings(n: int, rule: Rule = "nested", *, alphabet: Alphabet = 2) -> xr.Dataset:
    """Count the maximally irregular (N-random) strings of one length, and list their generators.

    A string is maximally irregular, or N-random, if it maximises approximate entropy (ApEn) among
    the strings of its length N, first at the template length (order) 0, then at order 1, and so on
    up to a limit that grows slowly with N. A generator is one string that represents all the
    strings that reversal and renaming of the letters turn into one another. Lengths 5 and 6
    reproduce the examples after Definition 3 in Pincus and Singer (1996).

    Parameters
    ----------
    n : int
        Length of the strings. Every string is tried, so `n` is at most 26 for two letters, and 13
        for four.
    rule : {'nested', 'literal'}, default 'nested'
        'nested' keeps the strings with the highest ApEn at order 0, then those among them with the
        highest ApEn at order 1, and so on. It reproduces the paper's counts. 'literal' follows
        Definition 3 as printed, and requires the highest ApEn among all strings at every order.
    %(alphabet)s

    Returns
    -------
    xarray.Dataset
        The coordinate ``generator`` holds each generator as text.

        - ``count``: the number of N-random strings.
        - ``letter`` (generator, place): the letter codes of each generator.

    See Also
    --------
    binary.maximally_irregular : List all the strings.
    census : Count them at each length.

    References
    ----------
    Pincus and Singer (1996), PNAS 93, 2083.
    https://doi.org/10.1073/pnas.93.5.2083
    """
    strings = binary.maximally_irregular(n, rule, alphabet=alphabet)
    generators = binary.generators(strings, alphabet=alphabet)
    return xr.Dataset(
        {"count": len(strings), "letter": (("generator", "place"), generators)},
        {"generator": np.array([codes_to_text(row, alphabet) for row in generators], str), "N": n},
        {"rule": rule, "alphabet": alphabet_letters(alphabet)},
    )


@deliberate_settings
@checks.explain_keywords
def census(longest: int = 20) -> xr.Dataset:
    """Count the maximally irregular (N-random) binary strings of each length.

    A string is maximally irregular, or N-random, if it maximises approximate entropy (ApEn) among
    the strings of its length N, first at the template length (order) 0, then at order 1, and so on
    up to a limit that grows slowly with N. This checks the upper bound on the proportion of such
    strings that follows Definition 4 in Pincus and Singer (1996).

    Parameters
    ----------
    longest : int, default 20
        The greatest length N, from 4 to 26. The lengths start at 4.

    Returns
    -------
    xarray.Dataset
        ``rule`` is "nested" or "literal", the two readings of the definition. "nested" compares at
        each order only the strings that were best at the lower orders, and "literal" compares all
        strings at every order.

        - ``count`` (rule, N): the number of N-random strings.
        - ``share`` (rule, N): their fraction of all 2^N strings.
        - ``balanced`` (N): the fraction of all strings whose numbers of zeros and ones differ by at
          most 1.
        - ``bound`` (N): 1/√(πn), the paper's bound on that fraction for even N = 2n.

    See Also
    --------
    maximal_strings : The strings of one length.

    References
    ----------
    Pincus and Singer (1996), PNAS 93, 2083.
    https://doi.org/10.1073/pnas.93.5.2083
    """
    lengths = list(range(4, checks.integer_between("longest", longest, 4, 26) + 1))
    counts = np.array(
        progress.map_with_progress(
            lengths, lambda n: [len(binary.maximally_irregular(n, rule)) for rule in RULES]
        )
    ).T
    return xr.Dataset(
        {
            "count": (("rule", "N"), counts),
            "share": (("rule", "N"), counts / 2.0 ** np.array(lengths)),
            "balanced": ("N", [math.comb(n, n // 2) * (1 + n % 2) / 2**n for n in lengths]),
            "bound": ("N", [1 / math.sqrt(math.pi * n / 2) for n in lengths]),
        },
        {"rule": list(RULES), "N": lengths},
    )


@deliberate_settings
@checks.explain_keywords
def maximal_prefixes(longest: int = 20) -> xr.Dataset:
    """Count the binary strings of which every prefix is maximally irregular (N-random).

    A string is maximally irregular, or N-random, if it maximises approximate entropy (ApEn) among
    the strings of its length N, first at the template length (order) 0, then at order 1, and so on
    up to a limit that grows slowly with N. A prefix is the first part of a string, of any length.
    This verifies Theorem 1 of Pincus and Singer (1996). Once the count reaches 0, no infinite
    sequence can have only N-random prefixes.

    Parameters
    ----------
    longest : int, default 20
        The greatest length N, from 1 to 26.

    Returns
    -------
    xarray.Dataset
        The variable ``survivors`` is the number of such strings at each length ``N``.

    See Also
    --------
    census : Count the N-random strings regardless of their prefixes.

    References
    ----------
    Pincus and Singer (1996), PNAS 93, 2083.
    https://doi.org/10.1073/pnas.93.5.2083
    """
    lengths = list(range(1, checks.integer_between("longest", longest, 1, 26) + 1))
    prefixes = {b""}
    survivors = []
    for n in lengths:
        candidates = map(bytes, binary.maximally_irregular(n)) if prefixes else ()
        prefixes = {string for string in candidates if string[:-1] in prefixes}
        survivors.append(len(prefixes))
    return xr.Dataset({"survivors": ("N", survivors)}, {"N": lengths})
