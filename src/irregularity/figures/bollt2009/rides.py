"""The results that the figures of cycling show, computed with the scorecard's settings.

The explorers choose their windows and steps to suit any recording, so these results replace theirs.
"""

from typing import Any

import xarray as xr

from irregularity import datasets, signals
from irregularity.experiments import bollt2009 as paper
from irregularity.experiments.bollt2009 import settings
from irregularity.experiments.bollt2009.settings import FigureSettings
from irregularity.explorers.registry import DataLoader
from irregularity.series.cleaning import mask_artefacts

Results = dict[str, Any]
MILLISECONDS_PER_MINUTE = 60_000


def power_of(figure: FigureSettings) -> DataLoader:
    """Return a function that loads the power of a figure's ride."""
    return lambda simulated: _power(figure, 0, simulated)


def _power(figure: FigureSettings, seed: int, simulated: bool) -> xr.DataArray:
    return datasets.cycling_power(figure.ride, simulated=simulated, seed=seed)["power"]


def _by_sign(power: xr.DataArray, figure: FigureSettings) -> xr.Dataset:
    return paper.track(power, figure.windows[0], figure.m, partition="sign", step=figure.step)


def _with_bands(power: xr.DataArray, figure: FigureSettings, seed: int) -> xr.Dataset:
    return paper.error_bands(
        power, **figure.keywords(), noise=settings.NOISE, replicates=settings.REPLICATES, seed=seed
    )


def figure5(seed: int, simulated: bool) -> Results:
    """Compute the control entropy of power in the graded test."""
    figure = settings.FIGURE_5
    power = _power(figure, seed, simulated)
    return {"by_sign": _by_sign(power, figure), "by_sax": paper.track(power, **figure.keywords())}


def figure8(seed: int, simulated: bool) -> Results:
    """Compute the control entropy of heart rate in the graded test, and in the first ACTES test."""
    figure = settings.FIGURE_5
    ride = datasets.cycling_power(figure.ride, simulated=simulated, seed=seed)
    test = signals.exercise_test(seed) if simulated else datasets.exercise_test(1)
    rr = mask_artefacts(test["rr"], 250, 2000, stray=0.2)
    rate = (MILLISECONDS_PER_MINUTE / rr).assign_attrs(
        rr.attrs, long_name="heart rate", units="beats/min"
    )
    return {
        "by_second": paper.track(ride["heart_rate"], **figure.keywords()),
        "by_beat": paper.track(rate, **figure._replace(step=1).keywords()),
    }


def figure11(seed: int, simulated: bool) -> Results:
    """Compute the control entropy of the hard road ride by sign, and by SAX with error bands."""
    figure = settings.FIGURE_11
    power = _power(figure, seed, simulated)
    return {"by_sign": _by_sign(power, figure), "by_sax": _with_bands(power, figure, seed)}


def figure12(seed: int, simulated: bool) -> Results:
    """Compute the error bands of the ride with long efforts."""
    figure = settings.FIGURE_12
    return {"bands": _with_bands(_power(figure, seed, simulated), figure, seed)}


def figure13(seed: int, simulated: bool) -> Results:
    """Compute the control entropy of the long ride at windows that double."""
    figure = settings.FIGURE_13
    return {"tracked": paper.track(_power(figure, seed, simulated), **figure.keywords())}
