// A small chart in SVG. Colours and line styles are classes in css/charts.css, so themes need no
// redraw. A drawing is gathered as text and put on the page in one operation.

import { Axis } from "./axis.js";
import { followPointer } from "./drag.js";
import { linearScale } from "./scales.js";
import { SPEC } from "./spec.js";
import { asHtml, asSvg, element, format, newId } from "./text.js";

const FIGURE = 0.62; // em: the width of a digit
const USUAL_EM = 12; // px: the size of a tick's label on a page, for which radii are given
const REACH = { mouse: 9, finger: 20 }; // px from a point within which a pointer takes hold of it
const UNIT = linearScale(0, 1);

/** @param {number} value */
const pixel = (value) => Math.round(Math.max(-9999, Math.min(9999, value)) * 10) / 10;

/** The heading of a population's chart. @param {string} name */
export const populationTitle = (name) =>
  `<i>${name}</i> ${SPEC.meanings[name]} <small>${SPEC.units[name]}</small>`;

/** A legend, from each line's classes and label. An entry that is not `shown` keeps its place, so
 * that nothing moves when it comes.
 * @param {(string[] | [style: string, label: string, shown: boolean])[]} entries */
export const legend = (entries) =>
  entries
    .map(([style, label, shown = true]) => {
      const sample = `<path class="hiv-line ${style}" d="M1 5H27"/>`;
      const content = `<svg viewBox="0 0 28 10" aria-hidden="true">${sample}</svg> ${label}`;
      return `<span${shown ? "" : ' class="hiv-absent"'}>${content}</span>`;
    })
    .join("");

/** @type {WeakMap<Element, string>} */
const written = new WeakMap();

/** Set an element's HTML, unless it is already that. @param {Element} node @param {string} html */
export function write(node, html) {
  if (written.get(node) !== html) node.innerHTML = html;
  written.set(node, html);
}

export class Chart {
  /** @param {HTMLElement} parent @param {() => void} onResize */
  constructor(parent, onResize, style = "") {
    this.heading = element("div", { class: "hiv-heading" });
    this.box = element("div", { class: "hiv-plot", role: "img" });
    parent.append(element("div", { class: `hiv-chart ${style}` }, this.heading, this.box));
    this.box.innerHTML = '<svg width="100%" height="100%" aria-hidden="true"><g/><g/><g/></svg>';
    this.layers = this.box.children[0].children;
    this.clipId = newId();
    // In pixels: the box, the size of its small type, and the frame within the axes.
    this.width = 300;
    this.height = 200;
    this.em = USUAL_EM;
    this.left = this.top = this.w = this.h = 0;
    this.x = this.y = UNIT;
    /** @type {Axis[]} */
    this.axes = [];
    this.subject = ""; // what the axes are being held for
    this.backdrop = "";
    /** @type {string[]} SVG that is cut off at the frame */
    this.marks = [];
    /** @type {string[]} SVG that is not */
    this.overlay = [];
    /** @type {number[][]} the points that can be held and dragged, in pixels of the frame */
    this.grips = [];
    new ResizeObserver(([{ contentRect }]) => {
      if (!contentRect.width) return; // hidden, as in print
      this.width = contentRect.width;
      this.height = contentRect.height;
      this.em = Number.parseFloat(getComputedStyle(this.box).fontSize);
      onResize();
    }).observe(this.box);
  }

  /** Let the axes fit the next drawing. */
  release() {
    this.subject = "";
  }

  /**
   * Start a drawing. With no y there is no vertical axis: see `bars`. The axes named in `hold` may
   * be wider than was asked, for as long as the title is the same: `this.x` and `this.y` are drawn.
   * @param {string} title @param {Scale} x @param {Scale} [y] @param {string} [xLabel]
   */
  begin(title, x, y, xLabel, { hold = y ? "y" : "x" } = {}) {
    const held = this.subject === title ? hold : "";
    if (this.subject !== title) {
      write(this.heading, asHtml(title));
      this.box.setAttribute("aria-label", `Chart of ${this.heading.textContent}`);
    }
    this.subject = title;
    [x, y ?? UNIT].forEach((scale, i) => {
      this.axes[i] ??= new Axis(scale);
      this.axes[i].update(scale, held.includes("xy"[i]));
    });
    [this.x, this.y] = this.axes.map((axis) => axis.scale);
    this.marks = [];
    this.overlay = [];
    this.grips = [];
    this.drawAxes(Boolean(y), xLabel);
    return this;
  }

