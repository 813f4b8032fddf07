"""Explorers that apply the measures to physiological recordings and to DNA."""

from __future__ import annotations

from typing import Any

from irregularity import datasets, signals
from irregularity.datasets.applications import MOODS
from irregularity.experiments import applications as study
from irregularity.experiments.applications.breathing import BLOCK_COUNT, MAX_SHIFT_SECONDS
from irregularity.explorers.applications.breathing_figures import BreathingFigure
from irregularity.explorers.applications.groups_figures import (
    DnaFigure,
    EegFigure,
    FetalFigure,
    GaitFigure,
)
from irregularity.explorers.applications.hormones_figures import (
    HormonePairFigure,
    HormoneSeriesFigure,
)
from irregularity.explorers.applications.mood_figures import MoodFigure
from irregularity.explorers.registry import register_explorer
from irregularity.inference.surrogate_test import surrogate_test
from irregularity.inference.surrogates import surrogates
from irregularity.runtime import checks
from irregularity.widgets import controls
from irregularity.widgets.calls import Call, Ref
from irregularity.widgets.controls import Values
from irregularity.widgets.scene import Scene

PAPER = "applications"
SEIZURE_FREE_SETS = {
    "F": "F: seizure zone",
    "N": "N: opposite side",
    "O": "O: healthy, eyes shut",
    "Z": "Z: healthy, eyes open",
}
TITLES = {"measured": "Each record's values", "compared": "The comparison of the groups"}


def _simulation_options(simulated: bool, seed: int) -> dict[str, Any]:
    """Return the keywords that request simulated data, or none, to keep the printed code short."""
    return {"simulated": True, "seed": seed} if checks.boolean("simulated", simulated) else {}


def _contrast_call(first: str, second: str) -> Call:
    return Call(study.contrast, Ref("measured"), first, second)


@register_explorer("segment", paper=PAPER)
def seizure_eeg(seed: int = 0, *, simulated: bool = False) -> Scene:
    """Compare the ApEn of the EEG during epileptic seizures and at other times.

    The figure shows two segments of the Bonn EEG data, and the approximate entropy (ApEn) and
    standard deviation of all 500. The application is one that Pincus names in his talk
    "Randomness and serial irregularity".

    Parameters
    ----------
    seed : int, default 0
        Seed of the simulated data. It has no effect unless `simulated` is True.
    %(simulated)s

    Returns
    -------
    Explorer
        An interactive figure with these controls:

        - ``segment``: the number of the segment that is drawn from each of the two sets.
        - ``against``: the seizure-free set that is compared with the seizures. F is from the zone
          where seizures start, and N from the opposite side of the brain. O and Z are from healthy
          people with their eyes shut and open.

        Its results are:

        - ``measured``: the ApEn and standard deviation of every segment.
        - ``compared``: the effect sizes of the comparison, with their confidence intervals. An
          effect size is the probability that a value from one group exceeds a value from the other,
          so 0.5 means no difference.
        - ``seizure``, ``other``: the two segments that are drawn.

    See Also
    --------
    experiments.applications.eeg_entropies : Measure the segments.
    experiments.applications.contrast : Compare the two groups.
    datasets.eeg : Load a segment.
    """
    simulation = _simulation_options(simulated, seed)
    control_specs = {
        "segment": controls.int_slider(
            "segment", 1, 1, 100, hint="Which segment of each set is drawn"
        ),
        "against": controls.dropdown(
            "against", "F", SEIZURE_FREE_SETS, "Set F is the fairest comparison with the seizures"
        ),
    }

    def plan(values: Values) -> dict[str, Call]:
        return {
            "measured": Call(study.eeg_entropies, **simulation),
            "compared": _contrast_call(values.against, "S"),
            "seizure": Call(datasets.eeg, "S", values.segment, **simulation),
            "other": Call(datasets.eeg, values.against, values.segment, **simulation),
        }

    return Scene(
        EegFigure(),
        control_specs,
        plan,
        question="Is the EEG more regular in a seizure?",
        titles=TITLES | {"seizure": "The seizure's segment", "other": "The other segment"},
    )


