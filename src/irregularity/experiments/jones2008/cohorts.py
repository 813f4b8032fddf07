"""Section IX and Fig. 2: healthy hearts, heart failure and fibrillation, across scales."""

from __future__ import annotations

import hashlib
from collections.abc import Callable
from functools import partial

import numpy as np
import xarray as xr

from irregularity import datasets, signals
from irregularity.experiments.labels import BITS, NATS, provenance_attrs, simulation_attrs
from irregularity.measures.multiscale_entropy import multiscale_entropy
from irregularity.measures.multiscale_markov import multiscale_markov
from irregularity.runtime import checks, progress
from irregularity.runtime.docstrings import fill_docstring
from irregularity.runtime.reliability import deliberate_settings
from irregularity.series.cleaning import mask_artefacts

MIN_RR_MS = 250
MAX_RR_MS = 2000
MAX_DEVIATION = 0.2  # As a fraction of the local median.
# A record is used if it is in fibrillation for more than this fraction of its time.
MIN_AFIB_FRACTION = 0.6
NOISE_RUNS = 6
NOISE_SAMPLES = 2**16
SCALES = (1, 2, 3, 4, 6, 8, 12, 16, 20)
HOUR = 3600  # In seconds.
# A record's cohort, its name, and a function that loads it.
Member = tuple[str, str, Callable[[], xr.DataArray]]
# A notebook or a report computes the figure twice, and each member's results are small.
_result_cache: dict[tuple[bytes, int, int], tuple[np.ndarray, np.ndarray]] = {}


