"""Explorers of Pincus and Singer (1996), and of the talk "Randomness and serial irregularity"."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from irregularity import binary
from irregularity.binary import constants, normal
from irregularity.binary.strings import alphabet_letters, as_string, codes_to_text
from irregularity.experiments import pincus_singer1996 as paper
from irregularity.experiments.pincus_singer1996 import applications, coupling
from irregularity.explorers.pincus_singer1996.applications_figures import (
    CouplingFigure,
    PowerFigure,
    RiffleFigure,
    SourcesFigure,
    SquareFigure,
)
from irregularity.explorers.pincus_singer1996.sequences_figures import DeficitFigure, DesignFigure
from irregularity.explorers.pincus_singer1996.strings_figures import MaximalFigure, StringFigure
from irregularity.explorers.registry import register_explorer
from irregularity.widgets import controls
from irregularity.widgets.calls import Call, Ref
from irregularity.widgets.controls import Values
from irregularity.widgets.scene import Scene

PAPER = "pincus_singer1996"
ALPHABETS = {"01": "bits", "012": "three symbols", "ACGT": "DNA"}
TOLERANCES = (0.01, 0.02, 0.05, 0.1, 0.2)
LENGTHS = {1000: "1,000", 10_000: "10,000", 30_000: "30,000", 100_000: "10⁵", 1_000_000: "10⁶"}
FLAWS = dict(
    zip(
        applications.FLAWS, ("echoes 1 bit back", "echoes 2 bits back", "favours ones"), strict=True
    )
)


def _length_slider(label: str) -> controls.Control:
    """Return a slider for a sequence's length, which shows large values as powers of ten."""
    return replace(controls.selection_slider(label, 30_000, LENGTHS), options=LENGTHS)


@register_explorer("m", paper=PAPER)
def beat_a_coin(string: str = paper.CHAITIN_B, *, alphabet: str = "01", seed: int = 0) -> Scene:
    """Compare the irregularity of a string that you type with that of random strings.

    The figure shows how often each short run of letters (a block) occurs in the string, and how
    often its approximate entropy (ApEn) exceeds that of fair coin tosses, at each template length
    (order) and overall. Tap a symbol to change it. The default string is an example from Pincus's
    talk "Randomness and serial irregularity".

    Parameters
    ----------
    string : str, default "01101100110111100010"
        The initial string. The default is Chaitin's example of an irregular string. Spaces, commas
        and line breaks are skipped.
    alphabet : str, default "01"
        The letters that the string may contain.
    seed : int, default 0
        Seed of the random strings that are used for comparison when there are too many possible
        strings to enumerate.

    Returns
    -------
    Explorer
        An interactive figure with these controls:

        - ``string``: the string.
        - ``m``: the order of ApEn (the template length).
        - ``alphabet``: the letters.

        Its results are:

        - ``rank``: the string's rank among all strings of its length, at the selected order.
        - ``profile``: its block counts, and its ApEn at each order, in each of three forms that
          differ in how they treat the end of the string.
        - ``verdict``: how often it is more irregular than a string from a fair coin, and how often
          the two are equally irregular.

    See Also
    --------
    experiments.pincus_singer1996.against_a_coin : Compute the verdict.
    experiments.pincus_singer1996.profile : Compute the profile.
    binary.rank : Compute the rank.
    """
    letters = alphabet_letters(alphabet)
    control_specs = {
        "string": controls.text_area(
            "string", string, "Spaces, commas and line breaks are skipped"
        ),
        "m": controls.m_slider(1, 0, 3),
        "alphabet": controls.dropdown("symbols", letters, {letters: letters} | ALPHABETS),
    }

    def plan(values: Values) -> dict[str, Call]:
        keywords: dict[str, Any] = {"m": values.m, "alphabet": values.alphabet}
        return {
            "rank": Call(binary.rank, values.string, **keywords, seed=seed),
            "profile": Call(paper.profile, values.string, **keywords),
            "verdict": Call(
                paper.against_a_coin, values.string, alphabet=values.alphabet, seed=seed
            ),
        }

    def change_letter(values: Values, x: float, _y: float) -> dict[str, str]:
        codes = as_string(values.string, values.alphabet)
        if not 0 <= (position := round(x)) < len(codes):
            return {}
        codes[position] = (int(codes[position]) + 1) % len(values.alphabet)
        return {"string": codes_to_text(codes, values.alphabet)}

    figure = StringFigure()
    return Scene(
        figure,
        control_specs,
        plan,
        event_handlers={figure.letters.on_tap: change_letter},
        question="Can you type more randomly than a coin?",
        titles={
            "rank": "Rank at this m",
            "profile": "Blocks and ApEn",
            "verdict": "Verdict over the orders",
        },
    )


