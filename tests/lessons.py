"""Helpers that run a lesson as a student would, and check its text, prompts and exercises."""

import ast
import io
import linecache
import re
import warnings
from contextlib import contextmanager, redirect_stdout
from dataclasses import replace
from types import SimpleNamespace

import ipywidgets as widgets
import nbformat
import numpy as np
from bokeh.models import Div

import irregularity as ir
from irregularity.course import prompts
from irregularity.explorers import Explorer
from irregularity.widgets.html_export import value_grid
from irregularity.widgets.html_export.precompute import PrecomputedStates
from irregularity.widgets.scene import Scene

from support import ROOT

RECORDED = re.compile(r'<div class="recorded-([\w-]+)">.*?</div>', re.DOTALL)
SIMULATED = re.compile(r'<details class="simulated-([\w-]+)">.*?</details>', re.DOTALL)
MEASURED_NUMBER = re.compile(r"\d+\.\d+|\d+(?=%)")  # integers are usually counts or settings
EXERCISE = re.compile(r'check_exercise\(\s*\d+,\s*"(\w+)"')
NONSENSE = ("None", "'?'", "[]", "object()", "float('nan')", "-12345.6")


def path_of(number):
    (path,) = (path for path in ROOT.glob(f"notebooks/{number}-*.ipynb") if path.stem != "00-index")
    return path


def uses_recordings(path):
    return "announce_simulation" in path.read_text("utf-8")


def has_tag(cell, tag):
    return tag in cell.metadata.get("tags", [])


def tagged(cells, tag):
    return [cell for cell in cells if has_tag(cell, tag)]


def exercises(cells):
    """Map the name of each exercise to the code of its check and the code of its solution."""
    return {
        EXERCISE.search(check.source)[1]: (
            check.source,
            re.search(r"```python\n(.*?)```", solution.source, re.DOTALL)[1],
        )
        for check, solution in zip(tagged(cells, "check"), tagged(cells, "solution"), strict=True)
    }


def plain(text):
    """Return the text on one line, without its markup."""
    text = re.sub(r"\]\([^)]*\)|</?\w+[^>\n]*>|[*`$\[\]]", "", text)
    return " ".join(text.replace("−", "-").split())


def run_cell(source, variables, may_warn=False):
    """Run code as a notebook would. Return the value of its last line, and what it printed."""
    # As in IPython, `inspect` can find the source of a function that the cell defines.
    file = f"<cell {hash(source)}>"
    linecache.cache[file] = (len(source), None, source.splitlines(keepends=True), file)
    body = ast.parse(source).body
    last = body.pop().value if body and isinstance(body[-1], ast.Expr) else None
    with redirect_stdout(io.StringIO()) as printed, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ir.ReliabilityWarning)
        exec(compile(ast.Module(body, []), file, "exec"), variables)
        value = last and eval(compile(ast.Expression(last), file, "eval"), variables)
    user_warnings = [
        str(warning.message) for warning in caught if issubclass(warning.category, UserWarning)
    ]
    assert may_warn or not user_warnings, source
    return value, printed.getvalue()


class Text:
    """The text that a reader sees, with a record of which numbers in it a test has verified."""

    def __init__(self, markdown, simulated):
        self.text = plain((RECORDED if simulated else SIMULATED).sub("", markdown))
        self._verified = set()

    def says(self, phrase, *values):
        """Assert that the text has the phrase, with computed values formatted into it."""
        values = [value.item() if getattr(value, "size", 0) == 1 else value for value in values]
        expected = plain(phrase.format(*values) if values else phrase)
        matches = list(re.finditer(rf"(?<![\d.]){re.escape(expected)}(?!\.?\d)", self.text))
        assert matches, f"The text does not say {expected!r}"
        if values:
            self._verified |= {position for match in matches for position in range(*match.span())}

    def untested(self):
        """Return the decimals and percentages that no call of `says` has verified."""
        return [
            match[0]
            for match in MEASURED_NUMBER.finditer(self.text)
            if match.start() not in self._verified
        ]


