"""The rough cost of an analysis, which weights its progress, and advice on making it faster."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from irregularity.engine.analysis import Analysis
from irregularity.engine.description import Measure
from irregularity.engine.settings import Axis

MIN_SHARE = 0.1  # of the costliest step; a smaller one would magnify any error in its cost
LONG_SERIES = 1 << 22  # the length at which a measure's growth with the length is judged
EPOCH_SAMPLES = 5000  # the length of epoch that the advice gives as an example


def expected_cost(analysis: Analysis, measure: Measure) -> float:
    """Estimate the nanoseconds that a measure takes, or return 0 if that is unknown."""
    channels, orders, radii, window_sizes, times = analysis.shape
    size = max(analysis.lengths[1], 1)
    if measure.method.sliding is not None:  # overlapping windows then share their work
        times = min(times, 2 * len(analysis.series) // size)
    cells = channels * orders * radii * window_sizes * times
    return cells * measure.method.cost(size, analysis.settings)


def step_weights(costs: Sequence[float]) -> list[float]:
    """Turn the rough costs of unlike steps into weights. An unknown cost counts as the highest."""
    highest = max(costs) or 1.0
    return [max(cost or highest, MIN_SHARE * highest) for cost in costs]


def _is_quadratic(analysis: Analysis, measure: Measure, m: int) -> bool:
    """Return whether doubling the length of a long series takes about four times as long."""
    settings = replace(analysis.settings, m=Axis(np.array([m]), listed=False))
    cost = measure.method.cost
    return cost(2 * LONG_SERIES, settings) > 3 * cost(LONG_SERIES, settings)


def _remedies(analysis: Analysis, measure: Measure, is_quadratic: bool) -> list[str]:
    """List the changes of settings that would make an analysis faster."""
    channels, orders, radii, window_sizes, _ = analysis.shape
    remedies = []
    if analysis.windows is not None:
        remedies.append("a larger `step` or a shorter `window`")
    elif is_quadratic and analysis.lengths[1] > 2 * EPOCH_SAMPLES:
        remedies.append(
            f"one value for each epoch (such as `window={EPOCH_SAMPLES}` with "
            f"`step={EPOCH_SAMPLES}`)"
        )
    else:
        remedies.append("a shorter series")
    if measure.by_scale:
        remedies.append("only the larger `scales`")
    grid = {"`m`": orders, "the tolerance": radii, "`window`": window_sizes}
    if swept := [name for name, count in grid.items() if count > 1]:
        remedies.append(f"fewer values of {' and '.join(swept)}")
    if channels > 1:
        remedies.append("fewer channels")
    return remedies


def growth_advice(analysis: Analysis, measure: Measure) -> str:
    """Say that a measure's time is quadratic, and name one whose time is not, or return ""."""
    m = analysis.settings.highest_m
    if not _is_quadratic(analysis, measure, m):
        return ""
    growth = f"The time for {measure.title} grows with the square of the length"
    if not _is_quadratic(analysis, measure, min(m, 2)):
        return f"{growth} if `m` is above 2, but with `m=2` it is nearly linear."
    return f"{growth}, whereas that for sample entropy is nearly linear if `m` is at most 2."


def advice(analysis: Analysis, measure: Measure) -> str:
    """Return sentences that say what would make a slow analysis faster."""
    growth = growth_advice(analysis, measure)
    remedies = _remedies(analysis, measure, is_quadratic=bool(growth))
    return f"It would be faster with {', or with '.join(remedies)}. {growth}".strip()