@register_explorer("n", paper=PAPER)
def maximal_strings() -> Scene:
    """List the maximally irregular (N-random) strings of one length.

    A string is maximally irregular, or N-random, if it maximises approximate entropy (ApEn) among
    the strings of its length N, first at the template length (order) 0, then at order 1, and so on
    up to a limit that grows slowly with N. This is Definition 3 of Pincus and Singer (1996). The
    figure lists one string, called a generator, from each family that reversal and swapping letters
    produce. It also shows that N-random strings become rare as N grows, and that no infinite string
    has only N-random prefixes (Theorem 1).

    Returns
    -------
    Explorer
        An interactive figure with these controls:

        - ``n``: the string length N.
        - ``rule``: the reading of the definition. "nested" compares at each order only the strings
          that were best at the lower orders, and "literal" compares all strings at every order.
        - ``alphabet``: the letters.

        Its results are:

        - ``strings``: the number of N-random strings, and their generators.
        - ``census``: the number of N-random binary strings of each length, under both rules.
        - ``prefixes``: the number of binary strings of which every prefix is N-random.

    See Also
    --------
    experiments.pincus_singer1996.maximal_strings : List the generators.
    experiments.pincus_singer1996.census : Count the strings of each length.
    experiments.pincus_singer1996.maximal_prefixes : Check Theorem 1.
    binary.maximally_irregular : List the strings, and explain the two rules.
    """
    control_specs = {
        "n": controls.int_slider("N", 12, 2, 24, hint="The length of the strings"),
        "rule": controls.dropdown("rule", "nested", ("nested", "literal")),
        "alphabet": controls.dropdown("symbols", "01", ALPHABETS),
    }

    def plan(values: Values) -> dict[str, Call]:
        return {
            "census": Call(paper.census),
            "prefixes": Call(paper.maximal_prefixes),
            "strings": Call(paper.maximal_strings, **vars(values)),
        }

    return Scene(
        MaximalFigure(),
        control_specs,
        plan,
        question="Which strings are as irregular as can be?",
        titles={
            "census": "Counts by length",
            "prefixes": "Strings with every prefix N-random",
            "strings": "Generators",
        },
    )


@register_explorer("coupling", paper=PAPER)
def coupled_signals(seed: int = 0) -> Scene:
    """Show how cross-ApEn changes as two logistic maps are coupled more strongly.

    Cross approximate entropy (cross-ApEn) is low if the templates (runs of m samples) of one series
    are common in the other, and continue there in the same way. It is Definition 5 of Pincus and
    Singer (1996), and cross-SampEn is the counterpart for sample entropy. The figure shows the two
    signals above their cross-ApEn and cross-SampEn at each coupling.

    Parameters
    ----------
    %(seed)s

    Returns
    -------
    Explorer
        An interactive figure with these controls:

        - ``coupling``: the coupling strength, from 0 to 1.
        - ``m``: the embedding dimension (template length).
        - ``r``: the tolerance, for real-valued signals.
        - ``as_bits``: whether the signals are converted to binary first.

        Its result is:

        - ``pair``: the two signals and their cross entropies, at each coupling.

    See Also
    --------
    experiments.pincus_singer1996.coupled_maps : Compute the result.
    cross_apen, cross_sampen : Compute the cross entropies of any two series.
    """
    control_specs = {
        "coupling": controls.selection_slider("coupling", 0.3, coupling.COUPLINGS.tolist()),
        "m": controls.m_slider(1, 0),
        "r": controls.selection_slider("r", 0.05, TOLERANCES, "Tolerance").only_when(
            "as_bits", False
        ),
        "as_bits": controls.dropdown("signals", False, {False: "real-valued", True: "binary"}),
    }
    return Scene(
        CouplingFigure(),
        control_specs,
        lambda values: {
            "pair": Call(paper.coupled_maps, values.m, values.r, as_bits=values.as_bits, seed=seed)
        },
        view=lambda values: {"coupling": values.coupling},
        question="Do two signals share their patterns?",
        primary_controls=("coupling", "m", "r"),
        titles={"pair": "Signals and cross entropies"},
    )


