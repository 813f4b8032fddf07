"""Computing several measures over the whole grid of (m, r, window, time)."""

from __future__ import annotations

import inspect
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, Literal, NamedTuple

import xarray as xr

from irregularity.engine import costs
from irregularity.engine.analysis import Analysis, tolerance_axis
from irregularity.engine.budget import require_memory
from irregularity.engine.description import Measure
from irregularity.engine.diagnostics import warn_if_unreliable
from irregularity.engine.evaluation import compute_arrays, prepare_analysis
from irregularity.engine.failures import Failures
from irregularity.engine.labels import RESERVED, Labels, axis_attrs
from irregularity.engine.lifting import TOLERANCE
from irregularity.engine.methods import MatchCounting
from irregularity.engine.parameter_docs import MEASURE_PARAMETERS
from irregularity.engine.registry import (
    MeasureLike,
    coercing_errors,
    option_names,
    resolve_measures,
)
from irregularity.engine.settings import (
    DEFAULT_M,
    DEFAULT_R_SD,
    SHARED_DEFAULTS,
    Align,
    FloatOrFloats,
    IntOrInts,
    Length,
    LengthOrLengths,
    SdScope,
    Settings,
    is_default,
    parse_settings,
)
from irregularity.runtime import checks, progress, reliability
from irregularity.runtime.docstrings import fill_docstring
from irregularity.series.intake import Dim, NanPolicy, Series, SeriesLike, as_series
from irregularity.series.symbols import Partition

# These settings define the axes of the result, so they are valid even if no measure uses them.
ALWAYS_ACCEPTED = ("m", "r", "r_sd", "start", "stop")


def parse_sweep_settings(measures: list[Measure], arguments: Mapping[str, Any]) -> list[Settings]:
    """Validate the settings of a sweep for each measure, as far as possible without the series."""
    parse_settings(**arguments)
    measures = [measure.for_options(arguments) for measure in measures]
    for name, value in arguments.items():
        unused = name not in ALWAYS_ACCEPTED and not any(
            measure.takes(name) for measure in measures
        )
        if unused and not (name in SHARED_DEFAULTS and is_default(name, value)):
            titles = " or ".join(measure.short_title for measure in measures)
            raise ValueError(f"`{name}` does not apply to {titles}. Drop it.")
    for measure in measures:
        if measure.name in (*RESERVED, "scale"):
            raise ValueError(
                f"The name {measure.name!r} is reserved in the result. Rename your function."
            )
    default_ms = {measure.defaults["m"] for measure in measures if measure.takes("m")}
    if arguments.get("m") is DEFAULT_M and len(default_ms) == 1:
        arguments = {**arguments, "m": default_ms.pop()}
    default_rs = {measure.defaults["r"] for measure in measures if measure.takes("r")}
    if arguments.get("r") is None and arguments.get("r_sd") is None:
        arguments = {**arguments, "r": default_rs.pop() if len(default_rs) == 1 else None}
    return [measure.parse(arguments) for measure in measures]


def _warn_of_replaced_defaults(
    measures: list[Measure], settings: list[Settings], arguments: Mapping[str, Any]
) -> None:
    """Warn where sharing one axis of m or of r has replaced a measure's own default."""
    for measure, used in zip(measures, settings, strict=True):
        m, r = measure.defaults.get("m"), measure.defaults.get("r")
        if arguments["m"] is DEFAULT_M and m is not None and m != used.highest_m:
            default, replacement, name = f"`m={m}`", f"`m={used.highest_m}`", "`m`"
        elif (
            arguments["r"] is None
            and arguments["r_sd"] is None
            and r is not None
            and used.r is None
        ):
            default, replacement, name = f"`r={r:g}`", f"`r_sd={DEFAULT_R_SD}`", "the tolerance"
        else:
            continue
        reliability.warn(
            f"The measures of a sweep share one axis for {name}, and their defaults differ, so "
            f"{measure.short_title} is computed with {replacement} instead of its default "
            f"{default}. Pass {name} explicitly, or sweep {measure.name} separately.",
            about_settings=True,
        )


