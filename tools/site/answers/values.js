// The value of a formula.

/** @import { Point, Tree } from "./types.js" */

const { exp, log, log2, log10, sqrt, cbrt, sin, cos, tan, sinh, cosh, tanh } = Math;
const sech = (/** @type {number} */ x) => 1 / cosh(x);
/** @type {Record<string, (x: number) => number>} */
const FUNCTIONS = { exp, log, log2, log10, sqrt, cbrt, sin, cos, tan, sinh, cosh, tanh, sech };
/** @type {Record<string, (a: number, b: number) => number>} */
const OPERATIONS = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "^": (a, b) => a ** b,
};

/**
 * @param {Tree} tree
 * @param {Point} point
 * @param {(text: string) => number} numeral gives the value of each number that is written
 * @returns {number}
 */
export function evaluate(tree, point, numeral = Number) {
  const value = (/** @type {Tree} */ part) => evaluate(part, point, numeral);
  switch (tree.kind) {
    case "number":
      return numeral(tree.text);
    case "symbol":
      return point[tree.name];
    case "constant":
      return tree.name === "e" ? Math.E : Math.PI;
    case "call":
      return FUNCTIONS[tree.name](value(tree.of));
    case "negative":
      return -value(tree.of);
    default:
      return OPERATIONS[tree.kind](value(tree.left), value(tree.right));
  }
}

/** The numbers in a formula that may have been rounded. @param {Tree} tree @returns {string[]} */
export function decimals(tree) {
  if (tree.kind === "number") return /[.e]/.test(tree.text) ? [tree.text] : [];
  if ("left" in tree) return [...decimals(tree.left), ...decimals(tree.right)];
  return "of" in tree ? decimals(tree.of) : [];
}

/** Put formulas in the place of the symbols that stand for them.
 * @param {Tree} tree @param {(name: string) => Tree | undefined} meaning @returns {Tree} */
export function substituted(tree, meaning) {
  const within = (/** @type {Tree} */ part) => substituted(part, meaning);
  if (tree.kind === "symbol") return meaning(tree.name) ?? tree;
  if ("left" in tree) return { ...tree, left: within(tree.left), right: within(tree.right) };
  return "of" in tree ? { ...tree, of: within(tree.of) } : tree;
}
