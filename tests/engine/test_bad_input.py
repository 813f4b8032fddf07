import re

import numpy as np
import pytest
import xarray as xr

import irregularity as ir
from irregularity.engine import budget

from support import S

SINGLE = [ir.apen, ir.sampen, ir.control_entropy, ir.correlation_sum, ir.sweep]
CROSS = [ir.cross_apen, ir.cross_sampen]
BAD_SERIES = [
    ([], "is empty. Pass"),
    ([1.0], "is too short: it has [01] .* `m=2` needs .* Pass a longer"),
    ([*S, np.nan], r"has a missing value \(NaN\) at position 17.* `nan_policy='omit'`"),
    ([*S, -np.inf], "is infinite at position 17.* Replace it"),
    (np.multiply(S, 1j), "is complex.* np.abs"),
    ([*S, "7 ms"], "has '7 ms' at position 17.* Pass only"),
    (["812", "790", "805", "799"], "holds numbers written as text.* pd.to_numeric"),
    (3.5, "is a single float.* Pass a list"),
    (None, "is a single NoneType"),
    ([[1, 2, 3], [4]], "has rows of unequal length"),
    (np.ones((9, 9)), "has 2 dimensions.* Set `dim` to"),
    (np.arange(9).astype("datetime64[s]"), "holds dates"),
    (xr.Dataset({"rr": ("time", S)}), r"is a Dataset.*\['rr'\]"),
]


@pytest.mark.parametrize(("x", "message"), BAD_SERIES)
def test_a_bad_series_is_named(x, message):
    for measure in SINGLE:
        with pytest.raises(ValueError, match=f"^`x` {message}"):
            measure(x)
    for measure in CROSS:
        with pytest.raises(ValueError, match=f"^`u` {message}"):
            measure(x, S)
        with pytest.raises(ValueError, match=f"^`v` {message}"):
            measure(S, x)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"r": -1}, "`r=-1` is negative. Pass"),
        ({"r_sd": [0.2, np.nan]}, "`r_sd=nan` is not a finite number"),
        ({"r": "0.2"}, "`r='0.2'` is not a finite number"),
        ({"r": 1, "r_sd": 0.2}, "`r` and `r_sd` are both given"),
        ({"m": -1}, "`m=-1` is too small"),
        ({"m": 0.2}, "`m=0.2` is not a whole number"),
        ({"m": True}, "`m=True` is not a whole number"),
        ({"m": []}, "`m` is an empty list"),
        ({"m": [2, 2]}, "`m` lists a value twice"),
        ({"m": 10**30}, "is too large"),
        ({"delay": 0}, "`delay=0` is too small"),
        ({"delay": 9}, "`m=2`, `delay=9` needs"),
        ({"window": 2}, "`window=2` is too short for `m=2`. Pass a window of [34] or more"),
        ({"window": 18}, "`x` is too short for `window=18`.* Pass a window of 1[67] or less"),
        ({"window": 9, "step": 0}, "`step=0` is too small"),
        ({"step": 2}, "`step=2` applies only to sliding windows. Pass `window`"),
        ({"align": "centre"}, "`align='centre'` is not a valid option. Did you mean 'center'"),
        ({"nan_policy": "drop"}, "`nan_policy='drop'` is not a valid option.* 'omit'"),
        ({"strict": "False"}, "`strict='False'` is neither true nor false"),
        ({"sd": "window", "r": 1, "window": 9}, "`sd='window'` applies only to `r_sd`"),
        ({"symbols": 1}, "`symbols=1` is too small"),
        ({"symbols": 4, "r_sd": 0.2}, "`r_sd` cannot apply"),
        ({"dim": "beat"}, "`dim='beat'` is not a dimension of `x`"),
    ],
)
def test_a_bad_option_is_named(options, message):
    for measure in (ir.apen, ir.sampen, ir.control_entropy, ir.sweep):
        with pytest.raises(ValueError, match=message):
            measure(S, **options)


def test_misspelt_names_get_a_suggestion():
    with pytest.raises(TypeError, match="no argument 'windw'. Did you mean 'window'"):
        ir.sampen(S, windw=10)
    with pytest.raises(ValueError, match="Did you mean 'sampen'"):
        ir.sweep(S, "SampEn")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ir.control_entropy("ACGTACGT"), "symbols, which have no increments"),
        (lambda: ir.cross_apen("ACGTACGT", S), "one holds symbols and one numbers"),
        (lambda: ir.cross_sampen(S, S[1:], window=9), "at the same times"),
        (lambda: ir.sweep(S, "apen", theiler=2), "`theiler` does not apply to ApEn"),
        (lambda: ir.sampen(S, theiler=14), "`theiler=14` needs 18"),
        (lambda: ir.sweep(S, window=9, start=17), "select none"),
        (lambda: ir.sampen(np.multiply(S, 1e200)), "too large for its SD"),
    ],
)
def test_arguments_that_do_not_go_together(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_a_series_too_long_to_measure_is_not_blamed_on_the_size_of_its_result(monkeypatch):
    monkeypatch.setattr(budget, "free_memory", lambda: 50_000_000)
    x = np.arange(10.0**6)
    message = r"Measuring 1,000,000 samples needs about [1-9][\d.]+ MB, but only 50.0 MB .* shorter"
    for call in (ir.sampen, ir.explorers.over_scales, lambda x: ir.multiscale_entropy(x, 20)):
        with pytest.raises(MemoryError, match=message):
            call(x)
    with pytest.raises(MemoryError, match="needs about 1[12].* MB, .* windows that do not overlap"):
        ir.fuzzy_entropy(x, window=1000, step=500)
    assert ir.sweep(x, "fuzzy_entropy", window=100, stop=1000).sizes["time"] == 1000


def test_a_result_too_large_is_rejected_with_a_step_that_fits(monkeypatch):
    monkeypatch.setattr(budget, "free_memory", lambda: 100_000_000)
    x = np.random.default_rng(0).normal(size=50_000)
    options = {"m": [1, 2, 3], "r_sd": np.linspace(0.1, 1, 20), "window": [20, 40]}
    with pytest.raises(MemoryError, match="The result would take 48.0 MB") as caught:
        ir.sampen(x, **options)
    step = int(re.search(r"step=(\d+)", str(caught.value))[1])
    assert ir.sampen(x, **options, step=step).sizes["time"] == -(-50_000 // step)
    with pytest.raises(MemoryError):
        ir.sampen(x, **options, step=step // 2)
