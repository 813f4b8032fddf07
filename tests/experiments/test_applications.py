import numpy as np
import pytest
import xarray as xr
from scipy import stats

import irregularity as ir
from irregularity.experiments import applications as study
from irregularity.experiments.applications import scorecard
from irregularity.explorers import registry

import naive
from support import assert_close, claims_of, needs_data

EXPLORERS = {
    name: spec for name, spec in registry.explorers().items() if spec.paper == "applications"
}


@pytest.fixture
def no_data(tmp_path, monkeypatch):
    monkeypatch.setenv("IRREGULARITY_DATA", str(tmp_path))
    monkeypatch.setenv("IRREGULARITY_CACHE", str(tmp_path))


def two_groups(first, second):
    groups = ["a"] * len(first) + ["b"] * len(second)
    coords = {"record": np.arange(len(groups)), "group": ("record", groups)}
    return xr.Dataset({"apen": ("record", np.append(first, second).astype(float))}, coords)


def caption_of(name, simulated, **control_values):
    scene = EXPLORERS[name].example(simulated=simulated)
    return scene.draw(scene.values(**control_values)).caption


def test_contrast_compares_the_second_group_with_the_first_and_pairs_subjects():
    measured = two_groups([1, 3, 5], [2, 4, 6])
    compared = study.contrast(measured, "a", "b").sel(measure="apen")
    assert compared["effect"] == pytest.approx(6 / 9)
    assert compared["pvalue"] == stats.mannwhitneyu([1, 3, 5], [2, 4, 6]).pvalue
    assert compared["median"].values.tolist() == [3, 4]
    paired = measured.assign_coords(subject=("record", [1, 2, 3] * 2))
    assert study.contrast(paired, "b", "a")["effect"].item() == 0


def test_a_comparison_is_inconclusive_whichever_way_it_comes_out():
    base = np.arange(20)
    claims = [
        scorecard.lower_apen_claim(
            ("", ""), study.contrast(two_groups(base, base + step), "a", "b"), ""
        )
        for step in (-15, -1, 15)
    ]
    assert [claim.verdict for claim in claims] == ["inconclusive"] * 3
    assert [claim.agrees for claim in claims] == [True, False, False]


def test_with_no_recordings_no_claim_of_the_papers_has_a_verdict(no_data):
    claims = study.claims()
    assert [claim.verdict[:7] for claim in claims if not claim.extra] == ["not run"] * 8
    assert [(claim.where, claim.holds) for claim in claims if claim.extra] == [
        ("Simulated hormones", True)
    ] * 2


@needs_data
def test_the_recordings_decide_no_claim_but_two_show_a_direction():
    claims = [claim for claim in claims_of("applications") if not claim.extra]
    assert [claim.verdict for claim in claims] == ["inconclusive"] * 8
    assert [claim.agrees for claim in claims] == [True, None, True, *[None] * 5]


@pytest.mark.parametrize("seed", range(3))
def test_uncoupling_changes_only_cross_apen_and_the_followers_apen(seed):
    measured = study.hormone_entropies(0, 0.7, subjects=40, seed=seed)
    effect = study.contrast(measured, "orderly", "altered")["effect"].to_series()
    detected = effect.index[abs(effect - 0.5) > 0.25]  # four standard errors
    assert set(detected) == {"cross_apen", "follower_apen"}


def test_a_subjects_seed_reproduces_its_hormone_series():
    last = study.hormone_entropies(0.3, 0.6, subjects=2).isel(record=-1)
    driver = ir.signals.hormone_pair(disorder=0.3, coupling=0.6, seed=int(last["seed"]))["driver"]
    assert_close(last["apen"], naive.apen(driver.values, 1, 0.2 * driver.values.std()))


def test_labour_trace_precedes_the_second_stage_and_incomplete_traces_can_be_excluded():
    measured = study.fetal_entropies(r=2, most_missing=0.05, simulated=True)
    included = measured["missing"] <= 0.05
    assert 0 < included.sum() < 30
    assert (np.isfinite(measured["apen"]) == included).all()
    assert (np.diff(measured["ph"]) >= 0).all()
    record = measured.isel(record=included.argmax("record"))
    trace = study.labour_trace(record["record"].item(), simulated=True)
    assert trace["time"].values.tolist() == list(range(1800, 3600))
    assert_close(record["apen"], ir.apen(trace, 2, 2, nan_policy="omit"))


