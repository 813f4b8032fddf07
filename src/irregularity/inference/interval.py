"""A confidence interval for sample entropy."""

from __future__ import annotations

import itertools
import math
from dataclasses import replace

import numpy as np
import xarray as xr

from irregularity.engine import costs
from irregularity.engine.analysis import prepare
from irregularity.engine.diagnostics import warn_if_unreliable
from irregularity.engine.evaluation import label_result
from irregularity.engine.labels import Labels
from irregularity.engine.lifting import TOLERANCE
from irregularity.engine.methods import counting_cost
from irregularity.engine.parameter_docs import MEASURE_PARAMETERS
from irregularity.engine.registry import MEASURES
from irregularity.engine.settings import parse_settings
from irregularity.kernels import whole, windows
from irregularity.kernels.request import Request, complete_templates
from irregularity.measures.sampen import sampen_from_counts
from irregularity.runtime import checks, progress, reliability
from irregularity.runtime.arrays import FloatArray, IntArray
from irregularity.runtime.docstrings import fill_docstring
from irregularity.series.intake import NanPolicy, SeriesLike
from irregularity.series.letters import as_single_series
from irregularity.series.standard_deviation import standard_deviation

MIN_BLOCKS, MAX_BLOCKS = 8, 30
MIN_TEMPLATES = 50
MAX_BATCHED_SAMPLES = 300  # for longer blocks, the overhead of a call for each pair is negligible
R_STEP = 1.25  # the factor in r over which the slope of SampEn is estimated
# The autocorrelation should fall to MAX_AUTOCORRELATION within LAG_FRACTION of a block's length.
MAX_AUTOCORRELATION = 1 / math.e
LAG_FRACTION = 1 / 3
ADVICE = "It would be faster with a shorter series."


def _pairs_in_batch(parts: list[FloatArray], radius: float, request: Request) -> FloatArray:
    """Count like `_pairs_by_block` in two kernel calls, by padding the blocks with NaN."""
    rows = np.full((len(parts), max(map(len, parts))), np.nan)
    for row, part in zip(rows, parts, strict=True):
        row[: len(part)] = part
    pairs = np.zeros((2, len(parts), len(parts)))
    within, between = np.diag_indices(len(parts)), np.triu_indices(len(parts), 1)
    for (first, second), cross in ((within, False), (between, True)):
        radii = np.full((len(first), 1), radius)
        counts = windows.count_rows(rows[first], rows[second], radii, request._replace(cross=cross))
        pairs[:, first, second] = counts["matches"].ravel(), counts["extended"].ravel()
    return pairs


def _pairs_by_block(
    values: FloatArray, borders: IntArray, radius: float, request: Request
) -> FloatArray:
    """Count the matching pairs that have one template in block k and one in block l.

    The result is indexed [B or A, k, l], and is filled for k <= l.
    """
    span = int(request.orders[0]) * request.delay
    parts = [values[start : stop + span] for start, stop in itertools.pairwise(borders)]
    if max(map(len, parts)) <= MAX_BATCHED_SAMPLES:
        return _pairs_in_batch(parts, radius, request)
    pairs = np.zeros((2, len(parts), len(parts)))

    def count(blocks: tuple[int, int]) -> None:
        first, second = blocks
        counts = whole.count(
            parts[first], parts[second], np.array([radius]), request._replace(cross=first != second)
        )
        pairs[:, first, second] = counts["matches"].item(), counts["extended"].item()

    progress.map_with_progress(
        list(itertools.combinations_with_replacement(range(len(parts)), 2)), count
    )
    return pairs


