"""Distinguishing a command's earlier output from a user's file, which it must not replace.

A file is recognised by its content, so this also works for the output of earlier releases and for
a file that has been moved. Edits that keep the layout of an output, such as a changed cell, go
unnoticed. The files of ``reproduce`` are meant to be edited, so `manifest` checks them exactly.
"""

import codecs
import csv
import json
import os
import zipfile
from collections.abc import Callable
from pathlib import Path

from irregularity.study import recipe

Recogniser = Callable[[Path], bool]

HEAD_BYTES = 1 << 20
STUDY_MEMBERS = {"table.csv", "figure.html", "analysis.py", "recipe.json", "methods.txt"}
OPTIONAL_STUDY_MEMBERS = {"comparison.csv", "figure.pdf", "figure.svg"}


def _read_head(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(HEAD_BYTES)


def _is_result_table(path: Path) -> bool:
    head = _read_head(path)
    if not head.startswith(codecs.BOM_UTF8):
        return False
    headings = next(csv.reader(head.decode("utf-8-sig", "replace").splitlines()))
    if headings[0] == "record":
        return {"epoch", "start", "n", "mean", "sd"} <= set(headings) and headings[-1] == "note"
    return headings[0] == "file" and {"samples", "column"} <= set(headings)


def _is_study_archive(path: Path) -> bool:
    with zipfile.ZipFile(path) as archive:
        return set(archive.namelist()) - OPTIONAL_STUDY_MEMBERS == STUDY_MEMBERS


def is_netcdf_result(path: Path, variables: tuple[str, ...] = ()) -> bool:
    """Return whether this library wrote a netCDF file, and whether it has these variables."""
    import h5py  # slow to import

    with h5py.File(path, "r", locking=False) as file:
        return "irregularity_format" in file.attrs and all(name in file for name in variables)


def is_compute_output(path: Path) -> bool:
    """Return whether a file is a table, a netCDF file or a study's zip from ``compute``."""
    if path.suffix.lower() == ".csv":
        return _is_result_table(path)
    if path.suffix.lower() == ".zip":
        return _is_study_archive(path)
    return is_netcdf_result(path, ("file", "samples", "column"))


def is_saved_recipe(path: Path) -> bool:
    """Return whether a file is a recipe that this library saved, and not one written by hand."""
    if path.stat().st_size > recipe.MAX_BYTES:
        return False
    content = json.loads(path.read_bytes())
    return recipe.FORMAT_KEY in content and content["written_by"].startswith("irregularity ")


def is_report(path: Path) -> bool:
    """Return whether a page is a report from a release of ``reproduce`` that had no manifest."""
    head = _read_head(path)
    if not head.startswith(b'<!DOCTYPE html>\n<html lang="en">'):
        return False
    return b"<h1>Reproduction report</h1><p>irregularity " in path.read_bytes()


def has_content(content: bytes) -> Recogniser:
    """Return a test of whether a file holds exactly these bytes."""
    return lambda path: path.stat().st_size == len(content) and path.read_bytes() == content


def may_replace(path: Path, is_ours: Recogniser) -> bool:
    """Return whether writing to ``path`` would lose nothing but the command's earlier output."""
    if not os.path.exists(path):  # noqa: PTH110 (Path's method raises for some bad names)
        return True
    try:
        return path.is_file() and (path.stat().st_size == 0 or is_ours(path))
    except Exception:  # the parsers raise many kinds of error for a file of another format
        return False


def require_replaceable(path: Path, is_ours: Recogniser, force: bool) -> None:
    """Raise unless ``path`` is free, empty or earlier output, or ``force`` allows replacing it."""
    if os.path.exists(path) and not path.is_file():  # noqa: PTH110
        raise ValueError(f"{path} exists and is not an ordinary file. Choose another name.")
    if not force and not may_replace(path, is_ours):
        raise ValueError(
            f"{path} exists and is not this command's earlier output, so it was left as it is. "
            "Choose another name for the output, or add --force to replace the file."
        )
