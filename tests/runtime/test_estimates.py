"""Forecasts from readings of a clock that the tests make up, so that nothing here is timed."""

import itertools

import pytest

from irregularity.runtime.estimates import Forecast, describe_duration


def forecasts(step_seconds, steps=None):
    """Return (time, seconds left) for each estimate, in a job of equally weighted steps."""
    forecast = Forecast(0.0)
    steps = steps or len(step_seconds)
    readings = enumerate(itertools.accumulate(step_seconds), 1)
    updates = [(time, forecast.update(time, done / steps)) for done, time in readings]
    return [(time, left) for time, left in updates if left is not None]


def test_a_slow_job_is_estimated_within_two_seconds_and_until_it_ends():
    estimates = forecasts([0.125] * 800)
    assert estimates[0][0] < 2
    assert estimates[-1][0] > 90
    assert [time + left for time, left in estimates] == pytest.approx([100] * len(estimates))


def test_a_job_of_under_a_minute_has_no_estimate():
    assert forecasts([0.125] * 470) == []


@pytest.mark.parametrize("position", [0, 1, 2, 5, 6, 11, 50])
def test_a_pause_to_compile_does_not_make_a_quick_job_look_slow(position):
    step_seconds = [0.125] * 200
    step_seconds[position] = 10
    assert forecasts(step_seconds) == []


def test_quick_steps_at_the_start_do_not_shorten_the_estimate():
    (time, left), *_ = forecasts([0.01] * 200 + [1] * 800)
    assert time < 6
    assert time + left == pytest.approx(802, rel=0.01)


def test_a_cycle_of_fast_and_slow_steps_is_averaged():
    time, left = forecasts(([0.01] * 60 + [0.6]) * 100, steps=61_000)[0]
    assert time + left == pytest.approx(1200, rel=0.5)


@pytest.mark.parametrize(
    ("seconds", "words"),
    [
        (5, "about 1 minute"),
        (100, "about 2 minutes"),
        (89 * 60, "about 89 minutes"),
        (5 * 3600, "about 5 hours"),
        (40 * 3600, "about 2 days"),
        (1234 * 86_400, "about 1,200 days"),
    ],
)
def test_durations_are_rounded(seconds, words):
    assert describe_duration(seconds) == words