def _standard_error(pairs: FloatArray, sd_effect: FloatArray) -> float:
    """Estimate the standard error of ln(B / A) from the counts for each pair of blocks.

    Two pairs of blocks are treated as independent unless they have a block in common.
    ``sd_effect`` is each block's effect on the entropy through the estimated standard deviation.
    """
    residuals = pairs[0] / pairs[0].sum() - pairs[1] / pairs[1].sum()
    by_block = residuals.sum(axis=0) + residuals.sum(axis=1) - residuals.diagonal() + sd_effect
    # The noise of each pair of blocks is in two of those sums. As in a jackknife, it is left in,
    # which is conservative. Removing it made the interval too narrow.
    pair_variance = float((np.triu(residuals, 1) ** 2).sum())
    blocks = len(by_block)
    return math.sqrt(max(float((by_block**2).sum()) * blocks / (blocks - 1), pair_variance))


def _warn_if_autocorrelated(values: FloatArray, block: int) -> None:
    """Warn if the series stays correlated over much of a block, as blocks must be independent."""
    if not (sd := standard_deviation(values)):
        return
    scores = np.nan_to_num((values - np.nanmean(values)) / sd)
    total = scores @ scores
    max_lag = max(1, round(block * LAG_FRACTION))
    if all(
        scores[lag:] @ scores[:-lag] > MAX_AUTOCORRELATION * total for lag in range(1, max_lag + 1)
    ):
        reliability.warn(
            f"`x` is still strongly correlated at a lag of {max_lag} samples, which is long for a "
            "series of this length, so the interval is probably too narrow. Pass a longer series, "
            "remove any drift, or compare several records instead."
        )


