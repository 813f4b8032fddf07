"""An axis range that changes as little as possible while a slider moves."""

from typing import Any

import numpy as np
from bokeh.models import Range1d
from numpy.typing import ArrayLike

from irregularity.plots.layer import assign

MIN_FILL_FRACTION = 0.6  # a range is refitted if the data fill less than this fraction of it


class SteadyRange:
    """A wrapper that changes a bokeh range only when the data no longer fit it well."""

    def __init__(self, is_logarithmic: bool, margin: float) -> None:
        self.model: Any = Range1d(1, 2)
        self.is_logarithmic = is_logarithmic
        self._margin = margin
        self._fitted = False
        self.is_set = False  # whether the current drawing has set the range

    @property
    def limits(self) -> tuple[float, float]:
        """The values at the start and at the end of the axis."""
        return self.model.start, self.model.end

    def limit(self, low: float, high: float, home: tuple[float, float] | None = None) -> None:
        """Set the range exactly. The reset tool returns to ``home``, or else to this range."""
        low, high = (float(low), float(high)) if low != high else (low - 0.5, high + 0.5)
        first, last = map(float, home or (low, high))
        assign(self.model, start=low, end=high, reset_start=first, reset_end=last)
        self.is_set = True

    def fit(self, values: ArrayLike, sticks_to_zero: bool = False) -> None:
        """Adjust the range, if necessary, so that it covers the finite ``values``.

        With ``sticks_to_zero``, no margin is left below a lowest value of 0, on which bars stand.
        """
        self.is_set = True
        scale = np.log10 if self.is_logarithmic else np.asarray
        with np.errstate(divide="ignore", invalid="ignore"):
            scaled = scale(np.asarray(values, float))
            start, end = scale(self.limits)
        if not (scaled := scaled[np.isfinite(scaled)]).size:
            return
        low, high = float(scaled.min()), float(scaled.max())
        if (
            self._fitted
            and start <= low
            and high <= end
            and high - low > MIN_FILL_FRACTION * (end - start)
        ):
            return
        self._fitted = True
        margin = self._margin * (high - low) or 0.5
        if not (sticks_to_zero and low == 0 and not self.is_logarithmic):
            low -= margin
        high += margin
        if self.is_logarithmic:
            low, high = 10**low, 10**high
        self.limit(low, high)

    def inside(self) -> tuple[float, float]:
        """Return two positions just inside the ends, for markers of missing or infinite values."""
        start, end = self.limits
        return start + 0.035 * (end - start), end - 0.035 * (end - start)
