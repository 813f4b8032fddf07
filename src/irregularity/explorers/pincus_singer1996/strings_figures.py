"""Figures of one string in detail, and of the maximally irregular strings of one length."""

import math

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from irregularity.plots import captions, theme
from irregularity.plots.figure import Figure
from irregularity.plots.layout import Tab
from irregularity.plots.panel import Panel

TILE_COLOURS = ("#DDEBF4", theme.ORANGE, "#8FD4C1", "#E6BCD3", theme.SKY, "#F0E442", "#EBAE80")
MAX_TILES = 64
MAX_ROWS = 12
MAX_LABELLED_BLOCKS = 16
BINS = 40


def draw_tiles(panel: Panel, codes: NDArray, alphabet: str) -> None:
    """Draw rows of letters as coloured tiles. Row i is at the height -i."""
    for shade, colour in enumerate(TILE_COLOURS):
        row, column = np.nonzero(codes % len(TILE_COLOURS) == shade)
        panel.boxes((column - 0.46, column + 0.46, -row - 0.44, -row + 0.44), None, colour)
    rows, columns = np.indices(codes.shape)
    letters = np.array(list(alphabet))
    panel.text(columns, -rows, letters[codes], name="letters")
    panel.x.limit(-0.5, codes.shape[1] - 0.5)
    panel.y.limit(0.5 - max(len(codes), 1), 0.5)
    panel.hide(axes=True)


def _format_percent(fraction: float) -> str:
    """Format a fraction as a percentage, without ever rounding it to 0% or 100%."""
    if 0 < fraction < 0.001 or 0.999 < fraction < 1:
        return "under 0.1%" if fraction < 0.5 else "over 99.9%"
    return f"{fraction:.1%}"


def _describe_population(count: int, exact: bool) -> str:
    return f"all {count:,} strings" if exact else f"{count:,} simulated strings"


class StringFigure(Figure):
    """A string's letters, its block counts, and its rank among all strings."""

    def __init__(self) -> None:
        self.letters = Panel(
            "Tap a letter to change it", "", "", height=70, zoom=None, legend_rows=0
        )
        self._blocks = Panel("", "block", "count", height=280, zoom=None)
        self._orders = Panel(
            "Against a fair coin", "order of ApEn", "% of its strings", height=280, zoom=None
        )
        self._rank = Panel("", "", "share of strings", height=350, zoom=None)
        self._forms = Panel(
            "ApEn of this string (nats)", "", "", height=350, zoom=None, legend_rows=0
        )
        super().__init__(
            Tab("The verdict", [self.letters] * 2, [self._blocks, self._orders]),
            Tab("Rank at this m", [self._rank]),
            Tab("Forms of ApEn", [self._forms]),
        )

    def draw(self, profile: xr.Dataset, rank: xr.Dataset, verdict: xr.Dataset) -> str:
        """Draw the results of `profile`, `binary.rank` and `against_a_coin`."""
        codes, counts = profile["letter"].values, profile["count"].values
        m = int(rank["m"])
        draw_tiles(self.letters, codes[None, :MAX_TILES], profile.alphabet)
        self._blocks.bars(np.arange(len(counts)), counts, None, theme.GREEN)
        self._blocks.horizontal_line(counts.mean(), "if all were equally common", theme.GREY)
        label_step = math.ceil(len(counts) * (m + 1) / (2 * MAX_LABELLED_BLOCKS))
        labelled = slice(None, None, label_step)
        self._blocks.ticks(
            "x", range(len(counts))[labelled], profile["block"].values[labelled].tolist()
        )
        self._blocks.label(f"Blocks of {m + 1}, which ApEn({m}) counts")
        self._draw_orders(verdict, m)
        self._draw_rank(rank)
        self._draw_forms(profile)

        max_order = int(profile["m_crit"])
        orders = (
            f"Over the orders 0 to {max_order}" if max_order else "At m = 0, the only usable order"
        )
        beats = _format_percent(float(verdict["beats_overall"]))
        truncation = f"Only the first {MAX_TILES} letters are drawn."
        criterion = (
            "Whichever m you select, each string is judged at the order where its ApEn is furthest "
            f"below the highest possible ({verdict['deficit'].values.argmax()} for this string). "
        )
        return captions.join(
            captions.paragraph(
                f"{orders}, this {len(codes):,}-letter string ",
                captions.bold(f"beats a fair coin {beats} of the time"),
                ": it is more irregular than that share of "
                f"{_describe_population(int(verdict['rivals']), verdict.exact)}, "
                f"and ties with {_format_percent(float(verdict['ties_overall']))}. ",
                f"The string is too short for m = {m} to count." if m > max_order else "",
            ),
            captions.note(
                criterion if max_order > 0 else "",
                truncation if len(codes) > MAX_TILES else "",
            ),
        )

    def _draw_orders(self, verdict: xr.Dataset, m: int) -> None:
        panel, orders = self._orders, verdict["m"].values.tolist()
        beats, ties = (
            100 * np.append(verdict[name].values, verdict[f"{name}_overall"].values)
            for name in ("beats", "ties")
        )
        x = np.append(orders, len(orders) + 0.3)
        panel.bars(x, beats, "beaten", width=0.7)
        panel.boxes((x - 0.35, x + 0.35, beats, beats + ties), "tied", theme.SKY)
        texts = np.array([f"{percent:.1f}%" for percent in beats])
        tall = beats > 16
        panel.text(x[tall], beats[tall] - 8, texts[tall], "white")
        panel.text(x[~tall], beats[~tall] + 8, texts[~tall])
        if m in orders:
            panel.strips(m - 0.45, m + 0.45, cursor=True)
        panel.ticks("x", x, [*(f"m = {order}" for order in orders), "all orders"])
        panel.ticks("y", range(0, 101, 25))
        panel.x.limit(-0.55, x[-1] + 0.55)
        panel.y.limit(0, 104)

    def _draw_rank(self, rank: xr.Dataset) -> None:
        panel = self._rank
        strings = rank["strings"].values
        m = int(rank["m"])
        total = int(strings.sum())
        observed = float(rank["apen"])
        fractions, bin_edges = np.histogram(rank["value"].values, BINS, weights=strings / total)
        panel.boxes((bin_edges[:-1], bin_edges[1:], 0, fractions), None, theme.SKY)
        panel.vertical_line(observed, "this string", theme.VERMILION, line_width=3)
        panel.x.fit([*bin_edges, observed])
        panel.label(
            f"At m = {m} alone, it beats {_format_percent(int(rank['below']) / total)} of "
            + _describe_population(total, rank.exact),
            f"ApEn({m}) (nats)",
        )

    def _draw_forms(self, profile: xr.Dataset) -> None:
        panel, orders = self._forms, profile["m"].values
        values = np.vstack([profile["apen"].values, profile["highest"].values])
        rows = -np.arange(1, len(values) + 1)
        cells = [
            captions.number(value, 6) if np.isfinite(value) else "not known"
            for value in values.flat
        ]
        names = [*profile["form"].values, "highest by the definition"]
        panel.boxes((-2, orders[-1] + 0.5, rows[::2] - 0.5, rows[::2] + 0.5), None, TILE_COLOURS[0])
        panel.text(orders, 0, [f"m = {order}" for order in orders], text_font_style="bold")
        panel.text(-1.9, rows, names, text_align="left", text_font_style="bold")
        panel.text(orders, rows[:, None], np.reshape(cells, values.shape), text_font_size="15px")
        panel.x.limit(-2, orders[-1] + 0.5)
        panel.y.limit(rows[-1] - 0.7, 0.5)
        panel.hide(axes=True)


