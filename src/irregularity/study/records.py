"""Finding and naming the records of a study, without loading them."""

import os
import re
import zipfile
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping
from contextlib import suppress
from functools import cache
from itertools import takewhile
from pathlib import Path, PurePath, PurePosixPath
from typing import Any, NamedTuple

import pandas as pd

from irregularity.io.readers import zip_index
from irregularity.io.readers.archives import DATA_SUFFIXES, HEADER_SUFFIXES
from irregularity.io.readers.zip_index import IGNORED_MEMBERS
from irregularity.series import frames
from irregularity.series.channels import is_mne

MAX_HEADER_CHARACTERS = 10**6
# These often lie in a folder of recordings, and describe the recordings.
NOT_RECORDS = re.compile(r"groups\.(csv|tsv|xlsx)|sha256sums(\.txt)?", re.IGNORECASE)


class File(NamedTuple):
    """A file, or one member of a zip."""

    path: Path
    member: str | None = None

    @property
    def virtual_path(self) -> PurePath:
        """The path of the file, with any zip archive treated as a folder."""
        return self.path if self.member is None else self.path.with_suffix("") / self.member


def _files_in(path: Path) -> Iterator[File]:
    if path.is_dir():
        for child in sorted(filter(Path.is_file, path.rglob("*"))):
            if not IGNORED_MEMBERS.search(child.relative_to(path).as_posix()):
                yield from _files_in(child)
    elif path.suffix.lower() == ".zip" and zipfile.is_zipfile(path):
        yield from (File(path, name) for name in zip_index.load(path).members)
    else:
        yield File(path)


def _records_in(path: Path) -> list[File]:
    """List a file, or what a folder or a zip holds besides a sheet of groups and checksums."""
    return [
        file
        for file in _files_in(path)
        if file == File(path) or not NOT_RECORDS.fullmatch(file.virtual_path.name)
    ]


def _without_companions(files: list[File]) -> list[File]:
    """Count a header and the files that it describes as one record."""
    suffixes: dict[PurePath, set[str]] = {}
    for file in files:
        suffixes.setdefault(file.virtual_path.parent / file.virtual_path.stem, set()).add(
            _suffix(file)
        )

    def is_record(file: File) -> bool:
        siblings = suffixes[file.virtual_path.parent / file.virtual_path.stem]
        if (
            _suffix(file) in HEADER_SUFFIXES
        ):  # next to annotations alone, it only supplies their rate
            return len(siblings) == 1 or not siblings.isdisjoint(DATA_SUFFIXES)
        return _suffix(file) not in DATA_SUFFIXES or siblings.isdisjoint(HEADER_SUFFIXES)

    return [file for file in files if is_record(file)]


def _suffix(file: File) -> str:
    return file.virtual_path.suffix.lower()


def _absolute(path: str | os.PathLike[str]) -> Path:
    return Path(os.path.abspath(os.path.expanduser(path)))  # noqa: PTH100, PTH111 (keeps symlinks)


def named_files(
    paths: Iterable[str | os.PathLike[str]], exclude: Collection[Path] = ()
) -> dict[str, File]:
    """List the files, and those in any folder or zip, apart from those in ``exclude``.

    Each is named by its path relative to the common parent folder. The extension is omitted unless
    it is needed to make the names unique.
    """
    excluded = {_absolute(path) for path in exclude}
    candidates = (file for path in paths for file in _records_in(_absolute(path)))
    files = _without_companions([f for f in dict.fromkeys(candidates) if f.path not in excluded])
    levels = zip(*(file.virtual_path.parent.parts for file in files), strict=False)
    common_depth = len(list(takewhile(lambda folders: len(set(folders)) == 1, levels)))
    relative_paths = [PurePosixPath(*file.virtual_path.parts[common_depth:]) for file in files]
    forms = (
        [str(path.parent / path.stem) for path in relative_paths],
        [str(path) for path in relative_paths],
        [f"{file.path.as_posix()}/{file.member or ''}".rstrip("/") for file in files],
    )
    names = next(form for form in forms if len(set(form)) == len(form))
    readable = (os.fsencode(name).decode(errors="replace") for name in names)
    return dict(zip(readable, files, strict=True))


def _named_in_header(header: Path) -> set[str]:
    """Return the words and values of a header, in lower case. Some are the names of its files."""
    with suppress(OSError), header.open(encoding="utf-8", errors="replace") as file:
        text = file.read(MAX_HEADER_CHARACTERS).lower()
        values = (line.partition("=")[2].strip() for line in text.splitlines())
        return {re.split(r"[/\\]", word)[-1] for word in (*text.split(), *values)}
    return set()


def fingerprints(files: Iterable[File]) -> dict[File, list[Any]]:
    """Describe each record's files on disk, so that any change to them changes the description.

    A record's files include its header and the files that the header names. As in git, a file is
    taken to be unchanged if its size and its times of modification and of status change are.
    """

    @cache
    def listing(folder: Path) -> dict[str, list[Path]]:
        by_name: dict[str, list[Path]] = {}
        with suppress(OSError):
            for path in folder.iterdir():
                by_name.setdefault(path.name.lower(), []).append(path)
        return by_name

    def find_files(folder: Path, names: Iterable[str]) -> list[Path]:
        return [path for name in names for path in listing(folder).get(name, [])]

    def state(path: Path) -> list[Any]:
        with suppress(OSError):
            status = path.stat()
            return [str(path), status.st_size, status.st_mtime_ns, status.st_ctime_ns]
        return [str(path)]

    descriptions = {}
    for file in files:
        path = _absolute(file.path)
        related = find_files(
            path.parent, (path.stem.lower() + end for end in (*HEADER_SUFFIXES, *DATA_SUFFIXES))
        )
        for header in [other for other in related if other.suffix.lower() in HEADER_SUFFIXES]:
            related += find_files(path.parent, _named_in_header(header))
        descriptions[file] = [file.member, *map(state, sorted({path, *related}))]
    return descriptions


def _is_path(source: object) -> bool:
    return isinstance(source, str | os.PathLike)


def records_by_name(records: Any) -> Mapping[Hashable, Any]:
    """Convert any accepted form of ``records`` to a mapping by name, without loading a record."""
    records = frames.from_polars(records)
    named: Any = records
    if _is_path(records):
        named = named_files([records])
    elif isinstance(records, pd.DataFrame):
        if not records.columns.is_unique:
            raise ValueError("`records` has two columns with the same name. Rename one of them.")
        named = frames.columns_as_records(records)
    elif is_mne(records):
        named = {0: records}
    elif hasattr(records, "ngroups"):  # a groupby
        named = dict(iter(records))
    elif not isinstance(records, Mapping):
        items = list(records) if isinstance(records, Iterable) else [records]
        if all(map(_is_path, items)):
            named = named_files(items)
        elif any(pd.api.types.is_number(item) for item in items):
            raise ValueError(
                "`records` is a single series, but a table needs named series. Pass a dict, such "
                "as {'name': series}."
            )
        else:
            named = dict(enumerate(items))
    if not len(named):
        raise ValueError("`records` is empty. Pass named series, files, a folder or a zip archive.")
    return named


def source_of(value: Any) -> Any:
    """Convert a path to a `File`. Other text is a series of symbols, and is returned unchanged."""
    if _is_path(value) and (
        not isinstance(value, str) or re.search(r"[./\\]", value) or os.path.isfile(value)  # noqa: PTH113
    ):
        return File(_absolute(value))
    return value
