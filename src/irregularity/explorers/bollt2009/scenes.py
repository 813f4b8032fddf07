"""Explorers of Bollt, Skufca and McGregor (2009), which introduced control entropy (CE)."""

from __future__ import annotations

from typing import Any

import xarray as xr

from irregularity import datasets, signals
from irregularity.experiments import bollt2009 as paper
from irregularity.experiments.bollt2009.simulations import SHAPES
from irregularity.experiments.bollt2009.streaming import Player
from irregularity.explorers.bollt2009.recordings_figures import (
    BandsFigure,
    ExerciseFigure,
    PartitionFigure,
    ReplayFigure,
    ScalesFigure,
    SignAndSaxFigure,
)
from irregularity.explorers.bollt2009.simulations_figures import TentFigure, WalkFigure
from irregularity.explorers.examples import ride
from irregularity.explorers.registry import register_explorer
from irregularity.series.cleaning import mark_gaps, mask_artefacts
from irregularity.series.intake import SeriesLike
from irregularity.widgets import controls
from irregularity.widgets.calls import Call, Ref
from irregularity.widgets.controls import Control, Values
from irregularity.widgets.scene import Scene

PAPER = "bollt2009"
# 401 is the paper's shortest window for a ride on the road.
WINDOWS = (20, 50, 100, 150, 200, 300, 401, 500, 700, 1000, 1500, 2000, 3000)
DOUBLING_WINDOWS = (26, 51, 101, 201, 401, 801, 1601, 3201, 6401, 12_801)
MIN_SAMPLES = 60
TRACE_POINTS = 500  # the approximate number of points in a plotted curve


def _prepare_recording(x: SeriesLike) -> xr.DataArray:
    if len(recording := mark_gaps(x)) < MIN_SAMPLES:
        raise ValueError(
            f"`x` has {len(recording)} samples. Pass {MIN_SAMPLES} or more to explore it."
        )
    return recording


