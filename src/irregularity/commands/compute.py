"""``irregularity compute``: measures of many files, as one table or netCDF file."""

import os
import re
from collections import ChainMap
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr
from tqdm import tqdm

from irregularity.commands.checkpoint import Checkpoint
from irregularity.commands.messages import as_options, printable, say
from irregularity.commands.output import Destination, is_among
from irregularity.engine.description import Measure
from irregularity.engine.registry import resolve_measures
from irregularity.engine.settings import DEFAULT_R_SD
from irregularity.engine.sweep import parse_sweep_settings, sweep
from irregularity.io import export
from irregularity.io.channel import ReadOptions
from irregularity.io.read import check_options, read_quietly
from irregularity.runtime import progress, reliability
from irregularity.series.cleaning import mark_gaps, mask_artefacts
from irregularity.series.clock import seconds
from irregularity.series.intake import as_series
from irregularity.series.preprocessing import PREPROCESSING_OPTIONS, Preprocessing, preprocess
from irregularity.series.provenance import FORMAT_VERSION
from irregularity.study.epoching import Epoching
from irregularity.study.protocol import ARTEFACT_LIMITS, READING_OPTIONS
from irregularity.study.records import File, named_files

NETCDF, CSV = (".nc", ".nc4", ".netcdf"), ".csv"
GAP_OPTIONS = (*ARTEFACT_LIMITS, "mark_gaps", "missing")
NOT_SETTINGS = (*READING_OPTIONS, *GAP_OPTIONS, *PREPROCESSING_OPTIONS, "trim", "other", "measures")


class Result(NamedTuple):
    """The result of one file, which is None if it failed, and the messages to print about it."""

    cube: xr.Dataset | None
    messages: list[str]


def _labelled_files(
    words: Sequence[str], member: str | None, exclude: Sequence[Path]
) -> Iterator[tuple[str, File]]:
    """Yield each file with its label. Folders and zip archives of several files are expanded."""
    for word in words:
        path = Path(word).expanduser()
        is_container = path.is_dir() or (member is None and path.suffix.lower() == ".zip")
        contents = list(named_files([word], exclude).values()) if is_container else []
        if contents and (len(contents) > 1 or path.is_dir()):
            for file in contents:
                label = os.path.relpath(file.path, path)
                yield Path(word, label, file.member or "").as_posix(), file
        elif not is_among(path, exclude):
            yield word, File(path, member)


def _read_options(options: Mapping[str, Any], member: str | None) -> ReadOptions:
    fields: Any = {name: options[name] for name in ReadOptions._fields if name in options}
    return check_options(*ReadOptions(**fields | {"member": member}))


def _read(label: str, file: File, options: Mapping[str, Any]) -> list[xr.DataArray]:
    """Read the series and, if a measure needs one, the second series."""
    if re.search(r"[*?]", label) and not os.path.lexists(file.path):
        raise ValueError(f"No file matches {label}. Check the folder and the pattern.")
    columns = [options.get("column")]
    if "other" in options:
        columns.append(options["other"])
    return [
        read_quietly(file.path, column, _read_options(options, file.member)) for column in columns
    ]


def _trim_and_clean(inputs: list[xr.DataArray], options: Mapping[str, Any]) -> list[xr.DataArray]:
    if "trim" in options:
        epoching = Epoching.from_arguments(options["trim"], None, None)
        inputs = [
            series[slice(*epoching.trimmed(as_series(series, None, "omit")))] for series in inputs
        ]
    if rules := {name: options[name] for name in ARTEFACT_LIMITS if name in options}:
        if inputs[0].dtype.kind != "f":
            raise ValueError(f"`{min(rules)}` applies only to numbers, but the file holds symbols.")
        inputs = [mask_artefacts(inputs[0], **rules), *inputs[1:]]
    return inputs


def _plan_sweeps(
    measures: list[Measure], settings: Mapping[str, Any]
) -> list[tuple[list[Measure], dict[str, Any]]]:
    """Split the measures by their default m, unless m is given, as a sweep has one axis for it."""
    defaults = [measure.defaults["m"] for measure in measures if measure.takes("m")] or [2]
    if "m" in settings or len(set(defaults)) == 1:
        return [(measures, {"m": defaults[0], **settings})]
    tolerances = {measure.defaults["r"] for measure in measures if measure.takes("r")}
    if len(tolerances) > 1 and settings.keys().isdisjoint(("r", "r_sd")):
        settings = {**settings, "r_sd": DEFAULT_R_SD}  # the result has one axis for r, in one unit
    groups: dict[int, list[Measure]] = {}
    for measure in measures:
        groups.setdefault(measure.defaults.get("m", defaults[0]), []).append(measure)
    sweeps = []
    for m, group in groups.items():
        variants = [measure.for_options(settings) for measure in group]
        accepted = [name for name in settings if any(measure.takes(name) for measure in variants)]
        sweeps.append((group, {"m": m} | {name: settings[name] for name in accepted}))
    return sweeps


