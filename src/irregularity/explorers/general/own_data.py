"""Explorers for checking a result on the user's data: surrogates, and conventions."""

from __future__ import annotations

from typing import Any

import numpy as np

from irregularity.engine.registry import MeasureLike
from irregularity.experiments.conventions import compare
from irregularity.explorers import examples
from irregularity.explorers.general.measure_menu import MeasureMenu
from irregularity.explorers.general.own_data_figures import ConventionsFigure, SurrogateFigure
from irregularity.explorers.registry import register_explorer
from irregularity.inference.interval import MIN_TEMPLATES, sampen_interval
from irregularity.inference.surrogate_test import surrogate_test
from irregularity.inference.surrogates import METHODS, surrogates
from irregularity.kernels.request import complete_templates
from irregularity.series.intake import SeriesLike, as_single_numeric
from irregularity.series.letters import as_single_series
from irregularity.widgets import controls
from irregularity.widgets.calls import Call, Ref
from irregularity.widgets.controls import Values
from irregularity.widgets.scene import Scene

INTERVAL_COST = 12  # the interval takes about as long as testing this many surrogates


@register_explorer("m", data=examples.short_sinus_rhythm)
def is_it_real(
    x: SeriesLike,
    seed: int = 0,
    *,
    measure: MeasureLike = "sampen",
    other: SeriesLike | None = None,
) -> Scene:
    """Test a series against surrogate data, and show a confidence interval for its SampEn.

    The figure shows the series above one of its surrogates, and marks the series' entropy on a
    histogram of the entropies of all the surrogates. The caption reports the p-value. Some
    surrogates preserve a measure, as IAAFT does spectral entropy. The explorer then explains
    this, and runs no test.

    Parameters
    ----------
    x : array_like, pandas.Series, xarray.DataArray or str
        The time series: one channel of numbers or symbols, which may have missing values.
    %(seed)s
    %(measure)s
    %(other)s

    Returns
    -------
    Explorer
        An interactive figure with these controls:

        - ``measure``: the measure that is used as the test statistic.
        - ``method``: how the surrogates are made, which sets the null hypothesis.
        - ``count``: the number of surrogates.
        - ``m``: the embedding dimension (template length).
        - ``r_sd``: the tolerance, as a fraction of the standard deviation. A series of symbols
          has none.
        - ``min_matches``, ``order``, ``classes``, ``normalize``, ``bins``, ``n``, ``kmax``,
          ``normalized``, ``scales``, ``composite``, ``refined``, ``weighted``: the options of
          particular measures, which are described with those measures.

        Its results are:

        - ``test``: the observed value, the surrogates' values and the p-value.
        - ``surrogate``: the surrogate that is drawn.
        - ``interval``: the 95% confidence interval. It is present only if the measure is SampEn
          and the series has enough templates.

    See Also
    --------
    surrogate_test : Run the test.
    surrogates : Generate surrogate series.
    sampen_interval : Compute the confidence interval.
    """
    data = {"x": x} | ({} if other is None else {"other": other})
    inputs = [as_single_series(values, "omit", name) for name, values in data.items()]
    has_gaps = any(np.isnan(parsed.values).any() for parsed in inputs)
    nan_options = {"nan_policy": "omit"} if has_gaps else {}
    series = inputs[0]
    # Multiscale entropy's option "measure" would clash with the argument of surrogate_test.
    menu = MeasureMenu(series, measure, nan_options, paired=other is not None, without=["measure"])
    # Symbols have no increments, so a measure that shuffling preserves cannot be tested on them.
    if series.alphabet is not None:
        menu.measures = {
            name: candidate
            for name, candidate in menu.measures.items()
            if "shuffle" not in candidate.preserved_by or candidate is menu.first
        }
    control_specs = {
        "measure": menu.dropdown("measure"),
        "method": controls.dropdown("surrogates", "shuffle", METHODS),
        "count": controls.selection_slider("how many", 99, (19, 39, 99, 199, 999)),
        "m": menu.show_if_used("m", controls.m_slider(int(menu.first.defaults.get("m", 2)))),
    }
    if series.alphabet is None:
        control_specs["r_sd"] = menu.show_if_used(
            "r", controls.float_slider("r (SD)", 0.2, 0.05, 1, 0.05, "Tolerance")
        )

    def plan(values: Values) -> dict[str, Call]:
        chosen = menu.selected_measure(values)
        calls = {}
        settings = {
            name: value
            for name, value in vars(values).items()
            if name in ("m", "r_sd") and chosen.takes(name)
        }
        settings |= menu.settings(values, chosen)
        if chosen.takes("m"):
            settings["m"] = max(values.m, chosen.min_m)
        templates = complete_templates(series.values[0], values.m + 1, 1).sum()
        if menu.call_argument(chosen) == "sampen" and templates >= MIN_TEMPLATES:
            calls["interval"] = Call(sampen_interval, Ref("x"), **settings).with_cost(INTERVAL_COST)
        test_options = {
            "measure": menu.call_argument(chosen),
            "method": values.method,
            "count": values.count,
        }
        if not chosen.rises_with_disorder:
            test_options["alternative"] = "two-sided"
        surrogate = Call(surrogates, Ref("x"), 1, values.method, seed=seed, **nan_options)
        test = Call(surrogate_test, Ref("x"), **test_options, **settings, seed=seed)
        return calls | {"surrogate": surrogate, "test": test.with_cost(values.count)}

    return Scene(
        SurrogateFigure(series),
        control_specs | menu.option_controls(),
        plan,
        data | menu.inputs,
        question="Could chance alone have given this value?",
        primary_controls=("measure", "method", "m"),
        titles={
            "interval": "SampEn's 95% interval",
            "test": "The surrogate test",
            "surrogate": "The surrogate on show",
        },
        advice=(
            "It would be faster with a shorter series, or with fewer surrogates. IAAFT surrogates, "
            "fuzzy and distribution entropy, and an m above 2 are the slowest choices."
        ),
    )


