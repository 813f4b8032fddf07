"""A heat map whose undefined cells stay visibly undefined."""

import math
from collections.abc import Sequence

import numpy as np
from bokeh import models
from numpy.typing import ArrayLike

from irregularity.plots import theme
from irregularity.plots.panel import NUMBER, Panel, Tips
from irregularity.runtime.arrays import Flags, Floats


def edges(centres: ArrayLike) -> Floats:
    """Give the borders of cells, half way between their centres."""
    points = np.asarray(centres, float)
    if len(points) == 1:
        return points[0] + np.array([-0.5, 0.5])
    middles = (points[1:] + points[:-1]) / 2
    return np.concatenate([[2 * points[0] - middles[0]], middles, [2 * points[-1] - middles[-1]]])


class ColourScale:
    """Colours for values, which several maps may share."""

    def __init__(self, palette: Sequence[str] = theme.RAMP) -> None:
        self.mapper = models.LinearColorMapper(palette=list(palette), low=0, high=1)
        self.bar = models.ColorBar(color_mapper=self.mapper, **theme.COLOUR_BAR)

    def fit(self, title: str, *arrays: ArrayLike) -> None:
        """Run from 0 to a round number, which holds still under small changes."""
        values = np.concatenate([np.ravel(array) for array in arrays])
        highest = values[np.isfinite(values)].max(initial=0)
        self.mapper.high = max(0.5, math.ceil(2 * highest) / 2)
        self.bar.title = theme.plain(title)


class HeatMap:
    """Cells on a panel: coloured if finite, hatched if inf, and grey if NaN."""

    def __init__(
        self, panel: Panel, scale: ColourScale, tips: Tips, name: str, value: str = "nats"
    ) -> None:
        self.panel = panel
        panel.figure.grid.visible = False
        colour = {"field": "value", "transform": scale.mapper}
        # An outline of the same colour closes the hairline seams between cells.
        self._finite = panel.boxes(
            tips=[*tips, (value, f"@value{NUMBER}")],
            fill_color=colour,
            line_color=colour,
            name=name,
        )
        self._infinite = panel.boxes(
            "∞", "white", [*tips, (value, "∞: no pair goes on matching")],
            hatch_pattern="/", hatch_color=theme.GREY, hatch_scale=6,
        )  # fmt: skip
        self._undefined = panel.boxes(
            "undefined", theme.PALE, [*tips, (value, "undefined: no pair matches")]
        )
        self._chosen = panel.boxes(fill_color=None, line_color=theme.VERMILION, line_width=2.5)

    def show(
        self, x: Floats, y: Floats, values: Floats, drawn: Flags | bool = True, /, **more: ArrayLike
    ) -> None:
        """Draw ``values[row, column]`` between the borders ``x`` and ``y``, where ``drawn``."""
        columns = {
            "left": x[None, :-1], "right": x[None, 1:], "bottom": y[:-1, None], "top": y[1:, None],
            "value": values, **more,
        }  # fmt: skip
        full = {name: np.broadcast_to(column, values.shape) for name, column in columns.items()}
        for layer, kind in (
            (self._finite, np.isfinite),
            (self._infinite, np.isinf),
            (self._undefined, np.isnan),
        ):
            cells = kind(values) & drawn
            layer.show(**{name: column[cells] for name, column in full.items()})

    def outline(self, left: float, right: float, bottom: float, top: float) -> None:
        """Frame the cells that the controls select."""
        self._chosen.show(left=left, right=right, bottom=bottom, top=top)
