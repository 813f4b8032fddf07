"""Measure the text that matplotlib draws, to find any that is clipped or overlaps."""

from unittest import mock

import numpy as np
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

    with mock.patch.object(Text, "draw", record):
        figure.draw_without_rendering()  # runs the layout engine once, as saving does
    return drawn


def all_text(figure):
    """Return everything that a figure says, with single spaces in place of line breaks."""
    return " ".join(word for artist in drawn_texts(figure) for word in artist.get_text().split())


def overlap_depths(first, second):
    """Return how deeply each of some boxes overlaps each of others. A box is x0, y0, x1, y1."""
    first, second = np.reshape(first, (-1, 1, 4)), np.reshape(second, (1, -1, 4))
    starts = np.maximum(first[..., :2], second[..., :2])
    return (np.minimum(first[..., 2:], second[..., 2:]) - starts).min(axis=-1)


def text_faults(figure, min_size=5):
    """List each text that is cut off, too small, on another text, or on another panel."""
    texts = drawn_texts(figure)
    artists, boxes = list(texts), [box.extents for box in texts.values()]
    to_points = Affine2D().scale(72 / figure.dpi)
    page = figure.bbox.transformed(to_points).padded(TOLERANCE)
    axes = [ax for ax in figure.axes if ax.axison]
    panels = [ax.bbox.transformed(to_points).extents for ax in axes]
    faults = []
    for artist, box in texts.items():
        if not (page.contains(box.x0, box.y0) and page.contains(box.x1, box.y1)):
            faults.append(f"clipped: {artist.get_text()!r}")
        if artist.get_fontsize() < min_size:
            faults.append(f"only {artist.get_fontsize():.1f} pt: {artist.get_text()!r}")
    labels = [set(ax.texts) for ax in axes]  # these are inside their panel on purpose
    for index, panel in np.argwhere(overlap_depths(boxes, panels) > TOLERANCE):
        if artists[index] not in labels[panel]:
            faults.append(f"on a panel: {artists[index].get_text()!r}")
    for first, second in np.argwhere(np.triu(overlap_depths(boxes, boxes) > TOLERANCE, 1)):
        faults.append(f"overlap: {artists[first].get_text()!r} and {artists[second].get_text()!r}")
    return faults
