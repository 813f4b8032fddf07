"""The entropy of a whole record, shown above the explorer of its sliding windows."""

from typing import Any

import ipywidgets as widgets
import numpy as np
import pandas as pd

from irregularity.engine.sweep import sweep
from irregularity.explorers.general.measure_menu import MeasureMenu
from irregularity.plots import captions
from irregularity.runtime import progress, reliability
from irregularity.runtime.estimates import Estimate, describe_duration
from irregularity.series.intake import as_series
from irregularity.widgets.calls import Call, Ref
from irregularity.widgets.control_widgets import current_values
from irregularity.widgets.explorer import Explorer, describe_error
from irregularity.widgets.stop_button import StopButton
from irregularity.widgets.worker import JobStopped, LatestOnlyWorker

WINDOW_CONTROLS = ("window", "at", "shown")


class WholeRecord(widgets.HTML):
    """A line of text that follows the controls of `explore`.

    It is computed on a separate thread, because a long record is slow.
    """

    def __init__(self, explorer: Explorer, inputs: dict[str, Any]) -> None:
        super().__init__()
        series = as_series(inputs["x"], None, "omit")
        self._controls = explorer.controls
        self._reword = explorer._reword
        self._inputs = inputs
        self._numeric = series.alphabet is None
        self._menu = MeasureMenu(series, "sampen", {"nan_policy": "omit"}, paired="other" in inputs)
        self._samples = int(pd.notna(inputs["x"].values).sum())
        self._worker = LatestOnlyWorker(self._refresh)
        self.stop_button = StopButton(self._worker)
        for name, control in self._controls.items():
            if name not in WINDOW_CONTROLS:
                control.observe(lambda _: self._worker.request(), "value")
        self._worker.request()

    def _show(self, *parts: object) -> None:
        opening = f"The whole record, as trimmed ({self._samples:,} samples): "
        self.value = captions.paragraph(opening, *parts)

    def _on_progress(self, _done: float) -> None:
        if self._worker.stopped or self._worker.waiting or self.comm is None:
            raise JobStopped

    def _on_estimate(self, estimate: Estimate) -> None:
        time_left = describe_duration(estimate.seconds_left)
        self._show(f"working, with {time_left} left. Trimming the record would be faster.")

    def _refresh(self) -> None:
        values = current_values(self._controls)
        measure = self._menu.selected_measure(values)
        options = self._menu.settings(values, measure)
        measure = measure.for_options(options)
        keywords: dict[str, Any] = {}
        details = []
        if measure.takes("m"):
            keywords["m"] = max(values.m, measure.min_m)
            details.append(f"m = {keywords['m']}")
        if measure.takes("r") and self._numeric:
            keywords["r_sd"] = values.r
            details.append(f"r = {values.r:g} SD")
        keywords |= options
        if measure.by_scale and "scales" in keywords:
            details.append(f"scale {keywords['scales'][-1]}")
        self._show("working…")
        self.stop_button.set_visible(True)
        try:
            with (
                progress.report_to(self._on_progress, self._on_estimate),
                reliability.capture_warnings(),
            ):
                result = Call(sweep, Ref("x"), measure.name, **keywords).run(self._inputs)
        except JobStopped:
            if self._worker.stopped:
                self._show("the computation was stopped.")
            return
        except Exception as error:  # a thread's error is invisible otherwise
            self._show(captions.message(self._reword(describe_error(error))))
            return
        finally:
            self.stop_button.set_visible(False)
        value = captions.number(np.ravel(result[measure.name])[-1])
        self._show(
            captions.bold(f"{measure.short_title} = {value}"),
            f" ({', '.join(details)})" if details else "",
            ". The figure below shows sliding windows.",
        )

    def wait(self) -> None:
        """Block until the displayed value matches the controls."""
        self._worker.wait()
