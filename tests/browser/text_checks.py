"""Measure the text that BokehJS paints, to find any that is clipped or overlaps."""

import json
from pathlib import Path

import numpy as np

from print_checks import overlap_depths

NOTEBOOK_WIDTH = 848  # of a figure in JupyterLab, on a screen of 1280 x 720
TOLERANCE = 1  # in pixels, to which the browser rounds the box of a text's ink
MIN_GAP = 2  # in pixels; texts on one line that are any closer read as one
SCRIPT = Path(__file__).with_name("painted_text.js").read_text("utf-8")


def _is_in_view(text):
    """Return False for text of size 0, and for a label of data beyond the range of the axes."""
    return overlap_depths(text["box"], text["limits"].get("frame", text["box"])).item() > 0


def _collisions(boxes):
    """Return an upper triangular matrix that says which boxes overlap or run into each other."""
    on_one_line = (abs(boxes[:, None, 1::2] - boxes[:, 1::2]) <= TOLERANCE).all(axis=-1)
    depths = overlap_depths(boxes, boxes)
    return np.triu(depths > np.where(on_one_line, -MIN_GAP, TOLERANCE), 1)


def text_faults(figure):
    """List each text that is cut off or on another text. ``figure`` locates a bokeh figure."""
    texts = list(filter(_is_in_view, json.loads(figure.evaluate(SCRIPT))))
    assert texts, "the figure has no text"
    faults = []
    for text in texts:
        for name, limit in text["limits"].items():
            overhang = (np.subtract(text["box"], limit) * [-1, -1, 1, 1]).max()
            if overhang > TOLERANCE:
                faults.append(f"clipped by its {name}: {text['text']!r}")
                break
    for first, second in np.argwhere(_collisions(np.array([text["box"] for text in texts]))):
        faults.append(f"overlap: {texts[first]['text']!r} and {texts[second]['text']!r}")
    return faults
