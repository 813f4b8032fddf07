// Draws precomputed figures, and operates their controls. saved_page.py describes the format.

const NARROW_WIDTH = 560 // pixels, below which the panels are stacked
const createElement = (tag, properties = {}) => Object.assign(document.createElement(tag), properties)

async function inflate(text) {
  const binary = atob(text)
  const bytes = new Uint8Array(binary.length)
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i)
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))
  return new Uint8Array(await new Response(stream).arrayBuffer())
}

async function unpack(text) {
  const bytes = await inflate(text)
  const end = 4 + new DataView(bytes.buffer).getUint32(0, true)
  return [JSON.parse(new TextDecoder().decode(bytes.subarray(4, end))), bytes.subarray(end)]
}

function unshuffleBytes(bytes) {
  if (bytes.length % 4) return bytes.slice().buffer
  const restored = new Uint8Array(bytes.length)
  const count = bytes.length / 4
  for (let byte = 0; byte < 4; byte++)
    for (let i = 0; i < count; i++) restored[4 * i + byte] = bytes[byte * count + i]
  return restored.buffer
}

// A script, unlike a fetch, may be loaded from a folder on disk. It sets its own `pack`.
function loadScript(src) {
  return new Promise((resolve, reject) => {
    const script = createElement("script", { src, onload: () => resolve(script.pack) })
    script.onerror = () => reject(new Error(`${src} could not be loaded`))
    document.head.append(script)
  })
}

const libraryFile = document.currentScript.src.replace(/[^/]*$/, "bokeh.min.js")
let librarySource
async function loadLibrary(version) {
  const embedded = document.getElementById("irregularity-bokeh")
  librarySource ??= embedded ? inflate(embedded.textContent) : loadScript(libraryFile)
  return getBokeh(version, await librarySource)
}

async function readPack(root, which) {
  if (root.dataset[which]) return unpack(await loadScript(root.dataset[which]))
  return unpack(root.querySelectorAll("script")[which === "first" ? 0 : 1].textContent)
}

async function readStates(root) {
  const [states, bytes] = await readPack(root, "states")
  const spans = new Map()
  let offset = 0
  for (const [id, length] of states.columns) {
    spans.set(String(id), [offset, offset + length])
    offset += length
  }
  states.column = (id) => unshuffleBytes(bytes.subarray(...spans.get(id)))
  states.index = new Map(states.positions.map((position, state) => [String(position), state]))
  return states
}

// Returns the stored state that matches `position` on `axis`, and differs least on the others.
function nearestState(states, position, axis) {
  if (states.index.has(String(position))) return states.index.get(String(position))
  const distance = (other) =>
    other[axis] === position[axis] ? other.filter((at, i) => at !== position[i]).length : Infinity
  const distances = states.positions.map(distance)
  return distances.indexOf(Math.min(...distances))
}

function createControl({ name, label, hint, menu, readings, start }) {
  const input = menu
    ? createElement("select")
    : createElement("input", { type: "range", min: 0, max: readings.length - 1, step: 1 })
  if (menu) input.append(...readings.map((text, stop) => new Option(text, stop)))
  Object.assign(input, { name, value: start })
  input.setAttribute("aria-label", label)
  const row = createElement("label", { title: hint })
  row.append(createElement("span", { textContent: label }), input, ...(menu ? [] : [createElement("b")]))
  return row
}

function describeLimits({ controls, every_combination }, words, position) {
  const visible = controls.filter(({ name }) => !words.hidden.includes(name))
  const immovable = visible
    .filter(({ moves }) => !moves)
    .map(({ label, readings, axis }) => [label, readings[position[axis]]])
    .filter(([, text]) => text)
  const fixed = [...immovable, ...words.fixed].map(([label, text]) => `${label} = ${text}`)
  return [
    !every_combination &&
      "Not every combination is stored, so moving one control may reset another.",
    fixed.length && `Fixed on this page: ${fixed.join("; ")}.`,
  ].filter(Boolean).join(" ")
}

