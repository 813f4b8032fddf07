"""Figures of a surrogate test, and of the conventions on which libraries differ."""

from typing import Any

import numpy as np
import xarray as xr

from irregularity.inference.surrogates import METHODS
from irregularity.plots import captions, theme
from irregularity.plots.figure import Figure
from irregularity.plots.histograms import histogram_counts
from irregularity.plots.panel import Panel
from irregularity.series.intake import Series

BINS = 25
MAX_SAMPLES_SHOWN = 300  # any more would blur into a solid band
NULL_HYPOTHESES = {
    "shuffle": "independent samples",
    "iaaft": "a linear Gaussian process",
    "increments": "a random walk",
}


class SurrogateFigure(Figure):
    """A series above one surrogate, beside its value on a histogram of all the surrogates."""

    def __init__(self, series: Series) -> None:
        self._series = series
        label = theme.axis_label(series.attrs, "value")
        self._original = Panel("The series", "", label, height=170, legend_rows=0)
        self._surrogate = Panel(
            "", "sample", label, height=190, legend_rows=0, share_x=self._original
        )
        self._histogram = Panel("The series among its surrogates", "", "count", height=360)
        super().__init__([self._original, self._histogram], [self._surrogate, self._histogram])

    def show(self, **results: Any) -> str:
        """Redraw, without the surrogate's attributes, which would mark the data as simulated."""
        unmarked = results["surrogate"].copy(deep=False)
        unmarked.attrs = {}  # drop_attrs(deep=False) keeps them in the oldest xarray supported
        return super().show(**results | {"surrogate": unmarked})

    def _draw_series(self, surrogate: xr.DataArray, method: str) -> None:
        values, alphabet = self._series.values[0], self._series.alphabet
        first = int(np.isfinite(values).argmax())
        samples = np.arange(first, min(first + MAX_SAMPLES_SHOWN, len(values)))
        original, resampled = values[samples], surrogate.values[0, samples]
        if alphabet is not None:
            codes = {letter: code for code, letter in enumerate(alphabet)}
            resampled = np.array([codes.get(letter, np.nan) for letter in resampled], float)
        for panel, y, colour in (
            (self._original, original, theme.VERMILION),
            (self._surrogate, resampled, theme.BLUE),
        ):
            panel.line(samples, y, None, colour, line_width=1)
            panel.y.fit(np.append(original, resampled))
            if alphabet is not None:
                step = len(alphabet) // 8 + 1
                panel.ticks("y", range(0, len(alphabet), step), list(alphabet)[::step])
        extent = (
            f": {len(samples)} of {len(values):,} samples" if len(samples) < len(values) else ""
        )
        self._original.label("The series" + extent)
        self._surrogate.label(f"A surrogate: {METHODS[method]} (simulated)")

    def draw(
        self, test: xr.Dataset, surrogate: xr.DataArray, interval: xr.Dataset | None = None
    ) -> str:
        """Draw the results of `surrogate_test`, `surrogates` and `sampen_interval`."""
        self._draw_series(surrogate, test.method)
        values, observed = test["surrogates"].values, float(test["observed"])
        finite = values[np.isfinite(values)]
        counts, bin_edges = histogram_counts(finite, BINS)
        self._histogram.boxes((bin_edges[:-1], bin_edges[1:], 0, counts), "surrogates", theme.SKY)
        bounds = []
        interval_text = ""
        if interval is not None and np.isfinite(interval["low"]):
            bounds = [float(interval["low"]), float(interval["high"])]
            self._histogram.strips(
                bounds[0], bounds[1], "95% interval", theme.ORANGE, fill_alpha=0.3
            )
            interval_text = f" (95% interval {bounds[0]:.3f} to {bounds[1]:.3f})"
        if np.isfinite(observed):
            self._histogram.vertical_line(observed, "the series", theme.VERMILION, line_width=3)
        self._histogram.y.limit(0, 1.1 * max(counts.max(), 1))
        self._histogram.x.fit([*bin_edges, *bounds, observed])
        self._histogram.label(x=theme.axis_label(test["observed"].attrs, "value"))
        pvalue = float(test["pvalue"])
        not_finite = len(values) - len(finite)
        tails = 2 if test.alternative == "two-sided" else 1
        min_pvalue = tails / (len(values) + 1)
        differs = "is more regular than" if test.alternative == "less" else "differs from"
        verdict = differs if pvalue <= 0.05 else "is consistent with"
        return captions.join(
            captions.paragraph(
                f"The series has the value {captions.number(observed)}{interval_text}, and ",
                captions.bold(f"p = {captions.number(pvalue)}"),
                f". At the 5% level, it {verdict} {NULL_HYPOTHESES[test.method]}."
                if not np.isnan(pvalue)
                else "",
            ),
            captions.note(
                f"Surrogates whose value is not finite ({not_finite} here) are not drawn. "
                if not_finite > 0
                else "",
                f"With {len(values)} surrogates, p cannot be below {min_pvalue:.3g}. "
                "Trying settings until p is small invalidates the test.",
            ),
        )


class ConventionsFigure(Figure):
    """SampEn by scale and by window, under the default and the selected conventions."""

    def __init__(self) -> None:
        self._panel_by_dim = {
            "scale": Panel(
                "The whole series, by scale",
                "scale (samples averaged)",
                "SampEn (nats)",
                height=340,
            ),
            "window": Panel("The series in six parts", "part", "SampEn (nats)", height=340),
        }
        super().__init__([*self._panel_by_dim.values()])

    def draw(self, compared: xr.Dataset) -> str:
        """Draw the result of `conventions.compare`."""
        for dim, panel in self._panel_by_dim.items():
            by_default, by_choice = compared[f"by_{dim}"].values
            panel.line(compared[dim], by_default, "default conventions", theme.GREY)
            panel.dots(compared[dim], by_choice, "selected conventions", theme.VERMILION, size=9)
            panel.ticks("x", compared[dim])
        by_default, by_choice = (
            captions.number(value, 6) for value in compared["by_scale"].values[:, 0]
        )
        not_finite = int((~np.isfinite([compared["by_scale"], compared["by_window"]])).sum())
        is_holter = str(compared.attrs.get("simulated", "")).startswith("holter")
        summary = captions.paragraph(
            "For the whole series, SampEn is ",
            captions.bold(f"{by_choice} with your settings"),
            f", and {by_default} with our defaults.",
            f" Values that are not finite ({not_finite} here) are not drawn."
            if not_finite > 0
            else "",
        )
        terms = captions.note(
            "SampEn counts templates of two lengths, m and m + 1.",
            " The “holter” series imitates the intervals between heartbeats." if is_holter else "",
        )
        return captions.join(summary, terms)
