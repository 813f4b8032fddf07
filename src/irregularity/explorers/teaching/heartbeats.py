"""The explorer that shows how an electrocardiogram becomes a series of RR intervals."""

from __future__ import annotations

from typing import Any

import numpy as np
import xarray as xr

from irregularity import signals
from irregularity.explorers.registry import register_explorer
from irregularity.plots import captions, theme
from irregularity.plots.figure import Figure
from irregularity.plots.panel import Panel
from irregularity.runtime import checks
from irregularity.signals.electrocardiogram import MARGIN, beat_times
from irregularity.widgets import controls
from irregularity.widgets.calls import Call, Ref
from irregularity.widgets.controls import Values
from irregularity.widgets.scene import Scene

DURATION = 10  # seconds, as on a clinical rhythm strip
RHYTHM_NAMES = {"N": "normal rhythm", "AFIB": "atrial fibrillation", "B": "bigeminy"}
DESCRIPTIONS = {
    "N": "In normal rhythm, a small P wave precedes each beat, and the intervals change little.",
    "AFIB": "In atrial fibrillation there are no P waves, and the intervals vary at random.",
    "B": "In bigeminy every second beat is early and wide, so short and long intervals alternate.",
}
BRACKET_HEIGHT = 1.65  # mV, above the tallest R peak


class HeartbeatFigure(Figure):
    """An ECG with one RR interval marked, above the series of all its intervals."""

    def __init__(self) -> None:
        options: dict[str, Any] = {"zoom": None, "legend_rows": 0}
        self.trace = Panel("", "", "ECG (mV)", height=155, **options)
        self.intervals = Panel(
            "RR intervals, each at the beat that ends it", "time (s)", "RR (ms)",
            height=150, share_x=self.trace, **options,
        )  # fmt: skip
        self.trace.hide()
        self.trace.axes["x"].is_visible = False
        self.trace.ticks("y", [0, 1])
        self.intervals.ticks("y", [400, 800, 1200])
        super().__init__([self.trace], [self.intervals])

    def draw(self, rr: xr.DataArray, ecg: xr.DataArray, interval: int) -> str:
        """Draw the ECG and its intervals, and mark one interval, which is numbered from 1."""
        peaks, rhythm = beat_times(rr), str(rr["rhythm"].values[0])
        start, end = peaks[interval - 1 : interval + 1]
        length = f"{rr.values[interval - 1]:,.0f} ms"

        panel = self.trace
        panel.strips(start, end)
        panel.line(ecg["time"].values, ecg.values, None, theme.INK, line_width=1.5, tips=())
        heights = ecg.sel(time=peaks, method="nearest").values
        panel.dots(peaks, heights, None, theme.BLUE, tips=())
        bracket = BRACKET_HEIGHT - np.array([0.2, 0, 0, 0.2])
        panel.line([start, start, end, end], bracket, None, theme.VERMILION, tips=())
        panel.text(
            (start + end) / 2, BRACKET_HEIGHT + 0.05, length, theme.VERMILION,
            text_baseline="bottom", text_font_style="bold",
        )  # fmt: skip
        panel.label(f"ECG in {RHYTHM_NAMES[rhythm]}, with a dot on each R peak")
        panel.x.limit(-MARGIN, peaks[-1] + MARGIN)
        panel.y.limit(-0.65, 2.2)

        panel, times = self.intervals, peaks[1:]
        panel.strips(start, end)
        panel.line(times, rr.values, None, theme.GREY, line_width=1, tips=())
        panel.dots(times, rr.values, None, theme.BLUE, size=9)
        panel.dots(end, rr.values[interval - 1], None, theme.VERMILION, size=15, tips=())
        panel.y.limit(200, max(1400, rr.values.max() + 150))
        return captions.paragraph(
            f"An RR interval is the time from one R peak to the next: interval {interval} lasts ",
            captions.bold(length),
            f". {DESCRIPTIONS[rhythm]}",
        )


@register_explorer("interval")
def rr_intervals(rhythm: str = "N", seed: int = 0) -> Scene:
    """Show how the R peaks of an electrocardiogram (ECG) make a series of RR intervals.

    The upper panel is ten seconds of a simulated ECG, with one interval marked. The lower panel
    is the series of all the intervals.

    Parameters
    ----------
    rhythm : {"N", "AFIB", "B"}, default "N"
        The initial rhythm: normal sinus rhythm, atrial fibrillation or ventricular bigeminy.
    %(seed)s

    Returns
    -------
    Explorer
        An interactive figure with these controls:

        - ``interval``: the number of the marked interval, from 1.
        - ``rhythm``: the heart rhythm.

        Its results are:

        - ``rr``: the simulated RR intervals.
        - ``ecg``: the ECG that is simulated from them.

    See Also
    --------
    signals.holter, signals.ecg : Compute the results.
    course.heartbeat_audio : Listen to RR intervals.
    """
    rhythm = checks.one_of("rhythm", rhythm, RHYTHM_NAMES)
    counts = {name: len(signals.holter([(name, DURATION)], seed=seed)) for name in RHYTHM_NAMES}
    interval = controls.int_slider(
        "interval", 3, 1, max(counts.values()), hint="The number of the marked RR interval"
    )
    control_specs = {
        "interval": interval.up_to(lambda values: counts[values.rhythm]),
        "rhythm": controls.dropdown("rhythm", rhythm, RHYTHM_NAMES, "The simulated heart rhythm"),
    }

    def plan(values: Values) -> dict[str, Call]:
        return {
            "rr": Call(signals.holter, [(values.rhythm, DURATION)], seed=seed),
            "ecg": Call(signals.ecg, Ref("rr"), seed=seed),
        }

    return Scene(
        HeartbeatFigure(),
        control_specs,
        plan,
        view=lambda values: {"interval": min(values.interval, counts[values.rhythm])},
        question="How do heartbeats become a series of numbers?",
        titles={"rr": "RR intervals", "ecg": "ECG"},
    )
