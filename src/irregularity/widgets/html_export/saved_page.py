"""Writing an explorer as an HTML page that needs no Python and no network.

A figure is stored as two "packs", which saved_page.js reads. The first holds the initial figure,
and the second holds the other states, so that a site can load it only when a control is used. A
pack is a length (4 bytes, little-endian), that many bytes of JSON, and any binary columns, all
compressed with gzip and encoded as base64.
"""

import base64
import gzip
import json
import math
import struct
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import bokeh
from bokeh.embed import json_item

from irregularity.plots import captions
from irregularity.plots.browser import html
from irregularity.runtime import reliability
from irregularity.widgets.html_export import value_grid
from irregularity.widgets.html_export.precompute import (
    ExportSource,
    PrecomputedStates,
)

FORMAT = 1
MAX_PAGE_BYTES = 5_900_000
OVERHEAD_BYTES = 600_000  # the part of that taken by BokehJS and the page itself
DEFAULT_SECONDS = 30.0
HERE = Path(__file__)
QUESTIONS_SCRIPT = HERE.parents[1] / "questions.js"
QUESTIONS_STYLE = QUESTIONS_SCRIPT.with_suffix(".css")


class PackedFigure(NamedTuple):
    """A figure whose states have been drawn in advance and packed."""

    first: str  # the pack with the controls and the initial figure
    states: str  # the pack with all the states
    question: str
    caption: str  # HTML
    settings: list[tuple[str, str]]
    height: int  # the approximate height of the figure without its controls, in pixels
    questions: str = ""  # an HTML list, which the script replaces with buttons


def _pack(content: Any, columns: Sequence[bytes] = ()) -> str:
    text = json.dumps(content, separators=(",", ":")).encode()
    payload = b"".join([struct.pack("<I", len(text)), text, *columns])
    return base64.b64encode(gzip.compress(payload, 6, mtime=0)).decode()


def _pack_states(precomputed: PrecomputedStates) -> str:
    """Pack the states as a table: one row per property that changes, one entry per state."""
    recorder = precomputed.recorder
    positions = precomputed.positions()
    states = [precomputed.states[position] for position in positions]
    table = {}
    for key in sorted({key for state in states for key in state}):
        initial = recorder.initial_index(key) if key[0] else None
        indices = [state.get(key, initial) for state in states]
        if not key[0] or set(indices) != {initial}:
            table[key] = indices
    used = sorted({index for indices in table.values() for index in indices if index is not None})
    columns = recorder.columns_of(used)
    content = {
        "positions": positions,
        "table": [[*key, indices] for key, indices in table.items()],
        "values": {index: recorder.values[index] for index in used},
        "columns": [[column, len(recorder.columns[column])] for column in columns],
    }
    return _pack(content, [recorder.columns[column] for column in columns])


def _describe_controls(precomputed: PrecomputedStates) -> list[dict[str, Any]]:
    """Describe the controls that were selected to move, in the scene's order."""
    described = []
    for name, control in precomputed.scene.controls.items():
        if name in precomputed.grids:
            axis = list(precomputed.grids).index(name)
            moves = len(precomputed.grids[name]) > 1 and name in precomputed.moving
            described.append(
                {
                    "name": name,
                    "label": control.label,
                    "hint": control.hint,
                    "menu": control.kind == "dropdown",
                    "readings": [
                        value_grid.format_value(control, value) for value in precomputed.grids[name]
                    ],
                    "axis": axis,
                    "start": precomputed.start[axis],
                    "moves": moves,
                }
            )
    return described


def _describe_grid(precomputed: PrecomputedStates) -> dict[str, Any]:
    is_complete = set(precomputed.positions()) == set(precomputed.grid(precomputed.moving))
    return {"controls": _describe_controls(precomputed), "every_combination": is_complete}


def _tab_height(tab: Any) -> int:
    """Return the height of a tab's grid of plots, in pixels."""
    rows: dict[int, float] = {}
    for plot, row, _, row_span, _ in tab.layout.children:
        for covered in range(row, row + row_span):
            rows[covered] = max(rows.get(covered, 0), (plot.height or 0) / row_span)
    return round(sum(rows.values()))


