"""The description of a drawn panel, which both back ends read.

`bokeh_panel` draws it on the screen, and the package `printing` draws it with matplotlib. Glyphs
and their styles use bokeh's names, and sizes are in pixels.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from irregularity.plots import theme
from irregularity.plots.layer import Columns
from irregularity.plots.ranges import SteadyRange
from irregularity.plots.time_axis import TimeAxis
from irregularity.runtime.arrays import FloatArray

Tips = Sequence[tuple[str, str]]  # the label and the bokeh template of each row of a tooltip
COLUMNS_BY_AXIS = {
    "x": ("x", "x0", "x1", "left", "right"),
    "y": ("y", "y0", "y1", "y2", "bottom", "top"),
}


class Mark(NamedTuple):
    """One glyph, such as a line or a set of markers, with its columns of data."""

    glyph: str
    columns: Columns
    legend: str | None
    tips: Tips
    style: Mapping[str, Any]
    is_cursor: bool  # it only shows the value of a control, so exported figures leave it out


@dataclass
class Axis:
    """The label, ticks and grid lines of an axis."""

    label: str
    ticks: Sequence[float] | None = None  # None lets the back end choose them
    tick_texts: Sequence[str] | None = None
    tick_count: int | None = None  # roughly how many ticks the back end should choose
    has_tick_labels: bool = True
    has_grid: bool = True
    is_visible: bool = True


@dataclass(eq=False)
class ColourScale:
    """The mapping from values to colours, which several heat maps may share."""

    palette: Sequence[str] = theme.SEQUENTIAL
    title: str = ""
    low: float = 0.0
    high: float = 1.0

    def fit(self, title: str, *arrays: ArrayLike, signed: bool = False, unit: float = 0.5) -> None:
        """Set the scale from 0 to a multiple of ``unit``, so that it rarely changes.

        If ``signed`` is true, the scale is symmetric about 0.
        """
        values = np.concatenate([np.ravel(array) for array in arrays])
        highest = (np.abs(values) if signed else values)[np.isfinite(values)].max(initial=0)
        self.title = title
        self.high = unit * max(1, math.ceil(highest / unit))
        self.low = -self.high if signed else 0.0

    def fit_range(self, title: str, values: FloatArray) -> None:
        """Set the scale from the lowest finite value to the highest."""
        finite = values[np.isfinite(values)]
        low, high = (float(finite.min()), float(finite.max())) if finite.size else (0, 1)
        self.title = title
        self.low = low
        self.high = high if high > low else low + 1


@dataclass(eq=False)
class PanelDescription:
    """Everything that is drawn on one pair of axes."""

    title: str
    axes: dict[str, Axis]  # under the keys "x" and "y"
    x: SteadyRange
    y: SteadyRange
    height: int  # on the screen, including the title, the legend and the x axis
    legend_rows: int  # the rows of that height that are reserved for the legend
    time: TimeAxis | None
    colour_bar: ColourScale | None
    equal_aspect: bool  # whether a unit is printed equally long on both axes
    marks: list[Mark] = field(default_factory=list)
    is_simulated: bool = False  # whether the title says that the data are simulated

    @property
    def full_title(self) -> str:
        """The title, followed by the label for simulated data if it applies."""
        return f"{self.title} (simulated)" if self.is_simulated else self.title