def _selectable_values(control):
    if isinstance(control, widgets.SelectionSlider | widgets.Dropdown):
        return [value for _, value in control.options]
    count = int((control.max - control.min) / control.step + 1e-6)
    return [round(control.min + step * control.step, 10) for step in range(count + 1)]


class _UndrawnScene(Scene):
    def draw(self, values):
        pass


class _Plan(PrecomputedStates):
    def _draw(self, position):
        pass


def _states_on_site(explorer):
    """Return the controls' values in each state that is stored however little time there is."""
    source = explorer._export_source()
    blank = SimpleNamespace(clone=lambda: SimpleNamespace(layout=Div()))
    scene = _UndrawnScene(blank, source.scene.controls, source.scene.plan)
    plan = _Plan(replace(source, scene=scene), value_grid.choose(source.scene, source.values, None))
    return [_settings_of(source.scene, plan._values(position)[0]) for position in plan.positions()]


def _settings_of(scene, values):
    """Return the controls' values as a dict, without the play buttons, which the site lacks."""
    controls = scene.controls.items()
    return {name: getattr(values, name) for name, item in controls if item.kind != "play_button"}


class Prompt(Text):
    """A "Predict, then try" prompt: the text of its answer, and its explorer."""

    def __init__(self, answer, simulated, shown, printed):
        super().__init__(answer, simulated)
        self.shown = shown
        self.printed = printed
        self.explorer = next((output for output in shown if isinstance(output, Explorer)), None)
        controls = self.explorer.controls if self.explorer else {}
        self.opening = {name: control.value for name, control in controls.items()}
        self.visited = list(self.opening.values())
        bar = self.explorer and self.explorer._question_bar
        self._questions = bar.state["questions"] if bar else []
        self._on_site = _states_on_site(self.explorer) if bar else []
        self.unpressed = {
            (question, button)
            for question, fields in enumerate(self._questions, 1)
            for button in range(1, len(fields["buttons"]) + 1)
        }

    def _send(self, setting):
        """Send the message that a button sends from the browser, and return the results."""
        bar = self.explorer._question_bar
        bar._channel._handle_custom_msg({"setting": setting}, [])
        results = self.set()
        assert bar.state["setting"] == setting
        drawn = _settings_of(self.explorer._scene, self.explorer._snapshot.values)
        assert drawn in self._on_site, "The site would have no stored state for this button."
        self.visited += [control.value for control in self.explorer.controls.values()]
        return results

    def press(self, question, button=1):
        """Press a button of a question, both counted from 1, and return the results."""
        assert min(question, button) >= 1, "Questions and buttons are counted from 1."
        self.unpressed.discard((question, button))
        return self._send(self._questions[question - 1]["buttons"][button - 1]["setting"])

    def reset(self):
        """Press Reset, and return the results."""
        return self._send(0)

    def stops(self, name):
        """Return all the values that a slider or a dropdown can take."""
        return _selectable_values(self.explorer.controls[name])

    def set(self, **values):
        """Set the controls, assert that a student could do the same, and return the results."""
        self.explorer.set(**values)
        for name, value in values.items():
            control = self.explorer.controls[name]
            assert control.value == value, f"{name} stops at {control.value}"
            assert control.layout.display != "none", f"{name} is hidden"
            if isinstance(control, widgets.IntSlider | widgets.FloatSlider):
                assert np.isclose(_selectable_values(control), value).any(), (
                    f"{name} steps over {value}"
                )
        assert self.explorer.error == ""
        self.visited += values.values()
        return self.explorer.results

    @property
    def results(self):
        return self.explorer.results

    @property
    def caption(self):
        return plain(self.explorer._caption.value)


class Exercise(Text):
    """An exercise: its solution's text, and its check. ``solved`` has the solution's variables."""

    def __init__(self, solution, simulated, check, variables):
        super().__init__(solution, simulated)
        self._check = check
        self._variables = variables
        self.solved = {}
        self.shown = []  # what its "own-result" cell displays once it is solved
        self.own_result = {}  # the variables after that cell has run
        self.hints = set()

    def verdict(self, code, may_warn=True):
        """Run a student's code and then the check. Return what it printed, and the variables."""
        variables = dict(self._variables)
        run_cell(code, variables, may_warn)
        return run_cell(self._check, variables)[1], variables

    def accepts(self, code):
        assert self.verdict(code)[0] == "✓ Right.\n", code

    def rejects(self, code, hint):
        verdict = self.verdict(code)[0]
        assert verdict.startswith("✗ Not yet."), (code, verdict)
        assert hint in verdict, code
        self.hints.add(verdict)


