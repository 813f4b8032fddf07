"""Figures of coupled signals, random generators, shuffles, Latin squares and test power."""

import string

import numpy as np
import xarray as xr

from irregularity.experiments.pincus_singer1996.applications import (
    NEARLY_MAXIMAL_DE,
    SIGNIFICANCE_LEVEL,
)
from irregularity.explorers.pincus_singer1996.strings_figures import draw_tiles
from irregularity.plots import captions, theme
from irregularity.plots.figure import Figure
from irregularity.plots.panel import Panel

SAMPLES_SHOWN = 60
DE_KEY = (
    "The deficit De is how far a string's approximate entropy (ApEn) falls short of the maximum, "
    "so a smaller De is more irregular."
)


class CouplingFigure(Figure):
    """Two signals, above their cross entropies against the coupling."""

    def __init__(self) -> None:
        self._signals = Panel("", "sample", "value", height=160)
        self._entropy = Panel(
            "Cross entropies, with templates from u", "coupling c", "entropy (nats)", height=215
        )
        super().__init__([self._signals], [self._entropy])

    def draw(self, pair: xr.Dataset, coupling: float) -> str:
        """Draw the result of `coupled_maps` at one coupling."""
        panel = self._entropy
        selected = pair.sel(coupling=coupling)
        couplings = pair["coupling"].values
        for name, colour in (("u", theme.INK), ("v", theme.ORANGE)):
            shown = selected[name].values[:SAMPLES_SHOWN]
            self._signals.line(np.arange(len(shown)), shown, name, colour)
        self._signals.label(f"Map u drives map v, with coupling c = {coupling:g}")
        panel.line(
            couplings, pair["floored"], "cross-ApEn, floored", theme.VERMILION, line_dash="dotted"
        )
        panel.dots(couplings, pair["cross_apen"], "cross-ApEn, where defined", theme.VERMILION)
        panel.line(couplings, pair["cross_sampen"], "cross-SampEn")
        panel.horizontal_line(float(pair["apen"]), "ApEn of u", theme.GREY)
        panel.vertical_line(coupling, cursor=True)
        unmatched = int(selected["unmatched"])
        summary = captions.paragraph(
            captions.bold(f"Cross-ApEn is {captions.number(selected['cross_apen'])}"),
            f", as v never matches {unmatched:,} of u's templates. Counting one match for each of "
            f"those (“floored”) gives {captions.number(selected['floored'])}. "
            if unmatched
            else ", and every template of u has a match in v. ",
            f"Cross-SampEn is {captions.number(selected['cross_sampen'])}.",
        )
        key = captions.note(
            "A template is a short run of u. Cross approximate entropy (cross-ApEn) and cross "
            "sample entropy (cross-SampEn) are low if the runs of v that match a template also go "
            "on as u does."
        )
        return captions.join(summary, key)


class SourcesFigure(Figure):
    """The distribution of the deficit De over each source's strings."""

    def __init__(self) -> None:
        self._panel = Panel("", "largest deficit De (nats)", "", height=370)
        self._nearly = Panel(
            "Nearly maximal strings",
            f"De ≤ {NEARLY_MAXIMAL_DE} (% of strings)",
            "",
            height=370,
            zoom=None,
        )
        super().__init__([self._panel, self._nearly], widths=(3, 2))

    def draw(self, graded: xr.Dataset) -> str:
        """Draw the result of `sources`."""
        panel, names = self._panel, graded["source"].values.tolist()
        y = -np.arange(len(names))
        low, lower_quartile, median, upper_quartile, high = np.quantile(
            graded["De"].values, [0.05, 0.25, 0.5, 0.75, 0.95], axis=1
        )
        panel.boxes((low, high, y - 0.05, y + 0.05), "middle 90%", theme.GREY)
        panel.boxes((lower_quartile, upper_quartile, y - 0.3, y + 0.3), "middle 50%", theme.SKY)
        panel.dots(median, y, "median", theme.INK, tips=[("median", f"@x{theme.TOOLTIP_FORMAT}")])
        panel.label(f"Strings of {int(graded['N'])} bits")
        percentages = 100 * graded["nearly"].values
        x_max = max(percentages.max(), 1)
        self._nearly.boxes((0, percentages, y - 0.3, y + 0.3))
        self._nearly.text(
            percentages + 0.04 * x_max,
            y,
            [f"{percent:.1f}" for percent in percentages],
            text_align="left",
        )
        self._nearly.x.limit(0, 1.4 * x_max)
        for each_panel in (panel, self._nearly):
            each_panel.ticks("y", y, names)
            each_panel.y.limit(y[-1] - 0.6, 0.6)
        return captions.paragraph(
            f"{DE_KEY} A good source looks like the fair coin. “Multiplier 3” is a generator that "
            "multiplies its last number by 3, modulo 2³¹ − 1. A shuffle reorders a string that is "
            "half 1s (a third, if lopsided), and the bootstrap draws from it with replacement."
        )


