"""Explorers for choosing a measure, and for multiscale entropy."""

from __future__ import annotations

import numpy as np

from irregularity.engine.registry import MEASURES, canonical_name
from irregularity.experiments.robustness import FLAWS, compare, spoil
from irregularity.explorers import examples
from irregularity.explorers.general.measures_figures import RobustnessFigure, ScalesFigure
from irregularity.explorers.registry import register_explorer
from irregularity.inference.surrogates import surrogates
from irregularity.measures.multiscale_entropy import (
    BASE_MEASURES,
    REFINABLE,
    complexity_index,
    multiscale_entropy,
)
from irregularity.runtime import checks
from irregularity.series.intake import SeriesLike, as_single_numeric
from irregularity.widgets import controls
from irregularity.widgets.calls import Call, Ref
from irregularity.widgets.controls import Values
from irregularity.widgets.scene import Scene

SCALES = (2, 3, 4, 5, 7, 10, 15, 20, 30, 40)
DEFAULT_MAX_SCALE = 20
# The number of block means that the largest scale needs, to be offered and to be the default.
MIN_MEANS = 10
RELIABLE_MEANS = 150


@register_explorer("scales", data=lambda simulated: examples.sinus_rhythm(simulated)[1000:5000])
def over_scales(x: SeriesLike, measure: str = "sampen", seed: int = 0) -> Scene:
    """Plot the multiscale entropy of a series, and sum it to a complexity index.

    At each scale, the series is coarse-grained by averaging blocks of that many samples. The
    curve of a shuffled copy of the series is drawn for comparison.

    Parameters
    ----------
    x : array_like, pandas.Series or xarray.DataArray
        The time series: one channel of at least 20 numbers. A block that contains a missing
        value is left out.
    measure : str, default "sampen"
        The measure that is selected at first. Each measure uses its default embedding
        dimension. Fuzzy entropy and distribution entropy compare every pair of templates, so
        they take seconds on 30,000 samples.
    seed : int, default 0
        Seed of the random number generator that shuffles the copy.

    Returns
    -------
    Explorer
        An interactive figure with these controls:

        - ``measure``: the measure that is computed at each scale.
        - ``method``: plain, composite or refined composite multiscale entropy.
        - ``scales``: the largest scale, in samples.
        - ``r_sd``: the tolerance, as a fraction of the original series' standard deviation.

        Its results are:

        - ``curve``: the entropy at each scale.
        - ``index``: the complexity index, which is the sum of that curve.
        - ``shuffled``: the shuffled copy of the series.
        - ``by_chance``: the entropy of the shuffled copy at each scale.

    See Also
    --------
    multiscale_entropy : Compute the curves.
    complexity_index : Sum a curve over its scales.
    """
    series = as_single_numeric(x)
    if not (offered := [size for size in SCALES if len(series) // size >= MIN_MEANS]):
        raise ValueError(
            f"`x` has {len(series)} samples, which is too few to average in blocks. "
            f"Pass {SCALES[0] * MIN_MEANS} or more."
        )
    reliable = [
        scale
        for scale in offered
        if scale <= DEFAULT_MAX_SCALE and len(series) // scale >= RELIABLE_MEANS
    ]
    nan_options = {"nan_policy": "omit"} if np.isnan(series.values).any() else {}
    titles = {name: MEASURES[name].short_title for name in BASE_MEASURES}
    tolerance = controls.float_slider(
        "r (SD)", 0.2, 0.05, 0.5, 0.05, "Tolerance, the same at every scale"
    )
    control_specs = {
        "measure": controls.dropdown(
            "measure", checks.one_of("measure", canonical_name(measure), titles), titles
        ),
        "method": controls.dropdown(
            "method",
            "plain",
            ("plain", "composite", "refined"),
            "Composite averages the entropy over block offsets; refined pools the match counts",
        ),
        "scales": controls.selection_slider(
            "scales", max(reliable or offered[:2]), offered, "The largest scale, in samples"
        ),
        "r_sd": tolerance.only_when(
            "measure", *(name for name in titles if MEASURES[name].takes("r"))
        ),
    }

    def effective_method(values: Values) -> str:
        cannot_refine = values.method == "refined" and values.measure not in REFINABLE
        return "composite" if cannot_refine else values.method

    def plan(values: Values) -> dict[str, Call]:
        keywords = {"measure": values.measure, **nan_options}
        if MEASURES[values.measure].takes("r"):
            keywords["r_sd"] = values.r_sd
        if values.method != "plain":
            keywords[effective_method(values)] = True
        return {
            "curve": Call(multiscale_entropy, Ref("x"), values.scales, **keywords),
            "index": Call(complexity_index, Ref("curve")).with_cost(0),
            "shuffled": Call(surrogates, Ref("x"), 1, seed=seed, **nan_options).with_cost(0),
            "by_chance": Call(multiscale_entropy, Ref("shuffled"), values.scales, **keywords),
        }

    def view(values: Values) -> dict[str, str]:
        remark = "Only SampEn and fuzzy entropy can be refined, so this is composite. "
        return {"remark": remark if effective_method(values) != values.method else ""}

    return Scene(
        ScalesFigure(),
        control_specs,
        plan,
        {"x": x},
        view,
        question="Does this series stay irregular as it is averaged?",
        primary_controls=("measure", "method", "scales"),
        titles={
            "curve": "The curve",
            "index": "The complexity index",
            "shuffled": "The shuffled values",
            "by_chance": "The curve of the shuffled values",
        },
        advice=(
            "It would be faster with a shorter series. Fuzzy and distribution entropy take far "
            "longer than the other measures."
        ),
    )


@register_explorer("noise", data=lambda simulated: examples.sinus_rhythm(simulated)[1000:2000])
def which_measure(x: SeriesLike, seed: int = 0) -> Scene:
    """Compare how robust the measures are to the flaws of real recordings.

    One simulated flaw is added to the series in increasing amounts. The figure shows how far
    each measure moves, on a scale from 0% (the series as recorded) to 100% (the series
    shuffled).

    Parameters
    ----------
    x : array_like, pandas.Series or xarray.DataArray
        The time series: one channel of numbers, as clean as possible. Up to 2,000 samples are
        used, from its longest stretch without missing values.
    %(seed)s

    Returns
    -------
    Explorer
        An interactive figure with these controls:

        - ``flaw``: the kind of flaw.
        - ``noise``, ``spikes``, ``drift``, ``rounding``, ``shortening``: the amount of each
          flaw. Only the slider of the selected flaw is visible.

        Its results are:

        - ``signal``: the series with and without the flaw.
        - ``compared``: the change in each measure at each amount.

    See Also
    --------
    experiments.robustness.spoil : Add a flaw to a series.
    experiments.robustness.compare : Compute how far each measure moves.
    """
    spoil(x, "noise", 0, seed=seed)  # raises now if the input is invalid
    control_specs = {"flaw": controls.dropdown("flaw", "noise", list(FLAWS))}
    for name, flaw in FLAWS.items():
        hint = flaw.long_name.capitalize()
        initial = flaw.amounts[4]
        slider = controls.selection_slider(f"amount ({flaw.units})", initial, flaw.amounts, hint)
        control_specs[name] = slider.only_when("flaw", name)

    def plan(values: Values) -> dict[str, Call]:
        return {
            "signal": Call(spoil, Ref("x"), values.flaw, getattr(values, values.flaw), seed=seed),
            "compared": Call(compare, Ref("x"), values.flaw, seed=seed),
        }

    def select_amount(values: Values, position: float, _y: float) -> dict[str, float]:
        amounts = FLAWS[values.flaw].amounts
        return {values.flaw: amounts[int(np.clip(round(position), 0, len(amounts) - 1))]}

    figure = RobustnessFigure()
    return Scene(
        figure,
        control_specs,
        plan,
        {"x": x},
        event_handlers={figure.curves.on_tap: select_amount},
        question="Which measure should I use on data like mine?",
        titles={"signal": "The signal, with its flaw", "compared": "Each measure at each amount"},
    )
