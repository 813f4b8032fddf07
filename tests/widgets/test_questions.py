"""An explorer's questions, and reading them from a notebook that has not run."""

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell

import irregularity as ir
from irregularity.course import prompts
from irregularity.explorers import Explorer, registry

import lessons

SERIES = [2, 5, 8, 3, 5, 7, 1, 6]


@pytest.fixture
def explorer():
    opened = ir.explorers.template_matching(SERIES, m=2, r=1)
    yield opened
    opened.close()


def prompt_of(explorer):
    return lessons.Prompt("", False, [explorer], "")


def test_a_button_sets_its_controls_and_returns_the_rest_to_their_opening_values(explorer):
    explorer.set(template=1)
    prompt = prompt_of(explorer.add_question("Why?", {"m": 1, "template": 7}, {"m": 3}))
    controls = explorer.controls
    prompt.press(1, 1)  # template 7 exists only once m is 1
    assert (controls["m"].value, controls["template"].value) == (1, 7)
    assert prompt.unpressed == {(1, 2)}
    prompt.press(1, 2)
    assert (controls["m"].value, controls["template"].value) == (3, 1)
    explorer.set(template=2)
    assert explorer._question_bar.state["setting"] is None
    prompt.reset()
    assert {name: control.value for name, control in controls.items()} == prompt.opening


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        (("Why?", {"n": 3}), ValueError, "control"),
        (("Why?", {"m": 99}), ValueError, "not on its slider"),
        (("Why?", {"m": 1.5}), ValueError, "whole numbers"),
        (("Why?", {"m": "2"}), ValueError, "not on its slider"),
        (("Why?", {"r": 1.00123}), ValueError, "`r=1.00123`"),
        (("Why?", {"m": 1}, {"template": 7}), ValueError, "not on its slider"),
        (("Why?", [{"m": 1}]), TypeError, "must be a dict"),
        (({"m": 1},), TypeError, "`text`"),
    ],
)
def test_an_invalid_question_fails_at_once_and_changes_nothing(explorer, arguments, error, message):
    with pytest.raises(error, match=message):
        explorer.add_question(*arguments)
    assert explorer._questions is None


def test_a_hidden_control_and_an_unknown_tab_are_refused():
    explorer = ir.explorers.partitions(ir.signals.mix(600, 0.3))
    with pytest.raises(ValueError, match="'symbols' is hidden"):
        explorer.add_question("Why?", {"partition": "sign", "symbols": 4})
    with pytest.raises(ValueError, match="Letters and CE"):
        explorer.add_question("Why?", tab="Letters")
    explorer.close()


def test_a_button_stays_pressed_when_the_browser_returns_its_value_with_a_rounding_error():
    explorer = ir.explorers.limit_theorems().add_question("Why?", {"phi": -0.9})
    explorer.set(phi=-0.8999999999999999)
    assert explorer._question_bar.state["setting"] == 1
    assert "0.8999" not in explorer.code
    explorer.set(phi=-0.899999999)
    assert explorer._question_bar.state["setting"] is None
    explorer.close()


def test_a_slider_takes_a_number_as_it_displays_it():
    explorer = Explorer(registry.explorers()["flip_flop"].example())
    label, exact = next(
        (label, value) for label, value in explorer.controls["r"].options if float(label) != value
    )
    explorer.add_question("Why?", {"r": float(label)})
    assert explorer._questions.settings[1]["r"] == exact
    explorer.close()


def test_the_pictures_caption_lists_the_questions_as_text(explorer):
    explorer.add_question("Is <m> & r small?", {"m": 1}, {"m": 3}).add_question("Why?")
    assert explorer._picture_content().caption.endswith(
        "<ol><li>Is &lt;m&gt; &amp; r small? (Try m = 1; then m = 3.)</li><li>Why?</li></ol>"
    )


def test_a_prompts_questions_are_read_in_order_up_to_its_answer():
    cells = [
        new_markdown_cell("**Predict, then try.**", metadata={"tags": ["prompt"]}),
        new_code_cell("%time 1"),
        new_code_cell("f().add_question('Is *p* <1?', {'m': 1}, {'by': 'x'}).add_question('Why?')"),
        new_markdown_cell("No.", metadata={"tags": ["answer"]}),
        new_code_cell("f().add_question('Another?')"),
    ]
    assert prompts.with_questions(cells, 0) == (
        "**Predict, then try.**\n\n1. Is \\*p\\* \\<1? (Try m = 1; then by = x.)\n2. Why?"
    )
    assert prompts.with_questions(cells, 3) == "No."
