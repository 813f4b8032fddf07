"""The scorecard of Bollt et al. (2009): each claim, tested.

The claims about simulations are here. Those about recordings are in `effort_claims` and
`method_claims`, except for Fig. 10, which the scorecard of the applications covers.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import xarray as xr

from irregularity import signals
from irregularity.experiments.bollt2009 import effort_claims, method_claims, simulations
from irregularity.experiments.claims import (
    Claim,
    claim_bounded,
    claim_close,
    claim_from_tests,
    run_sections,
)
from irregularity.measures.sampen import sampen
from irregularity.runtime import checks
from irregularity.runtime.docstrings import fill_docstring

SEED_COUNT = 10
SECOND_MAPS = (0.2, 0.3, 0.4)  # The values of b in Eq. 27, with a = 0.5.
ORDER_NOTE = "The increments are converted to symbols, and not the values as in Eq. 14."
CORRECTED: dict[str, Any] = {"basis": "corrected", "our_settings": True}


def _walk_claims(seed: int) -> Iterator[Claim]:
    seeds = checks.spawn_seeds(seed, 2 * SEED_COUNT)
    correlations = [
        [simulations.mix_walk(shape, seed=run_seed)["correlation"] for run_seed in seeds]
        for shape in simulations.SHAPES
    ]
    by_sampen, by_control = np.median(correlations, axis=1).T
    quantity = "median correlation with the realised p, for a sine, a square wave and a ramp"
    tests = [
        claim_bounded("Fig. 1", "CE₈ follows p", quantity, by_control, above=0.95, **CORRECTED),
        claim_bounded(
            "Fig. 1", "SE₈ does not", quantity, by_sampen, above=-0.5, below=0.5, our_settings=True
        ),
    ]
    yield claim_from_tests(
        "Fig. 1",
        "CE₈ of the MIX walk follows p, and SE₈ does not",
        tests,
        note=f"{ORDER_NOTE} The paper does not give p(t) or m. The result for our sine was known "
        "when the rule was set, so the rule must also hold for two other waveforms. Each median is "
        f"over {len(seeds)} seeds.",
    )


def _tent_claims(seed: int) -> Iterator[Claim]:
    seeds = checks.spawn_seeds(seed, SEED_COUNT)
    runs = [
        [simulations.tent_switch(b=b, step=10, seed=run_seed)["fall"] for run_seed in seeds]
        for b in SECOND_MAPS
    ]
    falls = xr.DataArray(
        np.median(runs, axis=1), {"b": list(SECOND_MAPS), **runs[0][0].coords.indexes}
    )
    tests = [
        claim_bounded(
            "Fig. 14",
            statement,
            "median fall in pooled SDs, for b = 0.2, 0.3 and 0.4",
            falls.sel(condition=condition, measure=measure),
            above=above,
            below=below,
            **CORRECTED,
        )
        for statement, condition, measure, above, below in (
            ("SE finds the switch in the clean signal", "clean", "sampen", 1, np.inf),
            ("CE finds it in the clean signal", "clean", "control_entropy", 1, np.inf),
            ("SE misses it in the corrupted signal", "corrupted", "sampen", -1, 1),
            ("CE finds it in the corrupted signal", "corrupted", "control_entropy", 3, np.inf),
        )
    ]
    yield claim_from_tests(
        "Fig. 14",
        "CE finds a switch of tent maps despite drift and spikes, and SE only without them",
        tests,
        note=f"{ORDER_NOTE} The paper does not give the second map, the baseline, the size of the "
        "spikes or the window. The result for b = 0.3 was known when the rule was set, so the rule "
        f"must also hold for a map on each side of it. Each median is over {len(seeds)} seeds.",
    )
    rate = np.mean(
        [sampen(signals.tent(25_000, seed=run_seed), 3, partition=[0.5]) for run_seed in seeds]
    )
    yield claim_close(
        "Appendix A",
        "The full tent map has entropy ln 2",
        math.log(2),
        rate,
        0.005,
        basis="corrected",
        extra=True,
        note="The paper quotes this as a known result. Noise of 1e-12 keeps the orbit from "
        "collapsing in floating point.",
    )


SECTIONS = (_walk_claims, _tent_claims, *method_claims.SECTIONS, *effort_claims.SECTIONS)


@fill_docstring()
def claims(seed: int = 0) -> list[Claim]:
    """Test the claims of Bollt, Skufca and McGregor (2009) against computed values.

    The simulations in Bollt et al. (2009) are repeated with many seeds. The paper's recordings are
    not public, so the other claims are tested on public ones. A claim is inconclusive, whatever the
    result, if none of the recordings that we use was made under the conditions that the claim
    concerns. A claim whose recordings are unavailable is reported as "not run".

    Parameters
    ----------
    %(seed)s

    Returns
    -------
    list of Claim
        One row for each claim, with the published value, the computed value, the rule that compares
        them, and the verdict.

    See Also
    --------
    experiments.Claim : The fields of a row.

    References
    ----------
    Bollt, Skufca and McGregor (2009), Math. Biosci. Eng. 6, 1.
    https://doi.org/10.3934/mbe.2009.6.1
    """
    return run_sections(SECTIONS, seed)
