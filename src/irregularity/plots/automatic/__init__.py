"""The plot of any result, from its dimensions.

`charts` chooses what to draw, `kinds` draws it, and `page` arranges the panels on a `Page`.
`bokeh_page` lays a page out for the screen, as the package `printing` does for matplotlib.
"""

from typing import Any

from irregularity.plots.automatic import charts, group_sweep, intake, kinds, page, study
from irregularity.plots.layout import Page
from irregularity.plots.study_values import is_study


def generic_page(result: Any, kind: str) -> Page:
    """Choose the panels for a result, and draw them."""
    if is_study(result):
        return study.table_page(result)
    if kind == "auto" and group_sweep.is_sweep(result):
        return group_sweep.sweep_page(result)
    data, panel_charts, notes = charts.choose(intake.as_dataset(result), kind)
    panels = [kinds.draw(chart, notes) for chart in panel_charts]
    return page.assemble(data, panel_charts, panels, notes)
