"""Looking up the records, files, citation and terms of use of any database."""

from __future__ import annotations

import re
from pathlib import Path
from typing import TypeVar

import xarray as xr

from irregularity.datasets import fetch, registry
from irregularity.datasets.registry import Database
from irregularity.runtime import checks
from irregularity.runtime.docstrings import ParameterDoc, fill_docstring

Labelled = TypeVar("Labelled", xr.DataArray, xr.Dataset)
PARAMETERS = {
    "database": ParameterDoc(
        "str",
        f"The name of the database, one of {', '.join(map(repr, registry.DATABASES))}.",
    ),
}
SIMULATION_PARAMETERS = {
    "simulated": ParameterDoc(
        "bool",
        "Return simulated data with the same layout, which need no download. They are labelled "
        "as simulated, and support no conclusion about real recordings.",
    ),
    "seed": ParameterDoc(
        "int", "Seed of the random number generator. It is used only if `simulated` is true."
    ),
}


def locate_record(database: Database, record: str, annotator: str | None = None) -> list[Path]:
    """Return the paths of a record's files, downloading them if necessary."""
    if annotator is not None and not (
        isinstance(annotator, str) and re.fullmatch(r"[A-Za-z0-9]+", annotator)
    ):
        raise ValueError(
            f"`annotator={annotator!r}` is not a file extension. Pass one such as 'atr'."
        )
    return fetch.locate_all(database, database.files(record, annotator))


def add_credit(data: Labelled, database: Database, title: str, record: str = "") -> Labelled:
    """Label a recording, and each of its variables, with its title and credit."""
    labels = {"title": title, "credit": database.record_credits.get(record, database.credit)}
    data.attrs.update(labels)
    for part in getattr(data, "data_vars", {}).values():
        part.attrs.update(labels)
    return data


class Record:
    """One record of a database, or its simulated substitute."""

    def __init__(
        self, database: str, name: object, simulated: bool, seed: int, argument: str = "record"
    ) -> None:
        self.database = registry.find(database)
        self.name = registry.record_name(self.database, str(name), argument)
        self.simulated = checks.boolean("simulated", simulated)
        self._seed = checks.integer("seed", seed, 0)

    def paths(self) -> list[Path]:
        """Return the paths of the record's files, downloading them if necessary."""
        try:
            return locate_record(self.database, self.name)
        except fetch.UnavailableError as error:
            raise type(error)(
                f"{error} To use simulated data instead, pass `simulated=True`."
            ) from None

    def label(self, data: Labelled, title: str) -> Labelled:
        """Label the data with their title, and with their credit or as simulated."""
        if not self.simulated:
            return add_credit(data, self.database, title, self.name)
        note = f"a stand-in for {self.database.name}, seed {self._seed}"
        for part in (data, *getattr(data, "data_vars", {}).values()):
            part.attrs.update(title=f"stand-in for {title}", simulated=note)
        return data


@fill_docstring(PARAMETERS)
def credit(database: str) -> str:
    """Return the citation for a database.

    Parameters
    ----------
    %(database)s

    Returns
    -------
    str
        The citation. Each recording also stores it in the attribute ``credit``.

    See Also
    --------
    terms : The terms of use of a database.
    """
    return registry.find(database).credit


@fill_docstring(PARAMETERS)
def terms(database: str) -> str:
    """Return the licence or terms of use of a database.

    Parameters
    ----------
    %(database)s

    Returns
    -------
    str
        The terms. The text says so if they are known only from third parties, or are unchecked.

    See Also
    --------
    credit : The citation for a database.
    """
    return registry.find(database).terms


@fill_docstring(PARAMETERS)
def records(database: str, *, on_disk: bool = False) -> list[str]:
    """List the names of the records in a database, without using the network.

    Parameters
    ----------
    %(database)s
    on_disk : bool, default False
        List only the records that can be loaded without a download.

    Returns
    -------
    list of str
        The record names, as the database's loader accepts them.

    See Also
    --------
    rr : Load the RR intervals of an ECG record.
    credit : The citation for a database.

    Examples
    --------
    >>> import irregularity as ir
    >>> ir.datasets.records("mitdb")[:3]
    ['100', '101', '102']
    """
    entry = registry.find(database)
    if not checks.boolean("on_disk", on_disk):
        return list(entry.records)
    return [
        name
        for name in entry.records
        if all(fetch.on_disk(entry, file) for file in entry.files(name))
    ]
