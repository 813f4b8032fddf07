"""One example of every kind of result that `ir.plot` draws, for tests in both back ends.

`example` computes the result with one of the `NAMES`. None needs a recording.
"""

import functools
import warnings

import numpy as np
import pandas as pd
import xarray as xr

import irregularity as ir

X = ir.signals.ar1(400, 0.7)
LEADS = xr.DataArray(
    np.random.default_rng(0).normal(size=(3, 300)),
    {"lead": ["I", "II", "V1"]},
    ("lead", "time"),
    attrs={"units": "mV"},
)
LONG_NAMES = [
    "Congestive heart failure, class III",
    "Congestive heart failure, class IV",
    "Healthy controls of the same age",
]
PAIRED = "{group}/{subject}"
MANY_NAMES = [f"ward {letter}" for letter in "ABCDEFGHIJ"]


def records(names, count=5):
    """Return simulated records whose correlation rises from group to group."""
    return {
        f"{name}/{subject}": ir.signals.ar1(200, 0.9 * index / len(names), count * index + subject)
        for index, name in enumerate(names)
        for subject in range(count)
    }


def table(names, measures="sampen", pattern="{group}/*"):
    return ir.tabulate(records(names), measures, groups=pattern)


def made_up_table(names, channels=0, scales=0, measures=("sampen",), count=12):
    """Return a table of random numbers, in which the groups drift apart by scale and channel."""
    labels = {"group": names, "subject": range(count), "channel": range(max(channels, 1))}
    rows = pd.MultiIndex.from_product(labels.values(), names=labels).to_frame(index=False)
    rng = np.random.default_rng(0)
    shift = pd.factorize(rows["group"])[0] * (rows["channel"] + 1) / max(channels, 1)
    rows = rows.assign(
        record=rows["group"] + "/" + rows["subject"].astype(str),
        channel=[f"EEG {number}" for number in rows["channel"]],
        age=20 + rows["subject"],
        epoch=0,
        start=0,
        n=1000,
        mean=0.0,
        sd=rng.uniform(5, 9, len(rows)),
    )
    for name in measures:
        rows[name] = rng.normal(1 + 0.3 * shift, 0.1)
    for scale in range(1, scales + 1):
        rows[f"mse_scale{scale}"] = rng.normal(1 + 0.3 * shift * scale / scales, 0.1)
    rows.attrs["simulated"] = "random numbers"
    return rows if channels else rows.drop(columns="channel")


def made_up_comparison(names, channels=0, scales=0, measures=("sampen",), **options):
    rows = made_up_table(names, channels, scales, measures)
    return ir.compare_groups(rows, subject=None if options.get("paired") else "record", **options)


def group_sweep(names, pattern="{group}/*", **settings):
    return ir.sweep_groups(records(names), pattern, **settings)


def heart(**options):
    return ir.signals.holter([("N", 400), ("AFIB", 400)], **options)


def measured(name, **settings):
    """Return a measure of a series that suits it."""
    if name.startswith("cross"):
        settings |= {"v": X.values[::-1], "r_sd": 1}
    if name == "multivariate_sampen":
        settings |= {"r_sd": 1}
    series = {"cosen": heart(), "multivariate_sampen": LEADS}.get(name, X)
    return getattr(ir, name)(series, **settings)


