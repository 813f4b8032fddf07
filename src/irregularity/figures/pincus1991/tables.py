"""Table 1 of Pincus 1991, as a table and as a chart."""

import pandas as pd
import xarray as xr

from irregularity.experiments.pincus1991.systems import NOISE
from irregularity.explorers.pincus1991.table_figures import draw_comparison, table_text
from irregularity.figures.specs import PaperTable
from irregularity.plots.layout import Tab
from irregularity.plots.panel import Panel

COLUMN_NAMES = {"published": "printed", "mean": "our_mean", "sd": "our_sd", "agrees": "agrees"}


def table1(table: xr.Dataset) -> PaperTable:
    """Return Table 1, whose tidy form has one row for each printed value."""
    moment_names = {f"moment_{name}": column for name, column in COLUMN_NAMES.items()}
    moments = table[list(moment_names)].rename(moment_names).to_dataframe().reset_index()
    moments = moments.assign(quantity=moments["moment"], N=table["N"].values[-1])
    entropies = table[list(COLUMN_NAMES)].rename(COLUMN_NAMES).to_dataframe().reset_index()
    values = pd.concat([moments, entropies.assign(quantity="apen")], ignore_index=True)
    values["noise_sd"] = values["system"].map(NOISE)
    columns = ["system", "R", "noise_sd", "quantity", "r", "N", *COLUMN_NAMES.values()]
    return PaperTable(values[columns], table_text(table))


def chart(table: xr.Dataset) -> Tab:
    """Plot the printed ApEn over ours, with a panel for each series length."""
    rows = []
    for length in table["N"].values:
        panel = Panel("", "", "", height=240)
        draw_comparison(panel, table, length)
        rows.append([panel])
    return Tab("", *rows)
