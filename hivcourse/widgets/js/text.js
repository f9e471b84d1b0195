// Numbers and symbols as text. In a label, E_{4} is a subscript and R^{W} a superscript.

const SCRIPT = /([_^])\{([^}]*)\}/g;
/** @param {string} digits */
const raised = (digits) => digits.replace(/./g, (c) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(c)] ?? "⁻");
/** @param {string} text */
const minus = (text) => text.replace("-", "−");

/** A number to a few significant figures, with a power of ten if it is very large or small.
 * @param {number} value */
export function format(value, figures = 3) {
  const size = Math.abs(value);
  if (size === 0) return "0";
  if (size >= 1e-3 && size < 1e6) return minus(String(Number(value.toPrecision(figures))));
  const [digits, power] = value.toExponential(figures - 1).split("e");
  const factor = `${Number(digits)}×`.replace(/^(-?)1×/, "$1");
  return `${minus(factor)}10${raised(String(Number(power)))}`;
}

/** A number that is being compared with `mark`, with as many figures as tell the two apart.
 * @param {number} value @param {number} mark */
export function formatBeside(value, mark, least = 3) {
  const MOST = 12; // figures: any further difference is rounding error
  let figures = least;
  while (figures < MOST && format(value, figures) === format(mark, figures)) figures++;
  return format(value, figures);
}

/** A number and its noun or verb, as in "1 day" and "2 days".
 * @param {string | number} number @param {string} one @param {string} many */
export const counted = (number, one, many) => `${number} ${`${number}` === "1" ? one : many}`;

/** A score, to one decimal place. @param {number} value */
export const formatScore = (value) => minus(value.toFixed(1)).replace("−0.0", "0.0");

/** A label as HTML. It is not escaped: it is for the explorer's own words, never a reader's.
 * @param {string} label */
export const asHtml = (label) =>
  label.replace(SCRIPT, (_, mark, text) =>
    mark === "_" ? `<sub>${text}</sub>` : `<sup>${text}</sup>`,
  );

/** The same, for an SVG text element. @param {string} label @param {number} em */
export const asSvg = (label, em) =>
  label.replace(SCRIPT, (_, mark, text) => {
    const shift = (mark === "_" ? 0.25 : -0.4) * em;
    return `<tspan dy="${shift}" class="hiv-raised">${text}</tspan><tspan dy="${-shift}">\u200b</tspan>`;
  });

/**
 * Make an element. Children that are strings stay text.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag @param {Record<string, unknown>} attributes @param {(Node | string)[]} children
 */
export function element(tag, attributes = {}, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, `${value}`);
  node.append(...children);
  return node;
}

/** An id that no other explorer on the page will have. */
export const newId = () => `hiv-${Math.random().toString(36).slice(2)}`;
