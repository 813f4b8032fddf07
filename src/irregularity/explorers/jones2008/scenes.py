"""Explorers of Jones (2008), which measures memory by the relative entropy rH."""

from __future__ import annotations

from typing import Any

import xarray as xr

from irregularity import datasets, signals
from irregularity.experiments import jones2008 as paper
from irregularity.explorers import examples
from irregularity.explorers.jones2008.arrhythmia_figures import AlongTimeFigure, ArrhythmiaFigure
from irregularity.explorers.jones2008.scales_figures import CohortFigure, NoiseScalesFigure
from irregularity.explorers.jones2008.sources_figures import FourLetterFigure, MotifFigure
from irregularity.explorers.registry import register_explorer
from irregularity.measures.multiscale_entropy import multiscale_entropy
from irregularity.measures.multiscale_markov import multiscale_markov
from irregularity.series.coarsening import coarsen
from irregularity.series.intake import SeriesLike, as_single_numeric
from irregularity.widgets import controls
from irregularity.widgets.calls import Call, Ref
from irregularity.widgets.controls import Values
from irregularity.widgets.scene import Scene

PAPER = "jones2008"
BIN_WIDTHS = (16, 24, 32, 48, 64, 96, 128)  # ms
SIMULATED_RECORDS: dict[str, dict[str, Any]] = {
    "ectopic beats": {"episodes": [("N", 14_400)], "ectopic": 0.1},
    "sinus rhythm": {"episodes": [("N", 14_400)]},
    "bigeminy": {"episodes": [("N", 7200), ("B", 7200)]},
    "fibrillation": {"episodes": [("AFIB", 14_400)]},
}


def clean_sinus_rhythm(simulated: bool) -> xr.DataArray:
    """Return the RR intervals of a healthy heart, cleaned as for Fig. 2."""
    return paper.cleaned(examples.sinus_rhythm(simulated))


@register_explorer("d", paper=PAPER)
def four_letter_source(seed: int = 0) -> Scene:
    """Show transition entropy finding structure that no pair of letters reveals.

    The source is the four-letter Markov chain of sections I and IV of Jones (2008). The mutual
    information between any two of its letters is zero. Transition entropy is the entropy of the
    next letter, given the m letters before it (m is the order). The relative entropy rH is the
    information gained from one more letter of the past, and it is not zero at order 2.

    Parameters
    ----------
    %(seed)s

    Returns
    -------
    Explorer
        An interactive figure with these controls:

        - ``d``: how far the transition probabilities differ from 1/4.
        - ``n``: the length of the string.

        Its result is:

        - ``source``: the mutual information at each lag, and the simulated and exact rH at each
          order.

    See Also
    --------
    experiments.jones2008.four_letter_source : Compute the result.
    transition_entropy : Compute rH of any string.
    """
    control_specs = {
        "d": controls.float_slider(
            "d", 0.2, 0, 0.25, 0.01, "How far transition probabilities differ from 1/4"
        ),
        "n": controls.selection_slider("letters", 50_000, (1000, 10_000, 50_000, 500_000)),
    }
    return Scene(
        FourLetterFigure(),
        control_specs,
        lambda values: {"source": Call(paper.four_letter_source, **vars(values), seed=seed)},
        question="Can a string have a pattern that no pair of letters shows?",
        titles={"source": "Pairs and contexts"},
    )


