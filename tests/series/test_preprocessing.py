import warnings

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import signal

import irregularity as ir

from support import make_series

X = make_series("noise", 1000)
SOS = signal.butter(4, (1, 40), "bandpass", fs=250, output="sos")


def timed(values, rate=250, **coords):
    time = ("time", np.arange(len(values)) / rate, {"units": "s"})
    return xr.DataArray(np.array(values), {"time": time} | coords, "time")


def with_gaps(*gaps):
    values = X.copy()
    for gap in gaps:
        values[gap] = np.nan
    return values


def assert_same(actual, expected):
    np.testing.assert_allclose(actual, expected, rtol=0, atol=1e-9)


@pytest.mark.parametrize(
    ("band", "design"),
    [((1, 40), ((1, 40), "bandpass")), ((None, 40), (40, "low")), ((1, None), (1, "high"))],
)
@pytest.mark.parametrize("detrend", ["linear", "constant"])
def test_the_steps_are_those_of_scipy_in_order(band, design, detrend):
    x = X + np.linspace(5, 9, len(X))
    sos = signal.butter(4, *design, fs=250, output="sos")
    expected = signal.resample_poly(signal.sosfiltfilt(sos, signal.detrend(x, type=detrend)), 2, 5)
    result = ir.preprocess(timed(x), detrend=detrend, bandpass=band, resample=100)
    assert_same(result, expected)
    assert_same(result.time, np.arange(400) / 100)


@pytest.mark.parametrize(
    ("old", "new", "up", "down"),
    [(360, 250, 25, 36), (173.61, 100, 10_000, 17_361), (100, 256, 64, 25), (250, 250, 1, 1)],
)
def test_the_ratio_of_the_rates_is_exact(old, new, up, down):
    assert_same(ir.preprocess(timed(X, old), resample=new), signal.resample_poly(X, up, down))


def test_the_labels_come_along():
    attrs = {"units": "mV", "title": "A test", "credit": "Invented", "simulated": "noise"}
    x = timed(X).rename("Fz").assign_attrs(attrs)
    x = x.assign_coords(time=("time", 7000 + 4 * np.arange(1000), {"units": "ms"}))
    result = ir.preprocess(x, resample=100)
    assert result.name == "Fz"
    assert attrs.items() <= result.attrs.items()
    assert (result.time.units, result.time[:2].values.tolist()) == ("ms", [7000, 7010])
    index = pd.date_range("2024-07-01 12:00", periods=1000, freq="4ms", tz="Europe/Berlin")
    result = ir.preprocess(pd.Series(X, index), resample=100)
    assert result.local_time[1] == pd.Timestamp("2024-07-01 12:00:00.010")
    assert result.time[1] == pd.Timestamp("2024-07-01 10:00:00.010")


def test_each_stretch_is_filtered_by_itself_and_a_short_one_becomes_a_gap():
    with pytest.warns(ir.ReliabilityWarning, match="needs 28 samples.* 27 of its 1,000"):
        result = ir.preprocess(timed(with_gaps(300, 328, 357)), bandpass=(1, 40)).values
    assert np.flatnonzero(np.isnan(result)).tolist() == [*range(300, 329), 357]
    for stretch in (slice(300), slice(329, 357), slice(358, None)):
        assert_same(result[stretch], signal.sosfiltfilt(SOS, X[stretch]))


@pytest.mark.parametrize("rate", [50, 100, 625])
@pytest.mark.parametrize("gap", [slice(501, 502), slice(503, 504), slice(401, 612)])
def test_a_gap_survives_resampling_in_its_place_and_nothing_crosses_it(rate, gap):
    wave = np.sin(2 * np.pi * 3 * np.arange(1000) / 250)
    wave[gap] = np.nan
    result = ir.preprocess(timed(wave), resample=rate)
    missing = result.time.values[result.isnull()]
    assert len(missing)
    assert abs(missing[0] - gap.start / 250) <= 1 / rate
    assert abs(missing[-1] - (gap.stop - 1) / 250) <= 1 / min(rate, 250)
    later = result.sel(time=slice(missing[-1] + 0.25, 3.7))
    np.testing.assert_allclose(later, np.sin(2 * np.pi * 3 * later.time), atol=0.01)
    wave[: gap.start] *= 1000
    changed = ir.preprocess(timed(wave), resample=rate)
    after = result.time > missing[-1]
    assert_same(changed[after], result[after])


def test_flags_and_breaks_keep_their_times():
    x = timed(X, flagged=("time", np.arange(1000) == 251))
    x = x.assign_coords(time=x.time.copy(data=x.time + 60.002 * (np.arange(1000) >= 500)))
    with pytest.raises(ValueError, match="step of 60.01 s at position 500.*`mark_gaps`"):
        ir.preprocess(x, resample=50)
    result = ir.preprocess(ir.mark_gaps(x), resample=50)
    assert result.time[result.flagged].values.tolist() == [1.0]
    assert np.flatnonzero(result.inserted).tolist() == [100]
    assert np.flatnonzero(result.isnull()).tolist() == [100]
    assert_same(result[:100], signal.resample_poly(X[:500], 1, 5))
    assert_same(result[101:], signal.resample_poly(X[500:], 1, 5))
    assert_same(result.time[101:], 62.002 + np.arange(100) / 50)


