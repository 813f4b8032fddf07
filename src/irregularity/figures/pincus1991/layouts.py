"""The panels of the figures of Pincus 1991."""

import numpy as np
import xarray as xr

from irregularity.explorers.pincus1991 import choosing_figures, mixing_figures, systems_figures
from irregularity.plots import theme, traces
from irregularity.plots.layout import Tab
from irregularity.plots.panel import Panel

COMB_MAGNIFICATIONS = (1, 64, 1024)  # each resolves one more stage of the combs


def _add_markers(panel: Panel, step: int) -> None:
    """Put a different marker on every ``step`` points of each solid line, for greyscale."""
    lines = [mark for mark in panel.marks if "line_dash" not in mark.style]
    panel.marks = [mark._replace(legend=None) for mark in panel.marks]
    for index, line in enumerate(lines):
        x, y = (line.columns[name][::step] for name in ("x", "y"))
        marker = theme.MARKERS[index % len(theme.MARKERS)]
        panel.dots(x, y, line.legend, line.style["color"], marker=marker, fill_color="white")


def system(figure: systems_figures.SystemFigure, series: xr.DataArray) -> Tab:
    """Put the bifurcation diagram above ApEn, beside one orbit and its phase portrait."""
    _, orbit, _ = figure.tabs[0].panels
    _, portrait = figure.tabs[1].panels
    parameter = series.attrs["R"]
    for panel in (figure.diagram, figure.entropy):
        panel.vertical_line(parameter, None, theme.VERMILION, line_dash="dashed", level="guide")
    figure.entropy.height = figure.diagram.height
    figure.diagram.label(x="control parameter R")
    orbit.label(f"Orbit at R = {parameter:g}", x="sample i")
    portrait.label(f"Phase portrait at R = {parameter:g}")
    order = [figure.diagram, figure.entropy, orbit, portrait]
    return Tab("", [figure.diagram, orbit], [figure.entropy, portrait], widths=(5, 3), order=order)


def bifurcation(family: xr.Dataset) -> Tab:
    """Draw the values that each orbit visits above its ApEn."""
    visited = family["visited"]
    diagram = Panel("Bifurcation diagram", "", visited.long_name, legend_rows=0)
    entropy = Panel("", "", "", height=200, share_x=diagram, legend_rows=0)
    parameters = family["R"].values[:, None]
    diagram.dots(parameters, visited.values, None, theme.INK, size=2, line_color=None, tips=())
    systems_figures.draw_entropy_curve(entropy, family)
    return Tab("", *traces.stack(diagram, entropy))


def mix_entropies(figure1: xr.Dataset) -> Tab:
    """Draw Fig. 1."""
    panel = Panel("", "", "", height=420)
    mixing_figures.draw_mix_entropies(panel, figure1)
    _add_markers(panel, step=9)
    return Tab("", [panel])


def scaling(curves: xr.Dataset) -> Tab:
    """Draw the correlation sum, its slope and ApEn against the tolerance."""
    figure = mixing_figures.ScalingFigure()
    figure.draw(curves)
    sums, slopes, _ = figure.tabs[0].panels
    for panel in figure.tabs[0].panels:
        _add_markers(panel, step=2)
    sums.label("Correlation sum")
    r = curves["r"].values
    sums.x.limit(r[0] / 1.2, r[-1] * 1.2)  # leaves room for the first and last markers
    slopes.label(x=sums.axes["x"].label, y="local slope")
    slopes.y.fit(np.append(curves["slope"], 0))
    return figure.tabs[0]


def convergence(runs: xr.Dataset) -> Tab:
    """Draw a sample of a process, and its ApEn against the series length."""
    figure = choosing_figures.ConvergenceFigure()
    figure.draw(runs)
    return figure.tabs[0]


def bias_and_spread(spread: xr.Dataset) -> Tab:
    """Draw both tabs of the explorer, one above the other."""
    figure = choosing_figures.SpreadFigure()
    figure.draw(spread)
    rows = [tab.panels for tab in figure.tabs]
    for row in rows:
        for panel in row:
            panel.height = 280
    highest = max(100 * float(spread["undefined"].max()), 1)
    rows[-1][-1].y.limit(-0.08 * highest, 1.08 * highest)
    return Tab("", *rows)


def consistency(ranking: xr.Dataset) -> Tab:
    """Draw the maps of the difference between two processes."""
    figure = choosing_figures.ConsistencyFigure()
    figure.draw(ranking)
    maps = figure.tabs[0].panels
    for panel in maps:
        # Without colour, plain grey cells would look like small differences.
        panel.marks = [
            mark._replace(style={**mark.style, **theme.HATCH}) if mark.glyph == "quad" else mark
            for mark in panel.marks
        ]
    return Tab("", maps)


def flip_flop(pair: xr.Dataset) -> Tab:
    """Draw the two combs at three magnifications, above the difference in their ApEn."""
    combs = []
    for factor in COMB_MAGNIFICATIONS:
        title = "Possible values" if factor == 1 else f"Magnified {factor:,} times"
        combs.append(Panel(title, "value", "", height=150, legend_rows=0))
        choosing_figures.draw_combs(combs[-1], pair, 1 / factor)
    difference = Panel("", "", "", log="x", height=280)
    choosing_figures.draw_entropy_difference(difference, pair)
    return Tab("", combs, [difference] * len(combs))
