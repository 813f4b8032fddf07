"""The figures of Pincus and Singer (1996) and of the talk, and the layouts of their results."""

import numpy as np
import pytest

import irregularity as ir
from irregularity.experiments import pincus_singer1996 as paper
from irregularity.explorers import registry
from irregularity.figures import catalogue
from irregularity.figures.pincus_singer1996 import applications, sequences, strings
from irregularity.figures.specs import ComputedFigure
from irregularity.plots import captions
from irregularity.plots.layout import Page
from irregularity.plots.printing import files
from irregularity.plots.printing.figure import draw_page

from print_checks import WIDTHS, all_text, text_faults

FIGURES = catalogue.figures_of("pincus_singer1996")
RESULTS = {
    "profile": (lambda: paper.profile(paper.CHAITIN_B), strings.string_profile),
    "long DNA": (lambda: paper.profile("GATTACA" * 12, 2, alphabet="ACGT"), strings.string_profile),
    "two letters": (lambda: paper.profile("01", 0), strings.string_profile),
    "against_a_coin": (lambda: paper.against_a_coin("1100101"), strings.coin_comparison),
    "maximal_strings": (lambda: paper.maximal_strings(6), strings.generators),
    "census": (lambda: paper.census(12), strings.fractions),
    "one length": (lambda: paper.census(4), strings.fractions),
    "maximal_prefixes": (lambda: paper.maximal_prefixes(1), strings.prefix_counts),
    "coupled_maps": (lambda: paper.coupled_maps(n=10), applications.coupled_maps),
    "sources": (lambda: paper.sources(4, replicates=1), applications.sources),
    "riffles": (lambda: paper.riffles(5, decks=1), applications.riffles),
    "latin_square": (lambda: paper.latin_square(15, "cyclic"), applications.latin_square),
    "power": (lambda: paper.power(8, 0, "favours ones", replicates=100), applications.one_flaw),
    "fair limit": (lambda: paper.limit_laws(m=0, replicates=300), sequences.limit_laws),
    "biased limit": (lambda: paper.limit_laws(0.2, replicates=2), sequences.limit_laws),
}


def panels_of(name):
    return ComputedFigure(FIGURES[f"pincus_singer1996-{name}"]).page().tab.panels


def column(panel, glyph, name):
    """Return one column of each mark of a kind."""
    return [mark.columns[name] for mark in panel.marks if mark.glyph == glyph]


@pytest.mark.parametrize(("compute", "layout"), RESULTS.values(), ids=RESULTS)
def test_a_result_has_its_own_layout_and_prints_without_faults(compute, layout):
    result = compute()
    modules = map(catalogue.module, ir.experiments.PAPERS)
    [spec] = [spec for module in modules for spec in module.RESULT_LAYOUTS if spec.matches(result)]
    assert spec.layout is layout
    for width in WIDTHS.values():
        with files.styled(files.JOURNAL_STYLE):
            figure = ir.plot(result, backend="matplotlib", figsize=(width, None))
        assert text_faults(figure) == []
        assert spec.heading in " ".join(all_text(figure).split())


def test_a_length_with_no_generators_says_so():
    page = Page(strings.generators(paper.maximal_strings(6, "literal")))
    assert "0 of 0" in all_text(draw_page(page))


def test_chaitins_example_contrasts_both_strings():
    first, second, blocks, forms = panels_of("chaitin")
    assert "".join(*column(first, "text", "text")) == paper.CHAITIN_A
    assert "".join(*column(second, "text", "text")) == paper.CHAITIN_B
    assert np.array_equal(column(blocks, "quad", "top"), [[0, 10, 9, 0], [3, 5, 5, 6]])
    conditional = np.array(column(forms, "quad", "top"))[:, 1]
    assert conditional == pytest.approx([0, 0.6774], abs=1e-4)  # the talk's values


def test_the_designed_number_shows_each_device_in_its_own_panel():
    panels = panels_of("design")[:6]
    plain, negated, spikes, saws, bias, together = (
        column(panel, "line", "y")[0] for panel in panels
    )
    assert negated.min() < 0 == plain.min()
    assert spikes.max() > plain.max()
    assert saws.min() == -3
    assert bias[100:].min() > 0
    settings = {"negated": 0.3, "spikes": 3, "saws": 0.5, "saw_height": 3, "bias": 0.5}
    bits = ir.binary.normal_number(500, "quadratic", **settings)
    assert np.array_equal(together, ir.binary.running_sum(bits))
    assert len({panel.y.limits for panel in panels}) == 1


def test_the_table_of_the_array_has_its_rows_and_then_its_columns():
    table = ComputedFigure(FIGURES["pincus_singer1996-array"]).table().values
    columns = ["".join(bits) for bits in zip(*paper.ARRAY, strict=True)]
    assert table["bits"].tolist() == [*paper.ARRAY, *columns]
    assert table.filter(like="count").iloc[0].tolist() == [1, 1, 2, 1]
    assert table["is_6_random"].all()


def test_each_panel_of_the_power_figure_has_its_own_flaw():
    flaws = ("repeats the last bit", "repeats the bit before last", "favours ones")
    for panel, flaw in zip(panels_of("power"), flaws, strict=True):
        assert panel.title.lower() == flaw
        assert np.array_equal(column(panel, "scatter", "y"), paper.power(flaw=flaw)["power"])


@pytest.mark.parametrize(
    ("name", "phrases"),
    [
        ("beat_a_coin", ["Approximate entropy (ApEn)", "“all orders” bar", "weakest at m = 2"]),
        ("normal_number", ["a spike (a run", "saw teeth (short runs", "bias (extra 1s)"]),
    ],
)
def test_a_live_caption_defines_its_terms(name, phrases):
    scene = registry.explorers()[name].example()
    caption = captions.without_live_only(scene.draw(scene.values()).caption)
    assert [phrase for phrase in phrases if phrase not in caption] == []
    assert "Tap" not in caption
