"""Figures that compare groups of records: one point per subject, and the effect over m and r."""

import itertools
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from irregularity.plots import captions, theme
from irregularity.plots.description import ColourScale
from irregularity.plots.figure import Figure
from irregularity.plots.heat_map import outline, paint, unit_cells
from irregularity.plots.panel import Panel
from irregularity.runtime.arrays import FloatArray
from irregularity.study import group_table
from irregularity.study.rank_tests import split_label

HEIGHT = 330
GOLDEN_RATIO_STEP = (5**0.5 - 1) / 2  # jitters the points evenly, without random numbers
TITLE_CHARACTER_WIDTH, TICK_CHARACTER_WIDTH = 8.3, 6.5  # approximate widths, in pixels
MIN_LINE_LENGTH, MAX_LINE_LENGTH = 8, 26  # characters in a tick or an axis label
AXIS_WIDTH = 70  # pixels of a panel that its y axis and borders take
ROW_WIDTH = 760  # pixels that a row of stretching panels has on a laptop


class GroupDifference(NamedTuple):
    """The result of comparing the groups on one quantity."""

    contrast: str
    effect: float
    pvalue: float


class Points(NamedTuple):
    """The values of one quantity, with the group and the subject of each value."""

    values: FloatArray
    groups: Sequence[str]
    subjects: Sequence[str]
    order: Sequence[str]
    paired: bool
    attrs: Mapping[str, Any]  # its long_name and units
    difference: GroupDifference | None = None

    @property
    def label(self) -> str:
        """The axis label, with the quantity's name and units."""
        return theme.axis_label({k: v for k, v in self.attrs.items() if v != "1"}, "value")


def format_pvalue(pvalue: float) -> str:
    """Format a p-value, or say that no test was made."""
    return "no test" if np.isnan(pvalue) else f"p = {pvalue:.2g}"


def short_names(order: Sequence[str], width: float) -> dict[str, str]:
    """Return the groups' names, or letters for them if a contrast would not fit a panel's title."""
    longest_pair = sum(sorted(map(len, order))[-2:])
    if longest_pair + len("P( > )") <= _title_line_length(width):
        return {name: name for name in order}
    return {name: _letter(index) for index, name in enumerate(order)}


def _letter(index: int) -> str:
    """Return A to Z, and then AA, AB and so on."""
    repeats, last = divmod(index, 26)
    return (_letter(repeats - 1) if repeats else "") + chr(ord("A") + last)


def letter_key(names: Mapping[str, str]) -> str:
    """Return a sentence that explains the letters from `short_names`, if it chose any."""
    entries = [f"{letter} is {name}" for name, letter in names.items() if letter != name]
    return f"{'; '.join(entries)}." if entries else ""


def _shorten_contrast(contrast: str, names: Mapping[str, str]) -> str:
    """Rewrite a contrast with the groups' short names. A name may itself contain " > "."""
    for higher, lower in itertools.permutations(names, 2):
        if contrast == f"{higher} > {lower}":
            return f"{names[higher]} > {names[lower]}"
    return contrast


def _title_line_length(width: float) -> int:
    return int((width - AXIS_WIDTH) / TITLE_CHARACTER_WIDTH)


def panel_title(points: Points, width: float, *, named: bool = False) -> str:
    """Return a panel's title, in lines that fit ``width`` pixels so that no number is clipped."""
    columns = _title_line_length(width)
    lines = []
    if named:
        lines += textwrap.wrap(points.attrs["long_name"], columns, max_lines=2, placeholder="…")
    if points.difference is None:
        return "\n".join(lines)
    contrast, effect, pvalue = points.difference
    if np.isnan(effect):
        return "\n".join([*lines, "no test"])
    probability = f"P({_shorten_contrast(contrast, short_names(points.order, width))})"
    statement = f"{probability} = {effect:.2f}"
    test = format_pvalue(pvalue) if len(points.order) == 2 else f"overall {format_pvalue(pvalue)}"
    if len(f"{statement}, {test}") <= columns:
        lines.append(f"{statement}, {test}")
    else:
        lines += [statement] if len(statement) <= columns else [probability, f"= {effect:.2f}"]
        lines.append(test if len(test) <= columns else format_pvalue(pvalue))
    return "\n".join(lines)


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


