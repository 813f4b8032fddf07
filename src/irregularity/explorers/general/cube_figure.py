"""The figure of `explore`: a signal, and three slices of its (m, r, window, time) cube."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from bokeh.events import RangesUpdate

from irregularity.engine.description import Measure
from irregularity.engine.methods import MatchCounting
from irregularity.engine.sweep import tolerance_name
from irregularity.plots import captions, theme, traces
from irregularity.plots.figure import Figure
from irregularity.plots.heat_map import edges, outline, paint, unit_cells
from irregularity.plots.layout import Tab
from irregularity.plots.panel import Panel
from irregularity.plots.time_axis import TimeAxis
from irregularity.runtime.arrays import BoolArray, FloatArray, IntArray
from irregularity.series.intake import Series

MAX_LABELLED_SYMBOLS = 12
# Values below this, as COSEn has, get a colour scale that extends below 0. ApEn can dip slightly
# below 0, which should not change its colours.
CLEARLY_NEGATIVE = -0.05
# Dashes are lost on noisy traces, so these differ in lightness.
TRACE_COLOURS = {"sampen": theme.BLUE, "apen": theme.ORANGE}


def _window_starts(cube: xr.Dataset, samples: IntArray) -> IntArray:
    """Return the first sample of each window, with the shape (window, time)."""
    sizes = cube["window"].values[:, None]
    return np.asarray(samples - (sizes - 1 if cube.attrs["align"] == "end" else sizes // 2))


def _window_fits(cube: xr.Dataset, samples: IntArray, measure: Measure) -> BoolArray:
    starts = _window_starts(cube, samples)
    ends = starts + cube["window"].values[:, None]
    return np.asarray((starts >= measure.differenced) & (ends <= cube.attrs["samples"]))


class Selection(NamedTuple):
    """The values of the controls, and the samples at which the trace and the map are computed."""

    measure: Measure
    traced: list[Measure]
    m: int
    r: float
    window: int
    sample: int
    trace: range
    columns: range


class CubeFigure(Figure):
    """The signal, entropy along time, a window × time map and an m × r map."""

    def __init__(self, series: Series) -> None:
        self._series = series
        self.axis = axis = TimeAxis(series.time())
        time_options: dict[str, Any] = {"zoom": "width", "time": axis, "pixels": 550}
        title = str(series.attrs.get("title", "Signal"))
        self.signal = Panel(
            title, "", theme.axis_label(series.attrs, "value"), height=165, **time_options
        )
        time_options["share_x"] = self.signal
        self.along = Panel(
            "Entropy along time", axis.label, "entropy (nats)", height=205, **time_options
        )
        self.by_window = Panel("", axis.label, "window (samples)", height=370, **time_options)
        self.by_m_r = Panel("", "template length m", "", height=370, zoom=None)
        self._scale, self._window_scale = (
            self.by_m_r.add_colour_bar(),
            self.by_window.add_colour_bar(),
        )
        self._episodes: traces.Episodes = {}
        if "rhythm" in series.coords and series.coords["rhythm"].dims == ("time",):
            self._episodes = traces.abnormal_episodes(
                axis.positions, series.coords["rhythm"].values
            )
        if series.alphabet is not None and len(series.alphabet) <= MAX_LABELLED_SYMBOLS:
            self.signal.ticks("y", range(len(series.alphabet)), series.alphabet)
        rows = [(panel, self.by_m_r) for panel in (self.signal, self.along)]
        super().__init__(
            Tab("Along time", *rows, widths=(7, 3)), Tab("Every window", [self.by_window])
        )

    def on_zoom(self, callback: Callable[[int, int], None]) -> None:
        """Call ``callback`` with the first and last sample in view, after a zoom or a reset."""
        for panel in (self.signal, self.along, self.by_window):
            panel.plot.on_event(
                RangesUpdate,
                lambda view: callback(self.axis.nearest(view.x0), self.axis.nearest(view.x1)),
            )

    def draw(
        self,
        selection: Selection,
        along_time: xr.Dataset,
        by_m_r: xr.Dataset,
        by_window: xr.Dataset | None = None,
    ) -> str:
        """Draw the three sweeps, or only the two on the first tab if ``by_window`` is None."""
        self._draw_signal(selection, by_m_r)
        self._draw_along(selection, along_time)
        if by_window is not None:
            self._draw_by_window(selection, by_window)
        self._draw_by_m_r(selection, by_m_r)
        measure = selection.measure
        for scale, cube in ((self._scale, by_m_r), (self._window_scale, by_window)):
            if cube is None:
                continue
            values = cube[measure.name]
            set_range = scale.fit_range if (values.values < CLEARLY_NEGATIVE).any() else scale.fit
            set_range(_with_units(_display_name(measure), values), values.values)
        maps = {"m and r": by_m_r, "window and time": by_window}
        failures = [
            captions.note(f"In the map over {axes}, {cube[measure.name].attrs['errors']:.300}")
            for axes, cube in maps.items()
            if cube is not None and "errors" in cube[measure.name].attrs
        ]
        return captions.join(self._caption(selection, by_m_r), *failures)

    def _draw_signal(self, selection: Selection, cube: xr.Dataset) -> None:
        positions = self.axis.positions
        in_view = slice(selection.trace.start, selection.trace.stop)
        start = _window_starts(cube, np.array([selection.sample])).item()
        x0, x1 = positions[np.clip([start, start + selection.window - 1], 0, len(positions) - 1)]
        self.signal.strips(
            x0, x1, "window", theme.SKY, fill_alpha=0.45, line_color=theme.BLUE, cursor=True
        )
        traces.shade_rhythms(self.signal, self._episodes)
        traces.signal(self.signal, positions[in_view], self._series.values[0, in_view])
        visible_times = positions[in_view]
        self.signal.x.limit(visible_times[0], visible_times[-1], home=(positions[0], positions[-1]))

    def _draw_along(self, selection: Selection, cube: xr.Dataset) -> None:
        samples = np.array(selection.trace)
        is_beside_apen = any(traced.name == "apen" for traced in selection.traced)
        other_colour = theme.INK if is_beside_apen else theme.PURPLE  # purple is as light as orange
        lines = {
            traced.name: (
                cube[traced.name].values.ravel(),
                traced.short_title,
                TRACE_COLOURS.get(traced.name, other_colour),
            )
            for traced in sorted(selection.traced, key=lambda traced: traced.name != "sampen")
        }
        traces.shade_rhythms(self.along, self._episodes, legend=False)
        fits = _window_fits(cube, samples, selection.measure)
        traces.entropies(self.along, self.axis.positions[samples], lines, fits)
        self.along.vertical_line(self.axis.positions[selection.sample], cursor=True)
        measure = selection.measure
        settings = [*_settings(selection, cube), f"window {selection.window:,}"]
        quantity = "entropy" if "entropy" in measure.title else "value"
        self.along.label(", ".join(settings), y=_with_units(quantity, cube[measure.name]))

    def _draw_by_window(self, selection: Selection, cube: xr.Dataset) -> None:
        panel = self.by_window
        samples = np.array(selection.columns)
        sizes = cube["window"].values
        times = self.axis.positions[samples]
        x, y = edges(times), unit_cells(len(sizes))
        paint(
            panel,
            self._window_scale,
            x,
            y,
            _as_matrix(cube[selection.measure.name], "window", "time"),
            [self.axis.tip("time"), ("window", "@window")],
            _window_fits(cube, samples, selection.measure),
            "by_window",
            isinstance(selection.measure.method, MatchCounting),
            time=times,
            window=sizes[:, None],
        )
        row = sizes.tolist().index(selection.window)
        outline(panel, x[0], x[-1], y[row], y[row + 1])
        panel.vertical_line(
            self.axis.positions[selection.sample], color="white", line_width=2, cursor=True
        )
        panel.ticks("y", range(len(sizes)), [f"{size:,}" for size in sizes])
        title = f"{_display_name(selection.measure)} by window"
        panel.label(", ".join([title, *_settings(selection, cube)]))

    def _draw_by_m_r(self, selection: Selection, cube: xr.Dataset) -> None:
        panel = self.by_m_r
        m_values, r_values = cube["m"].values, cube["r"].values
        has_m, has_r = selection.measure.takes("m"), selection.measure.takes("r")
        x, y = unit_cells(len(m_values)), unit_cells(len(r_values))
        paint(
            panel,
            self._scale,
            x,
            y,
            _as_matrix(cube[selection.measure.name], "r", "m"),
            [(name, f"@{name}") for name in ("m", "r") if selection.measure.takes(name)],
            _window_fits(cube, np.array([selection.sample]), selection.measure),
            "by_m_r",
            isinstance(selection.measure.method, MatchCounting),
            m=m_values,
            r=r_values[:, None],
        )
        column = m_values.tolist().index(selection.m) if has_m else 0
        row = r_values.tolist().index(selection.r) if has_r else 0
        outline(panel, x[column], x[column + 1], y[row], y[row + 1])
        panel.ticks("x", range(len(m_values)), m_values.tolist() if has_m else [""])
        panel.ticks("y", range(len(r_values)), [f"{r:.4g}" if has_r else "" for r in r_values])
        panel.label(
            f"At {self.axis.text(selection.sample)}",
            x="template length m" if has_m else "this measure has no m",
            y=f"tolerance r ({cube['r'].units})" if has_r else "this measure has no r",
        )

    def _caption(self, selection: Selection, cube: xr.Dataset) -> str:
        """Describe the selected cell of the m × r map in words."""
        measure = selection.measure
        when = f"At {self.axis.text(selection.sample)}"
        coordinates = {name: getattr(selection, name) for name in ("m", "r") if measure.takes(name)}
        cell = cube.sel(coordinates).isel({"scale": -1}, missing_dims="ignore").squeeze()
        if not _window_fits(cube, np.array([selection.sample]), measure).item():
            summary = captions.join(f"{when} the window runs past an end of the series.")
        else:
            value = f"{measure.short_title} = {captions.number(cell[measure.name])}"
            summary = captions.join(
                f"{when}, in one window of {selection.window:,} samples, ",
                captions.bold(value),
                _describe_matches(cell, measure),
            )
        missing = int(np.isnan(self._series.values).sum())
        return captions.join(
            captions.paragraph(summary),
            captions.note(
                f"Templates that touch a missing sample ({missing:,} here) are left out. "
                if missing > 0
                else "",
                f"This measure needs m ≥ {measure.min_m}. "
                if measure.min_m == selection.m > 0
                else "",
                "The plotted windows are spaced apart, so some samples are unused. "
                if selection.trace.step > selection.window
                else "",
                captions.live_only("Tap to move the controls; drag to zoom."),
                " A cell is ∞ if no templates match at length m + 1, and undefined if none do at m."
                if isinstance(measure.method, MatchCounting)
                else "",
            ),
        )


def _as_matrix(values: xr.DataArray, rows: str, columns: str) -> FloatArray:
    """Return the values as a 2-D array, even if the measure lacks one of the two dimensions."""
    values = values.isel({"scale": -1}, missing_dims="ignore")
    if (rows, columns) == ("r", "m"):
        return np.asarray(values.values.reshape(values.sizes.get("m", 1), -1).T)
    return np.asarray(values.values.reshape(values.sizes[rows], -1))


def _display_name(measure: Measure) -> str:
    if measure.short_title == measure.name:  # a user's function keeps its spelling
        return measure.short_title
    return measure.short_title[0].upper() + measure.short_title[1:]


def _with_units(name: str, values: xr.DataArray) -> str:
    units = values.attrs.get("units", "1")
    return name if units == "1" else f"{name} ({units})"


def _r_text(cube: xr.Dataset) -> str:
    units = cube["r"].units
    if units == "symbol":
        return "equal symbols"
    text = f"r = {cube['r'].item():.4g}"
    return text if units == "absolute" else f"{text} {units}"


def _settings(selection: Selection, cube: xr.Dataset) -> list[str]:
    """Return the m, r and scale that the measure uses, as text for a title."""
    measure = selection.measure
    settings = []
    if measure.takes("m"):
        settings.append(f"m = {selection.m}")
    if measure.takes("r"):
        settings.append(_r_text(cube))
    if measure.by_scale:
        settings.append(f"scale {cube['scale'].values[-1]}")
    return settings


def _describe_matches(cell: xr.Dataset, measure: Measure) -> str:
    text = "."
    if measure.takes("r") and (tolerance := cell[tolerance_name(measure)]).units != "symbol":
        units = f" {tolerance.units}" if tolerance.units != "absolute" else ""
        text = f", where samples match if within {float(tolerance):.4g}{units}."
    if "extended" in measure.extras:
        matches, extended = (
            int(cell[f"{measure.name}_matches"]),
            int(cell[f"{measure.name}_extended"]),
        )
        text += f" Matching pairs of templates: {matches:,} at length m, {extended:,} at m + 1."
    return text
