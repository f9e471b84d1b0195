// An explorer as a Jupyter widget: each control is kept equal to the Python trait of its name.

import { Shell } from "./shell.js";
import { SPEC } from "./spec.js";
import { element } from "./text.js";

/** @param {Explorer} explorer @param {{model: any, el: HTMLElement}} view  from anywidget */
export function start(explorer, { model, el }) {
  const names = Object.keys(SPEC.controls);
  const traits = () => Object.fromEntries(names.map((name) => [name, model.get(name)]));
  let sending = false;

  /** @param {Values} changes */
  function send(changes) {
    if (!Object.keys(changes).length) return;
    sending = true;
    for (const [name, value] of Object.entries(changes)) model.set(name, value);
    sending = false;
    model.save_changes();
  }

  const root = el.appendChild(element("div", { class: "hiv-explorer" }));
  // Keys pressed in a control are not the notebook's shortcuts. JupyterLab binds the arrows to
  // whatever has the focus, so the mark must be on that element itself.
  root.addEventListener("focusin", ({ target }) => {
    if (target instanceof Element) target.setAttribute("data-lm-suppress-shortcuts", "true");
  });
  const shell = new Shell(root, explorer, {
    start: model.get("_start"),
    solutions: model.get("_solutions"),
    values: traits(),
    onChange: send,
  });
  const receive = () => sending || shell.set(traits());
  for (const name of names) model.on(`change:${name}`, receive);
  return () => {
    for (const name of names) model.off(`change:${name}`, receive);
  };
}