def _window_slider(default: int, samples: int) -> Control:
    fitting = [size for size in WINDOWS if size <= samples // 2]
    return controls.selection_slider(
        "window", min(default, fitting[-1]), fitting, "The number of increments in the window"
    )


def _symbols_slider() -> Control:
    return controls.int_slider("symbols", 8, 2, 16, hint="The number of letters in the alphabet")


def _window_step(samples: int, window: int) -> int:
    return max(1, min(samples // TRACE_POINTS, window // 4))


@register_explorer("swing", paper=PAPER)
def mix_walk(seed: int = 0) -> Scene:
    """Show control entropy recovering a drifting parameter from a random walk.

    This follows Fig. 1 of Bollt et al. (2009). The walk's steps come from the MIX(p) process, a
    sine wave in which each sample is replaced by noise with probability p. The figure shows the
    walk, p over time, and both sample entropy (SE) and control entropy (CE) in a sliding window.
    Control entropy is the sample entropy of the increments, which are the differences between
    successive samples.

    Parameters
    ----------
    %(seed)s

    Returns
    -------
    Explorer
        An interactive figure with these controls:

        - ``p``: the waveform of p over time: "sine", "square" or "ramp".
        - ``mean``: the mean of p.
        - ``swing``: the amplitude of p.
        - ``period``: the period of p, in steps.
        - ``window``: the length of the sliding window, in increments.
        - ``symbols``: the number of symbols to which the increments are converted.
        - ``seed``: the seed, which starts at the argument `seed`.

        Its result is:

        - ``walk``: the walk, p, both entropies, and their correlations with p.

    See Also
    --------
    experiments.bollt2009.mix_walk : Compute the result.
    control_entropy : Compute the control entropy of any series.
    """
    control_specs = {
        "p": controls.dropdown("shape of p", "sine", list(SHAPES)),
        "mean": controls.float_slider("mean p", 0.4, 0, 1, 0.05),
        "swing": controls.float_slider(
            "swing", 0.3, 0, 0.5, 0.05, "How far p goes above and below its mean"
        ),
        "period": controls.selection_slider("period", 4000, (500, 1000, 2000, 4000, 10_000)),
        "window": _window_slider(300, 10_000),
        "symbols": _symbols_slider(),
        "seed": controls.seed_slider(seed),
    }
    return Scene(
        WalkFigure(),
        control_specs,
        lambda values: {"walk": Call(paper.mix_walk, **vars(values))},
        question="Can entropy follow a hidden change in a walk?",
        primary_controls=("swing", "period", "window"),
        titles={"walk": "The walk and its entropies"},
    )


@register_explorer("symbols", data=ride, paper=PAPER)
def partitions(x: SeriesLike) -> Scene:
    """Show how different partitions convert the increments of a series to symbols.

    This follows Fig. 2 of Bollt et al. (2009). Control entropy is the sample entropy of the
    increments, which are the differences between successive samples. A partition is a set of bins
    that converts each increment to a symbol. The figure shows histograms of the increments with the
    bin edges, how often each symbol occurs, and the control entropy that results. The series needs
    at least 60 samples.

    Parameters
    ----------
    %(x)s

    Returns
    -------
    Explorer
        An interactive figure with these controls:

        - ``partition``: bins that are equally probable under a normal distribution (symbolic
          aggregate approximation, or SAX), bins with equally many increments (quantiles), or the
          sign of the increment.
        - ``symbols``: the number of symbols. The sign partition always has two.
        - ``window``: the length of the sliding window, in increments.

        Its result is:

        - ``study``: the histograms, the bin edges, the symbol frequencies and the control
          entropy.

    See Also
    --------
    experiments.bollt2009.partition_study : Compute the result.
    symbolise : Convert any series to symbols.
    """
    recording = _prepare_recording(x)
    control_specs = {
        "partition": controls.dropdown(
            "partition", "sax", {"sax": "SAX", "quantile": "quantiles", "sign": "sign"}
        ),
        "symbols": _symbols_slider().only_when("partition", "sax", "quantile"),
        "window": _window_slider(300, len(recording)),
    }

    def plan(values: Values) -> dict[str, Call]:
        letters = 2 if values.partition == "sign" else values.symbols
        return {
            "study": Call(
                paper.partition_study, Ref("x"), letters, values.partition, window=values.window
            )
        }

    return Scene(
        PartitionFigure(recording),
        control_specs,
        plan,
        {"x": x},
        question="Where should the increments be cut into letters?",
        titles={"study": "The histograms and CE"},
    )


@register_explorer("r", paper=PAPER)
def graded_exercise(*, simulated: bool = False) -> Scene:
    """Plot the control entropy of the heartbeat during 18 graded cycling tests.

    This follows Fig. 8 of Bollt et al. (2009), on public recordings. In a graded test, the workload
    rises in steps. Control entropy is the sample entropy of the increments, which are the
    differences between successive samples. The figure shows the rider's power and the control
    entropy of the RR intervals (the times between successive beats), both with a fixed tolerance
    and with one that follows each window's standard deviation.

    Parameters
    ----------
    %(simulated)s

    Returns
    -------
    Explorer
        An interactive figure with these controls:

        - ``subject``: the rider, or the seed of the simulation.
        - ``r``: the fixed tolerance, in milliseconds.
        - ``window``: the length of the sliding window, in increments.
        - ``filtered``: whether artefacts are removed from the RR intervals.

        Its results are:

        - ``test``: the exercise test as recorded.
        - ``rr``: the RR intervals that are analysed.
        - ``tracked``: the control entropy and the standard deviation of the increments, over
          time.

    See Also
    --------
    experiments.bollt2009.track : Compute control entropy along a recording.
    datasets.exercise_test, signals.exercise_test : Load or simulate a test.
    mask_artefacts : Remove artefacts.
    """
    load: Any = signals.exercise_test if simulated else datasets.exercise_test
    rr = load(1)["rr"]
    control_specs = {
        "subject": controls.int_slider("seed" if simulated else "subject", 1, 1, 18),
        "r": controls.selection_slider(
            "r (ms)", 8, (2, 4, 8, 12, 16, 24, 32), "The fixed tolerance"
        ),
        "window": _window_slider(200, 1400),
        "filtered": controls.dropdown("artefacts", True, {True: "removed", False: "left in"}),
    }

    def plan(values: Values) -> dict[str, Call]:
        limits = {"low": 250, "high": 2000, "stray": 0.2} if values.filtered else {}
        return {
            "test": Call(load, values.subject),
            "rr": Call(mask_artefacts, Ref("test", "rr"), **limits),
            "tracked": Call(paper.track, Ref("rr"), values.window, r=values.r, step=10),
        }

    return Scene(
        ExerciseFigure(rr),
        control_specs,
        plan,
        question="Does the heartbeat grow more regular with effort?",
        primary_controls=("subject", "r", "window"),
        titles={
            "test": "The test as recorded",
            "rr": "The intervals used",
            "tracked": "CE and the spread",
        },
    )


@register_explorer("window", data=ride, paper=PAPER)
def sign_and_sax(x: SeriesLike) -> Scene:
    """Compare control entropy under the sign partition and under SAX along a recording.

    This follows Figs. 5 to 11 of Bollt et al. (2009). Control entropy is the sample entropy of the
    increments, which are the differences between successive samples. The sign partition converts
    each increment to one of two symbols, by its sign. Symbolic aggregate approximation (SAX)
    converts it to one of several, by bins that are equally probable under a normal distribution.
    The series needs at least 60 samples.

    Parameters
    ----------
    %(x)s

    Returns
    -------
    Explorer
        An interactive figure with these controls:

        - ``window``: the length of the sliding window, in increments.
        - ``symbols``: the number of SAX symbols.
        - ``m``: the embedding dimension (template length).

        Its results are:

        - ``by_sign``: control entropy over time, under the sign partition.
        - ``by_sax``: control entropy over time, under SAX.

    See Also
    --------
    experiments.bollt2009.track : Compute both results.
    control_entropy : Compute the control entropy of any series.
    """
    recording = _prepare_recording(x)
    control_specs = {
        "window": _window_slider(200, len(recording)),
        "symbols": _symbols_slider(),
        "m": controls.m_slider(),
    }

    def plan(values: Values) -> dict[str, Call]:
        args = (Ref("x"), values.window, values.m)
        step = _window_step(len(recording), values.window)
        return {
            "by_sign": Call(paper.track, *args, partition="sign", step=step),
            "by_sax": Call(paper.track, *args, symbols=values.symbols, step=step),
        }

    return Scene(
        SignAndSaxFigure(recording),
        control_specs,
        plan,
        {"x": x},
        question="Are two letters enough to follow a signal?",
        titles={"by_sign": "CE by sign", "by_sax": "CE by SAX"},
    )


@register_explorer("window", data=ride, paper=PAPER)
def error_bands(x: SeriesLike, seed: int = 0) -> Scene:
    """Show how far measurement error could change the control entropy of a recording.

    This follows Fig. 12 of Bollt et al. (2009). Control entropy is the sample entropy of the
    increments, which are the differences between successive samples. The error of a cycling power
    meter (the paper's Eq. 25) is simulated many times, and the bands contain 95% of the resulting
    curves, at each of several window lengths. The series needs at least 60 samples.

    Parameters
    ----------
    %(x)s
    %(seed)s

    Returns
    -------
    Explorer
        An interactive figure with these controls:

        - ``window``: the window length that the first tab shows.
        - ``noise``: the standard deviation of the error, as a fraction of the value.
        - ``rounded``: whether the simulated readings are rounded to whole numbers.
        - ``symbols``: the number of symbols to which the increments are converted.
        - ``replicates``: the number of simulated recordings.

        Its result is:

        - ``bands``: the measured control entropy and its band, over window length and time.

    See Also
    --------
    experiments.bollt2009.error_bands : Compute the result.
    """
    recording = _prepare_recording(x)
    windows = [size for size in DOUBLING_WINDOWS[:8] if size <= len(recording) * 3 // 4][-5:]
    control_specs = {
        "window": controls.selection_slider("window", windows[len(windows) // 3], windows),
        "rounded": controls.dropdown(
            "replicates are",
            False,
            {False: "not rounded", True: "rounded"},
            "A power meter rounds to whole watts",
        ),
        "noise": controls.selection_slider(
            "error",
            0.025,
            (0, 0.01, 0.025, 0.05, 0.1),
            "Measurement error, as a fraction of the reading",
        ),
        "symbols": _symbols_slider(),
        "replicates": controls.selection_slider("replicates", 250, (40, 100, 250, 1000)),
    }

    def plan(values: Values) -> dict[str, Call]:
        keywords = vars(values) | {
            "window": windows,
            "step": max(1, len(recording) // 300),
            "seed": seed,
        }
        return {"bands": Call(paper.error_bands, Ref("x"), **keywords)}

    return Scene(
        BandsFigure(recording),
        control_specs,
        plan,
        {"x": x},
        lambda values: {"window": values.window},
        question="How far could the meter's error move control entropy?",
        primary_controls=("window", "noise", "rounded"),
        titles={"bands": "CE and its bands"},
        preview={"replicates": 40},
    )


@register_explorer("symbols", data=ride, paper=PAPER)
def time_scales(x: SeriesLike) -> Scene:
    """Compare the control entropy of a recording at window lengths that double.

    This follows Fig. 13 of Bollt et al. (2009). Control entropy is the sample entropy of the
    increments, which are the differences between successive samples. It is computed in a sliding
    window, and drawn for up to five window lengths, both as lines and as a heat map. The series
    needs at least 60 samples.

    Parameters
    ----------
    %(x)s

    Returns
    -------
    Explorer
        An interactive figure with these controls:

        - ``symbols``: the number of symbols to which the increments are converted.
        - ``m``: the embedding dimension (template length).

        Its result is:

        - ``tracked``: control entropy over window length and time.

    See Also
    --------
    experiments.bollt2009.track : Compute the result.
    """
    recording = _prepare_recording(x)
    windows = [size for size in DOUBLING_WINDOWS if size <= len(recording) * 3 // 4][-5:]
    control_specs = {"symbols": _symbols_slider(), "m": controls.m_slider()}
    step = max(1, len(recording) // 250)

    def plan(values: Values) -> dict[str, Call]:
        return {"tracked": Call(paper.track, Ref("x"), windows, **vars(values), step=step)}

    return Scene(
        ScalesFigure(recording),
        control_specs,
        plan,
        {"x": x},
        question="What does a longer window smooth away?",
        titles={"tracked": "CE at each window"},
    )


@register_explorer("b", paper=PAPER)
def tent_switch(seed: int = 0) -> Scene:
    """Compare how SampEn and control entropy detect a change under drift and spikes.

    This follows Figs. 4 and 14 of Bollt et al. (2009). A signal switches from one tent map to
    another halfway through. A tent map computes each sample from the one before, by a function
    whose graph rises in a straight line to a peak and then falls in another. The figure shows
    sample entropy (SE) and control entropy (CE) in a sliding window, for the clean signal and for a
    copy with drift and spikes. Control entropy is the sample entropy of the increments, which are
    the differences between successive samples.

    Parameters
    ----------
    %(seed)s

    Returns
    -------
    Explorer
        An interactive figure with these controls:

        - ``a``: the position of the second map's peak.
        - ``b``: the value of the second map at 0.
        - ``baseline``: the size of the slow drift.
        - ``spike_size``: the standard deviation of the spikes.
        - ``spike_rate``: the fraction of samples that have a spike.
        - ``window``: the length of the sliding window, in increments.
        - ``symbols``: the number of symbols to which the increments are converted.

        Its result is:

        - ``switch``: both signals, their entropies, and how far each entropy falls at the
          switch.

    See Also
    --------
    experiments.bollt2009.tent_switch : Compute the result.
    """
    control_specs = {
        "a": controls.float_slider("a", 0.5, 0.05, 0.95, 0.05, "Where the second map peaks"),
        "b": controls.float_slider("b", 0.3, 0, 0.95, 0.05, "The second map's height at 0"),
        "baseline": controls.float_slider("baseline", 1, 0, 3, 0.1, "The size of the slow drift"),
        "spike_size": controls.float_slider("spike size", 1, 0, 3, 0.1, "The SD of a spike"),
        "spike_rate": controls.float_slider(
            "spike rate", 0.05, 0, 0.5, 0.01, "The fraction of samples that have a spike"
        ),
        "window": _window_slider(1000, 25_000),
        "symbols": _symbols_slider(),
    }

    def plan(values: Values) -> dict[str, Call]:
        step = _window_step(25_000, values.window)
        return {"switch": Call(paper.tent_switch, **vars(values), step=step, seed=seed)}

    return Scene(
        TentFigure(),
        control_specs,
        plan,
        question="Which entropy finds a change under drift and spikes?",
        primary_controls=("b", "baseline", "spike_rate"),
        titles={"switch": "Signals and entropies"},
    )


@register_explorer("stop", data=ride, paper=PAPER)
def replay(x: SeriesLike) -> Scene:
    """Replay a recording, and compute its control entropy as the samples arrive.

    This imitates a live monitor of the control entropy of Bollt et al. (2009). Control entropy is
    the sample entropy of the increments, which are the differences between successive samples. Each
    increment is converted to a symbol, by bins that are set from the first 300 samples, or from the
    first quarter of a short series. The series needs at least 60 samples.

    Parameters
    ----------
    %(x)s

    Returns
    -------
    Explorer
        An interactive figure with these controls:

        - ``play``: a button that advances the recording.
        - ``stop``: the number of samples that have arrived.
        - ``window``: the length of the sliding window, in increments.
        - ``symbols``: the number of symbols to which the increments are converted.

        Its result is:

        - ``arrived``: the samples so far, and their control entropy.

    See Also
    --------
    experiments.bollt2009.replay : Compute the result.
    ControlEntropyStream : Compute control entropy from a stream of samples.
    """
    recording = _prepare_recording(x)
    calibration = min(300, len(recording) // 4)
    step = max(1, len(recording) // 150)
    first = len(recording) - (len(recording) - calibration) // step * step
    stop = controls.int_slider(
        "arrived", first, first, len(recording), step, "The number of samples so far"
    )
    control_specs = {
        "play": controls.play_button("stop", stop),
        "stop": stop,
        "window": _window_slider(200, len(recording)),
        "symbols": _symbols_slider(),
    }
    player = Player(recording, calibration)

    def plan(values: Values) -> dict[str, Call]:
        keywords = {"symbols": values.symbols, "calibration": calibration}
        call = Call(paper.replay, Ref("x"), values.stop, values.window, **keywords)
        return {
            "arrived": call.with_result(player.play(values.stop, values.window, values.symbols))
        }

    return Scene(
        ReplayFigure(recording),
        control_specs,
        plan,
        {"x": x},
        question="How soon does a live monitor notice a change?",
        primary_controls=("play", "stop", "window"),
        titles={"arrived": "Samples so far, and CE"},
    )
