"""The panels of Fig. 1 of Jones 2008, and of its extensions over time and over records."""

import numpy as np
import xarray as xr

from irregularity.experiments.jones2008.features import BOUNDS
from irregularity.explorers.jones2008 import arrhythmia_figures as drawing
from irregularity.explorers.jones2008.arrhythmia_figures import PAST_LABEL
from irregularity.plots import theme
from irregularity.plots.layout import Tab
from irregularity.plots.panel import Panel
from irregularity.plots.time_axis import TimeAxis

FEATURE_LABELS = {
    "peak": ("Peak of rH", PAST_LABEL),
    "coverage": ("Coverage at order 35", "fraction of bins"),
    "hidden peak": ("Hidden peak of the maximum rH", "ratio to the nearby minimum"),
    "second scale": ("Second time scale", "rH(1.54 s) / rH(1.15 s)"),
}


def _fine_panels(fine: xr.Dataset) -> list[Panel]:
    record = fine.attrs.get("title", "the record")
    gains = Panel(f"Relative transition entropy of {record}", PAST_LABEL, "rH (bits)", height=230)
    maxima = Panel("Maximum over the contexts", PAST_LABEL, "maximum rH (bits)", share_x=gains)
    normal, ventricular = (
        Panel(f"{kind} intervals", "", "", height=210, legend_rows=0) for kind in ("N-N", "V-V")
    )
    maxima.height = 320  # a weak peak needs the room
    drawing.draw_gains(gains, fine)
    drawing.draw_max_gains(maxima, fine)
    drawing.draw_intervals(normal, fine, "N-N")
    drawing.draw_intervals(ventricular, fine, "V-V")
    for panel in (normal, ventricular):
        panel.ticks("x", [0, 0.5, 1, 1.5, 2])
    ventricular.strips(*drawing.REPORTED_PEAK)
    return [gains, maxima, normal, ventricular]


def _coarse_panel(coarse: xr.Dataset) -> Panel:
    panel = Panel("Coarsened string", PAST_LABEL, "rH (bits)", height=230)
    drawing.draw_gain_bars(panel, coarse, f"blocks of {coarse.block} bins")
    return panel


def figure1(fine: xr.Dataset, coarse: xr.Dataset) -> Tab:
    """Draw panels a to e."""
    gains, maxima, *histograms = _fine_panels(fine)
    return Tab("", [gains] * 3, [maxima] * 3, [*histograms, _coarse_panel(coarse)])


def fine_scale(fine: xr.Dataset) -> Tab:
    """Draw panels a to d."""
    gains, maxima, *histograms = _fine_panels(fine)
    return Tab("", [gains] * 2, [maxima] * 2, histograms)


def coarse_scale(coarse: xr.Dataset) -> Tab:
    """Draw panel e."""
    return Tab("", [_coarse_panel(coarse)])


def along_time(moving: xr.Dataset) -> Tab:
    """Map rH over time and the length of the past."""
    axis = TimeAxis(moving["time"])
    panel = Panel("", "", "", height=380, time=axis, zoom=None, legend_rows=0)
    drawing.draw_gain_map(panel, panel.add_colour_bar(), moving, axis)
    return Tab("", [panel])


def survey(features: xr.Dataset) -> Tab:
    """Draw each feature of Fig. 1 in each record, with the bounds that decide its presence."""
    records = features["record"].values
    x = np.arange(len(records))
    panels = []
    for name in features["feature"].values:
        title, label = FEATURE_LABELS[name]
        values, present = (features[key].sel(feature=name).values for key in ("value", "present"))
        panel = Panel(title, "record", label)
        panel.dots(x[present], values[present], "present")
        panel.dots(x[~present], values[~present], "absent", fill_color="white")
        bounds = np.array(BOUNDS[name])
        panel.horizontal_line(bounds[np.isfinite(bounds)], "bound", theme.GREY)
        panel.ticks("x", x, records.tolist())
        panels.append(panel)
    return Tab("", panels[:2], panels[2:])
