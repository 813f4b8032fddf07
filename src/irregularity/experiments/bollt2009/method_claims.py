"""The claims about partitions, windows and error bands, tested on public rides.

These describe the method, so any ride of the same kind and of sufficient length can decide them.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np
import xarray as xr

from irregularity import datasets
from irregularity.experiments.bollt2009 import recordings, settings
from irregularity.experiments.bollt2009.evidence import (
    doubling_ratios,
    entropy_of,
    load_power,
    needs_recordings,
    sub_test,
)
from irregularity.experiments.bollt2009.settings import FIGURE_2, FIGURE_11, FIGURE_12, FIGURE_13
from irregularity.experiments.claims import Claim, claim_from_tests
from irregularity.measures.control_entropy import MAX_SATURATED_FRACTION, NEAR_CEILING
from irregularity.runtime.arrays import FloatArray

NORMAL = "Fig. 2", "Power on the road is roughly normal apart from coasting, and stays unimodal"
SATURATION = "Fig. 11", "On the road, the sign partition saturates, and SAX-8 does not"
SMOOTHER = "Figs. 12 and 13", "Longer windows give a smoother CE"
TIGHTER = "Section 4", "Error bands tighten as the window grows"
COVERAGE = "Section 4", "The measured CE lies inside its band roughly 95% of the time"

MIN_OVERLAP = 0.85  # A uniform distribution overlaps its fitted normal distribution by 0.80.
MIN_PROMINENCE = 0.2  # Of a mode, as a fraction of the highest density.
MIN_COVERAGE = 0.9


def _count_modes(values: FloatArray) -> int:
    """Return the number of prominent peaks in a kernel density estimate."""
    from scipy.signal import find_peaks  # slow to import
    from scipy.stats import gaussian_kde

    if len(np.unique(values)) < 2:
        return 1
    density = gaussian_kde(values)(np.linspace(values.min(), values.max(), 100))
    return len(find_peaks(np.pad(density, 1), prominence=MIN_PROMINENCE * density.max())[0])


@needs_recordings(NORMAL)
def _histogram_claims(_seed: int) -> Iterator[Claim]:
    power = load_power(FIGURE_2)
    (window,) = FIGURE_2.windows
    whole, pedalling = (
        recordings.partition_study(x, FIGURE_2.symbols, window=window)
        for x in (power, power.where(power > 0))
    )
    overlap = np.minimum(pedalling["value_histogram"].values, pedalling["normal"].values).sum()
    excess = (whole["value_histogram"] - whole["normal"]).values
    zero_bin = np.abs(whole["value"].values).argmin()
    windows = np.lib.stride_tricks.sliding_window_view(power.values, window)[:: FIGURE_2.step]
    is_unimodal = [_count_modes(values[values > 0]) == 1 for values in windows]
    tests = [
        sub_test(NORMAL, statement, quantity, value, above=bound, our_settings=True)
        for statement, quantity, value, bound in (
            (
                "Without the zeros, the histogram is close to a normal distribution",
                "overlap with the fitted normal distribution",
                overlap,
                MIN_OVERLAP,
            ),
            (
                "The bin at 0 W exceeds the normal distribution more than any other bin does",
                "its excess minus the largest other",
                excess[zero_bin] - np.delete(excess, zero_bin).max(),
                0,
            ),
            (
                "Without the zeros, the windows generally have one mode",
                "fraction of the windows",
                np.mean(is_unimodal),
                0.75,
            ),
        )
    ]
    yield claim_from_tests(
        *NORMAL,
        tests,
        note="Our data can decide this, because the hard road ride is of the same kind, with 4,700 "
        "samples. The paper judges by eye, so the statistics and the window are our choice.",
    )


@needs_recordings(SATURATION)
def _saturation_claims(_seed: int) -> Iterator[Claim]:
    power = load_power(FIGURE_11)
    signs = entropy_of(power, FIGURE_11, partition="sign", symbols=None)
    sax = entropy_of(power, FIGURE_11)
    tests = [
        sub_test(
            SATURATION,
            statement,
            f"fraction of the windows above {NEAR_CEILING} ln {symbols}",
            (entropy.dropna("time") > NEAR_CEILING * math.log(symbols)).mean(),
            our_settings=True,
            **{side: MAX_SATURATED_FRACTION},
        )
        for statement, entropy, symbols, side in (
            ("CE by sign is near its ceiling for much of the time", signs, 2, "above"),
            ("CE₈ is not", sax, FIGURE_11.symbols, "below"),
        )
    ]
    yield claim_from_tests(
        *SATURATION,
        tests,
        note="Our data can decide this, because it needs only a hard ride on the open road. The "
        "rule is that of this library's saturation warning. The window and m are our choice.",
    )


@needs_recordings(SMOOTHER)
def _smoothness_claims(_seed: int) -> Iterator[Claim]:
    tests = []
    for figure in (FIGURE_12, FIGURE_13):
        power = load_power(figure)
        mean_steps = abs(entropy_of(power, figure).diff("time")).mean("time")
        tests.append(
            sub_test(
                SMOOTHER,
                f"On the {power.title}, at {_window_range(mean_steps)}",
                "mean step after each doubling, over that before",
                doubling_ratios(mean_steps),
                below=1,
            )
        )
    yield claim_from_tests(
        *SMOOTHER,
        tests,
        note="Our data can decide this, because they are long enough for all the paper's windows. "
        "Almost any moving statistic has this property.",
    )


def _window_range(result: xr.DataArray | xr.Dataset) -> str:
    windows = result["window"].values
    return f"windows of {windows[0]:,} to {windows[-1]:,}"


def _bands(power: xr.DataArray, rounded: bool, seed: int) -> xr.Dataset:
    """Return the error bands at each window of Fig. 12 that fits in the ride."""
    fitting = tuple(window for window in FIGURE_12.windows if window < len(power))
    return recordings.error_bands(
        power,
        **FIGURE_12._replace(windows=fitting).keywords(),
        noise=settings.NOISE,
        replicates=settings.REPLICATES,
        rounded=rounded,
        seed=seed,
    )


@needs_recordings(TIGHTER, COVERAGE)
def _band_claims(seed: int) -> Iterator[Claim]:
    rides = load_power(FIGURE_12), load_power(FIGURE_11), datasets.indoor_ride()["power"]
    width_tests = []
    coverage_tests = []
    for power in rides:
        bands, rounded = (_bands(power, is_rounded, seed) for is_rounded in (False, True))
        statement = f"On the {power.title}, at {_window_range(bands)}"
        width_tests.append(
            sub_test(
                TIGHTER,
                statement,
                "median width after each doubling, over that before",
                doubling_ratios((bands["high"] - bands["low"]).median("time")),
                below=1,
            )
        )
        coverage_tests += [
            sub_test(
                COVERAGE,
                f"{statement}, with rounded replicates" if result is rounded else statement,
                "fraction inside, by window",
                result["inside"],
                above=MIN_COVERAGE,
                printed="0.95",
                extra=result is rounded,
                disputed=True,
            )
            for result in (bands, rounded)
        ]
    note = (
        "Our data can decide this, because they are power in whole watts, as Eq. 25 assumes. Each "
        "ride is tested at every window of Fig. 12 that fits in it. The indoor ride's results were "
        "known when the rule was set."
    )
    yield claim_from_tests(*TIGHTER, width_tests, note=note)
    yield claim_from_tests(
        *COVERAGE,
        coverage_tests,
        printed="0.95",
        note=f"{note} Rounding the replicates is our own addition to Eq. 23, and does not count. "
        "The measured CE lies below its band, because the noise breaks the ties between equal "
        "increments.",
    )


SECTIONS = (_histogram_claims, _saturation_claims, _smoothness_claims, _band_claims)
