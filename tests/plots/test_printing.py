"""The matplotlib back end, on panels that are drawn by hand."""

import io
import pickle
import re

import matplotlib as mpl
import numpy as np
import pytest
import xarray as xr
from matplotlib import dates
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

from irregularity.plots import heat_map, theme, traces
from irregularity.plots.layout import Page, Tab
from irregularity.plots.panel import Panel
from irregularity.plots.printing import files
from irregularity.plots.printing.figure import draw_page, draw_page_on
from irregularity.plots.table import Table
from irregularity.plots.time_axis import TimeAxis

from print_checks import WIDTHS, all_text, drawn_texts, text_faults

AWKWARD_TEXT = r"_cost $x^2$ \frac & 50%"
LONG_NAME = "patients with congestive heart failure before treatment"


def page_of(*rows, **text):
    tab = Tab("", *rows)
    for panel in tab.panels:
        panel.finish()
    return Page(tab, **text)


def line_panel(title="A line", legend=None, **options):
    panel = Panel(title, "x (s)", "y (ms)", **options)
    panel.line([1, 2, 3], [4, 6, 5], legend)
    return panel


def in_journal(page, width=files.COLUMN_WIDTH, height=None):
    with files.styled(files.JOURNAL_STYLE):
        return draw_page(page, (width, height))


def test_the_measurement_finds_each_kind_of_fault():
    figure = Figure()
    ax = figure.add_subplot()
    assert text_faults(figure) == []
    figure.text(0.98, 0.01, "cut off")
    figure.text(0.5, 0.5, "on the data")
    ax.text(0.1, 0.1, "first")
    ax.text(0.11, 0.1, "second")
    ax.text(0.8, 0.8, "tiny", fontsize=3)
    kinds = sorted(fault.split(":")[0] for fault in text_faults(figure))
    assert kinds == ["clipped", "on a panel", "only 3.0 pt", "overlap"]


def test_marks_are_drawn_at_their_data():
    panel = line_panel()
    panel.dots([7], [8])
    panel.bars([4], [2], width=1)
    panel.whiskers([5], [1], [3])
    panel.vertical_line(6, cursor=True)
    ax = draw_page(page_of([panel])).axes[0]
    assert [line.get_xydata().tolist() for line in ax.lines] == [[[1, 4], [2, 6], [3, 5]], [[7, 8]]]
    bars, whiskers = ax.collections  # the cursor is left out
    assert bars.get_paths()[0].get_extents().extents.tolist() == [3.5, 0, 4.5, 2]
    assert whiskers.get_segments()[0].tolist() == [[5, 1], [5, 3]]
    assert (ax.get_xlim(), ax.get_ylim()) == (panel.x.limits, panel.y.limits)
    assert ax.get_ylim()[0] == 0  # bars stand on the axis


def test_a_heat_map_keeps_its_orientation_scale_and_undefined_cells():
    panel = Panel("", "m", "r")
    scale = panel.add_colour_bar()
    values = np.array([[1.0, 2.0], [np.inf, np.nan]])
    scale.fit("entropy (nats)", values)
    heat_map.paint(panel, scale, heat_map.unit_cells(2), heat_map.unit_cells(2), values)
    figure = in_journal(page_of([panel]))
    (image,) = figure.axes[0].images
    assert (image.origin, image.get_array()[0].tolist()) == ("lower", [1, 2])
    assert image.get_clim() == figure.axes[1].get_ylim() == (0, 2)
    assert all(word in all_text(figure) for word in ("∞", "undefined", "entropy (nats)"))


def test_a_style_that_only_bokeh_knows_is_not_silently_dropped():
    panel = Panel("", "x", "y")
    panel.line([1, 2], [1, 2], line_cap="round")
    with pytest.raises(NotImplementedError, match="line_cap"):
        draw_page(page_of([panel]))


