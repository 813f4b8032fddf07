"""Run the lessons, and store in them a picture of each figure and what their other cells print.

    python docs/make_pictures.py [NOTEBOOK ...]

With no name, it does every lesson. It needs the recordings.
"""

import argparse
import hashlib
import re
import sys
from pathlib import Path
from typing import Any

import nbformat

from irregularity.commands import lab
from irregularity.commands.site import running
from irregularity.io import atomic
from irregularity.plots.browser import picture

CAPTION = re.compile(rf'<div class="{picture.CAPTION}">(.*)</div><irregularity-rescue', re.DOTALL)


def fingerprint(cell: Any) -> str:
    """Return a short digest of a cell's code, by which a stale picture is told."""
    return hashlib.sha256(cell.source.encode()).hexdigest()[:8]


def _is_live_or_blank(output: Any) -> bool:
    data = output.get("data")
    if data is None:
        return False
    is_live = running.WIDGET in data or picture.LIVE_PLOT in data.get("text/html", "")
    return is_live or not any(data.values())


def _as_shipped(output: Any) -> Any:
    """Return an output without its number, and without the rules that hide a picture."""
    if caption := CAPTION.match(output.get("data", {}).get("text/html", "")):
        return nbformat.v4.new_output("display_data", {"text/html": caption[1]})
    if "execution_count" in output:
        output.execution_count = None
    return output


def illustrate(path: Path) -> None:
    """Rewrite one notebook."""
    notebook = running.run(nbformat.read(path, 4), path.name, None)
    for cell in (cell for cell in notebook.cells if cell.cell_type == "code"):
        if any("Using a simulated" in output.get("text", "") for output in cell.outputs):
            raise ValueError(f"{path.name} lacks its recordings. Run: irregularity data --download")
        if any(
            output.get("name") == "stderr" for output in cell.outputs
        ):  # it would name local files
            raise ValueError(f"{path.name} gives a warning in this cell:\n{cell.source}")
        cell.outputs = [
            _as_shipped(output) for output in cell.outputs if not _is_live_or_blank(output)
        ]
        cell.execution_count = None
        for output in cell.outputs:
            if "image/png" in output.get("data", {}):
                output.metadata["code"] = fingerprint(cell)
    with atomic.atomic_write(path) as file:
        file.write((nbformat.writes(notebook) + "\n").encode())


def main() -> None:
    """Run the command."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("notebooks", nargs="*", type=Path, metavar="NOTEBOOK")
    paths = parser.parse_args().notebooks or lab.packaged_notebooks()
    for path in paths:
        if not path.is_file():
            parser.error(f"There is no notebook {path}.")
    for path in paths:
        try:
            illustrate(path)
        except ValueError as error:
            sys.exit(str(error))
        print(f"{path.name}: {path.stat().st_size // 1000} kB", flush=True)


if __name__ == "__main__":
    main()
