"""The options of ``irregularity compute``, and the choice between a sweep and a study."""

import argparse
import os
from collections.abc import Callable, Sequence
from typing import Any

from irregularity.commands import console
from irregularity.commands.compute_values import (
    LIST_PARSERS,
    MEASURE_NAMES,
    is_number,
    list_parser,
    parse_band,
    parse_bool,
    parse_length,
    parse_missing_codes,
    parse_scales,
    parse_trim,
)
from irregularity.engine.description import Option
from irregularity.engine.registry import MEASURES
from irregularity.series.channels import parse_channels

READING = (
    "column", "time", "header", "delimiter", "decimal", "dayfirst", "encoding", "empty_rows",
    "sheet", "rate", "member", "flagged", "missing",
)  # fmt: skip
CLEANING = ("trim", "low", "high", "stray", "mark_gaps")
PREPROCESSING = ("detrend", "bandpass", "resample")
STUDY = ("epoch", "length", "intervals", "channels", "groups", "paired", "adjust", "pairwise")
SETTINGS = (
    "m", "r", "r_sd", "window", "step", "align", "sd", "delay", "strict", "symbols", "partition",
    "theiler", "nan_policy",
)  # fmt: skip


def join_list_values(words: Sequence[str]) -> list[str]:
    """Turn ``--m 1 2 a.txt`` into ``--m 1,2 a.txt``, or argparse would read the file as an m."""
    merged: list[str] = []
    for word in words:
        previous = merged[-1] if merged else ""
        if previous in ("--trim", "--missing"):  # argparse would read -30min: as an option
            word = f"{merged.pop()}={word}"
        elif previous.startswith("--missing=") and is_number(word) and not os.path.lexists(word):
            word = f"{merged.pop()},{word}"
        try:
            list_parser(merged[-2])(word)
            if not os.path.lexists(word):
                word = f"{merged.pop()},{word}"
        except (LookupError, argparse.ArgumentTypeError):
            pass
        merged.append(word)
    return merged


def _measure_options() -> dict[str, tuple[Option, list[str]]]:
    """Return each option that only some measures have, with the names of those measures."""
    options: dict[str, tuple[Option, list[str]]] = {}
    for measure in MEASURES.values():
        for name, option in measure.options.items():
            if option.choices:
                options.setdefault(name, (option, []))[1].append(measure.name)
    return options


def _add_measuring(add: Callable[..., Any]) -> None:
    helps = (
        f"The measures to compute: any of {MEASURE_NAMES} (default: apen and sampen).",
        "The embedding dimensions, or template lengths (default: that of each measure).",
        "The tolerances, in the units of the series. Pass either --r or --r-sd.",
        "The tolerances, as fractions of the standard deviation (default: 0.2).",
        "The length of a sliding window, in samples or as a duration such as 5min (default: "
        "the whole series).",
    )
    for option, text in zip(LIST_PARSERS, helps, strict=True):
        add(option, type=list_parser(option), action="extend", help=text)
    add(
        "--step",
        type=parse_length,
        help="The distance between successive windows, in samples or as a duration (default: 1 "
        "sample).",
    )
    add(
        "--align",
        choices=("end", "center"),
        help="Label each window with the time of its end or of its centre (default: end).",
    )
    add(
        "--sd",
        choices=("series", "window"),
        help="Make --r-sd a fraction of the standard deviation of the whole series or of each "
        "window (default: series).",
    )
    add(
        "--delay",
        type=int,
        help="The time delay (lag): the number of samples from one element of a template to the "
        "next (default: 1).",
    )
    add(
        "--strict",
        action="store_const",
        const=True,
        help="Count a match only if the distance is less than the tolerance. By default, a "
        "distance equal to the tolerance also matches.",
    )
    add(
        "--symbols",
        type=int,
        help="Convert the series to this many symbols, which match only if they are equal.",
    )
    add(
        "--partition",
        choices=("sax", "quantile", "sign"),
        help="Choose how values become symbols: by bins that are equally probable under a normal "
        "distribution (sax), by bins with equally many samples (quantile), or by their sign.",
    )
    add(
        "--theiler",
        type=int,
        help="The Theiler window: compare only templates that start more than this many samples "
        "apart (default: 0).",
    )
    for name, (measure_option, measures) in _measure_options().items():
        kind = type(measure_option.choices[0])
        flag = "--" + (measure_option.alias or name).replace("_", "-")
        keywords: dict[str, Any] = {"type": kind, "metavar": "VALUE"}
        if kind is bool:
            keywords = {"action": argparse.BooleanOptionalAction}
        text = f"For {', '.join(measures)}: {measure_option.meaning.rstrip('.')}."
        if name == "scales":
            keywords["type"] = parse_scales
            text += " A list such as 4,8,16 selects those scales, or the box sizes of dfa."
        add(flag, dest=f"measure_{name}", help=text, **keywords)
    add(
        "--against",
        metavar="COLUMN",
        help="The column of the second series, for a measure that compares two series.",
    )


