"""Drawing one panel on matplotlib axes, and fitting its text to their size."""

from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib import dates
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.text import Text

from irregularity.plots.description import COLUMNS_BY_AXIS, Axis, Mark, PanelDescription
from irregularity.plots.printing import legend, marks, text
from irregularity.plots.printing.ticks import Ticks

MILLISECONDS_PER_DAY = 86_400_000
MIN_LABEL_SIZE = 3.5  # in points, for the labels among the data
MAX_LABELS_IN_LAYOUT = 20  # more labels than this are the letters of cells, and need no margin
# On the screen, a panel's height includes these parts, in pixels.
TITLE_PIXELS = 22
LEGEND_ROW_PIXELS = 20
X_AXIS_PIXELS = 42
FONT_PIXELS = 13


def _date_numbers(milliseconds: Any) -> Any:
    """Convert times since 1970 to matplotlib's dates."""
    return milliseconds / MILLISECONDS_PER_DAY + dates.date2num(np.datetime64(0, "s"))


def _with_date_numbers(mark: Mark) -> Mark:
    columns = dict(mark.columns)
    for name in columns.keys() & set(COLUMNS_BY_AXIS["x"]):
        columns[name] = _date_numbers(columns[name])
    if "dw" in columns:
        columns["dw"] = columns["dw"] / MILLISECONDS_PER_DAY
    return mark._replace(columns=columns)


def _any_collide(labels: list[Text]) -> bool:
    left, bottom, right, top = np.array([label.get_window_extent().extents for label in labels]).T
    is_apart = (right[:, None] <= left) | (top[:, None] <= bottom)
    collisions = ~(is_apart | is_apart.T)
    return bool(np.triu(collisions, 1).any())


