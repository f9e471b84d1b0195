// Pieces of Python source, for "Copy as Python".

import { SPEC } from "./spec.js";

/** The line that makes `params`, naming the rates that are not the paper's.
 * @param {Values} values */
export function paramsLine(values) {
  const changed = Object.entries(SPEC.paper.rates).filter(([name, rate]) => values[name] !== rate);
  return `params = Parameters(${changed.map(([name]) => `${name}=${values[name]}`).join(", ")})`;
}

/** @param {Values} values */
export const initialLine = (values) =>
  `initial = State(${[..."xyvzw"].map((name) => `${name}=${values[`${name}0`]}`).join(", ")})`;
