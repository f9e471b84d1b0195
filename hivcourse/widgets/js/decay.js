// Two phases fitted by hand to simulated loads, beside the fit of greatest likelihood.

import { legend, write } from "./chart.js";
import { DERIVED } from "./derived.js";
import { logNormalBelow } from "./normal.js";
import { last, linearScale, logScale } from "./scales.js";
import { minimise } from "./simplex.js";
import { element, formatScore } from "./text.js";

/** @typedef {ReturnType<typeof compute>} Result */
/** @typedef {{day: number, load: number, censored: boolean}} Visit */

const LOADS = logScale(5, 1e6);
const SAMPLES = 150; // points along a curve
const FIRST_NOISE = 0.2; // in log10: where the search for sigma starts
const GRIP = 0.12; // a drag in this share of a chart, from its left, moves a line up or down
const CLOSE = 1; // a cost this near the least is well within the 95 % interval, which ends at 1.92

/** A chart for each phase: the days that it shows, and the controls that a drag on it moves. */
const VIEWS = [
  { title: "Fast phase", days: 15, size: "A", rate: "delta", style: "hiv-x" },
  { title: "Slow phase", days: 145, size: "B", rate: "gamma", style: "hiv-z" },
];

/** @param {number} day @param {number[]} curve A, delta, B and gamma */
function loadOn(day, [A, delta, B, gamma]) {
  const [fast, slow] = DERIVED.phases(day, A, delta, B, gamma);
  return fast + slow;
}

/** Minus the log-likelihood, less a constant.
 * @param {Visit[]} visits @param {number[]} curve @param {number} sigma */
function cost(visits, curve, sigma) {
  let sum = 0;
  for (const { day, load, censored } of visits) {
    const error = Math.log10(load / loadOn(day, curve)) / sigma;
    sum += censored ? -logNormalBelow(error) : (error * error) / 2 + Math.log(sigma);
  }
  return sum;
}

/** A curve's cost, with the noise that suits it best. @param {Visit[]} visits @param {number[]} curve */
function judge(visits, curve) {
  const found = minimise(([log]) => cost(visits, curve, Math.exp(log)), [Math.log(FIRST_NOISE)]);
  return { curve, cost: found.value, sigma: Math.exp(found.point[0]) };
}

/** The curve of least cost, sought in logarithms. @param {Visit[]} visits @param {number[]} start */
function bestFit(visits, start) {
  /** @param {number[]} logs */
  const curveOf = (logs) => logs.slice(1).map(Math.exp);
  const { point } = minimise(
    (logs) => cost(visits, curveOf(logs), Math.exp(logs[0])),
    [FIRST_NOISE, ...start].map(Math.log),
  );
  return judge(visits, curveOf(point));
}

/** @param {Values} values
 * @param {{solutions: Record<"days" | "loads" | "truth", number[]>}} shell */
export function compute({ A, delta, B, gamma, limit, substitute }, { solutions }) {
  const { days, loads, truth } = solutions;
  const visits = days.map((day, i) => ({
    day,
    load: Math.max(loads[i], limit),
    censored: loads[i] < limit,
  }));
  const used = substitute ? visits.map((visit) => ({ ...visit, censored: false })) : visits;
  const yours = judge(used, [A, delta, B, gamma]);
  return { visits, used, truth, yours, best: bestFit(used, truth) };
}

/** @param {Chart} chart @param {number} phase @param {Result} result @param {Values} values */
function drawView(chart, phase, { visits, yours, best }, { limit, reveal }) {
  const { title, days, style } = VIEWS[phase];
  const t = Array.from({ length: SAMPLES + 1 }, (_, i) => days * (i / SAMPLES) ** 2);
  const line = t.map((day) => DERIVED.phases(day, ...yours.curve)[phase]);
  /** @param {number[]} curve */
  const loads = (curve) => t.map((day) => loadOn(day, curve));
  const heading = `${title} <small>simulated copies/ml</small>`;
  chart.begin(heading, linearScale(0, days), LOADS, "days: drag the dashed line");
  chart.shade([0, days], [LOADS.low, limit], "hiv-unseen");
  chart.note(0.02, 0.04, "below the limit", "hiv-start hiv-tick");
  chart.line(t, loads(yours.curve), "hiv-v hiv-thick");
  chart.line(t, line, `${style} hiv-dashed`);
  for (const [n, day] of t.entries()) chart.grip(day, line[n]);
  if (reveal) chart.line(t, loads(best.curve), "hiv-dotted");
  for (const { day, load, censored } of visits) {
    if (day <= days) chart.dot(day, load, censored ? "hiv-ring" : "", 4);
  }
  chart.end();
}

