"""The page of the site that lists the papers' claims and their verdicts."""

from irregularity.commands import verdicts
from irregularity.commands.site.source import Source, raw
from irregularity.experiments import PAPERS
from irregularity.experiments.claims import Claim
from irregularity.plots.captions import escape


def _claim_card(claim: Claim, parent: Claim | None = None) -> str:
    """Return a claim as an HTML card, because a table of six columns would not fit on a phone."""
    is_sub_test = parent is not None
    facts = {"Printed": claim.printed, "Ours": claim.ours, "Rule": claim.tolerance}
    listed = "".join(
        f"<dt>{label}</dt><dd>{escape(text)}</dd>" for label, text in facts.items() if text
    )
    notes = [claim.note, *verdicts.remarks(claim, parent)]
    if claim.extra and not is_sub_test:
        notes.append("This is our own check, and not a claim of the papers.")
    place = "" if is_sub_test else f"<b>{escape(claim.where)}.</b> "
    details = f"<dl>{listed}</dl>" if listed else ""
    tests = "".join(_claim_card(test, claim) for test in claim.evidence)
    evidence = f"<details><summary>Sub-tests</summary><ul>{tests}</ul></details>" if tests else ""
    return (
        f'<li class="{verdicts.css_class(claim)}">'
        f'<span class="verdict">{verdicts.label(claim, is_sub_test=is_sub_test)}</span>'
        f"{place}{escape(claim.statement)}{details}"
        f"<small>{escape(' '.join(filter(None, notes)))}</small>{evidence}</li>"
    )


def write(source: Source, claims: verdicts.Scorecards) -> None:
    """Write the scorecard of the papers that were run."""
    blocks = ["The claims were not tested in this build of the site."]
    if claims:
        blocks = [
            "This page compares the claims of the papers with what we computed when the site "
            f"was built. {verdicts.INTRODUCTION}",
            "\n".join(f"- {line}" for line in verdicts.tally(claims)),
            "\n".join(
                f"{verdict.capitalize()}\n: {text}\n" for verdict, text in verdicts.MEANINGS.items()
            ),
        ]
    blocks.append(
        "`irregularity reproduce --output report` tests the claims and draws the papers' "
        "figures. The [errata](docs/errata.md) explain where we depart from the papers."
    )
    for paper, paper_claims in claims.items():
        blocks += [
            f"## {PAPERS[paper]}",
            raw(f'<ul class="claims">{"".join(map(_claim_card, paper_claims))}</ul>'),
        ]
    source.page("scorecard", "# Scorecard", *blocks)
