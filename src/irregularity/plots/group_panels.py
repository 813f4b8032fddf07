"""Panels that compare groups: one point per subject, and the effect over m and r.

A live figure cannot wrap its text, so it passes a panel's ``width`` in pixels, and gets names that
are shortened to fit. Without a width, the names are written in full.
"""

import itertools
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from irregularity.plots import theme
from irregularity.plots.description import ColourScale
from irregularity.plots.heat_map import paint, unit_cells
from irregularity.plots.panel import Panel
from irregularity.runtime.arrays import BoolArray, FloatArray

GOLDEN_RATIO_STEP = (5**0.5 - 1) / 2  # jitters the points evenly, without random numbers
TITLE_CHARACTER_WIDTH, TICK_CHARACTER_WIDTH = 8.3, 6.5  # approximate widths, in pixels
MIN_LINE_LENGTH, MAX_LINE_LENGTH = 8, 26  # characters in a tick or an axis label
AXIS_WIDTH = 70  # pixels of a panel that its y axis and borders take
MAX_UPRIGHT_CHARACTERS = 36  # groups whose names need more than this are listed on the y axis
POINTS_NOTE = "Each point is one record or subject, and each bar is the median of a group."
EFFECT_PALETTE = theme.DIVERGING[45:-45]  # pale enough for text on it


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
    is_pairwise: bool = False

    def is_used(self) -> BoolArray:
        """Return which values a test uses. A paired test needs a value in each of its groups."""
        finite: BoolArray = np.isfinite(self.values)
        if not self.paired:
            return finite
        subjects = pd.factorize(np.array(self.subjects))[0]
        needed = 2 if self.is_pairwise else len(self.order)
        return finite & (np.bincount(subjects, finite)[subjects] >= needed)

    @property
    def label(self) -> str:
        """The axis label, with the quantity's name and units."""
        return theme.axis_label({k: v for k, v in self.attrs.items() if v != "1"}, "value")


def format_pvalue(pvalue: float) -> str:
    """Format a p-value, or say that no test was made."""
    return "no test" if np.isnan(pvalue) else f"p = {pvalue:.2g}"


def format_effect(effect: float, low: float, high: float) -> str:
    """Format an effect size with its interval."""
    return "none" if np.isnan(effect) else f"{effect:.2f} ({low:.2f} to {high:.2f})"


def short_names(order: Sequence[str], width: float) -> dict[str, str]:
    """Return the groups' names, or letters for them if they would not fit a title or the ticks."""
    fits_title = longest_contrast(order) + len("P()") <= _title_line_length(width)
    # A name may be shortened at its tick, but only if enough of it is left to recognise.
    fits_ticks = min(max(map(len, order)), MIN_LINE_LENGTH) <= _tick_line_length(order, width)
    return {name: name for name in order} if fits_title and fits_ticks else letter_names(order)


def longest_contrast(order: Sequence[str]) -> int:
    """Return the number of characters in the longest contrast of two groups, such as "b > a"."""
    return sum(sorted(map(len, order))[-2:]) + len(" > ")


def letter_names(order: Sequence[str]) -> dict[str, str]:
    """Return a letter for each group."""
    return {name: _letter(index) for index, name in enumerate(order)}


def _letter(index: int) -> str:
    """Return A to Z, and then AA, AB and so on."""
    repeats, last = divmod(index, 26)
    return (_letter(repeats - 1) if repeats else "") + chr(ord("A") + last)


def letter_key(names: Mapping[str, str]) -> str:
    """Return a sentence that explains the letters from `short_names`, if it chose any."""
    entries = [f"{letter} is {name}" for name, letter in names.items() if letter != name]
    return f"{'; '.join(entries)}." if entries else ""


def shorten_contrast(contrast: str, names: Mapping[str, str]) -> str:
    """Rewrite a contrast with the groups' short names. A name may itself contain " > "."""
    for higher, lower in itertools.permutations(names, 2):
        if contrast == f"{higher} > {lower}":
            return f"{names[higher]} > {names[lower]}"
    return contrast


def _title_line_length(width: float) -> int:
    return int((width - AXIS_WIDTH) / TITLE_CHARACTER_WIDTH)


def _tick_line_length(order: Sequence[str], width: float) -> int:
    room = (width - AXIS_WIDTH) / len(order)
    return int(np.clip(room / TICK_CHARACTER_WIDTH, 1, MAX_LINE_LENGTH))


