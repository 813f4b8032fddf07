"""Figures of control entropy (CE) along a recording."""

import numpy as np
import xarray as xr

from irregularity.explorers.bollt2009 import panels
from irregularity.explorers.bollt2009.panels import CE_LABEL, FAINT, time_panels
from irregularity.plots import captions, theme, traces
from irregularity.plots.figure import Figure
from irregularity.plots.heat_map import edges, paint, unit_cells
from irregularity.plots.layout import Tab
from irregularity.plots.panel import Panel
from irregularity.plots.time_axis import TimeAxis

HEIGHT = 355  # of a tab; this leaves room for a warning, the note on gaps and the data credit
LANE_FILL = 0.88  # the fraction of a lane's height that its curves span


def _signal_row(x: xr.DataArray, height: int) -> tuple[str, str, int]:
    label = theme.axis_label(x.attrs, "value")
    fits = 6.5 * len(label) < height - 30  # about 6.5 pixels per character
    return "", label if fits else str(x.attrs.get("units") or "value"), height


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


class PartitionFigure(Figure):
    """Histograms of the increments with their bin edges, the resulting CE, and Fig. 2."""

    def __init__(self, x: xr.DataArray) -> None:
        self._values, self._increments = panels.histogram_panels(x["time"], x.attrs, HEIGHT)
        self._letters = Panel("Letter use", "letter", "fraction", height=HEIGHT, zoom=None)
        (self._entropy,) = time_panels(x["time"], ("Control entropy", CE_LABEL, HEIGHT))
        super().__init__(
            Tab("Increments", [self._increments.whole, self._increments.windows], widths=(1, 2)),
            Tab("Letters and CE", [self._letters, self._entropy], widths=(1, 2)),
            Tab("Values, as in Fig. 2", [self._values.whole, self._values.windows], widths=(1, 2)),
        )

    def draw(self, study: xr.Dataset) -> str:
        """Draw the result of `partition_study`."""
        self._increments.draw_increments(study)
        self._values.draw_values(study)
        self._letters.bars(np.arange(study.sizes["letter"]), study["share"])
        self._letters.ticks(
            "x", np.arange(0, study.sizes["letter"], 1 + study.sizes["letter"] // 10)
        )
        self._letters.horizontal_line(1 / study.sizes["letter"], "equal use", theme.GREY)
        panels.draw_entropy(self._entropy, study)
        return captions.join(
            _warnings_and_gaps(study),
            captions.note(
                "The top and bottom bins of each histogram also count the values beyond the axis."
            ),
        )


class SignAndSaxFigure(Figure):
    """A signal, above its CE by the sign partition and by SAX."""

    def __init__(self, x: xr.DataArray) -> None:
        self._signal, *self._below = time_panels(
            x["time"],
            _signal_row(x, 110),
            ("Control entropy (CE) by the sign of each increment", CE_LABEL, 110),
            ("CE by SAX", CE_LABEL, 155),
        )
        super().__init__(*traces.stack(self._signal, *self._below))

    def draw(self, by_sign: xr.Dataset, by_sax: xr.Dataset) -> str:
        """Draw two results of `track`."""
        panels.draw_signal(self._signal, by_sax)
        for panel, result in zip(self._below, (by_sign, by_sax), strict=True):
            panels.draw_entropy(panel, result)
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
        self._load, self._entropy, self._signal, self._spread = time_panels(
            x["time"],
            ("The rider's load", "power (W)", 120),
            ("Control entropy of the heartbeat", CE_LABEL, HEIGHT - 120),
            _signal_row(x, 180),
            ("SD of the increments, in each window", "SD (ms)", HEIGHT - 180),
        )
        super().__init__(
            Tab("Load and CE", *traces.stack(self._load, self._entropy)),
            Tab("The heartbeat and its spread", *traces.stack(self._signal, self._spread)),
        )

    def draw(self, test: xr.Dataset, tracked: xr.Dataset, **_: xr.DataArray) -> str:
        """Draw an exercise test and its `track`."""
        panels.draw_signal(self._signal, tracked)
        traces.decimated_line(self._load, test["time"], test["power"], None, theme.ORANGE)
        panels.draw_tolerances(self._entropy, tracked)
        x = panels.window_positions(tracked)
        traces.decimated_line(self._spread, x, tracked["spread"], None, theme.GREY)
        return _warnings_and_gaps(tracked)


class BandsFigure(Figure):
    """CE with its error band at one window length, and at all lengths in stacked lanes."""

    def __init__(self, x: xr.DataArray) -> None:
        self._signal, self._single_window = time_panels(
            x["time"], _signal_row(x, 115), ("", CE_LABEL, 195)
        )
        (self._lanes,) = time_panels(
            x["time"],
            ("CE and its error band, each on its own scale", "window, and range of CE (nats)", 310),
        )
        super().__init__(
            Tab("One window", *traces.stack(self._signal, self._single_window)),
            Tab("Every window", [self._lanes]),
        )

    def _draw_lanes(self, bands: xr.Dataset) -> None:
        """Draw each window length on its own scale, because the longer ones vary far less."""
        x = panels.window_positions(bands)
        by_window = np.stack([bands[name] for name in ("low", "high", "control_entropy")], axis=1)
        lanes = -np.arange(len(by_window))
        labels = []
        for lane, size, curves in zip(lanes, bands["window"].values, by_window, strict=True):
            finite = curves[np.isfinite(curves)]
            bottom, top = (finite.min(), finite.max()) if finite.size else (0, 1)
            centred = (curves - (bottom + top) / 2) / (top - bottom or 1)
            low, high, measured = lane + LANE_FILL * centred
            self._lanes.band(x, low, high)
            self._lanes.line(x, measured, None, theme.GREEN, line_width=1.5, tips=())
            labels.append(f"{size:,}\n{bottom:.2f} to {top:.2f}")
        self._lanes.draw("hspan", {"y": lanes[1:] + 0.5}, line_color=theme.GREY)
        self._lanes.hide()
        self._lanes.x.limit(x[0], x[-1])
        self._lanes.y.limit(lanes[-1] - 0.5, 0.5)
        self._lanes.ticks("y", lanes, labels)

    def draw(self, bands: xr.Dataset, window: int) -> str:
        """Draw the result of `error_bands`, and show one window length in detail."""
        panels.draw_signal(self._signal, bands)
        panels.draw_entropy(
            self._single_window, bands.sel(window=window), "as measured", ceiling=False
        )
        self._single_window.label(f"Control entropy in a window of {window:,}")
        self._draw_lanes(bands)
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
                "and then a rounding error of up to ±0.5 in the reading's units."
            ),
            _warnings_and_gaps(bands),
        )


