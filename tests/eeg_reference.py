"""A filtered, paired study of every channel of an EEG, written directly with MNE and scipy."""

import numpy as np
import pandas as pd
import pytest
from scipy import signal, stats

from support import SHARED

EEGMAT = SHARED / "inputs" / "eegmat"


def sample_entropy(x):
    """Count the matches of m = 2 and r = 0.2 SD directly."""
    near = np.abs(x[:, None] - x) <= 0.2 * x.std()
    two = near[:-2, :-2] & near[1:-1, 1:-1]
    return -np.log(((two & near[2:, 2:]).sum() - len(two)) / (two.sum() - len(two)))


def reference_table():
    """Filter to 1 to 40 Hz, resample to 100 Hz, and measure the first two epochs of 5 s."""
    mne = pytest.importorskip("mne")
    sos = signal.butter(4, (1, 40), "bandpass", fs=500, output="sos")
    rows = []
    for record in pd.read_csv(EEGMAT / "groups.csv").to_dict("records"):
        raw = mne.io.read_raw_edf(EEGMAT / "edf" / f"{record['record']}.edf", verbose="error")
        filtered = signal.resample_poly(signal.sosfiltfilt(sos, raw.get_data()), 1, 5, axis=1)
        for channel, volts in zip(raw.ch_names, filtered, strict=True):
            values = volts * (1e3 if channel.startswith("ECG") else 1e6)
            for epoch, x in enumerate(values[:1000].reshape(2, 500)):
                measured = {"sd": x.std(), "sampen": sample_entropy(x)}
                rows.append(record | {"channel": channel, "epoch": epoch} | measured)
    return pd.DataFrame(rows)


def reference_pvalues(table):
    """Return each channel's Wilcoxon p-value, and that value adjusted by Holm's method."""
    medians = table.groupby(["channel", "group", "subject"])["sampen"].median()
    pvalues = np.array(
        [
            stats.wilcoxon(medians[name, "rest"], medians[name, "task"]).pvalue
            for name in table["channel"].unique()
        ]
    )
    ranked = np.sort(pvalues)
    holm = [min(1, (ranked * np.arange(21, 0, -1))[ranked <= p].max()) for p in pvalues]
    return pvalues, holm
