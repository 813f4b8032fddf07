"""Figures of control entropy (CE) along a recording."""

import math
from typing import Any

import numpy as np
import xarray as xr

from irregularity.plots import captions, theme, traces
from irregularity.plots.description import ColourScale
from irregularity.plots.figure import Figure
from irregularity.plots.heat_map import edges, paint, unit_cells
from irregularity.plots.layout import Tab
from irregularity.plots.panel import Panel
from irregularity.plots.time_axis import TimeAxis
from irregularity.runtime.arrays import FloatArray

FAINT = "#C4C4C4"
HEIGHT = 355  # of a tab; this leaves room for a warning, the note on gaps and the data credit


def _time_panels(x: xr.DataArray, *rows: tuple[str, str, int]) -> list[Panel]:
    """Make panels that share the time axis of ``x``, from rows of (title, y label, height)."""
    axis = TimeAxis(x["time"])
    panels: list[Panel] = []
    for title, y, height in rows:
        shared: dict[str, Any] = {"time": axis, "share_x": panels[0] if panels else None}
        panels.append(
            Panel(title, axis.label, y, height=height, zoom="width", pixels=400, **shared)
        )
    return panels


def _signal_row(x: xr.DataArray, height: int) -> tuple[str, str, int]:
    label = theme.axis_label(x.attrs, "value")
    fits = 6.5 * len(label) < height - 30  # about 6.5 pixels per character
    return "", label if fits else str(x.attrs.get("units") or "value"), height


def _draw_signal(panel: Panel, result: xr.Dataset) -> FloatArray:
    """Draw the signal, and return the x positions of the result's entropy values."""
    positions = TimeAxis(result["sample_time"]).positions
    traces.signal(panel, positions, result["signal"].values)
    panel.x.limit(positions[0], positions[-1])
    panel.label(str(result.attrs.get("title", "Signal")))
    return positions[:: result["control_entropy"].attrs.get("step", 1)]


def _draw_entropy(panel: Panel, x: FloatArray, entropy: xr.DataArray, legend: str = "CE") -> None:
    line = {"control_entropy": (entropy.values, legend, theme.GREEN)}
    ceiling = [math.log(entropy.symbols)] if "symbols" in entropy.attrs else []
    traces.entropies(panel, x, line, entropy["fits"].values, include=ceiling)
    if ceiling:
        panel.horizontal_line(ceiling, f"ceiling, ln {entropy.symbols}", theme.GREY)


def _caution(result: xr.Dataset) -> str:
    return str(result["control_entropy"].attrs.get("caution", ""))


def _warnings_and_gaps(result: xr.Dataset, cautions: list[str] | None = None) -> captions.Html:
    """Return ``cautions`` or else the result's warning, and a note on the signal's gaps."""
    counts = {
        "samples missing": "missing",
        "samples removed as artefacts": "removed",
        "jumps in time": "time_jumps",
    }
    gaps = [f"{result.attrs[key]:,} {text}" for text, key in counts.items() if result.attrs[key]]
    if cautions is None:
        cautions = [_caution(result)]
    return captions.join(
        *(captions.warning(caution) for caution in cautions),
        captions.note(
            f"The signal has gaps ({', '.join(gaps)}). Patterns that cross a gap are not counted."
            if gaps
            else ""
        ),
    )


class _Histograms:
    """A horizontal histogram, beside a heat map of the histogram in each window."""

    def __init__(self, title: str, quantity: str, axis: TimeAxis) -> None:
        self.whole = Panel(title, "share", quantity, height=HEIGHT)
        self.windows = Panel(
            "Window by window: darker is more common",
            axis.label,
            "",
            height=HEIGHT,
            time=axis,
            zoom="width",
        )
        self.whole.axes["x"].tick_count = 3
        self._grey_scale = ColourScale(theme.GREYS)

    def draw(self, x: FloatArray, whole: xr.DataArray, by_window: xr.DataArray) -> None:
        bin_edges = edges(whole[whole.dims[0]])
        self.whole.boxes((0, whole, bin_edges[:-1], bin_edges[1:]), None, theme.GREY)
        self.whole.y.limit(bin_edges[0], bin_edges[-1])
        shade = np.sqrt(by_window.values)  # makes the tails visible
        self._grey_scale.fit("", shade, unit=0.1)
        paint(self.windows, self._grey_scale, edges(x), bin_edges, shade)


