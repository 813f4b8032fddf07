"""The simulated study of lesson 18's project, which is different for each student.

The check of the project simulates the study again, and never reads the student's files. A change
to the random draws would therefore invalidate the answers of students who already have files.
"""

import hashlib
import itertools
import os
import unicodedata
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from irregularity import signals
from irregularity.runtime import checks
from irregularity.runtime.arrays import FloatArray

GROUPS = ("control", "treated")
LENGTH = 800
MAX_SHIFT = 0.3  # nats
MISSING_CODES = (-999, -1, 0, 9999)
HEADING = "simulated RR (ms)"


@dataclass(frozen=True)
class SimulatedStudy:
    """The true content of a study's files, and the problems that are planted in them."""

    intervals: dict[str, FloatArray]  # for each file, in ms, with NaN where a value is missing
    shift: float  # the true effect of the treatment on SampEn, in nats
    in_seconds: frozenset[str]
    with_code: frozenset[str]
    duplicates: frozenset[str]  # the two files that hold one recording
    missing_code: int

    def file_text(self, name: str) -> str:
        """Return the text of a file, with its problem if it has one."""
        values = np.nan_to_num(self.intervals[name], nan=self.missing_code)
        if name in self.in_seconds:
            values = values / 1000
        return "\n".join([HEADING, *(f"{value:g}" for value in values), ""])


def _seed_of(student: str | int) -> int:
    """Return a seed that is the same on every computer, and ignores case and extra spaces."""
    text = student if isinstance(student, str) else str(checks.integer("student", student, 0))
    words = unicodedata.normalize("NFKC", text).casefold().split()
    if not words:
        raise ValueError("`student` is empty. Pass your name or your student number.")
    return int(hashlib.sha256(" ".join(words).encode()).hexdigest()[:10], 16)


def _simulate_intervals(shift: float, rng: np.random.Generator) -> FloatArray:
    """Return one person's RR intervals in ms, as an AR(1) series."""
    # At a small tolerance, its SampEn is below that of white noise by -ln(1 - phi²) / 2.
    below_noise = max(rng.normal(0.6 - shift, 0.12), 0)
    phi = np.sqrt(1 - np.exp(-2 * below_noise))
    series = signals.ar1(LENGTH, phi, seed=int(rng.integers(2**32))).values
    return np.round(rng.uniform(750, 950) + rng.uniform(30, 45) * series, 1)


def simulate_study(student: str | int) -> SimulatedStudy:
    """Return the study of one student."""
    rng = checks.random_generator(_seed_of(student))
    shift = rng.uniform(-MAX_SHIFT, MAX_SHIFT)
    intervals: dict[str, FloatArray] = {}
    unplanted = []
    for group, group_shift in zip(GROUPS, (0, shift), strict=True):
        names = [f"{group}_{number:02}" for number in range(1, rng.integers(15, 19) + 1)]
        intervals |= {name: _simulate_intervals(group_shift, rng) for name in names}
        unplanted.append(rng.permutation(names).tolist())

    # The code lowers a file's SampEn, so in the more irregular group it works against the effect.
    more_irregular = unplanted[1] if shift > 0 else unplanted[0]
    with_code = [more_irregular.pop() for _ in range(rng.integers(4, 7))]
    for name in with_code:
        intervals[name][rng.choice(LENGTH, rng.integers(10, 17), replace=False)] = np.nan
    in_seconds = [unplanted[rng.integers(2)].pop() for _ in range(rng.integers(2, 5))]
    original, copy = unplanted[rng.integers(2)][:2]
    intervals[copy] = intervals[original].copy()
    return SimulatedStudy(
        intervals,
        shift,
        in_seconds=frozenset(in_seconds),
        with_code=frozenset(with_code),
        duplicates=frozenset([original, copy]),
        missing_code=int(rng.choice(MISSING_CODES)),
    )


def _holds_exactly(folder: Path, contents: dict[str, bytes]) -> bool:
    """Return whether a folder has these files, and no others apart from hidden ones."""
    try:
        names = {path.name for path in folder.iterdir() if not path.name.startswith(".")}
        return names == set(contents) and all(
            (folder / name).read_bytes() == content for name, content in contents.items()
        )
    except OSError:
        return False


def write_simulated_study(student: str | int, parent: str | os.PathLike[str] = ".") -> Path:
    """Write the simulated files of a student's project to a folder, and return its path.

    The study compares the RR intervals of a control group and a treated group. Some files have
    problems of the kinds that real data have. The intervals, the files with problems and the true
    effect of the treatment all depend on `student`.

    No file is ever overwritten. The folder of an earlier call is used again if its files are
    unchanged, and otherwise a new folder is made.

    Parameters
    ----------
    student : str or int
        The student's name or number, which seeds the simulation. Case and extra spaces are ignored.
    parent : str or path, default "."
        The folder in which to make the study's folder. It is created if necessary.

    Returns
    -------
    pathlib.Path
        A folder whose name begins with ``simulated-study``. It has CSV files of 800 intervals
        each, with names such as ``control_01.csv`` and ``treated_01.csv``.

    Raises
    ------
    ValueError
        If `student` is empty or negative.

    See Also
    --------
    check_exercise : Check the findings, which are the exercise "findings" of lesson 18.
    irregularity.tabulate : Measure every file in a folder.

    Examples
    --------
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as parent:
    ...     folder = write_simulated_study(20481, parent)
    ...     (folder / "control_01.csv").read_text().splitlines()[0]
    'simulated RR (ms)'
    """
    study = simulate_study(student)
    contents = {f"{name}.csv": study.file_text(name).encode() for name in study.intervals}
    Path(parent).mkdir(parents=True, exist_ok=True)
    for number in itertools.count(1):
        folder = Path(parent, f"simulated-study-{_seed_of(student):010x}-{number}")
        try:
            folder.mkdir()
        except FileExistsError:
            if _holds_exactly(folder, contents):
                break
        else:
            for name, content in contents.items():
                (folder / name).write_bytes(content)
            break
    return folder
