"""The pages of a table of records, of a comparison of groups, and of a sweep of comparisons."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
import xarray as xr
from bokeh.models import GridPlot, Plot

from irregularity.plots import group_panels, groups
from irregularity.plots.automatic import bokeh_page, charts, page, words
from irregularity.plots.description import ColourScale
from irregularity.plots.group_panels import Points
from irregularity.plots.layout import Page
from irregularity.plots.panel import Panel
from irregularity.study.rank_tests import common_label

MAX_CELL_LABELS = 80  # a map with more cells gets a colour bar in place of its numbers
MAX_CELL_NAME = 6  # characters; in the cells of a map, letters stand for longer names
MAX_NAME_IN_COLUMNS = 16  # characters; with a longer name, each panel gets the full width
SWEEP_VARIABLES = {
    prefix + name for prefix in ("", "sd_") for name in ("points", "contrast", "effect", "pvalue")
}


def _test_notes(points: Points, test: str) -> list[str]:
    """Return the footnotes that explain the effect size and the test."""
    notes = ["P(x > y) is the probability that a subject in x is higher than one in y."]
    if points.paired:
        notes = [
            "P(x > y) is the proportion of subjects who are higher in x than in y. Lines join "
            "each subject's points. Any hollow points are unpaired, and are left out of the test."
        ]
    if len(points.order) > 2:
        notes.append("Each panel names the two groups that are furthest apart in it.")
    return [*notes, f"Test: {test}."] if test else notes


def _points_panel(points: Points, name: str, height: int) -> Panel:
    """Draw one quantity, with any ``name`` as the first line of the title."""
    panel = Panel("", "", "", height=height)
    group_panels.draw_points(panel, points)
    panel.label("\n".join(filter(None, (name, panel.title))))
    return panel


def _column_count(panel_count: int, points: Points) -> int:
    has_long_names = max(map(len, points.order)) > MAX_NAME_IN_COLUMNS
    return 1 if has_long_names else min(panel_count, 2)


def table_page(result: pd.DataFrame) -> Page:
    """Draw one point per record, by group, in one panel for each measure."""
    quantities, omitted = groups.extract_points(result, charts.MAX_PANELS)
    first = next(iter(quantities.values()))
    columns = _column_count(len(quantities), first)
    height = page.row_height(len(quantities), columns) + 20
    panels = [
        _points_panel(points, points.attrs["long_name"] if len(quantities) > 1 else "", height)
        for points in quantities.values()
    ]
    notes = [group_panels.POINTS_NOTE]
    if first.difference is not None:
        notes += _test_notes(first, common_label(result["test"][list(quantities)]))
    if omitted:
        more = ", …" if len(omitted) > 6 else ""
        notes.append(f"Not drawn: {', '.join(omitted[:6])}{more}.")
    subject = "comparison of groups" if first.difference else "records"
    if not first.difference and len(first.order) > 1:
        subject = "records by group"
    return Page(
        page.grid(panels, columns),
        page.heading(subject, result.attrs),
        footnote=page.footnote(result.attrs, notes),
    )


def is_sweep(result: Any) -> bool:
    """Return whether ``result`` is from `sweep_groups`, and has all that its page needs."""
    return (
        isinstance(result, xr.Dataset)
        and set(result) >= SWEEP_VARIABLES
        and {"group", "subject"} <= set(result.coords)
        and {"point"} <= set(result.dims) <= {"point", "m", "r"}
        and all(result.sizes.values())
    )


def _effect_map(effects: xr.Dataset, order: Sequence[str], notes: list[str]) -> Panel:
    panel = Panel("", "", "", height=280, zoom=None)
    names = {name: name for name in order}
    scale = ColourScale(group_panels.EFFECT_PALETTE)
    has_many_contrasts = len(group_panels.distinct_contrasts(effects)) > 1
    if effects["effect"].size > MAX_CELL_LABELS and not has_many_contrasts:
        scale = panel.add_colour_bar(group_panels.EFFECT_PALETTE)
    elif effects["points"].isnull().any():
        notes.append("Stars mark cells that omit undefined values, not significance.")
    if has_many_contrasts and max(map(len, order)) > MAX_CELL_NAME:
        names = group_panels.letter_names(order)
        notes.append(f"In the map, {group_panels.letter_key(names)}")
    group_panels.draw_effects(panel, scale, effects, names)
    for axis, dim in (("x", "m"), ("y", "r")):
        if dim in effects.coords:
            panel.axes[axis].label = words.label(effects[dim])
    return panel


def sweep_page(effects: xr.Dataset) -> Page:
    """Draw the effect over m and r, above the subjects' values in the middle cell and their SDs."""
    effects = effects.compute()
    # The cell is chosen by its position, because picking the best would spoil its p-value.
    cell = effects.isel({dim: (effects.sizes[dim] - 1) // 2 for dim in effects["effect"].dims})
    settings = [words.format_scalar(cell[dim]) for dim in "mr" if dim in cell.coords]
    points, sd_points = (group_panels.points_of_cell(cell, prefix) for prefix in ("", "sd_"))
    measure = words.name(cell["points"])
    panels = [_points_panel(points, ", ".join([measure, *settings]), 280)]
    if cell["sd_points"].notnull().any():  # a series of symbols has no standard deviation
        panels.append(_points_panel(sd_points, "SD", 280))
    notes = [group_panels.POINTS_NOTE, *_test_notes(points, effects.attrs.get("test", ""))]
    columns = _column_count(len(panels), points)
    if effects["effect"].size > 1:
        panels = [_effect_map(effects, points.order, notes)] * columns + panels
        notes.append("The p-values are not corrected for trying several settings.")
    heading = page.heading(f"comparison of groups by {measure}", effects.attrs)
    return Page(page.grid(panels, columns), heading, footnote=page.footnote(effects.attrs, notes))


def live_figure(result: pd.DataFrame, min_width: int = 700) -> Any:
    """Return the bokeh figure of a table or a comparison, which stretches to any width.

    Its text is wrapped to ``min_width`` pixels.
    """
    drawn = table_page(result)
    root = bokeh_page.draw_page(drawn, (min_width / bokeh_page.PIXELS_PER_INCH, None))
    for plot in root.select({"type": Plot}):
        plot.update(sizing_mode="stretch_width", width=None)
    if isinstance(root, GridPlot):
        columns = [f"minmax(0, {width}fr)" for width in drawn.tab.widths]
        root.update(sizing_mode="stretch_width", cols=columns)
    return root
