"""The live figure of a comparison of groups over m and r."""

from dataclasses import replace

import numpy as np
import xarray as xr

from irregularity.plots import captions
from irregularity.plots.description import ColourScale
from irregularity.plots.figure import Figure
from irregularity.plots.group_panels import (
    EFFECT_PALETTE,
    distinct_contrasts,
    draw_effects,
    draw_points,
    format_effect,
    format_pvalue,
    letter_key,
    letter_names,
    longest_contrast,
    points_of_cell,
    short_names,
)
from irregularity.plots.heat_map import outline
from irregularity.plots.layout import Page
from irregularity.plots.panel import Panel

HEIGHT = 330
ROW_WIDTH = 760  # pixels that a row of stretching panels has on a laptop
CELL_LINE_LENGTH = 9  # characters that fit a cell of the map


class EffectFigure(Figure):
    """A heat map of the effect over m and r, beside the subjects' values in one cell and SDs."""

    def __init__(self) -> None:
        self.map = Panel("", "", "", height=HEIGHT, zoom=None)
        self._cell, self._sd = (Panel("", "", "", height=HEIGHT, zoom=None) for _ in range(2))
        self._scale = ColourScale(EFFECT_PALETTE)
        self._key = ""
        super().__init__([self.map, self._cell, self._sd], widths=(4, 3, 3))

    def page(self, tab: int = 0) -> Page:
        """Return the last drawing, with a footnote that explains any letters for the groups."""
        page = super().page(tab)
        return replace(page, footnote=f"{self._key} {page.footnote}".strip())

    def draw(self, effects: xr.Dataset, m: int, r: float) -> str:
        """Draw the result of `sweep_groups`, and the values in the cell nearest to m and r."""
        selection = {dim: value for dim, value in (("m", m), ("r", r)) if dim in effects.dims}
        cell = effects.sel(selection, method="nearest")
        order = points_of_cell(cell).order
        width = 0.3 * ROW_WIDTH
        names = short_names(order, width)
        if len(distinct_contrasts(effects)) > 1 and longest_contrast(order) > CELL_LINE_LENGTH:
            names = letter_names(order)
        self._key = letter_key(names)
        draw_effects(self.map, self._scale, effects, names)
        x, y = (
            effects[dim].values.tolist().index(cell[dim].item()) if dim in selection else 0
            for dim in "mr"
        )
        outline(self.map, x - 0.5, x + 0.5, y - 0.5, y + 0.5)
        statements = []
        for panel, prefix in ((self._cell, ""), (self._sd, "sd_")):
            effect, low, high, p = (
                float(cell[prefix + statistic]) for statistic in ("effect", "low", "high", "pvalue")
            )
            contrast = cell[f"{prefix}contrast"].item()
            draw_points(panel, points_of_cell(cell, prefix), width)
            probability = format_effect(effect, low, high)
            statements.append(
                f"P({contrast}) = {probability}, {format_pvalue(p)}" if contrast else "no test"
            )
        settings = "".join(f", {dim} = {cell[dim].item():g}" for dim in selection)
        significant = effects["pvalue"].values <= 0.05
        signs = set(np.sign(effects["effect"].values[significant] - 0.5))
        directions_differ = len(signs) > 1 and len(order) == 2
        disagreement = ", and the effects differ in direction" if directions_differ else ""
        has_undefined = bool(effects["points"].isnull().any())
        return captions.join(
            captions.paragraph(
                captions.bold(f"{cell['points'].long_name}{settings}: {statements[0]}."),
                f" Standard deviation, for comparison: {statements[1]}. p ≤ 0.05 in "
                f"{significant.sum()} of {significant.size} cells{disagreement}. ",
                captions.bold("Picking the best cell spoils its p-value"),
                ", so report the settings that you chose beforehand.",
            ),
            captions.note(
                "P is the fraction of pairs in that order, so 0.5 means no effect. Brackets are "
                "95% intervals, and bars are medians. "
                f"Test: {cell.test}. ",
                captions.live_only("Tap a cell to see it. "),
                self._key,
                " A star means that undefined values were omitted. Any hollow dots are unpaired."
                if has_undefined
                else "",
            ),
            captions.warning(self.reword(effects.attrs["caution"])),
        )
