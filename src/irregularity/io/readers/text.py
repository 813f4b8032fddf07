"""Text files: how their lines split into cells."""

import csv
import itertools
import re
from collections.abc import Iterator
from pathlib import Path

from irregularity.io.readers import beats, delimiters, encodings, table
from irregularity.io.readers.channel import Channel, Options
from irregularity.io.readers.delimiters import SPACES, WHOLE_LINE, split
from irregularity.io.readers.layout import Row

COMMENT = re.compile(r"\s*(?:#(?![A-Z/0]+[!?]|N/A)|%|//)")
SAMPLE_LINES, SAMPLE_WIDTH = 1000, 2000


def lines_of(path: Path, encoding: str) -> Iterator[str]:
    """Give the lines, less the marks that some programs put at the two ends of a file."""
    with path.open(encoding=encoding, errors="replace") as file:
        for line in file:
            plain = line.isascii() and line[-1] == "\n" and "\0" not in line
            yield line if plain else line.replace("\0", "").strip("\ufeff\x1a")


def _rows(lines: Iterator[str], delimiter: str, kept_line: int | None) -> Iterator[Row]:
    """Split each line. ``kept_line`` is the header, and so is no comment."""
    number, blank, quotable = 0, " \t\n" + delimiter, delimiter not in (SPACES, WHOLE_LINE)
    for line in lines:
        number += 1
        if not line[:1].isdigit():
            if (
                COMMENT.match(line)
                and number != kept_line
                and not line.startswith(f"#{delimiter}" if quotable else "\0")
            ):
                continue
            if not line.strip(blank):
                yield number, []
                continue
        if quotable and '"' in line:
            reader = csv.reader(
                itertools.chain([line], lines), delimiter=delimiter, skipinitialspace=True
            )
            try:
                cells = next(reader)
            except csv.Error:
                cells = ["\n" * 10]
            if any(
                cell.count("\n") > 5
                or (cell.count("\n") and cell.count(delimiter) > 1)
                or cell.endswith("\n")
                for cell in cells
            ):
                raise ValueError(
                    f"Line {number} opens a quotation mark that is not closed. Remove it."
                )
            yield number, cells
            number += reader.line_num - 1
        else:
            yield number, split(line, delimiter)


def channels(path: Path, options: Options) -> list[Channel]:
    """List the columns of a text file."""
    encoding = options.encoding or encodings.detect(path)
    top = [line[:SAMPLE_WIDTH] for line in itertools.islice(lines_of(path, encoding), SAMPLE_LINES)]
    sample = [line for line in top if line.strip() and not COMMENT.match(line)]
    if beats.is_rdann(sample):
        return beats.rdann_channels(lines_of(path, encoding), options)
    delimiter, notes = (
        (options.delimiter, ()) if options.delimiter else delimiters.detect(sample, options.decimal)
    )
    above = [
        line
        for line in itertools.takewhile(lambda line: line not in sample[:1], top)
        if line.strip()
    ]
    comment = (
        [cell.strip() for cell in split(above[-1].lstrip("#%/ "), delimiter)] if above else None
    )
    rows = table.Table(
        lambda: _rows(lines_of(path, encoding), delimiter, options.header),
        None if delimiter == ";" else ".", delimiter == SPACES, comment, notes,
    )  # fmt: skip
    return table.channels(rows, options)
