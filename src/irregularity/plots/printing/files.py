"""Applying a style for the length of one drawing, and writing a figure as PDF, SVG or PNG."""

import io
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import matplotlib as mpl
import matplotlib.style
from matplotlib.figure import Figure

JOURNAL_STYLE = "irregularity.journal"
COLUMN_WIDTH = 85 / 25.4  # in inches
PAGE_WIDTH = 180 / 25.4
# Leaving out the date makes a file depend only on its figure.
METADATA: dict[str, dict[str, Any]] = {
    "pdf": {"CreationDate": None},
    "svg": {"Date": None},
    "png": {},
}
FORMATS = tuple(METADATA)
SAVING: Any = {
    "pdf.fonttype": 42,  # TrueType, because journals reject matplotlib's default of Type 3
    "svg.fonttype": "none",  # text, and not outlines
    "svg.hashsalt": "irregularity",
    "savefig.bbox": "standard",  # cropping would change the width that was asked for
}
_is_styled = ContextVar("is_styled", default=False)
_lock = threading.RLock()  # rcParams are global, and matplotlib's fonts are not thread-safe


@contextmanager
def styled(style: Any) -> Iterator[None]:
    """Use a matplotlib style in place of the current ``rcParams``, or keep those if it is None."""
    with _lock, mpl.rc_context():
        if style is not None:
            try:
                matplotlib.style.use(["default", *(style if isinstance(style, list) else [style])])
            except (OSError, TypeError) as error:
                raise ValueError(
                    f"`style={style!r}` is not a matplotlib style. Pass 'irregularity.journal', "
                    "'irregularity.slide', another style's name or file, or None."
                ) from error
        token = _is_styled.set(style is not None)
        try:
            yield
        finally:
            _is_styled.reset(token)


def saving_settings() -> dict[str, Any]:
    """Return what the style of the enclosing `styled` context says about saving, if there is one.

    matplotlib reads these settings when a file is written, which is usually after that context.
    """
    if not _is_styled.get():
        return {}
    prefixes = ("savefig.", "pdf.", "ps.", "svg.", "hatch.", "font.")
    return {name: value for name, value in mpl.rcParams.items() if name.startswith(prefixes)}


def save_with(figure: Figure, settings: Any, *args: Any, **kwargs: Any) -> None:
    """Save the figure as `matplotlib.figure.Figure.savefig` does, under its style's settings."""
    with _lock, mpl.rc_context(settings):
        Figure.savefig(figure, *args, **kwargs)


def encode(figure: Figure, file_format: str, dpi: float | None = None) -> bytes:
    """Return a figure as a file in one of `FORMATS`. Call it inside the figure's `styled` context.

    ``dpi`` is the resolution of a PNG, and of any rasterised data in a vector file.
    """
    content = io.BytesIO()
    settings = saving_settings() | SAVING
    save_with(
        figure, settings, content, format=file_format, dpi=dpi, metadata=METADATA[file_format]
    )
    return content.getvalue()
