"""ApEn of coding and non-coding DNA."""

from __future__ import annotations

import numpy as np
import xarray as xr

from irregularity import datasets
from irregularity.experiments.applications.groups import collection_attrs, records_dataset
from irregularity.experiments.parameter_docs import MEASURE_SETTINGS, SHUFFLE_SEED
from irregularity.measures.apen import apen
from irregularity.runtime import checks
from irregularity.runtime.docstrings import fill_docstring
from irregularity.runtime.reliability import deliberate_settings


@fill_docstring(SHUFFLE_SEED)
def dna_pieces(
    length: int = 300, *, shuffled: bool = False, simulated: bool = False, seed: int = 0
) -> xr.DataArray:
    """Split a chloroplast genome into pieces that are entirely protein-coding or non-coding.

    Parameters
    ----------
    length : int, default 300
        Number of bases in a piece, from 50 to 1,000.
    shuffled : bool, default False
        Shuffle the bases of each piece, which preserves its composition and destroys its order.
    %(simulated)s
    %(seed)s

    Returns
    -------
    xarray.DataArray
        The bases as letters, with the dimensions (record, time). ``record`` is the position of a
        piece's first base, counted from 0, and the coordinate ``group`` is "protein" or
        "non-coding". The pieces are not fully independent, because some are adjacent and the genome
        contains a long stretch twice, once on each strand (an inverted repeat).

    Raises
    ------
    irregularity.datasets.UnavailableError
        If a recording is not on disk and cannot be downloaded.

    See Also
    --------
    dna_entropies, datasets.chloroplast
    """
    length = checks.integer_between("length", length, 50, 1000)
    genome = datasets.chloroplast(simulated=simulated, seed=seed)
    usable = len(genome) // length * length
    bases, region = (
        array.values[:usable].reshape(-1, length) for array in (genome, genome["region"])
    )
    selected = np.flatnonzero((region == region[:, :1]).all(axis=1) & (region[:, 0] != "RNA"))
    letters = bases[selected]
    if checks.boolean("shuffled", shuffled):
        letters = checks.random_generator(seed).permuted(letters, axis=1)
    coords = {"record": selected * length, "group": ("record", region[selected, 0])}
    attrs = collection_attrs(genome, shuffled=int(shuffled))
    return xr.DataArray(letters, coords, ("record", "time"), "base", attrs)


@deliberate_settings
@fill_docstring(MEASURE_SETTINGS)
def dna_entropies(pieces: xr.DataArray, m: int = 1) -> xr.Dataset:
    """Compute approximate entropy (ApEn) and the base composition of each piece of DNA.

    Non-coding DNA is an application that Pincus and Singer (1996) and Pincus's talk "Randomness and
    serial irregularity" propose.

    Parameters
    ----------
    pieces : xarray.DataArray
        The pieces of DNA, as returned by `dna_pieces`.
    %(m)s

    Returns
    -------
    xarray.Dataset
        There is one ``record`` for each piece, with its ``group``. The last two variables ignore
        the order of the bases.

        - ``apen`` (record): ApEn in nats. It approaches ln 4 for independent, equally probable
          bases.
        - ``composition`` (record): ApEn with m = 0, which is the entropy of the base frequencies.
        - ``at_share`` (record): the fraction of the bases that are A or T.

    See Also
    --------
    contrast, dna_pieces

    References
    ----------
    Pincus and Singer (1996), PNAS 93, 2083.
    https://doi.org/10.1073/pnas.93.5.2083

    Pincus, "Randomness and serial irregularity", slides of a talk.
    """
    if not isinstance(pieces, xr.DataArray) or "group" not in pieces.coords:
        raise ValueError("`pieces` has no groups. Pass the result of dna_pieces().")
    values = {
        "apen": apen(pieces, checks.integer("m", m, 0), dim="time"),
        "composition": apen(pieces, 0, dim="time"),
        "at_share": ((pieces.values == "A") | (pieces.values == "T")).mean(axis=1),
    }
    coords = {name: pieces[name].values for name in ("record", "group")}
    return records_dataset(
        values, coords, collection_attrs(pieces, m=m, shuffled=pieces.attrs.get("shuffled", 0))
    )
