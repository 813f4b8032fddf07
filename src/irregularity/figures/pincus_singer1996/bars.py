"""Bars that compare two strings or arrays, and that can be told apart in greyscale."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from irregularity.plots import captions, theme
from irregularity.plots.panel import Panel

BAR_WIDTH = 0.42


def draw_paired_bars(
    panel: Panel, categories: Sequence[str], pair: Mapping[str, NDArray], places: int
) -> None:
    """Draw two bars for each category, with their values above them to ``places`` decimals."""
    positions = np.arange(len(categories))
    for (name, values), side, colour in zip(
        pair.items(), (-1, 1), (theme.SKY, theme.BLUE), strict=True
    ):
        x = positions + side * BAR_WIDTH / 2
        panel.bars(x, values, name, colour, BAR_WIDTH)
        # Adding 0 turns a negative zero into a plain one.
        texts = [captions.number(value + 0, places) for value in values.round(places)]
        panel.text(
            x, values.clip(0), texts, text_baseline="bottom", y_offset=-2, text_font_size="11px"
        )
    panel.ticks("x", positions, categories)
    panel.axes["x"].has_grid = False
    panel.y.limit(0, 1.15 * max(values.max() for values in pair.values()))
