// A small chart in SVG. Colours and line styles are classes in explorer.css, so themes need no
// redraw. A drawing is gathered as text and put on the page in one operation.

import { SPEC } from "./spec.js";
import { asHtml, asSvg, element, format, newId } from "./text.js";

const pixel = (value) => Math.round(Math.max(-9999, Math.min(9999, value)) * 10) / 10;

/** The heading of a population's chart. */
export const populationTitle = (name) =>
  `<i>${name}</i> ${SPEC.meanings[name]} <small>${SPEC.units[name]}</small>`;

/** A legend, from pairs of a line's classes and its label. */
export const legend = (entries) =>
  entries
    .map(([style, label]) => {
      const sample = `<path class="hiv-line ${style}" d="M1 5H27"/>`;
      return `<span><svg width="28" height="10" aria-hidden="true">${sample}</svg> ${label}</span>`;
    })
    .join("");

/** Set an element's HTML, unless it is already that. */
export function write(node, html) {
  if (node.hivHtml !== html) node.innerHTML = html;
  node.hivHtml = html;
}

export class Chart {
  constructor(parent, onResize, style = "") {
    this.heading = element("div", { class: "hiv-heading" });
    this.box = element("div", { class: "hiv-plot", role: "img" });
    parent.append(element("div", { class: `hiv-chart ${style}` }, this.heading, this.box));
    this.box.innerHTML = '<svg width="100%" height="100%" aria-hidden="true"><g/><g/><g/></svg>';
    this.layers = this.box.firstChild.children;
    [this.width, this.height] = [300, 200];
    new ResizeObserver(([{ contentRect }]) => {
      if (contentRect.width < 80) return; // hidden, as in print
      [this.width, this.height] = [contentRect.width, contentRect.height];
      onResize();
    }).observe(this.box);
  }

  /** Start a drawing on scales x and y. With no y there is no vertical axis: see `bars`. */
  begin(title, x, y, xLabel) {
    if (this.title !== title) {
      this.heading.innerHTML = asHtml(title);
      this.box.setAttribute("aria-label", `Chart of ${this.heading.textContent}`);
    }
    const top = 8;
    const h = this.height - top - (xLabel ? 36 : 20);
    const yTicks = y ? y.ticks(Math.max(3, h / 28)) : [];
    const widest = Math.max(4, ...yTicks.map((tick) => format(tick, 5).length));
    const left = y ? 7 + 7 * widest : 8;
    const w = this.width - left - 12;
    Object.assign(this, { title, x, y, left, top, w, h, marks: [], overlay: [], axes: [] });
    let grid = "";
    for (const tick of x.ticks(y ? Math.max(3, w / 52) : Math.max(2, w / 70))) {
      grid += `M${this.across(tick)} 0V${h}`;
      this.axes.push(this.label(this.across(tick), h + 15, format(tick, 5), "hiv-tick"));
    }
    for (const tick of yTicks) {
      grid += `M0 ${this.up(tick)}H${w}`;
      this.axes.push(this.label(-5, this.up(tick) + 4, format(tick, 5), "hiv-tick hiv-end"));
    }
    this.axes.push(`<path class="hiv-grid" d="${grid}"/>`);
    if (xLabel) this.axes.push(this.label(w / 2, h + 31, xLabel, "hiv-tick"));
    return this;
  }

  across(value) {
    return pixel(this.x.place(value) * this.w);
  }

  up(value) {
    return pixel((1 - this.y.place(value)) * this.h);
  }

  label(x, y, text, style) {
    return `<text x="${pixel(x)}" y="${pixel(y)}" class="${style}">${asSvg(text)}</text>`;
  }

  /** Join points, with a gap at any NaN. A point within a pixel of the last is left out. */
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

  /** A vertical line at x. */
  rule(x, style = "") {
    this.marks.push(
      `<path class="hiv-line hiv-thin ${style}" d="M${this.across(x)} 0V${this.h}"/>`,
    );
  }

