"""Drawing an explorer's current view with matplotlib, as a PDF, SVG or PNG file."""

from dataclasses import dataclass
from typing import Any

from irregularity.plots.figure import Figure
from irregularity.plots.layout import Page
from irregularity.runtime import checks
from irregularity.widgets.controls import Values
from irregularity.widgets.scene import Drawn

FORMATS = ("pdf", "svg", "png")
DEFAULT_STYLE = "irregularity.journal"
DPI_LIMITS = (10, 2400)


@dataclass(frozen=True)
class Snapshot:
    """A complete update of an explorer, which can be drawn again while its controls move on."""

    figure: Figure
    values: Values
    drawn: Drawn

    def page(self, tab: int) -> Page:
        """Draw a tab on a clone of the figure, whose ranges fit these results and no others."""
        figure = self.figure.clone()
        figure.show(**self.drawn.results, **self.drawn.view)
        return figure.page(tab)


def tab_position(figure: Figure, tab: str | int) -> int:
    """Return the position of the tab that has this title or position."""
    titles = [candidate.title for candidate in figure.tabs]
    if not isinstance(tab, str):
        return checks.integer_between("tab", tab, 0, len(titles) - 1)
    if len(titles) == 1:
        raise ValueError(f"`tab={tab!r}` does not apply, as this figure has no tabs. Leave it out.")
    return titles.index(checks.one_of("tab", tab, titles))


def encode(
    page: Page,
    file_format: str,
    figsize: tuple[float, float | None] | None = None,
    dpi: float | None = None,
    style: Any = DEFAULT_STYLE,
) -> bytes:
    """Return a page as a file. The arguments are those of `Explorer.save`."""
    from irregularity.plots.printing import files  # matplotlib is slow to import
    from irregularity.plots.printing.figure import draw_page

    if dpi is not None:
        dpi = checks.between("dpi", dpi, *DPI_LIMITS)
    if figsize is None and style == files.JOURNAL_STYLE:
        figsize = (files.PAGE_WIDTH, None)
    with files.styled(style):
        return files.encode(draw_page(page, figsize), file_format, dpi)
