"""The base class of the widgets that have their own JavaScript.

anywidget allows a script two seconds to load. On a busy computer that is not enough, and the widget
then discards every message from the kernel for as long as it lives. So we use anywidget only to
load our scripts. Their state and their messages travel over a plain ipywidgets model, the
`Channel`, which has no such limit.
"""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import anywidget
import ipywidgets
import traitlets


def script_from(*files: Path) -> str:
    """Join JavaScript files into one module, in which ``overChannel`` is defined.

    The files share one scope, so their top-level names must be distinct.
    """
    parts = (Path(__file__).with_suffix(".js"), *files)
    return "\n".join(part.read_text("utf-8") for part in parts)


class Channel(ipywidgets.Widget):
    """A model with no view, which a script receives in place of its anywidget model."""

    state = traitlets.Dict().tag(sync=True)


class ScriptWidget(anywidget.AnyWidget):
    """A widget whose ``_esm`` comes from `script_from` and exports ``overChannel(...)``."""

    _channel_id = traitlets.Unicode().tag(sync=True)

    def __init__(self, state: dict[str, Any] | None = None, **traits: Any) -> None:
        self._channel = Channel(state=state or {})
        super().__init__(_channel_id=self._channel.model_id, **traits)

    @property
    def state(self) -> dict[str, Any]:
        """The values that the script reads with ``model.get("state")``."""
        return self._channel.state

    def update_state(self, **values: Any) -> None:
        """Change some of the values that the script reads."""
        self._channel.state = self._channel.state | values

    def send(self, content: Any, buffers: Any = None) -> None:
        """Send a message to the script."""
        self._channel.send(content, buffers)

    def on_msg(self, callback: Callable[..., None], remove: bool = False) -> None:
        """Call ``callback(channel, message, buffers)`` for each message from the script."""
        self._channel.on_msg(callback, remove)

    def close(self) -> None:
        """Release the widget, its layout and its channel."""
        if self.comm is not None:
            self.layout.close()
            super().close()
            self._channel.close()
