"""``irregularity lab`` and ``irregularity app``: copy the notebooks and start their servers."""

import json
import os
import shutil
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from irregularity.commands import links, warming
from irregularity.io import atomic

PACKAGE = Path(__file__).parents[1]
FIRST_LESSON, WORKBENCH = "01-what-is-irregularity.ipynb", "workbench.ipynb"
# Without these defaults, a question about Jupyter's news covers the first figure, and JupyterLab up
# to 4.6 opens a link to the glossary as raw text. binder/start uses the same folder.
JUPYTER_CONFIG = Path(__file__).with_name("jupyter_config")
KERNEL_STARTUP = JUPYTER_CONFIG / "kernel_startup.py"


def _packaged_folder(name: str) -> Path:
    """Find a folder inside a wheel, or at the top of a checkout."""
    return PACKAGE / name if (PACKAGE / name).is_dir() else PACKAGE.parents[1] / name


def packaged_notebooks() -> list[Path]:
    """List the notebooks of the course in reading order."""
    return sorted(_packaged_folder("notebooks").glob("*.ipynb"))


def packaged_docs() -> list[Path]:
    """List the docs' pages and pictures."""
    files = sorted(_packaged_folder("docs").glob("*.*"))
    return [file for file in files if file.suffix in (".md", ".png", ".svg", ".jpg", ".gif")]


def link_in_jupyter(path: str, fragment: str) -> str:
    """Return a link whose fragment is the anchor that JupyterLab uses for that heading."""
    page = _packaged_folder("docs") / Path(path).name
    if fragment and page.suffix == ".md" and page.is_file():
        fragment = links.jupyter_anchors(page.read_text("utf-8")).get(fragment, fragment)
    return path + fragment


def _students_link(path: str, fragment: str) -> str:
    return (
        link_in_jupyter(path, fragment).replace("../docs/", "docs/").replace("../notebooks/", "../")
    )


def student_copy(source: Path) -> bytes:
    """Return a file's content with its links adjusted for a folder that has ``docs`` inside it."""
    return rewrite_file_links(source, _students_link)


def rewrite_file_links(source: Path, link: Callable[[str, str], str]) -> bytes:
    """Return a page or notebook with each relative link replaced by ``link(path, fragment)``."""
    content = source.read_bytes()
    if source.suffix == ".md":
        return links.rewrite_links(content.decode(), link).encode()
    if source.suffix == ".ipynb" and b"../docs/" in content:
        notebook = json.loads(content)
        for cell in notebook["cells"]:
            if cell["cell_type"] == "markdown":
                text = links.rewrite_links("".join(cell["source"]), link)
                cell["source"] = text.splitlines(keepends=True)
        return (json.dumps(notebook, indent=1, ensure_ascii=False) + "\n").encode()
    return content


def copy_notebooks(folder: Path) -> list[Path]:
    """Copy the notebooks and docs that ``folder`` lacks. Return the existing files that differ."""
    targets = {folder / source.name: source for source in packaged_notebooks()}
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if not (folder / "docs").is_file():
            (folder / "docs").mkdir(exist_ok=True)
            targets |= {folder / "docs" / source.name: source for source in packaged_docs()}
        differing = []
        for target, source in targets.items():
            content = student_copy(source)
            if not os.path.lexists(target):
                # A truncated copy would later be mistaken for the student's own work.
                with atomic.atomic_write(target) as copy:
                    copy.write(content)
            elif not target.is_file() or target.read_bytes() != content:
                differing.append(target)
    except OSError as error:
        raise OSError(
            f"The notebooks cannot be copied to {folder}: {error.strerror or error}. Choose "
            "another folder."
        ) from None
    return differing


def set_up(folder: str) -> Path:
    """Copy the course into a folder, print which files were kept, and return its full path."""
    course_folder = Path(folder).expanduser().absolute()
    for path in copy_notebooks(course_folder):
        print(
            f"Kept your {path.relative_to(course_folder)}. Rename it to get a fresh copy.",
            flush=True,
        )
    return course_folder


@warming.in_background()
def launch(folder: str, server_options: Sequence[str]) -> int:
    """Run JupyterLab on ``folder`` until it is shut down."""
    from jupyterlab.labapp import LabApp

    course_folder = set_up(folder)
    configs = os.environ.get("JUPYTER_CONFIG_PATH"), str(JUPYTER_CONFIG)
    os.environ["JUPYTER_CONFIG_PATH"] = os.pathsep.join(filter(None, configs))
    if (users_startup := os.environ.get("PYTHONSTARTUP", "")) != str(KERNEL_STARTUP):
        os.environ["IRREGULARITY_USERS_STARTUP"] = users_startup  # ours runs it
    os.environ["PYTHONSTARTUP"] = str(KERNEL_STARTUP)
    # Kernels start in the notebooks' folder, where a relative path would mean something else.
    for name in ("IRREGULARITY_DATA", "IRREGULARITY_CACHE", "IRREGULARITY_USERS_STARTUP"):
        if os.environ.get(name):
            os.environ[name] = str(Path(os.environ[name]).expanduser().absolute())
    os.chdir(course_folder)
    as_root = hasattr(os, "geteuid") and os.geteuid() == 0
    root_options = ["--allow-root"] if as_root else []
    LabApp.launch_instance(
        [
            f"--LabApp.default_url=/lab/tree/{FIRST_LESSON}",
            f"--ServerApp.root_dir={course_folder}",
            *root_options,
            *server_options,
        ]
    )
    return 0


def _set_xsrf_cookie(handler: Any, **_context: Any) -> None:
    """Set the XSRF cookie, which a page needs in order to shut down its kernel when it closes."""
    _ = handler.xsrf_token  # tornado sets the cookie when this is first read


@warming.in_background()
def serve_workbench(server_options: Sequence[str]) -> int:
    """Run Voila on loopback until it is shut down. It requires a token, since it can read files."""
    from traitlets.config import Config
    from voila.app import Voila

    # A separate folder ensures that nothing else is served. Windows cannot delete it while a kernel
    # is still running.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        notebook = shutil.copy(packaged_notebooks()[0].with_name(WORKBENCH), folder)
        os.environ["IRREGULARITY_FOLDER"] = str(Path.cwd())  # the base of relative paths
        Voila.launch_instance(
            [notebook, "--Voila.ip=127.0.0.1", "--Voila.auto_token=True", *server_options],
            config=Config(VoilaConfiguration={"prelaunch_hook": _set_xsrf_cookie}),
        )
    return 0
