"""What a column's heading says: its name, its units, and whether it is a clock."""

import re

UNITS = r"s|secs?|seconds|ms|msec|us|µs|min|h|w|watts|bpm|rpm|hz|v|mv|uv|µv|g|m|km|kph|mmhg|%|°c"
CAPITALS = {"w": "W", "v": "V", "mv": "mV", "uv": "µV", "hz": "Hz", "mmhg": "mmHg"}
BRACKETED = re.compile(r"(.*?)\s*[(\[\uff08]([^()\[\]]*)[)\]\uff09]")
SUFFIXED = re.compile(rf"(.+)[_/]({UNITS})", re.IGNORECASE)
CLOCK_WORDS = {
    "time",
    "timestamp",
    "datetime",
    "date",
    "elapsed",
    "zeit",
    "temps",
    "tiempo",
    "tijd",
}
CLOCK_NAMES = {"t", "sec", "secs", "seconds"}
COUNTER_NAMES = {"", "#", "i", "index", "sample", "beat", "no", "nr"}


def split_units(heading: str) -> tuple[str, str]:
    """Split "RR (ms)", "RR [ms]" or "rr_ms" into a name and units."""
    found = len(heading) < 200 and (BRACKETED.fullmatch(heading) or SUFFIXED.fullmatch(heading))
    if not found or not found[1]:
        return heading, ""
    return found[1], CAPITALS.get(found[2].strip(), found[2].strip())


def is_units(cell: str) -> bool:
    """Say whether a cell could stand in a row of units."""
    return bool(re.fullmatch(rf"|-|[(\[].*[)\]]|({UNITS})(/\w+)?|[hms:.]+", cell, re.IGNORECASE))


def names_a_clock(heading: str) -> bool:
    """Say whether a heading is that of a time column."""
    name = split_units(heading)[0].casefold()
    return name in CLOCK_NAMES or not CLOCK_WORDS.isdisjoint(re.split(r"[\W_]+", name))


def names_a_counter(heading: str) -> bool:
    """Say whether a heading is that of a column which numbers the rows."""
    return heading.casefold().strip(" .") in COUNTER_NAMES
