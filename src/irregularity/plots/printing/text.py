"""Measuring and wrapping text, which is never parsed as mathematics."""

import functools
import re
from typing import Any

from matplotlib.font_manager import FontProperties
from matplotlib.text import Text
from matplotlib.textpath import text_to_path

PLAIN: dict[str, Any] = {"parse_math": False, "usetex": False}
POINTS_PER_INCH = 72
LINE_HEIGHT = 1.25  # in multiples of the font size
HINTING_ALLOWANCE = 1.04  # text in a bitmap can be this much wider than its outlines


def font_of_size(size: float | str) -> FontProperties:
    """Return the default font at a size, which may be a name such as "small"."""
    return FontProperties(size=size)


@functools.lru_cache(maxsize=4096)
def _line_width(line: str, font: FontProperties) -> float:
    return float(text_to_path.get_text_width_height_descent(line, font, ismath=False)[0])


def width(text: str, font: FontProperties) -> float:
    """Return the width of a text's longest line, in points."""
    # The font is copied because it is a key of the cache, and its owner may change it.
    return HINTING_ALLOWANCE * max(_line_width(line, font.copy()) for line in text.split("\n"))


def longest_word(text: str, font: FontProperties) -> float:
    """Return the width of a text's longest word, in points."""
    return width("\n".join(text.split()), font)


def _split_word(word: str, font: FontProperties, room: float) -> list[str]:
    """Cut a word that is wider than ``room`` into pieces that fit."""
    if width(word, font) <= room:
        return [word]
    pieces = [""]
    for character in word:
        if pieces[-1] and width(pieces[-1] + character, font) > room:
            pieces.append("")
        pieces[-1] += character
    return pieces


def _words(paragraph: str, font: FontProperties, room: float) -> list[str]:
    """Split a text at its spaces, but keep a phrase such as "m = 2" together if it fits."""
    words: list[str] = []
    for phrase in re.split(r"(?<![=<>≤≥]) (?![=<>≤≥])", paragraph):
        words += [phrase] if width(phrase, font) <= room else phrase.split(" ")
    return words


def wrap(text: str, font: FontProperties, room: float) -> str:
    """Break a text into lines of at most ``room`` points, keeping its own line breaks."""
    lines = []
    for paragraph in text.split("\n"):
        if width(paragraph, font) <= room:
            lines.append(paragraph)
            continue
        line = ""
        for word in _words(paragraph, font, room):
            for piece in _split_word(word, font, room):
                if line and width(f"{line} {piece}", font) > room:
                    lines.append(line)
                    line = ""
                line = f"{line} {piece}" if line else piece
        lines.append(line)
    return "\n".join(lines)


def set_wrapped(artist: Text, text: str, room: float) -> None:
    """Set the text of an artist, wrapped to ``room`` points."""
    artist.set(text=wrap(text, artist.get_fontproperties(), room), **PLAIN)
