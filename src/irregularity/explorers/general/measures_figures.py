"""Figures that compare measures, or scales."""

from typing import Any

import numpy as np
import xarray as xr

from irregularity.engine.registry import MEASURES
from irregularity.plots import captions, theme, traces
from irregularity.plots.figure import Figure
from irregularity.plots.panel import Panel
from irregularity.runtime.arrays import FloatArray

MAX_PERCENT = 150  # the axis stops here, so that one large change does not flatten the others
MARKERS: list[dict[str, Any]] = [
    *({"marker": marker} for marker in theme.MARKERS),
    {"marker": "circle", "fill_color": "white"},
]


class ScalesFigure(Figure):
    """A multiscale entropy curve, with that of the shuffled series."""

    def __init__(self) -> None:
        self._panel = Panel("", "scale (samples averaged)", "", height=340)
        super().__init__([self._panel])

    def show(self, **results: Any) -> str:
        """Redraw, without the shuffled copy's attributes, which mark data as simulated."""
        del results["shuffled"]
        return super().show(**results | {"by_chance": results["by_chance"].values.ravel()})

    def draw(
        self, curve: xr.DataArray, index: xr.DataArray, by_chance: FloatArray, remark: str
    ) -> str:
        """Draw two results of `multiscale_entropy`, and report the first's complexity index."""
        panel, scales = self._panel, curve["scale"].values
        panel.line(
            scales,
            by_chance,
            "the same values, shuffled",
            theme.GREY,
            line_dash="dashed",
        )
        panel.line(scales, curve, "the series", name="curve")
        panel.dots(scales, curve)
        panel.ticks("x", scales if len(scales) <= 20 else scales[1::2])
        title = curve.attrs["long_name"]
        if curve.attrs["refined"]:
            title = f"refined {title}"
        elif curve.attrs["composite"]:
            title = f"composite {title}"
        y_label = MEASURES[curve.attrs["measure"]].short_title
        if curve.units != "1":
            y_label += f" ({curve.units})"
        panel.label(title[0].upper() + title[1:], y=y_label)
        panel.x.fit(scales)
        not_finite = int((~np.isfinite(curve)).sum())
        return captions.join(
            captions.paragraph(
                captions.bold(f"The complexity index is {captions.number(index)}"),
                f", the solid curve's sum over scales 1 to {scales[-1]}. "
                "The dashed curve sums to "
                f"{captions.number(by_chance.sum())}.",
                f" At {not_finite} of the scales the value is not finite, and is not drawn."
                if not_finite > 0
                else "",
            ),
            captions.note(
                remark,
                "At the largest scale, averaging leaves a series of "
                f"{curve.attrs['samples'] // scales[-1]:,} values.",
            ),
        )


