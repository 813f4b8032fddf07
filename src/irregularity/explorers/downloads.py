"""Buttons that save a result to the user's computer, wherever the kernel runs."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import anywidget

from irregularity.io import export

FORMATS = {"CSV": (".csv", export.to_csv), "netCDF": (".nc", export.to_netcdf)}


class Downloads(anywidget.AnyWidget):
    """On a click, writes the (name, result) that ``chosen`` gives; a failure goes to ``report``."""

    _esm = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")

    def __init__(
        self, chosen: Callable[[], tuple[str, Any]], report: Callable[[Exception], None]
    ) -> None:
        super().__init__()
        self._chosen, self._report = chosen, report
        self.on_msg(self._answer)

    def _answer(self, _widget: Any, message: dict[str, str], _buffers: Any) -> None:
        try:
            name, result = self._chosen()
            suffix, write = FORMATS[message["format"]]
            self.send({"view": message["view"], "name": name + suffix}, [write(result)])
        except Exception as error:  # a callback's error is invisible otherwise
            self._report(error)
