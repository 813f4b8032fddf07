// Buttons that save the results, which come from the kernel, and the figure, which is here.

const PNG_SCALE = 2 // enough for a slide

function save(name, blob) {
  const link = document.createElement("a")
  link.href = URL.createObjectURL(blob)
  link.download = name
  link.click()
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000)
}

async function rasterised(svg) {
  const image = new Image()
  image.src = `data:image/svg+xml,${encodeURIComponent(svg)}`
  await image.decode()
  const canvas = new OffscreenCanvas(PNG_SCALE * image.width, PNG_SCALE * image.height)
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height)
  return canvas.convertToBlob()
}

function render({ model, el }) {
  const view = Math.random().toString(36).slice(2)
  const svg = () => el.closest(".irregularity-explorer").querySelector(".irregularity-figure").toSvg()
  const actions = {
    "Download CSV": () => model.send({ view, format: "CSV" }),
    "Download netCDF": () => model.send({ view, format: "netCDF" }),
    "Save SVG": () => save("figure.svg", new Blob([svg()], { type: "image/svg+xml" })),
    "Save PNG": async () => save("figure.png", await rasterised(svg())),
  }
  for (const [text, action] of Object.entries(actions)) {
    const button = document.createElement("button")
    button.className = "jupyter-widgets jupyter-button widget-button"
    button.textContent = text
    button.onclick = action
    el.append(button)
  }

  function receive(message, [content]) {
    if (message.view === view) save(message.name, new Blob([content]))
  }

  model.on("msg:custom", receive)
  return () => model.off("msg:custom", receive)
}

export default { render }
