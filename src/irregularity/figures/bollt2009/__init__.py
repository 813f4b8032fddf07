"""The figures of Bollt, Skufca and McGregor 2009, with their captions."""

from irregularity.explorers.bollt2009 import scenes
from irregularity.figures.specs import Omission, PaperFigure, ResultLayout

FIGURES = (
    PaperFigure(
        "figure1",
        "Fig. 1",
        "The MIX walk",
        caption="",
        explorer=scenes.mix_walk,
    ),
    PaperFigure(
        "figure2",
        "Fig. 2",
        "Histograms and partitions, on the indoor ride",
        caption="",
        explorer=scenes.partitions,
    ),
    PaperFigure(
        "figure8",
        "Fig. 8",
        "CE through a graded test",
        caption="",
        explorer=scenes.graded_exercise,
    ),
    PaperFigure(
        "figure11",
        "Figs. 5 to 7 and 11",
        "CE of the ride",
        caption="",
        explorer=scenes.sign_and_sax,
    ),
    PaperFigure(
        "figure12",
        "Fig. 12",
        "Error bands, on the ride",
        caption="",
        explorer=scenes.error_bands,
    ),
    PaperFigure(
        "figure13",
        "Fig. 13",
        "Time scales, on the ride",
        caption="",
        explorer=scenes.time_scales,
    ),
    PaperFigure(
        "figure14",
        "Figs. 4 and 14",
        "The tent maps",
        caption="",
        explorer=scenes.tent_switch,
    ),
)
OMISSIONS: tuple[Omission, ...] = ()
RESULT_LAYOUTS: tuple[ResultLayout, ...] = ()
