// An explorer's questions, one at a time, in a notebook or a saved page. See questions.py.
// This file has no imports or exports, so that it can be put ahead of the script that uses it.

// Fills `el` with the questions. A button calls `apply` with the index of its setting, which is 0
// for the opening values. Returns a function to call with the index of the setting that is drawn.
function showQuestions(el, questions, apply) {
  const create = (tag, properties, ...children) => {
    const element = Object.assign(document.createElement(tag), properties)
    element.append(...children)
    return element
  }
  const explorer = () => el.closest(".irregularity-explorer, .irregularity-saved")
  const tabs = () => explorer().querySelectorAll("[role=tab]")
  const text = create("p", { ariaLive: "polite", ariaAtomic: "true" })
  const previous = create("button", { ariaLabel: "Previous question", onclick: () => turn(-1) }, "‹")
  const next = create("button", { ariaLabel: "Next question", onclick: () => turn(1) }, "Next ›")
  const reset = create("button", { title: "Return to the opening values", onclick: () => press(0) }, "Reset")
  const actions = create("div", { className: "irregularity-try" })
  let current = 0
  let tryButtons = []
  let pressed = null
  let drawnSetting = 0

  function mark() {
    for (const button of tryButtons)
      button.ariaPressed = String(button === pressed && button.setting === drawnSetting)
  }

  function press(setting, tab, button) {
    pressed = button
    if (tabs()[tab]?.ariaSelected === "false") tabs()[tab].click()
    explorer().querySelector(".irregularity-caption, .saved-caption").ariaLive = "polite"
    apply(setting)
    mark()
    explorer().scrollIntoView({ block: "nearest" })
  }

  function show() {
    const { text: question, buttons, tab } = questions[current]
    const number = questions.length > 1 ? `Predict (${current + 1} of ${questions.length}). ` : "Predict. "
    text.replaceChildren(create("b", {}, number), question)
    tryButtons = buttons.map(({ label, setting }) =>
      create("button", { setting, title: label, onclick: (event) => press(setting, tab, event.target) }, label),
    )
    actions.replaceChildren(...(buttons.length ? [create("b", {}, "Then try"), ...tryButtons] : []), reset)
    previous.ariaDisabled = String(current === 0) // unlike `disabled`, this keeps the focus
    next.ariaDisabled = String(current === questions.length - 1)
    mark()
  }

  // Each question starts from the opening values. Its own tab would give the answer away, unless
  // that is already showing.
  function turn(step) {
    if (!questions[current + step]) return
    current += step
    show()
    const { tab } = questions[current]
    press(0, tabs()[tab]?.ariaSelected === "true" ? tab : 0)
  }

  Object.assign(el, { role: "group", ariaLabel: "Predict, then try" })
  el.classList.add("irregularity-questions")
  const turning = questions.length > 1 ? [previous, next] : []
  el.replaceChildren(create("div", { className: "irregularity-predict" }, text, ...turning), actions)
  show()
  return (setting) => {
    drawnSetting = setting
    mark()
  }
}