@register_explorer("birth", paper=PAPER)
def fetal_distress(seed: int = 0, *, simulated: bool = False) -> Scene:
    """Compare the ApEn of the fetal heart rate before births with low and normal cord pH.

    The figure shows one half-hour trace from labour, and the approximate entropy (ApEn) and
    standard deviation of every trace. A low pH of the umbilical cord blood at birth is a sign of
    fetal distress. The application is one that Pincus names in his talk "Randomness and serial
    irregularity".

    Parameters
    ----------
    seed : int, default 0
        Seed of the simulated data. It has no effect unless `simulated` is True.
    %(simulated)s

    Returns
    -------
    Explorer
        An interactive figure with these controls:

        - ``birth``: the birth whose trace is drawn, in increasing order of umbilical cord pH.
        - ``r``: the tolerance. The value 2 selects 2 beats per minute, and 0 selects 0.2 times each
          trace's standard deviation.
        - ``missing``: the largest percentage of missing samples that a trace may have.

        Its results are:

        - ``measured``: the ApEn and standard deviation of every trace.
        - ``compared``: the effect sizes of the comparison, with their confidence intervals. An
          effect size is the probability that a value from one group exceeds a value from the other,
          so 0.5 means no difference.
        - ``trace``: the trace that is drawn.

    See Also
    --------
    experiments.applications.fetal_entropies : Measure the traces.
    experiments.applications.labour_trace : Load a trace.
    experiments.applications.contrast : Compare the two groups.
    """
    simulation = _simulation_options(simulated, seed)
    by_ph = study.fetal_entropies(**simulation)["record"].values.tolist()
    control_specs = {
        "birth": controls.int_slider(
            "birth", 1, 1, len(by_ph), hint="Births are in increasing order of cord pH"
        ),
        "r": controls.dropdown("r", 0, {0: "0.2 of its own SD", 2: "2 bpm for all"}),
        "missing": controls.selection_slider(
            "% gaps ≤", 100, (20, 30, 40, 50, 100), "A trace with more missing samples is left out"
        ),
    }

    def plan(values: Values) -> dict[str, Call]:
        keywords = ({"r": values.r} if values.r else {"r_sd": 0.2}) | simulation
        return {
            "measured": Call(study.fetal_entropies, most_missing=values.missing / 100, **keywords),
            "compared": _contrast_call("normal pH", "low pH"),
            "trace": Call(study.labour_trace, by_ph[values.birth - 1], **simulation),
        }

    return Scene(
        FetalFigure(),
        control_specs,
        plan,
        view=lambda values: {"record": by_ph[values.birth - 1]},
        question="Is a fetus's heart rate more regular before a birth with acidic blood?",
        titles=TITLES | {"trace": "The trace"},
    )


@register_explorer("r_sd", paper=PAPER)
def hormone_series(seed: int = 0, *, simulated: bool = False) -> Scene:
    """Test whether a series of luteinizing hormone levels is more regular than its surrogates.

    A surrogate is a copy of the series with its samples in a random order. The figure shows one
    woman's 48 samples with one surrogate, and marks their approximate entropy (ApEn) on a histogram
    of the ApEn of 999 surrogates. The application is one that Pincus names in his talk "Randomness
    and serial irregularity".

    Parameters
    ----------
    %(seed)s
    %(simulated)s

    Returns
    -------
    Explorer
        An interactive figure with these controls:

        - ``r_sd``: the tolerance, as a fraction of the standard deviation.
        - ``method``: shuffled surrogates, or iterative amplitude-adjusted Fourier transform (IAAFT)
          surrogates, which also keep the power spectrum.

        Its results are:

        - ``series``: the hormone levels.
        - ``example``: the surrogate that is drawn.
        - ``tested``: the observed ApEn, the surrogates' ApEn and the p-value.

    See Also
    --------
    surrogate_test : Run the test.
    datasets.luteinizing_hormone : Load the series.
    """
    simulation = _simulation_options(simulated, seed)
    control_specs = {
        # The values are rounded to 0.18 SD, so a finer step would often change nothing.
        "r_sd": controls.float_slider("r (SD)", 0.2, 0.2, 1.0, 0.2, "The tolerance"),
        "method": controls.dropdown(
            "against", "shuffle", {"shuffle": "shuffles", "iaaft": "the same spectrum (IAAFT)"}
        ),
    }

    def plan(values: Values) -> dict[str, Call]:
        surrogate_options = {"method": values.method, "seed": seed}
        return {
            "series": Call(datasets.luteinizing_hormone, **simulation),
            "example": Call(surrogates, Ref("series"), 1, **surrogate_options),
            "tested": Call(
                surrogate_test,
                Ref("series"),
                "apen",
                m=1,
                r_sd=values.r_sd,
                count=999,
                **surrogate_options,
            ),
        }

    return Scene(
        HormoneSeriesFigure(),
        control_specs,
        plan,
        question="Do 48 samples of a hormone have more order than chance gives?",
        titles={"series": "The series", "example": "One surrogate", "tested": "The test"},
    )


