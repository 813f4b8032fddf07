// Buttons that ask the kernel for a file, and hand the answer to the browser.

function render({ model, el }) {
  const view = Math.random().toString(36).slice(2)
  for (const format of ["CSV", "netCDF"]) {
    const button = document.createElement("button")
    button.className = "jupyter-widgets jupyter-button widget-button"
    button.textContent = `Download ${format}`
    button.onclick = () => model.send({ view, format })
    el.append(button)
  }

  function save(message, [content]) {
    if (message.view !== view) return
    const link = document.createElement("a")
    link.href = URL.createObjectURL(new Blob([content]))
    link.download = message.name
    link.click()
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000)
  }

  model.on("msg:custom", save)
  return () => model.off("msg:custom", save)
}

export default { render }
