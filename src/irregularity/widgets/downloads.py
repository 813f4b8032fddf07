"""A menu that saves the figure or a result to the user's computer, wherever the kernel runs."""

from collections import deque
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import xarray as xr

from irregularity.io import export
from irregularity.plots.browser.html import SHARED_SCRIPT
from irregularity.runtime import progress
from irregularity.widgets.script_widget import ScriptWidget, script_from
from irregularity.widgets.worker import JobStopped, LatestOnlyWorker

RESULT_FORMATS = {"CSV": (".csv", export.to_csv), "netCDF": (".nc", export.to_netcdf)}
Request = dict[str, str]  # the view that asks, the format, and the name of any result


def describe(name: str, result: Any) -> str:
    """Return a title for a result, such as "Sample entropy by window and time"."""
    main = result
    if isinstance(result, xr.Dataset):
        titled = [variable for variable in result.values() if "long_name" in variable.attrs]
        main = max(titled, key=lambda variable: variable.size, default=None)
    if not isinstance(main, xr.DataArray) or "long_name" not in main.attrs:
        return name.replace("_", " ").capitalize()
    text, dims = str(main.long_name), [str(dim) for dim, size in main.sizes.items() if size > 1]
    return text[:1].upper() + text[1:] + (f" by {' and '.join(dims)}" if dims else "")


class Downloads(ScriptWidget):
    """A menu that downloads one of ``results()``, ``image(format)`` or the HTML ``page()``.

    Any exception is passed to ``report``.
    """

    _esm = script_from(SHARED_SCRIPT, Path(__file__).with_suffix(".js"))

    def __init__(
        self,
        results: Callable[[], Mapping[str, Any]],
        image: Callable[[str], bytes],
        page: Callable[[], bytes],
        report: Callable[[Exception], None],
    ) -> None:
        super().__init__({"titles": []})
        self._results = results
        self._image = image
        self._page = page
        self._report = report
        self._figure_requests: deque[Request] = deque()
        self._worker = LatestOnlyWorker(self._send_figures)
        self.on_msg(self._on_message)

    def update_menu(self, titles: Mapping[str, str]) -> None:
        """List the current results, using ``titles`` or else `describe` to label them."""
        menu = [
            [name, titles.get(name) or describe(name, result)]
            for name, result in self._results().items()
        ]
        self.update_state(titles=menu)

    def _make_file(self, request: Request) -> tuple[str, bytes]:
        if name := request.get("result"):
            suffix, write = RESULT_FORMATS[request["format"]]
            return name + suffix, write(self._results()[name])
        file_format = request["format"].lower()
        content = self._page() if file_format == "html" else self._image(file_format)
        return f"figure.{file_format}", content

    def _send_file(self, request: Request) -> None:
        try:
            name, content = self._make_file(request)
            self.send({"view": request["view"], "name": name}, [content])
        except Exception as error:  # a callback's error is invisible otherwise
            if self.comm is not None:
                self._report(error)
        finally:
            self.send({"view": request["view"], "kind": "finished"})

    def _send_figure(self, request: Request) -> None:
        last_reported = 0.0

        def on_progress(done: float) -> None:
            nonlocal last_reported
            if self._worker.stopped or self.comm is None:
                raise JobStopped
            if done >= last_reported + 0.02:
                last_reported = done
                self.send({"view": request["view"], "kind": "progress", "done": done})

        with suppress(JobStopped), progress.report_to(on_progress):
            self._send_file(request)

    def _send_figures(self) -> None:
        while self._figure_requests:
            self._send_figure(self._figure_requests.popleft())

    def _on_message(self, _widget: Any, request: Request, _buffers: Any) -> None:
        if "result" in request:
            self._send_file(request)
        else:  # this can be slow, so it must not block the controls
            self._figure_requests.append(request)
            self._worker.request()
