import numpy as np
import pytest
import xarray as xr

import irregularity as ir
from irregularity.experiments import jones2008 as paper

from support import assert_close, claims_of, failures, needs_data, words_on


@needs_data
def test_the_claims_and_the_independently_measured_cohorts():
    claims = claims_of("jones2008")
    assert failures(claims) == []
    assert [(claim.verdict, claim.candidates) for claim in claims if claim.withheld] == [
        *(("illustrated", f"{count} of 13 records") for count in (7, 2, 5, 9)),
        ("inconclusive", ""),
    ]
    assert [claim.agrees for claim in claims if claim.withheld == "inconclusive"] == [False]
    assert sum("1 of 13 records had all four" in claim.note for claim in claims) == 4
    cohorts = paper.figure2()
    assert [int((cohorts.group == name).sum()) for name in cohorts.cohort[:3]] == [18, 15, 9]
    measured = [[1.00, 0.88, 0.75, 0.62, 0.56], [0.95, 1.06, 1.14, 1.04, 0.88]]
    np.testing.assert_allclose(cohorts.rH_mean[:2], measured, atol=0.03)


@needs_data
@pytest.mark.parametrize(
    ("record", "peak", "coverage", "coarse"),
    [
        (47, 0.544, 0.985, [0.27, 0.22, 0.07, 0.2, 0.17]),
        (49, 0.736, 0.988, [0.31, 0.3, 0.04, 0.1, 0.18]),
    ],
)
def test_figure_1_has_the_independently_measured_values(record, peak, coverage, coarse):
    beats = ir.datasets.beats("sddb", record)
    fine = paper.figure1(beats)
    assert 0.032 * fine.rH.idxmax() == pytest.approx(peak)
    assert fine.coverage[-1] == pytest.approx(coverage, abs=5e-4)
    np.testing.assert_allclose(paper.coarsened(beats).rH[1:], coarse, atol=0.025)


def test_other_beat_labels_become_n_and_v_takes_priority_in_a_bin():
    beats = xr.DataArray(list("N/rNVE"), {"time": [0.3, 0.5, 0.61, 0.65, 0.9, 1.0]})
    string = paper.beat_string(beats, tau=0.1)
    assert "".join(string.values) == "N∅NV∅∅VV"
    assert (string.relabelled, string.merged, string.ventricular) == (1, 1, 3)


def test_the_surrogate_keeps_the_intervals_and_loses_their_order():
    fine = paper.figure1(ir.signals.holter([("B", 40_000)]), 0.064, 25)
    np.testing.assert_allclose(fine.shuffled, fine.renewal, atol=0.001)
    assert fine.rH.sum() > 1.3 * fine.shuffled.sum()


def test_rh_along_time_is_that_of_each_window():
    record = ir.signals.holter([("N", 200), ("AFIB", 200)])
    moving = paper.along_time(record, 0.1, 8, minutes=1)
    assert_close(
        moving.rH[:, 2], ir.transition_entropy(paper.beat_string(record, 0.1)[400:1000], 8).rH
    )


def test_cleaning_removes_ectopic_beats_and_hourly_trends():
    record = ir.signals.holter([("N", 7000)], ectopic=0.05)
    cleaned = paper.cleaned(record.copy(data=record.values + record.time.values / 30))
    assert set(record.label.sel(time=cleaned.time).values) == {"N"}
    assert 0.85 < cleaned.kept < 0.92
    for hour in (cleaned.sel(time=slice(0, 3599.999)), cleaned.sel(time=slice(3600, None))):
        np.testing.assert_allclose(np.polyfit(hour.time, hour, 1), 0, atol=1e-8)


def test_the_figure_labels_simulated_data():
    assert "a. rH of Holter record (simulated)" in words_on(ir.explorers.arrhythmia(simulated=True))


@pytest.mark.parametrize(("tau", "order"), [(0.032, 1), (0.032, 35), (0.016, 80), (1.0, 6)])
def test_figure1_equals_the_transition_entropy_of_the_whole_string(tau, order):
    beats = ir.signals.holter([("N", 300), ("B", 100), ("AFIB", 100)], ectopic=0.1, seed=order)
    actual = paper.figure1(beats, tau, order, min_count=3)
    expected = ir.transition_entropy(paper.beat_string(beats, tau).values, order, min_count=3)
    for name in ("H", "tH", "coverage", "rH_max"):
        np.testing.assert_allclose(actual[name], expected[name], atol=1e-12)
