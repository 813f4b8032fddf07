"""How many pairs of templates the kernels settle in each cycle of one core."""

import os
import time
from collections.abc import Iterator
from functools import partial

import numba
import numpy as np
from counting import Row, duration, noise
from peers import best_time

import irregularity as ir

CHAIN = 10**8


@numba.njit
def _chain(value: int) -> int:
    """Run a chain of two one-cycle instructions a step, each waiting for the last."""
    for step in range(CHAIN):
        value = (value ^ step) + 12345
    return value


def _hertz() -> float:
    _chain(1)
    times = []
    for _ in range(5):
        start = time.perf_counter()
        _chain(1)
        times.append(time.perf_counter() - start)
    return 2 * CHAIN / min(times)


def pairs_a_cycle() -> Iterator[Row]:
    """Time each kernel on one thread, through the public function."""
    hertz, long, short = _hertz(), noise(400_000), noise(100_000)
    ordered = np.sort(long)
    near = (np.searchsorted(ordered, ordered + 0.2 * long.std()) - np.arange(len(long))).sum()
    cases = (
        ("By rank: pairs whose first samples match", partial(ir.sampen, long), near),
        (
            "By lag: pairs compared, ahead and behind",
            partial(ir.sampen, short, window=4000),
            8000 * len(short),
        ),
    )
    os.environ["IRREGULARITY_THREADS"] = "1"
    for work, call, pairs in cases:
        call()
        seconds = best_time(call, 3)[0]
        yield (
            work,
            "",
            duration(seconds),
            f"{hertz / 1e9:.1f} GHz, measured",
            f"{pairs / seconds / hertz:.2g} a cycle",
            "",
        )
    del os.environ["IRREGULARITY_THREADS"]
