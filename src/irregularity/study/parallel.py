"""Distributing the records of a study over threads, processes or the workers of a dask client."""

import itertools
import math
import pickle
import sys
import threading
import time
import warnings
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor
from contextlib import chdir, suppress
from pathlib import Path
from typing import Any, Generic, TypeVar

import numpy as np

from irregularity.runtime import progress, threads
from irregularity.runtime.limits import free_memory, single_threaded, thread_count

Name = TypeVar("Name")
Result = TypeVar("Result")

# A quick record spends most of its time in Python, where threads compete for the GIL. Processes
# avoid that, but are slow to start. The first few records are timed in order to choose.
MAX_QUICK_SECONDS = 0.05  # for one record
MIN_SECONDS_FOR_PROCESSES = 6.0  # for all the records together
TIMED_RECORDS = 4
MIN_RECORDS_FOR_TIMING = 64
PROCESS_BYTES = 400 << 20


class _AbandonedError(Exception):
    pass


def _current_client() -> Any:
    if "distributed" not in sys.modules:
        return None
    try:
        client = sys.modules["distributed"].default_client()
    except ValueError:
        return None
    return client if client.status == "running" else None


class _OpaqueCall:
    """A call that hides its arguments from dask, which would otherwise compute or rebuild them."""

    def __init__(self, work: Callable[..., Any], arguments: Sequence[Any]) -> None:
        self._work, self._arguments = work, arguments

    def run(self, on_progress: Callable[[float], None] = lambda _done: None) -> Any:
        """Make the call on one thread and without a bar, since other calls run in parallel."""
        with single_threaded(), progress.report_to(on_progress, lambda _estimate: None):
            return self._work(*self._arguments)


class _Batch(Generic[Name, Result]):
    """The calls that are to be made, and the results so far, by position."""

    def __init__(
        self,
        work: Callable[..., Result],
        names: Sequence[Name],
        fetch: Callable[[Name], Sequence[Any]],
        on_result: Callable[[Name, Result], None],
        crashed: Result | None,
    ) -> None:
        self._work, self._names, self._fetch = work, names, fetch
        self._on_result, self._crashed = on_result, crashed
        self.results: dict[int, Result] = {}

    def pending(self) -> list[int]:
        return [index for index in range(len(self._names)) if index not in self.results]

    def call(self, index: int) -> _OpaqueCall:
        return _OpaqueCall(self._work, self._fetch(self._names[index]))

    def run_here(self, index: int) -> None:
        self.finish(index, self._work(*self._fetch(self._names[index])))

    def time_here(self, index: int) -> float:
        started = time.perf_counter()
        self.run_here(index)
        return time.perf_counter() - started

    def finish(self, index: int, result: Result) -> None:
        self.results[index] = result
        self._on_result(self._names[index], result)

    def record_crash(self, index: int, error: Exception) -> None:
        """Handle a call that killed its worker although nothing else was running."""
        if self._crashed is None:
            raise error
        self.finish(index, self._crashed)


def _run_on_dask(client: Any, batch: _Batch) -> None:
    from distributed import KilledWorker

    max_submitted = 4 * max(1, sum(client.nthreads().values()))

    def run(indices: list[int], advance: Callable[[], None]) -> dict[int, Exception]:
        """Make the calls, and return the errors of those whose workers kept dying."""
        running: deque[Any] = deque()
        killed: dict[int, Exception] = {}
        waiting = iter(indices)
        try:
            for index in indices:
                for upcoming in itertools.islice(waiting, max_submitted - len(running)):
                    running.append(client.submit(_OpaqueCall.run, batch.call(upcoming), pure=False))
                try:
                    batch.finish(index, running[0].result())
                    advance()
                except KilledWorker as error:
                    killed[index] = error
                running.popleft()
        finally:
            client.cancel(list(running))
        return killed

    with progress.steps(len(batch.pending())) as advance:
        # dask also fails the other calls on a worker that died, so retry each one separately.
        for index in run(batch.pending(), advance):
            if killed := run([index], advance):
                batch.record_crash(index, killed[index])
                advance()


def _run_in_folder(folder: Path, index: int, call: _OpaqueCall) -> tuple[int, Any]:
    with chdir(folder):  # a reused worker may still be in the folder of an earlier call
        return index, call.run()


