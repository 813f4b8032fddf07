"""Fitting a panel's text to a bokeh plot of known size. bokeh neither wraps nor thins any text.

Only the bokeh models are changed, so the panel's description keeps its full text for print.
"""

import math
import re
import textwrap
from typing import Any

import numpy as np

from irregularity.plots import theme
from irregularity.plots.panel import Panel

# These lengths are multiples of the font size. The widths are generous, because fonts differ.
CHARACTER_WIDTH = 0.56
BOLD_CHARACTER_WIDTH = 0.65
LINE_HEIGHT = 1.25
TICK_LINE_HEIGHT = 1.6
# These lengths are in pixels.
TICK_FONT = 12
LABEL_FONT = 13
TICK_GAP = 10
NUMBERS_WIDTH = 45  # of the tick labels that bokeh chooses for a y axis
COLOUR_BAR_WIDTH = 80
RIGHT_BORDER = 16
TITLE_HEIGHT = 22
LEGEND_ROW_HEIGHT = 20
LEGEND_MARK_WIDTH = 36
X_AXIS_HEIGHT = 42

MAX_NAME_LENGTH = 26  # characters in a line of a name that is turned, or is on a y axis
MAX_NAMED_TICKS = 40  # beyond this, not every name gets a label
MIN_TICK_COUNT = 3
TICK_EXCESS = 1.45  # bokeh may draw this many times the number of ticks that it is asked for
UNBROKEN_EQUALS = "\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}"
NUMBER = re.compile(r"[−\-+]?[\d.,:]+(e[−\-+]?\d+)?%?")


def _wrap_lines(text: str, length: int) -> str:
    """Wrap each line to ``length`` characters, but not within a setting such as "m = 2"."""
    lines = text.replace(" = ", UNBROKEN_EQUALS).split("\n")
    wrapped = "\n".join(textwrap.fill(line, max(length, 4)) for line in lines)
    return wrapped.replace(UNBROKEN_EQUALS, " = ")


def wrap(text: str, room: float, font: int, bold: bool = False) -> str:
    """Break a text into lines of at most ``room`` pixels, and protect it from being read as TeX."""
    character = font * (BOLD_CHARACTER_WIDTH if bold else CHARACTER_WIDTH)
    return theme.escape_tex(_wrap_lines(text, int(room / character)))


def text_width(text: str, font: int) -> float:
    """Estimate the width of a text's longest line, in pixels."""
    return CHARACTER_WIDTH * font * max(map(len, text.split("\n")))


def text_height(text: str, font: int) -> float:
    """Return the height of a text's lines, in pixels."""
    return LINE_HEIGHT * font * len(text.splitlines())


def _tick_height(label: str, font: int) -> float:
    return TICK_LINE_HEIGHT * font * len(label.splitlines())


def _limit_tick_count(panel: Panel, length: float) -> None:
    """Ask bokeh for no more numbers on a linear x axis than fit in ``length`` pixels."""
    low, high = sorted(panel.x.limits)
    if panel.axes["x"].ticks is not None or panel.x.is_logarithmic or not 0 < high - low < math.inf:
        return
    ticker = panel.plot.xaxis[0].ticker
    if panel.time and (panel.time.dates or panel.time.is_clock):
        labels = ["00:00:00"]
    else:
        decimals = max(0, -math.floor(math.log10((high - low) / ticker.desired_num_ticks)))
        labels = [f"{end:.{decimals}f}" for end in (low, high)]
    room = TICK_EXCESS * (text_width("\n".join(labels), TICK_FONT) + TICK_GAP)
    count = max(int(length / room), MIN_TICK_COUNT)
    ticker.desired_num_ticks = min(ticker.desired_num_ticks, count)


class _FixedTicks:
    """The ticks that a description fixes on one axis, as far as they are in view."""

    def __init__(self, panel: Panel, name: str) -> None:
        axis, axis_range = panel.axes[name], getattr(panel, name)
        self._model = getattr(panel.plot, f"{name}axis")[0]
        positions = axis.ticks if axis.ticks and axis.has_tick_labels and axis.is_visible else []
        labels = axis.tick_texts or [f"{position:g}" for position in positions]
        low, high = sorted(axis_range.limits)
        visible = [index for index, position in enumerate(positions) if low <= position <= high]
        self.positions = [positions[index] for index in visible]
        self.labels = [labels[index] for index in visible]
        scale: Any = np.log10 if axis_range.is_logarithmic else np.asarray
        self._fractions = scale(self.positions) / (scale(high) - scale(low))
        self.has_names = len(visible) <= MAX_NAMED_TICKS and not all(
            map(NUMBER.fullmatch, self.labels)
        )
        self.is_across = name == "y"  # whether lines of text run across the axis
        if self.is_across and self.has_names:
            self._wrap(MAX_NAME_LENGTH)

    def _wrap(self, length: int) -> None:
        self.labels = [_wrap_lines(label, length) for label in self.labels]

    def length_needed(self, step: int = 1) -> float:
        """Return the least length of the axis at which every ``step``-th label has room."""
        sizes = np.array(
            [
                _tick_height(label, TICK_FONT)
                if self.is_across
                else text_width(label, TICK_FONT) + TICK_GAP
                for label in self.labels[::step]
            ]
        )
        distances = np.maximum(np.abs(np.diff(self._fractions[::step])), 1e-9)
        return float(((sizes[1:] + sizes[:-1]) / 2 / distances).max(initial=0))

    def depth(self) -> float:
        """Return how far the labels reach from the axis."""
        measure = text_width if self.is_across else _tick_height
        return max((measure(label, TICK_FONT) for label in self.labels), default=0)

    def wrap_or_turn(self, length: float) -> None:
        """Wrap the names on an x axis, or turn them if a word is wider than its place."""
        if not self.has_names:
            return
        room = length * np.abs(np.diff(self._fractions)).min(initial=1) - TICK_GAP
        words = re.sub(r"(?<!=) (?!=)", "\n", "\n".join(self.labels))
        if text_width(words, TICK_FONT) <= room:
            self._wrap(int(room / (CHARACTER_WIDTH * TICK_FONT)))
        else:
            self.is_across = True
            self._model.major_label_orientation = math.pi / 2
            self._wrap(MAX_NAME_LENGTH)

    def show(self, length: float) -> None:
        """Show as many of the ticks as fit an axis of ``length`` pixels."""
        step = 1
        while self.length_needed(step) > length + 1:
            step += 1
        if step > 1:
            self._model.ticker.ticks = self.positions[::step]
        if self.positions and self._model.major_label_overrides:
            labels = map(theme.escape_tex, self.labels)
            self._model.major_label_overrides = dict(zip(self.positions, labels, strict=True))


