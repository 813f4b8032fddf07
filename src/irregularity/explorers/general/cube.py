"""The main explorer, which shows the entropy of any series over m, r, window and time."""

from __future__ import annotations

import inspect
from dataclasses import replace
from typing import Any

import numpy as np

from irregularity.engine.analysis import prepare
from irregularity.engine.diagnostics import tolerance_warning
from irregularity.engine.registry import MEASURES, MeasureLike, option_names, resolve_measure
from irregularity.engine.settings import DEFAULT_M, Align, SdScope, is_default, parse_settings
from irregularity.explorers import examples
from irregularity.explorers.general.cube_figure import CubeFigure
from irregularity.explorers.general.cube_slices import CubeSlices
from irregularity.explorers.general.measure_menu import MeasureMenu
from irregularity.explorers.registry import register_explorer
from irregularity.runtime import checks, reliability
from irregularity.series.intake import Dim, SeriesLike, as_series
from irregularity.series.symbols import Partition
from irregularity.widgets import controls
from irregularity.widgets.scene import EventHandler, Scene

WINDOWS = (5, 7, 10, 15, 20, 30, 50, 70, 100, 150, 200, 300, 500, 700, 1000)
WINDOW_ROWS = 9
DEFAULT_WINDOW = 300
R_ROWS = 16  # equally spaced tolerances
INITIAL_R_ROW = 4  # which of them is the initial tolerance, counting from 1
MAX_M = 4
TITLES = {
    "by_m_r": "The map over m and r",
    "by_window": "The map over window and time",
    "along_time": "The lines along time",
}


