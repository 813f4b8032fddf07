"""Figures of ApEn's limits, bias and spread, and of how m and r affect a comparison."""

import numpy as np
import xarray as xr

from irregularity.engine.registry import MEASURES
from irregularity.plots import captions, theme
from irregularity.plots.figure import Figure
from irregularity.plots.heat_map import paint, unit_cells
from irregularity.plots.layout import Tab
from irregularity.plots.panel import Panel

CLAIMED_SD = 0.06
SAMPLES_SHOWN = 70
VIEW_IN_TOLERANCES = 40
COMB_PIXELS = 800
LENGTH_LABEL = "series length N"


def draw_combs(panel: Panel, pair: xr.Dataset, stop: float, unit: float = 1.0) -> None:
    """Draw the intervals below ``stop`` on which each process of `flip_flop` takes its values."""
    for process, colour in enumerate((theme.BLUE, theme.VERMILION)):
        left, right = pair["left"].values[process], pair["right"].values[process]
        left, right = left[left < stop], right[left < stop]
        # Merge intervals that are less than a pixel apart.
        separated = left[1:] - right[:-1] > stop / COMB_PIXELS
        left, right = left[np.append(True, separated)], right[np.append(separated, True)]
        panel.boxes((left / unit, right / unit, 0.6 - process, 1.4 - process), None, colour)
    panel.ticks("y", [1, 0], ["A", "B"])
    panel.label(y="process")
    panel.x.limit(0, stop / unit)


def draw_entropy_difference(panel: Panel, pair: xr.Dataset) -> None:
    """Draw the difference in ApEn between the processes of `flip_flop`, against r."""
    r, limits, estimates = (pair[name].values for name in ("r", "limit", "apen"))
    panel.horizontal_line(0, None, theme.GREY)
    panel.line(r, limits[0] - limits[1], "exact (Theorem 2)")
    panel.dots(r, estimates[0] - estimates[1], "30,000 samples", theme.INK, size=5)
    panel.label("Difference in ApEn", "tolerance r", "ApEn, A − B (nats)")


class ConvergenceFigure(Figure):
    """A sample of a process, and its ApEn converging to the limit."""

    def __init__(self) -> None:
        self._example = Panel("", "sample", "value", height=365)
        self._entropy = Panel(
            "ApEn(1, r, N) and its limit", LENGTH_LABEL, "ApEn (nats)", log="x", height=365
        )
        super().__init__([self._example, self._entropy])

    def draw(self, runs: xr.Dataset) -> str:
        """Draw the result of `convergence`."""
        example, limit = runs["example"].values[:SAMPLES_SHOWN], float(runs["limit"])
        samples = np.arange(len(example))
        if runs.theorem == 3:  # a chain has no values between its states
            self._example.dots(samples, example, None, theme.INK, size=5)
        else:
            self._example.line(samples, example, None, theme.INK, line_width=1)
        self._example.label(runs.title, y="state" if runs.theorem == 3 else "value")
        states = np.unique(example).tolist()
        self._example.axes["y"].ticks = states if runs.theorem == 3 else None
        n, mean, sd = (runs[name].values for name in ("N", "mean", "sd"))
        self._entropy.band(n, mean - sd, mean + sd)
        self._entropy.line(n, mean, "simulated, mean ± SD")
        self._entropy.horizontal_line(limit, f"Theorem {runs.theorem}", theme.VERMILION)
        self._entropy.ticks("x", n, [f"{size:,}" for size in n])
        return captions.paragraph(
            f"By Theorem {runs.theorem}, approximate entropy (ApEn) tends to ",
            captions.bold(captions.number(limit, 4)),
            f" as N grows. At N = {n[-1]:,}, simulation gives {captions.number(mean[-1], 4)} "
            f"± {sd[-1]:.4f} (mean ± standard deviation, SD).",
        )  # fmt: skip