def _add_cleaning(add: Callable[..., Any]) -> None:
    add(
        "--trim",
        type=parse_trim,
        metavar="START:STOP",
        help="Keep only this part of each series, in samples or as durations, such as 100: or "
        "5min:-1min. A negative value counts from the end.",
    )
    add(
        "--low",
        type=float,
        help="Remove samples below this value as artefacts. It is not a frequency.",
    )
    add(
        "--high",
        type=float,
        help="Remove samples above this value as artefacts. It is not a frequency.",
    )
    add(
        "--stray",
        type=float,
        metavar="FRACTION",
        help="Remove samples that differ from the local median by more than this fraction of "
        "it, such as 0.2.",
    )
    add(
        "--mark-gaps",
        action="store_const",
        const=True,
        help="Treat each jump in the timestamps as a gap, which no template may span.",
    )
    add(
        "--nan-policy",
        choices=("raise", "omit"),
        help="Choose whether a missing sample is an error (raise), or the templates that "
        "contain it are skipped (omit). The default is raise, but a study and the "
        "options that create gaps imply omit.",
    )


def _add_preprocessing(add: Callable[..., Any]) -> None:
    add(
        "--detrend",
        choices=("linear", "constant"),
        help="Subtract the least-squares line or the mean from each stretch between gaps.",
    )
    add(
        "--bandpass",
        type=parse_band,
        metavar="LOW:HIGH",
        help="Keep these frequencies, in Hz, with a zero-phase Butterworth filter of order 4. "
        "1:40 is a band-pass filter, 1: is a high-pass filter, and :40 is a low-pass filter.",
    )
    add(
        "--resample",
        type=float,
        metavar="RATE",
        help="Resample to this rate in Hz. A window, an epoch or a length then counts the new "
        "samples.",
    )


def _add_study(add: Callable[..., Any]) -> None:
    add(
        "--channels",
        type=parse_channels,
        metavar="NAMES",
        help="Measure and compare each of these channels, such as Fz,Cz, or pass all.",
    )
    add(
        "--epoch",
        type=parse_length,
        help="Split each record into non-overlapping epochs of this length, in samples or as "
        "a duration such as 5min.",
    )
    add(
        "--length",
        type=parse_length,
        help="Truncate each record to this length, in samples or as a duration.",
    )
    add(
        "--intervals",
        choices=("ms", "s"),
        help="Treat the values as the times between beats (RR intervals) in these units, and "
        "use their cumulative sum as the time.",
    )
    add(
        "--groups",
        help="Assign the records to groups and compare the groups. Pass words that occur in "
        "the file names (rest,run), a pattern of the names ({group}_* or "
        "{subject}-{group}), or a spreadsheet with the columns record and group. Further "
        "fields, such as {trial}, and further columns pass into the table.",
    )
    add(
        "--paired",
        action=argparse.BooleanOptionalAction,
        help="Compare the groups within subjects (repeated measures).",
    )
    add(
        "--adjust",
        choices=("holm", "fdr", "none"),
        help="Adjust the p-values for multiple comparisons by Holm's method, by the false "
        "discovery rate, or not at all (default: holm).",
    )
    add(
        "--pairwise",
        action=argparse.BooleanOptionalAction,
        help="Compare every pair of groups, and not all the groups at once.",
    )
    add(
        "--recipe",
        type=console.path,
        metavar="FILE",
        help="Load the settings from a saved recipe. Any other options override them.",
    )
    add(
        "--save-recipe",
        type=console.path,
        metavar="FILE",
        help="Save the settings as a recipe in this .json file.",
    )


