// Native inputs for each kind of control. Each builder returns { node, show }, where show() makes
// the inputs agree with the explorer's values.

import { tidy, unmet } from "./settings.js";
import { element, newId } from "./text.js";

const POSITIONS = 300; // along a logarithmic slider; -1 is zero, where that is allowed

const typed = (value) => (value !== 0 && value < 1e-4 ? value.toExponential() : String(value));

function slider(control, { read, change, scale, tell }) {
  const { symbol, label, unit, step, span, zero } = control;
  const name = control.fullName ?? `${symbol} ${label}`.trim();
  const ends = step
    ? { min: span[0], max: span[1], step }
    : { min: zero ? -1 : 0, max: POSITIONS, step: 1 };
  const range = element("input", {
    type: "range",
    id: newId(),
    "data-name": control.name,
    ...ends,
  });
  const box = element("input", { type: "text", "aria-label": `${name}: exact value`, size: 7 });
  const words = [element("i", {}, symbol), ` ${label} `, element("small", {}, unit)];
  if (control.fullName) range.setAttribute("aria-label", name);

  function chosen() {
    const position = range.valueAsNumber;
    if (step) return position;
    if (position === POSITIONS) return scale().high;
    if (position === 0) return scale().low;
    return position < 0 ? 0 : tidy(scale().value(position / POSITIONS), scale());
  }

  let shown = {};
  function show() {
    const value = read();
    if (shown.value === value && shown.scale === scale()) return;
    shown = { value, scale: scale() };
    if (chosen() !== value) {
      range.value = step ? value : value === 0 ? -1 : Math.round(scale().place(value) * POSITIONS);
    }
    range.setAttribute("aria-valuetext", `${typed(value)} ${unit}`.trim());
    box.value = typed(Number(value.toPrecision(6)));
  }

  range.addEventListener("input", () => change(chosen()));
  box.addEventListener("change", () => {
    const value = box.value.trim() ? Number(box.value) : NaN;
    const need = unmet(control, value);
    if (need)
      tell(`${symbol || name} must be ${need}, so "${box.value.slice(0, 40)}" was not used.`);
    else change(value);
    shown = {};
    show();
  });
  const caption = element("label", { for: range.id }, ...words);
  return { node: element("div", { class: "hiv-slider" }, caption, range, box), show };
}

function doses(control, { read, change, tell }) {
  const parts = control.days.map((day, i) =>
    slider(
      {
        name: control.name,
        fullName: `${control.symbol} on day ${day}`,
        symbol: "",
        label: `day ${day}`,
        unit: "",
        span: [0, 1],
        limits: [0, 1],
        step: 0.01,
      },
      {
        read: () => read()[i],
        change: (dose) => change(read().map((old, j) => (j === i ? dose : old))),
        scale: () => null,
        tell,
      },
    ),
  );
  const words = [element("i", {}, control.symbol), ` ${control.label} `];
  const caption = element("legend", {}, ...words, element("small", {}, "fraction"));
  const row = element("div", {}, ...parts.map((part) => part.node));
  return {
    node: element("fieldset", { class: `hiv-doses hiv-${control.name}` }, caption, row),
    show() {
      for (const part of parts) part.show();
    },
  };
}

function menu(control, { read, change }) {
  const options = Object.entries(control.options).map(([value, text]) =>
    element("option", { value }, text),
  );
  const select = element("select", { id: newId(), "data-name": control.name }, ...options);
  select.addEventListener("change", () => change(select.value));
  const caption = element("label", { for: select.id }, control.label);
  return {
    node: element("div", { class: "hiv-menu" }, caption, select),
    show() {
      select.value = read();
    },
  };
}

function tick(control, { read, change }) {
  const input = element("input", { type: "checkbox", "data-name": control.name });
  input.addEventListener("change", () => change(input.checked));
  return {
    node: element("label", { class: "hiv-tickbox" }, input, control.label),
    show() {
      input.checked = read();
    },
  };
}

export const buildControl = (control, link) =>
  ({ slider, doses, menu, tick })[control.type](control, link);
