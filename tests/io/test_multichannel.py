import gzip

import edfio
import numpy as np
import pandas as pd
import pytest
import wfdb
import xarray as xr

import irregularity as ir
from irregularity.io.tables import blocks

SAMPLES = np.random.default_rng(0).integers(-99, 99, (3, 200)).astype(float)
NAMES = ["Fz", "Cz", "Pz"]


def table():
    columns = {f"{name} (mV)": values for name, values in zip(NAMES, SAMPLES, strict=True)}
    return pd.DataFrame({"time (s)": np.arange(200) / 100} | columns)


def write_edf(path, labels=NAMES, rates=(100,) * 3, units=("mV",) * 3):
    ranges = {"physical_range": (-32768, 32767)}
    signals = [
        edfio.EdfSignal(values[: 2 * rate], rate, label=label, physical_dimension=unit, **ranges)
        for values, label, rate, unit in zip(SAMPLES, labels, rates, units, strict=True)
    ]
    edfio.Edf(signals).write(path)


def write_wfdb(path):
    scale = {"fmt": ["16"] * 3, "adc_gain": [1] * 3, "baseline": [0] * 3}
    wfdb.wrsamp(path.stem, 100, ["mV"] * 3, NAMES, SAMPLES.T, write_dir=str(path.parent), **scale)


def write_brainvision(path):
    pytest.importorskip("mne")
    path.with_suffix(".eeg").write_bytes(SAMPLES.T.astype("<i2").tobytes())
    channels = "".join(f"Ch{number}={name},,1,mV\n" for number, name in enumerate(NAMES, 1))
    path.write_text(
        "Brain Vision Data Exchange Header File Version 1.0\n[Common Infos]\nDataFile=a.eeg\n"
        "DataFormat=BINARY\nDataOrientation=MULTIPLEXED\nNumberOfChannels=3\n"
        "SamplingInterval=10000\n[Binary Infos]\nBinaryFormat=INT_16\n[Channel Infos]\n" + channels
    )


def write_netcdf(path):
    time = ("time", np.arange(200) / 100, {"units": "s"})
    data = {name: ("time", x, {"units": "mV"}) for name, x in zip(NAMES, SAMPLES, strict=True)}
    xr.Dataset(data, {"time": time}).to_netcdf(path)


WRITERS = {
    "a.csv": lambda path: table().to_csv(path, index=False),
    "a.csv.gz": lambda path: path.write_bytes(gzip.compress(table().to_csv().encode())),
    "a.xlsx": lambda path: table().to_excel(path, index=False),
    "a.edf": write_edf,
    "a.hea": write_wfdb,
    "a.vhdr": write_brainvision,
    "a.nc": write_netcdf,
}


@pytest.mark.parametrize("name", WRITERS)
def test_all_channels_or_those_named(name, tmp_path):
    WRITERS[name](path := tmp_path / name)
    x = ir.read_channels(path)
    assert (x.dims, x.units, x.title) == (("channel", "time"), "mV", name)
    assert x.channel.values.tolist() == NAMES
    np.testing.assert_allclose(x, SAMPLES)
    np.testing.assert_allclose(x.time, np.arange(200) / 100)
    xr.testing.assert_identical(ir.read_channels(path, ["Pz", "Fz"]), x.sel(channel=["Pz", "Fz"]))
    with pytest.raises(ValueError, match=rf"{name}: `channels='Oz'` is not there.*Fz"):
        ir.read_channels(path, ["Fz", "Oz"])


@pytest.mark.parametrize(
    ("name", "module", "reader"), [("a.csv", blocks, "parse"), ("a.hea", wfdb, "rdrecord")]
)
def test_the_samples_are_read_once(name, module, reader, tmp_path, monkeypatch):
    WRITERS[name](tmp_path / name)
    calls, read = [], getattr(module, reader)
    monkeypatch.setattr(module, reader, lambda *a, **k: calls.append(a) or read(*a, **k))
    assert len(ir.read_channels(tmp_path / name)) == 3
    assert ir.tabulate([tmp_path / name], channels="all")["n"].tolist() == [200] * 3
    assert len(calls) == 2


def test_channels_with_different_units_or_rates(tmp_path):
    path = tmp_path / "a.edf"
    write_edf(path, ["EEG Fz", "ECG II", "Resp"], (100, 100, 25), ("uV", "mV", "l"))
    with pytest.raises(
        ValueError, match="'ECG II': 200 samples at 100 Hz; 'Resp': 50 samples at 25"
    ):
        ir.read_channels(path)
    x = ir.read_channels(path, ["Fz", 1])
    assert x.channel.values.tolist() == ["Fz", "ECG II"]
    assert x.channel_units.values.tolist() == ["uV", "mV"]
    assert "units" not in x.attrs
    rows = ir.tabulate([path], channels="all", length="2s")
    assert rows["n"].tolist() == [200, 200, 50]
    assert rows.attrs["channel_units"] == {"EEG Fz": "uV", "ECG II": "mV", "Resp": "l"}


def test_repeated_names_are_told_apart(tmp_path):
    write_edf(path := tmp_path / "a.edf", ["ECG", "ECG", "Resp"])
    assert ir.read_channels(path).channel.values.tolist() == ["ECG #0", "ECG #1", "Resp"]
    np.testing.assert_allclose(ir.read_channels(path, "ECG #1"), SAMPLES[[1]])


def test_a_fault_in_one_column_is_reported_for_that_channel(tmp_path):
    faulty = table().astype(object)
    faulty.iloc[150, 2] = "High"
    faulty.to_csv(path := tmp_path / "a.csv", index=False)
    with pytest.warns(ir.ReadingWarning, match="a.csv: 'Cz': .*High"):
        assert ir.read_channels(path).isnull().sum("time").values.tolist() == [0, 1, 0]
    faulty.iloc[150, 2] = "8l0"
    faulty.to_csv(path, index=False)
    rows = ir.tabulate([path], channels="all")
    assert rows["n"].tolist() == [200, 0, 200]
    assert "Line 152" in rows["note"][1]


@pytest.mark.parametrize("cell", ["", "2.5 mV"])
def test_a_column_without_numbers_is_not_left_out_silently(cell, tmp_path):
    table().assign(Oz=cell).to_csv(path := tmp_path / "a.csv", index=False)
    with pytest.warns(ir.ReadingWarning, match="left out.*'Oz'"):
        assert ir.read_channels(path).channel.values.tolist() == NAMES
    assert "'Oz'" in ir.tabulate([path], channels="all")["note"][0]


@pytest.mark.parametrize("channels", [[], [1.5], True, {"Fz"}])
def test_an_invalid_selection(channels):
    with pytest.raises(ValueError, match="does not name any channels"):
        ir.read_channels("a.csv", channels)