  /** @param {boolean} upright @param {string} [xLabel] */
  drawAxes(upright, xLabel) {
    const { em } = this;
    /** @param {number[]} ticks */
    const widest = (ticks) => FIGURE * em * Math.max(3, ...ticks.map((t) => format(t, 5).length));
    this.top = 0.6 * em;
    this.h = Math.max(em, this.height - this.top - (xLabel ? 2.7 : 1.5) * em);
    const yTicks = upright ? this.y.ticks(Math.max(2.5, this.h / (2 * em))) : [];
    this.left = 0.6 * em + (upright ? widest(yTicks) : 0);
    this.w = Math.max(em, this.width - this.left - em);
    const { w, h } = this;
    const xTicks = this.x.ticks(Math.max(2, w / (widest(this.x.ticks(4)) + 1.5 * em)));
    const [xStyle, yStyle] = this.axes.map(
      (axis) => `hiv-tick${axis.changed ? " hiv-changed" : ""}`,
    );
    let grid = "";
    let labels = xLabel ? this.label(w / 2, h + 2.4 * em, xLabel, "hiv-tick") : "";
    for (const tick of xTicks) {
      grid += `M${this.across(tick)} 0V${h}`;
      labels += this.label(this.across(tick), h + 1.2 * em, format(tick, 5), xStyle);
    }
    for (const tick of yTicks) {
      grid += `M0 ${this.up(tick)}H${w}`;
      labels += this.label(-0.4 * em, this.up(tick) + em / 3, format(tick, 5), `${yStyle} hiv-end`);
    }
    const frame = `<path class="hiv-frame" d="M0 ${upright ? 0 : h}V${h}H${w}"/>`;
    this.backdrop = `${this.extension()}<path class="hiv-grid" d="${grid}"/>${frame}${labels}`;
  }

  /** A tint over whatever the axes have gained since they were fitted. */
  extension() {
    const [x, y] = this.axes.map((axis) => axis.fitted);
    const [whole, fitted] = [
      this.rectangle([this.x.low, this.x.high], [this.y.low, this.y.high]),
      this.rectangle([x.low, x.high], [y.low, y.high]),
    ];
    if (whole === fitted) return "";
    return `<path class="hiv-extension" fill-rule="evenodd" d="${whole}${fitted}"/>`;
  }

  /** @param {number} value */
  across(value) {
    return pixel(this.x.place(value) * this.w);
  }

  /** @param {number} value */
  up(value) {
    return pixel((1 - this.y.place(value)) * this.h);
  }

  /** @param {number} x @param {number} y @param {string} text @param {string} style */
  label(x, y, text, style) {
    return `<text x="${pixel(x)}" y="${pixel(y)}" class="${style}">${asSvg(text, this.em)}</text>`;
  }

  /** @param {number[]} xs @param {number[]} ys */
  rectangle([x0, x1], [y0, y1]) {
    return `M${this.across(x0)} ${this.up(y0)}H${this.across(x1)}V${this.up(y1)}H${this.across(x0)}Z`;
  }

  /** Join points, with a gap at any NaN. A point within a pixel of the last is left out.
   * @param {Numbers} xs @param {Numbers} ys @param {string} style */
  line(xs, ys, style) {
    let path = "";
    let [lastX, lastY] = [NaN, NaN];
    for (let i = 0; i < xs.length; i++) {
      const x = this.across(xs[i]);
      const y = this.up(ys[i]);
      if (Math.abs(x - lastX) < 1 && Math.abs(y - lastY) < 1 && i + 1 < xs.length) continue;
      if (!Number.isNaN(y)) path += `${Number.isNaN(lastY) ? "M" : "L"}${x} ${y}`;
      lastX = x;
      lastY = y;
    }
    this.marks.push(`<path class="hiv-line ${style}" d="${path}"/>`);
  }

  /** A vertical line. @param {number} x */
  rule(x, style = "") {
    const path = `M${this.across(x)} 0V${this.h}`;
    this.marks.push(`<path class="hiv-line hiv-thin ${style}" d="${path}"/>`);
  }

  /** A filled rectangle between two values on each axis.
   * @param {number[]} xs @param {number[]} ys @param {string} style */
  shade(xs, ys, style) {
    this.marks.push(`<path class="hiv-fill ${style}" d="${this.rectangle(xs, ys)}"/>`);
  }

  /** Diagonal lines over an SVG shape. @param {string} shape */
  hatch(shape) {
    let path = "";
    for (let x = -this.h; x < this.w; x += 9) path += `M${x} ${this.h}l${this.h} ${-this.h}`;
    const lines = `<path class="hiv-hatch" clip-path="url(#${this.clipId})" d="${path}"/>`;
    this.marks.push(`<clipPath id="${this.clipId}">${shape}</clipPath>${lines}`);
  }

