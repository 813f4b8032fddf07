"""A real Jupyter server on loopback, and a page of Chromium that drives it."""

import os
import re
import shutil
import socket
import subprocess
import sys
import time
from contextlib import closing, contextmanager, suppress

import nbformat
import numpy as np
import psutil
from playwright.sync_api import Error, expect

from irregularity.explorers import registry

PATIENCE = 120  # seconds; only a failure waits this long
# anywidget reports this on a busy computer. It is harmless: see widgets/script_widget.py.
TOO_SLOW = "Failed to initialize model"
CHROMIUM_FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
]
# Each new page would load Chromium's own address bar, as a second page that nobody sees.
NEEDLESS_FEATURES = "WebUIOmniboxPopup,WebUIOmniboxAimPopup,InitialWebUI,PreloadTopChromeWebUI"
LAB_OFFLINE = [
    "--LabApp.news_url=None",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
    "--LabApp.expose_app_in_browser=True",
]


def within(seconds, promise):
    """Return JavaScript that awaits a promise, and is false if it takes longer than ``seconds``.

    Playwright would wait for ever for a promise that never settles.
    """
    timeout = f"new Promise((done) => setTimeout(done, {seconds * 1000}, false))"
    return f"Promise.race([Promise.resolve({promise}).then(() => true), {timeout}])"


def eventually(probe):
    """Return the first true value of ``probe``, which may also fail an assertion meanwhile."""
    deadline = time.monotonic() + PATIENCE
    while True:
        try:
            if found := probe():
                return found
            raise AssertionError("it never came true")
        except AssertionError:
            if time.monotonic() > deadline:
                raise
        time.sleep(0.05)


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def stop(server):
    """End a server and its kernels. On Windows, ending a process leaves its children running."""
    if server.poll() is None:
        children = psutil.Process(server.pid).children(recursive=True)
        server.terminate()
        server.wait(PATIENCE)
        for child in children:
            with suppress(psutil.NoSuchProcess):
                child.kill()


def _launch_lean(playwright, **choice):
    # Chromium heeds only the last such flag, so ours must repeat Playwright's.
    with closing(playwright.chromium.launch(args=CHROMIUM_FLAGS, **choice)) as first:
        command = first.new_browser_cdp_session().send("SystemInfo.getInfo")["commandLine"]
    features = [*re.findall(r"--disable-features=([\w,]+)", command), NEEDLESS_FEATURES]
    flags = [*CHROMIUM_FLAGS, f"--disable-features={','.join(features)}"]
    return playwright.chromium.launch(args=flags, **choice)


def launch_browser(playwright):
    """Start Chromium, or else Chrome or Edge, which are built on it. Give None if there is none."""
    found = filter(None, map(shutil.which, ("chromium", "chromium-browser")))
    channels = [{"channel": name} for name in ("chrome", "msedge")]
    for choice in [{"executable_path": path} for path in found][:1] or channels:
        try:
            return _launch_lean(playwright, **choice)
        except Error as error:
            if "is not found" not in error.message:
                raise
    return None


@contextmanager
def served(home, *arguments, program=(sys.executable, "-m", "irregularity"), **variables):
    """Run a server's command with its settings in ``home``; yield its address once it listens."""
    folders = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR")
    environment = os.environ | {name: str(home / name) for name in folders} | variables
    log = home / "server.log"
    with log.open("wb") as output:
        server = subprocess.Popen(
            [*program, *arguments],
            env=environment, stdout=output, stderr=output, stdin=subprocess.DEVNULL,
        )  # fmt: skip

    def address():
        printed = log.read_text("utf-8", "replace")
        if server.poll() is not None:
            raise RuntimeError(printed)
        found = re.search(r"(http://(?:127\.0\.0\.1|localhost):(\d+)/\S*token=\w{8,})\s", printed)
        # The server prints its address before it listens.
        return found and is_listening(int(found[2])) and found[1]

    try:
        yield eventually(address)
    finally:
        stop(server)


def accessibility_faults(page, within="html"):
    """Return what axe-core finds in the parts that a selector names."""
    from axe_playwright_python.sync_playwright import Axe  # not every user of this file has it

    found = Axe().run(page, context={"include": [[within]]}).response["violations"]
    return [
        (violation["id"], [node["html"][:160] for node in violation["nodes"][:4]])
        for violation in found
    ]


def write_notebook(path, *sources):
    cells = [nbformat.v4.new_code_cell(source) for source in sources]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel}), path)


