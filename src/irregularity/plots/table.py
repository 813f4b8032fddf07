"""A table of formatted values, which can be printed in place of a figure."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby


@dataclass(frozen=True)
class Table:
    """Rows of text under one or two levels of headings.

    The first ``stub_count`` columns name the rows. ``groups`` has an upper heading for each
    column, which neighbouring columns share if it is the same.
    """

    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    groups: Sequence[str] = ()
    stub_count: int = 1
    note: str = ""

    def spans(self, columns: Sequence[int]) -> list[tuple[str, list[int]]]:
        """Return each upper heading with those of ``columns`` that lie under it."""
        groups = self.groups or [""] * len(self.headings)
        return [(group, list(run)) for group, run in groupby(columns, groups.__getitem__)]
