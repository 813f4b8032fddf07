"""Drawing a signal and its entropy against time, decimated for the screen, with gaps marked."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from irregularity.plots import decimation, theme
from irregularity.plots.panel import Panel
from irregularity.runtime.arrays import BoolArray, FloatArray

RHYTHM_NAMES = {
    "AFIB": "fibrillation",
    "AFL": "flutter",
    "J": "junctional",
    "B": "bigeminy",
    "T": "trigeminy",
    "VT": "ventricular tachycardia",
}
RHYTHM_HATCHES = ("", "/", "\\", ".", "x", "")
Episodes = dict[str, tuple[FloatArray, FloatArray]]


def abnormal_episodes(positions: FloatArray, rhythms: NDArray) -> Episodes:
    """Return the start and stop positions of the episodes of each abnormal heart rhythm."""
    starts = np.flatnonzero(np.append(True, rhythms[1:] != rhythms[:-1]))
    stops = np.append(starts[1:], len(rhythms) - 1)
    names = rhythms[starts].astype(str)
    return {
        str(name): (positions[starts[names == name]], positions[stops[names == name]])
        for name in dict.fromkeys(names)
        if name not in ("", "N")
    }


def shade_rhythms(panel: Panel, episodes: Episodes, legend: bool = True) -> None:
    """Shade the episodes of each heart rhythm in a different colour and pattern."""
    looks = zip(episodes.items(), theme.SHADES, RHYTHM_HATCHES, strict=False)
    for (name, ends), colour, pattern in looks:
        text = RHYTHM_NAMES.get(name, name) if legend else None
        hatch = theme.HATCH | {"hatch_pattern": pattern, "hatch_color": colour} if pattern else {}
        panel.strips(*ends, text, colour, fill_alpha=0.18, **hatch)


def readable_range(values: FloatArray) -> FloatArray:
    """Return the minimum and maximum, clipped so that a few outliers do not flatten the plot."""
    finite = values[np.isfinite(values)]
    if not len(finite):
        return finite
    low, high = np.quantile(finite[:: len(finite) // 5000 + 1], [0.005, 0.995])
    margin = 1.5 * (high - low) or np.inf
    return np.clip([finite.min(), finite.max()], low - margin, high + margin)


def decimated_line(
    panel: Panel, x: Any, y: Any, legend: str | None = None, color: str = theme.BLUE, **style: Any
) -> None:
    """Draw a line through no more points than the screen can show."""
    x, y = np.asarray(x), np.asarray(y, float)
    indices = decimation.min_max_indices(y, panel.pixels)
    panel.line(x[indices], y[indices], legend, color, **{"line_width": 1.5} | style)


def signal(
    panel: Panel,
    times: ArrayLike,
    values: ArrayLike,
    legend: str | None = None,
    whole: FloatArray | None = None,
) -> None:
    """Draw a time series, and mark its gaps and any values beyond the y axis.

    Decimation keeps the spikes. If ``values`` is a part of the series ``whole``, the y axis is
    fitted to ``whole``.
    """
    x, y = np.asarray(times, float), np.asarray(values, float)
    indices = decimation.min_max_indices(y, panel.pixels)
    panel.line(x[indices], y[indices], legend, theme.INK, line_width=1, name="signal")
    panel.y.fit(readable_range(y if whole is None else whole))
    low, high = panel.y.inside()
    start, end = panel.y.limits
    off_scale = indices[(y[indices] < start) | (y[indices] > end)]
    panel.draw(
        "scatter",
        {"x": x[off_scale], "y": np.clip(y[off_scale], low, high), "value": y[off_scale]},
        "off the scale",
        [panel.x_tip(), ("value", f"@value{theme.TOOLTIP_FORMAT}")],
        marker="diamond",
        color=theme.VERMILION,
        size=7,
    )
    missing = decimation.thin_indices(np.flatnonzero(np.isnan(y)), len(y))
    panel.dots(x[missing], low, "missing", theme.GREY, marker="x", tips=())


def sampled_points(panel: Panel, values: FloatArray) -> None:
    """Draw evenly spaced samples as dots, for a series whose line would fill the panel."""
    indices = np.arange(0, len(values), -(-len(values) // (2 * panel.pixels)))
    panel.dots(indices, values[indices], None, theme.INK, size=2, line_color=None, tips=())


def stack(*panels: Panel) -> list[list[Panel]]:
    """Return layout rows for panels that share a time axis. Only the last has tick labels."""
    for panel in panels[:-1]:
        panel.label(x="")
        panel.axes["x"].has_tick_labels = False
    return [[panel] for panel in panels]


def entropies(
    panel: Panel,
    times: ArrayLike,
    lines: Mapping[str, tuple[ArrayLike, str | None, str]],
    fits: BoolArray | bool = True,
    include: ArrayLike = 0.0,
) -> None:
    """Draw entropy against time, with inf and NaN as gaps whose markers explain them.

    ``lines`` maps each line's name to its values, legend text and colour. ``fits`` is false where
    the window extends beyond the series, and NaN is not marked there. The y axis always covers the
    values in ``include``.
    """
    x = np.asarray(times, float)
    for name, (values, legend, colour) in lines.items():
        decimated_line(panel, x, values, legend, colour, name=name)
    stacked = np.stack([np.asarray(values) for values, _, _ in lines.values()])
    panel.y.fit(np.append(stacked, include))
    low, high = panel.y.inside()
    for mask, height, legend, reason, marker in (
        (np.isinf(stacked), high, "∞", "no templates match for m + 1 samples", "triangle"),
        (np.isnan(stacked) & fits, low, "undefined", "no templates match for m samples", "x"),
    ):
        positions = x[decimation.thin_indices(np.flatnonzero(mask.any(axis=0)), len(x))]
        tips = [panel.x_tip(), (legend, reason)]
        panel.dots(positions, height, legend, theme.GREY, marker=marker, tips=tips)
