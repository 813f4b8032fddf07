"""The figures of Pincus and Singer 1996, and the talk, with their captions."""

from irregularity.explorers.pincus_singer1996 import scenes
from irregularity.figures.specs import Omission, PaperFigure, ResultLayout

FIGURES = (
    PaperFigure(
        "chaitin",
        "Talk",
        "Chaitin's string B",
        caption="",
        explorer=scenes.beat_a_coin,
    ),
    PaperFigure(
        "maximal",
        "Definition 3",
        "Maximally irregular strings",
        caption="",
        explorer=scenes.maximal_strings,
    ),
    PaperFigure(
        "coupling",
        "Definition 5",
        "Cross-ApEn",
        caption="",
        explorer=scenes.coupled_signals,
    ),
    PaperFigure(
        "pi",
        "",
        "The deficits of π",
        caption="",
        explorer=scenes.digit_deficits,
        controls={"n": 1000000},
    ),
    PaperFigure(
        "theorem3",
        "Theorem 3",
        "A slowly converging number",
        caption="",
        explorer=scenes.digit_deficits,
        controls={"biased": True},
    ),
    PaperFigure(
        "design",
        "Talk",
        "A designed normal number",
        caption="",
        explorer=scenes.normal_number,
    ),
    PaperFigure(
        "generators",
        "Application iii",
        "Generators, shuffles and the bootstrap",
        caption="",
        explorer=scenes.random_sources,
    ),
    PaperFigure(
        "riffles",
        "Application iv",
        "Riffle shuffles",
        caption="",
        explorer=scenes.riffle_shuffle,
    ),
    PaperFigure(
        "latin",
        "Talk",
        "A Latin square",
        caption="",
        explorer=scenes.latin_squares,
    ),
    PaperFigure(
        "power",
        "Talk",
        "The χ² test and the runs test",
        caption="",
        explorer=scenes.chi_square_power,
    ),
)
OMISSIONS: tuple[Omission, ...] = ()
RESULT_LAYOUTS: tuple[ResultLayout, ...] = ()
