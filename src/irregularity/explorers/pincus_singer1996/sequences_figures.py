"""Figures of the ApEn deficits of the prefixes of long sequences."""

from typing import Any

import numpy as np
import xarray as xr

from irregularity.explorers.pincus_singer1996.strings_figures import APEN_KEY
from irregularity.plots import captions, theme, traces
from irregularity.plots.figure import Figure
from irregularity.plots.panel import Panel

MIN_DEFICIT = 1e-9


def deficit_panel(height: int, legend_rows: int = 1) -> Panel:
    """Make a panel with logarithmic axes for deficits."""
    return Panel("", "length N", "deficit (nats)", height=height, log="xy", legend_rows=legend_rows)


def draw_deficit(
    panel: Panel, deficit: xr.DataArray, legend: str | None, colour: str = theme.BLUE, **style: Any
) -> None:
    """Draw one deficit against N. The line leaves the bottom of the panel where it is 0."""
    n = deficit["N"].values
    panel.line(n, deficit.values.clip(MIN_DEFICIT / 10), legend, colour, **style)
    panel.x.limit(n[0], n[-1])
    panel.y.limit(MIN_DEFICIT, 2)


def draw_iterated_logarithm(panel: Panel, deficits: xr.Dataset) -> None:
    """Draw the rate at which the deficits of coin tosses fall."""
    rate = deficits["iterated_logarithm"].values
    panel.line(deficits["N"].values, rate, "ln ln N / N", theme.INK, line_dash="dashed")


def draw_lower_bound(panel: Panel, deficits: xr.Dataset, beta: float) -> None:
    """Draw the function g(N) of Theorem 3."""
    n = deficits["N"].values[[0, -1]]
    panel.line(n, n**-beta, "g(N)", theme.VERMILION, line_dash="dotted")


def _draw_deficits(panel: Panel, deficits: xr.Dataset) -> captions.Html:
    colours = (theme.SKY, theme.GREEN, theme.ORANGE)
    for m, colour in enumerate(colours[: deficits.sizes["m"]]):
        draw_deficit(panel, deficits["deficit"][m], f"m = {m}", colour, line_width=1)
    draw_deficit(panel, deficits["De"], "De")
    draw_iterated_logarithm(panel, deficits)
    panel.label(deficits.attrs.get("title", "Deficits"))
    inexact_orders = deficits["m"].values[~deficits["exact"].values[:, -1]]
    return captions.join(
        captions.paragraph(
            f"At N = {deficits['N'].values[-1]:,}, ",
            captions.bold(f"De = {deficits['De'].values[-1]:.3g}"),
            f", the largest deficit for m = 0 to {deficits['m_crit'].values[-1]} "
            "(fewer at small N).",
        ),
        captions.note(
            APEN_KEY,
            "A deficit is how far ApEn falls short of the highest that N digits allow. A deficit "
            "of 0 is off the plot. The dashed line is a yardstick for random digits. ",
            f"From m = {inexact_orders[0]} on, the highest is taken as ln {deficits.letters}."
            if len(inexact_orders)
            else "",
        ),
    )


def _length_ticks(n: int) -> tuple[list[int], list[str]]:
    """Return three ticks and their labels, so that seven-digit numbers fit a half-width panel."""
    positions = [0, n // 2, n]
    return positions, [f"{position:,}" for position in positions]


class DeficitFigure(Figure):
    """The deficit at each order and its maximum De against N, with the rate ln ln N / N."""

    def __init__(self) -> None:
        self._panel = deficit_panel(350)
        super().__init__([self._panel])

    def draw(self, deficits: xr.Dataset, beta: float | None, **_: xr.DataArray) -> str:
        """Draw `binary.deficits`, and g(N) if Theorem 3 was applied."""
        caption = _draw_deficits(self._panel, deficits)
        if beta is None:
            return caption
        draw_lower_bound(self._panel, deficits, beta)
        return captions.join(
            caption,
            captions.note("Theorem 3 turns some 1s into 0s, to keep De above g(N) for large N."),
        )


class DesignFigure(Figure):
    """A designed number's running sum, beside its deficits."""

    def __init__(self) -> None:
        self._sum = Panel(
            "Running sum", "length N", "ones minus zeros", height=325, legend_rows=2, pixels=350
        )
        self._deficits = deficit_panel(325, legend_rows=2)
        super().__init__([self._sum, self._deficits])

    def draw(self, bits: xr.DataArray, running_sum: xr.DataArray, deficits: xr.Dataset) -> str:
        """Draw `binary.running_sum` and `binary.deficits`."""
        sums = running_sum.values
        self._sum.ticks("x", *_length_ticks(len(sums)))
        self._sum.horizontal_line(0, None, theme.GREY)
        self._sum.x.limit(0, 1.08 * len(sums))
        traces.decimated_line(self._sum, running_sum["N"].values, sums, line_width=1)
        changes = np.count_nonzero(np.diff(sums[sums != 0] > 0))
        return captions.join(
            captions.paragraph(
                f"The bits are {''.join(map(str, bits.values[:20]))}… Ones outnumber zeros "
                f"{(sums > 0).mean():.0%} of the time, and the lead changes {changes:,} times."
            ),
            captions.note(
                "In a normal number, all patterns of one length become equally common. This number "
                "joins irregular blocks of growing length L, which can be negated (0s and 1s "
                "swapped). Each block can be followed by a spike (a run of 1s, then as many 0s), "
                "by saw teeth (short runs of 1s and 0s in turn) and by bias (extra 1s)."
            ),
            _draw_deficits(self._deficits, deficits),
        )
