"""The table and the figure of the four-letter source of Jones 2008."""

from itertools import product
from typing import Any

import numpy as np
import xarray as xr

from irregularity import signals
from irregularity.experiments.jones2008 import four_letter_matrix
from irregularity.experiments.labels import simulation_attrs
from irregularity.explorers.jones2008.sources_figures import MAX_BITS, FourLetterFigure
from irregularity.figures.specs import PaperTable
from irregularity.plots.layout import Tab
from irregularity.plots.table import Table

LETTERS = list("ABCD")
D = 0.2
LENGTH = 50_000
FORMULAS = {-1: "1/4 − d", 0: "1/4", 1: "1/4 + d"}  # by the sign of the difference from 1/4


def count_transitions(seed: int, _simulated: bool) -> dict[str, Any]:
    """Simulate the source, and count the letters that follow each pair."""
    matrix = four_letter_matrix(D)
    string = signals.markov_chain(LENGTH, matrix, seed).values
    triples = 16 * string[:-2] + 4 * string[1:-1] + string[2:]
    dims = ("context", "letter")
    transitions = xr.Dataset(
        {
            "probability": (dims, matrix),
            "count": (dims, np.bincount(triples, minlength=matrix.size).reshape(matrix.shape)),
        },
        {"context": ["".join(pair) for pair in product(LETTERS, repeat=2)], "letter": LETTERS},
        simulation_attrs(f"{LENGTH:,} letters", seed, d=D),
    )
    return {"transitions": transitions}


def table(transitions: xr.Dataset) -> PaperTable:
    """Return the transition matrix beside the simulated frequencies."""
    counts = transitions["count"]
    signs = np.sign(transitions["probability"].values - 0.25)
    is_uniform = ~signs.any(axis=1)
    contexts = transitions["context"].values
    selections = {str(context): contexts == context for context in contexts[~is_uniform]}
    rows = []
    for name, selected in (selections | {"others": is_uniform}).items():
        pooled = counts.values[selected].sum(axis=0)
        formulas = [FORMULAS[sign] for sign in signs[selected][0]]
        rows.append([name, *formulas, *(f"{value:.3f}" for value in pooled / pooled.sum())])
    groups = ["", *["Probability of the next letter"] * 4]
    groups += [f"Simulated frequency at d = {transitions.d}"] * 4
    values = transitions.assign(frequency=counts / counts.sum("letter")).to_dataframe()
    text = Table(["Last two letters", *LETTERS, *LETTERS], rows, groups)
    return PaperTable(values.reset_index(), text)


def information(source: xr.Dataset) -> Tab:
    """Draw the information in pairs of letters and in longer contexts, on one scale."""
    figure = FourLetterFigure()
    figure.draw(source)
    # The bias of a short string can exceed the explorer's fixed range.
    highest = max(MAX_BITS, float(source["rH"].max()), float(source["information"].max()))
    for panel in figure.tabs[0].panels:
        panel.y.limit(-0.04 * highest, 1.04 * highest)
    return figure.tabs[0]
