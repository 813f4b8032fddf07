"""The figures of the matching pairs that sample entropy counts."""

from typing import Any

import numpy as np
import xarray as xr

from irregularity.explorers.general.templates_figure import (
    RING_STYLE,
    STRIPES,
    template_segments,
    tolerance_boxes,
)
from irregularity.plots import captions, theme
from irregularity.plots.figure import Figure
from irregularity.plots.panel import Panel
from irregularity.runtime.arrays import IntArray

HEIGHT = 310
LABEL_STYLE: dict[str, Any] = {"text_font_style": "bold", "background_fill_color": "white"}
ABOVE: dict[str, Any] = LABEL_STYLE | {"text_baseline": "bottom", "y_offset": -9}
BELOW: dict[str, Any] = LABEL_STYLE | {"text_baseline": "top", "y_offset": 9}


def _series_panel() -> Panel:
    return Panel("", "sample", "value", height=HEIGHT, zoom=None, legend_rows=0)


def _draw_comparison(panel: Panel, pairs: xr.Dataset, template: int, others: IntArray) -> None:
    """Draw the series, with a template's tolerance boxes copied onto the ``others``."""
    values, m, r = pairs["x"].values, int(pairs["m"]), float(pairs["r"])
    samples = np.arange(len(values))
    compared = others[:, None] + np.arange(m + 1)
    targets = values[template : template + m + 1]
    panel.boxes(tolerance_boxes(compared[:, :m], targets[:m], r), None, theme.SKY, fill_alpha=0.35)
    next_boxes = tolerance_boxes(compared[:, m], targets[m], r)
    panel.boxes(next_boxes, None, theme.GREEN, fill_alpha=0.12, line_color=theme.GREEN)
    panel.line(samples, values, None, theme.GREY, line_width=1, tips=())
    panel.dots(samples, values, None, theme.GREY)
    for starts, colour, marker in (
        (others, theme.BLUE, "circle"),
        (np.array([template]), theme.INK, "square"),
    ):
        segments = template_segments(values, starts, m)
        style: dict[str, Any] = {"size": 13, "marker": marker, "tips": ()}
        panel.line(*segments, None, colour, line_width=4, tips=())
        panel.dots(*segments, None, colour, **style)
        panel.dots(starts + m, values[starts + m], None, colour, fill_color="white", **style)
    outside = compared[np.abs(values[compared] - targets) > r]
    panel.dots(outside, values[outside], None, theme.VERMILION, marker="x", **RING_STYLE)
    panel.ticks("x", range(0, len(values), len(values) // 16 + 1))
    panel.x.limit(-0.8, len(values) - 0.2)
    margin = r + 0.17 * (np.ptp(values) + 2 * r)  # leaves room for the labels
    panel.y.limit(values.min() - margin, values.max() + margin)


def _label_template(panel: Panel, pairs: xr.Dataset, start: int, text: str) -> None:
    """Write a label below a template."""
    m = int(pairs["m"])
    panel.text(start + (m - 1) / 2, pairs["x"].values[start : start + m].min(), text, **BELOW)


class SlidingTemplateFigure(Figure):
    """A template and its later matches, beside the running totals B and A."""

    def __init__(self) -> None:
        self.series = _series_panel()
        self.totals = Panel("", "", "pairs", height=HEIGHT, zoom=None, legend_rows=0)
        self.totals.hide()
        self.totals.axes["y"].is_visible = False
        self.totals.ticks("x", [0, 1], ["B", "A"])
        super().__init__([self.series, self.totals], widths=(4, 1))

    def draw(self, pairs: xr.Dataset, template: int) -> str:
        """Draw the result of `matching_pairs`, counted as far as one template."""
        m, r = int(pairs["m"]), float(pairs["r"])
        is_later = np.arange(pairs.sizes["other"]) > template
        matches, survivors = map(np.flatnonzero, pairs["match"].values[:, template] & is_later)
        targets = pairs["x"].values[template : template + m + 1]

        panel = self.series
        _draw_comparison(panel, pairs, template, matches)
        _label_template(panel, pairs, template, "template")
        panel.text(matches + (m - 1) / 2, targets[:m].min() - r, "B + 1", theme.BLUE, **BELOW)
        panel.text(survivors + m, targets[m] + r, "A + 1", theme.GREEN, **ABOVE)
        panel.label(f"Template {template} and its later matches, with boxes of ± {r:g}")

        panel = self.totals
        b, a = (int(pairs[name][template]) for name in "BA")
        panel.bars(0, b, None, theme.BLUE)
        panel.bars(1, a, None, theme.GREEN, **STRIPES)
        panel.text([0, 1], [b, a], [str(b), str(a)], text_font_size="20px", **ABOVE)
        entropy = captions.number(pairs["sampen"])
        panel.label("Pairs so far" if is_later.any() else f"ln(B/A): {entropy}")
        panel.x.limit(-0.6, 1.6)
        panel.y.limit(0, 1.25 * max(int(pairs["B"][-1]), 1))

        if is_later.any():
            noun = "template" if len(matches) == 1 else "templates"
            return captions.paragraph(
                f"B counts the pairs of templates that match for m = {m} samples, and A those "
                "that also match at the next sample (hollow). ",
                captions.bold(
                    f"Template {template} matches {len(matches)} later {noun}, so it adds "
                    f"{len(matches)} to B and {len(survivors)} to A."
                ),
            )
        return captions.paragraph(
            "This is the last template that has a next sample, so every pair has been counted. ",
            captions.BREAK,
            captions.bold(f"SampEn = ln(B/A) = ln({b}/{a}), which is {entropy}."),
        )


class MatchMatrixFigure(Figure):
    """The matrix of matching templates, beside the series with one cell's two templates."""

    def __init__(self) -> None:
        self.matrix = Panel(
            "",
            "template j",
            "template i",
            height=HEIGHT,
            zoom=None,
            legend_rows=2,
            equal_aspect=True,
        )
        self.matrix.hide()
        self.series = _series_panel()
        super().__init__([self.matrix, self.series], widths=(1, 2))

    def draw(self, pairs: xr.Dataset, i: int, j: int) -> str:
        """Draw the result of `matching_pairs`, and mark the cell in row ``i`` and column ``j``."""
        self._draw_matrix(pairs, i, j)
        panel, values, m, r = self.series, pairs["x"].values, int(pairs["m"]), float(pairs["r"])
        _draw_comparison(panel, pairs, i, np.array([j]))
        _label_template(panel, pairs, i, f"i = {i}")
        top = max(values[j : j + m].max(), values[i : i + m].max() + r)
        panel.text(j + (m - 1) / 2, top, f"j = {j}", theme.BLUE, **ABOVE)
        panel.label(f"Template j, with boxes of ± {r:g} around the values of template i")
        return captions.paragraph(self._explain(pairs, i, j), captions.live_only(" Tap any cell."))

    def _draw_matrix(self, pairs: xr.Dataset, i: int, j: int) -> None:
        def cells(rows: Any, columns: Any) -> tuple[Any, ...]:
            return columns - 0.5, columns + 0.5, rows - 0.5, rows + 0.5

        panel, count = self.matrix, pairs.sizes["template"]
        short, long = pairs["match"].values
        panel.boxes(cells(*np.indices(short.shape)), fill_color=None, line_color=theme.PALE)
        for is_filled, legend, colour in (
            (np.triu(short & ~long, 1), "B only", theme.SKY),
            (np.triu(long, 1), "B and A", theme.BLUE),
            (np.tril(short), "not counted", theme.PALE),
        ):
            panel.boxes(cells(*np.nonzero(is_filled)), legend, colour, line_color="white")
        panel.boxes(cells(i, j), fill_color=None, line_color=theme.VERMILION, line_width=3)
        panel.label(f"Matches: B = {int(pairs['B'][-1])}, A = {int(pairs['A'][-1])}")
        for name, axis_range in (("x", panel.x), ("y", panel.y)):
            panel.ticks(name, range(0, count, count // 12 + 1))
            axis_range.limit(-0.6, count - 0.4)

    @staticmethod
    def _explain(pairs: xr.Dataset, i: int, j: int) -> str:
        """Say whether a pair of templates is counted, and why."""
        if i == j:
            return "Every template matches itself, and SampEn does not count these self-matches."
        values, m, r = pairs["x"].values, int(pairs["m"]), float(pairs["r"])
        differences = np.abs(values[i : i + m + 1] - values[j : j + m + 1])
        in_b, in_a = pairs["match"].values[:, i, j]
        distance = f"The largest difference between templates {i} and {j} is "
        distance += f"{differences[:m].max():g}, which is"
        if not in_b:
            return f"{distance} more than r = {r:g}, so they do not match."
        if j < i:
            return (
                f"{distance} within r = {r:g}, so they match. Each pair is counted only once, and "
                f"this one is counted in row {j}, column {i}."
            )
        return (
            f"{distance} within r = {r:g}, so the pair counts in B. Their next samples (hollow) "
            f"differ by {differences[m]:g}, so it {'also counts' if in_a else 'does not count'} "
            "in A."
        )
