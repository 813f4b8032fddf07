"""One glyph of a panel, and its columns of data."""

from collections.abc import Mapping
from typing import Any

import numpy as np

Columns = Mapping[str, np.ndarray]


def _same(old: np.ndarray, new: np.ndarray) -> bool:
    return np.array_equal(old, new, equal_nan=old.dtype.kind == new.dtype.kind == "f")


def assign(model: Any, **values: Any) -> None:
    """Set those properties of a bokeh model that differ. Even an idle setting is slow."""
    for name, value in values.items():
        if getattr(model, name) != value:
            setattr(model, name, value)


class Layer:
    """A bokeh renderer with its legend entry and hover, which is told only of real changes."""

    def __init__(self, renderer: Any, item: Any, hover: Any) -> None:
        self._renderer, self._item, self._hover = renderer, item, hover
        self._legend: str | None = None
        self.columns: Columns = {}

    def show(self, columns: Columns, legend: str | None, tips: list[tuple[str, str]]) -> None:
        """Replace the columns, the legend's text and the hover's rows."""
        old, self.columns = self.columns, columns
        if old.keys() != columns.keys() or not all(_same(old[k], columns[k]) for k in columns):
            self._renderer.data_source.data = {
                name: list(column) if column.ndim > 1 else column
                for name, column in columns.items()
            }
        assign(self._renderer, visible=True)
        if self._item is not None:
            assign(self._item, visible=True)
            if legend != self._legend:
                self._legend, self._item.label = legend, {"value": legend}
        if self._hover is not None:
            assign(self._hover, tooltips=tips)

    def hide(self) -> None:
        """Take it off the plot and the legend."""
        assign(self._renderer, visible=False)
        if self._item is not None:
            assign(self._item, visible=False)
