"""The explorer that draws a Markov chain with two states as a diagram."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from irregularity import signals
from irregularity.explorers.registry import register_explorer
from irregularity.kernels.markov import check_transition_matrix, stationary_distribution
from irregularity.measures.transition_entropy import markov_entropy
from irregularity.plots import captions, theme
from irregularity.plots.figure import Figure
from irregularity.plots.panel import Panel
from irregularity.widgets import controls
from irregularity.widgets.calls import Call
from irregularity.widgets.controls import Values
from irregularity.widgets.scene import Scene

SAMPLE_LENGTH = 100
STATE_COLOURS = (theme.ORANGE, theme.BLUE)
TEXT_COLOURS = (theme.INK, "white")
# The diagram's geometry. The first state is on the left, and the second is the same turned by 180°.
INNER_EDGE, OUTER_EDGE = 1.1, 2.5  # of a state's box, from the centre of the diagram
BOX_HALF_HEIGHT = 0.72
ARROW_HEIGHT = 0.4  # of an arrow's centre line, which is also the radius of a loop
LOOP_CENTRE = 3.1
FULL_WIDTH = 0.32  # of an arrow whose probability is 1
HEAD_LENGTH, HEAD_OVERHANG = 0.3, 0.1


def _straight_arrow(tail: float, tip: float, y: float, width: float) -> tuple[Any, Any, Any]:
    """Return the x, lower edge and upper edge of an arrow that points to the right."""
    neck = tip - HEAD_LENGTH
    half_widths = np.array([width / 2, width / 2, width / 2 + HEAD_OVERHANG, 0])
    return np.array([tail, neck, neck, tip]), y - half_widths, y + half_widths


def _loop(width: float) -> list[tuple[Any, Any, Any]]:
    """Return the pieces of an arrow that leaves the first state's box and returns to it."""
    outer_radius, inner_radius = ARROW_HEIGHT + width / 2, ARROW_HEIGHT - width / 2
    offsets = outer_radius * np.cos(np.linspace(0, np.pi / 2, 60))
    outer, inner = (
        np.sqrt(np.maximum(radius**2 - offsets**2, 0)) for radius in (outer_radius, inner_radius)
    )
    inner = np.where(inner > 0, inner, -outer)  # the two halves overlap, which hides their seam
    x = -LOOP_CENTRE - offsets
    upper_half = np.append(x, -OUTER_EDGE), np.append(inner, inner[-1]), np.append(outer, outer[-1])
    head = _straight_arrow(-LOOP_CENTRE, -OUTER_EDGE, -ARROW_HEIGHT, width)
    lower_half = tuple(map(np.append, (x, -outer, -inner), head))
    return [upper_half, lower_half]


class MarkovFigure(Figure):
    """The state diagram of a Markov chain, above a sample of its output."""

    def __init__(self, states: Sequence[str]) -> None:
        self.states = states
        options: dict[str, Any] = {"zoom": None, "legend_rows": 0}
        self.diagram = Panel("", "", "", height=180, equal_aspect=True, **options)
        self.diagram.hide(axes=True)
        self.output = Panel("A sample of its output", "step", "state", height=115, **options)
        self.output.hide()
        self.output.ticks("y", [0, 1], states)
        super().__init__([self.diagram], [self.output])

    def draw(self, sample: xr.DataArray, entropy: xr.Dataset, matrix: list[list[float]]) -> str:
        """Draw the chain with the transition probabilities ``matrix``, and a sample from it."""
        steps = np.arange(len(sample))
        self.output.line(steps, sample.values, None, theme.GREY, line_width=1, tips=())
        for state, colour in enumerate(STATE_COLOURS):
            self._draw_state(state, stay=matrix[state][state], leave=matrix[state][1 - state])
            self.output.dots(steps[sample.values == state], state, None, colour, tips=())
        self.diagram.x.limit(-5, 5)
        self.diagram.y.limit(-0.95, 0.95)
        self.output.y.limit(-0.35, 1.35)
        without_memory, rate = (captions.number(bits, 2) for bits in entropy["tH"].values)
        self.diagram.label(f"Markov chain with an entropy rate of {rate} bits per step")
        return captions.paragraph(
            "Each arrow shows the probability of the next state, given the present one. The "
            "uncertainty about the next state is ",
            captions.bold(f"{rate} bits if the present one is known (the entropy rate)"),
            f", and {without_memory} bits if it is not (the Shannon entropy).",
        )

    def _draw_state(self, state: int, stay: float, leave: float) -> None:
        """Draw a state's box, and the two arrows that leave it."""
        panel, colour = self.diagram, STATE_COLOURS[state]
        sign = 1 if state == 0 else -1
        pieces = _loop(FULL_WIDTH * stay) if stay else []
        if leave:
            pieces.append(
                _straight_arrow(-INNER_EDGE, INNER_EDGE, ARROW_HEIGHT, FULL_WIDTH * leave)
            )
        for x, lower, upper in pieces:
            columns = {"x": sign * x, "y1": sign * lower, "y2": sign * upper}
            panel.draw("varea", columns, fill_color=colour)
        left, right = sorted([-sign * OUTER_EDGE, -sign * INNER_EDGE])
        panel.boxes((left, right, -BOX_HALF_HEIGHT, BOX_HALF_HEIGHT), None, colour)
        style: dict[str, Any] = {"text_font_size": "16px", "text_font_style": "bold"}
        panel.text((left + right) / 2, 0, self.states[state], TEXT_COLOURS[state], **style)
        panel.text(-sign * (LOOP_CENTRE + 1), 0, f"{stay:.3g}", **style)
        baseline = "bottom" if state == 0 else "top"
        edge = sign * (ARROW_HEIGHT + FULL_WIDTH * leave / 2 + 0.03)
        panel.text(0, edge, f"{leave:.3g}", text_baseline=baseline, **style)


