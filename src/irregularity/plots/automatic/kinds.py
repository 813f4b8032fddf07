"""One drawing function for each kind of chart. Each may append to ``notes``, the footnote."""

from typing import Any

import numpy as np
import xarray as xr

from irregularity.plots import decimation, theme, traces
from irregularity.plots.automatic import axes, charts, symbols, words
from irregularity.plots.automatic.axes import Size
from irregularity.plots.automatic.charts import Chart
from irregularity.plots.heat_map import edges, paint, unit_cells
from irregularity.plots.histograms import histogram_counts
from irregularity.plots.panel import Panel
from irregularity.runtime.arrays import FloatArray

MAX_DOTS = 60
MAX_COLUMNS = 640
MAX_ROWS = 200
MAX_POINTS = 50_000
MIN_COVERAGE = 0.9
BINS = 25


def _all_values(chart: Chart) -> FloatArray:
    """Return the values of all the charts that share this one's scale, as one flat array."""
    return np.concatenate([sibling.values.ravel() for sibling in chart.siblings]).astype(float)


def _shade_rhythms(panel: Panel, values: xr.DataArray, x: FloatArray) -> None:
    if "rhythm" in values.coords and values["rhythm"].dims == values.dims[-1:]:
        traces.shade_rhythms(panel, traces.abnormal_episodes(x, values["rhythm"].values))


def _interval(chart: Chart) -> tuple[FloatArray, FloatArray, str] | None:
    """Return the result's ``low`` and ``high`` with a legend, if they bound these values."""
    data, values = chart.context, chart.values
    if not {"low", "high"} <= set(data) or set(data["low"].dims) != set(values.dims):
        return None
    low, high = (data[end].transpose(*values.dims).values for end in ("low", "high"))
    return low, high, f"{data.attrs['level']:.0%} interval" if "level" in data.attrs else "band"


def _colours(chart: Chart, count: int) -> list[str]:
    """Return a colour for each row. A measure has the same colour as in the lessons."""
    names = chart.variables if len(chart.variables) == count else [None] * count
    fixed = [theme.MEASURE_COLOURS.get(str(name)) for name in names]
    unused = (colour for colour in theme.COLOURS if colour not in fixed)
    return [colour or next(unused) for colour in fixed]


def signal(chart: Chart, size: Size, notes: list[str]) -> Panel:
    """Draw a time series, and mark its gaps and removed artefacts."""
    values = chart.values
    panel, x = axes.make_panel(values, words.label(values), size)
    _shade_rhythms(panel, values, x)
    removed = values["removed"].values if "removed" in values.coords else np.full(len(x), np.nan)
    y = np.where(np.isnan(removed), values.values, removed)
    traces.signal(panel, x, y)
    if len(x) <= MAX_DOTS:
        panel.dots(x, y, None, theme.INK, size=5)
        panel.x.fit(x)
    removed_indices = decimation.thin_indices(
        np.flatnonzero(~np.isnan(removed)), len(x), axes.DECIMATION_BUCKETS
    )
    marks = removed[removed_indices].clip(*panel.y.inside())
    panel.dots(
        x[removed_indices], marks, "removed", theme.VERMILION, marker="x", line_width=2, tips=()
    )
    return panel


def lines(chart: Chart, size: Size, notes: list[str]) -> Panel:
    """Draw a line for each row."""
    values = chart.values
    legends: list[str | None] = [None]
    if values.ndim == 2:
        if len(values) > (limit := charts.MAX_LINES):
            notes.append(f"{limit} of {len(values):,} values of {values.dims[0]} are drawn.")
            values = values[np.linspace(0, len(values) - 1, limit).round().astype(int)]
        legends = [words.format_scalar(coordinate) for coordinate in values[values.dims[0]]]
    x_coordinate = values[values.dims[-1]]
    scaling = x_coordinate.name == "scale" and "alpha" in chart.context and bool((values > 0).any())
    log = scaling or (
        x_coordinate.name not in charts.SEQUENCE_DIMS and charts.is_power_law(values, x_coordinate)
    )
    panel, x = axes.make_panel(values, words.label(values), size, log_y=log)
    rows = np.atleast_2d(values.values.astype(float))
    interval = _interval(chart)
    colours = _colours(chart, len(rows))
    for row, legend, colour in zip(rows, legends, colours, strict=True):
        y = np.where(row > 0, row, np.nan) if log else row
        if not charts.is_categorical(x_coordinate):
            width = 2 if len(x) < 1000 else 1.5
            traces.decimated_line(panel, x, y, legend, colour, line_width=width, name="values")
        finite = np.pad(np.isfinite(y), 1)
        isolated = finite[1:-1] & ~finite[:-2] & ~finite[2:]  # a line would not show these
        if len(x) <= MAX_DOTS or charts.is_categorical(x_coordinate):
            panel.dots(
                x, y, legend if charts.is_categorical(x_coordinate) else None, colour, size=6
            )
        else:
            panel.dots(x[isolated], y[isolated], None, colour, size=3)
    if interval and values.ndim == 1:
        panel.band(x, *interval, colours[0])
    if scaling and values.ndim == 1 and (rows > 0).all():
        slope = float(chart.context["alpha"])
        fitted = x**slope * np.exp(np.mean(np.log(rows[0] / x**slope)))
        panel.line(
            x, fitted, f"slope {words.format_number(slope)}", theme.VERMILION, line_dash="dashed"
        )
    _shade_rhythms(panel, values, x)
    panel.y.fit(np.append(_all_values(chart), interval[:2] if interval else ()))
    if log:
        axes.set_log_ticks(panel, "y", rows[rows > 0])
    axes.mark_undefined(panel, x, rows, colours, axes.edge_padding_mask(values), log)
    return panel


