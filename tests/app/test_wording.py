"""The workbench names its controls where the library's messages name arguments."""

import pytest

from irregularity.app.study_form import StudyForm


@pytest.fixture(scope="module")
def wording():
    return StudyForm().wording()


@pytest.mark.parametrize(
    ("message", "expected"),
    [
        ("`m=-1` is too small.", "“m = -1” is too small."),
        ("Pass `length=200`.", "Pass “cut all to: 200”."),
        ("Pass `paired=True`.", "Pass “groups are: of the same subjects”."),
        ("Pass `dayfirst=False`.", "Pass “dayfirst = False: month/day”."),
        ("`epoch` is long. Remove `low`.", "The setting “epochs of” is long. Remove “lowest”."),
        ("Pass `r_sd=0.2`.", "Pass “r = 0.2” (a fraction of the SD)."),
        ("Pass `r`.", "Pass “r” (in the data's units)."),
        ("`x` has 5 samples.", "The series has 5 samples."),
    ],
)
def test_an_argument_becomes_its_control(wording, message, expected):
    assert wording.reword(message) == expected


@pytest.mark.parametrize(
    "message",
    [
        "Pass `nan_policy='omit'`, which has no control.",
        "The menu does not offer `stray=0.15`.",
        "A text box cannot hold `m=[1, 2]` or `m=array(2)`.",
        "Without markup, length=200 is not an argument.",
        "The column '`length`' is quoted.",
        "The file a `length`.csv is the user's.",
    ],
)
def test_anything_else_is_unchanged(wording, message):
    assert wording.reword(message, ["a `length`.csv"]) == message
