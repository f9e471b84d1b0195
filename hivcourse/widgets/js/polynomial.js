// Roots of a monic polynomial with real coefficients, given from the highest power down.

/** Routh's test: does every root have a negative real part? @param {number[]} coefficients */
export function isStable(coefficients) {
  const c = coefficients.slice();
  for (let k = 1; k < c.length; k++) {
    if (!(c[k] > 0)) return false;
    for (let j = k + 1; j + 1 < c.length; j += 2) c[j] -= (c[k - 1] / c[k]) * c[j + 1];
  }
  return true;
}

/** @type {(a: number[], b: number[]) => number[]} */
const times = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c];
/** @type {(a: number[], b: number[]) => number[]} */
const over = (top, [c, d]) => times(top, [c, -d]).map((part) => part / (c * c + d * d));

/** All roots as [real, imaginary], rightmost first, by the Durand–Kerner iteration.
 * @param {number[]} coefficients */
export function roots(coefficients) {
  const radius = Math.max(...coefficients.slice(1).map((c, k) => Math.abs(c) ** (1 / (k + 1))));
  const found = coefficients.slice(1).map((_, k) => {
    const angle = 0.4 + (2 * Math.PI * k) / (coefficients.length - 1);
    return [radius * Math.cos(angle), radius * Math.sin(angle)];
  });
  for (let round = 0, moved = true; moved && round < 300; round++) {
    moved = false;
    found.forEach((z, i) => {
      let value = [0, 0];
      for (const c of coefficients) {
        value = times(value, z);
        value[0] += c;
      }
      const gaps = found.filter((_, j) => j !== i).map(([re, im]) => [z[0] - re, z[1] - im]);
      const change = over(value, gaps.reduce(times));
      if (!change.every(Number.isFinite)) return;
      found[i] = [z[0] - change[0], z[1] - change[1]];
      moved ||= Math.hypot(...change) > 1e-13 * Math.hypot(...z);
    });
  }
  return found
    .map(([re, im]) => [re, Math.abs(im) < 1e-6 * Math.abs(re) ? 0 : im])
    .sort((a, b) => b[0] - a[0]);
}
