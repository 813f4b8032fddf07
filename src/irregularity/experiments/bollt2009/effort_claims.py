"""The claims that control entropy (CE) falls with effort or fatigue, tested on public recordings.

Whether a recording can decide a claim follows from its protocol and length, and each note says why.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import xarray as xr

from irregularity import datasets
from irregularity.experiments.bollt2009 import recordings
from irregularity.experiments.bollt2009.evidence import (
    STRONG,
    Heading,
    association,
    entropy_of,
    load_power,
    needs_recordings,
    sub_test,
    trend,
)
from irregularity.experiments.bollt2009.settings import FIGURE_5, FIGURE_11, FIGURE_12, FIGURE_13
from irregularity.experiments.bollt2009.traces import correlation
from irregularity.experiments.claims import Claim, as_inconclusive, claim_from_tests
from irregularity.series.cleaning import mask_artefacts

EXERTION = "Fig. 5", "CE of power falls during stressful exertion"
MAXIMAL = "Fig. 6", "CE of power is lowest during a constant effort at maximal aerobic power"
INTERMITTENT = "Fig. 7", "CE of power stays low through repeated maximal efforts"
HEART = "Fig. 8", "CE of heart rate falls during constant and repeated maximal efforts"
MUSCLE = "Fig. 9", "CE of a muscle's vibration falls during a maximal contraction"
METRONOME = "Section 3", "CE of stride intervals is higher when walking to a metronome"
STRESS = "Fig. 11", "On the road, CE₈ of power falls as the rider's stress rises"
INTERVALS = "Fig. 12", "Short windows detect the intervals of high intensity"
TIRING = "Fig. 12", "Long windows show the overall trend towards exhaustion"
RACE = "Fig. 13", "At long windows, CE declines as a race goes on"

WITH_TIME = "rank correlation with time"
WITH_POWER = "rank correlation with power"
# These times, in seconds, were read from the power alone.
GRADED_WARM_UP_END = 360  # The first two stages, at 80 W and 100 W.
GRADED_PEAK_START = 1980  # The last two stages, at 300 W and 320 W.
INTERVALS_WARM_UP_END = 480


def _change(entropy: xr.DataArray, before: float, after: float) -> float:
    """Return the mean CE from the time `after` onwards, minus that up to the time `before`."""
    return float(entropy.loc[after:].mean() - entropy.loc[:before].mean())


@needs_recordings(EXERTION)
def _exertion_claims(_seed: int) -> Iterator[Claim]:
    graded = load_power(FIGURE_5)
    indoor = datasets.indoor_ride()["power"]
    tests = []
    for partition, changes in (("SAX-8", {}), ("sign", {"partition": "sign", "symbols": None})):
        rule = {"below": -STRONG, "our_settings": True, "extra": partition == "sign"}
        tests += [
            sub_test(
                EXERTION,
                f"It falls through a graded test, by {partition}",
                WITH_TIME,
                trend(entropy_of(graded, FIGURE_5, **changes)),
                disputed=True,
                **rule,
            ),
            sub_test(
                EXERTION,
                f"It is lower in the two efforts of the indoor ride, by {partition}",
                WITH_POWER,
                association(entropy_of(indoor, FIGURE_5, **changes), indoor),
                disputed=True,
                **rule,
            ),
        ]
    yield claim_from_tests(
        *EXERTION,
        tests,
        note="Our data can decide this. The graded test has the figure's protocol, and the caption "
        "calls the fall typical of stressful exertion, which includes the indoor ride's efforts. "
        "The indoor ride's result was known when the rule was set. The caption names no partition, "
        "so the paper's standard one, SAX, decides. The window and m are our choice. With SAX, CE "
        "rises on both rides.",
    )


@needs_recordings(MAXIMAL, INTERMITTENT)
def _maximal_effort_claims(_seed: int) -> Iterator[Claim]:
    graded = entropy_of(load_power(FIGURE_5), FIGURE_5)
    intervals = entropy_of(load_power(FIGURE_12), FIGURE_12, window=FIGURE_12.windows[0])
    for heading, quantity, change, note in (
        (
            MAXIMAL,
            "mean CE₈ in the last two stages of the graded test, minus that in the first two",
            _change(graded, GRADED_WARM_UP_END, GRADED_PEAK_START),
            "None of our rides holds maximal aerobic power until exhaustion. The end of the graded "
            "test comes nearest, but it follows half an hour of rising load.",
        ),
        (
            INTERMITTENT,
            "mean CE₈ after the warm-up of the ride with long efforts, minus that during it",
            _change(intervals, INTERVALS_WARM_UP_END, INTERVALS_WARM_UP_END),
            "None of our rides alternates between 100% and 50% of maximal aerobic power until "
            "exhaustion. The nearest is outdoors, and its efforts are too long to be maximal.",
        ),
    ):
        yield as_inconclusive(
            sub_test(heading, heading[1], quantity, change, below=0, our_settings=True, note=note)
        )


@needs_recordings(HEART)
def _heart_rate_claims(_seed: int) -> Iterator[Claim]:
    graded = datasets.cycling_power(FIGURE_5.ride)
    by_sax = []
    by_tolerance = []
    for subject in range(1, 19):
        test = datasets.exercise_test(subject)
        rr = mask_artefacts(test["rr"], 250, 2000, stray=0.2)
        by_sax.append(correlation(entropy_of(60_000 / rr, FIGURE_5, step=1), test["power"]))
        tracked = recordings.track(rr, r=8)
        by_tolerance.append(
            [correlation(tracked[name], test["power"]) for name in ("control_entropy", "rescaled")]
        )
    fixed, rescaled = np.transpose(by_tolerance)
    tests = [
        sub_test(HEART, statement, quantity, values, below=0, our_settings=True, extra=is_extra)
        for statement, quantity, values, is_extra in (
            (
                "CE₈ of the heart rate at 1 Hz falls through the graded test",
                WITH_TIME,
                trend(entropy_of(graded["heart_rate"], FIGURE_5)),
                False,
            ),
            (
                "CE₈ of the beat-to-beat heart rate falls with the load in the 18 ACTES tests",
                "median correlation with power",
                np.median(by_sax),
                False,
            ),
            ("So does CE of their RR intervals, at r = 8 ms", "correlations", fixed, True),
            ("It still falls when r follows each window's SD", "correlations", rescaled, True),
        )
    ]
    yield as_inconclusive(
        claim_from_tests(
            *HEART,
            tests,
            note="The figure uses the protocols of Figs. 6 and 7, and ours are graded tests. The "
            "two tests with a tolerance in place of symbols are our own, and their results were "
            "known beforehand. Artefacts are removed from the ACTES tests.",
        )
    )


def _untested(heading: Heading, note: str) -> Claim:
    return Claim(
        *heading, "in words", "no recording", "", None, "other data", note, withheld="inconclusive"
    )


def _claims_without_data(_seed: int) -> Iterator[Claim]:
    yield _untested(MUSCLE, "The recording is not public, and we have no other mechanomyogram.")
    yield _untested(METRONOME, "We have no recording of walking with and without a metronome.")


@needs_recordings(STRESS)
def _stress_claims(_seed: int) -> Iterator[Claim]:
    ride = datasets.cycling_power(FIGURE_11.ride)
    entropy = entropy_of(ride["power"], FIGURE_11)
    tests = [
        sub_test(
            STRESS, statement, quantity, value, below=-STRONG, our_settings=True, disputed=True
        )
        for statement, quantity, value in (
            ("It falls as the hard road ride goes on", WITH_TIME, trend(entropy)),
            (
                "It is lower when the heart rate is higher",
                "rank correlation with heart rate",
                association(entropy, ride["heart_rate"]),
            ),
        )
    ]
    yield claim_from_tests(
        *STRESS,
        tests,
        note="Our data can decide this, because the caption calls it common, and our road ride is "
        "hard for 78 minutes, although it is not known to be a race. The paper does not define "
        "stress, so we test both the time ridden and the heart rate. The window and m are our "
        "choice. CE falls with neither.",
    )


@needs_recordings(INTERVALS, TIRING)
def _interval_claims(_seed: int) -> Iterator[Claim]:
    power = load_power(FIGURE_12)
    entropy = entropy_of(power, FIGURE_12)
    with_power = association(entropy.isel(window=0), power)
    pedalling = power.where(power > 0)
    while_pedalling = association(entropy_of(pedalling, FIGURE_12).isel(window=0), pedalling)
    size = f"size of the {WITH_POWER}"
    protocol = (
        "Our data can decide this. Like the paper's trial, the ride has several long, submaximal "
        "efforts, and it is long enough for every window, although it is outdoors."
    )
    tests = [
        sub_test(
            INTERVALS,
            "At a window of 201, CE₈ follows the power, in either direction",
            size,
            abs(with_power),
            above=STRONG,
        ),
        sub_test(
            INTERVALS,
            "It still does so when coasting is left out",
            size,
            abs(while_pedalling),
            above=STRONG,
            extra=True,
            disputed=True,
        ),
        sub_test(
            INTERVALS,
            "It is lower in the efforts",
            WITH_POWER,
            with_power,
            below=-STRONG,
            extra=True,
            disputed=True,
        ),
    ]
    yield claim_from_tests(
        *INTERVALS,
        tests,
        note=f"{protocol} The caption does not say in which direction CE moves. Here it is "
        "higher in the efforts, because coasting lowers it in the recoveries.",
    )
    yield sub_test(
        TIRING,
        TIRING[1],
        f"{WITH_TIME}, at a window of 3,201",
        trend(entropy.isel(window=-1)),
        below=-STRONG,
        note=f"{protocol} We read the trend as a fall, as elsewhere in the paper.",
    )


@needs_recordings(RACE)
def _race_claims(_seed: int) -> Iterator[Claim]:
    entropy = entropy_of(load_power(FIGURE_13), FIGURE_13)
    tests = [
        sub_test(
            RACE,
            f"It declines at a window of {window:,}",
            WITH_TIME,
            trend(entropy.sel(window=window)),
            below=0,
        )
        for window in FIGURE_13.windows[-3:-1]  # The two that the caption points to.
    ]
    yield as_inconclusive(
        claim_from_tests(
            *RACE,
            tests,
            note="Our only ride that is long enough is no race. Its mean power is about 100 W, and "
            "its 55 pauses add up to nearly three hours.",
        )
    )


SECTIONS = (
    _exertion_claims,
    _maximal_effort_claims,
    _heart_rate_claims,
    _claims_without_data,
    _stress_claims,
    _interval_claims,
    _race_claims,
)
