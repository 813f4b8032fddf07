"""Applications to random number generators, resampling, card shuffles, arrays and tests."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
import xarray as xr

from irregularity import binary
from irregularity.binary.entropy import TIE_TOLERANCE, apen_of_rows, nist_test_of_rows
from irregularity.binary.lattice import DIRECTIONS
from irregularity.experiments.labels import NATS, simulation_attrs
from irregularity.runtime import checks, progress
from irregularity.runtime.arrays import BoolArray, FloatArray, LetterArray
from irregularity.runtime.docstrings import fill_docstring
from irregularity.runtime.reliability import deliberate_settings

MODULUS = 2**31 - 1
MULTIPLIERS = {
    "multiplier 48271": 48271,
    "multiplier 16807": 16807,
    "multiplier 3": 3,
    "multiplier 2": 2,
}
NEARLY_MAXIMAL_DE = (
    0.02  # A string is nearly maximally irregular if its De is at most this many nats.
)
SQUARES = ("cyclic", "knight's move", "shuffled")
FLAWS = ("repeats the last bit", "repeats the bit before last", "favours ones")
SIGNIFICANCE_LEVEL = 0.05


def _largest_deficit(strings: LetterArray) -> FloatArray:
    """Return De, the largest deficit from the maximum ApEn at any order, for each row."""
    n = strings.shape[1]
    orders = range(binary.m_crit(n) + 1)
    return np.asarray(
        np.max([binary.max_apen(n, m).value - apen_of_rows(strings, m, 2) for m in orders], 0)
    )


@deliberate_settings
@checks.explain_keywords
@fill_docstring()
def sources(n: int = 50, *, replicates: int = 2000, seed: int = 0) -> xr.Dataset:
    """Measure the irregularity of short strings from random number generators and resampling.

    This carries out application (iii) of Pincus and Singer (1996), which proposes the comparison
    but reports no result.

    Parameters
    ----------
    n : int, default 50
        Number of bits in a string, from 4 to 1,000. The paper suggests 25, 50 and 100.
    replicates : int, default 2000
        Number of strings from each source, from 1 to 100,000.
    %(seed)s

    Returns
    -------
    xarray.Dataset
        The sources are a fair coin, four congruential random number generators, two shuffles and
        the bootstrap (resampling with replacement). The Notes describe them.

        - ``De`` (source, replicate): the deficit, in nats. It is the most by which the string's
          approximate entropy falls short of the highest possible value, at any template length up
          to `irregularity.binary.m_crit`. De is 0 for a string that attains every maximum.
        - ``nearly`` (source): the fraction of the strings with De at most 0.02, a threshold that we
          chose.

    See Also
    --------
    binary.deficits : The definition of De.

    Notes
    -----
    A congruential generator iterates ``X -> a X mod (2**31 - 1)`` from a random start, and outputs
    1 when X is in the upper half of its range. The multipliers 48271 and 16807 are known to be
    good, and 3 and 2 are bad. The shuffles and the bootstrap resample one fixed string. A third of
    its bits are ones for "lopsided shuffle", and half of them otherwise.

    References
    ----------
    Pincus and Singer (1996), PNAS 93, 2083.
    https://doi.org/10.1073/pnas.93.5.2083
    """
    n = checks.integer_between("n", n, 4, 1000)
    rng = checks.random_generator(seed)
    shape = (checks.integer_between("replicates", replicates, 1, 100_000), n)
    strings = {"fair coin": rng.integers(2, size=shape)}
    for name, multiplier in MULTIPLIERS.items():
        steps = np.array([pow(multiplier, i, MODULUS) for i in range(n)])
        strings[name] = rng.integers(1, MODULUS, (shape[0], 1)) * steps % MODULUS > MODULUS / 2
    balanced = np.arange(n) % 2
    lopsided = np.arange(n) % 3 == 0
    strings["shuffle"] = rng.permuted(np.broadcast_to(balanced, shape), axis=1)
    strings["bootstrap"] = rng.choice(balanced, shape)
    strings["lopsided shuffle"] = rng.permuted(np.broadcast_to(lopsided, shape), axis=1)
    deficits = np.array([_largest_deficit(rows.astype(np.uint8)) for rows in strings.values()])
    return xr.Dataset(
        {
            "De": (("source", "replicate"), deficits, NATS),
            "nearly": ("source", (deficits <= NEARLY_MAXIMAL_DE).mean(axis=1)),
        },
        {"source": list(strings), "N": n},
        simulation_attrs(f"{shape[0]:,} strings from each source", seed),
    )


def _up_down_probability(patterns: LetterArray) -> FloatArray:
    """Return the exact probability of each row's ups and downs in a uniformly random deck."""
    # The probability of the pattern so far, by the rank of the last card among those dealt.
    by_rank = np.ones((len(patterns), 1))
    for up in patterns.T:
        lower = np.pad(by_rank.cumsum(axis=1), ((0, 0), (1, 0)))
        by_rank = np.where(up[:, None], lower, lower[:, -1:] - lower) / lower.shape[1]
    return np.asarray(by_rank.sum(axis=1))