def panel_title(points: Points, width: float) -> str:
    """Return a panel's title, in lines that fit ``width`` pixels so that no number is clipped."""
    columns = _title_line_length(width)
    lines = []
    if points.difference is None:
        return ""
    contrast, effect, pvalue = points.difference
    if np.isnan(effect):
        return "no test"
    probability = f"P({shorten_contrast(contrast, short_names(points.order, width))})"
    statement = f"{probability} = {effect:.2f}"
    test = format_pvalue(pvalue) if len(points.order) == 2 else f"overall {format_pvalue(pvalue)}"
    if len(f"{statement}, {test}") <= columns:
        lines.append(f"{statement}, {test}")
    else:
        lines += [statement] if len(statement) <= columns else [probability, f"= {effect:.2f}"]
        lines.append(test if len(test) <= columns else format_pvalue(pvalue))
    return "\n".join(lines)


def full_title(points: Points) -> str:
    """Return the effect and the p-value, with the groups' full names."""
    if points.difference is None:
        return ""
    contrast, effect, pvalue = points.difference
    if np.isnan(effect):
        return "no test"
    overall = "overall " if len(points.order) > 2 else ""
    return f"P({contrast}) = {effect:.2f}, {overall}{format_pvalue(pvalue)}"


def _shortened_name(name: str, short_name: str, columns: int) -> str:
    """Return a group's name in at most two lines of ``columns`` characters."""
    if columns < MIN_LINE_LENGTH:
        return short_name
    lines = [short_name, name]
    if short_name == name:
        lines = textwrap.wrap(name, columns, break_long_words=False)
        lines = [*lines[:1], " ".join(lines[1:])]
    # An ellipsis is about as wide as two letters, and neighbouring ticks need a space.
    lines = [line if len(line) <= columns else f"{line[: columns - 3]}…" for line in lines if line]
    return "\n".join(lines)


class _GroupSize(NamedTuple):
    """The numbers of a group's subjects that are compared, and that are left out."""

    compared: int
    undefined: int
    unpaired: int

    def in_words(self) -> list[str]:
        left_out = {"undefined": self.undefined, "unpaired": self.unpaired}
        reasons = [f"{count} {reason}" for reason, count in left_out.items() if count]
        return [f"n = {self.compared}", *reasons]

    def in_digits(self) -> list[str]:
        left_out = self.undefined + self.unpaired
        return [str(self.compared), f"({left_out})"] if left_out else [str(self.compared)]


def _narrow_ticks(
    order: Sequence[str], sizes: Sequence[_GroupSize], width: float
) -> tuple[list[str], str]:
    """Return the fullest tick labels that fit ``width`` pixels, and an axis label for them."""
    columns = _tick_line_length(order, width)
    names = [_shortened_name(*pair, columns) for pair in short_names(order, width).items()]
    has_left_out = any(size.undefined or size.unpaired for size in sizes)
    for describe, label in (
        (_GroupSize.in_words, ""),
        (_GroupSize.in_digits, "group, n (left out)" if has_left_out else "group, n"),
    ):
        counts = [describe(size) for size in sizes]
        if max(len(line) for lines in counts for line in lines) <= columns:
            pairs = zip(names, counts, strict=True)
            return ["\n".join([name, *lines]) for name, lines in pairs], label
    return names, "group"


def _full_tick(name: str, size: _GroupSize, is_sideways: bool) -> str:
    if not is_sideways:
        return "\n".join([name, *size.in_words()])
    # The spaces do not break, so that a count stays on one line.
    counts = ", ".join(count.replace(" ", "\N{NO-BREAK SPACE}") for count in size.in_words())
    return f"{name} ({counts})"


def _is_sideways(order: Sequence[str]) -> bool:
    """Return whether the groups' names are too long or too many for an x axis."""
    longest = max(len("n = 10"), *map(len, order))
    return len(order) * longest > MAX_UPRIGHT_CHARACTERS


