"""Section VII and Fig. 1: heartbeats as a string of ∅ (no beat), N (normal), V (ventricular)."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from irregularity.engine.windows import Windows
from irregularity.experiments.labels import BITS, SECONDS, provenance_attrs
from irregularity.experiments.parameter_docs import BEAT_PARAMETERS
from irregularity.kernels.contexts import block_ids, first_and_count, sparse_block_ids
from irregularity.kernels.request import Grid
from irregularity.measures.transition_entropy import (
    entropies_from_blocks,
    entropies_in_windows,
    entropies_of_string,
)
from irregularity.runtime import checks
from irregularity.runtime.arrays import BoolArray, FloatArray, IntArray
from irregularity.runtime.docstrings import fill_docstring
from irregularity.runtime.reliability import deliberate_settings
from irregularity.series.coarsening import coarsen_symbols
from irregularity.series.letters import SymbolString

LETTERS = ["∅", "N", "V"]
VENTRICULAR = ["V", "r", "E"]
MAX_BINS = 30_000_000
# The offset keeps the edges between the 4 ms steps of a 250 Hz record.
INTERVAL_EDGES = np.arange(0, 2.01, 0.032) + 0.002


class _BinnedBeats(NamedTuple):
    times: FloatArray
    ventricular: BoolArray
    bins: IntArray  # The indices of the bins that contain a beat, in increasing order.
    codes: IntArray  # The letter code of each of those bins.
    attrs: dict[str, object]


def _bin_beats(beats: xr.DataArray, tau: float) -> _BinnedBeats:
    tau = checks.between("tau", tau, 0.001, 10)
    labels = beats.coords.get("label", beats) if isinstance(beats, xr.DataArray) else None
    if labels is None or labels.dtype.kind not in "UO" or "time" not in labels.coords:
        raise ValueError(
            "`beats` must be a DataArray of beat labels over time. Pass the result of "
            "ir.datasets.beats or ir.signals.holter."
        )
    times = labels["time"].values.astype(float)
    names = labels.values
    if len(times) < 2 or not (np.diff(times) >= 0).all() or np.ptp(times) / tau > MAX_BINS:
        raise ValueError(
            "`beats` needs at least two times, in seconds and in increasing order, that span at "
            f"most {MAX_BINS:,} bins. Check the times, or pass a larger `tau`."
        )
    ventricular = np.isin(names, VENTRICULAR)
    bins = np.floor(times / tau + 1e-6).astype(np.int64)  # A beat on an edge starts a new bin.
    first_in_bin = np.flatnonzero(np.diff(bins, prepend=bins[0] - 1))
    attrs = provenance_attrs(
        beats,
        tau=tau,
        beats=len(times),
        ventricular=int(ventricular.sum()),
        relabelled=int((~ventricular & (names != "N")).sum()),
        merged=len(times) - len(first_in_bin),
        start=bins[0] * tau,
    )
    ventricular_in_bin = (
        np.maximum.reduceat(ventricular, first_in_bin) if attrs["merged"] else ventricular
    )
    codes = 1 + ventricular_in_bin.astype(np.int64)
    return _BinnedBeats(times, ventricular, bins[first_in_bin] - bins[0], codes, attrs)


def _to_string(bins: IntArray, codes: IntArray, dtype: type = np.int64) -> SymbolString:
    letters: IntArray = np.zeros(bins[-1] + 1, dtype)
    letters[bins] = codes
    return SymbolString(letters, LETTERS)


def _entropies_of_beats(
    bins: IntArray, codes: IntArray, max_order: int, min_count: int
) -> dict[str, Any]:
    """Compute `entropies_of_string` for the beats, without reading most of the empty bins.

    The block that ends at a beat determines every block up to the next beat. Beats with the same
    block and the same gap to the next beat are therefore read once, and weighted by their number.
    """
    string = _to_string(bins, codes, np.int8)
    skipped = np.searchsorted(bins, max_order)
    if not len(beat_bins := bins[skipped:]):
        # The string is too short, and this call raises the usual error for that.
        entropies_of_string(string, max_order, min_count)
    gaps = np.diff(beat_bins, append=len(string.codes))
    ids_at_beats = sparse_block_ids(bins, codes, max_order + 1, len(LETTERS))[skipped:]
    classes = pd.factorize(ids_at_beats * (gaps.max() + 1) + gaps, size_hint=1024)[0]
    first, counts = first_and_count(classes)
    starts = np.append(max_order, beat_bins[first])
    lengths = np.append(beat_bins[0] - max_order, gaps[first])
    ends = np.repeat(starts - lengths.cumsum() + lengths, lengths) + np.arange(lengths.sum())
    blocks = block_ids(string.codes, ends, max_order + 1, len(LETTERS))
    weights = np.bincount(blocks, np.repeat(np.append(1.0, counts), lengths)).astype(float)
    return entropies_from_blocks(
        string, ends[first_and_count(blocks)[0]], weights, max_order, min_count
    )


@checks.explain_keywords
@fill_docstring(BEAT_PARAMETERS)
def beat_string(beats: xr.DataArray, tau: float = 0.032) -> xr.DataArray:
    """Convert annotated heartbeats to a string with one letter for each time bin.

    This is the encoding of section VII in Jones (2008). The string starts with the bin of the first
    beat.

    Parameters
    ----------
    %(beats)s
    tau : float, default 0.032
        Width of a time bin in seconds, from 0.001 to 10.

    Returns
    -------
    xarray.DataArray
        Letters over ``bin``. "V" is a ventricular beat (annotated with the PhysioNet code V, r or
        E), "N" is *any* other beat, including a paced or supraventricular one, and "∅" is no beat.
        An unreadable stretch of the recording therefore becomes a run of "∅". Several beats in one
        bin become one letter, which is "V" if any of them is ventricular.

        The attribute ``relabelled`` counts the beats of other types that became "N", and ``merged``
        counts the beats that were lost by sharing a bin.

    See Also
    --------
    figure1 : The transition entropies of this string.

    References
    ----------
    Jones (2008), Phys. Rev. Lett. 100, 208702.
    https://doi.org/10.1103/PhysRevLett.100.208702
    """
    binned = _bin_beats(beats, tau)
    letters = np.array(LETTERS)[_to_string(binned.bins, binned.codes).codes]
    return xr.DataArray(letters, dims="bin", name="letter", attrs=binned.attrs)


def _renewal_gains(gaps: IntArray, codes: IntArray, max_order: int) -> FloatArray:
    """Return the exact rH of an infinite renewal process with these intervals.

    The intervals of such a process are independent, so only the time since the last beat (the age)
    helps to predict the next letter.
    """
    ages = max_order + 2
    cells = (codes - 1) * ages + gaps.clip(max=ages - 1)
    beats = np.bincount(cells, minlength=2 * ages).reshape(2, ages)[:, 1:]
    reached = beats.sum(axis=0)[::-1].cumsum()[::-1]  # The number of bins of each age, from 1.
    reached[-1] = gaps.sum() - reached[:-1].sum()  # The last entry includes all older bins.
    by_age = np.vstack([reached - beats.sum(axis=0), beats])

    def weighted_entropy(counts: IntArray) -> FloatArray:
        return np.asarray(
            (counts * np.log2(counts.sum(axis=0).clip(1) / counts.clip(1))).sum(axis=0)
        )

    older = by_age[:, ::-1].cumsum(axis=1)[:, ::-1]
    transition = np.append(0, weighted_entropy(by_age).cumsum()[:-1]) + weighted_entropy(older)
    return np.asarray(0.0 - np.diff(transition, prepend=np.nan) / gaps.sum())


def entropies_at_paper_settings(beats: xr.DataArray) -> xr.Dataset:
    """Compute panels a and b of `figure1` with the paper's settings, without the surrogates."""
    binned = _bin_beats(beats, 0.032)
    result = xr.Dataset(_entropies_of_beats(binned.bins, binned.codes, 35, 300))
    return result.assign_coords(seconds=("m", result["m"].values * 0.032, SECONDS))