def test_each_channel_has_its_own_gaps():
    frame = pd.DataFrame({"a": X, "b": with_gaps(500)}, pd.to_timedelta(4 * np.arange(1000), "ms"))
    result = ir.preprocess(frame, bandpass=(1, 40), resample=125)
    assert result.dims == ("column", "time")
    for name in frame:
        alone = ir.preprocess(frame[name], bandpass=(1, 40), resample=125)
        assert_same(result.sel(column=name), alone)


def test_a_constant_signal_does_not_become_noise():
    constant = timed(np.full(1000, 0.7))
    assert set(ir.preprocess(constant, bandpass=(1, 40), resample=100).values) == {0}
    assert set(ir.preprocess(constant, bandpass=(None, 40), resample=100).values) == {0.7}


def test_flat_stretches_and_offsets_are_reported():
    with pytest.warns(ir.ReliabilityWarning, match="flat in 200 samples, starting at position 800"):
        ir.preprocess(timed(np.append(X[:800], np.zeros(200))), bandpass=(1, 40))
    with pytest.warns(ir.ReliabilityWarning, match="`detrend='constant'`"):
        ir.preprocess(timed(X + 70), resample=100)
    with warnings.catch_warnings(action="error", category=ir.ReliabilityWarning):
        ir.preprocess(timed(X + 70), detrend="constant", resample=100)


def test_the_input_is_left_unchanged():
    x = X.copy()
    for options in ({}, {"detrend": "linear"}):
        ir.preprocess(x, **options).values[:] = 0
    assert (x == X).all()


BEATS = 0.8 + 0.02 * X
RR = xr.DataArray(BEATS, {"time": ("time", BEATS.cumsum(), {"units": "s"})})
UNEVEN = pd.Series(X, pd.to_timedelta(np.abs(X).cumsum(), "s"))


@pytest.mark.parametrize(
    ("x", "options", "message"),
    [
        (X, {"bandpass": (1, 40)}, "rate of `x` is unknown.*pd.to_timedelta"),
        (pd.Series(X), {"resample": 100}, "`resample` is in Hz"),
        (RR, {"resample": 4}, "needs even sampling"),
        (UNEVEN, {"bandpass": (None, 0.1)}, "needs even sampling"),
        (timed(X)[::-1], {"resample": 100}, "run backwards"),
        (timed(X), {"bandpass": (1, 125)}, "below 125 Hz .the Nyquist"),
        (timed(X, 360), {"bandpass": (180, None)}, "below 180 Hz .the Nyquist"),
        (timed(X), {"bandpass": (40, 40)}, "keeps nothing"),
        (timed(X), {"bandpass": (0, 40)}, "leave it out with None"),
        (timed(X), {"bandpass": 40}, "not a band"),
        (timed(X), {"bandpass": (None, None)}, "not a band"),
        (timed(X), {"resample": -1}, "negative"),
        (timed(X), {"resample": 1e9}, "too far from the sampling rate"),
        (timed(X[:27]), {"bandpass": (1, 40)}, "at least 28 samples"),
        (X, {"detrend": True}, "'linear'"),
        ("ACGTACGT", {"detrend": "linear"}, "holds symbols"),
        (X.reshape(4, -1), {"detrend": "linear"}, "dimension named 'time'"),
    ],
)
def test_errors(x, options, message):
    with pytest.raises(ValueError, match=message):
        ir.preprocess(x, **options)


def test_a_study_trims_cleans_and_preprocesses_before_it_cuts():
    x = X.copy()
    x[600] = 99
    steps = {"bandpass": (1, 40), "resample": 125}
    table = ir.tabulate({"a": x}, rate=250, trim=(100, None), high=50, epoch=200, **steps)
    expected = ir.preprocess(timed(with_gaps(600))[100:], **steps).values[:400].reshape(2, 200)
    assert_same(table["sampen"], ir.sampen(expected, dim=1, nan_policy="omit"))
    assert table[["start", "n"]].to_numpy().tolist() == [[50, 200], [250, 199]]


def test_a_study_does_not_filter_across_a_jump_in_time():
    x = pd.Series(X, pd.to_timedelta(4 * np.delete(np.arange(1001), 502), "ms"))
    assert "`mark_gaps`" in ir.tabulate({"a": x}, resample=50)["note"][0]
    expected = ir.sampen(ir.preprocess(ir.mark_gaps(x), resample=50), nan_policy="omit")
    assert_same(ir.tabulate({"a": x}, resample=50, mark_gaps=True)["sampen"], [expected])


def test_a_study_notes_the_epoch_that_was_flat():
    x = np.append(X[:900], np.zeros(100))
    table = ir.tabulate({"a": x}, rate=250, bandpass=(1, 40), resample=125, epoch="2s")
    assert table["note"][0] == ""
    assert "20% of this row was flat" in table["note"][1]