// Splits a message into plain text and <code> elements, as `message` in captions.py does.
function withCodeSpans(message) {
  const parts = message.split(/((?<!\w)'[^']*'|(?<![\w`])`[^`]+`(?![\w`]))/)
  return parts.map((part, index) =>
    index % 2 && part.startsWith("`")
      ? createElement("code", { textContent: part.slice(1, -1) })
      : part,
  )
}

function fitToPhone(Bokeh, doc) {
  const { NoOverlap } = Bokeh.require("models/policies/labeling")
  for (const plot of [...doc.all_models].filter((model) => model.type === "Figure")) {
    plot.title?.setv({ text_font_size: "12px" })
    plot.setv({ frame_align: false }) // otherwise all leave room for one plot's colour bar
    for (const axis of plot.below.filter((model) => model.ticker)) {
      axis.setv({ major_label_policy: new NoOverlap(), major_label_text_font_size: "11px" })
      if ("desired_num_ticks" in axis.ticker) axis.ticker.setv({ desired_num_ticks: 4 })
    }
    for (const legend of plot.above.filter((model) => model.type === "Legend"))
      legend.setv({ nrows: "auto", ncols: 2, label_text_font_size: "11px" })
  }
  for (const grid of [...doc.all_models].filter((model) => model.type === "GridPlot")) {
    const children = [...grid.children].sort((a, b) => a[2] - b[2] || a[1] - b[1])
    const stacked = children.map(([plot], row) => [plot, row, 0, 1, 1])
    grid.setv({ children: stacked, cols: "minmax(0, 1fr)", toolbar_location: null })
  }
}

async function startExplorer(root) {
  const part = (name) => root.querySelector(name)
  const [first] = await readPack(root, "first")
  const Bokeh = await loadLibrary(first.bokeh)
  const doc = Bokeh.require("document").Document.from_json(first.document)
  const el = part(".irregularity-figure")
  const moving = first.controls.filter(({ moves }) => moves)
  const rows = moving.map(createControl)
  let position = []
  for (const { axis, start } of first.controls) position[axis] = start
  let states = null
  let current = 0 // the index of the state that is displayed
  let pendingMove = null
  let words = first.words
  const markSetting =
    first.questions &&
    showQuestions(part(".saved-questions"), first.questions, (setting) => move({ setting }))

  function showTexts() {
    moving.forEach(({ name, axis, readings }, index) => {
      const [, input, readout] = rows[index].children
      const reading = new Map(words.held).get(name) ?? readings[position[axis]]
      rows[index].hidden = words.hidden.includes(name)
      if (pendingMove?.axis !== axis) input.value = position[axis]
      if (readout) input.setAttribute("aria-valuetext", (readout.textContent = reading))
    })
    part(".saved-error").replaceChildren(...withCodeSpans(words.error).filter(Boolean))
    root.classList.toggle("saved-stale", Boolean(words.error))
    if (!words.error) part(".saved-caption").innerHTML = words.caption // escaped by captions.py
    part("pre").textContent = words.code
    part(".saved-fixed").textContent = describeLimits(first, words, position)
    markSetting?.(first.settings.findIndex((setting) => String(setting) === String(position)))
  }

  function show(state) {
    const events = []
    const columns = new Map()
    const collect = (key, value) => {
      if (value?.type === "bytes") columns.set(value.data.id, states.column(value.data.id))
      return value
    }
    for (const [id, attr, indices] of states.table) {
      if (indices[state] === indices[current]) continue
      const value = JSON.parse(states.values[indices[state]], collect)
      if (id) events.push({ kind: "ModelChanged", model: { id }, attr, new: value })
      else words = { ...words, [attr]: value }
    }
    doc.apply_json_patch({ events }, columns)
    current = state
    position = states.positions[state]
    showTexts()
    el.dispatchEvent(new CustomEvent("patched"))
  }

  let statesRequest
  const fetchStates = () =>
    (statesRequest ??= readStates(root).then(
      (loaded) => (states = loaded),
      (error) => {
        statesRequest = null // try again when a control is next used
        part(".saved-error").textContent = `The figure cannot be updated: ${error.message}.`
      },
    ))

  // If a control moves several times while the figure is painted, only the last move is drawn.
  let busy = false
  async function move(target) {
    pendingMove = target // either a control's axis and stop, or a question's setting
    if (busy) return
    busy = true
    try {
      root.setAttribute("aria-busy", !states)
      while (pendingMove && (states || (await fetchStates()))) {
        const { axis, stop, setting } = pendingMove
        pendingMove = null
        show(nearestState(states, first.settings?.[setting] ?? position.with(axis, stop), axis))
        await waitUntilPainted(doc)
      }
    } finally {
      root.removeAttribute("aria-busy")
      busy = false
    }
  }

  moving.forEach(({ axis }, index) => {
    rows[index].oninput = ({ target }) => move({ axis, stop: Number(target.value) })
    for (const touch of ["pointerenter", "focusin"]) rows[index].addEventListener(touch, fetchStates)
  })
  part(".saved-controls").replaceChildren(...rows)
  part(".saved-foot button").onclick = async () =>
    download("figure.svg", new Blob([await figureAsSvg(doc)], { type: "image/svg+xml" }))
  showTexts()
  paintSparingly(Bokeh, doc)
  if (el.clientWidth < NARROW_WIDTH) fitToPhone(Bokeh, doc)
  el.replaceChildren(...[tabStrip(doc)].filter(Boolean))
  await Bokeh.require("embed/standalone").add_document_standalone(doc, el)
  el.bokehDocument = doc
}

async function startPlot(root) {
  const [{ bokeh, item }] = await readPack(root, "first")
  const views = await (await loadLibrary(bokeh)).embed.embed_item(item, root)
  root.bokehDocument = views.roots[0].model.document
}

function startFigure(root) {
  visibilityObserver.unobserve(root)
  const starting = root.matches(".irregularity-saved") ? startExplorer : startPlot
  root.started ??= starting(root).catch((error) => {
    console.error(error)
    root.prepend(`The figure could not be drawn (${error.message}). Reload the page.`)
  })
}

// A figure is drawn when it is about to scroll into view.
const visibilityObserver = new IntersectionObserver(
  (entries) => {
    for (const entry of entries) if (entry.isIntersecting) startFigure(entry.target)
  },
  { rootMargin: "100% 0px" },
)
function observeFigures() {
  const roots = document.querySelectorAll(".irregularity-saved, .irregularity-saved-plot")
  roots.forEach((root) => visibilityObserver.observe(root))
}
if (document.readyState === "loading") addEventListener("DOMContentLoaded", observeFigures)
else observeFigures()