class PartitionFigure(Figure):
    """Histograms of the increments with their bin edges, the resulting CE, and Fig. 2."""

    def __init__(self, x: xr.DataArray) -> None:
        axis = TimeAxis(x["time"])
        units = {"units": x.attrs.get("units")}
        self._increments = _Histograms("All increments", theme.axis_label(units, "increment"), axis)
        self._values = _Histograms("All values", theme.axis_label(x.attrs, "value"), axis)
        self._letters = Panel("Use of the letters", "letter", "share", height=HEIGHT, zoom=None)
        self._entropy = Panel(
            "Control entropy", axis.label, "nats", height=HEIGHT, time=axis, zoom="width"
        )
        super().__init__(
            Tab("Increments", [self._increments.whole, self._increments.windows], widths=(1, 2)),
            Tab("Letters and CE", [self._letters, self._entropy], widths=(1, 2)),
            Tab("Values, as in Fig. 2", [self._values.whole, self._values.windows], widths=(1, 2)),
        )

    def draw(self, study: xr.Dataset) -> str:
        """Draw the result of `partition_study`."""
        entropy = study["control_entropy"]
        x = TimeAxis(study["sample_time"]).positions[:: entropy.step]
        self._increments.draw(x, study["histogram"], study["by_window"])
        self._increments.whole.horizontal_line(study["cuts"], "cuts", theme.VERMILION)
        self._increments.windows.horizontal_line(study["cuts"], None, theme.VERMILION)
        self._values.draw(x, study["value_histogram"], study["value_by_window"])
        self._values.whole.line(
            study["normal"][1:-1], study["value"][1:-1], "fitted normal", tips=()
        )
        self._letters.bars(np.arange(study.sizes["letter"]), study["share"])
        self._letters.ticks(
            "x", np.arange(0, study.sizes["letter"], 1 + study.sizes["letter"] // 10)
        )
        self._letters.horizontal_line(1 / study.sizes["letter"], "equal use", theme.GREY)
        _draw_entropy(self._entropy, x, entropy)
        return captions.join(
            _warnings_and_gaps(study),
            captions.note(
                "The top and bottom bins of each histogram also count the values beyond the axis."
            ),
        )


class SignAndSaxFigure(Figure):
    """A signal, above its CE by the sign partition and by SAX."""

    def __init__(self, x: xr.DataArray) -> None:
        self._signal, *self._below = _time_panels(
            x,
            _signal_row(x, 110),
            ("Control entropy (CE) by the sign of each increment", "nats", 110),
            ("CE by SAX", "nats", 155),
        )
        super().__init__(*traces.stack(self._signal, *self._below))

    def draw(self, by_sign: xr.Dataset, by_sax: xr.Dataset) -> str:
        """Draw two results of `track`."""
        x = _draw_signal(self._signal, by_sax)
        for panel, result in zip(self._below, (by_sign, by_sax), strict=True):
            _draw_entropy(panel, x, result["control_entropy"])
        # The sign partition always has two symbols, so advice to change them does not apply.
        sign = _caution(by_sign).replace(" Use more symbols.", "")
        sign = sign.replace(", a smaller `m`, or fewer symbols", " or a smaller `m`")
        cautions = {"Sign": sign, "SAX": _caution(by_sax)}
        return _warnings_and_gaps(
            by_sign, [f"{name} panel. {text}" for name, text in cautions.items() if text]
        )


class ExerciseFigure(Figure):
    """The load, the RR intervals, their CE with a fixed and a per-window r, and their SD."""

    def __init__(self, x: xr.DataArray) -> None:
        self._load, self._entropy, self._signal, self._spread = _time_panels(
            x,
            ("The rider's load", "power (W)", 120),
            ("Control entropy of the heartbeat", "CE (nats)", HEIGHT - 120),
            _signal_row(x, 180),
            ("SD of the increments, in each window", "SD (ms)", HEIGHT - 180),
        )
        super().__init__(
            Tab("Load and CE", *traces.stack(self._load, self._entropy)),
            Tab("The heartbeat and its spread", *traces.stack(self._signal, self._spread)),
        )

    def draw(self, test: xr.Dataset, tracked: xr.Dataset, **_: xr.DataArray) -> str:
        """Draw an exercise test and its `track`."""
        x = _draw_signal(self._signal, tracked)
        traces.decimated_line(self._load, test["time"], test["power"], None, theme.ORANGE)
        lines = {
            "control_entropy": (tracked["control_entropy"].values, "fixed r", theme.GREEN),
            "rescaled": (tracked["rescaled"].values, "r = 0.2 SD of each window", theme.PURPLE),
        }
        traces.entropies(self._entropy, x, lines, tracked["fits"].values)
        traces.decimated_line(self._spread, x, tracked["spread"], None, theme.GREY)
        return _warnings_and_gaps(tracked)


class BandsFigure(Figure):
    """CE with its error band at one window length, and at all lengths in stacked lanes."""

    def __init__(self, x: xr.DataArray) -> None:
        self._signal, self._single_window = _time_panels(
            x, _signal_row(x, 115), ("", "CE (nats)", 195)
        )
        (self._lanes,) = _time_panels(x, ("", "window", 310))
        super().__init__(
            Tab("One window", *traces.stack(self._signal, self._single_window)),
            Tab("Every window", [self._lanes]),
        )

    def _draw_lanes(self, x: FloatArray, bands: xr.Dataset) -> None:
        curves = np.array([bands[name] for name in ("low", "high", "control_entropy")])
        finite = curves[np.isfinite(curves)]
        bottom, top = (finite.min(), finite.max()) if finite.size else (0, 1)
        lanes, sizes = -np.arange(bands.sizes["window"]), bands["window"].values
        in_lanes = (curves - bottom) / (top - bottom or 1) + lanes[:, None] - 0.5
        for low, high, measured in in_lanes.swapaxes(0, 1):
            self._lanes.band(x, low, high)
            self._lanes.line(x, measured, None, theme.GREEN, line_width=1.5, tips=())
        self._lanes.draw("hspan", {"y": lanes[1:] + 0.5}, line_color=theme.GREY)
        self._lanes.hide()
        self._lanes.x.limit(x[0], x[-1])
        self._lanes.y.limit(lanes[-1] - 0.5, 0.5)
        self._lanes.ticks("y", lanes, [f"{size:,}" for size in sizes])
        self._lanes.label(f"CE and its band: each lane runs from {bottom:.2f} to {top:.2f} nats")

    def draw(self, bands: xr.Dataset, window: int) -> str:
        """Draw the result of `error_bands`, and show one window length in detail."""
        x = _draw_signal(self._signal, bands)
        panel = self._single_window
        selected = bands.sel(window=window)
        panel.band(
            x, selected["low"], selected["high"], f"95% of {bands.replicates} simulated replicates"
        )
        line = {"control_entropy": (selected["control_entropy"].values, "as measured", theme.GREEN)}
        traces.entropies(
            panel, x, line, selected["fits"].values, np.append(selected["low"], selected["high"])
        )
        panel.label(f"Window {window:,}")
        self._draw_lanes(x, bands)
        widths = (bands["high"] - bands["low"]).median("time").values
        rows = [
            ["median band width (nats)", *map(captions.number, widths)],
            [
                "time that CE is in the band",
                *(f"{fraction:.0%}" for fraction in bands["inside"].values),
            ],
        ]
        return captions.join(
            captions.table(["window", *bands["window"].values], rows),
            captions.note(
                "Each replicate adds noise whose SD is “error” times the reading, "
                "and up to ±0.5 more to mimic rounding."
            ),
            _warnings_and_gaps(bands),
        )


class ScalesFigure(Figure):
    """CE at several window lengths, as lines and as a heat map."""

    def __init__(self, x: xr.DataArray) -> None:
        self._signal, self._lines, self._map = _time_panels(
            x,
            _signal_row(x, 120),
            ("Control entropy, by the samples in a window", "CE (nats)", HEIGHT - 120),
            ("Control entropy at each window", "window (samples)", HEIGHT),
        )
        self._scale = self._map.add_colour_bar()
        super().__init__(
            Tab("As lines", *traces.stack(self._signal, self._lines)), Tab("As a map", [self._map])
        )

    def draw(self, tracked: xr.Dataset) -> str:
        """Draw the result of `track` for a list of windows."""
        x = _draw_signal(self._signal, tracked)
        heat_map = self._map
        sizes = tracked["window"].values
        values, fits = tracked["control_entropy"].values, tracked["fits"].values
        shades = [theme.SEQUENTIAL[i] for i in np.linspace(215, 0, len(sizes)).astype(int)]
        lines = {
            f"window_{size}": (entropy, f"{size:,}", shade)
            for size, entropy, shade in zip(sizes, values, shades, strict=True)
        }
        traces.entropies(self._lines, x, lines, fits, include=[])
        self._scale.fit_range("CE (nats)", values)
        paint(
            heat_map,
            self._scale,
            edges(x),
            unit_cells(len(sizes)),
            values,
            [("window", "@window")],
            fits,
            window=sizes[:, None],
        )
        heat_map.ticks("y", range(len(sizes)), [f"{size:,}" for size in sizes])
        return _warnings_and_gaps(tracked)


class ReplayFigure(Figure):
    """The samples that have arrived so far, and their CE."""

    def __init__(self, x: xr.DataArray) -> None:
        self._signal, self._entropy = _time_panels(
            x, _signal_row(x, 180), ("Control entropy, as the samples arrive", "CE (nats)", 210)
        )
        super().__init__(*traces.stack(self._signal, self._entropy))
        self._times, self._all_values = TimeAxis(x["time"]).positions, x.values

    def draw(self, arrived: xr.Dataset) -> str:
        """Draw the result of `replay`."""
        signal, values = arrived["signal"].values, arrived["control_entropy"].values
        x = self._times[: len(signal)]
        traces.decimated_line(
            self._signal, self._times, self._all_values, "to come", FAINT, line_width=1, tips=()
        )
        traces.signal(self._signal, x, signal, whole=self._all_values)
        self._signal.x.limit(self._times[0], self._times[-1])
        self._signal.label(str(arrived.attrs.get("title", "Signal")))
        self._signal.strips(x[0], x[arrived.calibration - 1], "calibration")
        self._signal.strips(
            x[max(0, len(x) - arrived.window - 1)],
            x[-1],
            "window",
            theme.SKY,
            fill_alpha=0.4,
            cursor=True,
        )
        line = {"control_entropy": (values, None, theme.GREEN)}
        traces.entropies(self._entropy, x, line, np.arange(len(x)) >= arrived.window)
        latest = captions.bold(f"CE = {captions.number(values[-1])}")
        return captions.join(
            captions.paragraph(f"After {len(x):,} samples, the latest window has ", latest, "."),
            _warnings_and_gaps(arrived),
        )
