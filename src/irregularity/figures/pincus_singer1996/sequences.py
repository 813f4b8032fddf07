"""Layouts for long sequences: the digits of π, Theorem 3, designed numbers and limit laws."""

from typing import Any

import numpy as np
import xarray as xr

from irregularity import binary
from irregularity.explorers.pincus_singer1996 import sequences_figures as drawing
from irregularity.plots import theme
from irregularity.plots.histograms import histogram_counts
from irregularity.plots.layout import Tab
from irregularity.plots.panel import Panel

BETA = 0.5
PATH_LENGTH = 500  # short enough for single insertions to be seen
DEVICES: dict[str, dict[str, Any]] = {
    "Blocks of growing length": {},
    "Negated blocks": {"negated": 0.3},
    "Spikes": {"spikes": 3},
    "Buzz-saws": {"saws": 0.5, "saw_height": 3},
    "Bias": {"bias": 0.5},
}
ALL_DEVICES = {name: value for settings in DEVICES.values() for name, value in settings.items()}


def deficits_by_order(deficits: xr.Dataset) -> Tab:
    """Draw De and the deficits at m = 0 to 2 in four panels with one scale."""
    curves = {"De, the largest deficit": deficits["De"]}
    curves |= {f"Deficit at m = {m}": deficits["deficit"].sel(m=m) for m in range(3)}
    panels = []
    for title, deficit in curves.items():
        panel = drawing.deficit_panel(230)
        drawing.draw_deficit(panel, deficit, deficits.title, line_width=1.5)
        drawing.draw_iterated_logarithm(panel, deficits)
        panel.label(title)
        panels.append(panel)
    return Tab("", panels[:2], panels[2:])


def unbiased_deficits(_seed: int, _simulated: bool) -> dict[str, Any]:
    """Compute the deficits of π before Theorem 3 is applied."""
    return {"unbiased": binary.deficits(binary.digits("pi", 10**6))}


def theorem3(
    digits: xr.DataArray, biased: xr.DataArray, unbiased: xr.Dataset, deficits: xr.Dataset
) -> Tab:
    """Compare the fraction of ones and De before and after Theorem 3 is applied."""
    ones = Panel(
        "Fraction of ones", "length N", "fraction of the first N bits", height=300, log="x"
    )
    largest = drawing.deficit_panel(300)
    n = deficits["N"].values
    for name, bits, result, colour, width in (
        ("π", digits, unbiased, theme.SKY, 1.5),
        ("biased π", biased, deficits, theme.BLUE, 3),
    ):
        ones.line(n, np.cumsum(bits.values)[n - 1] / n, name, colour, line_width=width)
        drawing.draw_deficit(largest, result["De"], name, colour, line_width=width)
    ones.horizontal_line(0.5, "one half", theme.GREY)
    ones.x.limit(n[0], n[-1])
    drawing.draw_lower_bound(largest, deficits, BETA)
    largest.y.limit(1e-6, 2)
    largest.label("Largest deficit", y="De (nats)")
    return Tab("", [ones, largest])


def single_devices(_seed: int, _simulated: bool) -> dict[str, Any]:
    """Compute the running sum of a designed number with each of `DEVICES` alone."""
    sums = [
        binary.running_sum(binary.normal_number(PATH_LENGTH, "quadratic", **settings))
        for settings in DEVICES.values()
    ]
    return {"paths": xr.concat(sums, "device").assign_coords(device=list(DEVICES))}


def design(paths: xr.DataArray, running_sum: xr.DataArray, deficits: xr.Dataset) -> Tab:
    """Draw the effect of each device on the running sum, and then of all of them together."""
    sums = {title: paths.sel(device=title).values for title in DEVICES}
    sums["All of these together"] = running_sum.values[:PATH_LENGTH]
    panels = []
    for title, path in sums.items():
        panel = Panel(title, "length N", "running sum", height=160, legend_rows=0)
        panel.horizontal_line(0, None, theme.GREY)
        panel.line(paths["N"].values, path, line_width=1.3)
        panel.x.limit(0, PATH_LENGTH)
        panel.y.fit(np.concatenate(list(sums.values())))
        panels.append(panel)
    largest = drawing.deficit_panel(200)
    drawing.draw_deficit(largest, deficits["De"], "designed number")
    drawing.draw_iterated_logarithm(largest, deficits)
    largest.y.limit(1e-6, 2)
    largest.label("Largest deficit of the number in (f)", y="De (nats)")
    return Tab("", panels[:2], panels[2:4], panels[4:], [largest, largest])


def limit_laws(laws: xr.Dataset) -> Tab:
    """Draw a histogram of the scaled ApEn at each length, with its limiting density."""
    from scipy import stats  # Imported here because it is slow to import.

    if laws.chance == 0.5:
        degrees = 2 ** int(laws["m"])
        law, name, label = stats.chi2(degrees), f"χ²({degrees})", "2N (ln 2 − ApEn)"
    else:
        law, name, label = stats.norm(), "standard normal", "standardised ApEn"
    _, edges = histogram_counts(laws["scaled"].values.ravel(), 30)
    # A χ² density can be infinite at 0, so each bin shows the law's mean density over it.
    expected = np.diff(law.cdf(edges)) / np.diff(edges)
    densities = [np.histogram(row, edges, density=True)[0] for row in laws["scaled"].values]
    panels = []
    for n, density in zip(laws["N"].values, densities, strict=True):
        panel = Panel(f"N = {n:,}", label, "probability density")
        panel.boxes((edges[:-1], edges[1:], 0, density), "simulated", theme.SKY)
        panel.line((edges[:-1] + edges[1:]) / 2, expected, name, theme.INK)
        panel.y.limit(0, 1.05 * np.max([expected, *densities]))
        panels.append(panel)
    return Tab("", panels)
