"""Figures of one string in detail, and of the maximally irregular strings of one length."""

import math

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from irregularity.plots import captions, theme
from irregularity.plots.figure import Figure
from irregularity.plots.layout import Tab
from irregularity.plots.panel import Panel
from irregularity.plots.table import Table

TILE_COLOURS = ("#DDEBF4", theme.ORANGE, "#8FD4C1", "#E6BCD3", theme.SKY, "#F0E442", "#EBAE80")
MAX_TILES = 64
MAX_ROWS = 12
MAX_LABELLED_BLOCKS = 16
BINS = 40
MAXIMAL_HEIGHT = 345
FORMS_TITLE = "ApEn of the string (nats)"
APEN_KEY = (
    "Approximate entropy (ApEn) at order m measures how hard it is to predict a symbol from the m "
    "symbols before it. "
)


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


def draw_string(panel: Panel, profile: xr.Dataset, limit: int = MAX_TILES) -> None:
    """Draw the first ``limit`` letters of the string in the result of `profile`."""
    codes = profile["letter"].values
    draw_tiles(panel, codes[None, :limit], profile.alphabet)
    is_cut = len(codes) > limit
    panel.label(f"The first {limit} of {len(codes):,} symbols" if is_cut else "The string")


def draw_block_counts(panel: Panel, profile: xr.Dataset) -> None:
    """Draw the block counts in the result of `profile`."""
    counts, blocks = profile["count"].values, profile["block"].values
    length = len(blocks[0])
    panel.bars(np.arange(len(counts)), counts, None, theme.GREEN)
    panel.horizontal_line(counts.mean(), "if all were equally common", theme.GREY)
    labelled = slice(None, None, math.ceil(len(counts) * length / (2 * MAX_LABELLED_BLOCKS)))
    panel.ticks("x", range(len(counts))[labelled], blocks[labelled].tolist())
    panel.label(f"Blocks of length {length}, for m = {length - 1}", "block", "count")


def draw_verdict(panel: Panel, verdict: xr.Dataset) -> None:
    """Draw the result of `against_a_coin`."""
    orders = verdict["m"].values.tolist()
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
    panel.ticks("x", x, [*(f"m = {order}" for order in orders), "all orders"])
    panel.ticks("y", range(0, 101, 25))
    panel.x.limit(-0.55, x[-1] + 0.55)
    panel.y.limit(0, 104)
    panel.label("Comparison with a fair coin", "order of ApEn", "the coin's strings (%)")


def _forms_table(profile: xr.Dataset) -> Table:
    """Tabulate ApEn in each form and at each order, with the highest possible values."""
    values = np.vstack([profile["apen"].values, profile["highest"].values])
    names = [*profile["form"].values.tolist(), "highest by the definition"]
    rows = [
        [name, *(captions.number(value, 6) if np.isfinite(value) else "not known" for value in row)]
        for name, row in zip(names, values, strict=True)
    ]
    orders = [f"m = {order}" for order in profile["m"].values]
    return Table(["form", *orders], rows, ["", *[FORMS_TITLE] * len(orders)])


class StringFigure(Figure):
    """A string's letters, its block counts, and its rank among all strings."""

    def __init__(self) -> None:
        self.letters = Panel("", "", "", height=70, zoom=None, legend_rows=0)
        self._blocks = Panel("", "", "", height=260, zoom=None)
        self._orders = Panel("", "", "", height=260, zoom=None)
        self._rank = Panel("", "", "fraction of strings", height=330, zoom=None)
        self._forms = Panel(FORMS_TITLE, "", "", height=330, zoom=None, legend_rows=0)
        self._forms_tab = Tab("Forms of ApEn", [self._forms])
        super().__init__(
            Tab("The verdict", [self.letters] * 2, [self._blocks, self._orders]),
            Tab("Rank at this m", [self._rank]),
            self._forms_tab,
        )

    def draw(self, profile: xr.Dataset, rank: xr.Dataset, verdict: xr.Dataset) -> str:
        """Draw the results of `profile`, `binary.rank` and `against_a_coin`."""
        m, max_order = int(rank["m"]), int(profile["m_crit"])
        draw_string(self.letters, profile)
        draw_block_counts(self._blocks, profile)
        draw_verdict(self._orders, verdict)
        if m <= max_order:
            self._orders.strips(m - 0.45, m + 0.45, cursor=True)
        self._draw_rank(rank)
        self._draw_forms(profile)

        orders = (
            f"Over the orders 0 to {max_order}" if max_order else "At m = 0, the only usable order"
        )
        beats = _format_percent(float(verdict["beats_overall"]))
        criterion = (
            "The “all orders” bar judges every string at its weakest order, where its ApEn is "
            "furthest below the highest possible. This string is weakest at "
            f"m = {verdict['deficit'].values.argmax()}. "
        )
        return captions.join(
            captions.paragraph(
                f"{orders}, this {profile.sizes['place']:,}-symbol string ",
                captions.bold(f"beats a fair coin {beats} of the time"),
                ": it is more irregular than that fraction of "
                f"{_describe_population(int(verdict['rivals']), verdict.exact)}, "
                f"and ties with {_format_percent(float(verdict['ties_overall']))}. ",
                f"The string is too short for m = {m} to count." if m > max_order else "",
            ),
            captions.note(
                APEN_KEY,
                criterion if max_order > 0 else "",
                captions.live_only("Tap a symbol to change it."),
            ),
        )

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
            f"At m = {m} alone, the string beats {_format_percent(int(rank['below']) / total)} of "
            + _describe_population(total, rank.exact),
            f"ApEn({m}) (nats)",
        )

    def _draw_forms(self, profile: xr.Dataset) -> None:
        panel, orders = self._forms, profile["m"].values
        table = self._forms_tab.table = _forms_table(profile)
        cells = np.array(table.rows)
        rows = -np.arange(1, len(cells) + 1)
        panel.boxes((-2, orders[-1] + 0.5, rows[::2] - 0.5, rows[::2] + 0.5), None, TILE_COLOURS[0])
        panel.text(orders, 0, table.headings[1:], text_font_style="bold")
        panel.text(-1.9, rows, cells[:, 0], text_align="left", text_font_style="bold")
        panel.text(orders, rows[:, None], cells[:, 1:], text_font_size="15px")
        panel.x.limit(-2, orders[-1] + 0.5)
        panel.y.limit(rows[-1] - 0.7, 0.5)
        panel.hide(axes=True)