class RiffleFigure(Figure):
    """One deck, above the irregularity of many decks against the number of riffles."""

    def __init__(self) -> None:
        self._deck = Panel("", "position in the deck", "card", height=160, zoom=None)
        self._deficit = Panel(
            "Deficit of the ups and downs", "riffle shuffles", "mean De (nats)", height=215
        )
        self._fraction = Panel(
            "Maximally irregular decks", "riffle shuffles", "fraction of decks", height=215
        )
        super().__init__([self._deck] * 2, [self._deficit, self._fraction])

    def draw(self, decks: xr.Dataset, riffles: int) -> str:
        """Draw the result of `riffles`."""
        cards = decks["example"].values[riffles]
        positions = np.arange(1, len(cards) + 1)
        ups = np.diff(cards) > 0
        self._deck.line(positions, cards, None, theme.GREY)
        self._deck.dots(positions[1:][ups], cards[1:][ups], "up: 1", marker="triangle", size=12)
        self._deck.dots(
            positions[1:][~ups],
            cards[1:][~ups],
            "down: 0",
            theme.VERMILION,
            marker="inverted_triangle",
            size=12,
        )
        self._deck.ticks("x", positions)
        self._deck.ticks("y", [1, (len(cards) + 1) // 2, len(cards)])
        self._deck.y.limit(1 - 0.15 * len(cards), 1.15 * len(cards))
        self._deck.label(f"One deck after {riffles} riffle shuffle{'' if riffles == 1 else 's'}")
        for panel, name in ((self._deficit, "De"), (self._fraction, "maximal")):
            panel.line(decks["riffles"], decks[name])
            panel.horizontal_line(
                float(decks[f"uniform_{name}"]), "decks in random order", theme.GREY
            )
            panel.vertical_line(riffles, cursor=True)
        summary = captions.paragraph(
            f"This deck's ups and downs are {''.join(map(str, ups.astype(int)))}. ",
            captions.bold(
                f"At the vertical line, {decks['maximal'].values[riffles]:.1%} of decks are "
                f"{len(ups)}-random"
            ),
            f" (they pass): their {len(ups)} ups and downs are as irregular as possible. Of decks "
            f"in random order, {float(decks['uniform_maximal']):.2%} pass.",
        )
        return captions.join(summary, captions.note(DE_KEY))


def draw_square(panel: Panel, square: xr.Dataset) -> None:
    """Draw the letters in the result of `latin_square`."""
    draw_tiles(panel, square["square"].values, string.ascii_uppercase)
    panel.label(square.title)


def direction_labels(square: xr.Dataset) -> list[str]:
    """Return the names of the directions, with the longest on two lines."""
    return [name.replace("anti", "anti-\n") for name in square["direction"].values]


class SquareFigure(Figure):
    """A Latin square, and its ApEn in four directions."""

    def __init__(self) -> None:
        self._square = Panel("", "", "", height=380, zoom=None, legend_rows=0)
        self._bars = Panel(
            "Approximate entropy in each direction", "", "ApEn(1) (nats)", height=380, zoom=None
        )
        super().__init__([self._square, self._bars])

    def draw(self, square: xr.Dataset) -> str:
        """Draw the result of `latin_square`."""
        size = square.sizes["row"]
        draw_square(self._square, square)
        self._bars.bars(range(4), square["apen"])
        self._bars.text(
            range(4),
            square["apen"] + 0.05 * np.log(size),
            [captions.number(entropy) for entropy in square["apen"].values],
        )
        self._bars.horizontal_line(np.log(size), f"maximum, ln {size}", theme.GREY)
        self._bars.ticks("x", range(4), direction_labels(square))
        self._bars.y.limit(0, 1.1 * np.log(size))
        return captions.note(
            "A Latin square has each letter once per row and column. Each bar shows how hard it "
            "is to predict a letter from its neighbour in that direction (our own form of ApEn)."
        )


def draw_power(panel: Panel, power: xr.Dataset) -> None:
    """Draw the result of `power`."""
    probabilities = power["chance"].values
    for name, colour, marker in (
        ("ApEn", theme.VERMILION, "circle"),
        ("runs", theme.BLUE, "square"),
    ):
        rejected = power["power"].sel(test=name).values
        fill = colour if marker == "circle" else "white"
        panel.line(probabilities, rejected, None, colour, tips=())
        panel.dots(probabilities, rejected, f"{name} test", colour, marker=marker, fill_color=fill)
    panel.horizontal_line(SIGNIFICANCE_LEVEL, "5%", theme.GREY)
    panel.ticks("x", probabilities[::2])
    panel.y.limit(0, 1.03)
    panel.label(
        f"Power on {int(power['N'])} bits, with m = {int(power['m'])}",
        f"probability that the coin {power.flaw.replace('favours ones', 'gives a 1')}",
        "fraction of strings rejected",
    )


class PowerFigure(Figure):
    """How often each test rejects the strings of a flawed coin."""

    def __init__(self) -> None:
        self._panel = Panel("", "", "", height=365)
        super().__init__([self._panel])

    def draw(self, power: xr.Dataset) -> str:
        """Draw the result of `power`."""
        draw_power(self._panel, power)
        by_apen, by_runs = power["false_alarms"].values
        return captions.join(
            captions.paragraph(
                "Each test's threshold is set so that it rejects 5% of a fair coin's strings "
                "(dashed line). With thresholds from the χ² approximation instead, the ApEn test "
                f"would reject {by_apen:.1%} of fair strings, and the runs test {by_runs:.1%}."
            ),
            captions.note(
                "Power is how often a test rejects a flawed coin. The approximate entropy (ApEn) "
                "test counts blocks of m + 1 bits, and the runs test counts runs of equal bits."
            ),
        )
