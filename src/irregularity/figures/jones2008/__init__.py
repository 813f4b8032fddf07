"""The figures of Jones 2008, with their captions."""

from irregularity.explorers.jones2008 import scenes
from irregularity.figures.specs import Omission, PaperFigure, ResultLayout

FIGURES = (
    PaperFigure(
        "four_letters",
        "Sections I and IV",
        "The four-letter source",
        caption="",
        explorer=scenes.four_letter_source,
    ),
    PaperFigure(
        "figure1",
        "Fig. 1",
        "On sddb 45, chosen afterwards for its likeness",
        caption="",
        explorer=scenes.arrhythmia,
    ),
    PaperFigure(
        "figure1_47",
        "Fig. 1",
        "On sddb 47, with many ventricular beats",
        caption="",
        explorer=scenes.arrhythmia,
        controls={"record": "47"},
    ),
    PaperFigure(
        "figure1_49",
        "Fig. 1",
        "On sddb 49",
        caption="",
        explorer=scenes.arrhythmia,
        controls={"record": "49"},
    ),
    PaperFigure(
        "along_time",
        "",
        "rH along time",
        caption="",
        explorer=scenes.arrhythmia_in_time,
    ),
    PaperFigure(
        "motifs",
        "Section VIII",
        "Vector quantisation",
        caption="",
        explorer=scenes.motifs,
        data=scenes._clean_sinus_rhythm,
    ),
    PaperFigure(
        "figure2",
        "Fig. 2",
        "The cohorts",
        caption="",
        explorer=scenes.cohorts,
    ),
    PaperFigure(
        "noises",
        "",
        "Multiscale entropy of noise",
        caption="",
        explorer=scenes.noise_scales,
    ),
)
OMISSIONS: tuple[Omission, ...] = ()
RESULT_LAYOUTS: tuple[ResultLayout, ...] = ()
