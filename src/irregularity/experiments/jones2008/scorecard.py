"""The scorecard of Jones (2008): each claim, tested against a computed value."""

from __future__ import annotations

from collections.abc import Iterator

from irregularity import datasets, signals
from irregularity.experiments.claims import (
    Claim,
    as_illustrated,
    as_inconclusive,
    claim_bounded,
    claim_close,
    claim_from_tests,
    claim_not_run,
    run_sections,
)
from irregularity.experiments.jones2008 import arrhythmia, cohorts, features, four_letters
from irregularity.measures.multiscale_entropy import multiscale_entropy
from irregularity.measures.multiscale_markov import multiscale_markov
from irregularity.runtime.docstrings import fill_docstring
from irregularity.series.coarsening import coarsen

RECORD = "45"
FEATURES = {
    "peak": (
        "Fig. 1a",
        "The relative transition entropy, rH, rises towards the beat interval, and falls from "
        "about 0.7 s",
        "position of its peak, in s",
    ),
    "coverage": (
        "Fig. 1a",
        "At over 99% of positions, the context of 35 symbols occurs more than 300 times",
        "fraction of positions",
    ),
    "hidden peak": (
        "Fig. 1b",
        "The maximum rH has a peak between 0.2 and 0.4 s",
        "height of the peak, divided by the higher neighbouring minimum",
    ),
    "second scale": (
        "Fig. 1e",
        "The coarsened string has a second time scale, at 1.19 to 1.54 s",
        "rH at 1.54 s, divided by rH at 1.15 s",
    ),
}
COARSE_COVERAGE = (
    "Fig. 1e",
    "Of the coarsened strings of 4 and 5 symbols, 97% and 90% occur more than 300 times",
)
FILTER_NOTE = "The database is the paper's. It only cites its filter, so we use our own."


def _source_claims(seed: int) -> Iterator[Claim]:
    runs = [four_letters.four_letter_source(d, seed=seed) for d in (0.1, 0.25)]
    yield claim_bounded(
        "Section I",
        "The four-letter source has no pairwise correlations",
        "mutual information at lags 1 to 8, in bits",
        [run["information"] for run in runs],
        below=0.001,
    )
    printed = [[0, float(run["closed_form"]), 0] for run in runs]
    tests = [
        claim_close(
            "Section IV", statement, printed, [run[name][1:4].round(12) for run in runs], atol
        )
        for name, statement, atol in (
            ("exact", "The values computed from the transition matrix agree", 1e-12),
            ("rH", "The values estimated from a simulated string agree", 0.01),
        )
    ]
    yield claim_from_tests(
        "Section IV",
        "For that source, rH(2‖1) follows the printed formula, and rH(1‖0) and rH(3‖2) are 0",
        tests,
        printed="a formula",
        note="Each test lists rH(1‖0), rH(2‖1) and rH(3‖2), at d = 0.1 and then at d = 0.25.",
    )
    coded = coarsen([1, 1.1, 0.2, 1.5, 1.1, 1.01], 2, [(1, 1), (0.1, 2), (10, 10)])
    word = "".join("NVU"[int(letter)] for letter in coded["string"].values)
    statement = "Vector quantisation codes the example's six values as NVN"
    yield Claim("Section VIII", statement, "NVN", word, "exact", word == "NVN")


def _noise_claims(seed: int) -> Iterator[Claim]:
    for colour, order, statement in (
        ("white", 1, "For white noise, rH(1‖0) tends to 0 at every level"),
        ("brown", 2, "For Brownian noise, rH(2‖1) tends to 0 at every level"),
    ):
        fit = multiscale_markov(signals.noise(2**20, colour, seed), max_order=order, seed=seed)
        yield claim_bounded(
            "Fig. 2, caption",
            statement,
            "rH at levels 0 to 4, in bits, from 2^20 samples",
            fit["rH"].sel(m=order),
            below=0.05,
            printed="→ 0",
            our_settings=True,
        )
    white, pink = (
        multiscale_entropy(signals.noise(30_000, colour, seed), [1, 20], r_sd=0.15).values
        for colour in ("white", "pink")
    )
    yield claim_bounded(
        "Multiscale entropy",
        "White noise has more entropy than 1/f noise at scale 1, and less at scale 20",
        "differences at the two scales",
        [white[0] - pink[0], pink[1] - white[1]],
        above=0,
        extra=True,
        note="This is a result of Costa, Goldberger and Peng (2002), whom the paper cites.",
    )


