"""Choosing the ticks of an axis, so that their labels do not collide."""

import datetime
import re
from typing import Any

import numpy as np
from matplotlib import dates, ticker

from irregularity.plots.description import Axis
from irregularity.plots.printing import text
from irregularity.plots.time_axis import TimeAxis, format_clock

MAX_TICKS = 8
MAX_NAMED_TICKS = 40  # beyond this, not every name gets a label
GAP = 0.6  # the least space between neighbouring labels on an x axis, in multiples of the font size
# A name that is turned or on a y axis wraps at the first of these multiples of the font size at
# which all names fit.
NAME_WIDTHS = (11, 15, 20)
CLOCK_STEPS = np.outer([1, 60, 3600, 3600 * 24], [1, 2, 5, 10, 30]).ravel()  # in seconds
NUMBER = re.compile(r"[−\-+]?[\d.,:]+(e[−\-+]?\d+)?%?")


def format_number(value: float, _position: object = None) -> str:
    """Format a tick's value, with a typographic minus sign."""
    return f"{value + 0.0:,.10g}".replace("-", "−")


def _format_power(value: float, _position: object = None) -> str:
    """Format a tick of a logarithmic axis as a power of ten, if it is one."""
    exponent = np.log10(value)
    if not np.isclose(exponent, round(exponent)):
        return format_number(value)
    return "10" + str(round(exponent)).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))


