"""The controls that choose the workbench's files, and say how to read them."""

from collections.abc import Mapping
from typing import Any

from irregularity.app import entries
from irregularity.widgets import controls

DETECT: dict[Any, str] = {"detect": "detect"}
READ_OPTIONS: dict[str, dict[Any, str]] = {
    "delimiter": DETECT | {",": "comma", ";": "semicolon", "\t": "tab", " ": "spaces"},
    "decimal": DETECT | {".": "point: 1,234.5", ",": "comma: 1.234,5"},
    "dayfirst": DETECT | {True: "True: day/month", False: "False: month/day"},
    "header": DETECT | {0: "0: none"} | {line: f"line {line}" for line in range(1, 41)},
    "time": DETECT | {False: "False: none"},
    "empty_rows": {"skip": "skip", "gap": "gap"},
    "flagged": {"gap": "gap: leave bad samples out", "keep": "keep"},
}
READ_CONTROLS = {
    **{
        name: controls.dropdown(name, next(iter(options)), options)
        for name, options in READ_OPTIONS.items()
    },
    "sheet": controls.text_input("sheet", "The name of the worksheet"),
    "rate": controls.text_input("rate", "Samples per second (Hz)"),
}
SOURCE_CONTROLS = {
    "path": controls.text_input(
        "or a path", "Type the path of a file, folder or zip, and press Enter"
    ),
    "record": controls.dropdown("record", None, {}),
    "column": controls.dropdown("column", None, {}),
    "other": controls.dropdown(
        "second column", None, {}, "Used by the measures that compare two series"
    ),
}
# The control that sets each argument of `read_series`.
READ_ARGUMENTS = READ_CONTROLS | {name: SOURCE_CONTROLS[name] for name in ("column", "other")}
READING_TITLE = "How to read the file"
# A filter may need the rate, and nothing about a filter leads the user to that folded control.
READ_QUALIFIERS = {"rate": f"under “{READING_TITLE}”"}


def read_options(widgets_by_name: Mapping[str, Any]) -> dict[str, Any]:
    """Return the keywords for `read_series` from the widgets of `READ_CONTROLS`."""
    options = {name: widgets_by_name[name].value for name in READ_OPTIONS}
    options |= {
        "sheet": widgets_by_name["sheet"].value or None,
        "rate": entries.parse_number("rate", widgets_by_name["rate"].value),
    }
    return {name: value for name, value in options.items() if value not in (None, "detect", "skip")}
