"""Figures of a real hormone series with its surrogates, and of two simulated hormones."""

from typing import Any

import numpy as np
import xarray as xr

from irregularity.explorers.applications.figure_parts import (
    APEN_KEY,
    MUTED,
    PAIRS_KEY,
    ThreePanels,
    describe_effect,
    draw_swarm,
    finding_caption,
    group_marker,
    raw_panel,
    result_panel,
)
from irregularity.plots import theme
from irregularity.plots.figure import Figure
from irregularity.plots.panel import Panel
from irregularity.plots.theme import BLUE, VERMILION

LEVEL_LABEL = "level (arb. units)"
SURROGATE_NAMES = {"shuffle": "shuffles", "iaaft": "surrogates with its spectrum"}


class HormoneSeriesFigure(Figure):
    """The series with one surrogate, and its ApEn on a histogram of all the surrogates."""

    def __init__(self) -> None:
        self._raw = raw_panel("time (h)", "LH (arb. units)", legend_rows=1)
        self._raw.label("Luteinizing hormone (LH)")
        self._null = result_panel("", "count", "ApEn (nats)", legend_rows=1)
        super().__init__([self._raw], [self._null])

    def show(self, **results: Any) -> str:
        """Redraw, without the surrogate's attributes, which would mark the data as simulated."""
        return super().show(**results | {"example": results["example"].values[0]})

    def draw(self, series: xr.DataArray, example: np.ndarray, tested: xr.Dataset) -> str:
        """Draw the series, and the results of `surrogates` and `surrogate_test`."""
        hours = series["time"].values / 3600
        surrogates = SURROGATE_NAMES[tested.method]
        self._raw.line(hours, example, f"one of the {surrogates}", MUTED, line_width=1)
        self._raw.line(hours, series.values, "the series", VERMILION, line_width=2.5)
        null_values, observed = tested["surrogates"].values, float(tested["observed"])
        counts, edges = np.histogram(null_values, 30)
        self._null.boxes((edges[:-1], edges[1:], 0, counts), surrogates, MUTED, line_color="white")
        self._null.vertical_line(observed, "the series", VERMILION, line_width=3)
        self._null.y.limit(0, 1.1 * counts.max())
        self._null.label(f"ApEn of the series and of {len(null_values)} {surrogates}")
        return finding_caption(
            series,
            f"ApEn is {observed:.2f}, against a mean of {null_values.mean():.2f} in the "
            f"{surrogates}.",
            f"{(null_values <= observed).mean():.1%} of them are at least as regular "
            f"(p = {float(tested['pvalue']):.3f}).",
            "These 48 samples are from one woman, so they cannot test the differences between "
            "groups that Pincus reports.",
            APEN_KEY,
            "A shuffle has the same values in random order. An IAAFT surrogate is a shuffle that "
            "also keeps their spectrum.",
        )


def draw_hormones(panel: Panel, pair: xr.Dataset) -> None:
    """Draw the result of `signals.hormone_pair`."""
    for name, colour, width in (("driver", theme.INK, 2), ("follower", theme.GREEN, 1.2)):
        panel.line(pair["time"].values / 3600, pair[name].values, name, colour, line_width=width)
    panel.x.limit(0, 24)
    panel.ticks("x", range(0, 25, 4))
    panel.label(x="time (h)", y=LEVEL_LABEL)


def hormone_group_panels() -> tuple[Panel, Panel]:
    """Make the two panels for `draw_hormone_groups`."""
    return (
        result_panel("Entropy of each subject", "entropy (nats)", legend_rows=1),
        result_panel("The driver's mean and SD", LEVEL_LABEL, legend_rows=1),
    )


def draw_hormone_groups(entropies: Panel, moments: Panel, measured: xr.Dataset) -> None:
    """Draw the result of `hormone_entropies`."""
    colours = {"orderly": BLUE, "altered": VERMILION}
    for panel, labels in (
        (entropies, {"apen": "ApEn of the driver", "cross_apen": "cross-ApEn of both"}),
        (moments, {"mean": "mean", "sd": "SD"}),
    ):
        for first, name in zip((0.5, 3), labels, strict=True):
            draw_swarm(panel, measured[name], colours, first=first)
        for group, colour in colours.items():
            panel.dots(np.nan, np.nan, group, colour, marker=group_marker(colour), tips=())
        panel.ticks("x", [1, 3.5], list(labels.values()))
        panel.x.limit(-0.2, 4.7)
        panel.axes["x"].has_grid = False
    values = np.append(measured["apen"].values, measured["cross_apen"].values)
    entropies.y.limit(min(0.5, values.min() - 0.05), max(1.6, values.max() + 0.05))


class HormonePairFigure(ThreePanels):
    """One altered subject's hormones, and the entropies and moments of both groups."""

    def __init__(self) -> None:
        super().__init__(raw_panel("", "", legend_rows=1), *hormone_group_panels())
        self.raw.label("A day's hormones in one altered subject")

    def draw(self, pair: xr.Dataset, measured: xr.Dataset, compared: xr.Dataset) -> str:
        """Draw the results of `hormone_pair`, `hormone_entropies` and `contrast`."""
        draw_hormones(self.raw, pair)
        draw_hormone_groups(self.left, self.right, measured)
        return finding_caption(
            measured,
            f"With altered secretion, {describe_effect(compared, 'apen', 'ApEn')}, and "
            f"{describe_effect(compared, 'cross_apen', 'cross-ApEn')}.",
            f"{describe_effect(compared, 'mean', 'The mean')}, and "
            f"{describe_effect(compared, 'sd', 'the standard deviation (SD)')}.",
            "",
            "The driver hormone stimulates the follower. Approximate entropy (ApEn) is lower for a "
            "more regular series. Cross-ApEn is lower if two series share patterns.",
            PAIRS_KEY,
        )
