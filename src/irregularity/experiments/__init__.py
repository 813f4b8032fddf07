"""Worked examples and the papers' experiments, as Datasets. Nothing here draws."""

from irregularity.experiments import (
    bollt2009,
    by_hand,
    conventions,
    jones2008,
    pincus1991,
    pincus_singer1996,
)
from irregularity.experiments.claims import Claim

__all__ = [
    "Claim",
    "bollt2009",
    "by_hand",
    "conventions",
    "jones2008",
    "pincus1991",
    "pincus_singer1996",
]
