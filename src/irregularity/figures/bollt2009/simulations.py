"""The layouts of Figs. 1, 4 and 14, whose signals are simulated."""

import numpy as np
import pandas as pd
import xarray as xr

from irregularity.explorers.bollt2009.simulations_figures import (
    ABBREVIATIONS,
    WalkFigure,
    draw_maps,
    map_panels,
)
from irregularity.plots import theme, traces
from irregularity.plots.layout import Tab
from irregularity.plots.panel import Panel
from irregularity.runtime.arrays import FloatArray

BASELINE_SAMPLES = 101  # far shorter than the drift's periods, and far longer than a spike
SAMPLE_GREY = "#8C8C8C"  # light enough for the baseline to stand out
MEASURE_NAMES = {"sampen": "Sample entropy", "control_entropy": "Control entropy"}


def random_walk(walk: xr.Dataset) -> Tab:
    """Draw a result of `mix_walk`, as its explorer does."""
    figure = WalkFigure()
    figure.draw(walk)
    return figure.tabs[0]


def tent_maps(switch: xr.Dataset) -> Tab:
    """Draw the two maps in a result of `tent_switch`."""
    maps, close_up = map_panels(330)
    draw_maps(maps, close_up, switch)
    return Tab("", [maps, close_up], widths=(2, 3))


def _baseline(switch: xr.Dataset) -> FloatArray:
    """Return the drift, which is what was added to the clean signal apart from the spikes."""
    clean, corrupted = switch["signal"].sel(condition=["clean", "corrupted"]).values
    added = pd.Series(corrupted - clean)
    return np.asarray(added.rolling(BASELINE_SAMPLES, center=True).median())


def _column(switch: xr.Dataset, condition: str) -> list[Panel]:
    """Draw one of the two signals, above its sample entropy and its control entropy."""
    signal = switch["signal"].sel(condition=condition).values
    samples = np.arange(len(signal))
    top = Panel(f"{condition.capitalize()} signal", "", "x", height=190, zoom="width")
    size = 1.4 if condition == "clean" else 2.2  # single spikes need larger dots
    top.dots(samples, signal, None, SAMPLE_GREY, size=size, line_color=None, tips=())
    top.x.limit(0, len(signal))
    if condition == "corrupted":
        traces.decimated_line(top, samples, _baseline(switch), "baseline", theme.INK)
    column = [top]
    time = switch["time"].values
    heights = 150, 192  # the lower panel also holds the x axis
    for (measure, name), height in zip(MEASURE_NAMES.items(), heights, strict=True):
        title, label = f"{name}, {condition}", f"{ABBREVIATIONS[measure]} (nats)"
        panel = Panel(
            title, "sample", label, height=height, share_x=top, zoom="width", legend_rows=0
        )
        values = switch["entropy"].sel(condition=condition, measure=measure).values
        line = {measure: (values, None, theme.MEASURE_COLOURS[measure])}
        # Including every curve puts all four panels on one scale.
        traces.entropies(
            panel, time, line, time >= int(switch["window"]), np.append(switch["entropy"], 0)
        )
        column.append(panel)
    for panel in column:
        legend = "switch of maps" if panel is top else None
        panel.vertical_line(
            switch.switch, legend, theme.VERMILION, line_width=2, line_dash="dashed"
        )
    traces.stack(*column)
    return column


def clean_and_corrupted(switch: xr.Dataset) -> Tab:
    """Draw a result of `tent_switch`, with the clean signal on the left."""
    left, right = _column(switch, "clean"), _column(switch, "corrupted")
    return Tab("", *zip(left, right, strict=True), order=left + right)
