"""Worked examples and the papers' experiments, as Datasets. Nothing here draws."""

from irregularity.experiments import by_hand

__all__ = ["by_hand"]