class FittedPanel:
    """A panel whose text is fitted to its bokeh plot by `set_width`, and then by `set_height`.

    ``left``, ``top`` and ``bottom`` are the margins that its text needs, in pixels. A grid aligns
    the frames of its plots, so each then has the largest margins of its row and its column.
    """

    def __init__(self, panel: Panel, title: str) -> None:
        self._panel = panel
        self._title = title
        self.plot = panel.plot
        self.plot.update(sizing_mode="fixed", name="panel", x_range=panel.x.model)
        self.plot.update(min_border_top=8, min_border_left=24)
        self._y_ticks = _FixedTicks(panel, "y")
        self._has_x_axis = panel.axes["x"].has_tick_labels and panel.axes["x"].is_visible
        margins = TITLE_HEIGHT + LEGEND_ROW_HEIGHT * panel.legend_rows
        margins += X_AXIS_HEIGHT if self._has_x_axis else 0
        names_height = self._y_ticks.length_needed() if self._y_ticks.has_names else 0
        self.frame_height = max(panel.height - margins, names_height, 40)
        y_label = wrap(panel.axes["y"].label, self.frame_height, LABEL_FONT)
        self.left = max(self._y_ticks.depth() + 12, NUMBERS_WIDTH)
        self.left += text_height(y_label, LABEL_FONT)
        self.frame_size: tuple[int, int] | None = None  # only if the aspect ratio is fixed
        self.top = self.bottom = self.title_width = self._frame_width = 0.0

    def set_width(self, width: int, left: float) -> None:
        """Set the width and the left margin of the plot, and fit the horizontal text to those."""
        panel, plot = self._panel, self.plot
        plot.width, self.left = width, left
        self.title_width = max(width - left - RIGHT_BORDER, 60)
        bar_width = COLOUR_BAR_WIDTH if panel.colour_bar else 0
        self._frame_width = max(self.title_width - bar_width, 40)
        if panel.equal_aspect:
            self.frame_height = min(self.frame_height, self._frame_width * self._aspect())
            self._frame_width = self.frame_height / self._aspect()
        ticks = _FixedTicks(panel, "x")
        ticks.wrap_or_turn(self._frame_width)
        ticks.show(self._frame_width)
        _limit_tick_count(panel, self._frame_width)
        plot.xaxis.axis_label = label = wrap(panel.axes["x"].label, self._frame_width, LABEL_FONT)
        plot.title.text = wrap(self._title, self.title_width, LABEL_FONT, bold=True)
        plot.title.text_font_size = f"{LABEL_FONT}px"
        self.top = 8 + text_height(plot.title.text, LABEL_FONT)
        self.top += LEGEND_ROW_HEIGHT * self._fit_legend()
        self.bottom = max(ticks.depth(), TICK_FONT) + 22 if self._has_x_axis else 10
        self.bottom += text_height(label, LABEL_FONT) + 10 if label else 0

    def _aspect(self) -> float:
        (left, right), (bottom, top) = self._panel.x.limits, self._panel.y.limits
        return abs((top - bottom) / (right - left))

    def _fit_legend(self) -> int:
        """Wrap the legend onto as many rows as it needs, and return their number."""
        legend = self.plot.legend[0]
        # With the SVG backend, bokeh lays a legend out as if its marks were 500 pixels high.
        legend.stylesheets = [
            f"svg {{ width: {legend.glyph_width}px; height: {legend.glyph_height}px }}"
        ]
        widths = [
            text_width(item.label.value, TICK_FONT) + LEGEND_MARK_WIDTH
            for item in legend.items
            if item.visible
        ]
        if sum(widths) <= self.title_width:
            legend.nrows = 1
            return 1 if widths else 0
        legend.nrows = math.ceil(len(widths) / max(1, self.title_width // max(widths)))
        return int(legend.nrows)

    def set_height(self, height: float, top: float, bottom: float) -> None:
        """Set the height of the plot, which includes two margins, and fit the vertical text."""
        panel, plot = self._panel, self.plot
        plot.height = round(height)
        frame_height = max(height - top - bottom, 20)
        if panel.equal_aspect:
            frame_height = min(frame_height, self._frame_width * self._aspect())
            self.frame_size = round(frame_height / self._aspect()), round(frame_height)
            # The borders shape the frame, because a grid clips a plot that has a `frame_height`.
            plot.min_border_left, plot.min_border_top = round(self.left), round(top)
            plot.min_border_right = plot.width - plot.min_border_left - self.frame_size[0]
            plot.min_border_bottom = plot.height - plot.min_border_top - self.frame_size[1]
        self._y_ticks.show(frame_height)
        plot.yaxis.axis_label = wrap(panel.axes["y"].label, frame_height, LABEL_FONT)
        if panel.colour_bar:
            plot.right[0].title = wrap(panel.colour_bar.title, frame_height, LABEL_FONT)
