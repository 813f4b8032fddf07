"""Changing the units of the data changes no result, unless the definition says so."""

import math

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

import irregularity as ir
from irregularity.engine.registry import MEASURES
from irregularity.measures.multiscale_entropy import BASE_MEASURES

pytestmark = pytest.mark.filterwarnings("ignore::irregularity.ReliabilityWarning")

FACTORS = st.sampled_from([1e-30, 1e-12, 1e-7, 1e-3, 1 / 360, 0.1, 7.3, 1e9, 1e30])
KINDS = st.sampled_from(["continuous", "few levels", "many levels", "walk"])
SEEDS = st.integers(0, 2**32)
fewer_examples = settings(max_examples=20)


def make_intervals(kind, size, seed):
    rng = np.random.default_rng(seed)
    if kind == "continuous":
        return rng.normal(800, 40, size)
    if kind == "walk":
        return 800.0 + rng.integers(-2, 3, size).cumsum()
    return 800.0 + 8 * rng.integers(0, 5 if kind == "few levels" else 33, size)


def assert_same(actual, expected):
    np.testing.assert_allclose(actual, expected, rtol=1e-9, atol=1e-9)


def measured(name, x, factor, **options):
    measure = MEASURES[name]
    if name == "cosen":  # its tolerance is absolute
        options["r"] = 8 * factor
    if measure.by_scale:
        options["scales"] = 3
    if measure.needs_symbols:
        options["symbols"] = 4
    if measure.inputs != "one":
        options["other"] = x[::-1] * factor
    values = ir.sweep(x * factor, name, **options)[name]
    if measure.units == "input":
        return values / factor
    # This one is defined as SampEn + ln 2r, with r in the units of the data.
    return values - math.log(factor) if name == "quadratic_sampen" else values


@pytest.mark.parametrize("name", MEASURES)
@fewer_examples
@given(KINDS, SEEDS, FACTORS, st.sampled_from([{}, {"window": 80, "step": 10}]))
def test_every_measure(name, kind, seed, factor, options):
    x = make_intervals(kind, 150, seed)
    assert_same(measured(name, x, factor, **options), measured(name, x, 1, **options))


@pytest.mark.parametrize("measure", BASE_MEASURES)
@fewer_examples
@given(KINDS, SEEDS, FACTORS, st.booleans())
def test_every_multiscale_measure(measure, kind, seed, factor, composite):
    x, options = make_intervals(kind, 120, seed), {"measure": measure, "composite": composite}
    expected = ir.multiscale_entropy(x, 5, **options)
    assert_same(ir.multiscale_entropy(x * factor, 5, **options), expected)


@pytest.mark.parametrize("partition", ["sax", "quantile"])
@pytest.mark.parametrize("measure", [ir.sampen, ir.control_entropy, ir.symbolise])
@fewer_examples
@given(KINDS, SEEDS, FACTORS, st.sampled_from([2, 4, 5]))
def test_symbols(partition, measure, kind, seed, factor, symbols):
    x, options = make_intervals(kind, 40, seed), {"symbols": symbols, "partition": partition}
    assert_same(measure(x * factor, **options), measure(x, **options))


@fewer_examples
@given(KINDS, SEEDS, FACTORS)
def test_the_interval_and_the_chosen_settings(kind, seed, factor):
    x = make_intervals(kind, 200, seed)
    assert_same(ir.sampen_interval(x * factor).to_dataarray(), ir.sampen_interval(x).to_dataarray())
    assert_same(ir.choose_r(x * factor).r_sd, ir.choose_r(x).r_sd)
    for method in ("autocorrelation", "mutual_information"):
        assert ir.choose_delay(x * factor, method) == ir.choose_delay(x, method)


def mean_step(x):
    return np.abs(np.diff(x)).mean()


def autocovariance(x):
    return np.mean((x[1:] - x.mean()) * (x[:-1] - x.mean()))


@pytest.mark.parametrize("method", ["shuffle", "iaaft", "increments"])
@pytest.mark.parametrize("measure", ["sampen", "permutation_entropy", mean_step, autocovariance])
@fewer_examples
@given(KINDS, SEEDS, FACTORS)
def test_the_surrogate_test(method, measure, kind, seed, factor):
    x, options = make_intervals(kind, 101, seed), {"method": method, "count": 19}
    expected = ir.surrogate_test(x, measure, **options).pvalue
    xr.testing.assert_equal(ir.surrogate_test(x * factor, measure, **options).pvalue, expected)


@pytest.mark.parametrize("factor", [1e-20, 1, 1e20])
def test_a_statistic_that_is_only_rounding_error_is_never_significant(factor):
    for seed in range(10):
        x = np.random.default_rng(seed).normal(size=300).cumsum() * factor
        test = ir.surrogate_test(x - x.mean(), np.mean, count=39, alternative="two-sided")
        assert test.pvalue == 1


@given(KINDS, SEEDS, FACTORS, st.sampled_from([2, 3]), st.sampled_from([4, 20, 60]), st.booleans())
def test_comparing_groups(kind, seed, factor, groups, subjects, paired):
    group, subject, _ = np.indices((groups, subjects, 3)).reshape(3, -1)
    table = pd.DataFrame({"group": group, "subject": subject + (0 if paired else 100 * group)})
    x, columns = (
        make_intervals(kind, len(table), seed),
        ["contrast", "effect", "low", "pvalue", "test"],
    )
    rescaled, expected = (
        ir.compare_groups(table.assign(value=values), paired=paired, pool="mean")[columns]
        for values in (x * factor, x)
    )
    pd.testing.assert_frame_equal(rescaled, expected, check_exact=True)
