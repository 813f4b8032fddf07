"""Finding the stretches in which a signal that otherwise varies is constant."""

import numpy as np
import pandas as pd

from irregularity.runtime.arrays import BoolArray, FloatArray

MIN_FLAT = 20  # a flat run has at least this many samples, and is this many times the median run
MIN_LEVELS = 5  # a series with fewer distinct values probably records discrete states
LEVELS_SAMPLE = 100  # the first runs nearly always show that there are enough levels


def flat_samples(values: FloatArray) -> BoolArray:
    """Mark the runs of equal values that are far longer than is usual in this series."""
    starts = np.flatnonzero(np.append(True, values[1:] != values[:-1]))
    lengths = np.diff(starts, append=len(values))
    if lengths.max() < MIN_FLAT:
        return np.zeros(len(values), bool)
    levels = values[starts]
    present = ~np.isnan(levels)
    levels = levels[present]
    if all(len(pd.unique(part)) < MIN_LEVELS for part in (levels[:LEVELS_SAMPLE], levels)):
        return np.zeros(len(values), bool)
    return np.repeat(lengths >= MIN_FLAT * np.median(lengths[present]), lengths)
