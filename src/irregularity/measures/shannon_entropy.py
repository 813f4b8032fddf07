"""The Shannon entropy of the frequencies of symbols."""

from __future__ import annotations

import numpy as np
import pandas as pd
import xarray as xr

from irregularity.engine.analysis import Analysis, tolerance_axis
from irregularity.engine.evaluation import evaluate
from irregularity.engine.methods import Method, Rows
from irregularity.engine.registry import register_measure
from irregularity.engine.settings import Align, Length, LengthOrLengths, Settings
from irregularity.kernels import patterns
from irregularity.kernels.request import Counts, Grid
from irregularity.kernels.templates import map_windows, overlap
from irregularity.runtime import reliability
from irregularity.runtime.arrays import BoolArray, FloatArray, IntArray
from irregularity.series.intake import Dim, NanPolicy, SeriesLike
from irregularity.series.symbols import Partition


def _validate(analysis: Analysis) -> Analysis:
    settings = analysis.settings
    tolerance_axis(analysis.series, settings)  # rejects `symbols` for a series of symbols
    if settings.partition == "quantile" and analysis.windows is None:
        reliability.warn(
            "`partition='quantile'` makes the symbols equally common, so the Shannon entropy of "
            f"the whole series is ln {settings.symbols} unless samples are tied. Pass another "
            "`partition`.",
            about_settings=True,
        )
    return analysis


def _symbol_ids(symbols: FloatArray, settings: Settings) -> tuple[IntArray, int, BoolArray]:
    """Return each symbol as an integer, a bound on those integers, and whether it is present."""
    present = ~np.isnan(symbols)
    if settings.symbols:  # these are numbered from 0 already
        return np.where(present, symbols, 0).astype(np.int64), settings.symbols, present
    ids, distinct = pd.factorize(symbols.ravel(), use_na_sentinel=False)
    return ids.reshape(symbols.shape), len(distinct), present


def _compute_rows(rows: Rows) -> Counts:
    entropies = patterns.entropy_of_rows(*_symbol_ids(rows.inputs[0], rows.settings))
    return {"value": entropies[:, None, None]}


def _compute_sliding(rows: Rows, grid: Grid) -> Counts | None:
    def slide(symbols: FloatArray, starts: IntArray, size: int) -> FloatArray:
        ids, _, present = _symbol_ids(symbols, rows.settings)
        return patterns.entropy_in_windows(ids, present, starts, size)

    if not overlap(grid, 3):
        return None
    return {"value": map_windows(rows.inputs[0][0], grid, slide)[None, None]}


@register_measure(
    "Shannon entropy",
    "Shannon entropy",
    method=Method(_compute_rows, _compute_sliding),
    min_samples=lambda _: 1,
    takes_symbols=True,
    needs_symbols=True,
    preserved_by=("shuffle", "iaaft"),
    validate=_validate,
    undefined="It is undefined if every sample is missing.",
)
def shannon_entropy(
    x: SeriesLike,
    *,
    symbols: int | None = None,
    partition: Partition = "sax",
    window: LengthOrLengths | None = None,
    step: Length = 1,
    align: Align = "end",
    nan_policy: NanPolicy = "raise",
    dim: Dim = None,
) -> xr.DataArray:
    """Compute the Shannon entropy of the frequencies of the symbols in a series.

    It measures how evenly the samples spread over the symbols, or over the bins of a histogram. It
    ignores their order, so it says nothing about regularity.

    Parameters
    ----------
    x : array_like, pandas.Series, pandas.DataFrame, xarray.DataArray or str
        The series. A string, a list of strings, a categorical or a result of `symbolise` is a
        series of symbols. Spaces, commas and line breaks in a string are skipped. Numbers need
        `symbols` or `partition`. To count each distinct number as a symbol, pass
        ``pd.Categorical(x)``.
    symbols : int, optional
        Convert numbers to this many symbols (2 or more) first. The bin edges are those of the whole
        series, also for a window.
    %(partition)s
    %(window)s
    %(step)s
    %(align)s
    nan_policy : {'raise', 'omit'}, default 'raise'
        How to handle missing values. 'raise' raises an error. 'omit' counts only the samples that
        are present.
    %(dim)s

    Returns
    -------
    xarray.DataArray
        The Shannon entropy, in nats. Divide by ln 2 to convert to bits.

    Raises
    ------
    ValueError
        If an argument is invalid, or if `x` holds numbers and neither `symbols` nor `partition` is
        given.
    MemoryError
        If the result would not fit in memory. This is checked before any work is done, and the
        message suggests settings that would fit.

    Warns
    -----
    ReliabilityWarning
        If a whole series is measured with ``partition='quantile'``, which fixes the result.

    See Also
    --------
    symbolise : Convert a series to symbols.
    transition_entropy : The entropy of a symbol, given those before it.
    dispersion_entropy : The entropy of patterns of several symbols.

    Notes
    -----
    Let p be the fraction of the samples that have a given symbol. Then, summing over the symbols
    that occur::

        H = -sum(p ln p)

    The result is from 0, for a constant series, to ln k for k equally common symbols. It is NaN if
    every sample is missing.

    For numbers, the bins decide what is measured. The default bins are fitted to each series, so H
    is near ln k for any normally distributed one, whatever its spread. To compare the spread of
    several series, pass the same bin edges for all of them as `partition`.

    Shuffled and IAAFT surrogates keep the values, so `surrogate_test` does not accept them for this
    measure. Symbols cannot be averaged, so it has no multiscale form.

    References
    ----------
    C. E. Shannon, "A mathematical theory of communication", Bell Syst. Tech. J. 27, 379-423 (1948).
    https://doi.org/10.1002/j.1538-7305.1948.tb01338.x

    Examples
    --------
    >>> import irregularity as ir
    >>> round(float(ir.shannon_entropy("AABC")), 6)
    1.039721
    >>> round(float(ir.shannon_entropy([790, 795, 810, 870], partition=[800, 850])), 6)
    1.039721
    """
    return evaluate(
        shannon_entropy,
        x=x,
        symbols=symbols,
        partition=partition,
        window=window,
        step=step,
        align=align,
        nan_policy=nan_policy,
        dim=dim,
    )
