"""Loaders for public recordings of the heart, exercise, EEG, a hormone, mood and DNA.

Each file is looked for first in the folder that the environment variable ``IRREGULARITY_DATA``
names, and then in the user's cache. If it is in neither, it is downloaded and verified against its
SHA-256 checksum. ``IRREGULARITY_OFFLINE=1`` disables downloads. Every recording has a citation in
its attribute ``credit``. Please cite it.
"""

from irregularity.datasets.applications import (
    acceleration,
    chloroplast,
    eeg,
    fetal_heart,
    heart_and_breathing,
    luteinizing_hormone,
    mood,
)
from irregularity.datasets.cycling import cycling_power, exercise_test, indoor_ride
from irregularity.datasets.fetch import UnavailableError
from irregularity.datasets.hearts import beats, rhythms, rr
from irregularity.datasets.lookup import credit, records, terms

__all__ = [
    "UnavailableError",
    "acceleration",
    "beats",
    "chloroplast",
    "credit",
    "cycling_power",
    "eeg",
    "exercise_test",
    "fetal_heart",
    "heart_and_breathing",
    "indoor_ride",
    "luteinizing_hormone",
    "mood",
    "records",
    "rhythms",
    "rr",
    "terms",
]