class MaximalFigure(Figure):
    """The generators of one length, the fraction of strings that are N-random, and Theorem 1."""

    def __init__(self) -> None:
        self._strings = Panel("", "", "", height=365, zoom=None, legend_rows=0)
        self._fraction = Panel(
            "They grow rare", "length N", "share of all strings", height=365, log="y", legend_rows=2
        )
        self._prefixes = Panel(
            "Strings of which every prefix is N-random",
            "length N",
            "strings",
            height=365,
            legend_rows=0,
        )
        super().__init__(
            Tab("The strings", [self._strings, self._fraction]), Tab("Theorem 1", [self._prefixes])
        )

    def draw(self, strings: xr.Dataset, census: xr.Dataset, prefixes: xr.Dataset) -> str:
        """Draw the results of `maximal_strings`, `census` and `maximal_prefixes`."""
        codes = strings["letter"].values
        n, count = int(strings["N"]), int(strings["count"])
        draw_tiles(self._strings, codes[:MAX_ROWS], strings.alphabet)
        self._strings.y.limit(0.5 - MAX_ROWS, 0.5)
        self._strings.label(f"Generators: {min(len(codes), MAX_ROWS)} of {len(codes):,}")
        lengths = census["N"].values
        nested, literal = census["share"].values
        self._fraction.line(
            lengths[::2], census["bound"][::2], "1/√(πn), N = 2n", theme.GREY, line_dash="dashed"
        )
        self._fraction.dots(lengths[::2], census["balanced"][::2], "balanced", theme.GREY, size=5)
        self._fraction.line(lengths, nested, "nested rule")
        self._fraction.dots(
            lengths[literal > 0], literal[literal > 0], "literal rule", theme.VERMILION
        )
        self._fraction.vertical_line(n, cursor=True)
        self._fraction.x.limit(0, 24.5)
        self._prefixes.bars(prefixes["N"], prefixes["survivors"])
        self._prefixes.ticks("x", prefixes["N"].values)
        extinct = prefixes["N"].values[prefixes["survivors"].values == 0]
        self._prefixes.text(extinct, 0.15, "none", theme.VERMILION, text_font_size="12px")
        self._prefixes.x.limit(0.3, prefixes["N"].values[-1] + 0.7)
        letters = len(strings.alphabet)
        summary = captions.paragraph(
            captions.bold(f"{count:,} of {letters**n:,} strings are {n}-random"),
            f" (maximally irregular) under the {strings.rule} rule. ",
            "The rows on the left are generators: reversing them or swapping their letters "
            "gives the rest. "
            if count > 0
            else "",
            "The charts are for two letters." if letters > 2 else "",
        )
        rules = captions.note(
            "“Nested” keeps the best by ApEn at m = 0, the best of those at m = 1, and so on. "
            "“Literal” needs the best of all at every m."
        )
        return captions.join(summary, rules)
