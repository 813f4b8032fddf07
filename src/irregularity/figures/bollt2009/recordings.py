"""The layouts of Figs. 2, 5, 8 and 11 to 13, which show control entropy (CE) along a recording."""

import numpy as np
import xarray as xr

from irregularity.explorers.bollt2009 import panels
from irregularity.explorers.bollt2009.panels import CE_LABEL
from irregularity.plots import theme, traces
from irregularity.plots.layout import Tab
from irregularity.plots.panel import Panel
from irregularity.plots.time_axis import TimeAxis

Row = tuple[str, str, int]  # a panel's title, y label and height
X_AXIS_HEIGHT = 42
PIXELS = 1200  # print resolves more of a signal than a screen does


def _panels(result: xr.Dataset, *rows: Row) -> list[Panel]:
    """Make a stack of panels that spans the times of a result's signal."""
    stack = panels.time_panels(result["sample_time"], *rows, legend_rows=0, pixels=PIXELS)
    traces.stack(*stack)
    times = TimeAxis(result["sample_time"]).positions
    stack[0].x.limit(times[0], times[-1])
    return stack


def _under_signal(result: xr.Dataset, *rows: Row) -> list[Panel]:
    """Draw a result's signal, and return its panel followed by an empty one for each row."""
    stack = _panels(result, ("", theme.axis_label(result["signal"].attrs, "value"), 150), *rows)
    panels.draw_signal(stack[0], result)
    stack[0].label(stack[0].title[:1].upper() + stack[0].title[1:])
    return stack


def _window_rows(result: xr.Dataset, height: int) -> list[Row]:
    """Return a row for each window length. The last is taller, because it has the time axis."""
    heights = [height] * (result.sizes["window"] - 1) + [height + X_AXIS_HEIGHT]
    return [
        (f"Window of {size:,} samples", CE_LABEL, pixels)
        for size, pixels in zip(result["window"].values, heights, strict=True)
    ]


def _signal_and_entropy(result: xr.Dataset) -> list[Panel]:
    title = f"Control entropy, window of {int(result['window']):,} samples"
    signal, entropy = _under_signal(result, (title, CE_LABEL, 230))
    if "rescaled" in result:
        panels.draw_tolerances(entropy, result)
    else:
        panels.draw_entropy(entropy, result)
    return [signal, entropy]


def histograms(study: xr.Dataset) -> Tab:
    """Draw a result of `partition_study`, with the values above the increments."""
    values, increments = panels.histogram_panels(study["sample_time"], study["signal"].attrs, 300)
    values.draw_values(study)
    increments.draw_increments(study)
    return Tab(
        "", [values.whole, values.windows], [increments.whole, increments.windows], widths=(1, 2)
    )


def one_window(by_sax: xr.Dataset) -> Tab:
    """Draw a signal above its CE, from a result of `track` or `error_bands` for one window."""
    return Tab("", *traces.stack(*_signal_and_entropy(by_sax)))


def heart_rates(by_second: xr.Dataset, by_beat: xr.Dataset) -> Tab:
    """Draw two results of `track` side by side, on the same scales."""
    left, right = _signal_and_entropy(by_second), _signal_and_entropy(by_beat)
    rows = list(zip(left, right, strict=True))
    for row in rows:
        limits = [panel.y.limits for panel in row]
        for panel in row:
            panel.y.limit(np.min(limits), np.max(limits))
    return Tab("", *rows, order=left + right)


def sign_and_sax(by_sign: xr.Dataset, by_sax: xr.Dataset) -> Tab:
    """Draw a signal, with its CE by the sign partition and by SAX side by side below it."""
    (signal,) = _under_signal(by_sax)
    below = []
    symbols = by_sax["control_entropy"].symbols
    for title, result in (("Sign partition", by_sign), (f"SAX with {symbols} symbols", by_sax)):
        (panel,) = _panels(result, (title, CE_LABEL, 240))
        panels.draw_entropy(panel, result, include=[0])  # a magnified scale would hide saturation
        below.append(panel)
    return Tab("", [signal, signal], below)


def bands_by_window(bands: xr.Dataset) -> Tab:
    """Draw a result of `error_bands`, with each window length on its own scale."""
    signal, *lanes = _under_signal(bands, *_window_rows(bands, 125))
    for index, panel in enumerate(lanes):
        legend = None if index else "as measured"
        panels.draw_entropy(panel, bands.isel(window=index), legend, ceiling=False)
    return Tab("", *traces.stack(signal, *lanes))


def time_scales(tracked: xr.Dataset) -> Tab:
    """Draw a result of `track` with one panel for each window length, and then all together."""
    lanes = _panels(tracked, *_window_rows(tracked, 100))
    for index, panel in enumerate(lanes):
        panels.draw_entropy(panel, tracked.isel(window=index), None, ceiling=False)
    (together,) = _panels(tracked, ("All windows, by length in samples", CE_LABEL, 330))
    panels.draw_all_windows(together, tracked)
    return Tab("", *([panel, together] for panel in lanes), order=[*lanes, together])


def time_scales_without_pauses(tracked: xr.Dataset) -> Tab:
    """Draw `time_scales` against the number of the sample, so that no line bridges a pause."""
    samples = np.arange(tracked.sizes["sample"])
    attrs = {"long_name": "riding time", "units": "samples"}
    return time_scales(tracked.assign_coords(sample_time=("sample", samples, attrs)))


def streamed(arrived: xr.Dataset) -> Tab:
    """Draw a result of `replay`."""
    title = f"Control entropy of the latest {arrived.window:,} increments"
    signal, entropy = _under_signal(arrived, (title, CE_LABEL, 230))
    panels.draw_streamed(signal, entropy, panels.window_positions(arrived), arrived)
    return Tab("", [signal], [entropy])