def _window_options(samples: int, min_window: int, initial: int | None) -> tuple[list[int], int]:
    """Return the window lengths that the slider offers, and the initial one."""
    fitting = [size for size in WINDOWS if min_window <= size <= samples // 2][-WINDOW_ROWS:]
    if initial is None:
        target = min(DEFAULT_WINDOW, samples // 5)
        initial = min(fitting, key=lambda size: abs(size - target), default=samples - 1)
    return sorted({*fitting, initial}), initial


def _tolerance_options(initial: float) -> list[float]:
    if initial == 0:
        return [initial]
    rows = range(1, R_ROWS + 1)
    return [
        initial if row == INITIAL_R_ROW else float(f"{initial * row / INITIAL_R_ROW:.6g}")
        for row in rows
    ]


@register_explorer("r", data=examples.fibrillation)
def explore(
    x: SeriesLike,
    m: int = DEFAULT_M,
    r: float | None = None,
    *,
    r_sd: float | None = None,
    window: int | None = None,
    measure: MeasureLike = "sampen",
    align: Align = "end",
    sd: SdScope = "series",
    delay: int = 1,
    strict: bool = False,
    symbols: int | None = None,
    partition: Partition = "sax",
    theiler: int = 0,
    dim: Dim = None,
    other: SeriesLike | None = None,
    **options: Any,
) -> Scene:
    """Explore the entropy of a time series over m, r, window length and time.

    The first tab shows the signal, its entropy in a sliding window, and a map of the entropy
    over m and r at one selected time. The second tab shows a map over window length and time.
    Tap a panel to move the controls there. Drag along the time axis to zoom in and recompute.

    Parameters
    ----------
    x : array_like, pandas.Series, xarray.DataArray or str
        The time series: one channel of numbers or symbols. Templates that contain a missing
        value are left out, and the gaps are marked. If the series has a coordinate ``rhythm``,
        the stretches in which it is not "N" (normal) are shaded.
    m : int, default 2
        Initial embedding dimension (template length). If it is not given, and `measure` has a
        different default, that default is used.
    r : float, optional
        Initial tolerance, in the units of the series. Pass either `r` or `r_sd`. The slider
        runs from a quarter of the initial tolerance to four times it.
    r_sd : float, optional
        Initial tolerance, as a fraction of the standard deviation. If neither `r` nor `r_sd` is
        given, the default of `measure` is used, which is ``r_sd=0.2`` for SampEn.
    window : int, optional
        Initial length of the sliding window, in samples. The default is 300, or about a fifth
        of the series if that is shorter.
    %(measure)s
    %(align)s
    %(sd)s
    %(delay)s
    %(strict)s
    %(symbols)s
    %(partition)s
    %(theiler)s
    dim : str or int, optional
        The dimension or axis along which time runs. It is needed only if the input has several
        dimensions and none is named "time". The input must still hold only one channel.
    %(other)s
    **options
        Initial values of the options of particular measures, such as ``scales``.

    Returns
    -------
    Explorer
        An interactive figure with these controls:

        - ``measure``: the measure.
        - ``m``: the embedding dimension.
        - ``r``: the tolerance.
        - ``window``: the window length, in samples.
        - ``at``: the sample at which the map over m and r is computed.
        - ``shown``: the first and last sample in view.
        - ``min_matches``, ``order``, ``classes``, ``normalize``, ``bins``, ``n``, ``kmax``,
          ``normalized``, ``scales``, ``composite``, ``refined``, ``weighted``,
          ``multiscale_of``: the options of particular measures, which are described with those
          measures. The last is the argument ``measure`` of `multiscale_entropy`.

        Its results are:

        - ``along_time``: the entropy in a sliding window.
        - ``by_m_r``: the entropy over m and r, at the selected sample.
        - ``by_window``: the entropy over window length and time.

    See Also
    --------
    sweep : Compute each of the three results.
    list_measures : List the measures.

    Notes
    -----
    A control is visible only while the selected measure has its setting. A slow measure is
    evaluated at fewer times, so that the controls stay responsive. If your own function raises
    an error for a cell of a map, that cell is undefined, and the caption says why.
    """
    checks.keywords(
        "explore", options, [*inspect.signature(explore).parameters][:-1] + option_names()
    )
    plain_partition = partition if isinstance(partition, str) else np.ravel(partition).tolist()
    shared_settings: dict[str, Any] = {
        "align": align, "sd": sd, "delay": delay, "strict": strict, "symbols": symbols,
        "partition": plain_partition, "theiler": theiler,
    }  # fmt: skip
    initial_measure = resolve_measure(measure).for_options(options)
    m = checks.integer("m", initial_measure.defaults.get("m", m) if m is DEFAULT_M else m, 0)
    if r is None and r_sd is None:
        r = initial_measure.defaults.get("r")
    window = None if window is None else checks.integer("window", window, 1)
    for name, value in (("r", r), ("r_sd", r_sd)):
        if value is not None:
            checks.non_negative(name, value)
    settings = parse_settings(m, r, r_sd, window=window, **shared_settings)
    data = {"x": x} | ({} if other is None else {"other": other})
    inputs = [as_series(values, dim, "omit", name) for name, values in data.items()]
    for parsed in inputs:
        if len(parsed.values) > 1:
            raise ValueError(
                f"`{parsed.argument}` has {len(parsed.values)} channels, but explore() shows only "
                "one. Select a channel first."
            )
    series = inputs[0]
    samples = len(series)
    margin = settings.theiler + 3  # samples that a window needs beyond m * delay
    analysis = prepare(
        replace(MEASURES["sampen"], min_samples=lambda _: m * delay + margin), settings, series
    )
    if warning := tolerance_warning(analysis, analysis.tolerances((series.values,))):
        reliability.warn(warning)
    fixed = {name: value for name, value in shared_settings.items() if not is_default(name, value)}
    if dim is not None:
        fixed["dim"] = dim
    if any(np.isnan(parsed.values).any() for parsed in inputs):
        fixed["nan_policy"] = "omit"
    menu = MeasureMenu(series, measure, fixed | options, paired=other is not None)

    windows, window = _window_options(samples, max(m, MAX_M) * delay + margin - 1, window)
    m_values = sorted({*range(min(MAX_M, (windows[0] - margin + 1) // delay) + 1), m})
    tolerance = float(analysis.r.values[0])
    r_values = [tolerance] if analysis.by_symbols else _tolerance_options(tolerance)
    units = "SD" if settings.relative else series.attrs.get("units")
    r_slider = controls.selection_slider(
        f"r ({units})" if units else "r", tolerance, r_values, "Tolerance"
    )
    at = max(2 * samples // 3, window - 1)
    control_specs = {
        "m": menu.show_if_used("m", controls.selection_slider("m", m, m_values, "Template length")),
        "r": r_slider.hidden() if analysis.by_symbols else menu.show_if_used("r", r_slider),
        "window": controls.selection_slider(
            "window", window, windows, "The number of samples in the sliding window"
        ),
        "at": controls.int_slider(
            "at sample", at, 0, samples - 1, hint="The sample at which the m × r map is computed"
        ),
        "shown": controls.range_slider(
            "zoom", 0, samples - 1, "The range of samples that is shown"
        ),
        "measure": menu.dropdown("measure"),
        **menu.option_controls(),
    }
    tolerance_keyword = None
    if not analysis.by_symbols:
        tolerance_keyword = "r_sd" if settings.relative else "r"
    figure = CubeFigure(series)
    slices = CubeSlices(menu, inputs, control_specs, tolerance_keyword)
    nearest = figure.axis.nearest
    event_handlers: dict[Any, EventHandler] = {
        figure.signal.on_tap: lambda _, x, y: {"at": nearest(x)},
        figure.along.on_tap: lambda _, x, y: {"at": nearest(x)},
        figure.by_window.on_tap: lambda values, x, y: (
            {"at": nearest(x)} | slices.window_at(values, y)
        ),
        figure.by_m_r.on_tap: slices.m_and_r_at,
        figure.on_zoom: lambda _, first, last: {"shown": (first, last)},
    }
    return Scene(
        figure,
        control_specs,
        slices.plan,
        data | menu.inputs,
        slices.view,
        event_handlers,
        question="Where is this series regular, and where is it not?",
        primary_controls=("m", "r", "window"),
        titles=TITLES,
        deferred=("by_window",),
    )
