"""The site, built from a small course of its own and the real docs."""

import functools
import http.server
import shutil
import threading
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit

import nbformat
import numpy as np
import pytest
from playwright.sync_api import expect

import irregularity as ir
from irregularity import cli
from irregularity.commands import lab

import driver
from driver import eventually
from support import ROOT

FIRST = [path.name for path in lab.packaged_notebooks()].index(lab.FIRST_LESSON)
WALK = "np.random.default_rng(0).normal(size=400).cumsum()"
TEXT = r"""# 1. A trial

See [matching](../docs/conventions.md), [chaos](SECOND) and [the licence](../LICENSE).

$$\mathrm{SampEn} = \ln \frac{B}{A}$$

<details><summary>Answer</summary>

It *falls*, as $r$ grows.

</details>"""
CODE = [
    f"import numpy as np, irregularity as ir\nx = {WALK}\nprint('<b>text</b> ```')",
    "ir.explore(x, r=0.4, window=50).add_question('And with a shorter past?', {'m': 1})",
    "ir.plot(ir.sampen(x, window=100))",
    "ir.sweep(x, m=[1, 2]).sampen.squeeze().to_dataframe()",
    "ir.course.heartbeat_audio([510, 1190] * 6, 'Bigeminy')",
    "project = ir.course.write_simulated_study(1)",
    "import ipywidgets\nipywidgets.IntSlider()",
]


@pytest.fixture(scope="module")
def notebooks(tmp_path_factory):
    """Return the course, with a trial in the place of its first lesson."""
    folder = tmp_path_factory.mktemp("notebooks")
    paths = [folder / path.name for path in lab.packaged_notebooks()]
    for path, copy in zip(lab.packaged_notebooks(), paths, strict=True):
        shutil.copy(path, copy)
    driver.write_notebook(paths[FIRST], *CODE)
    trial = nbformat.read(paths[FIRST], 4)
    trial.cells.insert(
        0, nbformat.v4.new_markdown_cell(TEXT.replace("SECOND", paths[FIRST + 1].name))
    )
    nbformat.write(trial, paths[FIRST])
    return paths


@pytest.fixture(scope="module")
def folder(tmp_path_factory, notebooks):
    output = tmp_path_factory.mktemp("host") / "course"
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(lab, "packaged_notebooks", lambda: notebooks)
        parts = ["01", "pincus1991-figure1", "pincus1991-table1"]
        words = ["--only", *parts, "--seconds=0", "--repository=https://github.com/a/b.git"]
        assert cli.main(["site", "--output", str(output), *words]) == 0
    return output


@pytest.fixture(scope="module")
def address(folder):
    """Serve it below the top of a plain host, which compresses nothing."""
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=folder.parent)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/course/"
        server.shutdown()


@pytest.fixture
def page(chromium):
    opened = driver.Lab(chromium.new_page(viewport={"width": 1280, "height": 720}))
    yield opened.page
    assert opened.errors == []
    opened.page.close()


@pytest.fixture
def lesson(notebooks):
    return f"notebooks/{notebooks[FIRST].stem}.html"


def figure_of(page):
    page.locator(".irregularity-saved").scroll_into_view_if_needed()
    return driver.LiveExplorer(page.locator(".irregularity-saved"))


def test_a_lesson_is_light_and_its_slider_shows_the_librarys_numbers(page, address, folder, lesson):
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    page.goto(address + lesson)
    figure = figure_of(page)
    page.locator(".irregularity-saved-plot").scroll_into_view_if_needed()
    page.wait_for_function("document.querySelector('.irregularity-saved-plot').bokehDocument")
    files = [url for url in asked if not url.startswith(("data:", "blob:"))]
    assert all(url.startswith(address) for url in files)
    assert sum((folder.parent / urlsplit(url).path[1:]).stat().st_size for url in files) < 3e6
    states = figure.root.get_attribute("data-states").removeprefix("../")
    assert address + states not in asked
    page.get_by_role("slider", name="r").press("End")
    expected = ir.sampen(eval(WALK), r=1.6, window=50)
    eventually(lambda: np.allclose(figure.plotted("sampen"), expected, rtol=1e-6, equal_nan=True))
    assert address + states in asked


