"""Panels that summarise groups over scales, over channels, or over both."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from irregularity.plots import theme
from irregularity.plots.description import ColourScale
from irregularity.plots.heat_map import paint, separate_cells, unit_cells
from irregularity.plots.panel import Panel
from irregularity.plots.study_values import SIGNIFICANCE_LEVEL, Curve, StudyValues
from irregularity.runtime.arrays import FloatArray, IntArray

MAX_NAMES = 22  # on one axis, which is what fits a journal's column
MAX_SCALE_TICKS = 10
GROUP_MARKERS = theme.MARKERS[:5]  # the others cannot be hollow, and resemble an asterisk
MAX_LABEL_LENGTH = 26  # characters
# These survive greyscale, and are pale enough for asterisks.
MAP_COLOURS = tuple(theme.SEQUENTIAL[index] for index in (75, 120, 165, 210, 255))
CURVE_HEIGHT, CHANNELS_HEIGHT, EFFECTS_HEIGHT, MAP_HEIGHT = 300, 200, 90, 280  # pixels
PAIR_HEIGHT, X_AXIS_HEIGHT = 18, 64

Cell = tuple[str, str]  # a column and a channel


class Summary(NamedTuple):
    """The values of the subjects that the tests use. The last axes are the group and the cell."""

    quartiles: FloatArray
    counts: IntArray


def summarise(study: StudyValues, cells: Sequence[Cell]) -> Summary:
    """Return each group's three quartiles and its size, in each cell."""
    quartiles = np.full((3, len(study.order), len(cells)), np.nan)
    counts = np.zeros(quartiles.shape[1:], np.int64)
    groups = np.array(study.groups)
    for index, cell in enumerate(cells):
        points = study.points(*cell)
        is_used = points.is_used()
        for group, name in enumerate(study.order):
            if len(sample := points.values[is_used & (groups == name)]):
                quartiles[:, group, index] = np.quantile(sample, (0.25, 0.5, 0.75))
                counts[group, index] = len(sample)
    return Summary(quartiles, counts)


def with_size(name: str, counts: IntArray) -> str:
    """Return a group's name with its size, or with the range of its sizes."""
    sizes = "–".join(map(str, dict.fromkeys((counts.min(), counts.max()))))
    return f"{name} (n = {sizes})"


def full_name(name: str, names: Mapping[str, str]) -> str:
    """Return a group's name, after any letter that stands for it elsewhere in the figure."""
    return name if names[name] == name else f"{names[name]}: {name}"


