"""Turning each figure into a self-contained output. This module runs in a lesson's kernel."""

from collections.abc import Sequence
from typing import Any

import xarray as xr
from bokeh.models import LayoutDOM
from IPython.core.getipython import get_ipython
from IPython.display import display

from irregularity.commands.site import figures
from irregularity.commands.site.running import EXPLORER, FIXED_CONTROLS, PLOT
from irregularity.explorers import Explorer
from irregularity.plots.browser import html
from irregularity.widgets.html_export import saved_page


def begin(seconds: float | None, mentioned: Sequence[str] = ()) -> None:
    """Capture figures, precomputing each explorer for up to ``seconds``.

    If that is None, figures are displayed as in any notebook, with their pictures.
    ``mentioned`` has the labels of the controls that the lesson's text refers to.
    """
    xr.set_options(display_style="text")  # its HTML is large, and needs the notebook's styles
    if seconds is None:
        return

    def show_explorer(explorer: Explorer) -> None:
        source = explorer._export_source()
        controls = figures.controls_to_move(source, mentioned)
        packs = saved_page.precompute_figure(source, controls, seconds)
        fixed = {"labels": figures.fixed_labels(source, packs, mentioned)}
        display({EXPLORER: packs._asdict(), FIXED_CONTROLS: fixed}, raw=True)

    def show_plot(root: Any) -> None:
        plot = {"first": saved_page.pack_plot(root), "description": html.description(root)}
        display({PLOT: plot}, raw=True)

    shell: Any = get_ipython()
    shell.display_formatter.ipython_display_formatter.for_type(Explorer, show_explorer)
    shell.display_formatter.ipython_display_formatter.for_type(LayoutDOM, show_plot)
