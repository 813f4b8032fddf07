"""Sections I and IV: a Markov source whose structure is invisible in pairs of letters."""

from __future__ import annotations

import numpy as np
import xarray as xr

from irregularity import signals
from irregularity.experiments.labels import BITS, simulation_attrs
from irregularity.measures.transition_entropy import markov_entropy, transition_entropy
from irregularity.runtime import checks
from irregularity.runtime.arrays import FloatArray
from irregularity.runtime.docstrings import fill_docstring
from irregularity.runtime.reliability import deliberate_settings

LAGS = range(1, 9)
MAX_ORDER = 4


def four_letter_matrix(d: float) -> FloatArray:
    """Return the transition matrix of the four-letter Markov source in section I of Jones (2008).

    The source emits the letters A to D at random, with probabilities that depend on the two
    previous letters.

    Parameters
    ----------
    d : float
        Strength of the source's structure, from 0 (independent letters) to 0.25.

    Returns
    -------
    numpy.ndarray
        Probabilities of shape (16, 4). The rows are the two previous letters (AA, AB, …, DD), and
        the columns are the next letter (A to D). After AA or BB, C has the probability 1/4 + d and
        D has 1/4 - d. After AB or BA, the two are exchanged. Every other entry is 1/4.

    See Also
    --------
    four_letter_source : Simulate and analyse the source.

    References
    ----------
    Jones (2008), Phys. Rev. Lett. 100, 208702.
    https://doi.org/10.1103/PhysRevLett.100.208702
    """
    matrix = np.full((4, 4, 4), 0.25)
    matrix[:2, :2, 2:] += checks.between("d", d, 0, 0.25) * np.multiply.outer(
        [[1, -1], [-1, 1]], [1, -1]
    )
    return matrix.reshape(16, 4)


def _closed_form(d: FloatArray) -> FloatArray:
    """Return the paper's formula for rH(2‖1), in bits."""
    raised = 0.25 + d
    lowered = 0.25 - d
    return np.asarray(np.log2(2 * raised**raised * lowered**lowered) / 4)


@deliberate_settings
@checks.explain_keywords
@fill_docstring()
def four_letter_source(d: float = 0.2, n: int = 50_000, seed: int = 0) -> xr.Dataset:
    """Simulate the four-letter source of Jones (2008), whose structure pairwise statistics miss.

    This reproduces sections I and IV of Jones (2008). The mutual information of two letters is 0 at
    every lag, but the relative transition entropy rH reveals the structure at order m = 2.
    rH(m‖m-1) is the information about the next letter that is gained by knowing m previous letters
    instead of m - 1.

    Parameters
    ----------
    d : float, default 0.2
        Strength of the source's structure, from 0 (independent letters) to 0.25.
    n : int, default 50000
        Number of letters to simulate, at least 100.
    %(seed)s

    Returns
    -------
    xarray.Dataset
        All variables are in bits. The attribute ``opening`` holds the first 48 letters.

        - ``information`` (lag): the mutual information of two letters that are 1 to 8 places apart.
        - ``rH`` (m): rH(m‖m-1) of the simulated string.
        - ``exact`` (m): the same quantity, computed from the transition matrix.
        - ``closed_form``: the paper's formula for rH(2‖1) at this `d`.
        - ``curve`` (every_d): that formula for d from 0 to 0.25.

    See Also
    --------
    four_letter_matrix, transition_entropy, markov_entropy

    Notes
    -----
    With Λ± = 1/4 ± d, the formula is ``rH(2‖1) = log2(2 Λ+^Λ+ Λ-^Λ-) / 4``.

    References
    ----------
    Jones (2008), Phys. Rev. Lett. 100, 208702.
    https://doi.org/10.1103/PhysRevLett.100.208702
    """
    matrix = four_letter_matrix(d)
    string = signals.markov_chain(checks.integer("n", n, 100), matrix, seed).values

    def mutual_information(lag: int) -> float:
        pair_counts = np.bincount(4 * string[:-lag] + string[lag:], minlength=16)
        joint = pair_counts.reshape(4, 4) / (n - lag)
        independent = np.outer(joint.sum(axis=1), joint.sum(axis=0))
        return float((joint[joint > 0] * np.log2(joint[joint > 0] / independent[joint > 0])).sum())

    d_grid = np.linspace(0, 0.25, 51)
    return xr.Dataset(
        {
            "information": ("lag", [mutual_information(lag) for lag in LAGS], BITS),
            "rH": transition_entropy(string, MAX_ORDER)["rH"],
            "exact": markov_entropy(matrix, MAX_ORDER)["rH"],
            "closed_form": ((), _closed_form(np.array(d, float)), BITS),
            "curve": ("every_d", _closed_form(d_grid), BITS),
        },
        {"lag": list(LAGS), "every_d": d_grid, "d": d},
        simulation_attrs(
            f"{n:,} letters", seed, opening="".join("ABCD"[code] for code in string[:48])
        ),
    )