@register_explorer("n", paper=PAPER)
def digit_deficits(seed: int = 0) -> Scene:
    """Plot how far the digits of π and other constants fall short of maximal irregularity.

    A deficit is the highest possible approximate entropy (ApEn) minus the observed one. The figure
    plots the deficits of the first N digits against N. Binary digits can also be biased, by
    changing some ones to zeros as in Theorem 3 of Pincus and Singer (1996), so that the deficit
    stays above a slowly falling function g(N).

    Parameters
    ----------
    %(seed)s

    Returns
    -------
    Explorer
        An interactive figure with these controls:

        - ``name``: the number whose digits are used.
        - ``base``: the base, 2 or 10.
        - ``n``: the number of digits.
        - ``biased``: whether the digits are biased as in Theorem 3.
        - ``beta``: the exponent in ``g(N) = N ** -beta``.

        Its results are:

        - ``digits``: the digits.
        - ``biased``: the biased digits. They are present only if Theorem 3 is applied.
        - ``deficits``: the deficit at each order (template length) and number of digits.

    See Also
    --------
    binary.digits : Compute the digits.
    binary.deficits : Compute the deficits.
    binary.slowly_converging : Apply Theorem 3.
    """
    control_specs = {
        "name": controls.dropdown("number", "pi", constants.TITLES),
        "base": controls.dropdown("base", 2, (2, 10)),
        "n": _length_slider("digits"),
        "biased": controls.dropdown("Theorem 3", False, {False: "off", True: "g(N) = N^−β"}),
        "beta": controls.float_slider(
            "β", 0.5, 0.1, 1.9, 0.1, "How fast g(N), the deficit's lower bound, falls"
        ),
    }
    control_specs["beta"] = control_specs["beta"].only_when("biased", True)

    def plan(values: Values) -> dict[str, Call]:
        calls = {"digits": Call(binary.digits, values.name, values.n, values.base, seed=seed)}
        if values.biased:
            if values.base != 2:
                raise ValueError("Theorem 3 applies only to base 2. Choose base 2, or turn it off.")
            calls["biased"] = Call(binary.slowly_converging, Ref("digits"), values.beta)
        digits = Ref("biased" if values.biased else "digits")
        return calls | {"deficits": Call(binary.deficits, digits, alphabet=values.base)}

    return Scene(
        DeficitFigure(),
        control_specs,
        plan,
        view=lambda values: {"beta": values.beta if values.biased else None},
        question="How fast do a number's digits even out?",
        primary_controls=("name", "n", "biased", "beta"),
        titles={"digits": "Digits", "biased": "Biased digits", "deficits": "Deficits"},
    )