def _add_reading(add: Callable[..., Any]) -> None:
    add("--column", help="The column to analyse, by its name or by its number, counted from 0.")
    add(
        "--time",
        type=lambda word: word.lower() != "false" and word,
        help="The column that holds the times, or false if there is none (default: detected).",
    )
    add(
        "--header",
        type=int,
        help="The line that holds the column headings, counted from 1, or 0 if there is none.",
    )
    add(
        "--delimiter",
        type=lambda word: "\t" if word in ("tab", r"\t") else word,
        help="The character that separates the columns, or the word tab.",
    )
    add(
        "--decimal",
        choices=(".", ","),
        metavar="MARK",
        help="The decimal mark, which is a point or a comma.",
    )
    add(
        "--dayfirst",
        type=parse_bool,
        help="Pass true if 01/02/2024 means 1 February, or false if it means 2 January.",
    )
    add("--encoding", help="The text encoding of the files, such as cp1252 (default: detected).")
    add(
        "--empty-rows",
        choices=("skip", "gap"),
        help="Skip empty rows, or treat each one as a missing sample (default: skip).",
    )
    add("--sheet", help="The sheet to read from a workbook.")
    add("--rate", type=float, help="The sampling rate in Hz, for a file that holds no times.")
    add("--member", help="The file to read from a zip archive (default: all of its files).")
    add(
        "--flagged",
        choices=("keep", "gap"),
        help="Keep the samples that the file marks as bad, or treat them as gaps (default: "
        "keep, or gap in a study).",
    )
    add(
        "--missing",
        type=parse_missing_codes,
        action="extend",
        metavar="CODES",
        help="The numbers or words that stand for a missing sample, such as -200,High.",
    )


def add_to(parser: argparse.ArgumentParser) -> None:
    """Add the options of ``compute`` to a parser, in groups."""
    parser.usage = "%(prog)s FILE [FILE ...] [options]"
    parser.add_argument(
        "files",
        nargs="+",
        metavar="FILE",
        help="The files, folders or zip archives to analyse. See docs/formats.md for the "
        "supported formats.",
    )
    parser.add_argument(
        "--output",
        "-o",
        type=console.path,
        help="Write the results to this .csv or .nc (netCDF) file instead of printing them. A "
        "study is written as .csv, or as a .zip that also holds a figure, the Python "
        "code and a methods paragraph.",
    )
    parser.add_argument(
        "--force",
        action="store_true",
        help="Replace an existing file even if this command did not write it. An input file "
        "is never replaced.",
    )
    parser.add_argument(
        "--resume",
        action="store_true",
        help="Reuse the results of an interrupted run that had the same --output.",
    )
    _add_measuring(parser.add_argument_group("measures").add_argument)
    _add_cleaning(parser.add_argument_group("trimming and artefact limits").add_argument)
    order = "These steps apply in this order, after the trim and the artefact limits."
    _add_preprocessing(parser.add_argument_group("preprocessing", order).add_argument)
    description = (
        "Any of these options runs a study. Its result is the table of irregularity.tabulate, "
        "with one row for each record (file), channel and epoch."
    )
    _add_study(parser.add_argument_group("studies of many records", description).add_argument)
    _add_reading(parser.add_argument_group("reading files").add_argument)


def run(options: argparse.Namespace) -> int:
    """Run ``compute`` with the parsed options, and return the exit status."""
    from irregularity.commands import ownership
    from irregularity.commands.messages import as_options
    from irregularity.commands.output import Destination

    names = (*SETTINGS, *READING, *CLEANING, *PREPROCESSING, *STUDY)
    arguments = {name: getattr(options, name) for name in names}
    arguments |= {name: getattr(options, f"measure_{name}") for name in _measure_options()}
    arguments |= {"measures": options.measure, "other": options.against}
    arguments = {name: value for name, value in arguments.items() if value is not None}
    files = console.expand(options.files)
    study_options = [
        name for name in (*STUDY, "recipe", "save_recipe") if getattr(options, name) is not None
    ]
    paths = (options.output, options.recipe, options.save_recipe)
    output = None
    if options.output:
        output = Destination(options.output, ownership.is_compute_output, options.force)
    try:
        if not study_options:
            from irregularity.commands.compute import compute

            return compute(files, arguments, output, options.resume)
        if windowed := [name for name in ("window", "step", "align", "sd") if name in arguments]:
            study_flag = "--" + study_options[0].replace("_", "-")
            raise ValueError(
                f"--{windowed[0]} is for sliding windows, and cannot be combined with "
                f"{study_flag}, which runs a study of records and epochs. Use --epoch instead, or "
                "remove one of the two options."
            )
        from irregularity.commands import study

        return study.run(
            files,
            arguments,
            options.recipe,
            options.save_recipe,
            output,
            force=options.force,
            resume=options.resume,
        )
    except ValueError as error:
        file_names = [form for path in paths if path for form in (str(path), path.name)]
        raise ValueError(as_options(str(error), file_names)) from None
