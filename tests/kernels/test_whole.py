from contextlib import contextmanager

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import irregularity as ir
from irregularity.kernels import (
    by_equality,
    by_rank,
    by_value,
    rank_bitsets,
    rank_sweep,
    rank_tree,
    short_pairs,
    short_ranks,
    uncompiled,
    whole,
)
from irregularity.kernels.bits import LANES
from irregularity.kernels.by_rank import RankedSeries
from irregularity.kernels.rank_bitsets import BLOCK
from irregularity.kernels.rank_space import BoxCounts
from irregularity.kernels.request import Request
from irregularity.runtime import threads

import naive
from support import KINDS, RADII, assert_close, make_series, series, some


@pytest.fixture(autouse=True, scope="module")
def _compiled():
    RankedSeries(np.zeros(2), np.zeros(2), 1, 1).count(1.0)  # to bypass `uncompiled`


def check(u, v, orders, radii, delay=1, theiler=0):
    cross = v is not u
    request = Request(np.array(orders), delay, theiler, cross, pairs=True, logs=True)
    counts = whole.count(u, v, np.array(radii), request)
    for i, m in enumerate(orders):
        for j, r in enumerate(radii):
            if cross:
                pairs = naive.cross_pair_counts(u, v, m, r, delay)
            else:
                pairs = naive.pair_counts(u, m, r, delay, theiler=theiler)
            assert (counts["matches"][i, j], counts["extended"][i, j]) == pairs
            floored, unmatched = naive.cross_apen(u, v, m, r, delay, floor=True)
            assert counts["unmatched"][i, j] == unmatched
            assert_close(counts["phi_drop"][i, j], floored)


ORDERS = some(st.integers(0, 5)).map(sorted)
# The strict test "distance < 0" reaches the kernels as a negative radius.
SOME_RADII = some(st.sampled_from((*RADII, -5e-324)), 2)


@given(
    series(1, 150), ORDERS, SOME_RADII, st.integers(1, 4), st.sampled_from([0, 1, 5, 63, 64, 65])
)
def test_one_series(x, orders, radii, delay, theiler):
    check(x, x, orders, radii, delay, theiler)


@given(series(1, 150), series(1, 150), ORDERS, SOME_RADII, st.integers(1, 4))
def test_two_series(u, v, orders, radii, delay):
    check(u, v, orders, radii, delay)


@given(series(1, 100), series(1, 100), st.sampled_from(RADII), st.integers(1, 3))
def test_every_template_has_the_naive_count(u, v, r, delay):
    algorithms = [
        (r, RankedSeries(u, v, 3, delay).count(r)),
        (0, by_equality.count(u, v, 3, delay)),
    ]
    for radius, (actual, _) in algorithms:
        for k in range(3):
            expected = naive.template_counts(u, v, k + 1, radius, delay)
            assert sorted(filter(None, actual[:, k])) == sorted(filter(None, expected))


@pytest.mark.parametrize("n", [63, 64, 65, BLOCK - 1, BLOCK, BLOCK + 1, 2 * BLOCK, 2 * BLOCK + 1])
@pytest.mark.parametrize(("kind", "r"), [("noise", 0.2), ("tenths", 0.1)])
def test_lengths_around_a_block_boundary(n, kind, r):
    x = make_series(kind, n, seed=n)
    check(x, x, [2], [r])


@pytest.mark.parametrize("cross", [False, True])
def test_blocks_shared_between_threads_with_gaps(monkeypatch, cross):
    monkeypatch.setenv("IRREGULARITY_THREADS", "3")
    monkeypatch.setattr(threads, "MIN_TASK_NS", 1)
    u = make_series("walk", 3 * BLOCK + 300, gaps=0.03)
    v = make_series("integers", 3 * BLOCK + 200, seed=1, gaps=0.03) if cross else u
    check(u, v, [2], [0.3], delay=2, theiler=0 if cross else 70)


