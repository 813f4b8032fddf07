"""The three slices of the (m, r, window, time) cube that `explore` shows, for any measure."""

import math
from typing import Any

import numpy as np

from irregularity.engine.description import Measure
from irregularity.engine.evaluation import compute_arrays, prepare_analysis
from irregularity.engine.methods import MatchCounting
from irregularity.engine.registry import MEASURES, lookup_measure
from irregularity.engine.sweep import sweep
from irregularity.explorers.general.cube_figure import Selection
from irregularity.explorers.general.measure_menu import MeasureMenu
from irregularity.explorers.general.time_budget import MIN_WINDOWS, SECONDS_PER_PANEL, TimeBudget
from irregularity.runtime import reliability
from irregularity.series.intake import Series
from irregularity.widgets.calls import Call, Ref
from irregularity.widgets.controls import Control, Values

TRACE_POINTS = 1000
MAP_COLUMNS = 160
MIN_OVERLAP = 5  # each sample is in at least this many windows of the trace, so none is skipped
MIN_ZOOM_SAMPLES = 10


def _option_at(options: list[Any], position: float) -> Any:
    return options[int(np.clip(round(position), 0, len(options) - 1))]


class CubeSlices:
    """The calls to `sweep` that the figure needs, planned from the values of the controls."""

    def __init__(
        self,
        menu: MeasureMenu,
        inputs: list[Series],
        control_specs: dict[str, Control],
        tolerance_keyword: str | None,
    ) -> None:
        self._menu = menu
        self._inputs = inputs
        self._tolerance_keyword = tolerance_keyword
        self._m_values = list(control_specs["m"].options)
        self._r_values = list(control_specs["r"].options)
        self._windows = list(control_specs["window"].options)
        self._budgets: dict[str, TimeBudget] = {}

    def _keywords(self, values: Values, measures: list[Measure], m: Any, r: Any) -> dict[str, Any]:
        keywords = {"m": m} if any(measure.takes("m") for measure in measures) else {}
        if self._tolerance_keyword and any(measure.takes("r") for measure in measures):
            keywords[self._tolerance_keyword] = r
        return keywords | self._menu.settings(values, *measures)

    def _prepare(self, values: Values, m: int, **windows: Any) -> Any:
        measure = self._menu.selected_measure(values)
        settings = measure.parse(self._keywords(values, [measure], m, values.r) | windows)
        return prepare_analysis(measure, settings, *self._inputs)

    def _is_valid(self, values: Values, m: int, window: int) -> bool:
        if isinstance(self._menu.selected_measure(values).method, MatchCounting):
            return True  # the sliders offer only values that are valid for these measures
        try:
            with reliability.capture_warnings():  # the user has not chosen this window
                self._prepare(values, m, window=window)
        except ValueError:
            return False
        return True

    def _time_budget(self, values: Values) -> TimeBudget:
        measure, size = self._menu.selected_measure(values), values.window

        def measure_windows(count: int) -> int:
            first = size - 1 if self._menu.fixed.get("align", "end") == "end" else size // 2
            measured = min(count, len(self._inputs[0]) - size + 1)
            positions = {"window": size, "start": first, "stop": first + measured}
            with reliability.capture_warnings():
                compute_arrays(
                    self._prepare(values, self.effective_m(values), **positions), [measure]
                )
            return measured

        if measure.title not in self._budgets:
            has_sliding_method = measure.method.sliding is not None
            self._budgets[measure.title] = (
                TimeBudget() if has_sliding_method else TimeBudget.calibrate(measure_windows, size)
            )
        return self._budgets[measure.title]

    def effective_m(self, values: Values) -> int:
        """Return the slider's m, or the measure's minimum m if that is larger."""
        return int(max(values.m, self._menu.selected_measure(values).min_m))

    def m_values(self, values: Values) -> list[int]:
        """Return the values of m for the columns of the m × r map."""
        min_m = self._menu.selected_measure(values).min_m
        valid = [
            m for m in self._m_values if m >= min_m and self._is_valid(values, m, values.window)
        ]
        return sorted({*valid, self.effective_m(values)})

    def windows(self, values: Values) -> list[int]:
        """Return the window lengths for the rows of the window × time map."""
        budget = self._time_budget(values)
        m = self.effective_m(values)
        affordable = [
            size
            for size in self._windows
            if size < values.window or MIN_WINDOWS * budget.cost(size) < SECONDS_PER_PANEL
        ]
        return sorted(
            {values.window, *(size for size in affordable if self._is_valid(values, m, size))}
        )

    def _sample_positions(self, values: Values, windows: list[int]) -> tuple[range, range]:
        """Return the samples at which the trace and the window × time map are computed."""
        samples = len(self._inputs[0])
        budget = self._time_budget(values)
        start = max(0, min(values.shown[0], samples - MIN_ZOOM_SAMPLES))
        stop = min(samples, max(values.shown[1] + 1, start + MIN_ZOOM_SAMPLES))
        trace_step = max(1, min((stop - start) // TRACE_POINTS, values.window // MIN_OVERLAP))
        points = budget.affordable_count([values.window], len(range(start, stop, trace_step)))
        if points * trace_step < stop - start:
            trace_step = math.ceil((stop - start) / points)
        map_step = math.ceil((stop - start) / budget.affordable_count(windows, MAP_COLUMNS))
        return range(start, stop, trace_step), range(start, stop, map_step)

    def _traced_measures(self, measure: Measure) -> list[Measure]:
        """Return the measures to plot along time: the selected one, and any to compare it with."""
        references: tuple[str, ...] = ()
        if isinstance(measure.method, MatchCounting) and measure.inputs == "one":
            references = ("apen", "sampen")
        elif measure.name not in MEASURES and measure.takes("m") and measure.takes("r"):
            references = ("sampen",)  # so that users can check their function against it
        traced = {name: self._menu.measures[name] for name in references}
        traced[measure.name] = measure
        return list(traced.values())

    def plan(self, values: Values) -> dict[str, Call]:
        """Return the three calls, by the names of their results."""

        def sweep_call(
            measures: list[Measure], m: Any, r: Any, window: Any, at: range, **extra: str
        ) -> Call:
            names = [self._menu.call_argument(measure) for measure in measures]
            keywords = self._keywords(values, measures, m, r)
            keywords |= {"window": window, "start": at.start, "stop": at.stop}
            if at.step > 1:
                keywords["step"] = at.step
            return Call(sweep, Ref("x"), names if len(names) > 1 else names[0], **keywords | extra)

        measure = self._menu.selected_measure(values)
        m = self.effective_m(values)
        windows = self.windows(values)
        trace, columns = self._sample_positions(values, windows)
        cursor = range(values.at, values.at + 1)
        # The maps call a user's function with settings that the user did not ask for.
        lenient = {} if lookup_measure(measure.function) else {"errors": "coerce"}
        m_values = self.m_values(values)
        return {
            "by_m_r": sweep_call(
                [measure], m_values, self._r_values, values.window, cursor, **lenient
            ),
            "by_window": sweep_call([measure], m, values.r, windows, columns, **lenient),
            "along_time": sweep_call(
                self._traced_measures(measure), m, values.r, values.window, trace
            ),
        }

    def view(self, values: Values) -> dict[str, Any]:
        """Return the arguments that the figure needs in addition to the results."""
        measure = self._menu.selected_measure(values)
        trace, columns = self._sample_positions(values, self.windows(values))
        selection = Selection(
            measure=measure,
            traced=self._traced_measures(measure),
            m=self.effective_m(values),
            r=values.r,
            window=values.window,
            sample=values.at,
            trace=trace,
            columns=columns,
        )
        return {"selection": selection}

    def m_and_r_at(self, values: Values, x: float, y: float) -> dict[str, Any]:
        """Return the m and r at a point of the m × r map."""
        cell = {"m": _option_at(self.m_values(values), x), "r": _option_at(self._r_values, y)}
        return {
            name: setting
            for name, setting in cell.items()
            if self._menu.selected_measure(values).takes(name)
        }

    def window_at(self, values: Values, y: float) -> dict[str, Any]:
        """Return the window length at a height in the window × time map."""
        return {"window": _option_at(self.windows(values), y)}
