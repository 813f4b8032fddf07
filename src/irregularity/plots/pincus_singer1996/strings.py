"""One string under the glass, and the maximally irregular strings of a length."""

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from irregularity.plots import captions, theme
from irregularity.plots.figure import Figure
from irregularity.plots.panel import Panel

TILE_COLOURS = ("#DDEBF4", theme.ORANGE, "#8FD4C1", "#E6BCD3", theme.SKY, "#F0E442", "#EBAE80")
MOST_TILES, MOST_ROWS, MOST_NAMED_BLOCKS, BINS = 64, 12, 16, 40


def tiles(panel: Panel, codes: NDArray, alphabet: str) -> None:
    """Draw rows of letters as coloured tiles. Row i is at the height -i."""
    for shade, colour in enumerate(TILE_COLOURS):
        row, place = np.nonzero(codes % len(TILE_COLOURS) == shade)
        panel.boxes((place - 0.46, place + 0.46, -row - 0.44, -row + 0.44), None, colour)
    at = np.indices(codes.shape)
    panel.text(at[1], -at[0], np.array([*map(theme.plain, alphabet)])[codes], name="letters")
    panel.x.limit(-0.5, codes.shape[1] - 0.5)
    panel.y.limit(0.5 - max(len(codes), 1), 0.5)
    panel.hide(axes=True)


class StringFigure(Figure):
    """A string's letters, its block counts, and its place among all strings."""

    def __init__(self) -> None:
        self.letters = Panel(
            "Tap a letter to change it", "", "", height=70, zoom=None, legend_rows=0
        )
        self._blocks = Panel("", "block", "count", height=250, zoom=None)
        self._rank = Panel("", "", "share of strings", height=250, zoom=None)
        super().__init__([self.letters] * 2, [self._blocks, self._rank])

    def draw(self, profile: xr.Dataset, rank: xr.Dataset) -> str:
        """Draw the results of `profile` and `binary.rank`."""
        codes, counts, m = profile["letter"].values, profile["count"].values, int(rank["m"])
        tiles(self.letters, codes[None, :MOST_TILES], profile.alphabet)
        self._blocks.bars(np.arange(len(counts)), counts)
        self._blocks.level(counts.mean(), "if all were equally common", theme.GREY)
        named = slice(None, None, -(-len(counts) * (m + 1) // (2 * MOST_NAMED_BLOCKS)))
        self._blocks.ticks("x", range(len(counts))[named], profile["block"].values[named].tolist())
        self._blocks.label(f"Blocks of {m + 1}")

        strings = rank["strings"].values
        shares, borders = np.histogram(rank["value"].values, BINS, weights=strings / strings.sum())
        self._rank.boxes((borders[:-1], borders[1:], 0, shares), None, theme.SKY)
        self._rank.upright(float(rank["apen"]), "this string", theme.VERMILION, line_width=3)
        self._rank.x.fit([*borders, float(rank["apen"])])
        among = f"all {strings.sum():,}" if rank.exact else f"{strings.sum():,} simulated"
        self._rank.label(f"Among {among} strings", f"ApEn({m}) (nats)")

        below, tied = (float(rank[name]) / strings.sum() for name in ("below", "tied"))
        rows = [
            [form, *(captions.number(value, 6) for value in values)]
            for form, values in zip(profile["form"].values, profile["apen"].values, strict=True)
        ]
        highest = (
            captions.number(v, 6) if np.isfinite(v) else "not known"
            for v in profile["highest"].values
        )
        return captions.join(
            captions.paragraph(
                f"By ApEn({m}), this string of {len(codes):,} ",
                captions.bold(f"beats a fair coin {below:.1%} of the time"),
                f" and ties {tied:.1%}. "
                f"At this length, orders up to {int(profile['m_crit'])} count.",
            ),
            captions.table(
                ["form", *(f"ApEn({order})" for order in profile["m"].values)],
                [*rows, ["highest possible, by definition", *highest]],
            ),
            captions.note(
                f"Only the first {MOST_TILES} letters are drawn." * (len(codes) > MOST_TILES)
            ),
        )


class MaximalFigure(Figure):
    """The generators of one length, beside the vanishing share and Theorem 1."""

    def __init__(self) -> None:
        self._strings = Panel("", "", "", height=480, zoom=None, legend_rows=0)
        self._share = Panel(
            "They grow rare", "length N", "share of all strings", height=280, log="y", legend_rows=2
        )
        self._prefixes = Panel(
            "Theorem 1: every prefix N-random",
            "length N",
            "strings",
            height=200,
            share_x=self._share,
            legend_rows=0,
        )
        super().__init__([self._strings, self._share], [self._strings, self._prefixes])

    def draw(self, strings: xr.Dataset, census: xr.Dataset, prefixes: xr.Dataset) -> str:
        """Draw the results of `maximal_strings`, `census` and `maximal_prefixes`."""
        codes, n, count = strings["letter"].values, int(strings["N"]), int(strings["count"])
        tiles(self._strings, codes[:MOST_ROWS], strings.alphabet)
        self._strings.y.limit(0.5 - MOST_ROWS, 0.5)
        self._strings.label(f"Generators: {min(len(codes), MOST_ROWS)} of {len(codes):,}")
        lengths, (nested, literal) = census["N"].values, census["share"].values
        self._share.line(
            lengths[::2], census["bound"][::2], "1/√(πn), N = 2n", theme.GREY, line_dash="dashed"
        )
        self._share.dots(lengths[::2], census["balanced"][::2], "balanced", theme.GREY, size=5)
        self._share.line(lengths, nested, "nested rule")
        self._share.dots(
            lengths[literal > 0], literal[literal > 0], "literal rule", theme.VERMILION
        )
        self._share.upright(n)
        self._share.x.limit(0, 24.5)
        self._prefixes.bars(prefixes["N"], prefixes["survivors"])
        letters = len(strings.alphabet)
        return captions.paragraph(
            captions.bold(f"{count:,} of {letters**n:,} strings are {n}-random"),
            f" under the {strings.rule} rule. ",
            "Reversing the generators, and swapping their letters, gives them all. " * (count > 0),
            "The charts are for two letters." * (letters > 2),
        )
