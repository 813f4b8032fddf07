"""The MIX walk, and the tent-map switch."""

import numpy as np
import xarray as xr

from irregularity.plots import captions, theme, traces
from irregularity.plots.figure import Figure
from irregularity.plots.panel import Panel

NAMES = {"sampen": "SE", "control_entropy": "CE"}


def _inside(values: np.ndarray) -> np.ndarray:
    """Mark all but the NaN at the two ends, where the window overhangs."""
    known = ~np.isnan(values)
    return np.logical_or.accumulate(known) & np.logical_or.accumulate(known[::-1])[::-1]


class WalkFigure(Figure):
    """The walk, the p that drives it, and both entropies."""

    def __init__(self) -> None:
        self._walk = Panel(
            "A walk of MIX(p) steps", "", "position", height=150, legend_rows=0, pixels=400
        )
        self._p = Panel("The hidden parameter", "", "p", height=165, share_x=self._walk, pixels=200)
        self._entropy = Panel(
            "", "step", "entropy (nats)", height=230, share_x=self._walk, pixels=250
        )
        super().__init__([self._walk], [self._p], [self._entropy])

    def draw(self, walk: xr.Dataset) -> str:
        """Draw the result of `mix_walk`."""
        time = walk["time"].values
        traces.signal(self._walk, time, walk["walk"].values)
        self._walk.x.limit(time[0], time[-1])
        traces.thin_line(self._p, time, walk["p"], "chosen", theme.ORANGE, line_width=3)
        traces.thin_line(self._p, time, walk["realised"], "realised in each window", theme.INK)
        self._p.y.limit(-0.05, 1.05)
        lines = {
            name: (walk[name].values, short, theme.MEASURE_COLOURS[name])
            for name, short in NAMES.items()
        }
        traces.entropies(
            self._entropy,
            time,
            lines,
            _inside(walk["realised"].values) & _inside(walk["control_entropy"].values),
        )
        self._entropy.label(f"SampEn (SE) and control entropy (CE), with {walk.symbols} symbols")
        by_sampen, by_control = (captions.number(c, 2) for c in walk["correlation"].values)
        return captions.join(
            captions.paragraph(
                "Correlation with the realised p: ",
                captions.bold(f"CE {by_control}"),
                f", SE {by_sampen}.",
            ),
            captions.caution(walk.caution),
        )


class TentFigure(Figure):
    """The two maps, and the signal, SE and CE, both clean and corrupted."""

    def __init__(self) -> None:
        self._maps = Panel("The two maps", "x now", "next x", height=285, zoom=None, legend_rows=2)
        self._columns: list[list[Panel]] = []
        for name in ("Clean", "Corrupted"):
            top = Panel(
                f"{name} signal", "", "x", height=150, legend_rows=0, zoom="width", pixels=200
            )
            below = [
                Panel(
                    title,
                    label,
                    "nats",
                    height=height,
                    legend_rows=0,
                    share_x=top,
                    zoom="width",
                    pixels=200,
                )
                for title, label, height in (
                    ("SampEn (SE)", "", 135),
                    ("Control entropy (CE)", "sample", 160),
                )
            ]
            for panel in (top, *below):
                panel.ticks("x", [0, 12_500, 25_000], ["0", "12,500", "25,000"])
            self._columns.append([top, *below])
        super().__init__(
            *[(*pair, self._maps) for pair in zip(*self._columns, strict=True)], widths=(3, 3, 2)
        )

    def draw(self, switch: xr.Dataset) -> str:
        """Draw the result of `tent_switch`."""
        for corners, name, colour in zip(
            switch["map"].values,
            ("before the switch", "after it"),
            (theme.INK, theme.ORANGE),
            strict=True,
        ):
            self._maps.line(corners[:, 0], corners[:, 1], name, colour)
        time, fits = switch["time"].values, switch["time"].values >= int(switch["window"])
        for (top, *below), signal, entropies in zip(
            self._columns, switch["signal"].values, switch["entropy"].values, strict=True
        ):
            traces.envelope(top, np.arange(len(signal)), signal)
            top.x.limit(0, len(signal))
            for panel, name, values in zip(below, NAMES, entropies, strict=True):
                line = {name: (values, None, theme.MEASURE_COLOURS[name])}
                traces.entropies(panel, time, line, fits, include=[0, 1])
            for panel in (top, *below):
                panel.upright(switch.switch, color=theme.ORANGE, line_width=2)
        falls = [[captions.number(value, 1) for value in row] for row in switch["fall"].values]
        return captions.join(
            captions.paragraph(
                f"Fall at the switch, in pooled SDs. Clean: SE {falls[0][0]}, CE {falls[0][1]}. ",
                captions.bold(f"Corrupted: SE {falls[1][0]}, CE {falls[1][1]}."),
            ),
            captions.caution(switch.caution),
        )
