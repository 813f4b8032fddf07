// Exports a figure as SVG from a saved page, which has no kernel to draw it with matplotlib.
// This file has no imports or exports: it goes after tabs.js, ahead of saved_page.js.

const CREDIT_FONT_SIZE = 11

function withCredit(svg, credit) {
  if (!credit) return svg
  const root = new DOMParser().parseFromString(svg, "image/svg+xml").documentElement
  const [width, height] = ["width", "height"].map((dimension) => parseFloat(root.getAttribute(dimension)))
  const lineLength = Math.floor((width - 16) / (0.56 * CREDIT_FONT_SIZE))
  const lines = credit.match(new RegExp(`\\S.{0,${lineLength - 1}}(?=\\s|$)|\\S+`, "g"))
  const extra = (lines.length + 0.5) * 1.3 * CREDIT_FONT_SIZE
  const add = (tag, attributes) => {
    const part = root.appendChild(root.ownerDocument.createElementNS(root.namespaceURI, tag))
    for (const [name, value] of Object.entries(attributes)) part.setAttribute(name, value)
    return part
  }
  root.setAttribute("height", Math.ceil(height + extra))
  root.removeAttribute("viewBox")
  add("rect", { y: height, width, height: Math.ceil(extra), fill: "white" })
  lines.forEach((line, row) => {
    const y = height + (row + 1) * 1.3 * CREDIT_FONT_SIZE
    const style = { "font-family": "sans-serif", "font-size": CREDIT_FONT_SIZE, fill: "#555" }
    add("text", { x: 8, y, ...style }).textContent = line
  })
  return new XMLSerializer().serializeToString(root)
}

// Returns the visible tab as SVG. The data's credit is added, and the glyphs that
// only mark the controls' values are left out.
async function figureAsSvg(doc) {
  const cursors = [...doc.all_models].filter((model) => model.tags.includes("cursor") && model.visible)
  const show = async (visible) => {
    for (const cursor of cursors) cursor.setv({ visible }, { sync: false })
    if (cursors.length) await waitUntilPainted(doc)
  }
  await show(false)
  try {
    const view = doc.views_manager.find_one(shownTab(doc))
    return withCredit(view.export("svg").ctx.get_serialized_svg(true), doc.roots()[0].tags[0])
  } finally {
    await show(true)
  }
}
