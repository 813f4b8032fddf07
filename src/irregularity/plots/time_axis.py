"""The x axis of a time series, whose time may be in samples, seconds or dates."""

from typing import Any

import numpy as np
import xarray as xr
from bokeh import models

from irregularity.plots import theme
from irregularity.runtime.arrays import FloatArray
from irregularity.series.order import local_times

MIN_CLOCK_SECONDS = 600  # a shorter record is labelled in seconds, and not as h:mm:ss
CLOCK_JS = """
    const seconds = Math.round(Math.abs(%s))
    const twoDigits = (part) => String(Math.floor(part) %% 60).padStart(2, "0")
    const hours = Math.floor(seconds / 3600)
    return `${%s < 0 ? "−" : ""}${hours}:${twoDigits(seconds / 60)}:${twoDigits(seconds)}`
"""


def format_clock(time: float) -> str:
    """Format a time in seconds as h:mm:ss."""
    seconds = round(abs(time))
    sign = "−" if time < 0 else ""
    return f"{sign}{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}"


class TimeAxis:
    """The positions and labels of a time coordinate on a plot.

    If the times are not finite numbers in increasing order, sample numbers are used instead.
    """

    def __init__(self, time: xr.Variable | xr.DataArray) -> None:
        values = np.asarray(time.values)
        attrs = dict(time.attrs)
        self.dates = values.dtype.kind == "M"
        if self.dates:
            values = (values - np.datetime64(0, "s")) / np.timedelta64(1, "ms")
            attrs["units"] = attrs.get("timezone")
            if (local := local_times(time)) is not None and len(local):
                # A single UTC offset keeps the axis increasing when daylight saving time ends.
                values = values + local[0].utcoffset().total_seconds() * 1000
                attrs["units"] = local[0].strftime("UTC%z")
        elif values.dtype.kind == "m":
            values = values / np.timedelta64(1, "s")
            attrs["units"] = "s"
        usable = values.dtype.kind in "iuf" and np.isfinite(values).all()
        if not usable or (np.diff(values.astype(float)) < 0).any() or values[0] == values[-1]:
            values = np.arange(len(values))
            attrs = {"units": "samples"}
            self.dates = False
        self.positions: FloatArray = values.astype(float)
        self._units = str(attrs.get("units") or "")
        self.counts_samples = self._units == "samples"
        self.is_clock = self._units == "s" and np.ptp(self.positions) >= MIN_CLOCK_SECONDS
        self.label = theme.axis_label(
            attrs | {"units": "h:mm:ss"} if self.is_clock else attrs, "time"
        )

    def nearest(self, position: float) -> int:
        """Return the index of the sample that is nearest to a position on the axis."""
        later = min(int(np.searchsorted(self.positions, position)), len(self.positions) - 1)
        earlier = max(later - 1, 0)
        return min(later, earlier, key=lambda sample: abs(self.positions[sample] - position))

    def text(self, sample: int) -> str:
        """Format the time of a sample."""
        position = self.positions[sample]
        if self.dates:
            return str(np.datetime64(round(position / 1000), "s")).replace("T", " ")
        if self.is_clock:
            return format_clock(position)
        if self.counts_samples:
            return f"sample {position:,.0f}"
        return f"{position:,.6g} {self._units}".strip()

    def tip(self, column: str = "x") -> tuple[str, str]:
        """Return the tooltip row that shows the time in the column "x" or "time"."""
        style = "{%F %T}" if self.dates else "{clock}" if self.is_clock else theme.TOOLTIP_FORMAT
        return "time", f"@{column}{style}"

    def format_axis(self, plot: Any) -> dict[str, Any]:
        """Format the x ticks of a bokeh plot, and return the formatters for its tooltips."""
        formatter: Any = "datetime" if self.dates else "numeral"
        axis = plot.xaxis[0]
        if self.is_clock:
            formatter = models.CustomJSHover(code=CLOCK_JS % ("value", "value"))
            axis.formatter = models.CustomJSTickFormatter(code=CLOCK_JS % ("tick", "tick"))
            axis.ticker = plot.xgrid.ticker = models.AdaptiveTicker(
                base=60, mantissas=[1, 2, 5, 10, 30], min_interval=1
            )
        elif not self.dates:
            axis.formatter.use_scientific = False
        return {"@x": formatter, "@time": formatter}
