"""Fig. 1 of the paper, and a figure of rH along a record."""

import numpy as np
import xarray as xr

from irregularity.plots import captions, theme, traces
from irregularity.plots.figure import Figure
from irregularity.plots.heat_map import edges, paint
from irregularity.plots.layout import Tab
from irregularity.plots.panel import Panel
from irregularity.plots.time_axis import TimeAxis

MIN_COVERAGE = 0.9
NEGLIGIBLE = 1e-6  # bits; smaller values are left off the log scale
PAST_LABEL = "length of the past (s)"
NOT_DIAGNOSTIC = captions.note("This is not a diagnostic tool.")


def _draw_gain_bars(panel: Panel, result: xr.Dataset, name: str, legend: str) -> None:
    seconds, values = result["seconds"].values[1:], result[name].values[1:]
    covered, finite = result["coverage"].values[1:] >= MIN_COVERAGE, np.isfinite(values)
    width = 0.85 * seconds[0]
    panel.bars(seconds[covered & finite], values[covered & finite], legend, theme.SKY, width)
    low_coverage = ~covered & finite
    panel.bars(
        seconds[low_coverage],
        values[low_coverage],
        "coverage < 90%",
        "white",
        width,
        line_color=theme.GREY,
        **theme.HATCH,
    )


class ArrhythmiaFigure(Figure):
    """The five panels of Fig. 1."""

    def __init__(self) -> None:
        self._gain = Panel("", "", "rH (bits)", height=165)
        self._maximum = Panel(
            "b. Maximum rH, on a log scale",
            PAST_LABEL,
            "bits",
            height=195,
            log="y",
            share_x=self._gain,
        )
        self._intervals = [
            Panel(f"{letter}. {kind} intervals", "interval (s)", "count", height=360, legend_rows=0)
            for letter, kind in (("c", "N-N"), ("d", "V-V"))
        ]
        self._coarse = Panel("e. rH of the coarsened string", PAST_LABEL, "rH (bits)", height=360)
        super().__init__(
            Tab("a, b: the gain", *traces.stack(self._gain, self._maximum)),
            Tab("c, d: the intervals", self._intervals),
            Tab("e: a longer past", [self._coarse]),
        )

    def draw(self, fine: xr.Dataset, coarse: xr.Dataset, **_: xr.DataArray) -> str:
        """Draw the results of `figure1` and `coarsened`."""
        seconds, gains = fine["seconds"].values[1:], fine["rH"].values[1:]
        _draw_gain_bars(self._gain, fine, "rH", "the record")
        self._gain.line(seconds, fine["shuffled"].values[1:], "intervals shuffled", theme.VERMILION)
        self._gain.line(
            seconds,
            fine["renewal"].values[1:],
            "shuffled, with no sampling bias",
            theme.INK,
            line_dash="dotted",
        )
        self._gain.x.limit(0, seconds[-1] + seconds[0])
        self._gain.label(f"a. rH of {fine.attrs.get('title', 'the record')}")
        max_gains = fine["rH_max"].where(fine["rH_max"] > NEGLIGIBLE).values[1:]
        low_coverage = fine["coverage"].values[1:] < MIN_COVERAGE
        self._maximum.line(seconds, max_gains, f"contexts seen > {fine.min_count:,} times")
        self._maximum.dots(seconds[~low_coverage], max_gains[~low_coverage], size=5)
        self._maximum.dots(
            seconds[low_coverage], max_gains[low_coverage], "coverage < 90%", fill_color="white"
        )
        _draw_gain_bars(self._coarse, coarse, "rH", f"blocks of {coarse.block}")
        bin_edges = edges(fine["interval"])
        for panel, counts, colour in zip(
            self._intervals, fine["intervals"].values, (theme.GREY, theme.ORANGE), strict=True
        ):
            panel.boxes(
                (bin_edges[:-1], bin_edges[1:], 0, counts), None, colour, tips=[("count", "@top")]
            )
        total, shuffled, unbiased = (
            fine[name].values[1:].sum() for name in ("rH", "shuffled", "renewal")
        )
        return captions.join(
            captions.paragraph(
                captions.bold(f"rH peaks at {seconds[gains.argmax()]:.3f} s."),
                f" The bars sum to {total:.4f} bits: {unbiased:.4f} from the beat intervals' "
                f"histogram, {captions.number(total - shuffled, 4)} from their order and "
                f"{captions.number(shuffled - unbiased, 4)} from sampling bias. "
                f"At the longest past, {fine['coverage'].values[-1]:.1%} of the record follows a "
                "pattern seen over “min. count” times.",
            ),
            captions.note(
                f"Of {fine.beats:,} beats, {fine.ventricular:,} are ventricular, "
                f"{fine.relabelled:,} of other types are treated as normal, and {fine.merged:,} "
                "are lost by sharing a time bin. Panel e (on another tab) rounds each block of c "
                "bins to one of the commonest (its “letters”), which alters "
                f"{float(coarse['distortion']):.1%} of blocks. This is not a diagnostic tool."
            ),
        )


class AlongTimeFigure(Figure):
    """rH over (time, length of the past), beside one window's profile."""

    def __init__(self, time: xr.DataArray) -> None:
        self._axis = TimeAxis(time)
        self.map = Panel(
            "", self._axis.label, PAST_LABEL, height=380, time=self._axis, zoom=None, legend_rows=0
        )
        self._profile = Panel("", "rH (bits)", "", height=380, zoom=None, legend_rows=0)
        self._profile.axes["x"].tick_count = 3
        self._scale = self.map.add_colour_bar()
        super().__init__([self.map, self._profile], widths=(3, 1))

    def draw(self, moving: xr.Dataset, sample: int) -> str:
        """Draw the result of `along_time`, and the window nearest to a beat."""
        times = moving["time"].values
        gains = moving["rH"].values[1:]
        bin_edges = edges(moving["seconds"].values[1:])
        column = np.abs(times - self._axis.positions[sample]).argmin()
        self._scale.fit("rH (bits)", gains, unit=0.01)
        paint(
            self.map,
            self._scale,
            edges(times),
            bin_edges,
            gains,
            [self._axis.tip("time")],
            time=times,
        )
        self.map.vertical_line(
            times[column], color="white", line_width=2, level="guide", cursor=True
        )
        self.map.label(f"rH along {moving.attrs.get('title', 'the record')}")
        self._profile.boxes((0, gains[:, column], bin_edges[:-1], bin_edges[1:]), None, theme.SKY)
        self._profile.x.limit(0, 1.05 * gains.max())
        self._profile.y.limit(bin_edges[0], bin_edges[-1])
        self._profile.label(f"At {self._axis.text(sample)}")
        return captions.join(
            captions.paragraph(
                f"The right panel shows the {moving.minutes:g} minutes at the white line. "
                "rH peaks just below the usual beat interval."
            ),
            NOT_DIAGNOSTIC,
        )
