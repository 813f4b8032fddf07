"""Estimating how long a job will take, from the rate at which it makes progress.

The rate is measured, so an estimate holds for this computer, and for a user's own function too. It
relies on each loop weighting its steps by their cost (see `progress`).
"""

from typing import NamedTuple

SLOW_SECONDS = 60  # a job that is expected to take longer than this is announced
MIN_INTERVAL = 0.5  # seconds over which a rate is measured
STEADY_RATIO = 2  # the rates of two intervals agree if they differ by less than this factor
# Each unit of time, its length in seconds, and the number of them up to which it is used.
UNITS = (("minute", 60, 90), ("hour", 3600, 36), ("day", 86_400, float("inf")))


class Estimate(NamedTuple):
    """The time that a slow job still needs, and sentences that say what would be faster."""

    seconds_left: float
    advice: str

    def __str__(self) -> str:
        time_left = describe_duration(self.seconds_left)
        return f"This computation needs {time_left} more. {self.advice}".strip()


def describe_duration(seconds: float) -> str:
    """Return a rough duration in words, such as "about 3 hours"."""
    unit, count = next(
        (unit, seconds / length) for unit, length, limit in UNITS if seconds / length < limit
    )
    rounded = max(1, round(float(f"{count:.2g}")))
    return f"about {rounded:,} {unit}{'' if rounded == 1 else 's'}"


class _Reading(NamedTuple):
    time: float
    done: float

    def rate_since(self, earlier: "_Reading") -> float:
        return (self.done - earlier.done) / (self.time - earlier.time)


class Forecast:
    """The time left in one job.

    A rate is trusted only once two intervals in a row agree on it. A pause to compile a kernel or
    to import a library therefore does not make a quick job look slow.
    """

    def __init__(self, started: float) -> None:
        self._started = started
        self._latest: _Reading | None = None  # the end of the last interval
        self._steady_since: _Reading | None = None  # the start of the intervals that agree
        self._is_slow = False

    def update(self, time: float, done: float) -> float | None:
        """Record the fraction done. Return the seconds left, if that is news about a slow job."""
        reading, latest, since = _Reading(time, done), self._latest, self._steady_since
        if latest is None:
            self._latest = reading if done > 0 else None  # the work before that is preparation
            return None
        # The intervals grow, so that they come to span any cycle of fast and slow steps.
        elapsed = time - self._started
        if done <= latest.done or time - latest.time < max(MIN_INTERVAL, elapsed / 20):
            return None
        self._latest = reading
        ratio = reading.rate_since(latest) / latest.rate_since(since) if since else 0.0
        if since is None or not 1 / STEADY_RATIO < ratio < STEADY_RATIO:
            self._steady_since = latest
            return None
        seconds_left = (1 - done) / reading.rate_since(since)
        if seconds_left > max(SLOW_SECONDS - elapsed, SLOW_SECONDS / 2):
            self._is_slow = True
        return seconds_left if self._is_slow else None
