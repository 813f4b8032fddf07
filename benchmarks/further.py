"""The speed of the measures that are in none of the papers, beside the fastest peer."""

import contextlib
import io
import math
import subprocess
import sys
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np
from counting import PEAK, Row, at_most, faster, noise
from peers import EntropyHub, antropy, best_time, neurokit2, ours
from verdict import with_verdict

import irregularity as ir

Peers = Mapping[str, Callable[[np.ndarray], Any]]
WINDOW, LOOPED = 1000, 200  # the peer's loop is timed on this many windows, and scaled up


def _permutation(m: int) -> Peers:
    return {
        "antropy": lambda x: antropy.perm_entropy(x, m) * math.log(2),
        "NeuroKit2": lambda x: neurokit2.entropy_permutation(x, 1, m)[0] * math.lgamma(m + 1),
        "EntropyHub": lambda x: EntropyHub.PermEn(x, m, Logx=0)[0][-1],
    }


DISPERSION: Peers = {"EntropyHub": lambda x: EntropyHub.DispEn(x, 2, 1, 6)[0]}
# NeuroKit2's SD divides by N - 1, which moves its cuts a little: it is timed, but not compared.
UNCOMPARED = {"NeuroKit2 (other cuts)": lambda x: neurokit2.entropy_dispersion(x, 1, 2, 6)[0]}


def _fastest(peers: Peers, x: np.ndarray, expected: Any) -> tuple[str, float]:
    """Return the fastest peer and its time, having checked that each one's value is ours."""
    times = {}
    for name, peer in peers.items():
        with contextlib.redirect_stdout(io.StringIO()):  # EntropyHub prints dots
            peer(x[:1199])  # compiles it
            times[name], value = best_time(partial(peer, x))
        if name not in UNCOMPARED:
            np.testing.assert_allclose(value, expected, rtol=0, atol=1e-9, err_msg=name)
    return min(times.items(), key=lambda item: item[1])


def _race(work: str, x: np.ndarray, measure: Callable[..., Any], peers: Peers, target: int) -> Row:
    *times, value = ours(partial(measure, x))
    return faster(f"{work}, N = {len(x):,}", tuple(times), *_fastest(peers, x, value), target)


def _sliding(work: str, measure: Callable[..., Any], peers: Peers) -> Row:
    x = noise(100_000)
    *times, values = ours(partial(measure, x, window=WINDOW))

    def loop(peer: Callable[..., Any], part: np.ndarray) -> list[float]:
        return [peer(part[start : start + WINDOW]) for start in range(LOOPED)]

    loops = {name: partial(loop, peer) for name, peer in peers.items()}
    name, seconds = _fastest(loops, x, values[WINDOW - 1 :][:LOOPED])
    seconds *= (len(x) - WINDOW + 1) / LOOPED
    work = f"Sliding {work}, window {WINDOW:,}, N = {len(x):,}"
    return faster(work, tuple(times), f"a loop on {name} (scaled up)", seconds, 500)