class PrintedPanel:
    """A panel that has been drawn on ``ax``. Call `fit` once the size of the axes is known.

    ``earlier`` is the number of series that the axes already show. Their colours are avoided, and
    their range stays in view.
    """

    def __init__(
        self,
        ax: Axes,
        panel: PanelDescription,
        title: str,
        shows_cursors: bool = False,
        earlier: int = 0,
    ) -> None:
        self.ax = ax
        self.panel = panel
        self._title = title
        self._title_room = self.legend_height = 0.0  # in points; `fit` sets them
        self._has_dates = bool(panel.time and panel.time.dates)
        self._x_label = panel.axes["x"].label
        self._labels: list[tuple[Text, float]] = []  # each with its full size
        self._legend_entries: dict[str, Artist] = {
            label: handle for handle, label in zip(*ax.get_legend_handles_labels(), strict=True)
        }
        self._set_up_axes(keeps_range=earlier > 0)
        self._draw_marks(shows_cursors, marks.colour_map(earlier))
        self._ticks = {
            "x": Ticks(ax.xaxis, panel.axes["x"], panel.time),
            "y": Ticks(ax.yaxis, panel.axes["y"], None),
        }
        self.has_y_names = self._ticks["y"].has_names
        self._colour_bar = None
        if panel.colour_bar:
            colours = marks.mappable(panel.colour_bar)
            self._colour_bar = ax.figure.colorbar(colours, ax=ax, pad=0.02, aspect=18)
            self._bar_ticks = Ticks(self._colour_bar.ax.yaxis, Axis("", tick_count=5), None)

    def _set_up_axes(self, keeps_range: bool) -> None:
        ax, panel = self.ax, self.panel
        x_limits, y_limits = np.array(panel.x.limits), np.array(panel.y.limits)
        if self._has_dates:
            x_limits = _date_numbers(x_limits)
            ax.xaxis_date("UTC")
            if self._x_label:  # the ticks show only the parts of the date that change
                day = np.datetime64(round(panel.x.limits[0]), "ms").astype("datetime64[D]")
                self._x_label += f", from {day}"
        if keeps_range:
            x_limits, y_limits = (
                np.array([min(*old, *new), max(*old, *new)])
                for old, new in ((ax.get_xlim(), x_limits), (ax.get_ylim(), y_limits))
            )
        if panel.x.is_logarithmic:
            ax.set_xscale("log")
        if panel.y.is_logarithmic:
            ax.set_yscale("log")
        ax.set(xlim=x_limits, ylim=y_limits)
        for axis, side, description in (
            (ax.xaxis, "bottom", panel.axes["x"]),
            (ax.yaxis, "left", panel.axes["y"]),
        ):
            if not description.has_grid:
                axis.grid(False, which="both")
            if not description.has_tick_labels:
                axis.set_tick_params(label1On=False)
            if not description.is_visible:
                axis.set_visible(False)
                ax.spines[side].set_visible(False)
        if not any(description.is_visible for description in panel.axes.values()):
            ax.set_frame_on(False)

    def _draw_marks(self, shows_cursors: bool, colours: dict[str, Any]) -> None:
        for mark in self.panel.marks:
            if mark.is_cursor and not shows_cursors:
                continue
            if self._has_dates:
                mark = _with_date_numbers(mark)
            if mark.glyph == "text":
                labels = marks.draw_text(self.ax, mark, colours)
                self._labels += [(label, float(label.get_fontsize())) for label in labels]
                continue
            handle = marks.draw(self.ax, mark, colours)
            if mark.legend:
                handle.set_label(mark.legend)
                self._legend_entries.setdefault(mark.legend, handle)
        for label, _ in self._labels:
            label.set_in_layout(len(self._labels) <= MAX_LABELS_IN_LAYOUT)
        if self.panel.equal_aspect:
            self.ax.set_aspect("equal", anchor="NW")

    def size(self) -> tuple[float, float]:
        """Return the room for the axes, in points. A fixed aspect may leave some of it unused."""
        room = self.ax.get_position(original=True).transformed(self.ax.figure.transSubfigure)
        points_per_pixel = text.POINTS_PER_INCH / self.ax.figure.dpi
        return room.width * points_per_pixel, room.height * points_per_pixel

    def _height_per_width(self) -> float:
        (left, right), (bottom, top) = self.panel.x.limits, self.panel.y.limits
        return abs((top - bottom) / (right - left))

    def min_height(self) -> float:
        """Return the least height of the axes, in points, at which their labels are readable."""
        label = self.ax.yaxis.label
        font = label.get_fontproperties()
        labels = [self.panel.axes["y"].label]
        if self.panel.colour_bar:
            labels.append(self.panel.colour_bar.title)
        return max(
            3.6 * font.get_size_in_points(),
            self._ticks["y"].min_length(),
            *(text.longest_word(label, font) for label in labels),
            *(0.45 * text.width(label, font) for label in labels),  # at most three lines
        )

    def preferred_height(self, width: float) -> float:
        """Return the height, in points, that suits axes of ``width`` points."""
        panel = self.panel
        if panel.equal_aspect:
            height = width * self._height_per_width()
        else:
            # A wide panel is at most a golden rectangle, and a narrow one at most a square.
            height = max(0.62 * width, min(width, 14 * mpl.rcParams["font.size"]))
        pixels = panel.height - TITLE_PIXELS - LEGEND_ROW_PIXELS * panel.legend_rows
        if panel.axes["x"].has_tick_labels and panel.axes["x"].is_visible:
            pixels -= X_AXIS_PIXELS
        return float(min(height, pixels * mpl.rcParams["font.size"] / FONT_PIXELS))

    def fit(self, room: float, height: float) -> None:
        """Wrap the text, and choose the ticks, for axes with this width and height in points."""
        ax = self.ax
        width = room
        label_room = height + 1
        if self.panel.equal_aspect:
            width = min(room, height / self._height_per_width())
            height = width * self._height_per_width()
        self._ticks["x"].fit(width)
        self._ticks["y"].fit(height)
        text.set_wrapped(ax.xaxis.label, self._x_label, width)
        text.set_wrapped(ax.yaxis.label, self.panel.axes["y"].label, label_room)
        if self._colour_bar and self.panel.colour_bar:
            self._bar_ticks.fit(height)
            label = self._colour_bar.ax.yaxis.label
            text.set_wrapped(label, self.panel.colour_bar.title, label_room)
        self.legend_height = legend.place_above(ax, self._legend_entries, room)
        self._title_room = room if mpl.rcParams["axes.titlelocation"] == "left" else width
        self.place_title(self.legend_height)

    def place_title(self, gap: float) -> None:
        """Write the title, leaving ``gap`` points under it for a legend."""
        if self._title:
            title = self.ax.set_title("", y=1, pad=mpl.rcParams["axes.titlepad"] + gap)
            text.set_wrapped(title, self._title, self._title_room)

    def shrink_labels(self) -> None:
        """Make the labels among the data smaller until they do not collide."""
        if len(self._labels) < 2:
            return
        labels = [label for label, _ in self._labels]
        largest = max(size for _, size in self._labels)
        while _any_collide(labels) and largest > MIN_LABEL_SIZE:
            largest = max(0.9 * largest, MIN_LABEL_SIZE)
            for label, size in self._labels:
                label.set_fontsize(min(size, largest))
