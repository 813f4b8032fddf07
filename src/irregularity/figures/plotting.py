"""`ir.plot`, which draws an experiment's result as its paper does, and any other generically."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, Literal

import xarray as xr

from irregularity.plots.automatic import bokeh_page, charts, generic_page, page
from irregularity.plots.layout import Page, checked_size
from irregularity.runtime import checks

# Of the experiments, only the applications record the format of their results, as measures do.
APPLICATION_DIMS = frozenset({"record", "group", "shift"})


def _may_be_experiment(result: Any) -> bool:
    """Return whether it is worth importing the papers' layouts, which is slow, for a result."""
    if not isinstance(result, xr.Dataset):
        return False
    if "irregularity_format" in result.attrs:
        return not APPLICATION_DIMS.isdisjoint(result.dims)
    is_recording = all(
        values.dims == ("time",) and charts.is_signal(values) for values in result.values()
    )
    return not is_recording


def _experiment_page(result: xr.Dataset) -> Page | None:
    """Return the figure of the experiment that produced a result, if it has one."""
    from irregularity.figures.experiment_layouts import result_layouts

    for layout in result_layouts():
        if not layout.matches(result):
            continue
        try:
            tab = layout.layout(result.compute())
        except (LookupError, AttributeError, TypeError, ValueError):
            continue  # a selection has removed a label or an attribute that the layout needs
        for panel in tab.panels:
            panel.finish()
        heading = page.heading(layout.heading, result.attrs)
        return Page(tab, heading, footnote=page.footnote(result.attrs), is_lettered=True)
    return None


@checks.explain_keywords
def plot(
    result: Any,
    *,
    kind: Literal["auto", "lines", "map"] = "auto",
    backend: Literal["bokeh", "matplotlib"] = "bokeh",
    ax: Any = None,
    title: str | None = None,
    figsize: tuple[float, float | None] | None = None,
) -> Any:
    """Plot any result, signal or recording, choosing the chart from its dimensions.

    Parameters
    ----------
    result : DataArray, Dataset, DataFrame, Series, array_like, str or float
        What to plot: the result of a measure, `sweep`, `surrogate_test`, `tabulate`,
        `compare_groups`, `sweep_groups` or an experiment, a time series, or a string of symbols.
        If it is backed by dask, only the part that is drawn is computed.
    kind : {"auto", "lines", "map"}, default "auto"
        How to draw values that have two dimensions: as one line per row, or as a heat map.
        "auto" draws lines if there are few rows, and a heat map otherwise. It also draws the
        result of an experiment as the figure of its paper.
    backend : {"bokeh", "matplotlib"}, default "bokeh"
        The library that draws. bokeh's figures are interactive, and matplotlib's are for print.
        With matplotlib, the figure follows the current ``rcParams``, such as those of the styles
        "irregularity.journal" and "irregularity.slide".
    ax : matplotlib.axes.Axes or sequence of Axes, optional
        The axes to draw on, one for each panel. Passing them selects matplotlib.
    title : str, optional
        Replaces the heading, or removes it if it is "". The footnote still credits the data, or
        says that they are simulated.
    figsize : tuple of float, optional
        The width and the height in inches, of 96 pixels each in bokeh. A height of None is chosen
        to suit the content. By default, bokeh's figures are 800 pixels wide, and matplotlib's have
        the size in ``rcParams``, or are taller if their panels need that.

    Returns
    -------
    bokeh.plotting.figure, bokeh.models.GridPlot or matplotlib.figure.Figure
        With bokeh, a figure, or a grid if there are several panels. Each panel has the name
        "panel", so ``figure.select({"name": "panel"})`` finds them. A notebook displays it without
        a network connection or ``output_notebook()``, and ``bokeh.io.save`` writes it to a file.
        With matplotlib, the figure of `ax`, or a new one that pyplot does not manage. Its
        ``savefig`` method writes a file.

    Raises
    ------
    ValueError
        If `result` is empty or is of a type that cannot be plotted, if `ax` does not have one axes
        for each panel, or if both `ax` and `figsize` are passed.

    See Also
    --------
    paper_figure : Draw a figure of one of the papers.
    explore : Vary the settings of a measure interactively.
    sweep : Compute several measures over a grid of settings.

    Notes
    -----
    Infinite and undefined values are shown by markers. At most six panels are drawn, and a
    footnote says what is left out. To choose what is drawn, select it first with
    ``result["name"]`` or ``result.sel(...)``. Text is never read as mathematics.

    Examples
    --------
    >>> import irregularity as ir
    >>> figure = ir.plot(ir.apen(ir.signals.mix(1000, 0.3), r_sd=[0.1, 0.2, 0.4]))
    >>> figure.title.text, figure.xaxis.axis_label
    ('Approximate entropy: MIX(0.3) (simulated)', 'tolerance r (SD)')
    >>> figure = ir.plot("0110 1100", backend="matplotlib", figsize=(4, 2))
    >>> figure.get_size_inches().tolist()
    [4.0, 2.0]
    """
    checks.one_of("kind", kind, ("auto", "lines", "map"))
    checks.one_of("backend", backend, ("bokeh", "matplotlib"))
    if title is not None and not isinstance(title, str):
        raise ValueError(f"`title={title!r}` is not text. Pass a string, or '' for no heading.")
    if ax is not None and figsize is not None:
        raise ValueError("`figsize` cannot resize the figure of `ax`. Pass only one of them.")
    size = None if figsize is None else checked_size(figsize)
    drawn = _experiment_page(result) if kind == "auto" and _may_be_experiment(result) else None
    drawn = drawn or generic_page(result, kind)
    if title is not None:
        drawn = replace(drawn, heading=title)
    if ax is None and backend == "bokeh":
        return bokeh_page.draw_page(drawn, size)
    from irregularity.plots.printing import figure as printing  # loads matplotlib

    return printing.draw_page(drawn, size) if ax is None else printing.draw_page_on(drawn, ax)
