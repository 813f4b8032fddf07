"""Fig. 1 of the paper, and a figure of rH along a record."""

import numpy as np
import xarray as xr

from irregularity.plots import captions, theme, traces
from irregularity.plots.description import ColourScale
from irregularity.plots.figure import Figure
from irregularity.plots.heat_map import edges, paint
from irregularity.plots.layout import Tab
from irregularity.plots.panel import Panel
from irregularity.plots.time_axis import TimeAxis

MIN_COVERAGE = 0.9
REPORTED_PEAK = (0.2, 0.4)  # s; where the paper finds a peak in the maximum rH
MAGNIFIED_UP_TO = 0.6  # s
MAGNIFICATIONS = (5, 10, 20, 50, 100)
PAST_LABEL = "length of the past (s)"
NOT_DIAGNOSTIC = captions.note("This is not a diagnostic tool.")


def draw_gain_bars(panel: Panel, result: xr.Dataset, legend: str) -> None:
    """Draw rH against the length of the past, with hatched bars where the coverage is low."""
    seconds, values = result["seconds"].values[1:], result["rH"].values[1:]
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


def draw_gains(panel: Panel, fine: xr.Dataset) -> None:
    """Draw rH from the result of `figure1`, with that of the shuffled intervals."""
    seconds, shuffled, renewal = (
        fine[key].values[1:] for key in ("seconds", "shuffled", "renewal")
    )
    draw_gain_bars(panel, fine, "the record")
    panel.line(seconds, shuffled, "intervals shuffled", theme.VERMILION)
    panel.line(seconds, renewal, "shuffled, with no sampling bias", theme.INK, line_dash="dotted")
    panel.x.limit(0, seconds[-1] + seconds[0])


def draw_max_gains(panel: Panel, fine: xr.Dataset) -> None:
    """Draw the maximum rH, and repeat its start magnified if later values dwarf it."""
    seconds, gains = fine["seconds"].values[1:], fine["rH_max"].values[1:]
    low_coverage = fine["coverage"].values[1:] < MIN_COVERAGE
    panel.strips(*REPORTED_PEAK, "peak in Jones (2008)")
    panel.line(seconds, gains)
    panel.dots(
        seconds[~low_coverage],
        gains[~low_coverage],
        f"contexts seen > {fine.min_count:,} times",
        size=5,
    )
    panel.dots(seconds[low_coverage], gains[low_coverage], "coverage < 90%", fill_color="white")
    is_early = seconds <= MAGNIFIED_UP_TO
    highest, highest_early = (np.nanmax(part, initial=0) for part in (gains, gains[is_early]))
    factors = [factor for factor in MAGNIFICATIONS if 0 < factor * highest_early <= highest]
    if factors:
        magnified = seconds[is_early], factors[-1] * gains[is_early]
        panel.line(*magnified, None, theme.INK, line_width=1, tips=())
        panel.dots(
            *magnified, f"the same × {factors[-1]}", theme.INK, marker="triangle", size=6, tips=()
        )
    panel.y.fit([0, highest])


def draw_intervals(panel: Panel, fine: xr.Dataset, kind: str) -> None:
    """Draw the histogram of the "N-N" or the "V-V" intervals."""
    bin_edges = edges(fine["interval"])
    sides = (bin_edges[:-1], bin_edges[1:], 0, fine["intervals"].sel(kind=kind).values)
    colour = theme.GREY if kind == "N-N" else theme.ORANGE
    panel.boxes(sides, None, colour, tips=[("count", "@top")])
    panel.label(x="interval (s)", y="count")


def draw_gain_map(panel: Panel, scale: ColourScale, moving: xr.Dataset, axis: TimeAxis) -> None:
    """Draw the result of `along_time` as a heat map."""
    times, gains = moving["time"].values, moving["rH"].values[1:]
    bin_edges = edges(moving["seconds"].values[1:])
    scale.fit("rH (bits)", gains, unit=0.01)
    paint(panel, scale, edges(times), bin_edges, gains, [axis.tip("time")], time=times)
    panel.label(f"rH along {moving.attrs.get('title', 'the record')}", axis.label, PAST_LABEL)