@register_explorer("order", paper=PAPER)
def arrhythmia(seed: int = 0, *, simulated: bool = False) -> Scene:
    """Show how much the past helps to predict the next heartbeat in an arrhythmia.

    This draws the five panels of Fig. 1 of Jones (2008), for a record of the Sudden Cardiac Death
    Holter Database. Time is cut into bins, each labelled as empty, a normal beat or a ventricular
    beat. The relative entropy rH is the information about the next bin that is gained from one more
    bin of the past. The bins from which the next is predicted are called its context. Panel a shows
    rH, panel b the largest gain for any one context, and panels c and d the intervals between
    beats. Panel e shows rH after each block of bins is replaced with one letter (coarse-graining).

    Parameters
    ----------
    %(seed)s
    %(simulated)s

    Returns
    -------
    Explorer
        An interactive figure with these controls:

        - ``record``: the record, or the kind of simulated rhythm.
        - ``tau``: the bin width, in milliseconds.
        - ``order``: the length of the longest context, in bins.
        - ``min_count``: panel b uses only the contexts that occur more often than this.
        - ``block``: the number of bins in each coarse-grained block of panel e.
        - ``codebook``: the number of letters in the coarse-grained alphabet of panel e.

        Its results are:

        - ``beats``: the labelled beats.
        - ``fine``: the data of panels a to d.
        - ``coarse``: the data of panel e.

    See Also
    --------
    experiments.jones2008.figure1 : Compute panels a to d.
    experiments.jones2008.coarsened : Compute panel e.
    arrhythmia_in_time : Follow rH through a record.
    """
    records = [*SIMULATED_RECORDS] if simulated else datasets.records("sddb")
    control_specs = {
        "record": controls.dropdown("record", records[0] if simulated else "45", records),
        "tau": controls.selection_slider("τ (ms)", 32, BIN_WIDTHS, "The width of a time bin"),
        "order": controls.int_slider(
            "order", 35, 5, 80, hint="The longest past used, in time bins"
        ),
        "min_count": controls.selection_slider(
            "min. count", 300, (0, 10, 30, 100, 300, 1000, 3000)
        ),
        "block": controls.int_slider(
            "block", 12, 2, 30, hint="The number of time bins in each block of panel e"
        ),
        "codebook": controls.int_slider(
            "letters", 10, 2, 30, hint="Alphabet size after coarse-graining"
        ),
    }

    def plan(values: Values) -> dict[str, Call]:
        beats = Call(datasets.beats, "sddb", values.record)
        if simulated:
            beats = Call(signals.holter, **SIMULATED_RECORDS[values.record], seed=seed)
        args = (Ref("beats"), values.tau / 1000)
        common = {"min_count": values.min_count}
        return {
            "beats": beats,
            "coarse": Call(
                paper.coarsened, *args, block=values.block, codebook=values.codebook, **common
            ),
            "fine": Call(paper.figure1, *args, values.order, **common, seed=seed),
        }

    return Scene(
        ArrhythmiaFigure(),
        control_specs,
        plan,
        question="How much of the past helps to predict the next heartbeat?",
        primary_controls=("record", "order"),
        titles={"beats": "The beats", "fine": "Panels a to d", "coarse": "Panel e"},
    )


