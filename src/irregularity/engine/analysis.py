"""Checking a measure's settings against the input series, and deriving the tolerances."""

from dataclasses import dataclass, replace

import numpy as np

from irregularity.engine.description import Measure
from irregularity.engine.methods import Rows
from irregularity.engine.settings import DEFAULT_R_SD, Axis, Settings
from irregularity.engine.windows import Windows, place_windows
from irregularity.runtime.arrays import FloatArray, IntArray
from irregularity.runtime.messages import mark_argument
from irregularity.series import symbols
from irregularity.series.intake import Series
from irregularity.series.pairs import subtract_minimum
from irregularity.series.rounding import increments, rounding_error
from irregularity.series.standard_deviation import standard_deviation


@dataclass(frozen=True)
class Analysis:
    """The input series with complete, validated settings. `prepare` creates these."""

    inputs: tuple[Series, ...]  # more than one for the measures that compare series
    settings: Settings
    r: Axis
    by_symbols: bool  # symbols are compared for equality, so there is no tolerance
    windows: Windows | None
    differenced: bool = False
    channel_sd: FloatArray | None = None  # each whole channel's SD, if the inputs are only a block

    @property
    def series(self) -> Series:
        """The first input, whose labels the result takes."""
        return self.inputs[0]

    @property
    def is_lazy(self) -> bool:
        """Whether any input is a dask array."""
        return any(series.is_lazy for series in self.inputs)

    @property
    def label_indices(self) -> slice | IntArray:
        """The indices of the samples whose times label the results."""
        if self.windows is not None:
            return self.windows.label_indices
        index = len(self.series) - 1 if self.settings.align == "end" else len(self.series) // 2
        return slice(index, index + 1)

    @property
    def shape(self) -> tuple[int, int, int, int, int]:
        """The result's size along (channel, m, r, window, time)."""
        m, window = self.settings.m, self.settings.window
        window_axes = (
            (len(window.values), self.windows.times) if window and self.windows else (1, 1)
        )
        return len(self.series.values), len(m.values), len(self.r.values), *window_axes

    @property
    def scales(self) -> int:
        """The number of scales, or 1 if the measure has none."""
        scales = self.settings.options.get("scales")
        return 1 if scales is None else len(scales)

    @property
    def lengths(self) -> tuple[int, int]:
        """The numbers of samples in the shortest and the longest series or window measured."""
        lengths = [len(series) - self.differenced for series in self.inputs]
        return self.windows.size_range if self.windows else (min(lengths), max(lengths))

    @property
    def per_window_sd(self) -> bool:
        """Whether each window's tolerance is based on that window's standard deviation."""
        return self.settings.sd == "window" and self.windows is not None

    def tolerances(
        self, inputs: tuple[FloatArray, ...], sd: FloatArray | None = None
    ) -> FloatArray:
        """Return the absolute tolerances over (row, r). ``sd`` defaults to each row's SD."""
        if self.by_symbols:
            return np.zeros((len(inputs[0]), len(self.r.values)))
        if not self.settings.relative:
            return self.r.values[None].repeat(len(inputs[0]), axis=0)
        sd = standard_deviation(*inputs) if sd is None else sd
        return sd[:, None] * self.r.values

    def rows(self) -> Rows:
        """Return the whole channels for a method, differenced or symbolised if requested."""
        settings = self.settings
        inputs = tuple(
            (increments(series) if self.differenced else series).values for series in self.inputs
        )
        if alphabet_size := settings.symbols:
            inputs = tuple(
                symbols.encode_rows(
                    values, alphabet_size, settings.partition, rounding_error(series)
                )
                for values, series in zip(inputs, self.inputs, strict=True)
            )
        if len(settings.m.values) > 1 or (settings.strict and self.by_symbols):
            m = np.sort(settings.m.values)
            strict = settings.strict and not self.by_symbols
            settings = replace(settings, m=Axis(m, listed=True), strict=strict)
        return Rows(inputs, self.tolerances(inputs, self.channel_sd), settings)


def tolerance_axis(series: Series, settings: Settings) -> Axis:
    """Return the values of r. The default depends on whether symbols are compared."""
    if series.alphabet is None and settings.symbols is None:
        return settings.r or Axis(np.array([DEFAULT_R_SD]), listed=False)
    if series.alphabet is not None and settings.symbols is not None:
        raise ValueError(
            f"`symbols={settings.symbols}` converts numbers to symbols, but "
            f"{mark_argument(series.argument)} holds symbols already. Drop `symbols`."
        )
    # The papers write equality of symbols as r < 1, so such an r is accepted.
    if settings.r and (settings.relative or settings.r.values.max() >= 1):
        name = "r_sd" if settings.relative else "r"
        raise ValueError(
            f"`{name}` cannot apply, because symbols match only if they are equal. Drop `{name}`."
        )
    if settings.sd == "window":
        raise ValueError(
            "`sd='window'` cannot apply, because symbols match only if they are equal. Drop `sd`."
        )
    return settings.r or Axis(np.zeros(1), listed=False)


