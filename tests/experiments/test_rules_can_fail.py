"""Check that every rule of the scorecards can fail. Bollt et al. have a file of their own."""

import numpy as np
import pytest
import xarray as xr

import irregularity as ir
from irregularity import binary, datasets, signals
from irregularity.binary import entropy
from irregularity.experiments import jones2008, pincus1991, pincus_singer1996
from irregularity.experiments.applications import hormones
from irregularity.experiments.applications import scorecard as applications_scorecard
from irregularity.experiments.jones2008 import cohorts, four_letters
from irregularity.experiments.pincus1991 import choosing, mixing, systems, theorems
from irregularity.experiments.pincus_singer1996 import applications, limit_claims, limits, strings

from rule_patches import (
    patch_keywords,
    patch_result,
    patch_with,
    reverse_along,
    rules_that_never_fail,
    white_noise,
)
from support import needs_data

PINCUS = pincus1991.scorecard
SINGER = pincus_singer1996.scorecard
JONES = jones2008.scorecard


def alternating_bits(n, *_, **__):
    return xr.DataArray(np.arange(n, dtype=np.uint8) % 2)


def noisy_orbits(_system, n, parameters, *_):
    return np.random.default_rng(0).normal(size=(len(parameters), n))


def flat_cohorts(**_):
    """Return a healthy cohort whose rH rises with the level, and three that vary only randomly."""
    rng = np.random.default_rng(0)
    names = ["healthy", "heart failure", "fibrillation", "noise"]
    gains = (
        rng.normal(1, 0.1, (4, 15, 5)) + np.linspace(0, 0.3, 5) * (np.arange(4) == 0)[:, None, None]
    )
    return xr.Dataset(
        {
            "rH": (("member", "level"), gains.reshape(60, 5)),
            "rH_mean": (("cohort", "level"), gains.mean(axis=1)),
        },
        {"group": ("member", np.repeat(names, 15)), "cohort": names},
    )


def unaltered_hormones(*_, original=hormones.hormone_entropies, **keywords):
    return original(0, 1, **keywords)