# The other measures differ from these only in their labels.
WHOLE = ("sampen", "cosen", "cross_apen", "dfa", "lempel_ziv", "choose_r")
WINDOWED = (*WHOLE, "control_entropy", "correlation_sum", "multivariate_sampen", "choose_delay")
RADII = np.geomspace(0.02, 1, 9)
TOSSES = np.random.default_rng(0).integers(2, size=(40, 2))
MAKERS = {
    **{name: functools.partial(measured, name) for name in WHOLE},
    **{
        f"{name}, windowed": functools.partial(measured, name, window=150, step=5)
        for name in WINDOWED
    },
    "undefined": lambda: ir.sampen(X[:50], 4, r=1e-6),
    "over r": lambda: ir.sampen(X, 3, r_sd=RADII),
    "over m": lambda: ir.permutation_entropy(X, [2, 3, 4, 5]),
    "lines over m and r": lambda: ir.apen(X, [1, 2, 3], r_sd=RADII),
    "map over m and r": lambda: ir.sampen(X, range(1, 7), r_sd=RADII),
    "map over windows": lambda: ir.sampen(X, window=[40, 60, 80, 120, 160], step=4),
    "power laws": lambda: ir.correlation_sum(X, range(1, 6), r_sd=RADII),
    "nowhere finite": lambda: ir.sampen(X[:50], 4, r=[1e-6, 1e-5]),
    "sweep": lambda: ir.sweep(X),
    "sweep in time": lambda: ir.sweep(heart(), window=100),
    "sweep in panels": lambda: ir.sweep(X, m=[1, 2], r_sd=[0.2, 0.3], window=[50, 99], step=9),
    "sweep of maps": lambda: ir.sweep(X, m=range(1, 6), r_sd=RADII),
    "sweep of unlike measures": lambda: ir.sweep(X, ["sampen", "lempel_ziv", "dfa"], window=200),
    "multiscale": lambda: ir.multiscale_entropy(X, 8),
    "multiscale, windowed": lambda: ir.multiscale_entropy(X, 5, window=300, step=10),
    "complexity index": lambda: ir.complexity_index(ir.multiscale_entropy(X, 4)),
    "transition entropy": lambda: ir.transition_entropy(ir.symbolise(X, 3), 6, min_count=5),
    "transition entropy, windowed": lambda: ir.transition_entropy("AAB" * 99, 6, window=50),
    "Markov entropy": lambda: ir.markov_entropy([[0.9, 0.1], [0.4, 0.6]], 3),
    "multiscale Markov": lambda: ir.multiscale_markov(X, levels=[0, 1, 2]),
    "channels": lambda: ir.sampen(LEADS),
    "channels over r": lambda: ir.sampen(LEADS, r=[0.3, 0.5, 1]),
    "interval": lambda: ir.sampen_interval(X),
    "signal": lambda: X,
    "leads": lambda: LEADS,
    "heartbeats": heart,
    "beat labels": lambda: heart(ectopic=0.1).label,
    "episodes": lambda: xr.Dataset(
        {"rhythm": ("i", ["N", "B"]), "start": ("i", [0, 5]), "stop": ("i", [5, 9])}
    ),
    "exercise test": ir.signals.exercise_test,
    "hormones": ir.signals.hormone_pair,
    "Markov chain": lambda: ir.signals.markov_chain(60, [[0.7, 0.3], [0.4, 0.6]]),
    "artefacts": lambda: ir.mask_artefacts(X, high=2),
    "dates": lambda: pd.Series(X[:9], pd.date_range("2020", periods=9, tz="Asia/Tokyo")),
    "EEG": lambda: ir.datasets.eeg("S", simulated=True),
    "fetal heart": lambda: ir.datasets.fetal_heart("1011", simulated=True),
    "breathing": lambda: ir.datasets.heart_and_breathing(simulated=True),
    "DNA": lambda: ir.datasets.chloroplast(simulated=True),
    "symbols": lambda: ir.symbolise(X[:100], 3),
    "coarsened": lambda: ir.coarsen(X, 4),
    "string": lambda: "0110 1100 1101 1110 0010",
    "tosses": lambda: pd.DataFrame(TOSSES, columns=["coin", "person"]).rename_axis("toss"),
    "true or false": lambda: xr.DataArray(
        abs(X.values[:9, None] - X.values[:9]) <= 1, dims=("i", "j"), name="within 1"
    ),
    "digits": lambda: ir.binary.digits("pi", 60),
    "running sum": lambda: ir.binary.running_sum(ir.binary.digits("pi", 300)),
    "binary ApEn": lambda: ir.binary.apen("0110100110", [0, 1, 2]),
    "deficits": lambda: ir.binary.deficits(ir.binary.digits("pi", 200)),
    "rank": lambda: ir.binary.rank("0110100110"),
    "block counts": lambda: ir.binary.block_counts("0110100110", 3),
    "irregular strings": lambda: ir.binary.maximally_irregular(5),
    "NIST test": lambda: ir.binary.nist_test("0100110101", 2),
    "two surrogates": lambda: ir.surrogates(X, 2),
    "surrogates": lambda: ir.surrogates(X, 30),
    "surrogate test": lambda: ir.surrogate_test(X, count=39),
    "table": lambda: table(["young", "old"]),
    "comparison": lambda: ir.compare_groups(table(["young", "old"], ["sampen", "apen"])),
    "paired comparison": lambda: ir.compare_groups(
        table(["rest", "work"], pattern=PAIRED)[1:], paired=True
    ),
    "long names": lambda: ir.compare_groups(table(LONG_NAMES)),
    "many names": lambda: ir.compare_groups(table(MANY_NAMES)),
    "many long names": lambda: ir.compare_groups(
        table([f"{LONG_NAMES[0]}, {name}" for name in MANY_NAMES[:6]])
    ),
    "curves of a table": lambda: ir.tabulate(
        records(["young", "old"]), "multiscale_entropy", scales=8, groups="{group}/*"
    ),
    "curves": lambda: made_up_comparison(LONG_NAMES[:2], scales=20, paired=True),
    "curves, pairwise": lambda: made_up_comparison(LONG_NAMES, scales=20, pairwise=True),
    "curves of two channels": lambda: made_up_comparison(LONG_NAMES, 2, 5, measures=()),
    "many pairs": lambda: made_up_comparison(MANY_NAMES[:5], pairwise=True),
    "21 channels": lambda: made_up_comparison(LONG_NAMES[:2], 21, paired=True),
    "21 channels, pairwise": lambda: made_up_comparison(LONG_NAMES, 21, pairwise=True),
    "64 channels": lambda: made_up_table(["rest", "task"], 64),
    "channels and scales": lambda: made_up_comparison(LONG_NAMES[:2], 21, 6, measures=()),
    "channels and scales of a table": lambda: made_up_table(LONG_NAMES[:2], 5, 6, measures=()),
    "group sweep": lambda: group_sweep(["young", "old"], m=[1, 2, 3], r_sd=[0.1, 0.2, 0.4]),
    "group sweep, long names": lambda: group_sweep(LONG_NAMES, m=[1, 2], r_sd=[0.2, 0.4]),
    "group sweep at one setting": lambda: group_sweep(["rest", "work"], PAIRED, paired=True),
    "points of a group sweep": lambda: group_sweep(["young", "old"], m=[1, 2])["points"],
    "template matches": lambda: ir.experiments.by_hand.template_matches(X[:12], 2, 1.0),
    "conventions": lambda: ir.experiments.conventions.compare(X, own_sd=True),
    "robustness": lambda: ir.experiments.robustness.compare(
        X, "spikes", ["sampen", "apen", "lempel_ziv"], samples=400, repeats=3
    ),
}
NAMES = tuple(MAKERS)


@functools.cache
def example(name):
    """Return an example result. Several are short enough to have undefined values on purpose."""
    with warnings.catch_warnings(action="ignore", category=ir.ReliabilityWarning):
        return MAKERS[name]()
