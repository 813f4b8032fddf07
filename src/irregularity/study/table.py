"""Computing the same measures for many records, as one table."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from importlib.metadata import version
from typing import Any, Literal

import numpy as np
import pandas as pd

from irregularity.engine.registry import MeasureLike
from irregularity.engine.settings import Length
from irregularity.runtime import progress, reliability
from irregularity.series.provenance import combine_credits, result_attrs, summarise_simulations
from irregularity.study import parallel
from irregularity.study.columns import BOOKKEEPING, ROW_SUMMARY
from irregularity.study.factors import with_free_names
from irregularity.study.membership import group_labels
from irregularity.study.protocol import PREPARATION_OPTIONS, Protocol, RecordResult
from irregularity.study.records import records_by_name, source_of

# From 500 samples of noise to 600, ApEn rises by 0.09, which is over 3 of its standard deviations.
MAX_LENGTH_RATIO = 1.2
KILLED_WORKER = (
    "The worker process died each time it was given this record, most likely for lack of memory. "
    "Use a shorter part of the record, or fewer workers."
)
ADVICE = (
    "It would be faster with fewer measures or settings, or with fewer samples (see `length` and "
    "`resample`). For fuzzy and distribution entropy, and for sample and approximate entropy if "
    "`m` is above 2, a shorter `epoch` is faster too."
)


def unequal_lengths(table: pd.DataFrame) -> str:
    """Return a warning if the records' lengths differ enough to bias a comparison, or else ""."""
    measured = np.isfinite(table[list(table.attrs["columns"])]).any(axis=1)
    sizes = table[measured].groupby("record", sort=False)["n"].median()
    if "length" in table.attrs["steps"] or not sizes.max() > MAX_LENGTH_RATIO * sizes.min():
        return ""
    remedy = f"Pass `length={sizes.min():.0f}` to truncate all records to the same length."
    if "epoch" in table.attrs["steps"]:
        remedy = "To make the lengths similar, pass `epoch` in samples and avoid gaps."
    return (
        f"The records differ in length, from {sizes.min():,.0f} to {sizes.max():,.0f} samples per "
        "row. Entropy estimates, especially ApEn, depend on the number of samples, so this can "
        f"look like a real effect. {remedy}"
    )


def _table_attrs(protocol: Protocol, measured: list[RecordResult]) -> dict[str, Any]:
    by_channel = [
        pair
        for result in measured
        for pair in result.attrs.get("channels", {None: result.attrs}).items()
    ]

    def distinct_values(name: str) -> list[str]:
        return list(dict.fromkeys(str(attrs[name]) for _, attrs in by_channel if name in attrs))

    origins = {
        "credit": combine_credits(distinct_values("credit")),
        "simulated": summarise_simulations(distinct_values("simulated")),
    }
    credit = {name: text for name, text in origins.items() if distinct_values(name)}
    steps = {
        name: value
        for name, value in protocol.options.items()
        if name in (*PREPARATION_OPTIONS, "column", "other") and value is not False
    }
    if "True" in distinct_values("flagged"):
        steps["flagged"] = "gap"
    if distinct_values("epoched"):
        steps["epoched"] = True
    channel_units: dict[str, str] = {}
    for channel, attrs in by_channel:
        if (
            channel is not None
            and channel_units.setdefault(channel, attrs["units"]) != attrs["units"]
        ):
            channel_units[channel] = ""
    units = distinct_values("units")[0] if len(distinct_values("units")) == 1 else ""
    return result_attrs(
        credit,
        version=version("irregularity"),
        units=units,
        columns={
            name: info
            for entry in protocol.configured
            for name, info in entry.columns(units).items()
        },
        settings=protocol.settings_used(),
        steps=steps,
        symbols=distinct_values("symbols") == ["True"],
    ) | ({"channel_units": channel_units} if "channels" in steps else {})


