"""Uploading files to a private temporary folder, which lasts as long as the widget."""

import re
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from irregularity.widgets import rescue
from irregularity.widgets.script_widget import ScriptWidget, script_from

MAX_UPLOAD_BYTES = 200 * 10**6


class Upload(ScriptWidget):
    """An upload button. It passes the files' paths to ``on_upload``, and errors to ``report``."""

    _esm = script_from(rescue.SCRIPT, Path(__file__).with_suffix(".js"))

    def __init__(
        self,
        on_upload: Callable[[list[Path]], None],
        report: Callable[[Exception], None],
        label: str,
        single: bool = False,
    ) -> None:
        super().__init__({"label": label, "single": single})
        self._on_upload = on_upload
        self._report = report
        self._folder = tempfile.TemporaryDirectory(prefix="irregularity-")
        self._paths: list[Path] = []
        self.on_msg(self._on_message)

    def _start(self, files: list[dict[str, Any]]) -> None:
        if (size := sum(file["size"] for file in files)) > MAX_UPLOAD_BYTES:
            raise ValueError(
                f"The upload is too big: it has {size / 1e6:,.0f} MB, and the limit is "
                f"{MAX_UPLOAD_BYTES / 1e6:.0f} MB. Type the file's path instead."
            )
        folder = Path(tempfile.mkdtemp(dir=self._folder.name))
        names = (re.sub(r'[\x00-\x1f/\\:*?"<>|]', "_", file["name"]).lstrip(".") for file in files)
        self._paths = [folder / (name or "upload") for name in names]
        if len({path.name.casefold() for path in self._paths}) < len(files):
            raise ValueError("Two of the files have the same name. Rename one, or upload a zip.")
        for path in self._paths:
            path.touch()

    def _on_message(self, _widget: Any, message: dict[str, Any], buffers: list[memoryview]) -> None:
        try:
            if message["kind"] == "offer":
                self._start(message["files"])
            elif message["kind"] == "piece":
                with self._paths[message["index"]].open("ab") as file:
                    file.write(buffers[0])
            else:
                self._on_upload(self._paths)
        except Exception as error:  # a callback's error is invisible otherwise
            self._report(error)
            self.send({"accepted": False})
        else:
            self.send({"accepted": True})

    def close(self) -> None:
        """Delete the files along with the widget."""
        self._folder.cleanup()
        super().close()
