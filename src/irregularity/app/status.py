"""A status line that shows the progress of a job, or its error."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import ipywidgets as widgets

from irregularity.plots import captions
from irregularity.runtime import progress
from irregularity.widgets import notebook
from irregularity.widgets.explorer import describe_error
from irregularity.widgets.progress_text import ProgressText
from irregularity.widgets.stop_button import StopButton
from irregularity.widgets.worker import JobStopped, LatestOnlyWorker


class Status(widgets.HBox):
    """A status line. ``error`` holds the last job's error message, or "" if it succeeded.

    Each error message is passed through ``reword`` before it is shown.
    """

    def __init__(self, reword: Callable[[str], str]) -> None:
        self._reword = reword
        self.error = ""
        self._job: Callable[[], None] = self.clear
        self._worker = LatestOnlyWorker(self._run_job)
        self._text = widgets.HTML()
        self._stop_button = StopButton(self._worker)
        super().__init__([self._text, self._stop_button])

    @property
    def value(self) -> str:
        """The HTML that is displayed."""
        return self._text.value

    def clear(self) -> None:
        """Remove any message."""
        self.error = self._text.value = ""

    def report(self, error: Exception) -> None:
        """Show an exception's message."""
        self.error = self._reword(describe_error(error))
        self._text.value = captions.alert(self.error)

    @contextmanager
    def working(self, should_stop: Callable[[], bool] = lambda: False) -> Iterator[None]:
        """Show the progress of the work in this context, and catch and show any exception."""
        text = ProgressText(self._reword)

        def show(done: float) -> None:
            self._text.value = f'<div role="status">{text.format(done)}</div>'

        def on_progress(done: float) -> None:
            if should_stop():
                raise JobStopped
            show(done)

        self.error = ""
        show(0)
        try:
            with progress.report_to(on_progress, text.set_estimate):
                yield
            self._text.value = captions.alert(self.error)
        except Exception as error:  # a callback's error is invisible otherwise
            self.report(error)
        except KeyboardInterrupt:
            self.report(ValueError("The computation was stopped."))

    def start(self, job: Callable[[], None]) -> None:
        """Run a long job in the background, with a Stop button. It replaces any earlier job.

        A click in the browser returns at once, which leaves the kernel free to handle the Stop
        button. A program that clicks a button waits for the job, so that it can read the result.
        """
        self._job = job
        self._worker.request()
        if not notebook.is_handling_a_widget_message():
            self._worker.wait()

    def cancel(self) -> None:
        """Stop any job, and wait until it has ended."""
        self._worker.stop()
        self._worker.wait()

    def _run_job(self) -> None:
        def should_stop() -> bool:
            return self._worker.stopped or self._worker.waiting or self.comm is None

        self._stop_button.set_visible(True)
        try:
            with self.working(should_stop):
                self._job()
        finally:
            self._stop_button.set_visible(False)
