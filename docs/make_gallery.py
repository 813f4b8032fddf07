"""Draw the small pictures of the papers' figures that the README shows.

    python docs/make_gallery.py

It needs the recordings.
"""

import io
import sys
from pathlib import Path

from PIL import Image

import irregularity as ir
from irregularity.io import atomic

FIGURES = (
    "pincus1991-figure1",
    "pincus_singer1996-design",
    "bollt2009-figure1",
    "bollt2009-figure14",
    "jones2008-figure1",
    "jones2008-figure2",
)
DPI = 130  # about twice the resolution at which half of a README's width is shown
COLOURS = 128


def picture(key: str) -> bytes:
    """Return a figure as a PNG with a palette, which makes the file much smaller."""
    ir.paper_figure(key).savefig(drawn := io.BytesIO(), format="png", dpi=DPI)
    image = Image.open(drawn).convert("RGB").quantize(COLOURS, Image.Quantize.MAXCOVERAGE)
    image.save(packed := io.BytesIO(), "png", optimize=True)
    return packed.getvalue()


def main() -> None:
    """Write the pictures beside this script."""
    for key in FIGURES:
        try:
            content = picture(key)
        except ir.datasets.UnavailableError as error:
            sys.exit(str(error))
        with atomic.atomic_write(path := Path(__file__).with_name(f"gallery-{key}.png")) as file:
            file.write(content)
        print(f"{path.name}: {len(content) // 1000} kB", flush=True)


if __name__ == "__main__":
    main()
