// Buttons that save a study. The kernel writes the files.

const LABELS = { all: "Download all", table: "Download the table", recipe: "Save the recipe" }

function render({ model, el }) {
  const view = Math.random().toString(36).slice(2)
  const buttons = Object.entries(LABELS).map(([kind, textContent]) => {
    const className = "jupyter-widgets jupyter-button widget-button"
    const button = Object.assign(document.createElement("button"), { className, textContent, name: kind })
    button.style.width = "auto"
    button.onclick = () => model.send({ view, kind })
    return button
  })
  el.append(...buttons)

  const enable = () => {
    const { ready } = model.get("state")
    for (const button of buttons) button.disabled = button.name != "recipe" && !ready
  }
  const receive = (message, [content]) => {
    if (message.view !== view) return
    const href = URL.createObjectURL(new Blob([content]))
    Object.assign(document.createElement("a"), { href, download: message.name }).click()
    setTimeout(() => URL.revokeObjectURL(href), 60_000)
  }
  enable()
  model.on("change:state", enable)
  model.on("msg:custom", receive)
  return () => {
    model.off("change:state", enable)
    model.off("msg:custom", receive)
  }
}

export default overChannel({ initialize: acceptTypedValues, render }) // for the study's form