def _tick_label(name: str, short_name: str, counts: Mapping[str, int], width: float) -> str:
    """Label a group with its name and the counts that are not zero, in lines of ``width``."""
    columns = int(np.clip(width / TICK_CHARACTER_WIDTH, 4, MAX_LINE_LENGTH))
    if short_name == name:
        lines = textwrap.wrap(name, columns, break_long_words=False)
        lines = [*lines[:1], " ".join(lines[1:])]
    else:
        lines = [short_name, name] if columns >= MIN_LINE_LENGTH else [short_name]
    # An ellipsis is about as wide as two letters, and neighbouring ticks need a space.
    lines = [line if len(line) <= columns else f"{line[: columns - 3]}…" for line in lines if line]
    lines.append(f"n = {counts['used']}")
    lines += [f"{counts[kind]} {kind}" for kind in ("undefined", "unpaired") if counts[kind]]
    return "\n".join(lines)


def draw_points(panel: Panel, points: Points, width: float) -> None:
    """Draw one point per subject, with the median and the sample size of each group.

    A subject that a paired test leaves out is drawn hollow. The panel is ``width`` pixels wide.
    """
    group_index = pd.Index(points.order).get_indexer(points.groups)
    finite = np.isfinite(points.values)
    subjects = np.array(points.subjects)
    subject_index = pd.factorize(subjects)[0]
    x = group_index + 0.5 * ((subject_index * GOLDEN_RATIO_STEP + 0.5) % 1 - 0.5)
    used = finite
    if points.paired:
        used = finite & (np.bincount(subject_index, finite)[subject_index] == len(points.order))
        path = np.lexsort((group_index, subject_index))
        breaks = np.flatnonzero(np.diff(subject_index[path])) + 1
        x_path, y_path = (
            np.insert(coordinate[path], breaks, np.nan) for coordinate in (x, points.values)
        )
        panel.line(x_path, y_path, None, "#C8C8C8", line_width=1, tips=(), level="underlay")
    ticks = []
    names = short_names(points.order, width)
    for index, name in enumerate(points.order):
        members = group_index == index
        colour = theme.COLOURS[index % len(theme.COLOURS)]
        compared, unpaired = members & used, members & finite & ~used
        for mask, alpha in ((compared, 0.55), (unpaired, 0.0)):
            panel.draw(
                "scatter", {"x": x[mask], "y": points.values[mask], "who": subjects[mask]}, None,
                [("of", "@who"), ("value", f"@y{theme.TOOLTIP_FORMAT}")],
                name="points", size=8 if len(x) < 300 else 4, color=colour, fill_alpha=alpha,
            )  # fmt: skip
        if compared.any():
            median = np.median(points.values[compared])
            ends = {"x0": index - 0.34, "x1": index + 0.34, "y0": median, "y1": median}
            panel.draw("segment", ends, line_color=theme.INK, line_width=2.5)
        counts = {
            "used": compared.sum(),
            "undefined": (members & ~finite).sum(),
            "unpaired": unpaired.sum(),
        }
        ticks.append(_tick_label(name, names[name], counts, (width - AXIS_WIDTH) / len(names)))
    panel.ticks("x", range(len(ticks)), ticks)
    panel.axes["x"].has_grid = False
    panel.x.limit(-0.6, len(ticks) - 0.4)
    panel.label(panel_title(points, width), y=points.label)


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
            _shorten_contrast(row["contrast"], names),
            _effect_text(row["effect"], row["low"], row["high"]),
            format_pvalue(row["pvalue"]).removeprefix("p = "),
            split_label(row["test"])[1].removesuffix(" approximation"),
        ]
        for name, row in comparison.iterrows()
    ]
    medians = [f"median, {group}" for group in names.values()]
    effect = f"its probability ({100 * settings['level']:g}% interval)"
    test = split_label(comparison["test"].iloc[0])[0]
    table = captions.table(["", *medians, "contrast", effect, f"p, {test}", "method"], rows)
    return captions.join(table, captions.note(letter_key(names)))


def _effect_text(effect: Any, low: Any, high: Any) -> str:
    return "none" if np.isnan(effect) else f"{effect:.2f} ({low:.2f} to {high:.2f})"