def _describe_request(measure: Measure, settings: Settings) -> str:
    """Name the settings that determine the minimum length, for use in an error message."""
    request = f"`m={settings.m.values.max()}`" if measure.takes("m") else measure.title
    if settings.delay > 1:
        request += f", `delay={settings.delay}`"
    if settings.theiler > 0:
        request += f", `theiler={settings.theiler}`"
    return request


def _require_length(measure: Measure, series: Series, settings: Settings) -> None:
    needed = measure.min_samples(settings)
    name = mark_argument(series.argument)
    available = len(series) - measure.differenced
    unit = "increments" if measure.differenced else "samples"
    request = _describe_request(measure, settings)
    if available < needed:
        raise ValueError(
            f"{name} is too short: it has {available} {unit}, and {request} needs {needed}. "
            "Pass a longer series, or lower those settings."
        )
    if settings.window is None or settings.window_in_seconds:
        return
    if (shortest := settings.window.values.min()) < needed:
        raise ValueError(
            f"`window={shortest}` is too short for {request}. "
            f"Pass a window of {needed} or more, or lower those settings."
        )
    if (longest := settings.window.values.max()) > available:
        raise ValueError(
            f"{name} is too short for `window={longest}`: it has {available} {unit}. "
            f"Pass a window of {available} or less."
        )


def _require_usable_windows(measure: Measure, series: Series, settings: Settings) -> None:
    """Reject a window duration that never fits in the series, or never holds enough samples."""
    at_every_sample = replace(settings, step=1, step_seconds=None, start=0, stop=None)
    windows = place_windows(series, at_every_sample, measure.differenced)
    needed = measure.min_samples(settings)
    assert windows is not None
    assert settings.window is not None
    largest_sizes = windows.spans()[1].max(axis=1)
    for seconds, largest in zip(np.sort(settings.window.values), largest_sizes, strict=True):
        if not largest:
            raise ValueError(
                f"{mark_argument(series.argument)} is too short for a window of {seconds:g} s. "
                "Pass a shorter `window`."
            )
        if largest < needed:
            raise ValueError(
                f"A window of {seconds:g} s holds at most {largest} samples, and "
                f"{_describe_request(measure, settings)} needs {needed}. Pass a longer `window`."
            )


def _require_same_times(u: Series, v: Series) -> Series:
    """Check that two series have the same times, and return ``u`` with the times of either."""
    labelled = "time" in u.coords and "time" in v.coords
    if len(u) != len(v) or (labelled and not u.time().equals(v.time())):
        raise ValueError(
            f"`window` needs {mark_argument(u.argument)} and {mark_argument(v.argument)} to be "
            f"sampled at the same times, but their times differ ({len(u)} and {len(v)} samples). "
            "Align them first, or drop `window`."
        )
    times = {name: v.coords[name] for name in ("time", "local_time") if name in v.coords}
    return replace(u, coords=u.coords | times)


def prepare(measure: Measure, settings: Settings, series: Series, *others: Series) -> Analysis:
    """Check a measure's settings against the series, and place the windows."""
    if series.alphabet is not None and not measure.takes_symbols:
        lacking = "increments" if measure.differenced else "size or order"
        raise ValueError(
            f"{mark_argument(series.argument)} holds symbols, which have no {lacking}, but "
            f"{measure.title} needs numbers. For symbols, use sampen, transition_entropy or "
            "multiscale_markov."
        )
    for input_series in (series, *others):
        _require_length(measure, input_series, settings)
    if settings.window:
        for other in others:
            series = _require_same_times(series, other)
    windows = place_windows(series, settings, measure.differenced)
    if (
        windows
        and settings.window_in_seconds
        and windows.spans()[1].max(1).min() < measure.min_samples(settings)
    ):
        _require_usable_windows(measure, series, settings)
    by_symbols = series.alphabet is not None or settings.symbols is not None
    if measure.needs_symbols and not by_symbols and series.attrs.get("units") != "symbol":
        raise ValueError(
            f"{mark_argument(series.argument)} holds numbers, but {measure.title} needs symbols. "
            "Pass `symbols` or `partition` to sort the numbers into bins."
        )
    r = tolerance_axis(series, settings) if measure.takes("r") else Axis(np.zeros(1), listed=False)
    if not measure.takes("r"):
        settings = replace(settings, relative=False)
    inputs = (series, *others)
    if any(input_series.exact is not None for input_series in inputs):
        # Conversion to float64 has made some samples equal. Subtracting the minimum keeps them
        # distinct, but is only valid if the result does not depend on the offset.
        fixed_edges = settings.partition not in ("sax", "quantile") and not measure.differenced
        needs_offset = measure.depends_on_offset or fixed_edges
        if needs_offset:
            inputs = tuple(input_series.rounded() for input_series in inputs)
        else:
            inputs = subtract_minimum(inputs)
    analysis = Analysis(inputs, settings, r, by_symbols, windows, measure.differenced)
    return measure.validate(analysis) if measure.validate else analysis
