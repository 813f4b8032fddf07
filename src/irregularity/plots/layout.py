"""The arrangement of panels in a grid, and the text around them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from bokeh.layouts import gridplot

from irregularity.plots.panel import Panel
from irregularity.plots.table import Table

FigureSize = tuple[float, float | None]  # in inches; a height of None suits the content


def checked_size(figsize: Any) -> FigureSize:
    """Return ``figsize`` as a width and a height, or raise an error that explains it."""
    parts = tuple(figsize) if isinstance(figsize, Sequence | np.ndarray) else ()
    given = parts[:1] if len(parts) == 2 and parts[1] is None else parts
    if len(parts) != 2 or not all(
        isinstance(part, Real) and 1 <= float(part) <= 100 for part in given
    ):
        raise ValueError(
            f"`figsize={figsize!r}` is not a size. Pass a width and a height of 1 to 100 inches, "
            "such as (7, 4). A height of None is chosen to suit the content."
        )
    return float(parts[0]), None if parts[1] is None else float(parts[1])


class Cell(NamedTuple):
    """The place of a panel in a grid."""

    row: int
    column: int
    row_span: int
    column_span: int


class Tab:
    """Panels that are shown together, given row by row.

    A panel that appears in several cells spans them, and ``widths`` are the columns' relative
    widths. ``order`` is the order in which the panels are read, by default row by row. An explorer
    shows one tab at a time (see ``tabs.js``). If the tab has a ``table``, that is printed in place
    of its panels.
    """

    def __init__(
        self,
        title: str,
        *rows: Sequence[Panel],
        widths: Sequence[int] = (),
        order: Sequence[Panel] = (),
        table: Table | None = None,
    ) -> None:
        self.title = title
        self.table = table
        self.row_count = len(rows)
        self.widths = list(widths) or [1] * max(map(len, rows), default=0)
        self.cells: dict[Panel, Cell] = {}
        for row, panels in enumerate(rows):
            for column, panel in enumerate(panels):
                top, left, _, _ = self.cells.get(panel, Cell(row, column, 1, 1))
                self.cells[panel] = Cell(top, left, row - top + 1, column - left + 1)
        self.panels = list(order or self.cells)

    @cached_property
    def layout(self) -> Any:
        """The bokeh grid of the panels."""
        grid: Any = gridplot([[panel.plot] for panel in self.panels], toolbar_location="right")
        grid.update(
            children=[(panel.plot, *cell) for panel, cell in self.cells.items()],
            sizing_mode="stretch_width",
            cols=[f"minmax(0, {width}fr)" for width in self.widths],
            tags=[self.title],
        )
        return grid


@dataclass(frozen=True)
class Page:
    """A finished figure: a grid of drawn panels, with the text above and below it."""

    tab: Tab
    heading: str = ""
    settings: str = ""  # a line under the heading
    footnote: str = ""  # includes the data's credit, or says that they are simulated
    is_lettered: bool = False  # whether the titles of several panels start with (a), (b) and so on
    shows_cursors: bool = False

    def titles(self) -> dict[Panel, str]:
        """Return the title of each panel, with its letter if it has one."""
        panels = self.tab.panels
        if not self.is_lettered or len(panels) == 1:
            return {panel: panel.full_title.strip() for panel in panels}
        return {
            panel: f"({chr(ord('a') + index)}) {panel.full_title}".strip()
            for index, panel in enumerate(panels)
        }
