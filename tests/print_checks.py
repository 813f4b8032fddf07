"""Measure the text that matplotlib draws, to find any that is clipped or overlaps."""

from itertools import combinations
from unittest import mock

from matplotlib.text import Text
from matplotlib.transforms import Affine2D

TOLERANCE = 0.3  # in points
WIDTHS = {"85 mm": 85 / 25.4, "180 mm": 180 / 25.4}


def drawn_texts(figure):
    """Return each text that is really drawn, with its box in points."""
    drawn = {}
    draw = Text.draw

    def record(artist, renderer):
        draw(artist, renderer)
        if artist.get_visible() and artist.get_text().strip():
            box = Text.get_window_extent(artist, renderer)
            drawn[artist] = box.transformed(Affine2D().scale(72 / figure.dpi))

    figure.draw_without_rendering()  # the layout engine may still move things
    with mock.patch.object(Text, "draw", record):
        figure.draw_without_rendering()
    return drawn


def all_text(figure):
    """Return everything that a figure says, with single spaces in place of line breaks."""
    return " ".join(word for artist in drawn_texts(figure) for word in artist.get_text().split())


def overlap(first, second):
    across = min(first.x1, second.x1) - max(first.x0, second.x0)
    down = min(first.y1, second.y1) - max(first.y0, second.y0)
    return min(across, down) > TOLERANCE


def text_faults(figure, min_size=5):
    """List each text that is cut off, too small, on another text, or on another panel."""
    texts = drawn_texts(figure)
    to_points = Affine2D().scale(72 / figure.dpi)
    page = figure.bbox.transformed(to_points).padded(TOLERANCE)
    faults = []
    for artist, box in texts.items():
        if not (page.contains(box.x0, box.y0) and page.contains(box.x1, box.y1)):
            faults.append(f"clipped: {artist.get_text()!r}")
        if artist.get_fontsize() < min_size:
            faults.append(f"only {artist.get_fontsize():.1f} pt: {artist.get_text()!r}")
        for ax in figure.axes:
            is_inside_on_purpose = artist in ax.texts or not ax.axison
            if not is_inside_on_purpose and overlap(box, ax.bbox.transformed(to_points)):
                faults.append(f"on a panel: {artist.get_text()!r}")
    for (first, first_box), (second, second_box) in combinations(texts.items(), 2):
        if overlap(first_box, second_box):
            faults.append(f"overlap: {first.get_text()!r} and {second.get_text()!r}")
    return faults
