// Native inputs for each kind of control. Each builder returns { node, show }, where show() makes
// the inputs agree with the explorer's values.

import { tidy, unmet } from "./settings.js";
import { element, newId } from "./text.js";
import { followSlider } from "./track.js";
import { readNumber, showNumber } from "./typed.js";

const POSITIONS = 300; // along a logarithmic slider; -1 is zero, where that is allowed
const DEFAULT_FIGURES = 6; // a default that was computed, such as 25/12, need not be shown in full

/**
 * @typedef {object} Link  what joins an input to its value
 * @property {string} name
 * @property {() => any} read
 * @property {(value: any) => void} change
 * @property {() => Scale} scale
 * @property {(text: string) => void} tell
 * @property {string} [fullName]  for a screen reader, if the label is not enough
 */

/** An input that the browser will not fill in from an earlier visit, as it would after Back.
 * @param {string} type @param {Record<string, unknown>} attributes */
const field = (type, attributes) => element("input", { type, autocomplete: "off", ...attributes });

/** @param {Control} control @param {Link} link */
function slider(control, { name: key, fullName, read, change, scale, tell }) {
  const { symbol, label, unit, step, span, zero } = control;
  const name = fullName ?? `${symbol} ${label}`.trim();
  const ends = step
    ? { min: span[0], max: span[1], step }
    : { min: zero ? -1 : 0, max: POSITIONS, step: 1 };
  // Safari gives a slider the keyboard after a click only if it has a tabindex.
  const range = field("range", { id: newId(), "data-name": key, tabindex: 0, ...ends });
  const box = field("text", { "aria-label": `${name}: exact value` });
  let shown = "";
  let digits = 0; // that the box has room for; it never narrows, or the slider would move in a drag
  const words = [element("i", {}, symbol), ` ${label} `, element("small", {}, unit)];
  if (fullName) range.setAttribute("aria-label", name);

  function chosen() {
    const position = range.valueAsNumber;
    if (step) return position;
    if (position === POSITIONS) return scale().high;
    if (position === 0) return scale().low;
    return position < 0 ? 0 : tidy(scale().value(position / POSITIONS), scale());
  }

  /** Touch only what has changed: every slider is shown at every move of any of them. */
  function show() {
    const value = read();
    const place = step ? value : value === 0 ? -1 : Math.round(scale().place(value) * POSITIONS);
    if (chosen() !== value && range.valueAsNumber !== place) range.value = place;
    const text = showNumber(value, value === control.default ? DEFAULT_FIGURES : undefined);
    if (box.value !== text) box.value = text;
    if (text !== shown) range.setAttribute("aria-valuetext", `${text} ${unit}`.trim());
    if (text.length > digits) {
      digits = text.length;
      box.style.setProperty("--hiv-digits", `${digits}`);
    }
    shown = text;
  }

  followSlider(range, () => change(chosen()), show);
  box.addEventListener("change", () => {
    const value = readNumber(box.value);
    const need = unmet(control, value);
    if (need)
      tell(`${symbol || name} must be ${need}, so "${box.value.slice(0, 40)}" was not used.`);
    else change(value);
    show();
  });
  const caption = element("label", { for: range.id }, ...words);
  return { node: element("div", { class: "hiv-slider" }, caption, range, box), show };
}

/** @param {Control} control @param {Link} link */
function doses(control, link) {
  const parts = control.days.map((day, i) =>
    slider(
      {
        ...control,
        type: "slider",
        symbol: "",
        label: `day ${day}`,
        unit: "",
        span: [0, 1],
        limits: [0, 1],
        step: 0.01,
      },
      {
        ...link,
        fullName: `${control.symbol} on day ${day}`,
        read: () => link.read()[i],
        change: (dose) => link.change(link.read().with(i, dose)),
      },
    ),
  );
  const words = [element("i", {}, control.symbol), ` ${control.label} `];
  const caption = element("legend", {}, ...words, element("small", {}, "fraction"));
  const row = element("div", {}, ...parts.map((part) => part.node));
  return {
    node: element("fieldset", { class: `hiv-doses hiv-${link.name}` }, caption, row),
    show() {
      for (const part of parts) part.show();
    },
  };
}

/** @param {Control} control @param {Link} link */
function menu(control, { name, read, change }) {
  const options = Object.entries(control.options).map(([value, text]) =>
    element("option", { value }, text),
  );
  const select = element(
    "select",
    { id: newId(), autocomplete: "off", "data-name": name },
    ...options,
  );
  select.addEventListener("change", () => change(select.value));
  const caption = element("label", { for: select.id }, control.label);
  return {
    node: element("div", { class: "hiv-menu" }, caption, select),
    show() {
      select.value = read();
    },
  };
}

/** @param {Control} control @param {Link} link */
function tick(control, { name, read, change }) {
  const input = field("checkbox", { "data-name": name });
  input.addEventListener("change", () => change(input.checked));
  return {
    node: element("label", { class: "hiv-tickbox" }, input, control.label),
    show() {
      input.checked = read();
    },
  };
}

/** @type {Record<string, (control: Control, link: Link) => {node: HTMLElement, show(): void}>} */
const BUILDERS = { slider, doses, menu, tick };

/** @param {Control} control @param {Link} link */
export const buildControl = (control, link) => BUILDERS[control.type](control, link);