/** Bring a phase's line to a point: by its size near day 0, and elsewhere by its rate.
 * @param {number} phase @param {Values} values @param {number} day @param {number} load */
function dragged(phase, values, day, load) {
  const { days, size, rate } = VIEWS[phase];
  if (day < GRIP * days) return { [size]: load * Math.exp(values[rate] * day) };
  return { [rate]: Math.log(values[size] / load) / day };
}

/** @param {number[]} curve */
const describeRates = (curve) => `δ = ${curve[1].toFixed(2)}, γ = ${last(curve).toFixed(3)}`;

/** @type {Explorer<Result>} */
export const explorer = {
  compute,
  fixedAxes: true,

  build(figures, shell) {
    const charts = VIEWS.map(() => shell.chart());
    const key = figures.appendChild(element("div", { class: "hiv-key" }));
    charts.forEach((chart, phase) => {
      /** @param {number} day @param {number} load */
      const moveLine = (day, load) => shell.drag(dragged(phase, shell.values, day, load));
      chart.onDrag(moveLine, { upright: true });
    });
    return (result, values) => {
      for (const [phase, chart] of charts.entries()) drawView(chart, phase, result, values);
      const lines = legend([
        ["hiv-x hiv-dashed", "fast"],
        ["hiv-z hiv-dashed", "slow"],
        ["hiv-v hiv-thick", "their sum"],
        ["hiv-dotted", "best fit", values.reveal],
      ]);
      write(key, `<span>● measured</span><span>○ censored</span>${lines}`);
    };
  },

  describe({ visits, truth, yours, best }, { reveal }) {
    const censored = visits.filter((visit) => visit.censored).length;
    const costs = `Your cost is ${formatScore(yours.cost)}, and the least is ${formatScore(best.cost)}`;
    const praise = yours.cost - best.cost < CLOSE ? ": the data can hardly tell them apart" : "";
    const rates = `Best fit: ${describeRates(best.curve)}. Truth: ${describeRates(truth)}.`;
    return `${costs}${praise}. Censored: ${censored} of ${visits.length}. ${reveal ? rates : ""}`;
  },

  python: ({ substitute }, { visits, yours, truth }) => `import numpy as np
from scipy.optimize import minimize_scalar
from scipy.stats import norm

from hivcourse.data import fit_decay

# Simulated loads. A censored one is given as the detection limit.
days = np.array([${visits.map((visit) => visit.day).join(", ")}])
loads = np.array([${visits.map((visit) => visit.load).join(", ")}])
below = np.array([${visits.map((visit) => Number(visit.censored)).join(", ")}], dtype=bool)
censored = ${substitute ? "np.zeros_like(below)  # each is taken as a measurement" : "below"}


def cost(A, delta, B, gamma):
    """Minus the log-likelihood, less a constant, with the noise that suits the curve best."""
    errors = np.log10(loads / (A * np.exp(-delta * days) + B * np.exp(-gamma * days)))

    def with_noise(log_sigma):
        scaled = errors / np.exp(log_sigma)
        return np.where(censored, -norm.logcdf(scaled), scaled**2 / 2 + log_sigma).sum()

    return minimize_scalar(with_noise).fun


fit = fit_decay(days, loads, censored=censored)
print(f"your cost: {cost(${yours.curve.join(", ")}):.1f}")
print(f"the least: {cost(fit.A, fit.delta, fit.B, fit.gamma):.1f}")
print(f"censored: {below.sum()} of {len(days)}")
print(f"best fit: delta = {fit.delta:.2f}, gamma = {fit.gamma:.3f}")
print("truth: delta = ${truth[1]}, gamma = ${last(truth)}")`,
};
