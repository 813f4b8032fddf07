"""Computing measures of a dask array, by running the eager analysis on each block."""

import itertools
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import dask
import dask.array as da
import numpy as np

from irregularity.engine import lifting
from irregularity.engine.analysis import Analysis
from irregularity.engine.budget import require_memory
from irregularity.engine.description import Measure
from irregularity.engine.windows import place_windows
from irregularity.kernels.request import Counts
from irregularity.runtime import progress, reliability
from irregularity.runtime.arrays import FloatArray
from irregularity.runtime.limits import single_threaded
from irregularity.runtime.messages import mark_argument
from irregularity.series.intake import Series, require_finite
from irregularity.series.standard_deviation import (
    PIECE,
    extremes,
    max_magnitude,
    mean_of,
    piece_sums,
    scale_factor,
    varies,
)


def _compute_block(
    part: Analysis, measures: Sequence[Measure], channel_sd: FloatArray | None, *blocks: FloatArray
) -> Counts:
    channels: Any = {"channel": len(blocks[0])}
    inputs = tuple(
        replace(series, values=np.require(block, requirements=["C", "W", "A"]), channels=channels)
        for series, block in zip(part.inputs, blocks, strict=True)
    )
    for series in inputs:
        require_finite(series, part.settings.nan_policy)
    part = replace(part, inputs=inputs, channel_sd=channel_sd)
    if part.windows is None:
        part = replace(part, windows=place_windows(inputs[0], part.settings, part.differenced))
    require_memory([(part, measures)])
    with single_threaded(), progress.silenced(), reliability.capture_warnings():
        return lifting.compute(part, measures, part.rows())


def _lazy_sd(rows: Any, differenced: bool) -> Any:
    """Compute each row's SD lazily, bit for bit as in the eager case, without gathering chunks."""
    # `_compute_block` raises the error for an infinite sample.
    rows = rows.map_blocks(lambda block: np.where(np.isinf(block), np.nan, block))
    rows = da.diff(rows) if differenced else rows
    rows = rows.rechunk({1: PIECE * max(1, rows.chunksize[1] // PIECE)})
    pieces = rows.to_delayed().ravel()
    ends = dask.delayed(np.concatenate)(
        [dask.delayed(extremes)(piece) for piece in pieces], axis=-1
    )
    factor = dask.delayed(scale_factor)(dask.delayed(max_magnitude)(ends))
    pieces = [piece * factor[:, None] for piece in pieces]

    def mean(centre: Any) -> Any:
        sums = [dask.delayed(piece_sums)(piece, centre) for piece in pieces]
        return dask.delayed(mean_of)(dask.delayed(np.concatenate)(sums, axis=-2))

    return dask.delayed(np.sqrt)(mean(mean(None))) / factor * dask.delayed(varies)(ends)


def _time_blocks(analysis: Analysis, chunks: tuple[int, ...]) -> list[tuple[slice, range]]:
    """Return, for each time chunk, the samples that it needs and its label indices among them.

    The list is empty if each channel has to be computed in one piece.
    """
    settings = analysis.settings
    samples = len(analysis.series)
    selection = analysis.label_indices
    edges_are_fitted = settings.symbols and settings.partition in ("sax", "quantile")
    can_split = len(analysis.inputs) == 1 and len(chunks) > 1
    if (
        settings.window is None
        or not isinstance(selection, slice)
        or edges_are_fitted
        or not can_split
    ):
        return []
    label_indices = range(samples)[selection]
    reach = int(settings.window.values.max()) + 1
    blocks = []
    for low, high in itertools.pairwise(np.cumsum([0, *chunks]).tolist()):
        before_chunk = len(range(label_indices.start, low, label_indices.step))
        before_next_chunk = len(range(label_indices.start, high, label_indices.step))
        if in_chunk := label_indices[before_chunk:before_next_chunk]:
            first = max(0, in_chunk[0] - reach)
            shifted = range(in_chunk[0] - first, in_chunk[-1] + 1 - first, in_chunk.step)
            blocks.append((slice(first, min(samples, in_chunk[-1] + reach)), shifted))
    return blocks


def compute_lazily(analysis: Analysis, measures: Sequence[Measure]) -> Counts:
    """Return the same arrays as `lifting.compute`, as dask arrays."""
    lazy: Any = next(series.values for series in analysis.inputs if series.is_lazy)
    settings = analysis.settings
    layouts = lifting.layouts(analysis, measures)
    time_blocks = _time_blocks(analysis, lazy.chunks[1])
    needs_channel_sd = (
        time_blocks and settings.relative and not (analysis.by_symbols or analysis.per_window_sd)
    )
    delayed_measures = dask.delayed(tuple(measures), traverse=False)
    grid: dict[str, list[list[Any]]] = {name: [] for name in layouts}
    for low, high in itertools.pairwise(np.cumsum([0, *lazy.chunks[0]]).tolist()):
        inputs = [da.asarray(series.values)[low:high] for series in analysis.inputs]
        channel_sd = _lazy_sd(inputs[0], analysis.differenced) if needs_channel_sd else None
        for blocks in grid.values():
            blocks.append([])
        for samples, label_indices in time_blocks or [(slice(0, None), range(0))]:
            where = f"from channel {low} and sample {samples.start}"
            placeholders = tuple(
                Series(
                    f"The block of {mark_argument(series.argument)} {where}",
                    np.empty(0),
                    epsilon=series.epsilon,
                    first=samples.start,
                )
                for series in analysis.inputs
            )
            part = replace(analysis, inputs=placeholders)
            if label_indices:
                shifted = replace(settings, start=label_indices.start, stop=label_indices.stop)
                part = replace(part, settings=shifted, windows=None)
            counts = dask.delayed(_compute_block)(
                dask.delayed(part, traverse=False), delayed_measures, channel_sd,
                *(values[:, samples] for values in inputs),
            )  # fmt: skip
            for name, (shape, dtype) in layouts.items():
                varies_in_time = name != lifting.TOLERANCE or analysis.per_window_sd
                if varies_in_time or not grid[name][-1]:
                    times = len(label_indices) if label_indices and varies_in_time else shape[4]
                    block_shape = (high - low, *shape[1:4], times, *shape[5:])
                    grid[name][-1].append(da.from_delayed(counts[name], block_shape, dtype))
    return {
        name: da.concatenate([da.concatenate(row, axis=4) for row in blocks])
        for name, blocks in grid.items()
    }
