"""The figure of a dynamical system over its control parameter."""

import numpy as np
import xarray as xr

from irregularity.plots import captions, theme
from irregularity.plots.description import ColourScale
from irregularity.plots.figure import Figure
from irregularity.plots.heat_map import edges, paint
from irregularity.plots.layout import Tab
from irregularity.plots.panel import Panel

PREVIEW_SAMPLES = 50
SERIES_SAMPLES = 120
PORTRAIT_SAMPLES = 1000
MID_GREY_DENSITY = 0.6  # a cell is mid-grey at this fraction of its column's mean count


def draw_entropy_curve(panel: Panel, family: xr.Dataset) -> None:
    """Draw ApEn against the control parameter, from the result of `bifurcation`."""
    panel.line(family["R"].values, family["apen"].values)
    m, r, n = (family[name].item() for name in ("m", "r", "N"))
    panel.label(f"ApEn(m = {m}, r = {r:g}, N = {n})", "control parameter R", "ApEn (nats)")


class SystemFigure(Figure):
    """The bifurcation diagram and ApEn against R, and one orbit with its phase portrait."""

    def __init__(self) -> None:
        self.diagram = Panel("Bifurcation diagram", "", "", height=210, legend_rows=0)
        self.entropy = Panel("", "", "", height=145, share_x=self.diagram, legend_rows=0)
        self._preview, self._series = (
            Panel("", "sample", "", height=355, legend_rows=0) for _ in range(2)
        )
        self._portrait = Panel("Phase portrait", "", "", height=355, legend_rows=0)
        self._grey_scale = ColourScale(theme.GREYS)
        self._grey_scale.fit("", [1], unit=1)
        super().__init__(
            Tab(
                "Into chaos", [self.diagram, self._preview], [self.entropy, self._preview],
                widths=(2, 1),
            ),
            Tab("This orbit", [self._series, self._portrait], widths=(4, 3)),
        )  # fmt: skip

    def draw(
        self, series: xr.DataArray, entropy: xr.DataArray, family: xr.Dataset, diagram: xr.DataArray
    ) -> str:
        """Draw one orbit, and mark its R on the bifurcation diagram and the ApEn curve."""
        x = series.values
        name = str(series.name)
        parameter = series.attrs["R"]
        for panel, segment in (
            (self._preview, x[:PREVIEW_SAMPLES]),
            (self._series, x[:SERIES_SAMPLES]),
        ):
            panel.line(np.arange(len(segment)), segment, None, theme.INK, line_width=1)
            panel.label(series.title, y=name)
        self._preview.dots(
            np.arange(PREVIEW_SAMPLES), x[:PREVIEW_SAMPLES], None, theme.VERMILION, size=4, tips=()
        )
        segment = x[:PORTRAIT_SAMPLES]
        self._portrait.dots(
            segment[:-1], segment[1:], size=3, marker="square", line_color=None, tips=()
        )
        self._portrait.label(x=f"{name}(i)", y=f"{name}(i + 1)")

        draw_entropy_curve(self.entropy, family)
        self.entropy.dots(parameter, float(entropy), None, theme.VERMILION, size=11, cursor=True)
        visits, heights = diagram.values, diagram["value"]
        darkness = visits / (visits + MID_GREY_DENSITY * visits.mean(axis=0).clip(1))
        paint(self.diagram, self._grey_scale, edges(diagram["R"]), edges(heights), darkness)
        self.diagram.label(y=heights.long_name)
        for panel in (self.entropy, self.diagram):
            panel.vertical_line(parameter, color=theme.VERMILION, level="guide", cursor=True)
        return captions.paragraph(
            captions.bold(f"Approximate entropy (ApEn) = {captions.number(entropy)}"),
            f" for this orbit (mean {captions.number(x.mean())}, standard deviation "
            f"{x.std():.3f}). Dark values in the diagram are visited often. ",
            captions.live_only("Tap to choose R."),
        )
