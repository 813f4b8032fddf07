import itertools

import pytest

from irregularity.commands import report_scorecard, verdicts
from irregularity.commands.site import scorecard
from irregularity.commands.site.source import Repository, Source
from irregularity.experiments.claims import (
    VERDICT_BY_BASIS,
    as_illustrated,
    as_inconclusive,
    claim_bounded,
    claim_from_tests,
    claim_not_run,
    claim_observation,
)


def outcome(holds, statement="", **fields):
    return claim_bounded("", statement, "x", 1 if holds else -1, above=0, **fields)


def mixed(**fields):
    tests = [outcome(True, "first <test"), outcome(False, "second test", disputed=True)]
    return claim_from_tests("", "", tests, **fields)


def test_each_kind_of_row_is_counted_apart_and_sub_tests_are_not_counted():
    rows = [
        as_inconclusive(outcome(True)),
        mixed(),
        outcome(True, our_settings=True),
        outcome(True, basis="corrected"),
        claim_from_tests("", "", [outcome(True, basis="other data"), outcome(True, extra=True)]),
        as_illustrated(outcome(True, our_settings=True), "1 of 2 records"),
        outcome(False, extra=True),
        claim_observation("", "", "", 1),
    ]
    applications = [outcome(True, basis="other data"), *[outcome(True, extra=True)] * 2]
    assert verdicts.tally({"jones2008": rows, "applications": applications}) == [
        "Claims of the papers (6): 2 reproduced on the papers' own models or data (1 of them after "
        "a stated correction); 1 shown on other data; 1 partly reproduced; 1 illustrated; "
        "1 inconclusive.",
        "Claims about applications (1): 1 shown on other data.",
        "Checks of our own (4): 3 hold; 1 does not hold.",
        "Claims that hold with settings that we chose: 1.",
        "Observations, which have no verdict: 1.",
        "Failures that the errata do not list: 1.",
    ]


@pytest.mark.parametrize("claim", [outcome(True), outcome(False), mixed()])
def test_a_withheld_claim_is_never_counted_as_a_pass_or_a_failure(claim):
    rows = [as_inconclusive(claim), as_illustrated(claim, "")]
    headline, *others = verdicts.tally({"jones2008": rows})
    illustrated = "illustrated" if claim.holds else "not illustrated"
    assert headline == f"Claims of the papers (2): 1 {illustrated}; 1 inconclusive."
    assert all(line.endswith(": 0.") for line in others)


def test_every_verdict_has_a_meaning():
    rows = [claim_not_run("", "", ""), claim_observation("", "", "", 1)]
    for basis, extra in itertools.product(VERDICT_BY_BASIS, (False, True)):
        fields = {"basis": basis, "extra": extra}
        for claim in (outcome(True, **fields), outcome(False, **fields), mixed(**fields)):
            rows += [claim, as_inconclusive(claim), as_illustrated(claim, "")]
    assert {row.verdict for row in rows} == set(verdicts.MEANINGS)


def site_page(scorecards, folder):
    scorecard.write(Source(folder, Repository()), scorecards)
    return (folder / "scorecard.md").read_text("utf-8")


@pytest.mark.parametrize(
    ("claim", "phrases"),
    [
        (mixed(), ["first &lt;test", ">holds<", "second test", ">does not hold<"]),
        (as_inconclusive(outcome(True)), ["Our result meets the rule."]),
        (as_inconclusive(outcome(False)), ["Our result misses the rule."]),
        (as_inconclusive(mixed()), ["Our results are mixed.", "meets the rule.", "misses the"]),
        (as_illustrated(outcome(True), "7 of <13"), ["The rule is met by 7 of &lt;13."]),
    ],
)
def test_both_pages_show_sub_tests_directions_and_candidates(claim, phrases, tmp_path):
    scorecards = {"jones2008": [claim]}
    for page in (report_scorecard.as_html(scorecards), site_page(scorecards, tmp_path)):
        rows = page.partition("Jones")[2]
        assert [phrase for phrase in phrases if phrase not in rows] == []
        assert {page.count(meaning) for meaning in verdicts.MEANINGS.values()} == {1}