class ArrhythmiaFigure(Figure):
    """The five panels of Fig. 1."""

    def __init__(self) -> None:
        self._gain = Panel("", "", "rH (bits)", height=150)
        self._maximum = Panel(
            "b. Maximum rH of any context", PAST_LABEL, "rH (bits)", height=195, share_x=self._gain
        )
        self._intervals = {
            kind: Panel(f"{letter}. {kind} intervals", "", "", height=345, legend_rows=0)
            for letter, kind in (("c", "N-N"), ("d", "V-V"))
        }
        self._coarse = Panel("e. rH of the coarsened string", PAST_LABEL, "rH (bits)", height=345)
        super().__init__(
            Tab("a, b: the gain", *traces.stack(self._gain, self._maximum)),
            Tab("c, d: the intervals", list(self._intervals.values())),
            Tab("e: a longer past", [self._coarse]),
        )

    def draw(self, fine: xr.Dataset, coarse: xr.Dataset, **_: xr.DataArray) -> str:
        """Draw the results of `figure1` and `coarsened`."""
        seconds, gains = fine["seconds"].values[1:], fine["rH"].values[1:]
        draw_gains(self._gain, fine)
        self._gain.label(f"a. rH of {fine.attrs.get('title', 'the record')}")
        draw_max_gains(self._maximum, fine)
        for kind, panel in self._intervals.items():
            draw_intervals(panel, fine, kind)
        draw_gain_bars(self._coarse, coarse, f"blocks of {coarse.block} bins")
        total, shuffled, unbiased = (
            fine[name].values[1:].sum() for name in ("rH", "shuffled", "renewal")
        )
        return captions.join(
            captions.paragraph(
                f"Each {1000 * fine.tau:g} ms bin of time holds a normal beat (N), a ventricular "
                "beat (V) or none. rH is the information about the next bin that is gained by "
                "knowing one more bin of the past. ",
                captions.bold(f"It peaks at {seconds[gains.argmax()]:.3f} s."),
                f" The bars sum to {total:.4f} bits: {unbiased:.4f} from the beat intervals' "
                f"histogram, {captions.number(total - shuffled, 4)} from their order and "
                f"{captions.number(shuffled - unbiased, 4)} from sampling bias.",
            ),
            captions.note(
                "A context is one particular sequence of past bins. At the longest past, "
                f"{fine['coverage'].values[-1]:.1%} of bins have a context that occurs over "
                f"{fine.min_count:,} times (the coverage). The last tab takes {coarse.block} bins "
                f"at a time, keeps the {coarse.sizes['letter']} commonest such blocks, and "
                f"replaces the rest ({float(coarse['distortion']):.1%} of the record) "
                f"with one of them. Of {fine.beats:,} beats, {fine.ventricular:,} are V, "
                f"{fine.relabelled:,} of other types count as N, and {fine.merged:,} are lost by "
                "sharing a bin. This is not a diagnostic tool."
            ),
        )


class AlongTimeFigure(Figure):
    """rH over (time, length of the past), beside one window's profile."""

    def __init__(self, time: xr.DataArray) -> None:
        self._axis = TimeAxis(time)
        self.map = Panel("", "", "", height=365, time=self._axis, zoom=None, legend_rows=0)
        self._profile = Panel("", "rH (bits)", "", height=365, zoom=None, legend_rows=0)
        self._profile.axes["x"].tick_count = 3
        self._scale = self.map.add_colour_bar()
        super().__init__([self.map, self._profile], widths=(3, 1))

    def draw(self, moving: xr.Dataset, sample: int) -> str:
        """Draw the result of `along_time`, and the window nearest to a beat."""
        times = moving["time"].values
        gains = moving["rH"].values[1:]
        bin_edges = edges(moving["seconds"].values[1:])
        column = np.abs(times - self._axis.positions[sample]).argmin()
        draw_gain_map(self.map, self._scale, moving, self._axis)
        self.map.vertical_line(
            times[column], color="white", line_width=2, level="guide", cursor=True
        )
        self._profile.boxes((0, gains[:, column], bin_edges[:-1], bin_edges[1:]), None, theme.SKY)
        self._profile.x.limit(0, 1.05 * gains.max())
        self._profile.y.limit(bin_edges[0], bin_edges[-1])
        self._profile.label(f"At {self._axis.text(sample)}")
        return captions.join(
            captions.paragraph(
                "rH is the information about the next time bin that is gained by knowing one more "
                "bin of the past. It peaks just below the usual beat interval. The right panel "
                f"shows the {moving.minutes:g} minutes at the white line."
            ),
            NOT_DIAGNOSTIC,
        )
