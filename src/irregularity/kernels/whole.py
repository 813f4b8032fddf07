"""Counts over a whole series: pick the algorithm, and reduce its per-template counts."""

import numpy as np
from numpy.typing import NDArray

from irregularity.kernels import by_equality, sliding_pairs
from irregularity.kernels.by_rank import BLOCK, RankedSeries
from irregularity.kernels.request import Counts, Grid, Request, complete
from irregularity.runtime import progress
from irregularity.runtime.arrays import Floats
from irregularity.runtime.limits import thread_count


def working_bytes(samples: int, longest: int) -> int:
    """Estimate the memory that `count` needs for templates of up to ``longest`` samples."""
    return samples * (48 + 24 * longest) + thread_count() * longest * BLOCK**2 // 8


def _phi(found: NDArray[np.int32], templates: int, candidates: int) -> tuple[float, int]:
    """Give the mean log share of matches, and the number of templates that have none."""
    tally = np.bincount(found, minlength=2)
    unmatched = templates - int(tally[1:].sum())
    if templates == 0 or candidates == 0:
        return np.nan, unmatched
    tally[0] = 0
    tally[1] += unmatched
    seen = np.flatnonzero(tally)
    return float((tally[seen] * np.log(seen / candidates)).sum() / templates), unmatched


def count(u: Floats, v: Floats, radii: Floats, request: Request) -> Counts:
    """Count matches over (m, r)."""
    longest, delay, lengths = int(request.orders[-1]) + 1, request.delay, request.lengths()
    own = {k: int(complete(u, k, delay).sum()) for k in lengths}
    sought = own if v is u else {k: int(complete(v, k, delay).sum()) for k in lengths}
    counts = request.blank(len(radii))
    ranked = None
    near = request.pairs and request.theiler > 0
    with progress.steps(len(radii) + near) as advance:
        for r, radius in enumerate(radii.tolist()):
            if radius == 0:
                found, extendable = by_equality.count(u, v, longest, delay)
            else:
                ranked = ranked or RankedSeries(u, v, longest, delay)
                found, extendable = ranked.count(radius)
            if request.logs:
                phi = {0: (0.0, 0)} | {k: _phi(found[:, k - 1], own[k], sought[k]) for k in lengths}
            for i, m in enumerate(request.orders.tolist()):
                if request.logs:
                    counts["phi_drop"][i, r] = phi[m][0] - phi[m + 1][0]
                    counts["unmatched"][i, r] = phi[m][1] + phi[m + 1][1]
                if request.pairs:
                    matches = int(extendable[m - 1]) if m else own[1] * sought[1]
                    extended = int(found[:, m].sum(dtype=np.int64))
                    if not request.cross:  # drop self-matches; the rest were seen from both ends
                        itself = own[m + 1] if radius >= 0 else 0
                        matches = (matches - (itself if m else own[1])) // 2
                        extended = (extended - itself) // 2
                    counts["matches"][i, r], counts["extended"][i, r] = matches, extended
            advance()
        if near:
            row, lags = u[None], range(1, request.theiler + 1)
            too_near = sliding_pairs.count_at_lags(
                row, row, radii[None], request, Grid.single(len(u)), lags
            )
            for name, pairs in too_near.items():
                counts[name] -= pairs[0, :, :, 0, 0]
            advance()
    return counts