@register_explorer("at", data=examples.ectopic_beats, paper=PAPER)
def arrhythmia_in_time(beats: xr.DataArray) -> Scene:
    """Map how the predictability of the heartbeat changes over a long record.

    The record becomes a string of symbols, with one letter for each time bin: no beat, a normal
    beat or a ventricular beat. The relative entropy rH of Jones (2008) is the information about the
    next letter that is gained by looking one time bin further into the past. The figure maps rH
    over time and the length of the past (the order), beside a plot of rH against that length in one
    window. The paper has no such figure.

    Parameters
    ----------
    beats : xarray.DataArray
        Labelled heartbeats with a time coordinate in seconds, as `datasets.beats` and
        `signals.holter` return them.

    Returns
    -------
    Explorer
        An interactive figure with these controls:

        - ``at``: the beat whose nearest window is plotted separately.
        - ``minutes``: the window length, in minutes.
        - ``tau``: the bin width, in milliseconds.

        Its result is:

        - ``moving``: rH at each order, in each window.

    See Also
    --------
    experiments.jones2008.along_time : Compute the result.
    arrhythmia : Analyse a whole record at once.
    """
    paper.beat_string(beats, tau=1)  # raises now if the input is invalid
    last = len(beats) - 1
    control_specs = {
        "at": controls.int_slider("at beat", last // 2, 0, last, max(1, last // 40)),
        "minutes": controls.selection_slider(
            "minutes", 30 if beats["time"][-1] > 7200 else 5, (5, 10, 30, 60)
        ),
        "tau": controls.selection_slider("τ (ms)", 64, BIN_WIDTHS, "The width of a time bin"),
    }

    def plan(values: Values) -> dict[str, Call]:
        args = (Ref("x"), values.tau / 1000, 1280 // values.tau)
        return {"moving": Call(paper.along_time, *args, minutes=values.minutes)}

    return Scene(
        AlongTimeFigure(beats["time"]),
        control_specs,
        plan,
        {"x": beats},
        lambda values: {"sample": values.at},
        question="Does the heart's pattern stay the same all day?",
        titles={"moving": "rH in each window"},
    )


@register_explorer(
    "level", data=lambda simulated: clean_sinus_rhythm(simulated)[:8192], paper=PAPER
)
def motifs(x: SeriesLike, seed: int = 0) -> Scene:
    """Rebuild a series from a few motifs, and show which motif follows which.

    This is the method, called vector quantisation, of section VIII of Jones (2008). The series is
    cut into blocks, and each block is replaced by the nearest of a few typical shapes, called
    motifs. A Markov chain is then fitted to the sequence of motifs.

    Parameters
    ----------
    %(x)s
    %(seed)s

    Returns
    -------
    Explorer
        An interactive figure with these controls:

        - ``level``: the coarse-graining level. Each block has ``2 ** level`` samples.
        - ``codebook``: the number of motifs.

        Its results are:

        - ``fit``: the motifs and the fitted Markov chain.
        - ``coded``: the series as a string of motifs, and the error of the reconstruction.

    See Also
    --------
    multiscale_markov : Fit the motifs and the chain.
    coarsen : Convert a series to a string of motifs.
    """
    series = as_single_numeric(x)
    labelled = series.to_dataarray(series.values[0])
    max_level = min(5, max(0, (len(series) // 8).bit_length() - 1))
    control_specs = {
        "level": controls.int_slider(
            "level", min(2, max_level), 0, max_level, hint="Blocks have 2^level samples"
        ),
        "codebook": controls.int_slider(
            "letters", 10, 2, 20, hint="The number of motifs (block shapes)"
        ),
    }

    def plan(values: Values) -> dict[str, Call]:
        keywords: dict[str, Any] = {"seed": seed, "nan_policy": "omit"}
        level, codebook = values.level, values.codebook
        return {
            "fit": Call(multiscale_markov, Ref("x"), levels=[level], codebook=codebook, **keywords),
            "coded": Call(coarsen, Ref("x"), 2**level, Ref("fit", "motif"), **keywords),
        }

    return Scene(
        MotifFigure(),
        control_specs,
        plan,
        {"x": x},
        lambda _: {"x": labelled},
        question="How well can a few motifs stand for a series?",
        titles={"fit": "The motifs and the source", "coded": "The series as letters"},
    )


@register_explorer("member", paper=PAPER)
def cohorts(seed: int = 0, *, simulated: bool = False) -> Scene:
    """Compare the heart rate variability of healthy and ill cohorts across time scales.

    The first tab follows Fig. 2 of Jones (2008). It shows rH(1‖0), the information that one block
    of beats provides about the next, for each block size and with a dot for each member of a
    cohort. The second tab shows multiscale entropy for the same records. Multiscale entropy is the
    sample entropy of the means of blocks of samples, as a function of the block length (the scale).

    Parameters
    ----------
    %(seed)s
    %(simulated)s

    Returns
    -------
    Explorer
        An interactive figure with one control:

        - ``member``: the number of the record that is highlighted.

        Its result is:

        - ``cohorts``: both measures for every record, with each cohort's mean and standard
          error.

    See Also
    --------
    experiments.jones2008.figure2 : Compute the result.
    """
    call = Call(paper.figure2, simulated=simulated, seed=seed)
    measured = call.run({})  # run now, because the slider needs the number of members
    control_specs = {"member": controls.int_slider("member", 1, 1, measured.sizes["member"])}
    return Scene(
        CohortFigure(),
        control_specs,
        lambda _: {"cohorts": call.with_result(measured)},
        view=vars,
        question="Can entropy tell healthy hearts from ill ones?",
        titles={"cohorts": "rH and SampEn of all"},
    )


@register_explorer("r_sd", paper=PAPER)
def noise_scales(seed: int = 0) -> Scene:
    """Compare the multiscale entropy of white noise and 1/f noise.

    Multiscale entropy is the sample entropy of the means of blocks of samples, as a function of the
    block length (the scale). The entropy of white noise falls as the scale grows, but that of 1/f
    (pink) noise stays nearly constant. This is background to the multiscale analysis of Jones
    (2008), which has no such figure.

    Parameters
    ----------
    %(seed)s

    Returns
    -------
    Explorer
        An interactive figure with these controls:

        - ``r_sd``: the tolerance, as a fraction of the original series' standard deviation.
        - ``n``: the series length.
        - ``composite``: whether the entropy is averaged over every starting position of the blocks
          (composite multiscale entropy).

        Its results are:

        - ``white``, ``pink``: the two noise series.
        - ``of_white``, ``of_pink``: their sample entropy at the scales 1 to 20.

    See Also
    --------
    multiscale_entropy : Compute the curves.
    signals.noise : Generate the noise.
    """
    control_specs = {
        "r_sd": controls.float_slider(
            "r (SD)", 0.15, 0.05, 0.5, 0.05, "Tolerance, in SDs of the original series"
        ),
        "n": controls.selection_slider(
            "N", 10_000, (500, 1000, 3000, 10_000, 30_000), "The number of samples"
        ),
        "composite": controls.dropdown("method", False, {False: "plain", True: "composite"}),
    }

    def plan(values: Values) -> dict[str, Call]:
        calls = {}
        for colour in ("white", "pink"):
            calls[colour] = Call(signals.noise, values.n, colour, seed=seed)
            calls[f"of_{colour}"] = Call(
                multiscale_entropy, Ref(colour), 20, r_sd=values.r_sd, composite=values.composite
            )
        return calls

    return Scene(
        NoiseScalesFigure(),
        control_specs,
        plan,
        question="Which noise stays irregular when it is averaged?",
        titles={
            "white": "The white noise",
            "pink": "The 1/f noise",
            "of_white": "SampEn of white noise",
            "of_pink": "SampEn of 1/f noise",
        },
    )
