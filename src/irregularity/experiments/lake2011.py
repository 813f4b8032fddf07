"""Lake and Moorman (2011): detecting atrial fibrillation from a dozen heartbeats."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from irregularity import datasets
from irregularity.experiments.labels import NATS
from irregularity.measures.cosen import cosen
from irregularity.runtime import checks, progress
from irregularity.runtime.arrays import FloatArray
from irregularity.runtime.reliability import deliberate_settings

__all__ = ["detection"]


def _score_blocks(record: str, beats: int) -> tuple[FloatArray, NDArray, NDArray]:
    """Return the COSEn, rhythm and record name of each block that has a single rhythm."""
    rr = datasets.rr("afdb", record)
    values, rhythms = (
        column[: len(rr) // beats * beats].reshape(-1, beats)
        for column in (rr.values, rr["rhythm"].values)
    )
    single_rhythm = (rhythms == rhythms[:, :1]).all(axis=1) & (rhythms[:, 0] != "")
    return (
        cosen(values[single_rhythm], dim=1).values,
        rhythms[single_rhythm, 0],
        np.full(single_rhythm.sum(), str(record)),
    )


@deliberate_settings
@checks.explain_keywords
def detection(records: Iterable[str] | None = None, beats: int = 12) -> xr.Dataset:
    """Evaluate COSEn as a detector of atrial fibrillation on the MIT-BIH AF database.

    This tests the claim of Lake and Moorman (2011) that the coefficient of sample entropy (COSEn)
    detects atrial fibrillation (AF) from a dozen heartbeats. COSEn is sample entropy, adjusted for
    the tolerance and the mean heart rate. The unfiltered RR intervals (the times between successive
    beats) of each record are split into consecutive blocks, and only blocks with a single annotated
    rhythm are used. The method was tuned on MIT-BIH records, so this is not an independent
    validation.

    Parameters
    ----------
    records : iterable of str, optional
        Names from ``irregularity.datasets.records("afdb")``. By default, all 25 are used.
    beats : int, default 12
        Number of RR intervals in a block, at least 5.

    Returns
    -------
    xarray.Dataset
        A block is classified as AF if its COSEn is at or above the threshold ``cut``. All other
        rhythms count as negative.

        - ``cosen`` (block): COSEn in nats, with the coordinates ``rhythm`` and ``record``.
        - ``sensitivity``, ``specificity`` (cut): the receiver operating characteristic (ROC) curve.
        - ``area``: the area under the ROC curve.
        - ``best_cut``: the threshold that maximises the sum of sensitivity and specificity.

    Raises
    ------
    irregularity.datasets.UnavailableError
        If a recording is not on disk and cannot be downloaded.

    See Also
    --------
    cosen : The coefficient of sample entropy.

    References
    ----------
    Lake and Moorman (2011), Am. J. Physiol. Heart Circ. Physiol. 300, H319.
    https://doi.org/10.1152/ajpheart.00561.2010
    """
    beats = checks.integer("beats", beats, 5)
    if records is None:
        records = datasets.records("afdb")
    if not (names := [records] if isinstance(records, str) else list(records)):
        raise ValueError(
            "`records` is empty. Pass some of the names in ir.datasets.records('afdb')."
        )
    parts = progress.map_with_progress(names, lambda record: _score_blocks(record, beats))
    scores, rhythms, block_records = map(np.concatenate, zip(*parts, strict=True))
    afib_scores = np.sort(scores[rhythms == "AFIB"])
    other_scores = np.sort(scores[rhythms != "AFIB"])
    if not len(afib_scores) or not len(other_scores):
        raise ValueError(
            "`records` must include both atrial fibrillation and another rhythm. Add more records."
        )
    thresholds = np.append(np.unique(scores), np.inf)
    sensitivity = 1 - afib_scores.searchsorted(thresholds) / len(afib_scores)
    specificity = other_scores.searchsorted(thresholds) / len(other_scores)
    return xr.Dataset(
        {
            "cosen": ("block", scores, NATS),
            "sensitivity": ("cut", sensitivity),
            "specificity": ("cut", specificity),
            "area": np.trapezoid(sensitivity, specificity),
            "best_cut": ((), thresholds[np.argmax(sensitivity + specificity)], NATS),
        },
        {
            "rhythm": ("block", rhythms),
            "record": ("block", block_records),
            "cut": ("cut", thresholds, NATS),
        },
        {"beats": beats, "credit": datasets.credit("afdb")},
    )