class SpreadFigure(Figure):
    """The mean, SD and bias of ApEn and SampEn against N, and how often SampEn is not finite."""

    def __init__(self) -> None:
        self._mean, self._sd, self._bias, self._not_finite = (
            Panel(title, LENGTH_LABEL, y, log="x", height=350, legend_rows=rows)
            for title, y, rows in (
                ("", "mean (nats)", 2),
                ("Standard deviation", "SD (nats)", 2),
                ("Bias", "mean − long run (nats)", 1),
                ("Runs in which SampEn is not finite", "fraction of runs (%)", 1),
            )
        )
        super().__init__(
            Tab("Mean and spread", [self._mean, self._sd]),
            Tab("Bias and failures", [self._bias, self._not_finite]),
        )

    def draw(self, spread: xr.Dataset) -> str:
        """Draw the result of `estimator_spread`."""
        n = spread["N"].values
        biases = []
        self._bias.horizontal_line(0, None, theme.GREY)
        for i, measure in enumerate(spread["measure"].values):
            name, colour = MEASURES[measure].short_title, theme.MEASURE_COLOURS[measure]
            for panel, variable in ((self._mean, "mean"), (self._sd, "sd"), (self._bias, "bias")):
                values = spread[variable].values[i]
                panel.line(n, values, None, colour)
                panel.dots(n, values, name, colour, marker=("square", "circle")[i])
            if np.isfinite(long_run := spread["long_run"].values[i]):
                dash = ("dashed", "dashdot")[i]
                self._mean.draw(
                    "hspan",
                    {"y": long_run},
                    f"{name}, long run",
                    line_color=colour,
                    line_dash=dash,
                    line_width=1.5,
                )
            biases.append(f"{captions.number(spread['bias'].values[i, -1])} for {name}")
        percent_not_finite = 100 * spread["undefined"].values[1]
        self._not_finite.line(n, percent_not_finite)
        self._not_finite.dots(n, percent_not_finite)
        self._not_finite.y.limit(-4, 104)
        self._sd.horizontal_line(CLAIMED_SD, "claimed for ApEn", theme.GREY)
        self._sd.y.fit(np.append(spread["sd"], [0, CLAIMED_SD]))
        self._mean.label(f"Mean for {spread.title}")
        for panel in (self._mean, self._sd, self._bias, self._not_finite):
            panel.ticks("x", n, n.tolist())
        return captions.join(
            captions.paragraph(
                f"At N = {n[-1]:,}, the bias is ", captions.bold(" and ".join(biases)), "."
            ),
            captions.note(
                "ApEn is approximate entropy, and SampEn is sample entropy. Bias is the runs' mean "
                "(omitting any ∞) minus the value for one run of 50,000 samples. Pincus and "
                "Singer (1996) claim that the standard deviation (SD) of ApEn is at most "
                f"{CLAIMED_SD} for weakly dependent processes."
            ),
        )


class ConsistencyFigure(Figure):
    """Which of two processes is the more irregular, over (m, r), by each measure."""

    def __init__(self) -> None:
        self._maps = [
            Panel(name, "template length m", "tolerance r (SD)", height=390, zoom=None)
            for name in ("ApEn", "SampEn")
        ]
        self._scale = self._maps[1].add_colour_bar(theme.DIVERGING)
        super().__init__(self._maps, widths=(4, 5))

    def draw(self, ranking: xr.Dataset) -> str:
        """Draw the result of `relative_consistency`."""
        m_values, r_values, maps = (ranking[name].values for name in ("m", "r", "difference"))
        x, y = unit_cells(len(m_values)), unit_cells(len(r_values))
        first, second = ranking["process"].values
        for panel, values in zip(self._maps, maps, strict=True):
            tips = [("m", "@m"), ("r", "@r")]
            paint(panel, self._scale, x, y, values.T, tips, m=m_values, r=r_values[:, None])
            column, row = np.nonzero(values < 0)
            panel.dots(
                column, row, f"{first} is higher", theme.INK, marker="dash", size=10, tips=()
            )
            panel.ticks("x", range(len(m_values)), m_values.tolist())
            panel.ticks("y", range(len(r_values)), [f"{r:g}" for r in r_values])
        self._scale.fit(f"{second} − {first} (nats)", maps, signed=True)
        counts = [f"{(values > 0).sum()} of {np.isfinite(values).sum()}" for values in maps]
        return captions.paragraph(
            f"In blue cells, {second} is more irregular than {first}. That holds in {counts[0]} "
            f"cells for approximate entropy (ApEn), and in {counts[1]} for sample entropy "
            "(SampEn), which is not always finite in the grey cells. SD is the standard deviation."
        )


class FlipFlopFigure(Figure):
    """Two densities magnified to the scale of r, above the difference in their ApEn."""

    def __init__(self) -> None:
        self._densities = Panel(
            "Possible values of each process", "value, in units of r", "", height=165, zoom=None
        )
        self._difference = Panel("", "", "", log="x", height=210)
        super().__init__([self._densities], [self._difference])

    def draw(self, pair: xr.Dataset, r: float) -> str:
        """Draw the result of `flip_flop`, with the densities' x axis in units of ``r``."""
        self._densities.strips(0, 2, "one tolerance, ± r", theme.PALE)
        draw_combs(self._densities, pair, min(VIEW_IN_TOLERANCES * r, 1), r)  # values are below 1
        draw_entropy_difference(self._difference, pair)
        self._difference.vertical_line(r, color=theme.VERMILION, cursor=True)
        a, b = pair["limit"].sel(r=r).values
        return captions.paragraph(
            f"Approximate entropy (ApEn) is {a:.3f} for A and {b:.3f} for B: ",
            captions.bold(f"{'A' if a > b else 'B'} is the more irregular."),
            " Each process draws its values at random from its bars in the upper panel.",
        )
