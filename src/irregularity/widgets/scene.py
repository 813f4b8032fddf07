"""The definition of an explorer without its widgets: controls, library calls and a figure."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from irregularity.plots.figure import Figure
from irregularity.runtime import checks, reliability
from irregularity.widgets.calls import Call, Runner
from irregularity.widgets.controls import Control, Values

USER_ERRORS = (ValueError, MemoryError, OSError)  # the library writes their messages for users
EventHandler = Callable[[Values, Any, Any], dict[str, Any]]


class Drawn(NamedTuple):
    """The calls, results and caption of one drawing of a scene."""

    calls: dict[str, Call]
    results: dict[str, Any]
    caption: str  # HTML
    view: dict[str, Any]  # the figure's other keywords


@dataclass
class Scene:
    """A figure that can be drawn for any values of its controls.

    Attributes
    ----------
    figure : Figure
        Its ``draw`` method receives each result, and each entry from ``view``, as a keyword.
    controls : mapping of str to Control
        The controls, by name.
    plan : callable
        Takes the controls' values, and returns the library calls to run, by the result's name.
    inputs : mapping
        The user's data, by the names that a `Ref` uses.
    view : callable
        Takes the controls' values, and returns further keywords for the figure.
    event_handlers : mapping
        Maps a function that subscribes to an event, such as a panel's ``on_tap``, to a handler.
        The handler takes the controls' values and the event's x and y, and returns new values
        for some of the controls.
    question : str
        The heading of the explorer.
    primary_controls : sequence of str
        The controls that are always visible, by default all. The rest are under "More controls".
    titles : mapping of str to str
        The title of each result in the download menu.
    deferred : sequence of str
        The results that the figure's first tab does not need. They are computed afterwards.
    preview : mapping of str to int
        A small value for each control that sets the size of an ensemble, for a quick preview.
    advice : str
        What would make a slow update faster. If it is given, the time is estimated for the whole
        update, from the calls' costs. Otherwise each call has an estimate and advice of its own.
    main_slider : str
        The slider that best demonstrates the explorer. The explorers' registry sets it.
    """

    figure: Figure
    controls: Mapping[str, Control]
    plan: Callable[[Values], dict[str, Call]]
    inputs: Mapping[str, Any] = field(default_factory=dict)
    view: Callable[[Values], dict[str, Any]] = lambda _: {}
    event_handlers: Mapping[Callable[..., None], EventHandler] = field(default_factory=dict)
    question: str = ""
    primary_controls: Sequence[str] = ()
    titles: Mapping[str, str] = field(default_factory=dict)
    deferred: Sequence[str] = ()
    preview: Mapping[str, int] = field(default_factory=dict)
    advice: str = ""
    main_slider: str = ""

    def __post_init__(self) -> None:
        self._runner, self._preview_runner = Runner(self.inputs, self.advice), Runner(self.inputs)

    @property
    def folded(self) -> list[str]:
        """The names of the controls that are hidden under "More controls"."""
        return [
            name
            for name in self.controls
            if self.primary_controls and name not in self.primary_controls
        ]

    def values(self, **overrides: Any) -> Values:
        """Return the controls' initial values, updated with ``overrides``, which are validated."""
        for name, value in overrides.items():
            options = list(self.controls[checks.one_of("control", name, self.controls)].options)
            if options and value not in options:
                raise ValueError(f"`{name}={value!r}` is not an option. Use one of {options}.")
        return Values(
            **{name: control.value for name, control in self.controls.items()} | overrides
        )

    def preview_sizes(self, values: Values) -> dict[str, int]:
        """Return the control values to change for a preview, or {} if it would save no time."""
        smaller = {
            name: size for name, size in self.preview.items() if size < getattr(values, name)
        }
        return smaller if smaller and self._runner.changed(self.plan(values)) else {}

    def draw(
        self,
        values: Values,
        changing: Callable[[], AbstractContextManager] = nullcontext,
        first_tab_only: bool = False,
        is_preview: bool = False,
    ) -> Drawn:
        """Run the calls that changed, and then redraw the figure inside ``changing()``."""
        calls = self.plan(values)
        skipped = self.deferred if first_tab_only else ()
        runner = self._preview_runner if is_preview else self._runner
        # Any slider position is allowed, and the figure marks undefined values itself.
        with reliability.capture_warnings():
            results = runner.run({name: calls[name] for name in calls if name not in skipped})
        with changing(), self.figure.first_tab_only() if first_tab_only else nullcontext():
            view = self.view(values)
            return Drawn(calls, results, self.figure.show(**results, **view), view)