@deliberate_settings
@checks.explain_keywords
@fill_docstring(BEAT_PARAMETERS)
def figure1(
    beats: xr.DataArray,
    tau: float = 0.032,
    max_order: int = 35,
    *,
    min_count: int = 300,
    seed: int = 0,
) -> xr.Dataset:
    """Reproduce panels a to d of Fig. 1 of Jones (2008): transition entropies of heartbeats.

    The record becomes a string of symbols, with one letter for each time bin: no beat, a normal
    beat or a ventricular beat. A transition entropy is the entropy of the next letter, given the
    letters before it (its context). A copy of the record with its beat-to-beat intervals shuffled
    is analysed too, to show how much of the result depends on the order of the intervals.

    Parameters
    ----------
    %(beats)s
    %(tau)s
    %(max_order)s
    %(min_count)s
    seed : int, default 0
        Seed of the shuffle.

    Returns
    -------
    xarray.Dataset
        ``m`` is the length of the context in letters, and the coordinate ``seconds`` is its
        duration. Panel a shows ``rH``, and panel b shows ``rH_max``.

        - ``rH`` (m): the relative transition entropy rH(m‖m-1) in bits, which is the information
          gained by knowing m previous letters instead of m - 1.
        - ``H``, ``tH``, ``rH_max``, ``context``, ``coverage`` (m): in turn, the entropy of the
          contexts, the entropy of the next letter given its context, the largest gain for any one
          frequent context, that context, and the fraction of the positions whose context is
          frequent. See `irregularity.transition_entropy`.
        - ``shuffled`` (m): rH after the intervals are shuffled, each together with the beat that
          ends it. ``rH - shuffled`` is due to the order of the intervals.
        - ``renewal`` (m): the value that ``shuffled`` would have for an infinitely long record.
          ``shuffled - renewal`` is the finite-sample bias.
        - ``intervals`` (kind, interval): histograms of the time from each normal (N) beat to the
          next normal beat, and from each ventricular (V) beat to the next ventricular beat (panels
          c and d).

    See Also
    --------
    beat_string, coarsened, along_time, transition_entropy

    References
    ----------
    Jones (2008), Phys. Rev. Lett. 100, 208702.
    https://doi.org/10.1103/PhysRevLett.100.208702
    """
    binned = _bin_beats(beats, tau)
    max_order = checks.integer_between("max_order", max_order, 1, 1000)
    min_count = checks.integer("min_count", min_count, 0)
    gaps = np.diff(binned.bins)
    result = _entropies_of_beats(binned.bins, binned.codes, max_order, min_count)
    order = checks.random_generator(seed).permutation(len(gaps))
    shuffled = np.append(0, gaps[order].cumsum()), binned.codes[np.append(0, order + 1)]
    masks = (~binned.ventricular, binned.ventricular)
    counts = [np.histogram(np.diff(binned.times[mask]), INTERVAL_EDGES)[0] for mask in masks]
    variables = result | {
        "shuffled": _entropies_of_beats(*shuffled, max_order, min_count)["rH"],
        "renewal": ("m", _renewal_gains(gaps, binned.codes[1:], max_order), BITS),
        "intervals": (("kind", "interval"), counts),
    }
    coords = {
        "seconds": ("m", np.arange(max_order + 1) * tau, SECONDS),
        "kind": ["N-N", "V-V"],
        "interval": ("interval", (INTERVAL_EDGES[1:] + INTERVAL_EDGES[:-1]) / 2, SECONDS),
    }
    attrs = {"letters": int(binned.bins[-1]) + 1, "min_count": min_count, "seed": seed}
    return xr.Dataset(variables, coords, binned.attrs | attrs)


