"""Drawing a scene in advance at many values of its controls, within limits of size and time."""

import itertools
import math
import operator
import time
from collections import defaultdict
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from typing import Any

from irregularity.plots.captions import without_live_only
from irregularity.runtime import progress
from irregularity.widgets.calls import Call
from irregularity.widgets.controls import Values
from irregularity.widgets.html_export import value_grid
from irregularity.widgets.html_export.states import Recorder, State
from irregularity.widgets.questions import Questions
from irregularity.widgets.scene import USER_ERRORS, Scene

MAX_STATES = 2000
TEXT_FIELDS = ("caption", "code", "error", "fixed")  # stored with each state's figure
Position = tuple[int, ...]  # for each moving control, an index into its grid of values


@dataclass(frozen=True)
class ExportSource:
    """What an export needs from a live explorer: its scene, current values and code."""

    scene: Scene
    values: Values
    script: Callable[[dict[str, Call]], str]
    lock: AbstractContextManager  # held while drawing, as the live explorer shares the plan
    questions: Questions | None = None


class PrecomputedStates:
    """The states of a scene, drawn on a clone of its figure so that the live one is unchanged.

    Each control is first moved by itself, which measures the time and the size of one state. That
    determines which sets of controls can be drawn in all their combinations. Each such set is one
    of the ``groups``. The settings of the source's questions are always drawn, so ``grids`` also
    has the controls that only they change.
    """

    def __init__(self, source: ExportSource, grids: dict[str, list[Any]]) -> None:
        self._source = source
        self._selected = list(grids)
        settings = source.questions.settings if source.questions else []
        self.grids = grids = value_grid.including(grids, source.scene, source.values, settings)
        self.question_positions = [
            tuple(grid.index(setting[name]) for name, grid in grids.items()) for setting in settings
        ]
        self.scene = replace(source.scene, figure=source.scene.figure.clone(), event_handlers={})
        self.start = tuple(grid.index(getattr(source.values, name)) for name, grid in grids.items())
        self.groups: list[list[str]] = []  # dropped from the end if the page is too large
        self.states: dict[Position, State] = {}
        self._seconds: dict[str, float] = {}  # the time to draw one state, for each control
        with source.lock:
            self.scene.draw(source.values)
        self.recorder = Recorder(self.scene.figure.layout)
        self._draw(self.start)

    def _values(self, position: Position) -> tuple[Values, dict[str, Any]]:
        """Return all the controls' values, and those that were clamped to a slider's maximum."""
        moved = {
            name: grid[index]
            for (name, grid), index in zip(self.grids.items(), position, strict=True)
        }
        values = Values(**vars(self._source.values) | moved)
        clamped = {}
        for name, control in self.scene.controls.items():
            if control.maximum and getattr(values, name) > control.maximum(values):
                clamped[name] = control.maximum(values)
        return Values(**vars(values) | clamped), clamped

    def _draw(self, position: Position) -> None:
        if position in self.states:
            return
        values, clamped = self._values(position)
        texts: dict[str, Any] = dict.fromkeys(TEXT_FIELDS, "")
        try:
            with self._source.lock:
                drawn = self.scene.draw(values)
            caption = without_live_only(drawn.caption)
            texts |= {"caption": caption, "code": self._source.script(drawn.calls)}
        except USER_ERRORS as error:  # the live explorer would show it, too
            texts["error"] = str(error)
        controls = self.scene.controls
        fixed = value_grid.visible_settings(self.scene, values, exclude=self.grids)
        texts["fixed"] = [list(setting) for setting in fixed]
        texts["hidden"] = [name for name in self.grids if not controls[name].is_visible(values)]
        texts["held"] = [
            [name, value_grid.format_value(controls[name], value)]
            for name, value in clamped.items()
        ]
        # Texts are stored like properties, under an empty model id.
        text_state = {("", name): self.recorder.store(value) for name, value in texts.items()}
        self.states[position] = self.recorder.state() | text_state

    def grid(self, names: Iterable[str]) -> list[Position]:
        """Return every combination of the named controls, with the others at their start."""
        names = set(names)
        axes = zip(self.grids.items(), self.start, strict=True)
        indices = [range(len(grid)) if name in names else [start] for (name, grid), start in axes]
        return list(itertools.product(*indices))

    def _estimate_bytes(self, names: list[str]) -> float:
        """Estimate the size of a grid, from the controls that each column was seen to follow."""
        sizes: dict[Any, dict[str, dict[int, int]]] = defaultdict(lambda: defaultdict(dict))
        for name in names:
            for position in self.grid([name]):
                for key, index in self.states[position].items():
                    for number, (part, size) in enumerate(self.recorder.part_sizes(index)):
                        sizes[key, number][name][part] = size
        total = 0.0
        for by_control in sizes.values():
            all_sizes = [size for part_sizes in by_control.values() for size in part_sizes.values()]
            total += sum(all_sizes) / len(all_sizes) * math.prod(map(len, by_control.values()))
        return total

    def _plan_combinations(self, max_bytes: float, seconds: float) -> list[list[str]]:
        """Combine as many controls as the limits allow, and pair each other one with the first."""

        def fits(*groups: list[str]) -> bool:
            counts = [math.prod(len(self.grids[name]) for name in group) for group in groups]
            seconds_per_state = [max(self._seconds[name] for name in group) for group in groups]
            return (
                sum(counts) <= MAX_STATES
                and sum(map(operator.mul, counts, seconds_per_state)) <= seconds
                and sum(map(self._estimate_bytes, groups)) <= max_bytes
            )

        first, *others = self.moving
        groups = [[first]]
        for name in others:
            if fits(wider := [*groups[0], name], *groups[1:]):
                groups[0] = wider
            elif fits(*groups, [first, name]):
                groups.append([first, name])
        return [groups[0][:size] for size in range(2, len(groups[0]) + 1)] + groups[1:]

    @property
    def moving(self) -> list[str]:
        """The names of the controls that have been drawn at all their values."""
        return [group[0] for group in self.groups if len(group) == 1]

    def record(self, max_bytes: float, seconds: float) -> None:
        """Draw the states that fit in ``max_bytes`` and ``seconds``.

        The first control is always drawn in full, whatever the limits.
        """
        deadline = time.process_time() + seconds
        with progress.steps(2) as advance:
            progress.map_with_progress(
                self._selected, lambda name: self._draw_one_control(name, deadline)
            )
            advance()
            if self.groups:
                self.groups += self._plan_combinations(max_bytes, deadline - time.process_time())
            progress.map_with_progress(
                [position for position in self.positions() if position not in self.states],
                self._draw,
            )

    def _draw_one_control(self, name: str, deadline: float) -> None:
        started = time.process_time()
        positions = self.grid([name])
        with progress.steps(len(positions)) as advance:
            for position in positions:
                if self.groups and time.process_time() > deadline:
                    return
                self._draw(position)
                advance()
        self._seconds[name] = (time.process_time() - started) / max(1, len(positions) - 1)
        self.groups.append([name])

    def positions(self) -> list[Position]:
        """Return the positions that the page includes, starting with the initial one."""
        grids = map(self.grid, self.groups)
        return list(dict.fromkeys([self.start, *self.question_positions, *itertools.chain(*grids)]))
