"""What each verdict means, and how the verdicts are counted."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TypeAlias

from irregularity.experiments.claims import NOT_RUN, PARTLY, VERDICT_BY_BASIS, Claim

Scorecards: TypeAlias = Mapping[str, Sequence[Claim]]  # The rows of each paper, by its name.

INTRODUCTION = (
    "Each claim has one verdict, and its sub-tests are not counted as claims. Where a paper states "
    "a claim only in words, we chose the rule that tests it."
)
REPRODUCED = VERDICT_BY_BASIS["as printed"]
CORRECTED = VERDICT_BY_BASIS["corrected"]
MEANINGS = {
    REPRODUCED: "The claim holds on the paper's own model or data.",
    CORRECTED: "The claim holds once we correct a formula or a definition, as its note states.",
    VERDICT_BY_BASIS["other data"]: (
        "The claim holds on data or a model of our choice, because the paper's are unavailable or "
        "it names none."
    ),
    PARTLY: "Some of the claim's sub-tests hold, and others do not.",
    "not reproduced": "The claim fails our test.",
    "illustrated": (
        "The result meets the rule, but we chose the record or the setting after seeing results. "
        "This is neither a pass nor a failure."
    ),
    "not illustrated": "The result misses the rule, even with a choice made after seeing results.",
    "inconclusive": (
        "The protocol or the length of our data cannot decide the claim, whichever way the result "
        "comes out."
    ),
    NOT_RUN: "The recordings that the test needs were unavailable.",
    "holds": "A sub-test, or a check of our own, meets its rule.",
    "holds in part": "Only some parts of a sub-test, or of a check of our own, meet their rules.",
    "does not hold": "A sub-test, or a check of our own, misses its rule.",
    "observation": "The paper asserts nothing that these numbers could refute.",
}
PLURALS = {"holds": "hold", "holds in part": "hold in part", "does not hold": "do not hold"}


def _count(claims: Sequence[Claim]) -> str:
    """List how many claims have each verdict, in the order of `MEANINGS`."""
    counts = Counter(claim.verdict for claim in claims)
    parts = []
    corrected = counts.pop(CORRECTED, 0)
    if reproduced := counts.pop(REPRODUCED, 0) + corrected:
        remark = f" ({corrected} of them after a stated correction)" if corrected else ""
        parts.append(f"{reproduced} reproduced on the papers' own models or data{remark}")
    for verdict in sorted(counts, key=list(MEANINGS).index):
        words = PLURALS.get(verdict, verdict) if counts[verdict] > 1 else verdict
        parts.append(f"{counts[verdict]} {words}")
    return "; ".join(parts)


def headlines(scorecards: Scorecards) -> list[str]:
    """Return a line each for the papers' claims, the applications and our own checks."""
    groups: dict[str, list[Claim]] = {"papers": [], "applications": [], "ours": []}
    for paper, claims in scorecards.items():
        source = "applications" if paper == "applications" else "papers"
        for claim in claims:
            # Our own additions to a claim count as checks too, so that their failures are seen.
            for row in (claim, *(test for test in claim.evidence if test.extra)):
                if row.withheld != "observation":
                    groups["ours" if row.extra else source].append(row)
    titles = {
        "papers": "Claims of the papers",
        "applications": "Claims about applications",
        "ours": "Checks of our own",
    }
    return [
        f"{titles[group]} ({len(claims)}): {_count(claims)}."
        for group, claims in groups.items()
        if claims
    ]


def tally(scorecards: Scorecards) -> list[str]:
    """Return the headlines, followed by the counts that qualify them."""
    rows = [claim for claims in scorecards.values() for claim in claims]
    passes_with_our_settings = sum(
        bool(claim.holds) and claim.our_settings and not claim.extra for claim in rows
    )
    observations = sum(claim.withheld == "observation" for claim in rows)
    return [
        *headlines(scorecards),
        f"Claims that hold with settings that we chose: {passes_with_our_settings}.",
        f"Observations, which have no verdict: {observations}.",
        f"Failures that the errata do not list: {sum(claim.is_fault for claim in rows)}.",
    ]


def label(claim: Claim, *, is_sub_test: bool = False) -> str:
    """Return the verdict to show. A sub-test only holds or fails, since it is not a claim."""
    return replace(claim, extra=True).verdict if is_sub_test else claim.verdict


def css_class(claim: Claim) -> str:
    """Return the class that colours a verdict."""
    if claim.withheld:
        return "undecided"
    return {True: "holds", False: "fails", None: "absent"}[claim.holds]


def remarks(claim: Claim, parent: Claim | None = None) -> list[str]:
    """Return the sentences that qualify the verdict of a claim, or of a sub-test of `parent`."""
    sentences = []
    if claim.agrees is not None:
        if claim.withheld == "inconclusive":
            sentences.append(f"Our result {'meets' if claim.agrees else 'misses'} the rule.")
    elif claim.withheld and claim.tolerance:
        sentences.append("Our results are mixed.")
    if claim.candidates:
        sentences.append(f"The rule is met by {claim.candidates}.")
    if parent is not None:
        if claim.extra:
            sentences.append("This is our own check, and does not affect the claim.")
        elif claim.withheld != parent.withheld:
            sentences.append("This does not affect the claim.")
        return sentences
    if claim.our_settings:
        sentences.append("This depends on settings that we chose.")
    if claim.holds is False and claim.disputed:
        sentences.append("The errata list this failure.")
    return sentences
