"""The kernel's half of rescue.js, which draws a widget that ipywidgets has given up on."""

from pathlib import Path

import ipywidgets as widgets
from IPython.display import display

SCRIPT = Path(__file__).with_suffix(".js")


def marker(widget: widgets.Widget, distance: int) -> str:
    """Return the HTML for the output that comes ``distance`` outputs after the widget's."""
    attributes = f'model-id="{widget.model_id}" distance="{distance}"'
    return f"<irregularity-rescue {attributes}></irregularity-rescue>"


def display_marker(widget: widgets.Widget) -> None:
    """Display the marker of a widget, which must be the previous output."""
    display({"text/plain": "", "text/html": marker(widget, distance=1)}, raw=True)