@checks.explain_keywords
@fill_docstring(MEASURE_PARAMETERS)
def sampen_interval(
    x: SeriesLike,
    m: int = 2,
    r: float | None = None,
    *,
    r_sd: float | None = None,
    level: float = 0.95,
    delay: int = 1,
    strict: bool = False,
    nan_policy: NanPolicy = "raise",
) -> xr.Dataset:
    """Compute the sample entropy of a time series, with a standard error and confidence interval.

    The interval is for the sample entropy of the stationary process that generated the series.

    Parameters
    ----------
    x : array_like, pandas.Series, xarray.DataArray or str
        A single stationary time series, with at least 50 complete templates.
    m : int, default 2
        Embedding dimension (template length), 0 or more.
    r : float, optional
        Tolerance, in the units of the series. Two templates match if their Chebyshev distance is at
        most `r`. Pass either `r` or `r_sd`.
    r_sd : float, optional
        Tolerance as a fraction of the standard deviation of the series (with ``ddof=0``). If
        neither `r` nor `r_sd` is given, ``r_sd=0.2`` is used.
    level : float, default 0.95
        Confidence level, from 0.5 to 0.9999.
    %(delay)s
    %(strict)s
    %(nan_policy)s

    Returns
    -------
    xarray.Dataset
        The estimate ``sampen``, its ``standard_error``, and the limits ``low`` and ``high`` of the
        interval, all in nats. The last three are NaN if the estimate is not finite.

    Raises
    ------
    ValueError
        If an argument is invalid, or if the series has fewer than 50 complete templates.

    Warns
    -----
    ReliabilityWarning
        If the autocorrelation stays above 1/e for a third of the length of a block (see the Notes).

    See Also
    --------
    sampen : Sample entropy, with its formula.
    surrogate_test : Test whether a series is more regular than its surrogates.
    compare_groups : Compare a measure between groups of recordings.

    Notes
    -----
    Matches are not independent trials, because pairs share templates and neighbouring templates are
    similar. The N templates are therefore split into K blocks, where K is about √N / 1.5 and lies
    between 8 and 30, and the match counts B and A are computed for each pair of blocks. The
    variance of ln(B / A) is estimated from the scatter of those counts. It allows for any
    dependence between pairs that have a block in common and, with `r_sd`, for the sampling error of
    the standard deviation. The interval uses Student's t with K - 1 degrees of freedom, and ``low``
    is clipped at 0.

    The interval is somewhat too wide for independent samples. It is too narrow if the series
    drifts, or is correlated over more than a block. The method was developed for this library, and
    docs/significance.md reports its coverage in simulations.

    Examples
    --------
    The interval contains 2.185, which is the exact value for Gaussian white noise:

    >>> import numpy as np
    >>> import irregularity as ir
    >>> noise = np.random.default_rng(0).normal(size=1000)
    >>> result = ir.sampen_interval(noise)
    >>> [round(float(result[name]), 2) for name in ("low", "sampen", "high")]
    [2.09, 2.21, 2.34]
    """
    from scipy.special import stdtrit  # slow to import

    m = checks.integer("m", m, 0)
    level = checks.between("level", level, 0.5, 0.9999)
    for name, value in (("r", r), ("r_sd", r_sd)):
        if value is not None:
            checks.non_negative(name, value)
    settings = parse_settings(m, r, r_sd, delay=delay, strict=strict, nan_policy=nan_policy)
    series = as_single_series(x, nan_policy, "x", exact=True)
    measure = replace(MEASURES["sampen"], min_samples=lambda _: m * settings.delay + MIN_TEMPLATES)
    analysis = prepare(measure, settings, series)
    rows = analysis.rows()
    values, tolerance = rows.inputs[0][0], rows.tolerance[0]
    starts = np.flatnonzero(complete_templates(values, m + 1, settings.delay))
    if (templates := len(starts)) < MIN_TEMPLATES:
        raise ValueError(
            f"`x` is too short: its gaps leave {templates} templates, and an interval needs "
            f"{MIN_TEMPLATES}. Pass a longer series, or a smaller `m`."
        )
    blocks = int(np.clip(math.sqrt(templates) / 1.5, MIN_BLOCKS, MAX_BLOCKS))
    # The blocks have equal numbers of complete templates, wherever the gaps are.
    borders = np.append(starts, starts[-1] + 1)[np.linspace(0, templates, blocks + 1).astype(int)]
    request = Request(np.array([m]), settings.delay, 0, cross=False, pairs=True, logs=False)
    radii = rows._replace(tolerance=tolerance * np.array([1 / R_STEP, 1, R_STEP])).radii()
    whole_cost = len(radii) * counting_cost(len(values), settings)
    blocks_cost = blocks * (blocks + 1) * counting_cost(len(values) // blocks, settings)
    error = math.nan
    with (
        progress.estimating(lambda: f"{ADVICE} {costs.growth_advice(analysis, measure)}"),
        progress.steps([whole_cost, blocks_cost]) as advance,
    ):
        counts = whole.count(values, values, radii, request)
        narrower, entropy, wider = sampen_from_counts(counts)[0]
        advance()
        if math.isfinite(entropy):
            sd_effect = np.zeros(blocks)
            if settings.relative and tolerance[0] > 0:
                slope = (wider - narrower) / 2 if math.isfinite(narrower) else wider - entropy
                squares = ((values - np.nanmean(values)) / tolerance[0]) ** 2
                excess = np.nan_to_num(squares - np.nanmean(squares)) / np.nansum(squares)
                sd_effect = slope / math.log(R_STEP) * np.add.reduceat(excess, borders[:-1]) / 2
            error = _standard_error(_pairs_by_block(values, borders, radii[1], request), sd_effect)
        advance()
    half_width = error * stdtrit(blocks - 1, (1 + level) / 2)
    labels = Labels(analysis, measure)
    cell = np.ones((1, 1, 1, 1, 1))
    arrays = {"sampen": entropy * cell, TOLERANCE: tolerance * cell}
    warn_if_unreliable(analysis, measure, arrays)
    if math.isfinite(entropy) and series.alphabet is None:
        _warn_if_autocorrelated(values, templates // blocks)
    result = label_result(measure, labels, arrays)
    estimates = {
        "standard_error": error,
        "low": np.maximum(entropy - half_width, 0),
        "high": entropy + half_width,
    }
    variables = {name: ((), estimate, {"units": "nats"}) for name, estimate in estimates.items()}
    attrs = labels.parameters() | {"level": level, "blocks": blocks}
    return xr.Dataset({"sampen": result.variable, **variables}, result.coords.variables, attrs)
