"""The ride and the settings for each figure on cycling power, shared with the scorecard.

Each ride was matched to its figure by protocol and length, and these settings were fixed before
any entropy was computed on it. They are the paper's wherever it states them: SAX with 8 symbols,
the windows of Figs. 12 and 13, and the error model of section 4. It never states m. Where it
states no window, we use its shortest for that kind of ride: 201 in the laboratory, and 401 on the
road. Windows count samples, which are 1 s apart here and about 1.26 s apart in the paper.
"""

from typing import Any, NamedTuple

NOISE = 0.025  # The relative error of the power meter in Eq. 25.
REPLICATES = 250


class FigureSettings(NamedTuple):
    """The ride, as `datasets.cycling_power` names it, and the settings of control entropy."""

    ride: str
    windows: tuple[int, ...]
    symbols: int = 8
    m: int = 2
    step: int = 10

    def keywords(self) -> dict[str, Any]:
        """Return the keyword arguments for `track` or `error_bands`."""
        window = list(self.windows) if len(self.windows) > 1 else self.windows[0]
        return {"window": window, "m": self.m, "symbols": self.symbols, "step": self.step}


FIGURE_2 = FigureSettings("hard", (401,))  # `partition_study` chooses its own step.
FIGURE_5 = FigureSettings("graded", (201,))
FIGURE_11 = FigureSettings("hard", (401,))
FIGURE_12 = FigureSettings("intervals", (201, 401, 801, 1601, 3201))
FIGURE_13 = FigureSettings("long", (401, 801, 1601, 3201, 6401, 12_801))
