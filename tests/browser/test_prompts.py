"""The buttons of "predict, then try" prompts, in JupyterLab at 1280 x 720 and on a saved page."""

import nbformat
import pytest
from playwright.sync_api import expect

import irregularity as ir
from irregularity.commands import lab as lab_command
from irregularity.course import prompts

import driver
from driver import eventually

WAIT = {"timeout": driver.PATIENCE * 1000}
OUT_OF_VIEW = """(root) => {
    const pane = root.closest(".jp-WindowedPanel-outer").getBoundingClientRect()
    return ["predict", "figure", "caption"].filter((part) => {
        const { top, bottom } = root.querySelector(`.irregularity-${part}`).getBoundingClientRect()
        return top < pane.top - 1 || bottom > pane.bottom + 1
    })
}"""
# The button looks pressed only when the kernel has drawn its setting.
IS_DRAWN = "true"
EXAMPLE = """ir.explorers.partitions(ir.signals.mix(600, 0.3).cumsum()).add_question(
    "Is <b>this</b> text?", {"symbols": 3}
).add_question("And by quantiles?", {"partition": "quantile", "symbols": 5}, tab=1)"""


@pytest.fixture
def lab(lab):
    """Return JupyterLab on a laptop."""
    lab.page.set_viewport_size({"width": 1280, "height": 720})
    return lab


def cells_with_questions(path):
    """Map the index of each cell that has questions to the number of them."""
    cells = enumerate(nbformat.read(path, 4).cells)
    code = ((index, cell.source) for index, cell in cells if cell.cell_type == "code")
    return {
        index: len(calls) for index, source in code if (calls := prompts.question_calls(source))
    }


def check_each_button(explorer, count):
    root = explorer.root

    def is_in_view():
        explorer.settle()
        assert root.evaluate(OUT_OF_VIEW) == [], root.locator(".irregularity-predict").inner_text()
        return True

    for question in range(count):
        if question:
            root.get_by_role("button", name="Next question").click()
            expect(root).to_contain_text(f"({question + 1} of {count})")
        for button in root.locator(".irregularity-try [aria-pressed]").all():
            button.click()
            expect(button).to_have_attribute("aria-pressed", IS_DRAWN, **WAIT)
            eventually(is_in_view)
            expect(button).to_have_attribute("aria-pressed", IS_DRAWN, **WAIT)
            expect(root.get_by_role("alert")).to_have_count(0)


@pytest.mark.parametrize(
    "path",
    [path for path in lab_command.packaged_notebooks() if cells_with_questions(path)],
    ids=lambda path: f"lesson{path.name[:2]}",
)
def test_question_figure_and_caption_are_in_view_after_each_press(lab, server, path):
    counts = cells_with_questions(path)
    # The cells after the last prompt are left out, as they would only take time.
    notebook = nbformat.read(path, 4)
    del notebook.cells[max(counts) + 1 :]
    nbformat.write(notebook, copy := server[0] / f"prompts-{path.name}")
    with lab.visiting(copy.name):
        lab.run_all()
        for index, count in counts.items():
            cell = lab.cell(index).filter(visible=True)
            check_each_button(driver.LiveExplorer(cell.locator(".irregularity-explorer")), count)
        lab.page.evaluate("jupyterapp.shell.currentWidget.sessionContext.shutdown()")


def ceiling(explorer):
    """Return the entry in `EXAMPLE`'s legend that says how many symbols are drawn."""
    return explorer.figure.evaluate(
        """(el) => [...el.bokehDocument.all_models]
            .map((model) => model.type == "LegendItem" && model.label?.value)
            .find((label) => label?.startsWith?.("ceiling"))"""
    )


def work_by_keyboard(root):
    """Go through the questions of `EXAMPLE` with the keyboard alone."""
    explorer, keyboard = driver.LiveExplorer(root), root.page.keyboard
    question = root.locator(".irregularity-predict [aria-live]")
    expect(question).to_have_text("Predict (1 of 2). Is <b>this</b> text?", **WAIT)
    assert ceiling(explorer) == "ceiling, ln 8"
    root.get_by_role("button", name="Next question").press("Enter")
    expect(question).to_have_text("Predict (2 of 2). And by quantiles?")
    keyboard.press("Tab")
    keyboard.press("Space")
    button = root.get_by_role("button", name="partition = quantiles, symbols = 5")
    expect(button).to_have_attribute("aria-pressed", IS_DRAWN, **WAIT)
    expect(root.get_by_role("tab", selected=True)).to_have_text("Letters and CE")
    eventually(lambda: ceiling(explorer) == "ceiling, ln 5")
    assert driver.accessibility_faults(root.page, ".irregularity-questions") == []
    keyboard.press("Tab")
    keyboard.press("Enter")
    expect(root.get_by_role("button", name="Reset")).to_be_focused()
    eventually(lambda: ceiling(explorer) == "ceiling, ln 8")
    expect(button).to_have_attribute("aria-pressed", "false")


def test_the_buttons_work_by_keyboard_in_jupyterlab(lab):
    lab.run_as_first_cell(f"import irregularity as ir\n{EXAMPLE}")
    work_by_keyboard(lab.explorer(0).root)


def test_the_panels_shrink_to_fit_a_shorter_screen(lab):
    lab.page.set_viewport_size({"width": 1280, "height": 560})
    lab.run_as_first_cell(f"import irregularity as ir\n{EXAMPLE.replace('this', 'that')}")
    expect(lab.cell(0).locator(".irregularity-predict")).to_contain_text("that", **WAIT)
    check_each_button(lab.explorer(0), 2)


def test_the_buttons_work_on_a_saved_page_whose_controls_are_fixed(chromium, tmp_path):
    explorer = eval(EXAMPLE, {"ir": ir})
    file = explorer.save(tmp_path / "page.html", {"window": [200]})
    explorer.close()
    with chromium.new_page() as page:
        page.goto(file.as_uri())
        work_by_keyboard(page.locator(".irregularity-saved"))
        page.get_by_role("button", name="symbols = 5").click()
        expect(page.locator(".saved-fixed")).to_contain_text("partition = quantiles; symbols = 5")
        page.get_by_label("window").fill("0")
        expect(page.locator(".saved-controls b")).to_have_text("200")