def draw_generators(panel: Panel, strings: xr.Dataset) -> None:
    """Draw the first generators in the result of `maximal_strings`."""
    codes = strings["letter"].values
    draw_tiles(panel, codes[:MAX_ROWS], strings.alphabet)
    shown = min(len(codes), MAX_ROWS)
    panel.label(f"Generators for N = {int(strings['N'])}: {shown} of {len(codes):,}")


def census_panel() -> Panel:
    """Make the panel for `draw_census`."""
    return Panel(
        "Fraction of strings that are N-random",
        "length N",
        "fraction of all strings",
        height=MAXIMAL_HEIGHT,
        log="y",
        legend_rows=2,
    )


def draw_census(panel: Panel, census: xr.Dataset) -> None:
    """Draw the result of `census`."""
    lengths = census["N"].values
    even = lengths % 2 == 0
    nested, literal = census["share"].values
    panel.line(lengths, nested, "nested rule")
    panel.dots(
        lengths[literal > 0], literal[literal > 0], "literal rule", theme.VERMILION, marker="square"
    )
    panel.dots(lengths[even], census["balanced"].values[even], "balanced", theme.GREY, size=5)
    bound = census["bound"].values[even]
    panel.line(lengths[even], bound, "1/√(πN/2)", theme.GREY, line_dash="dashed")


def draw_prefixes(panel: Panel, prefixes: xr.Dataset) -> None:
    """Draw the result of `maximal_prefixes`."""
    lengths, survivors = prefixes["N"].values, prefixes["survivors"].values
    panel.bars(lengths, survivors)
    panel.text(lengths, survivors, survivors.astype(str), text_baseline="bottom", y_offset=-2)
    panel.ticks("x", lengths)
    panel.ticks("y", range(survivors.max() + 1))
    panel.x.limit(0.3, lengths[-1] + 0.7)
    panel.y.limit(0, 1.12 * survivors.max())
    panel.label("Strings of which every prefix is N-random", "length N", "number of strings")


class MaximalFigure(Figure):
    """The generators of one length, the fraction of strings that are N-random, and Theorem 1."""

    def __init__(self) -> None:
        self._strings = Panel("", "", "", height=MAXIMAL_HEIGHT, zoom=None, legend_rows=0)
        self._fraction = census_panel()
        self._prefixes = Panel("", "", "", height=MAXIMAL_HEIGHT, legend_rows=0)
        super().__init__(
            Tab("The strings", [self._strings, self._fraction]), Tab("Theorem 1", [self._prefixes])
        )

    def draw(self, strings: xr.Dataset, census: xr.Dataset, prefixes: xr.Dataset) -> str:
        """Draw the results of `maximal_strings`, `census` and `maximal_prefixes`."""
        n, count = int(strings["N"]), int(strings["count"])
        draw_generators(self._strings, strings)
        self._strings.y.limit(0.5 - MAX_ROWS, 0.5)
        draw_census(self._fraction, census)
        self._fraction.vertical_line(n, cursor=True)
        self._fraction.x.limit(0, 24.5)
        draw_prefixes(self._prefixes, prefixes)
        letters = len(strings.alphabet)
        summary = captions.paragraph(
            captions.bold(f"{count:,} of {letters**n:,} strings are {n}-random"),
            f" (maximally irregular) under the {strings.rule} rule. ",
            "Each is a generator (see the left panel), perhaps reversed or with its symbols "
            "swapped. "
            if count > 0
            else "",
            "The charts are for two symbols." if letters > 2 else "",
        )
        rules = captions.note(
            APEN_KEY,
            "“Nested” keeps the strings with the highest ApEn at m = 0, the highest of those at "
            "m = 1, and so on. “Literal” needs one string to top all others at every m. A "
            "balanced string has as many 0s as 1s.",
        )
        return captions.join(summary, rules)
