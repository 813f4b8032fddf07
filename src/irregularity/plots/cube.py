"""Three cuts through the (m, r, window, time) cube, beside the signal."""

from collections.abc import Callable
from typing import Any

import numpy as np
import xarray as xr
from bokeh.events import RangesUpdate

from irregularity.measures.series import Series
from irregularity.plots import captions, theme
from irregularity.plots.heat_map import ColourScale, HeatMap, edges, unit_cells
from irregularity.plots.panel import Panel, grid
from irregularity.plots.time_axis import TimeAxis
from irregularity.plots.traces import EntropyTraces, SignalTrace, shade_rhythms
from irregularity.runtime.arrays import Flags, Ints

MOST_NAMED_SYMBOLS = 12


def _window_starts(cube: xr.Dataset, samples: Ints) -> Ints:
    """Give the first sample of each window, over (window, time)."""
    sizes = cube["window"].values[:, None]
    return np.asarray(samples - (sizes - 1 if cube.attrs["align"] == "end" else sizes // 2))


def _fits(cube: xr.Dataset, samples: Ints, measure: str) -> Flags:
    starts = _window_starts(cube, samples)
    ends = starts + cube["window"].values[:, None]
    return np.asarray((starts >= (measure == "control_entropy")) & (ends <= cube.attrs["samples"]))


class CubeFigure:
    """The signal, entropy along time, a window × time map and an m × r map."""

    def __init__(self, series: Series) -> None:
        self._series = series
        self.axis = axis = TimeAxis(series.time())
        timed: dict[str, Any] = {"zoom": "width", "dates": axis.dates}
        title = str(series.attrs.get("title", "Signal"))
        self.signal = Panel(title, "", theme.axis_label(series.attrs, "value"), height=175, **timed)
        self.along = Panel("", "", "entropy (nats)", height=185, share_x=self.signal, **timed)
        self.by_window = Panel(
            "", axis.label, "window (samples)", height=220, share_x=self.signal, **timed
        )
        self.by_m_r = Panel("", "template length m", "", height=580, zoom=None)

        self._signal = SignalTrace(self.signal, axis)
        self._window = self.signal.strips(
            "window", theme.SKY, fill_alpha=0.45, line_color=theme.BLUE
        )
        lines = {name: (theme.SHORT_NAMES[name], c) for name, c in theme.MEASURE_COLOURS.items()}
        self._traces = EntropyTraces(self.along, lines, axis)
        self._scale = ColourScale()
        self._windows = HeatMap(
            self.by_window, self._scale, [axis.tip("time"), ("window", "@window")], "by_window"
        )
        self._m_r = HeatMap(self.by_m_r, self._scale, [("m", "@m"), ("r", "@r")], "by_m_r")
        self.by_m_r.figure.add_layout(self._scale.bar, "right")
        self._cursors = [
            self.along.uprights(),
            self.by_window.uprights(color="white", line_width=2),
        ]

        if "rhythm" in series.coords and series.coords["rhythm"].dims == ("time",):
            shade_rhythms(self.signal, axis, series.coords["rhythm"].values)
            shade_rhythms(self.along, axis, series.coords["rhythm"].values, legend=False)
        if series.alphabet is not None and len(series.alphabet) <= MOST_NAMED_SYMBOLS:
            self.signal.ticks("y", range(len(series.alphabet)), [*map(str, series.alphabet)])
        for panel in (self.signal, self.along, self.by_window):
            axis.dress(panel)
        for panel in (self.signal, self.along, self.by_window, self.by_m_r):
            panel.mark_simulated("simulated" in series.attrs)
        self.layout = grid(
            (self.signal, 0, 0), (self.along, 1, 0), (self.by_window, 2, 0),
            (self.by_m_r, 0, 1, 3, 1), widths=("7fr", "3fr"),
        )  # fmt: skip
        self._shown = range(0)

    def on_zoom(self, react: Callable[[int, int], None]) -> None:
        """Call ``react`` with the first and last sample in view, after a zoom or a reset."""
        for panel in (self.signal, self.along, self.by_window):
            panel.figure.on_event(
                RangesUpdate,
                lambda view: react(self.axis.nearest(view.x0), self.axis.nearest(view.x1)),
            )

    def show_signal(self, samples: range) -> None:
        """Draw a stretch of the signal, and make it the time range of all three panels."""
        if samples != self._shown:
            self._shown, part = samples, slice(samples.start, samples.stop)
            x = self.axis.positions[part]
            self._signal.show(x, self._series.values[0, part])
            self.signal.limit(x=(x[0], x[-1]))
            whole = self.axis.positions[[0, -1]].tolist()
            self.signal.figure.x_range.update(reset_start=whole[0], reset_end=whole[1])

    def show_along(self, cube: xr.Dataset, samples: range, measure: str) -> None:
        """Draw the measures of a sweep with one m, r and window, stamped at ``samples``."""
        stamps = np.array(samples)
        values = {name: cube[name].values.ravel() for name in theme.SHORT_NAMES if name in cube}
        self._traces.show(self.axis.positions[stamps], values, _fits(cube, stamps, measure))
        self.along.label(f"m = {cube['m'].item()}{_r_text(cube)}, window {cube['window'].item():,}")

    def show_by_window(self, cube: xr.Dataset, samples: range, measure: str, window: int) -> None:
        """Draw a sweep over window and time, and frame the row of ``window``."""
        stamps, sizes = np.array(samples), cube["window"].values
        x, y = self.axis.positions[stamps], unit_cells(len(sizes))
        borders = edges(x)
        drawn = _fits(cube, stamps, measure)
        self._windows.show(
            borders, y, cube[measure].values[0, 0], drawn, time=x, window=sizes[:, None]
        )
        row = sizes.tolist().index(window)
        self._windows.outline(borders[0], borders[-1], y[row], y[row + 1])
        self.by_window.limit(y=(y[0], y[-1]))
        self.by_window.ticks("y", range(len(sizes)), [f"{size:,}" for size in sizes])
        self.by_window.label(f"{_name(measure)} by window")

    def show_by_m_r(self, cube: xr.Dataset, sample: int, measure: str, m: int, r: float) -> None:
        """Draw a sweep over m and r at one sample, and frame the cell of ``m`` and ``r``."""
        orders, radii = cube["m"].values, cube["r"].values
        x, y = unit_cells(len(orders)), unit_cells(len(radii))
        drawn = _fits(cube, np.array([sample]), measure)
        self._m_r.show(x, y, cube[measure].values[:, :, 0, 0].T, drawn, m=orders, r=radii[:, None])
        column, row = orders.tolist().index(m), radii.tolist().index(r)
        self._m_r.outline(x[column], x[column + 1], y[row], y[row + 1])
        self.by_m_r.limit((x[0], x[-1]), (y[0], y[-1]))
        self.by_m_r.ticks("x", range(len(orders)), [*map(str, orders)])
        self.by_m_r.ticks("y", range(len(radii)), [f"{radius:.4g}" for radius in radii])
        self.by_m_r.label(f"At {self.axis.text(sample)}", y=f"tolerance r ({cube['r'].units})")

        start = _window_starts(cube, np.array([sample])).item()
        ends = np.clip([start, start + cube["window"].item() - 1], 0, len(self._series) - 1)
        self._window.show(x0=self.axis.positions[ends[0]], x1=self.axis.positions[ends[1]])
        for cursor in self._cursors:
            cursor.show(x=self.axis.positions[sample])

    def fit_colours(self, measure: str, *cubes: xr.Dataset) -> None:
        """Give both maps one colour scale."""
        self._scale.fit(f"{_name(measure)} (nats)", *(cube[measure].values for cube in cubes))

    def caption(self, cube: xr.Dataset, sample: int, measure: str, m: int, r: float) -> str:
        """Spell out the chosen cell of the m × r map."""
        cell = cube.sel(m=m, r=r).squeeze()
        when = f"At {self.axis.text(sample)}"
        if not _fits(cube, np.array([sample]), measure).item():
            reading = captions.join(f"{when} the window runs past an end of the series.")
        else:
            value = f"{theme.SHORT_NAMES[measure]} = {captions.number(cell[measure])}"
            reading = captions.join(f"{when}, ", captions.bold(value), _working(cell, measure))
        gaps = int(np.isnan(self._series.values).sum())
        return captions.join(
            captions.paragraph(reading),
            captions.paragraph(
                f"{gaps:,} samples are missing; templates that touch one are left out. "
                * (gaps > 0),
                "Tap a panel to move the controls, and drag along time to zoom. ∞ means that no "
                "pair matches for m + 1 samples; undefined, that none matches even for m.",
                small=True,
            ),
            captions.provenance(self._series.attrs),
        )


def _name(measure: str) -> str:
    name = theme.SHORT_NAMES[measure]
    return name[0].upper() + name[1:]


def _r_text(cube: xr.Dataset) -> str:
    units = cube["r"].units
    if units == "symbol":
        return ", equal symbols"
    return f", r = {cube['r'].item():.4g}" + f" {units}" * (units != "absolute")


def _working(cell: xr.Dataset, measure: str) -> str:
    tolerance = cell["control_entropy_tolerance" if measure == "control_entropy" else "tolerance"]
    text = "."
    if tolerance.units != "symbol":
        units = f" {tolerance.units}" * (tolerance.units != "absolute")
        text = f", with samples alike when within {float(tolerance):.4g}{units}."
    if measure != "apen":
        b, a = int(cell[f"{measure}_matches"]), int(cell[f"{measure}_extended"])
        text += f" Of {b:,} pairs that match for m samples, {a:,} match for one more."
    return text
