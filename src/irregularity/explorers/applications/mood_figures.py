"""The figure of mood ratings, compared with shuffled ratings and with neuroticism."""

import xarray as xr

from irregularity.datasets.applications import ROWS_PER_DAY
from irregularity.experiments.claims import rank_correlation
from irregularity.explorers.applications.figure_parts import (
    APEN_KEY,
    ThreePanels,
    draw_rings,
    finding_caption,
    raw_panel,
    result_panel,
)
from irregularity.plots import captions, theme
from irregularity.plots.panel import Panel


def mood_panels() -> tuple[Panel, Panel]:
    """Make the two panels for `draw_mood_entropies`."""
    return (
        result_panel("ApEn against shuffled ratings", "ApEn (nats)", "shuffled ApEn (nats)", 1),
        result_panel("ApEn against neuroticism", "ApEn (nats)", "neuroticism score"),
    )


def draw_mood_entropies(
    by_shuffled: Panel, by_trait: Panel, measured: xr.Dataset, ringed: str = ""
) -> None:
    """Draw the result of `mood_entropies`, and circle the person named by ``ringed``."""
    apen, shuffled = measured["apen"].values, measured["shuffled"].values
    is_ringed = measured["record"].values == ringed
    ends = [min(apen.min(), shuffled.min()), max(apen.max(), shuffled.max())]
    by_shuffled.line(ends, ends, "equality", theme.GREY, line_width=1, line_dash="dashed", tips=())
    for panel, x in ((by_shuffled, shuffled), (by_trait, measured["neuroticism"].values)):
        panel.dots(x, apen, None, theme.BLUE, size=5, alpha=0.6)
        panel.y.fit(ends)
        draw_rings(panel, x[is_ringed], apen[is_ringed])


class MoodFigure(ThreePanels):
    """One diary, and everyone's ApEn."""

    def __init__(self) -> None:
        super().__init__(raw_panel("day", "rating (1 to 7)"), *mood_panels())
        self.raw.ticks("y", [1, 4, 7])

    def draw(self, diary: xr.Dataset, measured: xr.Dataset, person: str) -> str:
        """Draw a diary, and the result of `mood_entropies`."""
        days, ratings = 1 + diary["time"].values / ROWS_PER_DAY, diary[measured.item].values
        self.raw.line(days, ratings, None, theme.BLUE, line_width=1.2, tips=())
        self.raw.dots(days, ratings, None, theme.BLUE, size=5)
        self.raw.y.limit(0.5, 7.5)
        is_selected = measured["record"].values == person
        title = f"Ratings of “{measured.item}” by person {person}, at ten prompts a day"
        self.raw.label(title if is_selected.any() else f"{title}: too few ratings")
        apen, shuffled = measured["apen"].values, measured["shuffled"].values
        draw_mood_entropies(self.left, self.right, measured, person)
        with_neuroticism, with_sd = (
            captions.number(rank_correlation(apen, measured[name]), 2)
            for name in ("neuroticism", "sd")
        )
        return finding_caption(
            measured,
            f"ApEn is below its shuffled value in {(apen < shuffled).sum()} of {len(apen)} "
            f"people, and significantly so (p ≤ 0.05) in "
            f"{int((measured['pvalue'] <= 0.05).sum())}.",
            f"The rank correlation of ApEn is {with_neuroticism} with neuroticism (a tendency to "
            f"worry), and {with_sd} with the standard deviation of a person's ratings.",
            "Rings mark the person shown on top. Everyone had residual depressive symptoms, so "
            "there is no healthy control group.",
            APEN_KEY,
            "A dot below the dashed line is more regular than the same ratings in random order.",
        )
