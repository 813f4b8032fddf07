"""Sample entropy (SampEn) under the differing conventions that make libraries disagree."""

from __future__ import annotations

from typing import Any

import numpy as np
import xarray as xr

from irregularity.experiments.labels import NATS, provenance_attrs
from irregularity.experiments.parameter_docs import MEASURE_SETTINGS
from irregularity.measures.correlation_sum import correlation_sum
from irregularity.measures.sampen import sampen
from irregularity.runtime import checks
from irregularity.runtime.arrays import FloatArray
from irregularity.runtime.docstrings import fill_docstring
from irregularity.runtime.reliability import deliberate_settings
from irregularity.series.intake import SeriesLike, as_single_numeric

__all__ = ["compare"]

SCALE_COUNT = 6
WINDOW_COUNT = 6
SWITCHES = ("strict", "ddof_one", "all_templates", "own_sd")


def _sampen_with_switches(
    segment: FloatArray,
    series: FloatArray,
    m: int,
    tolerance: tuple[float, bool],
    switches: dict[str, bool],
) -> float:
    """Compute SampEn of `segment`, which is derived from `series`, under the given conventions.

    `tolerance` holds the value, and whether it is a fraction of the standard deviation.
    """
    r, relative = tolerance
    if relative:
        r *= float(np.std(segment if switches["own_sd"] else series, ddof=switches["ddof_one"]))
    if not switches["all_templates"]:
        return float(sampen(segment, m, r, strict=switches["strict"]))
    shorter, longer = correlation_sum(segment, [m, m + 1], r, strict=switches["strict"]).values
    with np.errstate(divide="ignore", invalid="ignore"):
        return float(np.log(shorter / longer))


@deliberate_settings
@checks.explain_keywords
@fill_docstring(MEASURE_SETTINGS)
def compare(
    x: SeriesLike,
    m: int = 2,
    r: float | None = None,
    *,
    r_sd: float | None = None,
    strict: bool = False,
    ddof_one: bool = False,
    all_templates: bool = False,
    own_sd: bool = False,
) -> xr.Dataset:
    """Compute sample entropy (SampEn) under this library's conventions and under chosen ones.

    Libraries disagree on details of the definition. Each boolean argument switches on one
    convention that some other libraries follow. This reproduces no published figure.

    Parameters
    ----------
    %(x)s
    %(m)s
    %(r)s
    r_sd : float, optional
        Tolerance as a fraction of the standard deviation. Pass either `r` or `r_sd`. If neither is
        given, ``r_sd=0.2`` is used.
    strict : bool, default False
        Require the distance between matching templates to be less than the tolerance (``<``),
        instead of at most the tolerance (``<=``).
    ddof_one : bool, default False
        Divide by N - 1 instead of N when computing the standard deviation.
    all_templates : bool, default False
        Count every template of length m, including the last one, which has no next sample.
    own_sd : bool, default False
        Recompute the standard deviation for each series of block means and each window in the
        result, instead of using that of the whole series.

    Returns
    -------
    xarray.Dataset
        SampEn in nats. The dimension ``rules`` has the labels "ours", for this library's
        conventions, and "chosen".

        - ``by_scale`` (rules, scale): SampEn of the means of blocks of 1 to 6 samples, as in
          multiscale entropy. Scale 1 is the series itself.
        - ``by_window`` (rules, window): SampEn of each sixth of the series.

    See Also
    --------
    sampen : Sample entropy.
    multiscale_entropy : Sample entropy of the coarse-grained series.
    """
    values = as_single_numeric(x, "raise").values[0]
    m = checks.integer("m", m, 0)
    if len(values) < SCALE_COUNT * (m + 2):
        raise ValueError(
            f"`x` is too short for this comparison. Pass at least {SCALE_COUNT * (m + 2)} samples."
        )
    tolerance = (float(sampen(values, m, r, r_sd=r_sd)["r"]), r is None)
    flags: Any = (strict, ddof_one, all_templates, own_sd)
    chosen = {
        name: checks.boolean(name, enabled) for name, enabled in zip(SWITCHES, flags, strict=True)
    }
    scales = list(range(1, SCALE_COUNT + 1))
    segments_by_dim = {
        "scale": [
            values[: len(values) // scale * scale].reshape(-1, scale).mean(axis=1)
            for scale in scales
        ],
        "window": np.array_split(values, WINDOW_COUNT),
    }
    rules = (dict.fromkeys(SWITCHES, False), chosen)
    variables = {
        f"by_{dim}": (
            ("rules", dim),
            [
                [
                    _sampen_with_switches(segment, values, m, tolerance, switches)
                    for segment in segments
                ]
                for switches in rules
            ],
            NATS,
        )
        for dim, segments in segments_by_dim.items()
    }
    coords = {
        "rules": ["ours", "chosen"],
        "scale": scales,
        "window": list(range(1, WINDOW_COUNT + 1)),
    }
    return xr.Dataset(
        variables,
        coords,
        provenance_attrs(x, **{name: int(enabled) for name, enabled in chosen.items()}),
    )