@pytest.mark.parametrize("width", WIDTHS.values(), ids=WIDTHS)
@pytest.mark.parametrize("axis", ["x", "y"])
@pytest.mark.parametrize("count", [2, 7])
def test_long_text_is_wrapped_and_none_is_lost(width, axis, count):
    names = [f"{LONG_NAME} {letter}" for letter in "ABCDEFG"[:count]]
    panel = Panel(LONG_NAME * 3, LONG_NAME * 2, LONG_NAME)
    for index, name in enumerate(names):
        panel.dots([index], [index], name)
    panel.ticks(axis, range(count), names)
    figure = in_journal(
        page_of([panel], [line_panel()], heading="W" * 150, footnote="a " * 300), width
    )
    assert text_faults(figure) == []
    assert all(all_text(figure).count(name) == 2 for name in names)


@pytest.mark.parametrize("limits", [(0, 1e-9), (-3e12, 3e12), (1e6, 1e6 + 1), (0, 25_000)])
def test_numeric_ticks_are_distinct_and_do_not_collide(limits):
    panel = Panel("", "x", "y")
    panel.line(limits, limits)
    figure = in_journal(page_of([panel]))
    assert text_faults(figure) == []
    drawn = drawn_texts(figure)
    for axis in (figure.axes[0].xaxis, figure.axes[0].yaxis):
        ticks = [tick for tick in axis.get_major_ticks() if tick.label1 in drawn]
        values = [tick.label1.get_text().replace(",", "").replace("−", "-") for tick in ticks]
        assert len(ticks) >= 2
        assert [float(value) for value in values] == pytest.approx(
            [tick.get_loc() for tick in ticks], rel=1e-9, abs=1e-20
        )


def test_dates_and_clock_times_label_the_x_axis():
    days = np.arange("2024-03-01", "2024-03-09", dtype="datetime64[h]").astype("datetime64[ns]")
    seconds = xr.Variable("time", np.arange(7201), {"units": "s"})
    panels = []
    for time in (xr.Variable("time", days), seconds):
        axis = TimeAxis(time)
        panels.append(Panel("", axis.label, "y", time=axis))
        panels[-1].line(axis.positions, np.arange(len(time)))
    figure = in_journal(page_of(panels), files.PAGE_WIDTH)
    assert figure.axes[0].lines[0].get_xdata() == pytest.approx(dates.date2num(days))
    assert "2024-0" in figure.axes[0].get_xlabel()
    assert "1:00:00" in all_text(figure)
    assert text_faults(figure) == []


def test_columns_are_stacked_when_narrow_and_shared_axes_stay_together():
    left, right = line_panel("left"), line_panel("right")
    below = [line_panel(f"under {top.title}", share_x=top) for top in (left, right)]
    traces.stack(left, below[0])
    page = page_of([left, right], below, is_lettered=True)
    wide, narrow = (in_journal(page, width) for width in (files.PAGE_WIDTH, files.COLUMN_WIDTH))
    assert len({round(ax.get_position().x0, 3) for ax in wide.axes}) == 2
    downward = sorted(narrow.axes, key=lambda ax: -ax.get_position().y0)
    assert [ax.get_title("left") for ax in downward] == [
        "(a) left", "(c) under left", "(b) right", "(d) under right",
    ]  # fmt: skip


def awkward_page():
    panel = Panel(AWKWARD_TEXT, AWKWARD_TEXT, AWKWARD_TEXT)
    panel.line([0, 1], [0, 1], AWKWARD_TEXT)
    panel.ticks("x", [0.5], [AWKWARD_TEXT])
    panel.text(0.5, 0.5, AWKWARD_TEXT)
    return page_of([panel], footnote=AWKWARD_TEXT)


@pytest.mark.parametrize("is_tex", [False, True])
def test_text_is_never_parsed(is_tex):
    with files.styled([files.JOURNAL_STYLE, {"text.usetex": is_tex}]):
        figure = draw_page(awkward_page(), (7, 5))
        svg = files.encode(figure, "svg").decode()
    assert svg.count(f">{AWKWARD_TEXT.replace('&', '&amp;')}</text>") == 7