@register_explorer("disorder", paper=PAPER)
def coupled_hormones(seed: int = 0) -> Scene:
    """Show ApEn and cross-ApEn detecting hormone changes that the mean and SD miss.

    Two hormones, a driver and a follower that it stimulates, are simulated in an orderly and in an
    altered group of subjects. The figure compares the groups by approximate entropy (ApEn),
    cross-ApEn, the mean and the standard deviation (SD). The application is one that Pincus names
    in his talk "Randomness and serial irregularity".

    Cross approximate entropy (cross-ApEn) is low if the templates (runs of m samples) of one series
    are common in the other, and continue there in the same way.

    Parameters
    ----------
    %(seed)s

    Returns
    -------
    Explorer
        An interactive figure with these controls:

        - ``disorder``: the irregularity of the altered group's driver, from 0 (nearly even pulses)
          to 1 (only random bursts).
        - ``coupling``: how closely the altered group's follower tracks the driver, from 0 to 1.

        Its results are:

        - ``measured``: the four statistics of every subject.
        - ``compared``: the effect sizes of the comparison, with their confidence intervals. An
          effect size is the probability that a value from one group exceeds a value from the other,
          so 0.5 means no difference.
        - ``pair``: the two hormones of the altered subject that is drawn.

    See Also
    --------
    experiments.applications.hormone_entropies : Simulate and measure the groups.
    experiments.applications.contrast : Compare the two groups.
    signals.hormone_pair : Simulate one subject.
    """
    control_specs = {
        "disorder": controls.float_slider(
            "disorder", 0.2, 0, 1, 0.05, "The amount of random bursts in the driver hormone"
        ),
        "coupling": controls.float_slider(
            "coupling", 1, 0, 1, 0.05, "How closely the follower tracks the driver"
        ),
    }
    last_seed = int(study.hormone_entropies(seed=seed)["seed"][-1])

    def plan(values: Values) -> dict[str, Call]:
        return {
            "measured": Call(study.hormone_entropies, **vars(values), seed=seed),
            "compared": _contrast_call("orderly", "altered"),
            "pair": Call(signals.hormone_pair, **vars(values), seed=last_seed),
        }

    return Scene(
        HormonePairFigure(),
        control_specs,
        plan,
        question="Can entropy see a change in secretion that the mean and the SD miss?",
        titles=TITLES | {"pair": "The subject's hormones"},
    )


