"""The scorecard of the applications: what the papers say, and what public recordings show.

The papers print no values for these applications, and seldom state the direction of an effect.
The protocol of each recording prevents it from deciding its claim, whatever the result.
Simulated data never replace a missing recording here.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeAlias

import xarray as xr

from irregularity import datasets
from irregularity.experiments.applications import breathing, dna, eeg, fetal, gait, hormones, mood
from irregularity.experiments.applications.groups import contrast
from irregularity.experiments.claims import (
    Claim,
    as_inconclusive,
    claim_bounded,
    claim_not_run,
    claim_observation,
    format_numbers,
    rank_correlation,
    run_sections,
)
from irregularity.inference.surrogate_test import surrogate_test
from irregularity.inference.surrogates import Method
from irregularity.runtime import reliability
from irregularity.runtime.docstrings import fill_docstring

Heading: TypeAlias = tuple[str, str]  # The place in a paper, and the statement.
SEIZURE = "Talk, EEG", "ApEn falls in a seizure"
ANTICIPATION = "Talk, EEG", "ApEn changes long before a seizure"
DISTRESS = "Talk; Pincus 1991", "ApEn of heart rate is lower in distress, as in sick newborns"
SECRETION = "Talk, hormones", "ApEn of hormone secretion differs with sex, age and tumours"
MOOD = "Talk, mood", "ApEn of mood ratings is of use in depression, and in judging a therapy"
NON_CODING_DNA = "Talk; Pincus and Singer 1996", "ApEn might sort non-coding DNA into classes"
RUNNING = "Bollt et al., Fig. 10", "CE rises with walking speed, and falls as running goes on"
BREATHING = "Pincus and Singer 1996", "Cross-ApEn may serve to compare heart rate with breathing"
EFFECT_LABEL = "probability that it is the higher, and the 95% confidence interval"
SIGNIFICANCE_LEVEL = 0.05


def _effect_with_interval(compared: xr.Dataset, measure: str) -> list[float]:
    return [float(compared[name].sel(measure=measure)) for name in ("effect", "low", "high")]


def _untestable_claim(heading: Heading, reason: str) -> Claim:
    return Claim(*heading, "in words", "", "", None, "other data", reason, withheld="inconclusive")


def _observation(
    heading: Heading, statement: str, quantity: str, ours: Any, note: str = ""
) -> Claim:
    return claim_observation(heading[0], statement, quantity, ours, note=note, extra=True)


def lower_apen_claim(heading: Heading, compared: xr.Dataset, note: str) -> Claim:
    """Return an inconclusive claim that shows whether ApEn is lower in the second group."""
    effect, low, high = _effect_with_interval(compared, "apen")
    return as_inconclusive(
        Claim(
            *heading,
            "in words",
            f"{EFFECT_LABEL}: {effect:.2f} ({low:.2f} to {high:.2f})",
            "interval < 0.5",
            high < 0.5,
            "other data",
            note,
            our_settings=True,
        )
    )


def _eeg_claims(_seed: int) -> Iterator[Claim]:
    measured = eeg.eeg_entropies()
    intracranial = contrast(measured, "F", "S")
    yield lower_apen_claim(
        SEIZURE,
        intracranial,
        "We compare Bonn's segments from seizures (S) with those from the seizure zone between "
        "seizures (F). They come from only five patients and are not labelled by patient, so the "
        "interval is too narrow by an unknown amount, and the data cannot decide the claim.",
    )
    yield _observation(
        SEIZURE,
        "The SD in a seizure, compared with that between seizures",
        EFFECT_LABEL,
        _effect_with_interval(intracranial, "sd"),
    )
    yield _observation(
        SEIZURE,
        "ApEn in a seizure, compared with that of healthy people",
        EFFECT_LABEL,
        _effect_with_interval(contrast(measured, "Z", "S"), "apen"),
        "This also compares electrodes inside the skull with ones on the scalp.",
    )
    yield _untestable_claim(
        ANTICIPATION,
        "The segments are separate, and their times are not known.",
    )


def _fetal_claims(_seed: int) -> Iterator[Claim]:
    all_traces, mostly_complete, fixed_r = (
        contrast(measured, "normal pH", "low pH")
        for measured in (
            fetal.fetal_entropies(),
            fetal.fetal_entropies(most_missing=0.5),
            fetal.fetal_entropies(r=2),
        )
    )
    yield lower_apen_claim(
        DISTRESS,
        all_traces,
        "We compare 15 fetuses with a low cord pH with 15 whose pH is normal. These data cannot "
        "decide the claim, because the 1991 paper concerns newborns, and the talk lists fetal "
        "distress without a direction.",
    )
    yield _observation(
        DISTRESS,
        "ApEn at low pH, in the traces that have at least half their samples",
        EFFECT_LABEL,
        _effect_with_interval(mostly_complete, "apen"),
        "We added this after seeing the results, because two traces are nearly empty.",
    )
    yield _observation(
        DISTRESS,
        "The SD at low pH, compared with that at normal pH",
        EFFECT_LABEL,
        _effect_with_interval(all_traces, "sd"),
    )
    yield _observation(
        DISTRESS,
        "ApEn at low pH, with r = 2 bpm for every trace",
        EFFECT_LABEL,
        _effect_with_interval(fixed_r, "apen"),
        "Under r = 0.2 SD, a trace with a larger SD has a wider tolerance.",
    )


def _hormone_claims(seed: int) -> Iterator[Claim]:
    series = datasets.luteinizing_hormone()
    yield _untestable_claim(SECRETION, "We have only one series, so no groups can be compared.")
    null_models: dict[Method, str] = {
        "shuffle": "shuffles",
        "iaaft": "surrogates with its spectrum",
    }
    for method, description in null_models.items():
        test = surrogate_test(series, "apen", m=1, method=method, count=999, seed=seed)
        yield _observation(
            SECRETION,
            f"ApEn of 48 samples of luteinizing hormone, compared with {description}",
            "ApEn of the series, the mean of the surrogates, and the p-value",
            [test["observed"], test["surrogates"].mean(), test["pvalue"]],
        )


def _simulated_hormone_claims(seed: int) -> Iterator[Claim]:
    for measure, statement, disorder, coupling, prefix in (
        ("apen", "ApEn rises when random bursts join a hormone's pulses", 0.2, 1, ""),
        (
            "cross_apen",
            "Cross-ApEn rises as the coupling of two hormones weakens",
            0,
            0.7,
            "follower_",
        ),
    ):
        measured = hormones.hormone_entropies(disorder, coupling, seed=seed)
        compared = contrast(measured, "orderly", "altered")
        moments = [_effect_with_interval(compared, prefix + name)[0] for name in ("mean", "sd")]
        yield claim_bounded(
            "Simulated hormones",
            statement,
            EFFECT_LABEL,
            _effect_with_interval(compared, measure),
            above=0.5,
            printed="",
            extra=True,
            note="The data are simulated, and say nothing about real hormones. The groups are "
            "built to have the same mean and SD, for which the probabilities are "
            f"{format_numbers(moments, 2)}.",
        )


def _mood_claims(seed: int) -> Iterator[Claim]:
    before, after = (
        mood.mood_entropies(period=period, seed=seed) for period in ("before", "after")
    )
    yield _untestable_claim(
        MOOD, "The talk gives no direction, and the diaries have no healthy group."
    )
    counts = [
        (before["apen"] < before["shuffled"]).sum(),
        (before["pvalue"] <= SIGNIFICANCE_LEVEL).sum(),
    ]
    yield _observation(
        MOOD,
        "ApEn of ratings of cheerfulness, compared with shuffled ratings",
        "numbers of people in all, below the mean of their shuffles, and with p ≤ 0.05",
        [before.sizes["record"], *counts],
    )
    yield _observation(
        MOOD,
        "The association of that ApEn with other variables",
        "rank correlation with neuroticism, the SD and N",
        [
            rank_correlation(before["apen"], before[covariate])
            for covariate in ("neuroticism", "sd", "n")
        ],
    )
    change = contrast(after - before, "waiting", "therapy")
    yield _observation(
        MOOD,
        "The change in ApEn with therapy, compared with that on the waiting list",
        EFFECT_LABEL,
        _effect_with_interval(change, "apen"),
    )


def _dna_claims(seed: int) -> Iterator[Claim]:
    original, shuffled = (
        dna.dna_entropies(dna.dna_pieces(shuffled=shuffle, seed=seed)) for shuffle in (False, True)
    )
    yield _untestable_claim(
        NON_CODING_DNA,
        "The sources only propose this use, and our genome has no such classes annotated.",
    )
    for statement, measured, measure in (
        ("ApEn of protein-coding segments, compared with non-coding ones", original, "apen"),
        ("The same comparison at m = 0, which ignores order", original, "composition"),
        ("The same comparison at m = 1, with each segment shuffled", shuffled, "apen"),
    ):
        compared = contrast(measured, "non-coding", "protein")
        yield _observation(
            NON_CODING_DNA, statement, EFFECT_LABEL, _effect_with_interval(compared, measure)
        )


def _gait_claims(_seed: int) -> Iterator[Claim]:
    recorded, resampled = (
        contrast(gait.gait_entropies(per_step=per_step), "walking", "jogging")
        for per_step in (None, 16)
    )
    yield _untestable_claim(
        RUNNING,
        "These people walked and jogged at a constant pace, with a phone in a pocket at 50 Hz. "
        "The paper raised the speed until exhaustion, at 667 Hz, and does not rank a jog against "
        "a walk.",
    )
    for statement, compared, measure in (
        ("CE in jogging, compared with the same person's walking", recorded, "control_entropy"),
        (
            "The same comparison at 16 samples per step, which we added afterwards",
            resampled,
            "control_entropy",
        ),
        ("The SD in jogging, compared with that in walking", recorded, "sd"),
    ):
        yield _observation(
            RUNNING, statement, EFFECT_LABEL, _effect_with_interval(compared, measure)
        )


def _breathing_claims(seed: int) -> Iterator[Claim]:
    measured = breathing.breathing_entropies(seed=seed)
    yield _untestable_claim(
        BREATHING,
        "The paper only proposes this use, and for respiratory rate. We have chest volume.",
    )
    for measure, name, control, description in (
        ("cross_apen", "Cross-ApEn", "shuffled", "that is shuffled"),
        ("cross_apen", "Cross-ApEn", "rotated", "shifted by five minutes"),
        ("cross_apen", "Cross-ApEn", "another block", "from hours away"),
        ("correlation", "Peak correlation", "rotated", "shifted by five minutes"),
    ):
        yield _observation(
            BREATHING,
            f"{name} with the true breathing, compared with breathing {description}",
            EFFECT_LABEL,
            _effect_with_interval(contrast(measured, control, "own"), measure),
            "The 28 blocks come from one patient's night, and are not independent.",
        )


def _requiring_recordings(
    section: Callable[[int], Iterator[Claim]], *headings: Heading
) -> Callable[[int], list[Claim]]:
    """Wrap a section so that its claims are "not run" if its recordings are unavailable."""

    def run(seed: int) -> list[Claim]:
        try:
            # Drop the warnings about short series and gaps, which the claims' notes mention.
            with reliability.capture_warnings():
                return list(section(seed))
        except datasets.UnavailableError as reason:
            return [claim_not_run(*heading, reason) for heading in headings]

    return run


@fill_docstring()
def claims(seed: int = 0) -> list[Claim]:
    """Test the applications that the papers mention on public recordings.

    The applications are EEG, fetal heart rate, hormones, gait, breathing, mood and DNA. The papers
    print no values for them, and our recordings cannot decide the papers' claims, so those are
    reported as inconclusive. Most other rows are observations, which report a result and neither
    pass nor fail. A claim whose recordings are unavailable is reported as "not run".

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

    Bollt, Skufca and McGregor (2009), Math. Biosci. Eng. 6, 1.
    https://doi.org/10.3934/mbe.2009.6.1

    Pincus, "Randomness and serial irregularity", slides of a talk.
    """
    sections: list[Callable[[int], Iterable[Claim]]] = [
        _requiring_recordings(_eeg_claims, SEIZURE, ANTICIPATION),
        _requiring_recordings(_fetal_claims, DISTRESS),
        _requiring_recordings(_hormone_claims, SECRETION),
        _simulated_hormone_claims,
        _requiring_recordings(_gait_claims, RUNNING),
        _requiring_recordings(_breathing_claims, BREATHING),
        _requiring_recordings(_mood_claims, MOOD),
        _requiring_recordings(_dna_claims, NON_CODING_DNA),
    ]
    return run_sections(sections, seed)
