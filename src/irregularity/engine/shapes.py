"""Warnings about the shape of a series: one that only rises, or that has long flat stretches.

These checks run on every call of a measure, so each first inspects a few samples, which is enough
to rule out nearly all series.
"""

import operator

import numpy as np

from irregularity.engine.analysis import Analysis
from irregularity.runtime.arrays import FloatArray
from irregularity.runtime.messages import mark_argument
from irregularity.series.flat import MIN_FLAT, flat_samples
from irregularity.series.intake import Series

MIN_RISING = 30  # samples; a shorter series may rise throughout by chance
EVEN_STEPS = 1e-6  # a series is a straight line if its increments vary by less than this fraction
FLAT_FRACTION = 0.1  # this fraction of flat samples is enough to halve the SampEn of white noise
FLAT_WINDOW_FRACTION = 0.5  # with windows, a flat run must span this fraction of the longest one


def _channels_that_start_rising(values: FloatArray) -> list[int]:
    if values.shape[1] < MIN_RISING:
        return []
    if len(values) == 1:  # for one series, a list is quicker than an array
        head = values[0, :MIN_RISING].tolist()
        return [] if any(map(operator.gt, head, head[1:])) else [0]
    falls = values[:, 1:MIN_RISING] < values[:, : MIN_RISING - 1]
    return list(np.flatnonzero(~falls.any(axis=1)))


def _only_rises(values: FloatArray) -> bool:
    """Return whether values never fall. Time stamps may repeat, but must often rise."""
    present = values[~np.isnan(values)]
    rises = np.count_nonzero(present[1:] > present[:-1])
    return bool(rises >= MIN_RISING - 1 and not (present[1:] < present[:-1]).any())


def _is_straight(values: FloatArray) -> bool:
    with np.errstate(over="ignore", invalid="ignore"):
        steps = np.diff(values)
        steps = steps[~np.isnan(steps)]
        return bool(len(steps) and np.ptp(steps) <= EVEN_STEPS * steps.max())


def _channel_name(series: Series, channel: int) -> str:
    """Return a name for one channel, such as "column 'time' of x"."""
    parts = [series.origin] if series.origin else []
    indices = np.unravel_index(channel, tuple(series.channels.values()) or (1,))
    for dim, index in zip(series.channels, indices, strict=False):
        label = series.coords[dim].values.tolist()[index] if dim in series.coords else int(index)
        parts.append(f"{dim} {label!r}")
    return " of ".join([*parts, mark_argument(series.argument)])


def rising_warning(analysis: Analysis) -> str | None:
    """Return a warning if a channel seems to hold times, and not a signal.

    A straight line by itself is taken to be a deliberate test signal, unless it is named as a time.
    """
    rising = [
        (series, channel)
        for series in analysis.inputs
        for channel in _channels_that_start_rising(series.values)
        if _only_rises(series.values[channel])
    ]
    if not rising:
        return None
    series, channel = rising[0]
    name = _channel_name(series, channel)
    if len(rising) < sum(len(input_series.values) for input_series in analysis.inputs):
        return (
            f"The values of {name} only rise, like those of a time column, but they are measured "
            "as if they were a signal. If they are times, drop them or make them the index."
        )
    named_as_time = "time" in str(series.attrs.get("long_name", "")).lower()
    # The increments of event times are the intervals, which is what the user wants.
    if analysis.differenced or (_is_straight(series.values[channel]) and not named_as_time):
        return None
    return (
        f"The values of {name} only rise, so the result reflects that trend and little else. If "
        "they are the times of beats or other events, pass the intervals between them, from "
        "np.diff. If they are a table's time column, choose another column."
    )


def _channels_that_may_be_flat(values: FloatArray, min_run: int) -> list[int]:
    """Return the channels that may have ``least`` equal values in a row."""
    stride = min_run // 2  # every such run includes two successive samples at this stride
    ends = values[:, stride::stride]
    equal = ends == values[:, :-stride:stride]
    if np.count_nonzero(equal):
        equal &= ends == values[:, 1 : 1 - stride : stride]
    if not np.count_nonzero(equal):
        return []
    for offset in (stride // 2, stride - 1):
        equal &= ends == values[:, offset : offset - stride : stride]
    return list(np.flatnonzero(equal.any(axis=1)))


def _flat_runs(values: FloatArray, min_run: int) -> tuple[int, int]:
    """Return the number of samples in flat runs, and the position of the first run.

    A flat run has at least ``min_run`` equal values.
    """
    is_flat = flat_samples(values, min_run)
    return int(is_flat.sum()), int(is_flat.argmax())


def flat_warning(analysis: Analysis) -> str | None:
    """Return a warning if a signal that otherwise varies is constant for much of its length.

    All templates in such a stretch match each other, so they outweigh the rest of the series.
    """
    min_run = MIN_FLAT
    if analysis.windows is not None:
        min_run = max(min_run, int(FLAT_WINDOW_FRACTION * analysis.lengths[1]))
    for series in analysis.inputs:
        for channel in _channels_that_may_be_flat(series.values, min_run):
            values = series.values[channel]
            flat, start = _flat_runs(values, min_run)
            if not flat:
                continue
            fraction = flat / np.count_nonzero(~np.isnan(values))
            if analysis.windows is None and fraction < FLAT_FRACTION:
                continue
            affected = "the result" if analysis.windows is None else "the windows there"
            return (
                f"Flat stretches make up {100 * fraction:.3g}% of "
                f"{_channel_name(series, channel)}, starting at position {series.first + start:,}, "
                f"and make {affected} look far more regular. If the signal was lost or clipped "
                "there, replace those samples with NaN and pass `nan_policy='omit'`."
            )
    return None
