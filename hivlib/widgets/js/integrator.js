// Integration of the model in logarithms, by RODAS (Hairer and Wanner): a Rosenbrock method of
// order 4 that is L-stable, so stiffness costs no extra steps. As in hivlib.simulate, a population
// of exactly zero has logarithm -Infinity, and stays there for as long as nothing feeds it.

import { derivatives, logJacobian, logSlopes } from "./equations.js";
import { factorise, substitute } from "./linear.js";
import { SPEC } from "./spec.js";

const TOLERANCE = 5e-7; // on each logarithm, so a relative error
const MAX_STEPS = 22000; // the bound on work: no setting can freeze the page
const INSTANT = 1e-12; // days
const ALMOST_ONE = 1 - 1e-7; // nearer to 1, a changing 1 - u is lost in rounding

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
const increments = new Float64Array(30);

/** Take one step from time t; return the new logarithms and the estimate of their error. */
function rosenbrock(system, t, logs, slopes, step) {
  const matrix = system.jacobian(t, logs);
  for (let i = 0; i < 25; i++) matrix[i] = (i % 6 ? 0 : 1 / (GAMMA * step)) - matrix[i];
  const pivots = factorise(matrix);
  // The slopes are linear in the efficacies, and those in time: this difference is exact.
  const tomorrow = system.varies ? system.slopes(t + 1, logs) : slopes;
  const point = logs.slice();
  let error = 0;
  for (let s = 0; s < 6; s++) {
    const { time, drift, a, c } = STAGES[s];
    for (let i = 0; i < 5; i++) {
      let sum = 0;
      for (let j = 0; j < s; j++) sum += a[j] * increments[5 * j + i];
      point[i] = logs[i] + sum;
    }
    const side = s ? system.slopes(t + time * step, point) : slopes.slice();
    for (let i = 0; i < 5; i++) {
      let sum = 0;
      for (let j = 0; j < s; j++) sum += c[j] * increments[5 * j + i];
      side[i] += sum / step + step * drift * (tomorrow[i] - slopes[i]);
    }
    substitute(matrix, pivots, side);
    for (let i = 0; i < 5; i++) increments[5 * s + i] = side[i];
  }
  for (let i = 0; i < 5; i++) {
    point[i] += increments[25 + i];
    error = Math.max(error, Math.abs(increments[25 + i]));
  }
  return { point, error: error / TOLERANCE };
}

/** Give x, v and y one instant's inflow: fed at zero, a logarithm would have infinite slope. */
function seeded(rates, before, [u1, u2]) {
  const logs = before.slice();
  for (const [i, ...sources] of [[0], [2, 1], [1, 0, 2]]) {
    const unit = logs.map((_, j) => (sources.includes(j) ? 1 : 0));
    const inflow = Math.log(derivatives(rates, unit, u1, u2)[i] * INSTANT);
    const fed = sources.reduce((sum, j) => sum + logs[j], inflow);
    if (fed > logs[i]) logs[i] = fed;
  }
  return logs;
}

/** The equations on one stretch, with its own clock, where the efficacies go from → to. */
function stretch(rates, logs, from, to, length) {
  const absent = [0, 1, 2, 3, 4].filter((i) => logs[i] === -Infinity);
  const [a1, a2] = from;
  const [b1, b2] = [(to[0] - a1) / length, (to[1] - a2) / length];
  return {
    varies: b1 !== 0 || b2 !== 0,
    slopes(t, point) {
      const result = logSlopes(rates, point, a1 + b1 * t, a2 + b2 * t);
      for (let n = 0; n < absent.length; n++) result[absent[n]] = 0;
      return result;
    },
    jacobian(t, point) {
      const result = logJacobian(rates, point, a1 + b1 * t, a2 + b2 * t);
      for (const i of absent) result.fill(0, 5 * i, 5 * i + 5);
      return result;
    },
  };
}

/**
 * Solve the model, with efficacies that run straight between doses[i] = [u1, u2] on days[i].
 * The result has the days `t` of every step, `states` (an array for each population), their
 * integrals `totals`, and `complete`, which is false if the bound on work cut the run short.
 */
export function simulate(given, initial, days, doses) {
  // An object of one fixed shape lets the browser compile the equations once.
  const rates = { ...SPEC.paper.rates };
  for (const name in rates) rates[name] = given[name];
  const run = { t: [0], states: initial.map((s) => [s]), totals: [0, 0, 0, 0, 0], complete: false };
  const constant = doses.every(([u1, u2]) => u1 === doses[0][0] && u2 === doses[0][1]);
  const safe = constant ? doses : doses.map((dose) => dose.map((u) => Math.min(u, ALMOST_ONE)));
  const longest = days.at(-1) / 200; // so that the curves look smooth
  let logs = initial.map(Math.log);
  let work = 0;
  let step = longest;
  for (let piece = 0; piece + 1 < days.length; piece++) {
    const length = days[piece + 1] - days[piece];
    logs = seeded(rates, logs, safe[piece]);
    const system = stretch(rates, logs, safe[piece], safe[piece + 1], length);
    let slopes = system.slopes(0, logs);
    step = Math.min(step, 0.01 / Math.max(...slopes.map(Math.abs)));
    for (let t = 0; t < length; ) {
      if (++work > MAX_STEPS) return run;
      const last = t + step >= length;
      const taken = last ? length - t : step;
      const { point, error } = rosenbrock(system, t, logs, slopes, taken);
      if (error <= 1) {
        t = last ? length : t + taken;
        const next = system.slopes(t, point);
        for (let i = 0; i < 5; i++) {
          const [a, b] = [run.states[i].at(-1), Math.exp(point[i])];
          // The trapezium rule with its end correction has order 4, like the steps.
          run.totals[i] +=
            (taken * (a + b)) / 2 + (taken ** 2 * (a * slopes[i] - b * next[i])) / 12;
          run.states[i].push(b);
        }
        run.t.push(days[piece] + t);
        logs = point;
        slopes = next;
        if (last) break;
      }
      const growth = Math.min(5, Math.max(0.2, 0.9 / Math.sqrt(Math.sqrt(error)))) || 0.2; // or NaN
      step = Math.min(longest, taken * growth);
    }
  }
  run.complete = true;
  return run;
}

/** A run with constant efficacies, from the values of an explorer's controls. */
export function simulateValues(values, tFinal = values.t_final) {
  const dose = [values.u1 ?? 0, values.u2 ?? 0];
  const initial = [values.x0, values.y0, values.v0, values.z0, values.w0];
  return simulate(values, initial, [0, tFinal], [dose, dose]);
}

/** The words for a run that the bound on work cut short. */
export function shortfall(run) {
  if (run.complete) return "";
  const day = Number(run.t.at(-1).toPrecision(3));
  return `These rates are too fast to follow here past day ${day}; Python can go on. `;
}
