"""Table 1, and one dynamical system beside its whole family."""

import numpy as np
import xarray as xr

from irregularity.plots import captions, theme
from irregularity.plots.figure import Figure
from irregularity.plots.heat_map import ColourScale, edges
from irregularity.plots.panel import Panel

SERIES_SHOWN, PORTRAIT_SHOWN, DIAGRAM_ROWS = 120, 1000, 120


def _cell(printed: float, mean: float, sd: float, agrees: bool) -> captions.Html:
    ours = captions.small(f"{captions.number(mean)}±{sd:.3f}")
    return captions.join(captions.number(printed), " ✓" if agrees else " ✗", captions.BREAK, ours)


class TableFigure(Figure):
    """Printed values on their ensembles, above the whole table."""

    def __init__(self) -> None:
        self._panel = Panel("", "system, and its R", "ApEn (nats)", height=280)
        super().__init__([self._panel])

    def draw(self, table: xr.Dataset, length: int) -> str:
        """Draw the columns for one N."""
        panel, column, rows = self._panel, table.sel(N=length), np.arange(table.sizes["row"])
        for side, (name, colour) in enumerate((("narrow", theme.BLUE), ("wide", theme.ORANGE))):
            x, part = rows + 0.36 * side - 0.18, column.sel(r_choice=name)
            mean, sd = part["mean"].values, part["sd"].values
            panel.bars(x, mean, f"ours, {name} r", colour, 0.34, fill_alpha=0.6)
            panel.whiskers(x, mean - 3 * sd, mean + 3 * sd, "± 3 SD" if side else None, theme.GREY)
        x = rows[:, None] + [-0.18, 0.18]
        panel.dots(x, column["published"], "printed", theme.INK, marker="diamond", size=10)
        panel.ticks("x", rows, table["row"].values.tolist())
        panel.y.limit(-0.03, 0.75)
        panel.label(f"Table 1: ApEn(2, r, N = {length})")

        parts = [
            np.hstack([table[f"moment_{name}"], table[name].values.reshape(len(rows), -1)])
            for name in ("published", "mean", "sd", "agrees")
        ]
        headings = [f"{r} r, {n}" for r in table["r_choice"].values for n in table["N"].values]
        body = [
            [
                captions.join(name, captions.BREAK, captions.small(f"r = {r[0]}, {r[1]}")),
                *map(_cell, *values),
            ]
            for name, r, *values in zip(table["row"].values, table["r"].values, *parts, strict=True)
        ]
        return captions.join(
            captions.table(["", "mean", "SD", *headings], body),
            captions.paragraph(
                captions.bold(f"{int(parts[3].sum())} of {parts[3].size} printed values agree"),
                f" with ours: the mean ± SD over {table.starts} starts, within 3 SD + 0.005. "
                "The Rossler rows use the corrected equations.",
            ),
        )


class SystemFigure(Figure):
    """A series and its phase portrait, above ApEn against R and the bifurcation diagram."""

    def __init__(self) -> None:
        self._series = Panel("", "sample", "", height=190, legend_rows=0)
        self._portrait = Panel("Phase portrait", "", "", height=190, legend_rows=0)
        self.entropy = Panel("", "", "ApEn (nats)", height=170, legend_rows=0)
        self.diagram = Panel(
            "Bifurcation diagram", "control parameter R", "", height=220, share_x=self.entropy,
            legend_rows=0,
        )  # fmt: skip
        self._ink = ColourScale(None, theme.GREYS)
        self._ink.fit("", [1], unit=1)
        super().__init__(
            [self._series, self._portrait], [self.entropy] * 2, [self.diagram] * 2, widths=(2, 1)
        )

    def draw(self, series: xr.DataArray, entropy: xr.DataArray, family: xr.Dataset) -> str:
        """Draw one orbit, and mark it among the others."""
        x, name, parameter = series.values, str(series.name), series.attrs["R"]
        shown = x[:SERIES_SHOWN]
        self._series.line(np.arange(len(shown)), shown, None, theme.INK, line_width=1)
        self._series.label(series.title, y=name)
        shown = x[:PORTRAIT_SHOWN]
        self._portrait.dots(
            shown[:-1], shown[1:], size=3, marker="square", line_color=None, tips=()
        )
        self._portrait.label(x=f"{name} now", y=f"next {name}")

        parameters, visited = family["R"].values, family["visited"].values
        self.entropy.line(parameters, family["apen"])
        self.entropy.dots(parameter, float(entropy), None, theme.VERMILION, size=11)
        self.entropy.label(f"ApEn({family['m'].item()}, {family['r'].item():g}, {len(x)})")
        known = np.isfinite(visited)
        heights = np.linspace(visited[known].min(), visited[known].max() + 1e-9, DIAGRAM_ROWS + 1)
        across = np.broadcast_to(parameters[:, None], visited.shape)[known]
        counts = np.histogram2d(visited[known], across, [heights, edges(parameters)])[0]
        self._ink.paint(self.diagram, edges(parameters), heights, counts / (counts + 2))
        self.diagram.label(y=family["visited"].long_name)
        for panel in (self.entropy, self.diagram):
            panel.upright(parameter, color=theme.VERMILION, level="guide")
        return captions.paragraph(
            captions.bold(f"ApEn = {captions.number(entropy)}"),
            f", mean {captions.number(x.mean())}, SD {x.std():.3f}. Tap a lower panel to choose R.",
        )
