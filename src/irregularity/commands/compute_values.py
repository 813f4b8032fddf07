"""Parsing the values of the options of ``irregularity compute``."""

import argparse
import re
from collections.abc import Callable
from typing import Any

from irregularity.engine.registry import MEASURES, canonical_name
from irregularity.series import clock


def parse_length(word: str) -> int | str:
    """Parse a number of samples, or a duration such as 5min."""
    try:
        if word[:1].isdecimal() and not word.isdecimal():
            clock.seconds("it", word)
            return word
        return int(word)
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"{word!r} is not a valid length. Pass a number of samples, or a duration such as 5min."
        ) from None


MEASURE_NAMES = ", ".join(sorted(MEASURES))
LIST_PARSERS: dict[str, Callable[[str], Any]] = {
    "--measure": lambda word: MEASURES[canonical_name(word.lower().replace("-", "_"))].name,
    "--m": int,
    "--r": float,
    "--r-sd": float,
    "--window": parse_length,
}


def list_parser(option: str) -> Callable[[str], list[Any]]:
    """Return the parser for an option's values, which are separated by commas."""

    def read(text: str) -> list[Any]:
        try:
            return [LIST_PARSERS[option](word.strip()) for word in text.split(",")]
        except (ValueError, KeyError):
            if option == "--measure":
                expected = f"any of {MEASURE_NAMES}"
            else:
                expected = "whole numbers" if option == "--m" else "numbers"
            raise argparse.ArgumentTypeError(f"{text!r} is not valid. Pass {expected}.") from None

    return read


def is_number(word: str) -> bool:
    """Return whether a word is a decimal number."""
    return bool(re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", word))


def parse_missing_codes(text: str) -> list[float | str]:
    """Parse numbers and words that are separated by commas."""
    words = [word.strip() for word in text.split(",")]
    return [float(word) if is_number(word) else word for word in words]


def parse_bool(word: str) -> bool:
    """Parse true, false or a number."""
    if word.lower() in ("true", "false"):
        return word.lower() == "true"
    try:
        return bool(int(word))
    except ValueError:
        raise argparse.ArgumentTypeError(f"{word!r} is not valid. Pass true or false.") from None


def parse_trim(word: str) -> list[int | str | None]:
    """Parse START:STOP, either of which may be empty."""
    if len(ends := [part.strip() for part in word.split(":")]) != 2:
        raise argparse.ArgumentTypeError(
            f"{word!r} is not a valid range. Pass START:STOP, such as 100: or 5min:-1min."
        )
    return [int(end) if re.fullmatch(r"-?\d+", end) else end or None for end in ends]


def parse_band(word: str) -> list[float | None]:
    """Parse LOW:HIGH in Hz. A comma is accepted too, as error messages write one."""
    ends = [end.strip().lower() for end in re.split("[:,]", word)]
    if len(ends) != 2 or not all(end in ("", "none") or is_number(end) for end in ends):
        raise argparse.ArgumentTypeError(
            f"{word!r} is not a valid band. Pass LOW:HIGH in Hz, such as 1:40, 1: or :40."
        )
    return [float(end) if is_number(end) else None for end in ends]


def parse_scales(text: str) -> int | list[int]:
    """Parse the largest scale, or a list of scales that are separated by commas."""
    try:
        scales = [int(word) for word in text.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"{text!r} is not valid. Pass a whole number, or a list such as 4,8,16."
        ) from None
    return scales if len(scales) > 1 else scales[0]
