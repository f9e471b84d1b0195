// The frame that every explorer shares: presets, controls, the sentence, and when to redraw.
//
// An explorer's own module exports `explorer`, an object with
//   compute(values, shell)   the numbers, with no drawing
//   build(figures, shell)    makes its charts, and returns draw(result, values)
//   describe(result, values) the outcome as a sentence
//   python(values)           code that gives the same result

import { Chart, write } from "./chart.js";
import { buildControl } from "./controls.js";
import { differences, isSame, scaleFor, tidy } from "./settings.js";
import { SPEC } from "./spec.js";
import { asHtml, element } from "./text.js";

const SPEAK_AFTER = 500; // ms of rest, so that a screen reader is not flooded during a drag

export class Shell {
  /** `host` has `start` and `solutions`; and may have `values`, `onChange` and `link`. */
  constructor(root, explorer, host) {
    Object.assign(this, { explorer, host, solutions: host.solutions, scales: {}, inputs: [] });
    this.values = { ...host.start };
    this.draws = 0;
    this.figures = element("div", { class: `hiv-figures hiv-${SPEC.kind}` });
    this.sentence = element("p", { class: "hiv-outcome", "aria-hidden": "true" });
    this.spoken = element("p", { class: "hiv-spoken", role: "status" });
    this.message = element("p", { class: "hiv-message", role: "alert" });
    this.copied = element("textarea", { readonly: "", hidden: "", "aria-label": "Copied text" });
    this.actions = element("div", { class: "hiv-buttons" });
    this.presets = SPEC.presets.map(([label, values]) =>
      this.button(label, () => this.jump(values)),
    );
    const title = element("strong", {}, SPEC.title);
    const groups = Object.entries(SPEC.groups).map(([fold, names]) => this.group(fold, names));
    root.append(
      element(
        "div",
        { class: "hiv-live", role: "group", "aria-label": `Explorer: ${SPEC.title}` },
        element("div", { class: "hiv-buttons" }, title, ...this.presets),
        this.figures,
        element("div", { class: "hiv-side" }, ...groups),
        this.sentence,
        this.spoken,
        this.actions,
        this.message,
        this.copied,
      ),
    );
    this.drawFigures = explorer.build(this.figures, this);
    this.action("Reset", () => this.jump(host.start));
    if (host.link) this.action("Copy link", () => this.copy(host.link(this.values)));
    this.action("Copy as Python", () => this.copy(explorer.python(this.values)));
    if (document.fullscreenEnabled) this.offerFullScreen(root);
    this.jump(host.values ?? {});
    root.explorer = this;
  }

  button(label, act) {
    const node = element("button", { type: "button" }, label);
    node.addEventListener("click", act);
    return node;
  }

  action(label, act) {
    return this.actions.appendChild(this.button(label, act));
  }

  /** For a projector: the charts beside the controls, and larger type. */
  offerFullScreen(root) {
    const isFull = () => document.fullscreenElement === root;
    const button = this.action("Full screen", () => {
      const change = isFull() ? document.exitFullscreen() : root.requestFullscreen();
      change.catch(() => this.tell("The browser would not go to full screen."));
    });
    root.addEventListener("fullscreenchange", () => {
      button.textContent = isFull() ? "Leave full screen" : "Full screen";
    });
  }

  chart(style) {
    return new Chart(this.figures, () => this.schedule(), style);
  }

  group(fold, names) {
    const inputs = names.map((name) =>
      buildControl(
        { name, ...SPEC.controls[name] },
        {
          read: () => this.values[name],
          change: (value) => this.set({ [name]: value }),
          scale: () => this.scales[name],
          tell: (text) => this.tell(text),
        },
      ),
    );
    this.inputs.push(...inputs);
    const grid = element("div", { class: "hiv-controls" }, ...inputs.map((input) => input.node));
    return fold ? element("details", {}, element("summary", {}, fold), grid) : grid;
  }

  /** Change some values. However many changes come before the next frame, it is drawn once. */
  set(changes) {
    const changed = differences(changes, this.values);
    this.values = { ...this.values, ...changed };
    for (const [name, control] of Object.entries(SPEC.controls)) {
      if (control.span) this.scales[name] = scaleFor(control, this.values[name], this.scales[name]);
    }
    for (const input of this.inputs) input.show();
    this.tell("");
    this.host.onChange?.(changed);
    this.schedule();
  }

  /** Change some sliders to where a point was dragged. */
  drag(changes) {
    const rounded = ([name, value]) => [name, tidy(value, this.scales[name])];
    this.set(Object.fromEntries(Object.entries(changes).map(rounded)));
  }

  /** Change some values, and give the sliders their usual ranges if they fit. */
  jump(changes) {
    this.scales = {};
    this.set(changes);
  }

  schedule() {
    this.frame ||= requestAnimationFrame(() => this.draw());
  }

  draw() {
    cancelAnimationFrame(this.frame);
    this.frame = 0;
    this.draws++;
    const { explorer, values } = this;
    if (this.computed !== values) this.result = explorer.compute(values, this);
    this.computed = values;
    this.drawFigures(this.result, values);
    write(
      this.sentence,
      asHtml(explorer.describe(this.result, values)).replaceAll(" = ", "&nbsp;=&nbsp;"),
    );
    SPEC.presets.forEach(([, preset], i) => {
      this.presets[i].setAttribute("aria-pressed", isSame(differences(preset, values), {}));
    });
    const speak = () => write(this.spoken, this.sentence.hivHtml);
    clearTimeout(this.speaking);
    if (this.draws === 1) speak();
    else this.speaking = setTimeout(speak, SPEAK_AFTER);
  }

  /** Show a message, as text. */
  tell(text) {
    if (this.message.textContent !== text) this.message.textContent = text;
    this.copied.hidden = true;
  }

  async copy(text) {
    let refused = false;
    try {
      await navigator.clipboard.writeText(text);
    } catch {
      refused = true;
    }
    this.tell(refused ? "The browser would not copy this. Copy it from below." : "Copied.");
    const rows = Math.max(3, text.split("\n").length);
    Object.assign(this.copied, { value: text, rows, hidden: false });
    if (refused) this.copied.select();
  }
}
