"""Entropy measures of time series: exact counts, labelled results and live explorers."""

import importlib
from importlib.metadata import version
from typing import TYPE_CHECKING, Any

from irregularity.measures.apen import apen
from irregularity.measures.cleaning import mark_gaps, mask_artefacts
from irregularity.measures.coarsening import coarsen
from irregularity.measures.control_entropy import control_entropy
from irregularity.measures.correlation_sum import correlation_sum
from irregularity.measures.cross import cross_apen, cross_sampen
from irregularity.measures.multiscale_entropy import multiscale_entropy
from irregularity.measures.multiscale_markov import multiscale_markov
from irregularity.measures.reliability import ReliabilityWarning
from irregularity.measures.sampen import sampen
from irregularity.measures.stream import ControlEntropyStream
from irregularity.measures.sweep import sweep
from irregularity.measures.symbols import symbolise
from irregularity.measures.transition_entropy import markov_entropy, transition_entropy

if TYPE_CHECKING:
    from irregularity import binary, course, datasets, experiments, explorers, signals
    from irregularity.explorers import explore

__version__ = version("irregularity")
__all__ = [
    "ControlEntropyStream",
    "ReliabilityWarning",
    "apen",
    "binary",
    "coarsen",
    "control_entropy",
    "correlation_sum",
    "course",
    "cross_apen",
    "cross_sampen",
    "datasets",
    "experiments",
    "explore",
    "explorers",
    "mark_gaps",
    "markov_entropy",
    "mask_artefacts",
    "multiscale_entropy",
    "multiscale_markov",
    "sampen",
    "signals",
    "sweep",
    "symbolise",
    "transition_entropy",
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