def _figure1_claims(_seed: int) -> Iterator[Claim]:
    try:
        beats = datasets.beats("sddb", RECORD)
        survey = features.survey()
    except datasets.UnavailableError as reason:
        for where, statement, *_ in (*FEATURES.values(), COARSE_COVERAGE):
            yield claim_not_run(where, statement, reason)
        return
    present = survey["present"]
    total = survey.sizes["record"]
    for name, row in FEATURES.items():
        above, below = features.BOUNDS[name]
        claim = claim_bounded(
            *row,
            survey["value"].sel(record=RECORD, feature=name),
            above=above,
            below=below,
            basis="other data",
            note=f"The paper does not name its record. We chose sddb {RECORD} after seeing the "
            f"results, in which {int(present.all('feature').sum())} of {total} records had all "
            "four features.",
        )
        yield as_illustrated(claim, f"{int(present.sel(feature=name).sum())} of {total} records")
    yield as_inconclusive(
        claim_close(
            *COARSE_COVERAGE,
            [0.97, 0.90],
            arrhythmia.coarsened(beats)["coverage"][4:].round(3),
            0.01,
            basis="other data",
            note="The numbers describe one unnamed record, so another record can neither confirm "
            f"nor refute them. We use sddb {RECORD}, and they played no part in choosing it.",
        )
    )


def _figure2_claims(seed: int) -> Iterator[Claim]:
    statements = [
        "In healthy hearts, predictability falls slowly as the time scale grows",
        "In heart failure, predictability rises at some time scales",
        "In atrial fibrillation, predictability is low at every time scale",
    ]
    try:
        measured = cohorts.figure2(seed=seed)
    except datasets.UnavailableError as reason:
        yield from (claim_not_run("Fig. 2", statement, reason) for statement in statements)
        return
    healthy, _, fibrillating, _ = measured["rH_mean"].values
    failing = measured["rH"].values[measured["group"] == measured["cohort"][1]]
    rises = failing[:, 1:] - failing[:, :1]
    errors = rises.std(axis=0, ddof=1) / len(rises) ** 0.5
    ratios = healthy[1:] / healthy[:-1]
    yield claim_bounded(
        "Fig. 2",
        statements[0],
        "mean rH at each level, divided by that at the level before",
        ratios,
        above=0.75,
        below=1,
        our_settings=True,
        note=FILTER_NOTE,
    )
    yield claim_bounded(
        "Fig. 2",
        statements[1],
        "greatest rise from level 0, in standard errors over the patients",
        (rises.mean(axis=0) / errors).max(),
        above=2,
        our_settings=True,
        note=FILTER_NOTE,
    )
    yield claim_bounded(
        "Fig. 2",
        statements[2],
        "mean rH at each level, divided by that of healthy hearts",
        fibrillating / healthy,
        below=0.5,
        basis="other data",
        our_settings=True,
        note="We use afdb, because the paper's fibrillation data are not public.",
    )


SECTIONS = (_source_claims, _noise_claims, _figure1_claims, _figure2_claims)


@fill_docstring()
def claims(seed: int = 0) -> list[Claim]:
    """Test the claims of Jones (2008) against computed values.

    This covers the worked examples and Figs. 1 and 2 of Jones (2008). A claim whose recordings are
    unavailable is reported as "not run".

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
    Jones (2008), Phys. Rev. Lett. 100, 208702.
    https://doi.org/10.1103/PhysRevLett.100.208702
    """
    return run_sections(SECTIONS, seed)
