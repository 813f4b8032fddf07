// A file chooser. Files go to the kernel in pieces, as Jupyter drops a long message in silence.

const PIECE = 2 ** 21

function render({ model, el }) {
  const input = Object.assign(document.createElement("input"), { type: "file", multiple: true })
  const status = document.createElement("span")
  input.setAttribute("aria-label", "Upload a file")
  el.append(input, status)

  let answered
  model.on("msg:custom", (answer) => answered?.(answer))
  const ask = (message, buffers = []) =>
    new Promise((resolve) => {
      answered = resolve
      model.send(message, undefined, buffers)
    })

  async function upload(files) {
    const listed = files.map(({ name, size }) => ({ name, size }))
    if (!(await ask({ kind: "offer", files: listed })).accepted) return
    for (const [index, file] of files.entries()) {
      for (let start = 0; start < file.size; start += PIECE) {
        status.textContent = ` ${Math.round((100 * start) / file.size)}%`
        const piece = await file.slice(start, start + PIECE).arrayBuffer()
        if (!(await ask({ kind: "piece", index }, [piece])).accepted) return
      }
    }
    await ask({ kind: "done" })
  }

  input.onclick = () => (input.value = "") // so that a corrected file can be chosen again
  input.onchange = async () => {
    input.disabled = true
    try {
      if (input.files.length) await upload([...input.files])
      status.textContent = ""
    } catch (error) {
      status.textContent = ` The upload failed: ${error.message}`
    }
    input.disabled = false
  }
}

export default { render }
