"""The `Claim` record, and the functions with which the scorecards test a paper's claims."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, TypeAlias

import numpy as np
import pandas as pd

from irregularity.runtime import checks, progress
from irregularity.runtime.reliability import deliberate_settings

Basis: TypeAlias = Literal["as printed", "corrected", "other data"]
VERDICT_BY_BASIS = {
    "as printed": "reproduced",
    "corrected": "reproduced after a stated correction",
    "other data": "shown on other data",
}
NOT_RUN = "not run, because the data were absent"
PARTLY = "partly reproduced"


@dataclass(frozen=True)
class Claim:
    """One row of a scorecard: a statement from a paper, and the result of testing it.

    Each paper's ``claims`` function, such as `pincus1991.claims`, returns a list of these.

    Attributes
    ----------
    where : str
        The place in the paper, such as "Table 1".
    statement : str
        What the paper claims there, in our words.
    printed : str
        The value that the paper prints, or "in words" if it prints none.
    ours : str
        The value that this library computes, as text.
    tolerance : str
        The rule that the computed value has to meet, such as "± 0.005" or "> 0.9".
    holds : bool or None
        Whether the rule was met, in every sub-test if there is `evidence`. It is None if the data
        were unavailable, or if the verdict is `withheld`.
    basis : {'as printed', 'corrected', 'other data'}, default 'as printed'
        Whether the test follows the paper as printed, follows it after a correction that `note`
        states, or uses data or a model that are not the paper's.
    note : str, default ''
        The correction that was made, the data that were used, or the reason why the claim fails.
    disputed : bool, default False
        Whether the errata in the documentation say that the claim does not hold. Its failure
        then indicates no bug in this library.
    withheld : {'', 'inconclusive', 'illustrated', 'observation'}, default ''
        Why a row that was computed neither holds nor fails. It is 'inconclusive' if the protocol
        or the length of our data cannot decide the claim, 'illustrated' if a record or a setting
        was chosen after seeing results, and 'observation' if the paper asserts nothing that
        numbers could refute. It never depends on the result.
    extra : bool, default False
        Whether the row is an additional check, of our own or from another source, and not a claim
        of the paper. Such rows are counted separately.
    our_settings : bool, default False
        Whether the outcome depends on parameters that we chose because the paper omits them.
    evidence : tuple of Claim, default ()
        The sub-tests of a claim that has several. They are not counted as claims. If some hold and
        others fail, the verdict is "partly reproduced".
    agrees : bool or None, default None
        For a verdict that is `withheld`, whether the result meets the rule all the same. It is
        None if there is no rule, or if the sub-tests point both ways.
    candidates : str, default ''
        For a claim that is only illustrated, how many of all the records or settings that were
        tried show the feature, such as "7 of 13 records".

    Examples
    --------
    >>> Claim("Eq. 1", "The entropy is 1 bit", "1", "1.002", "± 0.01", holds=True).verdict
    'reproduced'
    """

    where: str
    statement: str
    printed: str
    ours: str
    tolerance: str
    holds: bool | None
    basis: Basis = "as printed"
    note: str = ""
    disputed: bool = False
    withheld: Literal["", "inconclusive", "illustrated", "observation"] = ""
    extra: bool = False
    our_settings: bool = False
    evidence: tuple[Claim, ...] = ()
    agrees: bool | None = None
    candidates: str = ""

    @property
    def verdict(self) -> str:
        """The outcome in words, such as "reproduced", "not reproduced" or "inconclusive"."""
        if self.withheld == "illustrated" and not self.agrees:
            return "not illustrated"
        if self.holds is None:
            return self.withheld or NOT_RUN
        if self.holds:
            return "holds" if self.extra else VERDICT_BY_BASIS[self.basis]
        if _has_passing_test(self):
            return "holds in part" if self.extra else PARTLY
        return "does not hold" if self.extra else "not reproduced"

    @property
    def is_fault(self) -> bool:
        """Whether the claim or a sub-test fails without being `disputed`, which suggests a bug."""
        return (self.holds is False and not self.disputed) or any(
            test.is_fault for test in self.evidence
        )

    def or_inconclusive(self) -> Claim:
        """Mark the claim as inconclusive if it fails.

        This method remains for programs that call it. The scorecards do not, because a rule that
        counts a success and excuses a failure cannot fail. Set `withheld` regardless of the result
        instead.

        Returns
        -------
        Claim
            A copy with ``holds=None`` and ``withheld="inconclusive"`` if the claim fails, and
            otherwise the claim itself.
        """
        return replace(self, holds=None, withheld="inconclusive") if self.holds is False else self


def _counted(tests: Iterable[Claim]) -> list[Claim]:
    """Return the sub-tests that decide a verdict."""
    return [test for test in tests if not (test.withheld or test.extra)]


def _has_passing_test(claim: Claim) -> bool:
    """Return whether any sub-test that counts holds, at any depth."""
    return any(test.holds or _has_passing_test(test) for test in _counted(claim.evidence))


def format_numbers(values: Any, digits: int = 4) -> str:
    """Format one or more numbers as comma-separated text, with typographic minus signs."""
    texts = (
        f"{number:.{digits}g}" if number % 1 else f"{number:.0f}"
        for number in np.ravel(values).tolist()
    )
    return ", ".join(texts).replace("-", "−")


def _summarise(quantity: str, ours: Any) -> str:
    """Format the name of a quantity with its values, or with their range if there are many."""
    values = np.ravel(ours)
    if len(values) > 6:
        return f"{quantity}: {format_numbers(values.min(), 3)} to {format_numbers(values.max(), 3)}"
    return f"{quantity}: {format_numbers(values, 3)}"


def claim_close(
    where: str, statement: str, printed: Any, ours: Any, atol: float, **fields: Any
) -> Claim:
    """Return a claim that holds if the computed values are within `atol` of the printed ones."""
    holds = np.shape(ours) == np.shape(printed) and np.allclose(ours, printed, rtol=0, atol=atol)
    rule = f"± {atol:.2g}" if atol else "exact"
    return Claim(
        where,
        statement,
        format_numbers(printed, 6),
        format_numbers(ours, 6),
        rule,
        bool(holds),
        **fields,
    )


def claim_bounded(
    where: str,
    statement: str,
    quantity: str,
    ours: Any,
    *,
    above: float = -np.inf,
    below: float = np.inf,
    printed: str = "in words",
    **fields: Any,
) -> Claim:
    """Return a claim that holds if every value lies strictly between `above` and `below`."""
    values = np.ravel(ours)
    rules = [
        f"{sign} {format_numbers(bound)}"
        for sign, bound in ((">", above), ("<", below))
        if np.isfinite(bound)
    ]
    holds = bool(len(values) and ((values > above) & (values < below)).all())
    summary = _summarise(quantity, values)
    return Claim(where, statement, printed, summary, " and ".join(rules), holds, **fields)


def claim_observation(where: str, statement: str, quantity: str, ours: Any, **fields: Any) -> Claim:
    """Return a row that reports computed values and has no verdict."""
    return Claim(
        where, statement, "", _summarise(quantity, ours), "", None, withheld="observation", **fields
    )


def claim_not_run(where: str, statement: str, reason: object, **fields: Any) -> Claim:
    """Return a claim that could not be tested because its data were unavailable."""
    return Claim(where, statement, "in words", "", "", None, "other data", str(reason), **fields)


def claim_from_tests(
    where: str, statement: str, tests: Sequence[Claim], *, printed: str = "in words", **fields: Any
) -> Claim:
    """Return one claim whose evidence is several sub-tests. It holds if all of them hold.

    A sub-test that is our own addition, or whose verdict is withheld, is shown but does not count.
    If a sub-test that counts was not run, then neither was the claim. The claim's basis, and
    whether it is disputed or depends on our settings, follow from the sub-tests unless ``fields``
    gives them.
    """
    counted = _counted(tests)
    if not counted:
        raise ValueError("A claim needs a sub-test that counts. Withhold its verdict afterwards.")
    outcomes = [test.holds for test in counted]
    was_run = None not in outcomes
    failures = [test for test in counted if test.holds is False]
    claim = Claim(
        where,
        statement,
        printed,
        f"sub-tests that hold: {outcomes.count(True)} of {len(counted)}" if was_run else "",
        "all hold" if was_run else "",
        not failures if was_run else None,
        max((test.basis for test in counted), key=list(VERDICT_BY_BASIS).index),
        disputed=bool(failures) and all(test.disputed for test in failures),
        our_settings=any(test.our_settings for test in counted),
        evidence=tuple(tests),
    )
    return replace(claim, **fields)


def _withhold(claim: Claim, reason: Literal["inconclusive", "illustrated"]) -> Claim:
    """Withhold the verdict of a claim and of its sub-tests, and keep the direction of each."""
    if claim.holds is None:
        return claim
    is_mixed = not claim.holds and _has_passing_test(claim)
    return replace(
        claim,
        holds=None,
        withheld=reason,
        agrees=None if is_mixed else claim.holds,
        evidence=tuple(test if test.extra else _withhold(test, reason) for test in claim.evidence),
    )


def as_inconclusive(claim: Claim) -> Claim:
    """Mark a claim that our data cannot decide, whichever way its test came out."""
    return _withhold(claim, "inconclusive")


def as_illustrated(claim: Claim, candidates: str) -> Claim:
    """Mark a claim whose record or setting was chosen after seeing results.

    ``candidates`` says how many of all those that were tried show the feature.
    """
    return replace(_withhold(claim, "illustrated"), candidates=candidates)


def rank_correlation(x: Any, y: Any) -> float:
    """Return Spearman's rank correlation coefficient."""
    return float(pd.Series(np.ravel(x)).rank().corr(pd.Series(np.ravel(y)).rank()))


@deliberate_settings
def run_sections(sections: Collection[Callable[[int], Iterable[Claim]]], seed: int) -> list[Claim]:
    """Run each section of a scorecard with a progress report, and return all of their claims."""
    seed = checks.integer("seed", seed, 0)
    by_section = progress.map_with_progress(sections, lambda section: list(section(seed)))
    return [claim for section_claims in by_section for claim in section_claims]
