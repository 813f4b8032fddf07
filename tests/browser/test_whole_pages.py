"""A page of many explorers, and the links in a student's folder."""

import sys
from contextlib import contextmanager

import nbformat
from playwright.sync_api import expect

from irregularity.commands import lab as course

import driver

MANY = 40
# ipywidgets looks for a widget every 100 ms, for 2 s. On a busy computer, its second look comes
# only after those 2 s, when the widgets have all arrived, and it gives up.
LATE_LOOK = """{
    const after = window.setTimeout
    const haveArrived = () => [...(window.irregularityManagers ?? [])][0]?.restoredStatus
    const whenArrived = (look) => (haveArrived() ? look() : after(whenArrived, 100, look))
    window.setTimeout = (callback, ms, ...rest) =>
        ms == 100 ? after(whenArrived, 2100, callback) : after(callback, ms, ...rest)
}"""


@contextmanager
def voila_page(chromium, folder, cells):
    """Serve a notebook with Voila, and yield a blank page and the notebook's address."""
    driver.write_notebook(notebook := folder / "all.ipynb", "import irregularity as ir", *cells)
    words = "--no-browser", "--port=18867", "--Voila.ip=127.0.0.1", "--Voila.auto_token=True"
    voila = sys.executable, "-m", "voila"
    with (
        driver.served(folder, str(notebook), *words, program=voila) as address,
        chromium.new_page() as page,
    ):
        page.set_default_timeout(driver.PATIENCE * 1000)
        yield page, address


def test_voila_draws_a_page_of_many_explorers_with_one_copy_of_the_library(chromium, tmp_path):
    cell = "ir.explorers.template_matching([2, 5, 8, 3, 5, 7, 1, 6])"
    with voila_page(chromium, tmp_path, [cell] * MANY) as (page, address):
        frames = []
        page.on("websocket", lambda socket: socket.on("framereceived", lambda f: frames.append(f)))
        page.goto(address, wait_until="commit")
        drawn = "[...document.querySelectorAll('div')].filter((el) => el.bokehDocument)"
        page.wait_for_function(f"{drawn}.length == {MANY}", polling=500)
        assert (
            sum(isinstance(frame, bytes) and b"Bokeh Contributors" in frame for frame in frames)
            == 1
        )


def test_voila_draws_widgets_that_ipywidgets_gave_up_on(chromium, tmp_path):
    cells = "ir.workbench()", "ir.explorers.template_matching([2, 5, 8, 3, 5, 7, 1, 6])"
    with voila_page(chromium, tmp_path, cells) as (page, address):
        messages = []
        page.on("console", lambda message: messages.append(message.text))
        page.add_init_script(LATE_LOOK)
        page.goto(address, wait_until="commit")
        page.get_by_role("button", name="Upload a file, several, or a zip").wait_for()
        driver.LiveExplorer(page.locator(".irregularity-explorer"))
        assert any("widget model not found" in message for message in messages)
        expect(page.get_by_text("model not found")).to_have_count(0)


def test_a_link_to_the_docs_opens_at_its_heading_in_a_students_folder(lab, server, tmp_path):
    folder, _ = server
    page = (folder / "docs/sharing.md").read_text("utf-8")
    assert "## Pictures in a notebook" in page
    driver.write_notebook(written := tmp_path / "linked.ipynb")
    notebook = nbformat.read(written, 4)
    link = "[how](../docs/sharing.md#pictures-in-a-notebook)"
    notebook.cells = [nbformat.v4.new_markdown_cell(link)]
    nbformat.write(notebook, written)
    (folder / written.name).write_bytes(course.student_copy(written))
    lab.page.set_viewport_size({"width": 1280, "height": 400})
    with lab.visiting(written.name):
        lab.page.get_by_role("link", name="how").click()
        heading = lab.page.locator(".jp-MarkdownViewer h2", has_text="Pictures in a notebook")
        expect(heading).to_be_in_viewport(timeout=driver.PATIENCE * 1000)
