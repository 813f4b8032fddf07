"""The figures of Pincus and Singer (1996) and of Pincus's talk, with their captions.

The counterparts of the talk's infants, rats and EEG are in the package `applications`.
"""

from irregularity.explorers.pincus_singer1996 import scenes
from irregularity.figures.pincus_singer1996 import applications, sequences, strings
from irregularity.figures.specs import Omission, PaperFigure, ResultLayout

DE = (
    "De is the largest amount by which approximate entropy (ApEn) falls short of its maximum, "
    "over the orders m that the length allows."
)
N_RANDOM = (
    "A string of length N is N-random if its approximate entropy (ApEn) is maximal at every order "
    "m that its length allows."
)

FIGURES = (
    PaperFigure(
        "maximal",
        "Definition 3",
        "Maximally irregular strings",
        caption=f"{N_RANDOM} (a) The first generators of the 12-random binary strings, one to a "
        "row. Reversing a generator, or swapping its 0s and 1s, gives the rest of its family. (b) "
        "The fraction of all binary strings that are N-random. The nested rule maximises ApEn at "
        "each order among the strings kept at the lower orders. The literal rule needs the maximum "
        "among all strings at every order, and has no marker where no string meets it. Balanced "
        "strings have as many 0s as 1s, and the dashed line is the paper's approximation to their "
        "fraction.",
        explorer=scenes.maximal_strings,
        layout=strings.maximal,
    ),
    PaperFigure(
        "array",
        "The 6 × 6 array",
        "Rows and columns that are all 6-random",
        caption="The paper's array is formed by the bits of the first six lines, and the last six "
        "lines are its columns (col.), read downward. Each has its counts of the four overlapping "
        "blocks of length 2, and its approximate entropy (ApEn) at the orders m = 0 and 1. A line "
        "is 6-random if it has the highest ApEn at m = 0 and, among such strings, at m = 1.",
        differences="The paper prints only the array. We added the columns, the counts and ApEn.",
        compute=strings.array_lines,
        table=strings.array_table,
    ),
    PaperFigure(
        "coupling",
        "Definition 5",
        "Cross-ApEn of two coupled maps",
        caption="A logistic map u (R = 3.7) drives a second map v (R = 4) with the coupling c. (a) "
        "The first 60 of their 1,000 samples at c = 0.3. (b) Cross approximate entropy "
        "(cross-ApEn) and cross sample entropy (cross-SampEn) against c, with m = 1 and r = 0.05. "
        "Cross-ApEn is undefined if a template of u has no match in v, and the floored version "
        "counts one match for each such template. The dashed line is the approximate entropy "
        "(ApEn) of u alone.",
        explorer=scenes.coupled_signals,
    ),
    PaperFigure(
        "theorem1",
        "Theorem 1",
        "No sequence stays maximally irregular",
        caption="The number of binary strings of length N of which every prefix is maximally "
        f"irregular, by exhaustive search under the nested rule. {N_RANDOM} Once the count is 0, "
        "it stays 0 at every greater length.",
        explorer=scenes.maximal_strings,
        layout=strings.prefix_counts,
    ),
    PaperFigure(
        "pi",
        "Definitions 7 and 8",
        "The deficits of π",
        caption="How far the approximate entropy (ApEn) of the first N binary digits of π falls "
        "short of its maximum. (a) De, the largest deficit over the orders m that N allows. (b) to "
        "(d) The deficits at m = 0, 1 and 2. The dashed line is the rate that the law of the "
        "iterated logarithm gives for coin tosses at m = 0. A curve leaves the bottom of its panel "
        "where the deficit vanishes. Where the exact maximum is not known, ln 2 is used.",
        explorer=scenes.digit_deficits,
        controls={"n": 10**6},
        layout=sequences.deficits_by_order,
    ),
    PaperFigure(
        "theorem3",
        "Theorem 3",
        "A slowly converging number",
        caption="The binary digits of π, before and after the construction of Theorem 3 changes "
        "some ones to zeros, with g(N) = 1/√N. (a) The fraction of ones among the first N digits. "
        f"(b) The deficit De of those digits, with g(N). {DE} A curve leaves the bottom of the "
        "panel where De vanishes.",
        explorer=scenes.digit_deficits,
        controls={"biased": True, "beta": sequences.BETA, "n": 10**6},
        compute=sequences.unbiased_deficits,
        layout=sequences.theorem3,
    ),
    PaperFigure(
        "generators",
        "Application iii",
        "Generators, shuffles and the bootstrap",
        caption="The irregularity of 2,000 strings of 50 bits from each source. (a) The "
        f"distribution of the deficit De. {DE} (b) The percentage of the strings with De of at "
        "most 0.02 nats. Each multiplier names a congruential generator modulo 2³¹ − 1. The "
        "shuffle permutes a string that is half ones, the bootstrap resamples it with replacement, "
        "and the lopsided shuffle permutes a string that is one third ones.",
        explorer=scenes.random_sources,
    ),
    PaperFigure(
        "riffles",
        "Application iv",
        "Riffle shuffles",
        caption="Sorted decks of 13 cards are riffle shuffled, and each is written as 12 bits that "
        "say whether the next card is higher (up) or lower (down). (a) One deck after two "
        f"shuffles. (b) The mean deficit De of 2,000 decks. {DE} (c) The fraction of the decks "
        "whose bits are maximally irregular (12-random). The dashed lines are for decks in "
        "uniformly random order.",
        explorer=scenes.riffle_shuffle,
    ),
    PaperFigure(
        "power",
        "Talk, statistical properties",
        "The χ² test and the runs test",
        caption="The power of the test on approximate entropy (ApEn, m = 2) and of the runs test, "
        "on strings of 50 bits from a flawed coin. With the probability on the horizontal axis, "
        "the coin (a) repeats the last bit, (b) repeats the bit before last, or (c) gives a 1. A "
        "probability of 0.5 is a fair coin. Both tests are calibrated by simulation to reject 5% "
        "of a fair coin's strings (dashed line).",
        explorer=scenes.chi_square_power,
        compute=applications.other_flaws,
        layout=applications.three_flaws,
    ),
    PaperFigure(
        "latin",
        "Talk, spatial arrays",
        "Two Latin squares",
        caption="Each letter occurs once in every row and column of a Latin square. (a) A cyclic "
        "square. (b) The same square with its rows and columns in random order. (c) Their "
        "approximate entropy (ApEn) at m = 1, which is the entropy of a letter given its neighbour "
        "in one direction. The squares and this definition for arrays are our own.",
        explorer=scenes.latin_squares,
        compute=applications.cyclic_square,
        layout=applications.two_squares,
    ),
    PaperFigure(
        "chaitin",
        "Talk, Chaitin's example",
        "Two strings that a fair coin is equally likely to give",
        caption="(a) Chaitin's regular string A, and (b) his irregular string B, each of 20 bits. "
        "(c) The counts of their 19 overlapping blocks of length 2. (d) Their approximate entropy "
        "(ApEn) at m = 1 in three forms: by the paper's definition, which can be slightly "
        "negative, as the conditional entropy of a bit given the one before it, and with the "
        "string wrapped into a ring. The talk quotes the conditional form.",
        explorer=scenes.beat_a_coin,
        compute=strings.regular_string,
        layout=strings.chaitin,
    ),
    PaperFigure(
        "design",
        "Talk, Fig. 1",
        "Designing a normal number",
        caption="The running sum (ones minus zeros) of the first 500 bits of normal numbers that "
        "are built from maximally irregular blocks. (a) The blocks alone, whose length L grows "
        "quadratically. The longer ones are de Bruijn sequences, with L rounded down to a power of "
        "2. (b) 30% of the blocks are negated, so that their 0s and 1s are swapped. (c) Each block "
        "is followed by a spike, which is a run of 3√L ones and then as many zeros. (d) Each block "
        "is followed by a buzz-saw of √L/2 zigzags between 3 and −3. (e) About √N of the first N "
        "bits are extra ones, which gives a bias. (f) All four changes together. (g) The deficit "
        f"De of that number over its first million bits, with the rate for coin tosses. {DE} The "
        "curve leaves the bottom of the panel where De vanishes.",
        differences="The talk's figure is one schematic path with the labels A to G. Ours are "
        "computed paths, with a panel for each device, and we chose the sizes of the insertions. "
        "Panel (a) corresponds to its A and B, (b) to B and D, (c) to C, (d) to E and (e) to G. We "
        "have no buzz-saws of mixed height (its F), and we added the deficits.",
        explorer=scenes.normal_number,
        controls=sequences.ALL_DEVICES | {"n": 10**6},
        compute=sequences.single_devices,
        layout=sequences.design,
    ),
)
OMISSIONS: tuple[Omission, ...] = ()
RESULT_LAYOUTS = (
    ResultLayout(
        {"letter": ("place",), "count": ("block",), "apen": ("form", "m"), "highest": ("m",)},
        "Blocks and approximate entropy of one string",
        strings.string_profile,
    ),
    ResultLayout(
        {"beats": ("m",), "ties": ("m",), "beats_overall": (), "ties_overall": ()},
        "How often the string is more irregular than coin tosses",
        strings.coin_comparison,
    ),
    ResultLayout(
        {"letter": ("generator", "place"), "count": ()},
        "Maximally irregular strings",
        strings.generators,
    ),
    ResultLayout(
        {"share": ("rule", "N"), "balanced": ("N",), "bound": ("N",)},
        "Maximally irregular strings of each length",
        strings.fractions,
    ),
    ResultLayout({"survivors": ("N",)}, "Maximally irregular prefixes", strings.prefix_counts),
    ResultLayout(
        {"u": ("time",), "v": ("coupling", "time"), "floored": ("coupling",)},
        "Cross-ApEn of two coupled maps",
        applications.coupled_maps,
    ),
    ResultLayout(
        {"De": ("source", "replicate"), "nearly": ("source",)},
        "Generators, shuffles and the bootstrap",
        applications.sources,
    ),
    ResultLayout(
        {"De": ("riffles",), "maximal": ("riffles",), "example": ("riffles", "place")},
        "Riffle shuffles",
        applications.riffles,
    ),
    ResultLayout(
        {"square": ("row", "column"), "apen": ("direction",)},
        "Irregularity of a Latin square",
        applications.latin_square,
    ),
    ResultLayout(
        {"power": ("test", "chance"), "false_alarms": ("test",)},
        "The ApEn test and the runs test",
        applications.one_flaw,
    ),
    ResultLayout(
        {"wrapped": ("N", "replicate"), "scaled": ("N", "replicate")},
        "The limiting distribution of approximate entropy (ApEn)",
        sequences.limit_laws,
    ),
)
