"""A recording replayed through the stream."""

import numpy as np
import xarray as xr

from irregularity.experiments.bollt2009.traces import with_signal
from irregularity.experiments.labels import NATS
from irregularity.measures.cleaning import mark_gaps
from irregularity.measures.series import SeriesLike
from irregularity.measures.stream import ControlEntropyStream
from irregularity.runtime import checks
from irregularity.runtime.arrays import Floats


class _Player:
    """Keeps the last replay's stream, so that going further feeds only the new samples."""

    def __init__(self) -> None:
        self._state: list[tuple[tuple[int, ...], Floats, ControlEntropyStream, Floats]] = []

    def play(self, values: Floats, window: int, symbols: int, calibration: int) -> Floats:
        key = (window, symbols, calibration)
        try:
            old_key, fed, stream, entropy = self._state.pop()  # no other thread can now hold it
        except IndexError:
            old_key, fed = (), values
        if old_key != key or not np.array_equal(fed, values[: len(fed)], equal_nan=True):
            fed, entropy = values[:0], values[:0]
            stream = ControlEntropyStream(
                window, symbols=symbols, calibration=values[:calibration], nan_policy="omit"
            )
        entropy = np.append(entropy, stream.feed(values[len(fed) :]))
        self._state[:] = [(key, values.copy(), stream, entropy)]
        return entropy.copy()


_PLAYER = _Player()


@checks.explain_keywords
def replay(
    x: SeriesLike, stop: int, window: int = 200, *, symbols: int = 8, calibration: int = 300
) -> xr.Dataset:
    """Feed the start of a recording through `irregularity.ControlEntropyStream`.

    Parameters
    ----------
    x : series
    stop : int
        The samples that have arrived, ``calibration`` or more.
    window, symbols
        As in the stream.
    calibration : int, default 300
        This many first samples fix the SAX partition.

    Returns
    -------
    xarray.Dataset
        As `track`, with ``signal`` and ``control_entropy`` up to ``stop``.
    """
    calibration = checks.whole_number("calibration", calibration, 3)
    x = mark_gaps(x)[: checks.whole_number("stop", stop, calibration)]
    entropy = _PLAYER.play(x.values, window, symbols, calibration)
    return with_signal(
        x, {"control_entropy": ("sample", entropy, NATS)}, window=window, calibration=calibration
    )