def draw_points(panel: Panel, points: Points, width: float | None = None) -> None:
    """Draw one point per subject, with the median and the sample size of each group.

    A subject that a paired test leaves out is drawn hollow.
    """
    is_sideways = width is None and _is_sideways(points.order)
    across, along = ("y", "x") if is_sideways else ("x", "y")
    group_index = pd.Index(points.order).get_indexer(points.groups)
    finite = np.isfinite(points.values)
    subjects = np.array(points.subjects)
    subject_index = pd.factorize(subjects)[0]
    places = group_index + 0.5 * ((subject_index * GOLDEN_RATIO_STEP + 0.5) % 1 - 0.5)
    used = points.is_used()
    if points.paired:
        path = np.lexsort((group_index, subject_index))
        breaks = np.flatnonzero(np.diff(subject_index[path])) + 1
        paths = {
            axis: np.insert(column[path], breaks, np.nan)
            for axis, column in ((across, places), (along, np.where(finite, points.values, np.nan)))
        }
        panel.line(paths["x"], paths["y"], None, "#C8C8C8", line_width=1, tips=(), level="underlay")
    sizes = []
    for index in range(len(points.order)):
        members = group_index == index
        colour = theme.COLOURS[index % len(theme.COLOURS)]
        compared, unpaired = members & used, members & finite & ~used
        for mask, alpha in ((compared, 0.55), (unpaired, 0.0)):
            panel.draw(
                "scatter",
                {across: places[mask], along: points.values[mask], "who": subjects[mask]},
                tips=[("of", "@who"), ("value", f"@{along}{theme.TOOLTIP_FORMAT}")],
                name="points",
                size=8 if len(places) < 300 else 4,
                color=colour,
                fill_alpha=alpha,
            )
        if compared.any():
            median = np.median(points.values[compared])
            ends = {f"{across}0": index - 0.34, f"{across}1": index + 0.34}
            ends |= {f"{along}0": median, f"{along}1": median}
            panel.draw("segment", ends, line_color=theme.INK, line_width=2.5)
        sizes.append(_GroupSize(compared.sum(), (members & ~finite).sum(), unpaired.sum()))
    if width is None:
        ticks = [_full_tick(*pair, is_sideways) for pair in zip(points.order, sizes, strict=True)]
    else:
        ticks, panel.axes[across].label = _narrow_ticks(points.order, sizes, width)
    panel.ticks(across, range(len(ticks)), ticks)
    panel.axes[across].has_grid = False
    if is_sideways:
        panel.y.limit(len(ticks) - 0.4, -0.6)
    else:
        panel.x.limit(-0.6, len(ticks) - 0.4)
    panel.axes[along].label = points.label
    panel.label(full_title(points) if width is None else panel_title(points, width))


def points_of_cell(cell: xr.Dataset, prefix: str = "") -> Points:
    """Return the values in one cell of `sweep_groups`, or the SDs if ``prefix`` is "sd_"."""
    groups, subjects = (cell[name].values.tolist() for name in ("group", "subject"))
    values = cell[f"{prefix}points"]
    difference = GroupDifference(
        *(cell[prefix + name].item() for name in ("contrast", "effect", "pvalue"))
    )
    order = list(dict.fromkeys(groups))
    is_paired = bool(cell.attrs.get("paired"))
    return Points(values.values, groups, subjects, order, is_paired, values.attrs, difference)


def distinct_contrasts(effects: xr.Dataset) -> set[str]:
    """Return the contrasts, such as "b > a", in the cells of `sweep_groups`."""
    return set(effects["contrast"].values.ravel()) - {""}


def draw_effects(
    panel: Panel, scale: ColourScale, effects: xr.Dataset, names: Mapping[str, str]
) -> None:
    """Draw the effect of `sweep_groups` over m and r. ``names`` are written for the groups."""
    grid = effects["effect"].expand_dims([dim for dim in "mr" if dim not in effects.dims])

    def cells(variable: xr.DataArray) -> np.ndarray:
        return variable.broadcast_like(grid).transpose("r", "m").values

    values, contrasts = cells(grid), cells(effects["contrast"])
    has_undefined = cells(effects["points"].isnull().any("point"))
    distinct = distinct_contrasts(effects)
    x, y = unit_cells(values.shape[1]), unit_cells(values.shape[0])
    scale.fit_range("probability", np.array([0.0, 1.0]))
    paint(panel, scale, x, y, values, name="effects", explained=False)
    rows, columns = np.nonzero(np.isfinite(values))
    texts = []
    for row, column in zip(rows, columns, strict=True):
        text = f"{values[row, column]:.2f}" + ("*" if has_undefined[row, column] else "")
        if len(distinct) > 1:
            text = f"{shorten_contrast(contrasts[row, column], names)}\n{text}"
        texts.append(text)
    size = "11px" if len(distinct) > 1 else "13px"
    if panel.colour_bar is None:
        panel.text(columns, rows, texts, text_font_size=size, text_line_height=1.0)
    for axis, dim in (("x", "m"), ("y", "r")):
        ticks = np.ravel(effects[dim]).tolist() if dim in effects.coords else []
        panel.ticks(axis, range(len(ticks)), [f"{tick:g}" for tick in ticks])
        panel.axes[axis].label = f"no {dim}"
        if ticks:
            panel.axes[axis].label = theme.axis_label(effects[dim].attrs | {"long_name": dim}, dim)
    title = "P(each contrast)"
    if len(distinct) <= 1:
        title = f"P({shorten_contrast(distinct.pop(), names)})" if distinct else "no test"
    panel.label(title)
