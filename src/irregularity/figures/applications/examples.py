"""Layouts that put an example of each group above the explorer's comparison of the groups."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr

from irregularity import signals
from irregularity.experiments import applications as study
from irregularity.explorers.applications import groups_figures, hormones_figures
from irregularity.explorers.applications.figure_parts import ThreePanels, raw_panel
from irregularity.plots import theme
from irregularity.plots.layout import Tab
from irregularity.plots.panel import Panel

SECONDS_SHOWN = 6
PRINT_HEIGHT = 300


def _two_traces(titles: Sequence[str], traces: Sequence[xr.DataArray], label: str) -> list[Panel]:
    """Draw the start of a reference trace and of another, in two panels with one scale."""
    segments = [trace.sel(time=slice(0, SECONDS_SHOWN)) for trace in traces]
    panels = []
    for title, segment, colour in zip(titles, segments, (theme.BLUE, theme.VERMILION), strict=True):
        panel = raw_panel("time (s)", label)
        panel.line(segment["time"].values, segment.values, None, colour, line_width=1.2)
        panel.x.limit(0, SECONDS_SHOWN)
        panel.y.fit(np.concatenate(segments))
        panel.label(title)
        panels.append(panel)
    return panels


def taller_results(figure: ThreePanels) -> Tab:
    """Make the explorer's crowded lower panels taller than a laptop's screen allows."""
    figure.left.height = figure.right.height = PRINT_HEIGHT
    return figure.tabs[0]


def eeg(other: xr.DataArray, seizure: xr.DataArray, figure: ThreePanels) -> Tab:
    """Draw a segment between seizures and one during a seizure, above all the segments."""
    titles = ("Between seizures (set F)", "During a seizure (set S)")
    traces = _two_traces(titles, (other, seizure), "EEG (arb. units)")
    for panel in (figure.left, figure.right):
        panel.label(x="set")
        panel.ticks("x", range(len(groups_figures.EEG_NAMES)), list(groups_figures.EEG_NAMES))
    return Tab("", traces, [figure.left, figure.right])


def gait(walking: xr.DataArray, jogging: xr.DataArray, figure: ThreePanels) -> Tab:
    """Draw one person's two gaits above everyone's."""
    traces = _two_traces(("Walking", "Jogging"), (walking, jogging), "acceleration (g)")
    return Tab("", traces, [figure.left, figure.right])


def fullest_traces(seed: int, simulated: bool) -> dict[str, Any]:
    """Load the fetal trace with the fewest missing samples in each group."""
    missing = study.fetal_entropies(simulated=simulated, seed=seed)["missing"]
    records = {
        name: missing[missing["group"] == group].idxmin().item()
        for name, group in (("normal", "normal pH"), ("low", "low pH"))
    }
    return {
        name: study.labour_trace(record, simulated=simulated, seed=seed).assign_attrs(record=record)
        for name, record in records.items()
    }


def fetal(normal: xr.DataArray, low: xr.DataArray, figure: ThreePanels) -> Tab:
    """Draw a trace from each group above all the traces."""
    panels = []
    for trace, colour in zip((normal, low), groups_figures.FETAL_COLOURS.values(), strict=True):
        panel = raw_panel("", "")
        groups_figures.draw_labour_trace(panel, trace, colour)
        panel.label(f"Cord pH {trace.ph:.2f} (record {trace.record})")
        panels.append(panel)
    return Tab("", panels, [figure.left, figure.right])


def hormone_subjects(alteration: dict[str, Any], seed: int, _simulated: bool) -> dict[str, Any]:
    """Simulate the hormones of the last subject in each group of `hormone_entropies`."""
    measured = study.hormone_entropies(seed=seed, **alteration)
    seeds = dict(zip(measured["group"].values, measured["seed"].values.tolist(), strict=True))
    pairs = {
        "orderly": signals.hormone_pair(disorder=0, coupling=1, seed=seeds["orderly"]),
        "altered": signals.hormone_pair(**alteration, seed=seeds["altered"]),
    }
    # The subjects belong to the groups' simulation, which the footnote should name only once.
    return {name: pair.assign_attrs(simulated=measured.simulated) for name, pair in pairs.items()}


def hormones(orderly: xr.Dataset, altered: xr.Dataset, measured: xr.Dataset) -> Tab:
    """Draw a subject from each group above all the subjects."""
    levels = np.ravel([pair.to_dataarray().values for pair in (orderly, altered)])
    panels = []
    for title, pair in (("An orderly subject", orderly), ("An altered subject", altered)):
        panel = Panel("", "", "", height=220)
        hormones_figures.draw_hormones(panel, pair)
        panel.y.fit(levels)
        panel.label(title)
        panels.append(panel)
    groups = hormones_figures.hormone_group_panels()
    hormones_figures.draw_hormone_groups(*groups, measured)
    return Tab("", panels, groups)
