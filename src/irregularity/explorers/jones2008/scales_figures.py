"""Figures of entropy across scales: the cohorts of Fig. 2, and two kinds of noise."""

import numpy as np
import xarray as xr

from irregularity.explorers.jones2008.arrhythmia_figures import NOT_DIAGNOSTIC
from irregularity.plots import captions, theme
from irregularity.plots.figure import Figure
from irregularity.plots.layout import Tab
from irregularity.plots.panel import Panel

COHORT_COLOURS = (theme.BLUE, theme.VERMILION, theme.GREEN, theme.GREY)
BAR_WIDTH = 0.2


class CohortFigure(Figure):
    """Fig. 2 with every member's point, and multiscale entropy."""

    def __init__(self) -> None:
        self._gains = Panel(
            "Fig. 2: mean ± standard error",
            "level (blocks of 2^level beats)",
            "rH(1‖0) (bits)",
            height=355,
        )
        self._entropy = Panel(
            "Multiscale entropy at r = 0.15 SD: mean ± standard error",
            "scale (beats)",
            "SampEn (nats)",
            height=355,
        )
        super().__init__(
            Tab("rH, as in Fig. 2", [self._gains]), Tab("Multiscale entropy", [self._entropy])
        )

    def draw(self, cohorts: xr.Dataset, member: int) -> str:
        """Draw the result of `figure2`, and highlight one member."""
        levels, scales, groups = (cohorts[name].values for name in ("level", "scale", "group"))
        gains = cohorts["rH"].values
        names = cohorts["cohort"].values.tolist()
        row = member - 1  # the slider counts from 1
        dot_positions = np.empty_like(gains)
        for i, (name, colour) in enumerate(zip(names, COHORT_COLOURS, strict=True)):
            x = levels + (i - 1.5) * BAR_WIDTH
            cohort_gains = gains[groups == name]
            mean, error = cohorts["rH_mean"].values[i], cohorts["rH_error"].values[i]
            legend = f"{name} ({len(cohort_gains)})".replace("noise", "noise, simulated")
            self._gains.bars(x, mean, legend, colour, 0.9 * BAR_WIDTH, fill_alpha=0.45)
            dot_positions[groups == name] = (
                x + np.linspace(-0.3, 0.3, len(cohort_gains))[:, None] * BAR_WIDTH
            )
            self._gains.dots(
                dot_positions[groups == name], cohort_gains, None, colour, size=3, tips=()
            )
            self._gains.whiskers(x, mean - error, mean + error)
            mean, error = (
                cohorts[f"multiscale_entropy_{part}"].values[i] for part in ("mean", "error")
            )
            self._entropy.band(scales, mean - error, mean + error, None, colour)
            self._entropy.line(scales, mean, legend, colour)
        self._gains.dots(
            dot_positions[row],
            gains[row],
            None,
            theme.INK,
            fill_color=None,
            size=10,
            line_width=2,
            cursor=True,
        )
        self._entropy.line(
            scales,
            cohorts["multiscale_entropy"].values[row],
            None,
            theme.INK,
            line_dash="dotted",
            cursor=True,
        )
        self._entropy.y.fit(cohorts["multiscale_entropy"].values)
        self._gains.ticks("x", levels)
        return captions.join(
            captions.paragraph(
                "Each dot is one record. Circles mark ",
                captions.bold(cohorts["member"].values[row]),
                f" ({cohorts['kept'].values[row]:.0%} of its beat intervals remain "
                "after cleaning).",
            ),
            NOT_DIAGNOSTIC,
        )


class NoiseScalesFigure(Figure):
    """Multiscale entropy of white and 1/f noise."""

    def __init__(self) -> None:
        self._panel = Panel(
            "Multiscale entropy of two noises", "scale (samples)", "SampEn (nats)", height=385
        )
        super().__init__([self._panel])

    def draw(self, of_white: xr.DataArray, of_pink: xr.DataArray, **_: xr.DataArray) -> str:
        """Draw two results of `multiscale_entropy`."""
        for values, name, colour in (
            (of_white, "white", theme.BLUE),
            (of_pink, "1/f", theme.PURPLE),
        ):
            self._panel.line(values["scale"], values, name, colour)
            self._panel.dots(values["scale"], values, None, colour, size=5)
        self._panel.y.fit(np.append([of_white, of_pink], 0))
        not_finite = int(np.count_nonzero(~np.isfinite([of_white, of_pink])))
        return captions.paragraph(
            "Both noises are simulated. Averaging shrinks white noise, so its SampEn falls; "
            "1/f noise barely shrinks. ",
            f"{not_finite} values are left out: they are not finite, as too few templates match."
            if not_finite > 0
            else "",
        )
