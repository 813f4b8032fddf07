"""Multiscale entropy, which applies an inner measure to coarse-grained copies of a series."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, TypedDict

import numpy as np
import xarray as xr

from irregularity.engine.analysis import Analysis
from irregularity.engine.description import Measure, Option
from irregularity.engine.evaluation import evaluate
from irregularity.engine.methods import MatchCounting, Method, Rows
from irregularity.engine.registry import (
    MEASURES,
    MeasureLike,
    lookup_measure,
    register_measure,
    resolve_measure,
)
from irregularity.engine.settings import (
    DEFAULT_M,
    Align,
    FloatOrFloats,
    IntOrInts,
    Length,
    LengthOrLengths,
    SdScope,
    Settings,
    integer_axis,
    is_default,
)
from irregularity.kernels.request import Counts, complete_templates
from irregularity.kernels.templates import (
    embed,
)
from irregularity.measures.sampen import sampen
from irregularity.runtime import checks, progress, reliability
from irregularity.runtime.arrays import FloatArray, IntArray
from irregularity.runtime.messages import mark_argument
from irregularity.series.intake import Dim, NanPolicy, SeriesLike
from irregularity.series.standard_deviation import max_magnitude, value_range
from irregularity.series.ties import merge_ties, rounding_allowance

REFINABLE = ("sampen", "fuzzy_entropy")
BASE_MEASURES = (
    *REFINABLE, "apen", "permutation_entropy", "dispersion_entropy", "distribution_entropy",
    "lempel_ziv",
)  # fmt: skip
FORWARDED_SETTINGS = ("m", "r", "r_sd", "sd", "delay", "strict")  # passed to the inner measure
AVERAGING_COST, TIE_COST, USER_FUNCTION_COST = 20, 100, 1000  # nanoseconds for one value
MIN_TEMPLATES_LEFT = 0.5  # warn below this multiple of the fraction that is left at scale 1


def _check_scales(name: str, scales: IntOrInts) -> IntArray:
    sizes, is_list = integer_axis(name, scales, 1)
    return sizes if is_list else integer_axis(name, range(1, sizes[0] + 1), 1).values


def _resolve_inner(measure: MeasureLike) -> Measure:
    inner = resolve_measure(measure)
    if inner.by_scale or inner.inputs == "pair":
        raise ValueError(
            f"`measure={inner.name!r}` does not return one number for one series, so it has no "
            f"multiscale form. Use a measure such as {', '.join(map(repr, BASE_MEASURES))}."
        )
    if inner.needs_symbols:
        raise ValueError(
            f"`measure={inner.name!r}` needs symbols, which cannot be averaged, so it has no "
            "multiscale form. For the Shannon entropy of the binned means, pass "
            "`measure='dispersion_entropy'` and `m=1`."
        )
    return inner


def _inner_settings(inner: Measure, settings: Settings) -> Settings:
    """Return the inner measure's settings. One with scales, such as DFA, uses its default ones."""
    inner_options = {name: settings.options[name] for name in inner.options} | {"scales": None}
    return replace(settings, options={**settings.options, **inner_options})