@deliberate_settings
@checks.explain_keywords
@fill_docstring()
def riffles(cards: int = 13, *, decks: int = 2000, seed: int = 0) -> xr.Dataset:
    """Measure the irregularity of a sorted deck of cards after 0 to 10 riffle shuffles.

    Following application (iv) of Pincus and Singer (1996), a deck is converted to a binary string
    that records whether each card is higher ("up") or lower ("down") than the one before it. A
    string is maximally irregular, or N-random, if it maximises approximate entropy (ApEn) among the
    strings of its length N, first at the template length (order) 0, then at order 1, and so on up
    to a limit that grows slowly with N.

    Parameters
    ----------
    cards : int, default 13
        Number of cards in the deck, from 5 to 21.
    decks : int, default 2000
        Number of simulated decks, from 1 to 100,000.
    %(seed)s

    Returns
    -------
    xarray.Dataset
        The dimension ``riffles`` is the number of shuffles so far.

        - ``De`` (riffles): the mean deficit of the strings, in nats. A string's deficit is the most
          by which its ApEn falls short of the highest ApEn of any string of that length, at any
          order up to that limit.
        - ``maximal`` (riffles): the fraction of the decks whose string is maximally irregular
          (N-random).
        - ``example`` (riffles, place): the cards of one deck.
        - ``uniform_De``, ``uniform_maximal``: the same two statistics for decks in uniformly random
          order. The second is exact.

    See Also
    --------
    binary.maximally_irregular : List the N-random strings.

    Notes
    -----
    The shuffle follows the Gilbert-Shannon-Reeds model: the cut is binomial, and every interleaving
    is equally probable. The paper counts a deck as well shuffled only if its string of ups and
    downs is maximally irregular, however it was shuffled. Few random decks pass that test, because
    in a random deck an up follows an up only a third of the time.

    References
    ----------
    Pincus and Singer (1996), PNAS 93, 2083.
    https://doi.org/10.1073/pnas.93.5.2083
    """
    cards = checks.integer_between("cards", cards, 5, 21)
    rng = checks.random_generator(seed)
    decks = checks.integer_between("decks", decks, 1, 100_000)
    sorted_decks = np.tile(np.arange(1, cards + 1), (decks, 1))
    stages = [sorted_decks]
    for _ in range(10):
        halves = rng.integers(2, size=sorted_decks.shape)  # The half that fills each position.
        origins = halves.argsort(axis=1, kind="stable").argsort(axis=1)
        stages.append(np.take_along_axis(stages[-1], origins, axis=1))
    ups = (np.diff([*stages, rng.permuted(sorted_decks, axis=1)]) > 0).astype(np.uint8)
    bit_weights = 2 ** np.arange(cards - 1)
    maximal_patterns = binary.maximally_irregular(cards - 1)
    maximal = np.isin(ups @ bit_weights, maximal_patterns @ bit_weights).mean(axis=1)
    deficit = np.array([_largest_deficit(strings).mean() for strings in ups])
    return xr.Dataset(
        {
            "De": ("riffles", deficit[:-1], NATS),
            "maximal": ("riffles", maximal[:-1]),
            "example": (("riffles", "place"), np.array(stages)[:, 0]),
            "uniform_De": ((), deficit[-1], NATS),
            "uniform_maximal": _up_down_probability(maximal_patterns).sum(),
        },
        {"riffles": np.arange(len(stages))},
        simulation_attrs(f"{len(sorted_decks):,} decks", seed),
    )


