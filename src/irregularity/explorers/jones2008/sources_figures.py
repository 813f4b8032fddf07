"""Figures of the four-letter source, and of the motifs from vector quantisation."""

import numpy as np
import xarray as xr

from irregularity.plots import captions, theme
from irregularity.plots.description import ColourScale
from irregularity.plots.figure import Figure
from irregularity.plots.heat_map import paint, unit_cells
from irregularity.plots.layout import Tab
from irregularity.plots.panel import Panel
from irregularity.runtime.arrays import FloatArray

SAMPLES_SHOWN = 192
MAX_BITS = 0.14  # the top of the y axes


class FourLetterFigure(Figure):
    """The mutual information between pairs of letters, beside rH for longer contexts."""

    def __init__(self) -> None:
        self._pairs, self._gains, self._curve = (
            Panel(title, x, y, height=355, zoom=None)
            for title, x, y in (
                ("Letter pairs", "lag (letters)", "mutual information (bits)"),
                ("Longer contexts", "order m (letters)", "rH(m‖m − 1) (bits)"),
                ("Dependence on d", "parameter d", "rH(2‖1) (bits)"),
            )
        )
        super().__init__([self._pairs, self._gains, self._curve])

    def draw(self, source: xr.Dataset) -> str:
        """Draw the result of `four_letter_source`."""
        orders, gains = source["m"].values[1:], source["rH"].values[1:]
        self._pairs.dots(source["lag"], source["information"], "simulated")
        self._gains.bars(orders, gains, "simulated")
        self._gains.dots(
            orders, source["exact"].values[1:], "exact", theme.VERMILION, marker="diamond", size=12,
            line_color="white",
        )  # fmt: skip
        self._gains.ticks("x", orders)
        self._curve.line(source["every_d"], source["curve"], "exact", theme.VERMILION)
        self._curve.dots(float(source["d"]), gains[1], "simulated", size=10)
        for panel in (self._pairs, self._gains, self._curve):
            panel.y.limit(-0.005, MAX_BITS)
        return captions.paragraph(
            f"The string begins {source.opening}… ", captions.BREAK,
            "rH(m‖m − 1) is the information about the next letter that is gained by knowing m past "
            "letters instead of m − 1. ",
            captions.bold(f"rH(2‖1) = {gains[1]:.4f} bits"),
            f" in this string, and {captions.number(source['closed_form'], 4)} in theory.",
        )  # fmt: skip


def _value_label(x: xr.DataArray) -> str:
    return theme.axis_label({"units": x.attrs.get("units")}, "value")


def draw_rebuilt(
    panel: Panel, x: xr.DataArray, motifs: FloatArray, codes: FloatArray, count: int
) -> None:
    """Draw the first ``count`` samples of a series, and the motifs that stand for their blocks."""
    size = motifs.shape[1]
    # A missing code becomes -1, which selects the extra row of NaN.
    motifs_and_gap = np.vstack([motifs, np.full(size, np.nan)])
    rebuilt = motifs_and_gap[np.nan_to_num(codes[: count // size], nan=-1).astype(int)].ravel()
    segment = x.values[:count]
    panel.line(np.arange(len(segment)), segment, None, theme.GREY, line_width=1)
    panel.dots(np.arange(len(segment)), segment, "the series", theme.GREY, size=3, tips=())
    panel.line(np.arange(len(rebuilt)), rebuilt, "rebuilt from motifs", theme.VERMILION)
    panel.label(str(x.attrs.get("title", "The series")), "sample", _value_label(x))


def draw_source(panel: Panel, scale: ColourScale, source: FloatArray) -> None:
    """Draw the transition matrix of a first-order Markov source."""
    letters = np.arange(len(source))
    cells = unit_cells(len(source))
    scale.fit("probability", [1])
    tips = [("letter", "@row")]
    paint(panel, scale, cells, cells, source, tips, np.isfinite(source), row=letters[:, None])
    for axis in ("x", "y"):
        panel.ticks(axis, letters[:: len(letters) // 11 + 1])
    panel.label("Transition matrix", "next letter", "letter")


class MotifFigure(Figure):
    """A series with its reconstruction, and the motifs with the fitted source."""

    def __init__(self) -> None:
        self._series = Panel("", "", "", height=350)
        self._motifs = Panel(
            "Motifs (letter 0 is the lowest)",
            "position in the block",
            "",
            height=350,
            zoom=None,
            legend_rows=0,
        )
        self._source = Panel("", "", "", height=350, zoom=None, legend_rows=0)
        self._scale = self._source.add_colour_bar()
        super().__init__(
            Tab("The series, rebuilt", [self._series]),
            Tab("The motifs and their source", [self._motifs, self._source]),
        )

    def draw(self, x: xr.DataArray, coded: xr.Dataset, fit: xr.Dataset) -> str:
        """Draw `coarsen` and `multiscale_markov` at one level."""
        motifs = coded["motif"].values
        size = motifs.shape[1]
        draw_rebuilt(self._series, x, motifs, coded["string"].values, SAMPLES_SHOWN)
        positions = np.arange(1, size + 1)
        nan_separated = np.hstack([motifs, np.full((len(motifs), 1), np.nan)])
        self._motifs.line(np.append(positions, size), nan_separated, None, theme.VERMILION, tips=())
        self._motifs.dots(positions, motifs, None, theme.VERMILION, size=5)
        self._motifs.ticks("x", positions[:: size // 9 + 1])
        self._motifs.x.limit(0.5, size + 0.5)
        self._motifs.label(y=_value_label(x))
        draw_source(self._source, self._scale, fit["source"].values[0])
        units = f" {x.attrs['units']}" if x.attrs.get("units") else ""
        return captions.paragraph(
            f"Rebuilt from {len(motifs)} motifs (letters) of {size} samples, the series has a "
            f"root-mean-square error of {float(coded['distortion']) ** 0.5:.3g}{units}. "
            "Consecutive motifs have mutual information ",
            captions.bold(f"rH(1‖0) = {fit['rH'].values[0, 1]:.3f} bits"),
            f". A Markov chain of motifs has {int(fit['parameters']):,} parameters. One "
            f"that recalls {size} single samples needs about "
            f"10^{float(fit['log10_single_source']):.0f}.",
        )