@register_explorer("r_sd", data=examples.short_sinus_rhythm)
def conventions(x: SeriesLike) -> Scene:
    """Show how the conventions on which libraries differ change the SampEn of a series.

    The figure compares sample entropy (SampEn) under this library's defaults and under the
    selected conventions, for the coarse-grained series and for each sixth of the series.

    Parameters
    ----------
    x : array_like, pandas.Series or xarray.DataArray
        The time series: one channel of numbers, with no missing values.

    Returns
    -------
    Explorer
        An interactive figure with these controls:

        - ``relative``: whether the tolerance is a fraction of the standard deviation (SD).
        - ``r_sd``: the tolerance as a fraction of the SD, if it is relative.
        - ``r``: the tolerance in the units of the series, if it is not relative.
        - ``strict``: whether a match needs a distance below the tolerance, and not equal to it.
        - ``ddof_one``: whether the SD divides by N - 1 instead of N.
        - ``all_templates``: whether the last template of length m is counted, although it has
          no next sample.
        - ``own_sd``: whether the SD is recomputed at each scale and in each part of the series.

        Its result is:

        - ``compared``: SampEn by scale and by part, under both sets of conventions.

    See Also
    --------
    experiments.conventions.compare : Compute the result.
    sampen : Compute sample entropy.
    """
    values = as_single_numeric(x, "raise").values[0]
    # Offer multiples of the data's resolution as tolerances, because < and ≤ differ only there.
    steps = np.diff(np.unique(values))
    resolution = 1.0
    if len(steps):
        resolution = float(f"{max(steps.min(), values.std() / 1000):.6g}")
    r_values = sorted(
        {
            float(f"{resolution * max(1, round(r_sd * values.std() / resolution)):.6g}")
            for r_sd in (0.1, 0.2, 0.3, 0.5)
        }
    )
    control_specs = {
        "relative": controls.dropdown(
            "r is", True, {True: "a fraction of the SD", False: "absolute"}
        ),
        "r_sd": controls.float_slider("r (SD)", 0.2, 0.05, 0.5, 0.05, "Tolerance"),
        "r": controls.selection_slider("r", r_values[len(r_values) // 2], r_values, "Tolerance"),
        "strict": controls.dropdown(
            "match when", False, {False: "difference ≤ r", True: "difference < r"}
        ),
        "ddof_one": controls.dropdown("SD divides by", False, {False: "N", True: "N − 1"}),
        "all_templates": controls.dropdown(
            "templates", False, {False: "N − m per length", True: "all that fit"}
        ),
        "own_sd": controls.dropdown(
            "SD is of", False, {False: "the whole series", True: "each part"}
        ),
    }
    for name in ("r_sd", "r", "ddof_one", "own_sd"):
        control_specs[name] = control_specs[name].only_when("relative", name != "r")

    def plan(values: Values) -> dict[str, Call]:
        keywords: dict[str, Any] = dict(vars(values))
        unused_tolerance = "r" if keywords.pop("relative") else "r_sd"
        del keywords[unused_tolerance]
        return {"compared": Call(compare, Ref("x"), **keywords)}

    return Scene(
        ConventionsFigure(),
        control_specs,
        plan,
        {"x": x},
        question="How much do a library's conventions move SampEn?",
        primary_controls=("r_sd", "r", "strict", "own_sd"),
        titles={"compared": "SampEn, both ways"},
    )
