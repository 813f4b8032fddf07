"""The page of a comparison of groups over m and r."""

from collections.abc import Sequence
from typing import Any

import xarray as xr

from irregularity.plots import group_panels
from irregularity.plots.automatic import page, words
from irregularity.plots.automatic.study import column_count, points_panel
from irregularity.plots.automatic.study_notes import points_notes
from irregularity.plots.description import ColourScale
from irregularity.plots.layout import Page
from irregularity.plots.panel import Panel

MAX_CELL_LABELS = 80  # a map with more cells gets a colour bar in place of its numbers
MAX_CELL_NAME = 6  # characters; in the cells of a map, letters stand for longer names
SWEEP_VARIABLES = {
    prefix + name for prefix in ("", "sd_") for name in ("points", "contrast", "effect", "pvalue")
}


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
        notes.append("A star means that undefined values were omitted.")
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
    panels = [points_panel(points, ", ".join([measure, *settings]), 280)]
    if cell["sd_points"].notnull().any():  # a series of symbols has no standard deviation
        panels.append(points_panel(sd_points, "SD", 280))
    notes = [group_panels.POINTS_NOTE, *points_notes(points.paired, len(points.order) > 2)]
    if test := effects.attrs.get("test"):
        notes.append(f"Test: {test}.")
    columns = column_count(len(panels), points.order)
    if effects["effect"].size > 1:
        panels = [_effect_map(effects, points.order, notes)] * columns + panels
        notes.append("The p-values are not corrected for trying several settings.")
    heading = page.heading(f"comparison of groups by {measure}", effects.attrs)
    return Page(page.grid(panels, columns), heading, footnote=page.footnote(effects.attrs, notes))
