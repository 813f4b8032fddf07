"""The figures of The applications that the papers name, with their captions."""

from irregularity.explorers.applications import scenes
from irregularity.figures.specs import Omission, PaperFigure, ResultLayout

FIGURES = (
    PaperFigure(
        "eeg",
        "Talk",
        "EEG in and between seizures",
        caption="",
        explorer=scenes.seizure_eeg,
    ),
    PaperFigure(
        "fetal",
        "Talk",
        "Fetal heart rate against cord pH",
        caption="",
        explorer=scenes.fetal_distress,
    ),
    PaperFigure(
        "fetal_fixed_r",
        "",
        "The same, with one tolerance for all",
        caption="",
        explorer=scenes.fetal_distress,
        controls={"r": 2},
    ),
    PaperFigure(
        "lh",
        "Talk",
        "One woman's luteinizing hormone",
        caption="",
        explorer=scenes.hormone_series,
    ),
    PaperFigure(
        "hormones",
        "Talk",
        "Simulated hormones with disordered pulses",
        caption="",
        explorer=scenes.coupled_hormones,
    ),
    PaperFigure(
        "uncoupled",
        "",
        "Simulated hormones, partly uncoupled",
        caption="",
        explorer=scenes.coupled_hormones,
        controls={"disorder": 0, "coupling": 0.7},
    ),
    PaperFigure(
        "gait",
        "Bollt et al., Fig. 10",
        "Walking and jogging",
        caption="",
        explorer=scenes.walking_and_jogging,
    ),
    PaperFigure(
        "breathing",
        "Pincus and Singer 1996",
        "Heart rate with breathing",
        caption="",
        explorer=scenes.heart_and_breathing,
    ),
    PaperFigure(
        "mood",
        "Talk",
        "Mood ratings",
        caption="",
        explorer=scenes.mood_ratings,
    ),
    PaperFigure(
        "dna",
        "Talk",
        "Coding and non-coding DNA",
        caption="",
        explorer=scenes.coding_dna,
    ),
)
OMISSIONS: tuple[Omission, ...] = ()
RESULT_LAYOUTS: tuple[ResultLayout, ...] = ()
