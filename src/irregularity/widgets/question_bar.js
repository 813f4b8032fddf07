// The questions of a live explorer. This file goes after tabs.js and questions.js.

const SMALLEST_SCALE = 0.6 // of the panels' heights
const SPARE_HEIGHT = 4 // pixels

// Returns the height of a tab's grid when no plot in it has been shortened.
function fullHeight(tab) {
  const rows = []
  for (const [plot, top, , rowSpan] of tab.children) {
    plot.fullHeight ??= plot.height
    for (let row = top; row < top + rowSpan; row++)
      rows[row] = Math.max(rows[row] ?? 0, plot.fullHeight / rowSpan)
  }
  return rows.reduce((sum, height) => sum + height)
}

// Shortens the panels until the question, the figure and the caption fit in JupyterLab's pane.
// What the reader has unfolded does not count.
function fitToPane(explorer) {
  const pane = explorer.closest(".jp-WindowedPanel-outer")
  const doc = explorer.querySelector(".irregularity-figure")?.bokehDocument
  const tab = doc?.roots().length && shownTab(doc)
  const drawnHeight = tab && doc.views_manager.find_one(tab)?.el.offsetHeight
  if (!pane || !drawnHeight) return
  const unfolded = [...explorer.querySelectorAll(".irregularity-fold")]
  const rest = unfolded.reduce((height, el) => height - el.offsetHeight, explorer.offsetHeight - drawnHeight)
  const room = pane.clientHeight - SPARE_HEIGHT - rest
  const scale = Math.max(SMALLEST_SCALE, Math.min(1, room / fullHeight(tab)))
  for (const [plot] of tab.children)
    if (plot.fullHeight) plot.setv({ height: Math.floor(scale * plot.fullHeight) }, { sync: false })
}

function render({ model, el }) {
  let shownQuestions, markSetting, explorer
  const apply = (setting) => model.send({ setting })

  function update() {
    const { questions, setting } = model.get("state")
    if (questions.length !== shownQuestions?.length) markSetting = showQuestions(el, questions, apply)
    shownQuestions = questions
    markSetting(setting)
  }

  function fit() {
    fitToPane(explorer)
    // A button's new caption may be longer than the last. The reader may also have scrolled away.
    const { top } = explorer.getBoundingClientRect()
    if (el.contains(document.activeElement) && top > 0 && top < innerHeight)
      explorer.scrollIntoView({ block: "nearest" })
  }

  // The bar is rendered before it is put in the explorer, and gets a size only then.
  const observer = new ResizeObserver(() => {
    if (!explorer && (explorer = el.closest(".irregularity-explorer"))) {
      for (const event of ["drawn", "tab-chosen"]) explorer.addEventListener(event, fitSoon)
      requestAnimationFrame(() => observer.observe(explorer))
    }
    if (explorer) fitSoon()
  })
  const fitSoon = () => requestAnimationFrame(fit) // an observer must not resize what it observes

  el.dataset.lmSuppressShortcuts = true // or JupyterLab takes Enter
  update()
  observer.observe(el.firstChild)
  model.on("change:state", update)
  return () => {
    observer.disconnect()
    model.off("change:state", update)
  }
}

export default overChannel({ render })
