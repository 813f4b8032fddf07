// ipywidgets gives each output 2 s to find its widget. While a page of many explorers loads, the
// browser is too busy to let them all look, and the rest say "model not found" although their
// widgets have arrived. So an output that follows each explorer or workbench holds an element with
// its id (see rescue.py), and that element draws the widget if ipywidgets has given up.
// This file has no imports or exports, so that it can be put ahead of the script that uses it.

class WidgetRescue extends HTMLElement {
  // JupyterLab attaches a cell again whenever it is scrolled into view.
  connectedCallback() {
    let output = this.closest(".jp-OutputArea-child")
    for (let i = 0; i < Number(this.getAttribute("distance")); i++) output = output?.previousElementSibling
    if (!output) return
    this.output = output
    this.observer = new MutationObserver(() => this.rescue())
    this.observer.observe(output, { childList: true })
    this.rescue()
  }

  disconnectedCallback() {
    this.observer?.disconnect()
  }

  async rescue() {
    const renderer = this.output?.querySelector(".jp-OutputArea-output")
    if (!renderer?.isConnected) return
    // The renderer takes this class when it gives up.
    this.observer.observe(renderer, { attributeFilter: ["class"] })
    if (!renderer.classList.contains("jupyter-widgets")) return
    const id = this.getAttribute("model-id")
    const manager = managerOf(id)
    if (!manager) return
    renderer.classList.remove("jupyter-widgets")
    const { luminoWidget } = await manager.create_view(await manager.get_model(id))
    renderer.replaceChildren()
    luminoWidget.constructor.attach(luminoWidget, renderer)
  }
}

function rescueLostWidgets() {
  const name = "irregularity-rescue"
  if (!customElements.get(name)) customElements.define(name, WidgetRescue)
  for (const element of document.querySelectorAll(name)) element.rescue()
}