class Ticks:
    """The ticks of one matplotlib axis, which can be fitted to any length of that axis."""

    def __init__(self, axis: Any, description: Axis, time: TimeAxis | None) -> None:
        self._axis = axis
        self._description = description
        self._time = time
        self._is_horizontal = self._axis.axis_name == "x"
        self._font = axis.get_major_ticks(1)[0].label1.get_fontproperties().copy()
        self._font_size = self._font.get_size_in_points()
        # Ticks are created on demand, and would otherwise follow the rcParams of that moment.
        axis.set_tick_params(labelsize=self._font_size)
        if axis.get_scale() == "log":
            axis.set_minor_locator(ticker.NullLocator())
        self._positions, self._labels = self._visible_fixed_ticks()
        self.has_names = 0 < len(self._labels) <= MAX_NAMED_TICKS and not all(
            NUMBER.fullmatch(label) for label in self._labels
        )

    def _visible_fixed_ticks(self) -> tuple[list[float], list[str]]:
        positions = self._description.ticks or []
        labels = self._description.tick_texts
        if labels is None:
            labels = [format_number(position) for position in positions]
        low, high = sorted(self._axis.get_view_interval())
        visible = [index for index, position in enumerate(positions) if low <= position <= high]
        return [positions[index] for index in visible], [labels[index] for index in visible]

    def _wrapped_names(self, length: float = np.inf) -> list[str]:
        """Wrap names that run across an axis of ``length`` points."""
        # Names on a y axis take their width from the panel, which grows taller for them instead.
        for width in NAME_WIDTHS if self._is_horizontal else NAME_WIDTHS[:1]:
            names = [
                text.wrap(label, self._font, width * self._font_size) for label in self._labels
            ]
            if self._length_needed(self._positions, names, is_across=True) <= length:
                break
        return names

    def _fractions(self, positions: Any) -> np.ndarray:
        """Return where values lie along the axis, from 0 to 1."""
        scale = self._axis.get_transform().transform
        start, end = scale(np.asarray(self._axis.get_view_interval(), float))
        return np.asarray((scale(np.asarray(positions, float)) - start) / (end - start))

    def _length_needed(self, positions: Any, labels: list[str], is_across: bool) -> float:
        """Return the least length of the axis, in points, at which no labels collide.

        ``is_across`` says whether their lines of text run across the axis, and not along it.
        """
        if is_across:
            line = text.LINE_HEIGHT * self._font_size
            sizes = np.array([line * (label.count("\n") + 1) for label in labels])
        else:
            gap = GAP * self._font_size
            sizes = np.array([text.width(label, self._font) + gap for label in labels])
        distances = np.abs(np.diff(self._fractions(positions)))
        return float(((sizes[1:] + sizes[:-1]) / 2 / np.maximum(distances, 1e-9)).max(initial=0))

    def min_length(self) -> float:
        """Return the height, in points, that a y axis needs to show all its names."""
        if not self.has_names:
            return 0.0
        return self._length_needed(self._positions, self._wrapped_names(), is_across=True)

    def fit(self, length: float) -> None:
        """Choose the ticks for an axis of ``length`` points."""
        if self._description.ticks is None:
            self._fit_automatic(length)
        else:
            self._fit_fixed(length)

    def _fit_fixed(self, length: float) -> None:
        """Wrap names that are too wide, then turn them, and as a last resort label only some."""
        positions, labels = self._positions, self._labels
        is_across = not self._is_horizontal
        look: dict[str, Any] = {}
        if self.has_names and self._is_horizontal:
            spacing = length * np.abs(np.diff(self._fractions(positions))).min(initial=1)
            room = spacing - GAP * self._font_size
            if all(text.longest_word(label, self._font) <= room for label in labels):
                labels = [text.wrap(label, self._font, room) for label in labels]
                look = {"rotation": 0, "multialignment": "center"}
            else:
                is_across = True
                look = {"rotation": 90, "multialignment": "right"}
        if self.has_names and is_across:
            labels = self._wrapped_names(length)
        step = 1
        while self._length_needed(positions[::step], labels[::step], is_across) > length + 0.5:
            step += 1
        self._axis.set_ticks(positions[::step], labels[::step], **look, **text.PLAIN)

    def _fit_automatic(self, length: float) -> None:
        spacing = (5.0 if self._is_horizontal else 2.4) * self._font_size
        most = min(self._description.tick_count or MAX_TICKS, max(3, int(length / spacing) + 1))
        low, high = sorted(self._axis.get_view_interval())
        for count in range(most, 0, -1):
            locator, formatter = self._locator_and_formatter(count, low, high)
            self._axis.set_major_locator(locator)
            self._axis.set_major_formatter(formatter)
            positions = [position for position in locator() if low <= position <= high]
            labels = formatter.format_ticks(positions)
            if self._length_needed(positions, labels, not self._is_horizontal) <= length:
                return

    def _locator_and_formatter(
        self, count: int, low: float, high: float
    ) -> tuple[ticker.Locator, ticker.Formatter]:
        """Return what places and labels about ``count`` intervals between two values."""
        if self._time and self._time.dates:
            utc = datetime.UTC  # the positions already include the offset of the series' zone
            locator = dates.AutoDateLocator(utc, minticks=max(1, count // 2), maxticks=count + 2)
            return locator, dates.ConciseDateFormatter(locator, utc, show_offset=False)
        if self._time and self._time.is_clock:
            steps = np.sort(CLOCK_STEPS[CLOCK_STEPS * count >= high - low])
            step = steps[0] if len(steps) else 3600 * 24 * np.ceil((high - low) / 86400 / count)
            clock = ticker.FuncFormatter(lambda seconds, _: format_clock(seconds))
            return ticker.MultipleLocator(step), clock
        if self._axis.get_scale() == "log":
            decades = np.log10(high / low)
            multiples = (1.0, 2.0, 5.0) if 3 * decades <= count or decades < 1.3 else (1.0,)
            log_locator = ticker.LogLocator(subs=multiples, numticks=max(count + 1, 3))
            is_moderate = len(multiples) > 1 or (low > 1e-4 and high < 1e5)
            return log_locator, ticker.FuncFormatter(
                format_number if is_moderate else _format_power
            )
        return ticker.MaxNLocator(count, steps=[1, 2, 5, 10]), _NumberFormatter()


class _NumberFormatter(ticker.ScalarFormatter):
    """Labels that need no offset or multiplier at the end of the axis."""

    def __init__(self) -> None:
        super().__init__(useOffset=False, useMathText=False)
        self.set_scientific(False)

    def __call__(self, x: float, pos: int | None = None) -> str:
        magnitude = np.abs(self.axis.get_view_interval()).max() if self.axis else 1.0
        if 1e-4 <= magnitude < 1e3:
            return super().__call__(x, pos)  # it gives all labels the same number of decimals
        return format_number(0.0 if abs(x) < 1e-10 * magnitude else x)