CASES = {
    PINCUS._table_claims: [
        [
            patch_with(systems, "simulate_orbits", noisy_orbits),
            patch_keywords(systems, "table1", starts=3),
            patch_with(signals, "rossler", white_noise),
        ]
    ],
    PINCUS._mix_claims: [
        [
            patch_result(
                mixing,
                "figure1",
                lambda figure: reverse_along("apen", "p")(figure).assign(sd=2 * figure.sd),
            )
        ]
    ],
    PINCUS._dimension_claims: [
        [
            patch_with(signals, "mix", lambda n, *_: white_noise(n)),
            patch_keywords(signals, "henon", noise=0.02),
        ],
        [patch_keywords(signals, "henon", noise=0)],
    ],
    PINCUS._theorem_claims: [
        [patch_result(theorems, f"theorem{i}", lambda value: 1.2 * value) for i in (1, 2, 3)]
    ],
    PINCUS._spread_claims: [
        [
            patch_result(choosing, "sd_of_apen", lambda sds: 2 * sds),
            patch_with(choosing, "SPREAD_SAMPLES", 30_000),
        ]
    ],
    PINCUS._flip_flop_claims: [
        [
            patch_result(
                choosing,
                "flip_flop",
                lambda pair: pair.assign(limit=pair.limit + np.array([[0], [2]])),
            )
        ]
    ],
    SINGER._chaitin_claims: [[patch_with(strings, "CHAITIN_B", "0011" * 5)]],
    SINGER._short_string_claims: [
        [
            patch_result(entropy, "apen_of_rows", lambda values: 1.001 * values),
            patch_result(strings, "census", lambda census: census.assign(share=census.share + 0.5)),
        ],
        [patch_with(binary, "maximally_irregular", lambda n, *_, **__: np.eye(n, dtype=np.uint8))],
    ],
    SINGER._prefix_claims: [
        [patch_result(strings, "maximal_prefixes", lambda result: result.isel(N=slice(15)))]
    ],
    limit_claims.normal_number_claims: [
        [
            patch_with(
                binary, "normal_number", alternating_bits
            ),  # Balanced, but not a normal number.
            patch_with(binary, "slowly_converging", lambda bits, _: bits),
        ],
    ],
    SINGER._application_claims: [
        [
            patch_with(applications, "MULTIPLIERS", {"a": 3, "b": 2, "c": 48271, "d": 16807}),
            patch_with(
                applications,
                "latin_square",
                lambda *_, original=applications.latin_square: original(),
            ),
            patch_result(SINGER, "coupled_maps", reverse_along("floored", "coupling")),
        ]
    ],
    limit_claims.limit_law_claims: [
        [
            patch_with(
                limits,
                "apen_of_rows",
                lambda bits, m, k, form: (
                    entropy.apen_of_rows(bits, m, k, form) - 0.01 * (form == "wrapped")
                ),
            )
        ]
    ],
    limit_claims.kolmogorov_sinai_claims: [
        [
            patch_with(
                signals,
                "logistic",
                lambda n, _, original=signals.logistic, **k: original(n, 3.8, **k),
            )
        ]
    ],
    SINGER._nist_claims: [[patch_with(binary, "digits", lambda _, n: alternating_bits(n))]],
    SINGER._power_claims: [
        [patch_result(applications, "power", reverse_along("power", "test"))],
        [],
    ],
    applications_scorecard._simulated_hormone_claims: [
        [patch_with(hormones, "hormone_entropies", unaltered_hormones)]
    ],
    JONES._source_claims: [
        [
            patch_with(
                four_letters, "four_letter_matrix", lambda _: np.tile(0.1 + 0.6 * np.eye(4), (4, 1))
            ),
            patch_with(JONES, "coarsen", lambda x, *rest: ir.coarsen(np.roll(x, 2), *rest)),
        ]
    ],
    JONES._noise_claims: [
        [patch_with(signals, "noise", lambda n, *_: signals.mix(min(n, 30_000), 0.3))]
    ],
    JONES._figure1_claims: [
        [
            patch_with(datasets, "records", lambda _: ["45"]),
            patch_with(datasets, "beats", lambda *_, original=datasets.beats: original("sddb", 30)),
        ]
    ],
    JONES._figure2_claims: [[patch_with(cohorts, "figure2", flat_cohorts)]],
}


def test_every_section_has_a_case():
    # The applications' other rule is tested in test_applications.py.
    assert set(CASES) - {applications_scorecard._simulated_hormone_claims} == {
        section for scorecard in (PINCUS, SINGER, JONES) for section in scorecard.SECTIONS
    }


@pytest.mark.filterwarnings("ignore::irregularity.ReliabilityWarning")
@pytest.mark.parametrize(
    "section",
    [
        pytest.param(section, marks=needs_data if section is JONES._figure1_claims else ())
        for section in CASES
    ],
    ids=lambda section: f"{section.__module__.split('.')[-2]}{section.__name__}",
)
def test_each_rule_rejects_some_case(section):
    assert rules_that_never_fail(section, CASES[section]) == set()


@pytest.mark.parametrize(
    ("change", "statement"),
    [
        (
            patch_with(
                limit_claims,
                "_zero_square_positions",
                lambda bits: bits * (np.arange(len(bits)) % 50 > 0),
            ),
            "Changing a vanishing",
        ),
        (
            patch_with(binary, "slowly_converging", lambda bits, _: 0 * bits),
            "The construction gives",
        ),
    ],
    ids=["a fixed fraction of the digits changed", "a deficit that never falls"],
)
def test_a_number_that_is_not_normal_fails_the_theorems(change, statement, monkeypatch):
    monkeypatch.setattr(*change)
    assert [
        row.agrees
        for row in limit_claims.normal_number_claims(0)
        if row.statement.startswith(statement)
    ] == [False]
