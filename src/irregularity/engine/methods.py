"""The interfaces through which a measure defines its computation.

`lifting` extends a method to channels and sliding windows.
"""

import inspect
import itertools
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from irregularity.engine.settings import Settings
from irregularity.kernels import by_rank, per_window_tolerance, windows
from irregularity.kernels.request import Counts, Grid, Request
from irregularity.runtime import progress
from irregularity.runtime.arrays import FloatArray
from irregularity.series.standard_deviation import window_deviations


class Rows(NamedTuple):
    """Series of equal length that are measured with the same settings: channels, or windows."""

    inputs: tuple[FloatArray, ...]  # each over (row, sample); one for each series that is compared
    tolerance: FloatArray  # absolute, over (row, r); one column of zeros if the measure has no r
    settings: Settings  # m is in increasing order, and is [0] if the measure has no m
    original: tuple[FloatArray, ...] | None = None  # the inputs before any coarse-graining

    def select(self, part: slice) -> "Rows":
        """Return some of the rows, which must not have been coarse-grained."""
        inputs = tuple(values[part] for values in self.inputs)
        return Rows(inputs, self.tolerance[part], self.settings)

    def radii(self) -> FloatArray:
        """Return the tolerances for the kernels, which use ``<=``, lowered if ``strict`` is set."""
        radii = np.nextafter(self.tolerance, -np.inf) if self.settings.strict else self.tolerance
        return np.where(np.isnan(radii), 0.0, radii)  # it is NaN if every sample is missing


def linear_cost(samples: int, _settings: Settings) -> float:
    """Return the `Method.cost` of a measure that needs a few passes over the series."""
    return 50.0 * samples


def unknown_cost(_samples: int, _settings: Settings) -> float:
    """Return the `Method.cost` of a user's function, which is 0 to show that it is unknown."""
    return 0.0


def counting_cost(samples: int, settings: Settings) -> float:
    """Return the `Method.cost` of a measure that counts matching templates."""
    return by_rank.typical_cost(samples, settings.highest_m + 1)


@dataclass(frozen=True)
class Method:
    """The functions that compute a measure. Each returns a dict of named arrays.

    ``compute_rows`` returns arrays over (row, m, r). The optional ``sliding`` is a faster
    algorithm for the windows of one row. It returns arrays over (m, r, window, time), with NaN or
    0 where a window does not fit, or None if sliding would not be faster. Any array may have an
    additional last axis of scales. The array "value" is the measure, unless `Measure.value`
    derives it from others.

    ``cost(samples, settings)`` is roughly the nanoseconds for one row, at one m and one r, or 0 if
    that is unknown. It only weights the progress, and chooses the advice for a slow call.
    """

    compute_rows: Callable[[Rows], Counts]
    sliding: Callable[[Rows, Grid], Counts | None] | None = None
    cost: Callable[[int, Settings], float] = linear_cost


@dataclass(frozen=True)
class MatchCounting:
    """The method of the measures that count matching templates, which can share one pass."""

    pairs: bool = False  # count the matching pairs, as SampEn needs
    logs: bool = False  # sum the logarithms of each template's count, as ApEn needs
    cost = staticmethod(counting_cost)

    def _request(self, rows: Rows) -> Request:
        settings = rows.settings
        cross = len(rows.inputs) > 1
        return Request(
            settings.m.values, settings.delay, settings.theiler, cross, self.pairs, self.logs
        )

    def compute_rows(self, rows: Rows) -> Counts:
        """Count the matches in each whole row."""
        return windows.count_rows(
            rows.inputs[0], rows.inputs[-1], rows.radii(), self._request(rows)
        )

    def sliding(self, rows: Rows, grid: Grid) -> Counts | None:
        """Count the matches in overlapping windows, or return None if sliding is not faster."""
        inputs = [values[0] for values in rows.inputs]
        return windows.count_sliding_if_faster(
            inputs[0], inputs[-1], rows.radii()[0], self._request(rows), grid
        )

    def per_window_sd(self, rows: Rows, r_sd: FloatArray, grid: Grid) -> Counts | None:
        """Count like `sliding`, with ``r_sd`` times each window's SD, returned as "tolerance"."""
        if len(rows.inputs) > 1 or not per_window_tolerance.is_faster(
            int(grid.sizes[0]), grid.step
        ):
            return None
        series = rows.inputs[0][0]
        tolerance = np.multiply.outer(r_sd, window_deviations(series, grid))
        radii = rows._replace(tolerance=tolerance).radii()
        counts = windows.count_sliding_with_window_tolerance(
            series, radii, self._request(rows), grid
        )
        return counts | {"tolerance": tolerance[None]}


class RowError(Exception):
    """A function failed on one row. The cause is its exception, and `lifting` adds the location."""

    def __init__(self, row: int, settings: Mapping[str, Any]) -> None:
        super().__init__(row, settings)
        self.row, self.settings = row, settings


def as_numbers(result: Any) -> dict[str, Any]:
    """Check what a measure's function returned, and return it as a dict with a "value"."""
    if isinstance(result, dict) and "value" in result:
        return result
    if (
        isinstance(result, str)
        or np.size(result) != 1
        or np.asarray(result).dtype.kind not in "biuf"
    ):
        raise TypeError(f"it returned {result!r:.60}, but a measure must return one real number")
    return {"value": float(np.asarray(result).item())}


def row_by_row(
    function: Callable[..., Any],
    setting_names: Collection[str] | None = None,
    sliding: Callable[[Rows, Grid], Counts | None] | None = None,
) -> Method:
    """Build a method that calls ``function(values, ...)`` for each row, m and r.

    The function receives a copy of the values, with NaN for missing samples, and the settings in
    ``setting_names``. By default these are the ones in its signature, out of m, the absolute r,
    delay, theiler and the measure's options. It returns a number, or a dict that holds "value"
    and the measure's extras.
    """
    named = inspect.signature(function).parameters if setting_names is None else setting_names

    def compute_rows(rows: Rows) -> Counts:
        settings = rows.settings
        count, radii = rows.tolerance.shape
        fixed = {"delay": settings.delay, "theiler": settings.theiler, **settings.options}
        orders = settings.m.values.tolist()
        results = []
        with progress.steps(count * len(orders) * radii) as advance:
            for row, m, r in itertools.product(range(count), orders, range(radii)):
                available = {"m": m, "r": float(rows.tolerance[row, r]), **fixed}
                arguments = {name: value for name, value in available.items() if name in named}
                try:
                    output = function(*(values[row].copy() for values in rows.inputs), **arguments)
                    results.append(as_numbers(output))
                except Exception as error:
                    raise RowError(row, arguments) from error
                advance()
        stacked = {name: np.array([result[name] for result in results]) for name in results[0]}
        return {
            name: array.reshape(count, len(orders), radii, *array.shape[1:])
            for name, array in stacked.items()
        }

    return Method(compute_rows, sliding)