class Lesson(Text):
    """A notebook after Run All. ``lesson["rr"]`` is one of its variables."""

    def __init__(self, path, simulated):
        self.cells = nbformat.read(path, 4).cells
        self.simulated = simulated
        prose = [cell.source for cell in self.cells if cell.cell_type == "markdown"]
        super().__init__("\n\n".join(prose), simulated)
        self.variables = {"__name__": "__main__", "display": repr}
        self._outputs = [
            run_cell(cell.source, self.variables) if cell.cell_type == "code" else (None, "")
            for cell in self.cells
        ]
        self.printed = "".join(printed for _, printed in self._outputs)
        assert ("Using a simulated record" in self.printed) == simulated

    def __getitem__(self, name):
        return self.variables[name]

    def shown_by(self, code):
        """Return the value displayed by the first code cell that contains ``code``."""
        cells = zip(self.cells, self._outputs, strict=True)
        return next(
            output
            for cell, (output, _) in cells
            if cell.cell_type == "code" and code in cell.source
        )

    def close(self):
        for shown, _ in self._outputs:
            if isinstance(shown, widgets.Widget):
                shown.close()

    @contextmanager
    def prompt(self, name):
        """Yield a prompt. On exit, each decimal and percentage in its answer must be verified.

        Each of its buttons must also have been pressed.
        """
        cells = self.cells
        start = next(index for index, cell in enumerate(cells) if cell.metadata.get("name") == name)
        stop = next(index for index in range(start, len(cells)) if has_tag(cells[index], "answer"))
        shown, printed = zip(*self._outputs[start:stop], strict=True)
        values = [output for output in shown if output is not None]
        prompt = Prompt(cells[stop].source, self.simulated, values, "".join(printed))
        try:
            yield prompt
        finally:
            if prompt.explorer:
                prompt.explorer.set(**prompt.opening)
        assert not prompt.unpressed, f"Press each (question, button) of {sorted(prompt.unpressed)}."
        asked = prompts.with_questions(cells, start)
        settings = {float(number) for number in MEASURED_NUMBER.findall(asked)}
        settings |= {value for value in prompt.visited if isinstance(value, float)}
        assert [number for number in prompt.untested() if float(number) not in settings] == []

    @contextmanager
    def exercise(self, name, after=(), warns=False):
        """Yield an exercise, having run the solutions of the exercises named in ``after``.

        The blank answer, the solution and nonsense answers are tried here. The calling test must
        try at least two mistakes that get different hints.
        """
        all_exercises = exercises(self.cells)
        variables = dict(self.variables)
        for earlier in after:
            run_cell(all_exercises[earlier][1], variables, may_warn=True)
        check, solution = all_exercises[name]
        solution_text = tagged(self.cells, "solution")[list(all_exercises).index(name)].source
        exercise = Exercise(solution_text, self.simulated, check, variables)
        assert exercise.verdict("")[0].startswith("Replace")
        verdict, exercise.solved = exercise.verdict(solution, warns)
        assert verdict == "✓ Right.\n"
        for cell in tagged(self.cells, "own-result"):
            if re.search(rf'is_solved\(\s*\d+,\s*"{name}"', cell.source):
                exercise.own_result = exercise.solved | {"display": exercise.shown.append}
                run_cell(cell.source, exercise.own_result, warns)
                assert exercise.shown, "The cell that uses the student's function shows nothing."
        for nonsense in NONSENSE:
            assert exercise.verdict(f"{name} = {nonsense}")[0].startswith("✗"), nonsense
        try:
            yield exercise
        finally:
            for shown in exercise.shown:
                if isinstance(shown, widgets.Widget):
                    shown.close()
        assert len(exercise.hints) >= 2, "Try two mistakes, each of which has its own hint."
