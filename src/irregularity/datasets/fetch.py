"""Finding a database's file: in the user's folder, in the cache, or by a checked download."""

import hashlib
import os
import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from urllib.parse import quote

import platformdirs

from irregularity.datasets import download
from irregularity.datasets.registry import Database
from irregularity.io import atomic
from irregularity.runtime import progress

CHECKSUMS = "SHA256SUMS.txt"
CHECKSUM_LINE = re.compile(r"^([0-9a-fA-F]{64})[ \t]+\*?(?:\./)?(.+?)\s*$", re.MULTILINE)


class UnavailableError(OSError):
    """Error raised when a recording is not on disk and cannot be downloaded."""


class BadFileError(UnavailableError):
    """The server responds, but this one file is missing or has the wrong content."""


class RefusedError(UnavailableError):
    """The server responds, but denies access to this one database."""


def _setting(name: str) -> str:
    return os.environ.get(f"IRREGULARITY_{name}", "").strip()


def cache_folder() -> Path:
    """Return the download cache, which has the same layout as ``IRREGULARITY_DATA``."""
    folder = _setting("CACHE") or platformdirs.user_cache_dir("irregularity")
    return Path(folder).expanduser().absolute()


def _candidate_paths(database: Database, file: str) -> list[Path]:
    folders = [cache_folder()]
    if user_folder := _setting("DATA"):
        folders.insert(0, Path(user_folder).expanduser().absolute())
    return [folder / database.name / file for folder in folders]


def on_disk(database: Database, file: str) -> Path | None:
    """Return the path of a file that needs no download, if there is one.

    An empty file counts as missing, and so does a damaged one in the cache. A file in the user's
    folder is not compared with its checksum, as it may have been edited on purpose.
    """
    *user_paths, cached = _candidate_paths(database, file)
    for path in user_paths:
        if _has_content(path):
            return path
    return cached if _has_content(cached) and not is_damaged(database, file, cached) else None


def _has_content(path: Path) -> bool:
    return os.access(path, os.R_OK) and path.is_file() and path.stat().st_size > 0


def is_damaged(database: Database, file: str, path: Path) -> bool:
    """Return whether ``path`` differs from the file's checksum, if that is known offline."""
    checksum = _known_checksum(database, file)
    return checksum is not None and hashlib.sha256(path.read_bytes()).hexdigest() != checksum


def _url(database: Database, file: str) -> str:
    host = _setting("MIRROR").rstrip("/") or database.host
    return f"{host}/{database.folder(file)}/{quote(file)}"


def _store(database: Database, file: str, content: bytes) -> Path:
    path = cache_folder() / database.name / file
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with atomic.atomic_write(path) as stored:
            stored.write(content)
    except OSError as error:
        if not on_disk(database, file):  # otherwise another process has just stored it
            raise download.DownloadError(
                f"{path.parent} cannot be written ({error.strerror or error}); set "
                "IRREGULARITY_CACHE to a writable folder"
            ) from None
    return path


def _parse_checksums(content: bytes) -> dict[str, str]:
    lines = CHECKSUM_LINE.findall(content.decode("utf-8-sig", "replace"))
    return {name: checksum.lower() for checksum, name in lines}


def _known_checksum(database: Database, file: str) -> str | None:
    """Return the pinned checksum, or the one in the cache's copy of the publisher's list."""
    if file in database.checksums:
        return database.checksums[file]
    with suppress(OSError):
        return _parse_checksums((cache_folder() / database.name / CHECKSUMS).read_bytes()).get(file)
    return None


def _checksum(database: Database, file: str, refresh: bool) -> str:
    """Return a file's checksum, and download the publisher's list if it is needed."""
    known = _known_checksum(database, file)
    if known and (file in database.checksums or not refresh):
        return known
    url = _url(database, CHECKSUMS)
    content = download.get(url)
    listed = _parse_checksums(content)
    if not listed:
        download.reject_web_page(content)
        raise download.DownloadError(f"{url} is not a list of checksums")
    _store(database, CHECKSUMS, content)
    if file not in listed:
        raise download.NoSuchFileError(f"{url} does not list it")
    return listed[file]


def _checked_download(database: Database, file: str) -> Path:
    # A mismatch may come from the file or from a stale list of checksums, so retry with a new list.
    for refresh in (False, True):
        checksum = _checksum(database, file, refresh)
        content = download.get(_url(database, file))
        if hashlib.sha256(content).hexdigest() == checksum:
            return _store(database, file, content)
        download.reject_web_page(content)
    raise download.NoSuchFileError(
        "the download does not match its published SHA-256 checksum, and was discarded"
    )


def _download(database: Database, file: str) -> Path:
    if _setting("OFFLINE").lower() not in ("", "0", "false", "no"):
        is_present = any(os.access(path, os.R_OK) for path in _candidate_paths(database, file))
        state = "is empty or damaged" if is_present else "is not on disk"
        raise UnavailableError(
            f"{database.name}/{file} {state}, and IRREGULARITY_OFFLINE forbids downloads. Unset "
            "that variable, or put the file at "
            f"{' or '.join(map(str, _candidate_paths(database, file)))}."
        )
    try:
        return _checked_download(database, file)
    except download.DownloadError as cause:
        kinds = {download.NoSuchFileError: BadFileError, download.RefusedError: RefusedError}
        raise kinds.get(type(cause), UnavailableError)(
            f"{database.name}/{file} could not be downloaded: {cause}. Try again, or set "
            f"IRREGULARITY_DATA to a folder that has the file in a subfolder named {database.name}."
        ) from None


def locate_all(database: Database, files: Sequence[str]) -> list[Path]:
    """Return the paths of a database's files, downloading missing ones with one progress bar."""
    paths = {file: path for file in files if (path := on_disk(database, file))}
    if missing := [file for file in dict.fromkeys(files) if file not in paths]:
        with progress.unplanned_task(f"Downloading {database.name}"):
            fetched = progress.map_with_progress(missing, lambda file: _download(database, file))
        paths.update(zip(missing, fetched, strict=True))
    return [paths[file] for file in files]


def locate(database: Database, file: str) -> Path:
    """Return the path of a database's file, downloading it if necessary."""
    return locate_all(database, [file])[0]
