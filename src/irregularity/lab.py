"""Giving a student their own copy of the notebooks, and opening it in JupyterLab."""

import os
import shutil
import tempfile
from collections.abc import Sequence
from pathlib import Path

PACKAGE = Path(__file__).parent


def packaged_notebooks() -> list[Path]:
    """List the course in reading order: from inside a wheel, or from the top of a checkout."""
    folder = PACKAGE / "notebooks"
    return sorted((folder if folder.is_dir() else PACKAGE.parents[1] / "notebooks").glob("*.ipynb"))


def copy_notebooks(folder: Path) -> list[Path]:
    """Copy in the notebooks that ``folder`` lacks, and give those that it holds in another form."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        differing = []
        for source in packaged_notebooks():
            target = folder / source.name
            if not os.path.lexists(target):
                # A copy cut short would later be taken for the student's own work.
                with tempfile.TemporaryDirectory(dir=folder) as scratch:
                    Path(shutil.copyfile(source, Path(scratch) / source.name)).rename(target)
            elif not target.is_file() or target.read_bytes() != source.read_bytes():
                differing.append(target)
    except OSError as error:
        raise OSError(
            f"The notebooks cannot be copied to {folder}: {error.strerror}. Name another folder."
        ) from None
    return differing


def launch(folder: str, for_jupyter: Sequence[str]) -> int:
    """Run JupyterLab on ``folder`` until it is shut down."""
    from jupyterlab.labapp import LabApp

    home = Path(folder).expanduser().absolute()
    for path in copy_notebooks(home):
        print(f"Kept your {path.name}. Rename it to get a fresh copy.", flush=True)
    # Kernels start in the notebooks' folder, where a relative path would mean something else.
    for name in ("IRREGULARITY_DATA", "IRREGULARITY_CACHE"):
        if os.environ.get(name):
            os.environ[name] = str(Path(os.environ[name]).expanduser().absolute())
    os.chdir(home)
    as_root = hasattr(os, "geteuid") and os.geteuid() == 0
    LabApp.launch_instance(
        [
            f"--LabApp.default_url=/lab/tree/{packaged_notebooks()[0].name}",
            f"--ServerApp.root_dir={home}",
            *["--allow-root"] * as_root,
            *for_jupyter,
        ]
    )
    return 0
