// A file chooser. Files go to the kernel in chunks, as Jupyter silently drops long messages.

const CHUNK_BYTES = 2 ** 21

function render({ model, el }) {
  const input = Object.assign(document.createElement("input"), { type: "file", hidden: true })
  const [button, status] = ["button", "span"].map((tag) => document.createElement(tag))
  const { label, single } = model.get("state")
  input.multiple = !single
  input.setAttribute("aria-label", label)
  button.className = "jupyter-widgets jupyter-button widget-button"
  button.style.width = "auto"
  button.textContent = `${label}…`
  button.onclick = () => input.click()
  el.style.cssText += "overflow: hidden; white-space: nowrap; text-overflow: ellipsis"
  el.append(input, button, status)

  let resolveReply
  const receive = (answer) => resolveReply?.(answer)
  model.on("msg:custom", receive)
  const request = (message, buffers = []) =>
    new Promise((resolve) => {
      resolveReply = resolve
      model.send(message, undefined, buffers)
    })

  async function upload(files) {
    const listed = files.map(({ name, size }) => ({ name, size }))
    if (!(await request({ kind: "offer", files: listed })).accepted) return
    const total = files.reduce((sum, file) => sum + file.size, 0)
    let sent = 0
    for (const [index, file] of files.entries()) {
      for (let start = 0; start < file.size; start += CHUNK_BYTES) {
        status.textContent = ` ${Math.round((100 * sent) / total)}%`
        const piece = await file.slice(start, start + CHUNK_BYTES).arrayBuffer()
        if (!(await request({ kind: "piece", index }, [piece])).accepted) return
        sent += piece.byteLength
      }
    }
    return (await request({ kind: "done" })).accepted
  }

  input.onclick = () => (input.value = "") // so that a corrected file can be chosen again
  input.onchange = async () => {
    button.disabled = true
    try {
      const files = [...input.files]
      const description = files.length > 1 ? `${files.length} files` : files[0]?.name
      status.textContent = files.length && (await upload(files)) ? ` ${description}` : ""
    } catch (error) {
      status.textContent = ` The upload failed: ${error.message}`
    }
    button.disabled = false
  }
  return () => model.off("msg:custom", receive)
}

// An empty workbench has no figure, so this is the only script that can rescue it.
export default overChannel({ initialize: rescueLostWidgets, render })
