"""``irregularity data``: list the public recordings, and download them ahead of a class."""

import re
import sys
import textwrap
from collections.abc import Sequence
from pathlib import Path

from tqdm import tqdm

from irregularity import datasets
from irregularity.commands import ownership
from irregularity.datasets import fetch, registry
from irregularity.datasets.registry import Database
from irregularity.io import atomic
from irregularity.runtime import progress

Selection = dict[str, list[str]]  # records, by database


def _parse_selection(words: Sequence[str]) -> Selection:
    """Parse names such as ``afdb`` and ``afdb/08215``. An empty list selects every database."""
    selection: Selection = {}
    for word in words or registry.DATABASES:
        name, *record = re.split(r"[/\\]", word.rstrip("/\\"), maxsplit=1)
        database = registry.find(name)
        records = [registry.record_name(database, *record)] if record else database.records
        selection[name] = list(dict.fromkeys([*selection.get(name, []), *records]))
    return selection


def _print_status(selection: Selection, in_full: bool) -> None:
    width = max(map(len, ["database", *selection]))
    print(f"{'database':{width}}  on disk")
    for name, records in selection.items():
        present = set(datasets.records(name, on_disk=True))
        on_disk = [record for record in records if record in present]
        missing = [record for record in records if record not in present]
        print(
            f"{name:{width}}  {f'{len(on_disk)} of {len(records)}':10}  {registry.find(name).title}"
        )
        details = {"On disk": " ".join(on_disk), "Missing": " ".join(missing)}
        details |= {"Credit": datasets.credit(name), "Terms": datasets.terms(name)}
        for label, text in details.items():
            if in_full and text:
                print(textwrap.indent(textwrap.fill(f"{label}: {text}", 76), "    "))
    print(f"\nDownloads are kept in {fetch.cache_folder()}.")
    print("Add --download to fetch the missing files, or --output FOLDER to also copy them there.")


class _FileConflictError(Exception):
    """One of the user's files is in the way, and is not replaced."""


def _obtain(database: Database, file: str, folder: Path | None, force: bool) -> None:
    source = fetch.locate(database, file)
    if fetch.is_damaged(database, file, source):  # only possible in the user's data folder
        raise _FileConflictError(
            f"{source} does not match its published SHA-256. Move or delete it to download a "
            "fresh copy."
        )
    if folder is None:
        return
    target, content = folder / database.name / file, source.read_bytes()
    if target.exists() and target.samefile(source):
        return
    try:
        ownership.require_replaceable(target, ownership.has_content(content), force)
    except ValueError as error:
        raise _FileConflictError(str(error)) from None
    target.parent.mkdir(parents=True, exist_ok=True)
    with atomic.atomic_write(target) as copy:
        copy.write(content)


def _download(selection: Selection, folder: Path | None, force: bool) -> int:
    files = dict.fromkeys(
        (name, file)
        for name, records in selection.items()
        for record in records
        for file in registry.find(name).files(record)
    )
    unavailable: set[str] = set()  # hosts that are down, and databases that deny access
    reported: set[str] = set()  # one error for each database, so as not to fill the screen
    ready = 0
    progress_bar = tqdm(files, unit=" files", leave=False, disable=None)
    with progress_bar as bar, progress.silenced():
        for name, file in bar:
            database = registry.find(name)
            if unavailable & {database.host, name} and not fetch.on_disk(database, file):
                continue
            try:
                _obtain(database, file, folder, force)
                ready += 1
            except _FileConflictError as error:
                tqdm.write(f"irregularity: {error}", file=sys.stderr)
            except fetch.UnavailableError as error:
                if name not in reported:
                    tqdm.write(f"irregularity: {error}", file=sys.stderr)
                    reported.add(name)
                if isinstance(error, fetch.RefusedError):
                    unavailable.add(name)
                elif not isinstance(error, fetch.BadFileError):
                    unavailable.add(database.host)
    print(f"{ready} of {len(files)} files are {f'in {folder}' if folder else 'on disk'}.")
    if ready < len(files):
        print(
            "Run the same command again to fetch the rest. To list the missing records, run: "
            "irregularity data NAME"
        )
    elif folder:
        print("Copy that folder to each computer, and set IRREGULARITY_DATA to its path there.")
    return int(ready < len(files))


def data(words: Sequence[str], download: bool, folder: Path | None, force: bool = False) -> int:
    """List or download the selected records. Return 1 if a download failed, and otherwise 0."""
    selection = _parse_selection(words)
    if download or folder:
        return _download(selection, folder, force)
    _print_status(selection, in_full=bool(words))
    return 0
