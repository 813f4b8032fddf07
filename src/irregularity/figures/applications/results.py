"""Layouts for the results of the functions in `experiments.applications`."""

from collections.abc import Callable, Sequence
from itertools import cycle

import numpy as np
import xarray as xr

from irregularity.explorers.applications import mood_figures
from irregularity.explorers.applications.figure_parts import draw_swarm
from irregularity.explorers.applications.groups_figures import EEG_NAMES
from irregularity.figures.applications.examples import PRINT_HEIGHT
from irregularity.plots import theme
from irregularity.plots.layout import Tab
from irregularity.plots.panel import Panel

WORDS = {"apen": "ApEn", "sampen": "SampEn", "sd": "SD", "at": "A and T", "share": "fraction"}


def _readable(name: object) -> str:
    """Return a variable's name as a label, such as "follower ApEn" for ``follower_apen``."""
    return " ".join(WORDS.get(word, word) for word in str(name).split("_"))


def side_by_side(
    make_panels: Callable[[], Sequence[Panel]], draw: Callable[..., None]
) -> Callable[[xr.Dataset], Tab]:
    """Return a layout that draws a result on the lower panels of its explorer."""

    def layout(result: xr.Dataset) -> Tab:
        panels = make_panels()
        for panel in panels:
            panel.height = PRINT_HEIGHT
        draw(*panels, result)
        return Tab("", panels)

    return layout


def by_group(measured: xr.Dataset) -> Tab:
    """Draw each variable in a panel, with a dot for each record and a column for each group."""
    groups = list(dict.fromkeys(measured["group"].values.tolist()))
    colours = dict(zip(groups, cycle(theme.COLOURS)))
    names = [EEG_NAMES.get(group, group) for group in groups]
    panels = []
    for name, values in measured.data_vars.items():
        attrs = {key: text for key, text in values.attrs.items() if text != "1"}
        label = theme.axis_label(attrs, attrs.get("label") or _readable(name))
        panel = Panel("", "", label, height=PRINT_HEIGHT, legend_rows=0)
        draw_swarm(panel, values, colours, names=names)
        panels.append(panel)
    return Tab("", panels)


def records(measured: xr.Dataset) -> Tab:
    """Draw the entropies of the EEG, fetal, gait or mood records, whose dimensions are the same."""
    if "neuroticism" in measured.coords:
        return side_by_side(mood_figures.mood_panels, mood_figures.draw_mood_entropies)(measured)
    return by_group(measured)


def effects(compared: xr.Dataset) -> Tab:
    """Draw the effect size of each variable in the result of `contrast`, with its interval."""
    first, second = compared["group"].values
    y = -np.arange(compared.sizes["measure"])
    label = f"probability that “{second}” is higher than “{first}”"
    panel = Panel("", label, "", height=100 + 30 * len(y))
    panel.vertical_line(0.5, "no effect", theme.GREY, line_dash="dashed")
    ends = {"x0": compared["low"].values, "x1": compared["high"].values, "y0": y, "y1": y}
    panel.draw("segment", ends, "95% interval", line_color=theme.INK, line_width=1.5)
    panel.dots(compared["effect"].values, y, "estimate")
    panel.ticks("y", y, [_readable(name) for name in compared["measure"].values])
    panel.x.limit(-0.02, 1.02)
    panel.y.limit(y[-1] - 0.6, 0.6)
    return Tab("", [panel])