def _group_into_passes(
    measures: list[Measure], settings: list[Settings], inputs: list[Series]
) -> list[tuple[Analysis, list[Measure]]]:
    """Group the measures whose counts come from one pass over the series."""
    groups: dict[object, tuple[Analysis, list[Measure]]] = {}
    for measure, applied in zip(measures, settings, strict=True):
        analysis = prepare_analysis(measure, applied, *inputs)
        key: object = measure
        if isinstance(measure.method, MatchCounting) and not measure.options:
            # ApEn ignores the Theiler window, so it can share a pass with any value of it.
            theiler = (
                applied.theiler
                if measure.method.pairs
                else max(other.theiler for other in settings)
            )
            key = (
                measure.differenced,
                measure.inputs,
                applied.delay,
                applied.strict,
                applied.sd,
                theiler,
                applied.symbols,
            )
        shared, members = groups.get(key, (analysis, []))
        groups[key] = (analysis if applied.theiler else shared), [*members, measure]
    return sorted(groups.values(), key=lambda group: group[0].differenced)


def _compute_variables(analysis: Analysis, measures: list[Measure]) -> dict[str, xr.Variable]:
    arrays = compute_arrays(analysis, measures)
    variables = {}
    for measure in sorted(measures, key=lambda measure: bool(measure.extras)):
        warn_if_unreliable(analysis, measure, arrays, in_sweep=True)
        labels = Labels(analysis, measure, all_dims=True)
        name = measure.name
        variables[name] = labels.value(arrays[name])
        for extra in measure.extras:
            variables[f"{name}_{extra}"] = labels.extra(extra, arrays[f"{name}_{extra}"])
    for measure in measures:
        if measure.takes("r") and TOLERANCE not in measure.extras:
            variables[tolerance_name(measure)] = labels.tolerance(arrays[TOLERANCE])
    return variables


def _compute_passes(passes: list[tuple[Analysis, list[Measure]]]) -> list[dict[str, xr.Variable]]:
    if len(passes) == 1:
        return [_compute_variables(*passes[0])]
    weights = costs.step_weights(
        [costs.expected_cost(analysis, group[0]) for analysis, group in passes]
    )
    slowest_analysis, slowest_group = passes[weights.index(max(weights))]
    with progress.estimating(lambda: costs.advice(slowest_analysis, slowest_group[0])):
        return progress.map_with_progress(passes, lambda each: _compute_variables(*each), weights)


def tolerance_name(measure: Measure) -> str:
    """Return the name of the variable that holds a measure's absolute tolerance in a sweep."""
    is_shared = (
        measure.inputs == "one" and not measure.differenced and TOLERANCE not in measure.extras
    )
    return TOLERANCE if is_shared else f"{measure.name}_{TOLERANCE}"


def _merge_coords(labels: list[Labels]) -> dict[Hashable, xr.Variable]:
    coords: dict[Hashable, xr.Variable] = {}
    for measure_labels in labels:
        for name, coord in measure_labels.coords().items():
            known = coords.setdefault(name, coord)
            if name in ("r", "scale") and known is not coord and not known.identical(coord):
                raise ValueError(
                    f"These measures cannot share the dimension {name!r}. Sweep them separately."
                )
    return coords


def _unused_axes(series: Series, settings: Settings) -> dict[Hashable, xr.Variable]:
    """Return the coordinates m and r, for a sweep in which no measure uses one of them."""
    axes = {"m": settings.m, "r": tolerance_axis(series, settings)}
    attrs = axis_attrs(series, settings)
    return {dim: xr.Variable(dim, axis.values, attrs[dim]) for dim, axis in axes.items()}


class SweepParts(NamedTuple):
    """The variables, coordinates and attributes of the Dataset that `sweep` returns."""

    variables: dict[str, xr.Variable]
    coords: dict[Hashable, xr.Variable]
    attrs: dict[str, Any]


