"""Tests that every figure of the papers must pass."""

import re

import pytest

import irregularity as ir
from irregularity.figures import catalogue
from irregularity.figures.specs import ComputedFigure
from irregularity.plots.printing import files
from irregularity.plots.printing.figure import draw_page

from print_checks import WIDTHS, all_text, text_faults
from support import DATA

FIGURES = catalogue.all_figures()
SIMULATED = not (DATA / "afdb").is_dir()
LIVE_WORDS = re.compile(r"\b(tap|click|drag|hover|slider|tabs?|select|button)\b", re.IGNORECASE)
MAX_HEIGHT = 240 / 25.4


@pytest.fixture(params=FIGURES, scope="module")
def computed(request):
    return ComputedFigure(FIGURES[request.param], simulated=SIMULATED)


@pytest.fixture(scope="module")
def page(computed):
    return computed.page()


def printed(page, width):
    with files.styled(files.JOURNAL_STYLE):
        return draw_page(page, (width, None))


@pytest.mark.parametrize("width", WIDTHS.values(), ids=WIDTHS)
def test_it_fits_a_page_and_no_text_is_clipped_or_overlaps(page, width):
    figure = printed(page, width)
    assert text_faults(figure) == []
    assert figure.get_figwidth() == pytest.approx(width)
    assert figure.get_figheight() <= MAX_HEIGHT


def test_it_says_nothing_that_applies_only_to_the_live_figure(computed, page):
    text = f"{all_text(printed(page, files.PAGE_WIDTH))} {computed.spec.full_caption}"
    assert not LIVE_WORDS.findall(text)


def test_the_caption_names_each_panel(computed, page):
    caption = computed.spec.caption
    assert caption.endswith(".")
    if len(page.tab.panels) > 1:
        named = set(re.findall(r"\(([a-z])\)", caption))
        for first, last in re.findall(r"\(([a-z])\) to \(([a-z])\)", caption):
            named |= set(map(chr, range(ord(first), ord(last))))
        assert {title[1] for title in page.titles().values()} <= named


def test_every_axis_with_automatic_ticks_has_a_label(page):
    for panel in page.tab.panels:
        for name, axis in panel.axes.items():
            if axis.is_visible and axis.has_tick_labels and axis.ticks is None:
                assert axis.label, (panel.title, name)


def test_its_vector_files_are_small(page):
    with files.styled(files.JOURNAL_STYLE):
        figure = draw_page(page, (files.PAGE_WIDTH, None))
        assert all(len(files.encode(figure, kind)) < 1_000_000 for kind in ("pdf", "svg"))


def test_the_ids_are_unique():
    papers = ir.experiments.PAPERS
    assert len(FIGURES) == sum(len(catalogue.module(paper).FIGURES) for paper in papers)
