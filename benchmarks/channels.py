"""A paired study of 21 channels of EEG, beside the same study with MNE, scipy and antropy.

It needs the 16 recordings in ../shared/inputs/eegmat. Run this file directly to compare processor
time, which other work on the machine affects less.
"""

import time
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from counting import Row, faster
from peers import antropy, ours
from scipy import signal, stats

import irregularity as ir

EEGMAT = Path(__file__).resolve().parents[2] / "shared" / "inputs" / "eegmat"
RATE, BAND, SECONDS, TARGET = 500, (1, 40), 60, 5
DESIGNS = ((250, 60), (250, 10), (100, 60), (100, 10))  # the new rate, and the seconds in an epoch


def our_study(rate: int, epoch: int) -> np.ndarray:
    """Return each channel's p-value for SampEn."""
    table = ir.tabulate(
        EEGMAT / "edf",
        channels="all",
        groups=EEGMAT / "groups.csv",
        bandpass=BAND,
        resample=rate,
        length=f"{SECONDS}s",
        epoch=f"{epoch}s",
    )
    return ir.compare_groups(table, paired=True).loc["sampen", "pvalue"].to_numpy()


def their_study(rate: int, epoch: int, measure: Callable[[np.ndarray], float]) -> np.ndarray:
    """Return the same p-values, from a loop over records, channels and epochs."""
    import mne

    sos = signal.butter(4, BAND, "bandpass", fs=RATE, output="sos")
    medians: dict[str, list[list[float]]] = {"rest": [], "task": []}
    for record in pd.read_csv(EEGMAT / "groups.csv").sort_values("subject").itertuples():
        raw = mne.io.read_raw_edf(EEGMAT / "edf" / f"{record.record}.edf", verbose="error")
        filtered = signal.sosfiltfilt(sos, raw.get_data())
        kept = signal.resample_poly(filtered, rate, RATE, axis=1)[:, : SECONDS * rate]
        channels = np.ascontiguousarray(kept).reshape(len(kept), -1, epoch * rate)
        medians[record.group].append([np.median(list(map(measure, x))) for x in channels])
    pairs = zip(np.transpose(medians["rest"]), np.transpose(medians["task"]), strict=True)
    return np.array([stats.wilcoxon(rest, task).pvalue for rest, task in pairs])


def _timed(call: Callable[[], np.ndarray], clock: Callable[[], float]) -> tuple[float, np.ndarray]:
    start = clock()
    result = call()
    return clock() - start, result


def whole_study(processor_time: bool = False) -> Iterator[Row]:
    """Time each design. The peer's time without entropy is the cost of reading and filtering."""
    if not EEGMAT.is_dir():
        yield "EEG study", "", "", "", f"needs {EEGMAT}", ""
        return
    clock = time.process_time if processor_time else time.perf_counter
    antropy.sample_entropy(np.random.default_rng(0).normal(size=200))  # compiles it
    their_study(*DESIGNS[0], np.std)  # imports mne's reader
    for rate, epoch in DESIGNS:
        study = partial(our_study, rate, epoch)
        if processor_time:
            study()
            taken, pvalues = _timed(study, clock)
            times = [taken, taken]
        else:
            *times, pvalues = ours(study)
        theirs, expected = _timed(partial(their_study, rate, epoch, antropy.sample_entropy), clock)
        np.testing.assert_allclose(pvalues, expected)
        floor, _ = _timed(partial(their_study, rate, epoch, np.std), clock)
        work = f"EEG study, 16 files of 21 channels, {epoch} s epochs at {rate} Hz"
        peer = f"MNE and antropy ({floor:.1f} s of it to read and filter)"
        yield faster(work, tuple(times), peer, theirs, TARGET)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for row in whole_study(processor_time=True):
        print(" | ".join((row[0], *row[2:])), flush=True)
