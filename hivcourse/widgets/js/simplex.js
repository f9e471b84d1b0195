// Nelder and Mead's simplex method, which minimises a function with no need of its derivatives.

import { last } from "./scales.js";

const FIRST_SIDE = 0.3; // suits coordinates that are logarithms
const LEVEL = 1e-10; // the search ends when the corners' values are this close
const MOST_STEPS = 2000; // a bound on work, for a valley that has no lowest point

/** The lowest point found near `start`, and the value there.
 * @param {(point: number[]) => number} f @param {number[]} start */
export function minimise(f, start) {
  /** @param {number[]} point */
  const corner = (point) => ({ point, value: f(point) });
  /** @param {number[]} from @param {number[]} to @param {number} share */
  const towards = (from, to, share) => corner(from.map((x, i) => x + share * (to[i] - x)));

  const sides = start.map((x, i) => start.with(i, x + FIRST_SIDE));
  let corners = [start, ...sides].map(corner);
  for (let step = 0; ; step++) {
    corners.sort((a, b) => a.value - b.value);
    const [best, worst, kept] = [corners[0], last(corners), corners.slice(0, -1)];
    if (worst.value - best.value < LEVEL || step === MOST_STEPS) return best;
    const centre = start.map((_, i) => kept.reduce((sum, c) => sum + c.point[i], 0) / kept.length);
    let trial = towards(centre, worst.point, -1);
    if (trial.value < best.value) {
      const further = towards(centre, worst.point, -2);
      if (further.value < trial.value) trial = further;
    } else if (trial.value >= last(kept).value) {
      trial = towards(centre, worst.point, trial.value < worst.value ? -0.5 : 0.5);
    }
    if (trial.value < worst.value) corners = [...kept, trial];
    else corners = corners.map(({ point }) => towards(best.point, point, 0.5));
  }
}
