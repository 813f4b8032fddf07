"""The layouts for the results of all experiments. Those that belong to no paper are drawn here."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from irregularity.engine.registry import resolve_measure
from irregularity.experiments import PAPERS
from irregularity.figures import catalogue
from irregularity.figures.specs import ResultLayout
from irregularity.plots import theme
from irregularity.plots.automatic import axes, words
from irregularity.plots.heat_map import paint, separate_cells, truth_scale, unit_cells
from irregularity.plots.layout import Tab
from irregularity.plots.panel import Panel

MAX_CURVE_POINTS = 2000
SCORE_BINS = 40


def _template_matches(result: xr.Dataset) -> Tab:
    settings = ", ".join(words.format_scalar(result[name]) for name in ("m", "r", "apen"))
    series = Panel(f"The series: {settings}", "sample", "value", height=170, legend_rows=0)
    samples = np.arange(result.sizes["sample"])
    series.line(samples, result["x"], None, theme.INK, line_width=1)
    series.dots(samples, result["x"], None, theme.INK, size=5)
    axes.set_whole_ticks(series, "x", samples)
    matrices = []
    for length in result["length"].values:
        # The last template of m samples has no further sample, so it has no row at m + 1.
        count = len(samples) - length + 1
        matches = result["match"].sel(length=length).values[:count, :count].astype(float)
        panel = Panel(
            f"Templates of length {length}",
            "other template",
            "template",
            height=360,
            equal_aspect=True,
        )
        scale = truth_scale(panel, (theme.PALE, theme.BLUE), ("no match", "match"))
        rows, columns = map(unit_cells, matches.shape)
        paint(panel, scale, columns, rows, matches)
        separate_cells(panel, columns, rows)
        for axis in "xy":
            axes.set_whole_ticks(panel, axis, np.arange(count))
        matrices.append(panel)
    return Tab("", [series] * len(matrices), matrices)


def _conventions(result: xr.Dataset) -> Tab:
    panels = []
    everything = np.append(result["by_scale"], result["by_window"])
    for dim, title, label in (
        ("scale", "Coarse-grained series", "scale (samples)"),
        ("window", "Consecutive parts of the series", "part"),
    ):
        panel = Panel(title, label, "sample entropy (nats)")
        x = result[dim].values
        values = result[f"by_{dim}"].sel(rules=["ours", "chosen"]).values
        panel.line(x, values[0], "this library's conventions")
        panel.dots(x, values[0])
        panel.line(x, values[1], "chosen conventions", theme.VERMILION, line_dash="dashed")
        panel.dots(x, values[1], None, theme.VERMILION, marker="square", size=10, fill_color=None)
        panel.ticks("x", x)
        panel.y.fit(everything)
        axes.mark_undefined(panel, x, values, theme.COLOURS[:2], np.zeros(values.shape, bool))
        panels.append(panel)
    return Tab("", panels)


def _detection(result: xr.Dataset) -> Tab:
    title = f"Blocks of {result.attrs['beats']} beats"
    scores = Panel(title, "COSEn (nats)", "fraction of blocks", height=320)
    values, is_fibrillation = result["cosen"].values, result["rhythm"].values == "AFIB"
    borders = np.histogram_bin_edges(values[np.isfinite(values)], SCORE_BINS)
    for members, legend, colour, dash in (
        (~is_fibrillation, "other rhythms", theme.BLUE, "solid"),
        (is_fibrillation, "fibrillation", theme.VERMILION, "dashed"),
    ):
        if members.any():
            fractions = np.histogram(values[members], borders)[0] / members.sum()
            x, y = np.repeat(borders, 2), np.pad(np.repeat(fractions, 2), 1)
            scores.line(x, y, legend, colour, line_dash=dash)
    scores.vertical_line(float(result["best_cut"]), "best threshold", line_dash="dotted")
    title = f"Area under the curve: {float(result['area']):.3f}"
    curve = Panel(title, "1 − specificity", "sensitivity", height=320, equal_aspect=True)
    shown = np.unique(np.linspace(0, result.sizes["cut"] - 1, MAX_CURVE_POINTS).astype(int))
    curve.line(1 - result["specificity"].values[shown], result["sensitivity"][shown], "COSEn")
    curve.line([0, 1], [0, 1], "guessing", theme.GREY, line_dash="dotted", line_width=1)
    curve.x.limit(-0.02, 1.02)
    curve.y.limit(-0.02, 1.02)
    return Tab("", [scores, curve])


def _measure_labels(name: str) -> tuple[str, str]:
    """Return the title of a measure's panel, and the label of its y axis."""
    try:
        measure = resolve_measure(name)
    except ValueError:  # a function of the user's
        return name, "value"
    is_entropy = measure.units in words.ENTROPY_UNITS
    return words.capitalise(measure.title), f"entropy ({measure.units})" if is_entropy else "value"


def _robustness(result: xr.Dataset) -> Tab:
    panels: list[Panel] = []
    x = np.arange(result.sizes["amount"], dtype=float)
    for index, name in enumerate(result["measure"].values):
        part = result.isel(measure=index)
        title, label = _measure_labels(str(name))
        panel = Panel(title, words.label(result["amount"]), label, height=210, legend_rows=0)
        values = part["value"].values
        median = np.median(values, axis=1)
        legends = [None] * 3 if panels else ["median", "range of repeats", "shuffled"]
        panel.line(x, median, legends[0])
        panel.dots(x, median, size=5)
        panel.band(x, values.min(axis=1), values.max(axis=1), legends[1])
        panel.horizontal_line(float(part["shuffled"]), legends[2])
        axes.set_category_ticks(panel, "x", result["amount"])
        panel.y.fit(np.append(values, part["shuffled"]))
        axes.mark_undefined(panel, x, median, [theme.BLUE], np.zeros(len(x), bool))
        panels.append(panel)
    count = 2 if len(panels) == 4 else 3
    return Tab("", *(panels[first : first + count] for first in range(0, len(panels), count)))


GENERAL_LAYOUTS = (
    ResultLayout(
        {"x": ("sample",), "match": ("length", "template", "other")},
        "Matching templates",
        _template_matches,
    ),
    ResultLayout(
        {"by_scale": ("rules", "scale"), "by_window": ("rules", "window")},
        "Sample entropy under two sets of conventions",
        _conventions,
    ),
    ResultLayout(
        {"cosen": ("block",), "sensitivity": ("cut",), "specificity": ("cut",)},
        "Detection of atrial fibrillation by COSEn",
        _detection,
    ),
    ResultLayout(
        {"value": ("measure", "amount", "repeat"), "shuffled": ("measure",)},
        "Effect of a simulated artefact on each measure",
        _robustness,
    ),
)


def result_layouts() -> Iterator[ResultLayout]:
    """Yield every layout. A paper's modules are imported only when its turn comes."""
    yield from GENERAL_LAYOUTS
    for paper in PAPERS:
        yield from catalogue.module(paper).RESULT_LAYOUTS
