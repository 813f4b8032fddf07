"""A new process: the time to the first figure, and how soon a long call can be interrupted."""

import os
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator

from counting import Row, at_most, duration
from verdict import with_verdict

IMPORTS = "import numba, xarray, bokeh.plotting, ipywidgets"
FIRST = {
    "First SampEn of 2,000 points": (
        "import irregularity as ir; ir.sampen(ir.signals.noise(2000))",
        2,
    ),
    "First figure": ("import irregularity as ir; ir.explore(ir.signals.noise(5000))", 3),
}
COMPILE = "import irregularity as ir; ir.sampen(ir.signals.noise(20_000))"
LONG_CALLS = {
    "SampEn of 5 million points, at m = 3": "ir.sampen(x, 3)",
    "SampEn of 5 million points, at 9 tolerances": "ir.sampen(x, r=range(1, 10))",
    "sliding ApEn, window 20,000": "ir.apen(x[:500_000], window=20_000)",
}
INTERRUPTED = """
import irregularity as ir
x = ir.signals.noise(5_000_000).values
ir.sampen(x[:3000]), ir.apen(x[:3000], window=100)
try:
    print(flush=True)
    {}
except KeyboardInterrupt:
    print("stopped", flush=True)
"""


def _seconds(program: str, **environment: str) -> float:
    start = time.perf_counter()
    subprocess.run([sys.executable, "-c", program], check=True, env=os.environ | environment)
    return time.perf_counter() - start


def first_calls() -> Iterator[Row]:
    """Time a new Python up to its first result, with and without compiled code on disk."""
    for work, (program, most) in FIRST.items():
        with tempfile.TemporaryDirectory() as cache:
            cold = _seconds(program, NUMBA_CACHE_DIR=cache)
            _seconds(COMPILE, NUMBA_CACHE_DIR=cache)
            warm = min(_seconds(program, NUMBA_CACHE_DIR=cache) for _ in range(3))
        yield at_most(f"{work}, with nothing compiled", (cold,), "a warm start", warm, most)
    imports = min(_seconds(IMPORTS) for _ in range(3))
    yield at_most(f"{work}, warm", (warm,), "importing the four libraries", imports, 2)


def interrupts() -> Iterator[Row]:
    """Time from Ctrl-C, two seconds into a long call, until the call has ended."""
    for work, call in LONG_CALLS.items():
        with subprocess.Popen(
            [sys.executable, "-c", INTERRUPTED.format(call)], stdout=subprocess.PIPE
        ) as child:
            child.stdout.readline()
            time.sleep(2)
            start = time.perf_counter()
            child.send_signal(signal.SIGINT)
            if child.stdout.readline() != b"stopped\n":
                raise RuntimeError(f"{work} was not interrupted.")
            waited = time.perf_counter() - start
        yield (
            f"Interrupting {work}",
            duration(waited),
            "",
            "",
            "",
            with_verdict("about 1 s", missed=waited > 1),
        )
