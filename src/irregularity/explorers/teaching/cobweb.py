"""The explorer that iterates the logistic map on a cobweb plot."""

from __future__ import annotations

from typing import Any

import numpy as np
import xarray as xr

from irregularity.experiments.by_hand import logistic_orbit
from irregularity.explorers.registry import register_explorer
from irregularity.plots import captions, theme
from irregularity.plots.figure import Figure
from irregularity.plots.panel import Panel
from irregularity.runtime import checks
from irregularity.widgets import controls
from irregularity.widgets.calls import Call
from irregularity.widgets.scene import Scene

MAX_STEPS = 50
LABEL_HEIGHT = 1.07  # above the highest possible curve


class CobwebFigure(Figure):
    """A cobweb plot of the logistic map, beside its orbit on the same vertical scale."""

    def __init__(self) -> None:
        options: dict[str, Any] = {"height": 295, "zoom": None, "legend_rows": 0}
        self.cobweb = Panel("Cobweb plot", "present x", "next x", equal_aspect=True, **options)
        self.orbit = Panel("", "step", "x", **options)
        self.cobweb.ticks("x", [0, 0.5, 1])
        for panel in (self.cobweb, self.orbit):
            panel.ticks("y", [0, 0.5, 1])
        super().__init__([self.cobweb, self.orbit], widths=(1, 2))

    def draw(self, orbit: xr.DataArray) -> str:
        """Draw the result of `logistic_orbit`, and highlight its last step."""
        values, growth = orbit.values, orbit.attrs["R"]
        steps = len(values) - 1

        panel, grid = self.cobweb, np.linspace(0, 1, 101)
        panel.line([0, 1], [0, 1], None, theme.GREY, line_dash="dashed", tips=())
        panel.line(grid, growth * grid * (1 - grid), None, theme.BLUE, line_width=3, tips=())
        panel.text(0.02, LABEL_HEIGHT, "R x (1 − x)", theme.BLUE, text_align="left")
        panel.text(1, LABEL_HEIGHT, "diagonal", theme.GREY, text_align="right")
        # The path starts on the x axis, and then visits the curve and the diagonal in turn.
        corners = np.repeat(values, 2)
        path_x, path_y = corners[:-1], np.append(0, corners[2:])
        panel.line(path_x, path_y, None, theme.INK, line_width=1, tips=())
        panel.line(path_x[-3:], path_y[-3:], None, theme.VERMILION, line_width=3, tips=())
        panel.dots(values[-2], values[-1], None, theme.VERMILION, size=12, tips=())
        panel.x.limit(0, 1.02)

        panel = self.orbit
        panel.line(orbit["step"].values, values, None, theme.GREY, line_width=1, tips=())
        panel.dots(orbit["step"].values, values, None, theme.INK)
        panel.dots(steps, values[-1], None, theme.VERMILION, size=14, tips=())
        panel.label(f"Orbit at R = {growth:g}")
        panel.x.limit(-1, MAX_STEPS + 1)
        for panel in (self.cobweb, self.orbit):
            panel.y.limit(-0.03, 1.14)

        present, following = map(captions.number, values[-2:])
        return captions.paragraph(
            "Each step goes vertically to the curve, which gives the next x, and then across to "
            "the diagonal, which makes that the present x. ",
            captions.bold(f"Step {steps}: {growth:g} × {present} × (1 − {present}) ≈ {following}."),
        )


@register_explorer("R")
def cobweb_plot(R: float = 2.8, start: float = 0.2, steps: int = 50) -> Scene:
    """Iterate the logistic map on a cobweb plot, beside the orbit that it makes.

    The left panel traces each iteration between the map's curve and the diagonal. The right
    panel shows the same values in order.

    Parameters
    ----------
    R : float, default 2.8
        Initial control parameter, from 0 to 4.
    start : float, default 0.2
        The first value of the orbit, from 0 to 1.
    steps : int, default 50
        Initial number of iterations, from 1 to 50.

    Returns
    -------
    Explorer
        An interactive figure with these controls:

        - ``R``: the control parameter.
        - ``steps``: the number of iterations.

        Its result is:

        - ``orbit``: the first value, and the value after each iteration.

    See Also
    --------
    experiments.by_hand.logistic_orbit : Compute the result.
    dynamical_systems : Show the bifurcation diagram, and the entropy of each orbit.
    """
    growth = checks.between("R", R, 0, 4)
    start = checks.between("start", start, 0, 1)
    steps = checks.integer_between("steps", steps, 1, MAX_STEPS)
    growth_values = sorted({hundredths / 100 for hundredths in range(100, 401)} | {growth})
    control_specs = {
        "R": controls.selection_slider("R", growth, growth_values, "The map's control parameter"),
        "steps": controls.int_slider("steps", steps, 1, MAX_STEPS, hint="The number of iterations"),
    }
    return Scene(
        CobwebFigure(),
        control_specs,
        lambda values: {"orbit": Call(logistic_orbit, values.R, start, values.steps)},
        question="Where does the logistic map take x?",
        titles={"orbit": "Orbit"},
    )