def speed() -> Iterator[Row]:
    """Time each measure on white noise."""
    long, short, bits = noise(100_000), noise(3000), (noise(1_000_000) > 0).astype(np.uint32)
    yield _race(
        "Permutation, m = 5", long, partial(ir.permutation_entropy, m=5), _permutation(5), 2
    )
    yield _race("Dispersion", long, ir.dispersion_entropy, {**DISPERSION, **UNCOMPARED}, 20)
    peers: Peers = {"antropy": antropy.detrended_fluctuation}
    yield _race("DFA", long, lambda x: ir.dfa(x).alpha, peers, 5)
    peers = {"antropy": partial(antropy.lziv_complexity, normalize=True)}
    yield _race("Lempel-Ziv", bits[:30_000], ir.lempel_ziv, peers, 30)
    tenth, whole = (ours(partial(ir.lempel_ziv, bits[:n]))[:2] for n in (100_000, 1_000_000))
    yield at_most("Lempel-Ziv, N = 1,000,000", whole, "N = 100,000", tenth[0], 20)
    peers = {
        "NeuroKit2": lambda x: neurokit2.entropy_fuzzy(x, tolerance=0.2)[0],
        "EntropyHub": lambda x: EntropyHub.FuzzEn(x, r=(0.2, 1))[0][-1],
    }
    yield _race("Fuzzy", short, partial(ir.fuzzy_entropy, r=0.2, n=1), peers, 20)
    peers = {
        "NeuroKit2": lambda x: neurokit2.entropy_distribution(x, 1, 2, bins=512)[0],
        "EntropyHub": lambda x: EntropyHub.DistEn(x, Bins=512)[0],
    }
    yield _race("Distribution", short, ir.distribution_entropy, peers, 20)
    # EntropyHub trims the starts to one length, so it agrees where the scale divides N + 1.
    same, sampen = [0, 1, 2, 3, 4, 5, 7, 9], EntropyHub.MSobject("SampEn", m=2, r=0.2)
    yield _race(
        "Refined multiscale, 10 scales",
        short[:2999],
        lambda x: ir.multiscale_entropy(x, 10, r=0.2, refined=True).values[same],
        {"EntropyHub": lambda x: EntropyHub.cMSEn(x, sampen, 10, Refined=True)[0][same]},
        100,
    )
    grid = np.arange(1, 101) / 100
    peers = {
        "NeuroKit2": lambda x: neurokit2.complexity_tolerance(x, "maxApEn", grid * x.std(), 1, 2)[0]
    }
    yield _race("`choose_r`", short, ir.choose_r, peers, 100)
    yield _sliding("permutation", ir.permutation_entropy, _permutation(3))
    yield _sliding("dispersion", ir.dispersion_entropy, {**DISPERSION, **UNCOMPARED})


def baselines() -> Iterator[Row]:
    """Time the usual baselines of a study, on one long series and on many short epochs."""

    def exponent(smallest: int, largest: int) -> Peers:
        scales = np.arange(smallest, largest + 1)
        return {"NeuroKit2": lambda x: neurokit2.fractal_dfa(x, scales, overlap=False)[0]}

    edges = np.linspace(-2, 2, 9)
    races: dict[str, tuple[Callable[..., Any], Peers]] = {
        "Spectral entropy": (
            ir.spectral_entropy,
            {"antropy": lambda x: antropy.spectral_entropy(x, 1) * math.log(2)},
        ),
        "SVD entropy": (
            ir.svd_entropy,
            {"antropy": lambda x: antropy.svd_entropy(x) * math.log(2)},
        ),
        "Shannon entropy": (
            partial(ir.shannon_entropy, partition=edges),
            {"NeuroKit2": lambda x: neurokit2.entropy_shannon(np.digitize(x, edges), np.e)[0]},
        ),
        "Higuchi dimension": (ir.higuchi_fd, {"antropy": antropy.higuchi_fd}),
        "RMSSD": (
            ir.rmssd,
            {
                "NeuroKit2 (all indices)": lambda x: neurokit2.hrv_time({"RRI": 800 + x}).HRV_RMSSD[
                    0
                ]
            },
        ),
        "DFA α1": (ir.dfa_alpha1, exponent(4, 16)),
        "DFA α2": (ir.dfa_alpha2, exponent(16, 64)),
    }

    def loop(peer: Callable[..., Any], x: np.ndarray) -> list[float]:
        return [peer(x[start : start + WINDOW]) for start in range(0, len(x), WINDOW)]

    def by_epoch(measure: Callable[..., Any], x: np.ndarray) -> Any:
        return measure(x.reshape(-1, WINDOW), dim=1)

    x = noise(100_000)
    for work, (measure, peers) in races.items():
        yield _race(work, x, measure, peers, 1)
        loops = {f"a loop on {name}": partial(loop, peer) for name, peer in peers.items()}
        yield _race(f"{work}, epochs of {WINDOW:,}", x, partial(by_epoch, measure), loops, 1)


def memory() -> Iterator[Row]:
    """Return the growth of peak memory, in a new process, for measures that visit every pair."""
    for name in ("fuzzy_entropy", "distribution_entropy"):
        program = PEAK.format(
            f"x = np.random.default_rng(0).normal(size=50_000); ir.{name}(x[:500])\n"
            f"before = peak(); ir.{name}(x)"
        )
        grown = float(subprocess.check_output([sys.executable, "-c", program]))
        goal = with_verdict("at most 50 MB", missed=grown > 50)
        yield (
            f"Memory of `{name}`, N = 50,000",
            "",
            "",
            "all distances, 10,000 MB",
            f"{grown:.0f} MB",
            goal,
        )
