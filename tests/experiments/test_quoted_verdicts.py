"""Check that the README and the errata quote the verdicts that the scorecards compute."""

import re

import pytest

from irregularity.commands import verdicts
from irregularity.experiments import PAPERS

from support import ROOT, claims_of, needs_data

ERRATA = (ROOT / "docs/errata.md").read_text("utf-8")


def listed_under(verdict):
    """Return the statements that the errata list under a verdict, for all the papers."""
    lists = re.findall(rf"\*\*{verdict.capitalize()}\*\*\n\n((?:- .*\n)+)", ERRATA)
    return set(re.findall(r"^- \*(.+?)\.\* ", "".join(lists), re.MULTILINE))


@needs_data
def test_the_readme_has_the_computed_counts():
    readme = (ROOT / "README.md").read_text("utf-8")
    papers, applications, _ = verdicts.headlines({paper: claims_of(paper) for paper in PAPERS})
    assert papers in readme
    assert applications in readme


@needs_data
@pytest.mark.parametrize("verdict", ["partly reproduced", "not reproduced"])
def test_the_errata_list_exactly_the_claims_that_fail(verdict):
    claims = [claim for paper in PAPERS for claim in claims_of(paper)]
    assert listed_under(verdict) == {c.statement for c in claims if c.verdict == verdict}
    assert [claim.statement for claim in claims if claim.is_fault] == []


def test_the_errata_explain_the_verdicts_as_the_report_does():
    table = ERRATA.partition("| Verdict | Meaning |\n|---|---|\n")[2].partition("\n\n")[0]
    assert table.splitlines() == [
        f"| {verdict.capitalize()} | {meaning} |" for verdict, meaning in verdicts.MEANINGS.items()
    ]
