"""A template, its tube of ±r, and its matches in a short series."""

import numpy as np
import xarray as xr

from irregularity.plots import captions, theme
from irregularity.plots.panel import Layer, Panel, grid
from irregularity.runtime.arrays import Floats, Ints

HALF_WIDTH = 0.3


def _runs(layer: Layer, values: Floats, starts: Ints, length: int) -> None:
    """Draw the runs of ``length`` samples from ``starts``, with a break after each."""
    samples = starts[:, None] + np.arange(length)
    breaks = np.full((len(starts), 1), np.nan)
    layer.show(x=np.hstack([samples, breaks]), y=np.hstack([values[samples], breaks]))


class TemplateFigure:
    """The series with one template's matches lit, above every template's counts."""

    def __init__(self) -> None:
        self.series = panel = Panel("", "sample", "value", height=310, zoom=None)
        self._tubes = panel.boxes("template ± r", theme.SKY, fill_alpha=0.3)
        self._next_tubes = panel.boxes(
            "next sample ± r", theme.ORANGE, fill_alpha=0.2, line_color=theme.ORANGE
        )
        self._line = panel.line(None, theme.GREY, (), line_width=1)
        self._match_lines = panel.line(None, theme.BLUE, (), line_width=3)
        self._template_line = panel.line(None, theme.INK, (), line_width=4)
        self._samples = panel.dots(None, theme.GREY)
        self._matches = panel.dots("match", theme.BLUE, (), size=11, name="matches")
        self._template = panel.dots("template", theme.INK, (), size=13, marker="square")
        ring = {"size": 19, "fill_color": None, "line_width": 2.5}
        self._stays = panel.dots("stays in", theme.GREEN, (), **ring)
        self._leaves = panel.dots("falls out", theme.VERMILION, (), marker="x", **ring)

        self.counts = bars = Panel(
            "Matches of every template, itself included", "template, by its first sample",
            "matches", height=200, share_x=panel, zoom=None,
        )  # fmt: skip
        self._chosen = bars.strips()
        tips = [("matches", "@top")]
        self._bars = [bars.boxes("", colour, tips) for colour in (theme.BLUE, theme.GREEN)]
        self.layout = grid((panel, 0, 0), (bars, 1, 0))

    def show(self, working: xr.Dataset, template: int) -> None:
        """Draw the result of `template_matches`, with ``template`` chosen."""
        values, m, r = working["x"].values, int(working["m"]), float(working["r"])
        samples = np.arange(len(values))
        self._line.show(x=samples, y=values)
        self._samples.show(x=samples, y=values)
        short, long = working["match"].values[:, template]
        starts = np.flatnonzero(short)
        for layer, length, lit in (
            (self._matches, m, starts[starts != template]),
            (self._match_lines, m, starts[starts != template]),
            (self._template, m, np.array([template])),
            (self._template_line, m, np.array([template])),
        ):
            _runs(layer, values, lit, length)

        going_on = starts[starts + m < len(values)] if template + m < len(values) else starts[:0]
        following = values[min(template + m, len(values) - 1)]
        for layer, x, y in (
            (self._tubes, starts[:, None] + np.arange(m), values[template : template + m]),
            (self._next_tubes, going_on + m, following),
        ):
            layer.show(left=x - HALF_WIDTH, right=x + HALF_WIDTH, bottom=y - r, top=y + r)
        for layer, ends in ((self._stays, long[going_on]), (self._leaves, ~long[going_on])):
            layer.show(x=going_on[ends] + m, y=values[going_on[ends] + m])
        self.series.label(f"Template {template}, with m = {m} and r = {r:g}")
        self.series.limit(x=(-0.7, len(values) - 0.3))
        self.series.fit_to("y", [values.min() - r, values.max() + r])

        counts = working["matches"].values
        for side, bars in enumerate(self._bars):
            left = np.arange(counts.shape[1]) + (side - 1) * HALF_WIDTH
            bars.show(left=left, right=left + HALF_WIDTH, bottom=0, top=counts[side])
            bars.rename(f"length {m + side}")
        self._chosen.show(x0=template - 0.5, x1=template + 0.5)
        self.counts.limit(y=(0, max(counts.max(), 4) + 0.5))
        self.counts.ticks("y", range(0, len(values) + 1, counts.max() // 6 + 1))
        for panel in (self.series, self.counts):
            panel.ticks("x", samples[:: len(values) // 25 + 1])

    @staticmethod
    def caption(working: xr.Dataset) -> str:
        """Write out the sums that lead from the counts to ApEn."""
        lengths, phi = working["length"].values, working["phi"].values
        lines = []
        for length, counts, mean in zip(lengths, working["matches"].values, phi, strict=True):
            shares = [f"{count}/{np.count_nonzero(counts)}" for count in counts if count]
            listed = ", ".join(shares[:16]) + ", …" * (len(shares) > 16)
            lines.append(
                captions.paragraph(f"Φ({length}) = mean of ln({listed}) = {captions.number(mean)}")
            )
        result = (
            f"ApEn = Φ({lengths[0]}) − Φ({lengths[1]}) = {captions.number(working['apen'])} nats"
        )
        return captions.join(*lines, captions.paragraph(captions.bold(result)))
