"""The public databases: what each holds, where it is served, and whom to credit."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from importlib import resources
from typing import Any

from irregularity.runtime.checks import one_of

PHYSIONET = "https://physionet.org/files"
GITHUB = "https://raw.githubusercontent.com"
ODC_BY = "ODC-By 1.0, as third parties give it. Check it before you pass the data on."
PHYSIONET_CREDIT = "PhysioNet: Goldberger et al., Circulation 101, e215 (2000)"
EXERCISE = "actes-cycloergometer-exercise"
RIDES = "rides"
RIDE_FILE = "sample-activity-indoor-trainer.fit"
CYCLING_POWER = "cycling-power"
_FITPARSE = "dtcooper/python-fitparse/d88bb6997138c38d0c578aeaaf4108df0711d1f6/tests/files"
# The file of each ride in CYCLING_POWER, and its folder on GitHub.
_POWER_FILES = {
    "graded": (
        "Ramp test.csv",
        "GoldenCheetah/GoldenCheetah/c0eac1dd62da2b18640d8b345d527509431c1ce7/test/rides",
    ),
    "intervals": (
        "4078723797.fit",
        "GoldenCheetah/sweatpy/56016e7dcbcd9b665f7f1a877479a74f0531748a/sweat/examples/data",
    ),
    "hard": ("Edge810-Vector-2013-08-16-15-35-10.fit", _FITPARSE),
    "long": ("2019-02-17-062644-ELEMNT-297E-195-0.fit", _FITPARSE),
}
_FITPARSE_CREDIT = "A test file of python-fitparse (github.com/dtcooper/python-fitparse, MIT)."
_POWER_CREDITS = {
    "graded": "A test file of GoldenCheetah (github.com/GoldenCheetah/GoldenCheetah, GPL-2).",
    "intervals": "An example file of sweatpy (github.com/GoldenCheetah/sweatpy, MIT).",
    "hard": _FITPARSE_CREDIT,
    "long": _FITPARSE_CREDIT,
}


@dataclass(frozen=True)
class Database:
    """One collection of recordings."""

    name: str  # also its folder, in IRREGULARITY_DATA and in the cache
    title: str
    credit: str
    records: tuple[str, ...]
    host: str = PHYSIONET
    path: str = ""  # relative to the host or to a mirror
    names: tuple[str, ...] = ()  # file names, with {} for the record; unused if `beats` is set
    # SHA-256 by file name. Other files are checked against the publisher's SHA256SUMS.txt.
    checksums: Mapping[str, str] = field(default_factory=dict, compare=False)
    beats: str | None = None  # the extension of the beat annotation files
    rhythms: str | None = None  # the extension of the rhythm annotations, if they are separate
    unaudited: frozenset[str] = frozenset()  # records that have only a detector's labels
    terms: str = ODC_BY
    # The file name of each record that does not follow the pattern in `names`.
    odd_names: Mapping[str, str] = field(default_factory=dict, compare=False)
    # The path of each file that is not served from `path`.
    odd_paths: Mapping[str, str] = field(default_factory=dict, compare=False)
    # The credit of each record that needs only a part of `credit`.
    record_credits: Mapping[str, str] = field(default_factory=dict, compare=False)

    def folder(self, file: str) -> str:
        """Return the path of the folder that serves a file, relative to the host or to a mirror."""
        return self.odd_paths.get(file, self.path)

    def files(self, record: str, annotator: str | None = None) -> list[str]:
        """Return a record's file names. For an ECG, these are the header, beats and rhythms."""
        if record in self.odd_names:
            return [self.odd_names[record]]
        if self.beats is None:
            return [name.format(record) for name in self.names]
        annotator = annotator or ("ari" if record in self.unaudited else self.beats)
        return [f"{record}.{ending}" for ending in ("hea", annotator, self.rhythms or annotator)]


def _physionet(
    name: str,
    title: str,
    doi: str,
    records: str,
    beats: str | None = None,
    rhythms: str | None = None,
    unaudited: str = "",
    names: tuple[str, ...] = (),
) -> Database:
    return Database(
        name,
        title,
        f"{title}, doi:10.13026/{doi}. {PHYSIONET_CREDIT}.",
        tuple(sorted(f"{records} {unaudited}".split(), key=lambda text: (len(text), text))),
        path=f"{name}/1.0.0",
        names=names,
        beats=beats,
        rhythms=rhythms,
        unaudited=frozenset(unaudited.split()),
    )


