"""A heat map whose undefined cells stay visibly undefined."""

import math
from collections.abc import Sequence

import numpy as np
from bokeh import models
from numpy.typing import ArrayLike

from irregularity.plots import theme
from irregularity.plots.panel import NUMBER, Panel, Tips
from irregularity.runtime.arrays import Flags, Floats, Ints

UNEVEN_PIXELS = 640
ONLY_NUMBERS = "export default (args, tool, { value }) => !Number.isNaN(value)"


def unit_cells(count: int) -> Floats:
    """Give the borders of cells centred on 0, 1, 2 and so on."""
    return np.arange(-0.5, count, dtype=np.float64)


def edges(centres: ArrayLike) -> Floats:
    """Give the borders of cells, half way between their centres."""
    points = np.asarray(centres, float)
    if len(points) == 1:
        return points[0] + np.array([-0.5, 0.5])
    middles = (points[1:] + points[:-1]) / 2
    return np.concatenate([[2 * points[0] - middles[0]], middles, [2 * points[-1] - middles[-1]]])


def _pixels(borders: Floats) -> Ints:
    """Give the cell under each pixel of an image, whose pixels are all of one size."""
    widths = np.diff(borders)
    if np.allclose(widths, widths[0]):
        return np.arange(len(widths))
    middles = np.linspace(borders[0], borders[-1], 2 * UNEVEN_PIXELS + 1)[1::2]
    return np.searchsorted(borders, middles) - 1


class ColourScale:
    """Colours for values, which several maps may share."""

    def __init__(self, palette: Sequence[str] = theme.RAMP) -> None:
        self.mapper = models.LinearColorMapper(
            palette=list(palette), low=0, high=1, nan_color=(0, 0, 0, 0)
        )
        self.bar = models.ColorBar(color_mapper=self.mapper, **theme.COLOUR_BAR)

    def fit(self, title: str, *arrays: ArrayLike, signed: bool = False) -> None:
        """Run from 0, or about 0, to a round number, which holds still under small changes."""
        values = np.concatenate([np.ravel(array) for array in arrays])
        values = np.abs(values) if signed else values
        high = max(0.5, math.ceil(2 * values[np.isfinite(values)].max(initial=0)) / 2)
        self.mapper.update(low=-high * signed, high=high)
        self.bar.title = theme.plain(title)


class HeatMap:
    """Cells on a panel: coloured if finite, hatched if inf, and grey if NaN."""

    def __init__(
        self, panel: Panel, scale: ColourScale, tips: Tips, name: str, value: str = "nats"
    ) -> None:
        self.panel = panel
        panel.figure.grid.visible = False
        # One image paints several times faster than a rectangle for each cell.
        self._image = panel.add(
            "image", ("x", "y", "dw", "dh", "image"), None, [*tips, (value, f"@image{NUMBER}")],
            color_mapper=scale.mapper, name=name,
        )  # fmt: skip
        panel.figure.hover[-1].filters = {"@image": models.CustomJS(code=ONLY_NUMBERS)}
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
        """Draw ``values[row, column]`` between the borders ``x`` and ``y``, where ``drawn``.

        ``more`` are further values of each cell, for the hover.
        """
        labels = {name: np.broadcast_to(column, values.shape) for name, column in more.items()}
        pixels = np.ix_(_pixels(y), _pixels(x))
        images = labels | {"image": np.where(np.isfinite(values) & drawn, values, np.nan)}
        self._image.replace(
            {name: image[None, *pixels].astype(float) for name, image in images.items()}
            | {"x": x[:1], "y": y[:1], "dw": x[-1:] - x[0], "dh": y[-1:] - y[0]}
        )
        for layer, kind in ((self._infinite, np.isinf), (self._undefined, np.isnan)):
            row, column = np.nonzero(kind(values) & drawn)
            layer.show(
                left=x[column], right=x[column + 1], bottom=y[row], top=y[row + 1],
                **{name: label[row, column] for name, label in labels.items()},
            )  # fmt: skip

    def outline(self, left: float, right: float, bottom: float, top: float) -> None:
        """Frame the cells that the controls select."""
        self._chosen.show(left=left, right=right, bottom=bottom, top=top)
