"""Rewriting the library's messages so that they name command-line flags."""

import ast
import difflib
import logging
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from tqdm import tqdm

from irregularity.engine.registry import MEASURES
from irregularity.engine.settings import SHARED_DEFAULTS
from irregularity.runtime import checks, progress
from irregularity.runtime.messages import respell
from irregularity.study.protocol import PREPARATION_OPTIONS, READING_OPTIONS

SERIES_ARGUMENTS = ("x", "u", "rr")
SETTINGS_WITHOUT_FLAG = ("start", "stop", "dim")


def flags() -> dict[str, str]:
    """Return the flag of ``compute`` for each argument of the library that has one."""
    arguments = (*PREPARATION_OPTIONS, *READING_OPTIONS, *SHARED_DEFAULTS, "groups", "paired")
    arguments += ("adjust", "pairwise")
    names = {name: name for name in arguments if name not in SETTINGS_WITHOUT_FLAG}
    for measure in MEASURES.values():
        for name, option in measure.options.items():
            if option.choices:  # as in the parser, the first measure with an option names its flag
                names.setdefault(name, option.alias or name)
    names |= {"other": "against", "measures": "measure"}
    return {argument: "--" + name.replace("_", "-") for argument, name in names.items()}


def printable(text: str) -> str:
    """Escape control characters, so that a file's name or content cannot affect the terminal."""
    return "".join(char if char.isprintable() else repr(char)[1:-1] for char in text)


def _format_value(name: str, source: str) -> str:
    """Convert the Python source of an argument's value to the form that its flag takes."""
    try:
        value = ast.literal_eval(source)
    except (ValueError, SyntaxError, TypeError):
        return source
    if isinstance(value, bool):
        return source.lower()
    if isinstance(value, str) and re.fullmatch(r"\w+", value):
        return value
    if isinstance(value, list | tuple) and name == "trim":
        return ":".join("" if end is None else str(end) for end in value)
    if isinstance(value, list | tuple) and value:
        return ",".join(_format_value(name, repr(element)) for element in value)
    return source


def _as_option(name: str, value: str | None) -> str | None:
    """Write an argument, and any value, as it is typed on the command line."""
    if name in SERIES_ARGUMENTS and value is None:
        return "the series"
    if (flag := flags().get(name)) is None:
        return None
    is_switch = name not in READING_OPTIONS  # --dayfirst and --time take true or false as a value
    if value is None or (value == "True" and is_switch):
        return flag
    if value == "False" and is_switch:
        return f"--no-{flag.removeprefix('--')}"
    return f"{flag} {_format_value(name, value)}"


def as_options(text: str, file_names: Iterable[str] = ()) -> str:
    """Replace the arguments in backquotes with flags, except in quoted text and file names."""
    return respell(text, _as_option, file_names)


def unknown_flag_hint(flag: str) -> str:
    """Suggest what to pass to ``compute`` instead of an unknown flag, or return ""."""
    name = flag.partition("=")[0].lstrip("-").replace("-", "_").lower()
    known = flags()
    if checks.FILTERING.search(name):
        return (
            "--low and --high are limits on the values of samples, and not frequencies. To remove "
            "frequencies, pass --bandpass."
        )
    for (argument, meaning), synonyms in checks.OTHER_LIBRARIES_KEYWORDS.items():
        if name in synonyms and argument == "r":
            return "The tolerance is --r in the units of the series, or --r-sd in SDs."
        if name in synonyms and argument in known:
            return f"The {meaning} is called {known[argument]} here."
    by_name = {ours.removeprefix("--").replace("-", "_"): ours for ours in known.values()}
    closest = difflib.get_close_matches(name, by_name, n=1, cutoff=0.8)
    return f"Did you mean {by_name[closest[0]]}?" if closest else ""


def say(text: str) -> None:
    """Print a message to standard error, without disturbing a progress bar."""
    tqdm.write(f"irregularity: {printable(text)}", file=sys.stderr)


class _EstimateHandler(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        say(as_options(record.getMessage()))


@contextmanager
def printing_estimates() -> Iterator[None]:
    """Print the estimate for a slow job as the command's own message, with flags in its advice."""
    progress.logger.addHandler(handler := _EstimateHandler())
    try:
        yield
    finally:
        progress.logger.removeHandler(handler)
