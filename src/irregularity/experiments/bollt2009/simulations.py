"""The two simulated experiments: the MIX walk of Fig. 1, and the tent-map switch of Fig. 14."""

from __future__ import annotations

from functools import cache

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike

from irregularity import signals
from irregularity.engine.sweep import sweep_parts
from irregularity.experiments.bollt2009.traces import compute_trace, correlation, warning_text
from irregularity.experiments.labels import NATS, simulation_attrs
from irregularity.experiments.parameter_docs import CONTROL_ENTROPY_PARAMETERS
from irregularity.runtime import checks
from irregularity.runtime.arrays import FloatArray
from irregularity.runtime.docstrings import fill_docstring
from irregularity.runtime.reliability import deliberate_settings

SHAPES = {
    "sine": lambda cycles: np.sin(2 * np.pi * cycles),
    "square": lambda cycles: np.where(cycles % 1 < 0.5, 1.0, -1.0),
    "ramp": lambda cycles: 2 * (cycles % 1) - 1,
}
WALK_STEPS = 10_000
TENT_STEPS = 25_000
SWITCH = 12_500  # The sample at which the tent map changes.
BASELINE = ((3, 9000), (2, 3700))  # The amplitude and period of each slow sine.
MEASURES = ["sampen", "control_entropy"]


@deliberate_settings
@checks.explain_keywords
@fill_docstring(CONTROL_ENTROPY_PARAMETERS)
def mix_walk(
    p: ArrayLike | str = "sine",
    *,
    mean: float = 0.4,
    swing: float = 0.3,
    period: int = 4000,
    window: int = 300,
    m: int = 2,
    symbols: int = 8,
    seed: int = 0,
) -> xr.Dataset:
    """Reproduce Fig. 1 of Bollt et al. (2009): a random walk whose irregularity drifts.

    The steps of the walk are MIX(p), a sinusoid in which each sample is replaced by noise with
    probability p. Control entropy is the sample entropy of the increments, which are the
    differences between successive samples. It follows the changes of p, and the sample entropy of
    the walk itself does not.

    Parameters
    ----------
    p : {'sine', 'square', 'ramp'} or array_like, default 'sine'
        The waveform of p over 10,000 steps, or the value of p at each step.
    mean : float, default 0.4
        Centre of the waveform, from 0 to 1.
    swing : float, default 0.3
        Amplitude of the waveform, from 0 to 1. p runs from ``mean - swing`` to ``mean + swing``,
        and is clipped to the range 0 to 1.
    period : int, default 4000
        Period of the waveform, in steps.
    window : int, default 300
        Length of the centred sliding window, in steps.
    %(m)s
    symbols : int, default 8
        Number of symbols to which the values (for sample entropy) and the increments (for control
        entropy) are converted, by bins that are equally probable under a normal distribution.
    %(seed)s

    Returns
    -------
    xarray.Dataset
        The dimension ``time`` counts the steps.

        - ``walk`` (time): the position of the walk.
        - ``p`` (time): the probability that a step is random.
        - ``realised`` (time): the fraction of the steps in each window that were random.
        - ``sampen``, ``control_entropy`` (time): the two entropies in each window, in nats.
        - ``correlation`` (measure): the Pearson correlation of each entropy with ``realised``.

    See Also
    --------
    control_entropy, signals.mix

    Notes
    -----
    The paper does not state p(t) or m, so their defaults are our choice.

    References
    ----------
    Bollt, Skufca and McGregor (2009), Math. Biosci. Eng. 6, 1.
    https://doi.org/10.3934/mbe.2009.6.1
    """
    if isinstance(p, str):
        waveform = SHAPES[checks.one_of("p", p, SHAPES)]
        wave = waveform(np.arange(WALK_STEPS) / checks.integer("period", period, 2))
        p = checks.probability("mean", mean) + checks.probability("swing", swing) * wave
        p = p.clip(0, 1)
    probabilities = np.full(WALK_STEPS, p) if np.ndim(p) == 0 else np.asarray(p)
    steps = signals.mix(len(probabilities), probabilities, seed)
    walk = steps.values.cumsum()
    window = checks.integer("window", window, 1)
    settings = {"m": m, "symbols": symbols, "window": window, "align": "center"}
    traces = {name: compute_trace(walk, name, **settings) for name in MEASURES}
    entropies = {name: trace.variable for name, trace in traces.items()}
    realised = pd.Series(steps["random"].values).rolling(window, center=True).mean().to_numpy()
    return xr.Dataset(
        {
            "walk": ("time", walk),
            "p": ("time", probabilities),
            "realised": ("time", realised),
            **entropies,
            "correlation": (
                "measure",
                [correlation(realised, entropy.values) for entropy in entropies.values()],
            ),
        },
        {
            "time": traces["sampen"].time,
            "m": traces["sampen"].coords["m"],
            "window": window,
            "measure": MEASURES,
        },
        simulation_attrs(
            "MIX walk", seed, symbols=symbols, caution=entropies["control_entropy"].attrs["caution"]
        ),
    )


@cache
def _baseline() -> FloatArray:
    samples = np.arange(TENT_STEPS)
    return np.sum(
        [amplitude * np.sin(2 * np.pi * samples / period) for amplitude, period in BASELINE], 0
    )