class RobustnessFigure(Figure):
    """A flawed signal, each measure's change as the flaw grows, and its change at one amount."""

    def __init__(self) -> None:
        self.signal = Panel("", "sample", "", height=145, zoom="width", pixels=900)
        self.curves = Panel(
            "Median move at each amount", "", "", height=250, zoom=None, legend_rows=0
        )
        self.bars = Panel("", "", "", height=250, zoom=None, legend_rows=0)
        super().__init__([self.signal] * 2, [self.curves, self.bars], widths=(4, 5))

    def draw(self, signal: xr.Dataset, compared: xr.Dataset) -> str:
        """Draw the results of `robustness.spoil` and `robustness.compare`."""
        samples, amounts = signal["sample"].values, compared["amount"]
        traces.decimated_line(
            self.signal, samples, signal["clean"], "original", "#BBBBBB", line_width=3
        )
        legend = f"with simulated {signal.flaw}"
        traces.decimated_line(
            self.signal, samples, signal["spoilt"], legend, theme.INK, line_width=1
        )
        self.signal.label(
            str(signal.attrs.get("title", "Signal")),
            y=theme.axis_label(signal["clean"].attrs, "value"),
        )
        names = [
            MEASURES[name].short_title.removesuffix(" entropy")
            for name in compared["measure"].values
        ]
        column = amounts.values.tolist().index(signal.amount)
        moved = compared["moved"].values
        with np.errstate(invalid="ignore"):  # the median of inf and -inf is NaN
            medians = np.median(moved, axis=-1)
        looks = zip(names, (*theme.COLOURS, theme.GREY), MARKERS, strict=True)
        for row, (name, colour, marker) in enumerate(looks):
            tips = [(name, f"@y{theme.TOOLTIP_FORMAT}%")]
            self.curves.line(np.arange(len(amounts)), medians[row], None, colour, tips=tips)
            self.curves.dots(np.arange(len(amounts)), medians[row], None, colour, tips=(), **marker)
            if np.isfinite(median := medians[row, column]):
                self.bars.boxes(
                    (0, median, -row - 0.35, -row + 0.35), None, colour, fill_alpha=0.45
                )
                ends = {
                    "x0": moved[row, column].min(),
                    "x1": moved[row, column].max().clip(max=1e6),
                }
                self.bars.draw("segment", ends | {"y0": -row, "y1": -row}, line_color=theme.INK)
                # The bars are the curves' legend, so each carries its curve's marker.
                end = np.clip(median, -MAX_PERCENT, MAX_PERCENT)
                self.bars.dots(end, -row, None, colour, size=10, tips=(), **marker)
                if abs(median) > MAX_PERCENT:
                    self.bars.text(
                        np.sign(median) * MAX_PERCENT / 2,
                        -row,
                        f"{median:,.0f}: off the scale",
                        text_font_size="12px",
                        background_fill_color="white",
                    )
            else:
                reason = (
                    " no finite value"
                    if compared["tells"][row]
                    else " cannot tell it from shuffled"
                )
                self.bars.text(0, -row, reason, theme.GREY, text_align="left")
        finite = np.append(medians[np.isfinite(medians)], [0, 100]).clip(-MAX_PERCENT, MAX_PERCENT)
        low, high = finite.min() - 8, finite.max() + 8
        self.curves.horizontal_line([0, 100], color=theme.GREY)
        self.curves.vertical_line(column, cursor=True)
        self.curves.y.limit(low, high)
        self.curves.x.fit([0, len(amounts) - 1])
        self.curves.ticks("x", range(len(amounts)), [f"{amount:g}" for amount in amounts.values])
        self.curves.label(x=theme.axis_label(amounts.attrs, ""), y="move (%)")
        self.bars.vertical_line([0, 100], color=theme.GREY, line_dash="dashed")
        self.bars.x.limit(low, high)
        self.bars.y.limit(0.4 - len(names), 0.6)
        self.bars.ticks("y", -np.arange(len(names)), names)
        self.bars.label(
            f"Median and range at {signal.amount:g} {amounts.units}".replace(" %", "%"),
            x="move (%): 0 is the original, 100 is as if shuffled",
        )
        return captions.join(
            captions.paragraph(_describe_extremes(names, np.abs(moved[:, column]), signal.amount)),
            captions.note(
                f"The flaw is added {moved.shape[-1]} times. Curves and bars show the median "
                "move, and thin lines run from the lowest to the highest. Shuffling the series "
                "moves a measure by +100%, so a negative move goes the opposite way. The ranking "
                "uses the median of the moves' absolute sizes, so it can differ from the bars. All "
                "measures use their default settings."
            ),
        )


def _describe_extremes(names: list[str], changes: FloatArray, amount: float) -> str:
    """Name the most and the least robust measure, by the median size of their changes."""
    medians = np.median(changes, axis=-1)
    ranked = [row for row in np.argsort(medians) if np.isfinite(medians[row])]
    if not ranked:
        return "No measure distinguishes this series from a shuffled copy, so none can be judged."
    if not amount:
        return "With no flaw added, no measure changes. Increase the amount."
    best, worst = (
        f"{names[row]} (absolute move {medians[row]:,.0f}%)" for row in (ranked[0], ranked[-1])
    )
    return captions.join(captions.bold(f"Most robust here: {best}"), f". Least robust: {worst}.")
