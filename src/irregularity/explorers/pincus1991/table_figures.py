"""Table 1: its printed values beside ours, as a chart and as text."""

import numpy as np
import xarray as xr

from irregularity.experiments.pincus1991.systems import MAX_ERROR_SD, NOISE, ROUNDING_ERROR
from irregularity.plots import captions, theme
from irregularity.plots.figure import Figure
from irregularity.plots.layout import Tab
from irregularity.plots.panel import Panel
from irregularity.plots.table import Table

AGREEMENT = f"{MAX_ERROR_SD} SD + {ROUNDING_ERROR}"


def _columns(table: xr.Dataset) -> list[np.ndarray]:
    """Return the printed values, our mean, our SD and their agreement, in the table's layout."""
    return [
        np.hstack([table[f"moment_{name}"], table[name].values.reshape(table.sizes["row"], -1)])
        for name in ("published", "mean", "sd", "agrees")
    ]


def _cell_text(printed: float, mean: float, sd: float, agrees: bool) -> str:
    flag = "" if agrees else "*"
    ours = captions.number(round(mean, 3) + 0.0)  # adding 0 removes the sign of -0
    return f"{flag}{captions.number(printed)}\n{ours}({1000 * sd:.0f})"


def table_text(table: xr.Dataset) -> Table:
    """Lay out the result of `table1` as the paper does, with our value under each printed one."""
    lengths = [str(n) for n in table["N"].values]
    rows = []
    for index, values in enumerate(zip(*_columns(table), strict=True)):
        row = table.isel(row=index)
        mean, sd, *entropies = map(_cell_text, *values)
        cells = [*row["row"].item().split(), "paper\nours", f"{NOISE[row['system'].item()]:.1f}"]
        cells += [mean, sd]
        for r, at_each_length in zip(row["r"].values, np.reshape(entropies, (2, -1)), strict=True):
            cells += [str(r), *at_each_length.tolist()]
        rows.append(cells)
    groups = ["", "", "", *["Series"] * 3]
    for choice in table["r_choice"].values:
        groups += [f"ApEn(2, r, N), {choice} r"] * (1 + len(lengths))
    entropy_headings = ["r", *(f"N = {n}" for n in lengths)]
    note = "Ours is a mean, with the standard deviation (SD) in its last digits in brackets."
    if not (table["agrees"].all() and table["moment_agrees"].all()):
        note += f" A star marks a value that differs from ours by more than {AGREEMENT}."
    headings = ["Model", "R", "", "Noise\nSD", "Mean", "SD", *entropy_headings, *entropy_headings]
    return Table(headings, rows, groups, stub_count=3, note=note)


def draw_comparison(panel: Panel, table: xr.Dataset, length: int) -> None:
    """Plot the printed ApEn over ours, for the series of one length."""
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
    panel.label(f"ApEn(2, r, N = {length})", "system and control parameter R", "ApEn (nats)")


class TableFigure(Figure):
    """The printed values against the recomputed ones, and the whole table as text."""

    def __init__(self) -> None:
        self._panel = Panel("", "", "", height=365)
        self._table = Panel(
            "Table 1 as printed, above our mean ± SD", "", "", height=365, zoom=None, legend_rows=0
        )
        self._table.hide(axes=True)
        super().__init__(Tab("At one N", [self._panel]), Tab("The whole table", [self._table]))

    def draw(self, table: xr.Dataset, length: int) -> str:
        """Plot the columns for one series length, and write out the whole table."""
        draw_comparison(self._panel, table, length)
        self.tabs[1].table = table_text(table)
        self._draw_table(table)
        agrees = np.append(table["moment_agrees"], table["agrees"])
        return captions.paragraph(
            captions.bold(f"{agrees.sum()} of {agrees.size} values in the whole table agree"),
            f" with our mean over {table.starts} runs, to within 3 standard deviations (SD) + "
            f"{ROUNDING_ERROR}. ApEn is approximate entropy, at tolerance r. We corrected the "
            "misprinted Rossler equations.",
        )

    def _draw_table(self, table: xr.Dataset) -> None:
        panel, rows = self._table, np.arange(table.sizes["row"])
        printed, mean, sd, agrees = _columns(table)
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