def _templates_left(values: FloatArray, scale: int, length: int, delay: int) -> FloatArray:
    """Return the fraction of each row's templates that contain no gap at a scale."""
    blocks = values[:, : values.shape[1] // scale * scale].reshape(len(values), -1, scale)
    return np.asarray(complete_templates(blocks.max(axis=-1), length, delay).mean(axis=-1))


def _check_gaps(inner: Measure, analysis: Analysis) -> None:
    """Warn if scattered gaps remove far more templates at long scales than at scale 1."""
    if analysis.is_lazy or not np.isnan(values := analysis.series.values).any():
        return
    settings = analysis.settings
    scale = int(settings.options["scales"].max())
    # Pattern measures use templates of m samples, and the others of m + 1.
    span = min(
        settings.highest_m * settings.delay, inner.min_samples(_inner_settings(inner, settings)) - 1
    )
    length = span // settings.delay + 1
    fine, coarse = (_templates_left(values, size, length, settings.delay) for size in (1, scale))
    if len(affected := np.flatnonzero(coarse < MIN_TEMPLATES_LEFT * fine)):
        channel = int(affected[0])
        reliability.warn(
            f"{np.isnan(values[channel]).mean():.1%} of the samples in "
            f"{mark_argument(analysis.series.argument)}{analysis.series.channel_name(channel)} are "
            "missing. A block that contains a missing sample is itself missing, so only "
            f"{coarse[channel]:.0%} of the templates remain at scale {scale}. They may not "
            "represent the series. Pass smaller `scales`, or use a stretch with fewer gaps.",
            about_settings=True,
        )


def _validate(inner: Measure, analysis: Analysis) -> Analysis:
    options = analysis.settings.options
    if options["refined"] and not (lookup_measure(inner.function) and inner.name in REFINABLE):
        raise ValueError(
            f"`refined` pools counts of matches, but {inner.title} is not a ratio of such counts. "
            f"Use `composite`, or one of the measures {' and '.join(REFINABLE)}."
        )
    options = {**options, "composite": options["composite"] or options["refined"]}
    settings = replace(analysis.settings, options=options)
    # Windows of a fixed duration vary in their number of samples. Only the largest must suffice.
    shortest_stretch, longest_stretch = analysis.lengths
    samples = longest_stretch if settings.window_in_seconds else shortest_stretch
    samples += inner.differenced
    max_scale = int(options["scales"].max())
    needed = inner.min_samples(_inner_settings(inner, settings)) + inner.differenced
    last_start = max_scale - 1 if options["composite"] else 0
    if (remaining := max(0, samples - last_start) // max_scale) < needed:
        request = f"`m={settings.m.values.max()}`" if inner.takes("m") else inner.title
        raise ValueError(
            f"`{'window' if analysis.windows else 'x'}` is too short for scale {max_scale}: its "
            f"{samples} samples leave {remaining} points at that scale, and {request} needs "
            f"{needed}. Pass smaller `scales`, or a longer series."
        )
    analysis = replace(analysis, settings=settings)
    _check_gaps(inner, analysis)
    return inner.validate(analysis) if inner.validate and not inner.takes("scales") else analysis


def _coarse_grain(values: FloatArray, size: int, start: int, differenced: bool) -> FloatArray:
    """Return each row's block means or, if the rows are increments, the increments of the means."""
    blocks = (values.shape[1] + differenced - start) // size
    if not differenced:
        return values[:, start : start + blocks * size].reshape(-1, blocks, size).mean(axis=-1)
    runs = embed(values[:, start:], 2 * size - 1)[..., ::size]
    return np.tensordot(size - np.abs(np.arange(1 - size, size)), runs, 1) / size


def _coarse_grain_with_ties(
    values: FloatArray, size: int, start: int, differenced: bool
) -> FloatArray:
    """Coarse-grain, and make means that differ only by rounding error exactly equal."""
    means = _coarse_grain(values, size, start, differenced)
    if size == 1:
        return means
    magnitudes = _coarse_grain(np.abs(values), size, start, differenced)
    return merge_ties(means, rounding_allowance(magnitudes, value_range(values)[:, None]))


def _tolerance_for_means(rows: Rows) -> FloatArray:
    """Adjust the tolerance so that rounding cannot decide whether means exactly r apart match."""
    allowance = rounding_allowance(max_magnitude(rows.inputs[0])[:, None], rows.tolerance)
    return rows.tolerance - allowance if rows.settings.strict else rows.tolerance + allowance


def _scale_costs(inner: Measure, samples: int, settings: Settings) -> list[float]:
    """Estimate the nanoseconds for each scale. A user's function is assumed to take linear time."""
    inner_settings = _inner_settings(inner, settings)
    costs = []
    for size in settings.options["scales"].tolist():
        means = samples // size
        measuring = inner.method.cost(means, inner_settings) or USER_FUNCTION_COST * means
        coarse_graining = AVERAGING_COST * samples + TIE_COST * means if size > 1 else 0
        starts = size if settings.options["composite"] else 1
        costs.append(starts * (measuring + coarse_graining))
    return costs


def _cost(inner: Measure, samples: int, settings: Settings) -> float:
    return sum(_scale_costs(inner, samples, settings))


def _compute_rows(inner: Measure, rows: Rows) -> Counts:
    options = rows.settings.options
    settings = _inner_settings(inner, rows.settings)
    count, length = rows.inputs[0].shape
    differenced = inner.differenced
    needed = inner.min_samples(settings) + differenced
    means_tolerance = (
        _tolerance_for_means(rows) if isinstance(inner.method, MatchCounting) else rows.tolerance
    )

    def value_at_scale(size: int) -> FloatArray:
        starts = range(size if options["composite"] else 1)
        if (length + differenced - starts[-1]) // size < needed:  # a duration with too few samples
            return np.full((count, len(settings.m.values), rows.tolerance.shape[1]), np.nan)

        def counts_from_start(start: int) -> Counts:
            means = tuple(
                _coarse_grain_with_ties(values, size, start, differenced) for values in rows.inputs
            )
            tolerance = rows.tolerance if size == 1 else means_tolerance
            return inner.method.compute_rows(Rows(means, tolerance, settings, rows.inputs))

        parts = progress.map_with_progress(starts, counts_from_start)
        if options["refined"]:
            parts = [{name: np.sum([part[name] for part in parts], axis=0) for name in parts[0]}]
        with np.errstate(invalid="ignore"):  # inf and -inf
            return np.asarray(np.mean([inner.value(part, rows) for part in parts], axis=0))

    costs = _scale_costs(inner, length, rows.settings)
    by_scale = progress.map_with_progress(options["scales"].tolist(), value_at_scale, costs)
    return {"value": np.stack(by_scale, axis=-1)}


OPTIONS = {
    "scales": Option(
        "the largest scale, which is a block length in samples",
        _check_scales,
        (2, 3, 5, 10, 20, 40),
        default=5,
    ),
    "composite": Option(
        "average over every starting position of the blocks", checks.boolean, (False, True)
    ),
    "refined": Option(
        "pool the matches from every starting position of the blocks", checks.boolean, (False, True)
    ),
    "measure": Option(
        "the measure to compute at each scale",
        lambda _, measure: _resolve_inner(measure).name,
        BASE_MEASURES,
        alias="multiscale_of",
    ),
}


class _InnerFields(TypedDict):
    """The fields of `Measure` that are built from the measure that is applied at each scale."""

    method: Method
    validate: Callable[[Analysis], Analysis]
    options: Mapping[str, Option]
    undefined: str


def _fields_for(inner: Measure) -> _InnerFields:
    """Return the fields of the description that are built from the inner measure."""
    refined = OPTIONS["refined"]
    if inner.name not in REFINABLE:
        refined = refined._replace(choices=())  # an explorer then does not offer it
    return {
        "method": Method(partial(_compute_rows, inner), cost=partial(_cost, inner)),
        "validate": partial(_validate, inner),
        "options": {**inner.options, **OPTIONS, "refined": refined},
        "undefined": f"Larger scales leave fewer points to measure. {inner.undefined}".strip(),
    }


def _describe_variant(options: Mapping[str, Any]) -> Measure:
    """Describe multiscale entropy for the inner measure that ``options`` select."""
    registered = MEASURES["multiscale_entropy"]
    requested = options.get("measure", "sampen")
    if (inner := _resolve_inner(requested)).function is sampen:
        return registered
    defaults = {
        name: default
        for name, default in registered.defaults.items()
        if name not in FORWARDED_SETTINGS
    }
    forwarded = {
        name: default
        for name, default in inner.defaults.items()
        if name in (*FORWARDED_SETTINGS, *inner.options)
    }
    return replace(
        registered,
        title=f"multiscale {inner.title}",
        short_title=f"multiscale {inner.short_title}",
        defaults=forwarded | defaults | {"measure": requested},
        units=inner.units,
        min_m=inner.min_m,
        inputs=inner.inputs,
        differenced=inner.differenced,
        depends_on_offset=inner.depends_on_offset,
        preprocess=inner.preprocess,
        **_fields_for(inner),
    )


@register_measure(
    "multiscale entropy",
    "multiscale entropy",
    by_scale=True,
    eager=True,
    variant=_describe_variant,
    **_fields_for(MEASURES["sampen"]),
)
def multiscale_entropy(
    x: SeriesLike,
    scales: IntOrInts,
    m: IntOrInts = DEFAULT_M,
    r: FloatOrFloats | None = None,
    *,
    r_sd: FloatOrFloats | None = None,
    composite: bool = False,
    refined: bool = False,
    measure: MeasureLike = "sampen",
    window: LengthOrLengths | None = None,
    step: Length = 1,
    align: Align = "end",
    sd: SdScope = "series",
    delay: int = 1,
    strict: bool = False,
    nan_policy: NanPolicy = "raise",
    dim: Dim = None,
    **options: Any,
) -> xr.DataArray:
    """Compute the multiscale entropy (MSE) of a time series.

    At each scale, the series is coarse-grained by averaging non-overlapping blocks of samples, and
    the sample entropy, or another measure, of those means is computed. The entropy of white noise
    falls as the scale increases, whereas that of 1/f noise stays about level.

    Parameters
    ----------
    %(x)s
    scales : int or sequence of int
        The scale factors, which are the numbers of samples in a block. A single integer n means all
        the scales from 1 to n. In `sweep`, the default is 5.
    m : int or sequence of int, optional
        Embedding dimension (template length). The default is that of `measure`, which is 2 for
        sample entropy. A sequence adds the dimension ``m`` to the result.
    %(r)s
    r_sd : float or sequence of float, optional
        Tolerance as a fraction of the standard deviation of the original series (with ``ddof=0``),
        so that the same tolerance is used at every scale. If neither `r` nor `r_sd` is given, the
        default of `measure` is used, which is ``r_sd=0.2`` for sample entropy. A sequence adds the
        dimension ``r`` to the result.
    composite : bool, default False
        If True, compute composite multiscale entropy (CMSE): at scale s, average the measure over
        the s positions at which the first block can start. This reduces the variance on short
        series, but the mean is not finite if any of its terms is not.
    refined : bool, default False
        If True, compute refined composite multiscale entropy (RCMSE): sum the match counts B and A
        over those starting positions, and return ln(B / A) of the sums. This is finite if any
        position has a match. It implies `composite`, and applies only to sample entropy and fuzzy
        entropy.
    measure : str or callable, default 'sampen'
        The measure to compute at each scale: any name from `list_measures` that produces one number
        for one series, or a function of your own, ``f(values)`` or ``f(values, m, r)``. Like the
        tolerance, the class edges of dispersion entropy are those of the original series.
    %(window)s
    %(step)s
    %(align)s
    %(sd)s
    delay : int, default 1
        Time delay (also called lag or tau) between the elements of a template, in samples of the
        coarse-grained series.
    %(strict)s
    nan_policy : {'raise', 'omit'}, default 'raise'
        How to handle missing values. 'raise' raises an error. With 'omit', a block that contains a
        missing value is itself missing, and every template that includes it is left out.
    %(dim)s
    **options
        Further settings of `measure`, such as ``classes`` for dispersion entropy.

    Returns
    -------
    xarray.DataArray
        The measure at each scale, in its own units, with the dimension ``scale``.

    Raises
    ------
    ValueError
        If the series or a window is too short for the largest scale, or if an argument is invalid
        or does not apply to `measure`.

    Warns
    -----
    ReliabilityWarning
        If missing values leave less than half as large a fraction of the templates at the largest
        scale as at scale 1.

    See Also
    --------
    complexity_index : Sum the result over its scales.
    sampen : Sample entropy, which is the value at scale 1.
    dfa : Detrended fluctuation analysis, another measure across time scales.

    Notes
    -----
    At scale s, the coarse-grained series and its entropy are::

        y[j] = mean(x[j * s : (j + 1) * s])
        MSE(s) = SampEn(y, m, r)

    Samples that do not fill a last block are dropped. A value is inf or NaN wherever the measure is
    undefined for y. For sample entropy, that happens if no pair of templates matches for m + 1
    samples, which is most likely at large scales, where y is short.

    References
    ----------
    M. Costa, A. L. Goldberger and C.-K. Peng, "Multiscale entropy analysis of complex physiologic
    time series", Phys. Rev. Lett. 89, 068102 (2002). https://doi.org/10.1103/PhysRevLett.89.068102

    S.-D. Wu, C.-W. Wu, S.-G. Lin, K.-Y. Lee and C.-K. Peng, "Analysis of complex time series using
    refined composite multiscale entropy", Phys. Lett. A 378, 1369-1374 (2014).
    https://doi.org/10.1016/j.physleta.2014.03.034

    Examples
    --------
    Averaging removes the variation of white noise, so its entropy falls with the scale:

    >>> import numpy as np
    >>> import irregularity as ir
    >>> noise = np.random.default_rng(0).normal(size=1000)
    >>> ir.multiscale_entropy(noise, scales=4).values.round(2)
    array([2.21, 1.73, 1.68, 1.55])
    >>> ir.multiscale_entropy(noise, scales=[1, 10], refined=True).values.round(2)
    array([2.21, 1.05])
    """
    arguments = {
        "x": x,
        "scales": scales,
        "m": m,
        "r": r,
        "r_sd": r_sd,
        "composite": composite,
        "refined": refined,
        "measure": measure,
        "window": window,
        "step": step,
        "align": align,
        "sd": sd,
        "delay": delay,
        "strict": strict,
        "nan_policy": nan_policy,
        "dim": dim,
        **options,
    }
    variant = _describe_variant(arguments)
    defaults = MEASURES["multiscale_entropy"].defaults
    checks.keywords("multiscale_entropy", options, ["x", *variant.defaults])
    for name in FORWARDED_SETTINGS:
        if arguments[name] is defaults[name] or (name != "m" and is_default(name, arguments[name])):
            del arguments[name]
        elif not variant.takes(name):
            raise ValueError(f"`{name}` does not apply to {variant.title}. Drop it.")
    return evaluate(multiscale_entropy, **arguments)


def complexity_index(curve: xr.DataArray) -> xr.DataArray:
    """Compute the complexity index: the sum of a multiscale entropy curve over its scales.

    Parameters
    ----------
    curve : xarray.DataArray
        A result of `multiscale_entropy`. To sum only some of the scales, select them first, as in
        ``curve.sel(scale=slice(1, 5))``.

    Returns
    -------
    xarray.DataArray
        The sum, over any other dimensions of the curve. The attribute ``scales`` lists the scales
        that were summed.

    Raises
    ------
    ValueError
        If `curve` is not a DataArray with the dimension ``scale``.

    See Also
    --------
    multiscale_entropy : Compute the curve.

    Notes
    -----
    Indices are comparable only if they sum the same scales. For that reason no scale is skipped,
    and a NaN or inf at any scale makes the index NaN or inf.

    Examples
    --------
    >>> import numpy as np
    >>> import irregularity as ir
    >>> noise = np.random.default_rng(0).normal(size=1000)
    >>> round(float(ir.complexity_index(ir.multiscale_entropy(noise, scales=4))), 2)
    7.18
    """
    if not isinstance(curve, xr.DataArray) or "scale" not in curve.dims:
        raise ValueError(
            "`curve` is not a DataArray with the dimension 'scale'. Pass a result of "
            "multiscale_entropy."
        )
    with np.errstate(invalid="ignore"):  # inf and -inf
        index = curve.sum("scale", skipna=False, keep_attrs=True).rename("complexity_index")
    return index.assign_attrs(long_name="complexity index", scales=curve["scale"].values)
