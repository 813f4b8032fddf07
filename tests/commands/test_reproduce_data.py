"""The netCDF files of ``reproduce`` keep their names, and no recording joins them unnoticed."""

import pytest
import xarray as xr

from irregularity import cli, experiments
from irregularity.commands import reproduce
from irregularity.figures import catalogue

from support import needs_data

# The results that are saved for each figure. Never remove or rename one. Before you add one, check
# that it is not a recording, which belongs in the lists of commands/reproduce.py instead.
SAVED = {
    "pincus1991": {
        "table1": "table",
        "logistic": "series entropy diagram family",
        "rossler": "series entropy diagram family",
        "henon": "series entropy diagram family",
        "figure1": "signal entropy figure1",
        "dimension": "series curves",
        "plateau": "series curves",
        "theorem1": "runs",
        "theorem2": "runs",
        "theorem3": "runs",
        "bias": "spread",
        "consistency": "ranking",
        "flip_flop": "pair",
    },
    "pincus_singer1996": {
        "chaitin": "rank profile verdict",
        "maximal": "census prefixes strings",
        "coupling": "pair",
        "theorem1": "census prefixes strings",
        "pi": "digits deficits",
        "theorem3": "digits biased deficits",
        "design": "bits running_sum deficits",
        "generators": "graded",
        "riffles": "decks",
        "latin": "square",
        "power": "power",
    },
    "bollt2009": {
        "figure1": "walk",
        "figure2": "study",
        "figure4": "switch",
        "figure5": "by_sign by_sax",
        "figure8": "tracked",
        "figure11": "by_sign by_sax",
        "figure12": "bands",
        "figure13": "tracked",
        "figure14": "switch",
    },
    "jones2008": {
        "four_letters": "source",
        "figure1": "coarse fine",
        "figure1_47": "coarse fine",
        "figure1_49": "coarse fine",
        "along_time": "moving",
        "motifs": "fit coded",
        "figure2": "cohorts",
        "noises": "white of_white pink of_pink",
    },
    "applications": {
        "eeg": "measured compared",
        "fetal": "measured compared",
        "fetal_fixed_r": "measured compared",
        "lh": "example tested",
        "hormones": "measured compared pair",
        "uncoupled": "measured compared pair",
        "gait": "measured compared",
        "breathing": "shifted",
        "mood": "measured",
        "dna": "measured compared",
    },
}


@needs_data
@pytest.mark.parametrize("paper", SAVED)
def test_exactly_the_listed_results_are_saved(paper):
    paths = set()
    for spec in catalogue.figures_of(paper).values():
        if spec.explorer:
            scene = spec.scene(0)
            calls = scene.plan(scene.values(**spec.controls))
            paths.update(reproduce.data_paths(paper, spec, calls).values())
    assert paths == {
        f"{paper}/{figure}-{result}.nc"
        for figure, results in SAVED[paper].items()
        for result in results.split()
    }


@needs_data
def test_the_ride_is_left_out_of_the_results_of_figure_5(tmp_path, monkeypatch):
    figure = catalogue.all_figures()["bollt2009-figure5"]
    monkeypatch.setattr(catalogue.module("bollt2009"), "FIGURES", [figure])
    monkeypatch.setattr(experiments.bollt2009, "claims", lambda seed: [])
    assert cli.main(["reproduce", "bollt2009", "--output", str(tmp_path), "--dpi", "50"]) == 0
    for name in ("by_sign", "by_sax"):
        result = xr.load_dataset(tmp_path / f"bollt2009/figure5-{name}.nc")
        assert "control_entropy" in result
        assert "signal" not in result
