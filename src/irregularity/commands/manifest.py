"""A folder of output whose manifest tells the command's own files from new or edited ones."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path

from irregularity.commands import ownership
from irregularity.commands.output import Destination
from irregularity.io import atomic

MANIFEST = ".irregularity-report.json"
FORMAT = 1
MAX_LISTED = 10  # the number of files that an error names


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _read_manifest(path: Path) -> dict[str, list[str]]:
    """Return the digests that each file may have. Raise an error if the format is another one."""
    manifest = json.loads(path.read_bytes())
    if manifest["format"] != FORMAT:
        raise ValueError(f"{path} is not in format {FORMAT}.")
    return {name: list(digests) for name, digests in dict(manifest["sha256"]).items()}


def _is_manifest(path: Path) -> bool:
    _read_manifest(path)
    return True


class OutputFolder:
    """The folder of a report. A file is named by its relative path, with forward slashes."""

    def __init__(self, path: Path, force: bool = False) -> None:
        self.path = path
        self.failures: list[str] = []  # a message for each write that failed
        self._force = force
        self._digests: dict[str, list[str]] = {}
        with suppress(OSError, ValueError, LookupError, TypeError):  # `check` reports a bad one
            self._digests = _read_manifest(path / MANIFEST)

    def _is_ours(self, name: str, path: Path) -> bool:
        if name == MANIFEST:
            return _is_manifest(path)
        if name in self._digests:
            return _digest(path.read_bytes()) in self._digests[name]
        # Earlier releases wrote these two kinds of file, and no manifest.
        if name.endswith(".nc"):
            return ownership.is_netcdf_result(path)
        return name == "report.html" and ownership.is_report(path)

    def may_replace(self, name: str) -> bool:
        """Return whether a file is absent, empty, or exactly as the command wrote it."""
        return ownership.may_replace(self.path / name, partial(self._is_ours, name))

    def check(self, names: Iterable[str], subfolders: Iterable[str] = ()) -> None:
        """Raise an error if a file cannot or must not be written.

        This creates the files' folders, and any other ``subfolders``.
        """
        names = [MANIFEST, *names]
        conflicts = [name for name in names if not self.may_replace(name)]
        for name in conflicts:  # even --force does not replace a folder
            ownership.require_replaceable(self.path / name, lambda _: False, force=True)
        if conflicts and not self._force:
            listed = ", ".join(conflicts[:MAX_LISTED])
            if len(conflicts) > MAX_LISTED:
                listed += f" and {len(conflicts) - MAX_LISTED} more"
            raise ValueError(
                f"Nothing was written, because {self.path} has files that were edited or that this "
                f"command did not write: {listed}. Rename them, choose another folder, or add "
                "--force to replace them."
            )
        parents = dict.fromkeys((self.path / name).parent for name in names)
        for folder in (*parents, *(self.path / name for name in subfolders)):
            with suppress(OSError):
                folder.mkdir(parents=True, exist_ok=True)
            if not atomic.can_write_beside(folder / MANIFEST):
                raise OSError(f"{folder} is not a writable folder. Choose another folder.")

    def _write_file(self, name: str, content: bytes) -> None:
        try:
            Destination(self.path / name, partial(self._is_ours, name), self._force).write(content)
        except OSError as error:  # the other files are still worth having
            self.failures.append(str(error))

    def write(self, contents: Mapping[str, bytes]) -> None:
        """Write files. One that has been edited since `check` is kept, and counts as a failure."""
        # The manifest is written first, and lists a file's old content as well as its new one, so
        # that the next run recognises every file wherever this one is interrupted.
        for name, content in contents.items():
            digests = {_digest(content)}
            if self.may_replace(name):
                with suppress(OSError):  # there is no old file
                    digests.add(_digest((self.path / name).read_bytes()))
            self._digests[name] = sorted(digests)
        manifest = {"format": FORMAT, "sha256": self._digests}
        self._write_file(MANIFEST, json.dumps(manifest, indent=1, sort_keys=True).encode())
        for name, content in contents.items():
            self._write_file(name, content)
