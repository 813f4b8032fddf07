import time
from contextlib import suppress

import psutil

from irregularity.commands import warming
from irregularity.kernels import (
    by_value,
    per_window_tolerance,
    rank_bitsets,
    rank_sweep,
    sliding_logs,
    sliding_pairs,
)
from irregularity.kernels.jit import is_ready


def command_of(process):
    with suppress(psutil.NoSuchProcess):
        while process.status() != psutil.STATUS_ZOMBIE:
            if words := process.cmdline():  # it has none for a moment, as it starts
                return words
            time.sleep(0.01)
    return []


def compilers():
    return [child for child in psutil.Process().children() if warming.__name__ in command_of(child)]


def test_every_counting_kernel_gets_compiled():
    warming.compile_kernels()
    used = (
        sliding_pairs._add_changes,
        sliding_logs._add_sums,
        by_value._sweep,
        rank_sweep._sweep,
        per_window_tolerance._add_logs,
    )
    assert rank_bitsets.is_compiled()
    assert all(map(is_ready, used))


def test_a_compiler_runs_only_while_it_is_needed(monkeypatch):
    for ready in (False, True):
        monkeypatch.setattr(warming, "is_ready", lambda _, ready=ready: ready)
        with warming.in_background():
            assert len(compilers()) == (not ready)
        assert not compilers()
