"""Tests of exercises in which the student completes a function, and of checks that raise."""

import numpy as np
import pytest

import irregularity as ir
from irregularity.course.marking import NotYetError, expect_function

from lessons import run_cell

VALUES = np.random.default_rng(0).normal(size=40)
TRIALS = {"20 numbers": (VALUES[:20],), "40 numbers": (VALUES,)}


def verdict(body):
    code = f"def first(x):\n    {body}\nir.course.check(first, lambda f: f(np.ones(2)) == 1, 'No.')"
    return run_cell(code, {"ir": ir, "np": np})[1]


@pytest.mark.parametrize(
    "body", ["...", "return ...", "return x[...]", "while ...: pass", "return [... for _ in x]"]
)
def test_a_function_with_a_placeholder_is_blank(body):
    assert verdict(body).startswith("Replace ...")


@pytest.mark.parametrize(
    "body", ["return x[..., 0]", "return x[0]  # ...", "return len('...') - 2"]
)
def test_other_dots_are_not_placeholders(body):
    assert verdict(body) == "✓ Right.\n"


@pytest.mark.parametrize(
    ("answer", "hint"),
    [
        (np.var, "Take the square root"),
        (np.ptp, r"On 20 numbers, your function returns \d\.\d+, and not 0\.\d+"),
        (lambda x: x, "returns 20 values"),
        (lambda x: x[30], "stops with IndexError.*off the end"),
        (lambda x: x.sort(), "needs a return"),
        (0.8, "Give the function itself"),
    ],
)
def test_a_wrong_function_gets_a_hint(answer, hint):
    original = VALUES.copy()
    with pytest.raises(NotYetError, match=hint):
        expect_function(answer, np.std, TRIALS, {"Take the square root.": np.var})
    np.testing.assert_array_equal(VALUES, original)


def test_text_is_compared_exactly():
    expect_function(lambda word: list(word.upper()), str.upper, {"a word": ("abc",)})
    with pytest.raises(NotYetError, match="returns 'abc', and not 'ABC'"):
        expect_function(str.lower, str.upper, {"a word": ("abc",)})


def test_only_the_listed_library_functions_may_be_called():
    expect_function(lambda x: float(ir.apen(x)), ir.apen, TRIALS, may_call=[ir.apen])
    for answer in (ir.apen, lambda x: ir.apen(x), lambda x: ir.sweep(x, "apen")["apen"]):
        for may_call in ([], [ir.sampen]):
            with pytest.raises(NotYetError, match="library do the work"):
                expect_function(answer, ir.apen, TRIALS, may_call=may_call)


def test_is_solved_is_silent(capsys):
    solved = [ir.course.is_solved(12, "p_by_hand", answer) for answer in (0.3, 0.2, ...)]
    assert solved == [True, False, False]
    assert capsys.readouterr().out == ""


@pytest.mark.parametrize(("answer", "message"), [(0.2, "Not yet"), (..., "Replace")])
def test_checks_raise_only_inside_raise_if_wrong(answer, message, capsys):
    with ir.course.raise_if_wrong():
        ir.course.check_exercise(12, "p_by_hand", 0.3)
    with pytest.raises(AssertionError, match=message), ir.course.raise_if_wrong():
        ir.course.check_exercise(12, "p_by_hand", answer)
    ir.course.check_exercise(12, "p_by_hand", answer)
    assert message in capsys.readouterr().out