def sweep_parts(
    x: SeriesLike,
    measures: MeasureLike | Iterable[MeasureLike],
    *,
    dim: Dim = None,
    other: SeriesLike | None = None,
    errors: str = "raise",
    **keywords: Any,
) -> SweepParts:
    """Run a `sweep` without the cost of building a Dataset, for a caller that relabels it."""
    arguments: dict[str, Any] = SHARED_DEFAULTS | {"m": DEFAULT_M} | keywords
    options = {name: value for name, value in keywords.items() if name not in SHARED_DEFAULTS}
    resolved = [measure.for_options(options) for measure in resolve_measures(measures)]
    failures = {measure.name: Failures() for measure in resolved}
    if checks.one_of("errors", errors, ("raise", "coerce")) == "coerce":
        resolved = [coercing_errors(measure, failures[measure.name]) for measure in resolved]
    settings = parse_sweep_settings(resolved, arguments)
    nan_policy = arguments["nan_policy"]
    inputs = [as_series(x, dim, nan_policy, lazy=True, exact=True)]
    if other is not None:
        if all(measure.inputs == "one" for measure in resolved):
            raise ValueError("`other` is given, but no measure compares two series. Drop it.")
        inputs.append(as_series(other, dim, nan_policy, "other", lazy=True, exact=True))
    passes = _group_into_passes(resolved, settings, inputs)
    require_memory(passes)
    _warn_of_replaced_defaults(resolved, settings, arguments)
    labels = [
        Labels(analysis, measure, all_dims=True) for analysis, group in passes for measure in group
    ]
    coords = _merge_coords(labels)
    variables: dict[str, xr.Variable] = {}
    attrs: dict[str, Any] = {}
    if "m" not in coords or "r" not in coords:  # a sweep always has all four dimensions
        coords = (
            _unused_axes(
                inputs[0], parse_settings(arguments["m"], arguments["r"], arguments["r_sd"])
            )
            | coords
        )
    for pass_variables in reliability.warn_once_each(lambda: _compute_passes(passes)):
        variables |= pass_variables
    for name, failed in failures.items():
        if failed.count:
            variables[name].attrs["errors"] = failed.describe(name)
            reliability.warn(failed.describe(name))
    for measure_labels in reversed(labels):
        attrs |= measure_labels.parameters()
    return SweepParts(
        variables, {name: coord for name, coord in coords.items() if name not in variables}, attrs
    )


