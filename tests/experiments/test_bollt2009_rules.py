"""Check that every rule of Bollt's scorecard can fail, and that no verdict excuses a failure."""

import numpy as np
import pytest
import xarray as xr

from irregularity import datasets, signals
from irregularity.experiments.bollt2009 import (
    effort_claims,
    method_claims,
    recordings,
    scorecard,
    simulations,
)

from rule_patches import (
    patch_keywords,
    patch_result,
    patch_with,
    reverse_along,
    rules,
    rules_that_never_fail,
)

pytestmark = pytest.mark.filterwarnings("ignore::irregularity.ReliabilityWarning")

SAMPLES = {"graded": 2212, "intervals": 4000, "hard": 3600, "long": 13_500, "indoor": 2000}
ONE_SEED = patch_with(scorecard, "SEED_COUNT", 1)
FEW_REPLICATES = patch_keywords(recordings, "error_bands", replicates=40)


def patch_rides(make_signal):
    """Return patches that give every recording the values ``make_signal(progress)``.

    The progress runs from 0 to 1. It is also the load of the ACTES tests.
    """

    def ride(name):
        values = make_signal(np.linspace(0, 1, SAMPLES[name]))
        channel = "time", values, {"title": name}
        return xr.Dataset(
            {"power": channel, "heart_rate": channel}, {"time": np.arange(len(values), dtype=float)}
        )

    def exercise_test(_subject):
        progress = np.linspace(0, 1, 1000)
        return xr.Dataset(
            {"rr": ("time", 700 + make_signal(progress)), "power": ("time", progress)}
        )

    return [
        patch_with(datasets, "cycling_power", ride),
        patch_with(datasets, "indoor_ride", lambda: ride("indoor")),
        patch_with(datasets, "exercise_test", exercise_test),
    ]


def more_irregular(progress):
    return 200 + 50 * progress + 20 * signals.mix(len(progress), 0.6 * progress).values


def more_regular(progress):
    return 200 + 50 * progress + 20 * signals.mix(len(progress), 0.6 * (1 - progress)).values


def more_irregular_at_any_load(progress):
    return more_irregular(progress) - 50 * progress + 50 * np.cos(8 * np.pi * progress)


def noise(progress):
    return 200 + 20 * signals.noise(len(progress), "white", 0).values


def two_levels(progress):
    return noise(progress) + 300 * (np.arange(len(progress)) % 2)


def finer_than_the_meter(progress):
    return 200.0 + np.arange(len(progress)) % 2 + (noise(progress) > 230)


def patch_windows_reversed(name):
    def reverse(result):
        return result.isel(window=slice(None, None, -1)).assign_coords(window=result["window"])

    return patch_result(recordings, name, reverse)


RISING = patch_rides(more_irregular)
FALLING = patch_rides(more_regular)
CASES = {
    scorecard._walk_claims: [
        [ONE_SEED, patch_result(simulations, "mix_walk", reverse_along("correlation", "measure"))]
    ],
    scorecard._tent_claims: [
        [ONE_SEED, patch_keywords(simulations, "tent_switch", b=0)],
        [ONE_SEED, patch_keywords(simulations, "tent_switch", baseline=0, spike_rate=0)],
        [ONE_SEED, patch_with(signals, "tent", lambda n, *_, **__: signals.logistic(n, 3.7))],
    ],
    method_claims._histogram_claims: [patch_rides(two_levels)],
    method_claims._saturation_claims: [
        patch_rides(two_levels),
        patch_rides(lambda progress: noise(progress).cumsum()),
    ],
    method_claims._smoothness_claims: [[*patch_rides(noise), patch_windows_reversed("track")]],
    method_claims._band_claims: [
        [*patch_rides(finer_than_the_meter), FEW_REPLICATES],
        [*patch_rides(noise), FEW_REPLICATES, patch_windows_reversed("error_bands")],
    ],
    effort_claims._exertion_claims: [RISING],
    effort_claims._maximal_effort_claims: [RISING],
    effort_claims._heart_rate_claims: [RISING],
    effort_claims._stress_claims: [RISING],
    effort_claims._interval_claims: [patch_rides(more_irregular_at_any_load)],
    effort_claims._race_claims: [RISING],
}


def run_patched(section, patches):
    with pytest.MonkeyPatch.context() as patch:
        for change in patches:
            patch.setattr(*change)
        return list(section(0))


def test_every_section_with_a_rule_has_a_case():
    assert set(scorecard.SECTIONS) - set(CASES) == {effort_claims._claims_without_data}
    assert not list(rules(effort_claims._claims_without_data(0)))


@pytest.mark.parametrize("section", CASES, ids=lambda section: section.__name__)
def test_each_rule_rejects_some_case(section):
    assert rules_that_never_fail(section, CASES[section]) == set()


@pytest.mark.parametrize(
    ("section", "patches"),
    [
        (effort_claims._exertion_claims, FALLING),
        (effort_claims._stress_claims, FALLING),
        (effort_claims._interval_claims, FALLING),
        (method_claims._band_claims, patch_rides(lambda progress: 50 * noise(progress) - 9000)),
    ],
    ids=["exertion", "stress", "intervals", "bands"],
)
def test_each_disputed_rule_accepts_data_that_have_the_feature(section, patches):
    assert {row.holds for _, row in rules(run_patched(section, patches))} == {True}


@pytest.mark.parametrize(("patches", "agrees"), [(FALLING, True), (RISING, False)])
@pytest.mark.parametrize(
    "section",
    [
        effort_claims._maximal_effort_claims,
        effort_claims._heart_rate_claims,
        effort_claims._race_claims,
    ],
    ids=lambda section: section.__name__,
)
def test_an_inconclusive_claim_stays_so_whichever_way_it_comes_out(section, patches, agrees):
    outcomes = {(row.verdict, row.holds, row.agrees) for row in run_patched(section, patches)}
    assert outcomes == {("inconclusive", None, agrees)}


def test_without_the_recordings_the_same_claims_are_listed_as_not_run(tmp_path, monkeypatch):
    monkeypatch.setenv("IRREGULARITY_DATA", str(tmp_path))
    monkeypatch.setenv("IRREGULARITY_CACHE", str(tmp_path))
    monkeypatch.setenv("IRREGULARITY_OFFLINE", "1")
    for section in set(CASES) - {scorecard._walk_claims, scorecard._tent_claims}:
        absent = list(section(0))
        present = run_patched(section, [*RISING, FEW_REPLICATES])
        assert [row.statement for row in absent] == [row.statement for row in present]
        assert all(row.verdict.startswith("not run") for row in absent)
