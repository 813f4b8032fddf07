"""A recording fed through `ControlEntropyStream`, as if it were arriving live."""

from __future__ import annotations

import numpy as np
import xarray as xr

from irregularity.experiments.bollt2009.traces import dataset_with_signal
from irregularity.experiments.labels import NATS
from irregularity.experiments.parameter_docs import CONTROL_ENTROPY_PARAMETERS
from irregularity.measures.stream import ControlEntropyStream
from irregularity.runtime import checks
from irregularity.runtime.docstrings import fill_docstring
from irregularity.runtime.reliability import deliberate_settings
from irregularity.series.cleaning import mark_gaps
from irregularity.series.intake import SeriesLike


class Player:
    """Replay one recording, and keep the stream so that a later call feeds only new samples."""

    def __init__(self, marked: xr.DataArray, calibration: int) -> None:
        self._x = marked
        self._calibration = calibration
        self._settings: tuple[int, int] | None = None

    def play(self, stop: int, window: int, symbols: int) -> xr.Dataset:
        """Return the same Dataset as `replay`, for the first `stop` samples."""
        x = self._x[:stop]
        calibration = self._calibration
        if self._settings != (window, symbols):
            self._stream = ControlEntropyStream(
                window, symbols=symbols, calibration=x.values[:calibration], nan_policy="omit"
            )
            self._settings = (window, symbols)
            self._entropy = np.empty(0)
        self._entropy = np.append(self._entropy, self._stream.feed(x.values[len(self._entropy) :]))
        entropy = {"control_entropy": ("sample", self._entropy[:stop].copy(), NATS)}
        return dataset_with_signal(x, entropy, window=window, calibration=calibration)


@deliberate_settings
@checks.explain_keywords
@fill_docstring(CONTROL_ENTROPY_PARAMETERS)
def replay(
    x: SeriesLike, stop: int, window: int = 200, *, symbols: int = 8, calibration: int = 300
) -> xr.Dataset:
    """Compute control entropy from the start of a recording, as if it were arriving live.

    This illustrates the continuous monitoring that Bollt et al. (2009) propose. It reproduces no
    figure. Control entropy is the sample entropy of the increments, which are the differences
    between successive samples.

    Parameters
    ----------
    %(x)s
    stop : int
        Number of samples that have arrived so far, at least `calibration`.
    window : int, default 200
        Number of increments in the sliding window, which ends at the newest sample.
    %(symbols)s
    calibration : int, default 300
        Number of initial samples that set the bins by which increments are converted to symbols, at
        least 3. The bins are equally probable under a normal distribution fitted to the increments
        of those samples.

    Returns
    -------
    xarray.Dataset
        Both variables cover the first `stop` samples.

        - ``signal`` (sample): the series, with a NaN inserted at each jump in time. Its times are
          the coordinate ``sample_time``.
        - ``control_entropy`` (sample): the control entropy of the window that ends at each sample,
          in nats.

        The attributes ``missing``, ``removed`` and ``time_jumps`` count the missing samples, the
        samples masked as artefacts, and the jumps in time.

    See Also
    --------
    ControlEntropyStream : The streaming computation that this function uses.
    track : Control entropy of the whole recording at once.

    References
    ----------
    Bollt, Skufca and McGregor (2009), Math. Biosci. Eng. 6, 1.
    https://doi.org/10.3934/mbe.2009.6.1
    """
    calibration = checks.integer("calibration", calibration, 3)
    stop = checks.integer("stop", stop, calibration)
    return Player(mark_gaps(x), calibration).play(stop, window, symbols)