class Tabulation:
    """The validated arguments of `tabulate`, and the results of the records that are finished."""

    def __init__(self, records: Any, measures: Any, arguments: Mapping[str, Any]) -> None:
        options = dict(arguments)
        groups, other = options.pop("groups", None), options.get("other")
        self._partners = (
            {} if other is None or isinstance(other, str | int) else records_by_name(other)
        )
        if not (callable(measures) or isinstance(measures, str | Mapping)):
            measures = list(measures)
        self._protocol = Protocol.from_arguments(
            measures, options | ({"other": True} if self._partners else {})
        )
        self._sources = records_by_name(records)
        self._names = list(self._sources)
        self._labels = pd.DataFrame({"record": pd.Series(self._names)})
        if groups is not None:
            measured = [name for entry in self._protocol.configured for name in entry.columns()]
            labels = with_free_names(group_labels(self._names, groups), measured)
            self._labels = self._labels.join(labels)
        self.finished: dict[Hashable, RecordResult] = {}

    def run(
        self, client: Any = None, on_result: Callable[[Any, RecordResult], None] = lambda *_: None
    ) -> None:
        """Measure the records that are not finished, and pass each result to ``on_result``."""

        def fetch(name: Hashable) -> tuple[Any, Any]:
            return source_of(self._sources[name]), source_of(self._partners.get(name))

        def finish(name: Hashable, result: RecordResult) -> None:
            self.finished[name] = result
            on_result(name, result)

        crashed = self._protocol.failure(KILLED_WORKER)
        pending = [name for name in self._names if name not in self.finished]
        with progress.estimating(lambda: ADVICE):
            parallel.parallel_map(
                self._protocol.apply, pending, fetch, client, on_result=finish, crashed=crashed
            )

    def table(self) -> pd.DataFrame:
        """Return the rows of the finished records, in the order in which they were given."""
        positions = [index for index, name in enumerate(self._names) if name in self.finished]
        measured = [self.finished[self._names[index]] for index in positions]
        attrs = _table_attrs(self._protocol, measured)
        if factors := [name for name in self._labels if name not in BOOKKEEPING]:
            attrs["factors"] = factors
        headings = [*ROW_SUMMARY, *attrs["columns"], "dropped", "note"]
        if "channels" in attrs["steps"]:
            headings.insert(0, "channel")
        rows = pd.DataFrame([row for result in measured for row in result.rows], columns=headings)
        repeated = self._labels.iloc[
            np.repeat(positions, [len(result.rows) for result in measured])
        ]
        table = repeated.reset_index(drop=True).join(rows)
        table.attrs = attrs
        return table


def make_table(
    records: Any, measures: Any, arguments: Mapping[str, Any], client: Any = None
) -> pd.DataFrame:
    """Do the work of `tabulate`, without its warning about unequal lengths."""
    tabulation = Tabulation(records, measures, arguments)
    tabulation.run(client)
    return tabulation.table()


