from collections import Counter

import EntropyHub
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import irregularity as ir

import naive
from support import assert_close, make_series, series


@given(series(40, 90), st.integers(0, 2), st.booleans())
def test_multiscale_entropy_keeps_the_original_tolerance(x, m, composite):
    result = ir.multiscale_entropy(
        x, [3, 1, 5], m, r_sd=0.33, composite=composite, nan_policy="omit"
    )
    r = float(result.tolerance)
    assert r == pytest.approx(0.33 * np.nanstd(x))
    for scale in (1, 3, 5):
        starts = range(scale if composite else 1)
        means = [
            [x[i : i + scale].mean() for i in range(s, len(x) - scale + 1, scale)] for s in starts
        ]
        assert_close(result.sel(scale=scale), np.mean([naive.sampen(own, m, r) for own in means]))


def test_it_agrees_with_entropyhub_and_keeps_other_dimensions():
    x = np.array([make_series("noise", 600), make_series("walk", 600)])
    result = ir.multiscale_entropy(x, 4, m=[1, 2], r_sd=[0.2, 0.3], dim=1)
    assert result.dims == ("dim_0", "m", "r", "scale")
    theirs = EntropyHub.MSEn(x[1], EntropyHub.MSobject("SampEn", m=2, r=0.3 * x[1].std()), 4)[0]
    assert_close(result[1, 1, 1], theirs)


def test_too_coarse_a_scale_is_named_with_the_length():
    with pytest.raises(ValueError, match="scale 3: its 11 samples"):
        ir.multiscale_entropy(range(11), 3)


@given(st.text("ab", min_size=80, max_size=200), st.sampled_from([1, 2, 3, 70]), st.integers(1, 5))
def test_the_commonest_blocks_survive_coarsening(text, size, letters):
    blocks = [text[i : i + size] for i in range(0, len(text) - size + 1, size)]
    coded, commonest = ir.coarsen(text, size, letters), Counter(blocks).most_common(letters)
    assert coded.motif.values.tolist() == [block for block, _ in commonest]
    rebuilt = coded.motif.values[coded.string.values.astype(int)]
    assert_close(coded.distortion, np.mean(rebuilt != blocks))
    assert_close(coded.distortion, 1 - sum(count for _, count in commonest) / len(blocks))


@pytest.mark.parametrize("seed", range(3))
def test_quantising_noise_reaches_lloyds_optimum(seed):
    x = 1e6 + make_series("noise", 20_000, seed)
    coded = ir.coarsen(x, 1, 2, seed=seed)
    assert coded.motif.values.ravel() - 1e6 == pytest.approx([-0.798, 0.798], abs=0.04)
    assert float(coded.distortion) == pytest.approx(1 - 2 / np.pi, abs=0.02)
    assert coded.identical(ir.coarsen(x, 1, 2, seed=seed))


def test_few_distinct_blocks_are_kept_exactly_and_gaps_stay_gaps():
    coded = ir.coarsen([1, 2, 1, 2, np.nan, 2, 3, 3, 9], 2, nan_policy="omit")
    np.testing.assert_array_equal(coded.string, [0, 0, np.nan, 1])
    assert coded.distortion == 0


def test_each_level_is_a_coarsening_with_its_source():
    x = make_series("walk", 3000)
    fit = ir.multiscale_markov(x, block=3, levels=[2, 0], codebook=4, max_order=2, seed=5)
    string = ir.coarsen(x, 9, 4, seed=5).string.values.astype(int)
    assert fit.rH.dims == ("level", "m")
    assert_close(fit.rH.sel(level=2), ir.transition_entropy(string, 2).rH)
    after = [c for a, b, c in zip(string, string[1:], string[2:], strict=False) if (a, b) == (1, 2)]
    assert_close(fit.source.sel(level=2)[1 * 4 + 2], np.bincount(after, minlength=4) / len(after))
    assert fit.parameters == 2 * 4**2 * 3
    assert_close(fit.log10_single_source, np.log10(4**18 * 3))