@fill_docstring(MEASURE_PARAMETERS)
def sweep(
    x: SeriesLike,
    measures: MeasureLike | Iterable[MeasureLike] = ("apen", "sampen"),
    m: IntOrInts = DEFAULT_M,
    r: FloatOrFloats | None = None,
    *,
    r_sd: FloatOrFloats | None = None,
    window: LengthOrLengths | None = None,
    step: Length = 1,
    align: Align = "end",
    sd: SdScope = "series",
    delay: int = 1,
    strict: bool = False,
    symbols: int | None = None,
    partition: Partition = "sax",
    theiler: int = 0,
    nan_policy: NanPolicy = "raise",
    dim: Dim = None,
    start: int = 0,
    stop: int | None = None,
    other: SeriesLike | None = None,
    errors: Literal["raise", "coerce"] = "raise",
    **options: Any,
) -> xr.Dataset:
    """Compute several measures over a grid of embedding dimensions, tolerances and windows.

    Each setting is passed to the measures that take it. Measures that count the same template
    matches share that work, so one sweep is faster than separate calls.

    Parameters
    ----------
    %(x)s
    measures : str, callable or sequence of these, default ('apen', 'sampen')
        The measures to compute. A string is a name from `list_measures`, or one of the aliases
        "sample_entropy" and "approximate_entropy"; the function of that name documents the formula
        and the undefined cases. A callable is a function of your own, ``f(values)`` or
        ``f(values, m, r)``, that returns one number. It receives each window as an array of
        floats, with NaN for missing samples, and the tolerance in the units of the series. Its
        result is named after its ``__name__``.
    m : int or sequence of int, optional
        Embedding dimensions (template lengths), which all the measures share. The default is that
        of the measures if they agree on one, and otherwise 2.
    r : float or sequence of float, optional
        Tolerances, in the units of the series, which all the measures share. Two templates match
        if their Chebyshev distance, the largest absolute difference between corresponding samples,
        is at most `r`. Pass either `r` or `r_sd`.
    r_sd : float or sequence of float, optional
        Tolerances as fractions of the standard deviation of the series (with ``ddof=0``). If
        neither `r` nor `r_sd` is given, the default tolerance of the measures is used if they
        agree on one, and otherwise ``r_sd=0.2``.
    window : int, str, timedelta or sequence of these, optional
        Lengths of the sliding windows, in samples. If the series has a time coordinate, they can
        also be durations such as "5min". A value is NaN where its window does not fit inside the
        series. By default, the only window is the whole series.
    %(step)s
    %(align)s
    %(sd)s
    %(delay)s
    %(strict)s
    %(symbols)s
    %(partition)s
    theiler : int, default 0
        Theiler window. Only pairs of templates that start more than this many samples apart are
        compared. Approximate entropy has no Theiler window, and is not affected.
    %(nan_policy)s
    %(dim)s
    start : int, default 0
        Compute only the windows that are labelled with the samples ``start:stop:step``. Their
        values are the same as in the full sweep: a window may extend outside that range, and
        `r_sd` still refers to the whole series.
    stop : int, optional
        The end of that range of samples, which is not included. The default is the end of the
        series.
    other : array_like, pandas.Series, pandas.DataFrame, xarray.DataArray or str, optional
        The second time series, for a measure that compares two, such as `cross_sampen`.
    errors : {'raise', 'coerce'}, default 'raise'
        What to do if a function of your own raises an exception. With 'coerce', that value becomes
        NaN, and the attribute ``errors`` of the variable reports the number of failures and the
        first error.
    **options
        Settings that only some measures take, such as ``scales`` or ``normalize``.

    Returns
    -------
    xarray.Dataset
        A dataset that always has the dimensions ``m``, ``r``, ``window`` and ``time``. Each
        measure is a variable of the same name, over the dimensions that apply to it.
        ``tolerance`` is the tolerance in the units of the series. Control entropy and the measures
        of several series have separate tolerances, such as ``control_entropy_tolerance``. Sample
        entropy comes with its counts of matching pairs, ``sampen_matches`` (B) and
        ``sampen_extended`` (A), which are 0 where a window does not fit.

    Raises
    ------
    ValueError
        If an argument is invalid or applies to none of the measures, or if the series is too
        short. Also if a function of your own fails; the message names the window and the settings.
    MemoryError
        If the result would not fit in memory. The message suggests a `step` that would fit.

    Warns
    -----
    ReliabilityWarning
        If `m` or the tolerance is not given and the measures have different defaults for it, or if
        every value of a measure is undefined.

    See Also
    --------
    list_measures : List the measures that can be named.
    explore : Explore the same grid interactively.
    tabulate : Compute measures for many recordings.
    plot : Plot the result.

    Examples
    --------
    >>> import numpy as np
    >>> import irregularity as ir
    >>> noise = np.random.default_rng(0).normal(size=1000)
    >>> result = ir.sweep(noise, m=[1, 2], r_sd=[0.1, 0.2, 0.3], window=[200, 500], step=100)
    >>> dict(result.sampen.sizes)
    {'m': 2, 'r': 3, 'window': 2, 'time': 10}
    >>> round(float(result.sampen.sel(m=2, r=0.2, window=500, time=900)), 2)
    2.18

    Apply a function of your own, here the fraction of steps that rise, in a sliding window:

    >>> def rises(values):
    ...     return (values[1:] > values[:-1]).mean()
    >>> ir.sweep([1, 2, 3, 2, 1], rises, window=3).rises.values
    array([[nan, nan, 1. , 0.5, 0. ]])
    """
    if options:
        named = [name for name in inspect.signature(sweep).parameters if name != "options"]
        checks.keywords("sweep", options, named + option_names())
    parts = sweep_parts(
        x,
        measures,
        m=m,
        r=r,
        r_sd=r_sd,
        window=window,
        step=step,
        align=align,
        sd=sd,
        delay=delay,
        strict=strict,
        symbols=symbols,
        partition=partition,
        theiler=theiler,
        nan_policy=nan_policy,
        start=start,
        stop=stop,
        dim=dim,
        other=other,
        errors=errors,
        **options,
    )
    return xr.Dataset(*parts)
