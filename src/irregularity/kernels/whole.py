"""Counting matches in a whole series.

For each radius, this chooses among `by_equality`, `by_value`, `uncompiled` and `by_rank`, and
reduces their counts for each template to the totals for SampEn and ApEn. The pairs inside the
Theiler window are then counted separately, and subtracted.
"""

import numpy as np
from numpy.typing import NDArray

from irregularity.kernels import by_equality, by_rank, rank_bitsets, sliding_pairs, uncompiled
from irregularity.kernels.by_rank import RankedSeries
from irregularity.kernels.by_value import CodedSeries
from irregularity.kernels.rank_bitsets import BLOCK
from irregularity.kernels.request import (
    Counts,
    Grid,
    Request,
    complete_templates,
    fixed_logs,
    log_unit,
)
from irregularity.runtime import progress
from irregularity.runtime.arrays import FloatArray
from irregularity.runtime.limits import thread_count

MIN_PROBED_SAMPLES = 500_000  # a shorter series takes about as long for any radius
PROBE_SAMPLES = 128
SHORT_SERIES_COST = 200  # nanoseconds for one sample
THEILER_COST = 0.2  # nanoseconds for one pair


def working_bytes(samples: int, longest: int) -> int:
    """Estimate the memory that `count` needs for templates of up to ``longest`` samples."""
    return samples * (28 + 14 * longest) + thread_count() * longest * BLOCK**2 // 8


def _radius_costs(v: FloatArray, radii: FloatArray, longest: int) -> list[float]:
    """Estimate the nanoseconds for each radius, from how many pairs in a subsample it matches."""
    if len(v) < MIN_PROBED_SAMPLES:
        return [len(v) * SHORT_SERIES_COST] * len(radii)
    probe = v[:: len(v) // PROBE_SAMPLES]
    with np.errstate(over="ignore"):
        distances = np.abs(probe[:, None] - probe)
    widths = [len(v) * float((distances <= radius).mean()) for radius in radii]
    return [by_rank.cost(len(v), len(v), width, longest) for width in widths]


def _phi(
    match_counts: NDArray[np.int32], templates: int, candidates: int, samples: int
) -> tuple[float, int]:
    """Return Phi (the mean log fraction of matches), and the number of templates with no match."""
    histogram = np.bincount(match_counts, minlength=1)
    unmatched = templates - len(match_counts) + int(histogram[0])
    if templates == 0 or candidates == 0:
        return np.nan, unmatched
    distinct = np.flatnonzero(histogram)
    unit = log_unit(samples)
    logs = fixed_logs(np.append(distinct, candidates), unit)
    return int(histogram[distinct] @ logs[:-1] - templates * logs[-1]) * unit / templates, unmatched


def _complete_counts(series: FloatArray, lengths: list[int], delay: int) -> dict[int, int]:
    """Return the number of complete templates of each length."""
    if np.isnan(series.min()):
        return {k: int(complete_templates(series, k, delay).sum()) for k in lengths}
    return {k: max(0, len(series) - (k - 1) * delay) for k in lengths}


def count(u: FloatArray, v: FloatArray, radii: FloatArray, request: Request) -> Counts:
    """Return the requested counts, as [m, r]."""
    longest = int(request.orders[-1]) + 1
    delay = request.delay
    lengths = request.lengths()
    n_templates = _complete_counts(u, lengths, delay)
    n_candidates = n_templates if v is u else _complete_counts(v, lengths, delay)
    samples = max(len(u), len(v))
    counts = request.empty_counts(len(radii))
    ranked = None
    coded = CodedSeries.try_encode(u, v, request) if radii.max() > 0 else None
    has_theiler_window = request.pairs and request.theiler > 0
    costs = _radius_costs(v, radii, longest)
    if has_theiler_window:
        costs.append(THEILER_COST * len(u) * request.theiler * len(radii))
    with progress.steps(costs) as advance:
        for r, radius in enumerate(radii.tolist()):
            once = False
            if radius < 0:
                match_counts = np.zeros((len(u), longest), np.int32)
                extendable = np.zeros(longest, np.int64)
            elif radius == 0:
                match_counts, extendable = by_equality.count(u, v, longest, delay)
            elif coded and coded.is_faster(radius):
                match_counts, extendable = coded.count(radius)
            elif not rank_bitsets.is_compiled() and uncompiled.within_budget(samples, longest):
                match_counts, extendable = uncompiled.count(u, v, longest, delay, radius)
            else:
                once = not request.logs and not request.cross
                ranked = ranked or RankedSeries(u, v, longest, delay)
                match_counts, extendable = ranked.count(radius, once)
            if request.logs:
                phi = {0: (0.0, 0)} | {
                    k: _phi(match_counts[:, k - 1], n_templates[k], n_candidates[k], samples)
                    for k in lengths
                }
            for i, m in enumerate(request.orders.tolist()):
                if request.logs:
                    counts["phi_drop"][i, r] = phi[m][0] - phi[m + 1][0]
                    counts["unmatched"][i, r] = phi[m][1] + phi[m + 1][1]
                if request.pairs:
                    matches = int(extendable[m - 1]) if m else n_templates[1] * n_candidates[1]
                    extended = int(match_counts[:, m].sum(dtype=np.int64))
                    if not request.cross:  # exclude self-matches, and count each pair once
                        self_matches = n_templates[m + 1] if radius >= 0 and not once else 0
                        repeats = 1 if once else 2
                        if m:
                            matches = (matches - self_matches) // repeats
                        else:
                            matches = (matches - n_templates[1]) // 2
                        extended = (extended - self_matches) // repeats
                    counts["matches"][i, r], counts["extended"][i, r] = matches, extended
            advance()
        if has_theiler_window:
            row = u[None]
            lags = range(1, request.theiler + 1)
            too_near = sliding_pairs.count_at_lags(
                row, row, radii[None], request, Grid.single(len(u)), lags
            )
            for name, pairs in too_near.items():
                counts[name] -= pairs[0, :, :, 0, 0]
            advance()
    return counts
