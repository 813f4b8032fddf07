"""The scorecard of Pincus (1991): each claim, tested against a computed value."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import xarray as xr

from irregularity import signals
from irregularity.experiments.claims import (
    Claim,
    as_illustrated,
    as_inconclusive,
    claim_bounded,
    claim_close,
    claim_from_tests,
    format_numbers,
    rank_correlation,
    run_sections,
)
from irregularity.experiments.pincus1991 import choosing, mixing, systems, theorems
from irregularity.measures.apen import apen
from irregularity.runtime import checks
from irregularity.runtime.docstrings import fill_docstring

ROSSLER_NOTE = (
    "Eq. 11 diverges as printed. We use dy = x + 0.2 y and dz = 0.2 + R z (x − 5), inferred "
    "from the table."
)
EIGHT_ROWS_NOTE = (
    "The difference is averaged over the table's eight rows, with the corrected Rossler system. "
    "The periodic logistic map counts as a difference of 0."
)
WEAKLY_DEPENDENT = ("white noise", "AR(1), 0.5", "MIX(0.9)")
MAX_SD = 0.06
MAX_DIFFERENCE = 0.02


def _table_row_test(row: xr.Dataset) -> Claim:
    def as_text(entropies: str, moments: str) -> str:
        numbers = [*row[entropies].values.flat, *row[moments].values]
        return ", ".join(f"{number:.3f}" for number in numbers).replace("-", "−")

    return Claim(
        "Table 1",
        f"The row for {row['row'].item()} has the printed values",
        as_text("published", "moment_published"),
        as_text("mean", "moment_mean"),
        "within 3 SD + 0.005 of the mean of 100 starts",
        bool(row["agrees"].all() & row["moment_agrees"].all()),
        "corrected" if row["system"] == "rossler" else "as printed",
    )


def _length_claims(table: xr.Dataset) -> Iterator[Claim]:
    """Test what the text says about the effect of the length N in Table 1."""
    where = "Text on Table 1"
    tests = []
    for choice, r, printed in (("narrow", 0.1, 0.1), ("wide", 0.2, 0.035)):
        cell = table.sel(r_choice=choice, N=300)
        tests.append(
            claim_close(
                where,
                f"At r ≈ {r} SD, the relative difference is about {100 * printed:g}%",
                printed,
                cell["difference"].round(4),
                printed / 4,
                basis="corrected",
                note=f"Its SD over starts is {float(cell['difference_sd']):.3f}.",
            )
        )
    yield claim_from_tests(
        where,
        "ApEn at N = 300 is a first approximation to ApEn at N = 3,000",
        tests,
        printed="10% and 3.5%",
        note=EIGHT_ROWS_NOTE,
    )
    # This row's ApEn is about 0, so a relative difference is meaningless.
    means = table["mean"].drop_sel(row="Logistic 3.5")
    between_means = abs(means.sel(N=1000) / means.sel(N=3000) - 1).sum("row") / table.sizes["row"]
    single_starts = table["difference"].sel(N=1000)
    passing = sum(bool((way < MAX_DIFFERENCE).all()) for way in (between_means, single_starts))
    yield as_illustrated(
        claim_bounded(
            where,
            "ApEn at N = 1,000 differs from ApEn at N = 3,000 by less than 2%, at both tolerances",
            "relative difference between the means of 100 starts",
            between_means,
            below=MAX_DIFFERENCE,
            printed="< 0.02",
            basis="corrected",
            note=f"{EIGHT_ROWS_NOTE} The paper used single starts, for which our differences "
            f"average {format_numbers(single_starts, 3)}. Having seen both, we kept the way of "
            "averaging that favours the claim.",
        ),
        f"{passing} of 2 ways of averaging",
    )


def _table_claims(seed: int) -> Iterator[Claim]:
    table = systems.table1(seed)
    yield claim_from_tests(
        "Table 1",
        "Eight deterministic systems have the printed ApEn values, means and SDs",
        [_table_row_test(table.sel(row=name)) for name in table["row"].values],
        printed="64 values",
        note=f"Each row has six values of ApEn, a mean and an SD. {ROSSLER_NOTE}",
    )
    noiseless = [
        apen(signals.rossler(1000, 0.7, seed=run_seed), 2, 1.0)
        for run_seed in checks.spawn_seeds(seed, 20)
    ]
    yield claim_close(
        "Text on Table 1",
        "The noiseless Rossler system at R = 0.7 is periodic, yet ApEn(2, 1.0, 1000) is positive",
        0.262,
        np.mean(noiseless),
        3 * np.std(noiseless, ddof=1) + 0.005,
        basis="corrected",
        note=ROSSLER_NOTE,
    )
    yield from _length_claims(table)


def _mix_claims(seed: int) -> Iterator[Claim]:
    figure = mixing.figure1(seed)
    p = figure["p"].values
    values = figure["apen"].values

    def rises(statement: str, settings: list[int], end: float) -> Claim:
        correlations = [rank_correlation(p[p < end], values[i, p < end]) for i in settings]
        return claim_bounded(
            "Fig. 1", statement, "rank correlation with p", correlations, above=0.9
        )

    yield rises(
        "ApEn of MIX(p) rises with p below 0.5, at all four settings of r and N", [0, 1, 2, 3], 0.5
    )
    yield claim_from_tests(
        "Fig. 1",
        "At r = 0.18, ApEn of a longer series rises almost monotonically beyond p = 0.5",
        [
            rises("At N = 1,000, it rises up to p = 0.7", [2], 0.7),
            rises("At N = 3,000, it rises up to p = 0.75", [3], 0.75),
        ],
    )
    yield claim_close(
        "Footnote",
        "ApEn of MIX(0) is 0, at all four settings of r and N",
        [0] * 4,
        values[:, 0].round(6),
        0.0005,
        note="It is 0 to three decimal places. The ends of a finite series leave a remainder.",
    )
    departures = [abs(figure["mean"]).max(), abs(figure["sd"] - 1).max()]
    yield claim_bounded(
        "Footnote",
        "MIX(p) has a mean of 0 and an SD of 1 for every p",
        "largest errors of the mean and of the SD",
        departures,
        below=5 / math.sqrt(3000),
        note="The bound is five standard errors of a mean.",
    )


def _dimension_claims(seed: int) -> Iterator[Claim]:
    slopes = mixing.scaling(signals.mix(10_000, 0.3, seed))["slope"].isel(r=slice(3)).mean("r")
    yield claim_bounded(
        "Counterexample",
        "MIX(p) is stochastic, yet its correlation dimension is 0 for every m",
        "slope of the correlation sum near r = 0.001, at p = 0.3 and m = 1 to 4",
        slopes,
        below=0.1,
        printed="0",
        our_settings=True,
    )

    def growth(noise: float) -> float:
        henon = mixing.scaling(signals.henon(50_000, 1.0, noise=noise, seed=seed), 2)
        fine, coarse = henon["apen"].sel(m=2, r=[2**-5, 2**-2]).values
        return float(fine - coarse)

    quantity = "increase in Φ(2) − Φ(3) of the Henon map, as r falls from 1/4 to 1/32 SD"
    yield as_inconclusive(
        claim_bounded(
            "Eq. 7",
            "Noise of any size makes the Eckmann-Ruelle entropy infinite",
            quantity,
            growth(0.02),
            above=0.3,
            basis="other data",
            our_settings=True,
            note="The noise has an SD of 0.02. Growth over a finite range of r cannot show "
            "whether a limit is infinite.",
        )
    )
    yield claim_bounded(
        "Eq. 7",
        "Without noise, the estimate of the Eckmann-Ruelle entropy levels off as r falls",
        quantity,
        growth(0),
        above=-0.05,
        below=0.05,
        printed="",
        extra=True,
        note="This is our control for the claim about noise.",
    )


def _convergence_test(run: xr.Dataset, statement: str, **fields: Any) -> Claim:
    return claim_bounded(
        f"Theorem {run.theorem}",
        statement,
        f"distance from the limit {float(run['limit']):.4f} at N = 10,000 ({run.title})",
        abs(run["mean"] - run["limit"])[-1],
        below=0.03,
        our_settings=True,
        **fields,
    )


def _theorem_claims(seed: int) -> Iterator[Claim]:
    ar1, mix, chain = (theorems.convergence(name, seed=seed) for name in ("ar1", "mix", "chain"))
    yield _convergence_test(
        ar1,
        "ApEn(1, r) of a stationary process is an integral over its joint distribution",
        basis="other data",
        note="The paper gives no example of this theorem, so the process is our choice.",
    )
    uniform = theorems.theorem2(lambda _: 1 / math.sqrt(12), 0.5, (-math.sqrt(3), math.sqrt(3)))
    yield claim_from_tests(
        "Theorem 2",
        "ApEn(m, r) of independent samples is an integral over their density, for any m",
        [
            _convergence_test(mix, "ApEn(1, 0.18) approaches the integral"),
            claim_bounded(
                "Theorem 2",
                "ApEn(m, 0.5) approaches the same value for m = 1, 2 and 3",
                f"distance from the limit {uniform:.4f} for MIX(1), at N = 20,000",
                abs(apen(signals.mix(20_000, 1, seed), [1, 2, 3], 0.5) - uniform),
                below=0.03,
            ),
        ],
        note="MIX(1) is the paper's own example.",
    )
    yield _convergence_test(
        chain,
        "ApEn of a Markov chain is its entropy rate",
        note="The chain of three states is the paper's own example.",
    )
    yield claim_close(
        "After Theorem 3",
        "For the chain of three states, Theorem 3 gives −(2/7) ln(2/3) − (1/7) ln(1/3)",
        -(2 / 7 * math.log(2 / 3) + 1 / 7 * math.log(1 / 3)),
        float(chain["limit"]),
        1e-9,
    )
    yield claim_close(
        "After Theorem 3",
        "For MIX(1), Theorem 2 gives approximately −ln(r/√3)",
        -math.log(0.18 / math.sqrt(3)),
        float(mix["limit"]),
        0.18 / math.sqrt(3) / 2,
        note="We use r = 0.18. The approximation ignores the ends of the interval, which are a "
        "fraction r/√3 of it.",
    )


def _spread_claims(seed: int) -> Iterator[Claim]:
    where = "Pincus and Singer 1996, vii"
    sds = {name: choosing.sd_of_apen(name, seed) for name in choosing.PROCESSES}
    tests = [
        claim_bounded(
            where,
            f"Every SD is within the bound at N = {n:,}",
            f"SDs of the {len(sds)} processes",
            [by_length[i] for by_length in sds.values()],
            below=MAX_SD,
            printed="≤ 0.06",
            basis="other data",
            disputed=n < 1000,  # At N = 500 the outcome depends on the seed.
            our_settings=True,
        )
        for i, n in enumerate(choosing.LENGTHS)
    ]
    from_200 = {name: by_length[2:] for name, by_length in sds.items()}
    shortest = [sds[name][0] for name in WEAKLY_DEPENDENT]
    with_sample_r = [choosing.sd_of_apen(name, seed, [60], "sample") for name in WEAKLY_DEPENDENT]
    subset = claim_bounded(
        where,
        "The bound holds from N = 200 for the most weakly dependent processes",
        "SD",
        [from_200[name] for name in WEAKLY_DEPENDENT],
        below=MAX_SD,
        printed="≤ 0.06",
        note=f"We chose these processes ({'; '.join(WEAKLY_DEPENDENT)}) and lengths after seeing "
        f"the results. At N = 60 their SDs are {format_numbers(shortest, 2)}, or "
        f"{format_numbers(with_sample_r, 2)} if r is taken from each run's own SD.",
    )
    passing = sum(bool((by_length < MAX_SD).all()) for by_length in from_200.values())
    yield claim_from_tests(
        where,
        "The SD of ApEn(2, 0.2 SD) is at most 0.06 for a range of weakly dependent processes, "
        "for N from 60 to 1,000",
        [*tests, as_illustrated(subset, f"{passing} of {len(sds)} processes")],
        printed="≤ 0.06",
        note="The talk claims the bound for diverse classes of processes, and neither source "
        f"lists them. Ours are {'; '.join(sds)}. Some of these are strongly dependent, but the "
        "shortest lengths fail without them too.",
    )


def _flip_flop_claims(seed: int) -> Iterator[Claim]:
    limits = choosing.flip_flop(seed)["limit"].values
    yield claim_bounded(
        "Pincus and Singer 1996, vii",
        "The ranking of two i.i.d. processes by ApEn can reverse repeatedly as r falls",
        "number of reversals",
        np.count_nonzero(np.diff(limits[0] > limits[1])),
        above=3,
        extra=True,
        note="The pair is our own construction, in four stages.",
    )


SECTIONS = (
    _table_claims,
    _mix_claims,
    _dimension_claims,
    _theorem_claims,
    _spread_claims,
    _flip_flop_claims,
)


@fill_docstring()
def claims(seed: int = 0) -> list[Claim]:
    """Test the claims of Pincus (1991) against computed values.

    This covers Table 1, Fig. 1, the counterexample to the correlation dimension and Theorems 1 to 3
    of Pincus (1991), and the statements on the variability and consistency of ApEn in application
    (vii) of Pincus and Singer (1996).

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
    Pincus (1991), PNAS 88, 2297.
    https://doi.org/10.1073/pnas.88.6.2297

    Pincus and Singer (1996), PNAS 93, 2083.
    https://doi.org/10.1073/pnas.93.5.2083
    """
    return run_sections(SECTIONS, seed)
