"""Running a measure, from the arguments of its public function to its labelled result."""

import inspect
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import xarray as xr

from irregularity.engine import costs, lifting
from irregularity.engine.analysis import Analysis, prepare
from irregularity.engine.budget import require_memory
from irregularity.engine.description import Measure
from irregularity.engine.diagnostics import warn_if_unreliable
from irregularity.engine.labels import Labels
from irregularity.engine.registry import INPUT_NAMES, MEASURES
from irregularity.engine.settings import Settings
from irregularity.kernels.request import Counts
from irregularity.runtime import progress
from irregularity.series.intake import Series, as_series
from irregularity.series.pairs import pair_up, split_channels

DATASET_MAP = inspect.unwrap(xr.Dataset.map).__code__
# One series that is shorter than this gets no time estimate, whose overhead would be noticeable.
MIN_ESTIMATED_SAMPLES = 5000


def prepare_analysis(measure: Measure, settings: Settings, *inputs: Series) -> Analysis:
    """Pair up or split the input series as the measure requires, and prepare the analysis."""
    if measure.inputs == "one":
        return prepare(measure, settings, inputs[0])
    if len(inputs) == 2:
        return prepare(measure, settings, *pair_up(*inputs))
    if measure.inputs == "pair":
        raise ValueError(f"{measure.name} compares two series. Pass the second as `other`.")
    return prepare(measure, settings, *split_channels(inputs[0], settings.options.get("channel")))


def compute_arrays(analysis: Analysis, measures: Sequence[Measure]) -> Counts:
    """Compute the measures that share one pass, lazily if the input is a dask array."""
    if analysis.is_lazy:
        from irregularity.engine.lazy import compute_lazily  # needs dask

        return compute_lazily(analysis, measures)
    rows = analysis.rows()
    is_single_series = analysis.windows is None and rows.tolerance.size == 1
    if is_single_series and rows.inputs[0].size < MIN_ESTIMATED_SAMPLES:
        return lifting.compute(analysis, measures, rows)
    with progress.estimating(partial(costs.advice, analysis, measures[0])):
        return lifting.compute(analysis, measures, rows)


def label_result(measure: Measure, labels: Labels, arrays: Counts) -> xr.DataArray:
    """Return a measure's values as a DataArray, with the tolerance and extras as coordinates."""
    coords = labels.coords()
    if measure.takes("r"):
        coords["tolerance"] = labels.tolerance(arrays[lifting.TOLERANCE])
    for name, extra in measure.extras.items():
        if extra.coordinate:
            coords[name] = labels.extra(name, arrays[f"{measure.name}_{name}"])
    value = labels.value(arrays[measure.name])
    if measure.takes("scales") and not measure.by_scale:
        del coords["scale"]
    if not value.dims:  # skip xarray's checks, which take longer than measuring a short series
        return xr.DataArray(value, coords, name=measure.name, indexes={}, fastpath=True)
    return xr.DataArray(value, coords=coords, name=measure.name)


def run_analysis(measure: Measure, analysis: Analysis) -> tuple[Labels, Counts]:
    """Check the free memory, then compute and warn."""
    require_memory([(analysis, [measure])])
    labels, arrays = Labels(analysis, measure), compute_arrays(analysis, [measure])
    warn_if_unreliable(analysis, measure, arrays)
    return labels, arrays


def call_measure(measure: Measure, /, **arguments: Any) -> tuple[Labels, Counts]:
    """Run a measure with its function's arguments. Those in `INPUT_NAMES` are the series."""
    settings, dim = measure.parse(arguments), arguments.get("dim")
    lazy = not measure.eager
    names = [name for name in INPUT_NAMES if name in arguments]
    inputs = [
        as_series(arguments[name], dim, settings.nan_policy, name, lazy=lazy, exact=True)
        for name in names
    ]
    return run_analysis(measure, prepare_analysis(measure, settings, *inputs))


def evaluate(function: Callable[..., Any], /, **arguments: Any) -> xr.DataArray:
    """Compute a registered measure. Its function passes itself and all of its arguments."""
    measure = MEASURES[function.__name__].for_options(arguments)
    result = label_result(measure, *call_measure(measure, **arguments))
    first = next(arguments[name] for name in INPUT_NAMES if name in arguments)
    if isinstance(first, xr.DataArray) and _is_called_by_dataset_map():
        # The results become one Dataset, whose variables cannot differ in a coordinate.
        names = [name for name in (lifting.TOLERANCE, *measure.extras) if name in result.coords]
        return result.rename({name: f"{first.name}_{name}" for name in names})
    return result


def _is_called_by_dataset_map() -> bool:
    """Tell whether `xarray.Dataset.map` is on the call stack.

    This is the only place where a result depends on the caller. It stays because
    ``dataset.map(ir.sampen)`` was released with this behaviour. Do not add another.
    """
    frame = inspect.currentframe()
    while frame is not None and frame.f_code is not DATASET_MAP:
        frame = frame.f_back
    return frame is not None
