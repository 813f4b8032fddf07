// The menu of downloads. The kernel writes every file.

const FIGURE_FORMATS = {
  PDF: "The current view, 180 mm wide",
  SVG: "The current view, with text that can be edited",
  PNG: "The current view, at 300 dots per inch",
  HTML: "One page in which the main controls work, with no Python and no network",
}
const RESULT_FORMATS = { CSV: "A table for a spreadsheet", netCDF: "An array with its labels and units" }
const ARROW_STEPS = { ArrowDown: 1, ArrowRight: 1, ArrowUp: -1, ArrowLeft: -1 }

const create = (tag, properties) => Object.assign(document.createElement(tag), properties)
const createButton = (properties) =>
  create("button", { className: "jupyter-widgets jupyter-button widget-button", ...properties })

function render({ model, el }) {
  const view = Math.random().toString(36).slice(2)
  const toggle = createButton({ textContent: "Download", onclick: () => setOpen(menu.hidden) })
  const menu = create("div", { className: "irregularity-download-menu" })
  let pendingCount = 0

  function createRow(title, formats, result) {
    const buttons = Object.entries(formats).map(([format, hint]) => {
      const button = createButton({ textContent: format, title: hint, onclick: () => request(format, result) })
      button.setAttribute("aria-label", `${title}, as ${format}`)
      return button
    })
    const row = create("div")
    row.append(create("span", { textContent: title }), ...buttons)
    return row
  }

  function setOpen(isOpen) {
    toggle.setAttribute("aria-expanded", isOpen)
    menu.hidden = !isOpen
    if (!isOpen) return
    const results = model.get("state").titles.map(([name, title]) => createRow(title, RESULT_FORMATS, name))
    menu.replaceChildren(createRow("The figure", FIGURE_FORMATS), ...results)
    toggle.focus() // Safari does not focus a button that is clicked
  }

  function close() {
    toggle.focus()
    setOpen(false)
  }

  function request(format, result) {
    close()
    pendingCount += 1
    toggle.textContent = "Saving…"
    model.send({ view, format, result })
  }

  function onKey(event) {
    if (event.key === "Escape" && !menu.hidden) close()
    else if (event.key in ARROW_STEPS) {
      if (menu.hidden) setOpen(true)
      const buttons = [toggle, ...menu.querySelectorAll("button")]
      buttons.at((buttons.indexOf(event.target) + ARROW_STEPS[event.key]) % buttons.length).focus()
    } else return
    event.preventDefault()
  }

  function receive(message, [content]) {
    if (message.view !== view) return
    if (message.kind === "progress") toggle.textContent = `Saving… ${Math.round(100 * message.done)}%`
    if (message.kind === "finished") toggle.textContent = --pendingCount ? "Saving…" : "Download"
    if (message.name) download(message.name, new Blob([content]))
  }

  el.classList.add("irregularity-downloads")
  el.dataset.lmSuppressShortcuts = true // or JupyterLab takes Enter and the arrow keys
  el.append(toggle, menu)
  el.addEventListener("keydown", onKey)
  el.addEventListener("mousedown", (event) => event.preventDefault()) // keeps the focus here
  el.addEventListener("focusout", (event) => el.contains(event.relatedTarget) || setOpen(false))
  setOpen(false)
  model.on("msg:custom", receive)
  return () => model.off("msg:custom", receive)
}

export default overChannel({ render })
