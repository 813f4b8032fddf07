"""The figure of one record in the workbench, with the samples that were removed."""

from functools import partial

import numpy as np
import pandas as pd
import xarray as xr

from irregularity.plots import captions, decimation, theme, traces
from irregularity.plots.figure import Figure
from irregularity.plots.panel import Panel
from irregularity.plots.time_axis import TimeAxis
from irregularity.runtime.arrays import FloatArray


class PreviewFigure(Figure):
    """The trimmed series, with a marker at each removed sample.

    If ``filtering`` is true, a second panel shows the series after preprocessing.
    """

    def __init__(self, x: xr.DataArray, filtering: bool) -> None:
        self._axis = axis = TimeAxis(x["time"])
        self._title = str(x.attrs.get("title", ""))
        self._notes = x.attrs.get("notes", "")
        label = theme.axis_label(x.attrs, "value")
        make_panel = partial(
            Panel, "", axis.label, label, height=190 if filtering else 260, time=axis, zoom="width"
        )
        self._panel = make_panel()
        self._after = make_panel(share_x=self._panel) if filtering else None
        self._values = x.values
        if x.dtype.kind != "f":
            codes, letters = pd.factorize(x.values, sort=True)
            self._values = np.where(codes < 0, np.nan, codes)
            self._panel.ticks("y", range(len(letters)), letters.tolist())
        super().__init__(*([panel] for panel in (self._panel, self._after) if panel))

    def _describe_trim(self, kept: slice) -> str:
        samples = f"samples {kept.start:,} to {kept.stop - 1:,}"
        first, last = map(self._axis.text, (kept.start, kept.stop - 1))
        return samples if self._axis.counts_samples else f"{samples} ({first} to {last})"

    def _draw_after(self, panel: Panel, x: FloatArray, series: xr.DataArray, changed: bool) -> None:
        """Draw the series that the explorers receive. ``x`` holds the original samples' times."""
        times = x if len(series) == len(x) else TimeAxis(series["time"]).positions
        traces.signal(panel, times, series.values)
        panel.label(
            f"After preprocessing: {len(series):,} samples, which the buttons below analyse"
            if changed
            else "After preprocessing: unchanged, until you choose a step above"
        )

    def draw(
        self,
        kept: slice,
        cautions: list[str],
        filtered: xr.DataArray | None = None,
        cleaned: xr.DataArray | None = None,
        preprocessed: xr.DataArray | None = None,
        **_: xr.DataArray,
    ) -> str:
        """Draw the slice ``kept``, and count the artefacts and the jumps in time.

        ``filtered`` is the result of `mask_artefacts`, and ``cleaned`` that of `mark_gaps`. Both
        are None for a series of symbols. ``preprocessed`` is the result of `preprocess`, if any,
        and ``cautions`` are its warnings.
        """
        x, y = self._axis.positions[kept], self._values[kept]
        removed = np.flatnonzero([] if filtered is None else filtered["removed"].notnull())
        jumps = 0 if cleaned is None else int(cleaned["inserted"].sum())
        traces.signal(self._panel, x, y)
        shown = decimation.thin_indices(removed, len(x), 1500)
        low, high = self._panel.y.inside()
        self._panel.draw(
            "scatter",
            {"x": x[shown], "y": y[shown].clip(low, high), "value": y[shown]},
            "removed",
            [self._panel.x_tip(), ("value", f"@value{theme.TOOLTIP_FORMAT}")],
            marker="x",
            color=theme.VERMILION,
            size=9,
            line_width=2,
        )
        self._panel.x.limit(x[0], x[-1])
        self._panel.label(f"{self._title}: {self._describe_trim(kept)}")
        if self._after and cleaned is not None:
            after = cleaned if preprocessed is None else preprocessed
            self._draw_after(self._after, x, after, changed=preprocessed is not None)
        notes = self._notes.splitlines() + ([] if preprocessed is None else cautions)
        return captions.join(
            captions.paragraph(
                f"Trimming keeps {self._describe_trim(kept)}: "
                f"{len(x):,} of {len(self._values):,}. ",
                captions.bold(f"{len(removed):,} are removed as artefacts"),
                f", {int(np.isnan(y).sum()):,} were missing, and the timestamps "
                f"jump {jumps:,} times. "
                "Each of these becomes a gap, and no template spans a gap.",
            ),
            *(captions.warning(self.reword(note)) for note in notes),
        )
