"""`ir.plot` with matplotlib."""

import subprocess
import sys

import matplotlib as mpl
import matplotlib.style
import numpy as np
import pytest
import xarray as xr
from matplotlib.figure import Figure
from plot_examples import LONG_NAMES, MANY_NAMES, NAMES, X, example

import irregularity as ir

from print_checks import WIDTHS, all_text, drawn_texts, text_faults

HOSTILE = ["$x^2$ & 50%", "_a", "\\frac"]


def printed(result, width=WIDTHS["180 mm"], **options):
    with matplotlib.style.context("irregularity.journal"):
        return ir.plot(result, backend="matplotlib", figsize=(width, None), **options)


@pytest.mark.parametrize("width", WIDTHS)
@pytest.mark.parametrize("name", NAMES)
def test_no_text_is_clipped_or_overlaps(name, width):
    figure = printed(example(name), WIDTHS[width])
    assert text_faults(figure) == []
    assert figure.get_figwidth() == WIDTHS[width]


@pytest.mark.parametrize("style", ["default", "irregularity.slide"])
@pytest.mark.parametrize("name", ["power laws", "sweep of maps", "long names", "Markov chain"])
def test_other_styles_have_their_own_width_and_no_faults(name, style):
    with matplotlib.style.context(style):
        figure = ir.plot(example(name), backend="matplotlib")
        assert figure.get_figwidth() == mpl.rcParams["figure.figsize"][0]
        assert text_faults(figure) == []


@pytest.mark.parametrize(
    ("name", "groups"),
    [
        ("long names", LONG_NAMES),
        ("many names", MANY_NAMES),
        ("many long names", [f"{LONG_NAMES[0]}, {ward}" for ward in MANY_NAMES[:6]]),
    ],
)
def test_every_group_is_named_in_full_in_one_column(name, groups):
    text = all_text(printed(example(name), WIDTHS["85 mm"]))
    assert [group for group in groups if f"{group} (n = 5)" not in text] == []


def test_the_values_units_marks_and_origin_are_printed():
    result = example("over r").assign_attrs(credit="A. Source.")
    figure = printed(result, title="Mine")
    expected = np.where(np.isfinite(result), result, np.nan)
    np.testing.assert_array_equal(figure.axes[0].lines[0].get_ydata(), expected)
    text = all_text(figure)
    for part in ("Mine", "(nats)", "r (SD)", "∞", "undefined", "Simulated data", "A. Source."):
        assert part in text
    assert "Sample entropy:" not in text


def test_it_follows_the_rcparams():
    settings = {"font.size": 13, "lines.linewidth": 4, "figure.figsize": (7, 6)}
    with mpl.rc_context(settings | {"axes.prop_cycle": mpl.cycler(color=["red", "black"])}):
        figure = ir.plot(example("multiscale"), backend="matplotlib")
    (ax,) = figure.axes
    assert figure.get_size_inches().tolist() == pytest.approx([7, 6], abs=0.02)
    assert (ax.xaxis.label.get_fontsize(), ax.lines[0].get_linewidth()) == (13, 4)
    assert mpl.colors.same_color(ax.lines[0].get_color(), "red")


def test_it_changes_no_global_state_and_imports_only_what_it_needs():
    program = """
import sys
import irregularity as ir
x = ir.signals.mix(200, 0.5)
for result in (ir.sweep(x, r=[1, 2]), ir.signals.hormone_pair(), x):
    ir.plot(result, figsize=(6, 4))
assert "matplotlib" not in sys.modules
papers = ("irregularity.explorers", "irregularity.experiments", "irregularity.figures.specs")
assert not [name for name in sys.modules if name.startswith(papers)]
import matplotlib
before = list(dict.items(matplotlib.rcParams))  # reading the backend would import pyplot
ir.plot(x, backend="matplotlib").draw_without_rendering()
assert list(dict.items(matplotlib.rcParams)) == before
assert "matplotlib.pyplot" not in sys.modules
"""
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0


@pytest.mark.parametrize("kind", ["lines", "map"])
def test_the_text_of_users_is_never_parsed(kind):
    attrs = {"long_name": HOSTILE[0], "units": HOSTILE[2], "credit": "$\\oops$"}
    coords = {"$a_$": HOSTILE, "$b^$": [f"{text}!" for text in HOSTILE]}
    result = xr.DataArray(np.arange(9.0).reshape(3, 3), coords, attrs=attrs)
    figure = printed(result, kind=kind, title="$\\title$")
    text = all_text(figure)
    for part in (*HOSTILE, *coords["$b^$"], "$b^$", "$\\oops$", "$\\title$"):
        assert part in text
    assert not [a for a in drawn_texts(figure) if "$" in a.get_text() and a.get_parse_math()]


def test_lines_differ_in_more_than_their_colour():
    for name in ("power laws", "sweep in time"):
        handles = printed(example(name)).axes[0].get_legend().legend_handles
        lines = [handle for handle in handles if isinstance(handle, mpl.lines.Line2D)]
        looks = {(line.get_marker(), line.get_markerfacecolor() == (1, 1, 1, 1)) for line in lines}
        assert len(looks) == len(lines) > 1


def test_it_draws_on_one_axes_and_leaves_the_others_alone():
    figure = Figure(figsize=(8, 4), layout="constrained")
    left, right = figure.subplots(1, 2)
    assert ir.plot(example("multiscale"), ax=right) is figure
    assert (left.has_data(), right.get_ylabel()) == (False, "multiscale entropy (nats)")
    assert text_faults(figure) == []


def test_it_draws_each_panel_on_its_own_axes():
    figure = Figure(figsize=(7, 5), layout="constrained")
    ir.plot(example("exercise test"), ax=figure.subplots(2))
    assert [ax.get_ylabel() for ax in figure.axes] == ["RR interval (ms)", "power (W)"]
    assert text_faults(figure) == []


def test_two_results_on_one_axes_differ_in_colour_and_are_both_in_view():
    ax = Figure().subplots()
    results = [ir.multiscale_entropy(series, 4) for series in (X, X.cumsum())]
    for result in results:
        ir.plot(result, ax=ax)
    low, high = ax.get_ylim()
    assert low < np.min(results) < np.max(results) < high
    assert len({line.get_color() for line in ax.lines if line.get_linestyle() == "-"}) == 2
    assert text_faults(ax.figure) == []


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"ax": Figure().subplots(2)}, "number of axes in `ax` is 2"),
        ({"ax": "left"}, "`ax` must be"),
        ({"ax": Figure().subplots(), "figsize": (4, 3)}, "only one of them"),
        ({"backend": "plotly"}, "`backend="),
        ({"figsize": (800, 600)}, "inches"),
        ({"title": 3}, "`title=3`"),
    ],
)
def test_invalid_options_raise(options, message):
    with pytest.raises(ValueError, match=message):
        ir.plot(X, **options)
