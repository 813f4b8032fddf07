"""Entropy measures of time series: exact counts, labelled results and live explorers."""

import importlib
from importlib.metadata import version
from typing import TYPE_CHECKING, Any

from irregularity.measures.apen import apen
from irregularity.measures.control_entropy import control_entropy
from irregularity.measures.correlation_sum import correlation_sum
from irregularity.measures.cross import cross_apen, cross_sampen
from irregularity.measures.sampen import sampen
from irregularity.measures.sweep import sweep

if TYPE_CHECKING:
    from irregularity import course, datasets, experiments, explorers, signals
    from irregularity.explorers import explore

__version__ = version("irregularity")
__all__ = [
    "apen",
    "control_entropy",
    "correlation_sum",
    "course",
    "cross_apen",
    "cross_sampen",
    "datasets",
    "experiments",
    "explore",
    "explorers",
    "sampen",
    "signals",
    "sweep",
]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that a script that only computes pays for no widgets.
    if name == "explore":
        return importlib.import_module("irregularity.explorers").explore
    if name in __all__:
        return importlib.import_module(f"irregularity.{name}")
    raise AttributeError(f"module 'irregularity' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