class Lab:
    """A notebook open in JupyterLab."""

    def __init__(self, page):
        page.set_default_timeout(PATIENCE * 1000)
        self.page, self.errors, self.slow_loads = page, [], []
        page.on("pageerror", lambda error: self._record(str(error)))

    def _record(self, error):
        (self.slow_loads if TOO_SLOW in error else self.errors).append(error)

    def open(self, address, notebook=None):
        if notebook:
            address = re.sub(
                r"/lab\S*\?", f"/lab/workspaces/{time.time_ns()}/tree/{notebook}?", address
            )
        self.page.goto(address)
        self.wait_for_kernel()

    @contextmanager
    def visiting(self, notebook):
        """Put another notebook in front for a while, which spares loading JupyterLab again."""
        home = self.page.evaluate_handle("jupyterapp.shell.currentWidget")
        self.command("docmanager:open", {"path": notebook})
        try:
            in_front = "(path) => jupyterapp.shell.currentWidget?.context.path == path"
            self.page.wait_for_function(in_front, arg=notebook)
            self.wait_for_kernel()
            yield
        finally:
            home.evaluate(
                """(home) => {
                    for (const tab of [...jupyterapp.shell.widgets("main")])
                        if (tab != home) tab.dispose()
                    jupyterapp.shell.activateById(home.id)
                }"""
            )
            self.page.wait_for_function(
                "(widget) => jupyterapp.shell.currentWidget == widget", arg=home
            )

    def wait_for_kernel(self):
        session = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session"
        self.page.wait_for_function(f"{session}?.kernel?.status == 'idle'")

    def command(self, name, arguments=None):
        execute = within(5 * PATIENCE, "jupyterapp.commands.execute(name, args)")
        script = f"([name, args]) => {execute}"
        assert self.page.evaluate(script, [name, arguments or {}]), f"{name} did not finish"

    def run_all(self):
        self.command("notebook:run-all-cells")

    def run_as_first_cell(self, source):
        cell = "jupyterapp.shell.currentWidget.content.model.cells.get(0)"
        self.page.evaluate(f"(source) => {cell}.sharedModel.setSource(source)", source)
        self.run_all()

    def pane_height(self):
        """Return the pixels of the notebook that are in view."""
        return self.page.locator(".jp-WindowedPanel-outer").last.evaluate("(el) => el.clientHeight")

    def cell(self, index):
        """Scroll to a cell, which JupyterLab draws only when it is in view."""
        scroll = f"jupyterapp.shell.currentWidget.content.scrollToItem({index}, 'start')"
        for _ in range(3):
            if self.page.evaluate(within(5, scroll)):
                break
        return self.page.locator(f".jp-Cell[data-windowed-list-index='{index}']")

    def explorer(self, cell):
        return LiveExplorer(self.cell(cell).locator(".irregularity-explorer"))


def show_example(lab, name, simulated=False):
    """Run a listed explorer on its example, and give it with the handle of its main slider."""
    lab.run_as_first_cell(
        "from irregularity.explorers import Explorer, registry\n"
        f"Explorer(registry.explorers()[{name!r}].example(simulated={simulated}))"
    )
    explorer, slider = lab.explorer(0), registry.explorers()[name].slider
    return explorer, explorer.root.locator(f".irregularity-control-{slider} .noUi-handle").first


class LiveExplorer:
    """An explorer as the browser has it."""

    def __init__(self, root):
        self.root, self.figure = root, root.locator(".irregularity-figure")
        self.page = root.page
        eventually(lambda: self.figure.evaluate("(el) => Boolean(el.bokehDocument?.is_idle)"))

    def control(self, label):
        """Return a control, having unfolded it if need be."""
        name = self.page.locator(".widget-label", has_text=re.compile(f"^{re.escape(label)}$"))
        found = self.root.locator(".widget-inline-hbox:visible").filter(has=name)
        folded = self.root.locator("button:not(.mod-active)", has_text="More controls")
        if not found.count() and folded.count():
            folded.click()
        return found

    def open_tab(self, title):
        self.root.get_by_role("tab", name=title).click()
        self.settle()

    def download(self, name):
        """Choose an entry in the menu of downloads, and return the path of its file."""
        self.root.get_by_role("button", name="Download").click()
        with self.page.expect_download() as download:
            self.root.get_by_role("button", name=name).click()
        return download.value.path()

    def settle(self):
        """Wait until bokeh has laid out and painted all that it has been told."""
        rounds = """(async () => { for (const round of [1, 2]) {
            await new Promise((done) => requestAnimationFrame(() => setTimeout(done)))
            const views = [...el.bokehDocument.views_manager.all_views()]
            await Promise.all(views.map((view) => view.ready))
        } })()"""
        # A plot's promise `ready` sometimes never settles, although the plot has been painted.
        is_painted = """(el) => [...el.bokehDocument.views_manager.all_views()]
            .every((view) => !(view.is_displayed && view._needs_paint))"""
        if not self.figure.evaluate(f"(el) => {within(3, rounds)}"):
            eventually(lambda: self.figure.evaluate(is_painted))

    def press(self, label, key, times=1):
        for _ in range(times):
            self.control(label).locator(".noUi-handle").first.press(key)

    def expect_readout(self, label, text):
        expect(self.control(label).locator(".widget-readout")).to_have_text(
            text, timeout=PATIENCE * 1000
        )

    def plotted(self, glyph, column="y"):
        script = """(el, [glyph, column]) =>
            [...el.bokehDocument.get_model_by_name(glyph).data_source.get_column(column)]
                .flatMap((item) => (item?.length ? [...item] : item))"""
        return np.array(self.figure.evaluate(script, [glyph, column]), float)

    def everything_plotted(self):
        return self.figure.evaluate(
            """(el) => [...el.bokehDocument.all_models]
                .filter((model) => model.type == "ColumnDataSource")
                .map((source) => source.columns().map((name) => String(source.get_column(name))))"""
        )

    def place(self, glyph, x, y):
        """Return the page's pixel at a point of the plot that holds ``glyph``."""
        self.figure.scroll_into_view_if_needed()
        return self.figure.evaluate(
            """(el, [glyph, x, y]) => {
                const doc = el.bokehDocument
                const plot = doc.views_manager.find_one(doc.get_model_by_name(glyph)).plot_view
                const corner = plot.el.getBoundingClientRect()
                const { x_scale, y_scale } = plot.frame
                return [corner.x + x_scale.compute(x), corner.y + y_scale.compute(y)]
            }""",
            [glyph, x, y],
        )

    def drag(self, glyph, start, end):
        """Drag between two points of a plot, and keep the button down."""
        # Both are found first, as bokeh takes a pause of 0.3 s for a long press and not a drag.
        start, end = self.place(glyph, *start), self.place(glyph, *end)
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*end, steps=5)
