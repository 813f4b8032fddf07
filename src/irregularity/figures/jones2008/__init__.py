"""The figures of Jones 2008, with their captions."""

from irregularity.explorers.jones2008 import scenes
from irregularity.figures.jones2008 import arrhythmia, four_letters, scales
from irregularity.figures.specs import Omission, PaperFigure, ResultLayout

FIGURE_1_ADDITIONS = "We added the lines in (a), the shading, and any magnified curve in (b)."


def _figure1_caption(record: int) -> str:
    return (
        f"Record {record} of the Sudden Cardiac Death Holter Database (sddb), cut into 32 ms bins "
        "that hold a normal beat (N), a ventricular beat (V) or no beat. (a) The relative "
        "transition entropy rH, which is the information about the next bin that is gained by "
        "knowing one more bin of the past. The solid line is rH after the beat intervals are "
        "shuffled, and the dotted line is its limit for an infinitely long record. (b) The largest "
        "gain for any one context (sequence of past bins) that occurs more than 300 times. If "
        "later values dwarf those up to 0.6 s, triangles repeat the latter, magnified by the "
        "factor in the legend. The shading in (b) and (d) marks 0.2 to 0.4 s, where the paper "
        "reports a hidden peak. (c) and (d) Histograms of the intervals of up to 2 s between "
        "successive N beats and between successive V beats. (e) rH after coarsening to the 10 "
        "commonest blocks of 12 bins. A bar is hatched if its coverage, the fraction of positions "
        "whose context occurs more than 300 times, is below 90%."
    )


def _figure1_of_another_record(record: int, title: str) -> PaperFigure:
    return PaperFigure(
        f"figure1_{record}",
        "Fig. 1",
        title,
        caption=_figure1_caption(record),
        differences=(
            "The paper does not name its record. This one lacks some of the features that the "
            f"paper describes, and shows how records vary. {FIGURE_1_ADDITIONS}"
        ),
        explorer=scenes.arrhythmia,
        controls={"record": str(record)},
        layout=arrhythmia.figure1,
    )


