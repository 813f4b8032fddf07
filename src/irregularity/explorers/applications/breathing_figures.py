"""The figure of heart rate and breathing, as the breathing is shifted in time."""

import numpy as np
import xarray as xr

from irregularity.explorers.applications.figure_parts import (
    ThreePanels,
    draw_rings,
    finding_caption,
    raw_panel,
    result_panel,
)
from irregularity.plots import captions, theme
from irregularity.plots.panel import Panel

SECONDS_SHOWN = 60
DELAY_LABEL = "delay of the breathing (s)"


def delay_panels() -> tuple[Panel, Panel]:
    """Make the two panels for `draw_delays`."""
    return (
        result_panel("Cross-ApEn", "cross-ApEn (nats)", DELAY_LABEL),
        result_panel("Linear correlation", "correlation", DELAY_LABEL),
    )


def draw_delays(entropy: Panel, correlation: Panel, shifted: xr.Dataset) -> None:
    """Draw the result of `shifted_breathing`."""
    for panel, name in ((entropy, "cross_apen"), (correlation, "correlation")):
        panel.line(shifted["shift"].values, shifted[name].values, None, theme.INK)
    entropy.y.limit(0, max(2.5, 1.1 * shifted["cross_apen"].values.max()))
    y_max = max(0.3, 1.1 * np.abs(shifted["correlation"].values).max())
    correlation.y.limit(-y_max, y_max)


class BreathingFigure(ThreePanels):
    """Both series, and their cross-ApEn and correlation at each shift."""

    def __init__(self) -> None:
        super().__init__(raw_panel("time (s)", "value (SD)", legend_rows=1), *delay_panels())

    def draw(self, block: xr.Dataset, shifted: xr.Dataset, shift: float) -> str:
        """Draw the results of `breathing_block` and `shifted_breathing`."""
        seconds = block["time"].values - block["time"].values[0]
        chest = np.roll(block["chest"].values, round(shift / seconds[1]))
        in_view = seconds <= SECONDS_SHOWN
        for values, name, colour, width in (
            (chest, "chest volume", theme.BLUE, 1),
            (block["heart_rate"].values, "heart rate", theme.VERMILION, 3),
        ):
            self.raw.line(seconds[in_view], values[in_view], name, colour, line_width=width)
        self.raw.x.limit(0, SECONDS_SHOWN)
        self.raw.label("Heart rate and breathing in sleep: the first minute of ten")
        draw_delays(self.left, self.right, shifted)
        selected = shifted.sel(shift=shift, method="nearest")
        entropy, correlation = shifted["cross_apen"].values, shifted["correlation"].values
        for panel, name in ((self.left, "cross_apen"), (self.right, "correlation")):
            draw_rings(panel, shift, float(selected[name]))
        low, high = (
            captions.number(extreme, 2) for extreme in (correlation.min(), correlation.max())
        )
        return finding_caption(
            block,
            f"Over all delays, cross-ApEn stays between {entropy.min():.2f} and "
            f"{entropy.max():.2f}.",
            f"The correlation ranges from {low} to {high}.",
            "",
            "Cross approximate entropy (cross-ApEn) looks for each heart rate pattern anywhere in "
            "the breathing, so it compares patterns and ignores their timing. Both series are in "
            "standard deviations (SD) from their means. Rings mark the delay shown on top.",
        )
