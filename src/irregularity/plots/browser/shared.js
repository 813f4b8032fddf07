// Functions that every page with our figures needs: notebooks, saved pages and the site.
// This file has no imports or exports, so that it can be put ahead of the script that uses it.

// Python's 3.10.0.dev1 is 3.10.0-dev.1 in JavaScript.
const normaliseVersion = (version) => version.split("+")[0].match(/\d+|[a-z]+/g)?.join(".")

// Returns BokehJS, or undefined. If the page lacks it, the bytes in `source` are run first.
function getBokeh(version, source) {
  const loaded = () =>
    Object.entries(window.Bokeh ?? {}).find(([name]) => normaliseVersion(name) === normaliseVersion(version))?.[1]
  if (!loaded() && source) {
    const script = document.createElement("script")
    script.textContent = new TextDecoder().decode(source)
    document.head.append(script)
    script.remove()
  }
  return loaded()
}

// Returns BokehJS, asking a widget's kernel for it only if no other widget is doing so.
async function requestBokeh(model, version) {
  const TIMEOUT = 20_000 // ms, after which the widget that asked is assumed to be gone
  while (!getBokeh(version)) {
    window.irregularityLibrary ??= new Promise((resolve) => {
      const finish = () => {
        clearTimeout(timer)
        model.off("msg:custom", onMessage)
        window.irregularityLibrary = null
        resolve()
      }
      const onMessage = (message, buffers) => {
        if (message.kind !== "library") return
        getBokeh(version, buffers[0])
        finish()
      }
      const timer = setTimeout(finish, TIMEOUT)
      model.on("msg:custom", onMessage)
      model.send({ kind: "library" })
    })
    await window.irregularityLibrary
  }
  return getBokeh(version)
}

// Removes a document from the page, and frees it.
function discardDocument(Bokeh, doc, views) {
  views?.clear()
  doc.clear()
  const { documents } = Bokeh.require("document")
  documents.splice(documents.indexOf(doc), 1)
}

// A plot's promise `ready` sometimes never settles, although the plot has been painted. Waiting for
// it without a limit would hold back every later update.
const READY_MILLISECONDS = 2000
const whenReady = (view) =>
  Promise.race([view.ready, new Promise((resolve) => setTimeout(resolve, READY_MILLISECONDS))])

// Waits until bokeh has laid out and painted every change so far.
async function waitUntilPainted(doc) {
  await new Promise((resolve) => setTimeout(resolve))
  await Promise.all([...doc.views_manager.all_views()].map(whenReady))
}

function download(name, blob) {
  const link = document.createElement("a")
  link.href = URL.createObjectURL(blob)
  link.download = name
  link.click()
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000)
}
