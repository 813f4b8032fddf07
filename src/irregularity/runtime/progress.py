"""A single progress bar for a job of nested loops. It appears only if the job is slow.

Each loop declares its steps and their relative costs with `steps`, and an inner loop subdivides one
step of the loop around it. A step should hold only one loop, because a second starts it again.
Inside `estimating`, a job that is expected to take over a minute says so. `report_to` sends the
progress to a callback instead, which can cancel the job by raising an exception.
"""

import itertools
import logging
import time
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any, TypeVar

from irregularity.runtime.estimates import Estimate, Forecast

Item = TypeVar("Item")
Result = TypeVar("Result")

BAR_DELAY = 2.0  # seconds before a bar appears
REVISION_RATIO = 3  # an estimate is logged again if it has grown by this factor
# An estimate is logged, because a warning would stop a program that treats warnings as errors.
logger = logging.getLogger("irregularity")


@dataclass
class _EstimatedWork:
    """The part of a job that the outermost `estimating` covers."""

    start: float
    end: float
    advice: Callable[[], str]
    forecast: Forecast
    logged_seconds: float = 0.0


@dataclass
class _Job:
    """The state of the outermost loop, which all the loops inside it share."""

    listener: Callable[[float], None] | None = None
    on_estimate: Callable[[Estimate], None] | None = None
    started: float = field(default_factory=time.monotonic)
    done: float = 0.0
    step: tuple[float, float] = (0.0, 1.0)  # the part of the job that is the innermost step
    depth: int = 0  # the number of loops that are running
    estimated: _EstimatedWork | None = None
    label: str = ""
    bar: Any = None

    def _estimate(self, work: _EstimatedWork, done: float) -> None:
        fraction = (done - work.start) / (work.end - work.start)
        if (seconds := work.forecast.update(time.monotonic(), fraction)) is None:
            return
        estimate = Estimate(seconds, work.advice())
        if self.on_estimate is not None:
            self.on_estimate(estimate)
        elif seconds > REVISION_RATIO * work.logged_seconds:
            work.logged_seconds = seconds
            if self.bar is not None:
                self.bar.clear()
            logger.warning("%s", estimate)

    def update(self, done: float) -> None:
        """Record the fraction of the job that is done, and pass it to the listener or the bar."""
        if self.estimated is not None:
            self._estimate(self.estimated, done)
        self.done = min(max(self.done, done), 1.0)
        if self.listener is not None:
            self.listener(self.done)
        elif self.bar is None and time.monotonic() - self.started >= BAR_DELAY:
            from tqdm.auto import tqdm

            self.bar = tqdm(
                total=1.0,
                initial=self.done,
                desc=self.label,
                miniters=0,
                bar_format="{desc}: {percentage:3.0f}%|{bar}| {remaining} left",
                leave=False,
                disable=None,  # silent when the output is a file
            )
        if self.bar is not None:
            self.bar.desc = self.label
            self.bar.update(self.done - self.bar.n)


_current_job: ContextVar[_Job | None] = ContextVar("job", default=None)


class _Loop:
    """A context that takes over the innermost step of the job, or starts a job if there is none."""

    def __enter__(self) -> _Job:
        outer = _current_job.get()
        self._job = job = outer or _Job()
        self._token = None if outer else _current_job.set(job)
        self._step = job.step
        if not job.depth:  # a listener may hear of several jobs in turn
            job.done = 0.0
        job.depth += 1
        return job

    def __exit__(self, *_exception: object) -> None:
        job = self._job
        job.step = self._step
        job.depth -= 1
        if self._token is not None:
            _current_job.reset(self._token)
            if job.bar is not None:
                job.bar.close()


@contextmanager
def steps(costs: int | Sequence[float]) -> Iterator[Callable[[], None]]:
    """Start a loop, and yield a function to call after each step.

    ``costs`` is the relative cost of each step, or the number of steps if they cost the same.
    """
    totals = range(1, costs + 1) if isinstance(costs, int) else list(itertools.accumulate(costs))
    with _Loop() as job:
        start, end = job.step
        whole = totals[-1] if totals else 0
        step_ends = (start + (end - start) * (total / (whole or 1)) for total in totals)
        job.step = start, next(step_ends, start)

        def advance() -> None:
            done = job.step[1]
            job.step = done, next(step_ends, done)
            job.update(done)

        yield advance


@contextmanager
def fractions() -> Iterator[Callable[[float], None]]:
    """Start work that is not a sequence of steps. Yield a function to report the fraction done."""
    with _Loop() as job:
        start, end = job.step
        yield lambda fraction: job.update(start + (end - start) * fraction)


def map_with_progress(
    items: Collection[Item], work: Callable[[Item], Result], costs: Sequence[float] | None = None
) -> list[Result]:
    """Return ``[work(item) for item in items]``, reporting each item as one of the `steps`."""
    if len(items) == 1:  # the loops inside `work` report the progress
        return [work(item) for item in items]
    results = []
    with steps(len(items) if costs is None else costs) as advance:
        for item in items:
            results.append(work(item))
            advance()
    return results


@contextmanager
def estimating(advice: Callable[[], str]) -> Iterator[None]:
    """Announce the time that the work in this context needs, if it is slow.

    ``advice`` returns sentences that say what would be faster. Of nested contexts, only the
    outermost has any effect.
    """
    with _Loop() as job:
        outer = job.estimated
        start, end = job.step
        if outer is None and start < end:
            job.estimated = _EstimatedWork(start, end, advice, Forecast(time.monotonic()))
        try:
            yield
        finally:
            job.estimated = outer


@contextmanager
def unplanned_task(label: str = "") -> Iterator[None]:
    """Do work that the enclosing job did not count, such as a download, with a label on the bar.

    The steps of this work advance the bar only if there is no enclosing job.
    """
    is_whole_job = _current_job.get() is None
    with _Loop() as job:
        outer_label = job.label
        job.label = label
        if not is_whole_job:
            job.step = job.done, job.done
        try:
            yield
        finally:
            job.label = outer_label


def check_in() -> None:
    """Report unchanged progress during a long step, so the bar can appear or the job can stop."""
    if job := _current_job.get():
        job.update(job.done)


def bar_listener(bar: Any, start: float, length: float) -> Callable[[float], None]:
    """Return a listener that moves a tqdm bar from ``start`` to ``start + length``."""
    return lambda done: bar.update(min(start + length * done, bar.total) - bar.n)


@contextmanager
def report_to(
    listener: Callable[[float], None], on_estimate: Callable[[Estimate], None] | None = None
) -> Iterator[None]:
    """Call ``listener`` with the fraction of the job that is done, instead of showing a bar.

    The listener may raise an exception to cancel the job. If ``on_estimate`` is given, it receives
    each new estimate for a slow job, and none is logged.
    """
    token = _current_job.set(_Job(listener, on_estimate))
    try:
        yield
    finally:
        _current_job.reset(token)


def silenced() -> AbstractContextManager[None]:
    """Return a context in which there is neither a bar nor an estimate."""
    return report_to(lambda _done: None, lambda _estimate: None)