@deliberate_settings
@checks.explain_keywords
@fill_docstring()
def latin_square(size: int = 7, kind: str = "shuffled", *, seed: int = 0) -> xr.Dataset:
    """Build a Latin square, and compute its approximate entropy (ApEn) in four directions.

    A Latin square is a grid in which each symbol occurs once in every row and once in every column.
    This illustrates the extension of ApEn to arrays in Pincus's talk "Randomness and serial
    irregularity". The squares are our own examples.

    Parameters
    ----------
    size : int, default 7
        Number of rows, columns and symbols, from 3 to 15.
    kind : {'cyclic', "knight's move", 'shuffled'}, default 'shuffled'
        In a 'cyclic' square, each row is the previous row shifted by one place. In a "knight's
        move" square it is shifted by two places, which needs an odd `size`. A 'shuffled' square is
        the cyclic one with its rows and columns in random order.
    %(seed)s

    Returns
    -------
    xarray.Dataset
        The directions are "rows", "columns", "diagonals" and "antidiagonals".

        - ``square`` (row, column): the symbols, counted from 0.
        - ``apen`` (direction): ApEn with m = 1, in nats.

    See Also
    --------
    binary.lattice_apen : ApEn of any two-dimensional array of symbols.

    References
    ----------
    Pincus, "Randomness and serial irregularity", slides of a talk.
    """
    size = checks.integer_between("size", size, 3, 15)
    rng = checks.random_generator(seed)
    rows = columns = np.arange(size)
    attrs = {"title": f"A {checks.one_of('kind', kind, SQUARES)} square"}
    if kind == "shuffled":
        rows = rng.permutation(size)
        columns = rng.permutation(size)
        attrs |= simulation_attrs("random rows and columns", seed)
    elif kind == "knight's move":
        if size % 2 == 0:
            raise ValueError(
                f"A knight's move does not make a Latin square with `size={size}`. Pass an odd "
                "`size`."
            )
        rows = 2 * rows
    square = (columns - rows[:, None]) % size
    values = [binary.lattice_apen(square, direction, alphabet=size) for direction in DIRECTIONS]
    return xr.Dataset(
        {"square": (("row", "column"), square), "apen": ("direction", values, NATS)},
        {"direction": list(DIRECTIONS)},
        attrs,
    )


def _runs_statistic(strings: LetterArray) -> FloatArray:
    """Return z² of the Wald-Wolfowitz runs test for each row, or inf for a constant row.

    For a fair coin, it is approximately χ² with one degree of freedom.
    """
    n = strings.shape[1]
    ones = strings.sum(axis=1, dtype=np.int16).astype(float)
    runs = 1 + (strings[:, 1:] != strings[:, :-1]).sum(axis=1, dtype=np.int16)
    mean = 1 + 2 * ones * (n - ones) / n
    variance = (mean - 1) * (mean - 2) / (n - 1)
    return np.divide((runs - mean) ** 2, variance, np.full(len(runs), np.inf), where=variance > 0)


def _flawed_bits(draws: FloatArray, flaw: str, probability: float) -> LetterArray:
    """Convert uniform random numbers to bits that follow `flaw` with the given probability."""
    bits: BoolArray = draws < probability
    if flaw != "favours ones":
        lag = FLAWS.index(flaw) + 1
        bits = ~bits  # True now marks a bit that differs from the one `lag` places before.
        bits[:, :lag] = draws[:, :lag] < 0.5
        for start in range(lag):
            bits[:, start::lag] = np.logical_xor.accumulate(bits[:, start::lag], axis=1)
    return bits.astype(np.uint8)