def _zero_counts(cubes: Sequence[xr.Dataset]) -> dict[Any, int]:
    """Return zero as the fill value of each count, so that merging keeps the counts integers."""
    variables = (item for cube in cubes for item in cube.data_vars.items())
    return {name: 0 for name, variable in variables if variable.attrs.get("units") == "pairs"}


def _compute_cube(
    inputs: list[xr.DataArray], names: list[str], settings: Mapping[str, Any]
) -> xr.Dataset:
    cubes = []
    for measures, arguments in _plan_sweeps(resolve_measures(names), settings):
        is_paired = any(measure.inputs != "one" for measure in measures)
        other = inputs[1] if is_paired else None
        cube = sweep(inputs[0], [measure.name for measure in measures], other=other, **arguments)
        used = {dim for variable in cube.data_vars.values() for dim in variable.dims}
        cubes.append(cube.drop_vars([dim for dim in ("m", "r") if dim not in used]))
    if len(cubes) == 1:
        return cubes[0]
    for dim in ("r", "scale"):
        axes = [cube[dim].variable for cube in cubes if dim in cube.coords]
        if not all(axis.identical(axes[0]) for axis in axes):
            raise ValueError(
                f"These measures need different values of {dim}, so they cannot share one table. "
                "Run them separately."
            )
    merged = xr.merge(cubes, "no_conflicts", "outer", _zero_counts(cubes), "override")
    return merged.assign_attrs(ChainMap(*(cube.attrs for cube in cubes)))


def _measure(
    label: str, inputs: list[xr.DataArray], options: Mapping[str, Any], settings: Mapping[str, Any]
) -> xr.Dataset:
    inputs = _trim_and_clean(inputs, options)
    marked = [
        mark_gaps(series) if "mark_gaps" in options and series.dtype.kind == "f" else series
        for series in inputs
    ]
    if steps := {name: options[name] for name in PREPROCESSING_OPTIONS if name in options}:
        marked = [preprocess(series, **steps) for series in marked]
    measured = marked[0] if steps else inputs[0]
    bare = [series.drop_vars(set(series.coords) - {"time", "local_time"}) for series in marked]
    cube = _compute_cube(bare, options["measures"], settings)
    if "window" not in settings:
        cube = cube.squeeze(("window", "time"), drop=True)
    for holder in (cube, *cube.data_vars.values()):
        holder.attrs = {k: v for k, v in holder.attrs.items() if k not in ("title", "samples")}
    cube = cube.expand_dims(file=[os.fsencode(label).decode(errors="replace")])
    file_coords = {"samples": len(measured), "column": str(inputs[0].name)}
    if "removed" in inputs[0].coords:
        file_coords["dropped"] = float(measured.isnull().mean())
    return cube.assign_coords({name: ("file", [value]) for name, value in file_coords.items()})


def _attempt(
    label: str, file: File, options: Mapping[str, Any], settings: Mapping[str, Any]
) -> Result:
    """Measure a file. If that fails, the result has no cube, and its last message is the error."""
    inputs, cube, notes = None, None, []
    with reliability.capture_warnings() as captured:
        try:
            inputs = _read(label, file, options)
            notes = [
                note for series in inputs for note in series.attrs.get("notes", "").splitlines()
            ]
            cube = _measure(label, inputs, options, settings)
        except (ValueError, OSError, MemoryError) as error:
            captured.append(str(error))
    prefix = "" if inputs is None else f"{label}: "  # the reader's errors name the file themselves
    names = [label, str(file.path), file.path.name]
    texts = dict.fromkeys([*notes, *captured])
    return Result(cube, [prefix + as_options(text, names) for text in texts])


def _drop_mixed_units(cubes: list[xr.Dataset]) -> None:
    for name in cubes[0].variables:
        variables = [cube[name] for cube in cubes if name in cube.variables]
        if len({variable.attrs.get("units") for variable in variables}) > 1:
            for variable in variables:
                variable.attrs.pop("units", None)


def _with_relative_time(cube: xr.Dataset, step: int | str, keep_clock: bool) -> xr.Dataset:
    time = cube["time"]
    clock = {"clock": (("file", "time"), time.values[None], time.attrs)} if keep_clock else {}
    size, units = (seconds("step", step), "s") if isinstance(step, str) else (step, "samples")
    samples = ("time", size * np.arange(len(time)), {"units": units})
    return cube.assign_coords(time=samples).assign(clock)


def _with_local_time_by_file(cube: xr.Dataset) -> xr.Dataset:
    """Make local_time vary with the file, and be NaT for a file that has no time zone."""
    unknown = xr.Variable("time", np.full(cube.sizes["time"], "NaT", "M8[us]"))
    local = cube.variables.get("local_time", unknown)
    return cube.assign_coords(local_time=local.set_dims(("file", "time")))


