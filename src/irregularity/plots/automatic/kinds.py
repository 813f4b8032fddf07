"""One drawing function for each kind of chart. Each may append to ``notes``, the footnote."""

from typing import Any

import numpy as np
import xarray as xr

from irregularity.plots import decimation, theme, traces
from irregularity.plots.automatic import axes, charts, symbols, words
from irregularity.plots.automatic.charts import Chart
from irregularity.plots.group_panels import POINTS_NOTE, Points, draw_points
from irregularity.plots.heat_map import edges, paint, separate_cells, truth_scale, unit_cells
from irregularity.plots.histograms import histogram_counts
from irregularity.plots.panel import Panel
from irregularity.runtime.arrays import FloatArray

MAX_DOTS = 60
MAX_STEPS = 2000
SPARSE_MARKER_COUNT = 9  # on each of several lines that have too many points to mark them all
# These tell lines apart in greyscale. Triangles and x are kept for values that are not finite.
LINE_MARKERS = [
    {"marker": marker} | fill
    for fill in ({}, {"fill_color": "white"})
    for marker in ("circle", "square", "diamond")
] + [{"marker": "cross"}]
TRUTH_PALETTE = (theme.SEQUENTIAL[0], theme.SEQUENTIAL[-1])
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


def _staircase(x: FloatArray, y: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return the corners of a line that is level across each sample."""
    return np.repeat(edges(x), 2)[1:-1], np.repeat(y, 2)


def _sparse_indices(y: FloatArray, row: int, row_count: int) -> np.ndarray:
    """Return where to mark a long line. The marks of different rows are staggered."""
    finite = np.flatnonzero(np.isfinite(y))
    fractions = (np.arange(SPARSE_MARKER_COUNT) + (row + 0.5) / row_count) / SPARSE_MARKER_COUNT
    return finite[(fractions * len(finite)).astype(int)] if len(finite) else finite


def signal(chart: Chart, notes: list[str]) -> Panel:
    """Draw a time series, and mark its gaps and removed artefacts."""
    values = chart.values
    panel, x = axes.make_panel(values, words.label(values))
    _shade_rhythms(panel, values, x)
    removed = values["removed"].values if "removed" in values.coords else np.full(len(x), np.nan)
    y = np.where(np.isnan(removed), values.values, removed)
    is_stepped = len(x) <= MAX_STEPS and charts.is_stepped(values)
    traces.signal(panel, *(_staircase(x, y) if is_stepped else (x, y)))
    axes.set_whole_ticks(panel, "y", y)
    if len(x) <= MAX_DOTS:
        panel.dots(x, y, None, theme.INK, size=5)
        panel.x.limit(*edges(x)[[0, -1]])
    removed_indices = decimation.thin_indices(
        np.flatnonzero(~np.isnan(removed)), len(x), axes.DECIMATION_BUCKETS
    )
    marks = removed[removed_indices].clip(*panel.y.inside())
    panel.dots(
        x[removed_indices], marks, "removed", theme.VERMILION, marker="x", line_width=2, tips=()
    )
    return panel


def lines(chart: Chart, notes: list[str]) -> Panel:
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
    panel, x = axes.make_panel(values, words.label(values), log_y=log)
    rows = np.atleast_2d(values.values.astype(float))
    interval = _interval(chart)
    colours = _colours(chart, len(rows))
    is_categorical = charts.is_categorical(x_coordinate)
    is_stepped = len(x) <= MAX_STEPS and charts.is_stepped(values) and not panel.x.is_logarithmic
    for index, (row, legend, colour) in enumerate(zip(rows, legends, colours, strict=True)):
        y = np.where(row > 0, row, np.nan) if log else row
        if not is_categorical:
            line_x, line_y = _staircase(x, y) if is_stepped else (x, y)
            width = 2 if len(x) < 300 else 1.3
            traces.decimated_line(
                panel, line_x, line_y, None, colour, line_width=width, name="values"
            )
        marker: dict[str, Any] = {"size": 7 if legend else 6, **LINE_MARKERS[index]}
        if len(x) <= MAX_DOTS or is_categorical:
            panel.dots(x, y, legend, colour, **marker)
            continue
        finite = np.pad(np.isfinite(y), 1)
        isolated = finite[1:-1] & ~finite[:-2] & ~finite[2:]  # a line would not show these
        panel.dots(x[isolated], y[isolated], None, colour, size=3)
        if legend:
            marked = _sparse_indices(y, index, len(rows))
            # A row with no finite value still needs a point, to have an entry in the legend.
            panel.dots(np.append(x[marked], x[0]), [*y[marked], np.nan], legend, colour, **marker)
    if panel.time and len(x) <= MAX_DOTS:
        panel.x.limit(*edges(x)[[0, -1]])  # so that no marker is cut in half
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
    elif words.units(values) not in words.ENTROPY_UNITS:
        axes.set_whole_ticks(panel, "y", _all_values(chart))
    axes.mark_undefined(panel, x, rows, colours, axes.edge_padding_mask(values), log)
    return panel


def numbers(chart: Chart, notes: list[str]) -> Panel:
    """Draw a few values as labelled horizontal bars, or one value with its interval."""
    values, interval = chart.values, _interval(chart)
    x = np.atleast_1d(values.values).astype(float)
    y = -np.arange(len(x))
    finite = np.isfinite(x)
    texts = [words.format_number(value) for value in x]
    dim = values.dims[0] if values.ndim else "variable"
    panel = Panel("", words.label(values), "" if dim == "variable" else str(dim), zoom=None)
    ends, origin = np.where(finite, x, 0), 0.0
    if interval and not values.ndim and np.isfinite(interval[:2]).all():
        low, ends, legend = interval
        origin = float(low - 0.2 * (ends - low))
        panel.boxes((low, ends, -0.12, 0.12), legend, theme.SKY)
        panel.dots(x, y, None, theme.INK, size=11, name="values", tips=())
        texts[0] += f" ({words.format_number(low)} to {words.format_number(ends)})"
    else:
        panel.boxes(
            (0, x[finite], y[finite] - 0.3, y[finite] + 0.3), None, theme.SKY, name="values"
        )
    panel.text(np.maximum(ends, origin), y, texts, text_align="left", x_offset=8)
    extent = np.append(_all_values(chart), [origin, *np.ravel(ends)])
    first, last = extent[np.isfinite(extent)].min(), extent[np.isfinite(extent)].max()
    text_fraction = 0.1 + 0.035 * max(map(len, texts))
    panel.x.limit(first, last + text_fraction * (last - first or 1))
    margin = 1.2 if len(x) == 1 else 0.6  # a single bar would otherwise fill the panel
    panel.y.limit(y[-1] - margin, margin)
    panel.height = 150 + 32 * len(x)
    if values.ndim:
        panel.ticks("y", y, [words.format_number(name) for name in values[dim].values])
    else:
        panel.ticks("y", [])
    panel.axes["y"].has_grid = False
    if not finite.any():
        panel.ticks("x", [])
    return panel


def bars(chart: Chart, notes: list[str]) -> Panel:
    """Draw a bar chart. A bar is hatched if its estimate covers too little of the string."""
    values, data = chart.values, chart.context
    x_coordinate = values[values.dims[0]]
    panel, x = axes.make_panel(values, words.label(values), cells=x_coordinate.dtype.kind != "f")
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
                float(variable), words.format_scalar(variable), theme.VERMILION, line_width=3
            )
            panel.label(x=words.label(variable))
    panel.y.fit(np.concatenate([_all_values(chart), *alternatives, [0]]), sticks_to_zero=True)
    axes.set_whole_ticks(panel, "y", np.append(y, 0))
    axes.mark_undefined(panel, x, y, [theme.BLUE], np.zeros(len(x), bool))
    return panel


def cloud(chart: Chart, notes: list[str]) -> Panel:
    """Draw a scatter plot with one point for each replicate."""
    values = chart.values
    if (step := -(-values.size // MAX_POINTS)) > 1:
        notes.append(f"Only one {values.dims[0]} in every {step} is drawn.")
    panel, x = axes.make_panel(values, words.label(values))
    y = values.values[::step].astype(float)
    max_jitter = 0.25 if charts.is_categorical(values[values.dims[1]]) else 0.0
    jitter = np.linspace(-max_jitter, max_jitter, len(y))[:, None]
    dot_size = 5 if y.size < 1000 else 2
    panel.dots(x + jitter, y, name="values", size=dot_size, fill_alpha=0.5, line_color=None)
    if not_finite := int((~np.isfinite(y)).sum()):
        notes.append(f"Infinite or undefined values are not drawn ({not_finite:,} in all).")
    return panel


def heat_map(chart: Chart, notes: list[str]) -> Panel:
    """Draw a cell for each value."""
    values = chart.values
    drawn = ~axes.edge_padding_mask(chart.values)
    for axis, limit in enumerate((MAX_ROWS, MAX_COLUMNS)):
        if (step := -(-values.shape[axis] // limit)) > 1:
            notes.append(f"The map shows one value in every {step:,} along {values.dims[axis]}.")
            index = (*[slice(None)] * axis, slice(None, None, step))
            values, drawn = values[index], drawn[index]
    rows, columns = (values[dim] for dim in values.dims)
    panel, x = axes.make_panel(values, words.label(rows), cells=True)
    axes.set_category_ticks(panel, "y", rows)
    cells = values.values.astype(float)
    is_true_or_false = charts.is_true_or_false(chart.values)
    if is_true_or_false:
        scale = truth_scale(panel, TRUTH_PALETTE, ("false (0)", "true (1)"))
        panel.equal_aspect = not panel.time and 1 / 4 <= len(x) / len(rows) <= 4
    else:
        scale = panel.add_colour_bar()
        scale.fit_range(words.label(values), _all_values(chart))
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
    if is_true_or_false:
        separate_cells(panel, *borders)
    panel.x.limit(*borders[0][[0, -1]])
    return panel


def histogram(chart: Chart, notes: list[str]) -> Panel:
    """Draw a histogram of the surrogates' values, with a line at the observed value."""
    values, observed = chart.values.values.ravel(), float(chart.context["observed"])
    finite = values[np.isfinite(values)]
    counts, borders = histogram_counts(finite, BINS)
    panel = Panel("", words.label(chart.context["observed"]), "number of surrogates")
    legend = (
        f"{len(values):,} surrogates, simulated by {chart.context.attrs.get('method', 'chance')}"
    )
    panel.boxes((borders[:-1], borders[1:], 0, counts), legend, theme.SKY, name="values")
    observed_legend = f"the series: {words.format_number(observed)}"
    position = observed if np.isfinite(observed) else np.nan
    panel.vertical_line(position, observed_legend, theme.VERMILION, line_width=3, name="observed")
    panel.x.fit([*borders, observed])
    panel.y.limit(0, 1.08 * max(counts.max(), 1))
    axes.set_whole_ticks(panel, "y", np.append(counts, 0))
    if not_finite := len(values) - len(finite):
        notes.append(f"Surrogates with no finite value are not drawn ({not_finite:,} in all).")
    return panel


def groups(chart: Chart, notes: list[str]) -> Panel:
    """Draw a point for each subject, by the coordinate ``group``."""
    values = chart.values
    names = [str(name) for name in values["group"].values]
    subjects = [str(name) for name in values.coords.get("subject", values[values.dims[0]]).values]
    attrs = {"long_name": words.name(values), "units": words.units(values)}
    order = list(dict.fromkeys(names))
    panel = Panel("", "", "")
    draw_points(panel, Points(values.values.astype(float), names, subjects, order, False, attrs))
    notes.append(POINTS_NOTE)
    return panel


KINDS = {
    "groups": groups,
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


def draw(chart: Chart, notes: list[str]) -> Panel:
    """Draw a chart of any kind."""
    return KINDS[chart.kind](chart, notes)
