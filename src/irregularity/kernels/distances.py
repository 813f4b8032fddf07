"""Statistics of the Chebyshev distances between all pairs of templates.

The distances are reduced as they are computed, so the distance matrix is never stored. Templates
are sorted by their first coordinate, which lets a search for close pairs stop as soon as that
coordinate alone differs too much. The input has the axes [coordinate, row, start], and templates
that contain NaN are ignored.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from irregularity.kernels.jit import kernel
from irregularity.runtime import progress, threads
from irregularity.runtime.arrays import FloatArray, IntArray

MAX_NEIGHBOURS = 50_000  # a generous estimate of those that are searched for the closest pairs


class Sorted(NamedTuple):
    """The templates of each row, sorted by their first coordinate."""

    templates: FloatArray  # [row, coordinate, template], with the incomplete templates last
    counts: IntArray  # [row]: the number of complete templates

    @property
    def pairs(self) -> IntArray:
        """The number of pairs of complete templates in each row."""
        return self.counts * (self.counts - 1) // 2


def sort(templates: FloatArray) -> Sorted:
    """Sort the templates of each row by their first coordinate."""
    complete = ~np.isnan(templates).any(axis=0)
    order = np.argsort(np.where(complete, templates[0], np.inf), axis=-1)
    by_row = np.take_along_axis(templates.swapaxes(0, 1), order[:, None], axis=-1)
    return Sorted(np.ascontiguousarray(by_row), complete.sum(axis=-1, dtype=np.int64))


@kernel
def distances_from(templates: FloatArray, index: int, first: int, out: FloatArray) -> None:
    """Fill ``out`` with the Chebyshev distances from template ``index`` to those from ``first``."""
    for k in range(len(templates)):
        centre, others = templates[k, index], templates[k, first:]
        for i in range(len(out)):
            difference = abs(others[i] - centre)
            out[i] = difference if k == 0 or difference > out[i] else out[i]


@kernel
def _keep_smallest(ranked: Sorted, start: int, stop: int, out: FloatArray) -> None:
    """Insert into each sorted row of ``out`` any smaller distances, keeping its length.

    Like the two kernels below, it handles the pairs whose first template is in ``range(start,
    stop)``.
    """
    for row in range(len(out)):
        templates, best = ranked.templates[row], out[row]
        for i in range(start, min(stop, ranked.counts[row])):
            for j in range(i + 1, ranked.counts[row]):
                distance = templates[0, j] - templates[0, i]
                if distance >= best[-1]:
                    break
                for axis in range(1, len(templates)):
                    distance = max(distance, abs(templates[axis, j] - templates[axis, i]))
                if distance < best[-1]:
                    k = len(best) - 1
                    while k > 0 and best[k - 1] > distance:
                        best[k] = best[k - 1]
                        k -= 1
                    best[k] = distance


@kernel
def _count_within(ranked: Sorted, radii: FloatArray, start: int, stop: int, out: IntArray) -> None:
    """Add to ``out[row, r]`` the pairs whose distance is at most ``radii[row, r]``."""
    buffer = np.empty(ranked.templates.shape[2])
    for row in range(len(out)):
        templates = ranked.templates[row]
        end = start
        max_radius = radii[row].max()
        for i in range(start, min(stop, ranked.counts[row])):
            while end < ranked.counts[row] and templates[0, end] - templates[0, i] <= max_radius:
                end += 1
            distances = buffer[: end - i - 1]
            distances_from(templates, i, i + 1, distances)
            for r, radius in enumerate(radii[row]):
                close = 0
                for j in range(len(distances)):
                    close += distances[j] <= radius
                out[row, r] += close


@kernel
def _count_in_bins(ranked: Sorted, edges: FloatArray, start: int, stop: int, out: IntArray) -> None:
    """Add the distances to the histogram ``out[row, bin]``, whose bins have equal widths."""
    buffer = np.empty(ranked.templates.shape[2])
    guesses = np.empty(ranked.templates.shape[2], np.uint32)
    bins = out.shape[1]
    one = np.uint64(1)
    for row in range(len(out)):
        row_edges = edges[row].copy()
        counts = out[row]
        lowest = edges[row, 0]
        scale = min(bins / (row_edges[-1] - lowest), 1e300)
        row_edges[-1] = np.inf  # the last bin holds the largest distance
        for i in range(start, min(stop, ranked.counts[row] - 1)):
            distances = buffer[: ranked.counts[row] - i - 1]
            distances_from(ranked.templates[row], i, i + 1, distances)
            for j in range(len(distances)):
                guess = (distances[j] - lowest) * scale
                guesses[j] = np.int32(guess if guess < bins - 1 else bins - 1)
            for j in range(len(distances)):
                k = np.uint64(guesses[j])
                while distances[j] < row_edges[k]:  # rounding can make the guess wrong
                    k -= one
                while distances[j] >= row_edges[k + one]:
                    k += one
                counts[k] += 1


def _piece_costs(ranked: Sorted, pieces: list[range], reach: float) -> list[float]:
    """Estimate the number of pairs in each piece of each row, from the piece's middle template."""
    middles = np.array([piece[len(piece) // 2] for piece in pieces])
    sizes = np.array([len(piece) for piece in pieces])
    costs: list[float] = []
    for first_samples, count in zip(ranked.templates[:, 0], ranked.counts, strict=True):
        with np.errstate(over="ignore"):
            ends = first_samples[:count].searchsorted(first_samples[middles] + reach, "right")
        costs += (sizes * np.maximum(ends - middles, 1)).tolist()
    return costs


def _reduce_in_tasks(
    ranked: Sorted,
    total: NDArray,
    cost: float,
    reach: float | None,
    fill: Callable[[Sorted, slice, int, int, NDArray], None],
    join: Callable[[NDArray, NDArray], NDArray] = np.add,
) -> NDArray:
    """Run ``fill`` in parallel tasks, and merge their results into ``total`` with ``join``.

    Each task's output starts with the same initial value as ``total``. ``cost`` is the estimated
    nanoseconds for one pair, and ``reach`` is the difference in the first coordinate up to which
    pairs are compared, if that is known.
    """
    rows, _, count = ranked.templates.shape
    initial = total.flat[0]
    template_cost = cost * count / 2 + 20
    costs = None
    if len(pieces := threads.split(count, template_cost)) > 1:
        tasks = [(slice(row, row + 1), piece) for row in range(rows) for piece in pieces]
        costs = None if reach is None else _piece_costs(ranked, pieces, reach)
    else:
        tasks = [
            (slice(p.start, p.stop), range(count))
            for p in threads.split(rows, count * template_cost)
        ]

    def work(task: tuple[slice, range]) -> NDArray:
        part, piece = task
        out = np.full_like(total[part], initial)
        fill(
            Sorted(ranked.templates[part], ranked.counts[part]), part, piece.start, piece.stop, out
        )
        return out

    def collect(task: tuple[slice, range], out: NDArray) -> None:
        total[task[0]] = join(total[task[0]], out)

    threads.run(work, tasks, collect, costs)
    return total


def kth_smallest(ranked: Sorted, rank: int) -> FloatArray:
    """Return each row's ``rank``-th smallest distance (from 1), or NaN if it has too few pairs."""
    _, length, count = ranked.templates.shape
    best = _reduce_in_tasks(
        ranked,
        np.full((len(ranked.counts), rank), np.inf),
        0.1 * length * min(1, MAX_NEIGHBOURS / max(count, 1)),
        None,
        lambda part, _, *rest: _keep_smallest(part, *rest),
        lambda *both: np.sort(np.hstack(both))[:, :rank],
    )
    return np.where(ranked.pairs >= rank, best[:, -1], np.nan)


def count_within(ranked: Sorted, radii: FloatArray) -> IntArray:
    """Count the pairs whose distance is at most ``radii[row, r]``, as [row, r]."""
    radii = np.ascontiguousarray(radii)
    return _reduce_in_tasks(
        ranked,
        np.zeros(radii.shape, np.int64),
        0.1 * (ranked.templates.shape[1] + radii.shape[1]),
        float(radii.max()),
        lambda part, rows, *rest: _count_within(part, radii[rows], *rest),
    )


def histogram(ranked: Sorted, bins: int, allowance: FloatArray) -> IntArray:
    """Return a histogram [row, bin] of the distances, in equal bins that span their range.

    A distance that is below an edge by at most its row's ``allowance`` is treated as lying on that
    edge.
    """
    complete = (np.arange(ranked.templates.shape[2]) < ranked.counts[:, None])[:, None]
    highs = ranked.templates.max(axis=2, initial=-np.inf, where=complete)
    lows = ranked.templates.min(axis=2, initial=np.inf, where=complete)
    with progress.unplanned_task():  # it takes very little of the time
        lowest = kth_smallest(ranked, 1)[:, None]
    highest = (highs - lows).max(axis=1)[:, None]
    left_edges = np.arange(bins) * ((highest - lowest) / bins) + lowest
    edges = np.hstack([left_edges - allowance[:, None], highest])
    return _reduce_in_tasks(
        ranked,
        np.zeros((len(edges), bins), np.int64),
        1.5 + 0.1 * ranked.templates.shape[1],
        np.inf,
        lambda part, rows, *rest: _count_in_bins(part, edges[rows], *rest),
    )
