"""Which figures go into the report of each paper: its explorers, as they first appear."""

from collections.abc import Callable
from typing import Any, NamedTuple

from irregularity import datasets, explorers
from irregularity.experiments import jones2008
from irregularity.explorers import Explorer

RECORDINGS = ("beats", "test", "rr")  # results that are inputs, and are not saved again


class Shown(NamedTuple):
    """A figure: its file name, its heading, how to make it from a seed, and any controls to set."""

    name: str
    title: str
    make: Callable[[int], Explorer]
    controls: tuple[tuple[str, Any], ...] = ()


def _on_the_ride(explorer: Callable[..., Explorer]) -> Callable[[int], Explorer]:
    return lambda _: explorer(datasets.indoor_ride()["power"])


def _motifs(seed: int) -> Explorer:
    return explorers.motifs(jones2008.cleaned(datasets.rr("nsrdb", 16265)), seed)


TITLES = {
    "pincus1991": "Pincus 1991: approximate entropy",
    "pincus_singer1996": "Pincus and Singer 1996, and the talk: degrees of irregularity",
    "bollt2009": "Bollt, Skufca and McGregor 2009: control entropy",
    "jones2008": "Jones 2008: multiscale Markov sources",
}
FIGURES = {
    "pincus1991": [
        Shown("table1", "Table 1", explorers.table1),
        Shown("logistic", "The logistic map", explorers.dynamical_systems),
        Shown(
            "rossler", "The Rossler system", explorers.dynamical_systems, (("system", "rossler"),)
        ),
        Shown("henon", "The Henon map", explorers.dynamical_systems, (("system", "henon"),)),
        Shown("figure1", "Fig. 1: MIX(p)", explorers.mix_process),
        Shown("dimension", "A random process of dimension 0", explorers.correlation_dimension),
        Shown(
            "plateau",
            "A chaotic map's plateau",
            explorers.correlation_dimension,
            (("process", "henon"), ("N", 30_000)),
        ),
        Shown("theorem1", "Theorem 1", explorers.limit_theorems),
        Shown("theorem2", "Theorem 2", explorers.limit_theorems, (("process", "mix"),)),
        Shown("theorem3", "Theorem 3", explorers.limit_theorems, (("process", "chain"),)),
        Shown("bias", "Bias and spread", explorers.bias_and_spread, (("replicates", 300),)),
        Shown("consistency", "Relative consistency", explorers.relative_consistency),
        Shown("flip_flop", "A flip-flop pair", explorers.flip_flop),
    ],
    "pincus_singer1996": [
        Shown("chaitin", "Chaitin's string B", lambda seed: explorers.beat_a_coin(seed=seed)),
        Shown("maximal", "Maximally irregular strings", lambda _: explorers.maximal_strings()),
        Shown("coupling", "Cross-ApEn", explorers.coupled_signals),
        Shown("pi", "The deficits of π", explorers.digit_deficits, (("n", 1_000_000),)),
        Shown("theorem3", "Theorem 3", explorers.digit_deficits, (("biased", True),)),
        Shown("design", "A designed normal number", lambda _: explorers.normal_number()),
        Shown("generators", "Generators, shuffles and the bootstrap", explorers.random_sources),
        Shown("riffles", "Riffle shuffles", explorers.riffle_shuffle),
        Shown("latin", "A Latin square", explorers.latin_squares),
        Shown("power", "The χ² test and the runs test", explorers.chi_square_power),
    ],
    "bollt2009": [
        Shown("figure1", "Fig. 1: the MIX walk", explorers.mix_walk),
        Shown("figure2", "Fig. 2, on the indoor ride", _on_the_ride(explorers.partitions)),
        Shown("figure8", "Fig. 8, on a graded test", lambda _: explorers.graded_exercise()),
        Shown("figure11", "Figs. 5 to 7 and 11, on the ride", _on_the_ride(explorers.sign_and_sax)),
        Shown(
            "figure12",
            "Fig. 12, on the ride",
            lambda seed: explorers.error_bands(datasets.indoor_ride()["power"], seed),
        ),
        Shown("figure13", "Fig. 13, on the ride", _on_the_ride(explorers.time_scales)),
        Shown("figure14", "Figs. 4 and 14: the tent maps", explorers.tent_switch),
    ],
    "jones2008": [
        Shown("four_letters", "The four-letter source", explorers.four_letter_source),
        Shown("figure1", "Fig. 1, on sddb 47", explorers.arrhythmia),
        Shown("figure1_49", "Fig. 1, on sddb 49", explorers.arrhythmia, (("record", "49"),)),
        Shown(
            "along_time",
            "rH along time",
            lambda _: explorers.arrhythmia_in_time(datasets.beats("sddb", 47)),
        ),
        Shown("motifs", "Vector quantisation", _motifs),
        Shown("figure2", "Fig. 2: the cohorts", explorers.cohorts),
        Shown("noises", "Multiscale entropy of noise", explorers.noise_scales),
    ],
}