def _calibrate_test(null_statistics: FloatArray) -> Callable[[FloatArray], float]:
    """Return a function that computes the rejection rate of a test whose size is exactly 5%.

    The statistic is discrete, so values that equal the threshold are rejected with the probability
    that brings the rate for `null_statistics` to 5%.
    """
    threshold = np.quantile(null_statistics, 1 - SIGNIFICANCE_LEVEL, method="higher")

    def tail_fractions(values: FloatArray) -> tuple[float, float]:
        beyond = np.count_nonzero(values > threshold + 1000 * TIE_TOLERANCE)
        tied = np.count_nonzero(values >= threshold - 1000 * TIE_TOLERANCE) - beyond
        return float(beyond / len(values)), float(tied / len(values))

    false_alarms, null_tied = tail_fractions(null_statistics)

    def rejection_rate(statistics: FloatArray) -> float:
        beyond, tied = tail_fractions(statistics)
        return beyond + tied * (SIGNIFICANCE_LEVEL - false_alarms) / null_tied

    return rejection_rate


@deliberate_settings
@checks.explain_keywords
@fill_docstring()
def power(
    n: int = 50, m: int = 2, flaw: str = FLAWS[1], *, replicates: int = 2000, seed: int = 0
) -> xr.Dataset:
    """Simulate the statistical power of the ApEn test and the runs test against a flawed coin.

    This examines the statement in Pincus's talk "Randomness and serial irregularity" that
    approximate entropy (ApEn) has more power than the runs test on short binary strings. Power is
    the probability that a test detects the flaw. The runs test counts the runs of equal bits. The
    ApEn test rejects a string if its ApEn, computed with its ends joined into a ring, is too far
    below the maximum of ln 2.

    Parameters
    ----------
    n : int, default 50
        Number of bits in a string, from 8 to 1,000.
    m : int, default 2
        Embedding dimension (block length) of the ApEn test, from 0 to 6.
    flaw : str, default 'repeats the bit before last'
        How the coin departs from a fair one: 'repeats the last bit', 'repeats the bit before last'
        or 'favours ones'.
    replicates : int, default 2000
        Number of strings simulated at each strength of the flaw, from 100 to 100,000.
    %(seed)s

    Returns
    -------
    xarray.Dataset
        ``test`` is "ApEn" or "runs". ``chance`` is the probability that a bit follows the flaw,
        from 0.5 (a fair coin) to 0.9.

        - ``power`` (test, chance): the fraction of the strings that the test rejects. To make the
          comparison fair, each test's threshold is calibrated to reject 5% of a separate sample of
          fair strings.
        - ``false_alarms`` (test): the fraction of those fair strings that the test would reject at
          the 5% level by its χ² p-value instead.

    See Also
    --------
    binary.nist_test : The ApEn test of one string.

    References
    ----------
    Pincus, "Randomness and serial irregularity", slides of a talk.
    """
    from scipy.special import chdtrc  # Imported here because it is slow to import.

    n = checks.integer_between("n", n, 8, 1000)
    m = checks.integer_between("m", m, 0, 6)
    rng = checks.random_generator(seed)
    checks.one_of("flaw", flaw, FLAWS)
    draws = rng.random((checks.integer_between("replicates", replicates, 100, 100_000), n))
    fair = rng.integers(2, size=(2 * len(draws), n), dtype=np.uint8)
    _, apen_statistics, pvalues = nist_test_of_rows(fair, m, 2)
    runs_statistics = _runs_statistic(fair)
    apen_test = _calibrate_test(apen_statistics)
    runs_test = _calibrate_test(runs_statistics)

    def rejection_rates(probability: float) -> tuple[float, float]:
        strings = _flawed_bits(draws, flaw, probability)
        statistic = 2 * n * (np.log(2) - apen_of_rows(strings, m, 2, "wrapped"))
        return apen_test(statistic), runs_test(_runs_statistic(strings))

    probabilities = np.linspace(0.5, 0.9, 9).round(2).tolist()
    return xr.Dataset(
        {
            "power": (
                ("test", "chance"),
                np.transpose(progress.map_with_progress(probabilities, rejection_rates)),
            ),
            "false_alarms": (
                "test",
                [(p < SIGNIFICANCE_LEVEL).mean() for p in (pvalues, chdtrc(1, runs_statistics))],
            ),
        },
        {"test": ["ApEn", "runs"], "chance": probabilities, "N": n, "m": m},
        simulation_attrs(f"{len(draws):,} strings at each point", seed, flaw=flaw),
    )
