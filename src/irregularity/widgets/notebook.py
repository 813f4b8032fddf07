"""Access to the Jupyter kernel that an explorer runs in: its cells, variables and interrupts."""

import functools
from collections.abc import Callable
from typing import Any

from IPython.core.getipython import get_ipython

from irregularity.plots.browser import kernel

# Maps a cell's id to the id of its last run that created explorers, and their close functions.
_closers_by_cell: dict[str, tuple[str, list[Callable[[], None]]]] = {}


def is_handling_a_widget_message() -> bool:
    """Return whether the running code was started by a widget in the browser, not by a cell."""
    return kernel.request_type() == "comm_msg"


def on_interrupt(callback: Callable[[], None]) -> None:
    """Call ``callback`` whenever the kernel is interrupted, whether or not a cell is running."""
    if kernel.is_running():
        _listen_for_interrupts(get_ipython(), callback)


@functools.cache  # so that it listens only once
def _listen_for_interrupts(shell: Any, callback: Callable[[], None]) -> None:
    def after_cell(result: Any) -> None:
        if isinstance(getattr(result, "error_in_exec", None), KeyboardInterrupt):
            callback()

    shell.events.register("post_run_cell", after_cell)
    # ipykernel installs this handler when the running cell ends. Its default ignores the signal.
    shell.kernel.saved_sigint_handler = lambda _signal, _frame: callback()


def close_on_rerun(close: Callable[[], None]) -> None:
    """Close the widgets from this cell's previous run, and register ``close`` for its next."""
    request = kernel.current_request()
    if cell := request.get("metadata", {}).get("cellId"):
        run = request["header"]["msg_id"]
        if cell not in _closers_by_cell or _closers_by_cell[cell][0] != run:
            for close_old in _closers_by_cell.get(cell, ("", []))[1]:
                close_old()
            _closers_by_cell[cell] = run, []
        _closers_by_cell[cell][1].append(close)


def variable_holding(value: Any) -> str | None:
    """Return the name of a notebook variable that holds ``value``, or None."""
    variables = dict(getattr(get_ipython(), "user_ns", {}))
    names = (
        name for name, candidate in variables.items() if candidate is value and name.isidentifier()
    )
    return next((name for name in names if not name.startswith("_")), None)
