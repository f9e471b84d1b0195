// Axes. A scale has `place` (value → fraction of its length), `value` (the reverse) and `ticks`.

/** The last entry of an array that has one. @type {<T>(array: T[]) => T} */
export const last = (array) => array[array.length - 1];

/** @typedef {(value: number) => number} Mapping */

/** @param {number} low @param {number} high @param {Mapping} forward @param {Mapping} back */
function between(low, high, forward, back) {
  const start = forward(low);
  const length = forward(high) - start;
  return {
    low,
    high,
    /** @type {Mapping} */
    place: (value) => (forward(value) - start) / length,
    /** @type {Mapping} */
    value: (fraction) => back(start + fraction * length),
  };
}

/** @param {number} low @param {number} high @param {number} gap */
const multiples = (low, high, gap) => {
  const first = Math.ceil(low / gap - 1e-9);
  const count = Math.floor(high / gap + 1e-9) - first + 1;
  return Array.from({ length: count }, (_, i) => (first + i) * gap);
};

/** @param {number} low @param {number} high @returns {Scale} */
export function linearScale(low, high) {
  /** @param {number} most */
  function ticks(most) {
    const rough = (high - low) / most;
    const power = 10 ** Math.floor(Math.log10(rough));
    return multiples(low, high, ([1, 2, 5].find((n) => n * power >= rough * 0.999) ?? 10) * power);
  }
  return { kind: "linear", ...between(low, high, Number, Number), ticks, over: linearScale };
}

/** @param {number} low @param {number} high @returns {Scale} */
export function logScale(low, high) {
  /** @type {Mapping} */
  const exp10 = (power) => 10 ** power;
  /** @param {number} most */
  function ticks(most) {
    const [from, to] = [Math.log10(low), Math.log10(high)];
    if (to - from > Math.max(1.2, most / 3.5))
      return multiples(from, to, Math.ceil((to - from) / most)).map(exp10);
    const decades = multiples(from - 1, to, 1).map(exp10);
    return decades.flatMap((d) => [d, 2 * d, 5 * d]).filter((tick) => low <= tick && tick <= high);
  }
  return { kind: "log", ...between(low, high, Math.log10, exp10), ticks, over: logScale };
}

/** Linear within `core` of zero and logarithmic beyond, for numbers of either sign.
 * @param {number} low @param {number} high @param {number} core @returns {Scale} */
export function stretchedScale(low, high, core) {
  /** @type {Mapping} */
  const forward = (value) => Math.asinh(value / core);
  /** @type {Mapping} */
  const back = (place) => core * Math.sinh(place);
  /** @param {number} most */
  function ticks(most) {
    const gap = Math.ceil((forward(high) - forward(low)) / Math.LN10 / (most + 1));
    const first = Math.round(Math.log10(core)) + 1;
    const sizes = multiples(0, Math.log10(Math.max(-low, high)) - first, gap);
    const signed = sizes.flatMap((n) => [-(10 ** (first + n)), 10 ** (first + n)]);
    return [0, ...signed.filter((tick) => low <= tick && tick <= high)];
  }
  /** @type {Scale["over"]} */
  const over = (from, to) => stretchedScale(from, to, core);
  return { kind: "stretched", ...between(low, high, forward, back), ticks, over };
}

/** The least and the greatest number in some arrays. @param {Numbers[]} arrays */
export function extent(...arrays) {
  let [least, most] = [Infinity, -Infinity];
  for (const array of arrays) {
    for (const value of array) {
      if (value < least) least = value;
      if (value > most) most = value;
    }
  }
  return [least, most];
}

/** The next round number up, so that an axis holds still while its curve moves.
 * @param {number} value */
export function roundUp(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * ([1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8].find((n) => n * power >= value) ?? 10);
}

/** A scale for populations: from zero, or logarithmic over at most eight decades.
 * @param {Numbers[]} arrays */
export function populationScale(arrays, logarithmic = false) {
  const [least, most] = extent(...arrays);
  const top = most > 1e-200 ? most : 1;
  if (!logarithmic) return linearScale(0, roundUp(top * 1.02));
  const bottom = Math.max(Math.min(least / 1.1, top / 6), top / 1e8);
  return logScale(1 / roundUp(1 / bottom), roundUp(top * 1.2));
}
