"""A background worker that skips every request but the latest."""

import threading
from collections.abc import Callable


class LatestOnly:
    """Runs ``work`` after each request; those that arrive meanwhile cause one more run."""

    def __init__(self, work: Callable[[], None]) -> None:
        self._work = work
        self._state = threading.Condition()
        self._running = False
        self.waiting = False  # a request has come in since this run began

    def request(self) -> None:
        """Ask for a run, and return at once."""
        with self._state:
            self.waiting = True
            if not self._running:
                self._running = True
                threading.Thread(target=self._serve, daemon=True).start()

    def _take(self) -> bool:
        with self._state:
            self._running, self.waiting = self.waiting, False
            self._state.notify_all()
            return self._running

    def _serve(self) -> None:
        while self._take():
            self._work()

    def wait(self) -> None:
        """Block until no run is under way or due."""
        with self._state:
            self._state.wait_for(lambda: not self._running)