  /** A filled rectangle between two values on each axis. */
  shade([x0, x1], [y0, y1], style) {
    const path = `M${this.across(x0)} ${this.up(y0)}H${this.across(x1)}V${this.up(y1)}`;
    this.marks.push(`<path class="hiv-fill ${style}" d="${path}H${this.across(x0)}Z"/>`);
  }

  /** Diagonal lines over an SVG shape. */
  hatch(shape) {
    this.clipId ??= newId();
    let path = "";
    for (let x = -this.h; x < this.w; x += 9) path += `M${x} ${this.h}l${this.h} ${-this.h}`;
    const lines = `<path class="hiv-hatch" clip-path="url(#${this.clipId})" d="${path}"/>`;
    this.marks.push(`<clipPath id="${this.clipId}">${shape}</clipPath>${lines}`);
  }

  /** A dot, held inside the frame. */
  dot(x, y, style, radius = 5) {
    const [cx, cy] = [this.across(x), Math.max(0, Math.min(this.h, this.up(y)))];
    this.overlay.push(`<circle class="hiv-dot ${style}" cx="${cx}" cy="${cy}" r="${radius}"/>`);
  }

  /** Words at a position given in fractions of the frame. */
  note(across, up, text, style = "") {
    this.overlay.push(this.label(across * this.w, (1 - up) * this.h + 4, text, style));
  }

  /** Horizontal bars from zero, each with a label and a figure above it, and a notch at `mark`. */
  bars(rows, mark) {
    const pitch = this.h / rows.length;
    rows.forEach(({ label, figure, value, style }, i) => {
      const y = pixel((i + 1) * pitch - 9);
      const path = `M${this.across(0)} ${y}H${this.across(value)}`;
      this.marks.push(`<path class="hiv-line hiv-bar ${style}" d="${path}"/>`);
      if (mark) this.marks.push(`<path class="hiv-line" d="M${this.across(mark)} ${y - 8}v16"/>`);
      this.overlay.push(this.label(2, y - 11, label, "hiv-start hiv-halo"));
      this.overlay.push(this.label(this.w - 2, y - 11, figure, "hiv-end hiv-halo hiv-bold"));
    });
  }

  /** Put the drawing on the page. A layer that has not changed, as axes seldom do, is left alone. */
  end() {
    const { w, h, layers } = this;
    const frame = `<path class="hiv-frame" d="M0 ${this.y ? 0 : h}V${h}H${w}"/>`;
    const clip = `y="-2" width="${w}" height="${h + 4}" viewBox="0 -2 ${w} ${h + 4}"`;
    const placed = (svg) => `<g transform="translate(${this.left} ${this.top})">${svg}</g>`;
    write(layers[0], placed(this.axes.join("")));
    write(layers[1], placed(`<svg ${clip}>${this.marks.join("")}</svg>${frame}`));
    write(layers[2], placed(this.overlay.join("")));
  }

  /** Call `moved(x, y)`, in the units of the axes, while a mouse or finger is down on the chart. */
  onDrag(moved) {
    const inside = (fraction) => Math.max(0, Math.min(1, fraction));
    const report = (event) => {
      if (!this.box.hasPointerCapture(event.pointerId)) return;
      const { left, top, width } = this.box.getBoundingClientRect();
      const zoom = width / this.width;
      const across = ((event.clientX - left) / zoom - this.left) / this.w;
      const down = ((event.clientY - top) / zoom - this.top) / this.h;
      moved(this.x.value(inside(across)), this.y.value(inside(1 - down)));
    };
    this.box.classList.add("hiv-draggable");
    this.box.addEventListener("pointermove", report);
    this.box.addEventListener("pointerup", report);
    this.box.addEventListener("pointerdown", (event) => {
      if (event.button !== 0) return;
      this.box.setPointerCapture(event.pointerId);
      if (event.pointerType !== "touch") report(event); // a finger may only mean to scroll
    });
  }
}