def numbers(chart: Chart, size: Size, notes: list[str]) -> Panel:
    """Draw a few values as labelled horizontal bars, or one value with its interval."""
    values, interval = chart.values, _interval(chart)
    x = np.atleast_1d(values.values).astype(float)
    y = -np.arange(len(x))
    finite = np.isfinite(x)
    texts = [words.format_number(value) for value in x]
    dim = values.dims[0] if values.ndim else "variable"
    panel = Panel("", words.label(values), "" if dim == "variable" else str(dim), zoom=None)
    ends = np.where(finite, x, 0)
    if interval and not values.ndim and np.isfinite(interval[:2]).all():
        low, ends, legend = interval
        panel.boxes((low, ends, -0.12, 0.12), legend, theme.SKY)
        panel.dots(x, y, None, theme.INK, size=11, name="values", tips=())
        texts[0] += f" ({words.format_number(low)} to {words.format_number(ends)})"
    else:
        panel.boxes(
            (0, x[finite], y[finite] - 0.3, y[finite] + 0.3), None, theme.SKY, name="values"
        )
    panel.text(np.maximum(ends, 0), y, texts, text_align="left", x_offset=8)
    extent = np.append(_all_values(chart), [0, *np.ravel(ends)])
    first, last = extent[np.isfinite(extent)].min(), extent[np.isfinite(extent)].max()
    text_fraction = (axes.CHARACTER_WIDTH * max(map(len, texts)) + 40) / (size.width / 2)
    panel.x.limit(first, last + text_fraction * (last - first or 1))
    panel.y.limit(y[-1] - 0.6, 0.6)
    names = [words.format_number(name) for name in values[dim].values] if values.ndim else [""]
    panel.ticks("y", y, names)
    panel.axes["y"].has_grid = False
    if not finite.any():
        panel.ticks("x", [])
    return axes.with_fixed_size(panel, size)


def bars(chart: Chart, size: Size, notes: list[str]) -> Panel:
    """Draw a bar chart. A bar is hatched if its estimate covers too little of the string."""
    values, data = chart.values, chart.context
    x_coordinate = values[values.dims[0]]
    panel, x = axes.make_panel(
        values, words.label(values), size, cells=x_coordinate.dtype.kind != "f"
    )
    y = values.values.astype(float)
    low_coverage = np.zeros(len(x), bool)
    width = 0.85 * max(np.diff(x).min(), np.ptp(x) / 150)
    if "coverage" in data and data["coverage"].dims == values.dims:
        low_coverage = data["coverage"].values < MIN_COVERAGE
    well_covered = np.isfinite(y) & ~low_coverage
    low_coverage = np.isfinite(y) & low_coverage
    panel.bars(x[well_covered], y[well_covered], None, theme.SKY, width, name="values")
    hatched = {"line_color": theme.GREY, **theme.HATCH}
    panel.bars(x[low_coverage], y[low_coverage], "coverage < 90%", "white", width, **hatched)
    name = values.attrs.get("long_name")
    alternatives = []
    for variable in data.values():  # other estimates of the same quantity
        is_same_quantity = (
            name and variable.attrs.get("long_name") == name and variable.dims == values.dims
        )
        if is_same_quantity and variable.name != values.name:
            alternatives.append(variable.values)
            panel.dots(
                x,
                variable.values,
                words.spell_out(variable.name),
                theme.VERMILION,
                marker="diamond",
            )
    for variable in data.values():  # mark one string's value within the distribution of all
        if (
            not variable.ndim
            and words.units(variable)
            and words.units(variable) == words.units(x_coordinate)
        ):
            panel.vertical_line(
                float(variable), words.name(variable), theme.VERMILION, line_width=3
            )
    panel.y.fit(np.concatenate([_all_values(chart), *alternatives, [0]]))
    axes.mark_undefined(panel, x, y, [theme.BLUE], np.zeros(len(x), bool))
    return panel


