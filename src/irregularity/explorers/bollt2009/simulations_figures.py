"""Figures of the MIX(p) random walk, and of the switch between two tent maps."""

from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from irregularity.explorers.bollt2009.panels import restyle
from irregularity.plots import captions, theme, traces
from irregularity.plots.figure import Figure
from irregularity.plots.layout import Tab
from irregularity.plots.panel import Panel

ABBREVIATIONS = {"sampen": "SE", "control_entropy": "CE"}
CLOSE_UP_SAMPLES = 40  # samples on each side of the switch


def _describe_falls(se: float, ce: float) -> str:
    """Say how far SE and CE fall, and call a negative fall a rise."""
    se_verb, ce_verb = ("rises " if fall < 0 else "falls " for fall in (se, ce))
    return (
        f"SE {se_verb}by {captions.number(abs(se), 1)} and "
        f"CE {'' if ce_verb == se_verb else ce_verb}by {captions.number(abs(ce), 1)}"
    )


def _interior_mask(values: np.ndarray) -> np.ndarray:
    """Return a mask without the leading and trailing NaN, where the window overhangs the series."""
    known = ~np.isnan(values)
    return np.logical_or.accumulate(known) & np.logical_or.accumulate(known[::-1])[::-1]


def _draw_entropies(
    panel: Panel, time: Any, entropies: Any, fits: Any, include: ArrayLike = 0.0
) -> None:
    """Draw SE as a thin line, and CE as a thick one."""
    lines = {
        name: (values, abbreviation, theme.MEASURE_COLOURS[name])
        for (name, abbreviation), values in zip(ABBREVIATIONS.items(), entropies, strict=True)
    }
    traces.entropies(panel, time, lines, fits, include)
    restyle(panel, "sampen", line_width=1)
    restyle(panel, "control_entropy", line_width=3)


def map_panels(height: int) -> tuple[Panel, Panel]:
    """Make the panels that `draw_maps` draws on."""
    return (
        Panel("The two maps", "x(t)", "x(t + 1)", height=height, zoom=None),
        Panel("The clean signal at the switch", "sample, t", "x(t)", height=height, zoom=None),
    )


def draw_maps(maps: Panel, close_up: Panel, switch: xr.Dataset) -> None:
    """Draw the two maps in a result of `tent_switch`, and the clean signal around the switch."""
    clean = switch["signal"].sel(condition="clean").values
    for corners, start, name, colour, dash in zip(
        switch["map"].values,
        (switch.switch - CLOSE_UP_SAMPLES, switch.switch),
        ("before the switch", "after the switch"),
        (theme.INK, theme.ORANGE),
        theme.DASHES[:2],  # both maps stay visible where they coincide
        strict=True,
    ):
        maps.line(corners[:, 0], corners[:, 1], name, colour, line_dash=dash, line_width=3)
        samples = np.arange(start, start + CLOSE_UP_SAMPLES + 1)
        close_up.line(samples, clean[samples], name, colour, line_width=1.5)
    close_up.y.limit(-0.08, 1.08)


class WalkFigure(Figure):
    """The walk, the p that drives it, and both entropies."""

    def __init__(self) -> None:
        self._walk = Panel(
            "A walk of MIX(p) steps", "", "position", height=95, legend_rows=0, pixels=400
        )
        self._p = Panel(
            "The probability p that a step is random",
            "",
            "p",
            height=115,
            share_x=self._walk,
            pixels=200,
        )
        self._entropy = Panel(
            "", "step", "entropy (nats)", height=185, share_x=self._walk, pixels=250
        )
        super().__init__(*traces.stack(self._walk, self._p, self._entropy))

    def draw(self, walk: xr.Dataset) -> str:
        """Draw the result of `mix_walk`."""
        time = walk["time"].values
        traces.signal(self._walk, time, walk["walk"].values)
        self._walk.x.limit(time[0], time[-1])
        traces.decimated_line(self._p, time, walk["p"], "chosen", theme.ORANGE, line_width=3)
        traces.decimated_line(self._p, time, walk["realised"], "realised in each window", theme.INK)
        self._p.y.limit(-0.05, 1.05)
        _draw_entropies(
            self._entropy,
            time,
            [walk[name].values for name in ABBREVIATIONS],
            _interior_mask(walk["realised"].values)
            & _interior_mask(walk["control_entropy"].values),
        )
        self._entropy.label(f"SampEn (SE) and control entropy (CE), with {walk.symbols} symbols")
        by_sampen, by_control = (
            captions.number(correlation, 2) for correlation in walk["correlation"].values
        )
        return captions.join(
            captions.paragraph(
                "The correlation with the realised p (each window's fraction of noise) is ",
                captions.bold(f"{by_control} for CE"),
                f" and {by_sampen} for SE.",
            ),
            captions.warning(walk.caution),
        )


class TentFigure(Figure):
    """The corrupted and the clean signal, each with its SampEn and CE, and the two maps."""

    def __init__(self) -> None:
        self._conditions: dict[str, tuple[Panel, Panel]] = {}
        for name, title in (
            ("corrupted", "The signal with drift and spikes"),
            ("clean", "The clean signal"),
        ):
            top = Panel(f"{title}, subsampled", "", "x", height=140, legend_rows=0, zoom="width")
            below = Panel(
                "SampEn (SE) and control entropy (CE)", "sample", "entropy (nats)",
                height=230, share_x=top, zoom="width", pixels=250,
            )  # fmt: skip
            self._conditions[name] = top, below
        self._maps = map_panels(370)
        super().__init__(
            *(
                Tab(name.title(), *traces.stack(*panels))
                for name, panels in self._conditions.items()
            ),
            Tab("The two maps", self._maps, widths=(2, 3)),
        )

    def draw(self, switch: xr.Dataset) -> str:
        """Draw the result of `tent_switch`."""
        draw_maps(*self._maps, switch)
        time = switch["time"].values
        fits = time >= int(switch["window"])
        for condition, signal, entropies in zip(
            switch["condition"].values,
            switch["signal"].values,
            switch["entropy"].values,
            strict=True,
        ):
            top, below = self._conditions[condition]
            traces.sampled_points(top, signal)
            top.x.limit(0, len(signal))
            _draw_entropies(below, time, entropies, fits, include=[0, 1])
            top.vertical_line(switch.switch, color=theme.ORANGE, line_width=2)
            below.vertical_line(switch.switch, "switch of maps", theme.ORANGE, line_width=2)
        clean, corrupted = (_describe_falls(*row) for row in switch["fall"].values)
        return captions.join(
            captions.paragraph(
                "After the switch, in pooled SDs, mean ",
                captions.bold(corrupted),
                f". Without drift or spikes, {clean}.",
            ),
            captions.note(
                "The controls a and b shape the tent map that applies after the switch. "
                "“Baseline” is the size of the drift."
            ),
            captions.warning(switch.caution),
        )
