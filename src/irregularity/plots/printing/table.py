"""Drawing a table with matplotlib. One that is too wide continues in further blocks below."""

from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes

from irregularity.plots.printing import text
from irregularity.plots.table import Table

# These lengths are multiples of the font size.
COLUMN_GAP = 0.9
RULE_GAP = 0.3
BLOCK_GAP = 1.2


class TableDrawer:
    """Draws a table from the top downward, on axes whose units are points."""

    def __init__(self, ax: Axes, table: Table, width: float) -> None:
        self._ax = ax
        self._table = table
        self._width = width
        self._font = text.font_of_size(mpl.rcParams["xtick.labelsize"])
        self._size = self._font.get_size_in_points()
        self._widths = self._column_widths()
        self.height = 0.0  # how far down the drawing has reached

    def _column_widths(self) -> np.ndarray:
        table, gap = self._table, COLUMN_GAP * self._size
        columns = zip(table.headings, *table.rows, strict=True)
        widths = np.array([text.width("\n".join(cells), self._font) + gap for cells in columns])
        for group, members in table.spans(range(len(widths))):
            shortfall = text.longest_word(group, self._font) + gap - widths[members].sum()
            widths[members] += max(shortfall, 0) / len(members)
        return widths

    def _blocks(self) -> list[list[int]]:
        """Divide the columns into blocks that fit, keeping each group whole if it can be."""
        stubs = list(range(self._table.stub_count))
        room = self._width - self._widths[stubs].sum()
        blocks: list[list[int]] = [[]]
        for group, members in self._table.spans(range(len(stubs), len(self._widths))):
            is_whole = group and self._widths[members].sum() <= room
            for unit in [members] if is_whole else [[member] for member in members]:
                if blocks[-1] and self._widths[blocks[-1] + unit].sum() > room:
                    blocks.append([])
                blocks[-1] += unit
        return [stubs + block for block in blocks]

    def _rule(self, left: float, right: float, thickness: float) -> None:
        look = {"color": mpl.rcParams["text.color"], "clip_on": False, "marker": ""}
        width = thickness * mpl.rcParams["axes.linewidth"]
        self._ax.plot([left, right], [self.height] * 2, linewidth=width, linestyle="-", **look)

    def _full_rule(self, thickness: float) -> None:
        self.height += RULE_GAP * self._size
        self._rule(0, self._width, thickness)
        self.height += RULE_GAP * self._size

    def _row(self, cells: list[tuple[float, str, str]]) -> None:
        """Draw a row from the position, the alignment and the text of each cell."""
        line_count = max(cell.count("\n") + 1 for _, _, cell in cells)
        self.height += 1.1 * text.LINE_HEIGHT * self._size * line_count
        baseline = self.height - 0.35 * self._size
        look: dict[str, Any] = {"fontsize": self._size, "va": "baseline", **text.PLAIN}
        for x, alignment, cell in cells:
            self._ax.text(x, baseline, cell, ha=alignment, in_layout=False, **look)

    def _block(self, columns: list[int]) -> None:
        table, margin = self._table, COLUMN_GAP * self._size / 2
        widths = self._widths[columns]
        borders = np.append(0, np.cumsum(widths)) * self._width / widths.sum()
        lefts = dict(zip(columns, borders[:-1] + margin, strict=True))
        rights = dict(zip(columns, borders[1:] - margin, strict=True))

        def aligned(row: Any) -> list[tuple[float, str, str]]:
            return [
                (lefts[column], "left", row[column])
                if column < table.stub_count
                else (rights[column], "right", row[column])
                for column in columns
            ]

        self._full_rule(1.3)
        spans = [
            (lefts[members[0]], rights[members[-1]], group)
            for group, members in table.spans(columns)
            if group
        ]
        if spans:
            self._row(
                [
                    ((left + right) / 2, "center", text.wrap(group, self._font, right - left + 1))
                    for left, right, group in spans
                ]
            )
            self.height += RULE_GAP * self._size
            for left, right, _ in spans:
                self._rule(left, right, 0.6)
        self._row(aligned(table.headings))
        self._full_rule(0.8)
        for row in table.rows:
            # Padding a cell with empty lines aligns it with the first line of its neighbours.
            breaks = max(row[column].count("\n") for column in columns)
            self._row(aligned([cell + "\n" * (breaks - cell.count("\n")) for cell in row]))
            self.height += RULE_GAP * self._size * breaks
        self._full_rule(1.3)

    def draw(self) -> None:
        """Draw the whole table, and fit the axes' limits to it."""
        for number, columns in enumerate(self._blocks()):
            if number:
                self.height += BLOCK_GAP * self._size
            self._block(columns)
        self._ax.set(xlim=(0, self._width), ylim=(self.height, 0))
        self._ax.set_axis_off()
