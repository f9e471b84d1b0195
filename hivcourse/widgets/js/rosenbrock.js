// RODAS (Hairer and Wanner), for any system: a Rosenbrock method of order 4 that is L-stable, so
// stiffness costs no extra steps.

import { factorise, substitute } from "./linear.js";

const TOLERANCE = 5e-7; // absolute: on logarithms it is a relative error
const MAX_STEPS = 22000; // the bound on work: no setting can freeze the page
const FIRST_CHANGE = 0.01; // the most that any unknown may change in the first step

// For each stage: its time, the weight of df/dt, and those of earlier stages in f and beside it.
const GAMMA = 0.25;
const LAST_ROW = [1.221224509226641, 6.019134481288629, 12.53708332932087, -0.687886036105895];
const STAGES = [
  { time: 0, drift: 0.25, a: [], c: [] },
  { time: 0.386, drift: -0.1043, a: [1.544], c: [-5.6688] },
  {
    time: 0.21,
    drift: 0.1035,
    a: [0.9466785280815826, 0.2557011698983284],
    c: [-2.430093356833875, -0.2063599157091915],
  },
  {
    time: 0.63,
    drift: -0.0362,
    a: [3.314825187068521, 2.896124015972201, 0.9986419139977817],
    c: [-0.1073529058151375, -9.594562251023355, -20.47028614809616],
  },
  {
    time: 1,
    drift: 0,
    a: LAST_ROW,
    c: [7.496443313967647, -10.24680431464352, -33.99990352819905, 11.7089089320616],
  },
  {
    time: 1,
    drift: 0,
    a: [...LAST_ROW, 1],
    c: [
      8.083246795921522, -7.981132988064893, -31.52159432874371, 16.31930543123136,
      -6.058818238834054,
    ],
  },
];

/**
 * Take one step from time t; return the new point and the estimate of its error.
 * @param {System} system @param {number} t @param {number[]} y @param {number[]} slopes
 * @param {number} step
 */
export function rosenbrock(system, t, y, slopes, step) {
  const n = y.length;
  const matrix = system.jacobian(t, y);
  for (let i = 0; i < n * n; i++) matrix[i] = -matrix[i];
  for (let i = 0; i < n; i++) matrix[n * i + i] += 1 / (GAMMA * step);
  const pivots = factorise(matrix, n);
  const inTime = system.drift?.(t, y, slopes);
  const point = y.slice();
  const increments = [];
  for (let s = 0; s < STAGES.length; s++) {
    const { time, drift, a, c } = STAGES[s];
    for (let i = 0; i < n; i++) {
      let sum = 0;
      for (let j = 0; j < s; j++) sum += a[j] * increments[j][i];
      point[i] = y[i] + sum;
    }
    const side = s ? system.slopes(t + time * step, point) : slopes.slice();
    for (let i = 0; i < n; i++) {
      let sum = 0;
      for (let j = 0; j < s; j++) sum += c[j] * increments[j][i];
      side[i] += sum / step + (inTime ? step * drift * inTime[i] : 0);
    }
    substitute(matrix, pivots, side);
    increments.push(side);
  }
  const last = increments[STAGES.length - 1];
  let error = 0;
  for (let i = 0; i < n; i++) {
    point[i] += last[i];
    error = Math.max(error, Math.abs(last[i]));
  }
  return { point, error };
}

/**
 * Solve from time 0 to `length`, in steps of at most `longest`. The result has the time `t`, the
 * point `y` and the `slopes` of every step, the `work` done, and `complete`, which is false if the
 * bound on work cut it short. `spent` is work that counts against that bound already.
 * @param {System} system @param {number[]} start @param {number} length @param {number} longest
 */
export function integrate(system, start, length, longest, spent = 0) {
  let [t, y, slopes] = [0, start, system.slopes(0, start)];
  const path = { t: [t], y: [y], slopes: [slopes], work: spent, complete: false };
  let step = Math.min(longest, FIRST_CHANGE / Math.max(...slopes.map(Math.abs)));
  while (t < length) {
    if (++path.work > MAX_STEPS) return path;
    const last = t + step >= length;
    const taken = last ? length - t : step;
    const { point, error } = rosenbrock(system, t, y, slopes, taken);
    if (error <= TOLERANCE) {
      t = last ? length : t + taken;
      y = point;
      slopes = system.slopes(t, y);
      path.t.push(t);
      path.y.push(y);
      path.slopes.push(slopes);
    }
    const ideal = 0.9 * Math.sqrt(Math.sqrt(TOLERANCE / error));
    step = Math.min(longest, taken * (Math.min(5, Math.max(0.2, ideal)) || 0.2)); // or NaN
  }
  path.complete = true;
  return path;
}
