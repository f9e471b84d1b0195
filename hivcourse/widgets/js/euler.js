// Euler's method beside the true solution, until a population goes negative.

import { legend, populationTitle, write } from "./chart.js";
import { derivatives } from "./equations.js";
import { shortfall, simulateValues } from "./integrator.js";
import { initialLine, paramsLine } from "./python.js";
import { extent, last, linearScale, roundUp } from "./scales.js";
import { SPEC } from "./spec.js";
import { element, format } from "./text.js";

/** @typedef {ReturnType<typeof compute>} Result */

/** @param {Values} values */
const countSteps = (values) => Math.floor(values.t_final / values.step + 1e-9);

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
    path.failed = state.findIndex((s) => s < 0 || s > 1e50);
  }
  return path;
}

/** The largest gap between Euler's points and the true solution, and its day.
 * @param {Run} run @param {ReturnType<typeof eulerPath>} path @param {number} i */
function largestGap(run, path, i) {
  const truth = run.states[i];
  let worst = { gap: 0, day: 0 };
  for (let n = 1, j = 1; n < path.t.length; n++) {
    while (j + 1 < run.t.length && run.t[j] < path.t[n]) j++;
    const share = (path.t[n] - run.t[j - 1]) / (run.t[j] - run.t[j - 1]);
    const gap = Math.abs(truth[j - 1] + share * (truth[j] - truth[j - 1]) - path.states[i][n]);
    if (gap > worst.gap && share < 1.001) worst = { gap, day: path.t[n] };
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
      if (path.failed >= 0) chart.dot(last(path.t), last(points), "hiv-ring", 9);
      chart.end();
      const lines = legend([
        [`hiv-${population} hiv-thick`, "true solution"],
        ["hiv-thin", "Euler's method"],
      ]);
      write(key, lines);
    };
  },

  describe({ run, path, shown }, { step, population }) {
    const opening = `${shortfall(run)}With Δt = ${format(step)} days, Euler's method`;
    if (path.failed >= 0) {
      const name = "xyvzw"[path.failed];
      const value = `${name} = ${format(last(path.states[path.failed]), 4)} ${SPEC.units[name]}`;
      const when = `on day ${format(last(path.t))}, at step ${path.t.length - 1}`;
      return `${opening} fails ${when}: it gives ${value}, which is impossible.`;
    }
    const { gap, day } = largestGap(run, path, shown);
    const error = `${format(gap, 2)} ${SPEC.units[population]}, on day ${format(day)}`;
    const verdict = `${opening} does not go negative in this run.`;
    return `${verdict} Its largest error in ${population} is about ${error}.`;
  },

  python: (values) => `import numpy as np

from hivlib import Parameters, State, derivatives

${paramsLine(values)}
${initialLine(values)}
step, path = ${values.step}, [np.array(initial, dtype=float)]
while len(path) <= ${countSteps(values)} and min(path[-1]) >= 0:
    path.append(path[-1] + step * np.array(derivatives(params, path[-1])))
print(f"day {step * (len(path) - 1):g}:", path[-1])`,
};
