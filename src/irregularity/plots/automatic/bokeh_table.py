"""Drawing a table as a bokeh plot, so that it is displayed and exported like any other figure."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from bokeh.plotting import figure

from irregularity.plots import theme
from irregularity.plots.automatic.bokeh_text import text_height, text_width, wrap
from irregularity.plots.table import Table

# These lengths are in pixels.
FONT = 12
COLUMN_GAP = 10
ROW_GAP = 4
BORDERS = 50  # the toolbar and the margins


def _column_borders(table: Table, width: int) -> np.ndarray:
    """Return the x of the columns' borders, which fill ``width`` unless they need more."""
    columns = zip(table.headings, *table.rows, strict=True)
    widths = np.array([text_width("\n".join(cells), FONT) + COLUMN_GAP for cells in columns])
    return np.append(0, np.cumsum(widths)) * max(1, width / widths.sum())


def table_plot(table: Table, width: int) -> Any:
    """Draw a table from the top downward, in a plot whose units are pixels."""
    borders = _column_borders(table, width - BORDERS)
    lefts, rights = borders[:-1] + COLUMN_GAP / 2, borders[1:] - COLUMN_GAP / 2
    cells: list[tuple[float, float, str, str]] = []
    rules = [(0.0, borders[-1], 0.0)]

    def add_row(top: float, row: Sequence[tuple[float, str, str]]) -> float:
        """Add the position, the alignment and the text of each cell, and return the bottom."""
        cells.extend((x, top + ROW_GAP, alignment, text) for x, alignment, text in row)
        return top + ROW_GAP + max(text_height(text, FONT) for _, _, text in row)

    def aligned(row: Sequence[str]) -> list[tuple[float, str, str]]:
        return [
            (lefts[column], "left", text)
            if column < table.stub_count
            else (rights[column], "right", text)
            for column, text in enumerate(map(theme.escape_tex, row))
        ]

    y = 0.0
    spans = [
        (lefts[members[0]], rights[members[-1]], group)
        for group, members in table.spans(range(len(lefts)))
        if group
    ]
    if spans:
        y = add_row(
            y,
            [
                ((left + right) / 2, "center", wrap(group, right - left, FONT))
                for left, right, group in spans
            ],
        )
        rules += [(left, right, y) for left, right, _ in spans]
    y = add_row(y, aligned(table.headings))
    rules.append((0, borders[-1], y))
    for row in table.rows:
        y = add_row(y, aligned(row))
    rules.append((0, borders[-1], y))
    ranges: dict[str, Any] = {"x_range": (0, borders[-1]), "y_range": (y + 1, -1)}
    plot: Any = figure(tools="save", x_axis_type=None, y_axis_type=None, name="panel", **ranges)
    plot.update(outline_line_color=None, frame_width=round(borders[-1]), frame_height=round(y) + 2)
    plot.update(width=plot.frame_width + BORDERS, height=plot.frame_height)
    plot.toolbar.logo = None
    look = {"text_baseline": "top", "text_font_size": f"{FONT}px", "text_color": theme.INK}
    columns = dict(zip(("x", "y", "align", "text"), zip(*cells, strict=True), strict=True))
    plot.text("x", "y", "text", text_align="align", source=columns, **look)
    starts, ends, heights = zip(*rules, strict=True)
    plot.segment(starts, heights, ends, heights, line_color=theme.GREY)
    return plot