@register_explorer("negated", paper=PAPER)
def normal_number() -> Scene:
    """Design a normal number from maximally irregular blocks, and plot its deficits.

    In a normal number, all blocks of digits of one length are equally frequent in the limit. This
    one is built by joining blocks of bits, each with the highest approximate entropy (ApEn) for its
    length. The construction is from Pincus's talk "Randomness and serial irregularity". The figure
    shows the running sum of the bits (ones minus zeros), and how far their ApEn falls short of its
    maximum (the deficit).

    Returns
    -------
    Explorer
        An interactive figure with these controls:

        - ``growth``: how fast the block length L grows.
        - ``blocks``: the kind of block, "de Bruijn" or "front-loaded". Both contain all short
          patterns equally often, and a front-loaded block has those that end in 1 as early as
          possible.
        - ``negated``: the fraction of blocks whose ones and zeros are swapped.
        - ``spikes``: the height of a spike in the running sum after each block, in units of √L.
        - ``saws``: the number of saw teeth (zigzags in the running sum) after each block, in units
          of √L.
        - ``saw_height``: the height of each saw tooth.
        - ``bias``: if above 0, extra ones are inserted, about ``N ** bias`` of them in the first N
          bits.
        - ``n``: the number of bits.

        Its results are:

        - ``bits``: the bits of the number.
        - ``running_sum``: the ones minus the zeros in each prefix.
        - ``deficits``: the deficit at each order (template length) and number of bits.

    See Also
    --------
    binary.normal_number : Build the number.
    binary.running_sum, binary.deficits : Compute the two curves.
    """
    control_specs = {
        "growth": controls.dropdown("growth of L", "quadratic", list(normal.GROWTH)),
        "blocks": controls.dropdown("blocks", "de Bruijn", normal.BLOCK_KINDS),
        "negated": controls.float_slider(
            "negated", 0.3, 0, 1, 0.1, "The fraction of blocks with 0 and 1 swapped"
        ),
        "spikes": controls.float_slider(
            "spikes", 0, 0, 10, 1, "Spike height in the running sum, in units of √(block length)"
        ),
        "saws": controls.float_slider(
            "saw teeth", 0, 0, 5, 0.5, "The number of zigzags, in units of √(block length)"
        ),
        "saw_height": controls.int_slider("saw height", 1, 1, 20),
        "bias": controls.float_slider(
            "bias", 0, 0, 0.9, 0.1, "About N^bias of the first N bits are extra 1s"
        ),
        "n": _length_slider("bits"),
    }

    def plan(values: Values) -> dict[str, Call]:
        return {
            "bits": Call(binary.normal_number, **vars(values)),
            "running_sum": Call(binary.running_sum, Ref("bits")),
            "deficits": Call(binary.deficits, Ref("bits")),
        }

    return Scene(
        DesignFigure(),
        control_specs,
        plan,
        question="How odd can a normal number be?",
        primary_controls=("negated", "growth", "blocks"),
        titles={"bits": "Bits", "running_sum": "Running sum", "deficits": "Deficits"},
    )


@register_explorer("n", paper=PAPER)
def random_sources(seed: int = 0) -> Scene:
    """Compare random number generators, shuffles and bootstrap samples on short strings.

    This follows application iii of Pincus and Singer (1996). For each source, the figure shows the
    distribution of the deficit De, which is how far a string's approximate entropy (ApEn) falls
    short of the highest possible value, at the template length where that shortfall is largest.

    Parameters
    ----------
    %(seed)s

    Returns
    -------
    Explorer
        An interactive figure with these controls:

        - ``n``: the number of bits in each string.
        - ``seed``: the seed, which starts at the argument `seed`.

        Its result is:

        - ``graded``: the deficits of each source's strings, and the fraction that are nearly
          maximally irregular, with De at most 0.02.

    See Also
    --------
    experiments.pincus_singer1996.sources : Compute the result.
    """
    control_specs = {
        "n": controls.selection_slider("N", 50, (25, 50, 100), "The number of bits in each string"),
        "seed": controls.seed_slider(seed),
    }
    return Scene(
        SourcesFigure(),
        control_specs,
        lambda values: {"graded": Call(paper.sources, **vars(values))},
        question="Can short strings expose a bad generator?",
        titles={"graded": "Deficits by source"},
    )