@deliberate_settings
@checks.explain_keywords
@fill_docstring(BEAT_PARAMETERS)
def coarsened(
    beats: xr.DataArray,
    tau: float = 0.032,
    max_order: int = 5,
    *,
    block: int = 12,
    codebook: int = 10,
    min_count: int = 300,
) -> xr.Dataset:
    """Reproduce panel e of Fig. 1 of Jones (2008): transition entropies at a coarser time scale.

    The record becomes a string of symbols, with one letter for each time bin: no beat, a normal
    beat or a ventricular beat. Each block of that string is then replaced with one coarse letter,
    which stands for one of a small set of typical blocks (the codebook), as in
    `irregularity.coarsen`. A transition entropy is the entropy of the next coarse letter, given
    those before it (its context).

    Parameters
    ----------
    %(beats)s
    %(tau)s
    %(max_order)s
    block : int, default 12
        Number of time bins that one coarse letter replaces.
    codebook : int, default 10
        Maximum number of distinct coarse letters.
    %(min_count)s

    Returns
    -------
    xarray.Dataset
        ``m`` is the length of the context in coarse letters, and the coordinate ``seconds`` is its
        duration.

        - ``rH`` (m): the relative transition entropy rH(m‖m-1) in bits, which is the information
          gained by knowing m previous letters instead of m - 1.
        - ``H``, ``tH``, ``rH_max``, ``context``, ``coverage`` (m): in turn, the entropy of the
          contexts, the entropy of the next letter given its context, the largest gain for any one
          frequent context, that context, and the fraction of the positions whose context is
          frequent. See `irregularity.transition_entropy`.
        - ``motif`` (letter): the block that each coarse letter represents.
        - ``distortion``: the fraction of the blocks that are not in the codebook.

    See Also
    --------
    figure1, coarsen, transition_entropy

    References
    ----------
    Jones (2008), Phys. Rev. Lett. 100, 208702.
    https://doi.org/10.1103/PhysRevLett.100.208702
    """
    binned = _bin_beats(beats, tau)
    block = checks.integer("block", block, 1)
    codes, motifs, distortion = coarsen_symbols(
        _to_string(binned.bins, binned.codes), block, checks.integer("codebook", codebook, 1)
    )
    max_order = checks.integer_between("max_order", max_order, 1, 1000)
    min_count = checks.integer("min_count", min_count, 0)
    result = entropies_of_string(
        SymbolString(codes, [str(code) for code in range(len(motifs))]), max_order, min_count
    )
    result = result.assign(motif=("letter", motifs), distortion=distortion)
    seconds = ("m", result["m"].values * tau * block, SECONDS)
    return result.assign_coords(seconds=seconds).assign_attrs(
        binned.attrs, block=block, min_count=min_count
    )