class EffectFigure(Figure):
    """A heat map of the effect over m and r, beside the subjects' values in one cell and SDs."""

    def __init__(self) -> None:
        self.map = Panel("", "", "", height=HEIGHT, zoom=None)
        self._cell, self._sd = (Panel("", "", "", height=HEIGHT, zoom=None) for _ in range(2))
        self._scale = ColourScale(theme.DIVERGING[45:-45])  # pale enough for text on it
        super().__init__([self.map, self._cell, self._sd], widths=(4, 3, 3))

    def _draw_map(self, effects: xr.Dataset, cell: xr.Dataset, names: Mapping[str, str]) -> None:
        grid = effects["effect"].expand_dims([d for d in "mr" if d not in effects.dims])
        values = grid.transpose("r", "m").values
        contrasts = effects["contrast"].broadcast_like(grid).transpose("r", "m").values
        distinct = set(contrasts.ravel()) - {""}
        x, y = unit_cells(values.shape[1]), unit_cells(values.shape[0])
        self._scale.fit_range("", np.array([0.0, 1.0]))
        paint(self.map, self._scale, x, y, values, name="effects", explained=False)
        rows, columns = np.nonzero(np.isfinite(values))
        has_undefined = (
            effects["points"].isnull().any("point").broadcast_like(grid).transpose("r", "m")
        )
        texts = []
        for row, column in zip(rows, columns, strict=True):
            text = f"{values[row, column]:.2f}" + ("*" if has_undefined.values[row, column] else "")
            if len(distinct) > 1:
                text = f"{_shorten_contrast(contrasts[row, column], names)}\n{text}"
            texts.append(text)
        size = "11px" if len(distinct) > 1 else "13px"
        self.map.text(columns, rows, texts, text_font_size=size, text_line_height=1.0)
        selected, labels = {}, {}
        for axis, dim in (("x", "m"), ("y", "r")):
            ticks = effects[dim].values.tolist() if dim in effects.dims else []
            selected[dim] = ticks.index(cell[dim].item()) if ticks else 0
            self.map.ticks(axis, range(len(ticks)), [f"{tick:g}" for tick in ticks])
            labels[axis] = f"no {dim}"
            if ticks:
                labels[axis] = theme.axis_label(effects[dim].attrs | {"long_name": dim}, dim)
        outline(
            self.map, x[selected["m"]], x[selected["m"] + 1], y[selected["r"]], y[selected["r"] + 1]
        )
        title = "P(each cell's contrast)"
        if len(distinct) <= 1:
            title = f"P({_shorten_contrast(distinct.pop(), names)})" if distinct else "no test"
        self.map.label(title, **labels)

    def draw(self, effects: xr.Dataset, m: int, r: float) -> str:
        """Draw the result of `sweep_groups`, and the values in the cell nearest to m and r."""
        selection = {dim: value for dim, value in (("m", m), ("r", r)) if dim in effects.dims}
        cell = effects.sel(selection, method="nearest")
        groups, subjects = (cell[name].values.tolist() for name in ("group", "subject"))
        order = list(dict.fromkeys(groups))
        width = 0.3 * ROW_WIDTH
        names = short_names(order, width)
        self._draw_map(effects, cell, names)
        statements = []
        for panel, prefix in ((self._cell, ""), (self._sd, "sd_")):
            effect, low, high, p = (
                float(cell[prefix + statistic]) for statistic in ("effect", "low", "high", "pvalue")
            )
            values, contrast = cell[f"{prefix}points"], cell[f"{prefix}contrast"].item()
            points = Points(
                values.values, groups, subjects, order, bool(cell.paired), values.attrs,
                GroupDifference(contrast, effect, p),
            )  # fmt: skip
            draw_points(panel, points, width)
            statements.append(
                f"{contrast} with probability {_effect_text(effect, low, high)}, {format_pvalue(p)}"
                if contrast
                else "no test"
            )
        settings = "".join(f", {dim} = {cell[dim].item():g}" for dim in selection)
        significant = effects["pvalue"].values <= 0.05
        signs = set(np.sign(effects["effect"].values[significant] - 0.5))
        directions_differ = len(signs) > 1 and len(set(groups)) == 2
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
                letter_key(names),
                " Stars mark cells that omit undefined values, not significance. "
                "Any hollow dots are unpaired."
                if has_undefined
                else "",
            ),
            captions.warning(self.reword(effects.attrs["caution"])),
        )
