// The browser's half of script_widget.py.
// This file has no imports or exports, so that it can be put ahead of the script that uses it.

// Each notebook in the page has a widget manager, and each widget has its own copy of this script.
const widgetManagers = (window.irregularityManagers ??= new Set())

function managerOf(modelId) {
  return [...widgetManagers].find((manager) => manager.has_model(modelId))
}

// Wraps anywidget's hooks, so that each receives the widget's channel as its `model`.
function overChannel(hooks) {
  const wrap = (hook) => async ({ model, el }) => {
    for (const manager of widgetManagers) if (manager.isDisposed) widgetManagers.delete(manager)
    widgetManagers.add(model.widget_manager)
    const channel = await model.widget_manager.get_model(model.get("_channel_id"))
    return hook({ model: channel, el })
  }
  return Object.fromEntries(Object.entries(hooks).map(([name, hook]) => [name, wrap(hook)]))
}