class ScalesFigure(Figure):
    """CE at several window lengths, as lines and as a heat map."""

    def __init__(self, x: xr.DataArray) -> None:
        self._signal, self._lines, self._map = time_panels(
            x["time"],
            _signal_row(x, 120),
            ("Control entropy, by window length in samples", CE_LABEL, HEIGHT - 120),
            ("Control entropy at each window", "window (samples)", HEIGHT),
        )
        self._scale = self._map.add_colour_bar()
        super().__init__(
            Tab("As lines", *traces.stack(self._signal, self._lines)), Tab("As a map", [self._map])
        )

    def draw(self, tracked: xr.Dataset) -> str:
        """Draw the result of `track` for a list of windows."""
        panels.draw_signal(self._signal, tracked)
        panels.draw_all_windows(self._lines, tracked)
        heat_map = self._map
        sizes = tracked["window"].values
        values, fits = tracked["control_entropy"].values, tracked["fits"].values
        self._scale.fit_range(CE_LABEL, values)
        paint(
            heat_map,
            self._scale,
            edges(panels.window_positions(tracked)),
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
        self._signal, self._entropy = time_panels(
            x["time"],
            _signal_row(x, 180),
            ("Control entropy, as the samples arrive", CE_LABEL, 210),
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
        panels.draw_streamed(self._signal, self._entropy, x, arrived)
        self._signal.strips(
            x[max(0, len(x) - arrived.window - 1)],
            x[-1],
            "window",
            theme.SKY,
            fill_alpha=0.4,
            cursor=True,
        )
        latest = captions.bold(f"CE = {captions.number(values[-1])}")
        return captions.join(
            captions.paragraph(f"After {len(x):,} samples, the latest window has ", latest, "."),
            _warnings_and_gaps(arrived),
        )
