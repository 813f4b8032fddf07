"""The teaching figures draw the right marks, and their captions state the right numbers."""

import numpy as np
import pytest

from irregularity.explorers import registry
from irregularity.plots import theme

X = [2, 5, 8, 3, 5, 7, 1, 6, 2, 2, 4, 8]


def build(name, *args, **kwargs):
    return registry.explorers()[name].build_scene(*args, **kwargs)


def draw(scene, **values):
    return scene.draw(scene.values(**values))


def columns(panel, glyph, **style):
    return [
        mark.columns
        for mark in panel.marks
        if mark.glyph == glyph and style.items() <= mark.style.items()
    ]


@pytest.mark.parametrize("rhythm", ["N", "AFIB", "B"])
def test_the_bracket_joins_the_r_peaks_of_the_marked_interval(rhythm):
    scene = build("rr_intervals", rhythm)
    drawn = draw(scene, interval=4)
    length = float(drawn.results["rr"][3])
    (bracket,) = columns(scene.figure.trace, "line", color=theme.VERMILION)
    (dot,) = columns(scene.figure.intervals, "scatter", fill_color=theme.VERMILION)
    assert 1000 * np.ptp(bracket["x"]) == pytest.approx(length)
    assert drawn.results["ecg"].sel(time=bracket["x"], method="nearest").min() > 1
    assert (dot["x"][0], dot["y"][0]) == (bracket["x"][-1], length)
    assert f"{length:,.0f} ms" in drawn.caption


def test_the_labels_of_the_sliding_template_add_up_to_its_totals():
    scene = build("sliding_template", X)
    labels = []
    for template in range(10):
        caption = draw(scene, template=template).caption
        labels += [text for mark in columns(scene.figure.series, "text") for text in mark["text"]]
        bars = [mark["top"][0] for mark in columns(scene.figure.totals, "quad")]
        assert bars == [labels.count("B + 1"), labels.count("A + 1")]
    assert "ln(6/3), which is 0.693" in caption


def test_the_matrix_colours_the_pairs_that_sampen_counts():
    scene = build("match_matrix", X)
    draw(scene)
    cells = {
        mark.legend: set(zip(mark.columns["top"] - 0.5, mark.columns["right"] - 0.5, strict=True))
        for mark in scene.figure.matrix.marks
    }
    assert cells["B and A"] == {(0, 3), (0, 9), (3, 9)}
    assert cells["B only"] == {(0, 6), (1, 4), (5, 7)}
    assert len(cells["not counted"]) == 10 + 6


@pytest.mark.parametrize(
    ("i", "j", "words", "crossed"),
    [
        (0, 3, "differ by 1, so it also counts in A", []),
        (0, 6, "differ by 6, so it does not count in A", [8]),
        (0, 8, "is 3, which is more than r = 1", [9, 10]),
        (3, 0, "counted in row 0, column 3", []),
        (4, 4, "self-matches", []),
    ],
)
def test_a_tapped_cell_is_explained(i, j, words, crossed):
    scene = build("match_matrix", X)
    (on_tap,) = scene.event_handlers.values()
    assert words in draw(scene, **on_tap(scene.values(), j + 0.4, i - 0.4)).caption
    crosses = columns(scene.figure.series, "scatter", marker="x")
    assert [sample for mark in crosses for sample in mark["x"]] == crossed


def test_the_cobweb_alternates_between_the_curve_and_the_diagonal():
    scene = build("cobweb_plot", 3.5, start=0.3)
    orbit = draw(scene, steps=7).results["orbit"]
    (path,) = columns(scene.figure.cobweb, "line", color=theme.INK)
    x, y = path["x"], path["y"]
    assert (x[0], y[0]) == (0.3, 0)
    np.testing.assert_allclose(y[1::2], 3.5 * x[1::2] * (1 - x[1::2]))
    np.testing.assert_array_equal(x[2::2], y[2::2])
    np.testing.assert_array_equal(x[::2], orbit)


def test_the_markov_diagram_has_the_chains_probabilities_and_entropies():
    scene = build("markov_diagram")
    caption = draw(scene, p01=0.2, p10=0.6).caption

    def entropy(p):
        return -p * np.log2(p) - (1 - p) * np.log2(1 - p)

    # The chain spends 0.2 / (0.2 + 0.6) of its time in state 1.
    assert f"{0.75 * entropy(0.2) + 0.25 * entropy(0.6):.2f} bits if the present" in caption
    assert f"{entropy(0.25):.2f} bits if it is not" in caption
    labels = [mark["text"][0] for mark in columns(scene.figure.diagram, "text")]
    assert labels == ["dry", "0.8", "0.2", "wet", "0.4", "0.6"]
    arrows = columns(scene.figure.diagram, "varea")
    straight = [arrow for arrow in arrows if arrow["x"][0] == -arrow["x"][-1]]
    assert [np.sign(arrow["x"][-1]) for arrow in straight] == [1, -1]
    rightwards, leftwards = (abs(arrow["y2"][0] - arrow["y1"][0]) for arrow in straight)
    assert rightwards / leftwards == pytest.approx(0.2 / 0.6)


@pytest.mark.parametrize(
    ("name", "arguments", "blamed"),
    [
        ("rr_intervals", {"rhythm": "flutter"}, "rhythm"),
        ("sliding_template", {"x": [1, 2, 3]}, "x"),
        ("match_matrix", {"x": np.arange(31)}, "x"),
        ("cobweb_plot", {"steps": 51}, "steps"),
        ("markov_diagram", {"matrix": np.full((3, 3), 1 / 3)}, "matrix"),
        ("markov_diagram", {"matrix": np.eye(2)}, "matrix"),
        ("markov_diagram", {"states": "dry"}, "states"),
    ],
)
def test_arguments_that_cannot_be_drawn_are_refused(name, arguments, blamed):
    with pytest.raises(ValueError, match=f"`{blamed}"):
        build(name, **arguments)
