// The forward-backward sweep on a problem with a closed form, shown one step at a time.

import { legend, write } from "./chart.js";
import { DERIVED } from "./derived.js";
import { extent, last, linearScale, logScale, roundUp } from "./scales.js";
import { SPEC } from "./spec.js";
import { element, format } from "./text.js";

/** @typedef {ReturnType<typeof compute>} Result */
/** @typedef {[Numbers, string][]} Curves  each curve's values and style */

const PROBLEM = "s′ = u, at the cost ½∫(s² + Au²) dt";
const INTERVALS = 200;
const PASSES = SPEC.controls.passes.limits[1];
const STAGES = Object.keys(SPEC.controls.stage.options);
const GAPS = logScale(1e-6, 1e6);
const STYLES = {
  present: "hiv-u1 hiv-thick",
  proposal: "hiv-u1 hiv-dashed",
  earlier: "hiv-grey hiv-thin",
  optimum: "hiv-dotted",
};

/** Start from a value and follow some slopes, by the trapezium rule.
 * @param {number} start @param {number[]} slopes @param {number} step */
function accumulate(start, slopes, step) {
  const values = [start];
  for (let i = 1; i < slopes.length; i++) {
    values.push(values[i - 1] + (step * (slopes[i - 1] + slopes[i])) / 2);
  }
  return values;
}

/** One pass from the guess u. @param {number[]} u @param {Values} values */
function sweep(u, { theta, A, t_final: tFinal }) {
  const step = tFinal / INTERVALS;
  const stateSlopes = u.map((value) => DERIVED.stateSlope(value)[0]);
  const state = accumulate(1, stateSlopes, step);
  const priceSlopes = state.map((value) => DERIVED.priceSlope(value)[0]);
  const price = accumulate(0, priceSlopes.reverse(), -step).reverse();
  const proposal = price.map((value) => DERIVED.proposal(value, A)[0]);
  const gap = Math.max(...u.map((value, i) => Math.abs(proposal[i] - value)));
  const next = u.map((value, i) => value + theta * (proposal[i] - value));
  return { u, state, price, proposal, gap, next };
}

/** @param {Values} values */
export function compute(values) {
  const { theta, A, t_final: tFinal } = values;
  const t = Array.from({ length: INTERVALS + 1 }, (_, i) => (tFinal * i) / INTERVALS);
  const history = [sweep(Array(t.length).fill(0), values)];
  while (history.length < PASSES) history.push(sweep(last(history).next, values));
  const points = t.map((time) => DERIVED.optimum(time, A, tFinal));
  const [u, state, price] = [0, 1, 2].map((i) => points.map((point) => point[i]));
  const converges = theta < DERIVED.criticalTheta(A, tFinal)[0];
  return { t, history, optimum: { u, state, price }, converges };
}

/** The curves of the control, the state and the price, as far as this stage has found them.
 * @param {Result} result @param {Values} values @returns {Curves[]} */
function curvesAt({ history, optimum }, { passes, stage }) {
  const [now, before] = [history[passes - 1], history[passes - 2]];
  /** @param {string} name */
  const reached = (name) => STAGES.indexOf(stage) >= STAGES.indexOf(name);
  /** @type {Curves[]} */
  const [control, state, price] = [[], [], []];
  if (before) state.push([before.state, STYLES.earlier]);
  if (before) price.push([before.price, STYLES.earlier]);
  control.push([now.u, reached("move") ? STYLES.earlier : STYLES.present]);
  state.push([now.state, STYLES.present]);
  if (reached("backwards")) price.push([now.price, STYLES.present]);
  if (reached("propose")) control.push([now.proposal, STYLES.proposal]);
  if (reached("move")) control.push([now.next, STYLES.present]);
  control.push([optimum.u, STYLES.optimum]);
  state.push([optimum.state, STYLES.optimum]);
  price.push([optimum.price, STYLES.optimum]);
  return [control, state, price];
}

/** A scale that takes in zero and these curves. @param {Curves} curves */
function scaleAround(curves) {
  const [least, most] = extent([0], ...curves.map(([values]) => values));
  const margin = (most - least) / 20;
  return linearScale(-roundUp(margin - least), roundUp(most + margin));
}