def tabulate(
    records: Any,
    measures: MeasureLike | Iterable[MeasureLike] | Mapping[MeasureLike, Mapping[str, Any]] = (
        "sampen",
    ),
    *,
    epoch: Length | None = None,
    length: Length | None = None,
    trim: tuple[Length | None, Length | None] | None = None,
    low: float | None = None,
    high: float | None = None,
    stray: float | None = None,
    detrend: Literal["linear", "constant"] | None = None,
    bandpass: tuple[float | None, float | None] | None = None,
    resample: float | None = None,
    channels: str | Sequence[str | int] | None = None,
    mark_gaps: bool = False,
    intervals: Literal["ms", "s"] | None = None,
    groups: Any = None,
    other: Any = None,
    client: Any = None,
    **settings: Any,
) -> pd.DataFrame:
    """Compute measures for many records, and return a table with a row for each record and epoch.

    Each record is read, trimmed, cleaned of artefacts, preprocessed, truncated to `length` and
    split into epochs, in that order. Each epoch is then measured as a separate series, so ``r_sd``
    is a fraction of the standard deviation of that epoch.

    Parameters
    ----------
    records : mapping, list of paths, path or pandas.DataFrame
        The records: a mapping from names to series, paths or functions that load a series; a list
        of files; a folder or zip archive; a DataFrame with one record in each column; or a pandas
        groupby. A file's record is named by its path relative to the common parent folder, without
        the extension.
    measures : str, callable, list or dict, default ("sampen",)
        The measures to compute. Each is a name from `list_measures`, or a function that takes an
        array and returns a number. A dict specifies separate settings for each measure, as in
        ``{"apen": {"m": 1}, "sampen": {}}``.
    epoch : int or str, optional
        Split each record into non-overlapping epochs of this length, in samples or as a duration
        such as "5min". The samples after the last complete epoch are not used.
    length : int or str, optional
        Truncate each record to this length, in samples or as a duration. A record that is shorter
        gets no value.
    trim : tuple of (start, stop), optional
        The part of each record to keep, in samples or as durations. None leaves that end as it is,
        and a negative value counts from the end, so ``("-30min", None)`` is the last half hour.
    low : float, optional
        Remove samples below this value as artefacts. It is in the units of the series, and is not
        a frequency.
    high : float, optional
        Remove samples above this value as artefacts. It is in the units of the series, and is not
        a frequency.
    stray : float, optional
        Remove samples that differ from the local median by more than this fraction of it. A value
        of 0.2 is common for RR intervals in heart rate variability (HRV) analysis.
    detrend : {"linear", "constant"}, optional
        Subtract the least-squares line or the mean from each stretch between gaps.
    bandpass : tuple of (low, high), optional
        Keep this band of frequencies, in Hz, with the zero-phase Butterworth filter of
        `preprocess`. Either end may be None. If the records have no times, also pass ``rate``.
    resample : float, optional
        Resample each record to this rate, in Hz. `length`, `epoch` and the column ``start`` then
        count the new samples, whereas `trim` counts the original ones.
    channels : "all" or list of str or int, optional
        Measure each of these channels separately, which adds the column ``channel``. A record is
        then a file, a DataFrame, a DataArray over (channel, time), or MNE's Raw or Epochs. The
        channels may differ in their units and sampling rates.
    mark_gaps : bool, default False
        If True, treat each jump in the time coordinate as a gap, which no template may span.
    intervals : {"ms", "s"}, optional
        Declare that the values are the times between beats (RR intervals), in these units. Their
        cumulative sum becomes the time coordinate, so that lengths can be passed as durations.
    groups : str, list, mapping, path or callable, optional
        The group of each record, which adds the column ``group``. This is a pattern of the record
        names, such as "{group}_*" or "{subject}-{group}"; a list of words to find in the names; a
        mapping or function from name to group; or a spreadsheet with the columns record, group
        and, optionally, subject. Further columns of the spreadsheet, and further fields of the
        pattern such as "{trial}", become columns of the table.
    other : str, int or mapping, optional
        The second series, for a measure that compares two: the name or number of another column in
        each file, or a mapping from record name to series. It is trimmed and split like the first
        series, but the artefact limits are not applied to it.
    client : distributed.Client or False, optional
        The dask client to run on, or False to run locally. The default is dask's current client if
        there is one, and otherwise all local cores.
    **settings
        Options of `read_series`, such as ``column``, and parameters of the measures, such as ``m``
        and ``r_sd``. Each parameter is passed to the measures that accept it, and a measure keeps
        its defaults for the others. Here the default of ``flagged`` is "gap", and the default of
        ``nan_policy`` is "omit".

    Returns
    -------
    pandas.DataFrame
        One row for each record, channel and epoch. The columns are:

        - ``record``: the name of the record. ``group``, ``subject`` and any further labels from
          `groups` follow if they are known.
        - ``channel``: the name of the channel, if `channels` is given.
        - ``epoch``: the number of the epoch, from 0.
        - ``start``: the position of the epoch's first sample in the record.
        - ``n``, ``mean`` and ``sd``: the number, mean and standard deviation (``ddof=0``) of the
          samples that were used.
        - One column for each measure. A list of m or of r produces columns such as
          ``sampen_m2_r0.15``. A multiscale measure produces its mean over scales, and columns
          such as ``multiscale_entropy_scale3``.
        - ``dropped``: the fraction of the row's samples that were missing or were artefacts.
        - ``note``: any errors and warnings from reading and measuring the record.

    Warns
    -----
    ReliabilityWarning
        If `length` is not given, and the rows of one record have more than 1.2 times as many
        samples as those of another.

    See Also
    --------
    compare_groups : Test for differences between the groups of the table.
    sweep_groups : Compare groups over embedding dimensions and tolerances.
    mask_artefacts : Apply the artefact limits to one series.
    preprocess : Detrend, filter and resample one signal.
    read_series : Read one series from a file.

    Notes
    -----
    A record keeps its row if it cannot be read, if its value is undefined, or if it repeatedly
    kills its worker process. The column ``note`` then explains why. No template spans a gap.

    Examples
    --------
    >>> table = tabulate({"steady": [1, 2] * 50, "brief": [1, 2]})
    >>> table[["record", "n", "sampen"]]
       record    n  sampen
    0  steady  100     0.0
    1   brief    2     NaN
    """
    arguments = {
        "epoch": epoch,
        "length": length,
        "trim": trim,
        "low": low,
        "high": high,
        "stray": stray,
        "detrend": detrend,
        "bandpass": bandpass,
        "resample": resample,
        "channels": channels,
        "mark_gaps": mark_gaps,
        "intervals": intervals,
        "groups": groups,
        "other": other,
    }
    table = make_table(records, measures, arguments | settings, client)
    if caution := unequal_lengths(table):
        reliability.warn(caution)
    return table
