// Returns each line of text that BokehJS shows in an element that has a `bokehDocument`, with the
// box of its ink, and the boxes that it must stay within. A box is [left, top, right, bottom].
async (container) => {
  const views = () => [...container.bokehDocument.views_manager.all_views()]
  const boxOf = (element) => {
    const { left, top, right, bottom } = element.getBoundingClientRect()
    return [left, top, right, bottom]
  }
  const texts = []

  function recordCanvas(plot, limits) {
    const contexts = [plot.canvas_view.primary.ctx, plot.canvas_view.overlays.ctx]
    const restorers = contexts.map((context) => {
      const canvas = boxOf(context.canvas)
      const scale = (canvas[2] - canvas[0]) / context.canvas.width
      const onPage = (left, top, right, bottom) => {
        const matrix = context.getTransform()
        const corners = [left, right].flatMap((x) =>
          [top, bottom].map((y) => matrix.transformPoint({ x, y })),
        )
        const xs = corners.map(({ x }) => canvas[0] + scale * x)
        const ys = corners.map(({ y }) => canvas[1] + scale * y)
        return [Math.min(...xs), Math.min(...ys), Math.max(...xs), Math.max(...ys)]
      }
      const saved = []
      let rectangle, frame
      const listeners = {
        save: () => saved.push(frame),
        restore: () => (frame = saved.pop()),
        rect: (x, y, width, height) => (rectangle = onPage(x, y, x + width, y + height)),
        clip: () => (frame = rectangle), // bokeh clips only to rectangles
        fillText: (text, x, y) => {
          const ink = context.measureText(text)
          const box = onPage(
            x - ink.actualBoundingBoxLeft,
            y - ink.actualBoundingBoxAscent,
            x + ink.actualBoundingBoxRight,
            y + ink.actualBoundingBoxDescent,
          )
          texts.push({ text, box, limits: { ...(frame && { frame }), canvas, ...limits } })
        },
      }
      for (const [name, listener] of Object.entries(listeners)) {
        context[name] = (...args) => {
          listener(...args)
          return CanvasRenderingContext2D.prototype[name].apply(context, args)
        }
      }
      return () => Object.keys(listeners).forEach((name) => delete context[name])
    })
    plot.invalidate_painters()
    plot._actual_paint()
    restorers.forEach((restore) => restore())
  }

  const ruler = document.createElement("canvas").getContext("2d")

  function recordElement(element, limits) {
    const style = getComputedStyle(element)
    if (style.display == "none" || element.matches(".bk-Tooltip")) return
    if (style.overflow != "visible") {
      const [own, outer] = [boxOf(element), limits.element ?? boxOf(element)]
      const shared = own.map((side, index) => (index < 2 ? Math.max : Math.min)(side, outer[index]))
      limits = { ...limits, element: shared }
    }
    for (const node of (element.shadowRoot ?? element).childNodes) {
      if (node instanceof Element) recordElement(node, limits)
      if (node instanceof Text && style.visibility == "visible") {
        const range = document.createRange()
        range.selectNode(node)
        ruler.font = `${style.fontWeight} ${style.fontSize} ${style.fontFamily}`
        const ink = ruler.measureText(node.data)
        for (const { left, top, right } of range.getClientRects()) {
          const baseline = top + ink.fontBoundingBoxAscent
          const [above, below] = [ink.actualBoundingBoxAscent, ink.actualBoundingBoxDescent]
          texts.push({ text: node.data, box: [left, baseline - above, right, baseline + below], limits })
        }
      }
    }
  }

  // A legend's size reaches bokeh through a resize observer, so one layout may lead to another.
  const plots = () => views().filter((view) => view.canvas_view && view.frame && view.el.offsetWidth)
  const layout = () => JSON.stringify(plots().map((plot) => [boxOf(plot.el), plot.frame.bbox.args]))
  for (let before; before != layout(); ) {
    before = layout()
    await new Promise((done) => requestAnimationFrame(() => setTimeout(done)))
    const limit = new Promise((resolve) => setTimeout(resolve, 10000)) // see whenReady in shared.js
    await Promise.race([Promise.all(views().map((view) => view.ready)), limit])
  }
  for (const plot of plots()) {
    const limits = { container: boxOf(container) }
    recordCanvas(plot, limits)
    recordElement(plot.el, { canvas: boxOf(plot.el), ...limits })
  }
  return JSON.stringify(texts.filter(({ text }) => text.trim()))
}
