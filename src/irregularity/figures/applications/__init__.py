"""The figures of the applications that the papers name, with their captions."""

from functools import partial

from irregularity.explorers.applications import (
    breathing_figures,
    groups_figures,
    hormones_figures,
    scenes,
)
from irregularity.figures.applications import examples, results
from irregularity.figures.specs import Omission, PaperFigure, ResultLayout

RECORD = ("record",)
DISORDERED = {"disorder": 0.2, "coupling": 1.0}
UNCOUPLED = {"disorder": 0.0, "coupling": 0.7}
FETAL_PANELS = (
    "Fetal heart rate in the last half hour of the first stage of labour, for 15 births with a "
    "normal and 15 with a low pH of the umbilical cord blood. (a) The trace with the fewest "
    "missing samples at normal pH, and (b) that at low pH. Gaps are missing samples. (c) The "
    "approximate entropy (ApEn) of every trace, with m = 2 and a tolerance r of {tolerance}. (d) "
    "The standard deviation (SD) of every trace, in beats per minute (bpm). Bars are medians."
)
HORMONE_PANELS = (
    "A simulated driver hormone stimulates a follower, and both are sampled every 10 minutes. In "
    "the altered group, {alteration}. (a) One of 12 orderly subjects, and (b) one of 12 altered "
    "subjects. (c) The approximate entropy (ApEn) of each subject's driver, and the cross-ApEn of "
    "the standardised pair, with m = 1 and a tolerance of 0.2 standard deviations (SD). (d) The "
    "mean and SD of each subject's driver. Bars are medians. The groups were designed to differ "
    "in this way, so the figure is no evidence about real hormones."
)

