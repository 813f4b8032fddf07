"""Running a notebook with no browser, for the site and for the lessons' pictures."""

import copy
import tempfile
from collections.abc import Sequence
from typing import Any

import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError

EXPLORER = "application/vnd.irregularity.explorer+json"
FIXED_CONTROLS = "application/vnd.irregularity.fixed-controls+json"
PLOT = "application/vnd.irregularity.plot+json"
WIDGET = "application/vnd.jupyter.widget-view+json"


def tags(cell: Any) -> list[str]:
    """Return a cell's tags."""
    return cell.metadata.get("tags", [])


def _is_progress(output: Any) -> bool:
    data = output.get("data", {})
    return WIDGET in data and "%|" in data.get("text/plain", "")


def run(notebook: Any, name: str, seconds: float | None, mentioned: Sequence[str] = ()) -> Any:
    """Return an executed copy of a notebook, in which each figure is an `EXPLORER` or a `PLOT`.

    It runs in a temporary folder, so any files that it writes are discarded.
    """
    executed = copy.deepcopy(notebook)
    setup_code = (
        f"from irregularity.commands.site import capture\ncapture.begin({seconds!r}, {mentioned!r})"
    )
    executed.cells.insert(0, nbformat.v4.new_code_cell(setup_code))
    # With no folders to search, the kernel is this Python, whatever others are registered.
    kernel = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        client = NotebookClient(
            executed,
            kernel,
            resources={"metadata": {"path": folder}},
            store_widget_state=False,
            record_timing=False,
            coalesce_streams=True,
            startup_timeout=300,
        )
        try:
            client.execute(cleanup_kc=True)
        except CellExecutionError as error:
            raise ValueError(f"{name} failed with {error.ename}: {error.evalue}") from None
    executed.cells, executed.metadata = executed.cells[1:], notebook.metadata
    for cell in executed.cells:
        if cell.cell_type == "code":
            unanswered = {"exercise", "check"} & set(tags(cell))
            cell.outputs = [
                output for output in cell.outputs if not (unanswered or _is_progress(output))
            ]
    return executed
