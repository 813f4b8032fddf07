"""The figures in a study's archive."""

import zipfile

import numpy as np

import irregularity as ir
from irregularity import cli
from irregularity.commands import ownership


def test_an_archive_from_the_command_line_has_the_figure_as_pdf_and_svg(tmp_path):
    for group, p in (("rest", 0.1), ("exercise", 0.8)):
        for seed in range(3):
            np.savetxt(tmp_path / f"{group}_{seed}.txt", ir.signals.mix(300, p, seed=seed))
    output = tmp_path / "study.zip"
    arguments = [str(tmp_path / "*.txt"), "--groups", "{group}_*", "--output", str(output)]
    assert cli.main(["compute", *arguments]) == 0
    with zipfile.ZipFile(output) as archive:
        assert archive.read("figure.pdf").startswith(b"%PDF")
        assert b">exercise<" in archive.read("figure.svg")
    assert ownership.is_compute_output(output)
