"""The panels of Fig. 2 of Jones 2008: vector quantisation, and the cohorts across scales."""

from typing import Any

import numpy as np
import xarray as xr

from irregularity.explorers.jones2008 import scales_figures, scenes, sources_figures
from irregularity.explorers.jones2008.scales_figures import CohortLook
from irregularity.measures.multiscale_markov import multiscale_markov
from irregularity.plots import theme
from irregularity.plots.layout import Tab
from irregularity.plots.panel import Panel
from irregularity.series.coarsening import coarsen

EXAMPLE_LEVELS = (1, 3)
EXAMPLE_SAMPLES = 48
INTERVAL_LABEL = "detrended interval (ms)"
# Black, grey, white and hatched bars, as in the paper.
PAPER_LOOKS = tuple(
    CohortLook(
        {"line_color": theme.INK} | fill,
        {"color": theme.GREY, "fill_color": "white", "line_width": 0.7},
    )
    for fill in (
        {"color": theme.INK},
        {"color": "#B4B4B4"},
        {"color": "white"},
        {"color": "white", **theme.HATCH},
    )
)


def quantise_example(seed: int, simulated: bool) -> dict[str, Any]:
    """Fit motifs and Markov sources to one healthy record, and code its first beats with them."""
    x = scenes.clean_sinus_rhythm(simulated)
    fit = multiscale_markov(x, levels=EXAMPLE_LEVELS, seed=seed)
    return {"excerpt": x[:EXAMPLE_SAMPLES], "fit": fit}


def _quantisation_row(excerpt: xr.DataArray, fit: xr.Dataset, level: int) -> list[Panel]:
    size = 2**level
    motifs = fit["motif"].sel(level=level).values[:, :size]
    codes = coarsen(excerpt, size, motifs)["string"].values
    series = Panel("", "", "", height=180)
    starts = np.arange(len(codes)) * size - 0.5
    series.strips(starts[::2], starts[::2] + size, None, "#EEEEEE")
    sources_figures.draw_rebuilt(series, excerpt, motifs, codes, len(excerpt))
    low, high = float(excerpt.min()), float(excerpt.max())
    series.text(starts + size / 2, high + 0.25 * (high - low), [f"{code:.0f}" for code in codes])
    series.y.limit(low - 0.25 * (high - low), high + 0.4 * (high - low))
    series.x.limit(-0.5, len(excerpt) - 0.5)
    series.label(f"Vector quantisation at level {level}", "beat", INTERVAL_LABEL)
    source = Panel("", "", "", height=130, zoom=None, legend_rows=0)
    matrix = fit["source"].sel(level=level).values
    sources_figures.draw_source(source, source.add_colour_bar(theme.GREYS), matrix)
    source.label(f"Source at level {level}")
    for axis in ("x", "y"):
        source.ticks(axis, range(0, len(matrix), 3))
    return [series, source]


def _cohort_panel(cohorts: xr.Dataset) -> Panel:
    panel = Panel("", "", "", height=440)
    scales_figures.draw_cohort_gains(panel, cohorts, PAPER_LOOKS)
    return panel


def figure2(cohorts: xr.Dataset, excerpt: xr.DataArray, fit: xr.Dataset) -> Tab:
    """Draw the vector quantisation of one record above the cohorts."""
    rows = [_quantisation_row(excerpt, fit, level) for level in fit["level"].values]
    return Tab("", *rows, [_cohort_panel(cohorts)] * 2, widths=(7, 2))


def both_measures(cohorts: xr.Dataset) -> Tab:
    """Draw the cohorts' rH above their multiscale entropy."""
    entropy = Panel("", "", "", height=300)
    scales_figures.draw_cohort_entropies(entropy, cohorts)
    return Tab("", [_cohort_panel(cohorts)], [entropy])


def motifs(figure: sources_figures.MotifFigure) -> Tab:
    """Put the rebuilt series above the motifs and their transition matrix."""
    (series,), (shapes, source) = (tab.panels for tab in figure.tabs)
    series.label(f"{series.title} and its reconstruction", "beat", INTERVAL_LABEL)
    series.height = 260
    shapes.label(y=INTERVAL_LABEL)
    return Tab("", [series, series], [shapes, source])
