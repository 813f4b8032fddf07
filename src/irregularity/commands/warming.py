"""Compiling the kernels and finding the fonts ahead of their first use. It can run as a module."""

import importlib
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import psutil

import irregularity as ir
from irregularity.kernels import blocks, ranking
from irregularity.kernels.jit import is_ready
from irregularity.runtime import reliability


def compile_kernels() -> None:
    """Run each kernel once on simulated data, starting with those that the first lesson needs."""
    from irregularity.explorers import registry  # loads bokeh

    x = ir.signals.tent(20_000) + 1
    with reliability.capture_warnings():
        ir.sweep(x, window=100)
        ir.sweep(x)
        ir.apen(ir.signals.tent(100_000), r_sd=2)  # enough matches for `rank_tree`
        ir.sampen(x[:100])
        ir.sampen(x[:1000])
        ir.sweep(x.round(1))
        ir.sweep(x[:2000], window=300, sd="window")
        for name in ir.list_measures().query("input == 'one series'").index:
            ir.sweep(x[:1000], name, r_sd=0.2)
            ir.sweep(x[:1000], name, r_sd=0.2, window=500)
        for explorer in registry.explorers().values():
            scene = explorer.example(simulated=True)
            scene.draw(scene.values())
        ir.binary.de_bruijn(3)
        ir.surrogates(x[:100], 1, "iaaft")


def cache_fonts() -> None:
    """Have matplotlib list the computer's fonts, which it does once, on its first import."""
    importlib.import_module("matplotlib.font_manager")


@contextmanager
def in_background() -> Iterator[None]:
    """Compile the kernels in a low-priority process for as long as the context is active."""
    if all(map(is_ready, (ranking._reorder, blocks.prefer_one))):
        yield  # these kernels are compiled last, so an earlier run has compiled all of them
        return
    command = [sys.executable, "-m", __name__]
    devnull = subprocess.DEVNULL
    with subprocess.Popen(command, stdin=devnull, stdout=devnull, stderr=devnull) as child:
        with suppress(psutil.Error):
            psutil.Process(child.pid).nice(getattr(psutil, "IDLE_PRIORITY_CLASS", 19))
        try:
            yield
        finally:
            child.kill()  # this is safe, because numba writes its cache files atomically


if __name__ == "__main__":
    compile_kernels()
    cache_fonts()
