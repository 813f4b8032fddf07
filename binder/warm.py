"""Compile the kernels and fetch the recordings, so that no student waits for either."""

import irregularity as ir
from irregularity.experiments import jones2008

COURSE = {name: ir.datasets.records(name) for name in ("nsrdb", "chfdb", "afdb", "sddb")}
MOST_FAILURES = 3  # after these, the server is taken to be down


def compile_kernels() -> None:
    """Use each kernel once, on simulated data."""
    x, heart = ir.signals.tent(3000), ir.signals.holter([("N", 700)])
    ir.sweep(x), ir.sweep(x, window=100), ir.sampen(x)
    ir.ControlEntropyStream(50, r=0.1).feed(x)
    ir.signals.logistic(9, 3.8), ir.signals.henon(9, 1), ir.signals.rossler(9, 0.9)
    ir.binary.maximally_irregular(5), ir.binary.de_bruijn(3)
    jones2008.four_letter_source(), jones2008.along_time(heart, minutes=5)


def fetch_recordings() -> None:
    """Download and parse what the notebooks use. They simulate whatever is missing."""
    loads = [(ir.datasets.indoor_ride, ()), (ir.datasets.exercise_test, (1,))]
    loads += [(ir.datasets.beats, (name, record)) for name in COURSE for record in COURSE[name]]
    failures = 0
    for load, arguments in loads:
        try:
            load(*arguments)
            failures = 0
        except (OSError, ValueError) as error:
            print(f"Going on without a recording: {error}")
            failures += 1
            if failures > MOST_FAILURES:
                return


if __name__ == "__main__":
    compile_kernels()
    fetch_recordings()
