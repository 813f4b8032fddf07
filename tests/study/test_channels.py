import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import signal

import irregularity as ir
from irregularity.study.methods_paragraph import methods_paragraph

from eeg_reference import EEGMAT, reference_pvalues, reference_table
from support import assert_close, needs_inputs

NOISE = np.random.default_rng(0).normal(size=(12, 3, 400))
NAMES = ["Fz", "Cz", "Pz"]


def frames():
    names = [f"s{subject}_{group}" for subject in range(6) for group in ("rest", "task")]
    return {name: pd.DataFrame(x.T, columns=NAMES) for name, x in zip(names, NOISE, strict=True)}


@pytest.fixture
def mne():
    return pytest.importorskip("mne")


@pytest.fixture
def raw(mne):
    info = mne.create_info([*NAMES, "STI"], 100, ["eeg", "eeg", "mag", "stim"])
    values = np.vstack([NOISE[0], np.zeros(400)])
    return mne.io.RawArray(values, info, first_samp=1000, verbose="error")


@needs_inputs
def test_a_filtered_paired_study_of_every_channel_equals_one_written_with_mne_and_scipy():
    steps = {"bandpass": (1, 40), "resample": 100, "length": "10s", "epoch": "5s"}
    table = ir.tabulate(EEGMAT / "edf", channels="all", groups=EEGMAT / "groups.csv", **steps)
    comparison = ir.compare_groups(table, paired=True)

    expected = reference_table()
    assert len(expected) == 16 * 21 * 2
    pd.testing.assert_frame_equal(table[list(expected)], expected, rtol=1e-9)

    pvalues, holm = reference_pvalues(expected)
    assert list(comparison.index.unique("measure")) == ["sampen", "sd"]
    assert list(comparison.loc["sampen"].index) == list(expected["channel"].unique())
    assert_close(comparison.loc["sampen", "pvalue"], pvalues)
    assert_close(comparison.loc["sampen", "pvalue_adjusted"], holm)
    text = methods_paragraph(table, comparison)
    for phrase in ("Each of 21 channels", "from 1 to 40 Hz", "to 100 Hz", "21 tests (21 channels)"):
        assert phrase in text


def test_each_channel_is_measured_and_compared_as_it_would_be_alone():
    options = {"groups": "{subject}_{group}", "epoch": 200}
    table = ir.tabulate(frames(), channels="all", **options)
    assert list(table)[:5] == ["record", "group", "subject", "channel", "epoch"]
    comparison = ir.compare_groups(table, paired=True, adjust=None)
    assert comparison.index.names == ["measure", "channel"]
    for name in NAMES:
        alone = ir.tabulate({key: frame[name] for key, frame in frames().items()}, **options)
        expected = ir.compare_groups(alone, paired=True, adjust=None)
        pd.testing.assert_frame_equal(comparison.xs(name, level="channel"), expected)
        points = comparison.attrs["points"]["values"]["sampen"][name]
        assert points == expected.attrs["points"]["values"]["sampen"]


def test_a_missing_channel_or_record_is_noted_and_the_others_are_measured():
    records = frames()
    records["s0_rest"] = records["s0_rest"].drop(columns="Cz").rename(columns={"Fz": "FZ"})
    records["s1_rest"] = "absent.edf"
    table = ir.tabulate(records, channels=["Fz", "Cz"], groups="{subject}_{group}")
    assert table["channel"].tolist() == ["Fz", "Cz"] * 12
    assert np.flatnonzero(table["sampen"].isna()).tolist() == [1, 4, 5]
    assert "`channels='Cz'` is not there" in table["note"][1]
    assert ir.compare_groups(table, paired=True).loc["sampen", "n_rest"].tolist() == [5, 4]
    table = ir.tabulate(records, channels="all", groups="{subject}_{group}")
    comparison = ir.compare_groups(table, paired=True).loc["sampen"]
    assert comparison["undefined_rest"].to_dict() == {"FZ": 5, "Pz": 1, "Fz": 2, "Cz": 2}