def _stack_files(cubes: list[xr.Dataset], step: int | str) -> xr.Dataset:
    """Stack the files. If their times differ, use relative times and keep theirs in ``clock``."""
    if "time" in cubes[0].dims and not all(cube["time"].equals(cubes[0]["time"]) for cube in cubes):
        same_kind = len({cube["time"].dtype.kind == "M" for cube in cubes}) == 1
        cubes = [_with_relative_time(cube, step, keep_clock=same_kind) for cube in cubes]
    if any("local_time" in cube.coords for cube in cubes):
        cubes = [_with_local_time_by_file(cube) for cube in cubes]
    stacked = xr.concat(
        cubes, "file", join="outer", fill_value=_zero_counts(cubes), combine_attrs="drop_conflicts"
    )
    return stacked.assign_attrs(irregularity_format=FORMAT_VERSION)


def _print(cubes: list[xr.Dataset]) -> None:
    table = pd.concat(export.to_table(cube.drop_attrs(deep=False)) for cube in cubes)
    table[["file", "column"]] = table[["file", "column"]].map(printable)
    print(table.to_string(index=False, float_format="{:.7g}".format))


def _table(cubes: list[xr.Dataset]) -> pd.DataFrame:
    return pd.concat(map(export.to_table, cubes), ignore_index=True)


def _encode(cubes: list[xr.Dataset], suffix: str, step: int | str) -> bytes:
    if suffix.lower() == CSV:
        return export.table_to_csv(_table(cubes))
    return export.to_netcdf(_stack_files(cubes, step))


def _sweep_settings(options: Mapping[str, Any]) -> dict[str, Any]:
    """Validate the options, and return those that are passed to `sweep`."""
    measures = resolve_measures(options["measures"])
    settings = {"step": 1} | {k: v for k, v in options.items() if k not in NOT_SETTINGS}
    if options.get("flagged") == "gap" or not options.keys().isdisjoint(GAP_OPTIONS):
        settings["nan_policy"] = "omit"
    parse_sweep_settings(measures, {"m": 2, **settings})
    _read_options(options, None)
    Epoching.from_arguments(options.get("trim"), None, None)
    Preprocessing.from_arguments(*map(options.get, PREPROCESSING_OPTIONS))
    mask_artefacts([1.0], **{name: options[name] for name in ARTEFACT_LIMITS if name in options})
    paired = [measure.name for measure in measures if measure.inputs != "one"]
    if paired and "other" not in options:
        raise ValueError(
            f"{paired[0]} compares two series. Name the column of the second one with --against."
        )
    if "other" in options and not paired:
        raise ValueError("--against is given, but no measure compares two series. Remove it.")
    return settings


def _measure_files(
    files: Mapping[str, File],
    attempt: Callable[[str, File], Result],
    checkpoint: Checkpoint,
    results: dict[str, Result],
) -> None:
    """Add the result of each file that ``results`` lacks, and print every file's messages."""
    layout = "{percentage:3.0f}%|{bar}| {desc}, {remaining} left"
    total, done = len(files) - len(results), 0
    with tqdm(total=total, bar_format=layout, delay=1, leave=False, miniters=0) as bar:
        for number, (label, file) in enumerate(files.items(), 1):
            if label not in results:
                bar.set_description_str(f"file {number} of {len(files)}", refresh=False)
                with progress.report_to(progress.bar_listener(bar, done, 1)):
                    results[label] = attempt(label, file)
                done += 1
                if results[label].cube is not None:  # a file that failed is tried again
                    checkpoint.save(label, results[label])
            for message in results[label].messages:
                say(message)


def _finished_cubes(labels: Iterable[str], results: Mapping[str, Result]) -> list[xr.Dataset]:
    candidates = (results[label].cube for label in labels if label in results)
    cubes = [cube for cube in candidates if cube is not None]
    if cubes:
        _drop_mixed_units(cubes)
    return cubes


def compute(
    words: Sequence[str], arguments: Mapping[str, Any], output: Destination | None, resume: bool
) -> int:
    """Measure each file, write the results of those that worked, and return the exit status."""
    options = {"measures": ["apen", "sampen"], **arguments}
    settings = _sweep_settings(options)
    checkpoint = Checkpoint(output, resume)
    # A pattern or a folder may include the partial table of the run that is being resumed.
    files = dict(_labelled_files(words, arguments.get("member"), checkpoint.partial_tables))
    if output is not None:
        output.check((CSV, *NETCDF), {file.path for file in files.values()})
    restored = checkpoint.start(files, {"compute": options})
    results = {label: Result(*fields) for label, fields in restored.items()}
    suffix = output.path.suffix if output else ""
    step = settings["step"]
    try:
        _measure_files(
            files, partial(_attempt, options=options, settings=settings), checkpoint, results
        )
    except KeyboardInterrupt:
        say(f"Interrupted after {len(results):,} of {len(files):,} files.")
        cubes = _finished_cubes(files, results)
        if cubes and output is None:
            _print(cubes)
        elif cubes:
            checkpoint.write_partial(_encode(cubes, suffix, step), suffix)
        raise
    cubes = _finished_cubes(files, results)
    if cubes and output is not None:
        output.write_results(lambda: _encode(cubes, suffix, step), lambda: _table(cubes))
        checkpoint.remove()
    elif cubes:
        _print(cubes)
    if len(cubes) < len(files):
        say(f"{len(files) - len(cubes)} of {len(files)} files have no result.")
    return int(len(cubes) < len(files))