  /** A dot, held inside the frame. @param {number} x @param {number} y @param {string} style */
  dot(x, y, style, radius = 5) {
    const [cx, cy] = [this.across(x), Math.max(0, Math.min(this.h, this.up(y)))];
    const r = pixel(radius * Math.sqrt(this.em / USUAL_EM));
    this.overlay.push(`<circle class="hiv-dot ${style}" cx="${cx}" cy="${cy}" r="${r}"/>`);
  }

  /** Let a drag take hold of this point, if it is in view. @param {number} x @param {number} y */
  grip(x, y) {
    const down = this.up(y);
    if (0 <= down && down <= this.h) this.grips.push([this.across(x), down]);
  }

  /** A dot that can be held and dragged. @param {number} x @param {number} y @param {string} style */
  handle(x, y, style, radius = 7) {
    this.dot(x, y, style, radius);
    this.grip(x, y);
  }

  /** Words at a position given in fractions of the frame.
   * @param {number} across @param {number} up @param {string} text */
  note(across, up, text, style = "") {
    this.overlay.push(this.label(across * this.w, (1 - up) * this.h + this.em / 3, text, style));
  }

  /** Horizontal bars from zero, each with a label and a figure above it, and a notch at `mark`.
   * @param {{label: string, figure: string, value: number, style: string}[]} rows
   * @param {number} [mark] */
  bars(rows, mark) {
    const { em } = this;
    const pitch = this.h / rows.length;
    rows.forEach(({ label, figure, value, style }, i) => {
      const y = pixel((i + 1) * pitch - 0.35 * em);
      const path = `M${this.across(0)} ${y}H${this.across(value)}`;
      this.marks.push(`<path class="hiv-line hiv-bar ${style}" d="${path}"/>`);
      const notch = mark && `M${this.across(mark)} ${y - 0.4 * em}v${0.8 * em}`;
      if (notch) this.marks.push(`<path class="hiv-line" d="${notch}"/>`);
      this.overlay.push(this.label(2, y - 0.7 * em, label, "hiv-start hiv-halo"));
      this.overlay.push(this.label(this.w + em, y - 0.7 * em, figure, "hiv-end hiv-halo hiv-bold"));
    });
  }

  /** Put the drawing on the page. A layer that has not changed, as axes seldom do, is left alone. */
  end() {
    const { w, h, layers } = this;
    if (this.axes.some((axis) => axis.changed)) {
      this.note(1, 1, "rescaled", "hiv-tick hiv-changed hiv-end hiv-halo");
    }
    const clip = `y="-2" width="${w}" height="${h + 4}" viewBox="0 -2 ${w} ${h + 4}"`;
    const parts = [
      this.backdrop,
      `<svg ${clip}>${this.marks.join("")}</svg>`,
      this.overlay.join(""),
    ];
    parts.forEach((svg, i) => {
      write(layers[i], `<g transform="translate(${this.left} ${this.top})">${svg}</g>`);
    });
  }

  /** The place of the frame's corner in the window, and the scale at which a slide shows it. */
  origin() {
    const { left, top, width } = this.box.getBoundingClientRect();
    const zoom = width / this.width;
    return { x: left + zoom * this.left, y: top + zoom * this.top, zoom };
  }

  /** The nearest point within reach. @param {import("./drag.js").Place} place @param {boolean} finger */
  pointNear(place, finger) {
    const { x, y, zoom } = this.origin();
    const points = this.grips.map(([across, down]) => ({
      x: x + zoom * across,
      y: y + zoom * down,
    }));
    const gaps = points.map((point) => Math.hypot(point.x - place.x, point.y - place.y));
    const least = Math.min(...gaps);
    return least <= (finger ? REACH.finger : REACH.mouse) ? points[gaps.indexOf(least)] : undefined;
  }

  /** Call `moved(x, y)`, in the units of the axes, while the chart is dragged on. If `upright`, a
   * point that is held moves only up and down.
   * @param {(x: number, y: number) => void} moved */
  onDrag(moved, { upright = false } = {}) {
    /** @param {number} fraction */
    const inside = (fraction) => Math.max(0, Math.min(1, fraction));
    /** @type {Parameters<typeof followPointer>[1]} */
    const report = (place, held) => {
      const { x, y, zoom } = this.origin();
      const across = ((upright && held ? held.x : place.x) - x) / zoom / this.w;
      const down = (place.y - y) / zoom / this.h;
      moved(this.x.value(inside(across)), this.y.value(inside(1 - down)));
    };
    this.box.classList.add("hiv-draggable");
    followPointer(this.box, report, { pointNear: this.pointNear.bind(this) });
  }
}
