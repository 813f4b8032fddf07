"""The standard deviations that turn ``r_sd`` into an absolute tolerance."""

import numpy as np

from irregularity.kernels import windows
from irregularity.kernels.request import Grid
from irregularity.runtime.arrays import Floats


def standard_deviation(*series: Floats) -> Floats:
    """Give the SD (ddof 0) along the last axis, without the missing samples; NaN if all are.

    Several series are pooled, each about its own mean.
    """
    squares, samples = np.zeros(()), np.zeros(())
    with np.errstate(all="ignore"):
        for values in series:
            present = ~np.isnan(values)
            count = present.sum(axis=-1)
            mean = np.where(present, values, 0).sum(axis=-1) / count
            squares = squares + (np.where(present, values - mean[..., None], 0) ** 2).sum(axis=-1)
            samples = samples + count
        if not np.isfinite(squares).all():
            raise ValueError("The series is too large for its SD to fit in float64. Rescale it.")
        return np.asarray(np.sqrt(squares / samples))


def window_deviations(series: list[Floats], grid: Grid) -> Floats:
    """Give each window's own SD over (window, time); NaN where it does not fit."""
    deviations = np.full((len(grid.sizes), grid.times), np.nan)
    for w, times in windows.batches(grid, len(series[0])):
        rows = [windows.cut_out(values, grid, w, times) for values in series]
        deviations[w, times.start : times.stop] = standard_deviation(*rows)
    return deviations
