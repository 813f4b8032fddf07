"""Figures of entropy across scales: the cohorts of Fig. 2, and two kinds of noise."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from irregularity.explorers.jones2008.arrhythmia_figures import NOT_DIAGNOSTIC
from irregularity.plots import captions, theme
from irregularity.plots.figure import Figure
from irregularity.plots.layout import Tab
from irregularity.plots.panel import Panel
from irregularity.runtime.arrays import FloatArray

COHORT_COLOURS = (theme.BLUE, theme.VERMILION, theme.GREEN, theme.GREY)
BAR_WIDTH = 0.2


class CohortLook(NamedTuple):
    """The styles of a cohort's bars and of its members' dots."""

    bars: Mapping[str, Any]
    dots: Mapping[str, Any]


COLOURED_LOOKS = tuple(
    CohortLook({"color": colour, "fill_alpha": 0.45}, {"color": colour})
    for colour in COHORT_COLOURS
)


def _cohort_legend(cohorts: xr.Dataset, name: str) -> str:
    count = np.count_nonzero(cohorts["group"].values == name)
    return f"{name} ({count})".replace("noise", "noise, simulated")


def draw_cohort_gains(
    panel: Panel, cohorts: xr.Dataset, looks: Sequence[CohortLook] = COLOURED_LOOKS
) -> FloatArray:
    """Draw each cohort's mean rH with its members' dots, and return the x of those dots."""
    levels, groups, gains = (cohorts[name].values for name in ("level", "group", "rH"))
    means, errors = cohorts["rH_mean"].values, cohorts["rH_error"].values
    centres = levels + (np.arange(len(means))[:, None] - 1.5) * BAR_WIDTH
    dot_positions = np.empty_like(gains)
    for i, (name, look) in enumerate(zip(cohorts["cohort"].values, looks, strict=True)):
        x, mean = centres[i], means[i]
        members = groups == name
        panel.bars(x, mean, _cohort_legend(cohorts, name), width=0.9 * BAR_WIDTH, **look.bars)
        dot_positions[members] = x + np.linspace(-0.3, 0.3, members.sum())[:, None] * BAR_WIDTH
        panel.dots(dot_positions[members], gains[members], size=3, tips=(), **look.dots)
    ends = {"x0": centres, "x1": centres, "y0": means - errors, "y1": means + errors}
    panel.draw("segment", ends, line_color="white", line_width=4)  # an outline, for dark bars
    panel.draw("segment", ends, line_color=theme.INK, line_width=2)
    panel.ticks("x", levels, [f"{level} ({2**level})" for level in levels])
    panel.label("Mean rH(1‖0) ± standard error", "level (beats in a block)", "rH(1‖0) (bits)")
    return dot_positions


def draw_cohort_entropies(panel: Panel, cohorts: xr.Dataset) -> None:
    """Draw each cohort's mean multiscale entropy, in a band of one standard error."""
    scales = cohorts["scale"].values
    for i, (name, colour) in enumerate(zip(cohorts["cohort"].values, COHORT_COLOURS, strict=True)):
        mean, error = (cohorts[f"multiscale_entropy_{key}"].values[i] for key in ("mean", "error"))
        panel.band(scales, mean - error, mean + error, None, colour)
        panel.line(scales, mean, None, colour)
        panel.dots(scales, mean, _cohort_legend(cohorts, name), colour, marker=theme.MARKERS[i])
    title = "Multiscale entropy at r = 0.15 SD: mean ± standard error"
    panel.label(title, "scale (beats)", "SampEn (nats)")


class CohortFigure(Figure):
    """Fig. 2 with every member's point, and multiscale entropy."""

    def __init__(self) -> None:
        self._gains, self._entropy = (Panel("", "", "", height=340) for _ in range(2))
        super().__init__(
            Tab("rH, as in Fig. 2", [self._gains]), Tab("Multiscale entropy", [self._entropy])
        )

    def draw(self, cohorts: xr.Dataset, member: int) -> str:
        """Draw the result of `figure2`, and highlight one member."""
        scales, gains = cohorts["scale"].values, cohorts["rH"].values
        row = member - 1  # the slider counts from 1
        dot_positions = draw_cohort_gains(self._gains, cohorts)
        draw_cohort_entropies(self._entropy, cohorts)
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
        return captions.join(
            captions.paragraph(
                "rH(1‖0) is the information that one block of beats provides about the next, and "
                "SampEn is sample entropy. Each dot is one record. Circles mark ",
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
            "Multiscale entropy of white and 1/f noise",
            "scale (samples)",
            "SampEn (nats)",
            height=370,
        )
        super().__init__([self._panel])

    def draw(self, of_white: xr.DataArray, of_pink: xr.DataArray, **_: xr.DataArray) -> str:
        """Draw two results of `multiscale_entropy`."""
        for values, name, colour, marker in (
            (of_white, "white", theme.BLUE, "circle"),
            (of_pink, "1/f", theme.PURPLE, "square"),
        ):
            self._panel.line(values["scale"], values, None, colour)
            self._panel.dots(
                values["scale"], values, f"{name} noise", colour, marker=marker, size=6
            )
        self._panel.y.fit(np.append([of_white, of_pink], 0))
        not_finite = int(np.count_nonzero(~np.isfinite([of_white, of_pink])))
        return captions.paragraph(
            "The scale is the number of samples that are averaged. Averaging shrinks white noise, "
            "so its sample entropy (SampEn) falls; 1/f noise barely shrinks. ",
            f"{not_finite} values are left out: they are not finite, as too few templates match."
            if not_finite > 0
            else "",
        )
