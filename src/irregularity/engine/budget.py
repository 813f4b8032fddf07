"""Rejecting a request that would not fit in memory, before any work is done."""

import math
from collections.abc import Sequence

from irregularity.engine.analysis import Analysis
from irregularity.engine.description import Measure
from irregularity.kernels.whole import working_bytes
from irregularity.runtime.limits import free_memory

PEAK_BYTES_PER_VALUE = 80  # one entropy value, with its counts and temporary arrays
EXTRA_BYTES_PER_SAMPLE = 48  # for sliding windows, a second series, or a tolerance of 0
MIN_CHECKED_BYTES = 32 << 20  # smaller requests are not worth the time of querying free memory


def _format_bytes(count: float) -> str:
    power = min(4, max(2, int(math.log10(max(count, 1)) // 3)))
    return f"{count / 1000**power:,.1f} {('MB', 'GB', 'TB')[power - 2]}"


def require_memory(passes: Sequence[tuple[Analysis, Sequence[Measure]]]) -> None:
    """Raise MemoryError unless there is enough memory to compute and hold all these results."""
    first = passes[0][0]
    if first.is_lazy:  # each block is checked as it is computed
        return
    samples = max(map(len, first.inputs))
    settings = first.settings
    times = first.shape[4]
    peak_per_time = result_per_time = 0
    tests_equality = False
    for analysis, measures in passes:
        tests_equality |= measures[0].takes("r") and 0 in analysis.r.values.tolist()
        values = math.prod(analysis.shape[:4]) * analysis.scales * len(measures)
        peak_per_time += values * PEAK_BYTES_PER_VALUE
        result_per_time += values * 8
    template_length = max(analysis.settings.highest_m for analysis, _ in passes) + 1
    overhead = working_bytes(first.lengths[1], template_length)
    if first.windows is not None or len(first.inputs) > 1 or tests_equality:
        overhead += EXTRA_BYTES_PER_SAMPLE * samples
    needed = overhead + peak_per_time * times
    if needed < MIN_CHECKED_BYTES or needed <= (free := free_memory()):
        return
    shortage = f"but only {_format_bytes(free)} of memory is free"
    # Reserve a tenth, so that the suggested step still fits if free memory shrinks a little.
    usable = free * 9 // 10 - overhead
    if usable <= 0:
        raise MemoryError(
            f"Measuring {samples:,} samples needs about {_format_bytes(needed)}, {shortage}. "
            "Pass a shorter series or a smaller `m`, or free some memory."
        )
    if settings.window and (max_times := usable // peak_per_time):
        positions = len(range(samples)[settings.start : settings.stop])
        remedy = f"Pass `step={math.ceil(positions / max_times)}` or more, or fewer values"
    else:
        remedy = "Pass fewer channels, or fewer values"
    raise MemoryError(
        f"The result would take {_format_bytes(result_per_time * times)}, and "
        f"{_format_bytes(needed)} while it is computed, {shortage}. {remedy} of `m`, `r` and "
        "`window`."
    )


def require_memory_for(
    values_per_time: int, samples: int, step: int = 1, *, remedy: str = ""
) -> None:
    """Raise MemoryError unless ``values_per_time`` floats fit for every ``step``-th sample.

    The message suggests a larger step. A caller that has no such argument passes ``remedy``.
    """
    needed = 8 * values_per_time * math.ceil(samples / step)
    if needed >= MIN_CHECKED_BYTES and needed > (free := free_memory()):
        fitting_step = math.ceil(1.2 * step * needed / max(free, 1))
        remedy = remedy or f"Pass `step={fitting_step}` or more."
        raise MemoryError(
            f"This computation needs about {_format_bytes(needed)}, but only "
            f"{_format_bytes(free)} of memory is free. {remedy}"
        )
