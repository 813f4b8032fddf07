"""Only the NameError of a cell that is run too early is replaced by an instruction."""

import pytest
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

from irregularity.course import run_order

import driver

CELLS = ["import math", "side = math.sqrt(4)", "side ** 2", "broken = 1 / 0", "broken", "late = 1"]


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Return a function that runs code in a new kernel of that lesson, and returns its output."""
    driver.write_notebook(notebook := tmp_path / "lesson.ipynb", "print(late)", *CELLS)
    monkeypatch.setattr(run_order, "_run_too_early", set())
    config = Config(HistoryManager={"enabled": False})
    shell = InteractiveShell(config=config, ipython_dir=str(tmp_path))

    def show_error(shell, *exc_info, tb_offset=None):
        run_order.show_name_error(shell, notebook, exc_info, tb_offset)

    def run_code(code):
        shell.run_cell(code, store_history=True)
        return capsys.readouterr().out

    shell.set_custom_exc((NameError,), show_error)
    yield run_code
    shell.restore_sys_module_state()


def test_the_instruction_lasts_until_the_cell_above_has_run(run):
    assert "needs `math`" in run(CELLS[1])
    run(CELLS[0])
    assert "needs `side`" in run(CELLS[2])
    run(CELLS[1])
    assert "4.0" in run(CELLS[2])


@pytest.mark.parametrize(
    "cells",
    [
        ["sdie ** 2"],
        ["print(late)"],
        ["broken = 1 / 0", "broken"],
        ["import math; del math", "math"],
    ],
    ids=["misspelt", "defined below", "its cell failed", "deleted"],
)
def test_a_real_mistake_keeps_its_traceback(run, cells):
    *_, output = map(run, cells)
    assert "is not defined" in output
    assert "▶▶" not in output
