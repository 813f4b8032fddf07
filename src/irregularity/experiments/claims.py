"""A paper's claim, beside what we compute."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import numpy as np
import pandas as pd

from irregularity.runtime import checks, progress

Basis: TypeAlias = Literal["as printed", "corrected", "other data"]
IF_IT_HOLDS = {
    "as printed": "reproduced",
    "corrected": "reproduced after a stated correction",
    "other data": "shown on other data",
}


@dataclass(frozen=True)
class Claim:
    """One row of a scorecard.

    Attributes
    ----------
    where, statement : str
        The place in the paper, and what it says, in our words.
    printed, ours, tolerance : str
        The paper's value, the computed one, and the rule that compares them.
    holds : bool or None
        The outcome of that rule; None if the data were absent.
    basis : {"as printed", "corrected", "other data"}
    note : str
        The correction, or the data used, or why the claim fails.
    disputed : bool
        The errata say that it does not hold, so its failure is no sign of a fault here.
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

    @property
    def verdict(self) -> str:
        """The outcome in words."""
        if self.holds is None:
            return "not run, because the data were absent"
        return IF_IT_HOLDS[self.basis] if self.holds else "not reproduced"

    @property
    def is_fault(self) -> bool:
        """Whether it fails although it should hold."""
        return self.holds is False and not self.disputed


def listed(values: Any, digits: int = 4) -> str:
    """Write one or more numbers."""
    texts = (f"{v:.{digits}g}" if v % 1 else f"{v:.0f}" for v in np.ravel(values).tolist())
    return ", ".join(texts).replace("-", "−")


def near(where: str, statement: str, printed: Any, ours: Any, within: float, **more: Any) -> Claim:
    """Claim that values equal the printed ones."""
    holds = np.shape(ours) == np.shape(printed) and np.allclose(ours, printed, rtol=0, atol=within)
    rule = f"± {within:.2g}" if within else "exact"
    return Claim(where, statement, listed(printed, 6), listed(ours, 6), rule, bool(holds), **more)


def bounded(
    where: str,
    statement: str,
    quantity: str,
    ours: Any,
    *,
    above: float = -np.inf,
    below: float = np.inf,
    printed: str = "in words",
    **more: Any,
) -> Claim:
    """Claim that every value of a quantity lies strictly between bounds."""
    values = np.ravel(ours)
    shown = listed(values, 3)
    if len(values) > 6:
        shown = f"{listed(values.min(), 3)} to {listed(values.max(), 3)}"
    rules = [f"{sign} {listed(b)}" for sign, b in ((">", above), ("<", below)) if np.isfinite(b)]
    holds = bool(len(values) and ((values > above) & (values < below)).all())
    return Claim(
        where, statement, printed, f"{quantity}: {shown}", " and ".join(rules), holds, **more
    )


def not_run(where: str, statement: str, reason: object) -> Claim:
    """Record a claim whose data could not be had."""
    return Claim(where, statement, "in words", "", "", None, "other data", str(reason))


def rank_correlation(x: Any, y: Any) -> float:
    """Give Spearman's correlation."""
    return float(pd.Series(np.ravel(x)).rank().corr(pd.Series(np.ravel(y)).rank()))


def scored(sections: Collection[Callable[[int], Iterable[Claim]]], seed: int) -> list[Claim]:
    """Run each section of a scorecard, with progress."""
    seed = checks.whole_number("seed", seed, 0)
    return [claim for part in progress.over(sections, lambda run: [*run(seed)]) for claim in part]
