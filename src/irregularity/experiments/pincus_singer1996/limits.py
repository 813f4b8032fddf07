"""The limit laws for ApEn in Pincus's talk, simulated with coin tosses."""

from __future__ import annotations

import math

import numpy as np
import xarray as xr

from irregularity.binary.entropy import apen_of_rows
from irregularity.experiments.labels import NATS, simulation_attrs
from irregularity.runtime import checks, progress
from irregularity.runtime.docstrings import fill_docstring
from irregularity.runtime.reliability import deliberate_settings

LENGTHS = (128, 1024, 8192)


@deliberate_settings
@checks.explain_keywords
@fill_docstring()
def limit_laws(
    chance: float = 0.5, m: int = 1, *, replicates: int = 1000, seed: int = 0
) -> xr.Dataset:
    """Simulate the limiting distribution of approximate entropy (ApEn) for independent bits.

    This illustrates two results in Pincus's talk "Randomness and serial irregularity". For long
    strings, suitably scaled ApEn has a χ² distribution if 0 and 1 are equally probable, and a
    normal distribution otherwise.

    Parameters
    ----------
    chance : float, default 0.5
        The probability p that a bit is 1, from 0.01 to 0.99.
    m : int, default 1
        Embedding dimension (block length), from 0 to 6.
    replicates : int, default 1000
        Number of simulated strings, from 2 to 10,000.
    %(seed)s

    Returns
    -------
    xarray.Dataset
        Every variable has the dimensions (N, replicate), and uses the first 128, 1,024 or 8,192
        bits of each string.

        - ``apen``: ApEn in nats.
        - ``wrapped``: ApEn of the string with its ends joined into a ring.
        - ``scaled``: the wrapped ApEn, centred and scaled as in the Notes.

    See Also
    --------
    binary.nist_test : The test of randomness that uses the χ² limit.

    Notes
    -----
    With q = 1 - p and the entropy of one bit, H = -p ln p - q ln q, the scaled value and its
    limiting distribution are::

        2 N (ln 2 - wrapped)                       χ² with 2^m degrees of freedom, if p = 1/2
        √N (wrapped - H) / (√(p q) |ln(p / q)|)    standard normal, otherwise

    The limit cannot be normal for a fair coin, because ApEn then tends to its maximum.

    References
    ----------
    Pincus, "Randomness and serial irregularity", slides of a talk.
    """
    p = checks.between("chance", chance, 0.01, 0.99)
    m = checks.integer_between("m", m, 0, 6)
    shape = (checks.integer_between("replicates", replicates, 2, 10_000), LENGTHS[-1])
    bits = (checks.random_generator(seed).random(shape, np.float32) < p).astype(np.uint8)
    by_length = progress.map_with_progress(
        LENGTHS,
        lambda n: [apen_of_rows(bits[:, :n], m, 2, form) for form in ("definition", "wrapped")],
    )
    unwrapped, wrapped = np.swapaxes(by_length, 0, 1)
    n = np.array(LENGTHS)[:, None]
    q = 1 - p
    dims = ("N", "replicate")
    excess = wrapped + p * math.log(p) + q * math.log(q)
    scaled = -2 * n * excess if p == q else excess * np.sqrt(n / (p * q)) / abs(math.log(p / q))
    return xr.Dataset(
        {
            "apen": (dims, unwrapped, NATS),
            "wrapped": (dims, wrapped, NATS),
            "scaled": (dims, scaled),
        },
        {"N": list(LENGTHS), "m": m},
        simulation_attrs(f"{len(bits):,} strings", seed, chance=p),
    )
