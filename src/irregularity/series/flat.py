"""Finding the stretches in which a signal that otherwise varies is constant."""

import numpy as np
import pandas as pd

from irregularity.runtime.arrays import BoolArray, FloatArray

MIN_FLAT = 20  # a flat run has at least this many samples, and is this many times the median run
MIN_LEVELS = 5  # a series with fewer distinct values probably records discrete states
LEVELS_SAMPLE = 100  # the first samples nearly always show that there are enough levels


def _has_few_levels(values: FloatArray) -> bool:
    return len(pd.unique(values[~np.isnan(values)])) < MIN_LEVELS


def flat_samples(values: FloatArray, min_run: int = MIN_FLAT) -> BoolArray:
    """Mark the runs of equal values that are far longer than is usual in this series."""
    flat = np.zeros(len(values), bool)
    edges = np.flatnonzero(np.diff(values[1:] == values[:-1], prepend=False, append=False))
    starts, lengths = edges[::2], edges[1::2] - edges[::2] + 1  # the runs of two or more
    if lengths.max(initial=0) < min_run:
        return flat
    if _has_few_levels(values[:LEVELS_SAMPLE]) and _has_few_levels(values):
        return flat
    singles = np.count_nonzero(~np.isnan(values)) - lengths.sum()
    median = 1 if singles > len(lengths) else np.median(np.append(lengths, np.ones(singles)))
    is_long = lengths >= max(min_run, MIN_FLAT * median)
    for start, length in zip(starts[is_long], lengths[is_long], strict=True):
        flat[start : start + length] = True
    return flat
