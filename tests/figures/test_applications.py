"""The figures of the applications, and the layouts of their results, on simulated data."""

import numpy as np
import pytest

import irregularity as ir
from irregularity.experiments import applications as study
from irregularity.figures import catalogue
from irregularity.figures.applications import results
from irregularity.figures.specs import ComputedFigure
from irregularity.plots.printing import files

from print_checks import WIDTHS, all_text, text_faults

FIGURES = catalogue.figures_of("applications")
EACH_RECORD = "The entropy of each record"
RESULTS = {
    "eeg": (lambda: study.eeg_entropies("sampen", 1, simulated=True), EACH_RECORD),
    "fetal": (lambda: study.fetal_entropies(r=2, simulated=True), EACH_RECORD),
    "one trace": (lambda: study.fetal_entropies(most_missing=0, simulated=True), EACH_RECORD),
    "gait": (lambda: study.gait_entropies(simulated=True), EACH_RECORD),
    "unpaired": (lambda: study.gait_entropies(simulated=True).isel(record=[0, 1, 13]), EACH_RECORD),
    "mood": (lambda: study.mood_entropies("sad", simulated=True), EACH_RECORD),
    "hormones": (lambda: study.hormone_entropies(1, 0, subjects=2), "Two groups"),
    "dna": (lambda: study.dna_entropies(study.dna_pieces(1000, simulated=True), 3), "Coding"),
    "delays": (lambda: study.shifted_breathing(study.breathing_block(simulated=True)), "delayed"),
    "breathing": (lambda: study.breathing_entropies(simulated=True), "three controls"),
    "contrast": (lambda: study.contrast(study.hormone_entropies(), "orderly", "altered"), "differ"),
}


def computed(name):
    return ComputedFigure(FIGURES[f"applications-{name}"], simulated=True)


@pytest.mark.parametrize(("compute", "heading"), RESULTS.values(), ids=RESULTS)
def test_a_result_has_its_own_layout_and_prints_without_faults(compute, heading):
    result = compute()
    modules = map(catalogue.module, ir.experiments.PAPERS)
    [spec] = [spec for module in modules for spec in module.RESULT_LAYOUTS if spec.matches(result)]
    assert heading in spec.heading
    for width in WIDTHS.values():
        with files.styled(files.JOURNAL_STYLE):
            figure = ir.plot(result, backend="matplotlib", figsize=(width, None))
        assert text_faults(figure) == []
        assert spec.heading in " ".join(all_text(figure).split())


@pytest.mark.parametrize(
    ("name", "examples"),
    [("eeg", ("other", "seizure")), ("gait", ("walking", "jogging")), ("fetal", ("normal", "low"))],
)
def test_the_two_examples_are_in_order_and_on_one_scale(name, examples):
    figure = computed(name)
    page = figure.page()
    first, second = page.tab.panels[:2]
    assert first.y.limits == second.y.limits
    for panel, example in zip((first, second), examples, strict=True):
        drawn = panel.marks[0].columns["y"]
        assert np.array_equal(drawn, figure.results[example][: len(drawn)], equal_nan=True)
    assert page.footnote.startswith("Simulated data")


@pytest.mark.parametrize("name", ["hormones", "uncoupled"])
def test_the_drawn_subjects_are_among_those_measured(name):
    figure = computed(name)
    for group in ("orderly", "altered"):
        pair, measured = figure.results[group], figure.results["measured"]
        last = measured.isel(record=measured["group"].values == group).isel(record=-1)
        assert float(pair["follower"].mean()) == pytest.approx(float(last["follower_mean"]))
    assert figure.page().footnote.count("Simulated data") == 1


def test_lines_join_only_the_records_of_one_person():
    measured = study.gait_entropies(simulated=True).isel(record=[0, 1, 13])
    lines = results.by_group(measured).panels[0].marks[0].columns
    assert [*lines["y0"], *lines["y1"]] == measured["control_entropy"].values[1:].tolist()


def test_the_nearest_counterparts_say_what_they_replace():
    counterparts = {key: figure for key, figure in FIGURES.items() if figure.place}
    assert {key.split("-")[1] for key in counterparts} == {"fetal", "hormones", "eeg", "gait"}
    assert all("nearest counterpart" in figure.differences for figure in counterparts.values())
