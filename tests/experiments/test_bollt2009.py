import numpy as np
import pytest

import irregularity as ir
from irregularity.experiments import bollt2009 as paper
from irregularity.experiments.bollt2009 import settings as figures
from irregularity.experiments.bollt2009.streaming import Player

from support import (
    SHARED,
    assert_close,
    failures,
    make_series,
    needs_data,
    needs_inputs,
)


@needs_data
@pytest.mark.parametrize("seed", range(2))
def test_the_claims(seed):
    claims = paper.claims(seed)
    assert not any(claim.is_fault for claim in claims)
    assert [(claim.where, claim.verdict) for claim in claims if claim.holds] == [
        ("Fig. 1", "reproduced after a stated correction"),
        ("Fig. 14", "reproduced after a stated correction"),
        ("Appendix A", "holds"),
        *(
            (where, "shown on other data")
            for where in ("Fig. 2", "Fig. 11", "Figs. 12 and 13", "Section 4", "Fig. 12", "Fig. 12")
        ),
    ]
    assert failures(claims) == [
        "The measured CE lies inside its band roughly 95% of the time",
        "CE of power falls during stressful exertion",
        "On the road, CE₈ of power falls as the rider's stress rises",
    ]
    assert {claim.where: claim.agrees for claim in claims if claim.verdict == "inconclusive"} == {
        "Fig. 6": False,
        "Fig. 7": False,
        "Fig. 8": True,
        "Fig. 9": None,
        "Section 3": None,
        "Fig. 13": True,
    }


@pytest.mark.parametrize("simulated", [True, pytest.param(False, marks=needs_data)])
@pytest.mark.parametrize("number", [2, 5, 11, 12, 13])
def test_each_analysis_works_on_each_figures_ride_at_its_windows(number, simulated):
    figure = getattr(figures, f"FIGURE_{number}")
    ride = ir.datasets.cycling_power(figure.ride, simulated=simulated)
    tracked = paper.track(ride.power, **figure.keywords())
    entropy = tracked.control_entropy
    assert np.isfinite(entropy).sum("time").min() > 50
    assert (tracked.time_jumps, tracked.sizes["sample"]) == (ride.inserted.sum(), len(ride.time))
    bands = paper.error_bands(ride.power, **figure.keywords(), replicates=5)
    assert_close(bands.control_entropy, entropy)
    assert (bands.high > bands.low).any("time").all()
    window = figure.windows[-1]
    study = paper.partition_study(ride.power, figure.symbols, window=window)
    assert_close(study.value_by_window.sum("value"), np.ones(study.sizes["time"]))
    assert 0 < paper.replay(ride.power, len(ride.time), window).control_entropy[-1] < 3


def test_rounding_keeps_the_ties_that_an_error_below_half_a_watt_breaks():
    x = make_series("integers", 400) * (np.arange(400) % 50 < 20)
    settings = {"window": 200, "symbols": 4, "step": 50, "noise": 0, "replicates": 20}
    rounded, unrounded = (paper.error_bands(x, **settings, rounded=flag) for flag in (True, False))
    assert_close(rounded.low, rounded.control_entropy)
    assert_close(rounded.high, rounded.control_entropy)
    assert (rounded.inside, unrounded.inside) == (1, 0)


def test_histograms_count_the_values_overall_and_by_window():
    x = 100 + make_series("integers", 400) + 10 * (np.arange(400) >= 200)
    study = paper.partition_study(x, 4, window=100)
    assert_close(study.value_histogram, [np.mean(x == value) for value in study.value.values])
    first = study.value_by_window.sel(time=50)
    assert_close(first, [np.mean(x[:100] == value) for value in study.value.values])
    assert_close(study.normal.sum(), 1)
    assert float((study.normal * study.value).sum()) == pytest.approx(x.mean(), abs=0.01)


def test_a_long_ride_gets_the_papers_five_windows():
    scene = ir.explorers.error_bands.spec.build_scene(make_series("walk", 5000))
    assert list(scene.controls["window"].options) == [201, 401, 801, 1601, 3201]


def test_error_bands_use_the_given_noise_model_and_seed():
    x = make_series("walk", 300)
    settings = {"window": 100, "symbols": 3, "step": 20, "replicates": 40}
    errors = make_series("noise", 300, seed=1)
    fixed = paper.error_bands(x, **settings, noise=lambda *_: errors)
    expected = ir.control_entropy(x - errors, symbols=3, window=100, step=20, align="center")
    assert_close(fixed.low, expected)
    assert_close(fixed.high, expected)
    first, again, other = (paper.error_bands(x, **settings, seed=seed) for seed in (1, 1, 2))
    assert first.identical(again)
    assert not first.low.equals(other.low)
    assert (first.high - first.low).min() > 0


def test_replay_equals_the_batch_result_when_moving_forward_or_back():
    x = make_series("walk", 500)
    cuts = ir.symbolise(np.diff(x[:100]), 4).cuts
    player = Player(ir.mark_gaps(x), 100)
    other = Player(ir.mark_gaps(x[::-1]), 100)
    for stop, window in ((150, 50), (400, 50), (400, 50), (200, 50), (300, 30)):
        played = paper.replay(x, stop, window, symbols=4, calibration=100)
        expected = ir.control_entropy(x[:stop], window=window, partition=cuts)
        assert_close(played.control_entropy, expected)
        other.play(stop, window, 4)
        assert player.play(stop, window, 4).identical(played)


@needs_inputs
@pytest.mark.filterwarnings("ignore::irregularity.ReadingWarning")
@pytest.mark.parametrize(("file", "jumps"), [("road_ride.csv", 0), ("long_ride_with_gaps.csv", 55)])
def test_road_rides(file, jumps):
    power = ir.read_series(SHARED / "inputs" / file, "power")
    tracked = paper.track(power, 400, symbols=8, step=50)
    assert (tracked.time_jumps, tracked.missing) == (jumps, power.isnull().sum())
    assert np.nanmax(np.diff(tracked.sample_time)[~np.isnan(np.diff(tracked.signal))]) == 1
    assert tracked.control_entropy.median() < 0.95 * np.log(8)
    bands = paper.error_bands(power, [201, 801], symbols=8, step=100, replicates=40)
    narrow, wide = (bands.high - bands.low).median("time")
    assert wide < narrow
    assert (bands.low > bands.control_entropy).sum() > (bands.high < bands.control_entropy).sum()
    assert ir.explorers.time_scales(power).error == ""
