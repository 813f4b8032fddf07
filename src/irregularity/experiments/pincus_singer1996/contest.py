"""The comparison of one string with the strings that a fair coin produces."""

from __future__ import annotations

from functools import lru_cache

import numpy as np
import xarray as xr

from irregularity import binary
from irregularity.binary import census
from irregularity.binary.entropy import TIE_TOLERANCE, apen_of_rows
from irregularity.binary.maximal import MAX_SAMPLED_STRINGS, MIN_SAMPLED_STRINGS, SAMPLED_LETTERS
from irregularity.binary.strings import Alphabet, StringLike, alphabet_letters, as_string
from irregularity.experiments.labels import NATS
from irregularity.experiments.parameter_docs import STRING_PARAMETERS
from irregularity.runtime import checks
from irregularity.runtime.arrays import FloatArray, IntArray, LetterArray
from irregularity.runtime.docstrings import fill_docstring
from irregularity.runtime.reliability import deliberate_settings

MAX_ENUMERATED = 2**20  # If there are more possible strings than this, a random sample is used.


@lru_cache(maxsize=32)
def _max_apen_by_order(n: int, alphabet_size: int) -> FloatArray:
    orders = range(binary.m_crit(n, alphabet=alphabet_size) + 1)
    return np.array([binary.max_apen(n, m, alphabet=alphabet_size).value for m in orders])


def _deficits(strings: LetterArray, alphabet_size: int) -> FloatArray:
    """Return a column of deficits for each string: one at each order, and then the largest."""
    maxima = _max_apen_by_order(strings.shape[1], alphabet_size)
    by_order = [
        maximum - apen_of_rows(strings, m, alphabet_size) for m, maximum in enumerate(maxima)
    ]
    return np.array([*by_order, np.max(by_order, axis=0)])


@lru_cache(maxsize=32)
def _null_distributions(n: int, alphabet_size: int, seed: int) -> list[tuple[FloatArray, IntArray]]:
    """Return the distribution, as values and counts, of each row of `_deficits` for a fair coin."""

    def tally(strings: LetterArray) -> list[tuple[FloatArray, IntArray]]:
        return [np.unique(row, return_counts=True) for row in _deficits(strings, alphabet_size)]

    if n <= census.max_length(alphabet_size, MAX_ENUMERATED):
        # Fill the cache before the threads start, because this call may use the thread pool too.
        _max_apen_by_order(n, alphabet_size)
        parts = census.map_over_all_strings(n, alphabet_size, tally)
    else:
        rng = checks.random_generator(seed)
        batch = max(1, SAMPLED_LETTERS // n)
        string_count = min(max(batch, MIN_SAMPLED_STRINGS), MAX_SAMPLED_STRINGS)
        shapes = [(min(batch, string_count - done), n) for done in range(0, string_count, batch)]
        parts = [tally(rng.integers(alphabet_size, size=shape, dtype=np.uint8)) for shape in shapes]
    return [
        (
            np.concatenate([values for values, _ in row]),
            np.concatenate([counts for _, counts in row]),
        )
        for row in zip(*parts, strict=True)
    ]


@deliberate_settings
@checks.explain_keywords
@fill_docstring(STRING_PARAMETERS)
def against_a_coin(string: StringLike, *, alphabet: Alphabet = 2, seed: int = 0) -> xr.Dataset:
    """Compute the probability that a string is more irregular than one from a fair coin.

    The string is compared with all strings of its length by its deficit, which is the highest
    possible approximate entropy (ApEn) minus its own (Definitions 7 and 8 of Pincus and Singer
    (1996)).

    Parameters
    ----------
    %(string)s
    %(alphabet)s
    seed : int, default 0
        Seed of the random strings. If more than 2**20 strings have this length, up to 50,000 random
        ones are used instead, and the result's attribute ``exact`` is 0.

    Returns
    -------
    xarray.Dataset
        The order ``m`` is the template length of ApEn. It runs from 0 to
        `irregularity.binary.m_crit`, a limit that grows slowly with the length of the string.

        - ``deficit`` (m): the string's deficit at each order, in nats.
        - ``beats``, ``ties`` (m): the fractions of the compared strings with a larger and with an
          equal deficit at that order.
        - ``De``: the string's largest deficit at any order.
        - ``beats_overall``, ``ties_overall``: the fractions with a larger and with an equal De.
        - ``rivals``: the number of strings compared.

    See Also
    --------
    binary.deficits : The deficits of each prefix of a string.

    Notes
    -----
    A single order can mislead. In 00110011… all four pairs are equally frequent, but half of the
    triples never occur. The overall comparison therefore uses De.

    References
    ----------
    Pincus and Singer (1996), PNAS 93, 2083.
    https://doi.org/10.1073/pnas.93.5.2083

    Examples
    --------
    >>> float(against_a_coin("11001").beats_overall)
    0.875
    """
    codes = as_string(string, alphabet)
    alphabet_size = len(alphabet_letters(alphabet))
    distributions = _null_distributions(len(codes), alphabet_size, checks.integer("seed", seed, 0))
    deficits = _deficits(codes[None], alphabet_size)[:, 0]
    total = int(distributions[0][1].sum())
    beats, ties = np.transpose(
        [
            (
                counts[values - deficit > 2 * TIE_TOLERANCE].sum(),
                counts[abs(values - deficit) <= 2 * TIE_TOLERANCE].sum(),
            )
            for deficit, (values, counts) in zip(deficits, distributions, strict=True)
        ]
    )
    return xr.Dataset(
        {
            "deficit": ("m", deficits[:-1], NATS),
            "beats": ("m", beats[:-1] / total),
            "ties": ("m", ties[:-1] / total),
            "De": ((), deficits[-1], NATS),
            "beats_overall": beats[-1] / total,
            "ties_overall": ties[-1] / total,
            "rivals": total,
        },
        {"m": np.arange(len(deficits) - 1), "N": len(codes)},
        {"exact": int(len(codes) <= census.max_length(alphabet_size, MAX_ENUMERATED))},
    )
