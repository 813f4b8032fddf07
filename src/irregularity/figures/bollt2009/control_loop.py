"""The block diagram of Fig. 3, which has no data."""

import numpy as np

from irregularity.plots import theme
from irregularity.plots.layout import Tab
from irregularity.plots.panel import Panel

JUNCTION, RADIUS = 19, 3  # the circle in which the actual power is subtracted
BLOCKS = {"Controller": (33, 54), "System": (69, 85)}  # their left and right sides
HALF_HEIGHT = 5.5
BRANCH, FEEDBACK = 91, -13  # the x at which the feedback leaves the output, and its y
HEAD_LENGTH = 0.85  # from the centre of an arrowhead to its tip
SIGNALS = {7.5: "reference\npower", 27: "error\ne(t)", 61.5: "control\nu(t)", 93: "actual\npower"}


def _arrow(panel: Panel, *points: tuple[float, float]) -> None:
    """Draw a line through the points, with an arrowhead at the last."""
    x, y = np.array(points, float).T
    panel.line(x, y, None, theme.INK, tips=())
    direction = np.arctan2(y[-1] - y[-2], x[-1] - x[-2])
    head = x[-1] - HEAD_LENGTH * np.cos(direction), y[-1] - HEAD_LENGTH * np.sin(direction)
    angle = float(direction - np.pi / 2)  # an unrotated triangle points up
    panel.dots(*head, None, theme.INK, marker="triangle", angle=angle, size=8, tips=())


def feedback_loop() -> Tab:
    """Draw a feedback controller that holds a rider's power at a reference value."""
    panel = Panel("", "", "", height=300, zoom=None, legend_rows=0, equal_aspect=True)
    panel.hide(axes=True)
    panel.x.limit(-1, 101)
    panel.y.limit(FEEDBACK - 2, 10)
    turn = np.linspace(0, 2 * np.pi, 61)
    panel.line(JUNCTION + RADIUS * np.cos(turn), RADIUS * np.sin(turn), None, theme.INK, tips=())
    _arrow(panel, (0, 0), (JUNCTION - RADIUS, 0))
    start = JUNCTION + RADIUS
    for name, (left, right) in BLOCKS.items():
        _arrow(panel, (start, 0), (left, 0))
        sides = left, right, -HALF_HEIGHT, HALF_HEIGHT
        panel.boxes(sides, None, theme.PALE, line_color=theme.INK, line_width=2)
        panel.text((left + right) / 2, 0, name, text_font_size="14px")
        start = right
    _arrow(panel, (start, 0), (100, 0))
    _arrow(panel, (BRANCH, 0), (BRANCH, FEEDBACK), (JUNCTION, FEEDBACK), (JUNCTION, -RADIUS))
    panel.dots(BRANCH, 0, None, theme.INK, size=5, tips=())
    panel.text(list(SIGNALS), 1.5, list(SIGNALS.values()), text_baseline="bottom")
    panel.text([JUNCTION, JUNCTION - 5.5, JUNCTION + 3], [0, -3.2, -6], ["Σ", "+", "−"])
    panel.text((JUNCTION + BRANCH) / 2, FEEDBACK + 1, "feedback", text_baseline="bottom")
    return Tab("", [panel])