@contextmanager
def using_the_tree(leaf_size, task_size):
    """Send every count by rank through a tree with nodes this small."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(by_rank, "_is_tree_faster", lambda *_: True)
        patch.setattr(rank_tree, "LEAF_SIZE", leaf_size)
        patch.setattr(rank_tree, "TASK_SIZE", task_size)
        yield


@given(
    series(1, 150),
    st.one_of(st.none(), series(1, 150)),
    some(st.integers(0, 2)).map(sorted),
    SOME_RADII,
    st.integers(1, 4),
    st.sampled_from([0, 1, 5, 64]),
    st.sampled_from([(1, 1), (2, 16), (4, 256), (32, 32)]),
)
def test_the_tree(u, v, orders, radii, delay, theiler, sizes):
    with using_the_tree(*sizes):
        if v is None:
            check(u, u, orders, radii, delay, theiler)
        else:
            check(u, v, orders, radii, delay)


@given(series(1, 150), st.integers(0, 2), st.sampled_from(RADII), st.integers(1, 4))
def test_the_tree_when_each_pair_is_found_once(x, m, r, delay):
    request = Request(np.array([m]), delay, 0, cross=False, pairs=True, logs=False)
    with using_the_tree(4, 32):
        counts = whole.count(x, x, np.array([r]), request)
    actual = counts["matches"].item(), counts["extended"].item()
    assert actual == naive.pair_counts(x, m, r, delay)


@pytest.mark.parametrize("size", [LANES - 1, LANES, 64, 64 * LANES - 1, 64 * LANES, 64 * LANES**2])
def test_the_sweep_at_each_depth_of_its_prefix_sums(size):
    rng = np.random.default_rng(size)
    targets = np.stack([np.arange(size), rng.permutation(size), rng.permutation(size)], axis=1)
    boxes = np.zeros((300, 3, 2), np.int32)
    boxes[:, 0, 1] = size
    boxes[:, 1] = np.sort(np.sort(rng.integers(0, size + 1, (300, 2)), axis=1), axis=0)
    boxes[:, 2] = np.sort(rng.integers(0, size + 1, (300, 2)), axis=1)
    boxes[-1, 1:, 1] = size
    boxes = rng.permutation(boxes)
    counts = BoxCounts.zeros(len(boxes), 3)
    rank_sweep.add_counts(boxes, targets.astype(np.int32), counts)
    inside = (boxes[:, None, :, 0] <= targets) & (targets < boxes[:, None, :, 1])
    np.testing.assert_array_equal(counts.match_counts, inside.cumprod(axis=2).sum(axis=1))


@pytest.mark.parametrize("kind", ["noise", "walk", "half zeros"])
@pytest.mark.parametrize("cross", [False, True])
def test_a_long_series_is_counted_by_the_tree_as_by_bitsets(monkeypatch, kind, cross):
    x = make_series("walk" if kind == "walk" else "noise", 150_000, gaps=0.001)
    if kind == "half zeros":  # as in a recording that drops out
        x[:75_000] = 0
    keywords = {"m": [1, 2], "r_sd": 1.5, "delay": 2, "nan_policy": "omit"}
    if cross:
        keywords |= {"measures": ["cross_apen", "cross_sampen"], "other": x[:-10_000][::-1]}
    else:
        keywords |= {"theiler": 3}
    monkeypatch.setattr(by_value, "MIN_SAMPLES", 10**9)
    with monkeypatch.context() as patch:
        patch.setattr(rank_bitsets, "count", None)
        by_tree = ir.sweep(x, **keywords)
    monkeypatch.setattr(by_rank, "MIN_TREE_TARGETS", 10**9)
    monkeypatch.setattr(rank_tree, "count", None)
    assert by_tree.identical(ir.sweep(x, **keywords))


@pytest.mark.parametrize("r", [0.0, 0.5])
def test_templates_longer_than_a_word(r):
    x = np.tile(make_series("binary", 40), 6)
    x[150] = 7
    check(x, x, [63, 64, 70], [r])


def test_samples_that_differ_only_in_their_last_bits():
    steps = np.random.default_rng(0).integers(-40, 40, 300)
    for x in (1 + steps * 2.0**-52, -1 + steps * 2.0**-52, steps * 5e-324):
        r = 7 * np.diff(np.unique(x)).min()
        cube = ir.sweep(x, "sampen", r=r)
        assert (cube.sampen_matches, cube.sampen_extended) == naive.pair_counts(x, 2, r)


@given(series(1, 150), series(1, 150), st.booleans(), ORDERS, SOME_RADII, st.integers(1, 4))
def test_the_uncompiled_fallback(u, v, cross, orders, radii, delay):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("irregularity.kernels.rank_bitsets.is_compiled", lambda: False)
        patch.setattr(uncompiled, "_spent", 0.0)
        patch.setattr(whole, "RankedSeries", None)
        check(u, v if cross else u, orders, radii, delay)


def test_the_uncompiled_fallback_stops_when_its_time_budget_is_spent(monkeypatch):
    monkeypatch.setattr(uncompiled, "_spent", 0.0)
    assert not uncompiled.within_budget(10**5, 3)
    x = make_series("noise", 9)
    within_budget = []
    for _ in range(600):
        within_budget.append(uncompiled.within_budget(9, 3))
        uncompiled.count(x, x, 3, 1, 0.5)
    assert (within_budget[0], within_budget[-1]) == (True, False)


@pytest.mark.parametrize("kernel", [short_pairs, short_ranks])
@given(st.data(), st.integers(1, 4), st.integers(1, 4), st.sampled_from([0, 1, 63, 64]))
def test_short_series(kernel, data, m, delay, theiler):
    n = data.draw(st.integers(1, 200))
    kinds = data.draw(some(st.sampled_from(KINDS)))
    rows = np.array([make_series(kind, n, n) for kind in kinds])
    radii = np.array([[data.draw(st.sampled_from((*RADII, -5e-324)))] for _ in rows])
    counts = kernel.count(rows, radii, Request(np.array([m]), delay, theiler, False, True, False))
    for row, (x, r) in enumerate(zip(rows, radii[:, 0], strict=True)):
        actual = counts["matches"][row, 0, 0], counts["extended"][row, 0, 0]
        assert actual == naive.pair_counts(x, m, r, delay, theiler=theiler)


@pytest.mark.parametrize("n", [short_ranks.MIN_SAMPLES - 1, short_ranks.MIN_SAMPLES, 1000])
@pytest.mark.parametrize(("m", "delay"), [(2, 1), (1, short_ranks.MAX_REACH), (1, 70)])
@pytest.mark.parametrize("gaps", [0, 0.02])
def test_a_single_sampen_is_correct_with_every_kernel(n, m, delay, gaps):
    x = make_series("tenths", n, seed=n, gaps=gaps)
    cube = ir.sweep(x, "sampen", m=m, r=0.1, delay=delay, nan_policy="omit")
    assert (cube.sampen_matches, cube.sampen_extended) == naive.pair_counts(x, m, 0.1, delay)


@given(st.data(), series(1, 150), SOME_RADII, st.integers(1, 3), st.booleans())
def test_by_value(data, u, radii, delay, split):
    v = data.draw(st.one_of(st.just(u), series(1, 150)))
    orders = sorted(data.draw(some(st.integers(0, 3))))
    coded = by_value.CodedSeries
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(coded, "try_encode", lambda *arguments: coded(*arguments))
        patch.setattr(coded, "is_faster", lambda *_: True)
        patch.setattr(coded, "_cost", lambda *_: 1e8 if split else 0.0)
        patch.setattr(whole, "RankedSeries", None)
        rounded = u.round(1)
        check(rounded, rounded if v is u else v.round(1), orders, radii, delay)


@pytest.mark.parametrize("m", [1, 2, 3])
def test_a_long_rounded_record_is_counted_by_value_as_by_rank(m, monkeypatch):
    x = (3 * make_series("noise", 100_000, gaps=0.001)).round()
    with monkeypatch.context() as patch:
        patch.setattr(whole, "RankedSeries", None)
        actual = ir.sweep(x, m=m, r=1, nan_policy="omit")
    monkeypatch.setattr(by_value, "MIN_SAMPLES", 10**9)
    assert actual.identical(ir.sweep(x, m=m, r=1, nan_policy="omit"))
