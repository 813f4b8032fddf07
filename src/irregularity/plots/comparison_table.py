"""The result of `compare_groups` as an HTML table."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from irregularity.plots import captions, group_panels
from irregularity.plots.study_values import SIGNIFICANCE_LEVEL, comparison_rows, quantity_attrs
from irregularity.study import rank_tests

MAX_ROWS = 1000
NAMES_WIDTH = 380  # pixels; longer names would push the effect and the p-values out of view
SHORT_METHODS = {rank_tests.NORMAL: "normal", rank_tests.CHI_SQUARED: "chi-squared"}
# A long table scrolls under its headings.
STYLE = (
    "<style>.irregularity-comparison > div {max-height: 22em; overflow-y: auto} "
    ".irregularity-comparison th {position: sticky; top: 0; "
    "background: var(--jp-layout-color0, white)}</style>"
)


def _pvalue_text(pvalue: float) -> str:
    return group_panels.format_pvalue(pvalue).removeprefix("p = ")


def _cells(row: Mapping[str, Any], label: str, names: Mapping[str, str]) -> list[str]:
    cells = [label, row["channel"]] if row["channel"] else [label]
    if row["pair"]:
        cells.append(" vs ".join(names[name] for name in row["pair"]))
    for name in names:
        median = f"{row[f'median_{name}']:.4g}".replace("nan", "none")
        cells.append(median if name in (row["pair"] or names) else "")
    cells += [
        group_panels.shorten_contrast(row["contrast"], names),
        group_panels.format_effect(row["effect"], row["low"], row["high"]),
        _pvalue_text(row["pvalue"]),
    ]
    if "pvalue_adjusted" in row:
        text = _pvalue_text(row["pvalue_adjusted"])
        cells.append(captions.bold(text) if row["pvalue_adjusted"] <= SIGNIFICANCE_LEVEL else text)
    _, method = rank_tests.split_label(row["test"])
    return [*cells, SHORT_METHODS.get(method, method)]


def comparison_table(comparison: pd.DataFrame) -> captions.Html:
    """Format a comparison as an HTML table, followed by a note on the adjustment."""
    design = comparison.attrs["comparison"]
    names = group_panels.short_names([str(group) for group in design["groups"]], NAMES_WIDTH)
    rows = comparison_rows(comparison)
    headings = ["", "channel"] if rows[0]["channel"] else [""]
    if rows[0]["pair"]:
        headings.append("pair")
    headings += [
        *(f"median, {name}" for name in names.values()),
        "contrast",
        f"its probability ({100 * design['level']:g}% interval)",
        f"p, {rank_tests.split_label(rows[0]['test'])[0]}",
    ]
    notes = [group_panels.letter_key(names), design.get("adjustment", "")]
    if "pvalue_adjusted" in comparison:
        headings.append("adjusted p")
        count = sum(row["pvalue_adjusted"] <= SIGNIFICANCE_LEVEL for row in rows)
        notes.append(
            f"Bold marks adjusted p ≤ {SIGNIFICANCE_LEVEL}, in {count:,} of {len(rows):,} rows."
        )
    if len(rows) > MAX_ROWS:
        notes.append(f"Of {len(rows):,} rows, the {MAX_ROWS:,} with the smallest p are shown.")
        smallest = np.argsort([row["pvalue"] for row in rows], kind="stable")[:MAX_ROWS]
        rows = [rows[index] for index in sorted(smallest)]
    table = captions.table(
        [*headings, "method"],
        [
            _cells(row, quantity_attrs(comparison.attrs, row["measure"])["long_name"], names)
            for row in rows
        ],
    )
    return captions.join(
        captions.Html(f'{STYLE}<div class="irregularity-comparison">{table}</div>'),
        captions.note(" ".join(filter(None, notes))),
    )
