"""The live figures and the table that compare groups of records, and the values that they show."""

import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from irregularity.plots import captions
from irregularity.plots.description import ColourScale
from irregularity.plots.figure import Figure
from irregularity.plots.group_panels import (
    EFFECT_PALETTE,
    MAX_LINE_LENGTH,
    GroupDifference,
    Points,
    draw_effects,
    draw_points,
    format_pvalue,
    letter_key,
    points_of_cell,
    short_names,
    shorten_contrast,
)
from irregularity.plots.heat_map import outline
from irregularity.plots.layout import Page
from irregularity.plots.panel import Panel
from irregularity.study import group_table, rank_tests
from irregularity.study.rank_tests import split_label

HEIGHT = 330
ROW_WIDTH = 760  # pixels that a row of stretching panels has on a laptop
SHORT_METHODS = {rank_tests.NORMAL: "normal", rank_tests.CHI_SQUARED: "chi-squared"}


def _quantity_attrs(attrs: Mapping[Any, Any], name: str) -> dict[str, str]:
    """Return the long name and the units of a table's column."""
    column = attrs.get("columns", {}).get(name, {"label": name})
    if name == "sd":
        column = {"label": "SD", "units": attrs.get("units")}
    return {"long_name": column["label"], "units": column.get("units") or ""}


def _points_from_comparison(comparison: pd.DataFrame) -> dict[str, Points]:
    points = comparison.attrs["points"]
    settings = comparison.attrs["comparison"]
    groups = [str(group) for group in points["group"]]
    subjects = [str(subject) for subject in points["subject"]]
    order = [str(group) for group in settings["groups"]]
    return {
        name: Points(
            np.array(points["values"][name]),
            groups,
            subjects,
            order,
            settings["paired"],
            _quantity_attrs(comparison.attrs, name),
            GroupDifference(row["contrast"], row["effect"], row["pvalue"]),
        )
        for name, row in comparison.iterrows()
    }


def _points_from_table(result: pd.DataFrame) -> dict[str, Points]:
    """Return the points of each measure in a table, taking the median of a record's epochs."""
    names = group_table.measure_columns(result)
    table = group_table.with_index_columns(result)
    values = table[[*names, "sd"]].astype(float)
    group = table["group"].astype(object).fillna("no group") if "group" in table else "records"
    keys = table[["record"]].assign(group=group).astype(str)
    pooled = (
        values.where(np.isfinite(values))
        .groupby([keys["group"], keys["record"]], sort=False)
        .median()
    )
    groups, records = (list(pooled.index.get_level_values(level)) for level in (0, 1))
    order = list(dict.fromkeys(groups))
    return {
        name: Points(
            pooled[name].to_numpy(),
            groups,
            records,
            order,
            False,
            _quantity_attrs(result.attrs, name),
        )
        for name in pooled
    }


def is_study(result: Any) -> bool:
    """Return whether ``result`` is a table from `tabulate` or `compare_groups`."""
    if not isinstance(result, pd.DataFrame) or result.empty:
        return False
    compared = "points" in result.attrs and {"effect", "pvalue"} <= set(result)
    return compared or {"record", "epoch", "sd"} <= {*result, *result.index.names}


def extract_points(result: pd.DataFrame, max_count: int) -> tuple[dict[str, Points], list[str]]:
    """Return up to ``max_count`` quantities to draw, and the names of those left out.

    The standard deviation is always among those drawn, if the records have one.
    """
    is_table = "record" in [*result, *result.index.names]
    quantities = _points_from_table(result) if is_table else _points_from_comparison(result)
    if len(quantities) > 1 and "sd" in quantities and np.isnan(quantities["sd"].values).all():
        del quantities["sd"]  # a series of symbols has no standard deviation
    columns = result.attrs.get("columns", {})
    ranked = sorted(quantities, key=lambda name: (name != "sd", "scale" in columns.get(name, {})))
    return {name: quantities[name] for name in quantities if name in ranked[:max_count]}, ranked[
        max_count:
    ]


class PointsFigure(Figure):
    """A row of panels, one for each measure of a study."""

    def __init__(self, count: int, height: int) -> None:
        self._row = [
            Panel("", "", "", height=height, zoom=None, legend_rows=0) for _ in range(count)
        ]
        super().__init__(self._row)

    def draw(self, points: Sequence[Points]) -> str:
        """Draw one quantity in each panel."""
        width = ROW_WIDTH / len(self._row)
        for panel, quantity in zip(self._row, points, strict=True):
            draw_points(panel, quantity, width)
            panel.label(y=textwrap.fill(quantity.label, MAX_LINE_LENGTH))
        return captions.note(letter_key(short_names(points[0].order, width)))


def comparison_table(comparison: pd.DataFrame) -> captions.Html:
    """Format the result of `compare_groups` as an HTML table."""
    settings = comparison.attrs["comparison"]
    # Long names would push the effect and the p-value out of view.
    names = short_names([str(group) for group in settings["groups"]], ROW_WIDTH / 2)
    rows = [
        [
            _quantity_attrs(comparison.attrs, name)["long_name"],
            *(
                f"{row[f'median_{group}']:.4g}".replace("nan", "none")
                for group in settings["groups"]
            ),
            shorten_contrast(row["contrast"], names),
            _effect_text(row["effect"], row["low"], row["high"]),
            format_pvalue(row["pvalue"]).removeprefix("p = "),
            _method_text(row["test"]),
        ]
        for name, row in comparison.iterrows()
    ]
    medians = [f"median, {group}" for group in names.values()]
    effect = f"its probability ({100 * settings['level']:g}% interval)"
    test = split_label(comparison["test"].iloc[0])[0]
    table = captions.table(["", *medians, "contrast", effect, f"p, {test}", "method"], rows)
    return captions.join(table, captions.note(letter_key(names)))


def _method_text(test: str) -> str:
    _, method = split_label(test)
    return SHORT_METHODS.get(method, method)


def _effect_text(effect: Any, low: Any, high: Any) -> str:
    return "none" if np.isnan(effect) else f"{effect:.2f} ({low:.2f} to {high:.2f})"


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
            statements.append(
                f"{contrast} with probability {_effect_text(effect, low, high)}, {format_pvalue(p)}"
                if contrast
                else "no test"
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
                "Brackets are 95% intervals, bars are medians, and P = 0.5 means no effect. "
                f"Test: {cell.test}. ",
                captions.live_only("Tap a cell to see it. "),
                self._key,
                " Stars mark cells that omit undefined values, not significance. "
                "Any hollow dots are unpaired."
                if has_undefined
                else "",
            ),
            captions.warning(self.reword(effects.attrs["caution"])),
        )
