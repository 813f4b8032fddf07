"""Panels of control entropy (CE) that the explorers and the paper's figures both draw."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr

from irregularity.plots import theme, traces
from irregularity.plots.heat_map import edges, paint
from irregularity.plots.panel import Panel
from irregularity.plots.time_axis import TimeAxis
from irregularity.runtime.arrays import FloatArray

FAINT = "#C4C4C4"
CE_LABEL = "CE (nats)"


def time_panels(
    time: xr.DataArray, *rows: tuple[str, str, int], legend_rows: int = 1, pixels: int = 400
) -> list[Panel]:
    """Make panels that share a time axis, from rows of (title, y label, height)."""
    axis = TimeAxis(time)
    common: dict[str, Any] = {"time": axis, "legend_rows": legend_rows, "pixels": pixels}
    panels: list[Panel] = []
    for title, y, height in rows:
        first = panels[0] if panels else None
        panels.append(
            Panel(title, axis.label, y, height=height, zoom="width", share_x=first, **common)
        )
    return panels


def restyle(panel: Panel, name: str, **style: Any) -> None:
    """Change the style of a line that `traces.entropies` drew, so that it survives greyscale."""
    panel.marks = [
        mark._replace(style={**mark.style, **style}) if mark.style.get("name") == name else mark
        for mark in panel.marks
    ]


def window_positions(result: xr.Dataset) -> FloatArray:
    """Return the x positions of a result's entropy values, on the time axis of its signal."""
    entropy = result["control_entropy"]
    positions = TimeAxis(result["sample_time"]).positions[:: entropy.attrs.get("step", 1)]
    if len(positions) != entropy.shape[-1]:  # the user has selected some of the windows
        return TimeAxis(result["time"]).positions
    return positions


def draw_signal(panel: Panel, result: xr.Dataset) -> None:
    """Draw the signal from which a result was computed, under its title."""
    positions = TimeAxis(result["sample_time"]).positions
    traces.signal(panel, positions, result["signal"].values)
    panel.x.limit(positions[0], positions[-1])
    panel.label(str(result.attrs.get("title", "Signal")))


def draw_entropy(
    panel: Panel,
    result: xr.Dataset,
    legend: str | None = "CE",
    *,
    ceiling: bool = True,
    include: Sequence[float] = (),
) -> None:
    """Draw CE at one window length, with its error band if the result has one.

    The ceiling applies only to symbols. The y axis always covers the values in ``include``.
    """
    x, entropy = window_positions(result), result["control_entropy"]
    covered = list(include)
    if "low" in result:
        label = legend and f"95% of {result.replicates} replicates"
        panel.band(x, result["low"], result["high"], label)
        covered += [*result["low"].values, *result["high"].values]
    symbols = entropy.attrs.get("symbols") if ceiling else None
    if symbols:
        covered.append(math.log(symbols))
    line = {"control_entropy": (entropy.values, legend, theme.GREEN)}
    traces.entropies(panel, x, line, result["fits"].values, covered)
    if symbols:
        panel.horizontal_line(math.log(symbols), f"ceiling, ln {symbols}", theme.GREY)


def draw_tolerances(panel: Panel, tracked: xr.Dataset) -> None:
    """Draw CE with a fixed tolerance, and with one that follows each window's SD."""
    lines = {
        "control_entropy": (tracked["control_entropy"].values, "fixed r", theme.GREEN),
        "rescaled": (tracked["rescaled"].values, "r = 0.2 SD of each window", theme.PURPLE),
    }
    traces.entropies(panel, window_positions(tracked), lines, tracked["fits"].values)
    restyle(panel, "control_entropy", line_width=3)


def draw_all_windows(panel: Panel, tracked: xr.Dataset) -> None:
    """Draw CE at several window lengths. Each line is darker and thicker than the one before."""
    sizes = tracked["window"].values
    shades = [theme.SEQUENTIAL[i] for i in np.linspace(215, 0, len(sizes)).astype(int)]
    lines = {
        f"window_{size}": (entropy, f"{size:,}", shade)
        for size, entropy, shade in zip(
            sizes, tracked["control_entropy"].values, shades, strict=True
        )
    }
    traces.entropies(panel, window_positions(tracked), lines, tracked["fits"].values, include=[])
    for name, width in zip(lines, np.linspace(1, 3.5, len(sizes)), strict=True):
        restyle(panel, name, line_width=float(width))


def draw_streamed(signal: Panel, entropy: Panel, x: FloatArray, arrived: xr.Dataset) -> None:
    """Shade the calibration in a result of `replay`, and draw its CE at the positions ``x``."""
    signal.strips(x[0], x[: arrived.calibration][-1], "calibration")
    line = {"control_entropy": (arrived["control_entropy"].values, None, theme.GREEN)}
    traces.entropies(entropy, x, line, np.arange(len(x)) >= arrived.window)


class Histograms:
    """A horizontal histogram, beside a heat map of the histogram in each window."""

    def __init__(self, name: str, quantity: str, time: xr.DataArray, height: int) -> None:
        self.whole = Panel(f"All {name}", "fraction", quantity, height=height)
        (self.windows,) = time_panels(time, (f"The {name} in each window", quantity, height))
        self.whole.axes["x"].tick_count = 3
        self._scale = self.windows.add_colour_bar(theme.GREYS)

    def _draw(self, study: xr.Dataset, whole: xr.DataArray, by_window: xr.DataArray) -> None:
        bin_edges = edges(whole[whole.dims[0]])
        self.whole.boxes((0, whole, bin_edges[:-1], bin_edges[1:]), None, FAINT)
        self.whole.y.limit(bin_edges[0], bin_edges[-1])
        shade = np.sqrt(by_window.values)  # makes the tails visible
        self._scale.fit("square root of the fraction", shade, unit=0.1)
        paint(self.windows, self._scale, edges(window_positions(study)), bin_edges, shade)

    def draw_values(self, study: xr.Dataset) -> None:
        """Draw the values in a result of `partition_study`, with the fitted normal distribution."""
        self._draw(study, study["value_histogram"], study["value_by_window"])
        self.whole.line(study["normal"][1:-1], study["value"][1:-1], "fitted normal", tips=())

    def draw_increments(self, study: xr.Dataset) -> None:
        """Draw the increments in a result of `partition_study`, with the partition's cuts."""
        self._draw(study, study["histogram"], study["by_window"])
        self.whole.horizontal_line(study["cuts"], "cuts", theme.VERMILION)
        self.windows.horizontal_line(study["cuts"], None, theme.VERMILION)


def histogram_panels(
    time: xr.DataArray, attrs: dict[Any, Any], height: int
) -> tuple[Histograms, Histograms]:
    """Make the panels for the values and the increments of a signal that has these attributes."""
    increment = theme.axis_label({"units": attrs.get("units")}, "increment")
    return (
        Histograms("values", theme.axis_label(attrs, "value"), time, height),
        Histograms("increments", increment, time, height),
    )
