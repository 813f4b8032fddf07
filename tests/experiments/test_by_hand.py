import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from irregularity.experiments.by_hand import logistic_orbit, matching_pairs, template_matches

import naive
from support import assert_close


@given(st.lists(st.integers(0, 5), min_size=4, max_size=15), st.integers(1, 3), st.integers(0, 3))
def test_the_steps_agree_with_the_naive_definition(x, m, r):
    steps = template_matches(x, m, r)
    assert steps.matches[0].values.tolist() == naive.template_counts(x, x, m, r)
    assert steps.matches[1, :-1].values.tolist() == naive.template_counts(x, x, m + 1, r)
    assert_close(steps.apen, naive.apen(x, m, r))


@given(st.lists(st.integers(0, 5), min_size=4, max_size=15), st.integers(1, 3), st.integers(0, 3))
def test_the_running_totals_agree_with_the_naive_counts(x, m, r):
    pairs = matching_pairs(x, m, r)
    assert pairs.sizes["template"] == len(x) - m
    for template in range(len(x) - m):
        # The pairs that remain to be counted are those of the rest of the series.
        remaining = naive.pair_counts(x[template + 1 :], m, r)
        counted = int(pairs.B[template]), int(pairs.A[template])
        assert (counted[0] + remaining[0], counted[1] + remaining[1]) == naive.pair_counts(x, m, r)
    assert_close(pairs.sampen, naive.sampen(x, m, r))


def test_the_logistic_orbit_follows_the_closed_form_at_r_4():
    orbit = logistic_orbit(4, np.sin(0.3) ** 2, 12)
    np.testing.assert_allclose(orbit, np.sin(0.3 * 2.0 ** np.arange(13)) ** 2, atol=1e-9)


@pytest.mark.parametrize("wrong", [{"R": 4.1}, {"start": -0.1}, {"steps": 0}])
def test_an_orbit_that_would_escape_or_be_empty_is_refused(wrong):
    with pytest.raises(ValueError, match=f"`{next(iter(wrong))}"):
        logistic_orbit(**{"R": 3, "start": 0.2, "steps": 5} | wrong)