@register_explorer("p01")
def markov_diagram(
    matrix: ArrayLike = ((0.9, 0.1), (0.1, 0.9)),
    states: Sequence[str] = ("dry", "wet"),
    seed: int = 0,
) -> Scene:
    """Draw a Markov chain with two states, with a sample of its output and its entropy rate.

    The width of each arrow in the diagram is proportional to its transition probability.

    Parameters
    ----------
    matrix : array_like of shape (2, 2), default ((0.9, 0.1), (0.1, 0.9))
        Initial transition probabilities. Each row belongs to one present state, and sums to 1.
    states : sequence of str, default ("dry", "wet")
        Short names for the states 0 and 1.
    %(seed)s

    Returns
    -------
    Explorer
        An interactive figure with these controls:

        - ``p01``: the probability of moving from state 0 to state 1.
        - ``p10``: the probability of moving from state 1 to state 0.

        Its results are:

        - ``sample``: 100 simulated steps of the chain.
        - ``entropy``: the exact entropy of the next state, given no past and given the present.

    See Also
    --------
    signals.markov_chain, markov_entropy : Compute the results, for any number of states.
    """
    rows = check_transition_matrix(matrix)[0]
    if rows.shape != (2, 2):
        raise ValueError("`matrix` must have two rows and two columns, one for each state.")
    stationary_distribution(rows)  # raises an error if the chain can never change state
    if np.shape(states) != (2,):
        raise ValueError(f"`states` must be two names, such as ('dry', 'wet'), not {states!r}.")
    names = [str(state) for state in states]

    def slider(source: int, target: int) -> controls.Control:
        initial = float(rows[source, target])
        # The sliders stop short of 0, since the entropy rate is not unique if both reach it.
        options = sorted({twentieths / 20 for twentieths in range(1, 21)} | {initial})
        hint = f"The probability that {names[source]} is followed by {names[target]}"
        label = f"{names[source]} → {names[target]}"
        return controls.selection_slider(label, initial, options, hint)

    def transitions(values: Values) -> list[list[float]]:
        return [[round(1 - values.p01, 12), values.p01], [values.p10, round(1 - values.p10, 12)]]

    def plan(values: Values) -> dict[str, Call]:
        return {
            "sample": Call(signals.markov_chain, SAMPLE_LENGTH, transitions(values), seed=seed),
            "entropy": Call(markov_entropy, transitions(values), max_order=1),
        }

    return Scene(
        MarkovFigure(names),
        {"p01": slider(0, 1), "p10": slider(1, 0)},
        plan,
        view=lambda values: {"matrix": transitions(values)},
        question="How predictable is the next state?",
        titles={"sample": "Sample", "entropy": "Entropies"},
    )
