"""The steps that a study applies to each record: read, trim, clean, filter, split and measure."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from irregularity.engine.registry import option_names
from irregularity.engine.settings import SHARED_DEFAULTS
from irregularity.engine.shapes import FLAT_FRACTION
from irregularity.io.channel import Channel, ReadOptions
from irregularity.io.multichannel import Selection, file_channels, is_name, parse_selection
from irregularity.io.read import check_options, read_quietly
from irregularity.runtime import checks, progress, reliability
from irregularity.runtime.arrays import BoolArray, FloatArray
from irregularity.series import frames
from irregularity.series.cleaning import ArtefactLimits, mark_gaps
from irregularity.series.flat import flat_samples
from irregularity.series.intake import Series, as_series
from irregularity.series.preprocessing import PREPROCESSING_OPTIONS, Preprocessing
from irregularity.series.provenance import credit_attrs
from irregularity.series.sampling import with_rate
from irregularity.study.channels import channels_in_memory, epochs_of, has_epochs
from irregularity.study.columns import (
    WINDOW_SETTINGS,
    ConfiguredMeasure,
    configure_measures,
    table_settings,
)
from irregularity.study.epoching import Epoch, Epoching, slice_series, with_interval_times
from irregularity.study.records import File

READING_OPTIONS = ("column", *ReadOptions._fields)
ARTEFACT_LIMITS = ("low", "high", "stray")
PREPARATION_OPTIONS = (
    "trim",
    "length",
    "epoch",
    *ARTEFACT_LIMITS,
    *PREPROCESSING_OPTIONS,
    "channels",
    "mark_gaps",
    "intervals",
    "nan_policy",
)
REPORTED_ERRORS = (ValueError, OSError, MemoryError)  # these become the note of a row
RECORD = "the record"  # what the library's messages call a record's series


def _as_note(message: str) -> str:
    """Capitalise a message that begins with `RECORD`."""
    return message[0].upper() + message[1:] if message.startswith(RECORD) else message


def protocol_keywords() -> list[str]:
    """List the keywords that a protocol accepts, apart from its measures."""
    settings = [name for name in SHARED_DEFAULTS if name not in (*WINDOW_SETTINGS, "start", "stop")]
    return list(
        dict.fromkeys([*PREPARATION_OPTIONS, "other", *READING_OPTIONS, *settings, *option_names()])
    )


def _check_combinations(options: Mapping[str, Any]) -> None:
    for name in ("column", "other"):
        if name in options and "channels" in options:
            raise ValueError(f"`channels` cannot be combined with `{name}`. Remove one of them.")
    for name in ("bandpass", "resample"):
        if name in options and "intervals" in options:
            raise ValueError(
                f"`{name}` needs even sampling, which the beats of `intervals` do not have. Remove "
                "one of them."
            )


def _call_loader(loader: Callable[[], Any]) -> Any:
    try:
        return loader()
    except Exception as error:  # a user's loader may raise anything
        raise ValueError(
            f"The record could not be loaded. {type(error).__name__}: {error}"
        ) from error


def _flat_notes(flat: BoolArray) -> list[str]:
    """Warn of the flat stretches that the measures cannot see after preprocessing."""
    if not flat.any() or flat.mean() < FLAT_FRACTION:
        return []
    return [
        f"Before preprocessing, {100 * flat.mean():.3g}% of this row was flat, which makes it look "
        "far more regular. If the signal was lost there, leave it out with `trim` or `length`."
    ]


class RecordResult(NamedTuple):
    """The rows of one record.

    Each is (epoch, start, n, mean, sd, *values, dropped, note). In a study of channels, the name of
    the channel comes first.
    """

    rows: list[tuple[Any, ...]]
    attrs: dict[str, Any]  # the units and the attribution of the data


@dataclass(frozen=True)
class Protocol:
    """The validated arguments of `irregularity.tabulate`."""

    measures: Any
    options: Mapping[str, Any]
    configured: list[ConfiguredMeasure]
    epoching: Epoching
    reading: ReadOptions
    widths: list[int]  # each measure's number of columns
    limits: ArtefactLimits | None
    preprocessing: Preprocessing
    selection: Selection

    @classmethod
    def from_arguments(cls, measures: Any, arguments: Mapping[str, Any]) -> "Protocol":
        """Validate everything that does not depend on a record."""
        options = {name: value for name, value in arguments.items() if value is not None}
        if windowed := {"window", "step"} & set(options):
            raise TypeError(
                f"tabulate() has no argument {min(windowed)!r}, because it does not use sliding "
                "windows. Use `epoch` instead."
            )
        checks.keywords("tabulate", options, protocol_keywords())
        checks.boolean("mark_gaps", options.get("mark_gaps", False))
        checks.one_of("intervals", options.get("intervals", "ms"), ("ms", "s"))
        checks.one_of("nan_policy", options.get("nan_policy", "omit"), ("omit", "raise"))
        rules = {name: options[name] for name in ARTEFACT_LIMITS if name in options}
        limits = ArtefactLimits.from_arguments(**rules) if rules else None
        preprocessing = Preprocessing.from_arguments(*map(options.get, PREPROCESSING_OPTIONS))
        _check_combinations(options)
        not_for_measures = (*PREPARATION_OPTIONS, "other", *READING_OPTIONS)
        configured = configure_measures(
            measures,
            {name: value for name, value in options.items() if name not in not_for_measures},
        )
        kinds = {entry.measure.inputs: entry.measure.name for entry in configured}
        if "pair" in kinds and "other" not in options:
            raise ValueError(f"{kinds['pair']} compares two series. Pass the second as `other`.")
        if "other" in options and set(kinds) == {"one"}:
            raise ValueError("`other` is given, but no measure compares two series. Remove it.")
        epoching = Epoching.from_arguments(
            *(options.get(name) for name in ("trim", "length", "epoch"))
        )
        reading: Any = {name: options[name] for name in ReadOptions._fields if name in options}
        read_options = ReadOptions(**{"flagged": "gap"} | reading)
        widths = [len(entry.columns()) for entry in configured]
        return cls(
            measures,
            options,
            configured,
            epoching,
            check_options(*read_options),
            widths,
            limits,
            preprocessing,
            parse_selection(options.get("channels")),
        )

    def __reduce__(self) -> tuple[Any, ...]:
        # Pickle only the arguments, so that a worker finds the measures in its own registry.
        return Protocol.from_arguments, (self.measures, self.options)

    def settings_used(self) -> dict[str, dict[str, Any]]:
        """Return each measure's settings, including its defaults, as built-in Python values."""
        by_measure = {}
        for measure, settings in self.configured:
            values = {name: getattr(settings, name, None) for name in table_settings(measure)}
            values |= settings.options
            by_measure[measure.name] = {
                name: np.asarray(value).tolist() if isinstance(value, np.ndarray) else value
                for name, value in values.items()
                if name not in ("m", "r", "r_sd") and value is not None and not callable(value)
            }
        return by_measure

    def _read_options(self, file: File) -> ReadOptions:
        return self.reading if file.member is None else self.reading._replace(member=file.member)

    def _load(self, source: Any, column: Any, name: str) -> Series:
        if isinstance(source, File):
            source = read_quietly(source.path, column, self._read_options(source))
        elif callable(source):
            source = _call_loader(source)
        policy = self.options.get("nan_policy", "omit")
        jumps = self.options.get("mark_gaps", False)
        series = as_series(source, None, policy, name, may_jump=jumps)
        return series if self.reading.rate is None else with_rate(series, self.reading.rate)

    def _load_inputs(self, source: Any, partner: Any) -> list[Series]:
        """Load a record and, if a measure needs one, its second series."""
        inputs = [self._load(source, self.options.get("column"), RECORD)]
        if "intervals" in self.options:
            inputs = [with_interval_times(inputs[0], self.options["intervals"])]
        if partner is not None:
            inputs.append(self._load(partner, self.options.get("column"), "other"))
        elif "other" in self.options:
            if not isinstance(source, File) or self.options["other"] is True:
                raise ValueError(
                    "The record has no second series. Pass one for each record as `other`."
                )
            inputs.append(self._load(source, self.options["other"], "other"))
        if len(inputs[-1]) != len(inputs[0]):
            raise ValueError(
                f"The record has {len(inputs[0]):,} samples, but `other` has {len(inputs[-1]):,}. "
                "Pass two series of the same length."
            )
        inputs = [replace(series, coords=inputs[0].coords) for series in inputs]
        if isinstance(source, pd.Series) and source.attrs.get(frames.TABLE_COLUMN):
            unpadded = frames.unpadded_range(np.isnan(inputs[0].values[0]))
            return [slice_series(series, *unpadded) for series in inputs]
        return inputs

    def _remove_artefacts(self, series: Series) -> Series:
        if self.limits is None:
            return series
        if series.alphabet is not None or len(series.values) > 1:
            name = min(name for name in ARTEFACT_LIMITS if name in self.options)
            raise ValueError(f"`{name}` applies only to a single series of numbers. Remove it.")
        return replace(series, values=self.limits.apply(series.values[0])[None])

    def _preprocess(self, series: Series) -> Series:
        """Preprocess a series, and mark its flat samples in the coordinate ``flat``."""
        if len(series.values) == 1 and series.alphabet is None:
            if self.options.get("mark_gaps"):  # so that no filter reaches across a jump
                marked = as_series(mark_gaps(series.to_dataarray(series.values[0])), None, "omit")
                series = replace(series, values=marked.values, coords=marked.coords)
            if (flat := flat_samples(series.values[0])).any():
                series = replace(series, coords=series.coords | {"flat": xr.Variable("time", flat)})
        return self.preprocessing.apply(series)

    def _epochs(self, untrimmed: Series, trimmed: Series) -> list[Epoch]:
        jumps_are_gaps = self.options.get("mark_gaps", False)
        if self.epoching.length or self.epoching.epoch:
            return self.epoching.epochs(trimmed, jumps_are_gaps)
        return [Epoch(0, len(trimmed), self.epoching.trim_dropout(untrimmed, jumps_are_gaps))]

    def _loss_notes(self, recorded: FloatArray, cleaned: FloatArray, dropout: float) -> list[str]:
        """Describe the data that an epoch lacks, from its values before and after cleaning."""
        notes = []
        if gaps := int(np.isnan(recorded).sum()):
            notes.append(f"{gaps:,} of {len(recorded):,} samples are missing and were excluded.")
        if dropout:
            notes.append(f"No samples were recorded in {100 * dropout:.3g}% of this row's time.")
        if self.limits is not None and (
            warning := self.limits.removal_warning(recorded, cleaned)
            or self.limits.percentage_warning()
        ):
            notes.append(warning)
        return notes

    def _mark_jumps(self, series: Series) -> Series:
        if not self.options.get("mark_gaps") or len(series.values) > 1 or len(series) < 3:
            return series
        marked = mark_gaps(series.to_dataarray(series.values[0]))
        return replace(series, values=marked.values[None], coords={})

    def _row(self, inputs: list[Series], notes: list[str], dropout: float) -> tuple[Any, ...]:
        series = inputs[0]
        notes = list(notes)
        present = series.values[0][~np.isnan(series.values[0])]
        numeric = len(present) and series.alphabet is None
        with np.errstate(over="ignore", invalid="ignore"):
            mean, sd = (present.mean(), present.std()) if numeric else (np.nan, np.nan)
        dropped = 1 - (1 - dropout) * len(present) / max(len(series), 1)
        if len(present) < 2 or (present == present[0]).all():
            problem = "is constant" if len(present) > 1 else "has fewer than two samples"
            notes.append(f"The series {problem}.")
        inputs = [self._mark_jumps(unmarked) for unmarked in inputs]
        values = []
        for entry, width in zip(self.configured, self.widths, strict=True):
            cells = np.full(width, np.nan)
            with reliability.capture_warnings() as captured:
                try:
                    cells = entry.values(inputs) if len(present) else cells
                except REPORTED_ERRORS as error:
                    captured.append(f"{entry.measure.short_title}: {error}")
            values += cells.tolist()
            notes += [text for text in captured if text not in notes]
        return (
            series.first,
            len(present),
            mean,
            sd,
            *values,
            dropped,
            " ".join(map(_as_note, notes)),
        )

    def _failed_row(self, note: str) -> tuple[Any, ...]:
        undefined = [np.nan] * (sum(self.widths) + 3)  # with mean, sd and dropped
        return 0, 0, 0, *undefined, _as_note(note)

    def failure(self, note: str) -> RecordResult:
        """Return the result of a record that failed as a whole, whose note explains why."""
        row = self._failed_row(note)
        if "channels" not in self.options:
            return RecordResult([row], {})
        named: list[Any] = [key for key in self.selection or () if is_name(key)]
        return RecordResult([(name, *row) for name in named or [None]], {})

    def _measure_series(self, source: Any, partner: Any = None) -> RecordResult:
        """Return the rows of one series. If it fails, it has one row, whose note explains why."""
        try:
            with reliability.capture_warnings() as captured:
                inputs = self._load_inputs(source, partner)
                flagged = "flagged" in inputs[0].coords and self.reading.flagged == "gap"
                untrimmed = inputs[0]
                trim_range = self.epoching.trimmed(untrimmed)
                inputs = [slice_series(series, *trim_range) for series in inputs]
                recorded = inputs[0]
                inputs[0] = self._remove_artefacts(recorded)
                if self.preprocessing.steps:
                    # Resampling moves the samples, so the removals are reported for the record.
                    if self.limits and (
                        warning := self.limits.removal_warning(recorded.values, inputs[0].values)
                    ):
                        captured.append(warning)
                    inputs = [self._preprocess(series) for series in inputs]
                    recorded = inputs[0]
            epochs = self._epochs(untrimmed, recorded)
        except REPORTED_ERRORS as error:
            return RecordResult([self._failed_row(str(error))], {})
        attrs = inputs[0].attrs
        flat = np.asarray(recorded.coords.get("flat", []), bool)

        def row(number: int) -> tuple[Any, ...]:
            first, stop, dropout = epochs[number]
            parts = [slice_series(series, first, stop) for series in inputs]
            notes = [*str(attrs.get("notes", "")).splitlines(), *captured] if number == 0 else []
            notes += self._loss_notes(recorded.values[0, first:stop], parts[0].values[0], dropout)
            return number, *self._row(parts, notes + _flat_notes(flat[first:stop]), dropout)

        record_attrs = credit_attrs(attrs) | {"units": attrs.get("units", ""), "flagged": flagged}
        record_attrs["symbols"] = inputs[0].alphabet is not None
        return RecordResult(progress.map_with_progress(range(len(epochs)), row), record_attrs)

    def _measure_channel(self, channel: Channel) -> RecordResult:
        try:
            samples = channel.load()
            if has_epochs(samples) and "epoch" in self.options:
                raise ValueError("The record is already split into epochs. Remove `epoch`.")
        except REPORTED_ERRORS as error:
            return RecordResult([self._failed_row(str(error))], {})
        if not has_epochs(samples):
            return self._measure_series(samples)
        results = progress.map_with_progress(list(epochs_of(samples)), self._measure_series)
        rows = [(number, *result.rows[0][1:]) for number, result in enumerate(results)]
        attrs = next((result.attrs | {"epoched": True} for result in results if result.attrs), {})
        return RecordResult(rows, attrs)

    def _open_channels(self, source: Any) -> dict[str, Channel]:
        if isinstance(source, File):
            return file_channels(source.path, self.selection, self._read_options(source))
        record = _call_loader(source) if callable(source) else source
        return channels_in_memory(record, self.selection, self.reading.flagged == "keep")

    def apply(self, source: Any, partner: Any = None) -> RecordResult:
        """Return a record's rows. A record or a channel that fails has a row that explains why."""
        if "channels" not in self.options:
            return self._measure_series(source, partner)
        try:
            channels = self._open_channels(source)
        except REPORTED_ERRORS as error:
            return self.failure(str(error))
        results = progress.map_with_progress(list(channels.values()), self._measure_channel)
        named = dict(zip(channels, results, strict=True))
        rows = [(name, *row) for name, result in named.items() for row in result.rows]
        attrs = {name: result.attrs for name, result in named.items() if result.attrs}
        return RecordResult(rows, {"channels": attrs} if attrs else {})