def test_a_styled_figure_keeps_text_as_text_when_the_user_saves_it_later():
    figure = pickle.loads(pickle.dumps(in_journal(page_of([line_panel()]))))
    pdf, svg = io.BytesIO(), io.BytesIO()
    figure.savefig(pdf, format="pdf")
    figure.savefig(svg, format="svg")
    assert b"/Type3" not in pdf.getvalue()
    assert b">A line</text>" in svg.getvalue()


def test_files_are_repeatable_and_dense_data_are_rasterised():
    panel = Panel("", "x", "y")
    panel.dots(*np.random.default_rng(0).normal(size=(2, 50_000)), size=2)
    page = page_of([panel])
    with files.styled(files.JOURNAL_STYLE):
        for file_format in files.FORMATS:
            first, second = (files.encode(draw_page(page), file_format) for _ in range(2))
            assert first == second
            assert len(first) < 400_000


def test_it_follows_rcparams_and_leaves_them_unchanged():
    settings = {
        "figure.figsize": (5, 4),
        "axes.labelsize": 13,
        "lines.linewidth": 4,
        "axes.prop_cycle": mpl.cycler(color=["#112233"]),
    }
    with mpl.rc_context(settings):
        before = dict(mpl.rcParams.copy())
        figure = draw_page(page_of([line_panel()]))
        in_journal(page_of([line_panel()]))
        assert dict(mpl.rcParams.copy()) == before
    (ax,) = figure.axes
    assert figure.get_size_inches() == pytest.approx([5, 4], abs=0.015)
    assert ax.xaxis.label.get_fontsize() == 13
    assert (ax.lines[0].get_linewidth(), to_hex(ax.lines[0].get_color())) == (4, "#112233")


@pytest.mark.parametrize(
    "figsize", [5, (5,), (0, 3), (5, np.nan), (None, 3), ("5", "3"), (850, 600)]
)
def test_an_invalid_size_is_explained(figsize):
    with pytest.raises(ValueError, match="figsize"):
        draw_page(page_of([line_panel()]), figsize)


def test_two_drawings_on_the_users_axes_are_both_visible():
    figure = Figure()
    ax = figure.add_subplot()
    second = Panel("", "x", "y")
    second.line([10, 20], [50, 60], "second")
    for panel, footnote in ((line_panel(legend="first"), "Data: A."), (second, "Data: B.")):
        assert draw_page_on(page_of([panel], footnote=footnote), ax) is figure
    assert [to_hex(line.get_color()).upper() for line in ax.lines] == [theme.BLUE, theme.VERMILION]
    assert ax.get_xlim()[0] <= 1
    assert ax.get_xlim()[1] >= 20
    assert all(word in all_text(figure) for word in ("first", "second", "Data: A. Data: B."))
    assert text_faults(figure) == []


@pytest.mark.parametrize("width", WIDTHS.values(), ids=WIDTHS)
def test_a_wide_table_continues_below_and_loses_no_cell(width):
    cells = [[f"{row}.{column:03}" for column in range(12)] for row in range(3)]
    groups = ["", *["a heading over several columns"] * 5, *["another"] * 6]
    table = Table(["name", *"abcdefghijk"], cells, groups)
    figure = in_journal(Page(Tab("", table=table)), width)
    assert text_faults(figure) == []
    assert set(re.findall(r"\d\.\d+", all_text(figure))) == set(np.ravel(cells))


@pytest.mark.parametrize("shape", [(3, 20), (10, 10), (20, 3)])
def test_square_cells_stay_square_and_leave_the_title_its_room(shape):
    panel = Panel("A title of several words, m = 2", "column", "row", equal_aspect=True)
    panel.boxes((0, shape[1], 0, shape[0]), "a legend")
    panel.x.limit(0, shape[1])
    panel.y.limit(0, shape[0])
    figure = in_journal(page_of([panel]))
    assert text_faults(figure) == []
    (ax,) = figure.axes
    assert ax.bbox.height / ax.bbox.width == pytest.approx(shape[0] / shape[1])
    assert "\n" not in ax.get_title("left")
