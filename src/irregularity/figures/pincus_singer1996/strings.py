"""Layouts for short strings: Chaitin's example, the N-random strings and the 6 × 6 array."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from irregularity import binary
from irregularity.binary.strings import as_strings, codes_to_text
from irregularity.experiments import pincus_singer1996 as paper
from irregularity.explorers.pincus_singer1996 import strings_figures as drawing
from irregularity.figures.pincus_singer1996.bars import draw_paired_bars
from irregularity.figures.specs import PaperTable
from irregularity.plots import captions, theme
from irregularity.plots.layout import Tab
from irregularity.plots.panel import Panel
from irregularity.plots.table import Table

TILE_HEIGHT = 26  # pixels for a row of letters
MAX_LETTERS = 40  # more would be illegible in one column of a journal
PAIRS = ["00", "01", "10", "11"]


def _tiles_panel(rows: int = 1) -> Panel:
    return Panel("", "", "", height=22 + TILE_HEIGHT * rows, legend_rows=0)


def regular_string(_seed: int, _simulated: bool) -> dict[str, Any]:
    """Compute the profile of Chaitin's string A."""
    return {"regular": paper.profile(paper.CHAITIN_A)}


def chaitin(regular: xr.Dataset, profile: xr.Dataset) -> Tab:
    """Contrast Chaitin's two strings by their block counts and their ApEn."""
    profiles = {"string A": regular, "string B": profile}
    rows = []
    for name, result in profiles.items():
        tiles = _tiles_panel()
        drawing.draw_string(tiles, result)
        tiles.label(name.replace("string", "String"))
        rows.append([tiles, tiles])
    blocks = Panel("Blocks of length 2", "block", "count")
    counts = {name: result["count"].values for name, result in profiles.items()}
    draw_paired_bars(blocks, profile["block"].values.tolist(), counts, 0)
    forms = Panel("Approximate entropy at m = 1", "form of ApEn", "ApEn (nats)")
    entropies = {name: result["apen"].sel(m=1).values for name, result in profiles.items()}
    draw_paired_bars(forms, profile["form"].values.tolist(), entropies, 3)
    return Tab("", *rows, [blocks, forms])


def string_profile(profile: xr.Dataset) -> Tab:
    """Draw one string above its block counts and its ApEn at each order."""
    tiles, blocks = _tiles_panel(), Panel("", "", "")
    drawing.draw_string(tiles, profile, MAX_LETTERS)
    drawing.draw_block_counts(blocks, profile)
    forms = Panel("Approximate entropy at each order", "order m", "ApEn (nats)", legend_rows=2)
    orders = profile["m"].values
    for index, form in enumerate(profile["form"].values):
        colour, values = theme.COLOURS[index], profile["apen"].values[index]
        forms.line(orders, values, None, colour, line_width=1)
        forms.dots(orders, values, form, colour, marker=theme.MARKERS[index], fill_color=None)
    forms.line(orders, profile["highest"], "highest possible", theme.GREY, line_dash="dashed")
    forms.ticks("x", orders)
    return Tab("", [tiles, tiles], [blocks, forms])


def coin_comparison(verdict: xr.Dataset) -> Tab:
    """Draw how often a string is more irregular than a fair coin's."""
    panel = Panel("", "", "")
    drawing.draw_verdict(panel, verdict)
    return Tab("", [panel])


def generators(strings: xr.Dataset) -> Tab:
    """Draw the first generators of the N-random strings."""
    panel = _tiles_panel(int(np.clip(strings.sizes["generator"], 1, drawing.MAX_ROWS)))
    drawing.draw_generators(panel, strings)
    return Tab("", [panel])


def fractions(census: xr.Dataset) -> Tab:
    """Draw the fraction of the strings that are N-random, against N."""
    panel = drawing.census_panel()
    drawing.draw_census(panel, census)
    panel.ticks("x", census["N"].values[::2])
    return Tab("", [panel])


def maximal(strings: xr.Dataset, census: xr.Dataset) -> Tab:
    """Draw the generators of one length beside the fractions at every length."""
    return Tab("", generators(strings).panels + fractions(census).panels)


def prefix_counts(prefixes: xr.Dataset) -> Tab:
    """Draw the number of strings of which every prefix is N-random."""
    panel = Panel("", "", "", height=240, legend_rows=0)
    drawing.draw_prefixes(panel, prefixes)
    return Tab("", [panel])


def array_lines(_seed: int, _simulated: bool) -> dict[str, Any]:
    """Measure each row and each column of the paper's 6 × 6 array."""
    array = as_strings(paper.ARRAY, 2)
    lines = np.vstack([array, array.T])
    names = [f"{kind} {number}" for kind in ("row", "column") for number in range(1, 7)]
    maximal_lines = binary.maximally_irregular(6).tolist()
    values = {
        "bits": ("line", [codes_to_text(line, 2) for line in lines]),
        "count": (("line", "block"), [binary.block_counts(line, 2).values for line in lines]),
        "apen": (("line", "m"), [binary.apen(line, [0, 1]).values for line in lines]),
        "maximal": ("line", [line in maximal_lines for line in lines.tolist()]),
    }
    return {"lines": xr.Dataset(values, {"line": names, "block": PAIRS, "m": [0, 1]})}


def array_table(lines: xr.Dataset) -> PaperTable:
    """Tabulate the result of `array_lines`."""
    values = pd.DataFrame(
        {"line": lines["line"].values, "bits": lines["bits"].values}
        | {f"count_{pair}": lines["count"].sel(block=pair).values for pair in PAIRS}
        | {f"apen_m{m}": lines["apen"].sel(m=m).values for m in (0, 1)}
        | {"is_6_random": lines["maximal"].values}
    )
    rows = [
        [
            name.replace("column", "col."),
            bits,
            *map(str, counts),
            captions.number(order_0),
            captions.number(order_1),
            "yes" if is_maximal else "no",
        ]
        for name, bits, *counts, order_0, order_1, is_maximal in values.itertuples(index=False)
    ]
    headings = ["", "bits", *PAIRS, "m = 0", "m = 1", "6-random"]
    groups = ["", "", *["block counts"] * 4, *["ApEn (nats)"] * 2, ""]
    return PaperTable(values, Table(headings, rows, groups))
