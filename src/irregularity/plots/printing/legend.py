"""A legend above the axes, in as many columns as fit."""

from collections.abc import Mapping

import matplotlib as mpl
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from irregularity.plots.printing import text

# These lengths are multiples of the font size.
HANDLE_LENGTH = 1.9
HANDLE_GAP = 0.45
COLUMN_GAP = 1.1
ROW_GAP = 0.25
AXES_GAP = 0.35


def _column_count(widths: list[float], room: float, gap: float) -> int:
    """Return the number of columns that needs the fewest rows, with the entries in rows."""
    for row_count in range(1, len(widths)):
        count = -(-len(widths) // row_count)
        if sum(max(widths[column::count]) + gap for column in range(count)) - gap <= room:
            return count
    return 1


def place_above(ax: Axes, entries: Mapping[str, Artist], room: float) -> float:
    """Put a legend of at most ``room`` points wide above the axes, and return its height."""
    if not entries:
        return 0.0
    font = text.font_of_size(mpl.rcParams["legend.fontsize"])
    size = font.get_size_in_points()
    handle_width = (HANDLE_LENGTH + HANDLE_GAP) * size
    labels = [text.wrap(label, font, max(room - handle_width, 4 * size)) for label in entries]
    widths = [handle_width + text.width(label, font) for label in labels]
    count = _column_count(widths, room, COLUMN_GAP * size)
    # matplotlib fills a legend column by column, but ours reads row by row.
    order = [index for column in range(count) for index in range(column, len(labels), count)]
    handles = list(entries.values())
    legend = ax.legend(
        [handles[index] for index in order],
        [""] * len(order),  # matplotlib would drop a label that starts with an underscore
        loc="lower left",
        bbox_to_anchor=(0, 1),
        ncols=count,
        frameon=False,
        borderpad=AXES_GAP / 2,
        borderaxespad=0,
        handlelength=HANDLE_LENGTH,
        handletextpad=HANDLE_GAP,
        columnspacing=COLUMN_GAP,
        labelspacing=ROW_GAP,
    )
    for artist, index in zip(legend.get_texts(), order, strict=True):
        artist.set(text=labels[index], **text.PLAIN)
    return float(legend.get_window_extent().height * text.POINTS_PER_INCH / ax.figure.dpi)
