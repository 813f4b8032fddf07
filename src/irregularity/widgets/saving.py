"""`Explorer.save`, which writes the figure as an image or as a page with working controls."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

from irregularity.io import atomic
from irregularity.runtime import checks
from irregularity.widgets import image_export
from irregularity.widgets.html_export import saved_page, value_grid
from irregularity.widgets.html_export.precompute import ExportSource
from irregularity.widgets.image_export import DEFAULT_STYLE, Snapshot

PAGE_FORMATS = ("html", "htm")


def _reject(file: Path, formats: str, **arguments: Any) -> None:
    """Raise an error if any of these arguments, which only ``formats`` take, has been passed."""
    for name, value in arguments.items():
        is_default = value == DEFAULT_STYLE if name == "style" else value is None
        if not is_default:
            raise ValueError(
                f"`{name}` applies only to {formats} files, but the file is named {file.name!r}. "
                "Leave it out, or change the suffix of `path`."
            )


class Saving:
    """The part of an explorer that exports its figure. It never changes the live figure."""

    def _export_source(self) -> ExportSource:
        """Wait for any update, and return what is needed to export the figure as a page."""
        raise NotImplementedError

    def _current_view(self) -> tuple[Snapshot, int]:
        """Wait for any update, and return it with the position of the tab that is showing."""
        raise NotImplementedError

    def save(
        self,
        path: str | os.PathLike[str],
        controls: value_grid.ControlSelection = None,
        *,
        seconds: float | None = None,
        tab: str | int | None = None,
        figsize: tuple[float, float | None] | None = None,
        dpi: float | None = None,
        style: Any = DEFAULT_STYLE,
    ) -> Path:
        """Save the figure as PDF, SVG or PNG, or as an HTML page whose controls work.

        An image shows one tab at the controls' current values, without the marks that only show
        those values. It is drawn with matplotlib, and needs no browser.

        An HTML page needs neither Python nor a network, because the figure is computed in advance
        for a grid of the controls' values. The page opens at their current values. It contains
        all the plotted data, including the series itself.

        Parameters
        ----------
        path : str or path-like
            The file to write, whose name must end in ``.pdf``, ``.svg``, ``.png`` or ``.html``.
            An existing file is replaced.
        controls : list of str or dict, optional
            For a page, the names of the sliders and menus that can move, the most important
            first, or a dict that maps each name to a list of its values. By default, they are
            the controls that are not under "More controls". Unless its values are listed, a
            slider keeps all of them, or at least 21. The other controls are shown as fixed.
        seconds : float, optional
            For a page, the approximate limit on processor time. The first control is always
            computed in full. The default is 30 seconds, or no limit if `controls` is given.
        tab : str or int, optional
            For an image, the title of a tab, or its position from 0. The default is the tab that
            is showing, or the first if the explorer is not displayed.
        figsize : tuple of float, optional
            For an image, the width and the height in inches. A height of None is chosen to suit
            the content, and panels that do not fit side by side are stacked. In the journal style
            the default width is 7.09 inches (180 mm), and one column is 3.35 inches (85 mm). In
            any other style the default is that style's own size.
        dpi : float, optional
            The resolution of a PNG, and of any dense data that are rasterised in a PDF or SVG, in
            dots per inch. The default is that of the style, which is 300 for the journal style.
        style : str, dict, list or None, default "irregularity.journal"
            For an image, a matplotlib style, such as "irregularity.slide". None uses the current
            ``rcParams``. The style applies to this file only.

        Returns
        -------
        pathlib.Path
            The path of the file.

        Raises
        ------
        ValueError
            If `path` has another suffix, or an argument is invalid or does not apply to the
            format. Also if an image is requested when the last update has failed.
        OSError
            If the file cannot be written.

        Warns
        -----
        ReliabilityWarning
            If the first control alone makes a page larger than the limit of 6 MB.

        Notes
        -----
        If the combinations of values do not all fit in 6 MB or in the time limit, the later
        controls move in fewer combinations or are fixed, and the page says so.
        """
        file = Path(path).expanduser()
        file_format = file.suffix.lower().removeprefix(".")
        if file_format not in (*image_export.FORMATS, *PAGE_FORMATS):
            raise ValueError(
                f"`path` must end in .pdf, .svg, .png or .html, but its name is {file.name!r}."
            )
        if file.is_dir() or not atomic.can_write_beside(file):
            raise OSError(
                f"{file} cannot be written. Choose a file in a folder that you can write to."
            )
        if file_format in PAGE_FORMATS:
            _reject(file, "PDF, SVG and PNG", tab=tab, figsize=figsize, dpi=dpi, style=style)
            content = self._as_page(controls, seconds)
        else:
            _reject(file, "HTML", controls=controls, seconds=seconds)
            content = self._as_image(file_format, tab, figsize=figsize, dpi=dpi, style=style)
        with atomic.atomic_write(file, rescue=True) as output:
            output.write(content)
        return file

    def _as_page(
        self, controls: value_grid.ControlSelection = None, seconds: float | None = None
    ) -> bytes:
        if seconds is not None:
            checks.non_negative("seconds", seconds)
        packs = saved_page.precompute_figure(self._export_source(), controls, seconds)
        return saved_page.page(packs).encode()

    def _as_image(self, file_format: str, tab: str | int | None = None, **options: Any) -> bytes:
        snapshot, shown_tab = self._current_view()
        position = shown_tab if tab is None else image_export.tab_position(snapshot.figure, tab)
        return image_export.encode(snapshot.page(position), file_format, **options)
