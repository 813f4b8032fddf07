"""Layouts for coupled maps, generators, card shuffles, Latin squares and test power."""

from typing import Any

import numpy as np
import xarray as xr

from irregularity.experiments import pincus_singer1996 as paper
from irregularity.experiments.pincus_singer1996.applications import FLAWS
from irregularity.explorers.pincus_singer1996 import applications_figures as drawing
from irregularity.figures.pincus_singer1996.bars import draw_paired_bars
from irregularity.plots import theme
from irregularity.plots.figure import Figure
from irregularity.plots.layout import Tab
from irregularity.plots.panel import Panel

FLAW_TITLES = ("Repeats the last bit", "Repeats the bit before last", "Favours ones")


def _first_tab(figure: Figure, **results: Any) -> Tab:
    figure.show(**results)
    return figure.tabs[0]


def coupled_maps(pair: xr.Dataset) -> Tab:
    """Draw the maps at the coupling nearest to 0.3, and the cross entropies at each coupling."""
    coupling = float(pair["coupling"].sel(coupling=0.3, method="nearest"))
    return _first_tab(drawing.CouplingFigure(), pair=pair, coupling=coupling)


def sources(graded: xr.Dataset) -> Tab:
    """Draw the deficits of each source's strings."""
    return _first_tab(drawing.SourcesFigure(), graded=graded)


def riffles(decks: xr.Dataset) -> Tab:
    """Draw one deck after two shuffles, and the statistics of all decks."""
    return _first_tab(drawing.RiffleFigure(), decks=decks, riffles=2)


def latin_square(square: xr.Dataset) -> Tab:
    """Draw one Latin square and its ApEn."""
    return _first_tab(drawing.SquareFigure(), square=square)


def cyclic_square(_seed: int, _simulated: bool) -> dict[str, Any]:
    """Compute the cyclic square, from which the shuffled one is made."""
    return {"cyclic": paper.latin_square(kind="cyclic")}


def two_squares(cyclic: xr.Dataset, square: xr.Dataset) -> Tab:
    """Contrast a cyclic and a shuffled Latin square."""
    squares = {"cyclic": cyclic, "shuffled": square}
    tiles = [Panel("", "", "", height=220, legend_rows=0, equal_aspect=True) for _ in squares]
    for panel, result in zip(tiles, squares.values(), strict=True):
        drawing.draw_square(panel, result)
    bars = Panel("Approximate entropy in each direction", "direction", "ApEn(1) (nats)")
    entropies = {name: result["apen"].values for name, result in squares.items()}
    draw_paired_bars(bars, drawing.direction_labels(square), entropies, 2)
    size = square.sizes["row"]
    bars.horizontal_line(np.log(size), f"maximum, ln {size}", theme.GREY)
    bars.y.limit(0, 1.05 * np.log(size))
    return Tab("", [*tiles, bars], widths=(3, 3, 5))


def one_flaw(power: xr.Dataset) -> Tab:
    """Draw the power of both tests against one flaw."""
    panel = Panel("", "", "")
    drawing.draw_power(panel, power)
    return Tab("", [panel])


def other_flaws(seed: int, _simulated: bool) -> dict[str, Any]:
    """Simulate the two flaws that the explorer does not start with."""
    return {
        "last_bit": paper.power(flaw=FLAWS[0], seed=seed),
        "more_ones": paper.power(flaw=FLAWS[2], seed=seed),
    }


def three_flaws(last_bit: xr.Dataset, power: xr.Dataset, more_ones: xr.Dataset) -> Tab:
    """Draw the power of both tests against each flaw."""
    panels = [one_flaw(result).panels[0] for result in (last_bit, power, more_ones)]
    for panel, title, event in zip(panels, FLAW_TITLES, ("repeat", "repeat", "1"), strict=True):
        panel.label(title, f"probability of a {event}")
    return Tab("", panels)
