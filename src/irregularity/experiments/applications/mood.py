"""Approximate entropy of mood ratings."""

from __future__ import annotations

import numpy as np
import xarray as xr

from irregularity import datasets
from irregularity.datasets.applications import MOODS
from irregularity.experiments.applications.groups import collection_attrs, records_dataset
from irregularity.experiments.labels import NATS
from irregularity.experiments.parameter_docs import SHUFFLE_SEED
from irregularity.inference.surrogate_test import surrogate_test
from irregularity.runtime import checks, progress, reliability
from irregularity.runtime.docstrings import fill_docstring
from irregularity.runtime.reliability import deliberate_settings

MIN_RATINGS = 30
TRIAL_ARMS = {0.0: "waiting", 1.0: "therapy"}


@deliberate_settings
@fill_docstring(SHUFFLE_SEED)
def mood_entropies(
    item: str = "cheerful", period: str = "before", *, simulated: bool = False, seed: int = 0
) -> xr.Dataset:
    """Compute approximate entropy (ApEn) of each person's mood ratings, and of shuffled copies.

    Mood ratings are an application that Pincus's talk "Randomness and serial irregularity"
    mentions. ApEn uses m = 1, only equal ratings match, and no template spans a night or a missed
    request for a rating. All participants had residual depression, so there is no healthy control
    group.

    Parameters
    ----------
    item : {'cheerful', 'relaxed', 'sad', 'fearful', 'worried'}, default 'cheerful'
        The mood that was rated.
    period : {'before', 'after'}, default 'before'
        Whether to use the diary from before or after the study's treatment period, in which a
        person either had mindfulness therapy or was on a waiting list.
    %(simulated)s
    %(seed)s

    Returns
    -------
    xarray.Dataset
        There is one ``record`` for each person with at least 30 ratings.

        - ``apen`` (record): ApEn of the ratings, in nats.
        - ``shuffled`` (record): the mean ApEn of 199 shuffled copies.
        - ``sd`` (record): the standard deviation of the ratings.

        The coordinates are ``pvalue`` (one-sided, against the shuffled copies), ``n`` (the number
        of ratings), ``neuroticism`` (a personality score), and ``group`` ("therapy", "waiting" or
        "unknown").

    Raises
    ------
    irregularity.datasets.UnavailableError
        If a recording is not on disk and cannot be downloaded.

    See Also
    --------
    contrast, datasets.mood, surrogate_test

    References
    ----------
    Pincus, "Randomness and serial irregularity", slides of a talk.
    """
    item = checks.one_of("item", item, MOODS)
    people = datasets.records("mood")
    seeds = dict(zip(people, checks.spawn_seeds(seed, len(people)), strict=True))
    diaries = {
        person: datasets.mood(person, period, simulated=simulated, seed=seed) for person in people
    }
    ratings = {person: diary[item].values for person, diary in diaries.items()}
    included = [person for person in people if np.isfinite(ratings[person]).sum() >= MIN_RATINGS]

    def run_test(person: str) -> xr.Dataset:
        return surrogate_test(
            ratings[person], "apen", m=1, r=0, nan_policy="omit", seed=seeds[person]
        )

    # Drop the warning that the diaries are short, because the shuffled copies have the same bias.
    with reliability.capture_warnings():
        tests = progress.map_with_progress(included, run_test)
    values = {
        "apen": [float(test["observed"]) for test in tests],
        "shuffled": [test["surrogates"].values.mean() for test in tests],
        "sd": [np.nanstd(ratings[person]) for person in included],
    }
    coords = {
        "record": included,
        "group": [TRIAL_ARMS.get(diaries[person].therapy, "unknown") for person in included],
        "pvalue": [float(test["pvalue"]) for test in tests],
        "n": [np.isfinite(ratings[person]).sum() for person in included],
        "neuroticism": [diaries[person].neuroticism for person in included],
    }
    result = records_dataset(
        values, coords, collection_attrs(diaries[people[0]], item=item, period=period)
    )
    for name in ("apen", "shuffled"):
        result[name].attrs.update(NATS)
    return result