FIGURES = (
    PaperFigure(
        "source_table",
        "Section I",
        "The transition matrix of the four-letter source",
        caption=(
            "The probability of each next letter of a second-order Markov source, given the last "
            "two letters. The parameter d lies between 0 and 1/4. The frequencies are counted in a "
            "simulated string of 50,000 letters with d = 0.2, and the last row pools the other 12 "
            "pairs."
        ),
        differences=(
            "The paper writes Λ+ and Λ− for 1/4 + d and 1/4 − d. We added the simulated "
            "frequencies."
        ),
        compute=four_letters.count_transitions,
        table=four_letters.table,
    ),
    PaperFigure(
        "four_letters",
        "Section IV",
        "Information in the four-letter source",
        caption=(
            "A simulated string of 50,000 letters from the source of section I, with d = 0.2. (a) "
            "The mutual information between two letters, against the distance between them. (b) "
            "The relative transition entropy rH(m‖m − 1), which is the information about the next "
            "letter that is gained by knowing m past letters instead of m − 1. Bars are estimates "
            "from the string, and diamonds are exact. (c) The paper's formula for rH(2‖1) against "
            "d, with the estimate from the string."
        ),
        explorer=scenes.four_letter_source,
        layout=four_letters.information,
    ),
    PaperFigure(
        "figure1",
        "Fig. 1",
        "A patient with arrhythmia (sddb 45, chosen afterwards)",
        caption=_figure1_caption(45),
        differences=(
            "The paper does not name its record. We chose ours afterwards, as the only one of 13 "
            "with all four features that the paper describes, so it illustrates the figure but "
            "cannot confirm it. Its hidden peak is small beside the later values, and only about "
            f"1% of its beats are ventricular. {FIGURE_1_ADDITIONS}"
        ),
        explorer=scenes.arrhythmia,
        layout=arrhythmia.figure1,
    ),
    _figure1_of_another_record(47, "A patient with many ventricular beats (sddb 47)"),
    _figure1_of_another_record(49, "A third patient (sddb 49)"),
    PaperFigure(
        "along_time",
        "",
        "Relative transition entropy through a day",
        caption=(
            "The relative transition entropy rH of record 47 of the Sudden Cardiac Death Holter "
            "Database (sddb), in windows of 30 minutes that overlap by two thirds. Time is cut "
            "into 64 ms bins that hold a normal beat, a ventricular beat or no beat. rH is the "
            "information about the next bin that is gained by knowing one more bin of the past, so "
            "each column corresponds to Fig. 1a for one window."
        ),
        explorer=scenes.arrhythmia_in_time,
        layout=arrhythmia.along_time,
    ),
    PaperFigure(
        "motifs",
        "Section VIII",
        "Vector quantisation",
        caption=(
            "Vector quantisation of the beat intervals of record 16265 of the MIT-BIH Normal Sinus "
            "Rhythm Database (nsrdb), after artefacts and hourly trends are removed. (a) The first "
            "192 intervals, and their reconstruction when each block of four is replaced by the "
            "nearest of 10 motifs. (b) The motifs, each of which is one letter. (c) The "
            "probability of each next letter given the present one, over the whole record."
        ),
        explorer=scenes.motifs,
        data=scenes.clean_sinus_rhythm,
        layout=scales.motifs,
    ),
    PaperFigure(
        "figure2",
        "Fig. 2",
        "Multiscale Markov sources of three cohorts",
        caption=(
            "(a) The first 48 beat intervals of a healthy heart (record 16265), after artefacts "
            "and hourly trends are removed. At level 1, each block of two intervals is replaced by "
            "the nearest of 10 motifs, whose letter (0 to 9) is written above it. Alternate blocks "
            "are shaded. (b) The Markov "
            "source, or transition matrix, of those letters over the whole record. (c) and (d) The "
            "same at level 3, with blocks of eight. (e) The relative transition entropy rH(1‖0), "
            "which is the information that one letter provides about the next, at levels 0 to 4. "
            "The bars are the means for healthy people (black), congestive heart failure (grey), "
            "atrial fibrillation (white) and simulated 1/f noise (hatched). Vertical lines span "
            "one standard error to either side, each dot is one record, and the legend has the "
            "number of records."
        ),
        differences=(
            "The top of the paper's figure is a schematic, whereas (a) to (d) are computed from a "
            "record. Its fibrillation data are not public, so we use the fibrillating stretches of "
            "nine records of the MIT-BIH Atrial Fibrillation Database. The paper only cites its "
            "artefact filter, so ours may differ. We added the dots."
        ),
        explorer=scenes.cohorts,
        compute=scales.quantise_example,
        layout=scales.figure2,
    ),
    PaperFigure(
        "noises",
        "",
        "Multiscale entropy of noise",
        caption=(
            "Sample entropy (SampEn) of 10,000 samples of white noise and of 1/f noise, after each "
            "is averaged in blocks whose length is the scale. The template length is m = 2, and "
            "the tolerance is 0.15 standard deviations of the original series at every scale."
        ),
        explorer=scenes.noise_scales,
    ),
)
OMISSIONS: tuple[Omission, ...] = ()
RESULT_LAYOUTS = (
    ResultLayout(
        {"information": ("lag",), "exact": ("m",), "curve": ("every_d",)},
        "The four-letter source of Jones (2008)",
        four_letters.information,
    ),
    ResultLayout(
        {"rH_max": ("m",), "renewal": ("m",), "intervals": ("kind", "interval")},
        "Fig. 1a to d of Jones (2008)",
        arrhythmia.fine_scale,
    ),
    ResultLayout(
        {"rH": ("m",), "seconds": ("m",), "motif": ("letter",), "distortion": ()},
        "Fig. 1e of Jones (2008)",
        arrhythmia.coarse_scale,
    ),
    ResultLayout(
        {"rH": ("m", "time"), "seconds": ("m",)},
        "Relative transition entropy in a sliding window",
        arrhythmia.along_time,
    ),
    ResultLayout(
        {"value": ("record", "feature"), "present": ("record", "feature")},
        "The features of Fig. 1 of Jones (2008) in each record",
        arrhythmia.survey,
    ),
    ResultLayout(
        {"rH": ("member", "level"), "multiscale_entropy_mean": ("cohort", "scale")},
        "Fig. 2 of Jones (2008), and multiscale entropy",
        scales.both_measures,
    ),
)
