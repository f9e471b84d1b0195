// The values of an explorer's controls: their checks, and the range that each slider shows.

import { linearScale, logScale } from "./scales.js";
import { SPEC } from "./spec.js";

export const DEFAULTS = Object.fromEntries(
  Object.entries(SPEC.controls).map(([name, control]) => [name, control.default]),
);

/** @param {unknown} a @param {unknown} b */
export const isSame = (a, b) => JSON.stringify(a) === JSON.stringify(b);

/** Those of `values` that differ from `base`. @param {Values} values @param {Values} base */
export const differences = (values, base) =>
  Object.fromEntries(Object.entries(values).filter(([name, value]) => !isSame(value, base[name])));

/** @param {unknown} value @param {number[]} ends */
const within = (value, [low, high]) => typeof value === "number" && low <= value && value <= high;

/** What a control needs, in words, if `value` will not do; otherwise nothing.
 * @param {Control} control @param {any} value */
export function unmet(control, value) {
  const { type, limits, step, days, options } = control;
  if (type === "tick") return typeof value !== "boolean" && "true or false";
  if (type === "menu") {
    const known = typeof value === "string" && Object.hasOwn(options, value);
    return !known && `one of ${Object.keys(options).join(", ")}`;
  }
  if (type === "doses") {
    const full = Array.isArray(value) && value.length === days.length;
    return !(full && value.every((u) => within(u, [0, 1]))) && `${days.length} numbers from 0 to 1`;
  }
  if (!(within(value, limits) || (value === 0 && control.zero))) {
    return `${control.zero ? "0, or " : ""}a number from ${limits[0]} to ${limits[1]}`;
  }
  const between =
    control.discrete && step && Math.abs(value / step - Math.round(value / step)) > 1e-9;
  return between && `a multiple of ${step}`;
}

/** A discrete slider's value, put exactly on its step. Any other is left as it is.
 * @param {Control} control @param {any} value */
export function snapped({ discrete, step }, value) {
  return discrete && step ? Number((Math.round(value / step) * step).toFixed(9)) : value;
}

/** Throw an error that names the first fault in `values`. @param {any} values */
export function checkValues(values, nested = false) {
  if (values?.constructor !== Object) throw new Error("they are not a list of names and values");
  for (const [name, value] of Object.entries(values)) {
    if (!Object.hasOwn(SPEC.controls, name) || (nested && name === "pinned")) {
      throw new Error(`there is no control called "${name.slice(0, 40)}"`);
    }
    if (name !== "pinned") {
      const need = unmet(SPEC.controls[name], value);
      if (need) throw new Error(`${name} must be ${need}`);
    } else if (value !== null) checkValues(value, true);
  }
}

/** The scale of a slider: its usual one, or else `present`, or else two decades around `value`.
 * @param {Control} control @param {number} value @param {Scale} [present] */
export function scaleFor(control, value, present) {
  const { span, limits, step } = control;
  if (step) return linearScale(...span);
  if (present && within(value, [present.low, present.high])) return present;
  if (value === 0 || within(value, span)) return logScale(...span);
  const power = Math.round(Math.log10(value));
  const [low, high] = [Number(`1e${power - 1}`), Number(`1e${power + 1}`)];
  return logScale(Math.max(limits[0], low), Math.min(limits[1], high));
}

/** A value from a slider or a drag, to three figures and within the scale.
 * @param {number} value @param {Scale} scale */
export const tidy = (value, { low, high }) =>
  Math.max(low, Math.min(high, Number(value.toPrecision(3))));
