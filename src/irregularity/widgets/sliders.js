// Adds what ipywidgets' sliders lack: names for screen readers, and a readout to type into.
// This file has no imports or exports, so that it can be put ahead of the script that uses it.

function nameSliders(root) {
  for (const slider of root.querySelectorAll(".widget-slider")) {
    const name = slider.querySelector(".widget-label")?.textContent
    const handles = slider.querySelectorAll(".noUi-handle")
    const reading = slider.querySelector(".widget-readout")?.textContent
    handles.forEach((handle, end) => {
      handle.setAttribute("aria-label", handles.length > 1 ? `${name}, ${["start", "end"][end]}` : name)
      // A selection slider reports the index of its value, which is useless to a screen reader.
      if (reading && handles.length === 1) handle.setAttribute("aria-valuetext", reading)
    })
  }
  for (const player of root.querySelectorAll(".widget-play"))
    player.querySelectorAll("button").forEach((button, index) => {
      button.setAttribute("aria-label", ["Play or pause", "Stop", "Repeat"][index])
    })
}

// Names the sliders again whenever they are redrawn. Returns a function that stops this.
function keepSlidersNamed(root) {
  const observer = new MutationObserver(() => nameSliders(root))
  for (const group of root.querySelectorAll(".irregularity-controls"))
    observer.observe(group, { childList: true, subtree: true })
  nameSliders(root)
  return () => observer.disconnect()
}

// Reads "1,000" as a thousand and "0,25" as a quarter. Returns NaN for anything but a number.
function parseNumber(text) {
  const compact = text.replace(/\s/g, "").replace("−", "-")
  const hasThousands = /^-?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/.test(compact)
  const decimal = hasThousands ? compact.replaceAll(",", "") : compact.replace(",", ".")
  return decimal ? Number(decimal) : NaN
}

// Returns the position of the slider's value that is nearest to the text, or null if none is.
function nearestPosition(model, text) {
  const labels = model.get("_options_labels")
  if (!labels) {
    // A slider with decimals has no thousands to group, so "3,835" has a decimal comma.
    const typed = parseNumber(model.get("step") < 1 ? text.replace(",", ".") : text)
    return Number.isFinite(typed) ? typed : null
  }
  const typed = parseNumber(text)
  if (!Number.isFinite(typed)) return null
  const distances = labels.map((label) => Math.abs(parseNumber(label) - typed))
  return distances.indexOf(Math.min(...distances))
}

// The slider itself keeps the value within its ends and on a step, and rewrites the readout.
async function applyTypedValue(readout) {
  const text = readout.textContent
  readout.textContent = "" // ipywidgets' own handler would read "0,3" as 0
  const slider = readout.closest(".widget-slider")
  const id = slider.className.match(/irregularity-model-(\w+)/)[1]
  const track = slider.querySelector(".noUi-target").noUiSlider
  track.set(nearestPosition(await managerOf(id).get_model(id), text) ?? track.get())
}

// Listens once for all our sliders in the page, wherever and whenever they are attached.
function acceptTypedValues() {
  if (window.irregularityReadouts) return
  const edited = (window.irregularityReadouts = new WeakSet())
  const isReadout = (target) => target.matches?.("[class*=irregularity-model-] > .widget-readout")
  const finish = (readout) => edited.delete(readout) && applyTypedValue(readout).catch(console.warn)
  const listen = (type, callback) =>
    document.addEventListener(type, (event) => isReadout(event.target) && callback(event), true)
  listen("input", (event) => edited.add(event.target))
  listen("blur", (event) => finish(event.target))
  listen("keydown", (event) => {
    if (event.key !== "Enter") return
    event.preventDefault()
    finish(event.target)
  })
}