FIGURES = (
    PaperFigure(
        "fetal",
        "Pincus's talk, infants",
        "Fetal heart rate against cord pH",
        caption=FETAL_PANELS.format(tolerance="0.2 of its standard deviation"),
        differences="This is only the nearest counterpart of the talk's picture of two infants' "
        "heart rates. We lack those recordings, so we use public fetal heart rates, and we added "
        "the comparison of two groups.",
        explorer=scenes.fetal_distress,
        compute=examples.fullest_traces,
        layout=examples.fetal,
    ),
    PaperFigure(
        "fetal_fixed_r",
        "",
        "Fetal heart rate, with one tolerance for all traces",
        caption=FETAL_PANELS.format(tolerance="2 beats per minute for all"),
        explorer=scenes.fetal_distress,
        controls={"r": 2},
        compute=examples.fullest_traces,
        layout=examples.fetal,
    ),
    PaperFigure(
        "hormones",
        "Pincus's talk, rats",
        "Simulated hormones with disordered pulses",
        caption=HORMONE_PANELS.format(alteration="the driver has random bursts (disorder 0.2)"),
        differences="This is only the nearest counterpart of the talk's picture of growth hormone "
        "in intact and neutered rats. We lack those recordings. Our hormones are simulated, so "
        "they are not a reproduction.",
        explorer=scenes.coupled_hormones,
        controls=DISORDERED,
        compute=partial(examples.hormone_subjects, DISORDERED),
        layout=examples.hormones,
    ),
    PaperFigure(
        "uncoupled",
        "",
        "Simulated hormones, partly uncoupled",
        caption=HORMONE_PANELS.format(
            alteration="the follower tracks the driver only in part (coupling 0.7)"
        ),
        explorer=scenes.coupled_hormones,
        controls=UNCOUPLED,
        compute=partial(examples.hormone_subjects, UNCOUPLED),
        layout=examples.hormones,
    ),
    PaperFigure(
        "lh",
        "",
        "One woman's luteinizing hormone",
        caption="(a) Forty-eight samples of one woman's luteinizing hormone (LH), taken every 10 "
        "minutes, and one shuffle, which has the same values in random order. (b) A histogram of "
        "the approximate entropy (ApEn) of 999 shuffles, with a vertical line at that of the "
        "series. ApEn uses m = 1 and a tolerance of 0.2 standard deviations.",
        explorer=scenes.hormone_series,
    ),
    PaperFigure(
        "eeg",
        "Pincus's talk, EEG",
        "EEG in and between seizures",
        caption="The first 6 s of the first intracranial electroencephalogram (EEG) segment (a) "
        "between seizures and (b) during a seizure, on one scale. (c) The approximate entropy "
        "(ApEn) of all 100 segments in each set, with m = 2 and a tolerance of 0.2 standard "
        "deviations (SD). (d) Their SD, on a logarithmic scale. Bars are medians. Sets Z and O are "
        "from the scalp of healthy people with their eyes open and closed. Sets N and F were "
        "recorded between seizures, opposite to and within the seizure zone, and S during "
        "seizures. The two sets that are drawn above are in colour.",
        differences="This is only the nearest counterpart of the talk's picture of two scalp "
        "recordings that anticipate a seizure. We lack those recordings. The public segments that "
        "we use cannot test the anticipation of seizures.",
        explorer=scenes.seizure_eeg,
        layout=examples.eeg,
    ),
    PaperFigure(
        "mood",
        "",
        "Mood ratings",
        caption="(a) One person's ratings of how cheerful they felt. The line is broken at nights "
        "and at missed prompts. (b) The approximate entropy (ApEn) of each person with at least 30 "
        "ratings, against the mean ApEn of 199 shuffled copies. A dot below the dashed line is "
        "more regular than its shuffles. (c) The same ApEn against the person's neuroticism score. "
        "ApEn uses m = 1, and only equal ratings match.",
        explorer=scenes.mood_ratings,
        layout=examples.taller_results,
    ),
    PaperFigure(
        "dna",
        "",
        "Coding and non-coding DNA",
        caption="A chloroplast genome is cut into pieces of 300 bases, and those that are wholly "
        "protein-coding or wholly non-coding are kept. (a) The first such piece, with a row for "
        "each base. (b) The approximate entropy (ApEn) of every piece, with m = 1. Bars are "
        "medians. (c) The same values against the percentage of a piece's bases that are A or T.",
        explorer=scenes.coding_dna,
        layout=examples.taller_results,
    ),
    PaperFigure(
        "breathing",
        "",
        "Heart rate with breathing",
        caption="Ten minutes of a sleeping patient's heart rate and chest volume, sampled at 2 Hz "
        "and measured in standard deviations (SD) from their means. (a) The first minute. (b) "
        "Their cross approximate entropy (cross-ApEn), as the breathing is delayed circularly. The "
        "templates are from the heart rate, with m = 1 and r = 0.2, and one match is counted for "
        "any that has none. (c) Their linear correlation at the same delays.",
        explorer=scenes.heart_and_breathing,
    ),
    PaperFigure(
        "gait",
        "Bollt et al. (2009), Fig. 10",
        "Walking and jogging",
        caption="Six seconds of the magnitude of one person's acceleration while (a) walking and "
        "(b) jogging, sampled at 50 Hz. (c) The control entropy (CE) of 15 s of each gait for 12 "
        "people, with m = 2 and 8 symbols. (d) The standard deviation (SD) of the same recordings. "
        "Grey lines join the two values of each person, and bars are medians.",
        differences="This is only the nearest counterpart of the paper's figure, which follows CE "
        "through time as an untrained and an elite runner speed up on a treadmill until "
        "exhaustion. Those recordings are not public. Our participants walked and jogged at one "
        "pace each, so there is one value for each gait, and the paper's trends cannot be tested.",
        explorer=scenes.walking_and_jogging,
        layout=examples.gait,
    ),
)
OMISSIONS: tuple[Omission, ...] = ()
RESULT_LAYOUTS = (
    ResultLayout(
        {"sd": RECORD, "group": RECORD, "n": RECORD}, "The entropy of each record", results.records
    ),
    ResultLayout(
        {"cross_apen": RECORD, "follower_apen": RECORD, "group": RECORD},
        "Two groups of simulated hormones",
        results.side_by_side(
            hormones_figures.hormone_group_panels, hormones_figures.draw_hormone_groups
        ),
    ),
    ResultLayout(
        {"apen": RECORD, "at_share": RECORD, "group": RECORD},
        "Coding and non-coding DNA",
        results.side_by_side(groups_figures.dna_panels, groups_figures.draw_dna_entropies),
    ),
    ResultLayout(
        {"cross_apen": ("shift",), "correlation": ("shift",)},
        "Heart rate with delayed breathing",
        results.side_by_side(breathing_figures.delay_panels, breathing_figures.draw_delays),
    ),
    ResultLayout(
        {"cross_apen": RECORD, "correlation": RECORD, "group": RECORD},
        "Heart rate with its own breathing and with three controls",
        results.by_group,
    ),
    ResultLayout(
        dict.fromkeys(("effect", "low", "high"), ("measure",)) | {"median": ("measure", "group")},
        "The difference between two groups",
        results.effects,
    ),
)