@needs_data
def test_the_fetal_difference_needs_a_scaled_r_and_the_nearly_empty_traces():
    def pvalue(**settings):
        compared = study.contrast(study.fetal_entropies(**settings), "normal pH", "low pH")
        return compared["pvalue"].sel(measure="apen")

    assert pvalue() < 0.05 < pvalue(most_missing=0.5) < pvalue(r=2)


@needs_data
@pytest.mark.parametrize("activity", ["walking", "jogging"])
def test_a_stride_of_the_resampled_gait_has_twice_the_samples_asked_for(activity):
    for person in range(1, 13):
        x = study.gait_stretch(person, activity, per_step=16).values
        autocorrelation = {lag: np.corrcoef(x[lag:], x[:-lag])[0, 1] for lag in range(22, 44)}
        assert abs(max(autocorrelation, key=autocorrelation.get) - 32) <= 1


def test_a_time_shift_changes_the_correlation_but_hardly_cross_apen():
    shifted = study.shifted_breathing(study.breathing_block(2, simulated=True))
    assert shifted["correlation"].idxmax() == 1  # The simulated heart rate lags by one second.
    assert np.ptp(shifted["cross_apen"].values) < 0.02
    unshifted = study.breathing_entropies(simulated=True).sel(record="own 2")
    assert_close(unshifted["cross_apen"], shifted["cross_apen"].sel(shift=0))
    assert_close(unshifted["correlation"], shifted["correlation"].max())


def test_pieces_are_of_one_kind_and_shuffling_keeps_their_composition():
    genome = ir.datasets.chloroplast(simulated=True)
    pieces = study.dna_pieces(simulated=True)
    for piece in pieces[::20]:
        stretch = genome[int(piece["record"]) :][:300]
        assert (stretch.values == piece.values).all()
        assert set(stretch["region"].values) == {piece["group"].item()}
    original = study.dna_entropies(pieces)
    shuffled = study.dna_entropies(study.dna_pieces(shuffled=True, simulated=True))
    assert_close(shuffled["composition"], original["composition"])
    assert not np.allclose(shuffled["apen"], original["apen"])


def test_autocorrelated_ratings_have_lower_apen_than_their_shuffles():
    measured = study.mood_entropies("sad", simulated=True)
    diary = ir.datasets.mood(measured["record"].values[5], simulated=True)
    assert_close(measured["apen"][5], ir.apen(diary["sad"], 1, 0, nan_policy="omit"))
    assert (measured["apen"] < measured["shuffled"]).mean() > 0.6


@pytest.mark.parametrize("name", EXPLORERS)
def test_an_explorer_of_simulated_data_says_that_it_is_no_evidence(name, no_data):
    caption = caption_of(name, simulated=True)
    assert "no evidence" in caption
    assert "Simulated data" in caption


@needs_data
def test_showing_a_surrogate_keeps_the_credit_of_the_recording():
    caption = caption_of("hormone_series", simulated=False)
    assert "Diggle" in caption
    assert "imulat" not in caption


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: study.contrast(two_groups([1], [2]), "a", "c"), "second='c'"),
        (lambda: study.contrast([1, 2], "a", "b"), "`measured` has no groups"),
        (lambda: study.gait_entropies([1, 2], simulated=True), "`m` has several values"),
        (lambda: study.fetal_entropies(most_missing=50), "most_missing"),
        (lambda: study.breathing_block(29), "block"),
        (lambda: study.shifted_breathing([1, 2]), "breathing_block"),
        (lambda: study.dna_entropies("ACGT"), "dna_pieces"),
        (lambda: study.mood_entropies("happy"), "item='happy'"),
    ],
)
def test_errors_name_the_invalid_argument(call, message):
    with pytest.raises(ValueError, match=message):
        call()