@register_explorer("person", paper=PAPER)
def walking_and_jogging(seed: int = 0, *, simulated: bool = False) -> Scene:
    """Compare the control entropy of each person's acceleration in walking and in jogging.

    Control entropy is the sample entropy of the increments, which are the differences between
    successive samples. The figure shows one person's acceleration in both gaits, and the control
    entropy and standard deviation for every person. It uses the public MotionSense recordings, and
    is related to Fig. 10 of Bollt, Skufca and McGregor (2009),
    https://doi.org/10.3934/mbe.2009.6.1.

    Parameters
    ----------
    seed : int, default 0
        Seed of the simulated data. It has no effect unless `simulated` is True.
    %(simulated)s

    Returns
    -------
    Explorer
        An interactive figure with these controls:

        - ``person``: the person whose acceleration is drawn.
        - ``symbols``: the number of symbols to which the increments are converted.
        - ``per_step``: 16 to resample to 16 samples per step, or 0 to keep the recorded rate.

        Its results are:

        - ``measured``: the control entropy and standard deviation of every person in each gait.
        - ``compared``: the effect sizes of the comparison, with their confidence intervals. An
          effect size is the probability that a value from one group exceeds a value from the other,
          so 0.5 means no difference.
        - ``walking``, ``jogging``: the two recordings that are drawn.

    See Also
    --------
    experiments.applications.gait_entropies : Measure the recordings.
    experiments.applications.gait_stretch : Load a recording.
    experiments.applications.contrast : Compare the two groups.
    """
    simulation = _simulation_options(simulated, seed)
    control_specs = {
        "person": controls.int_slider("person", 1, 1, len(datasets.records("motionsense"))),
        "symbols": controls.int_slider(
            "symbols", 8, 3, 10, hint="The number of symbols for the increments"
        ),
        "per_step": controls.dropdown("samples", 0, {0: "as recorded", 16: "16 to every step"}),
    }

    def plan(values: Values) -> dict[str, Call]:
        keywords = ({"per_step": values.per_step} if values.per_step else {}) | simulation
        return {
            "measured": Call(study.gait_entropies, symbols=values.symbols, **keywords),
            "compared": _contrast_call("walking", "jogging"),
            "walking": Call(study.gait_stretch, values.person, "walking", **keywords),
            "jogging": Call(study.gait_stretch, values.person, "jogging", **keywords),
        }

    return Scene(
        GaitFigure(),
        control_specs,
        plan,
        view=lambda values: {"person": values.person},
        question="Is jogging more or less regular than walking?",
        titles=TITLES | {"walking": "The walk", "jogging": "The jog"},
    )


@register_explorer("shift", paper=PAPER)
def heart_and_breathing(seed: int = 0, *, simulated: bool = False) -> Scene:
    """Show how cross-ApEn responds when breathing is delayed against the heart rate.

    The figure shows a sleeper's heart rate and chest volume, and their cross approximate
    entropy (cross-ApEn) and correlation at each delay. The application is suggested by Pincus
    and Singer (1996), https://doi.org/10.1073/pnas.93.5.2083.

    Cross-ApEn is low if the templates (runs of m samples) of one series are common in the other, at
    any time, and continue there in the same way.

    Parameters
    ----------
    seed : int, default 0
        Seed of the simulated data. It has no effect unless `simulated` is True.
    %(simulated)s

    Returns
    -------
    Explorer
        An interactive figure with these controls:

        - ``shift``: the delay of the breathing, in seconds.
        - ``block``: the number of the ten-minute block of the night.

        Its results are:

        - ``block``: the two standardised series.
        - ``shifted``: their cross-ApEn and correlation at each delay.

    See Also
    --------
    experiments.applications.breathing_block : Load a block.
    experiments.applications.shifted_breathing : Compare the series at each delay.
    cross_apen : Compute cross-ApEn of any two series.
    """
    simulation = _simulation_options(simulated, seed)
    control_specs = {
        "shift": controls.float_slider(
            "delay (s)", 0, -MAX_SHIFT_SECONDS, MAX_SHIFT_SECONDS, 0.5, "The delay of the breathing"
        ),
        "block": controls.int_slider(
            "block", 1, 1, BLOCK_COUNT, hint="Which ten minutes of the night are used"
        ),
    }

    def plan(values: Values) -> dict[str, Call]:
        return {
            "block": Call(study.breathing_block, values.block, **simulation),
            "shifted": Call(study.shifted_breathing, Ref("block")),
        }

    return Scene(
        BreathingFigure(),
        control_specs,
        plan,
        view=lambda values: {"shift": values.shift},
        question="Does cross-ApEn notice whether the heart keeps time with the breath?",
        titles={"block": "The two series", "shifted": "The values at each delay"},
    )


