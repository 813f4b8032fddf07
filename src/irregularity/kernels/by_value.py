"""Counting template matches in linear time in a long quantised series, such as RR intervals.

Each sample is replaced with a code: its index among the sorted distinct values. The values that
match a sample form a range of codes, so the matches of a template fill an axis-aligned box. A sweep
over the first code maintains a histogram, over the remaining coordinates, of the templates that
match in the first. Each line of the histogram (the cells along the last coordinate) has prefix
sums, which are recomputed only when needed. Counting one line of a box then takes two look-ups.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from irregularity.kernels import by_rank
from irregularity.kernels.jit import njit_internal, njit_no_alloc
from irregularity.kernels.request import Request, complete_templates
from irregularity.kernels.uncompiled import matching_ranks
from irregularity.runtime import threads
from irregularity.runtime.arrays import FloatArray, IntArray

MIN_SAMPLES = 8000  # for shorter series, `by_rank` is as fast
PROBE_SAMPLES = 1024  # the size of the subsample that shows whether there are few distinct values
MAX_TEMPLATE_LENGTH = 4
MAX_CELLS = 1 << 23  # in the histogram, which is 32 MB for each thread
Codes = NDArray[np.int16]
Cells = NDArray[np.int32]


class _Templates(NamedTuple):
    codes: Codes  # [template, (second, third, last)], sorted by first code
    starts: IntArray  # [first code]: the row of the first template with that code


class _Histogram(NamedTuple):
    cells: Cells  # [line, last code]
    sums: Cells  # [line, code]: the sum of the cells below that code
    stale: NDArray[np.bool_]  # [line]: whether its sums are out of date
    strides: IntArray  # line = second code * strides[0] + third code * strides[1]


@njit_no_alloc
def _sort_by_first_code(
    codes: Codes,
    template_starts: IntArray,
    offsets: IntArray,
    absent_code: int,
    out: _Templates,
    positions: IntArray,
) -> None:
    """Sort templates by their first code, with a counting sort.

    An offset of 0 marks a coordinate that templates of this length do not have.
    """
    for start in template_starts:
        out.starts[codes[start] + 2] += 1
    for code in range(2, len(out.starts)):
        out.starts[code] += out.starts[code - 1]
    for start in template_starts:
        row = out.starts[codes[start] + 1]
        out.starts[codes[start] + 1], positions[row] = row + 1, start
        for k in range(3):
            out.codes[row, k] = codes[start + offsets[k]] if offsets[k] else absent_code


@njit_internal
def _update_histogram(
    targets: _Templates, first: int, last: int, sign: int, histogram: _Histogram
) -> None:
    """Add (``sign=1``) or remove (-1) the templates with a first code in ``range(first, last)``."""
    for row in range(targets.starts[first], targets.starts[last]):
        line = (
            targets.codes[row, 0] * histogram.strides[0]
            + targets.codes[row, 1] * histogram.strides[1]
        )
        histogram.cells[np.uint64(line), np.uint64(targets.codes[row, 2])] += sign
        histogram.stale[np.uint64(line)] = True


@njit_no_alloc
def _sweep(
    queries: _Templates,
    targets: _Templates,
    low: IntArray,
    high: IntArray,
    first: int,
    last: int,
    histogram: _Histogram,
    out: Cells,
) -> None:
    """Count the matches of the templates with a first code in ``range(first, last)``."""
    dropped = added = low[first]
    for code in range(first, last):
        for removing in range(2):
            ends = (added, high[code]) if removing == 0 else (dropped, low[code])
            _update_histogram(targets, ends[0], ends[1], 1 - 2 * removing, histogram)
        dropped, added = low[code], high[code]
        for row in range(queries.starts[code], queries.starts[code + 1]):
            a, b, c = queries.codes[row, 0], queries.codes[row, 1], queries.codes[row, 2]
            left = np.uint64(low[c])
            right = np.uint64(high[c])
            total = 0
            for third in range(low[b], high[b]):
                for second in range(low[a], high[a]):
                    line = np.uint64(second * histogram.strides[0] + third * histogram.strides[1])
                    if histogram.stale[line]:
                        histogram.stale[line] = False
                        running = 0
                        for cell in range(histogram.cells.shape[1]):
                            running += histogram.cells[line, cell]
                            histogram.sums[line, cell + 1] = running
                    total += histogram.sums[line, right] - histogram.sums[line, left]
            out[row] = total


class CodedSeries:
    """Two series that are encoded once, so that matches can be counted for any number of radii."""

    def __init__(self, u: FloatArray, v: FloatArray, request: Request) -> None:
        self._u, self._v, self._request = u, v, request
        codes, values = pd.factorize(
            (u if v is u else np.append(u, v)) + 0.0, size_hint=PROBE_SAMPLES
        )
        order = np.argsort(values)
        self.values = values[order]
        ranked = np.append(np.argsort(order), 0).astype(np.int16)[codes]  # gaps get an unused 0
        self._codes = ranked[: len(u)], ranked[len(ranked) - len(v) :]
        self._sorted_templates: dict[tuple[bool, int, int], tuple[_Templates, IntArray]] = {}

    @classmethod
    def try_encode(cls, u: FloatArray, v: FloatArray, request: Request) -> "CodedSeries | None":
        """Encode the series. Return None if they are short or not quantised, or m is large."""
        longest = int(request.orders[-1]) + 1
        if min(len(u), len(v)) < MIN_SAMPLES or longest > MAX_TEMPLATE_LENGTH:
            return None
        if len(np.unique(u[:: len(u) // PROBE_SAMPLES])) > 0.75 * PROBE_SAMPLES:
            return None
        coded = cls(u, v, request)
        distinct = len(coded.values)
        return coded if 0 < distinct < 2**15 and distinct ** (longest - 1) <= MAX_CELLS else None

    def _cost(self, low: IntArray, high: IntArray, length: int) -> float:
        """Estimate the nanoseconds for one sweep: its look-ups, and updating its prefix sums."""
        distinct, samples = len(self.values), len(self._u)
        probe = self._codes[0][:: samples // PROBE_SAMPLES + 1]
        lines = float((high - low)[probe].mean()) ** (length - 2)
        refreshed = min(samples * lines, distinct ** (length - 1) / 4)
        return float(samples * (10 + lines) + refreshed * distinct / 2)

    def is_faster(self, radius: float) -> bool:
        """Return whether this should beat `by_rank` at this radius."""
        low, high = matching_ranks(self.values, self.values, radius)
        probe = self._codes[0][:: len(self._u) // PROBE_SAMPLES + 1]
        below = np.append(0, np.bincount(probe, minlength=len(self.values)).cumsum())
        match_fraction = (below[high] - below[low])[probe].mean() / len(probe)
        longest = int(self._request.orders[-1]) + 1
        width = float(match_fraction) * len(self._v) / 2  # SampEn finds each pair only once
        by_rank_cost = by_rank.cost(len(self._u), len(self._v), width, longest)
        return 1.5 * self._cost(low, high, max(longest, 2)) < by_rank_cost

    def _templates(
        self, from_v: bool, length: int, required_length: int
    ) -> tuple[_Templates, IntArray]:
        """Return the sorted templates of ``length`` codes, and the start index of each.

        Only templates that can be extended to ``required_length`` samples are included.
        """
        from_v = from_v and self._v is not self._u
        delay = self._request.delay
        distinct = len(self.values)
        if (key := (from_v, length, required_length)) not in self._sorted_templates:
            template_starts = np.flatnonzero(
                complete_templates(self._v if from_v else self._u, required_length, delay)
            )
            offsets = delay * np.array([1 if length > 2 else 0, 2 if length > 3 else 0, length - 1])
            templates = _Templates(
                np.empty((len(template_starts), 3), np.int16), np.zeros(distinct + 2, np.int64)
            )
            self._sorted_templates[key] = templates, np.empty(len(template_starts), np.int64)
            codes = self._codes[1] if from_v else self._codes[0]
            _sort_by_first_code(
                codes, template_starts, offsets, distinct, *self._sorted_templates[key]
            )
        return self._sorted_templates[key]

    def _count_matches(
        self, length: int, required_length: int, low: IntArray, high: IntArray
    ) -> Cells:
        """Return each template's number of matches, given each code's range of matching codes."""
        queries, positions = self._templates(False, length, required_length)
        targets, _ = self._templates(True, length, required_length)
        distinct = len(self.values)
        if length == 1:
            per_code = targets.starts[high] - targets.starts[low]
            return np.repeat(per_code, np.diff(queries.starts[:-1])).astype(np.int32)
        out = np.empty(len(positions), np.int32)
        lines = distinct ** (length - 2)
        strides = np.array([1 if length > 2 else 0, distinct if length > 3 else 0])
        ranges = np.append(low, 0), np.append(high, 1)  # an absent coordinate has one line

        def work(rows: range) -> None:
            code_starts = queries.starts[:distinct]
            first, last = np.searchsorted(code_starts, [rows.start, rows.stop]).tolist()
            cells = np.zeros((lines, distinct), np.int32)
            sums = np.zeros((lines, distinct + 1), np.int32)
            histogram = _Histogram(cells, sums, np.zeros(lines, bool), strides)
            if first < last:
                _sweep(queries, targets, *ranges, first, last, histogram, out)

        # Each task rebuilds the histogram, so only long computations are worth splitting.
        cost = self._cost(low, high, length) / len(self._u)
        tasks = threads.split(len(out), cost) if cost * len(out) > 2e7 else [range(len(out))]
        threads.run(work, tasks, lambda *_: None)
        return out

    def count(self, radius: float) -> tuple[Cells, IntArray]:
        """Return the same arrays as `RankedSeries.count`, filled in at the requested lengths."""
        request = self._request
        orders = request.orders.tolist()
        ranges = matching_ranks(self.values, self.values, radius)
        match_counts = np.zeros((len(self._u), orders[-1] + 1), np.int32, order="F")
        extendable = np.zeros(orders[-1] + 1, np.int64)
        for length in request.lengths() if request.logs else [m + 1 for m in orders]:
            counts = self._count_matches(length, length, *ranges)
            match_counts[: len(counts), length - 1] = counts
        for m in orders:
            if request.pairs and m > 0:
                extendable[m - 1] = self._count_matches(m, m + 1, *ranges).sum(dtype=np.int64)
        return match_counts, extendable
