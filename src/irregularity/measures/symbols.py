"""Turning numbers into symbols."""

from statistics import NormalDist

import numpy as np

from irregularity.measures.tolerance import standard_deviation
from irregularity.runtime.arrays import Floats


def sax(values: Floats, letters: int) -> Floats:
    """Code a series by SAX: z-score it, then cut at equally likely normal quantiles.

    Samples are not averaged. One that lies on a cut takes the letter above, a missing one
    stays missing, and a constant series is all one letter.
    """
    present = ~np.isnan(values)
    codes = np.full(len(values), np.nan)
    if present.any():
        known = values[present]
        spread = float(standard_deviation(known)) or 1.0
        cuts = [NormalDist().inv_cdf(i / letters) for i in range(1, letters)]
        codes[present] = np.searchsorted(cuts, (known - known.mean()) / spread, side="right")
    return codes
