// Which equilibria exist, and which one no absent population can invade: as in hivlib.regime.

import { equilibriumFormulas, thresholdFormulas } from "./formulas.js";
import { last } from "./scales.js";

export const ONE = 1 + 1e-12; // a threshold this near 1 is 1 with rounding error

/** @type {Record<string, {symbol: string, meaning: string}>} */
export const REGIMES = {
  Ef: { symbol: "E_{f}", meaning: "no infection" },
  E1: { symbol: "E_{1}", meaning: "no immune response" },
  E2: { symbol: "E_{2}", meaning: "CTLs only" },
  E3: { symbol: "E_{3}", meaning: "antibodies only" },
  E4: { symbol: "E_{4}", meaning: "CTLs and antibodies" },
};
const REGIME_NAMES = Object.keys(REGIMES);

/** R0, R^CTL, R^W, R1 and R2, under the constant treatment in `values` if it has one.
 * @param {Values} values */
export const thresholds = (values) => thresholdFormulas(values, [], values.u1, values.u2);

/** @param {Values} values */
export function regime(values) {
  const [R0, Rctl, Rw, R1, R2] = thresholds(values);
  if (R1 > ONE && R2 > ONE) return "E4";
  if (Rctl > ONE && !(Rw > ONE && R1 > ONE)) return "E2";
  if (Rw > ONE) return "E3";
  return R0 > ONE ? "E1" : "Ef";
}

/** One equilibrium's five populations, whether or not it exists.
 * @param {Values} values @param {string} name */
export function equilibrium(values, name) {
  const first = 5 * REGIME_NAMES.indexOf(name);
  return equilibriumFormulas(values, [], values.u1, values.u2).slice(first, first + 5);
}

/** The equilibria that exist, by name. @param {Values} values */
export function equilibria(values) {
  const [R0, Rctl, Rw, R1, R2] = thresholds(values);
  const least = [Infinity, R0, Rctl, Rw, Math.min(R1, R2)];
  const all = equilibriumFormulas(values, [], values.u1, values.u2);
  /** @type {Record<string, number[]>} */
  const found = {};
  REGIME_NAMES.forEach((name, i) => {
    if (least[i] > ONE) found[name] = all.slice(5 * i, 5 * i + 5);
  });
  return found;
}

/** @param {string} name */
export const describeRegime = (name) => `${REGIMES[name].symbol} (${REGIMES[name].meaning})`;

/** Divide [0, 1] into bands { name, from, to } on which classify is constant.
 * @param {(fraction: number) => string} classify @param {number} samples
 * @param {number} precision */
export function bands(classify, samples, precision) {
  const found = [{ name: classify(0), from: 0, to: 1 }];
  /** @param {number} a @param {string} left @param {number} b @param {string} right */
  function divide(a, left, b, right) {
    if (left === right) return;
    const middle = (a + b) / 2;
    if (b - a < precision) {
      last(found).to = middle;
      found.push({ name: right, from: middle, to: 1 });
      return;
    }
    const name = classify(middle);
    divide(a, left, middle, name);
    divide(middle, name, b, right);
  }
  for (let i = 1; i <= samples; i++) {
    divide((i - 1) / samples, last(found).name, i / samples, classify(i / samples));
  }
  return found;
}
