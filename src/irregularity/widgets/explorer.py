"""The interactive form of a `Scene`: widgets for its controls, and a figure that follows them."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import ipywidgets as widgets
from IPython.display import display

from irregularity.plots import captions
from irregularity.plots.browser import idle_queue, kernel
from irregularity.plots.browser.picture import Content, StoredPicture
from irregularity.runtime import progress
from irregularity.widgets import notebook, rescue
from irregularity.widgets.bridge import BokehView
from irregularity.widgets.calls import Call, script
from irregularity.widgets.control_widgets import (
    arrange,
    arrange_in_a_row,
    current_values,
    fold_button,
    make_widgets,
)
from irregularity.widgets.controls import Values
from irregularity.widgets.downloads import Downloads
from irregularity.widgets.html_export import saved_page, value_grid
from irregularity.widgets.html_export.precompute import ExportSource
from irregularity.widgets.image_export import Snapshot
from irregularity.widgets.progress_text import ProgressText
from irregularity.widgets.question_bar import Asking, QuestionBar
from irregularity.widgets.questions import Questions
from irregularity.widgets.saving import Saving
from irregularity.widgets.scene import USER_ERRORS, EventHandler, Scene
from irregularity.widgets.stop_button import StopButton
from irregularity.widgets.worker import JobStopped, LatestOnlyWorker, timer

BUSY_SECONDS = 0.25  # after this, an update shows its progress, and a newer one may cancel it
IDLE_SECONDS = 0.3  # the hidden tabs are drawn once the controls have been still for this long
STOPPED_MESSAGE = "The computation was stopped. Move a control to start it again."
DISCARDED_MESSAGE = (
    "This explorer was closed when its cell ran again, and only its results and code remain. Use "
    "the explorer that the cell created most recently."
)


def describe_error(error: Exception) -> str:
    """Return the message to show for an exception. An unexpected one is reported as a bug."""
    if isinstance(error, USER_ERRORS):
        return str(error)
    cause = f"{type(error).__name__}: {error}"
    return f"An unexpected error occurred, which is probably a bug ({cause})."


class _SupersededError(Exception):
    """Abandons a slow update, because the controls have moved again."""


class Explorer(widgets.VBox, Saving, Asking):
    """An interactive figure for Jupyter, which is recomputed when its controls move.

    Do not create one directly. Call `irregularity.explore` or a function in
    `irregularity.explorers`, and display the result by making it the last expression of a cell.

    Attributes
    ----------
    controls : dict of str to ipywidgets.Widget
        The sliders, menus and text boxes, by name.
    results : dict of str to Dataset or DataArray
        The results that the figure currently shows, by name.
    code : str
        A Python program that computes `results`.
    error : str
        The error message if the last update failed, in which case the figure and `results` are
        those of the last update that succeeded. Otherwise it is "".

    See Also
    --------
    explore : Open an explorer on any time series.
    plot : Draw a figure of a result, without controls.

    Examples
    --------
    >>> import irregularity as ir
    >>> explorer = ir.explorers.template_matching([2, 5, 8, 3, 5, 7, 1, 6], m=2)
    >>> explorer.set(m=1)
    >>> explorer.controls["m"].value, explorer.error
    (1, '')
    >>> explorer.close()
    """

    def __init__(self, scene: Scene) -> None:
        self._scene_or_none: Scene | None = scene
        self._snapshot_or_none: Snapshot | None = None  # the last complete update
        self._pictures: list[StoredPicture] = []
        self.controls = make_widgets(scene.controls)
        self.results: dict[str, Any] = {}
        self.error = ""
        self._exception: Exception | None = None  # the cause of ``error``
        self._failure = ""  # the error that left the figure behind its controls
        self._reword: Callable[[str], str] = lambda message: message
        self._calls: dict[str, Call] = {}
        self._input_names = {name: notebook.variable_holding(x) for name, x in scene.inputs.items()}
        self._preamble = ""
        self._preview_notice = ""  # shown over the figure while it is a preview
        self._worker = LatestOnlyWorker(self._refresh)
        self._controls_lock = threading.RLock()
        self._drawing_lock = threading.RLock()

        for subscribe, handler in scene.event_handlers.items():
            subscribe(partial(self._handle_event, handler))
        self._view = BokehView(scene.figure.layout, self._refresh_pictures)
        self._alert, self._caption, self._listing, self._busy = (widgets.HTML() for _ in range(4))
        self._stop_button = StopButton(self._worker)
        self._downloads = Downloads(
            lambda: self.results, self._download_image, self._as_page, self._report
        )
        folded_controls = arrange(self.controls[name] for name in scene.folded)
        self._code_button = fold_button("The code for this view", self._listing)
        self._code_button.observe(lambda _: self._update_listing(), "value")
        heading = [
            widgets.HTML(captions.bold(scene.question)).add_class("irregularity-question"),
            *([fold_button("More controls", folded_controls)] if scene.folded else []),
            self._code_button,
            self._downloads,
        ]
        super().__init__(
            [
                widgets.HBox(heading).add_class("irregularity-heading"),
                self._listing,
                arrange_in_a_row(
                    self.controls[name] for name in scene.primary_controls or self.controls
                ),
                folded_controls,
                self._alert,
                widgets.HBox([self._busy, self._stop_button]).add_class("irregularity-status"),
                self._view,
                self._caption.add_class("irregularity-caption"),
            ]
        )
        self.add_class("irregularity-explorer")
        try:
            self._update()
        except BaseException:
            self.close()
            raise
        for control in self.controls.values():
            control.observe(self._on_control_change, "value")
        notebook.close_on_rerun(self._discard)

    @property
    def _scene(self) -> Scene:
        if self._scene_or_none is None:
            raise ValueError(DISCARDED_MESSAGE)
        return self._scene_or_none

    @property
    def _snapshot(self) -> Snapshot:
        if self._snapshot_or_none is None:
            raise ValueError(DISCARDED_MESSAGE)
        return self._snapshot_or_none

    @property
    def code(self) -> str:
        """A Python program that computes ``results``."""
        return script(self._calls, self._input_names, self._preamble)

    def _update_listing(self) -> None:
        if self._code_button.value:  # every message to the browser costs time
            self._listing.value = f"<pre>{captions.escape(self.code)}</pre>"

    def set(self, **values: Any) -> None:
        """Set the values of controls, and wait until the figure and the results are updated.

        Parameters
        ----------
        **values
            The new value of each control, by its name in ``controls``, as in ``set(m=3)``. With
            no arguments, it only waits for any update that is in progress.

        Raises
        ------
        ValueError
            If there is no control of that name, or a value is not among a control's options.

        Notes
        -----
        A slider over a range of numbers clips a value to that range. If the computation fails,
        nothing is raised: the message is shown above the figure, and is stored in ``error``.
        """
        self._set_controls(**values)
        self._worker.wait()

    save = Saving.save  # the API reference lists only a class's own members
    add_question = Asking.add_question

    def _new_questions(self) -> Questions:
        return Questions(self._scene, current_values(self.controls))

    def _replace_heading(self, questions: Questions) -> QuestionBar:
        row = self.children[0]
        heading, *buttons = row.children
        row.children = [bar := QuestionBar(questions, self._set_controls), *buttons]
        close_children(heading)
        heading.close()
        return bar

    def _export_source(self) -> ExportSource:
        self._worker.wait()
        code = partial(script, input_names=self._input_names, preamble=self._preamble)
        values = self._snapshot.values
        return ExportSource(self._scene, values, code, self._drawing_lock, self._questions)

    def _current_view(self) -> tuple[Snapshot, int]:
        self._worker.wait()
        if self._failure:
            raise ValueError(
                f"The figure cannot be saved, because its last update failed. {self._failure}"
            )
        return self._snapshot, self._view.shown_tab

    def _download_image(self, file_format: str) -> bytes:
        self._worker.wait()  # first, so that no cell is kept waiting for the update
        with idle_queue.shared().between_cells():
            return self._as_image(file_format)

    def _ipython_display_(self) -> None:
        if self.comm is None:
            display({"text/plain": "A closed explorer"}, raw=True)
            return
        bundle = self._repr_mimebundle_() or {}
        display(bundle | {"text/plain": self._scene.question or "An explorer"}, raw=True)
        if kernel.has_notebook():
            if kernel.is_unattended():  # its picture is drawn only once
                self._worker.wait()
            marker = rescue.marker(self, distance=2)  # the picture comes between
            self._pictures.append(StoredPicture(self._picture_content, marker))
        elif kernel.is_running():
            rescue.display_marker(self)

    def _picture_content(self) -> Content | None:
        scene, snapshot = self._scene_or_none, self._snapshot_or_none
        if scene is None or snapshot is None:
            return None
        settings = value_grid.visible_settings(scene, snapshot.values)
        questions = self._questions.as_html() if self._questions else ""
        return Content(
            snapshot.page(self._view.shown_tab),
            scene.question or "An explorer's figure",
            saved_page.picture_caption(snapshot.drawn.caption, settings) + questions,
        )

    def _refresh_pictures(self) -> None:
        for picture in self._pictures:
            picture.refresh()

    def _on_control_change(self, _change: Any) -> None:
        idle_queue.shared().postpone()
        self._worker.request()

    def _continue_code_of(self, source: Explorer, name: str) -> None:
        """Start ``code`` with that of another explorer, whose result ``name`` is our input."""
        self._preamble = source.code
        self._input_names = dict.fromkeys(self._input_names, name)

    def _use_wording(self, reword: Callable[[str], str]) -> None:
        """Pass all errors and warnings through ``reword``, including those already displayed."""
        self._reword = self._scene.figure.reword = reword
        if "<code>" in self._caption.value:
            self._update()

    def _set_controls(self, **values: Any) -> None:
        self._scene.values(**values)  # raises if a name or a value is invalid
        with self._controls_lock:  # the worker must see all the new values together
            for name, value in values.items():
                self.controls[name].value = value

    def _handle_event(self, handler: EventHandler, *position: Any) -> None:
        try:
            self._set_controls(**handler(current_values(self.controls), *position))
        except Exception as error:  # a callback's error is invisible otherwise
            self._report(error)

    def _update(self, first_tab_only: bool = False) -> None:
        with self._controls_lock:
            values = current_values(self.controls)
        with self._drawing_lock:
            drawn = self._scene.draw(values, self._view.changing, first_tab_only)
        if drawn.results.keys() == drawn.calls.keys():  # never publish a partial set of results
            self._snapshot_or_none = Snapshot(self._scene.figure, values, drawn)
            self.results = drawn.results
            self._calls = drawn.calls
            self._refresh_pictures()
        self._preview_notice = ""
        self._show(drawn.caption)
        self._mark_setting(values)
        self._update_listing()
        self._downloads.update_menu(self._scene.titles)

    def _show(self, caption: str) -> None:
        self.error = self._failure = ""
        self._exception = None
        self._caption.value = caption
        self._alert.value = ""
        self.remove_class("irregularity-stale")

    def _draw_preview(self) -> None:
        """Draw a small ensemble before a large one is computed. It is not stored in ``results``."""
        with self._controls_lock:
            values = current_values(self.controls)
        if not (preview_sizes := self._scene.preview_sizes(values)):
            return
        with self._drawing_lock:
            preview_values = Values(**vars(values) | preview_sizes)
            drawn = self._scene.draw(preview_values, self._view.changing, is_preview=True)
        sizes = (
            f"{size:,} {self._scene.controls[name].label}" for name, size in preview_sizes.items()
        )
        self._preview_notice = f"This is a preview from {' and '.join(sizes)}. "
        self._show(drawn.caption)

    def _refresh(self) -> None:
        """Update the figure on the worker thread: any preview, then the visible tab, then all."""
        if (scene := self._scene_or_none) is None:
            return
        if scene.preview and self._view.is_open_in_browser:
            self._attempt(self._draw_preview)
            if self._worker.waiting:
                return
        if scene.figure.tabs[1:] and self._view.shows_first_tab:
            if not self._attempt(partial(self._update, first_tab_only=True)):
                return
            self._worker.pause(IDLE_SECONDS)
            if self._worker.waiting:
                return
        self._attempt(self._update)

    def _show_busy(self, text: ProgressText, done: float = 0.0) -> None:
        self._busy.value = f'<div role="status">{self._preview_notice}{text.format(done)}</div>'
        self._stop_button.set_visible(True)

    def _attempt(self, update: Callable[[], None]) -> bool:
        """Run an update, show its progress or its error, and return whether it finished."""
        started = time.monotonic()
        text = ProgressText(self._reword)

        def on_progress(done: float) -> None:
            if self._worker.stopped:
                raise JobStopped
            if time.monotonic() - started > BUSY_SECONDS:
                if self._worker.waiting or self.comm is None:
                    raise _SupersededError
                self._show_busy(text, done)

        busy_timer = timer(BUSY_SECONDS, partial(self._show_busy, text))
        busy_timer.start()
        try:
            with progress.report_to(on_progress, text.set_estimate):
                progress.check_in()  # it may have been stopped while it was waiting
                update()
            return True
        except _SupersededError:
            pass
        except JobStopped:
            self._mark_stale(ValueError(STOPPED_MESSAGE))
        except Exception as error:  # a callback's error is invisible otherwise
            self._mark_stale(error)
        finally:
            busy_timer.cancel()
            busy_timer.join()
            if self._preview_notice:
                self._show_busy(text)
            else:
                self._busy.value = ""
                self._stop_button.set_visible(False)
        return False

    def _mark_stale(self, cause: Exception) -> None:
        self._preview_notice = ""
        self._report(cause)
        self._failure = self.error
        self.add_class("irregularity-stale")

    def _report(self, error: Exception) -> None:
        self.error = self._reword(describe_error(error))
        self._exception = error
        self._alert.value = captions.alert(self.error)

    def close(self) -> None:
        """Close the figure and all its widgets. ``results`` and ``code`` remain available."""
        if self.comm is not None:
            close_children(self)
        super().close()

    def _discard(self) -> None:
        """Close, and release the series and the figure, as IPython's ``Out`` keeps this alive."""
        self._worker.stop()
        self.close()
        self._scene_or_none = self._snapshot_or_none = self._questions = self._question_bar = None
        for control in self.controls.values():
            control.unobserve_all()  # their callbacks refer to the scene


def close_children(widget: Any) -> None:
    """Close all the widgets that a widget contains."""
    for child in (
        *getattr(widget, "children", ()),
        *(getattr(widget, name, None) for name in ("layout", "style")),
    ):
        if isinstance(child, widgets.Play):
            child.playing = False  # its timer in the browser would outlive it
        if isinstance(child, widgets.Widget):
            close_children(child)
            child.close()
