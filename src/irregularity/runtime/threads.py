"""The shared thread pool. The kernels release the GIL, so its threads run in parallel."""

import os
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache
from typing import TypeVar

from irregularity.runtime import progress
from irregularity.runtime.limits import thread_count

Task = TypeVar("Task")
Result = TypeVar("Result")

# Limits on a task's estimated run time, in nanoseconds. A shorter task is not worth the overhead
# of a thread, and a longer one would delay the response to an interrupt.
MIN_TASK_NS = 500_000
MAX_TASK_NS = 50_000_000
MAX_TASKS = 100_000  # so that listing the tasks of a job of many hours takes little time or memory
POLL_INTERVAL = 0.2  # seconds


@cache
def _pool(threads: int) -> ThreadPoolExecutor:
    return ThreadPoolExecutor(threads, thread_name_prefix="irregularity")


if hasattr(os, "register_at_fork"):
    # A forked child inherits the pool but none of its threads.
    os.register_at_fork(after_in_child=_pool.cache_clear)


def split(count: int, cost_each: float) -> list[range]:
    """Split ``range(count)`` into tasks, given the estimated nanoseconds for each item."""
    cost = count * cost_each
    if cost < 2 * MIN_TASK_NS:
        return [range(count)] if count > 0 else []
    threads = thread_count()
    for_load_balance = min(4 * threads if threads > 1 else 1, cost // MIN_TASK_NS)
    pieces = int(min(count, MAX_TASKS, max(1, for_load_balance, cost // MAX_TASK_NS)))
    return [range(count * i // pieces, count * (i + 1) // pieces) for i in range(pieces)]


def _wait_for(future: Future[Result]) -> Result:
    """Wait for a task's result, checking for cancellation because a task may take minutes."""
    while not future.done():
        try:
            future.exception(timeout=POLL_INTERVAL)
        except TimeoutError:
            progress.check_in()
    return future.result()


def run(
    work: Callable[[Task], Result],
    tasks: Sequence[Task],
    collect: Callable[[Task, Result], None],
    costs: Sequence[float] | None = None,
) -> None:
    """Call ``work(task)`` on the pool, and ``collect(task, result)`` in order on this thread.

    Only a few tasks are submitted at a time, so that results do not accumulate in memory and little
    work is left running after an interrupt. ``costs`` weights the tasks' progress.
    """
    if len(tasks) == 1:  # so quick that a loop's bookkeeping would be noticed
        collect(tasks[0], work(tasks[0]))
        progress.check_in()
        return
    threads = thread_count() if tasks else 1
    with progress.steps(len(tasks) if costs is None else costs) as advance:
        if threads == 1:
            for task in tasks:
                collect(task, work(task))
                advance()
            return
        max_in_flight = 2 * threads
        running: deque[Future[Result]] = deque()
        try:
            running.extend(_pool(threads).submit(work, task) for task in tasks[:max_in_flight])
            for index, task in enumerate(tasks):
                result = _wait_for(running.popleft())
                if index + max_in_flight < len(tasks):
                    running.append(_pool(threads).submit(work, tasks[index + max_in_flight]))
                collect(task, result)
                advance()
        finally:
            for future in running:
                future.cancel()
