"""An instruction, in place of the NameError of a lesson's cell that is run before those above it.

``commands/jupyter_config/kernel_startup.py`` passes it each NameError in a lesson's kernel.
"""

import json
import symtable
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from IPython.display import display

from irregularity.plots.browser import kernel

INSTRUCTION = (
    "This cell needs `{name}`, which comes from a cell above that has not been run yet.\n"
    "To run the whole lesson, click ▶▶ in the toolbar, and then Restart."
)
_run_too_early: set[int] = set()  # the positions of such cells in the kernel's history


def _defines(source: str, name: str) -> bool:
    try:
        symbol = symtable.symtable(source, "<cell>", "exec").lookup(name)
    except (SyntaxError, KeyError):
        return False
    return symbol.is_assigned() or symbol.is_imported()


def _code_cells(notebook: Path) -> list[dict[str, Any]]:
    try:
        cells = json.loads(notebook.read_bytes())["cells"]
    except (OSError, ValueError):  # it has been renamed, or is being saved
        return []
    code = (cell for cell in cells if cell["cell_type"] == "code")
    return [cell | {"source": "".join(cell["source"])} for cell in code]


def _running_position(cells: Sequence[dict[str, Any]], source: str) -> int:
    """Return the position of the running cell. One that is not yet saved counts as the last."""
    cell_id = kernel.current_request().get("metadata", {}).get("cellId", "")
    for key, value in (("id", cell_id), ("source", source)):
        for position, cell in enumerate(cells):
            if cell.get(key) == value:
                return position
    return len(cells)


def _show_stored_picture(cell: dict[str, Any]) -> None:
    for output in cell["outputs"]:
        if "image/png" in output.get("data", {}):
            data = {kind: "".join(content) for kind, content in output["data"].items()}
            display(data, metadata=output["metadata"], raw=True)


def show_name_error(shell: Any, notebook: Path, exc_info: Any, tb_offset: int | None) -> None:
    """Show the instruction if an earlier cell that has not run defines the name, or else the error.

    The cell fails in either case, so any cells that are queued after it do not run.
    """
    kind, error, _ = exc_info
    *history, source = shell.history_manager.input_hist_raw
    cells = _code_cells(notebook)
    position = _running_position(cells, source)
    tried = (code for index, code in enumerate(history) if index not in _run_too_early)
    is_too_early = (
        kind is NameError
        and error.name
        and any(_defines(cell["source"], error.name) for cell in cells[:position])
        and not any(_defines(code, error.name) for code in tried)
    )
    if is_too_early:
        _run_too_early.add(len(history))
        error._render_traceback_ = lambda: [INSTRUCTION.format(name=error.name)]
    shell.showtraceback(exc_info, tb_offset=tb_offset)
    if is_too_early and position < len(cells):
        _show_stored_picture(cells[position])
