"""A bokeh figure as a widget, with no bokeh server and no network.

The kernel owns the bokeh document, and exchanges these kinds of message with bridge.js. A view in
the browser sends "open", and receives the "document". After that, the kernel sends each change as a
"patch", and the view sends each tap or zoom as an "event". A reloaded page sends "open" again, so
it is never out of date.

One view in each page requests BokehJS with "library". A view sends "tab" when the user selects a
tab.
"""

import json
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any

import bokeh
from bokeh.core.json_encoder import serialize_json
from bokeh.core.serialization import Buffer, Serializer
from bokeh.document import Document
from bokeh.document.events import DocumentPatchedEvent

from irregularity.plots.browser.html import FIGURE_SCRIPTS, LIBRARY, TAB_STYLE
from irregularity.widgets import rescue
from irregularity.widgets.script_widget import ScriptWidget, script_from

SLIDERS_SCRIPT = Path(__file__).with_name("sliders.js")
SCRIPTS = (SLIDERS_SCRIPT, rescue.SCRIPT, Path(__file__).with_suffix(".js"))


class BokehView(ScriptWidget):
    """A widget that shows a bokeh layout. Modify the layout only inside `changing`.

    ``on_tab`` is called when `shown_tab` changes.
    """

    _esm = script_from(*FIGURE_SCRIPTS, *SCRIPTS)
    _css = Path(__file__).with_name("style.css").read_text("utf-8") + TAB_STYLE.read_text("utf-8")

    def __init__(self, root: Any, on_tab: Callable[[], None] = lambda: None) -> None:
        # Without min_width, a plot that stretches collapses inside a box.
        layout = {"width": "100%", "min_width": "0", "margin": "0"}
        super().__init__({"bokeh_version": bokeh.__version__}, layout=layout)
        self.document = Document()
        self.document.add_root(root)
        self.document.on_change(self._record_change)
        self._lock = threading.RLock()
        self._changes: list[DocumentPatchedEvent] = []
        self._opened = False
        self._is_blank = True
        self._tabs: dict[str, int] = {}  # the selected tab of each view
        self._on_tab = on_tab
        self.shown_tab = 0  # in the view that was last opened or changed
        self.on_msg(self._receive)

    @property
    def is_open_in_browser(self) -> bool:
        """Whether a browser has opened the figure."""
        return self._opened

    @property
    def shows_first_tab(self) -> bool:
        """Whether the figure is open in a browser, and every view of it shows the first tab."""
        return self._opened and not any(self._tabs.copy().values())

    def _select_tab(self, view: str, tab: int) -> None:
        self._tabs[view] = tab
        if tab != self.shown_tab:
            self.shown_tab = tab
            self._on_tab()

    def _record_change(self, change: Any) -> None:
        if isinstance(change, DocumentPatchedEvent):
            self._changes.append(change)

    def _send_with_buffers(
        self, message: dict[str, Any], content: Any, buffers: list[Buffer]
    ) -> None:
        parts = {buffer.id: buffer.to_bytes() for buffer in buffers}
        sizes = [(name, len(part)) for name, part in parts.items()]
        message |= {"json": serialize_json(content), "buffers": sizes}
        # The buffers are joined, because Jupyter relays each one as a separate frame.
        self.send(message, [b"".join(parts.values())] if parts else [])

    @contextmanager
    def changing(self) -> Iterator[None]:
        """Send all the changes made in this context as one patch, so they appear together."""
        with self._lock:
            try:
                # bokeh walks the whole document for each new glyph, and at first all are new.
                with self.document.models.freeze() if self._is_blank else nullcontext():
                    yield
            finally:
                self._is_blank = False
                changes, self._changes = self._changes, []
                if changes and self._opened:
                    models = self.document.models
                    serializer = Serializer(references=models.synced_references)
                    events = serializer.encode(changes)
                    models.flush_synced(lambda model: not serializer.has_ref(model))
                    self._send_with_buffers(
                        {"kind": "patch"}, {"events": events}, serializer.buffers
                    )

    def _receive(self, _widget: Any, message: dict[str, Any], _buffers: Any) -> None:
        if message["kind"] == "library":
            self.send(message, [LIBRARY.read_bytes()])
        elif message["kind"] in ("open", "tab"):
            self._select_tab(message["view"], message.get("tab", 0))
        with self._lock:
            if message["kind"] == "open":
                self._opened = True
                serialised = self.document.to_json()
                reply = {"kind": "document", "view": message["view"]}
                self._send_with_buffers(reply, serialised.content, serialised.buffers or [])
            elif message["kind"] == "event":
                self.document.apply_json_patch(json.loads(message["json"]))

    def close(self) -> None:
        """Release the document along with the widget."""
        if self.comm is not None:
            with self._lock:
                self._opened = False
                self.document.clear()
                self.document.models.flush_synced()  # or it keeps the models not yet sent
                self._changes.clear()
        super().close()
