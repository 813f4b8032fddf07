"""Excel workbooks."""

import datetime
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any

from irregularity.io.readers import table
from irregularity.io.readers.channel import (
    MOST_BYTES,
    Channel,
    Options,
    find,
    listing,
    require_size,
)
from irregularity.io.readers.layout import Row


def _as_text(value: Any) -> str:
    if isinstance(value, float) and value % 1:
        # With no decimal mark, it reads the same beside text cells of either convention.
        sign, digits, exponent = Decimal(repr(value)).as_tuple()
        return f"{'-' * sign}{''.join(map(str, digits))}e{exponent}"
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(abs(value.total_seconds()), 60)
        return f"{'-' * (value.days < 0)}{minutes:.0f}:{seconds:09.6f}"
    return "" if value is None else f"{value:.0f}" if isinstance(value, float) else str(value)


def _opened(file: Any) -> Any:
    import openpyxl  # slow to import

    with warnings.catch_warnings(action="ignore"):  # about styles
        return closing(openpyxl.load_workbook(file, read_only=True, data_only=True))


def _rows(path: Path, sheet: str) -> Iterator[Row]:
    with path.open("rb") as file, _opened(file) as book:
        book[sheet].reset_dimensions()  # some programs state them wrongly
        for line, values in enumerate(book[sheet].iter_rows(values_only=True), 1):
            cells = [*map(_as_text, values)]
            if not (cells and cells[0].startswith("# ")):
                yield line, cells if any(cells) else []


def channels(path: Path, options: Options) -> list[Channel]:
    """List the columns of the chosen sheet, or of the only one that holds numbers."""
    with zipfile.ZipFile(path) as archive:
        require_size(
            sum(part.file_size for part in archive.infolist()), MOST_BYTES, "bytes unpacked"
        )
    with path.open("rb") as file, _opened(file) as book:
        names = [sheet.title for sheet in book.worksheets]
    if options.sheet is not None:
        names = [names[find("sheet", options.sheet, names)]]
    found, refusals = {}, []
    for place, name in enumerate(names):
        try:
            found[place] = table.channels(table.Table(partial(_rows, path, name)), options)
        except ValueError as error:
            refusals.append(error)
    if len(found) > 1:
        raise ValueError(
            f"It has several sheets with numbers. Pass as sheet one of {listing(names, [*found])}."
        )
    if not found:
        raise refusals[0]
    return found.popitem()[1]
