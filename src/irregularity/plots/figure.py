"""Panels arranged as one figure, with a caption."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any

from bokeh.layouts import gridplot

from irregularity.plots import captions
from irregularity.plots.panel import Panel


class Figure(ABC):
    """A subclass makes its panels, and says in `draw` how results appear on them."""

    def __init__(self, *rows: Sequence[Panel], widths: Sequence[int] = ()) -> None:
        """Lay panels out by rows. One that is named in several cells spans them."""
        cells: dict[Panel, list[tuple[int, int]]] = {}
        for row, panels in enumerate(rows):
            for column, panel in enumerate(panels):
                cells.setdefault(panel, []).append((row, column))
        self._panels = list(cells)
        self.layout: Any = gridplot([[panel.plot] for panel in cells], toolbar_location="right")
        self.layout.update(
            children=[
                (panel.plot, *at[0], at[-1][0] - at[0][0] + 1, at[-1][1] - at[0][1] + 1)
                for panel, at in cells.items()
            ],
            sizing_mode="stretch_width",
            cols=[f"minmax(0, {width}fr)" for width in widths or [1] * len(rows[0])],
            styles={"background": "white"},
        )

    @abstractmethod
    def draw(self, *args: Any, **kwargs: Any) -> str:
        """Draw everything, and give the caption."""

    def show(self, **results: Any) -> str:
        """Redraw in place. Simulated data are called so in the title; real data get credit."""
        sources: dict[Any, Any] = {}
        for result in results.values():
            sources = getattr(result, "attrs", {}) | sources
        for panel in self._panels:
            panel.begin()
        caption = self.draw(**results)
        for panel in self._panels:
            panel.finish("simulated" in sources and panel is self._panels[0])
        return captions.join(caption, captions.provenance(sources))
