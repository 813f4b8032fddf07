"""Helpers for the lessons: checking answers to exercises, and announcing simulated data."""

from irregularity.course.audio import heartbeat_audio
from irregularity.course.checking import check, check_exercise, is_solved, raise_if_wrong
from irregularity.course.project import write_simulated_study
from irregularity.course.simulation import announce_simulation

__all__ = [
    "announce_simulation",
    "check",
    "check_exercise",
    "heartbeat_audio",
    "is_solved",
    "raise_if_wrong",
    "write_simulated_study",
]
