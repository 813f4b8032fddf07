"""Live figures for Jupyter. Each function returns an `Explorer`: display it."""

import importlib
from typing import TYPE_CHECKING, Any

from irregularity.explorers.base import Explorer
from irregularity.explorers.cube import explore

if TYPE_CHECKING:
    from irregularity.explorers.bollt2009 import (
        error_bands,
        graded_exercise,
        mix_walk,
        partitions,
        replay,
        sign_and_sax,
        tent_switch,
        time_scales,
    )
    from irregularity.explorers.jones2008 import (
        arrhythmia,
        arrhythmia_in_time,
        cohorts,
        four_letter_source,
        motifs,
        noise_scales,
    )
    from irregularity.explorers.own_data import conventions, is_it_real
    from irregularity.explorers.pincus1991 import (
        bias_and_spread,
        correlation_dimension,
        dynamical_systems,
        flip_flop,
        limit_theorems,
        mix_process,
        relative_consistency,
        table1,
    )
    from irregularity.explorers.pincus_singer1996 import (
        beat_a_coin,
        chi_square_power,
        coupled_signals,
        digit_deficits,
        latin_squares,
        maximal_strings,
        normal_number,
        random_sources,
        riffle_shuffle,
    )
    from irregularity.explorers.templates import template_matching

__all__ = [
    "Explorer",
    "arrhythmia",
    "arrhythmia_in_time",
    "beat_a_coin",
    "bias_and_spread",
    "chi_square_power",
    "cohorts",
    "conventions",
    "correlation_dimension",
    "coupled_signals",
    "digit_deficits",
    "dynamical_systems",
    "error_bands",
    "explore",
    "flip_flop",
    "four_letter_source",
    "graded_exercise",
    "is_it_real",
    "latin_squares",
    "limit_theorems",
    "maximal_strings",
    "mix_process",
    "mix_walk",
    "motifs",
    "noise_scales",
    "normal_number",
    "partitions",
    "random_sources",
    "relative_consistency",
    "replay",
    "riffle_shuffle",
    "sign_and_sax",
    "table1",
    "template_matching",
    "tent_switch",
    "time_scales",
]
_MODULES = ("bollt2009", "jones2008", "own_data", "pincus1991", "pincus_singer1996", "templates")


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that the first figure does not wait for every paper.
    for module in _MODULES if name in __all__ else ():
        home = importlib.import_module(f"{__name__}.{module}")
        if getattr(vars(home).get(name), "__module__", None) == home.__name__:
            return getattr(home, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