def _blocks(count: int) -> list[IntArray]:
    """Split the indices of ``count`` names evenly among as few axes as can show them all."""
    return np.array_split(np.arange(count), -(-count // MAX_NAMES))


def _asterisks(panel: Panel, x: ArrayLike, y: ArrayLike, pvalues: FloatArray) -> None:
    """Mark the positions whose p-values are significant."""
    x, y, pvalues = np.broadcast_arrays(x, y, pvalues)
    marked = pvalues <= SIGNIFICANCE_LEVEL
    columns = {"x": x[marked], "y": y[marked], "p": pvalues[marked]}
    style: dict[str, Any] = {"line_color": theme.INK, "line_width": 1}
    tips = [("p", "@p{0.[00000]}")]
    panel.draw("scatter", columns, None, tips, name="significant", marker="cross", size=7, **style)
    panel.draw("scatter", columns, marker="x", size=6.5, **style)


def _draw_groups(
    panel: Panel, study: StudyValues, summary: Summary, x: FloatArray, names: Mapping[str, str]
) -> None:
    """Draw the medians as markers. ``x`` has a row for each group."""
    for index, name in enumerate(study.order):
        colour = theme.COLOURS[index % len(theme.COLOURS)]
        panel.dots(
            x[index],
            summary.quartiles[1, index],
            with_size(full_name(name, names), summary.counts[index]),
            colour,
            name="medians",
            marker=GROUP_MARKERS[index % len(GROUP_MARKERS)],
            fill_color="white" if index % 2 else colour,
            line_width=1.3,
            size=6,
            tips=[("median", f"@y{theme.TOOLTIP_FORMAT}")],
        )


def _panel_below(above: Panel, frame_height: int) -> Panel:
    """Return an empty panel that takes over the x axis of the one above it."""
    height = frame_height + X_AXIS_HEIGHT
    below = Panel("", "", "", height=height, share_x=above, zoom="width", legend_rows=0)
    below.axes["x"] = axis = above.axes["x"]
    above.axes["x"] = replace(axis, label="", has_tick_labels=False)
    above.height -= X_AXIS_HEIGHT - PAIR_HEIGHT
    return below


def _add_tests(
    panel: Panel, study: StudyValues, cells: Sequence[Cell], x: FloatArray, names: Mapping[str, str]
) -> list[Panel]:
    """Mark the significant cells at the top of a panel, or in a row for each pair below it."""
    pvalues = np.array(
        [[study.outcome(*cell, pair).pvalue for cell in cells] for pair in study.pairs]
    )
    if not study.is_pairwise:
        if study.pairs:
            low, high = panel.y.limits
            _asterisks(panel, x, high + 0.02 * (high - low), pvalues[0])
            panel.y.limit(low, high + 0.08 * (high - low))
        return [panel]
    panels = [panel]
    separator = "–" if len(study.channels) > 1 else " vs "  # channels need all the width
    for block in _blocks(len(study.pairs)):
        strip = _panel_below(panels[-1], PAIR_HEIGHT * len(block))
        labels = [separator.join(names[name] for name in study.pairs[index]) for index in block]
        strip.ticks("y", block, labels)
        strip.y.limit(block[-1] + 0.6, block[0] - 0.6)
        strip.draw("hspan", {"y": block}, line_color=theme.PALE, level="underlay")
        _asterisks(strip, x, block[:, None], pvalues[block])
        panels.append(strip)
    return panels


def _axis_label(attrs: Mapping[str, str]) -> str:
    return theme.axis_label({key: value for key, value in attrs.items() if value != "1"}, "value")


def short_label(attrs: Mapping[str, str]) -> str:
    """Return a y label that is short enough for a small panel, whose title then has the name."""
    if len(label := _axis_label(attrs)) <= MAX_LABEL_LENGTH:
        return label
    is_entropy = "entropy" in attrs["long_name"]
    return _axis_label({**attrs, "long_name": "entropy" if is_entropy else "value"})


def curve_panels(
    study: StudyValues, curve: Curve, channel: str, names: Mapping[str, str]
) -> list[Panel]:
    """Draw each group's median over scale, in a band of its interquartile range."""
    cells = [(column, channel) for column in curve.columns]
    summary, x = summarise(study, cells), np.array(curve.scales, float)
    title = channel if len(study.channels) > 1 else ""
    panel = Panel(title, "scale", _axis_label(curve.attrs), height=CURVE_HEIGHT)
    for index, (low, median, high) in enumerate(summary.quartiles.swapaxes(0, 1)):
        colour = theme.COLOURS[index % len(theme.COLOURS)]
        dash = theme.DASHES[index % len(theme.DASHES)]
        panel.band(x, low, high, color=colour)
        panel.line(x, median, color=colour, line_dash=dash, line_width=1.6, tips=())
    _draw_groups(panel, study, summary, np.tile(x, (len(study.order), 1)), names)
    if np.ptp(x) < MAX_SCALE_TICKS:  # automatic ticks would fall between the scales
        panel.ticks("x", x)
    panel.x.fit(x)
    panel.y.fit(summary.quartiles)
    return _add_tests(panel, study, cells, x, names)


def _label_channels(panel: Panel, channels: Sequence[str]) -> None:
    panel.ticks("x", range(len(channels)), channels)
    panel.x.limit(-0.5, len(channels) - 0.5)
    panel.axes["x"].has_grid = False
    if all(map(str.isdigit, channels)):
        panel.label(x="channel")


def _shade_alternate_channels(panel: Panel, x: FloatArray) -> None:
    panel.strips(x[1::2] - 0.5, x[1::2] + 0.5, color="#F2F2F2")


def _effects_panel(
    above: Panel, study: StudyValues, cells: Sequence[Cell], names: Mapping[str, str]
) -> Panel:
    """Draw the effect in each channel with its interval, which shows what a paired test sees."""
    outcomes = [study.outcome(*cell, study.pairs[0]) for cell in cells]
    x = np.arange(len(cells), dtype=float)
    panel = _panel_below(above, EFFECTS_HEIGHT)
    _shade_alternate_channels(panel, x)
    panel.horizontal_line(0.5, color=theme.GREY)
    low, high = np.transpose([outcome.interval for outcome in outcomes])
    panel.whiskers(x, low, high)
    effects = [outcome.effect for outcome in outcomes]
    panel.label(y=_probability(study.order, names))
    panel.dots(x, effects, color=theme.INK, name="effects", marker="diamond", size=6)
    panel.ticks("y", (0, 0.5, 1))
    panel.y.limit(-0.08, 1.08)
    return panel


def _probability(pair: Sequence[str], names: Mapping[str, str]) -> str:
    return f"P({names[pair[1]]} > {names[pair[0]]})"


def channel_panels(study: StudyValues, column: str, names: Mapping[str, str]) -> list[Panel]:
    """Draw each group's median and interquartile range in each channel, above any effects."""
    cells = [(column, channel) for channel in study.channels]
    whole = summarise(study, cells)
    attrs = study.points(*cells[0]).attrs
    label = short_label(attrs)
    title = "" if label == _axis_label(attrs) else attrs["long_name"]
    count = len(study.order)
    offsets = 0.8 * (np.arange(count) - (count - 1) / 2) / count
    panels = []
    for block in _blocks(len(cells)):
        panel = Panel(title, "", label, height=CHANNELS_HEIGHT)
        summary = Summary(whole.quartiles[..., block], whole.counts[..., block])
        x = np.arange(len(block), dtype=float)
        _shade_alternate_channels(panel, x)
        for index, (low, _, high) in enumerate(summary.quartiles.swapaxes(0, 1)):
            colour = theme.COLOURS[index % len(theme.COLOURS)]
            panel.whiskers(x + offsets[index], low, high, color=colour)
        _draw_groups(panel, study, summary, x + offsets[:, None], names)
        _label_channels(panel, [study.channels[index] for index in block])
        panel.y.fit(whole.quartiles)
        shown = [cells[index] for index in block]
        panels += _add_tests(panel, study, shown, x, names)
        if study.has_one_contrast and column != "sd":
            panels.append(_effects_panel(panel, study, shown, names))
    return panels


def _map_panels(
    study: StudyValues,
    curve: Curve,
    title: str,
    scale: ColourScale,
    values: FloatArray,
    pvalues: FloatArray,
) -> list[Panel]:
    """Draw ``values[scale, channel]``, and mark the cells with significant ``pvalues``."""
    rows = np.arange(len(curve.scales))
    step = -(-len(rows) // MAX_SCALE_TICKS)
    panels = []
    for block in _blocks(len(study.channels)):
        panel = Panel(title, "", "scale", height=MAP_HEIGHT, zoom=None)
        # A colour bar would take the width that the channels' names need.
        edges = np.linspace(scale.low, scale.high, len(MAP_COLOURS) + 1)
        digits = max(0, 1 - int(np.floor(np.log10(edges[1] - edges[0]))))
        for low, high, colour in zip(edges[:-1], edges[1:], MAP_COLOURS, strict=True):
            panel.boxes([np.nan] * 4, f"{round(low, digits):g} to {round(high, digits):g}", colour)
        x, y = unit_cells(len(block)), unit_cells(len(rows))
        paint(
            panel,
            scale,
            x,
            y,
            values[:, block],
            [("scale", "@scales")],
            explained=False,
            scales=np.array(curve.scales)[:, None],
        )
        separate_cells(panel, x, y)
        _asterisks(panel, np.arange(len(block)), rows[:, None], pvalues[:, block])
        _label_channels(panel, [study.channels[index] for index in block])
        panel.ticks("y", rows[::step], curve.scales[::step])
        panels.append(panel)
    return panels


def map_panels(study: StudyValues, curve: Curve, names: Mapping[str, str]) -> list[Panel]:
    """Draw maps over channel and scale: each test's effect, or a table's group medians."""
    cells = [(column, channel) for column in curve.columns for channel in study.channels]
    shape = len(curve.columns), len(study.channels)
    measure = curve.attrs["long_name"]
    scale = ColourScale(MAP_COLOURS)
    panels = []
    if not study.pairs:
        summary = summarise(study, cells)
        scale.fit_range(_axis_label(curve.attrs), summary.quartiles[1])
        for name, medians, counts in zip(
            study.order, summary.quartiles[1], summary.counts, strict=True
        ):
            title = f"{scale.title}, median of {with_size(name, counts)}"
            untested = np.full(shape, np.nan)
            panels += _map_panels(study, curve, title, scale, medians.reshape(shape), untested)
    for pair in study.pairs:
        outcomes = [study.outcome(*cell, pair) for cell in cells]
        effects = np.reshape([outcome.effect for outcome in outcomes], shape)
        pvalues = np.reshape([outcome.pvalue for outcome in outcomes], shape)
        if len(compared := pair or study.order) == 2:
            title = f"{measure}: {_probability(compared, names)}"
        else:  # the two groups differ between cells, so a direction would mean nothing
            title = f"{measure}: P(higher > lower) for the groups furthest apart"
            effects, scale.low = np.maximum(effects, 1 - effects), 0.5
        panels += _map_panels(study, curve, title, scale, effects, pvalues)
    return panels
