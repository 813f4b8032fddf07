"""The figures of Pincus 1991, with their captions."""

from irregularity.explorers.pincus1991 import scenes
from irregularity.figures.specs import Omission, PaperFigure, ResultLayout

FIGURES = (
    PaperFigure(
        "table1",
        "Table 1",
        "ApEn of three deterministic models",
        caption="",
        explorer=scenes.table1,
    ),
    PaperFigure(
        "logistic",
        "Eq. 12",
        "The logistic map",
        caption="",
        explorer=scenes.dynamical_systems,
    ),
    PaperFigure(
        "rossler",
        "Eq. 11",
        "The Rossler system",
        caption="",
        explorer=scenes.dynamical_systems,
        controls={"system": "rossler"},
    ),
    PaperFigure(
        "henon",
        "Eq. 13",
        "The Henon map",
        caption="",
        explorer=scenes.dynamical_systems,
        controls={"system": "henon"},
    ),
    PaperFigure(
        "figure1",
        "Fig. 1",
        "MIX(p)",
        caption="",
        explorer=scenes.mix_process,
    ),
    PaperFigure(
        "dimension",
        "Counterexample",
        "A random process of dimension 0",
        caption="",
        explorer=scenes.correlation_dimension,
    ),
    PaperFigure(
        "plateau",
        "",
        "A chaotic map's plateau",
        caption="",
        explorer=scenes.correlation_dimension,
        controls={"process": "henon", "N": 30000},
    ),
    PaperFigure(
        "theorem1",
        "Theorem 1",
        "A stationary process",
        caption="",
        explorer=scenes.limit_theorems,
    ),
    PaperFigure(
        "theorem2",
        "Theorem 2",
        "Independent samples",
        caption="",
        explorer=scenes.limit_theorems,
        controls={"process": "mix"},
    ),
    PaperFigure(
        "theorem3",
        "Theorem 3",
        "A Markov chain",
        caption="",
        explorer=scenes.limit_theorems,
        controls={"process": "chain"},
    ),
    PaperFigure(
        "bias",
        "",
        "Bias and spread",
        caption="",
        explorer=scenes.bias_and_spread,
        controls={"replicates": 300},
    ),
    PaperFigure(
        "consistency",
        "",
        "Relative consistency",
        caption="",
        explorer=scenes.relative_consistency,
    ),
    PaperFigure(
        "flip_flop",
        "",
        "A flip-flop pair",
        caption="",
        explorer=scenes.flip_flop,
    ),
)
OMISSIONS: tuple[Omission, ...] = ()
RESULT_LAYOUTS: tuple[ResultLayout, ...] = ()