def _pinned_checksums(name: str) -> dict[str, str]:
    lines = resources.files(__package__).joinpath("pinned.sha256").read_text("utf-8").splitlines()
    entries = (line.partition(f"  {name}/") for line in lines)
    return {file: checksum for checksum, _, file in entries if file}


def _copy_on_github(
    name: str, title: str, credit: str, records: Iterable[object], **fields: Any
) -> Database:
    """Describe a third party's copy on GitHub, which is verified only by pinned checksums."""
    record_names = tuple(map(str, records))
    return Database(
        name, title, credit, record_names, GITHUB, checksums=_pinned_checksums(name), **fields
    )


_UNUSED_MOOD_CODES = (21, 23, 30, 31, 33, 43, 45, 49, 52, 67, 88, 89, 98, 125)  # minus 10,700

DATABASES = {
    database.name: database
    for database in (
        _physionet(
            "afdb",
            "MIT-BIH Atrial Fibrillation Database (Moody and Mark 1983)",
            "C2MW2D",
            "00735 03665 04015 04043 04048 04126 04746 04908 04936 05091 05121 05261 06426 "
            "06453 06995 07162 07859 07879 07910 08215 08219 08378 08405 08434 08455",
            beats="qrs",
            rhythms="atr",
        ),
        _physionet(
            "chfdb",
            "BIDMC Congestive Heart Failure Database (Baim et al. 1986)",
            "C29G60",
            " ".join(f"chf{number:02}" for number in range(1, 16)),
            beats="ecg",
        ),
        _physionet(
            "mitdb",
            "MIT-BIH Arrhythmia Database (Moody and Mark 2001)",
            "C2F305",
            "100 101 102 103 104 105 106 107 108 109 111 112 113 114 115 116 117 118 119 121 "
            "122 123 124 200 201 202 203 205 207 208 209 210 212 213 214 215 217 219 220 221 "
            "222 223 228 230 231 232 233 234",
            beats="atr",
        ),
        _physionet(
            "nsrdb",
            "MIT-BIH Normal Sinus Rhythm Database",
            "C2NK5R",
            "16265 16272 16273 16420 16483 16539 16773 16786 16795 17052 17453 18177 18184 "
            "19088 19090 19093 19140 19830",
            beats="atr",
        ),
        _physionet(
            "sddb",
            "Sudden Cardiac Death Holter Database (Greenwald 1986)",
            "C2W306",
            "30 31 32 34 35 36 41 45 46 49 51 52",
            beats="atr",
            unaudited="33 37 38 39 40 42 43 44 47 48 50",
        ),
        _physionet(
            EXERCISE,
            "ACTES graded cycloergometer exercise tests (Chabert et al. 2022)",
            "2qs3-kh43",
            " ".join(map(str, range(1, 19))),
            names=("test_measure.csv",),
        ),
        Database(
            RIDES,
            "An indoor ride from the tests of python-fitparse",
            "A test file of python-fitparse (github.com/dtcooper/python-fitparse), MIT licence.",
            ("indoor",),
            terms="MIT licence.",
            host=GITHUB,
            path=_FITPARSE,
            names=(RIDE_FILE,),
            checksums={
                RIDE_FILE: "1ec64427b0feaa8031e0832426164c1266ae5db939d0f45fcd00cd198c33f0b7"
            },
        ),
        _copy_on_github(
            CYCLING_POWER,
            "Four rides with a power meter, from the files of three open-source projects",
            "Test and example files of GoldenCheetah (github.com/GoldenCheetah/GoldenCheetah, "
            "GPL-2), sweatpy (github.com/GoldenCheetah/sweatpy, MIT licence) and python-fitparse "
            "(github.com/dtcooper/python-fitparse, MIT licence).",
            _POWER_FILES,
            odd_names={ride: file for ride, (file, _) in _POWER_FILES.items()},
            odd_paths=dict(_POWER_FILES.values()),
            record_credits=_POWER_CREDITS,
            terms="Each file is under the licence of its repository: GPL-2 for the ride 'graded' "
            "(GoldenCheetah), and the MIT licence for 'intervals' (sweatpy) and for 'hard' and "
            "'long' (python-fitparse).",
        ),
        _copy_on_github(
            "bonn-eeg",
            "Bonn EEG segments (Andrzejak et al. 2001)",
            "Bonn EEG: Andrzejak et al., Phys. Rev. E 64, 061907 (2001), doi:10.34810/data490. "
            "For research and education only.",
            "ZONFS",
            path="arushnab/bonn-eeg-ml/7fb31cdd4e2271f39b92b25765b633f051ba446f/data",
            odd_names={group: f"{group.lower()}.zip" for group in "ONFS"} | {"Z": "z (2).zip"},
            terms="Its record is reported to state both CC BY 4.0 and a narrower rule: for "
            "research and education only, with no commercial or military use. Keep to the "
            "narrower one.",
        ),
        _copy_on_github(
            "chloroplast",
            "Arabidopsis chloroplast genome (Sato et al. 1999)",
            "Sato et al., DNA Res. 6, 283 (1999); NCBI RefSeq NC_000932.1.",
            ["NC_000932"],
            path="biopython/biopython/8b4d499f0e42567439e18a44986f342cc46e4faa/Tests/GenBank",
            names=("{}.gb",),
            terms="A public NCBI record, whose own terms have not been checked. The copy is "
            "under the Biopython licence.",
        ),
        Database(
            "ctu-uhb-ctgdb",
            "CTU-UHB fetal heart rate in labour, 30 of 552 records (Chudáček et al. 2014)",
            "CTU-UHB cardiotocography: Chudáček et al., BMC Pregnancy Childbirth 14, 16 (2014). "
            f"{PHYSIONET_CREDIT}.",
            tuple(
                dict.fromkeys(file.partition(".")[0] for file in _pinned_checksums("ctu-uhb-ctgdb"))
            ),
            path="ctu-uhb-ctgdb/1.0.0",
            names=("{}.hea", "{}.dat"),
            checksums=_pinned_checksums("ctu-uhb-ctgdb"),
            terms="Its makers allow non-commercial use, if their paper is cited. Third parties "
            "give its licence as ODC-By 1.0; keep to the narrower rule.",
        ),
        _copy_on_github(
            "lh",
            "Luteinizing hormone in one woman (Diggle 1990)",
            "Diggle, Time Series: A Biostatistical Introduction (1990), table A.1, series 3; "
            "from R's datasets.",
            ["lh"],
            path="vincentarelbundock/Rdatasets/1dcc2bf5f955cc1224a3e1307256e1fe86b68dae"
            "/csv/datasets",
            names=("{}.csv",),
            terms="It ships with R, under the GPL. No licence is known for the numbers themselves.",
        ),
        _copy_on_github(
            "mood",
            "Mood ratings in residual depression (Bringmann et al. 2013)",
            "Bringmann et al., PLoS ONE 8, e60188 (2013), Data S1.",
            [10_700 + code for code in range(20, 164) if code not in _UNUSED_MOOD_CODES],
            path="jmbh/EmotionTimeSeries/98043b51a350d4b72152d7c77f4fb44d4821368d"
            "/DataFromAuthors/Bringmann2013",
            names=("pone.0060188.s004.txt",),
            terms="CC BY, as third parties quote the article's notice.",
        ),
        _copy_on_github(
            "motionsense",
            "MotionSense walking and jogging, 12 of 24 people (Malekzadeh et al. 2019)",
            'MotionSense: Malekzadeh et al., "Mobile sensor data anonymization", IoTDI 2019.',
            range(1, 13),
            path="idocal/motionsense/cc0ed713b6967d82b4be93e984ab04a517b109ce"
            "/notebooks/motionsense-dataset/A_DeviceMotion_data",
            names=("wlk_15/sub_{}.csv", "jog_16/sub_{}.csv"),
            terms="MIT licence, in the authors' repository mmalekzadeh/motion-sense.",
        ),
        _copy_on_github(
            "santa-fe",
            "Santa Fe set B: heart rate and breathing in sleep (Rigney et al. 1993)",
            "Santa Fe set B: Rigney et al., in Time Series Prediction (1993); Ichimaru and Moody "
            f"(1999). {PHYSIONET_CREDIT}.",
            ["b"],
            path="jrestrepo86/transformerTent/0d234be189e3854794f2e45da2ee97c2e63796b7"
            "/datasets/apnea",
            names=("{}1.txt", "{}2.txt"),
            terms="Open access on PhysioNet. The text of its licence has not been checked.",
        ),
    )
}


def find(name: str) -> Database:
    """Return the database called ``name``."""
    return DATABASES[one_of("database", name, DATABASES)]


def record_name(database: Database, record: str | int, argument: str = "record") -> str:
    """Return a record's name as in its file names. A number may omit leading zeros or "chf"."""
    for name in database.records:
        if str(record).isdecimal() and name.removeprefix("chf").lstrip("0") == str(int(record)):
            return name
    return one_of(argument, str(record), database.records)
