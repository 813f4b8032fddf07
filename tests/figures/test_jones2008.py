"""The figures and the table of Jones 2008."""

import numpy as np
import pytest
import xarray as xr

import irregularity as ir
from irregularity.experiments.jones2008.features import BOUNDS, measure_features
from irregularity.figures import jones2008 as figures
from irregularity.figures.jones2008 import arrhythmia, four_letters, scales
from irregularity.plots.printing import files

from print_checks import WIDTHS, all_text, text_faults

paper = ir.experiments.jones2008


def beats(ectopic=0.1):
    return ir.signals.holter([("N", 1800)], ectopic=ectopic)


def survey_of_simulated_records():
    values = np.array([measure_features(beats(ectopic)) for ectopic in (0, 0.1)])
    low, high = np.transpose(list(BOUNDS.values()))
    dims = ("record", "feature")
    return xr.Dataset(
        {"value": (dims, values), "present": (dims, (low < values) & (values < high))},
        {"record": ["1", "2"], "feature": list(BOUNDS)},
    )


EXPERIMENTS = {
    "four_letter_source": (lambda: paper.four_letter_source(0, 100), four_letters.information),
    "figure1": (lambda: paper.figure1(beats()), arrhythmia.fine_scale),
    "figure1 with no common context": (
        lambda: paper.figure1(beats(0), 1, 1, min_count=10**6),
        arrhythmia.fine_scale,
    ),
    "coarsened": (lambda: paper.coarsened(beats(), block=3, codebook=2), arrhythmia.coarse_scale),
    "along_time": (lambda: paper.along_time(beats(), minutes=25), arrhythmia.along_time),
    "survey": (survey_of_simulated_records, arrhythmia.survey),
    "figure2": (lambda: paper.figure2(simulated=True), scales.both_measures),
}


def columns(panel, legend):
    (mark,) = [mark for mark in panel.marks if mark.legend == legend]
    return mark.columns


@pytest.mark.parametrize(("compute", "layout"), EXPERIMENTS.values(), ids=EXPERIMENTS)
def test_each_experiment_is_plotted_with_its_layout(compute, layout):
    result = compute()
    (match,) = [entry for entry in figures.RESULT_LAYOUTS if entry.matches(result)]
    assert match.layout is layout
    for width in WIDTHS.values():
        with files.styled(files.JOURNAL_STYLE):
            figure = ir.plot(result, backend="matplotlib", figsize=(width, None))
        assert match.heading in all_text(figure)
        assert text_faults(figure) == []


def test_figure1_has_the_panels_of_the_paper_in_order():
    fine, coarse = paper.figure1(beats(), min_count=0), paper.coarsened(beats(), min_count=0)
    a, b, c, d, e = arrhythmia.figure1(fine, coarse).panels
    for drawn, expected in (
        (columns(a, "the record")["top"], fine["rH"][1:]),
        (columns(b, "contexts seen > 0 times")["y"], fine["rH_max"][1:]),
        (c.marks[0].columns["top"], fine["intervals"].sel(kind="N-N")),
        (d.marks[0].columns["top"], fine["intervals"].sel(kind="V-V")),
        (columns(e, "blocks of 12 bins")["top"], coarse["rH"][1:]),
    ):
        np.testing.assert_array_equal(drawn, expected)


def test_the_start_of_panel_b_is_magnified_by_the_stated_factor_only_if_it_is_dwarfed():
    fine = paper.figure1(beats())
    fine["rH_max"] = fine["seconds"]
    panel = arrhythmia.fine_scale(fine).panels[1]
    assert not any("×" in (mark.legend or "") for mark in panel.marks)
    fine["rH_max"] = fine["seconds"].where(fine["m"] < 35, 7)
    panel = arrhythmia.fine_scale(fine).panels[1]
    magnified = columns(panel, "the same × 10")
    np.testing.assert_allclose(magnified["y"], 10 * magnified["x"])
    assert panel.y.limits[0] <= 0 < 7 <= panel.y.limits[1]


def test_figure2_has_the_quantisation_above_the_cohorts():
    cohorts = paper.figure2(simulated=True)
    example = scales.quantise_example(0, True)
    _, _, series, source, bars = scales.figure2(cohorts, **example).panels
    fit = example["fit"].sel(level=3)
    blocks = example["excerpt"].values.reshape(-1, 1, 8)
    nearest = ((blocks - fit["motif"].values) ** 2).sum(axis=2).argmin(axis=1)
    assert series.marks[-1].columns["text"].tolist() == [str(letter) for letter in nearest]
    np.testing.assert_array_equal(source.marks[0].columns["image"][0], fit["source"])
    expected = cohorts["rH_mean"].sel(cohort="fibrillation")
    np.testing.assert_array_equal(columns(bars, "fibrillation (6)")["top"], expected)


def test_the_source_table_has_the_rows_of_the_paper_and_matching_frequencies():
    values, text = four_letters.table(**four_letters.count_transitions(0, False))
    assert [[row[0], *row[3:5]] for row in text.rows] == [
        ["AA", "1/4 + d", "1/4 − d"],
        ["AB", "1/4 − d", "1/4 + d"],
        ["BA", "1/4 − d", "1/4 + d"],
        ["BB", "1/4 + d", "1/4 − d"],
        ["others", "1/4", "1/4"],
    ]
    standard_error = (0.25 / (four_letters.LENGTH / 16)) ** 0.5  # at most
    np.testing.assert_allclose(values["frequency"], values["probability"], atol=4 * standard_error)
