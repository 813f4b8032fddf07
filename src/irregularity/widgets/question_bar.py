"""`Explorer.add_question`, and the widget that shows the questions in place of the heading."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, Self

from irregularity.plots.browser.html import TAB_SCRIPT
from irregularity.widgets.controls import Values
from irregularity.widgets.html_export.saved_page import QUESTIONS_SCRIPT, QUESTIONS_STYLE
from irregularity.widgets.questions import Questions
from irregularity.widgets.script_widget import ScriptWidget, script_from


class QuestionBar(ScriptWidget):
    """One question at a time. Its buttons pass the controls' values to ``apply``, as keywords."""

    _esm = script_from(TAB_SCRIPT, QUESTIONS_SCRIPT, Path(__file__).with_suffix(".js"))
    _css = QUESTIONS_STYLE.read_text("utf-8")

    def __init__(self, questions: Questions, apply: Callable[..., None]) -> None:
        super().__init__({"questions": questions.as_json(), "setting": 0})
        self.on_msg(lambda _widget, message, _: apply(**questions.settings[message["setting"]]))


class Asking:
    """The part of an explorer that asks questions."""

    _questions: Questions | None = None
    _question_bar: QuestionBar | None = None

    def _new_questions(self) -> Questions:
        """Return an empty list of questions, which opens at the controls' current values."""
        raise NotImplementedError

    def _replace_heading(self, questions: Questions) -> QuestionBar:
        """Put a bar with the questions in place of the heading, and return it."""
        raise NotImplementedError

    def add_question(
        self, text: str, *settings: Mapping[str, Any], tab: str | int | None = None
    ) -> Self:
        """Add a question for the reader to predict, with buttons that set the controls to try it.

        The explorer shows one question at a time, in place of its heading. The questions are also
        listed under its stored picture, and their buttons work in a saved HTML page.

        Parameters
        ----------
        text : str
            The question, as plain text. About 200 characters fit on two lines.
        *settings : dict
            One button for each dict, which maps names in ``controls`` to values. The button is
            labelled with those values, and returns every other control to its opening value,
            which is the value that it had when the first question was added.
        tab : str or int, optional
            The title of the tab that the buttons show, or its position from 0. The default is the
            first. If there are no `settings`, one button shows this tab at the opening values.

        Returns
        -------
        Explorer
            This explorer, so that calls can be chained.

        Raises
        ------
        ValueError
            If there is no such control or tab, or a reader could not set a control to its value.
        TypeError
            If `text` is not a string, or a setting is not a dict.

        Examples
        --------
        >>> import irregularity as ir
        >>> explorer = ir.explorers.template_matching([2, 5, 8, 3, 5, 7, 1, 6], m=2).add_question(
        ...     "Do longer templates have more matches, or fewer?", {"m": 1}, {"m": 3}
        ... )
        >>> explorer.close()
        """
        questions = self._questions or self._new_questions()
        questions.add(text, settings, tab)
        self._questions = questions
        self._question_bar = self._question_bar or self._replace_heading(questions)
        self._question_bar.update_state(questions=questions.as_json())
        return self

    def _mark_setting(self, values: Values) -> None:
        """Tell the bar which button's values the figure now shows, if any."""
        if self._questions and self._question_bar:
            self._question_bar.update_state(setting=self._questions.index_of(values))