@register_explorer("person", paper=PAPER)
def mood_ratings(seed: int = 0, *, simulated: bool = False) -> Scene:
    """Compare the ApEn of mood diaries with that of shuffled copies, and with neuroticism.

    The figure shows one person's ratings, and everyone's approximate entropy (ApEn) against that of
    their shuffled ratings and against their score for neuroticism, a personality trait. The
    application is one that Pincus names in his talk "Randomness and serial irregularity".

    Parameters
    ----------
    %(seed)s
    %(simulated)s

    Returns
    -------
    Explorer
        An interactive figure with these controls:

        - ``person``: the person whose diary is drawn.
        - ``item``: the feeling that was rated.

        Its results are:

        - ``measured``: each person's ApEn, the mean ApEn of shuffled copies, the p-value against
          those copies, and the neuroticism score.
        - ``diary``: the diary that is drawn.

    See Also
    --------
    experiments.applications.mood_entropies : Measure the diaries.
    datasets.mood : Load a diary.
    """
    simulation = _simulation_options(simulated, seed)
    people = datasets.records("mood")
    control_specs = {
        "person": controls.int_slider("person", 1, 1, len(people)),
        "item": controls.dropdown("feeling", MOODS[0], MOODS),
    }

    def plan(values: Values) -> dict[str, Call]:
        return {
            "measured": Call(study.mood_entropies, values.item, **simulation | {"seed": seed}),
            "diary": Call(datasets.mood, people[values.person - 1], **simulation),
        }

    return Scene(
        MoodFigure(),
        control_specs,
        plan,
        view=lambda values: {"person": people[values.person - 1]},
        question="Is there order in how mood moves through the day?",
        titles=TITLES | {"diary": "The diary"},
    )


@register_explorer("piece", paper=PAPER)
def coding_dna(seed: int = 0, *, simulated: bool = False) -> Scene:
    """Compare the ApEn of coding and non-coding DNA, before and after shuffling.

    The figure shows one piece of a chloroplast genome, and the approximate entropy (ApEn) of every
    piece, by kind (protein-coding or non-coding) and against its fraction of the bases A and T. The
    application is one that Pincus names in his talk "Randomness and serial irregularity".

    Parameters
    ----------
    %(seed)s
    %(simulated)s

    Returns
    -------
    Explorer
        An interactive figure with these controls:

        - ``piece``: the number of the piece that is drawn.
        - ``m``: the embedding dimension (template length).
        - ``shuffled``: whether the bases of each piece are shuffled.

        Its results are:

        - ``pieces``: the bases of every piece.
        - ``measured``: the ApEn and base composition of every piece.
        - ``compared``: the effect sizes of the comparison, with their confidence intervals. An
          effect size is the probability that a value from one group exceeds a value from the other,
          so 0.5 means no difference.

    See Also
    --------
    experiments.applications.dna_pieces : Cut the genome into pieces.
    experiments.applications.dna_entropies : Measure the pieces.
    experiments.applications.contrast : Compare the two groups.
    """
    simulation = _simulation_options(simulated, seed)
    control_specs = {
        "piece": controls.int_slider("piece", 1, 1, len(study.dna_pieces(**simulation))),
        "m": controls.m_slider(1, 0, 3),
        "shuffled": controls.dropdown("bases", False, {False: "in their order", True: "shuffled"}),
    }

    def plan(values: Values) -> dict[str, Call]:
        return {
            "pieces": Call(
                study.dna_pieces, shuffled=values.shuffled, **simulation | {"seed": seed}
            ),
            "measured": Call(study.dna_entropies, Ref("pieces"), values.m),
            "compared": _contrast_call("non-coding", "protein"),
        }

    return Scene(
        DnaFigure(),
        control_specs,
        plan,
        view=lambda values: {"number": values.piece},
        question="Does ApEn tell genes from the DNA between them, and is it by their order?",
        titles=TITLES | {"pieces": "The pieces' bases"},
    )
