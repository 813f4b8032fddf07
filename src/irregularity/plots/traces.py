"""A signal and its entropy along time, thinned for the screen, with their gaps marked."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from irregularity.plots import theme, thinning
from irregularity.plots.panel import NUMBER, Panel
from irregularity.plots.time_axis import TimeAxis
from irregularity.runtime.arrays import Flags, Floats

RHYTHM_NAMES = {
    "AFIB": "fibrillation",
    "AFL": "flutter",
    "J": "junctional",
    "B": "bigeminy",
    "T": "trigeminy",
    "VT": "ventricular tachycardia",
}


def shade_rhythms(panel: Panel, axis: TimeAxis, rhythms: NDArray, legend: bool = True) -> None:
    """Shade each stretch whose rhythm is annotated, and is not normal."""
    names = rhythms.astype(str)
    starts = np.flatnonzero(np.append(True, names[1:] != names[:-1]))
    stops = np.append(starts[1:], len(names) - 1)
    abnormal = [str(name) for name in dict.fromkeys(names[starts]) if name not in ("", "N")]
    for name, colour in zip(abnormal, theme.SHADES, strict=False):
        own = names[starts] == name
        text = RHYTHM_NAMES.get(name, name) if legend else None
        strips = panel.strips(text, colour, fill_alpha=0.18)
        strips.show(x0=axis.positions[starts[own]], x1=axis.positions[stops[own]])


def readable_range(values: Floats) -> Floats:
    """Give the lowest and highest value, unless a few outliers would flatten all the rest."""
    known = values[np.isfinite(values)]
    if not len(known):
        return known
    low, high = np.quantile(known[:: len(known) // 5000 + 1], [0.005, 0.995])
    reach = 1.5 * (high - low) or np.inf
    return np.clip([known.min(), known.max()], low - reach, high + reach)


class SignalTrace:
    """A series as a line. Spikes survive thinning, and one that leaves the axis is marked."""

    def __init__(
        self,
        panel: Panel,
        axis: TimeAxis | None = None,
        legend: str | None = None,
        color: str = theme.INK,
    ) -> None:
        self._panel = panel
        tips = [axis.tip() if axis else ("time", f"@x{NUMBER}"), ("value", f"@y{NUMBER}")]
        self.line = panel.line(legend, color, tips, line_width=1, name="signal")
        self._beyond = panel.dots(
            "off the scale",
            theme.VERMILION,
            [tips[0], ("value", f"@value{NUMBER}")],
            marker="diamond",
        )
        self._missing = panel.dots("missing", theme.GREY, (), marker="x")

    def show(self, x: Floats, y: Floats) -> None:
        """Draw the series, and fit the y axis to it."""
        kept = thinning.extremes(y)
        self.line.show(x=x[kept], y=y[kept])
        self._panel.fit_to("y", readable_range(y))
        low, high = self._panel.frame()
        axis = self._panel.figure.y_range
        beyond = kept[(y[kept] < axis.start) | (y[kept] > axis.end)]
        self._beyond.show(x=x[beyond], y=np.clip(y[beyond], low, high), value=y[beyond])
        self._missing.show(x=x[thinning.spaced(np.flatnonzero(np.isnan(y)), len(y))], y=low)


class EntropyTraces:
    """Entropies as lines. A value that is inf or NaN is a gap, with a mark that says why."""

    def __init__(
        self, panel: Panel, lines: Mapping[str, tuple[str, str]], axis: TimeAxis | None = None
    ) -> None:
        """``lines`` gives each one's legend and colour, by name."""
        self._panel = panel
        when = axis.tip() if axis else ("time", f"@x{NUMBER}")
        self.lines = {
            name: panel.line(
                legend, colour, [when, (legend, f"@y{NUMBER}")], line_width=1.5, name=name
            )
            for name, (legend, colour) in lines.items()
        }
        self._infinite = panel.dots(
            "∞", theme.GREY, [when, ("∞", "no pair goes on matching")], marker="triangle"
        )
        self._undefined = panel.dots(
            "undefined", theme.GREY, [when, ("undefined", "no pair matches")], marker="x"
        )

    def show(self, x: Floats, values: Mapping[str, Floats], fits: Flags | bool = True) -> None:
        """Draw the lines that ``values`` names. Where no window ``fits``, NaN needs no mark."""
        for name, line in self.lines.items():
            if name in values:
                kept = thinning.extremes(values[name])
                y = values[name][kept]
                line.show(x=x[kept], y=np.where(np.isfinite(y), y, np.nan))
            else:
                line.clear()
        stacked = np.stack(list(values.values()))
        self._panel.fit_to("y", np.append(stacked, 0.0))
        low, high = self._panel.frame()
        for marks, flags, level in (
            (self._infinite, np.isinf(stacked), high),
            (self._undefined, np.isnan(stacked) & fits, low),
        ):
            marks.show(x=x[thinning.spaced(np.flatnonzero(flags.any(axis=0)), len(x))], y=level)
