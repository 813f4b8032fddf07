"""Figures of Table 1, and of a dynamical system over its control parameter."""

import numpy as np
import xarray as xr

from irregularity.plots import captions, theme
from irregularity.plots.description import ColourScale
from irregularity.plots.figure import Figure
from irregularity.plots.heat_map import edges, paint
from irregularity.plots.layout import Tab
from irregularity.plots.panel import Panel

PREVIEW_SAMPLES = 50
SERIES_SAMPLES = 120
PORTRAIT_SAMPLES = 1000
MID_GREY_DENSITY = 0.6  # a cell is mid-grey at this fraction of its column's mean count


class TableFigure(Figure):
    """The printed values against the recomputed ones, and the whole table as text."""

    def __init__(self) -> None:
        self._panel = Panel("", "system, and its R", "ApEn (nats)", height=365)
        self._table = Panel(
            "Table 1 as printed, above our mean ± SD", "", "", height=365, zoom=None, legend_rows=0
        )
        self._table.hide(axes=True)
        super().__init__(Tab("At one N", [self._panel]), Tab("The whole table", [self._table]))

    def draw(self, table: xr.Dataset, length: int) -> str:
        """Plot the columns for one series length, and write out the whole table."""
        panel = self._panel
        column = table.sel(N=length)
        rows = np.arange(table.sizes["row"])
        for index, (name, colour) in enumerate((("narrow", theme.BLUE), ("wide", theme.ORANGE))):
            x = rows + 0.36 * index - 0.18
            cells = column.sel(r_choice=name)
            mean, sd = cells["mean"].values, cells["sd"].values
            panel.bars(x, mean, f"ours, {name} r", colour, 0.34, fill_alpha=0.6)
            panel.whiskers(x, mean - 3 * sd, mean + 3 * sd, "± 3 SD" if index else None, theme.GREY)
        x = rows[:, None] + [-0.18, 0.18]
        panel.dots(x, column["published"], "printed", theme.INK, marker="diamond", size=10)
        panel.ticks("x", rows, table["row"].values.tolist())
        panel.y.limit(-0.03, 0.75)
        panel.label(f"Table 1: ApEn(2, r, N = {length})")
        self._draw_table(table)
        agrees = np.append(table["moment_agrees"], table["agrees"])
        return captions.paragraph(
            captions.bold(f"{agrees.sum()} of {agrees.size} values in the paper agree"),
            f" with our mean over {table.starts} runs, to within 3 SD + 0.005. The second tab "
            "lists them all. The paper misprints the Rossler equations, so we use corrected ones.",
        )

    def _draw_table(self, table: xr.Dataset) -> None:
        panel, rows = self._table, np.arange(table.sizes["row"])
        printed, mean, sd, agrees = (
            np.hstack([table[f"moment_{name}"], table[name].values.reshape(len(rows), -1)])
            for name in ("published", "mean", "sd", "agrees")
        )
        y, x = np.indices(printed.shape).reshape(2, -1)
        right = printed.shape[1] - 0.5
        upper = [
            f"{captions.number(value)} {'✓' if agreed else '✗'}"
            for value, agreed in zip(printed.flat, agrees.flat, strict=True)
        ]
        lower = [
            f"{captions.number(cell_mean)}±{cell_sd:.3f}"
            for cell_mean, cell_sd in zip(mean.flat, sd.flat, strict=True)
        ]
        panel.boxes((-1.7, right, rows[::2] - 0.5, rows[::2] + 0.5), None, "#F3F3F3")
        panel.text(x, y - 0.2, upper)
        panel.text(x, y + 0.24, lower, theme.BLUE, text_font_size="11px")
        panel.text(-1.1, rows - 0.2, table["row"].values, text_font_style="bold")
        r_labels = [f"r = {narrow:g}, {wide:g}" for narrow, wide in table["r"].values]
        panel.text(-1.1, rows + 0.24, r_labels, theme.GREY, text_font_size="11px")
        lengths = [f"N = {n}" for n in table["N"].values]
        panel.text(range(printed.shape[1]), -0.8, ["mean", "SD", *lengths, *lengths])
        groups = ["the series", "ApEn, narrow r", "ApEn, wide r"]
        panel.text([0.5, 3, 6], -1.3, groups, text_font_style="bold")
        panel.vertical_line([-0.5, 1.5, 4.5], color=theme.PALE)
        panel.x.limit(-1.7, right)
        panel.y.limit(len(rows) - 0.5, -1.6)


class SystemFigure(Figure):
    """The bifurcation diagram and ApEn against R, and one orbit with its phase portrait."""

    def __init__(self) -> None:
        self.diagram = Panel("Bifurcation diagram", "", "", height=220, legend_rows=0)
        self.entropy = Panel(
            "", "control parameter R", "ApEn (nats)", height=150, share_x=self.diagram,
            legend_rows=0,
        )  # fmt: skip
        self._preview, self._series = (
            Panel("", "sample", "", height=370, legend_rows=0) for _ in range(2)
        )
        self._portrait = Panel("Phase portrait", "", "", height=370, legend_rows=0)
        self._grey_scale = ColourScale(theme.GREYS)
        self._grey_scale.fit("", [1], unit=1)
        super().__init__(
            Tab(
                "Into chaos", [self.diagram, self._preview], [self.entropy, self._preview],
                widths=(2, 1),
            ),
            Tab("This orbit", [self._series, self._portrait], widths=(4, 3)),
        )  # fmt: skip

    def draw(
        self, series: xr.DataArray, entropy: xr.DataArray, family: xr.Dataset, diagram: xr.DataArray
    ) -> str:
        """Draw one orbit, and mark its R on the bifurcation diagram and the ApEn curve."""
        x = series.values
        name = str(series.name)
        parameter = series.attrs["R"]
        for panel, segment in (
            (self._preview, x[:PREVIEW_SAMPLES]),
            (self._series, x[:SERIES_SAMPLES]),
        ):
            panel.line(np.arange(len(segment)), segment, None, theme.INK, line_width=1)
            panel.label(series.title, y=name)
        self._preview.dots(
            np.arange(PREVIEW_SAMPLES), x[:PREVIEW_SAMPLES], None, theme.VERMILION, size=4, tips=()
        )
        segment = x[:PORTRAIT_SAMPLES]
        self._portrait.dots(
            segment[:-1], segment[1:], size=3, marker="square", line_color=None, tips=()
        )
        self._portrait.label(x=f"{name} now", y=f"next {name}")

        self.entropy.line(family["R"].values, family["apen"].values)
        self.entropy.dots(parameter, float(entropy), None, theme.VERMILION, size=11, cursor=True)
        self.entropy.label(f"ApEn({family['m'].item()}, {family['r'].item():g}, {len(x)})")
        visits, heights = diagram.values, diagram["value"]
        darkness = visits / (visits + MID_GREY_DENSITY * visits.mean(axis=0).clip(1))
        paint(self.diagram, self._grey_scale, edges(diagram["R"]), edges(heights), darkness)
        self.diagram.label(y=heights.long_name)
        for panel in (self.entropy, self.diagram):
            panel.vertical_line(parameter, color=theme.VERMILION, level="guide", cursor=True)
        return captions.paragraph(
            captions.bold(f"ApEn = {captions.number(entropy)}"),
            f" for the orbit on the right (mean {captions.number(x.mean())}, SD {x.std():.3f}). "
            "Dark means often visited. ",
            captions.live_only("Tap to choose R."),
        )
