"""Buttons that save a study to the user's computer, wherever the kernel runs."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from irregularity.widgets.bridge import SLIDERS_SCRIPT
from irregularity.widgets.script_widget import ScriptWidget, script_from


class StudyDownloads(ScriptWidget):
    """Buttons that download a file of a study.

    ``make_file(kind)`` returns the file's name and bytes. Any exception is passed to ``report``.
    """

    _esm = script_from(SLIDERS_SCRIPT, Path(__file__).with_suffix(".js"))

    def __init__(
        self,
        make_file: Callable[[str], tuple[str, bytes]],
        report: Callable[[Exception], None],
    ) -> None:
        super().__init__({"ready": False})  # "ready" means that there are results
        self._make_file = make_file
        self._report = report
        self.on_msg(self._on_message)

    def _on_message(self, _widget: Any, message: dict[str, str], _buffers: Any) -> None:
        try:
            name, content = self._make_file(message["kind"])
            self.send({"view": message["view"], "name": name}, [content])
        except Exception as error:  # a callback's error is invisible otherwise
            self._report(error)
