"""Running background jobs only while a notebook is at rest.

A job that draws with matplotlib would slow down the sliders. It also changes ``rcParams`` while it
runs, so it must never overlap a cell, which may be drawing too.
"""

import functools
import logging
import threading
import time
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import Context, copy_context
from typing import Any

from IPython.core.getipython import get_ipython

from irregularity.plots.browser import kernel
from irregularity.runtime import progress

REST_SECONDS = 1.2


class _PostponedError(Exception):
    """Abandons a job, which starts again at the next rest."""


class IdleQueue:
    """Runs jobs on a thread, once no cell has run and no control has moved for `REST_SECONDS`.

    A job gives way whenever it reports progress, so it must be safe to run again.
    """

    def __init__(self, is_cell_running: bool = False) -> None:
        self._condition = threading.Condition()
        self._jobs: dict[Hashable, tuple[Context, Callable[[], None]]] = {}
        self._is_cell_running = is_cell_running
        self._is_serving = False
        self._active_count = 0  # of the threads that are inside `between_cells`
        self._rest_begins = 0.0

    def submit(self, key: Hashable, job: Callable[[], None]) -> None:
        """Queue a job, in place of any with the same key that is still waiting."""
        with self._condition:
            self._jobs[key] = copy_context(), job  # see widgets/worker.py
            self.postpone()
            if not self._is_serving:
                threading.Thread(target=self._serve, daemon=True).start()
                self._is_serving = True

    def postpone(self) -> None:
        """Note that the user is active."""
        self._rest_begins = time.monotonic() + REST_SECONDS

    def before_cell(self, _info: Any = None) -> None:
        """Hold back the jobs, and wait for the running one to give way."""
        with self._condition:
            self._is_cell_running = True
            self._condition.wait_for(lambda: not self._active_count)

    def after_cell(self, _result: Any = None) -> None:
        """Let the jobs run after a rest."""
        with self._condition:
            self._is_cell_running = False
            self.postpone()
            self._condition.notify_all()

    @contextmanager
    def between_cells(self) -> Iterator[None]:
        """Wait until no cell is running, and let none start. Use it on a background thread."""
        with self._condition:
            self._condition.wait_for(lambda: not self._is_cell_running)
            self._active_count += 1
        try:
            yield
        finally:
            with self._condition:
                self._active_count -= 1
                self._condition.notify_all()

    def _is_at_rest(self) -> bool:
        return not self._is_cell_running and time.monotonic() >= self._rest_begins

    def _give_way(self, _done: float) -> None:
        if not self._is_at_rest():
            raise _PostponedError

    def _run(self, job: Callable[[], None]) -> bool:
        """Run a job, and return whether it is over."""
        try:
            with self.between_cells(), progress.report_to(self._give_way):
                job()
        except _PostponedError:
            return False
        except Exception:  # the other jobs must still run
            logging.getLogger(__name__).exception("A background job failed.")
        return True

    def _serve(self) -> None:
        while True:
            with self._condition:
                while self._jobs and not self._is_at_rest():
                    remaining = self._rest_begins - time.monotonic()
                    self._condition.wait(None if self._is_cell_running else remaining)
                if not self._jobs:
                    self._is_serving = False
                    return
                key = next(iter(self._jobs))
                context, job = self._jobs.pop(key)
            if not context.run(self._run, job):
                with self._condition:
                    self._jobs.setdefault(key, (context, job))


@functools.cache
def shared() -> IdleQueue:
    """Return the queue of this kernel."""
    queue = IdleQueue(kernel.request_type() == "execute_request")
    if shell := get_ipython():
        shell.events.register("pre_run_cell", queue.before_cell)
        shell.events.register("post_run_cell", queue.after_cell)
    return queue
