"""Generators of simulated signals. Each takes a seed, and sets the attribute ``simulated``."""

from irregularity.signals.dynamics import henon, logistic, rossler, tent
from irregularity.signals.electrocardiogram import ecg
from irregularity.signals.heart import exercise_test, holter
from irregularity.signals.hormones import hormone_pair
from irregularity.signals.random import ar1, markov_chain, mix, noise

__all__ = [
    "ar1",
    "ecg",
    "exercise_test",
    "henon",
    "holter",
    "hormone_pair",
    "logistic",
    "markov_chain",
    "mix",
    "noise",
    "rossler",
    "tent",
]