@register_explorer("riffles", paper=PAPER)
def riffle_shuffle(seed: int = 0) -> Scene:
    """Show how a sorted deck of cards becomes irregular as it is riffle shuffled.

    This follows application iv of Pincus and Singer (1996). A deck is written as a binary string,
    with 1 where the next card is higher and 0 where it is lower. The figure shows one deck, the
    mean deficit of many decks, and the fraction of them that are maximally irregular. The deficit
    is how far a string's approximate entropy (ApEn) falls short of the highest possible value, and
    a maximally irregular string has the highest ApEn for its length.

    Parameters
    ----------
    %(seed)s

    Returns
    -------
    Explorer
        An interactive figure with these controls:

        - ``riffles``: the number of riffle shuffles.
        - ``cards``: the number of cards in the deck.
        - ``seed``: the seed, which starts at the argument `seed`.

        Its result is:

        - ``decks``: an example deck and the statistics of all decks, after 0 to 10 shuffles.

    See Also
    --------
    experiments.pincus_singer1996.riffles : Compute the result.
    """
    control_specs = {
        "riffles": controls.int_slider("riffles", 2, 0, 10),
        "cards": controls.int_slider("cards", 13, 5, 21),
        "seed": controls.seed_slider(seed),
    }
    return Scene(
        RiffleFigure(),
        control_specs,
        lambda values: {"decks": Call(paper.riffles, values.cards, seed=values.seed)},
        view=lambda values: {"riffles": values.riffles},
        question="How many riffles does it take to mix a deck?",
        titles={"decks": "Decks by riffles"},
    )


@register_explorer("size", paper=PAPER)
def latin_squares(seed: int = 0) -> Scene:
    """Compare the irregularity of systematic and shuffled Latin squares.

    A Latin square is a grid in which each symbol occurs once in every row and once in every column.
    The figure shows a square, and its approximate entropy (ApEn) along the rows, the columns and
    both diagonals. The example is from Pincus's talk "Randomness and serial irregularity", but the
    definition of ApEn along a direction is this library's.

    Parameters
    ----------
    %(seed)s

    Returns
    -------
    Explorer
        An interactive figure with these controls:

        - ``size``: the number of rows and columns.
        - ``kind``: "cyclic" (each row is the previous one shifted by one place), "knight's move"
          (shifted by two places) or "shuffled" (the cyclic square with its rows and columns in
          random order).
        - ``seed``: the seed, which starts at the argument `seed`.

        Its result is:

        - ``square``: the square, and its ApEn in each direction.

    See Also
    --------
    experiments.pincus_singer1996.latin_square : Compute the result.
    binary.lattice_apen : Compute ApEn of any array along a direction.
    """
    control_specs = {
        "size": controls.int_slider("size", 7, 3, 15, step=2),
        "kind": controls.dropdown("kind", "shuffled", applications.SQUARES),
        "seed": controls.seed_slider(seed),
    }
    return Scene(
        SquareFigure(),
        control_specs,
        lambda values: {"square": Call(paper.latin_square, **vars(values))},
        question="Is an evenly spread square also irregular?",
        titles={"square": "The square and its ApEn"},
    )


@register_explorer("n", paper=PAPER)
def chi_square_power(seed: int = 0) -> Scene:
    """Compare the power of the χ² test on ApEn with that of the runs test.

    Both tests are applied to short strings from a flawed coin, and the figure plots how often each
    test detects the flaw (its power) against the size of the flaw. The runs test counts the runs of
    equal bits. The χ² test rejects a string if its approximate entropy (ApEn), computed with its
    ends joined into a ring, is too far below the maximum. The comparison follows Pincus's talk
    "Randomness and serial irregularity".

    Parameters
    ----------
    %(seed)s

    Returns
    -------
    Explorer
        An interactive figure with these controls:

        - ``n``: the number of bits in each string.
        - ``m``: the order of ApEn (the template length).
        - ``flaw``: whether the coin repeats the last bit, repeats the bit before it, or favours
          ones.

        Its result is:

        - ``power``: each test's rejection rate at each size of the flaw, and its false alarm
          rate.

    See Also
    --------
    experiments.pincus_singer1996.power : Compute the result.
    """
    control_specs = {
        "n": controls.selection_slider(
            "N", 50, (10, 20, 30, 50, 70, 100, 200), "The number of bits in each string"
        ),
        "m": controls.m_slider(2, 0),
        "flaw": controls.dropdown("the coin", applications.FLAWS[1], FLAWS),
    }
    return Scene(
        PowerFigure(),
        control_specs,
        lambda values: {"power": Call(paper.power, **vars(values), seed=seed)},
        question="Which test catches a flawed coin more often?",
        titles={"power": "Power of both tests"},
    )
