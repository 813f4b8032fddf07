"""A student's first minute in ``irregularity lab``, with no flag that turns off Jupyter's news."""

import nbformat
import pytest
from playwright.sync_api import expect

import driver
import first_lesson

WAIT = {"timeout": driver.PATIENCE * 1000}
FLAGS = [flag for flag in driver.LAB_OFFLINE if "news" not in flag and "update" not in flag]
NOTEBOOK = "jupyterapp.shell.currentWidget.content"


@pytest.fixture(scope="module")
def student(chromium, tmp_path_factory):
    """Return JupyterLab as it first opens, and the folder of the course."""
    home = tmp_path_factory.mktemp("first-minute")
    (startup := home / "startup.py").write_text("from_my_startup = 42")
    command = ("lab", str(home / "course"), "--no-browser", *FLAGS)
    with (
        driver.served(home, *command, PYTHONSTARTUP=str(startup)) as address,
        chromium.new_page(viewport={"width": 1280, "height": 720}) as page,
    ):
        lab = driver.Lab(page)
        lab.open(address)
        yield lab, home / "course"


def run_cell(lab, index):
    lab.page.evaluate(f"(index) => {{ {NOTEBOOK}.activeCellIndex = index }}", index)
    lab.command("notebook:run-cell")
    return lab.cell(index).locator(".jp-OutputArea")


def test_a_figure_run_first_gives_an_instruction_and_run_all_stays_at_the_top(student):
    lab, folder = student
    cells = nbformat.read(next(folder.glob("01-*.ipynb")), 4).cells
    record = first_lesson.record_cell([cell.source for cell in cells])
    output = run_cell(lab, record)
    expect(output).to_contain_text("click ▶▶ in the toolbar", **WAIT)
    expect(output).not_to_contain_text("NameError")
    expect(output.locator("img")).to_be_visible(**WAIT)

    opening = lab.cell(0)
    opening.locator("strong", has_text="Time:").click()
    lab.page.locator(".jp-NotebookPanel-toolbar").get_by_text("Run all").click()
    lab.page.locator(".jp-Dialog .jp-mod-accept").click()
    last = max(index for index, cell in enumerate(cells) if cell.cell_type == "code")
    lab.page.wait_for_function(f"{NOTEBOOK}.model.cells.get({last}).executionCount")
    expect(opening.get_by_role("heading", level=1)).to_be_in_viewport()
    assert lab.explorer(record).everything_plotted()
    expect(lab.page.get_by_text("Jupyter news")).to_have_count(0)


def test_a_notebook_that_is_not_a_lesson_is_left_alone(student):
    lab, folder = student
    driver.write_notebook(folder / "own.ipynb", "x = 1", "print(from_my_startup); x")
    with lab.visiting("own.ipynb"):
        run_cell(lab, 1)
        output = lab.page.locator(".jp-OutputArea:visible", has_text="NameError")
        expect(output).to_contain_text("42", **WAIT)
        expect(output).to_contain_text("name 'x' is not defined")
