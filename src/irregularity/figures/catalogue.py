"""Listing the papers' figures, and drawing one with matplotlib."""

from __future__ import annotations

import importlib
from types import ModuleType
from typing import TYPE_CHECKING, Any

import pandas as pd

from irregularity.experiments import PAPERS
from irregularity.figures.specs import ComputedFigure, PaperFigure
from irregularity.plots.layout import checked_size
from irregularity.plots.printing import files
from irregularity.plots.printing.figure import draw_page
from irregularity.runtime import checks
from irregularity.runtime.docstrings import fill_docstring

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def module(paper: str) -> ModuleType:
    """Return the module that has a paper's ``FIGURES``, ``OMISSIONS`` and ``RESULT_LAYOUTS``."""
    return importlib.import_module(f"{__package__}.{paper}")


def figures_of(paper: str) -> dict[str, PaperFigure]:
    """Return a paper's figures in order, by id."""
    return {f"{paper}-{figure.name}": figure for figure in module(paper).FIGURES}


def all_figures() -> dict[str, PaperFigure]:
    """Return the figures of every paper, by id."""
    return {key: figure for paper in PAPERS for key, figure in figures_of(paper).items()}


def list_figures() -> pd.DataFrame:
    """List the figures and tables that `paper_figure` can draw.

    Returns
    -------
    pandas.DataFrame
        One row for each figure, indexed by its id, such as "bollt2009-figure14". The columns are:

        - ``paper``: the name of the paper's package in `experiments`.
        - ``place``: the figure's number or section in the paper, or "".
        - ``title``: a short description.
        - ``caption``: a caption that describes each panel.
        - ``differences``: how it differs from the original. It is "" for a figure that only
          illustrates the paper's text, and has no original.
        - ``explorer``: the function in `explorers` that is its live version, or "".

    See Also
    --------
    paper_figure : Draw one of the figures.

    Examples
    --------
    >>> import irregularity as ir
    >>> ir.list_figures().loc["bollt2009-figure14", ["place", "explorer"]].tolist()
    ['Fig. 14', 'tent_switch']
    """
    rows = {
        key: {
            "paper": paper,
            "place": figure.place,
            "title": figure.title,
            "caption": figure.caption,
            "differences": figure.differences,
            "explorer": figure.explorer.__name__ if figure.explorer else "",
        }
        for paper in PAPERS
        for key, figure in figures_of(paper).items()
    }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("id")


@checks.explain_keywords
@fill_docstring()
def paper_figure(
    id: str,
    *,
    figsize: tuple[float, float | None] | None = None,
    style: Any = "irregularity.journal",
    seed: int = 0,
    simulated: bool = False,
) -> Figure:
    """Compute a figure or table of one of the papers, and draw it for print with matplotlib.

    Parameters
    ----------
    id : str
        The figure, such as "bollt2009-figure14". `list_figures` has every id, with its caption.
    figsize : tuple of float, optional
        The width and the height in inches. A height of None is chosen to suit the content, and
        panels that do not fit side by side are stacked. In the journal style the default width
        is 7.09 inches (180 mm), and one column is 3.35 inches (85 mm). In any other style the
        default is that style's own size.
    style : str, dict, list or None, default "irregularity.journal"
        A matplotlib style, such as "irregularity.slide". None uses the current ``rcParams``.
        The style applies to this figure only.
    %(seed)s
    simulated : bool, default False
        Whether to draw simulated stand-ins for any recordings, which then need no download. The
        figure is labelled as simulated, and its caption no longer describes its data.

    Returns
    -------
    matplotlib.figure.Figure
        The figure. Its ``savefig`` method writes a file, in which text stays text.

    Raises
    ------
    ValueError
        If there is no figure with that id, or `figsize` or `style` is invalid.
    datasets.UnavailableError
        If the figure needs a recording that is not cached and cannot be downloaded.

    See Also
    --------
    list_figures : The ids, the captions, and what differs from each original.
    plot : Draw any result.

    Examples
    --------
    >>> import irregularity as ir
    >>> figure = ir.paper_figure("bollt2009-figure14", figsize=(6, 4))
    >>> figure.get_size_inches().tolist()
    [6.0, 4.0]
    """
    figures = all_figures()
    spec = figures[checks.one_of("id", id, figures)]
    if figsize is not None:
        checked_size(figsize)  # before the slow part
    elif style == files.JOURNAL_STYLE:
        figsize = (files.PAGE_WIDTH, None)
    page = ComputedFigure(spec, checks.integer("seed", seed, 0), simulated).page()
    with files.styled(style):
        return draw_page(page, figsize)
