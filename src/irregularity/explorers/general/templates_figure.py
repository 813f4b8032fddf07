"""The figure of a template, its tolerance of ±r, and its matches in a short series."""

from typing import Any

import numpy as np
import xarray as xr

from irregularity.plots import captions, theme
from irregularity.plots.figure import Figure
from irregularity.plots.panel import Panel
from irregularity.runtime.arrays import FloatArray, IntArray

HALF_WIDTH = 0.3
MAX_FRACTIONS_LISTED = 12  # this many fit on one line of the caption
RING_STYLE: dict[str, Any] = {"size": 19, "fill_color": None, "line_width": 2.5, "tips": ()}
STRIPES: dict[str, Any] = theme.HATCH | {"hatch_color": "white"}


def template_segments(
    values: FloatArray, starts: IntArray, length: int
) -> tuple[FloatArray, FloatArray]:
    """Return the x and y of the templates at ``starts``, each followed by NaN to break the line."""
    samples = starts[:, None] + np.arange(length)
    breaks = np.full((len(starts), 1), np.nan)
    return np.hstack([samples, breaks]), np.hstack([values[samples], breaks])


def tolerance_boxes(x: IntArray, y: FloatArray, r: float) -> tuple[Any, ...]:
    """Return the sides of a box that reaches ``r`` above and below each point."""
    return x - HALF_WIDTH, x + HALF_WIDTH, y - r, y + r


class TemplateFigure(Figure):
    """A series with one template's matches highlighted, above every template's match counts."""

    def __init__(self) -> None:
        self.series = Panel("", "sample", "value", height=250, zoom=None)
        self.counts = Panel(
            "Matches of every template, itself included", "template, by its first sample",
            "matches", height=160, share_x=self.series, zoom=None,
        )  # fmt: skip
        super().__init__([self.series], [self.counts])

    def draw(self, working: xr.Dataset, template: int) -> str:
        """Draw the result of `template_matches`, and highlight one template."""
        self._draw_series(working, template)
        counts = working["matches"].values
        m = int(working["m"])
        length = working["x"].size
        self.counts.strips(template - 0.5, template + 0.5, cursor=True)
        for extra_length, (colour, style) in enumerate(((theme.BLUE, {}), (theme.GREEN, STRIPES))):
            x = np.arange(counts.shape[1]) + (extra_length - 0.5) * HALF_WIDTH
            self.counts.bars(
                x, counts[extra_length], f"length {m + extra_length}", colour, HALF_WIDTH, **style
            )
        self.counts.y.limit(0, max(counts.max(), 4) + 0.5)
        self.counts.ticks("y", range(0, length + 1, counts.max() // 4 + 1))
        for panel in (self.series, self.counts):
            panel.ticks("x", range(0, length, length // 25 + 1))
        return self._caption(working)

    def _draw_series(self, working: xr.Dataset, template: int) -> None:
        panel, values = self.series, working["x"].values
        m, r = int(working["m"]), float(working["r"])
        samples = np.arange(len(values))
        matches_at_m, matches_at_next = working["match"].values[:, template]
        starts = np.flatnonzero(matches_at_m)
        extendable = starts[starts + m < len(values)] if template + m < len(values) else starts[:0]
        boxes = tolerance_boxes(starts[:, None] + np.arange(m), values[template : template + m], r)
        panel.boxes(boxes, "template ± r", theme.SKY, fill_alpha=0.3)
        boxes = tolerance_boxes(extendable + m, values[min(template + m, len(values) - 1)], r)
        panel.boxes(boxes, "next sample ± r", theme.ORANGE, fill_alpha=0.2, line_color=theme.ORANGE)
        panel.line(samples, values, None, theme.GREY, line_width=1, tips=())
        panel.dots(samples, values, None, theme.GREY)
        for highlighted, name, colour, marker in (
            (starts[starts != template], "match", theme.BLUE, "circle"),
            (np.array([template]), "template", theme.INK, "square"),
        ):
            panel.line(
                *template_segments(values, highlighted, m), None, colour, line_width=3, tips=()
            )
            panel.dots(
                *template_segments(values, highlighted, m),
                name,
                colour,
                size=12,
                marker=marker,
                tips=(),
            )
        still_matching, diverging = (
            extendable[matches_at_next[extendable]] + m,
            extendable[~matches_at_next[extendable]] + m,
        )
        panel.dots(still_matching, values[still_matching], "stays in", theme.GREEN, **RING_STYLE)
        panel.dots(
            diverging, values[diverging], "falls out", theme.VERMILION, marker="x", **RING_STYLE
        )
        panel.label(f"Matches of one template, with m = {m} and r = {r:g}")
        panel.x.limit(-0.7, len(values) - 0.3)
        panel.y.fit([values.min() - r, values.max() + r])

    @staticmethod
    def _caption(working: xr.Dataset) -> str:
        """Write out the sums that lead from the counts to ApEn."""
        lengths, phi = working["length"].values, working["phi"].values
        lines = []
        for length, counts, mean in zip(lengths, working["matches"].values, phi, strict=True):
            fractions = [f"{count}/{np.count_nonzero(counts)}" for count in counts if count]
            listed = ", ".join(fractions[:MAX_FRACTIONS_LISTED])
            if len(fractions) > MAX_FRACTIONS_LISTED:
                listed += ", …"
            lines.append(
                captions.paragraph(f"Φ({length}) = mean of ln({listed}) = {captions.number(mean)}")
            )
        result = (
            f"ApEn = Φ({lengths[0]}) − Φ({lengths[1]}) = {captions.number(working['apen'])} nats"
        )
        return captions.join(*lines, captions.paragraph(captions.bold(result)))
