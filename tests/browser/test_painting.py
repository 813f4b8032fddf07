"""The patches in painting.js must not change a pixel."""

import pytest

from irregularity.plots.browser import html

import driver
from driver import eventually

# Draws a copy of the document with bokeh's own methods, and gives the panels that differ.
DIFFERENCES = """async (el) => {
    const doc = el.bokehDocument
    const copy = doc.constructor.from_json_string(doc.to_json_string())
    const stage = document.body.appendChild(document.createElement("div"))
    stage.style.cssText = `position: fixed; top: 0; width: ${el.getBoundingClientRect().width}px`
    const views = await Bokeh.require("embed/standalone").add_document_standalone(copy, stage)
    for (let still = 0; still < 3; still += copy.is_idle) {
        await new Promise((done) => requestAnimationFrame(() => setTimeout(done)))
        const limit = new Promise((done) => setTimeout(done, 3000)) // `ready` may never settle
        await Promise.race([Promise.all([...views.all_views()].map((view) => view.ready)), limit])
    }
    // bokeh only half clears the top and left edges, so those depend on the count of paints.
    const pixels = ({ canvas }) => {
        const inner = document.createElement("canvas")
        Object.assign(inner, { width: canvas.width - 1, height: canvas.height - 1 })
        inner.getContext("2d").drawImage(canvas, -1, -1)
        return inner.toDataURL()
    }
    const look = (plot) => {
        const legend = plot.computed_renderer_views.find((view) => view.model.type == "Legend")
        const layers = [plot.canvas.primary, plot.canvas.overlays]
        const entries = legend.entries.filter((entry) => entry.item.visible)
        layers.push(...entries.map((entry) => entry.glyph))
        return [legend.bbox.width && legend.bbox, ...layers.map(pixels)].join()
    }
    const plots = [...doc.views_manager.all_views()].filter(
        (view) => view.model.type == "Figure" && view.is_displayed)
    const differing = plots.filter(
        (plot) => look(plot) != look(views.find_one(copy._all_models.get(plot.model.id))))
    views.clear()
    stage.remove()
    Bokeh.documents.splice(Bokeh.documents.indexOf(copy), 1)
    return [plots.length, differing.map((plot) => plot.model.title.text)]
}"""
COUNT_LAYOUTS = """(el) => {
    const root = el.bokehDocument.views_manager.roots[0]
    const computeLayout = root.compute_layout
    el.layouts = 0
    root.compute_layout = (...args) => (el.layouts++, computeLayout.apply(root, args))
}"""


def move(explorer, handle, key):
    before = explorer.everything_plotted()
    handle.press(key)
    eventually(lambda: explorer.everything_plotted() != before)
    explorer.settle()


def expect_as_bokeh_paints(explorer):
    def same():
        compared, differing = explorer.figure.evaluate(DIFFERENCES)
        assert differing == []
        return compared

    eventually(same)


@pytest.mark.parametrize("name", ["explore", "time_scales", "partitions", "template_matching"])
def test_every_tab_is_as_bokeh_would_paint_it_after_a_move(lab, name):
    explorer, handle = driver.show_example(lab, name, simulated=True)
    titles = explorer.root.get_by_role("tab").all_inner_texts()
    for title in [*titles[1:], *titles[:1]]:
        move(explorer, handle, "ArrowRight")
        explorer.open_tab(title)
        expect_as_bokeh_paints(explorer)
    move(explorer, handle, "ArrowLeft" if titles else "ArrowRight")
    expect_as_bokeh_paints(explorer)


def test_a_hidden_tab_does_not_make_a_move_lay_out_the_figure_again(lab):
    explorer, handle = driver.show_example(lab, "explore", simulated=True)
    for key in ("ArrowRight", "ArrowLeft"):  # so that it has all its layers
        move(explorer, handle, key)
    explorer.figure.evaluate(COUNT_LAYOUTS)
    move(explorer, handle, "ArrowRight")
    assert explorer.figure.evaluate("(el) => el.layouts") == 0
    explorer.open_tab("Every window")
    assert explorer.figure.evaluate("(el) => el.layouts") > 0


@pytest.mark.parametrize("lost", ["", "_compute_layout"])
def test_a_patch_is_left_out_whole_if_bokeh_lacks_one_of_its_methods(chromium, lost):
    page, warnings = chromium.new_page(), []
    page.on("console", lambda said: said.type == "warning" and warnings.append(said.text))
    for script in (html.LIBRARY, *html.FIGURE_SCRIPTS):
        page.add_script_tag(path=script)
    kept = page.evaluate(
        """(lost) => {
            const plots = Bokeh.require("models/plots/plot_canvas").PlotView.prototype
            const sheets = Bokeh.require("core/dom").InlineStyleSheet.prototype
            const before = [plots._measure_layout, sheets._update]
            plots[lost] = undefined
            paintSparingly(Bokeh, {})
            return [plots._measure_layout === before[0], sheets._update === before[1]]
        }""",
        lost,
    )
    page.close()
    assert kept == [bool(lost), False]
    assert [lost in warning for warning in warnings] == ([True] if lost else [])
