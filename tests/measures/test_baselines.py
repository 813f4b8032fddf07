"""Spectral, SVD and Shannon entropy, Higuchi's dimension, RMSSD, and DFA's α1 and α2."""

import math
from functools import partial

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

import irregularity as ir
from irregularity.kernels import templates
from irregularity.runtime import threads

import naive_patterns
from support import assert_close, make_series, series, some

OMIT = {"nan_policy": "omit"}
W = np.random.default_rng(0).standard_normal(599)
NUMERIC = ["spectral_entropy", "svd_entropy", "higuchi_fd", "rmssd", "dfa_alpha1", "dfa_alpha2"]
fewer_examples = settings(max_examples=40)


@fewer_examples
@given(series(2, 70))
def test_spectral_entropy(x):
    expected = naive_patterns.spectral_entropy(x)
    assert_close(ir.spectral_entropy(x, **OMIT), expected)
    normalised = ir.spectral_entropy(x, normalize=True, **OMIT)
    assert_close(normalised, expected / math.log(len(np.fft.rfftfreq(len(x)))))


@fewer_examples
@given(
    series(34, 90),
    some(st.sampled_from([2, 3, 5, 12])),
    st.integers(1, 3),
    st.sampled_from([0, 30, 400, 1e4, 1e8]),
)
def test_svd_entropy(x, orders, delay, offset):
    result = ir.svd_entropy(x + offset, orders, delay=delay, normalize=True, **OMIT)
    expected = [naive_patterns.svd_entropy(x + offset, m, delay) / math.log(m) for m in orders]
    np.testing.assert_allclose(result, expected, rtol=0, atol=1e-11)


