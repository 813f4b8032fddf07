// The tabs of a figure, for any page with its bokeh document. See figure.py.
// This file has no imports or exports: it goes after painting.js, ahead of the script using it.

const tabsOf = (doc) => doc.roots()[0].children
const shownTab = (doc) => tabsOf(doc).find((tab) => tab.visible)

// Returns the tab buttons, or null if there is only one tab. Call it before the first drawing.
function tabStrip(doc) {
  const tabs = tabsOf(doc)
  if (tabs.length < 2) return null
  const strip = Object.assign(document.createElement("div"), { className: "irregularity-tabs" })
  strip.setAttribute("role", "tablist")
  const choose = (chosen) => {
    tabs.forEach((tab, index) => {
      tab.setv({ visible: index === chosen }, { sync: false }) // bokeh paints no hidden plot
      strip.children[index].setAttribute("aria-selected", index === chosen)
    })
    strip.dispatchEvent(new CustomEvent("tab-chosen", { bubbles: true }))
  }
  tabs.forEach((tab, index) => {
    const button = Object.assign(document.createElement("button"), { textContent: tab.tags[0] })
    button.setAttribute("role", "tab")
    button.onclick = () => choose(index)
    strip.append(button)
  })
  choose(0)
  return strip
}
