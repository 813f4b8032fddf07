// Shows a bokeh document that lives in the kernel. See bridge.py for the messages.

// Calls `callback` when the kernel that holds the document is gone.
// Returns a function that stops watching.
function whenKernelEnds(model, callback) {
  const status = model.widget_manager?.kernel?.statusChanged // not every front end has it
  const check = (_, state) => ["restarting", "autorestarting", "dead"].includes(state) && callback()
  status?.connect(check)
  return () => status?.disconnect(check)
}

function showDeadKernelNotice(el) {
  if (el.querySelector(".irregularity-dead")) return
  const notice = document.createElement("div")
  const remedy = document.body.dataset.voila
    ? "Reload this page."
    : "Run this cell again, after the cells above it."
  notice.className = "irregularity-dead"
  notice.setAttribute("role", "alert")
  notice.textContent = `The kernel has stopped or restarted, so the controls do nothing. ${remedy}`
  notice.style.cssText =
    "margin: 4px 2px; padding: 0.5em 0.8em; border-left: 4px solid #e69f00; " +
    "background: #fff4dc; color: #222"
  for (const figure of el.children) figure.style.opacity = 0.35
  el.prepend(notice)
}

// When a plot gains a glyph, bokeh moves its legend behind the canvas until the next layout.
async function restoreLegends(views) {
  for (const view of [...views.all_views()].filter((view) => view.model.type === "Figure")) {
    await whenReady(view)
    view.invalidate_layout()
  }
}

// The buffers arrive concatenated, in a view into the whole message. bokeh needs them separately.
function buffersById(sizes, views) {
  let offset = views?.[0]?.byteOffset
  const next = (size) => (size ? views[0].buffer.slice(offset, (offset += size)) : new ArrayBuffer(0))
  return new Map(sizes.map(([id, size]) => [id, next(size)]))
}

// Draws the kernel's document in `el`, and keeps it up to date. Returns a function to stop.
function connect(model, el, onDrawn, onError) {
  const view = Math.random().toString(36).slice(2)
  const version = model.get("state").bokeh_version
  let doc, views, closed
  let queue = requestBokeh(model, version).then(() => closed || model.send({ kind: "open", view }))

  async function open(message, buffers) {
    const Bokeh = getBokeh(version)
    const { Document, MessageSentEvent } = Bokeh.require("document")
    const { Serializer } = Bokeh.require("core/serialization")
    doc = Document.from_json(JSON.parse(message.json), [], buffersById(message.buffers, buffers))
    paintSparingly(Bokeh, doc)
    doc.on_change((event) => {
      if (!(event instanceof MessageSentEvent)) return
      const references = new Map([...doc.all_models].map((bokehModel) => [bokehModel, bokehModel.ref()]))
      const events = new Serializer({ references, binary: false }).encode([event])
      model.send({ kind: "event", json: JSON.stringify({ events }) })
    })
    const strip = tabStrip(doc)
    strip?.addEventListener("tab-chosen", () =>
      model.send({ kind: "tab", view, tab: tabsOf(doc).indexOf(shownTab(doc)) }),
    )
    el.replaceChildren(...[strip].filter(Boolean))
    views = await Bokeh.require("embed/standalone").add_document_standalone(doc, el)
    el.bokehDocument = doc
    onDrawn()
  }

  async function handle(message, buffers) {
    if (closed) return
    if (message.kind === "document" && message.view === view) await open(message, buffers)
    // A patch sent before the document is already part of it.
    if (message.kind === "patch" && doc) {
      const patch = JSON.parse(message.json)
      doc.apply_json_patch(patch, buffersById(message.buffers, buffers))
      if (patch.events.some((event) => event.attr === "renderers")) await restoreLegends(views)
      el.dispatchEvent(new CustomEvent("patched"))
    }
  }

  function receive(message, buffers) {
    queue = queue.then(() => handle(message, buffers)).catch(onError)
  }

  model.on("msg:custom", receive)
  return () => {
    closed = true
    model.off("msg:custom", receive)
    queue.then(() => doc && discardDocument(getBokeh(version), doc, views))
  }
}

function render({ model, el }) {
  let stopNaming

  function onDrawn() {
    const explorer = el.closest(".irregularity-explorer")
    stopNaming = explorer && keepSlidersNamed(explorer)
    explorer?.dispatchEvent(new CustomEvent("drawn"))
  }

  function onError(error) {
    console.error(error)
    el.prepend(`The figure could not be drawn (${error.message}). Run the cell again.`)
  }

  el.classList.add("irregularity-figure")
  el.textContent = "Drawing… If nothing appears, run this cell again."
  const stopWatching = whenKernelEnds(model, () => showDeadKernelNotice(el))
  const stop = connect(model, el, onDrawn, onError)

  return () => {
    stopWatching()
    stopNaming?.()
    stop()
  }
}

function initialize() {
  rescueLostWidgets()
  acceptTypedValues()
}

export default overChannel({ initialize, render })