@deliberate_settings
@checks.explain_keywords
def cleaned(rr: xr.DataArray, *, fibrillation: bool = False) -> xr.DataArray:
    """Remove ectopic and implausible RR intervals, and subtract each hour's linear trend.

    This is the preprocessing for Fig. 2 of Jones (2008). An RR interval is the time between two
    successive heartbeats, and an ectopic beat is one that starts outside the heart's normal
    pacemaker.

    Parameters
    ----------
    rr : xarray.DataArray
        RR intervals in ms with the coordinates ``time``, ``label`` and ``rhythm``, as returned by
        `irregularity.datasets.rr` or `irregularity.signals.holter`.
    fibrillation : bool, default False
        Keep only the intervals that are annotated as atrial fibrillation.

    Returns
    -------
    xarray.DataArray
        The remaining intervals minus their trend, in ms. They are concatenated without gaps, as in
        the paper. The attribute ``kept`` is the fraction of the intervals that remain.

    See Also
    --------
    mask_artefacts : Mask artefacts in any series, and keep the gaps.

    Notes
    -----
    An interval is kept if both of its beats are labelled N (normal) and it lasts 250 to 2,000 ms.
    Unless `fibrillation` is True, it must also be within 20% of the median of the 41 intervals
    around it.

    References
    ----------
    Jones (2008), Phys. Rev. Lett. 100, 208702.
    https://doi.org/10.1103/PhysRevLett.100.208702
    """
    if not isinstance(rr, xr.DataArray) or not {"label", "rhythm", "time"} <= set(rr.coords):
        raise ValueError(
            "`rr` must have the coordinates 'time', 'label' and 'rhythm'. Pass the result of "
            "ir.datasets.rr."
        )
    normal = rr["label"].values == "N"
    eligible = normal & np.append(True, normal[:-1])
    if checks.boolean("fibrillation", fibrillation):
        eligible &= rr["rhythm"].values == "AFIB"
    plausible = mask_artefacts(
        np.where(eligible, rr.values, np.nan),
        MIN_RR_MS,
        MAX_RR_MS,
        stray=None if fibrillation else MAX_DEVIATION,
    )
    is_valid = np.isfinite(plausible.values)
    values = rr.values[is_valid].astype(float)
    times = rr["time"].values[is_valid]
    for hour in np.split(np.arange(len(times)), np.flatnonzero(np.diff(times // HOUR)) + 1):
        if len(hour):
            t = times[hour] - times[hour].mean()
            y = values[hour] - values[hour].mean()
            values[hour] = y - t * (t * y).sum() / ((t * t).sum() or 1)
    attrs = provenance_attrs(
        rr, long_name="RR interval less its trend", units="ms", kept=float(is_valid.mean())
    )
    return xr.DataArray(values, {"time": ("time", times, rr["time"].attrs)}, "time", "rr", attrs)


def _is_mostly_fibrillating(record: str) -> bool:
    episodes = datasets.rhythms("afdb", record)
    seconds = (episodes["stop"] - episodes["start"]).values
    return bool(
        seconds[episodes["rhythm"].values == "AFIB"].sum() > MIN_AFIB_FRACTION * seconds.sum()
    )


def _recorded_members() -> list[Member]:
    def load(database: str, record: str) -> xr.DataArray:
        return cleaned(datasets.rr(database, record), fibrillation=database == "afdb")

    groups = {"healthy": "nsrdb", "heart failure": "chfdb", "fibrillation": "afdb"}
    candidates = datasets.records("afdb")
    is_fibrillating = dict(
        zip(
            candidates, progress.map_with_progress(candidates, _is_mostly_fibrillating), strict=True
        )
    )
    return [
        (group, f"{database} {record}", partial(load, database, record))
        for group, database in groups.items()
        for record in datasets.records(database)
        if database != "afdb" or is_fibrillating[record]
    ]


def _simulated_members(seeds: list[int]) -> list[Member]:
    def make(rhythm: str, ectopic: float, seed: int) -> xr.DataArray:
        record = signals.holter([(rhythm, 4 * HOUR)], ectopic=ectopic, seed=seed)
        return cleaned(record, fibrillation=rhythm == "AFIB")

    groups = {
        "sinus rhythm": ("N", 0.0),
        "ectopic beats": ("N", 0.15),
        "fibrillation": ("AFIB", 0.0),
    }
    return [
        (group, f"{group} {number}", partial(make, *settings, seed))
        for group, settings in groups.items()
        for number, seed in enumerate(seeds)
    ]


@deliberate_settings
@checks.explain_keywords
@fill_docstring()
def figure2(*, codebook: int = 10, simulated: bool = False, seed: int = 0) -> xr.Dataset:
    """Reproduce Fig. 2 of Jones (2008): the predictability of heart rate at five time scales.

    The intervals between heartbeats (RR intervals) are cut into blocks, and each block is replaced
    with the symbol of the nearest of a few typical blocks. The figure shows rH(1‖0), the
    information that one symbol carries about the next, for healthy hearts, heart failure, atrial
    fibrillation and 1/f noise. Multiscale entropy, which is the sample entropy of the means of
    blocks of ``scale`` intervals, is computed for comparison.

    Parameters
    ----------
    codebook : int, default 10
        Maximum number of symbols into which blocks of RR intervals are quantised at each level.
    simulated : bool, default False
        Use simulated heartbeats in place of the recordings. The result is then labelled as
        simulated, and does not reproduce the figure.
    %(seed)s

    Returns
    -------
    xarray.Dataset
        A ``member`` is one record, and the coordinate ``group`` names its cohort. At each
        ``level``, a symbol represents ``2**level`` intervals.

        - ``rH`` (member, level): rH(1‖0) in bits.
        - ``multiscale_entropy`` (member, scale): multiscale entropy in nats, with m = 2 and a
          tolerance of 0.15 standard deviations.
        - ``kept`` (member): the fraction of the intervals that remain after `cleaned`.
        - ``rH_mean``, ``rH_error`` (cohort, level): each cohort's mean and its standard error.
        - ``multiscale_entropy_mean``, ``multiscale_entropy_error`` (cohort, scale): the same for
          multiscale entropy.

    Raises
    ------
    irregularity.datasets.UnavailableError
        If a recording is not on disk and cannot be downloaded.

    See Also
    --------
    multiscale_markov, multiscale_entropy, cleaned

    Notes
    -----
    The healthy and heart failure cohorts are the whole of the PhysioNet databases "nsrdb" and
    "chfdb". The paper's fibrillation data are not public. That cohort is therefore made of the
    fibrillating stretches of those "afdb" records that are in fibrillation for more than 60% of the
    time. The 1/f noise is simulated.

    References
    ----------
    Jones (2008), Phys. Rev. Lett. 100, 208702.
    https://doi.org/10.1103/PhysRevLett.100.208702
    """
    seeds = checks.spawn_seeds(seed, NOISE_RUNS)
    simulated = checks.boolean("simulated", simulated)

    def measure(member: Member) -> tuple[np.ndarray, np.ndarray, float]:
        _, _, load = member
        x = load()
        key = (hashlib.sha256(x.values.tobytes()).digest(), codebook, seed)
        if key not in _result_cache:
            gains = multiscale_markov(x, codebook=codebook, seed=seed)["rH"].sel(m=1).values
            _result_cache[key] = gains, multiscale_entropy(x, SCALES, r_sd=0.15).values
        return *_result_cache[key], x.attrs.get("kept", 1.0)

    with progress.steps(2) as advance:
        members = _simulated_members(seeds) if simulated else _recorded_members()
        advance()
        members += [
            (
                "1/f noise",
                f"1/f noise {i}",
                partial(signals.noise, NOISE_SAMPLES, "pink", noise_seed),
            )
            for i, noise_seed in enumerate(seeds)
        ]
        results = progress.map_with_progress(members, measure)
        gains, entropies, retained_fractions = map(np.array, zip(*results, strict=True))
        advance()
    groups = np.array([group for group, _, _ in members])
    cohorts = list(dict.fromkeys(groups.tolist()))  # Unique, in order of appearance.
    variables: dict[str, tuple] = {"kept": ("member", retained_fractions)}
    for name, dim, values, units in (
        ("rH", "level", gains, BITS),
        ("multiscale_entropy", "scale", entropies, NATS),
    ):
        by_cohort = [values[groups == cohort] for cohort in cohorts]
        variables[name] = (("member", dim), values, units)
        variables[f"{name}_mean"] = (
            ("cohort", dim),
            [rows.mean(axis=0) for rows in by_cohort],
            units,
        )
        errors = [rows.std(axis=0, ddof=1) / np.sqrt(len(rows)) for rows in by_cohort]
        variables[f"{name}_error"] = (("cohort", dim), errors, units)
    credit = " ".join(datasets.credit(name) for name in ("nsrdb", "chfdb", "afdb"))
    return xr.Dataset(
        variables,
        {
            "member": [name for _, name, _ in members],
            "group": ("member", groups),
            "cohort": cohorts,
            "level": np.arange(gains.shape[1]),
            "scale": list(SCALES),
        },
        simulation_attrs("toy hearts", seed) if simulated else {"credit": credit, "seed": seed},
    )
