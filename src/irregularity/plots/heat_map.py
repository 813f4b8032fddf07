"""Heat maps in which infinite and undefined cells are visibly marked."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from irregularity.plots import theme
from irregularity.plots.description import ColourScale, Tips
from irregularity.plots.panel import Panel
from irregularity.runtime.arrays import BoolArray, FloatArray, IntArray

UNEVEN_PIXELS = 640
MAX_SEPARATED_CELLS = 40
HATCHED = {"fill_color": "white", **theme.HATCH}
NON_FINITE_STYLES = (
    (np.isposinf, "∞", "no templates match for m + 1 samples", HATCHED),
    (np.isneginf, "−∞", "the tolerance is 0", HATCHED | {"hatch_pattern": "x"}),
    (np.isnan, "undefined", "no templates match for m samples", {"fill_color": theme.PALE}),
)


def unit_cells(count: int) -> FloatArray:
    """Return the edges of ``count`` cells that are centred on 0, 1, 2 and so on."""
    return np.arange(-0.5, count, dtype=np.float64)


def edges(centres: ArrayLike) -> FloatArray:
    """Return the edges of cells, half way between their centres."""
    points = np.asarray(centres, float)
    if len(points) == 1:
        return points[0] + np.array([-0.5, 0.5])
    middles = (points[1:] + points[:-1]) / 2
    return np.concatenate([[2 * points[0] - middles[0]], middles, [2 * points[-1] - middles[-1]]])


def _cell_of_each_pixel(borders: FloatArray) -> IntArray:
    """Return the index of the cell under each pixel, as an image's pixels are equal in size."""
    widths = np.diff(borders)
    if np.allclose(widths, widths[0], atol=0):
        return np.arange(len(widths))
    middles = np.linspace(borders[0], borders[-1], 2 * UNEVEN_PIXELS + 1)[1::2]
    return np.searchsorted(borders, middles) - 1


def _reduce_precision(image: np.ndarray) -> np.ndarray:
    """Send a large image in single precision, unless it has large values, such as dates."""
    large = image.size > UNEVEN_PIXELS and not (np.abs(image) > 1e6).any()
    return image.astype(np.float32 if large else np.float64)


def outline(panel: Panel, left: float, right: float, bottom: float, top: float) -> None:
    """Draw a frame around the cells that the controls select."""
    sides = (left, right, bottom, top)
    panel.boxes(
        sides,
        fill_color=None,
        line_color=theme.VERMILION,
        line_width=2.5,
        level="guide",
        cursor=True,
    )


def separate_cells(panel: Panel, x: FloatArray, y: FloatArray) -> None:
    """Draw white lines along the edges ``x`` and ``y``, if the cells are few enough to count."""
    if max(len(x), len(y)) <= MAX_SEPARATED_CELLS:
        panel.draw("vspan", {"x": x[1:-1]}, line_color="white")
        panel.draw("hspan", {"y": y[1:-1]}, line_color="white")


def truth_scale(panel: Panel, palette: Sequence[str], legends: Sequence[str]) -> ColourScale:
    """Return the scale of a map of zeros and ones, and put its two colours in the legend."""
    for legend, colour in zip(legends, palette, strict=True):
        panel.boxes([np.nan] * 4, legend, colour)
    return ColourScale(palette)


def paint(
    panel: Panel,
    scale: ColourScale,
    x: FloatArray,
    y: FloatArray,
    values: FloatArray,
    tips: Tips = (),
    drawn: BoolArray | bool = True,
    name: str = "map",
    explained: bool = True,
    **labels: ArrayLike,
) -> None:
    """Draw a heat map whose cells have the edges ``x`` and ``y``, wherever ``drawn`` is true.

    The cell of ``values[row, column]`` is coloured if it is finite, hatched if it is infinite,
    and grey if it is NaN. ``labels`` are further numbers for each cell, which ``tips`` can
    refer to. If ``explained`` is true, the tooltip of a non-finite cell says why sample entropy
    has that value.
    """
    label_grids = {key: np.broadcast_to(label, values.shape) for key, label in labels.items()}
    # One image paints several times faster than a rectangle for each cell.
    pixels = np.ix_(_cell_of_each_pixel(y), _cell_of_each_pixel(x))
    images = label_grids | {"image": np.where(np.isfinite(values) & drawn, values, np.nan)}
    columns = {key: _reduce_precision(image[pixels][None]) for key, image in images.items()}
    columns |= {"x": x[:1], "y": y[:1], "dw": x[-1:] - x[0], "dh": y[-1:] - y[0]}
    value = [("value", f"@image{theme.TOOLTIP_FORMAT}")] if tips else []
    panel.draw_columns("image", columns, None, [*tips, *value], scale=scale, name=name)
    for is_special, legend, reason, style in NON_FINITE_STYLES:
        i, j = np.nonzero(is_special(values) & drawn)
        cells = {"left": x[j], "right": x[j + 1], "bottom": y[i], "top": y[i + 1]}
        cells |= {key: label[i, j] for key, label in label_grids.items()}
        explanation = (legend, reason) if explained else ("value", legend)
        panel.draw("quad", cells, legend, [*tips, explanation], line_color=None, **style)
    panel.hide()
    panel.y.limit(y[0], y[-1])
    if not panel.x.is_set:
        panel.x.limit(x[0], x[-1])
