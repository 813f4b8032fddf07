"""What the scorecard's claims about recordings share: their data, statistics and sub-tests."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterable
from typing import Any, TypeAlias

import numpy as np
import xarray as xr

from irregularity import datasets
from irregularity.experiments.bollt2009 import recordings
from irregularity.experiments.bollt2009.settings import FigureSettings
from irregularity.experiments.claims import Claim, claim_bounded, claim_not_run, rank_correlation

Heading: TypeAlias = tuple[str, str]  # The place in the paper, and the statement.
Section: TypeAlias = Callable[[int], Iterable[Claim]]
# A trend needs a rank correlation of this size. The sign alone would pass half of all flat curves.
STRONG = 0.5


def needs_recordings(*headings: Heading) -> Callable[[Section], Section]:
    """Make a section report its claims as not run if one of its recordings is unavailable."""

    def decorate(section: Section) -> Section:
        @functools.wraps(section)
        def run(seed: int) -> list[Claim]:
            try:
                return list(section(seed))
            except datasets.UnavailableError as reason:
                return [claim_not_run(*heading, reason) for heading in headings]

        return run

    return decorate


def sub_test(heading: Heading, statement: str, quantity: str, ours: Any, **fields: Any) -> Claim:
    """Return a sub-test on a public recording, which `claim_bounded` decides."""
    return claim_bounded(heading[0], statement, quantity, ours, basis="other data", **fields)


def load_power(figure: FigureSettings) -> xr.DataArray:
    """Return the power of the ride that stands in for a figure."""
    return datasets.cycling_power(figure.ride)["power"]


def entropy_of(x: xr.DataArray, figure: FigureSettings, **changes: Any) -> xr.DataArray:
    """Return control entropy along a recording, with a figure's settings or changes to them."""
    return recordings.track(x, **figure.keywords() | changes)["control_entropy"]


def _correlation_where_defined(entropy: xr.DataArray, other: xr.DataArray) -> float:
    defined = np.isfinite(entropy.values) & np.isfinite(other.values)
    return rank_correlation(entropy.values[defined], other.values[defined])


def trend(entropy: xr.DataArray) -> float:
    """Return the rank correlation of control entropy with time."""
    return _correlation_where_defined(entropy, entropy["time"])


def association(entropy: xr.DataArray, signal: xr.DataArray) -> float:
    """Return the rank correlation of control entropy with a signal's mean in the same windows."""
    means = signal.to_series().rolling(int(entropy["window"]), center=True, min_periods=1).mean()
    return _correlation_where_defined(entropy, means.to_xarray().sel(time=entropy["time"].values))


def doubling_ratios(values: xr.DataArray) -> np.ndarray:
    """Return the value at each window length divided by that at the length before it."""
    return np.asarray(values.values[1:] / values.values[:-1])
