"""Steps for ``nbgrader autograde`` that mark a student on the data that they had.

A number that was read from a recording is wrong for the simulated data, and the reverse. The saved
outputs of a submission show which the student had. Teachers' course folders name these classes.
"""

from typing import Any

import nbformat
from nbconvert.preprocessors import Preprocessor
from traitlets import Bool

from irregularity.commands.assignments.notebook import IMPORT

NOTICE = "Using a simulated record"
HAD_RECORDING = "student_had_recording"


def _used_simulation(cell: Any) -> bool:
    return any(NOTICE in output.get("text", "") for output in cell.get("outputs", []))


def _loaded_data(cell: Any) -> bool:
    """Return whether this is one of the lesson's cells that load a recording, and it finished."""
    return (
        cell.cell_type == "code"
        and "announce_simulation" in cell.source
        and "nbgrader" in cell.metadata
        and cell.execution_count is not None
        and not any(output.output_type == "error" for output in cell.outputs)
    )


class UseStudentsData(Preprocessor):
    """Hide the recordings from each cell in which the student had simulated data."""

    enabled = Bool(True)

    def preprocess(self, nb: Any, resources: Any) -> tuple[Any, Any]:
        """Read the submission's outputs, before nbgrader clears them."""
        cells = []
        for cell in nb.cells:
            if _loaded_data(cell) and _used_simulation(cell):
                hide = nbformat.v4.new_code_cell(f"{IMPORT}\n_hidden_tests.hide_recordings()")
                show = nbformat.v4.new_code_cell("_hidden_tests.show_recordings()")
                cells += [hide, cell, show]
            else:
                if _loaded_data(cell):
                    cell.metadata[HAD_RECORDING] = True
                cells.append(cell)
        nb.cells = cells
        return nb, resources


class RequireStudentsData(Preprocessor):
    """Refuse to mark a submission on simulated data if the student had the recording."""

    enabled = Bool(True)

    def preprocess_cell(self, cell: Any, resources: Any, index: int) -> tuple[Any, Any]:
        """Read a cell's new outputs, before nbgrader saves the marks."""
        if cell.metadata.get(HAD_RECORDING) and _used_simulation(cell):
            raise RuntimeError(
                "This student used a recording that is not available here, so the submission was "
                "not marked. Run `irregularity data --download`, and then autograde again."
            )
        return cell, resources
