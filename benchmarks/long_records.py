"""A night of EEG in near-linear time, and how good the estimates for slow calls are."""

import time
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from counting import NAMES, Row, at_most, duration, noise, peak_memory
from peers import PEERS, best_time, ours
from scipy.signal import lfilter

import irregularity as ir
from irregularity.runtime import progress
from irregularity.runtime.estimates import Estimate

NIGHT = 8_000_000  # samples: about 9 hours at 250 Hz
HEADINGS = ("Work", "Announced after", "Expected in all", "Took", "Halfway on the bar at")


def _smooth(n: int) -> np.ndarray:
    """Return noise that is low-pass filtered, with a double pole at 0.95."""
    return lfilter([1], np.poly([0.95, 0.95]), noise(n))


def one_night() -> Iterator[Row]:
    """Time SampEn and ApEn of 8 million samples against a tenth of them, and against antropy."""
    for measure in ("sampen", "apen"):
        function, peer = getattr(ir, measure), PEERS[measure]["antropy"]
        for kind, x in (("noise", noise(NIGHT)), ("a smooth signal", _smooth(NIGHT))):
            start = x[:100_000]
            peer(start[:200], 2, 0.2)  # compiles it
            theirs, value = best_time(partial(peer, start, 2, 0.2 * start.std()))
            np.testing.assert_allclose(function(start), value, rtol=0, atol=1e-9)
            tenth, *_ = ours(partial(function, x[: NIGHT // 10]))
            *times, _ = ours(partial(function, x))
            work = f"{NAMES[measure]}, {NIGHT:,} points of {kind}"
            yield at_most(work, times, f"{NIGHT // 10:,} points", tenth, 30)
            yield at_most("The same", times, "antropy on 100,000", theirs, 4)
        program = f"ir.{measure}(np.random.default_rng(0).normal(size={NIGHT}))"
        yield peak_memory(f"{NAMES[measure]}, {NIGHT:,} points: memory", program, 1500)


def _follow(call: Callable[[], object]) -> tuple[str, ...]:
    """Run a call to its end, and compare its first estimate and its bar with the time it took."""
    started = time.perf_counter()
    announcements, halfway = [], []

    def on_progress(done: float) -> None:
        if done >= 0.5 and not halfway:
            halfway.append(time.perf_counter() - started)

    def on_estimate(estimate: Estimate) -> None:
        announcements.append((time.perf_counter() - started, estimate.seconds_left))

    with progress.report_to(on_progress, on_estimate):
        call()
    took = time.perf_counter() - started
    outcome = duration(took), f"{halfway[0] / took:.0%} of the time"
    if not announcements:
        return "never", "", *outcome
    after, left = announcements[0]
    return duration(after), duration(after + left), *outcome


def estimates() -> Iterator[tuple[str, ...]]:
    """Follow calls that take one to a few minutes."""
    x = noise(NIGHT)
    calls = {
        "Fuzzy entropy, 400,000 points": partial(ir.fuzzy_entropy, x[:400_000]),
        "Distribution entropy, 450,000 points": partial(ir.distribution_entropy, x[:450_000]),
        "SampEn at m = 3, 8,000,000 points": partial(ir.sampen, x, 3),
        "Multiscale fuzzy entropy, 320,000 points, 20 scales": partial(
            ir.multiscale_entropy, x[:320_000], 20, measure="fuzzy_entropy"
        ),
        "Surrogate test, 1,500,000 points": partial(ir.surrogate_test, x[:1_500_000]),
    }
    for work, call in calls.items():
        yield work, *_follow(call)
