"""The style of all figures: Okabe and Ito's colour-blind-safe palette, and large, clear type."""

import re
from collections.abc import Mapping
from typing import Any

from bokeh.palettes import Viridis256, interp_palette

BLUE = "#0072B2"
VERMILION = "#D55E00"
GREEN = "#009E73"
ORANGE = "#E69F00"
SKY = "#56B4E9"
PURPLE = "#CC79A7"
INK = "#222222"
GREY = "#6B6B6B"
PALE = "#E4E4E4"
COLOURS = (BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY, INK)
# Series that differ in colour should differ in one of these too, so that they survive greyscale.
DASHES = ("solid", "dashed", "dotted", "dashdot")
MARKERS = ("circle", "square", "triangle", "diamond", "inverted_triangle", "cross", "x")
SHADES = (ORANGE, GREEN, PURPLE, SKY, VERMILION, BLUE)
SEQUENTIAL = Viridis256
GREYS = tuple(interp_palette(["#FFFFFF", "#000000"], 64))
DIVERGING = tuple(interp_palette([VERMILION, "#FFFFFF", BLUE], 255))
HATCH: dict[str, Any] = {"hatch_pattern": "/", "hatch_color": GREY, "hatch_scale": 6}
TOOLTIP_FORMAT = "{0,0.[0000]}"  # bokeh's format for the numbers in a tooltip

TICKS = {"major_label_text_font_size": "12px", "major_label_text_color": INK}
AXIS = TICKS | {
    "axis_label_text_font_size": "13px",
    "axis_label_text_font_style": "normal",
    "axis_label_text_color": INK,
    "axis_line_color": GREY,
    "major_tick_line_color": GREY,
    "major_tick_in": 0,
    "major_tick_out": 4,
    "minor_tick_line_color": None,
}
TITLE = {"text_font_size": "14px", "text_color": INK, "standoff": 4}
LEGEND = {
    "orientation": "horizontal",
    "location": "left",
    "label_text_font_size": "12px",
    "label_text_color": INK,
    "border_line_color": None,
    "glyph_height": 14,
    "label_height": 14,
    "padding": 0,
    "margin": 3,
    "spacing": 10,
}
COLOUR_BAR = TICKS | {
    "title_text_font_size": "13px",
    "title_text_font_style": "normal",
    "title_text_color": INK,
    "width": 12,
    "padding": 4,
}

MEASURE_COLOURS = {"sampen": BLUE, "apen": VERMILION, "control_entropy": GREEN}


def escape_tex(text: str) -> str:
    """Stop bokeh from reading text as TeX, by adding an invisible mark after each delimiter."""
    return re.sub(r"[$\\]", "\\g<0>\u2060", text)


def axis_label(attrs: Mapping[Any, Any], default: str) -> str:
    """Return the label "name (units)" from a variable's attributes."""
    name, units = attrs.get("long_name") or default, attrs.get("units")
    return f"{name} ({units})" if units else str(name)
