// Euler's method beside the true solution, until a population goes negative.

import { legend, populationTitle, write } from "./chart.js";
import { derivatives } from "./equations.js";
import { shortfall, simulateValues } from "./integrator.js";
import { initialLine, paramsLine } from "./python.js";
import { extent, last, linearScale, roundUp } from "./scales.js";
import { SPEC } from "./spec.js";
import { counted, element, format } from "./text.js";

/** @typedef {ReturnType<typeof compute>} Result */

const ROUNDING = 1e-9; // in a count of steps, or in a day
const ABSURD = 1e50; // Euler's method is stopped here, well before it overflows

/** @param {Values} values */
const countSteps = (values) => Math.floor(values.t_final / values.step + ROUNDING);

/** Euler's method, stopped at the first value that is negative or absurdly large.
 * @param {Values} values @param {number[]} initial */
function eulerPath(values, initial) {
  const path = { t: [0], states: initial.map((s) => [s]), failed: -1 };
  let state = initial;
  for (let n = 1; n <= countSteps(values) && path.failed < 0; n++) {
    const slopes = derivatives(values, state);
    state = state.map((s, i) => s + values.step * slopes[i]);
    path.t.push(n * values.step);
    for (let i = 0; i < 5; i++) path.states[i].push(state[i]);
    path.failed = state.findIndex((s) => s < 0 || s > ABSURD);
  }
  return path;
}

/** The true value of population i between steps j - 1 and j, by Hermite's cubic.
 * @param {Run} run @param {number[]} slopes @param {number} i @param {number} j @param {number} day */
function between({ t, states }, slopes, i, j, day) {
  const [step, from, to] = [t[j] - t[j - 1], states[i][j - 1], states[i][j]];
  const share = (day - t[j - 1]) / step;
  const [early, late] = [slopes[j - 1], slopes[j]].map((slope) => step * slope - (to - from));
  return from + share * (to - from) + share * (1 - share) * ((1 - share) * early - share * late);
}

/** The largest gap between Euler's points and the true solution, and its day.
 * @param {Result} result @param {Values} values */
function largestGap({ run, path, shown }, values) {
  /** @param {number} n */
  const stateAt = (n) => run.states.map((row) => row[n]);
  const slopes = run.t.map((_, n) => derivatives(values, stateAt(n))[shown]);
  const known = last(run.t) + ROUNDING;
  let worst = { gap: 0, day: 0 };
  for (let n = 1, j = 1; n < path.t.length && path.t[n] <= known; n++) {
    while (j + 1 < run.t.length && run.t[j] < path.t[n]) j++;
    const gap = Math.abs(between(run, slopes, shown, j, path.t[n]) - path.states[shown][n]);
    if (gap > worst.gap) worst = { gap, day: path.t[n] };
  }
  return worst;
}

/** @param {Values} values */
function compute(values) {
  const run = simulateValues(values);
  const initial = run.states.map((row) => row[0]);
  return { run, path: eulerPath(values, initial), shown: "xyvzw".indexOf(values.population) };
}

/** @type {Explorer<Result>} */
export const explorer = {
  compute,

  build(figures, shell) {
    const chart = shell.chart();
    const key = figures.appendChild(element("div", { class: "hiv-key" }));
    return ({ run, path, shown }, { population, t_final: tFinal }) => {
      const points = path.states[shown];
      const [least, most] = extent(points);
      const peak = Math.max(extent(run.states[shown])[1], 1e-9);
      const top = roundUp(1.08 * Math.max(peak, Math.min(most, 4 * peak)));
      const bottom = Math.max(-top, Math.min(-0.18 * top, 1.25 * least));
      const time = linearScale(0, tFinal);
      chart.begin(populationTitle(population), time, linearScale(bottom, top), "time (days)");
      chart.shade([0, tFinal], [chart.y.low, 0], "hiv-danger");
      chart.note(0.99, 0.05, "negative: impossible", "hiv-end hiv-tick");
      chart.line(run.t, run.states[shown], `hiv-${population} hiv-thick`);
      chart.line(path.t, points, "hiv-thin");
      if (chart.across(path.t[1]) >= 4) {
        for (const [n, day] of path.t.entries()) chart.dot(day, points[n], "hiv-plain", 2.2);
      }
      if (path.failed === shown) chart.dot(last(path.t), last(points), "hiv-ring", 9);
      chart.end();
      const lines = legend([
        [`hiv-${population} hiv-thick`, "true solution"],
        ["hiv-thin", "Euler's method"],
      ]);
      write(key, lines);
    };
  },

  describe(result, values) {
    const { run, path, shown } = result;
    const step = counted(format(values.step), "day", "days");
    const opening = `${shortfall(run)}With Δt = ${step}, Euler's method`;
    if (path.failed >= 0) {
      const name = "xyvzw"[path.failed];
      const value = `${name} = ${format(last(path.states[path.failed]), 4)} ${SPEC.units[name]}`;
      const when = `on day ${format(last(path.t))}, at step ${path.t.length - 1}`;
      const advice = path.failed === shown ? "" : ` Choose the population ${name} to see it.`;
      return `${opening} fails ${when}: it gives ${value}, which is impossible.${advice}`;
    }
    const { gap, day } = largestGap(result, values);
    const error = `${format(gap, 2)} ${SPEC.units[values.population]}, on day ${format(day)}`;
    const verdict = `${opening} does not go negative in this run.`;
    if (!gap) return `${verdict} It makes no error in ${values.population}.`;
    return `${verdict} Its largest error in ${values.population} is about ${error}.`;
  },

  python: (values, { shown }) => `import numpy as np

from hivlib import Parameters, State, derivatives, simulate

${paramsLine(values)}
${initialLine(values)}
step, path = ${values.step}, [np.array(initial, dtype=float)]
while len(path) <= ${countSteps(values)} and 0 <= min(path[-1]) <= max(path[-1]) <= ${ABSURD}:
    path.append(path[-1] + step * np.array(derivatives(params, path[-1])))
days = step * np.arange(len(path))
print(f"step {step}: stopped on day {days[-1]:.3g}, at step {len(path) - 1}")
print(", ".join(f"{name} = {value:.4g}" for name, value in zip("xyvzw", path[-1])))
errors = abs(np.array(path)[:, ${shown}] - simulate(params, initial, times=days).${values.population})
print(f"largest error in ${values.population}: {errors.max():.2g}, on day {days[errors.argmax()]:.3g}")`,
};