/** @param {Chart} chart @param {Result} result @param {number} passes */
function drawGaps(chart, { history, converges }, passes) {
  const gaps = history.map(({ gap }) => gap);
  const counts = gaps.map((_, i) => i + 1);
  chart.begin("Gap to the proposal", linearScale(0, PASSES), GAPS, "pass");
  chart.line(counts, gaps, "hiv-accent");
  chart.dot(passes, gaps[passes - 1], "hiv-accent");
  const verdict = converges ? "Converges" : "Diverges";
  chart.note(0.98, converges ? 0.85 : 0.15, verdict, "hiv-end hiv-bold hiv-halo");
  chart.end();
}

/** A gap that is off the foot of its chart is rounding error, or soon will be. @param {number} gap */
const formatGap = (gap, figures = 3) =>
  gap < GAPS.low ? `less than ${format(GAPS.low)}` : format(gap, figures);

/** The step after this one. The very last leads back to the first. @param {Values} values */
function nextStep({ passes, stage }) {
  const following = STAGES[STAGES.indexOf(stage) + 1];
  return following ? { stage: following } : { stage: STAGES[0], passes: (passes % PASSES) + 1 };
}

/** @type {Explorer<Result>} */
export const explorer = {
  compute,

  build(figures, shell) {
    const titles = ["Control <i>u</i>", "State <i>s</i>", "Price <i>λ</i>_{1}"];
    const charts = titles.map(() => shell.chart());
    const gaps = shell.chart();
    const key = figures.appendChild(element("div", { class: "hiv-key" }));
    const lines = Object.entries(STYLES).map(([label, style]) => [style, label]);
    write(key, legend(lines));
    const next = shell.button("Next step", () => shell.set(nextStep(shell.values)));
    key.after(element("div", { class: "hiv-key" }, element("span", {}, PROBLEM), next));
    return (result, values) => {
      // The axes suit the whole pass, so that they hold still from one of its steps to the next.
      const scales = curvesAt(result, { ...values, stage: last(STAGES) }).map(scaleAround);
      curvesAt(result, values).forEach((curves, i) => {
        charts[i].begin(titles[i], linearScale(0, values.t_final), scales[i], "time");
        for (const [curve, style] of curves) charts[i].line(result.t, curve, style);
        charts[i].end();
      });
      drawGaps(gaps, result, values.passes);
    };
  },

  describe({ history, converges }, { passes, stage, theta }) {
    const { state, price, gap } = history[passes - 1];
    /** @type {Record<string, string>} */
    const steps = {
      forwards: `under the guess, the state ends at ${format(last(state))}`,
      backwards: `run back from zero at the end, the price reaches ${format(price[0])}`,
      propose: `the prices call for a control whose gap to the guess is ${formatGap(gap)}`,
      move: `the guess moves ${format(100 * theta)} % of the way to the proposal`,
    };
    const verdict = `The sweep ${converges ? "converges" : "diverges"}`;
    const ending = `on pass ${PASSES} the gap is ${formatGap(last(history).gap, 2)}`;
    return `Pass ${passes}: ${steps[stage]}. ${verdict}: ${ending}.`;
  },

  python: ({ theta, A, t_final: tFinal, passes }) => `import numpy as np
from scipy.integrate import cumulative_trapezoid

theta, A, t = ${theta}, ${A}, np.linspace(0, ${tFinal}, ${INTERVALS + 1})
u = np.zeros_like(t)
for n in range(1, ${PASSES} + 1):
    s = 1 + cumulative_trapezoid(u, t, initial=0)
    area = cumulative_trapezoid(s, t, initial=0)
    price = area[-1] - area
    proposal = -price / A
    gap = np.abs(proposal - u).max()
    if n == ${passes}:
        print(f"pass {n}: the state ends at {s[-1]:.3g}, and the price reaches {price[0]:.3g}")
        print(f"the gap is {gap:.3g}, and the guess moves {100 * theta:.3g} % of the way")
    u = u + theta * (proposal - u)
print(f"pass {n}: the gap is {gap:.2g}")`,
};
