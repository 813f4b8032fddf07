"""The text that an explorer or the workbench shows while it is busy."""

from collections.abc import Callable

from irregularity.plots import captions
from irregularity.runtime.estimates import Estimate


class ProgressText:
    """The progress of one job in words. Its advice is passed through ``reword``."""

    def __init__(self, reword: Callable[[str], str]) -> None:
        self._reword = reword
        self._estimate = captions.Html("")

    def set_estimate(self, estimate: Estimate) -> None:
        """Add the time that a slow job needs, and what would be faster."""
        self._estimate = captions.message(self._reword(str(estimate)))

    def format(self, done: float) -> captions.Html:
        """Return the text for a fraction that is done. It never rounds up to 100%."""
        percentage = f" {int(100 * done)}%" if 0 < done < 1 else ""
        separator = captions.Html("<br>") if self._estimate else ""
        return captions.join("Working…", percentage, separator, self._estimate)