@fewer_examples
@given(series(30, 90), some(st.sampled_from([-1, 0, 0.3, 1, 2])), st.sampled_from([1, 4, 20]))
def test_shannon_entropy(x, edges, step):
    edges = sorted(edges)
    whole = ir.shannon_entropy(x, partition=edges, **OMIT)
    assert_close(whole, naive_patterns.binned_entropy(x, edges))
    sliding = ir.shannon_entropy(x, partition=edges, window=12, step=step, **OMIT)[12 // step + 1 :]
    slices = [x[end - 11 : end + 1] for end in sliding.time.values]
    assert_close(sliding, [naive_patterns.binned_entropy(part, edges) for part in slices])


@fewer_examples
@given(series(20, 400), st.sampled_from([2, 3, 10, 150]))
def test_higuchi_fd(x, kmax):
    kmax = min(kmax, len(x) // 2)
    assert_close(ir.higuchi_fd(x, kmax=kmax, **OMIT), naive_patterns.higuchi_fd(x, kmax))


@fewer_examples
@given(series(2, 60))
def test_rmssd(x):
    assert_close(ir.rmssd(x, **OMIT), naive_patterns.rmssd(x))


@settings(max_examples=15)
@given(series(64, 140))
def test_the_short_and_long_dfa_exponents(x):
    assert_close(ir.dfa_alpha1(x, **OMIT), naive_patterns.dfa_exponent(x, range(4, 17)))
    assert_close(ir.dfa_alpha2(x, **OMIT), naive_patterns.dfa_exponent(x, range(16, 65)))


def test_shannon_entropy_takes_symbols_in_every_form():
    codes = ir.symbolise([0, 0, 1, 2], partition=[0.5, 1.5])
    for symbols in ("AABC", ["up", "up", "down", "flat"], pd.Categorical([7, 7, 0.5, 2]), codes):
        assert float(ir.shannon_entropy(symbols)) == pytest.approx(1.039721, abs=5e-7)
    sliding = ir.shannon_entropy(["A", "A", None, "B", "C"], window=3, **OMIT)
    assert_close(sliding, [np.nan, np.nan, 0, math.log(2), math.log(2)])
    assert_close(ir.shannon_entropy(W, symbols=6), ir.dispersion_entropy(W, 1, classes=6))


def test_a_window_of_shannon_entropy_uses_the_bins_of_the_whole_series():
    x = np.append(W[:100], W[:100] + 50)
    assert ir.shannon_entropy(x, symbols=2, window=100)[-1] == 0


@pytest.mark.parametrize("level", [0.7, -1e300, 1e-300])
def test_a_constant_series(level):
    values = [float(getattr(ir, name)(np.full(301, level))) for name in NUMERIC]
    np.testing.assert_array_equal(values, [np.nan, 0, np.nan, 0, np.nan, np.nan])
    assert ir.shannon_entropy(np.full(301, level), symbols=4) == 0


@pytest.mark.parametrize(
    "call",
    [
        *(partial(getattr(ir, name), np.full(300, np.nan), **OMIT) for name in NUMERIC),
        partial(ir.shannon_entropy, np.full(300, np.nan), symbols=3, **OMIT),
        partial(ir.svd_entropy, np.zeros(30)),
        partial(ir.higuchi_fd, np.sin(2 * np.pi * np.arange(5000) / 10)),
        partial(ir.spectral_entropy, np.append(W, np.nan), **OMIT),
        partial(ir.rmssd, [1, np.nan, 2, np.nan, 3], **OMIT),
    ],
)
def test_an_undefined_value_is_nan_with_a_warning(call):
    with pytest.warns(ir.ReliabilityWarning, match="is NaN"):
        assert np.isnan(call())


@pytest.mark.parametrize("name", NUMERIC)
def test_extreme_scales_and_offsets_lose_no_precision(name):
    measure, x = getattr(ir, name), W + 1e12 - 1e12  # rounded, so that the offset is added exactly
    for factor in (2.0**-900, 2.0**1020):
        expected = measure(x) * (factor if name == "rmssd" else 1)
        np.testing.assert_allclose(measure(x * factor), expected, rtol=1e-12)
    whole = np.round(100 * x).astype(np.int64)
    for moved, original in ((x + 1e12, x), (whole + 2**60, whole)):
        expected = 0 if name == "svd_entropy" else measure(original)
        np.testing.assert_allclose(measure(moved), expected, rtol=0, atol=1e-9)


@pytest.mark.parametrize("name", NUMERIC)
def test_batches_and_tasks_change_nothing(name, monkeypatch):
    rows = np.array([W, W + 1e6, np.zeros(599), make_series("walk", 599, gaps=0.002), W.cumsum()])
    expected = [getattr(ir, name)(row, **OMIT) for row in rows]
    monkeypatch.setattr(threads, "MIN_TASK_NS", 1000)
    monkeypatch.setattr(templates, "MAX_BATCH_VALUES", 4000)
    assert_close(getattr(ir, name)(rows, dim=1, **OMIT), expected)


@pytest.mark.parametrize("name", NUMERIC)
def test_the_multiscale_form_measures_the_block_means(name):
    curve = ir.multiscale_entropy(W[:597], [1, 3], measure=name)
    means = W[:597].reshape(-1, 3).mean(axis=1)
    assert_close(curve, [getattr(ir, name)(W[:597]), getattr(ir, name)(means)])


def test_rmssd_has_the_units_of_the_series():
    rr = xr.DataArray(800 + 40 * W, dims="time", attrs={"units": "ms"})
    curve = ir.multiscale_entropy(rr, 2, measure="rmssd")
    assert ir.rmssd(rr).units == ir.sweep(rr, "rmssd").rmssd.units == curve.units == "ms"
    assert "units" not in ir.rmssd(W).attrs


@pytest.mark.parametrize(
    ("name", "method"),
    [
        ("spectral_entropy", "iaaft"),
        ("svd_entropy", "iaaft"),
        ("rmssd", "iaaft"),
        ("rmssd", "increments"),
        ("shannon_entropy", "shuffle"),
        ("shannon_entropy", "iaaft"),
    ],
)
def test_a_measure_is_not_tested_against_surrogates_that_preserve_it(name, method):
    x = ir.signals.ar1(1000, 0.8).values
    options = {"symbols": 4} if name == "shannon_entropy" else {}
    measure = partial(getattr(ir, name), **options)
    np.testing.assert_allclose(measure(ir.surrogates(x, 3, method)), float(measure(x)), rtol=0.03)
    for requested in (name, getattr(ir, name)):
        with pytest.raises(ValueError, match=f"`method='{method}'` keep the"):
            ir.surrogate_test(x, requested, method=method, **options)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ir.shannon_entropy(W), "Pass `symbols` or `partition`"),
        (lambda: ir.shannon_entropy("AABC", symbols=2), "holds symbols already"),
        (lambda: ir.multiscale_entropy(W, 2, measure="shannon_entropy"), "cannot be averaged"),
        (lambda: ir.spectral_entropy("AABC"), "needs numbers"),
        (lambda: ir.spectral_entropy([1]), "needs 2"),
        (lambda: ir.rmssd([1]), "needs 2"),
        (lambda: ir.svd_entropy(W, 1), "`m=1` is too small"),
        (lambda: ir.svd_entropy(W[:4], delay=2), "needs 5"),
        (lambda: ir.higuchi_fd(W, kmax=1), "`kmax"),
        (lambda: ir.higuchi_fd(W[:19]), "needs 20"),
        (lambda: ir.dfa_alpha1(W[:15]), "needs 16"),
        (lambda: ir.dfa_alpha2(W, window=63), "window of 64 or more"),
    ],
)
def test_errors(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ir.dfa_alpha1(W[:63]), "at least 64 samples"),
        (lambda: ir.dfa_alpha2(W, window=255, step=100), "at least 256 samples"),
        (lambda: ir.shannon_entropy(W, symbols=4, partition="quantile"), "is ln 4"),
    ],
)
def test_warnings(call, message):
    with pytest.warns(ir.ReliabilityWarning, match=message):
        call()
