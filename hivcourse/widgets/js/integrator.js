// Integration of the model in logarithms. As in hivlib.simulate, a population of exactly zero has
// logarithm -Infinity, and stays there for as long as nothing feeds it.

import { derivatives, logJacobian, logSlopes } from "./equations.js";
import { integrate } from "./rosenbrock.js";
import { last } from "./scales.js";
import { SPEC } from "./spec.js";

const INSTANT = 1e-12; // days
const ALMOST_ONE = 1 - 1e-7; // nearer to 1, a changing 1 - u is lost in rounding
const FEWEST_STEPS = 200; // so that the curves look smooth

/** Give x, v and y one instant's inflow: fed at zero, a logarithm would have infinite slope.
 * @param {Values} rates @param {number[]} before @param {number[]} efficacies */
function seeded(rates, before, [u1, u2]) {
  const logs = before.slice();
  for (const [i, ...sources] of [[0], [2, 1], [1, 0, 2]]) {
    const unit = logs.map((_, j) => (sources.includes(j) ? 1 : 0));
    const inflow = Math.log(derivatives(rates, unit, u1, u2)[i] * INSTANT);
    const fed = sources.reduce((sum, j) => sum + logs[j], inflow);
    if (fed > logs[i]) logs[i] = fed;
  }
  // In an edited model, anything may feed anything, through a chain of up to five.
  for (let pass = 0; SPEC.edited && pass < 5; pass++) {
    derivatives(rates, logs.map(Math.exp), u1, u2).forEach((inflow, i) => {
      if (logs[i] === -Infinity && inflow > 0) logs[i] = Math.log(inflow * INSTANT);
    });
  }
  return logs;
}

/** The equations on one stretch, with its own clock, where the efficacies go from → to.
 * @param {Values} rates @param {number[]} logs @param {number[]} from @param {number[]} to
 * @param {number} length */
function stretch(rates, logs, from, to, length) {
  const absent = [0, 1, 2, 3, 4].filter((i) => logs[i] === -Infinity);
  const [a1, a2] = from;
  const [b1, b2] = [(to[0] - a1) / length, (to[1] - a2) / length];
  /** @type {System} */
  const system = {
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
  if (b1 !== 0 || b2 !== 0) {
    // The slopes are linear in the efficacies, and those in time: this difference is exact.
    system.drift = (t, point, slopes) => system.slopes(t + 1, point).map((s, i) => s - slopes[i]);
  }
  return system;
}

/** Add to a run a path in logarithms that starts on `day`.
 * @param {Run} run @param {ReturnType<typeof integrate>} path @param {number} day */
function extend(run, { t, y, slopes }, day) {
  for (let n = 1; n < t.length; n++) {
    const step = t[n] - t[n - 1];
    for (let i = 0; i < 5; i++) {
      const a = last(run.states[i]);
      const b = Math.exp(y[n][i]);
      // The trapezium rule with its end correction has order 4, like the steps.
      const correction = (step * (a * slopes[n - 1][i] - b * slopes[n][i])) / 12;
      run.totals[i] += step * ((a + b) / 2 + correction);
      run.states[i].push(b);
    }
    run.t.push(day + t[n]);
  }
}

/**
 * Solve the model, with efficacies that run straight between doses[i] = [u1, u2] on days[i].
 * The result has the days `t` of every step, `states` (an array for each population), their
 * integrals `totals`, and `complete`, which is false if the bound on work cut the run short.
 * @param {Values} given @param {number[]} initial @param {number[]} days
 * @param {number[][]} doses @returns {Run}
 */
export function simulate(given, initial, days, doses) {
  // An object of one fixed shape lets the browser compile the equations once.
  const rates = { ...SPEC.paper.rates };
  for (const name in rates) rates[name] = given[name];
  const run = { t: [0], states: initial.map((s) => [s]), totals: [0, 0, 0, 0, 0], complete: false };
  const constant = doses.every(([u1, u2]) => u1 === doses[0][0] && u2 === doses[0][1]);
  const safe = constant ? doses : doses.map((dose) => dose.map((u) => Math.min(u, ALMOST_ONE)));
  const longest = last(days) / FEWEST_STEPS;
  let logs = initial.map(Math.log);
  let work = 0;
  for (let piece = 0; piece + 1 < days.length; piece++) {
    const length = days[piece + 1] - days[piece];
    logs = seeded(rates, logs, safe[piece]);
    const system = stretch(rates, logs, safe[piece], safe[piece + 1], length);
    const path = integrate(system, logs, length, longest, work);
    extend(run, path, days[piece]);
    if (!path.complete) return run;
    logs = last(path.y);
    work = path.work;
  }
  run.complete = true;
  return run;
}

/** A run with constant efficacies, from the values of an explorer's controls.
 * @param {Values} values @param {number} tFinal */
export function simulateValues(values, tFinal = values.t_final) {
  const dose = [values.u1 ?? 0, values.u2 ?? 0];
  const initial = [values.x0, values.y0, values.v0, values.z0, values.w0];
  return simulate(values, initial, [0, tFinal], [dose, dose]);
}

/** The words for a run that the bound on work cut short. @param {Run} run */
export function shortfall(run) {
  if (run.complete) return "";
  const day = Number(last(run.t).toPrecision(3));
  return `These rates are too fast to follow here past day ${day}; Python can go on. `;
}