def _fall_at_switch(values: FloatArray, times: FloatArray, window: int) -> float:
    """Return the fall in entropy at the switch, in pooled standard deviations.

    Windows that contain the switch are left out.
    """
    before = values[(times < SWITCH) & np.isfinite(values)]
    after = values[(times >= SWITCH + window) & np.isfinite(values)]
    if min(len(before), len(after)) < 2:
        return np.nan
    pooled_sd = np.sqrt((before.var() + after.var()) / 2)
    return float((before.mean() - after.mean()) / pooled_sd) if pooled_sd else np.nan


@deliberate_settings
@checks.explain_keywords
@fill_docstring(CONTROL_ENTROPY_PARAMETERS)
def tent_switch(
    a: float = 0.5,
    b: float = 0.3,
    *,
    baseline: float = 1.0,
    spike_size: float = 1.0,
    spike_rate: float = 0.05,
    window: int = 1000,
    symbols: int = 8,
    step: int = 1,
    seed: int = 0,
) -> xr.Dataset:
    """Reproduce Figs. 4 and 14 of Bollt et al. (2009): detecting a switch between two tent maps.

    A tent map computes each sample from the one before, by a function whose graph rises in a
    straight line to a peak and then falls in another. The map changes at sample 12,500 of 25,000.
    Sample entropy and control entropy, both with m = 2, are computed from the clean signal and from
    a copy with drift and spikes. Control entropy is the sample entropy of the increments, which are
    the differences between successive samples.

    Parameters
    ----------
    a : float, default 0.5
        Position of the peak of the second map, from 0.001 to 0.999. The first map has a = 0.5.
    b : float, default 0.3
        Height of the second map at 0, from 0 to 1. The first map has b = 0.
    baseline : float, default 1.0
        Scale factor of the drift, which is the sum of two slow sines with amplitudes 3 and 2.
    spike_size : float, default 1.0
        Standard deviation of the Gaussian spikes.
    spike_rate : float, default 0.05
        Probability that a sample receives a spike.
    window : int, default 1000
        Length of the sliding window, in samples. A window is labelled with its last sample.
    symbols : int, default 8
        Number of symbols to which the values (for sample entropy) and the increments (for control
        entropy) are converted, by bins that are equally probable under a normal distribution.
    %(step)s
    %(seed)s

    Returns
    -------
    xarray.Dataset
        ``condition`` is "clean" or "corrupted", and ``measure`` is "sampen" or "control_entropy".

        - ``signal`` (condition, sample): the two signals.
        - ``entropy`` (condition, measure, time): the entropy in each window, in nats.
        - ``fall`` (condition, measure): the mean entropy before the switch minus that after it, in
          pooled standard deviations.
        - ``map`` (half, corner, axis): the three corners of each map's graph.

    See Also
    --------
    control_entropy, signals.tent

    Notes
    -----
    The paper does not state the second map, the drift or the size of the spikes, so their defaults
    are our choice.

    References
    ----------
    Bollt, Skufca and McGregor (2009), Math. Biosci. Eng. 6, 1.
    https://doi.org/10.3934/mbe.2009.6.1
    """
    samples = np.arange(TENT_STEPS)
    map_seed, spike_seed = checks.spawn_seeds(seed, 2)
    a = checks.between("a", a, 0.001, 0.999)
    b = checks.probability("b", b)
    after_switch = samples >= SWITCH
    rng = checks.random_generator(spike_seed)
    clean = signals.tent(
        TENT_STEPS, np.where(after_switch, a, 0.5), after_switch * b, seed=map_seed
    ).values
    spikes = rng.normal(size=TENT_STEPS) * (
        rng.random(TENT_STEPS) < checks.probability("spike_rate", spike_rate)
    )
    corrupted = (
        clean
        + checks.non_negative("baseline", baseline) * _baseline()
        + checks.non_negative("spike_size", spike_size) * spikes
    )
    window = checks.integer("window", window, 1)
    clean_and_corrupted = np.array([clean, corrupted])
    cube = sweep_parts(
        clean_and_corrupted,
        MEASURES,
        symbols=symbols,
        window=window,
        step=step,
        nan_policy="omit",
        dim=1,
    )
    times = cube.coords["time"].values
    dims = ("condition", "measure")
    traces = np.stack([cube.variables[name].values.reshape(2, -1) for name in MEASURES], axis=1)
    warning = warning_text(cube, "control_entropy", channel=1)
    return xr.Dataset(
        {
            "signal": (("condition", "sample"), clean_and_corrupted),
            "entropy": ((*dims, "time"), traces, NATS),
            "fall": (
                dims,
                [[_fall_at_switch(trace, times, window) for trace in row] for row in traces],
            ),
            "map": (
                ("half", "corner", "axis"),
                [[(0, 0), (0.5, 1), (1, 0)], [(0, b), (a, 1), (1, 0)]],
            ),
        },
        {"condition": ["clean", "corrupted"], "measure": MEASURES, "time": times, "window": window},
        simulation_attrs("tent maps", seed, switch=SWITCH, symbols=symbols, caution=warning),
    )