def cloud(chart: Chart, size: Size, notes: list[str]) -> Panel:
    """Draw a scatter plot with one point for each replicate."""
    values = chart.values
    if (step := -(-values.size // MAX_POINTS)) > 1:
        notes.append(f"Only one {values.dims[0]} in every {step} is drawn.")
    panel, x = axes.make_panel(values, words.label(values), size)
    y = values.values[::step].astype(float)
    max_jitter = 0.25 if charts.is_categorical(values[values.dims[1]]) else 0.0
    jitter = np.linspace(-max_jitter, max_jitter, len(y))[:, None]
    dot_size = 5 if y.size < 1000 else 2
    panel.dots(x + jitter, y, name="values", size=dot_size, fill_alpha=0.5, line_color=None)
    if not_finite := int((~np.isfinite(y)).sum()):
        notes.append(f"Infinite or undefined values are not drawn ({not_finite:,} in all).")
    return panel


def heat_map(chart: Chart, size: Size, notes: list[str]) -> Panel:
    """Draw a cell for each value."""
    values = chart.values
    drawn = ~axes.edge_padding_mask(chart.values)
    for axis, limit in enumerate((MAX_ROWS, MAX_COLUMNS)):
        if (step := -(-values.shape[axis] // limit)) > 1:
            notes.append(f"The map shows one value in every {step:,} along {values.dims[axis]}.")
            index = (*[slice(None)] * axis, slice(None, None, step))
            values, drawn = values[index], drawn[index]
    rows, columns = (values[dim] for dim in values.dims)
    panel, x = axes.make_panel(values, words.label(rows), size, cells=True)
    axes.set_category_ticks(panel, "y", rows, size)
    cells = values.values.astype(float)
    scale = panel.add_colour_bar()
    scale.fit_range(
        words.units(values) if size.width < 500 else words.label(values), _all_values(chart)
    )
    labels: dict[str, Any] = {"time": x} if panel.time else {}
    tips = [panel.time.tip("time")] if panel.time else []
    for key, coordinate in (
        ("column", columns),
        ("row", rows.drop_vars(rows.coords).expand_dims("across", 1)),
    ):
        if coordinate.dtype.kind in "iuf" and coordinate.name != "time":
            labels[key] = coordinate.values
            tips.append((str(coordinate.name), f"@{key}{theme.TOOLTIP_FORMAT}"))
    borders = edges(x), unit_cells(len(rows))
    paint(panel, scale, *borders, cells, tips, drawn, "values", explained=False, **labels)
    panel.x.limit(*borders[0][[0, -1]])
    return panel


def histogram(chart: Chart, size: Size, notes: list[str]) -> Panel:
    """Draw a histogram of the surrogates' values, with a line at the observed value."""
    values, observed = chart.values.values.ravel(), float(chart.context["observed"])
    finite = values[np.isfinite(values)]
    counts, borders = histogram_counts(finite, BINS)
    panel = axes.with_fixed_size(
        Panel("", words.label(chart.context["observed"]), "surrogates"), size
    )
    legend = (
        f"{len(values):,} surrogates, simulated by {chart.context.attrs.get('method', 'chance')}"
    )
    panel.boxes((borders[:-1], borders[1:], 0, counts), legend, theme.SKY, name="values")
    observed_legend = f"the series: {words.format_number(observed)}"
    position = observed if np.isfinite(observed) else np.nan
    panel.vertical_line(position, observed_legend, theme.VERMILION, line_width=3, name="observed")
    panel.x.fit([*borders, observed])
    panel.y.limit(0, 1.08 * max(counts.max(), 1))
    if not_finite := len(values) - len(finite):
        notes.append(f"Surrogates with no finite value are not drawn ({not_finite:,} in all).")
    return panel


KINDS = {
    "signal": signal,
    "lines": lines,
    "numbers": numbers,
    "bars": bars,
    "cloud": cloud,
    "map": heat_map,
    "histogram": histogram,
    "letters": symbols.letters,
    "raster": symbols.raster,
    "episodes": symbols.episodes,
}


def draw(chart: Chart, size: Size, notes: list[str]) -> Panel:
    """Draw a chart of any kind."""
    return KINDS[chart.kind](chart, size, notes)
