from pathlib import Path

import numpy as np
import pytest

from irregularity import experiments
from irregularity.experiments.claims import (
    as_illustrated,
    as_inconclusive,
    claim_bounded,
    claim_close,
    claim_from_tests,
    claim_not_run,
    claim_observation,
)


@pytest.mark.parametrize("values", [[0.5, 1], [0, 0.5], [0.5, np.nan], []])
def test_bounded_fails_for_one_value_out_of_bounds_or_for_no_values(values):
    assert claim_bounded("", "", "x", [0.5], above=0, below=1).verdict == "reproduced"
    assert claim_bounded("", "", "x", values, above=0, below=1).is_fault


@pytest.mark.parametrize("ours", [[1, 2.2], [1, np.nan], [1]])
def test_one_value_far_from_the_printed_one_fails(ours):
    assert claim_close("", "", [1, 2], [1.05, 2], 0.1).holds
    assert claim_close("", "", [1, 2], ours, 0.1).is_fault


def test_only_a_failure_becomes_inconclusive():
    rows = [
        claim_bounded("", "", "x", x, above=0, basis="other data").or_inconclusive()
        for x in (1, -1)
    ]
    assert [row.verdict for row in rows] == ["shown on other data", "inconclusive"]
    assert not rows[1].is_fault
    assert claim_not_run("", "", "").or_inconclusive().verdict.startswith("not run")


def test_observations_and_our_own_checks_are_never_called_reproduced():
    assert claim_observation("", "", "share", 0.25).verdict == "observation"
    verdicts = [claim_bounded("", "", "x", x, above=0, extra=True).verdict for x in (1, -1)]
    assert verdicts == ["holds", "does not hold"]


def outcome(holds, **fields):
    return claim_bounded("", "", "x", 1 if holds else -1, above=0, **fields)


def combined(*outcomes, **fields):
    return claim_from_tests("", "", [outcome(holds) for holds in outcomes], **fields)


@pytest.mark.parametrize(
    ("outcomes", "verdict", "agrees"),
    [
        ((True, True), "reproduced", True),
        ((True, False), "partly reproduced", None),
        ((False, False), "not reproduced", False),
    ],
)
def test_a_withheld_verdict_keeps_only_the_direction_of_its_sub_tests(outcomes, verdict, agrees):
    claim = combined(*outcomes)
    assert claim.verdict == verdict
    assert as_inconclusive(claim).verdict == "inconclusive"
    for withheld in (as_inconclusive(claim), as_illustrated(claim, "1 of 2")):
        assert (withheld.holds, withheld.is_fault, withheld.agrees) == (None, False, agrees)
        assert [(test.holds, test.agrees) for test in withheld.evidence] == [
            (None, holds) for holds in outcomes
        ]


def test_our_additions_and_withheld_sub_tests_cannot_rescue_a_claim():
    tests = [outcome(False), outcome(True, extra=True), as_illustrated(outcome(True), "1 of 2")]
    assert claim_from_tests("", "", tests).verdict == "not reproduced"
    with pytest.raises(ValueError, match="needs a sub-test that counts"):
        claim_from_tests("", "", tests[1:])


def test_a_claim_whose_only_sub_test_is_mixed_is_partly_reproduced():
    assert claim_from_tests("", "", [combined(True, False)]).verdict == "partly reproduced"


def test_the_weakest_basis_of_the_sub_tests_is_the_default():
    tests = [outcome(True), outcome(True, basis="other data"), outcome(True, basis="corrected")]
    assert claim_from_tests("", "", tests).verdict == "shown on other data"
    assert combined(True, basis="other data", our_settings=True).verdict == "shown on other data"


@pytest.mark.parametrize(
    "tests",
    [
        [outcome(False, disputed=True), outcome(False)],
        [claim_not_run("", "", ""), outcome(False)],
        [outcome(True), outcome(False, extra=True)],
    ],
)
def test_no_sub_test_hides_an_unexpected_failure_of_another(tests):
    assert claim_from_tests("", "", tests).is_fault
    assert not claim_from_tests("", "", tests[:1]).is_fault


def test_no_scorecard_excuses_a_failure_after_the_fact():
    files = Path(experiments.__file__).parent.rglob("*.py")
    assert [file.name for file in files if ".or_inconclusive(" in file.read_text("utf-8")] == []
