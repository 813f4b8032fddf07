"""Figures of the MIX(p) process, and of the scaling of correlation sums."""

from itertools import cycle

import numpy as np
import xarray as xr

from irregularity.plots import captions, theme
from irregularity.plots.figure import Figure
from irregularity.plots.panel import Panel

SAMPLES_SHOWN = 100
P_LABEL = "probability p that a sample is noise"


def draw_mix_entropies(panel: Panel, figure1: xr.Dataset) -> None:
    """Draw ApEn against p at each setting, from the result of `figure1`."""
    for name, values, colour in zip(
        figure1["setting"].values, figure1["apen"].values, theme.COLOURS, strict=False
    ):
        panel.line(figure1["p"].values, values, name, colour)
    panel.label("ApEn(2, r, N) of MIX(p)", P_LABEL, "ApEn (nats)")


class MixFigure(Figure):
    """One realisation of MIX(p), and its constant mean and SD, beside Fig. 1."""

    def __init__(self) -> None:
        self._signal = Panel("", "sample", "value", height=210, legend_rows=2)
        self.curves = Panel("", "", "", height=380, legend_rows=2)
        self.moments = Panel("Mean and SD", P_LABEL, "value", height=170)
        super().__init__([self._signal, self.curves], [self.moments, self.curves])

    def draw(
        self, figure1: xr.Dataset, signal: xr.DataArray, entropy: xr.DataArray, p: float
    ) -> str:
        """Draw the realisation at ``p``."""
        x, replaced = (
            signal.values[:SAMPLES_SHOWN],
            np.flatnonzero(signal["random"].values[:SAMPLES_SHOWN]),
        )
        self._signal.line(np.arange(SAMPLES_SHOWN), x, None, theme.INK, line_width=1)
        self._signal.dots(replaced, x[replaced], "replaced by noise", theme.VERMILION, size=5)
        self._signal.y.limit(-2, 2)
        self._signal.label("MIX(p)")
        probabilities = figure1["p"].values
        draw_mix_entropies(self.curves, figure1)
        self.curves.dots(p, float(entropy), None, theme.INK, size=10, cursor=True)
        self.moments.line(probabilities, figure1["sd"], "SD", theme.BLUE)
        self.moments.line(
            probabilities, figure1["mean"], "mean", theme.VERMILION, line_dash="dashed"
        )
        moments = [signal.values.mean(), signal.values.std()]
        self.moments.dots(p, moments, None, theme.INK, size=10, cursor=True)
        self.moments.y.limit(-0.25, 1.25)
        return captions.paragraph(
            "MIX(p) is a sine wave with some samples replaced by noise. Black dots mark the signal "
            f"at top left (p = {p:.2f}): mean {captions.number(moments[0])}, standard deviation "
            f"(SD) {moments[1]:.3f} and approximate entropy ",
            captions.bold(f"ApEn(2, 0.18, {signal.size}) = {captions.number(entropy)}."),
        )


class ScalingFigure(Figure):
    """The correlation sum against r on log axes, its local slope, and ApEn against r."""

    def __init__(self) -> None:
        r_label = "tolerance r (SD)"
        self._sums = Panel("", r_label, "correlation sum C", height=365, log="xy")
        self._slopes = Panel(
            "Slope of ln C against ln r", "", "dimension", height=170, log="x", share_x=self._sums,
            legend_rows=0,
        )  # fmt: skip
        self._entropy = Panel(
            "ApEn(m, r)", r_label, "ApEn (nats)", height=195, log="x", share_x=self._sums,
            legend_rows=0,
        )  # fmt: skip
        super().__init__([self._sums, self._slopes], [self._sums, self._entropy])

    def draw(self, curves: xr.Dataset, **_: xr.DataArray) -> str:
        """Draw a line for each m."""
        r = curves["r"].values
        names = ("correlation_sum", "slope", "apen", "enough")
        for m, colour, sums, slope, entropy, enough_matches in zip(
            curves["m"].values,
            cycle(theme.COLOURS),
            *(curves[name].values for name in names),
            strict=False,
        ):
            self._sums.line(r, np.where(sums > 0, sums, np.nan), f"m = {m}", colour)
            self._slopes.line(r, slope, None, colour)
            self._entropy.line(r, entropy, None, colour, line_dash="dotted", line_width=1)
            self._entropy.line(r, np.where(enough_matches, entropy, np.nan), None, colour)
        self._sums.label(curves.attrs.get("title", "Correlation sum"))
        self._sums.x.limit(r[0], r[-1])
        for panel in (self._sums, self._slopes, self._entropy):
            panel.ticks("x", [0.001, 0.01, 0.1, 1], ["0.001", "0.01", "0.1", "1"])
        self._slopes.y.limit(-0.2, curves.sizes["m"] + 0.5)
        return captions.paragraph(
            "C is the fraction of pairs of m-sample templates that match within r standard "
            "deviations (SD). Its slope at small r is the correlation dimension. Approximate "
            "entropy (ApEn) is dotted where templates average under 10 matches, so that "
            "self-matches pull it down."
        )