def precompute_figure(
    source: ExportSource, controls: value_grid.ControlSelection = None, seconds: float | None = None
) -> PackedFigure:
    """Draw the states, and pack as many of them as fit in a page."""
    precomputed = PrecomputedStates(
        source, value_grid.choose(source.scene, source.values, controls)
    )
    if seconds is None:
        seconds = DEFAULT_SECONDS if controls is None else math.inf
    precomputed.record(0.75 * (MAX_PAGE_BYTES - OVERHEAD_BYTES), seconds)
    initial_state = precomputed.states[precomputed.start]
    texts = {
        name: json.loads(precomputed.recorder.values[index])
        for (model, name), index in initial_state.items()
        if not model
    }
    first = {"format": FORMAT, "bokeh": bokeh.__version__, "words": texts}
    first["document"] = precomputed.recorder.finish()
    if source.questions:
        first["questions"] = source.questions.as_json()
        first["settings"] = precomputed.question_positions
    while True:
        packs = _pack(first | _describe_grid(precomputed)), _pack_states(precomputed)
        if (size := OVERHEAD_BYTES + sum(map(len, packs))) <= MAX_PAGE_BYTES:
            break
        if len(precomputed.groups) <= 1:
            reliability.warn(
                f"The page takes {size / 1e6:.0f} MB. List fewer values in `controls` to shrink it."
            )
            break
        precomputed.groups.pop()
    scene = precomputed.scene
    settings = value_grid.visible_settings(scene, source.values)
    height = _tab_height(scene.figure.tabs[0])
    questions = source.questions.as_html() if source.questions else ""
    return PackedFigure(*packs, scene.question, texts["caption"], settings, height, questions)


def picture_caption(caption: str, settings: Sequence[tuple[str, str]]) -> str:
    """Return a figure's caption, followed by the controls' values in its static picture."""
    readings = "; ".join(
        f"{label}: {text[:70]}…" if len(text) > 70 else f"{label}: {text}"
        for label, text in settings
    )
    return captions.without_live_only(caption) + captions.note(
        f"This is a still picture ({readings}). Run the notebook to move the controls."
    )


def script() -> str:
    """Return the JavaScript that draws packed figures and operates their controls."""
    own_scripts = QUESTIONS_SCRIPT, HERE.with_name("svg_export.js"), HERE.with_suffix(".js")
    parts = (*html.FIGURE_SCRIPTS, *own_scripts)
    return "(() => {\n" + "\n".join(part.read_text("utf-8") for part in parts) + "})()\n"


def style() -> str:
    """Return the style sheet that goes with `script`."""
    parts = HERE.with_suffix(".css"), html.TAB_STYLE, QUESTIONS_STYLE
    return "".join(part.read_text("utf-8") for part in parts)


def figure(packs: PackedFigure, sources: tuple[str, str] | None = None) -> str:
    """Return a figure's HTML. It embeds the packs, unless ``sources`` names files with them."""
    if sources:
        first, states = map(captions.escape, sources)
        embedded = ""
        attributes = f' data-first="{first}" data-states="{states}"'
    else:
        attributes = ""
        embedded = "".join(f'<script type="text/plain">{pack}</script>' for pack in packs[:2])
    question = ""
    if packs.questions:
        question = f'<div class="saved-questions">{packs.questions}</div>'
    elif packs.question:
        question = f'<p class="saved-question">{captions.escape(packs.question)}</p>'
    return (
        f'<div class="irregularity-saved" data-format="{FORMAT}"{attributes}>'
        f'{question}<div class="saved-controls"></div>'
        '<div class="saved-error" role="alert"></div>'
        f'<div class="irregularity-figure" style="min-height:{packs.height}px">'
        "<noscript>This figure needs JavaScript.</noscript></div>"
        f'<div class="saved-caption">{packs.caption}</div><p class="saved-fixed"></p>'
        '<div class="saved-foot"><details><summary>The code for this view</summary>'
        '<pre tabindex="0"></pre></details><button type="button">Save SVG</button></div>'
        f"{embedded}</div>"
    )


def pack_plot(root: Any) -> str:
    """Pack a figure that has no controls."""
    return _pack({"format": FORMAT, "bokeh": bokeh.__version__, "item": json_item(root)})


def plot(description: str, *, first: str = "", source: str = "") -> str:
    """Return the HTML of a figure without controls, from its pack or the pack's file name."""
    attribute = f' data-first="{captions.escape(source)}"' if source else ""
    return (
        f'<div class="irregularity-saved-plot" role="figure" tabindex="0"{attribute} '
        f'aria-label="{captions.escape(description)}">'
        f'<script type="text/plain">{first}</script></div>'
    )


def html_document(title: str, figures: str) -> str:
    """Return a complete HTML page that contains the HTML in ``figures``."""
    title = captions.escape(title)
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f'<meta name="irregularity-format" content="{FORMAT}"><link rel="icon" href="data:,">'
        f"<title>{title}</title><style>{style()}</style></head>\n"
        f'<body class="saved-page"><main><h1>{title}</h1>{figures}</main>\n'
        f'<script type="application/gzip" id="irregularity-bokeh">{html.packed_library()}'
        f"</script>\n<script>{script()}</script></body></html>\n"
    )


def page(packs: PackedFigure) -> str:
    """Return the complete HTML page of an explorer."""
    return html_document(
        packs.question or "A figure from irregularity", figure(packs._replace(question=""))
    )