def test_a_lesson_has_its_text_formulas_folded_answers_and_links(page, folder, lesson, notebooks):
    page.goto((folder / lesson).as_uri())  # it works from a folder on disk, too
    expect(page.locator("pre.result")).to_have_text("<b>text</b> ```")
    expect(page.locator(".formula mfrac")).to_be_visible()
    expect(page.locator("details em")).to_be_hidden()
    page.get_by_text("Answer", exact=True).click()
    expect(page.locator("details em")).to_have_text("falls")
    file = f"notebooks%2F{notebooks[FIRST].name}"
    binder = f"https://mybinder.org/v2/gh/a/b/main?urlpath=lab%2Ftree%2F{file}"
    for text, link in {
        "matching": "../docs/conventions.html",
        "chaos": f"{notebooks[FIRST + 1].stem}.html",
        "the licence": "https://github.com/a/b/blob/main/LICENSE",
        "Run it on Binder": binder,
        "open the live notebook on Binder": binder,
    }.items():
        found = page.locator("article").get_by_role("link", name=text, exact=True)
        expect(found).to_have_attribute("href", link)
    figure_of(page)


def test_a_questions_button_works_and_a_clip_plays(page, address, lesson):
    page.goto(address + lesson)
    figure = figure_of(page)
    page.get_by_role("button", name="m = 1").click()
    expected = ir.sampen(eval(WALK), m=1, r=0.4, window=50)
    eventually(lambda: np.allclose(figure.plotted("sampen"), expected, rtol=1e-6, equal_nan=True))
    page.locator("audio").evaluate("(el) => el.play()")
    page.wait_for_function("document.querySelector('audio').currentTime > 0")


def test_the_files_that_a_lesson_writes_are_discarded(folder):
    for place in (folder.parent, Path.cwd()):
        assert [*place.glob("simulated-study*")] == []
    assert [*folder.rglob("control_*.csv")] == []


class Links(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.ids, self.targets = {""}, set()
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        self.ids.add(attrs.get("id"))
        self.targets |= {attrs.get(name) for name in ("href", "src", "data-first", "data-states")}
        if "myst" in (attrs.get("class") or "").split():  # a link that Sphinx could not resolve
            self.targets.add("unresolved")


def test_every_link_leads_somewhere(folder):
    pages = {path.resolve(): Links(path) for path in folder.rglob("*.html")}
    assert len(pages) > len(lab.packaged_notebooks()) + len([*ROOT.glob("docs/*.md")])
    broken = []
    for path, page in pages.items():
        for target in map(urlsplit, filter(None, page.targets)):
            file = (path.parent / unquote(target.path)).resolve() if target.path else path
            lost = file in pages and unquote(target.fragment) not in pages[file].ids
            if not target.scheme and (lost or not file.is_file()):
                broken.append((path.name, target.geturl()))
    assert broken == []


def test_the_gallery_shows_a_figure_and_a_table_and_fits_a_phone(page, address):
    page.set_viewport_size({"width": 375, "height": 700})
    page.goto(address + "gallery.html")
    page.locator(".paper-figure img").first.scroll_into_view_if_needed()
    page.wait_for_function("document.querySelector('.paper-figure img').naturalWidth > 2000")
    expect(page.locator(".paper-table").first).to_be_visible()
    expect(page.get_by_role("link", name="PDF", exact=True)).to_have_count(2)
    assert page.evaluate("document.documentElement.scrollWidth") <= 375


def test_search_finds_a_lesson_and_a_function(page, address):
    page.goto(address + "search.html?q=trial")
    page.locator("#search-results a", has_text="A trial").wait_for()
    page.goto(address + "search.html?q=cross_sampen")
    page.locator("#search-results a", has_text="irregularity.cross_sampen").wait_for()


def test_a_phone_needs_no_sideways_scrolling(page, address, lesson):
    page.set_viewport_size({"width": 375, "height": 700})
    for name in ("index.html", lesson):
        page.goto(address + name)
        figure = figure_of(page)
        widths = figure.figure.evaluate(
            """(el) => el.bokehDocument.roots()[0].children[0].children
                .map(([plot]) => el.bokehDocument.views_manager.find_one(plot).bbox.width)"""
        )
        assert min(widths) > 320
        assert page.evaluate("document.documentElement.scrollWidth") <= 375


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_axe_finds_no_fault(page, address, lesson, scheme):
    page.emulate_media(color_scheme=scheme)
    for name in ("index.html", lesson, "scorecard.html", "gallery.html", "docs/teaching.html"):
        page.goto(address + name)
        if page.locator(".irregularity-saved").count():
            figure_of(page)
        assert driver.accessibility_faults(page) == [], name
    page.locator("article").evaluate("(el) => el.append(document.createElement('input'))")
    assert [name for name, _ in driver.accessibility_faults(page)] == ["label"]
