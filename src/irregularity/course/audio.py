"""An audio player that lets a student hear RR intervals as heartbeats."""

from __future__ import annotations

import base64
import html
import io
import wave
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from irregularity.runtime import checks
from irregularity.runtime.arrays import FloatArray
from irregularity.signals.electrocardiogram import beat_times

if TYPE_CHECKING:
    from IPython.display import HTML

# At one byte for each sample, these keep a clip under 55 kB in base64. Chrome needs 3,000 Hz.
SAMPLING_RATE = 4000
MAX_DURATION = 10.0  # seconds
LEAD_IN = 0.25  # seconds of silence, because some speakers take a moment to wake
BEAT_DURATION = 0.45  # seconds from the start of a beat's first sound to the end of its second


def _thump(times: FloatArray, hertz: float, rise: float) -> FloatArray:
    """Return a sound that starts at time 0, is loudest after ``rise`` seconds, and dies away."""
    elapsed = np.maximum(times, 0)
    envelope = elapsed / rise * np.exp(1 - elapsed / rise)
    phase = 2 * np.pi * hertz * elapsed
    # A laptop's speakers cannot play the fundamental, so it needs strong harmonics.
    return envelope * (np.sin(phase) + 0.8 * np.sin(2 * phase) + 0.5 * np.sin(3 * phase))


def _heart_sounds(beats: FloatArray) -> FloatArray:
    """Return the sound of the beats that fit in one clip, scaled to lie between -1 and 1."""
    onsets = LEAD_IN + beats[LEAD_IN + beats + BEAT_DURATION <= MAX_DURATION]
    times = np.arange(int(SAMPLING_RATE * (onsets[-1] + BEAT_DURATION))) / SAMPLING_RATE
    # The second sound comes sooner when the next beat does, so that they stay in order.
    systoles = np.minimum(0.3, 0.55 * np.diff(onsets, append=np.inf))
    sound = np.zeros(len(times))
    for onset, systole in zip(onsets, systoles, strict=True):
        sound += _thump(times - onset, 110, 0.014)
        sound += 0.3 * _thump(times - onset - systole, 150, 0.009)
    return sound / np.abs(sound).max()


def _to_wav(sound: FloatArray) -> bytes:
    """Encode a sound as a mono WAV file with 8 bits for each sample."""
    buffer = io.BytesIO()
    with wave.open(buffer, "wb") as file:
        file.setnchannels(1)
        file.setsampwidth(1)
        file.setframerate(SAMPLING_RATE)
        file.writeframes(np.rint(128 + 120 * sound).astype(np.uint8).tobytes())
    return buffer.getvalue()


@checks.explain_keywords
def heartbeat_audio(rr: ArrayLike, label: str = "Heartbeats") -> HTML:
    """Return an audio player for the first ten seconds of a series of RR intervals.

    Each beat is a synthesised "lub-dub", whose louder first sound starts at the time of the beat.
    All beats sound alike, so only their timing comes from the data.

    Parameters
    ----------
    rr : array_like, pandas.Series or xarray.DataArray
        RR intervals in ms, with no missing values.
    label : str, default "Heartbeats"
        The name of the clip, which is shown above the player and is read out by screen readers.

    Returns
    -------
    IPython.display.HTML
        The player, for a cell to display. It contains the sound, in less than 60 kB, so it also
        works on a page that has no kernel. It is silent until its play button is pressed.

    See Also
    --------
    irregularity.signals.holter : Simulate the RR intervals of several heart rhythms.
    irregularity.explorers.rr_intervals : Show those rhythms on an electrocardiogram.

    Examples
    --------
    >>> player = heartbeat_audio([510, 1190] * 6, "Bigeminy")
    >>> len(player.data) < 60_000
    True
    """
    from IPython.display import HTML

    if not isinstance(label, str) or not label.strip():
        raise ValueError(f"`label` must be text that names the clip, but it is {label!r}.")
    encoded = base64.b64encode(_to_wav(_heart_sounds(beat_times(rr)))).decode("ascii")
    source = "simulated RR intervals" if "simulated" in getattr(rr, "attrs", {}) else "RR intervals"
    description = html.escape(f"{label} (sound synthesised from {source})")
    return HTML(
        f'<div class="tex2jax_ignore mathjax_ignore"><div>{description}</div>'
        f'<audio controls aria-label="{description}" style="max-width:100%" '
        f'src="data:audio/wav;base64,{encoded}"></audio></div>'
    )
