"""Measure every target, of which docs/performance.md has the chief.

Name some of the parts to run only those: python benchmarks/run.py sliding repaint
"""

import sys
import warnings
from collections.abc import Iterable

import channels
import counting
import further
import inner_loops
import long_records
import reading
import repaint
import saved_pages
import startup
import studies

from irregularity.commands.warming import compile_kernels

PARTS = {
    "whole": (counting.HEADINGS, counting.whole_series),
    "long": (counting.HEADINGS, long_records.one_night),
    "estimates": (long_records.HEADINGS, long_records.estimates),
    "sliding": (counting.HEADINGS, counting.sliding),
    "everyday": (counting.HEADINGS, counting.everyday),
    "transitions": (counting.HEADINGS, counting.transitions),
    "further": (counting.HEADINGS, further.speed),
    "baselines": (counting.HEADINGS, further.baselines),
    "memory": (counting.HEADINGS, further.memory),
    "loops": (counting.HEADINGS, inner_loops.pairs_a_cycle),
    "reading": (counting.HEADINGS, reading.plain_csv),
    "channels": (counting.HEADINGS, channels.whole_study),
    "studies": (studies.HEADINGS, studies.many_files),
    "statistics": (studies.SIMULATED, studies.size_and_coverage),
    "startup": (counting.HEADINGS, startup.first_calls),
    "interrupts": (counting.HEADINGS, startup.interrupts),
    "repaint": (repaint.HEADINGS, repaint.repaints),
    "saved": (saved_pages.HEADINGS, saved_pages.repaints),
}


def _print(row: Iterable[str]) -> None:
    print("| " + " | ".join(row) + " |", flush=True)


if __name__ == "__main__":
    if not set(sys.argv[1:]) <= set(PARTS):
        sys.exit(f"{__doc__}\nThe parts: {', '.join(PARTS)}.")
    warnings.simplefilter("ignore")
    compile_kernels()
    last = None
    for headings, measure in [PARTS[name] for name in sys.argv[1:] or PARTS]:
        if headings != last:
            print()
            _print(last := headings)
            _print(["---"] * len(headings))
        for row in measure():
            _print(row)