def _run_in_processes(batch: _Batch) -> None:
    """Make the pending calls, or only some of them if one cannot be sent to a process."""
    import joblib  # unlike multiprocessing, it does not rerun the user's script in each worker

    workers = min(thread_count(), free_memory() // PROCESS_BYTES)
    if workers < 2:
        return
    sent: list[int] = []

    def calls(indices: list[int]) -> Iterator[Any]:
        for index in indices:
            sent.append(index)
            yield joblib.delayed(_run_in_folder)(Path.cwd(), index, batch.call(index))

    def run(indices: list[int], advance: Callable[[], None]) -> None:
        sent.clear()
        pool = joblib.Parallel(
            workers, return_as="generator_unordered", batch_size=8, max_nbytes=None
        )
        finished = pool(calls(indices))
        try:
            for index, result in finished:
                batch.finish(index, result)
                advance()
        finally:
            # After an interrupt, joblib would warn that it has cancelled the other tasks.
            with warnings.catch_warnings(action="ignore", category=UserWarning):
                finished.close()

    with suppress(pickle.PicklingError), progress.steps(len(batch.pending())) as advance:
        while pending := batch.pending():
            with suppress(BrokenExecutor):
                run(pending, advance)
            # A dead worker breaks the whole pool, so rerun the calls singly to find the cause.
            for index in [index for index in sent or pending[:1] if index not in batch.results]:
                try:
                    run([index], advance)
                except BrokenExecutor as error:
                    batch.record_crash(index, error)
                    advance()


def _run_on_threads(batch: _Batch) -> None:
    cancelled, lock = threading.Event(), threading.Lock()
    pending = batch.pending()
    fractions = np.zeros(len(pending))  # of each call, so that a long record shows its progress

    def run(position: int) -> None:
        def on_progress(done: float) -> None:
            if cancelled.is_set():
                raise _AbandonedError
            fractions[position] = max(fractions[position], done)

        result = batch.call(pending[position]).run(on_progress)
        fractions[position] = 1
        # Reporting from the worker keeps a slow record from holding back the later ones.
        with lock:
            if not cancelled.is_set():
                batch.finish(pending[position], result)

    try:
        with (
            progress.fractions() as report,
            progress.report_to(lambda _tasks_done: report(float(fractions.mean()))),
        ):
            threads.run(run, range(len(pending)), lambda *_: None)
    finally:
        with lock:
            cancelled.set()


def _run_locally(batch: _Batch) -> None:
    pending = batch.pending()
    is_parallel = 1 < thread_count() <= len(pending)  # otherwise a record may use all the threads
    needs_timing = is_parallel and len(pending) >= MIN_RECORDS_FOR_TIMING
    timed = pending[:TIMED_RECORDS] if needs_timing else []
    with progress.steps([len(timed), len(pending) - len(timed)]) as advance:
        fastest = min(progress.map_with_progress(timed, batch.time_here), default=math.inf)
        advance()
        if is_parallel and fastest > MAX_QUICK_SECONDS:
            _run_on_threads(batch)
        elif is_parallel and fastest * len(pending) > MIN_SECONDS_FOR_PROCESSES:
            _run_in_processes(batch)
        progress.map_with_progress(batch.pending(), batch.run_here)
        advance()


def parallel_map(
    work: Callable[..., Result],
    names: Sequence[Name],
    fetch: Callable[[Name], Sequence[Any]],
    client: Any = None,
    *,
    on_result: Callable[[Name, Result], None] = lambda *_: None,
    crashed: Result | None = None,
) -> list[Result]:
    """Return ``work(*fetch(name))`` for each name, in order, running only a few calls at a time.

    ``on_result(name, result)`` is called as each finishes, in any order but never concurrently.
    A call whose worker process dies is repeated alone. If the worker dies again, the result is
    ``crashed``. If that is None, the error is raised instead.
    """
    batch = _Batch(work, names, fetch, on_result, crashed)
    if client is None:
        client = _current_client()
    if client:
        _run_on_dask(client, batch)
    else:
        _run_locally(batch)
    return [batch.results[index] for index in range(len(names))]
