"""Bollt, Skufca and McGregor, "Control entropy", Math. Biosci. Eng. 6, 1 (2009)."""

from irregularity.experiments.bollt2009.recordings import (
    error_bands,
    partition_study,
    track,
)
from irregularity.experiments.bollt2009.scorecard import claims
from irregularity.experiments.bollt2009.simulations import mix_walk, tent_switch
from irregularity.experiments.bollt2009.streaming import replay

__all__ = ["claims", "error_bands", "mix_walk", "partition_study", "replay", "tent_switch", "track"]