def test_a_long_table_is_not_pooled_and_its_settings_are_not_tested():
    coords = {"record": list(frames()), "channel": NAMES}
    cohort = xr.DataArray(NOISE, coords, ("record", "channel", "time"))
    long = ir.sampen(cohort).to_dataframe()
    assert {"m", "r", "tolerance"} <= set(long)
    comparison = ir.compare_groups(long, "*_{group}")
    assert list(comparison.index) == [("sampen", name) for name in NAMES]
    unnamed = long.reset_index().assign(group=np.repeat(["rest", "task"] * 6, 3))
    by_row = ir.compare_groups(unnamed.drop(columns="record"))
    pd.testing.assert_frame_equal(by_row, comparison)
    with pytest.warns(ir.ReliabilityWarning, match="differ in 'electrode' were pooled"):
        ir.compare_groups(unnamed.rename(columns={"channel": "electrode"}))
    with pytest.warns(ir.ReliabilityWarning, match="differ in 'm' were pooled"):
        ir.compare_groups(ir.sampen(cohort, m=[1, 2]).to_dataframe(), "*_{group}")
    assert list(ir.compare_groups(long, "channel", paired=True).index) == ["sampen"]


def test_a_raw_keeps_its_names_clock_units_and_bad_marks(raw):
    raw.info["bads"] = ["Cz"]
    raw.annotations.append([11.0, 13.0], [0.5, 1.0], ["BAD_blink", "stimulus"])
    gapped = NOISE[0].copy()
    gapped[:, 100:150] = np.nan
    np.testing.assert_equal(raw.get_data(NAMES, reject_by_annotation="NaN", verbose=0), gapped)
    table = ir.tabulate({"a": raw}, channels="all", length="3s")
    assert table["channel"].tolist() == NAMES
    assert table["n"].tolist() == [250, 0, 250]
    assert "marked as bad" in table["note"][1]
    assert table.attrs["channel_units"] == {"Fz": "V", "Pz": "T"}
    assert_close(table["sampen"][[0, 2]], ir.sampen(gapped[::2, :300], dim=1, nan_policy="omit"))
    assert ir.tabulate(raw, channels="all", flagged="keep")["n"].tolist() == [400] * 3
    assert ir.sampen(raw, nan_policy="omit").channel.values.tolist() == ["Fz", "Pz"]
    assert ir.preprocess(raw, resample=50).sizes == {"channel": 2, "time": 200}
    assert "`channels='all'`" in ir.tabulate(raw)["note"][0]


def test_no_filter_reaches_across_the_join_of_two_raws(mne, raw):
    joined = mne.concatenate_raws([raw.copy(), raw], verbose="error")
    filtered = ir.preprocess(joined, bandpass=(1, 20))
    assert_close(filtered[:, :400], ir.preprocess(raw, bandpass=(1, 20)))


def test_each_of_mnes_epochs_is_a_row(mne):
    epochs = mne.EpochsArray(NOISE, mne.create_info(NAMES, 100, "eeg"), tmin=-1, verbose="error")
    table = ir.tabulate({"a": epochs}, channels=["Pz", "Fz"], bandpass=(1, 20), trim=("1s", None))
    assert table["epoch"].tolist() == [*range(12)] * 2
    sos = signal.butter(4, (1, 20), "bandpass", fs=100, output="sos")
    expected = ir.sampen(signal.sosfiltfilt(sos, NOISE[:, [2, 0], 100:]), dim=2)
    assert_close(table["sampen"], expected.values.T.ravel())
    assert "300 samples per epoch" in methods_paragraph(table)
    assert ir.sampen(epochs).dims == ("epoch", "channel")
    assert "already split" in ir.tabulate(epochs, channels="all", epoch=100)["note"][0]


def test_mne_is_not_imported():
    code = (
        "import sys, pandas as pd, irregularity as ir\n"
        "assert ir.tabulate({'a': pd.DataFrame({'x': [1.0, 2]})}, len, channels='all').n[0] == 2\n"
        "assert 'mne' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.parametrize(
    "options",
    [
        {"channels": "all", "column": 0},
        {"channels": "all", "other": 1},
        {"resample": 4, "intervals": "ms"},
    ],
)
def test_options_that_exclude_each_other(options):
    with pytest.raises(ValueError, match="Remove one of them"):
        ir.tabulate(frames(), **options)


def test_the_map_of_settings_is_for_one_channel():
    with pytest.raises(ValueError, match="Replace `channels` with `column`"):
        ir.sweep_groups(frames(), "*_{group}", channels="all")
