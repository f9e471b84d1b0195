// The frame that every explorer shares: presets, controls, the sentence, and when to redraw.
// What an explorer's own module must give it is `Explorer`, in types.d.ts.

import { Chart, write } from "./chart.js";
import { buildControl } from "./controls.js";
import { Notice } from "./notice.js";
import { differences, isSame, scaleFor, snapped, tidy } from "./settings.js";
import { SPEC } from "./spec.js";
import { asHtml, element } from "./text.js";

const SPEAK_AFTER = 500; // ms of rest, so that a screen reader is not flooded during a drag
const MARK_FOR = 2500; // ms of rest for which a rescaled axis stays marked: time to look up
const FAILED = "These settings could not be computed, so the charts are out of date. Press Reset.";

export class Shell {
  /** @param {HTMLElement} root @param {Explorer} explorer @param {Host} host */
  constructor(root, explorer, host) {
    this.explorer = explorer;
    this.host = host;
    this.solutions = host.solutions;
    this.values = { ...host.start, ...host.values };
    /** @type {Record<string, Scale>} the range that each slider shows */
    this.scales = {};
    /** @type {{node: HTMLElement, show(): void}[]} */
    this.inputs = [];
    /** @type {Chart[]} */
    this.charts = [];
    /** @type {any} what `compute` last returned */
    this.result = undefined;
    /** @type {Values | undefined} the values that it was given */
    this.computed = undefined;
    this.draws = this.frame = this.speaking = this.marking = 0;

    this.grid = element("div", { class: "hiv-charts" });
    this.figures = element("div", { class: `hiv-figures hiv-${SPEC.kind}` }, this.grid);
    this.sentence = element("p", { class: "hiv-outcome", "aria-hidden": "true" });
    this.spoken = element("p", { class: "hiv-spoken", role: "status" });
    this.notice = new Notice();
    this.actions = element("div", { class: "hiv-buttons hiv-actions" });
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
        this.notice.node,
      ),
    );
    root.addEventListener("keydown", ({ key }) => {
      if (key === "Escape") this.notice.dismiss();
    });
    this.drawFigures = explorer.build(this.figures, this);
    this.action("Reset", () => this.jump(host.start));
    this.fitButton = this.action("Fit axes", () => this.fit());
    this.fitButton.hidden = Boolean(explorer.fixedAxes);
    const { link } = host;
    if (link) this.action("Copy link", () => this.notice.copy(link()));
    this.action("Copy as Python", () => {
      this.draw();
      this.notice.copy(explorer.python(this.values, this.result));
    });
    root.classList.toggle("hiv-projector", Boolean(host.alone));
    if (document.fullscreenEnabled) this.offerFullScreen(root);
    this.jump({});
    Object.assign(root, { explorer: this });
  }

  /** @param {string} label @param {() => void} act */
  button(label, act) {
    const node = element("button", { type: "button" }, label);
    node.addEventListener("click", act);
    return node;
  }

  /** Add a button beside Reset. @param {string} label @param {() => void} act */
  action(label, act) {
    return this.actions.appendChild(this.button(label, act));
  }

  /** @param {HTMLElement} root */
  offerFullScreen(root) {
    const isFull = () => document.fullscreenElement === root;
    const button = this.action("Full screen", () => {
      const change = isFull() ? document.exitFullscreen() : root.requestFullscreen();
      change.catch(() => this.tell("The browser would not go to full screen."));
    });
    root.addEventListener("fullscreenchange", () => {
      button.textContent = isFull() ? "Leave full screen" : "Full screen";
      root.classList.toggle("hiv-projector", isFull() || Boolean(this.host.alone));
    });
  }

  /** Add a chart to the grid. */
  chart(style = "") {
    const chart = new Chart(this.grid, () => this.schedule(), style);
    this.charts.push(chart);
    return chart;
  }

  /** @param {string} fold @param {string[]} names */
  group(fold, names) {
    const inputs = names.map((name) =>
      buildControl(SPEC.controls[name], {
        name,
        read: () => this.values[name],
        change: (value) => this.set({ [name]: value }),
        scale: () => this.scales[name],
        tell: (text) => this.tell(text),
      }),
    );
    this.inputs.push(...inputs);
    const grid = element("div", { class: "hiv-controls" }, ...inputs.map((input) => input.node));
    return fold ? element("details", {}, element("summary", {}, fold), grid) : grid;
  }

  /** Change some values. However many changes come before the next frame, it is drawn once.
   * @param {Values} changes */
  set(changes) {
    const exact = Object.entries(changes).map(([name, x]) => [
      name,
      snapped(SPEC.controls[name], x),
    ]);
    const changed = differences(Object.fromEntries(exact), this.values);
    this.values = { ...this.values, ...changed };
    for (const [name, control] of Object.entries(SPEC.controls)) {
      if (control.span) this.scales[name] = scaleFor(control, this.values[name], this.scales[name]);
    }
    this.showValues();
    this.tell("");
    this.host.onChange?.(changed);
    this.schedule();
  }

  /** Make every input show the value that is computed with. */
  showValues() {
    for (const input of this.inputs) input.show();
  }

  /** Change some sliders to where a point was dragged. @param {Record<string, number>} changes */
  drag(changes) {
    const rounded = Object.entries(changes).map(([name, x]) => [name, tidy(x, this.scales[name])]);
    this.set(Object.fromEntries(rounded));
  }

  /** Start afresh from some values: the sliders take their usual ranges, and the axes fit.
   * @param {Values} changes */
  jump(changes) {
    this.scales = {};
    this.set(changes);
    this.fit();
  }

  /** Fit the axes to the curves, and hold them there. */
  fit() {
    for (const chart of this.charts) chart.release();
    this.schedule();
  }

  schedule() {
    this.frame ||= requestAnimationFrame(() => this.draw());
  }

  draw() {
    cancelAnimationFrame(this.frame);
    this.frame = 0;
    this.draws++;
    const { explorer, values } = this;
    try {
      if (this.computed !== values) this.result = explorer.compute(values, this);
      this.computed = values;
      this.drawFigures(this.result, values);
      this.say(explorer.describe(this.result, values));
    } catch (fault) {
      this.say(FAILED); // the last verdict must not pass for this one
      throw fault;
    }
    this.watchAxes();
    SPEC.presets.forEach(([, preset], i) => {
      this.presets[i].setAttribute("aria-pressed", `${isSame(differences(preset, values), {})}`);
    });
  }

  /** Offer to fit any axis that is held, and in time take the mark off any that has changed. */
  watchAxes() {
    const axes = this.charts.flatMap((chart) => chart.axes);
    this.fitButton.setAttribute("aria-disabled", `${!axes.some((axis) => axis.loose)}`);
    clearTimeout(this.marking);
    if (!axes.some((axis) => axis.changed)) return;
    this.marking = setTimeout(() => {
      for (const axis of axes) axis.changed = false;
      this.schedule();
    }, MARK_FOR);
  }

  /** @param {string} outcome */
  say(outcome) {
    const html = asHtml(outcome).replaceAll(" = ", "&nbsp;=&nbsp;");
    write(this.sentence, html);
    clearTimeout(this.speaking);
    if (this.draws === 1) write(this.spoken, html);
    else this.speaking = setTimeout(() => write(this.spoken, html), SPEAK_AFTER);
  }

  /** Show a message, as text. @param {string} text */
  tell(text) {
    this.notice.show(text);
  }
}
