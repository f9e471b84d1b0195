// "Beat the optimiser": a treatment shaped by hand, and its J beside those that Python found.

import { legend, populationTitle, write } from "./chart.js";
import { simulate } from "./integrator.js";
import { extent, last, linearScale, logScale, roundUp } from "./scales.js";
import { SPEC } from "./spec.js";
import { element, formatScore } from "./text.js";

/** @typedef {ReturnType<typeof compute>} Result */

const DAYS = SPEC.controls.u1.days;
const TIME = linearScale(0, last(DAYS));

/** @param {number[]} u1 @param {number[]} u2 */
function follow(u1, u2) {
  const doses = DAYS.map((_, i) => [u1[i], u2[i]]);
  const run = simulate(SPEC.paper.rates, SPEC.paper.initial, DAYS, doses);
  const [, , v, z, w] = run.states;
  return { ...run, v, immunity: z.map((value, i) => value + w[i]) };
}

/** The integral of u², exact for straight lines. @param {number[]} u */
function squareIntegral(u) {
  /** @param {number} i */
  const piece = (i) =>
    ((DAYS[i + 1] - DAYS[i]) * (u[i] ** 2 + u[i] * u[i + 1] + u[i + 1] ** 2)) / 3;
  return DAYS.slice(1).reduce((sum, _, i) => sum + piece(i), 0);
}

/**
 * @param {Chart} chart @param {string} name @param {number[]} doses @param {any} best
 * @param {number[]} days
 */
function drawDoses(chart, name, doses, best, days) {
  const { symbol, label } = SPEC.controls[name];
  const title = `<i>${symbol}</i> ${label}`;
  chart.begin(title, TIME, linearScale(-0.08, 1.05), "time (days): drag the points");
  if (best) chart.line(days, best[name], "hiv-dotted");
  chart.line(DAYS, doses, `hiv-${name}`);
  for (const [i, day] of DAYS.entries()) chart.handle(day, doses[i], `hiv-${name}`);
  chart.end();
}

/**
 * @param {Chart} chart @param {string} title @param {Scale} scale
 * @param {["v" | "immunity", string]} curve @param {Result} result @param {number[]} days
 */
function drawCourse(chart, title, scale, [name, colour], { run, untreated, best }, days) {
  chart.begin(title, TIME, scale, "time (days)");
  chart.line(untreated.t, untreated[name], "hiv-grey hiv-dashed");
  if (best) chart.line(days, best[name], "hiv-dotted");
  chart.line(run.t, run[name], `hiv-${colour}`);
  chart.end();
}

/** @param {Chart} chart @param {Result} result */
function drawScores(chart, { J, rivals }) {
  const rows = [
    { label: "yours", value: J, style: "hiv-accent" },
    { label: "no drug", value: rivals.untreated, style: "hiv-grey" },
    { label: "paper's", value: rivals.algorithm, style: "hiv-grey" },
    { label: "best found", value: rivals.best.J, style: "" },
  ].map((row) => ({ ...row, figure: formatScore(row.value) }));
  const [least, most] = extent([0, ...rows.map((row) => row.value)]);
  chart.begin("Score <i>J</i> <small>higher is better</small>", linearScale(least, most));
  chart.bars(rows);
  chart.end();
}

/** @param {Values} values @param {Shell} shell */
function compute({ u1, u2, goal, reveal }, { solutions, result: previous }) {
  const rivals = solutions[goal];
  const { objective } = rivals;
  const run = follow(u1, u2);
  const reward = run.totals.reduce((sum, total, i) => sum + objective["xyvzw"[i]] * total, 0);
  const cost = (objective.A1 * squareIntegral(u1) + objective.A2 * squareIntegral(u2)) / 2;
  const none = SPEC.controls.u1.default;
  const untreated = previous?.untreated ?? follow(none, none);
  return { run, untreated, rivals, best: reveal && rivals.best, reward, cost, J: reward - cost };
}

/** @type {Explorer<Result>} */
export const explorer = {
  compute,

  build(figures, shell) {
    const [u1, u2, scores, virus, immunity] = ["hiv-dose", "hiv-dose", "hiv-bars", "", ""].map(
      (style) => shell.chart(style),
    );
    const key = figures.appendChild(element("div", { class: "hiv-key" }));
    for (const [name, chart] of Object.entries({ u1, u2 })) {
      /** @param {number} day @param {number} efficacy */
      const setDose = (day, efficacy) => {
        const gaps = DAYS.map((knot) => Math.abs(knot - day));
        const nearest = gaps.indexOf(Math.min(...gaps));
        const dose = Math.max(0, Math.min(1, Math.round(100 * efficacy) / 100));
        shell.set({ [name]: shell.values[name].with(nearest, dose) });
      };
      chart.onDrag(setDose, { upright: true });
    }
    return (result, values) => {
      const { days } = shell.solutions;
      drawDoses(u1, "u1", values.u1, result.best, days);
      drawDoses(u2, "u2", values.u2, result.best, days);
      drawScores(scores, result);
      drawCourse(virus, populationTitle("v"), logScale(0.01, 1000), ["v", "v"], result, days);
      const top = roundUp(1.05 * extent(result.run.immunity, result.untreated.immunity)[1]);
      const title = "<i>z + w</i> immunity <small>per µl</small>";
      drawCourse(immunity, title, linearScale(0, top), ["immunity", "z"], result, days);
      write(
        key,
        legend([
          ["", "yours"],
          ["hiv-grey hiv-dashed", "no treatment"],
          ["hiv-dotted", "best found", values.reveal],
        ]),
      );
    };
  },

  describe({ J, reward, cost, rivals }) {
    const gap = rivals.best.J - J;
    const sum = `${formatScore(reward)} from the populations, less ${formatScore(cost)} for drugs`;
    let verdict = `${formatScore(Math.abs(gap))} ${gap > 0 ? "short of" : "more than"}`;
    if (Math.abs(gap) < 0.05) verdict = "level with";
    return `Your J is ${formatScore(J)}: ${sum}. That is ${verdict} the best found.`;
  },

  python: ({ u1, u2, goal }, { rivals }) => `from dataclasses import replace

import numpy as np

from hivlib import Objective, Parameters, State, score

days = [${DAYS.join(", ")}]
u1 = [${u1.join(", ")}]
u2 = [${u2.join(", ")}]
goal = ${goal === "paper" ? "Objective.paper()" : "Objective(x=1, v=-1)"}
best = ${rivals.best.J.toFixed(3)}  # the J that optimal_treatment finds for this goal


def treatment(t):
    return np.interp(t, days, u1), np.interp(t, days, u2)


J, reward = (
    score(Parameters(), State(), t_final=${last(DAYS)}, treatment=treatment, objective=objective)
    for objective in (goal, replace(goal, A1=0, A2=0))
)
print(f"J = {J:.1f}: {reward:.1f} from the populations, less {reward - J:.1f} for drugs")
print(f"gap to the best found: {abs(best - J):.1f}")`,
};
