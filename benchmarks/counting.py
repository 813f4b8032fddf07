"""The measures' speed through the public functions, beside the fastest peer."""

import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from peers import antropy, best_time, fastest, ours
from verdict import with_verdict

import irregularity as ir

Row = tuple[str, str, str, str, str, str]
HEADINGS = ("Work", "All cores", "One thread", "Compared with", "Result", "Target")
NAMES = {"sampen": "SampEn", "apen": "ApEn", "control_entropy": "Control entropy"}
PEAK = """
import re, numpy as np, irregularity as ir
def peak(): return int(re.search("VmHWM:(.*)kB", open("/proc/self/status").read())[1]) / 1000
before = peak()
{}
print(peak() - before)
"""


def duration(seconds: float) -> str:
    """Write a time."""
    return f"{seconds:.3g} s" if seconds >= 1 else f"{1000 * seconds:.3g} ms"


def noise(n: int) -> np.ndarray:
    """Return white noise."""
    return np.random.default_rng(0).normal(size=n)


def faster(work: str, times: tuple[float, ...], name: str, theirs: float, target: float) -> Row:
    """Compare a time with a peer's, which it must beat by a factor."""
    ratio = float(theirs / times[0])
    goal = with_verdict(f"{target:,}×", missed=ratio < target)
    result = f"{ratio:,.0f}×" if ratio > 20 else f"{ratio:.1f}×"
    return work, *map(duration, times[:2]), f"{name}, {duration(theirs)}", result, goal


def at_most(work: str, times: tuple[float, ...], name: str, other: float, target: float) -> Row:
    """Compare a time with the most that it may be."""
    ratio, shown = times[0] / other, [*map(duration, times), ""][:2]
    goal = with_verdict(f"at most {target:g}×", missed=ratio > target)
    return (
        work,
        *shown,
        f"{name}, {duration(other)}",
        f"{ratio:.2g}× the time",
        goal,
    )


def peak_memory(work: str, program: str, limit: int | None) -> Row:
    """Measure a new process's peak above its peak after the import; the input is included."""
    used = float(subprocess.check_output([sys.executable, "-c", PEAK.format(program)]))
    goal = with_verdict(f"under {limit} MB", missed=used > limit) if limit else "linear"
    return work, "", "", "", f"{used:.0f} MB", goal


def whole_series() -> Iterator[Row]:
    """Time ApEn and SampEn of whole series."""
    cases = [
        (f"{n:,} points", noise(n), 2, target)
        for n, target in ((1000, 4), (10**4, 30), (10**5, 70))
    ]
    cases += [("24-hour RR record", ir.datasets.rr("nsrdb", 16265).values, 2, 400)]
    cases += [("random walk of 100,000", noise(10**5).cumsum(), 2, 70)]
    cases += [(f"m = {m}, 100,000 points", noise(10**5), m, 25) for m in (1, 3, 5)]
    for measure in ("sampen", "apen"):
        function = getattr(ir, measure)
        for work, x, m, target in cases:
            target = 6 if (measure, len(x)) == ("sampen", 1000) else target
            *times, value = ours(partial(function, x, m))
            name, theirs = fastest(measure, x, m, 0.2 * x.std(), float(value))
            yield faster(f"{NAMES[measure]}, {work}", times, name, theirs, target)
            if work == "100,000 points":
                *times, _ = ours(partial(function, noise(10**6)))
                work = f"{NAMES[measure]}, 1,000,000 points"
                yield at_most(work, times, f"{name} on 100,000", theirs, 1)
                yield peak_memory(
                    f"{work}: memory",
                    f"ir.{measure}(np.random.default_rng(0).normal(size=10**6))",
                    300,
                )


def sliding() -> Iterator[Row]:
    """Time sliding windows, a sweep, and large steps."""
    x = noise(25_000)
    for measure, target in (("sampen", 2000), ("control_entropy", 2000), ("apen", 500)):
        function, seen = (
            getattr(ir, measure),
            np.diff(x, prepend=np.nan) if "control" in measure else x,
        )
        *times, values = ours(partial(function, x, window=1000))
        loop = _loop(
            measure.replace("control_entropy", "sampen"), seen, values, (1000, 12_000, 24_999)
        )
        yield faster(f"Sliding {NAMES[measure]}, 25,000 points, window 1,000", times, *loop, target)
        *longer, _ = ours(partial(function, noise(250_000), window=1000))
        yield at_most("The same, 10 times as long", longer, "the row above", times[0], 12)
    for n in (250_000, 2_500_000):
        yield peak_memory(
            f"Sliding SampEn, {n:,} points: memory",
            f"ir.sampen(np.random.default_rng(0).normal(size={n}), window=1000)",
            None,
        )

    x, radii, windows = noise(10_000), np.linspace(0.05, 0.8, 16), [200, 400, 800]
    *times, cube = ours(partial(ir.sweep, x, "sampen", [1, 2, 3], r_sd=radii, window=windows))
    cells = {
        (m, r): ours(partial(ir.sweep, x, "sampen", m, r_sd=r, window=800))
        for m in (1, 3)
        for r in radii[[0, -1]]
    }
    for (m, r), (*_, cell) in cells.items():
        np.testing.assert_array_equal(cube.sampen.sel(m=m, r=r, window=800), cell.sampen.squeeze())
    costliest = max(cell[0] for cell in cells.values())
    yield at_most(
        "Sweep of 3 m × 16 r × 3 windows, 10,000 points", times, "its costliest cell", costliest, 25
    )

    x = noise(200_000)
    for measure in ("sampen", "apen"):
        for window, step in ((1000, 500), (1000, 20_000), (4000, 4000), (20_000, 20_000)):
            function = partial(getattr(ir, measure), r=0.2)
            *times, values = ours(partial(function, x, window=window, step=step))
            parts = [
                x[end + 1 - window : end + 1] for end in values.time.values if end >= window - 1
            ]
            alone, each = best_time(lambda f=function, parts=parts: [f(part) for part in parts], 3)
            np.testing.assert_allclose(values.dropna("time"), each, rtol=0, atol=1e-9)
            yield at_most(
                f"{NAMES[measure]}, window {window:,}, step {step:,}", times, "one by one", alone, 1
            )