@deliberate_settings
@checks.explain_keywords
@fill_docstring(BEAT_PARAMETERS)
def along_time(
    beats: xr.DataArray, tau: float = 0.064, max_order: int = 20, *, minutes: float = 30
) -> xr.Dataset:
    """Compute the transition entropies of heartbeats in a window that slides along a record.

    This extends Fig. 1a of Jones (2008), which pools the whole record. The record becomes a string
    of symbols, with one letter for each time bin: no beat, a normal beat or a ventricular beat.
    Successive windows overlap by two thirds.

    Parameters
    ----------
    %(beats)s
    %(tau)s
    %(max_order)s
    minutes : float, default 30
        Length of the window, in minutes.

    Returns
    -------
    xarray.Dataset
        Every variable is in bits, and has the dimensions (m, time). ``time`` is the centre of each
        window in seconds. ``m`` is the length of the context in letters, and the coordinate
        ``seconds`` is its duration.

        - ``H``: the entropy of the contexts.
        - ``tH``: the transition entropy, which is the entropy of the next letter given its context.
        - ``rH``: the relative transition entropy, tH(m - 1) - tH(m), which is the information
          gained from one more letter of context.

    See Also
    --------
    figure1, transition_entropy

    References
    ----------
    Jones (2008), Phys. Rev. Lett. 100, 208702.
    https://doi.org/10.1103/PhysRevLett.100.208702
    """
    binned = _bin_beats(beats, tau)
    max_order = checks.integer_between("max_order", max_order, 1, 1000)
    string = _to_string(binned.bins, binned.codes)
    size = round(60 * checks.non_negative("minutes", minutes) / tau)
    if not max_order + 3 <= size <= len(string.codes):
        raise ValueError(
            f"The window of `minutes={minutes}` is longer than the record, or too short for "
            "`max_order`. Pass a length between those limits."
        )
    step = size // 3
    grid = Grid(np.array([size]), np.array([0]), step, (len(string.codes) - size) // step + 1)
    times = binned.times[0] + (np.arange(grid.times) * step + size / 2) * tau
    result = entropies_in_windows(
        string, max_order, 0, Windows.from_grid(grid, len(string.codes))
    ).drop_vars("coverage")
    return result.assign_coords(
        time=("time", times, SECONDS | {"long_name": "time"}),
        seconds=("m", result["m"].values * tau, SECONDS),
    ).assign_attrs(binned.attrs, minutes=minutes)