def _loop(measure: str, x: np.ndarray, values: Any, ends: tuple[int, ...]) -> tuple[str, float]:
    """Estimate a loop over the fastest peer from a few windows of 1,000, which must agree."""
    radii = np.broadcast_to(values.tolerance, values.shape)
    peers = [fastest(measure, x[n - 999 : n + 1], 2, radii[n], float(values[n])) for n in ends]
    each = np.mean([time for _, time in peers])
    return f"loop over {peers[0][0]}", float(each * values.notnull().sum())


def everyday() -> Iterator[Row]:
    """Time each window's own SD, rounded data, many short series and IAAFT."""
    rr = ir.datasets.rr("nsrdb", 16265).values
    for measure, target in (("sampen", 500), ("apen", 200)):
        function, name = getattr(ir, measure), NAMES[measure]
        for kind, x in (("noise", noise(25_000)), ("RR", rr[:25_000])):
            *times, values = ours(partial(function, x, window=1000, sd="window"))
            work = f"Sliding {name} with each window's SD, 25,000 points of {kind}"
            yield faster(work, times, *_loop(measure, x, values, (1000, 12_000, 24_999)), target)
        short, *_ = ours(partial(function, rr))
        *longer, _ = ours(partial(function, np.tile(rr, 10)))
        yield at_most(f"{name}, the RR record ten times over", longer, "once", short, 15)

    rows = noise(10**6).reshape(-1, 100)
    *times, values = ours(partial(ir.sampen, rows, dim=1))
    theirs, each = best_time(lambda: [antropy.sample_entropy(row) for row in rows], 2)
    np.testing.assert_allclose(values, each, rtol=0, atol=1e-9)
    yield faster("SampEn, 10,000 series of 100 points", times, "loop over antropy", theirs, 10)

    x = ir.signals.ar1(5000, 0.9).values
    *times, _ = ours(partial(ir.surrogate_test, x, method="iaaft"))
    plain, _ = best_time(partial(_plain_iaaft, x, 199))
    yield faster("IAAFT test, 5,000 points, 199 surrogates", times, "plain numpy", plain, 3)


def _plain_iaaft(x: np.ndarray, count: int) -> None:
    """Make the surrogates as a textbook would, without measuring them."""
    amplitudes, ordered, rng = np.abs(np.fft.rfft(x)), np.sort(x), np.random.default_rng(0)
    for _ in range(count):
        row = rng.permutation(x)
        for _ in range(100):
            spectrum = np.fft.rfft(row)
            shaped = np.fft.irfft(spectrum * (amplitudes / np.abs(spectrum)), len(x))
            shaped[shaped.argsort()] = ordered
            if np.array_equal(shaped, row):
                break
            row = shaped


def _by_unique(string: np.ndarray, highest: int) -> np.ndarray:
    """Return tH for each order, with numpy's unique on each block's base-3 number."""

    def entropy(codes: np.ndarray) -> float:
        shares = np.unique(codes, return_counts=True)[1] / len(codes)
        return -(shares * np.log2(shares)).sum()

    contexts, entropies = np.zeros(len(string) - highest, np.int64), []
    for m in range(highest + 1):
        entropies.append(entropy(3 * contexts + string[highest:]) - entropy(contexts))
        contexts = (
            3 * contexts + string[highest - m - 1 : len(string) - m - 1]
            if m < highest
            else contexts
        )
    return np.array(entropies)


def transitions() -> Iterator[Row]:
    """Time the transition entropies of a day of heartbeats."""
    make = 'ir.experiments.jones2008.beat_string(ir.datasets.beats("sddb", 47))'
    string = eval(make)
    *times, result = ours(partial(ir.transition_entropy, string, 35))
    theirs, expected = best_time(partial(_by_unique, np.unique(string, return_inverse=True)[1], 35))
    np.testing.assert_allclose(result.tH, expected, rtol=0, atol=1e-9)
    work = "Transition entropy, orders 0 to 35, 2.65 million letters"
    yield faster(work, times, "numpy's unique", theirs, 10)
    yield peak_memory("The same, with loading: memory", f"ir.transition_entropy({make}, 35)", 300)
